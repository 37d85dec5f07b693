//! Colours for every token but punctuation, so that an editor needs no grammar of its own.

use quintet::lang::DefinitionKind;
use quintet::source::{Span, TokenClass};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::View;
use crate::lsp::meanings::{Meaning, Role};
use crate::lsp::protocol::{Position, Range, Reply, parameters, reply};
use crate::lsp::snapshot::Snapshot;

/// In the order of the [`legend`].
#[derive(Clone, Copy)]
enum Colour {
    Keyword,
    Comment,
    String,
    Number,
    Operator,
    Function,
    Parameter,
    Variable,
    Type,
    Property,
    EnumMember,
    Label,
}

// A bit for each modifier of the legend.
const DECLARATION: u32 = 1;
const MODIFICATION: u32 = 2;
const DEFAULT_LIBRARY: u32 = 4;
const READ_ONLY: u32 = 8;

pub fn legend() -> Value {
    #[rustfmt::skip]
    let types = [
        "keyword", "comment", "string", "number", "operator", "function", "parameter", "variable", "type",
        "property", "enumMember", "label",
    ];
    json!({ "tokenTypes": types, "tokenModifiers": ["declaration", "modification", "defaultLibrary", "readonly"] })
}

#[derive(Deserialize)]
struct Parameters {
    /// Without one, the whole document.
    range: Option<Range>,
}

#[derive(Serialize)]
struct SemanticTokens {
    /// Five numbers a token: its line and column from the one before, its length, its type and its modifiers.
    data: Vec<u32>,
}

pub fn semantic_tokens(view: &View, params: &Value) -> Reply {
    let (snapshot, Parameters { range }) = (view.snapshot, parameters(params)?);
    let wanted = range.map_or(snapshot.source.span(), |range| snapshot.span(range));
    let first = snapshot.tokens.partition_point(|token| token.span.end <= wanted.start);
    let tokens = snapshot.tokens[first..].iter().take_while(|token| token.span.start < wanted.end);

    let (mut data, mut previous) = (Vec::new(), Position { line: 0, character: 0 });
    for (token, &meaning) in tokens.zip(&snapshot.meanings[first..]) {
        let style = meaning.map(|meaning| style_of_name(snapshot, meaning));
        let Some((colour, modifiers)) = style.or_else(|| Some((colour_of_class(token.class)?, 0))) else { continue };
        // Few editors take a token of several lines.
        let mut offset = token.span.start;
        for piece in snapshot.source.slice(token.span).split('\n') {
            if !piece.is_empty() {
                let (start, length) = (snapshot.position(offset), piece.encode_utf16().count() as u32);
                let origin = if start.line == previous.line { previous.character } else { 0 };
                data.extend([start.line - previous.line, start.character - origin, length, colour as u32, modifiers]);
                previous = start;
            }
            offset += piece.len() as u32 + 1;
        }
    }
    reply(SemanticTokens { data })
}

fn style_of_name(snapshot: &Snapshot, Meaning { definition, role }: Meaning) -> (Colour, u32) {
    let definition = snapshot.definition(definition);
    let colour = match definition.kind {
        DefinitionKind::Function => Colour::Function,
        DefinitionKind::Parameter => Colour::Parameter,
        DefinitionKind::Field => Colour::Property,
        DefinitionKind::Case => Colour::EnumMember,
        DefinitionKind::Label => Colour::Label,
        DefinitionKind::Type => Colour::Type,
        DefinitionKind::Operator => Colour::Operator,
        _ => Colour::Variable,
    };
    let modifiers = match role {
        Role::Defines => DECLARATION,
        Role::Assigns => MODIFICATION,
        Role::Reads if definition.span == Span::NONE => DEFAULT_LIBRARY,
        Role::Reads => 0,
    };
    (colour, if definition.kind == DefinitionKind::Constant { modifiers | READ_ONLY } else { modifiers })
}

fn colour_of_class(class: TokenClass) -> Option<Colour> {
    Some(match class {
        TokenClass::Keyword => Colour::Keyword,
        TokenClass::Name => Colour::Variable,
        TokenClass::Integer => Colour::Number,
        TokenClass::String => Colour::String,
        TokenClass::Operator => Colour::Operator,
        TokenClass::Comment => Colour::Comment,
        TokenClass::Punctuation | TokenClass::Error => return None,
    })
}

//! The names in scope at the cursor, and the keywords.
//!
//! The text at the cursor is half typed: an operand is missing, or `in` is on its way to `index`. So a whole word is
//! put in its place, and the scopes are those of that text. If the language has types the word names one, and whether
//! it is read as that type tells whether a type belongs here.

use quintet::lang::{Definition, DefinitionKind};
use quintet::source::{Span, Token, TokenClass};
use serde_json::{Value, json};

use super::View;
use crate::lsp::client::Numbers;
use crate::lsp::protocol::{Reply, reply};
use crate::lsp::snapshot::Snapshot;

/// Past this many, only those that match what is typed are sent, and the editor asks again at the next key.
const MAX_ITEMS: usize = 1000;

struct Candidate<'a> {
    label: &'a str,
    /// A keyword has none.
    definition: Option<&'a Definition>,
}

pub fn complete(view: &View, params: &Value) -> Reply {
    let (snapshot, cursor) = (view.snapshot, view.cursor(params)?);
    let words = snapshot.tokens_at(cursor).map(|index| snapshot.tokens[index]).filter(is_word);
    let word = words.last().map_or(Span::new(cursor, cursor), |token| token.span);
    let a_type = snapshot.names.definitions.items().iter().rfind(|each| each.kind == DefinitionKind::Type);
    let probe = snapshot.edited([(word, a_type.map_or("placeholder", |ty| &ty.name))]);

    let (typed, mut candidates) = (Span::new(word.start, cursor), candidates(&probe, word.start));
    let is_incomplete = candidates.len() > MAX_ITEMS;
    if is_incomplete {
        candidates.retain(|candidate| candidate.label.starts_with(snapshot.source.slice(typed)));
        candidates.truncate(MAX_ITEMS);
    }
    let items = candidates.iter().enumerate().map(|(rank, &Candidate { label, definition })| {
        let (order, edit) = (format!("{rank:04}"), snapshot.edit(typed, label));
        let kind = item_kind(definition, view.client.completion_kinds);
        let mut item = json!({ "label": label, "kind": kind, "sortText": order, "textEdit": edit });
        if let Some(definition) = definition {
            item["detail"] = json!(definition.detail);
        }
        item
    });
    reply(json!({ "isIncomplete": is_incomplete, "items": items.collect::<Value>() }))
}

fn is_word(token: &Token) -> bool {
    matches!(token.class, TokenClass::Name | TokenClass::Keyword)
}

/// What could stand for the word at `start`, the likeliest first. Nothing, if that is in a comment, string or number.
fn candidates(probe: &Snapshot, start: u32) -> Vec<Candidate<'_>> {
    let Some(index) = probe.tokens_at(start).next().filter(|&index| is_word(&probe.tokens[index])) else {
        return Vec::new();
    };
    let (word, is_type) = (probe.tokens[index].span, |definition: &Definition| definition.kind == DefinitionKind::Type);
    let wants_type =
        probe.names.references.iter().any(|it| it.span == word && is_type(probe.definition(it.definition)));

    let in_scope = probe.names.candidates(word).into_iter().map(|id| probe.definition(id));
    let (types, values): (Vec<_>, Vec<_>) = in_scope
        .filter(|definition| definition.span != word)
        .map(|definition| Candidate { label: &definition.name, definition: Some(definition) })
        .partition(|candidate| candidate.definition.is_some_and(is_type));
    if probe.names.restriction(word).is_some() {
        return values;
    }
    if wants_type {
        return types;
    }
    // After a syntax error a type may belong here all the same.
    let keywords = probe.language.keywords().iter().map(|&label| Candidate { label, definition: None });
    values.into_iter().chain(keywords).chain(types).collect()
}

/// The protocol's `CompletionItemKind`.
fn item_kind(definition: Option<&Definition>, known: Numbers) -> u8 {
    const FUNCTION: u8 = 3;
    const FIELD: u8 = 5;
    const VARIABLE: u8 = 6;
    const CLASS: u8 = 7;
    const KEYWORD: u8 = 14;
    const REFERENCE: u8 = 18;
    const ENUM_MEMBER: u8 = 20;
    const CONSTANT: u8 = 21;
    const STRUCT: u8 = 22;
    const OPERATOR: u8 = 24;

    match definition.map(|definition| definition.kind) {
        Some(DefinitionKind::Function) => FUNCTION,
        Some(DefinitionKind::Type) => known.choose(STRUCT, CLASS),
        Some(DefinitionKind::Operator) => known.choose(OPERATOR, FUNCTION),
        Some(DefinitionKind::Constant) => known.choose(CONSTANT, VARIABLE),
        Some(DefinitionKind::Field) => FIELD,
        Some(DefinitionKind::Case) => known.choose(ENUM_MEMBER, FIELD),
        Some(DefinitionKind::Label) => REFERENCE,
        Some(_) => VARIABLE,
        None => KEYWORD,
    }
}

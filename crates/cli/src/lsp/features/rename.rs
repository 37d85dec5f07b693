//! Renames a definition with its uses.
//!
//! No rule of spelling or scope is repeated here. The rename is tried on a copy, and stands only if the compiler then
//! finds no new error, and gives every token the meaning that it had.

use quintet::lang::{DefinitionId, DefinitionKind};
use quintet::source::{Diagnostic, Severity, Span, Token, TokenClass};
use serde::Deserialize;
use serde_json::{Value, json};

use super::View;
use crate::lsp::meanings::Role;
use crate::lsp::protocol::{Refusal, Reply, parameters, reply};
use crate::lsp::snapshot::Snapshot;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Parameters {
    new_name: String,
}

pub fn prepare(view: &View, params: &Value) -> Reply {
    let Some((span, id)) = view.name_at_cursor(params)? else { return reply(()) };
    check_target(view.snapshot, id).map_err(Refusal::failed)?;
    reply(json!({ "range": view.snapshot.range(span), "placeholder": view.snapshot.source.slice(span) }))
}

pub fn rename(view: &View, params: &Value) -> Reply {
    let Parameters { new_name } = parameters(params)?;
    let (_, id) = view.name_at_cursor(params)?.ok_or_else(|| Refusal::failed("there is no defined name here"))?;
    reply(view.workspace_edit(&edits(view.snapshot, id, &new_name).map_err(Refusal::failed)?))
}

/// The edits that give a definition another name, or the reason not to.
pub fn edits(snapshot: &Snapshot, id: DefinitionId, name: &str) -> Result<Vec<(Span, String)>, String> {
    check_target(snapshot, id)?;
    let class = check_spelling(snapshot, snapshot.definition(id).kind, name)?;
    let edit = |(index, _): (usize, _)| (snapshot.tokens[index].span, spaced(&snapshot.tokens, index, name, class));
    let edits: Vec<(Span, String)> = snapshot.mentions(id).map(edit).collect();

    let renamed = snapshot.edited(edits.iter().map(|(span, text)| (*span, text.as_str())));
    match new_error(snapshot, &renamed).or_else(|| changed_meaning(snapshot, &renamed)) {
        Some(harm) => Err(format!("cannot rename `{}` to `{name}`: {harm}", snapshot.definition(id).name)),
        None => Ok(edits),
    }
}

fn check_target(snapshot: &Snapshot, id: DefinitionId) -> Result<(), String> {
    let definition = snapshot.definition(id);
    if definition.span == Span::NONE {
        Err(format!("`{}` is built in", definition.name))
    } else if snapshot.diagnostics.is_full() {
        Err(format!("this file has too many errors to find every use of `{}`", definition.name))
    } else {
        Ok(())
    }
}

/// The class of the one token that a name must be.
fn check_spelling(snapshot: &Snapshot, kind: DefinitionKind, name: &str) -> Result<TokenClass, String> {
    let alone = Snapshot::new(snapshot.language, name.to_owned());
    match alone.tokens[..] {
        [Token { class, span }] if alone.source.slice(span) == name => match class {
            TokenClass::Keyword => return Err(format!("`{name}` is a keyword")),
            TokenClass::Name => return Ok(class),
            TokenClass::Operator if kind == DefinitionKind::Operator => return Ok(class),
            _ => {}
        },
        _ => {}
    }
    Err(format!("`{}` is not a name in {}", name.escape_debug(), snapshot.language.name()))
}

/// The name, with a space on each side where it would run into its neighbour: `a+.b` becomes `a plus b`.
fn spaced(tokens: &[Token], index: usize, name: &str, class: TokenClass) -> String {
    let Token { class: old_class, span } = tokens[index];
    let gap = |neighbour: Option<&Token>| {
        let touches = neighbour.is_some_and(|it| it.span.end == span.start || it.span.start == span.end);
        if touches && class != old_class { " " } else { "" }
    };
    format!("{}{name}{}", gap(tokens[..index].last()), gap(tokens.get(index + 1)))
}

fn new_error(before: &Snapshot, after: &Snapshot) -> Option<String> {
    let alike = |snapshot: &Snapshot, error: &Diagnostic| {
        snapshot.diagnostics.iter().filter(|other| other.code == error.code).count()
    };
    let errors = after.diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Error);
    let is_old = |error: &Diagnostic| before.diagnostics.iter().any(|old| old.message == error.message);
    let error = errors.filter(|error| alike(after, error) > alike(before, error)).min_by_key(|error| is_old(error))?;
    Some(format!("that would cause the error \"{}\"", error.message))
}

fn changed_meaning(before: &Snapshot, after: &Snapshot) -> Option<String> {
    if before.tokens.len() != after.tokens.len() {
        return Some("the text around it would be read differently".to_owned());
    }
    // Spans move and definitions may be numbered anew, but tokens keep their indices.
    let defining_token = |snapshot: &Snapshot, index: usize| {
        let span = snapshot.definition(snapshot.meanings[index]?.definition).span;
        Some(snapshot.tokens.partition_point(|token| token.span < span))
    };
    let differs = |&index: &usize| defining_token(before, index) != defining_token(after, index);
    let index = (0..before.tokens.len()).find(differs)?;
    let line = |snapshot: &Snapshot, span: Span| snapshot.source.position(span.start).line;
    let span = after.tokens[index].span;
    let place = format!("`{}` on line {}", after.source.slice(span), line(after, span));
    let captor = after.meanings[index].filter(|meaning| meaning.role != Role::Defines);
    Some(match captor.map(|meaning| after.definition(meaning.definition).span) {
        Some(captor) if captor != Span::NONE => {
            format!("{place} would then mean the one on line {}", line(after, captor))
        }
        _ => format!("{place} would change its meaning"),
    })
}

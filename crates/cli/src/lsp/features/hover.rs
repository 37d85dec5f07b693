//! What a name is: its type or signature, under the comment that stands above its definition.

use quintet::lang::{Definition, DefinitionKind};
use quintet::source::{Span, Token, TokenClass};
use serde_json::{Value, json};

use super::View;
use crate::lsp::protocol::{Reply, reply};
use crate::lsp::snapshot::Snapshot;

pub fn hover(view: &View, params: &Value) -> Reply {
    let (snapshot, Some((span, id))) = (view.snapshot, view.name_at_cursor(params)?) else { return reply(()) };
    let definition = snapshot.definition(id);
    let mut lines = comments_above(snapshot, definition);
    lines.push(&definition.detail);
    let (mut kind, mut value) = ("plaintext", lines.join("\n"));
    if view.client.shows_markdown {
        let longest_run = value.split(|character| character != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest_run.max(2) + 1);
        (kind, value) = ("markdown", format!("{fence}{}\n{value}\n{fence}", snapshot.language.name()));
    }
    if let Some(origin) = origin(snapshot, definition) {
        value = format!("{value}\n\n{origin}");
    }
    reply(json!({ "contents": { "kind": kind, "value": value }, "range": snapshot.range(span) }))
}

/// The comments directly above a definition that starts its line, where each has its lines to itself.
fn comments_above<'a>(snapshot: &'a Snapshot, definition: &Definition) -> Vec<&'a str> {
    let Snapshot { source, tokens, .. } = snapshot;
    let Ok(first) = tokens.binary_search_by_key(&definition.extent.start, |token| token.span.start) else {
        return Vec::new();
    };
    let line_ends_before = |index: usize| {
        source.slice(tokens[index - 1].span.after().to(tokens[index].span.before())).matches('\n').count()
    };
    let is_attached = |&index: &usize| {
        let Token { class, span } = tokens[index];
        let starts_line = if index == 0 { !source.slice(span).starts_with("#!") } else { line_ends_before(index) > 0 };
        class == TokenClass::Comment && starts_line && line_ends_before(index + 1) == 1
    };
    let top = (0..first).rev().take_while(is_attached).last().unwrap_or(first);
    tokens[top..first].iter().map(|comment| source.slice(comment.span)).collect()
}

/// What the definition's own line does not say.
fn origin(snapshot: &Snapshot, definition: &Definition) -> Option<String> {
    if definition.span == Span::NONE {
        return Some("built in".to_owned());
    }
    if definition.kind != DefinitionKind::Parameter {
        return None;
    }
    let is_around = |other: &&Definition| other.extent.range().contains(&definition.span.range().start);
    let others = snapshot.names.definitions.items().iter().filter(|other| other.kind != DefinitionKind::Parameter);
    let owner = others.filter(is_around).max_by_key(|owner| owner.extent.start)?;
    Some(format!("parameter of `{}`", owner.name))
}

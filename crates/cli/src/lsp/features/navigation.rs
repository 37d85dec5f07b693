//! From a name to its definition, and to its other uses.

use quintet::lang::DefinitionKind::{Field, Parameter, Variable};
use quintet::source::Span;
use serde::Serialize;
use serde_json::Value;

use super::View;
use crate::lsp::meanings::Role;
use crate::lsp::protocol::{Range, Reply, reply};

#[derive(Serialize)]
struct Highlight {
    range: Range,
    kind: u8,
}

pub fn definition(view: &View, params: &Value) -> Reply {
    let span = view.name_at_cursor(params)?.map(|(_, id)| view.snapshot.definition(id).span);
    reply(span.filter(|&span| span != Span::NONE).map(|span| view.location(span)))
}

pub fn references(view: &View, params: &Value) -> Reply {
    let Some((_, id)) = view.name_at_cursor(params)? else { return reply(()) };
    let wants_definition = params["context"]["includeDeclaration"] != false;
    let mentions = view.snapshot.mentions(id).filter(|(_, meaning)| wants_definition || meaning.role != Role::Defines);
    reply(mentions.map(|(index, _)| view.location(view.snapshot.tokens[index].span)).collect::<Vec<_>>())
}

pub fn highlights(view: &View, params: &Value) -> Reply {
    const TEXT: u8 = 1;
    const READ: u8 = 2;
    const WRITE: u8 = 3;

    let (snapshot, Some((_, id))) = (view.snapshot, view.name_at_cursor(params)?) else { return reply(()) };
    let holds_value = matches!(snapshot.definition(id).kind, Variable | Parameter | Field);
    let highlights = snapshot.mentions(id).map(|(index, meaning)| {
        let kind = match meaning.role {
            _ if !holds_value => TEXT,
            Role::Reads => READ,
            Role::Defines | Role::Assigns => WRITE,
        };
        Highlight { range: snapshot.range(snapshot.tokens[index].span), kind }
    });
    reply(highlights.collect::<Vec<_>>())
}

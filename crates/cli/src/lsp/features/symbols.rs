//! The outline of a document: its definitions other than parameters and labels, each inside the function or type that has it.

use quintet::lang::{Definition, DefinitionKind};
use quintet::source::Span;
use serde::Serialize;
use serde_json::Value;

use super::View;
use crate::lsp::client::Numbers;
use crate::lsp::protocol::{Location, Range, Reply, reply};

/// Readers of JSON limit its depth, so what is nested deeper is listed at this level.
const MAX_DEPTH: usize = 32;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Symbol<'a> {
    name: &'a str,
    kind: u8,
    detail: &'a str,
    range: Range,
    selection_range: Range,
    children: Vec<Symbol<'a>>,
}

/// For an editor that takes no tree.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct FlatSymbol<'a> {
    name: &'a str,
    kind: u8,
    location: Location<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    container_name: Option<&'a str>,
}

pub fn symbols(view: &View, _: &Value) -> Reply {
    let is_listed = |each: &&Definition| {
        each.span != Span::NONE && !matches!(each.kind, DefinitionKind::Parameter | DefinitionKind::Label)
    };
    let mut definitions: Vec<&Definition> = view.snapshot.names.definitions.items().iter().filter(is_listed).collect();
    definitions.sort_by_key(|definition| definition.span);
    let tree = nest(view, &definitions, 1);
    if view.client.nests_symbols {
        return reply(tree);
    }
    let mut list = Vec::new();
    flatten(view.uri, &tree, None, &mut list);
    reply(list)
}

/// `definitions` are in order, so those inside one follow it directly.
fn nest<'a>(view: &View, mut definitions: &[&'a Definition], depth: usize) -> Vec<Symbol<'a>> {
    let mut symbols = Vec::new();
    while let [Definition { name, kind, span, extent, detail, .. }, rest @ ..] = definitions {
        let is_inside = |other: &&Definition| depth < MAX_DEPTH && other.span.start < extent.end;
        let (inside, after) = rest.split_at(rest.partition_point(is_inside));
        let [range, selection_range] = [*extent, *span].map(|span| view.snapshot.range(span));
        let children = nest(view, inside, depth + 1);
        let kind = symbol_kind(*kind, view.client.symbol_kinds);
        symbols.push(Symbol { name, kind, detail, range, selection_range, children });
        definitions = after;
    }
    symbols
}

fn flatten<'a>(uri: &'a str, tree: &[Symbol<'a>], container_name: Option<&'a str>, list: &mut Vec<FlatSymbol<'a>>) {
    for &Symbol { name, kind, range, ref children, .. } in tree {
        list.push(FlatSymbol { name, kind, location: Location { uri, range }, container_name });
        flatten(uri, children, Some(name), list);
    }
}

/// The protocol's `SymbolKind`.
fn symbol_kind(kind: DefinitionKind, known: Numbers) -> u8 {
    const CLASS: u8 = 5;
    const FIELD: u8 = 8;
    const FUNCTION: u8 = 12;
    const VARIABLE: u8 = 13;
    const CONSTANT: u8 = 14;
    const ENUM_MEMBER: u8 = 22;
    const STRUCT: u8 = 23;
    const OPERATOR: u8 = 25;

    match kind {
        DefinitionKind::Function => FUNCTION,
        DefinitionKind::Constant => CONSTANT,
        DefinitionKind::Field => FIELD,
        DefinitionKind::Case => known.choose(ENUM_MEMBER, CONSTANT),
        DefinitionKind::Type => known.choose(STRUCT, CLASS),
        DefinitionKind::Operator => known.choose(OPERATOR, FUNCTION),
        _ => VARIABLE,
    }
}

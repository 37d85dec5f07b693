//! What the page shows of the front end: the source with its tokens, the messages, the tree and core.

use std::collections::HashMap;

use quintet::lang::{self, Analysis, DefinitionKind, Outline};
use quintet::source::{Diagnostic, Source, Span};
use quintet::{Report, core};
use serde_json::{Value, json};

use super::listing::{MOST_LINES, MOST_SPANS, row, span};

/// The source is cut at the first of these limits that it meets.
const MOST_SOURCE_LINES: u32 = 5000;
const MOST_SOURCE_BYTES: usize = 300_000;
const MOST_TOKENS: usize = 30_000;

pub fn source(source: &Source, analysis: &dyn Analysis) -> Value {
    let (text, tokens) = (source.text(), analysis.tokens());
    let end = (text.floor_char_boundary(MOST_SOURCE_BYTES) as u32)
        .min(source.line_span(MOST_SOURCE_LINES + 1).start)
        .min(tokens.get(MOST_TOKENS).map_or(u32::MAX, |token| token.span.start));

    let names = analysis.names();
    let shown = names.occurrences().filter(|name| name.span.start < end);
    let kinds: HashMap<Span, DefinitionKind> =
        shown.map(|name| (name.span, names.definitions[name.definition].kind)).collect();
    let tokens = tokens.iter().take_while(|token| token.span.start < end).map(|token| {
        let class = format!("{:?}", token.class).to_lowercase();
        let colour = match kinds.get(&token.span) {
            Some(DefinitionKind::Function) => "function",
            Some(DefinitionKind::Type) => "type",
            _ => &class,
        };
        json!([token.span.start, token.span.end.min(end), lang::class_name(token, source), colour])
    });
    let (shown, rest) = text.split_at(end as usize);
    json!({ "text": shown, "tokens": tokens.collect::<Value>(), "isCut": !rest.is_empty() })
}

pub fn messages(report: &Report) -> Value {
    let message = |diagnostic: &Diagnostic| {
        let labels = [&diagnostic.primary].into_iter().chain(&diagnostic.secondary);
        let labels = labels.map(|label| json!({ "span": span(label.span), "text": label.text }));
        json!({
            "severity": diagnostic.severity().to_string(), "code": diagnostic.code.id, "text": diagnostic.message,
            "labels": labels.collect::<Value>(), "notes": diagnostic.notes, "helps": diagnostic.helps,
            "rendered": diagnostic.render(report.source(), false),
        })
    };
    report.diagnostics().iter().map(message).collect()
}

pub fn tree(outline: &Outline) -> Value {
    let nodes = outline.nodes().iter().take(MOST_LINES).map(|node| json!([node.depth, row(&node.label, [node.span])]));
    json!({ "nodes": nodes.collect::<Value>(), "isCut": outline.nodes().len() > MOST_LINES })
}

/// Core as one listing. A line points at every expression that starts on it.
pub fn core(program: &core::Program) -> Value {
    let mut places = Vec::new();
    let text = core::text::print_with_spans(program, &mut |offset, span| {
        places.extend((span != Span::NONE).then_some((offset, span)));
    });
    let (mut lines, mut places, mut end) = (text.lines(), &places[..], 0);
    let rows = lines.by_ref().take(MOST_LINES).map(|line| {
        end += line.len() + 1;
        let own;
        (own, places) = places.split_at(places.partition_point(|&(offset, _)| offset < end));
        row(line, own.iter().take(MOST_SPANS).map(|&(_, span)| span))
    });
    let (rows, is_cut) = (rows.collect::<Value>(), lines.next().is_some());
    json!({ "listings": [{ "name": "", "isRuntime": false, "rows": rows, "isCut": is_cut }], "isCut": is_cut })
}

//! Quick fixes: the hints that an editor can follow by itself.

use quintet::source::{Diagnostic, Fix, codes};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{View, diagnostics, rename};
use crate::lsp::protocol::{Range, Reply, parameters, reply};
use crate::lsp::snapshot::Snapshot;

pub const QUICK_FIX: &str = "quickfix";

#[derive(Deserialize)]
struct Parameters {
    range: Range,
    #[serde(default)]
    context: Context,
}

#[derive(Default, Deserialize)]
struct Context {
    /// Those that the editor counts as at the cursor, which may be all on its line.
    #[serde(default)]
    diagnostics: Vec<Shown>,
    /// The kinds of action that are wanted.
    only: Option<Vec<String>>,
}

#[derive(Deserialize)]
struct Shown {
    range: Range,
}

pub fn code_actions(view: &View, params: &Value) -> Reply {
    let Parameters { range, context } = parameters(params)?;
    let is_wanted = context.only.is_none_or(|kinds| kinds.iter().any(|kind| kind == QUICK_FIX || kind.is_empty()));
    if !is_wanted || !view.client.takes_action_literals {
        return reply(json!([]));
    }
    let (snapshot, selection) = (view.snapshot, view.snapshot.span(range));
    let mut actions = Vec::new();
    for diagnostic in &snapshot.diagnostics {
        let span = diagnostic.primary.span;
        let is_selected = span.start <= selection.end && selection.start <= span.end;
        if !is_selected && !context.diagnostics.iter().any(|shown| shown.range == snapshot.range(span)) {
            continue;
        }
        let fixes: Vec<Fix> = diagnostic.fixes.iter().cloned().chain(mark_as_unused(snapshot, diagnostic)).collect();
        actions.extend(fixes.iter().map(|fix| {
            let mut action = json!({
                "title": fix.title,
                "kind": QUICK_FIX,
                "diagnostics": [diagnostics::diagnostic(view, diagnostic)],
                "edit": view.workspace_edit(&fix.edits),
            });
            if view.client.takes_preferred_actions {
                action["isPreferred"] = json!(fixes.len() == 1);
            }
            action
        }));
    }
    reply(actions)
}

/// The hint for an unused name is to start it with `_`. That takes a rename, since it may be assigned or call itself.
fn mark_as_unused(snapshot: &Snapshot, diagnostic: &Diagnostic) -> Option<Fix> {
    let (span, definition) =
        snapshot.name_at(diagnostic.primary.span.start).filter(|_| diagnostic.code == codes::UNUSED)?;
    let name = format!("_{}", snapshot.source.slice(span));
    let edits = rename::edits(snapshot, definition, &name).ok()?;
    Some(Fix { title: format!("call it `{name}`"), edits })
}

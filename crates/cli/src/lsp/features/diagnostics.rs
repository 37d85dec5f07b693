//! Errors and warnings.

use quintet::source::{Diagnostic, Label, Severity, codes};
use serde_json::{Value, json};

use super::View;
use crate::command;

pub fn diagnostics(view: &View) -> Vec<Value> {
    view.snapshot.diagnostics.iter().map(|each| diagnostic(view, each)).collect()
}

pub fn diagnostic(view: &View, diagnostic: &Diagnostic) -> Value {
    const ERROR: u8 = 1;
    const WARNING: u8 = 2;
    /// Editors fade what has this tag.
    const UNNECESSARY: u8 = 1;

    let mut json = json!({
        "range": view.snapshot.range(diagnostic.primary.span),
        "severity": if diagnostic.severity() == Severity::Error { ERROR } else { WARNING },
        "code": diagnostic.code.id,
        "source": command::name(),
        "message": message(view, diagnostic),
    });
    if view.client.takes_related_places && !diagnostic.secondary.is_empty() {
        let related = |Label { span, text }: &Label| json!({ "location": view.location(*span), "message": text });
        json["relatedInformation"] = diagnostic.secondary.iter().map(related).collect();
    }
    if diagnostic.code == codes::UNUSED && view.client.diagnostic_tags.contains(UNNECESSARY) {
        json["tags"] = json!([UNNECESSARY]);
    }
    json
}

/// The first line stands by itself, since some editors show no more beside the code.
fn message(view: &View, Diagnostic { message, primary, secondary, notes, helps, .. }: &Diagnostic) -> String {
    let mut lines = vec![message.clone()];
    lines.extend(Some(primary.text.clone()).filter(|label| !label.is_empty()));
    if !view.client.takes_related_places {
        let line = |label: &Label| view.snapshot.source.position(label.span.start).line;
        lines.extend(secondary.iter().map(|label| format!("line {}: {}", line(label), label.text)));
    }
    lines.extend(notes.iter().map(|note| format!("note: {note}")));
    lines.extend(helps.iter().map(|help| format!("help: {help}")));
    lines.join("\n")
}

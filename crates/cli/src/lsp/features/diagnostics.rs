//! Errors and warnings.

use quintet::source::{Diagnostic, Label, Severity, codes};
use serde_json::{Value, json};

use super::View;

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
        "source": "quintet",
        "message": message(diagnostic),
    });
    if !diagnostic.secondary.is_empty() {
        let related = |Label { span, text }: &Label| json!({ "location": view.location(*span), "message": text });
        json["relatedInformation"] = diagnostic.secondary.iter().map(related).collect();
    }
    if diagnostic.code == codes::UNUSED {
        json["tags"] = json!([UNNECESSARY]);
    }
    json
}

/// The first line stands by itself, since some editors show no more beside the code.
fn message(Diagnostic { message, primary, notes, helps, .. }: &Diagnostic) -> String {
    let mut lines = vec![message.clone()];
    lines.extend(Some(primary.text.clone()).filter(|label| !label.is_empty()));
    lines.extend(notes.iter().map(|note| format!("note: {note}")));
    lines.extend(helps.iter().map(|help| format!("help: {help}")));
    lines.join("\n")
}

//! What `quintet fmt` would do, as edits of only the lines that change, so that the cursor and marks stay put.

use std::time::{Duration, Instant};

use quintet::lang::{self, FormatError};
use serde_json::{Value, json};
use similar::{Algorithm, DiffTag};

use super::View;
use crate::lsp::protocol::{Range, Refusal, Reply, TextEdit, reply};
use crate::lsp::text::Text;

/// After this long, the search for lines to keep settles for larger edits.
const PATIENCE: Duration = Duration::from_millis(200);

/// The editor's options are not read, since a language has one layout.
pub fn format(view: &View, _: &Value) -> Reply {
    let source = &view.snapshot.source;
    let formatted = match lang::format(view.snapshot.language, source) {
        Ok(text) if text == source.text() => return reply(json!([])),
        Ok(text) => Text::new(&String::from_utf8_lossy(&source.encode(&text))),
        // The diagnostics say so already, and an editor may ask at every save.
        Err(FormatError::Syntax(_) | FormatError::NoLayout(_)) => return reply(()),
        Err(error) => return Err(Refusal::failed(format!("cannot format this file: {error}"))),
    };
    let (old, new) = (view.text.lines(), formatted.lines());
    let steps = similar::capture_diff_slices_deadline(Algorithm::Myers, old, new, Some(Instant::now() + PATIENCE));

    let (mut edits, mut old_line, mut new_line) = (Vec::new(), 0, 0);
    for step in steps {
        let (old_end, new_end) = (old_line + step.old_range().len(), new_line + step.new_range().len());
        if step.tag() != DiffTag::Equal {
            let range = Range { start: view.text.start_of(old_line), end: view.text.start_of(old_end) };
            edits.push(TextEdit { range, new_text: new[new_line..new_end].concat() });
        }
        (old_line, new_line) = (old_end, new_end);
    }
    reply(edits)
}

//! Where to say that an instruction came from.

use std::sync::Arc;

use quintet_source::{Position, Source, Span};
use rustc_hash::FxHashMap;

/// Turns a module's spans into the places that run-time errors name.
///
/// The spans of SSA that was read back point into that SSA. If it names the source that it was made from, errors name
/// that source instead, and the places that its instructions carry.
#[derive(Clone, Debug)]
pub struct Places {
    source: Arc<Source>,
    original: Option<Arc<Original>>,
}

#[derive(Debug)]
struct Original {
    file: String,
    /// By the start of an instruction's span.
    positions: FxHashMap<u32, Position>,
}

impl Places {
    /// The places in this source itself.
    pub fn new(source: Arc<Source>) -> Places {
        Places { source, original: None }
    }

    pub(super) fn carried_from(self, file: &str, positions: FxHashMap<u32, Position>) -> Places {
        let file = Source::new(file, "").shown_name();
        Places { original: Some(Arc::new(Original { file, positions })), ..self }
    }

    /// The file's name, fit to be shown.
    pub fn file(&self) -> String {
        self.original.as_ref().map_or_else(|| self.source.shown_name(), |original| original.file.clone())
    }

    /// The line and column in that file, if they are known.
    pub fn position(&self, span: Span) -> Option<Position> {
        match &self.original {
            _ if span == Span::NONE => None,
            Some(original) => original.positions.get(&span.start).copied(),
            None => Some(self.source.position(span.start)),
        }
    }
}

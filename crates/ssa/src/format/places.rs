//! Where to say that an instruction came from.

use std::sync::Arc;

use quintet_core::Place;
use quintet_source::{Position, Source, Span};
use rustc_hash::FxHashMap;

use super::document::Provenance;
use crate::ir::Module;

/// Turns a module's spans into the places that run-time errors name.
///
/// The spans of SSA that was read back point into that SSA. If it names the source that it was made from, errors name
/// that source instead, and the places that its instructions carry.
#[derive(Clone, Debug)]
pub struct Places {
    source: Arc<Source>,
    original: Option<Arc<Original>>,
    /// The spans that stand for places in other files, if there are any.
    elsewhere: Option<Arc<FxHashMap<Span, Place>>>,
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
        Places { source, original: None, elsewhere: None }
    }

    pub(super) fn carried_from(self, file: &str, positions: FxHashMap<u32, Position>) -> Places {
        Places { original: Some(Arc::new(Original { file: shown(file), positions })), ..self }
    }

    /// The same, where these spans stand for places in other files, as those of [`Module::places`] do.
    pub fn with_elsewhere(self, places: &FxHashMap<Span, Place>) -> Places {
        Places { elsewhere: (!places.is_empty()).then(|| Arc::new(places.clone())), ..self }
    }

    /// The name of the program's own file, fit to be shown.
    pub fn file(&self) -> String {
        self.original.as_ref().map_or_else(|| self.source.shown_name(), |original| original.file.clone())
    }

    /// The name of the file that a span lies in or stands for, fit to be shown.
    pub fn file_of(&self, span: Span) -> String {
        self.elsewhere(span).map_or_else(|| self.file(), |place| shown(&place.file))
    }

    /// The line and column in [that file](Self::file_of), if they are known.
    pub fn position(&self, span: Span) -> Option<Position> {
        match (self.elsewhere(span), &self.original) {
            (Some(place), _) => Some(position_of(place)),
            _ if !span.is_in_source() => None,
            (None, Some(original)) => original.positions.get(&span.start).copied(),
            (None, None) => Some(self.source.position(span.start)),
        }
    }

    /// What is written after an instruction of this module.
    pub(super) fn provenance(&self, module: &Module, span: Span) -> Option<Provenance> {
        match module.places.get(&span) {
            Some(place) => Some(Provenance { file: Some(place.file.clone()), position: position_of(place) }),
            None => Some(Provenance { file: None, position: self.position(span)? }),
        }
    }

    fn elsewhere(&self, span: Span) -> Option<&Place> {
        self.elsewhere.as_ref()?.get(&span)
    }
}

fn position_of(place: &Place) -> Position {
    Position { line: place.line, column: place.column }
}

fn shown(file: &str) -> String {
    Source::new(file, "").shown_name()
}

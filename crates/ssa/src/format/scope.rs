//! What the names in a document stand for.

use std::collections::hash_map::Entry;

use quintet_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::document::Word;
use super::{Reading, codes};

/// The names of one kind of thing.
pub struct Scope<'d, T> {
    what: &'static str,
    known: FxHashMap<&'d str, (T, Span)>,
}

impl<'d, T: Copy> Scope<'d, T> {
    pub fn new(what: &'static str) -> Self {
        Scope { what, known: FxHashMap::default() }
    }

    pub fn define(&mut self, name: &'d Word, meaning: T) -> Reading<()> {
        match self.known.entry(&name.text) {
            Entry::Vacant(entry) => _ = entry.insert((meaning, name.span)),
            Entry::Occupied(first) => {
                let message = format!("the {} `{}` is defined twice", self.what, name.text);
                return Err(Diagnostic::new(codes::NAME, name.span, message).also(first.get().1, "first here").into());
            }
        }
        Ok(())
    }

    pub fn get(&self, name: &Word) -> Reading<T> {
        self.known.get(&*name.text).map(|&(meaning, _)| meaning).ok_or_else(|| {
            let error = Diagnostic::new(codes::NAME, name.span, format!("there is no {} `{}`", self.what, name.text));
            error.did_you_mean(&name.text, self.known.keys().copied()).into()
        })
    }
}

//! An entry joined with what it needs of the earlier ones, and what the front end makes of that.

use std::sync::Arc;

use quintet::core;
use quintet::lang::prompt::{Earlier, Prompt, explain_grouped_digits};
use quintet::source::{Diagnostic, Diagnostics, Severity, Source, Span};

use super::memory::{Content, Kept, Passage};
use super::transcript::Origin;

pub struct Draft<'a> {
    pub source: Source,
    /// Where each passage lies in the source, the entry first.
    passages: Vec<(Span, &'a Passage)>,
    pub diagnostics: Diagnostics,
    pub program: Option<Arc<core::Program>>,
}

impl<'a> Draft<'a> {
    pub fn new(prompt: &dyn Prompt, entry: &'a Passage, needed: &[&'a Kept]) -> Draft<'a> {
        let (mut text, mut passages) = (String::new(), Vec::new());
        for passage in [entry].into_iter().chain(needed.iter().filter_map(|kept| kept.passage())) {
            passages.push((Span::new(text.len() as u32, (text.len() + passage.text.len()) as u32), passage));
            text.extend([&passage.text, "\n"]);
        }
        let variables = needed.iter().filter_map(|kept| match &kept.content {
            Content::Variable(value) => Some((&*kept.name, value)),
            Content::Definition(_) => None,
        });
        let mut by_name = needed.to_vec();
        by_name.sort_by_key(|kept| &kept.name);
        let defines = |name: &str, kind| {
            let from_name = &by_name[by_name.partition_point(|kept| *kept.name < *name)..];
            from_name.iter().take_while(|kept| kept.name == name).any(|kept| kept.kind == kind)
        };
        let (source, earlier) = (Source::new("", text), Earlier::new(&defines, variables.collect()));
        let mut diagnostics = Diagnostics::new();
        source.problem().into_iter().for_each(|problem| diagnostics.report(problem));
        let program = prompt.translate(&source, &earlier, &mut diagnostics).filter(|_| !diagnostics.has_errors());
        let translate = |edited: &Source, errors: &mut Diagnostics| drop(prompt.translate(edited, &earlier, errors));
        explain_grouped_digits(prompt, &source, &translate, &mut diagnostics);
        Draft { source, passages, diagnostics, program: program.map(Arc::new) }
    }

    /// The draft of an entry that is to run. A definition with errors may be needed only in name, as when a parameter
    /// is called the same; so those are left out for as long as the entry does not miss them.
    pub fn to_run(prompt: &dyn Prompt, entry: &'a Passage, mut needed: Vec<&'a Kept>) -> Draft<'a> {
        let (whole, mut reduced) = (Draft::new(prompt, entry, &needed), None);
        loop {
            let (draft, count) = (reduced.as_ref().unwrap_or(&whole), needed.len());
            if !draft.diagnostics.has_errors() {
                return reduced.unwrap_or(whole);
            }
            needed.retain(|kept| kept.passage().is_none_or(|passage| draft.errors_in(passage).next().is_none()));
            if needed.len() == count || draft.errors_in(entry).next().is_some() {
                return whole;
            }
            reduced = Some(Draft::new(prompt, entry, &needed));
        }
    }

    pub fn errors_in(&self, passage: &Passage) -> impl Iterator<Item = &Diagnostic> {
        let errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Error);
        errors.filter(move |error| self.is_in(passage, error.primary.span))
    }

    pub fn is_in(&self, passage: &Passage, span: Span) -> bool {
        self.passage_at(span.start).is_some_and(|(_, found)| std::ptr::eq(found, passage))
    }

    /// Where an offset into the source was entered, unless the language made it up.
    pub fn origin(&self, offset: u32) -> Option<Origin> {
        self.passage_at(offset).map(|(extent, passage)| passage.origin.plus(offset - extent.start))
    }

    fn passage_at(&self, offset: u32) -> Option<(Span, &'a Passage)> {
        self.passages.get(self.passages.partition_point(|(extent, _)| extent.end < offset)).copied()
    }
}

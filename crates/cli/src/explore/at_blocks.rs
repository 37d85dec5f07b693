//! The page shows one file. So what core's `at` attributes to another one points at that `at`.

use std::collections::HashMap;

use quintet::core::Program;
use quintet::source::Span;
use quintet::stages::{self, ssa::ir::Line};

/// For each span that stands for a place elsewhere, the span of its `at`.
#[derive(Default)]
pub struct AtBlocks(HashMap<Span, Span>);

impl AtBlocks {
    pub fn of(program: &Program) -> AtBlocks {
        AtBlocks(stages::at_blocks(program).collect())
    }

    pub fn span(&self, span: Span) -> Span {
        self.0.get(&span).copied().unwrap_or(span)
    }

    pub fn lines(&self, lines: impl IntoIterator<Item = Line>) -> Vec<Line> {
        lines.into_iter().map(|line| Line { span: self.span(line.span), ..line }).collect()
    }
}

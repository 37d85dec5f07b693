//! The places in other files that core names with `at`.

use std::sync::Arc;

use quintet_core::{Construct, ExprKind, Op, Program};
use quintet_source::{Source, Span};
use quintet_ssa::format::Places;

/// For each `at`, the span that stands for its place, and its own span.
pub fn at_blocks(core: &Program) -> impl Iterator<Item = (Span, Span)> {
    let blocks = core.exprs.iter().filter(|(_, expr)| matches!(expr.kind, ExprKind::Op(Op::At, _)));
    blocks.filter_map(|(id, expr)| match core.construct(id)? {
        Construct::At { place, .. } => Some((place, expr.span)),
        _ => None,
    })
}

/// What every span of a program stands for, on either engine.
pub fn places(core: &Program, source: Arc<Source>) -> Places {
    let elsewhere = at_blocks(core).filter_map(|(span, _)| Some((span, core.place(span)?)));
    Places::new(source).with_elsewhere(&elsewhere.collect())
}

//! Finds the lines that are indented as if an `if` had ended, although its branch reaches on over them.
//!
//! ```text
//! if quiet then () else print_int 1;        if quiet then () else
//! print_int 2                               print_int 2
//! ```
//!
//! Both last lines belong to the `else`. The one on the right is an early exit, and plainly meant: no branch could
//! end at an `else` or an `in`. So what counts is whether the first line that comes back to the `if` follows a `;`.

use quintet_source::{Diagnostic, Diagnostics, Source, Span};

use super::ast::{Ast, Expr, ExprId, ExprKind, Step};
use super::codes;
use crate::checks::parenthesise;

/// An `if` whose branch has had only lines that are indented deeper than this.
struct OpenIf {
    keyword: Span,
    indentation: usize,
}

/// Warns of each `else` in a block that takes in a line which looks as if it came after the `if`.
pub fn warn_of_reaching_elses(source: &Source, ast: &Ast, steps: &[Step], last: ExprId, diagnostics: &mut Diagnostics) {
    let Some(first) = steps.iter().position(|step| matches!(step, Step::Branch { .. })) else { return };
    let steps = &steps[first..];
    let has_semicolon = steps.iter().any(|step| matches!(step, Step::Drop(_)));
    if !has_semicolon && leading_operators(source, ast, last).next().is_none() {
        return;
    }
    let mut open = Vec::new();
    for (index, &step) in steps.iter().enumerate() {
        let next = start_of(ast, steps.get(index + 1), last);
        if let Step::Branch { keyword, body, .. } = step {
            let body = ast.exprs[body].span;
            let gap = source.slice(body.after().to(next.before()));
            let otherwise = body.end + gap.find("else").unwrap_or_default() as u32;
            open.push(OpenIf { keyword, indentation: indentation_of_if(source, keyword, otherwise) });
        }
        let ended = source.indentation_before(next).and_then(|indentation| end_at(&mut open, indentation));
        if let (Some(keyword), Step::Drop(before)) = (ended, step) {
            diagnostics.warn(|| warning(source, keyword, ast.exprs[before].span, next));
        }
    }
    for (before, operator, indentation) in leading_operators(source, ast, last) {
        if let Some(keyword) = end_at(&mut open, indentation) {
            diagnostics.warn(|| warning(source, keyword, before, operator));
        }
    }
}

/// The statement with which a `then` branch seems to end, if the line after its `;` comes back to the `if`.
pub fn seeming_end(source: &Source, ast: &Ast, keyword: Span, body: ExprId) -> Option<Span> {
    let Expr { kind: ExprKind::Block { steps, last }, span } = ast.exprs[body] else { return None };
    let (steps, indentation) = (&ast.steps[steps], indentation_of_if(source, keyword, keyword.start));
    let comes_back = |span: Span| source.indentation_before(span).is_some_and(|line| line <= indentation);
    let index = (0..steps.len()).find(|index| comes_back(start_of(ast, steps.get(index + 1), last)))?;
    match steps[index] {
        Step::Drop(before) if !comes_back(span) => Some(ast.exprs[before].span),
        _ => None,
    }
}

/// The column of an `if` that starts its line, after any brackets. For another, the indentation at `elsewhere`.
fn indentation_of_if(source: &Source, keyword: Span, elsewhere: u32) -> usize {
    let before = source.text()[..keyword.start as usize].trim_end_matches('(');
    let brackets = Span::new(before.len() as u32, keyword.start);
    match source.indentation_before(brackets) {
        Some(indentation) => indentation + brackets.range().len(),
        None => source.indentation(elsewhere),
    }
}

/// Where a step starts; or with none, the block's last expression.
fn start_of(ast: &Ast, step: Option<&Step>, last: ExprId) -> Span {
    match step {
        Some(&(Step::Let { keyword, .. } | Step::Branch { keyword, .. })) => keyword,
        Some(&Step::Drop(expr)) => ast.exprs[expr].span,
        None => ast.exprs[last].span,
    }
}

/// Each of an expression's loosest operators that starts a line: the operand before it, itself, and its indentation.
fn leading_operators(source: &Source, ast: &Ast, expr: ExprId) -> impl Iterator<Item = (Span, Span, usize)> {
    let (mut before, links) = match ast.exprs[expr].kind {
        ExprKind::Chain { first, links, .. } => (first, &ast.links[links]),
        _ => (expr, &[][..]),
    };
    links.iter().filter_map(move |link| {
        let operand = ast.exprs[std::mem::replace(&mut before, link.operand)].span;
        Some((operand, link.span, source.indentation_before(link.span)?))
    })
}

/// Forgets the `if`s that a line with this indentation comes back to, and gives the outermost.
fn end_at(open: &mut Vec<OpenIf>, indentation: usize) -> Option<Span> {
    std::iter::from_fn(|| open.pop_if(|last| last.indentation >= indentation)).last().map(|ended| ended.keyword)
}

fn warning(source: &Source, keyword: Span, before: Span, next: Span) -> Diagnostic {
    let line = source.line_span(source.position(next.start).line);
    Diagnostic::new(
        codes::REACHING_ELSE,
        Span::new(next.start, next.end.min(line.end)),
        "this line is part of the `else`",
    )
    .label("it is indented as if it came after the `if`")
    .also(keyword, "the `else` of this `if` takes in all that follows")
    .fix_all("end the `if` with brackets: `(if ... then ... else ...)`", parenthesise(keyword.to(before)))
    .help("if the line belongs to the `else`, indent it")
}

//! Rewrites other languages' conditions for nx, where that keeps their meaning.
//!
//! These read the tokens ahead rather than a tree, since such a condition often has more than one foreign word in it.

use quintet_source::{Diagnostic, Span};

use super::Grammar;
use super::mistakes::at_statement_in;
use crate::nx::ast::{ExprId, ExprKind, Operator};
use crate::nx::lexer::Kind;

const COMPARISONS: &[&str] = &["=", "==", "!=", "<", "<=", ">", ">="];
const ANDS: &[&str] = &["&", "&&", "and"];
const ORS: &[&str] = &["|", "||", "or"];

/// The tokens of an expression that is still to be read.
struct Ahead<'s> {
    /// The texts of those outside its parentheses. A pair of parentheses counts as its `(`.
    outer: Vec<&'s str>,
    /// How far ahead the token after it is.
    end: usize,
}

impl Ahead<'_> {
    fn has(&self, signs: &[&str]) -> bool {
        self.outer.iter().any(|text| signs.contains(text))
    }
}

impl<'s> Grammar<'_, 's> {
    /// Adds the cure for the `if` that comes next. `rep` counts, so it must get a test that gives only 1, -1 or 0.
    pub(super) fn with_rep_for_if(&self, error: Diagnostic) -> Diagnostic {
        let (keyword, test) = (self.parser.span(), self.expression_ahead(1));
        let is_truth = |test: &Ahead| [COMPARISONS, ANDS, ORS].iter().any(|signs| test.has(signs));
        let is_bracketed_truth = test.outer == ["("] && is_truth(&self.expression_ahead(2));
        if test.outer.is_empty() {
            return error.help("write `rep ?(test) { ... }`, which runs the block once or not at all");
        }
        if is_truth(&test) || is_bracketed_truth || matches!(test.outer[..], ["!" | "?", _]) {
            return error.fix("write `rep`: with this test, the block runs once or not at all", keyword, "rep");
        }
        let span = self.parser.nth_span(1).to(self.parser.nth_span(test.end - 1));
        let text = self.parser.source().slice(span);
        let count = if test.outer.len() == 1 { format!("?{text}") } else { format!("?({text})") };
        let help = format!("write `rep {count}`: with the `?`, the block runs once or not at all");
        error.fix(help, keyword.to(span), format!("rep {count}"))
    }

    /// Adds the cure for the `and` or `or` that follows `left`. Elsewhere `and` binds tighter, but not here.
    pub(super) fn with_own_logic(&self, error: Diagnostic, left: ExprId, own: &str) -> Diagnostic {
        let left = self.ast.exprs[left];
        let is_bracketed = left.span.end != self.parser.previous().end;
        let follows_or = matches!(left.kind, ExprKind::Chain(_, links)
            if !is_bracketed && self.ast.links[links].iter().any(|link| link.operator == Operator::Or));
        let rest = self.expression_ahead(0).outer;
        if rest.iter().skip_while(|text| !follows_or && !ORS.contains(text)).any(|text| ANDS.contains(text)) {
            return error.help("write `&` and `|`, with parentheses, since they share one level: `a | (b & c)`");
        }
        respell(error, self.parser.span(), own)
    }

    /// Adds the cure for the `==` that comes next. Elsewhere it binds looser than `<` and `>`, or chains with them.
    pub(super) fn with_own_equality(&self, error: Diagnostic) -> Diagnostic {
        let rest = self.expression_ahead(1).outer;
        let mut right = rest.iter().take_while(|text| !ANDS.contains(text) && !ORS.contains(text));
        if right.any(|text| COMPARISONS.contains(text)) {
            return error.help("write `=`, with parentheses or `&`, since comparisons share one level: `a = (b < c)`");
        }
        respell(error, self.parser.span(), "=")
    }

    /// Adds the cure for the `not` and the parentheses that come next. Elsewhere it takes in a whole comparison.
    pub(super) fn with_own_negation(&self, error: Diagnostic) -> Diagnostic {
        match self.expression_ahead(1).outer.get(1) {
            Some(next) if !ANDS.contains(next) && !ORS.contains(next) => {
                error.help("write `!`, with parentheses around all that it turns round: `!(a > b)`")
            }
            _ => respell(error, self.parser.span(), "!"),
        }
    }

    /// The expression that starts so many tokens past the next.
    fn expression_ahead(&self, start: usize) -> Ahead<'s> {
        let (mut outer, mut depth, mut end) = (Vec::new(), 0, start);
        // Nothing is reported while the parser is lost, so then the search would be wasted.
        while !self.parser.is_lost() {
            let (kind, text) = (self.parser.nth(end), self.nth_text(end));
            let is_mark =
                matches!(kind, Kind::End | Kind::Semicolon | Kind::Colon | Kind::OpenBrace | Kind::CloseBrace);
            let is_word = matches!(text, "then" | "do") && end > start || at_statement_in(&self.parser, end);
            if is_mark || is_word || kind == Kind::CloseParen && depth == 0 {
                break;
            }
            if depth == 0 {
                outer.push(text);
            }
            depth += i32::from(kind == Kind::OpenParen) - i32::from(kind == Kind::CloseParen);
            end += 1;
        }
        Ahead { outer, end }
    }
}

fn respell(error: Diagnostic, span: Span, own: &str) -> Diagnostic {
    error.fix(format!("write `{own}`"), span, own)
}

//! Operators: finding them before the parse, defining them, and grouping operands by their levels.

use quintet_source::{Diagnostic, Source, Span, TokenClass, TokenKind, Tokens, codes as shared, stack};
use rustc_hash::FxHashMap;

use super::Grammar;
use crate::lama::ast::{ExprId, ExprKind, Fixity, Grouping, Link, Operator};
use crate::lama::codes;
use crate::lama::lexer::Kind;

const LOOSEST_LEVEL: u8 = 99;

/// The operators that a file defines. They can be used above their definitions, so they are found first.
#[derive(Default)]
pub struct Operators<'s> {
    /// `None` stands for an operator that has been reported, for its definition or for the lack of one.
    pub fixities: FxHashMap<&'s str, Option<Fixity>>,
    /// Spares most files from looking up every name.
    has_names: bool,
}

impl<'s> Operators<'s> {
    pub fn find(source: &'s Source, tokens: &Tokens<Kind>) -> Self {
        let mut operators = Operators::default();
        if !tokens.contains(Kind::Defop) {
            return operators;
        }
        let mut tokens = tokens.iter().peekable();
        while tokens.any(|(kind, _)| kind == Kind::Defop) {
            let mut next =
                || tokens.next_if(|&(kind, _)| kind != Kind::Defop).map(|(kind, at)| (kind, source.slice(at)));
            let Some((kind @ (Kind::Signs | Kind::Name), operator)) = next() else { continue };
            let grouping = next().and_then(|(_, word)| grouping_of(word));
            let level = next().and_then(|(_, digits)| level_of(digits));
            if operator != "_" {
                operators.add(kind, operator, grouping.zip(level).map(|(grouping, level)| Fixity { level, grouping }));
            }
        }
        operators
    }

    /// Adds an operator that is a token of this kind, unless it is known.
    pub fn add(&mut self, kind: Kind, operator: &'s str, fixity: Option<Fixity>) {
        self.fixities.entry(operator).or_insert(fixity);
        self.has_names |= kind == Kind::Name;
    }
}

fn grouping_of(word: &str) -> Option<Grouping> {
    [Grouping::Left, Grouping::Right].into_iter().find(|grouping| grouping.word() == word)
}

fn level_of(digits: &str) -> Option<u8> {
    digits.parse().ok().filter(|&level| level <= LOOSEST_LEVEL)
}

#[inline]
pub fn built_in(kind: Kind) -> Option<(Operator, Fixity)> {
    let (operator, level) = match kind {
        Kind::Star => (Operator::Multiply, 1),
        Kind::Slash => (Operator::Divide, 1),
        Kind::Plus => (Operator::Add, 2),
        Kind::Minus => (Operator::Subtract, 2),
        Kind::Less => (Operator::Less, 3),
        Kind::Greater => (Operator::Greater, 3),
        Kind::LessEqual => (Operator::LessOrEqual, 3),
        Kind::GreaterEqual => (Operator::GreaterOrEqual, 3),
        Kind::EqualEqual => (Operator::Equal, 4),
        Kind::BangEqual => (Operator::NotEqual, 4),
        Kind::AndAnd | Kind::And => (Operator::And, 5),
        Kind::OrOr | Kind::Or => (Operator::Or, 6),
        Kind::Caret | Kind::Xor => (Operator::Xor, 7),
        _ => return None,
    };
    Some((operator, Fixity { level, grouping: Grouping::Left }))
}

impl Grammar<'_, '_> {
    /// defop = "defop" operator ( "left" | "right" ) integer param param ":" type "=" expr
    pub(super) fn defop(&mut self) {
        let keyword = self.parser.bump();
        let (kind, span, text) = (self.parser.peek(), self.parser.span(), self.parser.text());
        if built_in(kind).is_some() {
            let error = Diagnostic::new(shared::REPEATED_DEFINITION, span, format!("`{text}` is built in"));
            return self.parser.error(error.help("choose other signs, or a name, for this operator"));
        }
        if !matches!(kind, Kind::Signs | Kind::Name) {
            let help = match kind {
                Kind::Equal | Kind::Colon => "any run of signs will do but a lone `=` or `:`",
                _ if kind.class() == TokenClass::Keyword => "a keyword cannot be an operator",
                _ => "write a name or signs, without brackets: `defop ++ left 2 ...`",
            };
            return self.malformed_defop("an operator", help);
        }
        let name = self.parser.name_at(span);
        self.parser.bump();
        let Some(grouping) = grouping_of(self.parser.text()) else {
            let help = format!("say how `a {text} b {text} c` groups, then give a level: `defop {text} left 2 ...`");
            return self.malformed_defop("`left` or `right`", &help);
        };
        self.parser.bump();
        let Some(level) = level_of(self.parser.text()) else {
            return self.malformed_defop("a level from 0 to 99", "a lower level binds tighter: `*` is 1 and `+` is 2");
        };
        self.parser.bump();
        self.definition(keyword, name, Some(Fixity { level, grouping }));
    }

    fn malformed_defop(&mut self, expected: &str, help: &str) {
        let error = Diagnostic { code: codes::OPERATOR_DEFINITION, ..self.parser.unexpected(expected) };
        self.parser.error(error.help(help));
    }

    /// binary = operand { operator operand }
    #[inline]
    pub(super) fn binary(&mut self) -> ExprId {
        let expr = self.known_operators();
        match self.parser.peek() {
            Kind::Signs | Kind::Equal | Kind::Name if !self.parser.is_lost() => self.unknown_operators(expr),
            _ => expr,
        }
    }

    #[inline]
    pub(super) fn known_operators(&mut self) -> ExprId {
        let first = self.operand();
        self.chains(first, LOOSEST_LEVEL + 1)
    }

    /// Takes the operators after `left` whose levels are below `bound`, with their operands.
    #[inline]
    fn chains(&mut self, mut left: ExprId, bound: u8) -> ExprId {
        while let Some((_, fixity)) = self.operator()
            && fixity.level < bound
        {
            left = self.chain(left, fixity);
        }
        left
    }

    /// Takes the operators of one level after `first`, with their operands.
    fn chain(&mut self, first: ExprId, Fixity { level, grouping }: Fixity) -> ExprId {
        /// So many levels fit in the room that nesting leaves on the stack.
        const SHALLOW_LEVEL: u8 = 7;
        let (mark, mut is_ambiguous) = (self.pending_links.len(), false);
        while let Some((operator, fixity)) = self.operator()
            && fixity.level == level
        {
            if fixity.grouping != grouping && !std::mem::replace(&mut is_ambiguous, true) {
                self.competing(grouping, fixity);
            }
            let span = self.parser.bump();
            let mut tighter = || {
                let operand = self.operand();
                self.chains(operand, level)
            };
            let operand = if level <= SHALLOW_LEVEL { tighter() } else { stack::grow(tighter) };
            self.pending_links.push(Link { operator, span, operand });
        }
        let links = self.ast.links.push_from(&mut self.pending_links, mark);
        let chain = self.finish_expr(ExprKind::Chain { first, links, grouping }, self.ast.exprs[first].span);
        if is_ambiguous { self.ast.spoil(chain) } else { chain }
    }

    /// The next token as an operator.
    #[inline]
    pub(super) fn operator(&mut self) -> Option<(Operator, Fixity)> {
        match self.parser.peek() {
            Kind::Signs | Kind::Name => self.defined_operator(),
            kind => built_in(kind),
        }
    }

    #[inline(never)]
    fn defined_operator(&mut self) -> Option<(Operator, Fixity)> {
        let fixity = (*self.operators.fixities.get(self.parser.text())?)?;
        Some((Operator::Defined(self.parser.name_at(self.parser.span()).symbol), fixity))
    }

    /// Whether the next token, which is a name, is an operator.
    #[inline]
    pub(super) fn at_named_operator(&self) -> bool {
        self.operators.has_names && self.operators.fixities.contains_key(self.parser.text())
    }

    #[cold]
    fn competing(&mut self, earlier_grouping: Grouping, Fixity { level, grouping }: Fixity) {
        let Some(&Link { span: earlier, .. }) = self.pending_links.last() else { return };
        let (later, source): (Span, _) = (self.parser.span(), self.parser.source());
        let (left, right) = (source.slice(earlier), source.slice(later));
        let message = format!("`{left}` and `{right}` compete for the operand between them");
        let error = Diagnostic::new(codes::COMPETING_OPERATORS, later, message)
            .label(format!("level {level}, groups to the {}", grouping.word()))
            .also(earlier, format!("level {level}, groups to the {}", earlier_grouping.word()));
        self.parser.report(error.help(format!("add brackets: `(a {left} b) {right} c` or `a {left} (b {right} c)`")));
    }
}

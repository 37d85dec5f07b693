//! The typing rules of expressions and patterns.

use quintet_source::{Span, Symbol, stack};
use smallvec::SmallVec;

use super::{Checker, Meaning};
use crate::lama::ast::{DefinitionId, Expr, ExprId, ExprKind, Grouping, Link, Operator, PatternId, PatternKind, Step};
use crate::lama::indentation;
use crate::lama::types::Type;

/// The type that a place calls for.
#[derive(Clone, Copy)]
pub struct Expected {
    pub ty: Type,
    pub reason: Reason,
    /// An `if` whose `else` has taken in a `;`, which its author may not have meant.
    pub reaching_if: Option<Span>,
}

/// Why a place calls for a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Result(DefinitionId),
    /// The argument at this index of an application with this head.
    Argument(ExprId, u32),
    /// An operand of the operator here.
    Operand(Operator, Span, Side),
    /// The right side of the comparison here, whose left side is there.
    Compared {
        operator: Span,
        left: Span,
    },
    /// The test of the `if` here.
    Condition(Span),
    /// A later branch of an `if` with this first branch.
    Branch(ExprId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
    /// The operator wants the same of both.
    Either,
}

impl Expected {
    #[inline]
    pub fn new(ty: Type, reason: Reason) -> Expected {
        Expected { ty, reason, reaching_if: None }
    }
}

/// An operand in a chain.
#[derive(Clone, Copy)]
enum Operand {
    Written(ExprId),
    /// The result of the operators that have been applied so far.
    Computed(Type, Span),
}

impl Checker<'_> {
    /// The type of an expression; [`Type::ERROR`] if it is not the expected one.
    pub(super) fn expr(&mut self, id: ExprId, expected: Option<Expected>) -> Type {
        let ast = self.ast;
        let Expr { kind, span } = ast.exprs[id];
        let found = match kind {
            ExprKind::Integer(_) => Type::INT,
            ExprKind::Boolean(_) => Type::BOOL,
            ExprKind::Unit => Type::UNIT,
            ExprKind::Name(symbol) => self.name(id, symbol),
            ExprKind::Parens(inner) => stack::grow(|| self.expr(inner, expected)),
            ExprKind::Tuple(fields) => stack::grow(|| self.tuple(&ast.lists[fields], expected)),
            ExprKind::Apply { head, args } => stack::grow(|| self.application(head, &ast.lists[args])),
            ExprKind::Chain { first, links, grouping } => {
                stack::grow(|| self.chain(first, &ast.links[links], grouping))
            }
            ExprKind::Block { steps, last } => stack::grow(|| self.block(&ast.steps[steps], last, expected)),
            ExprKind::Error(pieces) => {
                let was_silent = std::mem::replace(&mut self.is_silent, true);
                stack::grow(|| self.infer_all(&ast.lists[pieces]));
                self.is_silent = was_silent;
                Type::ERROR
            }
        };
        self.checked.expr_types[id] = found;
        self.conform(found, span, Some(id), expected)
    }

    #[inline]
    fn conform(&mut self, found: Type, span: Span, expr: Option<ExprId>, expected: Option<Expected>) -> Type {
        match expected {
            Some(expected) if !self.checked.types.agree(found, expected.ty) => {
                self.mismatch(found, span, expr, expected);
                Type::ERROR
            }
            _ => found,
        }
    }

    pub(super) fn infer_all(&mut self, exprs: &[ExprId]) -> SmallVec<[Type; 8]> {
        exprs.iter().map(|&expr| self.expr(expr, None)).collect()
    }

    fn name(&mut self, id: ExprId, symbol: Symbol) -> Type {
        let meaning = self.scopes.get(symbol);
        self.checked.meanings[id] = meaning;
        match meaning {
            Some(Meaning::Variable(variable)) => {
                self.is_variable_used[variable] = true;
                self.checked.variable_types[variable]
            }
            Some(Meaning::Definition(definition)) => self.mention(definition),
            Some(Meaning::Builtin(builtin)) => builtin.ty(&mut self.checked.types),
            Some(Meaning::Supplied(supplied)) => self.mention_supplied(supplied, self.ast.exprs[id].span),
            None => {
                self.unknown_name(symbol, self.ast.exprs[id].span);
                Type::ERROR
            }
        }
    }

    fn mention(&mut self, definition: DefinitionId) -> Type {
        if self.current == Some(definition) {
            self.mentions_itself = true;
        } else {
            self.is_definition_used[definition] = true;
        }
        self.checked.signatures[definition].whole
    }

    fn tuple(&mut self, fields: &[ExprId], expected: Option<Expected>) -> Type {
        let found = match expected.filter(|expected| self.checked.types.fields(expected.ty).len() == fields.len()) {
            Some(whole) => (fields.iter().enumerate())
                .map(|(index, &field)| {
                    let ty = self.checked.types.fields(whole.ty)[index];
                    self.expr(field, Some(Expected { ty, ..whole }))
                })
                .collect(),
            None => self.infer_all(fields),
        };
        self.checked.types.tuple(&found)
    }

    fn application(&mut self, head: ExprId, args: &[ExprId]) -> Type {
        let mut ty = self.expr(head, None);
        if self.checked.types.params(ty).nth(args.len() - 1).is_none() {
            self.too_many_arguments(head, args);
            return Type::ERROR;
        }
        if let Some(fields) = self.bracketed_arguments(ty, args[0]) {
            self.tuple_for_arguments(head, args, fields);
            return Type::ERROR;
        }
        for (index, &arg) in args.iter().enumerate() {
            let Some((param, rest)) = self.checked.types.applied(ty) else { break };
            if self.expr(arg, Some(Expected::new(param, Reason::Argument(head, index as u32)))) == Type::ERROR {
                // If one was left out or two were swapped, the others would be wrong for the same reason.
                self.infer_all(&args[index + 1..]);
                return Type::ERROR;
            }
            ty = rest;
        }
        ty
    }

    fn chain(&mut self, first: ExprId, links: &[Link], grouping: Grouping) -> Type {
        let mut ty = Type::ERROR;
        if grouping == Grouping::Left {
            let mut left = Operand::Written(first);
            for link in links {
                ty = self.operation(left, link, Operand::Written(link.operand));
                left = Operand::Computed(ty, self.ast.exprs[first].span.to(self.ast.exprs[link.operand].span));
            }
        } else {
            let last = links[links.len() - 1].operand;
            let mut right = Operand::Written(last);
            for (index, link) in links.iter().enumerate().rev() {
                let left = index.checked_sub(1).map_or(first, |before| links[before].operand);
                ty = self.operation(Operand::Written(left), link, right);
                right = Operand::Computed(ty, self.ast.exprs[left].span.to(self.ast.exprs[last].span));
            }
        }
        ty
    }

    #[inline]
    fn operation(&mut self, left: Operand, link: &Link, right: Operand) -> Type {
        use Operator::*;
        let (operands, result) = match link.operator {
            Multiply | Add | Subtract => (Type::INT, Type::INT),
            Divide => {
                self.warn_if_zero(link);
                (Type::INT, Type::INT)
            }
            Less | Greater | LessOrEqual | GreaterOrEqual => (Type::INT, Type::BOOL),
            And | Or | Xor => (Type::BOOL, Type::BOOL),
            Equal | NotEqual => return self.comparison(left, link, right),
            Defined(symbol) => return self.defined_operation(symbol, left, link, right),
        };
        let expected = Some(Expected::new(operands, Reason::Operand(link.operator, link.span, Side::Either)));
        // After a wrong operand it is anyone's guess what the operation was meant to give.
        let found = [self.operand(left, expected), self.operand(right, expected)];
        if found.contains(&Type::ERROR) { Type::ERROR } else { result }
    }

    fn defined_operation(&mut self, symbol: Symbol, left: Operand, link: &Link, right: Operand) -> Type {
        let definition = self.checked.operators.get(&symbol).copied();
        let mut ty = definition.map_or(Type::ERROR, |definition| self.mention(definition));
        for (operand, side) in [(left, Side::Left), (right, Side::Right)] {
            let (param, rest) = self.checked.types.applied(ty).unwrap_or((Type::ERROR, Type::ERROR));
            self.operand(operand, Some(Expected::new(param, Reason::Operand(link.operator, link.span, side))));
            ty = rest;
        }
        ty
    }

    fn comparison(&mut self, left: Operand, link: &Link, right: Operand) -> Type {
        let span = match left {
            Operand::Written(expr) => self.ast.exprs[expr].span,
            Operand::Computed(_, span) => span,
        };
        let mut ty = self.operand(left, None);
        if self.checked.types.holds_function(ty) {
            self.report(|this| this.compared_functions(link.span, span, ty));
            ty = Type::ERROR;
        }
        self.operand(right, Some(Expected::new(ty, Reason::Compared { operator: link.span, left: span })));
        Type::BOOL
    }

    #[inline]
    fn operand(&mut self, operand: Operand, expected: Option<Expected>) -> Type {
        match operand {
            Operand::Written(expr) => self.expr(expr, expected),
            Operand::Computed(ty, span) => self.conform(ty, span, None, expected),
        }
    }

    fn block(&mut self, steps: &[Step], last: ExprId, mut expected: Option<Expected>) -> Type {
        indentation::warn_of_reaching_elses(self.source, self.ast, steps, last, self.diagnostics);
        let mut is_wrong = false;
        self.scopes.enter();
        for (index, &step) in steps.iter().enumerate() {
            match step {
                Step::Let { pattern, value, .. } => {
                    let ty = self.expr(value, None);
                    self.pattern(pattern, ty, value, self.ast.patterns[pattern].span);
                }
                Step::Drop(expr) => {
                    self.expr(expr, None);
                }
                Step::Branch { keyword, test, body } => {
                    self.expr(test, Some(Expected::new(Type::BOOL, Reason::Condition(keyword))));
                    let reaching_if = matches!(steps.get(index + 1), Some(Step::Drop(_))).then_some(keyword);
                    let ty = self.expr(body, expected.map(|expected| Expected { reaching_if, ..expected }));
                    is_wrong |= ty == Type::ERROR;
                    expected.get_or_insert(Expected { ty, reason: Reason::Branch(body), reaching_if });
                }
            }
        }
        let ty = self.expr(last, expected);
        self.scopes.leave();
        if is_wrong { Type::ERROR } else { ty }
    }

    /// Declares the variables of a part of the pattern at `whole`, which takes `value` apart.
    fn pattern(&mut self, id: PatternId, ty: Type, value: ExprId, whole: Span) {
        let ast = self.ast;
        match ast.patterns[id].kind {
            PatternKind::Variable(variable) => {
                self.checked.variable_types[variable] = ty;
                self.declare_variable(variable, "variable", whole);
            }
            PatternKind::Wildcard => {}
            PatternKind::Unit if self.checked.types.agree(ty, Type::UNIT) => {}
            PatternKind::Unit => self.report(|this| this.wrong_shape(id, ty, value, whole)),
            PatternKind::Parens(inner) => stack::grow(|| self.pattern(inner, ty, value, whole)),
            PatternKind::Tuple(parts) => {
                let fits = self.checked.types.fields(ty).len() == parts.len();
                if !fits && ty != Type::ERROR {
                    self.report(|this| this.wrong_shape(id, ty, value, whole));
                }
                for (index, &part) in ast.parts[parts].iter().enumerate() {
                    let field = if fits { self.checked.types.fields(ty)[index] } else { Type::ERROR };
                    self.pattern(part, field, value, whole);
                }
            }
        }
    }
}

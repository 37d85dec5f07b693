//! Warns of what is allowed but cannot be meant: unused names, and errors that are certain at run time.

use quintet_source::{Diagnostic, Diagnostics, List, Span, stack};

use super::ast::{Ast, BinaryOp, ExprId, ExprKind, FunctionId, Link, ScopeId, StatementKind, UnaryOp};
use super::check::{Resolution, Role};
use super::demand::{Demand, WORD};
use super::infer::{Inference, NodeId, Types};
use super::{codes, joined_input};
use crate::checks::{self, Paths};

pub fn lint(ast: &Ast, resolution: &Resolution, inference: &Inference, diagnostics: &mut Diagnostics) {
    for variable in
        resolution.variables.items().iter().filter(|variable| !variable.is_read && variable.role != Role::Counter)
    {
        let what = if variable.role == Role::Parameter { "parameter" } else { "variable" };
        checks::unused(what, ast.text(variable.declaration), ast.names[variable.declaration].span, diagnostics);
    }
    for (id, function) in ast.functions.iter().filter(|&(id, _)| id != ast.main()) {
        let (name, span) = (ast.text(function.name), ast.names[function.name].span);
        if !resolution.functions[id].is_called {
            checks::unused("function", name, span, diagnostics);
        }
        if resolution.called_by(id).contains(&id) {
            Recursion { ast, resolution, function: id }.scope(function.body).warn_if_endless(name, span, diagnostics);
        }
    }
    let mut certain = Certain { ast, inference, diagnostics };
    ast.all_statements().for_each(|statement| certain.statement(statement.kind));
    ast.exprs.ids().for_each(|expr| certain.expr(expr));
    joined_input::lint(ast, inference, diagnostics);
}

/// Finds the operations that fail whenever they are reached.
struct Certain<'a, 's> {
    ast: &'a Ast<'s>,
    inference: &'a Inference,
    diagnostics: &'a mut Diagnostics,
}

/// What is known of an operand.
#[derive(Clone, Copy)]
struct Operand {
    types: Types,
    /// Whether it is a string that spells no integer.
    is_word: bool,
    /// Whether it is the result of a `+` in the same chain.
    is_joined: bool,
    span: Span,
}

impl Certain<'_, '_> {
    fn statement(&mut self, statement: StatementKind) {
        let ast = self.ast;
        match statement {
            StatementKind::If(arms, _) => ast.arms[arms].iter().for_each(|arm| self.condition("if", arm.condition)),
            StatementKind::While(condition, _) => self.condition("while", condition),
            StatementKind::For(range, _) => {
                for bound in ast.ranges[range].bounds() {
                    self.integer(Demand::Bound(bound.keyword), bound.span, self.operand(bound.value));
                }
                if let Some(step) =
                    ast.ranges[range].step.filter(|step| self.inference.node(step.value) == NodeId::ZERO)
                {
                    let warning = || Diagnostic::new(codes::ZERO_STEP, step.span, "this step is always zero");
                    self.diagnostics.warn(|| warning().also(ast.exprs[step.value].span, "this is 0"));
                }
            }
            _ => {}
        }
    }

    fn condition(&mut self, keyword: &'static str, condition: ExprId) {
        let operand = self.operand(condition);
        self.boolean(Demand::Condition(keyword), operand.span, operand);
    }

    #[inline]
    fn expr(&mut self, expr: ExprId) {
        let (ast, span) = (self.ast, self.ast.exprs[expr].span);
        match ast.exprs[expr].kind {
            ExprKind::Variable(name) if self.inference.types_anywhere(self.inference.node(expr)) == Types::UNSET => {
                let warning =
                    || Diagnostic::new(codes::NO_VALUE, span, format!("`{}` has no value yet", ast.text(name)));
                self.diagnostics.warn(|| warning().help("assign to it before this runs"));
            }
            ExprKind::Unary(op @ UnaryOp::Not, operand) => {
                self.boolean(Demand::Unary(op), op.span_in(span), self.operand(operand))
            }
            ExprKind::Unary(op, operand) => self.integer(Demand::Unary(op), op.span_in(span), self.operand(operand)),
            ExprKind::Chain(first, links) if !self.is_plain_arithmetic(first, links) => self.chain(first, links),
            _ => {}
        }
    }

    /// Whether a chain does sums on integers, none of them a plain 0. Most do, and need no closer look.
    fn is_plain_arithmetic(&self, first: ExprId, links: List<Link>) -> bool {
        let is_plain = |operand| {
            let node = self.inference.node(operand);
            node != NodeId::ZERO && self.inference.types_anywhere(node) == Types::INT
        };
        is_plain(first) && self.ast.links[links].iter().all(|link| link.op.is_arithmetic() && is_plain(link.operand))
    }

    #[inline(never)]
    fn chain(&mut self, first: ExprId, links: List<Link>) {
        let (ast, mut left) = (self.ast, self.operand(first));
        for &Link { op, span, operand } in &ast.links[links] {
            let right = self.operand(operand);
            let types = Types::binary(op, left.types, right.types);
            let needs_numbers = match op {
                BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide => true,
                _ => op.is_ordering() && (left.types == Types::INT || right.types == Types::INT),
            };
            if op.is_logical() {
                self.boolean(Demand::Binary(op), span, left);
                self.boolean(Demand::Binary(op), span, right);
            } else if types == Types::NONE || needs_numbers && (left.is_word || right.is_word) {
                self.type_error(Demand::Binary(op), span, &[left, right]);
            } else if op == BinaryOp::Divide && self.inference.node(operand) == NodeId::ZERO {
                checks::division_by_zero(span, right.span, self.diagnostics);
            }
            let is_word = op == BinaryOp::Add && (left.is_word || right.is_word);
            left = Operand { types, is_word, is_joined: op == BinaryOp::Add, span: left.span.to(right.span) };
        }
    }

    fn operand(&self, expr: ExprId) -> Operand {
        let node = self.inference.node(expr);
        let types = self.inference.types_anywhere(node).assigned();
        Operand { types, is_word: node == NodeId::WORD, is_joined: false, span: self.ast.exprs[expr].span }
    }

    fn boolean(&mut self, demand: Demand, span: Span, operand: Operand) {
        if !operand.types.meets(Types::BOOL) {
            self.type_error(demand, span, &[operand]);
        }
    }

    fn integer(&mut self, demand: Demand, span: Span, operand: Operand) {
        if operand.is_word || !operand.types.meets(Types::NUMERIC) {
            self.type_error(demand, span, &[operand]);
        }
    }

    /// Warns, unless an operand has no types: then nothing is known of it, or no run gets past it.
    #[cold]
    fn type_error(&mut self, demand: Demand, span: Span, operands: &[Operand]) {
        if operands.iter().any(|operand| operand.types == Types::NONE) {
            return;
        }
        self.diagnostics.warn(|| {
            let mut warning =
                Diagnostic::new(codes::CERTAIN_TYPE_ERROR, span, format!("this is a type error: {demand}"));
            for operand in operands {
                let what = if operand.is_word && demand.converts() { WORD } else { operand.types.phrase() };
                warning = if operand.span == span { warning.label(what) } else { warning.also(operand.span, what) };
            }
            match (demand, operands) {
                (Demand::Binary(op), [left, _]) if op.is_ordering() && left.types == Types::BOOL => {
                    warning.help("comparisons do not chain: write `a < b && b < c`")
                }
                (Demand::Condition(_) | Demand::Unary(UnaryOp::Not) | Demand::Binary(_), [only]) => {
                    warning.help(if only.types == Types::INT {
                        "compare it, as in `n != 0`"
                    } else {
                        r#"compare it, as in `text != ""`"#
                    })
                }
                (Demand::Binary(_), [left, _]) if left.is_word && left.is_joined => {
                    warning.help("the `+` before it has already made a string: put the arithmetic in parentheses")
                }
                _ => warning,
            }
        });
    }
}

/// Finds the ways through a function that avoid a call of itself.
struct Recursion<'a, 's> {
    ast: &'a Ast<'s>,
    resolution: &'a Resolution,
    function: FunctionId,
}

impl Recursion<'_, '_> {
    fn scope(&self, scope: ScopeId) -> Paths {
        let statements = self.ast.statements_of(scope).iter();
        stack::grow(|| statements.fold(Paths::PLAIN, |paths, statement| paths.then(self.statement(statement.kind))))
    }

    fn statement(&self, statement: StatementKind) -> Paths {
        let ast = self.ast;
        match statement {
            StatementKind::Function(_)
            | StatementKind::Input(_)
            | StatementKind::Var(_, None)
            | StatementKind::Error => Paths::PLAIN,
            StatementKind::Echo(expr) | StatementKind::HandOver(_, expr) | StatementKind::Call(expr) => self.expr(expr),
            StatementKind::Assign(_, value) | StatementKind::Var(_, Some(value)) => self.expr(value),
            StatementKind::Return(value) => self.all(value).then(Paths::RETURN),
            StatementKind::Block(scope) => self.scope(scope),
            StatementKind::If(arms, otherwise) => {
                let otherwise = otherwise.map_or(Paths::PLAIN, |body| self.scope(body));
                ast.arms[arms]
                    .iter()
                    .rfold(otherwise, |rest, arm| self.expr(arm.condition).then(self.scope(arm.body).or(rest)))
            }
            StatementKind::While(condition, body) => self.expr(condition).then(self.scope(body).or(Paths::PLAIN)),
            StatementKind::For(range, body) => {
                self.all(ast.ranges[range].bounds().map(|bound| bound.value)).then(self.scope(body).or(Paths::PLAIN))
            }
        }
    }

    fn expr(&self, expr: ExprId) -> Paths {
        let ast = self.ast;
        stack::grow(|| match ast.exprs[expr].kind {
            ExprKind::Group(inner) | ExprKind::Unary(_, inner) => self.expr(inner),
            ExprKind::Chain(first, links) => {
                let certain = ast.links[links].iter().filter(|link| !link.op.is_logical());
                self.expr(first).then(self.all(certain.map(|link| link.operand)))
            }
            ExprKind::Call(call) => {
                let arguments = self.all(ast.arguments[ast.calls[call].arguments].iter().copied());
                let is_own = self.resolution.callees[call] == Some(self.function);
                arguments.then(if is_own { Paths::self_call(ast.exprs[expr].span) } else { Paths::PLAIN })
            }
            _ => Paths::PLAIN,
        })
    }

    fn all(&self, exprs: impl IntoIterator<Item = ExprId>) -> Paths {
        exprs.into_iter().fold(Paths::PLAIN, |paths, expr| paths.then(self.expr(expr)))
    }
}

//! Prints a program in the text form.

use std::fmt::Write;

use quintet_source::{List, Span, stack};

use super::Precedence;
use super::names::{Names, quote};
use crate::{Arm, Callee, ExprId, ExprKind, FunctionId, LocalId, Op, Program, Type};

/// Deeper code is indented no further, so that the text stays proportional to the program.
const MAX_INDENT: usize = 24;

/// A [checked](crate::check) program as text, which [`parse`](super::parse) reads back with the same meaning.
pub fn print(program: &Program) -> String {
    print_with_spans(program, &mut |_, _| {})
}

/// The same. `place` is told, in order, where in the text each function starts and each expression that
/// is not a block, and its source.
pub fn print_with_spans(program: &Program, place: &mut dyn FnMut(usize, Span)) -> String {
    let mut printer = Printer { program, names: Names::new(program), text: String::new(), indent: 0, place };
    let Printer { names, text, .. } = &mut printer;
    _ = writeln!(text, "quintet-core 1");
    if !names.aliases.is_empty() || !program.globals.is_empty() {
        _ = write!(text, "\n{}", names.aliases);
    }
    for (id, global) in program.globals.iter() {
        _ = writeln!(text, "global {}: {}", names.globals[id], names.types[global.ty]);
    }
    program.functions.ids().for_each(|function| printer.function(function));
    printer.text
}

struct Printer<'a> {
    program: &'a Program,
    names: Names<'a>,
    text: String,
    indent: usize,
    place: &'a mut dyn FnMut(usize, Span),
}

impl Printer<'_> {
    fn function(&mut self, id: FunctionId) {
        let function = &self.program.functions[id];
        self.names.start_function();
        self.text.push('\n');
        (self.place)(self.text.len(), function.span);
        let is_entry = self.program.entry == Some(id);
        let modifiers = [(is_entry, "entry "), (function.exported, "export "), (function.memo, "memo ")];
        self.text.extend(modifiers.into_iter().filter_map(|(applies, word)| applies.then_some(word)));
        _ = write!(self.text, "fn {}(", self.names.functions[id]);
        for (index, &param) in function.params.iter().enumerate() {
            self.text.push_str(if index > 0 { ", " } else { "" });
            self.declaration(param);
        }
        self.text.push_str(") ");
        if function.result != Type::UNIT {
            _ = write!(self.text, "-> {} ", self.names.types[function.result]);
        }
        function.body.into_iter().for_each(|body| self.block(body));
        self.text.push('\n');
    }

    fn declaration(&mut self, local: LocalId) {
        self.text.push_str(self.names.local(local));
        _ = write!(self.text, ": {}", self.names.types[self.program.locals[local].ty]);
    }

    /// Any expression, as a block.
    fn block(&mut self, expr: ExprId) {
        self.text.push('{');
        let empty = self.text.len();
        self.indent += 1;
        self.statement(expr, true);
        self.indent -= 1;
        if self.text.len() > empty {
            self.new_line();
        }
        self.text.push('}');
    }

    fn statement(&mut self, expr: ExprId, is_last: bool) {
        let program = self.program;
        let declares = |&expr: &ExprId| matches!(self.kind(expr), ExprKind::Let(..));
        match self.kind(expr) {
            _ if self.is_unit(expr) => {}
            // A block needs no braces of its own where they would end no scope.
            ExprKind::Block(exprs) if is_last || !program.lists[exprs].iter().any(declares) => {
                for (index, &inner) in program.lists[exprs].iter().enumerate() {
                    stack::grow(|| self.statement(inner, is_last && index + 1 == exprs.len()));
                }
            }
            ExprKind::Let(local, value) => {
                self.new_line();
                (self.place)(self.text.len(), program.exprs[expr].span);
                self.text.push_str("let ");
                self.declaration(local);
                self.text.push_str(" = ");
                self.expression(value);
                self.text.push(';');
            }
            kind => {
                self.new_line();
                self.expression(expr);
                let has_value = !matches!(program.exprs[expr].ty, Type::UNIT | Type::NEVER);
                let ends_in_block = matches!(kind, ExprKind::Block(_) | ExprKind::If(..) | ExprKind::Loop(_));
                if if has_value { !is_last } else { !ends_in_block } {
                    self.text.push(';');
                }
            }
        }
    }

    fn expression(&mut self, expr: ExprId) {
        if !matches!(self.kind(expr), ExprKind::Block(_)) {
            (self.place)(self.text.len(), self.program.exprs[expr].span);
        }
        stack::grow(|| match self.kind(expr) {
            ExprKind::Int(value) => _ = write!(self.text, "{value}"),
            ExprKind::Bool(value) => _ = write!(self.text, "{value}"),
            ExprKind::String(string) => self.text.push_str(&quote(&self.program.strings[string], '"')),
            ExprKind::Local(local) => self.text.push_str(self.names.local(local)),
            ExprKind::Global(global) => self.text.push_str(&self.names.globals[global]),
            ExprKind::SetLocal(local, value) => {
                self.text.push_str(self.names.local(local));
                self.after(" = ", value);
            }
            ExprKind::SetGlobal(global, value) => {
                self.text.push_str(&self.names.globals[global]);
                self.after(" = ", value);
            }
            ExprKind::Op(op, operands) => self.op(op, operands),
            ExprKind::Tuple(fields) if fields.len() == 1 => {
                self.after("(", self.program.lists[fields][0]);
                self.text.push_str(",)");
            }
            ExprKind::Tuple(fields) => self.list(fields),
            ExprKind::Field(tuple, index) => {
                self.operand(tuple, self.precedence(tuple) < Precedence::Postfix);
                _ = write!(self.text, ".{index}");
            }
            ExprKind::Block(_) | ExprKind::Let(..) => self.block(expr),
            ExprKind::If(arms, otherwise) => self.if_(&self.program.arms[arms], otherwise),
            ExprKind::Loop(body) => self.loop_(body),
            ExprKind::Break => self.text.push_str("break"),
            ExprKind::Continue => self.text.push_str("continue"),
            ExprKind::Return(value) => self.after("return ", value),
            ExprKind::Fail(message) => self.after("fail ", message),
            ExprKind::Call(callee, args) => self.call(callee, args),
            ExprKind::TailCall(callee, args) => {
                self.text.push_str("become ");
                self.call(callee, args);
            }
            ExprKind::Closure(function, captures) => {
                self.text.push_str("closure ");
                self.call(function.into(), captures);
            }
        });
    }

    fn after(&mut self, text: &str, expr: ExprId) {
        self.text.push_str(text);
        self.expression(expr);
    }

    fn op(&mut self, op: Op, operands: List<ExprId>) {
        match (Precedence::of(op), &self.program.lists[operands]) {
            (Precedence::Prefix, &[operand]) => {
                self.text.push_str(op.spelling());
                self.operand(operand, self.precedence(operand) < Precedence::Prefix);
            }
            (level, &[left, right]) if level < Precedence::Prefix => {
                let is_comparison = level == Precedence::Comparison;
                self.operand(left, self.precedence(left) < level || (is_comparison && self.precedence(left) == level));
                _ = write!(self.text, " {} ", op.spelling());
                self.operand(right, self.precedence(right) <= level);
            }
            _ => {
                self.text.push_str(op.spelling());
                self.list(operands);
            }
        }
    }

    fn operand(&mut self, expr: ExprId, needs_parentheses: bool) {
        let (open, close) = if needs_parentheses { ("(", ")") } else { ("", "") };
        self.after(open, expr);
        self.text.push_str(close);
    }

    fn call(&mut self, callee: Callee, args: List<ExprId>) {
        match callee {
            Callee::Function(function) => self.text.push_str(&self.names.functions[function]),
            // Only a name goes bare, so that `become` sees one call, however long the chain before it.
            Callee::Value(value) => self.operand(value, !matches!(self.kind(value), ExprKind::Local(_))),
        }
        self.list(args);
    }

    fn list(&mut self, exprs: List<ExprId>) {
        self.text.push('(');
        for (index, &expr) in self.program.lists[exprs].iter().enumerate() {
            self.after(if index > 0 { ", " } else { "" }, expr);
        }
        self.text.push(')');
    }

    fn if_(&mut self, arms: &[Arm], otherwise: ExprId) {
        for (index, arm) in arms.iter().enumerate() {
            self.after(if index > 0 { " else if " } else { "if " }, arm.test);
            self.text.push(' ');
            self.block(arm.body);
        }
        if arms.is_empty() || !self.is_unit(otherwise) {
            self.text.push_str(if arms.is_empty() { "" } else { " else " });
            self.block(otherwise);
        }
    }

    fn loop_(&mut self, body: ExprId) {
        let (test, body) = self.as_while(body).map_or((None, body), |(test, body)| (Some(test), body));
        match test {
            Some(test) => self.after("while ", test),
            None => self.text.push_str("loop"),
        }
        self.text.push(' ');
        self.block(body);
    }

    /// The test and the body of a loop that [`Builder::while_`](crate::Builder::while_) made.
    fn as_while(&self, pass: ExprId) -> Option<(ExprId, ExprId)> {
        if let ExprKind::Block(exprs) = self.kind(pass)
            && let [exit, body] = self.program.lists[exprs]
            && let ExprKind::If(arms, otherwise) = self.kind(exit)
            && let [arm] = self.program.arms[arms]
            && let (ExprKind::Op(Op::Not, test), ExprKind::Break) = (self.kind(arm.test), self.kind(arm.body))
            && self.is_unit(otherwise)
        {
            return Some((self.program.lists[test][0], body));
        }
        None
    }

    fn precedence(&self, expr: ExprId) -> Precedence {
        use ExprKind::*;
        match self.kind(expr) {
            Op(op, _) => Precedence::of(op),
            Int(..0) => Precedence::Prefix,
            Int(_) | Bool(_) | String(_) | Local(_) | Global(_) | Tuple(_) | Field(..) | Call(..) => {
                Precedence::Postfix
            }
            _ => Precedence::Statement,
        }
    }

    fn is_unit(&self, expr: ExprId) -> bool {
        matches!(self.kind(expr), ExprKind::Tuple(exprs) | ExprKind::Block(exprs) if exprs.is_empty())
    }

    fn kind(&self, expr: ExprId) -> ExprKind {
        self.program.exprs[expr].kind
    }

    fn new_line(&mut self) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n("    ", self.indent.min(MAX_INDENT)));
    }
}

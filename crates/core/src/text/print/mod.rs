//! Prints a program in the text form: here, its items and statements.

mod constructs;
mod expression;
mod names;
mod version;

use std::fmt::Write;

use quintet_source::{Span, stack};

use self::names::Names;
use crate::{Construct, ExprId, ExprKind, FunctionId, LocalId, Op, Program, Type};

/// Deeper code is indented no further, so that the text stays proportional to the program.
const MAX_INDENT: usize = 24;

/// A [checked](crate::check) program as text, which [`parse`](super::parse()) reads back with the same meaning.
///
/// It is in the lowest version that holds the program.
pub fn print(program: &Program) -> String {
    print_with_spans(program, &mut |_, _| {})
}

/// The same. `place` is told, in order, where in the text each function starts and each expression that
/// is not a block, and its source.
pub fn print_with_spans(program: &Program, place: &mut dyn FnMut(usize, Span)) -> String {
    let mut printer = Printer { program, names: Names::new(program), text: String::new(), indent: 0, place };
    _ = writeln!(printer.text, "quintet-core {}", printer.names.version.number());
    program.types.forms().for_each(|(ty, _)| printer.definition(ty));
    let Printer { names, text, .. } = &mut printer;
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
        let import = function.body.and_then(|body| match self.program.construct(body)? {
            Construct::Import { is_pure } => Some(if is_pure { "import pure " } else { "import " }),
            _ => None,
        });
        self.text.extend(import);
        _ = write!(self.text, "fn {}(", self.names.functions[id]);
        for (index, &param) in function.params.iter().enumerate() {
            self.text.push_str(if index > 0 { ", " } else { "" });
            self.declaration(param);
        }
        self.text.push(')');
        if function.result != Type::UNIT {
            _ = write!(self.text, " -> {}", self.names.types[function.result]);
        }
        if import.is_some() {
            self.text.push(';');
        } else {
            self.text.push(' ');
            function.body.into_iter().for_each(|body| self.block(body));
        }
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
            _ => {
                self.new_line();
                self.expression(expr);
                let has_value = !matches!(program.exprs[expr].ty, Type::UNIT | Type::NEVER);
                if if has_value { !is_last } else { !self.ends_in_block(expr) } {
                    self.text.push(';');
                }
            }
        }
    }

    /// Whether it is printed as a `control`.
    fn ends_in_block(&self, expr: ExprId) -> bool {
        use ExprKind::{Block, If, Loop};
        matches!(self.kind(expr), Block(_) | If(..) | Loop(_) | ExprKind::Op(Op::Match | Op::Label | Op::At, _))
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

//! Resolves the names in expressions: what is read, what is assigned to, and what is called.

use quintet_source::{Span, Symbol};

use super::{Meaning, Parsed, Parser};
use crate::text::token::Kind;
use crate::text::{Named, built_ins};
use crate::{Callee, ExprId, Form, Type, Version};

impl Parser<'_> {
    pub fn variable(&mut self, symbol: Symbol, name: Span) -> Parsed<ExprId> {
        let (expr, named) = match self.meanings[symbol] {
            Meaning { local: Some(local), .. } => (self.builder.get(local), Named::Local(local)),
            Meaning { global: Some(global), .. } => (self.builder.get_global(global, name), Named::Global(global)),
            Meaning { constant: Some(_), .. } => {
                let (value, _) = self.named_constant((symbol, name))?;
                (self.builder.int(value), Named::Constant(symbol, value))
            }
            Meaning { function: Some(function), .. } => {
                (self.builder.closure(function, &[], name), Named::Function(function))
            }
            _ => {
                let advice = self.advice(matches!(self.spelling(name), "match" | "new" | "at"));
                return self.excuse(self.bad_name(name, &format!("is not defined{advice}")));
            }
        };
        self.note_use(named, name);
        Ok(self.builder.locate(expr, self.since(name)))
    }

    /// `name ( "=" | "+=" | … ) expression`
    pub fn assignment(&mut self, symbol: Symbol) -> Parsed<ExprId> {
        let (name, kind) = (self.bump(), self.peek());
        let Meaning { local, global, .. } = self.meanings[symbol];
        let sign = self.bump();
        let value = if let Kind::Update(op) = kind {
            let (span, old) = (self.since(sign), self.variable(symbol, name)?);
            self.note_assignment(name);
            let operands = [old, self.expression()?];
            self.builder.op(op, &operands, span)
        } else {
            if let Some(named) = local.map(Named::Local).or(global.map(Named::Global)) {
                self.note_use(named, name);
                self.note_assignment(name);
            }
            self.expression()?
        };
        match (local, global) {
            (Some(local), _) => {
                let assignment = self.builder.set(local, value);
                Ok(self.builder.locate(assignment, self.since(name)))
            }
            (None, Some(global)) => Ok(self.builder.set_global(global, value, self.since(name))),
            (None, None) => self.bad_name(name, "is not a variable"),
        }
    }

    /// `name arguments`, after the name. Gives just a variable that holds a function, and leaves the arguments.
    ///
    /// Only a variable that can be called hides a function, so `let length = length(s)` works twice over.
    pub fn named_call(&mut self, symbol: Symbol, name: Span) -> Parsed<ExprId> {
        let (program, Meaning { local, global, function, .. }) = (self.builder.program(), self.meanings[symbol]);
        let can_be_called = |ty: Type| matches!(program.types.form(ty), Form::Function { .. } | Form::Never);
        if local.is_some_and(|local| can_be_called(program.locals[local].ty)) {
            return self.variable(symbol, name);
        }
        if let Some(global) = global.filter(|&global| can_be_called(program.globals[global].ty)) {
            self.note_use(Named::Global(global), name);
            return Ok(self.builder.get_global(global, self.recorded(name)));
        }
        if let Some(function) = function {
            self.note_use(Named::Function(function), name);
            return self
                .with_arguments(name, |builder, args, span| builder.call(Callee::Function(function), args, span));
        }
        let spelling = self.spelling(name);
        let built_in = |version| built_ins(version).iter().find(|op| op.spelling() == spelling);
        let Some(&op) = built_in(self.version) else {
            let advice = self.advice(built_in(Version::Two).is_some() || spelling == "match");
            return self.excuse(self.bad_name(name, &format!("is not a function{advice}")));
        };
        self.note_use(Named::Operation(op), name);
        self.with_arguments(name, |builder, operands, span| builder.op(op, operands, span))
    }
}

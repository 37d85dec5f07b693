//! Curried application, over core's functions that take all their arguments at once.

use std::ops::Range;

use quintet_core::{self as core, Chain, FunctionId};
use quintet_source::Span;

use super::{Helper, Lowering, Position, Values};
use crate::lama::ast::ExprId;
use crate::lama::check::{Builtin, Meaning, SuppliedId};
use crate::lama::types::Type;

/// How many arguments a closure copies into the next one. Copying any number would make currying quadratic.
const MOST_COPIED: usize = 16;

/// What stands at the head of an application.
#[derive(Clone, Copy)]
enum Head {
    Function(FunctionId),
    Builtin(Builtin),
    Supplied(SuppliedId),
    Value(core::ExprId),
}

impl Lowering<'_> {
    /// `head args…`, where there may be no argument.
    pub(super) fn application(
        &mut self,
        head: ExprId,
        args: &[ExprId],
        span: Span,
        position: Position,
    ) -> core::ExprId {
        let types = &self.checked.types;
        let mut ty = types.canonical(self.checked.expr_types[head]);
        let param_count = self.checked.parameter_count(self.ast, head);
        // A definition without parameters runs as it is named, so before arguments it is a value like any other.
        let is_known = param_count > 0 || args.is_empty();
        let (mut head, need) = match self.checked.meanings[head] {
            Some(Meaning::Definition(id)) if is_known => (Head::Function(self.functions[id]), param_count),
            Some(Meaning::Builtin(builtin)) if is_known => (Head::Builtin(builtin), param_count),
            Some(Meaning::Supplied(id)) => (Head::Supplied(id), param_count),
            _ if args.is_empty() => return self.value(head),
            _ => (Head::Value(self.value(head)), self.arities[ty]),
        };
        let mut args = self.values(args);
        if args.len() <= need {
            return self.step(head, &args, need, ty, span, position);
        }

        // There are several calls to make, and everything is evaluated before the first.
        let mut statements = Values::new();
        if let Head::Value(value) = &mut head {
            self.settle(std::slice::from_mut(value), &mut statements);
        }
        self.settle(&mut args, &mut statements);
        let (mut given, mut rest) = args.split_at(need);
        let mut chain = Chain::new(self.step(head, given, need, ty, span, Position::Inner));
        loop {
            ty = types.after(ty, given.len());
            let (head, need) = (Head::Value(chain.value()), self.arities[ty]);
            if rest.len() <= need {
                let last = self.step(head, rest, need, ty, span, position);
                let calls = chain.finish_with(&mut self.core, last);
                return self.sequence(statements, calls);
            }
            (given, rest) = rest.split_at(need);
            let link = self.step(head, given, need, ty, span, Position::Inner);
            chain.push(&mut self.core, link);
        }
    }

    /// Gives a head of type `ty` the `need` arguments that make it run, or fewer.
    fn step(
        &mut self,
        head: Head,
        args: &[core::ExprId],
        need: usize,
        ty: Type,
        span: Span,
        position: Position,
    ) -> core::ExprId {
        if args.len() == need {
            return match head {
                Head::Function(function) => self.call(function, args, span, position),
                Head::Builtin(builtin) => self.builtin(builtin, args, span),
                Head::Supplied(id) => self.call_supplied(id, args, span),
                Head::Value(value) => self.call(value, args, span, position),
            };
        }
        let mut captures = Values::from_slice(args);
        let function = match head {
            Head::Function(function) => function,
            Head::Builtin(builtin) => self.builtin_function(builtin),
            Head::Supplied(id) => self.supplied_function(id, span),
            Head::Value(value) => {
                captures.insert(0, value);
                self.apply_function(self.core.type_of(value))
            }
        };
        self.partial(function, &captures, self.checked.types.after(ty, args.len()), span)
    }

    /// A value of type `ty`: `function` with its first arguments given.
    fn partial(&mut self, function: FunctionId, captures: &[core::ExprId], ty: Type, span: Span) -> core::ExprId {
        let need = self.core.program().functions[function].params.len() - captures.len();
        if need <= self.arities[ty] {
            self.core.closure(function, captures, span)
        } else if captures.len() <= MOST_COPIED {
            let curry = self.curry_function(function, captures.len(), ty);
            self.core.closure(curry, captures, span)
        } else {
            let (mut statements, empty) = (Values::new(), self.core.unit());
            let list = self.extend_list(empty, captures, &mut statements);
            let closure = self.gathering(function, captures.len(), list, ty);
            self.sequence(statements, closure)
        }
    }

    /// `((list, a), b)` for the values `a` and `b`, without nesting the expressions.
    fn extend_list(&mut self, list: core::ExprId, values: &[core::ExprId], statements: &mut Values) -> core::ExprId {
        values.iter().fold(list, |list, &value| {
            let mut pair = [self.core.tuple(&[list, value])];
            self.settle(&mut pair, statements);
            pair[0]
        })
    }

    /// A value of type `ty` that holds the first `given` arguments of `function` in a list, and waits for the others.
    fn gathering(&mut self, function: FunctionId, given: usize, list: core::ExprId, ty: Type) -> core::ExprId {
        let helper = Helper::Gather(function, given, ty);
        let code = self.helpers.get(&helper).copied().unwrap_or_else(|| {
            let (taken, rest) = (given + self.arities[ty], self.checked.types.after(ty, self.arities[ty]));
            let (name, mut params) = self.instalment(function, given..taken);
            params.insert(0, self.core.type_of(list));
            let result = self.representation(rest);
            self.generate(helper, (&name, &params, result), |this, params| {
                let (mut statements, mut args) = (Values::new(), this.get_all(params));
                let mut list = args.remove(0);
                let last = if taken < this.core.program().functions[function].params.len() {
                    let list = this.extend_list(list, &args, &mut statements);
                    this.gathering(function, taken, list, rest)
                } else {
                    args.reverse();
                    for _ in 0..given {
                        let pair = this.local_for(list, &mut statements);
                        let [first, second] = [(); 2].map(|()| this.core.get(pair));
                        list = this.core.field(first, 0);
                        args.push(this.core.field(second, 1));
                    }
                    args.reverse();
                    this.core.tail_call(function, &args, Span::NONE)
                };
                this.sequence(statements, last)
            })
        });
        self.core.closure(code, &[list], Span::NONE)
    }

    /// The name of a helper that has these parameters of `function`, and their types.
    fn instalment(&self, function: FunctionId, places: Range<usize>) -> (String, Vec<core::Type>) {
        let program = self.core.program();
        let core::Function { name, params, .. } = &program.functions[function];
        (format!("{name}_{}", places.end), params[places].iter().map(|&param| program.locals[param].ty).collect())
    }

    /// Other values of type `ty` run sooner than `function` does, so it must take its arguments in instalments too.
    fn curry_function(&mut self, function: FunctionId, captured: usize, ty: Type) -> FunctionId {
        let helper = Helper::Curry(function, captured, ty);
        if let Some(&known) = self.helpers.get(&helper) {
            return known;
        }
        let (taken, rest) = (captured + self.arities[ty], self.checked.types.after(ty, self.arities[ty]));
        let (name, params) = self.instalment(function, 0..taken);
        let result = self.representation(rest);
        self.generate(helper, (&name, &params, result), |this, params| {
            let captures = this.get_all(params);
            this.partial(function, &captures, rest, Span::NONE)
        })
    }

    fn builtin_function(&mut self, builtin: Builtin) -> FunctionId {
        let helper = Helper::Builtin(builtin);
        if let Some(&known) = self.helpers.get(&helper) {
            return known;
        }
        let params: Vec<_> = builtin.params().iter().map(|&param| self.representation(param)).collect();
        let result = self.representation(builtin.result());
        self.generate(helper, (builtin.name(), &params, result), |this, params| {
            let args = this.get_all(params);
            this.builtin(builtin, &args, Span::NONE)
        })
    }

    fn apply_function(&mut self, ty: core::Type) -> FunctionId {
        if let Some(&known) = self.helpers.get(&Helper::Apply(ty)) {
            return known;
        }
        let (mut params, result) = self.signature(ty).expect("only functions are applied");
        params.insert(0, ty);
        self.generate(Helper::Apply(ty), ("apply", &params, result), |this, params| {
            let values = this.get_all(params);
            this.core.tail_call(values[0], &values[1..], Span::NONE)
        })
    }
}

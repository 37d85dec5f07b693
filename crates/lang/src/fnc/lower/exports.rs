//! Lets a host call the functions of the top level.
//!
//! A host may pass any type, at any time. Were a run to share code and variables with such calls, most of its values would
//! need tags and flags. So the program is lowered twice, each time with its own instances and globals: once for the host's
//! calls, and once for a run, whose last step copies its variables to the host's side.
//!
//! ```text
//! x = 1;                        entry fn main() { x = 1; x' = x; x'_has_value = true; }
//! function f(n) return x;  =>   fn f'(n: tagged) -> int { if x'_has_value { x' } else { fail(…) } }
//!                               export fn f(n: Value) -> Value { Value.Integer(f'(from_host(n))) }
//! ```
//!
//! Sound because a host cannot call into a run that has not ended. Before any run, the flags are still `false`.

use quintet_core::{self as core, Builder, MatchArm, Member, Program, Type};
use quintet_source::{Arena, Span};

use super::Lowering;
use super::storage::Storage;
use super::value::Value;
use crate::fnc::ast::{Ast, FunctionId};
use crate::fnc::calls::Calls;
use crate::fnc::check::{Resolution, VariableId};
use crate::fnc::infer::{Inference, InstanceId, NodeId, Types};

/// The core of a program that has no errors, given the types in a run and those in a host's calls.
pub fn lower_for_host(ast: &Ast, resolution: &Resolution, calls: &Calls, run: &Inference, host: &Inference) -> Program {
    let mut lowering = Lowering::new(ast, resolution, calls, host, Builder::with_capacity(4 * ast.exprs.len()));
    lowering.allocate_globals();
    let boundary = lowering.define_boundary();
    resolution.exported.iter().for_each(|&function| lowering.export(function, boundary));
    lowering.define_waiting();

    let Lowering { builder, helpers, imports, storage: host_storage, .. } = lowering;
    let mut lowering = Lowering { helpers, imports, ..Lowering::new(ast, resolution, calls, run, builder) };
    let needed = Vec::from_iter(run.left_to_host().iter().copied().filter(|&(id, _)| host_storage[id].is_read()));
    for &(variable, node) in &needed {
        lowering.storage[variable].add_read(run.types_in(InstanceId::MAIN, node));
    }
    lowering.allocate_globals();
    let entry = lowering.top_level(|lowering, body| {
        lowering.block(|lowering| {
            lowering.emit(body);
            needed.iter().for_each(|&(variable, node)| lowering.copy_to_host(variable, node, &host_storage));
            lowering.builder.unit()
        })
    });
    lowering.builder.finish(Some(entry))
}

/// How values pass to and from a host.
#[derive(Clone, Copy)]
struct Boundary {
    /// An enum with a case for [each](Types::EACH) type.
    value: Type,
    /// `(value) -> tagged`.
    from_host: core::FunctionId,
}

impl Lowering<'_> {
    fn define_boundary(&mut self) -> Boundary {
        let value = self.builder.enum_type("Value", Span::NONE);
        let cases = [("Integer", Type::INT), ("Boolean", Type::BOOL), ("String", Type::STRING)];
        self.builder.define_members(value, cases.map(|(name, ty)| Member::case(name, [ty], Span::NONE)));

        let arm = |(case, types)| {
            let local = self.local("plain", types);
            let plain = Value { expr: self.builder.get(local), types };
            MatchArm::case(case, &[local], self.convert(plain, Types::ANY), Span::NONE)
        };
        let arms = Vec::from_iter(Types::EACH.into_iter().enumerate().map(arm));
        let (given, tagged) = (self.builder.local("value", value), self.core_type(Types::ANY));
        let subject = self.builder.get(given);
        let body = self.builder.match_(subject, &arms, Span::NONE);
        let from_host = self.builder.function("from_host", &[given], tagged, Span::NONE);
        self.builder.define(from_host, body);
        Boundary { value, from_host }
    }

    /// Defines what a host calls: it passes its arguments to the instance that takes any.
    fn export(&mut self, id: FunctionId, boundary: Boundary) {
        let (ast, inference) = (self.ast, self.inference);
        let function = &ast.functions[id];
        let span = ast.names[function.name].span;
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for &name in &ast.parameters[function.parameters] {
            let parameter = self.builder.local(ast.text(name), boundary.value);
            let given = self.builder.get(parameter);
            parameters.push(parameter);
            arguments.push(self.builder.call(boundary.from_host, &[given], span));
        }
        let instance = inference.instance_for(id, &vec![Types::ANY; parameters.len()]);
        let instance = instance.expect("inference has started from each exported function");
        let target = self.function(instance, id);
        let types = inference.types_in(instance, inference.result(id));
        let result = Value { expr: self.builder.call(target, &arguments, span), types };

        let body = self.give_to_host(result, boundary);
        let export = self.builder.function(ast.text(function.name), &parameters, boundary.value, span);
        self.builder.define(export, body);
        self.builder.export(export);
    }

    fn give_to_host(&mut self, value: Value, boundary: Boundary) -> core::ExprId {
        match Types::EACH.iter().position(|&types| types == value.types) {
            Some(case) => self.builder.case(boundary.value, case, &[value.expr], Span::NONE),
            None if value.types == Types::NONE => value.expr,
            None => self.block(|lowering| {
                let held = lowering.hold(Value { types: Types::ANY, ..value });
                lowering.by_type(held, |lowering, plain| lowering.give_to_host(plain, boundary))
            }),
        }
    }

    /// Emits the copy of a variable in which the top level leaves `node`, if it has a value.
    fn copy_to_host(&mut self, variable: VariableId, node: NodeId, host_storage: &Arena<VariableId, Storage>) {
        if self.types(node).assigned() == Types::NONE {
            return;
        }
        let name = self.resolution.variables[variable].declaration;
        let (has_value, value) = (self.has_value(name, node), self.read(name, node));
        let own = std::mem::replace(&mut self.storage[variable], host_storage[variable]);
        let copy = self.block(|lowering| {
            lowering.assign(name, Some(value), Span::NONE);
            lowering.builder.unit()
        });
        self.storage[variable] = own;
        let copy = self.builder.if_then(has_value, copy, Span::NONE);
        self.emit(copy);
    }
}

//! Turns a checked program into core: one function for each instance that a run can call.
//!
//! A value with one type is a plain `int`, `bool` or `string`; only one with several is [tagged](value).

mod exports;
mod handover;
mod helper;
mod imports;
mod operator;
mod statement;
mod storage;
mod value;
mod word;

use quintet_core::{self as core, Builder, Program, Type};
use quintet_source::Arena;
use rustc_hash::FxHashMap;

pub use self::exports::lower_for_host;
use self::helper::Helpers;
use self::storage::Storage;
use super::ast::{Ast, FunctionId, NameId};
use super::calls::Calls;
use super::check::{Resolution, VariableId};
use super::infer::{Inference, InstanceId, NodeId, Types};

/// The core of a program that has no errors.
pub fn lower(ast: &Ast, resolution: &Resolution, calls: &Calls, inference: &Inference) -> Program {
    let mut lowering = Lowering::new(ast, resolution, calls, inference, Builder::with_capacity(2 * ast.exprs.len()));
    lowering.allocate_globals();
    let entry = lowering.top_level(|_, body| body);
    lowering.builder.finish(Some(entry))
}

struct Lowering<'a> {
    ast: &'a Ast<'a>,
    resolution: &'a Resolution,
    calls: &'a Calls,
    inference: &'a Inference,
    builder: Builder,
    helpers: Helpers,
    /// The import for each of the host's functions that has been called so far.
    imports: FxHashMap<&'a str, core::FunctionId>,
    storage: Arena<VariableId, Storage>,
    /// The captured variables that each function owns.
    captured: Arena<FunctionId, Vec<VariableId>>,
    /// What a call of each instance calls.
    lowered: Arena<InstanceId, Option<core::FunctionId>>,
    /// The functions that are called and have no body yet.
    waiting: Vec<(InstanceId, FunctionId, core::FunctionId)>,
    /// The instance being lowered, and what it returns.
    instance: InstanceId,
    result: Types,
    /// The expressions of the blocks being built, the innermost last.
    pending: Vec<core::ExprId>,
}

impl<'a> Lowering<'a> {
    fn new(
        ast: &'a Ast,
        resolution: &'a Resolution,
        calls: &'a Calls,
        inference: &'a Inference,
        builder: Builder,
    ) -> Lowering<'a> {
        Lowering {
            ast,
            resolution,
            calls,
            inference,
            builder,
            helpers: Helpers::default(),
            imports: FxHashMap::default(),
            storage: Arena::filled(resolution.variables.len(), Storage::default()),
            captured: Arena::filled(ast.functions.len(), Vec::new()),
            lowered: Arena::filled(inference.instances().len(), None),
            waiting: Vec::new(),
            instance: InstanceId::MAIN,
            result: Types::NONE,
            pending: Vec::new(),
        }
    }

    /// Defines the entry, and all that it calls. `finish` may add to its body.
    fn top_level(&mut self, finish: impl FnOnce(&mut Self, core::ExprId) -> core::ExprId) -> core::FunctionId {
        let ast = self.ast;
        let top_level = ast.functions[ast.main()].body;
        let entry = self.builder.function("main", &[], Type::UNIT, ast.scopes[top_level].span);
        self.plan_locals(ast.main());
        let body = self.scope(top_level, |_| {});
        let body = finish(self, body);
        self.builder.define(entry, body);
        self.define_waiting();
        entry
    }

    fn define_waiting(&mut self) {
        while let Some((instance, function, target)) = self.waiting.pop() {
            self.instance = instance;
            self.define(function, target);
        }
    }

    /// The core function for an instance.
    fn function(&mut self, instance: InstanceId, id: FunctionId) -> core::FunctionId {
        if let Some(function) = self.lowered[instance] {
            return function;
        }
        let mut function = self.declare(instance, id);
        self.waiting.push((instance, id, function));
        if self.calls.recursive[id] && !self.captured[id].is_empty() {
            let wrapper = self.declare(instance, id);
            self.define_preserving(wrapper, function, id);
            function = wrapper;
        }
        self.lowered[instance] = Some(function);
        function
    }

    /// A core function with the instance's signature.
    fn declare(&mut self, instance: InstanceId, id: FunctionId) -> core::FunctionId {
        let (ast, inference) = (self.ast, self.inference);
        let function = &ast.functions[id];
        let mut parameters = Vec::with_capacity(function.parameters.len());
        for (index, &name) in ast.parameters[function.parameters].iter().enumerate() {
            parameters.push(self.local(ast.text(name), inference.types_in(instance, inference.parameter(id, index))));
        }
        let result = self.core_type(inference.types_in(instance, inference.result(id)));
        self.builder.function(ast.text(function.name), &parameters, result, ast.names[function.name].span)
    }

    fn define(&mut self, id: FunctionId, target: core::FunctionId) {
        let (ast, inference) = (self.ast, self.inference);
        let function = &ast.functions[id];
        self.result = self.types(inference.result(id));
        self.plan_locals(id);
        let parameters = self.builder.program().functions[target].params.clone();
        let body = self.block(|lowering| {
            lowering.statements(function.body, |lowering| {
                for (index, (&name, local)) in ast.parameters[function.parameters].iter().zip(parameters).enumerate() {
                    lowering.adopt(name, local, lowering.types(inference.parameter(id, index)));
                }
            });
            if inference.reaches_end(id) {
                let zero = lowering.integer_value(0);
                lowering.convert(zero, lowering.result)
            } else if lowering.last_type() == Some(Type::NEVER)
                && let Some(last) = lowering.pending.pop()
            {
                last
            } else {
                lowering.unreachable().expr
            }
        });
        self.builder.define(target, body);
    }

    /// The types of a node in the instance being lowered.
    fn types(&self, node: NodeId) -> Types {
        self.inference.types_in(self.instance, node)
    }

    fn variable(&self, name: NameId) -> VariableId {
        self.resolution.names[name].expect("a program without errors has no unknown name")
    }

    /// Adds an expression to the innermost block being built.
    fn emit(&mut self, expr: core::ExprId) {
        self.pending.push(expr);
    }

    fn last_type(&self) -> Option<Type> {
        self.pending.last().map(|&last| self.builder.type_of(last))
    }

    /// What `build` emits, and then what it gives.
    fn block(&mut self, build: impl FnOnce(&mut Self) -> core::ExprId) -> core::ExprId {
        let first = self.pending.len();
        let last = build(self);
        if self.pending.len() == first {
            return last;
        }
        self.emit(last);
        self.close_block(first)
    }

    /// A block of all that has been emitted since there were `first` expressions pending.
    fn close_block(&mut self, first: usize) -> core::ExprId {
        let block = self.builder.block(&self.pending[first..]);
        self.pending.truncate(first);
        block
    }
}

//! What each function may do, and so what each instruction may do.

use quintet_source::Arena;

use super::CallGraph;
use crate::ir::{Callee, Effects, Exit, Function, FunctionId, Module, Op, Value};

/// The effects of a module's functions. Passes only ever remove the effects that matter, so a summary stays true; a function that was
/// added later may do anything.
#[derive(Default)]
pub struct Summaries {
    functions: Arena<FunctionId, Effects>,
    /// The effects of every closure's code together.
    closures: Option<Effects>,
}

impl Summaries {
    pub fn new(module: &Module, graph: &CallGraph) -> Summaries {
        let unknown = |id| if graph.is_reached(id) { Effects::NONE } else { Effects::ALL };
        let mut this = Summaries { functions: module.functions.ids().map(unknown).collect(), closures: None };
        let mut closures = Effects::NONE;
        // The code of a closure comes before every caller of a closure, or in the same group.
        for group in graph.groups() {
            this.closures = Some(closures);
            let mut effects = if graph.is_recursive(group[0]) { Effects::DIVERGE } else { Effects::NONE };
            group.iter().for_each(|&id| effects |= this.of_body(&module.functions[id]));
            for &id in group {
                // An object that a function makes and does not give out cannot be told from any other.
                let gives_objects = module.functions[id].results.iter().any(|ty| ty.is_counted());
                let effects = if gives_objects { effects } else { effects.without(Effects::FRESH) };
                this.functions[id] = effects;
                if graph.is_address_taken(id) {
                    closures |= effects;
                }
            }
        }
        Summaries { closures: Some(closures), ..this }
    }

    pub fn of_callee(&self, callee: Callee) -> Effects {
        match callee {
            Callee::Direct(function) => self.functions.get(function).copied(),
            Callee::Closure => self.closures,
            Callee::Address => None,
        }
        .unwrap_or(Effects::ALL)
    }

    #[inline]
    pub fn of(&self, op: Op) -> Effects {
        match op {
            Op::Call(callee, _) => self.of_callee(callee),
            _ => op.row().effects,
        }
    }

    /// The effects of an instruction that a caller of its function can notice. Those on an object that the function has
    /// made itself are none of them: the caller has no older value of it to compare with.
    fn seen_from_outside(&self, function: &Function, value: Value) -> Effects {
        let inst = &function[value];
        let effects = self.of(inst.op);
        let items = Effects::CHANGE_OBJECTS;
        let is_fresh = |&array: &Value| {
            let maker = function[array].op;
            !matches!(maker, Op::Call(..)) && maker.row().effects.any(Effects::FRESH)
        };
        let is_access = effects.any(items) && !matches!(inst.op, Op::Call(..));
        if is_access && inst.args.first().is_some_and(is_fresh) { effects.without(items) } else { effects }
    }

    fn of_body(&self, function: &Function) -> Effects {
        let mut effects = if function.has_loops() { Effects::DIVERGE } else { Effects::NONE };
        for block in function.blocks.items() {
            block.body.iter().for_each(|&value| effects |= self.seen_from_outside(function, value));
            if let Exit::TailCall(callee, _) = block.exit {
                effects |= self.of_callee(callee);
            }
        }
        effects
    }
}

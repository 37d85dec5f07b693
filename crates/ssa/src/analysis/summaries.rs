//! What each function may do, and so what each instruction may do.

use quintet_source::Arena;

use super::CallGraph;
use crate::ir::{Callee, Effects, Exit, Function, FunctionId, High, Module, Op};

/// The effects of a module's functions. Passes only ever remove effects, so a summary stays true; a function that was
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
            Op::Load(..) | Op::Store(..) | Op::System(_) | Op::StackHasRoom => Effects::WORLD,
            Op::High(High::GetGlobal(_)) => Effects::READ_GLOBAL,
            Op::High(High::SetGlobal(_)) => Effects::WRITE_GLOBAL,
            Op::High(High::Require(_)) => Effects::FAIL,
            Op::High(High::Routine(routine)) => routine.effects(),
            _ => Effects::NONE,
        }
    }

    fn of_body(&self, function: &Function) -> Effects {
        let mut effects = if function.has_loops() { Effects::DIVERGE } else { Effects::NONE };
        for block in function.blocks.items() {
            block.body.iter().for_each(|&value| effects |= self.of(function[value].op));
            if let Exit::TailCall(callee, _) = block.exit {
                effects |= self.of_callee(callee);
            }
        }
        effects
    }
}

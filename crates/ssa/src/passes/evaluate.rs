//! Runs pure calls whose arguments are all constants, and keeps only their results.
//!
//! ```text
//!     r = call square(12)     =>      return 144
//!     return r
//! ```
//!
//! Known as compile-time function evaluation. Sound because a pure function gives the same whenever it runs. A call that
//! fails, or takes long, is left for run time.
//!
//! Cost: linear, since all calls share their fuel.

use quintet_source::Arena;
use smallvec::SmallVec;

use crate::context::Context;
use crate::edit::Aliases;
use crate::ir::{BlockId, Callee, Exit, Function, FunctionId, High, Module, Op, Value, Values};

/// How many instructions one call may take. Interpreting is far slower than running, so only a short call is worth it.
const FUEL_A_CALL: usize = 1000;
/// The same for all calls together, which bounds what the pass adds to any compile.
const FUEL_A_MODULE: usize = 20 * FUEL_A_CALL;
/// How many calls may nest. Each takes some of the compiler's own stack.
const DEEPEST: usize = 64;
/// Setting up this many of a callee's values costs about as much as running one instruction.
const VALUES_A_STEP: usize = 8;

type Words = SmallVec<[i64; 4]>;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    let mut reserve = FUEL_A_MODULE;
    let mut changed = false;
    for id in module.functions.ids() {
        let function = &module.functions[id];
        let mut known: Vec<(Option<Value>, BlockId, Words)> = Vec::new();
        for call in function.calls() {
            if let Callee::Direct(callee) = call.callee
                && let Some(args) = call.args.iter().map(|&arg| function.as_const(arg)).collect::<Option<Words>>()
                && context.summaries.of_callee(call.callee).is_pure()
                && module.functions[callee].results.iter().all(|ty| ty.is_integer())
            {
                let fuel = reserve.min(FUEL_A_CALL);
                let mut machine = Machine { module, fuel };
                known.extend(machine.call(callee, args, 0).map(|results| (call.value, call.block, results)));
                reserve -= fuel - machine.fuel;
            }
        }
        if !known.is_empty() {
            replace_calls(&mut module.functions[id], known, context);
            changed = true;
        }
    }
    changed
}

fn replace_calls(function: &mut Function, known: Vec<(Option<Value>, BlockId, Words)>, context: &mut Context) {
    let mut aliases = Aliases::default();
    let mut is_gone = Arena::filled(function.values.len(), false);
    for (call, block, results) in known {
        let span = call.map_or(function[block].span, |call| function[call].span);
        context.remark(span, || "this call was worked out while compiling".to_owned());
        let results: Values = results.into_iter().map(|result| function.constant(result)).collect();
        match call {
            Some(call) => {
                function.results_of(call).chain([call]).for_each(|value| is_gone[value] = true);
                aliases.set_results(function, call, &results);
            }
            None => function[block].exit = Exit::Return(results),
        }
    }
    function.blocks.items_mut().iter_mut().for_each(|block| block.body.retain(|value| !is_gone[*value]));
    aliases.apply(function);
    context.tidy(function);
}

/// Interprets integer arithmetic and direct calls, and gives `None` for all else.
struct Machine<'a> {
    module: &'a Module,
    fuel: usize,
}

impl Machine<'_> {
    fn call(&mut self, id: FunctionId, mut args: Words, depth: usize) -> Option<Words> {
        let function = self.module.functions.get(id).filter(|_| depth < DEEPEST)?;
        self.fuel = self.fuel.checked_sub(function.values.len() / VALUES_A_STEP)?;
        let mut words: Arena<Value, Option<i64>> =
            function.values.ids().map(|value| function.as_const(value)).collect();
        let read =
            |words: &Arena<_, _>, values: &[Value]| values.iter().map(|&value| words[value]).collect::<Option<Words>>();
        let mut block = &function[function.entry()];
        loop {
            self.fuel = self.fuel.checked_sub(block.body.len() + 1)?;
            block.params.iter().zip(args).for_each(|(&param, word)| words[param] = Some(word));
            for &value in block.body.iter().filter(|&&value| !matches!(function[value].op, Op::Result(_))) {
                let operands = read(&words, &function[value].args)?;
                match function[value].op {
                    Op::High(High::Require(_)) if operands[0] == 0 => return None,
                    Op::High(High::Require(_)) => {}
                    Op::Call(Callee::Direct(callee), _) => {
                        let results = self.call(callee, operands, depth + 1)?;
                        function.results_of(value).zip(results).for_each(|(result, word)| words[result] = Some(word));
                    }
                    op => words[value] = Some(op.evaluate(&operands)?),
                }
            }
            let edge = match &block.exit {
                Exit::Jump(edge) => edge,
                Exit::Branch(test, edges) => &edges[usize::from(words[*test]? == 0)],
                Exit::Switch(value, switch) => &switch.edges[switch.taken_by(words[*value]?)],
                Exit::Return(values) => return read(&words, values),
                Exit::TailCall(Callee::Direct(callee), args) => {
                    return self.call(*callee, read(&words, args)?, depth + 1);
                }
                _ => return None,
            };
            args = read(&words, &edge.args)?;
            block = &function[edge.to];
        }
    }
}

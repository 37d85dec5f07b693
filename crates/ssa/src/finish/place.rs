//! Lays out the context: gives the globals and literals that are still used their addresses. Also marks cold blocks.

use quintet_source::Arena;

use crate::Options;
use crate::analysis::{Cfg, Loops};
use crate::ir::{Binary, BlockId, Callee, Exit, Function, FunctionId, GlobalId, High, Module, Op, StringId, Width};
use crate::runtime::object;
use crate::system::HEAP_LIMIT;

pub fn run(module: &mut Module, options: &Options) {
    let (strings, globals) = lay_out(module, options);
    let is_cold: Arena<FunctionId, bool> = module.functions.items().iter().map(|function| function.cold).collect();
    for function in module.functions.items_mut() {
        for value in function.values.ids() {
            let Op::High(high) = function[value].op else { continue };
            function[value].op = match high {
                High::String(string) => Op::Context(strings[string]),
                High::GlobalAddress(global) => Op::Context(globals[global]),
                High::GetGlobal(global) | High::Frozen(global) | High::SetGlobal(global) => {
                    let address = function.float(Op::Context(globals[global]));
                    function[value].args.insert(0, address);
                    if matches!(high, High::SetGlobal(_)) {
                        Op::Store(Width::Word, 0)
                    } else {
                        Op::Load(Width::Word, 0)
                    }
                }
                _ => unreachable!("{high:?} was not expanded"),
            };
        }
        mark_cold_blocks(function, &is_cold);
    }
}

/// What starts as other than zero comes first, and then the rest from small to large, to keep offsets short.
fn lay_out(module: &mut Module, options: &Options) -> (Arena<StringId, i32>, Arena<GlobalId, i32>) {
    let (mut used_strings, mut used_globals) = (vec![StringId::empty()], Vec::new());
    for inst in module.functions.items().iter().flat_map(|function| function.values.items()) {
        match inst.op {
            Op::High(High::String(string)) => used_strings.push(string),
            Op::High(High::GlobalAddress(id) | High::GetGlobal(id) | High::Frozen(id) | High::SetGlobal(id)) => {
                used_globals.push(id)
            }
            _ => {}
        }
    }
    used_strings.sort_unstable();
    used_strings.dedup();
    used_globals.sort_unstable_by_key(|&global| (module.globals[global].size, global));
    used_globals.dedup();

    let mut data = vec![0; HEAP_LIMIT as usize];
    data.extend(
        [options.max_heap, options.max_stack].iter().flat_map(|&limit| limit.min(i64::MAX as u64).to_le_bytes()),
    );
    let mut strings = Arena::filled(module.strings.len(), 0);
    for string in used_strings {
        strings[string] = data.len() as i32;
        object::push_literal(&mut data, &module.strings[string]);
    }
    let (mut globals, mut size) = (Arena::filled(module.globals.len(), 0), data.len());
    for global in used_globals {
        globals[global] = size as i32;
        size += module.globals[global].size;
    }
    (module.data, module.context_size) = (data, size.next_multiple_of(16));
    (strings, globals)
}

/// A block is also cold if it fails, if it is a detour through a slow path or a rare case, or if only cold blocks lead to it.
fn mark_cold_blocks(function: &mut Function, is_cold: &Arena<FunctionId, bool>) {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    for &block in &cfg.order()[1..] {
        let before = cfg.predecessors(block);
        let is_slow =
            || function.calls_in(block).any(|call| matches!(call.callee, Callee::Direct(callee) if is_cold[callee]));
        function[block].cold |= matches!(function[block].exit, Exit::Unreachable)
            || before.iter().all(|&from| function[from].cold)
            || before.iter().all(|&from| matches!(function[from].exit, Exit::Branch(..))) && is_slow()
            || matches!(*before, [from] if is_rare_case(function, &loops, from, block));
    }
}

/// Whether a block is a detour that a loop makes when two values happen to be equal.
fn is_rare_case(function: &Function, loops: &Loops, from: BlockId, block: BlockId) -> bool {
    let (Exit::Branch(test, edges), Exit::Jump(_)) = (&function[from].exit, &function[block].exit) else {
        return false;
    };
    let equal = usize::from(function[*test].op != Binary::Eq.into());
    edges[equal].to == block
        && function.tests_for_equality(*test)
        && loops.depth(from) > 0
        && edges.iter().all(|edge| loops.innermost(edge.to) == loops.innermost(from))
}

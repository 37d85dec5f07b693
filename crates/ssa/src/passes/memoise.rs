//! Lets pure integer functions whose recursion branches remember their results.
//!
//! ```text
//! function f(n):                      function f.remembering(n):
//!     …                                   if the table is off, tail call f(n)
//!     return f(n - 1) + f(n / 2)  =>      if the table has n, return what it has
//!                                         else f.body(n), whose calls go to f.remembering
//! ```
//!
//! Known as memoisation. Whether the branches really overlap shows only at run time, so the table is on trial (see
//! `memo.qir`), and each function is kept twice. `overlaps` copies it before its recursion is reshaped, and that body
//! calls through the table. The function itself is fully optimised, for when the table has gone off. Calls from outside
//! its group enter through the table.
//!
//! Sound because a pure function gives the same for the same arguments. Cost: linear.

use quintet_source::Arena;
use rustc_hash::FxHashMap;

use crate::analysis::{CallGraph, Cfg, Loops};
use crate::context::Context;
use crate::ir::{BlockId, Callee, Function, FunctionId, Module, Overlap};
use crate::runtime::memo;

/// How many arguments and results an entry may hold in all. More are slower to hash, and less likely to come again.
const MOST_WORDS: usize = 8;
/// The size of the largest group of functions that is tried. All of it is compiled twice.
const LARGEST_GROUP: usize = 2000;

/// The pass `overlaps`: takes the copies, which count as called until [`run`].
pub fn find(module: &mut Module, context: &mut Context) -> bool {
    if module.overlaps.is_some() {
        return false;
    }
    let overlaps = if context.has_recursion { copy_suitable(module, context) } else { Vec::new() };
    !module.overlaps.insert(overlaps).is_empty()
}

fn copy_suitable(module: &mut Module, context: &Context) -> Vec<Overlap> {
    let graph = CallGraph::new(module);
    let is_suitable = |&id: &FunctionId| {
        let function = &module.functions[id];
        !function.results.is_empty()
            && function.params().len() + function.results.len() <= MOST_WORDS
            && function.holds_only_integers()
            && context.summaries.of_callee(Callee::Direct(id)).is_pure()
            // A body's tail call becomes an ordinary one, since its results have to be remembered.
            && !function.calls().any(|call| call.value.is_none() && graph.recurses(id, call.callee))
    };
    let groups = graph.groups().filter(|group| {
        graph.is_recursive(group[0])
            && group.iter().map(|&id| module.functions[id].size()).sum::<usize>() <= LARGEST_GROUP
            && group.iter().any(|&id| branches(&module.functions[id], id, &graph))
    });
    let chosen: Vec<FunctionId> = groups.flatten().copied().filter(is_suitable).collect();
    let copy = |id: FunctionId| {
        let original = &module.functions[id];
        let body =
            module.functions.push(Function { name: format!("{}.body", original.name).into(), ..original.clone() });
        module.functions[id].stays_whole = true;
        Overlap { function: id, body }
    };
    chosen.into_iter().map(copy).collect()
}

/// Whether one call can make several recursive ones.
fn branches(function: &Function, id: FunctionId, graph: &CallGraph) -> bool {
    let loops = Loops::new(function, &Cfg::new(function));
    let mut before: Arena<BlockId, usize> = Arena::filled(function.blocks.len(), 0);
    function.blocks.iter().any(|(block, data)| {
        let here = function.calls_in(block).filter(|call| graph.recurses(id, call.callee)).count();
        let after = before[block] + here;
        data.exit.edges().iter().for_each(|edge| before[edge.to] = before[edge.to].max(after));
        after > 1 || here > 0 && loops.depth(block) > 0
    })
}

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    // Without `overlaps` before it, it makes do with the functions as they are.
    find(module, context);
    if module.overlaps.take_if(|overlaps| overlaps.is_empty()).is_some() {
        return false;
    }
    let callers = module.functions.ids();
    let graph = CallGraph::new(module);
    let mut wrappers: FxHashMap<FunctionId, FunctionId> = FxHashMap::default();
    for Overlap { function: id, body } in module.overlaps.take().unwrap_or_default() {
        let plain = &module.functions[id];
        context.remark(plain.span, || format!("`{}` remembers its results, for as long as that pays", plain.name));
        wrappers.insert(id, memo::on_trial(module, id, body));
    }
    module.ways_in_mut().for_each(|id| *id = wrappers.get(id).copied().unwrap_or(*id));
    for caller in callers.filter(|&caller| graph.is_reached(caller)) {
        module.functions[caller].edit_calls(|callee, _| {
            if let Callee::Direct(id) = *callee
                && let Some(&wrapper) = wrappers.get(&id)
                && !graph.recurses(caller, *callee)
            {
                *callee = Callee::Direct(wrapper);
            }
        });
    }
    true
}

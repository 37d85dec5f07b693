//! Lets pure integer functions whose recursion branches remember their results.
//!
//! Whether the branches really overlap shows only at run time, so the table is on trial (see `memo.qir`), and each
//! function is kept twice: as it was before its recursion was reshaped, calling through the table; and fully optimised,
//! for when the table has gone off. Calls from outside its group enter through the table.
//!
//! Needs: effects. Cost: linear.

use quintet_source::Arena;
use rustc_hash::FxHashMap;

use crate::analysis::{CallGraph, Cfg, Loops};
use crate::ir::{BlockId, Callee, Function, FunctionId, Module, Type};
use crate::pipeline::Context;
use crate::runtime::memo;

const MOST_WORDS: usize = 8;
const LARGEST_GROUP: usize = 2000;

/// The functions that are worth a trial, each with its copy.
pub struct Overlapping(Vec<(FunctionId, FunctionId)>);

/// Takes the copies, and reserves them and their originals until [`run`].
pub fn find(module: &mut Module, context: &mut Context) -> Overlapping {
    if !context.has_recursion {
        return Overlapping(Vec::new());
    }
    let graph = CallGraph::new(module);
    let is_suitable = |&id: &FunctionId| {
        let function = &module.functions[id];
        let mut words = function.types_of(function.params().iter().copied());
        words.extend(&function.results);
        !function.results.is_empty()
            && words.len() <= MOST_WORDS
            && words.iter().all(|&ty| ty == Type::Int)
            && context.summaries.of_callee(Callee::Direct(id)).is_pure()
            // Going through the table takes stack.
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
        module.reserved.extend([id, body]);
        module.functions[id].stays_whole = true;
        (id, body)
    };
    Overlapping(chosen.into_iter().map(copy).collect())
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

pub fn run(module: &mut Module, context: &mut Context, Overlapping(copies): Overlapping) {
    if copies.is_empty() {
        return;
    }
    let (callers, graph) = (module.functions.ids(), CallGraph::new(module));
    let mut wrappers: FxHashMap<FunctionId, FunctionId> = FxHashMap::default();
    for (id, body) in copies {
        let wrapper = module.edit(id, |plain, module| {
            context.remark(plain.span, || format!("`{}` remembers its results, for as long as that pays", plain.name));
            Function { name: format!("{}.remembering", plain.name).into(), ..memo::on_trial(module, plain, body, id) }
        });
        wrappers.insert(id, module.functions.push(wrapper));
    }
    module.reserved.clear();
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
}

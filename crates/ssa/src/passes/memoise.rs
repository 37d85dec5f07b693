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

/// Copies of the functions that are worth a trial, by recursive group.
pub struct Overlapping(Vec<Vec<(FunctionId, Function)>>);

/// Takes the copies. Until [`run`], no function may change its signature.
pub fn find(module: &Module, context: &Context) -> Overlapping {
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
    let copies = |group: &[FunctionId]| {
        group.iter().copied().filter(is_suitable).map(|id| (id, module.functions[id].clone())).collect()
    };
    Overlapping(groups.map(copies).collect())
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

pub fn run(module: &mut Module, context: &mut Context, Overlapping(groups): Overlapping) {
    let mut tables: FxHashMap<FunctionId, (FunctionId, usize)> = FxHashMap::default();
    let (callers, mut copies) = (module.functions.ids(), Vec::new());
    for (group, members) in groups.into_iter().enumerate() {
        for (id, copy) in members {
            context.remark(copy.span, || format!("`{}` remembers its results, for as long as that pays", copy.name));
            let body = module.functions.push(Function::default());
            let wrapper = memo::on_trial(module, &copy, body, id);
            module.functions[body] = Function { name: format!("{}.body", copy.name).into(), ..copy };
            tables.insert(
                id,
                (
                    module.functions.push(Function { name: format!("{}.remembering", wrapper.name).into(), ..wrapper }),
                    group,
                ),
            );
            copies.push(body);
        }
    }
    for caller in callers.chain(copies).filter(|_| !tables.is_empty()) {
        let own_group = tables.get(&caller).map(|&(_, group)| group);
        module.functions[caller].edit_calls(|callee, _| {
            if let Callee::Direct(id) = callee
                && let Some(&(table, group)) = tables.get(id)
                && own_group != Some(group)
            {
                *id = table;
            }
        });
    }
}

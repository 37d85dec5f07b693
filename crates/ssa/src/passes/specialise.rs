//! Copies a function for a function value, or a divisor, that a call is known to pass it.
//!
//! ```text
//!     f = closure add[k]              r = call fold.with.add(k, n)
//!     r = call fold(f, n)     =>      function fold.with.add(k, n): f = closure add[k]; …
//! ```
//!
//! Known as function specialisation, or cloning. The copy takes what the closure captured in its place, and makes the
//! closure itself; there its calls are direct, so inlining then removes it. That only pays if the closure does not escape,
//! and if recursion passes it on unchanged.
//!
//! Sound because closures cannot change or be compared, so one that is made again is as good as the first.
//!
//! Cost: linear, since all copies share one budget in proportion to the module.

use quintet_source::{Arena, Id};
use rustc_hash::FxHashMap;

use crate::analysis::{CallGraph, hot_functions, use_counts};
use crate::context::Context;
use crate::edit::{Cursor, inline_calls};
use crate::ir::{Callee, Exit, Function, FunctionId, High, Module, Op, Type, Value, Values};

/// The size of the largest function that is copied. In a larger one, an unknown call is a small part of the time.
const LARGEST_COPY: usize = 500;
/// Each captured value becomes a parameter, and more than this would be passed through memory.
const MOST_CAPTURES: usize = 8;
/// A module may grow by half and then by this much, so that a small one is never held back.
const LEAST_BUDGET: usize = 5000;

/// For each argument: the constant or the closure that it is known to be, with the types of what it captured.
type Knowledge = Vec<Option<(Op, Vec<Type>)>>;

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    let graph = context.analyse(module);
    let wanted = worthwhile_params(module, &graph);
    if !wanted.items().iter().flatten().any(|&is_wanted| is_wanted) {
        return false;
    }
    let mut budget = LEAST_BUDGET + graph.bottom_up().map(|id| module.functions[id].size()).sum::<usize>() / 2;
    let mut copies: FxHashMap<(FunctionId, Knowledge), FunctionId> = FxHashMap::default();
    let mut pending: Vec<FunctionId> = graph.bottom_up().collect();
    while let Some(id) = pending.pop() {
        let mut redirected = Vec::new();
        let calls: Vec<_> =
            module.functions[id].calls().map(|call| (call.callee, Values::from_slice(call.args))).collect();
        for (callee, args) in calls {
            let caller = &module.functions[id];
            let request = match callee {
                Callee::Direct(callee) => wanted.get(callee).map(|wanted| (callee, knowledge(caller, &args, wanted))),
                _ => None,
            };
            redirected.push(request.filter(|(_, known)| known.iter().any(Option::is_some)).and_then(
                |(callee, known)| {
                    let args = unpack(&module.functions[id], &args, &known);
                    let key = (callee, known);
                    if !copies.contains_key(&key) {
                        let original = &module.functions[callee];
                        budget = budget.checked_sub(original.size())?;
                        context.remark(original.span, || {
                            format!("`{}` was copied for arguments that a call passes it", original.name)
                        });
                        let mut copy = copy_for(module, callee, &key.1);
                        context.tidy(&mut copy);
                        pending.push(module.functions.next_id());
                        copies.insert(key.clone(), module.functions.push(copy));
                    }
                    Some((Callee::Direct(copies[&key]), args))
                },
            ));
        }
        if redirected.iter().any(Option::is_some) {
            let mut redirected = redirected.into_iter();
            module.functions[id].edit_calls(|callee, args| {
                if let Some(call) = redirected.next().flatten() {
                    (*callee, *args) = call;
                }
            });
            context.tidy(&mut module.functions[id]);
        }
    }
    !copies.is_empty()
}

/// The parameters that are only called, or that divide in hot code, here or in a callee.
fn worthwhile_params(module: &Module, graph: &CallGraph) -> Arena<FunctionId, Vec<bool>> {
    let is_hot = hot_functions(module, graph);
    let mut wanted: Arena<FunctionId, Vec<bool>> = Arena::filled(module.functions.len(), Vec::new());
    for id in graph.bottom_up() {
        let function = &module.functions[id];
        let may_divide = is_hot[id] || function.has_loops();
        let may_gain = may_divide
            || function.params().iter().any(|&param| function[param].ty.is_counted())
            || graph.callees(id).any(|callee| wanted[callee].contains(&true));
        if !may_gain || function.size() > LARGEST_COPY {
            continue;
        }
        let count = function.params().len();
        // A function's parameters are its first values.
        let index_of = |value: Value| Some(value.index()).filter(|&index| index < count);
        let (mut gains, mut passed_back, mut varies) = (vec![0; count], vec![0; count], vec![false; count]);
        for call in function.calls() {
            for (place, &arg) in call.args.iter().enumerate() {
                match (call.callee, index_of(arg)) {
                    (Callee::Direct(callee), index) if callee == id && index != Some(place) => varies[place] = true,
                    (Callee::Direct(callee), _) if callee == id => passed_back[place] += 1,
                    (Callee::Direct(callee), Some(index)) if wanted[callee].get(place) == Some(&true) => {
                        gains[index] += 1
                    }
                    (Callee::Closure, Some(index)) if place == 0 => gains[index] += 1,
                    _ => {}
                }
            }
        }
        for inst in function.instructions() {
            if may_divide && matches!(inst.op, Op::Quotient { .. } | Op::Remainder { .. }) {
                index_of(inst.args[1]).into_iter().for_each(|index| gains[index] += 1);
            }
        }
        if gains.iter().any(|&gain| gain > 0) {
            let uses = use_counts(function);
            let escapes = |index: usize| {
                let param = function.params()[index];
                function[param].ty.is_counted() && uses[param] > gains[index] + passed_back[index]
            };
            wanted[id] = (0..count).map(|index| gains[index] > 0 && !varies[index] && !escapes(index)).collect();
        }
    }
    wanted
}

fn knowledge(caller: &Function, args: &[Value], wanted: &[bool]) -> Knowledge {
    let known = |(&arg, &is_wanted): (&Value, &bool)| {
        let inst = &caller[arg];
        let is_known =
            matches!(inst.op, Op::Const(_) | Op::High(High::Record(Some(_)))) && inst.args.len() <= MOST_CAPTURES;
        (is_wanted && is_known).then(|| (inst.op, caller.types_of(inst.args.iter().copied())))
    };
    args.iter().zip(wanted).map(known).collect()
}

/// The arguments for a copy: in the place of a known one, its operands.
fn unpack(caller: &Function, args: &[Value], known: &Knowledge) -> Values {
    let unpacked = args.iter().zip(known).flat_map(|(arg, known)| match known {
        Some(_) => &caller[*arg].args[..],
        None => std::slice::from_ref(arg),
    });
    unpacked.copied().collect()
}

/// Such as `fold.with.add` or `digits.with.10`.
fn name_for(module: &Module, id: FunctionId, known: &Knowledge) -> String {
    let mut name = format!("{}.with", module.functions[id].name);
    for (op, _) in known.iter().flatten() {
        name += &match *op {
            Op::Const(constant @ 0..) => format!(".{constant}"),
            Op::Const(constant) => format!(".minus{}", constant.unsigned_abs()),
            _ => {
                let code = &module.functions[op.function().expect("it is a closure")].name;
                format!(".{}", code.rsplit_once(".closure").map_or(&**code, |(target, _)| target))
            }
        };
    }
    name
}

fn copy_for(module: &Module, id: FunctionId, known: &Knowledge) -> Function {
    let original = &module.functions[id];
    let mut copy = Function::new(name_for(module, id, known), original.span, original.origin, original.results.clone());
    let mut at = Cursor::at_entry(&mut copy);
    let mut args = Values::new();
    for (&param, known) in original.params().iter().zip(known) {
        args.push(match known {
            None => at.function.add_param(at.block, original[param].ty, original[param].name),
            Some((op, _)) if op.is_unplaced() => at.unplaced(*op),
            Some((op, captured)) => {
                let captured: Values = captured.iter().map(|&ty| at.function.add_param(at.block, ty, None)).collect();
                at.typed(*op, &captured, Type::Object)
            }
        });
    }
    at.exit(Exit::TailCall(Callee::Direct(id), args));
    inline_calls(&mut copy, |_, _| Some(original));
    copy
}

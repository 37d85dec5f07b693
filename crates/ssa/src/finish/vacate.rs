//! Lets `g = g + x` append in place: a global, a field or an item that is about to be overwritten gives up its string first.
//!
//! ```text
//!     s = @log                        s = @log
//!     t = append(s, x)        =>      @log = ""
//!     @log = t                        t = append(s, x)
//!                                     @log = t
//! ```
//!
//! This is a part of `count`. Sound because nothing reads the place in between. Cost: linear.

use crate::analysis::Summaries;
use crate::edit::rewrite;
use crate::ir::{BlockId, Counts, Effects, Function, High, Inst, Op, Region, Type, Value};

use super::spill::is_counted;

/// How many of the places that a block is about to overwrite are followed. Each is looked for at every instruction.
const MOST_DOOMED: usize = 4;

/// Whether an instruction assigns an object to a place that could be emptied early.
pub fn assigns_object(function: &Function, inst: &Inst) -> bool {
    region(inst.op).is_some() && inst.args.last().is_some_and(|&value| function[value].ty.is_counted())
}

fn region(assignment: Op) -> Option<Region> {
    match assignment {
        Op::High(High::SetGlobal(global)) => Some(Region::Global(global)),
        Op::High(High::SetField(slot)) => Some(Region::Field(slot)),
        Op::High(High::SetItem(item)) => Some(Region::Items(item.ty)),
        _ => None,
    }
}

pub fn vacate_early(function: &mut Function, block: BlockId, summaries: &Summaries) {
    // Walking backwards: the assignments that nothing stands in the way of, the earliest first.
    let mut doomed: Vec<Value> = Vec::new();
    // An instruction that would like to be a string's only owner, and a later assignment.
    let mut chances: Vec<(Value, Value)> = Vec::new();
    for &value in function[block].body.iter().rev() {
        let inst = &function[value];
        doomed.retain(|&assignment| can_come_before(function, assignment, value, summaries));
        if assigns_object(function, inst) {
            doomed.retain(|&later| function[later].op != inst.op || place(&function[later]) != place(inst));
            doomed.insert(0, value);
            doomed.truncate(MOST_DOOMED);
        } else if inst.args.iter().any(|&arg| is_counted(function, arg)) {
            // A callee that assigns to the place leaves a string there that the later assignment releases.
            let is_append = inst.op.row().counts == Counts::TakesFirst;
            let gains = |&&assignment: &&Value| {
                is_append || matches!(inst.op, Op::Call(..)) && place(&function[assignment]).is_empty()
            };
            chances.extend(doomed.iter().filter(gains).map(|&assignment| (value, assignment)));
        }
    }
    if !chances.is_empty() {
        rewrite(function, block, |at, value| {
            while let Some((_, assignment)) = chances.pop_if(|(before, _)| *before == value) {
                let empty = at.function.zero(Type::Object);
                let assignment = &at.function[assignment];
                at.op(assignment.op, &[place(assignment), &[empty]].concat());
            }
            at.place(value);
        });
    }
}

/// The operands that say where an assignment stores: none, a struct, or an array and an index.
fn place(assignment: &Inst) -> &[Value] {
    &assignment.args[..assignment.args.len() - 1]
}

fn can_come_before(function: &Function, assignment: Value, other: Value, summaries: &Summaries) -> bool {
    let (assignment, effects) = (&function[assignment], summaries.of(function[other].op));
    let is_read = region(assignment.op).is_some_and(|region| effects.any(Effects::read(region)));
    // What may fail or never end can be the check of the index.
    let may_be_its_check =
        matches!(assignment.op, Op::High(High::SetItem(_))) && effects.any(Effects::FAIL | Effects::DIVERGE);
    !is_read && !may_be_its_check && !place(assignment).contains(&other)
}

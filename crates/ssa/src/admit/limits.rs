//! Refuses the sizes and forms that the verifier allows, but that neither `lower` nor a pass would make.

use super::refusal;
use crate::format::{Document, Reading};
use crate::ir::{Exit, Function, High, Inst, Module, Op, Origin, Routine, Slot, Switch};

/// The work of a power grows with the cube of its dimension. This is above what `formulas` makes.
const GREATEST_DIMENSION: u32 = 64;
/// A field's offset must fit in 32 bits. No record that a source can spell has this many fields.
const MOST_FIELDS: u32 = 1 << 27;
/// A case keeps its tag in the word that gives its size.
const TAGS: u32 = 1 << 19;
/// As many as `lower` can make for a struct or a case: 20,000 members of 32 words each.
const MOST_WORDS: usize = 640_000;
/// Each tail call is checked against all the results, so without a bound the work could be quadratic. `lower` makes
/// at most 32, since it puts a wider tuple into a record.
const MOST_RESULTS: usize = 128;

/// Checks the sizes that the verifier's own time depends on.
pub fn check_first(document: &Document) -> Reading<()> {
    match document.functions.iter().find(|function| function.results.len() > MOST_RESULTS) {
        Some(wide) => Err(refusal(wide.name.span, format!("a function gives at most {MOST_RESULTS} results")).into()),
        None => Ok(()),
    }
}

pub fn check(module: &Module) -> Reading<()> {
    for function in module.functions.items() {
        if let Some(problem) = problem_of_heading(function) {
            return Err(refusal(function.span, problem).into());
        }
        for inst in function.instructions() {
            if let Some(problem) = problem_of_instruction(module, function, inst) {
                return Err(refusal(inst.span, problem).into());
            }
        }
        for block in function.blocks.items() {
            if let Some(problem) = problem_of_exit(function, &block.exit) {
                return Err(refusal(block.span, problem).into());
            }
        }
    }
    Ok(())
}

fn problem_of_heading(function: &Function) -> Option<&'static str> {
    if function.origin == Origin::Runtime || function.is_detour {
        Some("the flags `runtime` and `detour` are for the compiler alone")
    } else if function.remembers && function.results.len() != 1 {
        Some("a function that remembers its results must give one integer")
    } else {
        None
    }
}

fn problem_of_instruction(module: &Module, function: &Function, inst: &Inst) -> Option<String> {
    let mut ops = inst.args.iter().map(|&arg| function[arg].op).chain([inst.op]);
    if let Some(problem) = ops.find_map(problem_of_tag) {
        return Some(problem);
    }
    let Op::High(high) = inst.op else { return None };
    let too_wide = || Some(format!("a struct or a case has at most {MOST_WORDS} words"));
    match high {
        High::Struct | High::Case(_) if inst.args.len() > MOST_WORDS => too_wide(),
        High::GetField(Slot { index, .. }) | High::SetField(Slot { index, .. }) | High::Payload { index, .. }
            if index as usize >= MOST_WORDS =>
        {
            too_wide()
        }
        High::Record(None) if inst.args.is_empty() => Some("a record needs at least one field".to_owned()),
        High::Open(0) => Some("`open` must give at least one field".to_owned()),
        High::Field(index) if index >= MOST_FIELDS => Some("no record has so many fields".to_owned()),
        High::Power(dimension) if !(1..=GREATEST_DIMENSION).contains(&dimension) => {
            Some(format!("`power` gives from 1 to {GREATEST_DIMENSION} integers"))
        }
        High::Routine(Routine::LookUp) if table_length(module, function, inst).is_none() => {
            Some("`look_up` needs a string literal of one or more words, each of 8 bytes".to_owned())
        }
        _ => None,
    }
}

fn problem_of_exit(function: &Function, exit: &Exit) -> Option<String> {
    match exit {
        Exit::Switch(_, switch) if switch.table.len().max(switch.edges.len() - 1) > Switch::WIDEST => {
            Some(format!("a switch has at most {} entries, and as many edges before its last", Switch::WIDEST))
        }
        _ => exit.operands().find_map(|operand| problem_of_tag(function[operand].op)),
    }
}

fn problem_of_tag(op: Op) -> Option<String> {
    let Op::High(High::BareCase(tag) | High::Case(tag) | High::Payload { tag, .. }) = op else { return None };
    (tag >= TAGS).then(|| format!("a tag must be below {TAGS}"))
}

/// How many words the table of a look-up has, if it is one.
pub fn table_length(module: &Module, function: &Function, look_up: &Inst) -> Option<usize> {
    let Op::High(High::String(table)) = function[look_up.args[0]].op else { return None };
    let bytes = module.strings[table].len();
    (bytes > 0 && bytes.is_multiple_of(8)).then_some(bytes / 8)
}

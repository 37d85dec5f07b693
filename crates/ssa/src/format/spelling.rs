//! What operations, types, phases and flags are called. The writers and the readers of both forms share this.

use std::sync::LazyLock;

use quintet_source::Id;

use crate::ir::{
    Binary, Callee, Division, Function, FunctionId, GlobalId, High, Inst, Module, Op, Origin, Phase, Routine, StringId,
    Type, Width,
};
use crate::system::System;

pub const TYPES: [(&str, Type); 2] = [("int", Type::Int), ("object", Type::Object)];

pub const PHASES: [(&str, Phase); 5] = [
    ("safe", Phase::Safe),
    ("high", Phase::High),
    ("counted", Phase::Counted),
    ("expanded", Phase::Expanded),
    ("placed", Phase::Placed),
];

pub fn phase_name(phase: Phase) -> &'static str {
    PHASES.iter().find(|known| known.1 == phase).expect("every phase is listed").0
}

/// Something that a function's heading may say of it.
#[derive(Clone, Copy)]
pub struct Flag {
    pub is_set: fn(&Function) -> bool,
    pub set: fn(&mut Function),
}

pub const FLAGS: [(&str, Flag); 5] = [
    ("remembers", Flag { is_set: |it| it.remembers, set: |it| it.remembers = true }),
    ("runtime", Flag { is_set: |it| it.origin == Origin::Runtime, set: |it| it.origin = Origin::Runtime }),
    ("cold", Flag { is_set: |it| it.cold, set: |it| it.cold = true }),
    ("never_inlined", Flag { is_set: |it| it.stays_whole, set: |it| it.stays_whole = true }),
    ("detour", Flag { is_set: |it| it.is_detour, set: |it| it.is_detour = true }),
];

pub fn flags_of(function: &Function) -> impl Iterator<Item = &'static str> {
    FLAGS.into_iter().filter(|(_, flag)| (flag.is_set)(function)).map(|(name, _)| name)
}

/// The site that stands for the place of the instruction that it is given to.
pub const HERE: Op = Op::Site(0);
const NOWHERE: Op = Op::Site(-1);

/// The operands that are just a word.
pub const MARKERS: [(&str, Op); 3] = [("here", HERE), ("nowhere", NOWHERE), ("context", Op::Context(0))];

/// The operations on two integers: the name of each, and the sign that the text has between its operands.
pub const INFIX: [(&str, &str, Op); 23] = [
    ("add", "+", Op::Binary(Binary::Add)),
    ("sub", "-", Op::Binary(Binary::Sub)),
    ("mul", "*", Op::Binary(Binary::Mul)),
    ("mul_high", "*high", Op::Binary(Binary::MulHigh)),
    ("mul_high_unsigned", "*highu", Op::Binary(Binary::MulHighUnsigned)),
    ("and", "&", Op::Binary(Binary::And)),
    ("or", "|", Op::Binary(Binary::Or)),
    ("xor", "^", Op::Binary(Binary::Xor)),
    ("shl", "<<", Op::Binary(Binary::Shl)),
    ("shr", ">>", Op::Binary(Binary::Shr)),
    ("shr_unsigned", ">>>", Op::Binary(Binary::ShrUnsigned)),
    ("eq", "==", Op::Binary(Binary::Eq)),
    ("ne", "!=", Op::Binary(Binary::Ne)),
    ("lt", "<", Op::Binary(Binary::Lt)),
    ("le", "<=", Op::Binary(Binary::Le)),
    ("lt_unsigned", "<u", Op::Binary(Binary::Below)),
    ("le_unsigned", "<=u", Op::Binary(Binary::BelowEq)),
    ("div", "/", Op::Quotient(Division::Signed)),
    ("div_unsigned", "/u", Op::Quotient(Division::Unsigned)),
    ("div_narrow", "/u32", Op::Quotient(Division::Narrow)),
    ("rem", "%", Op::Remainder(Division::Signed)),
    ("rem_unsigned", "%u", Op::Remainder(Division::Unsigned)),
    ("rem_narrow", "%u32", Op::Remainder(Division::Narrow)),
];

/// Every operation that an instruction can have, by name. Where an operation holds an index or a count, that is 0.
static OPERATIONS: LazyLock<Vec<(&str, Op)>> = LazyLock::new(|| {
    let (function, global) = (FunctionId::new(0), GlobalId::new(0));
    let others = [
        ("copy", Op::Copy),
        ("select", Op::Select),
        ("leading_zeros", Op::LeadingZeros),
        ("trailing_zeros", Op::TrailingZeros),
        ("call", Op::Call(Callee::Direct(function), 0)),
        ("call_closure", Op::Call(Callee::Closure, 0)),
        ("call_address", Op::Call(Callee::Address, 0)),
        ("get_global", High::GetGlobal(global).into()),
        ("get_frozen", High::Frozen(global).into()),
        ("set_global", High::SetGlobal(global).into()),
        ("get_local", High::GetLocal(0).into()),
        ("set_local", High::SetLocal(0).into()),
        ("require", High::Require(StringId::empty()).into()),
        ("record", High::Record(None).into()),
        ("closure", High::Record(Some(function)).into()),
        ("open", High::Open(0).into()),
        ("field", High::Field(0).into()),
        ("power", High::Power(0).into()),
        ("load", Op::Load(Width::Word, 0)),
        ("load_byte", Op::Load(Width::Byte, 0)),
        ("store", Op::Store(Width::Word, 0)),
        ("store_byte", Op::Store(Width::Byte, 0)),
        ("stack_has_room", Op::StackHasRoom),
        ("system_read", Op::System(System::Read)),
        ("system_write", Op::System(System::Write)),
        ("system_map", Op::System(System::Map)),
        ("system_unmap", Op::System(System::Unmap)),
        ("system_exit", Op::System(System::Exit)),
        ("system_abort", Op::System(System::Abort)),
        ("system_argument_count", Op::System(System::ArgumentCount)),
        ("system_argument", Op::System(System::Argument)),
    ];
    // A look-up runs the same function of the runtime as a read of an array does.
    let routine_name = |routine: Routine| if routine == Routine::LookUp { "look_up" } else { routine.name() };
    let routines = Routine::ALL.iter().map(|&routine| (routine_name(routine), routine.into()));
    INFIX.into_iter().map(|(name, _, op)| (name, op)).chain(others).chain(routines).collect()
});

pub fn operations() -> impl Iterator<Item = (&'static str, Op)> + Clone {
    OPERATIONS.iter().copied()
}

/// The operation of a name that is known to be one.
pub fn operation(name: &str) -> Op {
    operations().find(|known| known.0 == name).expect("it is listed").1
}

/// The name of an instruction's operation.
pub fn name(op: Op) -> &'static str {
    let blank = with_count(op, 0);
    let blank = subject(op).map_or(blank, |subject| with_subject(blank, subject.blank()));
    operations().find(|known| known.1 == blank).unwrap_or_else(|| panic!("{op:?} has no spelling")).0
}

/// What an operation names or holds, besides its operands.
#[derive(Clone, Copy)]
pub enum Subject {
    Function(FunctionId),
    Global(GlobalId),
    Index(u32),
    Offset(i32),
    Message(StringId),
}

impl Subject {
    /// What JSON calls it.
    pub fn key(self) -> &'static str {
        match self {
            Subject::Function(_) => "function",
            Subject::Global(_) => "global",
            Subject::Index(_) => "index",
            Subject::Offset(_) => "offset",
            Subject::Message(_) => "message",
        }
    }

    fn blank(self) -> Subject {
        match self {
            Subject::Function(_) => Subject::Function(FunctionId::new(0)),
            Subject::Global(_) => Subject::Global(GlobalId::new(0)),
            Subject::Index(_) => Subject::Index(0),
            Subject::Offset(_) => Subject::Offset(0),
            Subject::Message(_) => Subject::Message(StringId::empty()),
        }
    }
}

pub fn subject(op: Op) -> Option<Subject> {
    match op {
        Op::High(High::GetGlobal(id) | High::Frozen(id) | High::SetGlobal(id)) => Some(Subject::Global(id)),
        Op::High(High::GetLocal(index) | High::SetLocal(index) | High::Field(index)) => Some(Subject::Index(index)),
        Op::Load(_, offset) | Op::Store(_, offset) => Some(Subject::Offset(offset)),
        Op::High(High::Require(message)) => Some(Subject::Message(message)),
        _ => op.function().map(Subject::Function),
    }
}

/// The operation with another subject of the same kind.
pub fn with_subject(mut op: Op, subject: Subject) -> Op {
    match (&mut op, subject) {
        (Op::High(High::GetGlobal(id) | High::Frozen(id) | High::SetGlobal(id)), Subject::Global(new)) => *id = new,
        (Op::High(High::GetLocal(at) | High::SetLocal(at) | High::Field(at)), Subject::Index(new)) => *at = new,
        (Op::Load(_, offset) | Op::Store(_, offset), Subject::Offset(new)) => *offset = new,
        (Op::High(High::Require(message)), Subject::Message(new)) => *message = new,
        (op, Subject::Function(new)) => *op.function_mut().expect("it names a function") = new,
        _ => unreachable!("an operation was given the wrong kind of subject"),
    }
    op
}

/// The operation with this many results, if it is one that can have any number.
pub fn with_count(mut op: Op, results: u32) -> Op {
    if let Op::Call(_, count) | Op::High(High::Open(count) | High::Power(count)) = &mut op {
        *count = results;
    }
    op
}

/// An unplaced operation as it is written: an address in the context becomes the literal or the global that lies there.
pub fn as_written(module: &Module, op: Op) -> Op {
    match op {
        Op::Context(offset) => module.at_address(offset).map_or(op, Op::High),
        Op::Site(_) if op != NOWHERE => HERE,
        _ => op,
    }
}

/// The word for an unplaced operation that is one of the [`MARKERS`].
pub fn marker(op: Op) -> &'static str {
    MARKERS.iter().find(|known| known.1 == op).unwrap_or_else(|| panic!("{op:?} has no spelling")).0
}

/// The global that an operation is written with.
pub fn global_in(module: &Module, op: Op) -> Option<GlobalId> {
    match (as_written(module, op), subject(op)) {
        (Op::High(High::GlobalAddress(global)), _) | (_, Some(Subject::Global(global))) => Some(global),
        _ => None,
    }
}

/// The type that an instruction's result has unless it is written with another.
pub fn implied_type(module: &Module, function: &Function, inst: &Inst, result: usize) -> Type {
    let implied = match inst.op {
        Op::Copy => inst.args.first().map(|&arg| function[arg].ty),
        Op::Call(Callee::Direct(callee), _) => module.functions[callee].results.get(result).copied(),
        Op::High(High::GetGlobal(global)) => Some(module.globals[global].ty),
        Op::High(High::GetLocal(local)) => function.locals.get(local as usize).copied(),
        op => op.row().results.kinds().and_then(|mut kinds| kinds.nth(result)?.ty()),
    };
    implied.unwrap_or(Type::Int)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_operation_has_a_name_of_its_own() {
        for (spelt, op) in operations() {
            assert_eq!((name(op), operation(spelt)), (spelt, op));
        }
    }
}

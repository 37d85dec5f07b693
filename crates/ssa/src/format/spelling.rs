//! What operations, types, phases and flags are called. The writers and the readers of both forms share this.

use std::sync::LazyLock;

use quintet_source::Id;

use super::subjects::{self, BLANK_ITEM, BLANK_SLOT, blank_import};
use crate::ir::{
    Binary, Callee, Division, Float, Foreign, Function, FunctionId, GlobalId, High, Inst, Module, Op, Origin, Phase,
    Routine, StringId, Type, Width,
};
use crate::system::System;

pub const TYPES: [(&str, Type); 3] = [("int", Type::Int), ("float", Type::Float), ("object", Type::Object)];

/// The types that an import takes and gives.
pub const FOREIGN: [(&str, Foreign); 4] =
    [("int", Foreign::Int), ("float", Foreign::Float), ("bool", Foreign::Bool), ("string", Foreign::String)];

pub fn foreign_name(foreign: Foreign) -> &'static str {
    FOREIGN.iter().find(|known| known.1 == foreign).expect("every type is listed").0
}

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

/// The operations on two numbers: the name of each, and the sign that the text has between its operands.
pub const INFIX: [(&str, &str, Op); 31] = [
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
    ("add_float", "+.", Op::Float(Float::Add)),
    ("sub_float", "-.", Op::Float(Float::Sub)),
    ("mul_float", "*.", Op::Float(Float::Mul)),
    ("div_float", "/.", Op::Float(Float::Div)),
    ("eq_float", "==.", Op::Float(Float::Eq)),
    ("ne_float", "!=.", Op::Float(Float::Ne)),
    ("lt_float", "<.", Op::Float(Float::Lt)),
    ("le_float", "<=.", Op::Float(Float::Le)),
];

/// Every operation that an instruction can have, by name. Each is [blank](subjects::blank).
static OPERATIONS: LazyLock<Vec<(&str, Op)>> = LazyLock::new(|| {
    let (function, global) = (FunctionId::new(0), GlobalId::new(0));
    let others = [
        ("copy", Op::Copy),
        ("select", Op::Select),
        ("leading_zeros", Op::LeadingZeros),
        ("trailing_zeros", Op::TrailingZeros),
        ("negate", Float::Neg.into()),
        ("abs", Float::Abs.into()),
        ("sqrt", Float::Sqrt.into()),
        ("floor", Float::Floor.into()),
        ("ceil", Float::Ceil.into()),
        ("to_float", Float::FromInt.into()),
        ("to_int", Float::ToInt.into()),
        ("from_bits", Float::FromBits.into()),
        ("to_bits", Float::ToBits.into()),
        ("call", Op::Call(Callee::Direct(function), 0)),
        ("call_closure", Op::Call(Callee::Closure, 0)),
        ("call_address", Op::Call(Callee::Address, 0)),
        ("call_import", Op::Import(blank_import())),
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
        ("case", High::Case(0).into()),
        ("tag", High::Tag.into()),
        ("payload", High::Payload { tag: 0, index: 0 }.into()),
        ("struct", High::Struct.into()),
        ("get_field", High::GetField(BLANK_SLOT).into()),
        ("set_field", High::SetField(BLANK_SLOT).into()),
        ("new_array", High::NewArray.into()),
        ("get_item", High::GetItem(BLANK_ITEM).into()),
        ("set_item", High::SetItem(BLANK_ITEM).into()),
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
        ("system_call_host", Op::System(System::CallHost)),
        ("system_abort", Op::System(System::Abort)),
        ("system_argument_count", Op::System(System::ArgumentCount)),
        ("system_argument", Op::System(System::Argument)),
    ];
    let routines = Routine::ALL.iter().map(|&routine| (routine.name(), routine.into()));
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
    let blank = subjects::blank(op);
    operations().find(|known| known.1 == blank).unwrap_or_else(|| panic!("{op:?} has no spelling")).0
}

/// A float in the fewest digits that read back as the same, or `inf`, `-inf` or `NaN`. No operation tells NaNs apart.
pub fn float(bits: u64) -> String {
    format!("{:?}", f64::from_bits(bits))
}

/// An unplaced operation as it is written: an address in the context becomes the literal, case or global that lies there.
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
    match as_written(module, op) {
        Op::High(High::GlobalAddress(id) | High::GetGlobal(id) | High::Frozen(id) | High::SetGlobal(id)) => Some(id),
        _ => None,
    }
}

/// The type that an instruction's result has unless it is written with another.
pub fn implied_type(module: &Module, function: &Function, inst: &Inst, result: usize) -> Type {
    let implied = match inst.op {
        Op::Copy => inst.args.first().map(|&arg| function[arg].ty),
        Op::Call(Callee::Direct(callee), _) => module.functions[callee].results.get(result).copied(),
        Op::Import(imported) => module.imports[imported.id].result.map(Foreign::ty),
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

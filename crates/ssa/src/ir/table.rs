//! The table of operations: all that the verifier, the analyses and the passes may assume of each.
//!
//! No row has a default and no `match` has a catch-all arm, so a new operation does not compile until every question
//! about it is answered.

use super::{Binary, Callee, Division, Effects, Float, High, Op, Phase, Region, Routine, Type};
use crate::system::System;

/// One row of the table.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The types of its operands.
    pub operands: Types,
    /// The types of its results.
    pub results: Types,
    /// What else it may do. For a call, the callee's summary is more exact.
    pub effects: Effects,
    /// What it does with the counts of the objects that it is given and gives.
    pub counts: Counts,
    /// Where it may run.
    pub motion: Motion,
    /// The first and the last phase in which it may stand.
    pub phases: (Phase, Phase),
}

/// The types of an operation's operands, or of its results.
#[derive(Clone, Copy, Debug)]
pub enum Types {
    /// These, in order.
    Fixed(&'static [Kind]),
    /// This many, all of one kind.
    Several(usize, Kind),
    /// Those of what the operation names, such as a function or a global. The verifier looks them up.
    Declared,
}

/// What an operand or a result may be. This is finer than a [`Type`], which does not tell objects apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An integer.
    Int,
    /// A float.
    Real,
    /// A string.
    Text,
    /// An array.
    Array,
    /// An array of bytes.
    Bytes,
    /// A string, an array or an array of bytes.
    Sequence,
    /// A struct.
    Struct,
    /// A case of an enum.
    Case,
    /// A struct or an array.
    Container,
    /// A closure or a tuple on the heap.
    Record,
    /// Any object.
    Object,
    /// An integer or an object. All those of one instruction have the same type.
    Word,
    /// Any value. All those of one instruction have the same type.
    Any,
}

/// What an operation does with the counts of objects. `finish/count` inserts whatever else is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counts {
    /// It only looks at its operands. An object that it gives comes with a count of its own.
    Borrows,
    /// It takes over the count of its first operand, and borrows the others.
    TakesFirst,
    /// It takes over the count of its last operand, and borrows the others.
    TakesLast,
    /// It takes over the count of every operand.
    TakesAll,
    /// It borrows its operands, and gives an object whose count stays with the place that it was read from.
    Lends,
}

/// Where an operation may run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    /// It stands in no block: it is a constant of some kind, which a back end makes wherever it is used.
    Unplaced,
    /// It is cheap, and gives a defined result for all operands. So it may be speculated: run where the program would
    /// not have run it.
    Free,
    /// The same where its divisor is a constant other than 0. Otherwise it relies on the check before it.
    FreeIfDivisorIsKnown,
    /// It runs only where the program runs it: it has an effect, relies on a check, or may take long.
    Pinned,
}

const ALWAYS: (Phase, Phase) = (Phase::Safe, Phase::Placed);
/// What `expand` turns into loads, stores and calls.
const UNTIL_EXPANDED: (Phase, Phase) = (Phase::Safe, Phase::Counted);
/// What `place` gives an address.
const UNTIL_PLACED: (Phase, Phase) = (Phase::Safe, Phase::Expanded);
/// What can reach raw memory.
const UNSAFE: (Phase, Phase) = (Phase::High, Phase::Placed);
const UNSAFE_UNTIL_EXPANDED: (Phase, Phase) = (Phase::High, Phase::Counted);
const UNSAFE_UNTIL_PLACED: (Phase, Phase) = (Phase::High, Phase::Expanded);
/// What is only of use to a back end.
const LOW: (Phase, Phase) = (Phase::Expanded, Phase::Placed);
/// What `prepare` replaces.
const ONLY_SAFE: (Phase, Phase) = (Phase::Safe, Phase::Safe);

const NONE: Effects = Effects::NONE;
const NOTHING: Types = Types::Fixed(&[]);
const INT: Types = Types::Fixed(&[Kind::Int]);
const TWO_INTS: Types = Types::Fixed(&[Kind::Int; 2]);
const REAL: Types = Types::Fixed(&[Kind::Real]);
const TWO_REALS: Types = Types::Fixed(&[Kind::Real; 2]);
const CASE: Types = Types::Fixed(&[Kind::Case]);
const RECORD: Types = Types::Fixed(&[Kind::Record]);

#[inline(always)]
fn row(
    operands: Types,
    results: Types,
    effects: Effects,
    counts: Counts,
    motion: Motion,
    phases: (Phase, Phase),
) -> Row {
    Row { operands, results, effects, counts, motion, phases }
}

impl Op {
    /// Its row of the table. This is always inlined, so that a caller pays only for the column that it reads.
    #[inline(always)]
    #[rustfmt::skip]
    pub fn row(self) -> Row {
        use {Counts::*, Kind::*, Motion::*, Types::*};
        let (read, write, raw) = (Effects::read, Effects::write, Region::Raw);
        let make_fresh = Effects::ALLOCATE | Effects::FRESH;
        match self {
            Op::Const(_) => row(NOTHING, INT, NONE, Borrows, Unplaced, ALWAYS),
            Op::FloatConst(_) => row(NOTHING, REAL, NONE, Borrows, Unplaced, ALWAYS),
            Op::Site(_) => row(NOTHING, INT, NONE, Borrows, Unplaced, LOW),
            Op::Context(_) => row(NOTHING, INT, NONE, Borrows, Unplaced, LOW),
            Op::FunctionAddress(_) => row(NOTHING, INT, NONE, Borrows, Unplaced, LOW),
            Op::Param => row(NOTHING, Declared, NONE, Borrows, Pinned, ALWAYS),
            Op::Result(_) => row(Declared, Declared, NONE, Borrows, Pinned, ALWAYS),
            Op::Copy => row(Fixed(&[Any]), Fixed(&[Any]), NONE, TakesAll, Pinned, ALWAYS),

            Op::Binary(Binary::Eq | Binary::Ne) => row(Fixed(&[Word, Word]), INT, NONE, Borrows, Free, ALWAYS),
            Op::Binary(Binary::MulHigh | Binary::MulHighUnsigned) => row(TWO_INTS, INT, NONE, Borrows, Free, LOW),
            Op::Binary(
                Binary::Add | Binary::Sub | Binary::Mul | Binary::And | Binary::Or | Binary::Xor
                | Binary::Shl | Binary::Shr | Binary::ShrUnsigned
                | Binary::Lt | Binary::Le | Binary::Below | Binary::BelowEq,
            ) => row(TWO_INTS, INT, NONE, Borrows, Free, ALWAYS),
            Op::Quotient(division) | Op::Remainder(division) => match division {
                Division::Signed | Division::Unsigned => row(TWO_INTS, INT, NONE, Borrows, FreeIfDivisorIsKnown, ALWAYS),
                Division::Narrow => row(TWO_INTS, INT, NONE, Borrows, Pinned, LOW),
            },
            Op::LeadingZeros | Op::TrailingZeros => row(INT, INT, NONE, Borrows, Free, ALWAYS),
            Op::Select => row(Fixed(&[Int; 3]), INT, NONE, Borrows, Free, ALWAYS),
            Op::Float(float) => float_row(float),

            Op::Load(..) => row(INT, Fixed(&[Any]), read(raw), Borrows, Pinned, UNSAFE),
            Op::Store(..) => row(Fixed(&[Int, Any]), NOTHING, write(raw), Borrows, Pinned, UNSAFE),
            Op::StackHasRoom => row(NOTHING, INT, read(raw), Borrows, Pinned, UNSAFE),
            Op::System(system) => system_row(system),
            Op::Import(import) => {
                let effects = if import.is_pure { Effects::ALLOCATE } else { Effects::ALLOCATE | Effects::IO | Effects::FAIL };
                row(Declared, if import.has_result { Declared } else { NOTHING }, effects, Borrows, Pinned, ALWAYS)
            }

            Op::Call(callee, _) => {
                let phases = match callee {
                    Callee::Direct(_) => ALWAYS,
                    Callee::Closure => UNTIL_EXPANDED,
                    Callee::Address => LOW,
                };
                row(Declared, Declared, Effects::ALL, TakesAll, Pinned, phases)
            }

            Op::High(high) => match high {
                High::String(_) => row(NOTHING, Fixed(&[Text]), NONE, Borrows, Unplaced, UNTIL_PLACED),
                High::BareCase(_) => row(NOTHING, CASE, NONE, Borrows, Unplaced, UNTIL_PLACED),
                High::GlobalAddress(_) => row(NOTHING, INT, NONE, Borrows, Unplaced, UNSAFE_UNTIL_PLACED),
                High::GetGlobal(id) => row(NOTHING, Declared, read(Region::Global(id)), Lends, Pinned, UNTIL_PLACED),
                High::SetGlobal(id) => row(Declared, NOTHING, write(Region::Global(id)), TakesAll, Pinned, UNTIL_PLACED),
                High::Frozen(_) => row(NOTHING, INT, NONE, Borrows, Pinned, UNTIL_PLACED),
                High::GetLocal(_) => row(NOTHING, Declared, read(raw), Lends, Pinned, ONLY_SAFE),
                High::SetLocal(_) => row(Declared, NOTHING, write(raw), TakesAll, Pinned, ONLY_SAFE),
                High::Require(_) => row(INT, NOTHING, Effects::FAIL, Borrows, Pinned, UNTIL_EXPANDED),
                High::Record(_) => row(Declared, RECORD, Effects::ALLOCATE, TakesAll, Pinned, UNTIL_EXPANDED),
                High::Open(_) => row(RECORD, Declared, NONE, TakesAll, Pinned, UNTIL_EXPANDED),
                High::Field(_) => row(RECORD, Declared, NONE, Lends, Pinned, UNTIL_EXPANDED),
                High::Case(_) => row(Declared, CASE, Effects::ALLOCATE, TakesAll, Pinned, UNTIL_EXPANDED),
                High::Tag => row(CASE, INT, NONE, Borrows, Pinned, UNTIL_EXPANDED),
                High::Payload { .. } => row(CASE, Declared, NONE, Lends, Pinned, UNTIL_EXPANDED),
                High::Struct => row(Declared, Fixed(&[Struct]), make_fresh, TakesAll, Pinned, UNTIL_EXPANDED),
                High::GetField(slot) => row(Fixed(&[Struct]), Declared, read(Region::Field(slot)), Lends, Pinned, UNTIL_EXPANDED),
                High::SetField(slot) => row(Declared, NOTHING, write(Region::Field(slot)), TakesLast, Pinned, UNTIL_EXPANDED),
                High::NewArray => row(Declared, Fixed(&[Array]), make_fresh, Borrows, Pinned, UNTIL_EXPANDED),
                High::GetItem(item) => row(Fixed(&[Array, Int]), Declared, read(Region::Items(item.ty)), Lends, Pinned, UNTIL_EXPANDED),
                High::SetItem(item) => row(Declared, NOTHING, write(Region::Items(item.ty)), TakesLast, Pinned, UNTIL_EXPANDED),
                High::Power(dimension) => {
                    let dimension = dimension as usize;
                    let operands = Several(1 + dimension + dimension * dimension, Int);
                    row(operands, Several(dimension, Int), NONE, Borrows, Pinned, UNTIL_EXPANDED)
                }
                High::Routine(routine) => routine_row(routine),
            },
        }
    }

    /// How many results it has.
    #[inline]
    pub fn result_count(self) -> usize {
        match (self, self.row().results) {
            (_, Types::Fixed(kinds)) => kinds.len(),
            (_, Types::Several(count, _)) => count,
            (Op::Call(_, count) | Op::High(High::Open(count)), Types::Declared) => count as usize,
            (_, Types::Declared) => 1,
        }
    }

    /// Whether it stands in no block, and can be used anywhere.
    #[inline]
    pub fn is_unplaced(self) -> bool {
        self.row().motion == Motion::Unplaced
    }
}

#[inline]
fn float_row(float: Float) -> Row {
    let (operands, results) = match float {
        Float::Add | Float::Sub | Float::Mul | Float::Div => (TWO_REALS, REAL),
        Float::Eq | Float::Ne | Float::Lt | Float::Le => (TWO_REALS, INT),
        Float::Neg | Float::Abs | Float::Sqrt | Float::Floor | Float::Ceil => (REAL, REAL),
        Float::FromInt | Float::FromBits => (INT, REAL),
        Float::ToInt | Float::ToBits => (REAL, INT),
    };
    row(operands, results, NONE, Counts::Borrows, Motion::Free, ALWAYS)
}

#[inline]
fn system_row(system: System) -> Row {
    let (operands, results) = match system {
        System::ArgumentCount => (0, INT),
        System::Map | System::Argument => (1, INT),
        System::Read | System::Unmap => (2, INT),
        System::Write | System::CallHost => (3, INT),
        System::Exit => (1, NOTHING),
        System::Abort => (3, NOTHING),
    };
    let effects = Effects::IO | Effects::change(Region::Raw);
    row(Types::Several(operands, Kind::Int), results, effects, Counts::Borrows, Motion::Pinned, LOW)
}

#[inline]
#[rustfmt::skip]
fn routine_row(routine: Routine) -> Row {
    use {Counts::*, Kind::*, Routine::*};
    let (io, allocate, raw) = (Effects::IO, Effects::ALLOCATE, Effects::change(Region::Raw));
    let (read_bytes, write_bytes) = (Effects::read(Region::Bytes), Effects::write(Region::Bytes));
    let safe = |operands, results, effects, counts| {
        row(Types::Fixed(operands), Types::Fixed(results), effects, counts, Motion::Pinned, UNTIL_EXPANDED)
    };
    let internal = |operands, results, effects| Row {
        phases: UNSAFE_UNTIL_EXPANDED,
        ..safe(operands, results, effects, Borrows)
    };
    match routine {
        Fail => safe(&[Text], &[], Effects::FAIL, Borrows),
        Exit => safe(&[Int], &[], io | Effects::FAIL, Borrows),
        Burn => safe(&[], &[], Effects::FAIL | raw, Borrows),
        PrintFloat => safe(&[Real], &[], io, Borrows),
        PrintString => safe(&[Text], &[], io, Borrows),
        PrintInt | PrintByte => safe(&[Int], &[], io, Borrows),
        ReadLine => safe(&[], &[Text], io | allocate, Borrows),
        ReadInt => safe(&[], &[Int], io | Effects::FAIL, Borrows),
        ReadByte | ReadRaw => safe(&[], &[Int], io, Borrows),

        Sin | Cos | Atan | Exp | Log => safe(&[Real], &[Real], NONE, Borrows),

        Append => safe(&[Text, Text], &[Text], allocate, TakesFirst),
        AppendInt | AppendByte => safe(&[Text, Int], &[Text], allocate, TakesFirst),
        AppendFloat => safe(&[Text, Real], &[Text], allocate, TakesFirst),
        AppendFixed => safe(&[Text, Real, Int], &[Text], allocate, TakesFirst),
        Substring => safe(&[Text, Int, Int], &[Text], allocate, Borrows),
        ParseFloat => safe(&[Text], &[Int, Real], NONE, Borrows),
        Equal | Compare => safe(&[Text, Text], &[Int], NONE, Borrows),
        ParseInt => safe(&[Text], &[Int, Int], NONE, Borrows),
        Length => safe(&[Sequence], &[Int], NONE, Borrows),
        GetByte | LookUp => safe(&[Text, Int], &[Int], NONE, Borrows),

        NewBytes => safe(&[Int], &[Bytes], allocate | Effects::FRESH, Borrows),
        GetMutableByte => safe(&[Bytes, Int], &[Int], read_bytes, Borrows),
        SetByte => safe(&[Bytes, Int, Int], &[], write_bytes, Borrows),
        CopyBytes => safe(&[Bytes], &[Text], allocate | read_bytes, Borrows),
        Suspect => safe(&[Container], &[], allocate | raw, Borrows),

        ReadArguments => internal(&[Int, Text, Int], &[], io | raw),
        RefuseArguments => internal(&[Text], &[], io),
        Flush | FlushIfNeeded => internal(&[], &[], io),
        CheckLeaks => internal(&[], &[], Effects::FAIL | raw),
        CheckAlive => internal(&[Object], &[], Effects::FAIL | raw),
        Retain | Release => internal(&[Object], &[], raw),
        RetainMany => internal(&[Object, Int], &[], raw),
        NewCell | NewZeros => internal(&[Int, Int], &[Object], allocate | raw),
        CopyString | CopyWords => internal(&[Int, Int], &[Object], allocate | raw),
        AddressOfBytes => internal(&[Text], &[Int], raw),
        NewItems => internal(&[Int, Int, Int], &[Object], allocate | raw),
        NewRecord => internal(&[Int, Int], &[Record], allocate | raw),
        FreeRecord => internal(&[Record, Int], &[], raw),

        NewFrame => internal(&[Int], &[Int], allocate | Effects::FAIL | raw),
        FreeFrame => internal(&[Int, Int], &[], raw),
        OpenFrame => internal(&[Int, Int], &[Int], allocate | Effects::FAIL | raw),
        CloseFrame => internal(&[Int, Int, Int], &[], raw),
        GetSlot | TakeSlot => internal(&[Int, Int], &[Object], raw),
        SetSlot => internal(&[Int, Int, Object], &[], raw),

        Recall | RecallOnTrial | EndCall => internal(&[Int, Int, Int], &[Int], raw),
        Remember | BeginCall => internal(&[Int, Int, Int], &[], allocate | raw),
        RememberOnTrial => internal(&[Int, Int, Int, Int], &[], allocate | raw),
        ApplyMatrix => internal(&[Int, Int, Int], &[], raw),
    }
}

impl Kind {
    /// The type of the values of this kind, unless it allows several.
    pub fn ty(self) -> Option<Type> {
        match self {
            Kind::Int => Some(Type::Int),
            Kind::Real => Some(Type::Float),
            Kind::Text | Kind::Array | Kind::Bytes | Kind::Sequence => Some(Type::Object),
            Kind::Record | Kind::Struct | Kind::Case | Kind::Container | Kind::Object => Some(Type::Object),
            Kind::Word | Kind::Any => None,
        }
    }
}

impl Types {
    /// The kind of each, unless they are declared elsewhere.
    pub fn kinds(self) -> Option<impl Iterator<Item = Kind> + Clone> {
        let (fixed, count, kind) = match self {
            Types::Fixed(kinds) => (kinds, 0, Kind::Any),
            Types::Several(count, kind) => (&[][..], count, kind),
            Types::Declared => return None,
        };
        Some(fixed.iter().copied().chain(std::iter::repeat_n(kind, count)))
    }
}

//! The SSA form: functions of blocks with parameters, over values that each fit a register.
//!
//! An instruction and its result are the same [`Value`]. [`Op::row`] says all that may be assumed of an operation, and
//! the verifier checks it. Lowering makes [`High`] operations, which the optimiser understands and the last passes
//! expand; a back end sees none.

mod effects;
mod exit;
mod float;
mod function;
mod module;
mod op;
mod routine;
mod table;
mod types;

pub use effects::{Effects, Region};
pub use exit::{Edge, Exit, Switch};
pub use float::{Float, NAN_BITS, bits_of};
pub use function::{Block, BlockId, CallSite, Function, Inst, Origin, Value, Values};
pub use module::{
    Export, Foreign, FunctionId, Global, GlobalId, Import, ImportId, Module, Name, Overlap, Phase, StringId,
};
pub use op::{Binary, Callee, Division, High, Imported, Item, Op, Slot, Width};
pub use routine::Routine;
pub use table::{Counts, Kind, Motion, Row, Types};
pub use types::{Class, Ownership, Type};

pub use crate::format::Line;

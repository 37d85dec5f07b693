//! The SSA form: functions of blocks with parameters, over values that are one 64-bit word each.
//!
//! An instruction and its result are the same [`Value`]. Lowering makes [`High`] operations, which the optimiser
//! understands and the last passes expand; a back end sees none. The verifier lists the invariants.

mod effects;
mod function;
mod module;
mod op;
mod print;
mod routine;

pub use effects::Effects;
pub use function::{Block, BlockId, CallSite, Edge, Exit, Function, Inst, Origin, Type, Value, Values};
pub use module::{Export, FunctionId, Global, GlobalId, Module, Name, StringId};
pub use op::{Binary, Callee, High, Op, Width};
pub use print::Line;
pub use routine::Routine;

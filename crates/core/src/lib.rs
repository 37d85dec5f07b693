//! Core: the small, typed, structured language that every front end targets.
//!
//! Nothing here, or after here, knows which language a program came from.

#![warn(missing_docs)]

mod builder;
mod check;
#[doc(hidden)]
pub mod interpreter;
mod op;
mod program;
pub mod text;
mod types;

pub use builder::{Builder, Chain};
pub use check::{Mistake, MistakeKind, check};
pub use op::Op;
pub use program::{
    Arm, Callee, Expr, ExprId, ExprKind, Function, FunctionId, Global, GlobalId, Local, LocalId, Program, StringId,
};
pub use types::{Type, TypeKind, Types};

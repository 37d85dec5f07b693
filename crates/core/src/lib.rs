//! Core: the small, typed, structured language that every front end targets.
//!
//! Nothing here, or after here, knows which language a program came from.

#![warn(missing_docs)]

mod boundary;
mod builder;
mod check;
mod construct;
#[doc(hidden)]
pub mod interpreter;
mod op;
mod program;
mod released;
mod signatures;
pub mod text;
mod types;

pub use boundary::{HostCall, Signature, Value, ValueType, Word, Words};
pub use builder::{Builder, Chain};
pub use check::{Mistake, MistakeKind, check};
pub use construct::{Construct, MatchArm, Place};
pub use op::Op;
pub use program::{
    Arm, Callee, Expr, ExprId, ExprKind, Function, FunctionId, Global, GlobalId, Local, LocalId, Program, StringId,
};
pub use released::TypeKind;
pub use types::{Definition, Form, Member, Type, Types};

/// The float functions that are not exact, written in core so that every engine gives the same bits.
#[doc(hidden)]
pub const MATH: &str = include_str!("math.qir");

/// A version of core. Each has all that the one before has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Version {
    One,
    Two,
}

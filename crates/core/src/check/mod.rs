//! The checker. A program that passes is safe to interpret and to compile:
//!
//! - every id is in range, and every expression stands in at most one place (`shape`);
//! - every expression has the type that it claims, and gets the types that it needs. One of type `never` may stand
//!   anywhere, but nothing else fits `never`, so code that reads such a value is never reached;
//! - a local belongs to one function, and is used only in its scope; `break` and `continue` stand in a loop;
//! - the entry, memoised and exported functions have their signatures, and every global has a first value.

mod body;
mod shape;

use std::fmt;

use quintet_source::{Arena, Span};
use rustc_hash::FxHashSet;

use crate::{Function, Program, Type, TypeKind};

/// Checks a program, and gives all that is wrong with it.
pub fn check(program: &Program) -> Result<(), Vec<Mistake>> {
    check_written(program, &[])
}

/// As [`check`], for a program that was read from text. `global_types` says where each global's type is written.
pub(crate) fn check_written(program: &Program, global_types: &[Span]) -> Result<(), Vec<Mistake>> {
    shape::check(program).map_err(|problem| vec![Mistake::new(MistakeKind::Malformed, Span::NONE, problem)])?;
    let mut mistakes = Vec::new();
    check_globals(program, global_types, &mut mistakes);
    check_signatures(program, &mut mistakes);
    body::check_all(program, &mut mistakes);
    if mistakes.is_empty() { Ok(()) } else { Err(mistakes) }
}

/// Something wrong with a core program, or with its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// Which rule is broken.
    pub kind: MistakeKind,
    /// The nearest place in the source, which may be [`Span::NONE`].
    pub span: Span,
    /// What is wrong.
    pub message: String,
}

/// The rules of core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MistakeKind {
    /// The text does not follow the grammar.
    Syntax,
    /// A name is unknown, out of scope, or defined twice.
    Name,
    /// A value has the wrong type, or a call the wrong number of arguments.
    Type,
    /// `break` or `continue` stands outside a loop.
    Jump,
    /// A function or global cannot be declared like this.
    Declaration,
    /// A function was declared and never defined.
    MissingBody,
    /// The program is not a tree over its own arenas.
    Malformed,
}

impl Mistake {
    pub(crate) fn new(kind: MistakeKind, span: Span, message: impl Into<String>) -> Mistake {
        Mistake { kind, span, message: message.into() }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Mistake {}

fn check_globals(program: &Program, global_types: &[Span], mistakes: &mut Vec<Mistake>) {
    let mut has_zero = Arena::<Type, bool>::default();
    for (_, kind) in program.types.iter() {
        let is_data = !matches!(kind, TypeKind::Never | TypeKind::Function { .. });
        has_zero.push(is_data && kind.parts().all(|part| has_zero[part]));
    }
    for (index, global) in program.globals.items().iter().enumerate().filter(|(_, global)| !has_zero[global.ty]) {
        let ty = program.types.describe(global.ty);
        let message = format!("the global `{}` cannot hold `{ty}`, which has no value to start as", global.name);
        let span = global_types.get(index).copied().unwrap_or(Span::NONE);
        mistakes.push(Mistake::new(MistakeKind::Declaration, span, message));
    }
}

fn check_signatures(program: &Program, mistakes: &mut Vec<Mistake>) {
    let mut exported = FxHashSet::default();
    for (id, function) in program.functions.iter() {
        let Function { name, span, params, result, .. } = function;
        if function.body.is_none() {
            mistakes.push(Mistake::new(MistakeKind::MissingBody, *span, format!("`{name}` has no body")));
        }
        let mut require = |holds: bool, problem: &str| {
            if !holds {
                mistakes.push(Mistake::new(MistakeKind::Declaration, *span, format!("`{name}` {problem}")));
            }
        };
        let takes_ints = params.iter().all(|&param| program.locals[param].ty == Type::INT);
        let is_numeric = takes_ints && *result == Type::INT;
        require(is_numeric || !function.memo, "is memoised, so it must take `int`s and give an `int`");
        require(is_numeric || !function.exported, "is exported, so it must take `int`s and give an `int`");
        require(!function.exported || exported.insert(name), "is exported twice");
        let can_start = takes_ints && matches!(*result, Type::INT | Type::UNIT);
        require(can_start || program.entry != Some(id), "is the entry, so it must take `int`s and give `int` or `()`");
    }
}

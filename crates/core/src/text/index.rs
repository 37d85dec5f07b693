//! What each name in a text stands for, as an editor needs to know it.

use quintet_source::{Span, Symbol};
use rustc_hash::FxHashMap;

use crate::{FunctionId, GlobalId, LocalId, Op, Program, Type};

/// The names of one text.
#[derive(Debug, Default)]
pub struct Index {
    /// As much of the program as could be read, to look its declarations up in. It is not fit to run.
    pub program: Program,
    /// Whether the text has only what version 1 has.
    pub is_version_1: bool,
    /// The built-in functions and types of its version, with their names.
    pub built_ins: Vec<(&'static str, Named)>,
    /// What the text defines.
    pub definitions: Vec<Defined>,
    /// Where each local can be used.
    pub scopes: FxHashMap<LocalId, Span>,
    /// Every use of a name that is defined.
    pub uses: Vec<Use>,
    /// The places at which only a field or a case of one type can stand.
    pub member_places: Vec<(Span, Type)>,
    /// The places at which only a label can stand.
    pub label_places: Vec<Span>,
}

/// Something that has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Named {
    /// A function of the program, or an import.
    Function(FunctionId),
    /// A parameter or a variable.
    Local(LocalId),
    /// A global.
    Global(GlobalId),
    /// A constant, with its value.
    Constant(Symbol, i64),
    /// A struct, an enum or another name for a type.
    Type(Symbol, Type),
    /// A field or a case, by its index.
    Member(Type, usize),
    /// The label whose name starts at this offset.
    Label(u32),
    /// A built-in function.
    Operation(Op),
    /// A built-in type.
    BuiltInType(Type),
}

/// A definition.
#[derive(Clone, Copy, Debug)]
pub struct Defined {
    /// What it defines.
    pub named: Named,
    /// The name.
    pub span: Span,
    /// All of it: a function with its body, or a label with its loop or block.
    pub extent: Span,
}

/// A use of a name.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    /// What it means.
    pub named: Named,
    /// The name.
    pub span: Span,
    /// Whether it gets a new value here.
    pub assigns: bool,
}

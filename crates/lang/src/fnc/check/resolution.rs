//! What the names of a program mean, and what later stages need to know of its variables.

use quintet_core::Signature;
use quintet_source::{Arena, List, Lists, Symbol, id};
use rustc_hash::FxHashMap;

use crate::fnc::ast::{Ast, CallId, FunctionId, NameId, ScopeId};

id! {
    /// A variable or parameter.
    pub struct VariableId;
}

/// What each name means.
pub struct Resolution {
    pub variables: Arena<VariableId, Variable>,
    /// The variable that each name declares or uses.
    pub names: Arena<NameId, Option<VariableId>>,
    /// The function that each call calls, if the call fits it.
    pub callees: Arena<CallId, Option<FunctionId>>,
    /// The calls with too few or too many arguments, each with the function that it names.
    pub misfits: Vec<(CallId, FunctionId)>,
    pub functions: Arena<FunctionId, FunctionFacts>,
    /// The functions that a host can call.
    pub exported: Vec<FunctionId>,
    /// The host's functions whose names are in the file.
    pub(super) supplied: FxHashMap<Symbol, Signature>,
    pub(super) scopes: Arena<ScopeId, ScopeFacts>,
    pub(super) variable_lists: Lists<VariableId>,
    pub(super) function_lists: Lists<FunctionId>,
}

impl Resolution {
    /// The host's function that a call calls, if it calls none of the program's.
    pub fn supplied_callee(&self, ast: &Ast, call: CallId) -> Option<&Signature> {
        if self.callees[call].is_some() { None } else { self.supplied.get(&ast.names[ast.calls[call].name].symbol) }
    }

    /// The variables that a scope declares.
    pub fn declared_in(&self, scope: ScopeId) -> &[VariableId] {
        &self.variable_lists[self.scopes[scope].declared]
    }

    /// The variables from outside a scope that it assigns, other than [from afar](Variable::is_far_from).
    pub fn assigned_in(&self, scope: ScopeId) -> &[VariableId] {
        &self.variable_lists[self.scopes[scope].assigned]
    }

    /// The functions that a function calls, once for each call.
    pub fn called_by(&self, function: FunctionId) -> &[FunctionId] {
        &self.function_lists[self.functions[function].callees]
    }
}

pub struct Variable {
    pub declaration: NameId,
    pub role: Role,
    pub owner: FunctionId,
    pub scope: ScopeId,
    /// How many of its owner's scopes it is in.
    pub(super) depth: u32,
    /// If another function uses it, one of 64 numbers. A set of them is a cheap and safe stand-in for a set of
    /// variables.
    pub colour: Option<u8>,
    pub is_read: bool,
    pub reassigned: bool,
    pub assigned_from_afar: bool,
}

/// How a variable is declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Parameter,
    /// By a `for`.
    Counter,
    /// With a first value.
    Initialised,
    /// By `var` alone.
    Unset,
}

impl Variable {
    /// Following an assignment out through more scopes than this would cost the square of the program's size.
    const NEAR: u32 = 32;

    pub fn is_captured(&self) -> bool {
        self.colour.is_some()
    }

    /// Whether inference takes an assignment in that function, inside so many scopes, as one that may happen any time.
    pub fn is_far_from(&self, function: FunctionId, depth: u32) -> bool {
        function != self.owner || depth > self.depth + Variable::NEAR
    }
}

#[derive(Clone, Copy)]
pub struct FunctionFacts {
    pub(super) callees: List<FunctionId>,
    /// A bit for the [colour](Variable::colour) of each variable of another function that it reads.
    pub colours_read: u64,
    /// Whether another function calls it, or a host can.
    pub is_called: bool,
}

#[derive(Clone, Copy)]
pub(super) struct ScopeFacts {
    pub declared: List<VariableId>,
    pub assigned: List<VariableId>,
}

//! Finds what each function needs from around it: lambda lifting, after Johnsson (1985).
//!
//! ```text
//! let scale = read_int () in                      global scale
//! let rec sum a n =                               fn go(a, n, i) { … a.(i) * scale … go(a, n, i + 1) … }
//!   let rec go i = … a.(i) * scale … n … in       fn sum(a, n) { become go(a, n, 0) }
//!   go 0 in …
//! ```
//!
//! Code outside any function runs once, so its variables can be globals. A function gets any others as its first
//! arguments, along with those that it must pass to the functions that it names. So a call by name needs no closure.

use std::collections::BTreeSet;

use quintet::lang::DefinitionKind;
use quintet::source::Arena;

use super::ast::VariableId;
use super::check::{Facts, Meaning};

/// A function that needs more variables than this gets them in one record, made where it is defined. That costs an
/// allocation, but keeps a long chain of functions that call each other from passing ever longer lists.
const MOST_CAPTURES: usize = 16;

#[derive(Clone, Default)]
pub struct Needs {
    /// For a variable outside any function: whether a function uses it.
    pub is_global: bool,
    /// For a function: the variables that it needs. Another function among them stands for that one's record.
    pub captures: BTreeSet<VariableId>,
}

impl Needs {
    pub fn has_record(&self) -> bool {
        self.captures.len() > MOST_CAPTURES
    }

    /// What a call of `function`, whose needs these are, passes before its own arguments.
    pub fn passed(&self, function: VariableId) -> Vec<VariableId> {
        if self.has_record() { vec![function] } else { self.captures.iter().copied().collect() }
    }
}

pub fn analyse(facts: &Facts) -> Arena<VariableId, Needs> {
    let variables = &facts.variables;
    let mut needs = Arena::filled(variables.len(), Needs::default());

    // A name is free in each function between its use and its definition.
    for &meaning in facts.meanings.items() {
        let Some(Meaning::Variable(variable, mut around)) = meaning else { continue };
        let Some(owner) = variables[variable].owner else {
            needs[variable].is_global |= around.is_some();
            continue;
        };
        while let Some(function) = around.filter(|&function| function != owner && function != variable)
            && needs[function].captures.insert(variable)
        {
            around = variables[function].owner;
        }
    }

    // A free function is replaced by what it must be passed. It is defined earlier, so that is already known.
    for function in variables.ids() {
        let free = std::mem::take(&mut needs[function].captures);
        let replace = |name: VariableId| match variables[name].kind {
            DefinitionKind::Function => needs[name].passed(name),
            _ => vec![name],
        };
        needs[function].captures = free.into_iter().flat_map(replace).collect();
    }
    needs
}

//! Finds the assignments that may close a cycle, from the types alone.
//!
//! A new object can only point to older ones, so every cycle is closed by an assignment to a field or an item. That
//! takes a value which can lead back to the struct or the array: the two types must reach each other.

use quintet_core::{ExprId, ExprKind, Form, Program, Type};
use quintet_source::{Arena, Id};

use crate::analysis::strong_components;

pub struct Cycles {
    /// Types have the same number if each can hold the other.
    groups: Arena<Type, usize>,
}

impl Cycles {
    /// Cost: linear in the program.
    pub fn new(program: &Program) -> Cycles {
        let held = what_each_type_holds(program);
        let every_type = Vec::from_iter(0..held.len());
        let mut groups = Arena::filled(held.len(), 0);
        for (group, types) in strong_components(&held, &every_type).into_iter().enumerate() {
            types.into_iter().for_each(|ty| groups[Type::new(ty)] = group);
        }
        Cycles { groups }
    }

    /// Whether storing such a value in such a struct or array may close a cycle.
    pub fn may_close(&self, container: Type, value: Type) -> bool {
        self.groups[container] == self.groups[value]
    }
}

/// A function value holds what any closure of its type captures, and not its parameters or its result.
fn what_each_type_holds(program: &Program) -> Vec<Vec<usize>> {
    let parts = |(ty, form): (Type, &Form)| {
        let members = program.types.members(ty).iter().flat_map(|member| &member.types).copied();
        let parts = form.parts().filter(|_| !matches!(form, Form::Function { .. }));
        parts.chain(members).map(Id::index).collect()
    };
    let mut held: Vec<Vec<usize>> = program.types.forms().map(parts).collect();
    let mut pending: Vec<ExprId> = program.functions.items().iter().filter_map(|function| function.body).collect();
    while let Some(expr) = pending.pop() {
        if let ExprKind::Closure(_, captures) = program.exprs[expr].kind {
            let captured = program.lists[captures].iter().map(|&capture| program.exprs[capture].ty.index());
            held[program.exprs[expr].ty.index()].extend(captured);
        }
        program.for_each_child(expr, |child| pending.push(child));
    }
    held
}

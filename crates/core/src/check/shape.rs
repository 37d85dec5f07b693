//! Checks that a program is a forest over its own arenas, so that every later walk can index freely and will end.

use quintet_source::{Arena, Id};

use crate::{Callee, ExprId, ExprKind, Program, Type};

const FOREIGN: &str = "the program holds an id that is not its own";

pub fn check(program: &Program) -> Result<(), &'static str> {
    if !declarations_are_in_range(program) {
        return Err(FOREIGN);
    }
    let mut placed = Arena::<ExprId, bool>::filled(program.exprs.len(), false);
    let mut pending: Vec<ExprId> = program.functions.items().iter().filter_map(|function| function.body).collect();
    while let Some(id) = pending.pop() {
        if !program.exprs.get(id).is_some_and(|expr| has_type(program, expr.ty) && is_in_range(program, expr.kind)) {
            return Err(FOREIGN);
        }
        if std::mem::replace(&mut placed[id], true) {
            return Err("an expression stands in two places");
        }
        program.for_each_child(id, |child| pending.push(child));
    }
    Ok(())
}

fn has_type(program: &Program, ty: Type) -> bool {
    ty.index() < program.types.forms().len()
}

fn declarations_are_in_range(program: &Program) -> bool {
    let members = program.types.forms().flat_map(|(ty, _)| program.types.members(ty));
    program.types.forms().all(|(ty, form)| form.parts().all(|part| part < ty))
        && members.flat_map(|member| &member.types).all(|&ty| has_type(program, ty))
        && program.entry.is_none_or(|entry| program.functions.get(entry).is_some())
        && program.globals.items().iter().all(|global| has_type(program, global.ty))
        && program.locals.items().iter().all(|local| has_type(program, local.ty))
        && program.functions.items().iter().all(|function| {
            has_type(program, function.result) && function.params.iter().all(|&id| program.locals.get(id).is_some())
        })
}

/// Whether all that an expression names exists, apart from other expressions.
fn is_in_range(program: &Program, kind: ExprKind) -> bool {
    use ExprKind::*;
    let has_list = |list| program.lists.get(list).is_some();
    match kind {
        Int(_) | Bool(_) | Field(..) | Loop(_) | Break | Continue | Return(_) | Fail(_) => true,
        String(string) => program.strings.get(string).is_some(),
        Local(local) | Let(local, _) | SetLocal(local, _) => program.locals.get(local).is_some(),
        Global(global) | SetGlobal(global, _) => program.globals.get(global).is_some(),
        If(arms, _) => program.arms.get(arms).is_some(),
        Op(_, list) | Tuple(list) | Block(list) => has_list(list),
        Call(Callee::Value(_), list) | TailCall(Callee::Value(_), list) => has_list(list),
        Call(Callee::Function(id), list) | TailCall(Callee::Function(id), list) | Closure(id, list) => {
            program.functions.get(id).is_some() && has_list(list)
        }
    }
}

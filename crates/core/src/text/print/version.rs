//! Finds the lowest version of the text form that holds a program.

use quintet_source::Arena;
use smallvec::SmallVec;

use crate::{ExprId, ExprKind, Form, Program, Type, Version};

/// For each type, the first version that can spell it.
pub fn of_types(program: &Program) -> Arena<Type, Version> {
    let mut versions = Arena::<Type, Version>::default();
    for (_, form) in program.types.forms() {
        versions.push(match form {
            Form::Never | Form::Int | Form::Bool | Form::String | Form::Array(Type::INT) => Version::One,
            Form::Tuple(_) | Form::Function { .. } => {
                form.parts().map(|part| versions[part]).fold(Version::One, Ord::max)
            }
            _ => Version::Two,
        });
    }
    versions
}

pub fn lowest(program: &Program, types: &Arena<Type, Version>) -> Version {
    let (is_old, has_zero) = (|ty| types[ty] == Version::One, program.types.which_have_a_zero());
    let declarations_are_old = program.types.forms().all(|(_, form)| form.definition().is_none())
        && program.globals.items().iter().all(|global| is_old(global.ty) && has_zero[global.ty])
        && program.functions.iter().all(|(id, function)| {
            let is_of_integers = || program.signature(id).is_some_and(|signature| signature.is_of_integers());
            (!function.exported || is_of_integers())
                && is_old(function.result)
                && function.params.iter().all(|&param| is_old(program.locals[param].ty))
        });
    if !declarations_are_old {
        return Version::Two;
    }
    let mut pending: Vec<ExprId> = program.functions.items().iter().filter_map(|function| function.body).collect();
    while let Some(expr) = pending.pop() {
        let fits = match program.exprs[expr].kind {
            ExprKind::Let(local, _) => is_old(program.locals[local].ty),
            ExprKind::Op(op, operands) => {
                let operands: SmallVec<[Type; 3]> =
                    program.lists[operands].iter().map(|&it| program.exprs[it].ty).collect();
                let is_new = op.overload(&program.types, &operands).is_some_and(|it| it.since > Version::One);
                !is_new && !op.is_construct()
            }
            _ => true,
        };
        if !fits {
            return Version::Two;
        }
        program.for_each_child(expr, |child| pending.push(child));
    }
    Version::One
}

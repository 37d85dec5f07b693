//! Checks what a program declares: its types, its globals and the signatures of its functions.

use quintet_source::{Arena, Span};
use rustc_hash::FxHashSet;

use super::{Mistake, MistakeKind, Written};
use crate::{Definition, Form, Function, Program, Type, Version};

/// The most fields of a struct, and the most values of a case.
pub const MOST_FIELDS: usize = 20_000;
/// The most cases of an enum.
pub const MOST_CASES: usize = 100_000;

const MUST_PASS: &str = "is exported, so it must take and give numbers, `bool`s, `string`s, enums of one of each, or small \
    tuples of those; it may also take arrays of numbers";

pub fn check(program: &Program, written: &Written, mistakes: &mut Vec<Mistake>) {
    let mut refuse = |span, message| mistakes.push(Mistake::new(MistakeKind::Declaration, span, message));
    for (_, form) in program.types.forms() {
        match form {
            Form::Array(Type::NEVER) => refuse(Span::NONE, "an array cannot hold `never`".to_owned()),
            Form::Struct(definition) => check_members(definition, true, &mut refuse),
            Form::Enum(definition) => check_members(definition, false, &mut refuse),
            _ => {}
        }
    }
    check_globals(program, written, &mut refuse);
    check_signatures(program, written.version, mistakes);
}

fn check_members(
    Definition { name, span, members }: &Definition,
    is_struct: bool,
    refuse: &mut impl FnMut(Span, String),
) {
    let (most, what) = if is_struct { (MOST_FIELDS, "fields") } else { (MOST_CASES, "cases") };
    if members.len() > most {
        refuse(*span, format!("`{name}` has more than {most} {what}"));
    }
    for member in members {
        let problem = match member.types.len() {
            count if is_struct && count != 1 => "must have one type".to_owned(),
            count if count > MOST_FIELDS => format!("has more than {MOST_FIELDS} values"),
            _ if member.types.contains(&Type::NEVER) => "cannot hold `never`".to_owned(),
            _ => continue,
        };
        refuse(member.span, format!("`{}` of `{name}` {problem}", member.name));
    }
}

/// Version 2 lets a global start with no value.
fn check_globals(program: &Program, written: &Written, refuse: &mut impl FnMut(Span, String)) {
    if written.version > Version::One {
        return;
    }
    let has_zero: Arena<Type, bool> = program.types.which_have_a_zero();
    for (index, global) in program.globals.items().iter().enumerate().filter(|(_, global)| !has_zero[global.ty]) {
        let ty = program.types.describe(global.ty);
        let message = format!("the global `{}` cannot hold `{ty}`, which has no value to start as", global.name);
        refuse(written.global_types.get(index).copied().unwrap_or(Span::NONE), message);
    }
}

fn check_signatures(program: &Program, version: Version, mistakes: &mut Vec<Mistake>) {
    let (mut exported, mut imported) = (FxHashSet::default(), FxHashSet::default());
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
        let mut param_types = params.iter().map(|&param| program.locals[param].ty);
        let takes_ints = param_types.clone().all(|ty| ty == Type::INT);
        let is_numeric = takes_ints && *result == Type::INT;
        require(is_numeric || !function.memo, "is memoised, so it must take `int`s and give an `int`");
        if function.exported && version == Version::One {
            require(is_numeric, "is exported, so it must take `int`s and give an `int`");
        } else if function.exported {
            require(program.signature(id).is_some(), MUST_PASS);
        }
        require(!function.exported || exported.insert(name), "is exported twice");
        let can_start = takes_ints && matches!(*result, Type::INT | Type::UNIT);
        require(can_start || program.entry != Some(id), "is the entry, so it must take `int`s and give `int` or `()`");

        if program.is_imported(id) {
            let can_cross = |ty| matches!(ty, Type::INT | Type::FLOAT | Type::BOOL | Type::STRING);
            let is_plain = !function.memo && !function.exported && program.entry != Some(id);
            require(param_types.all(can_cross), "is imported, so it must take `int`s, `float`s, `bool`s or `string`s");
            let can_return = can_cross(*result) || *result == Type::UNIT;
            require(can_return, "is imported, so it must give an `int`, a `float`, a `bool`, a `string` or `()`");
            require(is_plain, "is imported, so it cannot be the entry, memoised or exported");
            require(imported.insert(name), "is imported twice");
        }
    }
}

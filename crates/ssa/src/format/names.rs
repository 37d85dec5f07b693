//! Gives each function and global a name of its own, which the text form can spell.

use quintet_source::{Arena, Id};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{FunctionId, GlobalId, Inst, Module, Name};

pub struct Names {
    pub functions: Arena<FunctionId, String>,
    pub globals: Arena<GlobalId, String>,
    /// These may repeat, since a value's number follows.
    variables: Arena<Name, String>,
}

impl Names {
    pub fn new(module: &Module) -> Names {
        Names {
            functions: unique(module.functions.items().iter().map(|function| &*function.name)),
            globals: unique(module.globals.items().iter().map(|global| &*global.name)),
            variables: module.names.items().iter().map(|name| spellable(name)).collect(),
        }
    }

    /// `count.3` for a value that a variable held, and `%3` for any other.
    pub fn value(&self, inst: &Inst, number: impl std::fmt::Display) -> String {
        match inst.name {
            Some(name) => format!("{}.{number}", self.variables[name]),
            None => format!("%{number}"),
        }
    }
}

/// The variable that held the value of this name. It undoes [`Names::value`].
pub fn variable_of(value: &str) -> Option<&str> {
    let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    match value.rsplit_once('.') {
        _ if value.starts_with('%') => None,
        Some((variable, number)) if is_number(number) => Some(variable),
        _ => Some(value),
    }
}

pub fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

pub fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '#' | '\'')
}

fn spellable(name: &str) -> String {
    let start = if name.starts_with(starts_name) { "" } else { "_" };
    start.chars().chain(name.chars().map(|character| if continues_name(character) { character } else { '_' })).collect()
}

/// The first `f` keeps its name, and the others become `f#2`, `f#3` and so on.
fn unique<'a, I: Id>(names: impl Iterator<Item = &'a str>) -> Arena<I, String> {
    let names: Vec<String> = names.map(spellable).collect();
    let taken: FxHashSet<&String> = names.iter().collect();
    let mut last_numbers: FxHashMap<&String, usize> = FxHashMap::default();
    let mut unique = Arena::with_capacity(names.len());
    for name in &names {
        let number = last_numbers.entry(name).or_default();
        unique.push(loop {
            *number += 1;
            if *number == 1 {
                break name.clone();
            }
            let numbered = format!("{name}#{number}");
            if !taken.contains(&numbered) {
                break numbered;
            }
        });
    }
    unique
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_spellable_and_distinct() {
        let names: Arena<FunctionId, String> = unique(["f", "f", "f#2", "a b", "a_b", "", "1st", "f"].into_iter());
        assert_eq!(names.items(), ["f", "f#3", "f#2", "a_b", "a_b#2", "_", "_1st", "f#4"]);
    }
}

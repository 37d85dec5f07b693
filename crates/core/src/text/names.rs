//! Spells a program's names and types for the text form, so that each reads back as itself.

use std::fmt::Write;

use quintet_source::Arena;
use rustc_hash::FxHashMap;

use super::built_ins;
use super::lexer::is_name_character;
use super::token::Keyword;
use crate::{FunctionId, GlobalId, LocalId, Program, Type};

/// A longer type gets a name. Written out, a type can be exponentially longer than its program.
const LONGEST_TYPE: usize = 60;

pub struct Names<'a> {
    program: &'a Program,
    pub functions: Arena<FunctionId, String>,
    pub globals: Arena<GlobalId, String>,
    pub types: Arena<Type, String>,
    /// The `type` items that those spellings need.
    pub aliases: String,
    /// How many items bear each name.
    item_counts: FxHashMap<&'a str, u32>,
    /// The same for the items and the current function's locals, where that differs.
    local_counts: FxHashMap<&'a str, u32>,
    locals: Arena<LocalId, String>,
}

impl<'a> Names<'a> {
    pub fn new(program: &'a Program) -> Names<'a> {
        let mut item_counts: FxHashMap<&str, u32> =
            built_ins(crate::Version::One).iter().map(|op| (op.spelling(), 1)).collect();
        let mut claim = |name: &'a str| spell(name, item_counts.entry(name).or_default());
        let functions = program.functions.items().iter().map(|function| claim(&function.name)).collect();
        let globals = program.globals.items().iter().map(|global| claim(&global.name)).collect();
        let (mut types, mut aliases, mut alias_count) = (Arena::<Type, String>::default(), String::new(), 0);
        for (_, kind) in program.types.forms() {
            let mut spelling = kind.spell(|part| types[part].clone());
            if spelling.len() > LONGEST_TYPE {
                alias_count += 1;
                _ = writeln!(aliases, "type T{alias_count} = {spelling}");
                spelling = format!("T{alias_count}");
            }
            types.push(spelling);
        }
        let (locals, local_counts) = (Arena::filled(program.locals.len(), String::new()), FxHashMap::default());
        Names { program, functions, globals, types, aliases, item_counts, local_counts, locals }
    }

    /// Lets the next function use the names of the last one's locals.
    pub fn start_function(&mut self) {
        self.local_counts = FxHashMap::default();
    }

    pub fn local(&mut self, local: LocalId) -> &str {
        if self.locals[local].is_empty() {
            let name = &*self.program.locals[local].name;
            let count =
                self.local_counts.entry(name).or_insert_with(|| self.item_counts.get(name).copied().unwrap_or(0));
            self.locals[local] = spell(name, count);
        }
        &self.locals[local]
    }
}

/// Spells one more bearer of a name: `x`, then `x#2`.
fn spell(name: &str, count: &mut u32) -> String {
    *count += 1;
    let is_word = name.chars().all(is_name_character) && !name.starts_with(|first: char| first.is_ascii_digit());
    let stem = if is_word && Keyword::of(name.as_bytes(), crate::Version::One).is_none() {
        name.to_owned()
    } else {
        quote(name.as_bytes(), '`')
    };
    if *count == 1 && !name.is_empty() { stem } else { format!("{stem}#{count}") }
}

/// Puts bytes between quotes, escaping all that is not visible text.
pub fn quote(bytes: &[u8], quote: char) -> String {
    let mut text = String::from(quote);
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                _ if character == quote => text.extend(['\\', quote]),
                '"' | '\'' => text.push(character),
                _ => text.extend(character.escape_debug()),
            }
        }
        chunk.invalid().iter().for_each(|byte| _ = write!(text, "\\x{byte:02x}"));
    }
    text.push(quote);
    text
}

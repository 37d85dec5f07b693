//! Spells a program's names and types for the text form, so that each reads back as itself.

use std::borrow::Cow;
use std::fmt::Write;

use quintet_source::Arena;
use rustc_hash::FxHashMap;

use super::version;
use crate::text::built_ins;
use crate::text::lexer::is_name_character;
use crate::text::parse::BUILT_IN_TYPES;
use crate::text::token::Keyword;
use crate::{FunctionId, GlobalId, LocalId, Program, StringId, Type, Version};

/// A longer type gets a name. Written out, a type can be exponentially longer than its program.
const LONGEST_TYPE: usize = 60;

pub struct Names<'a> {
    program: &'a Program,
    /// The lowest that holds the program.
    pub version: Version,
    pub functions: Arena<FunctionId, String>,
    pub globals: Arena<GlobalId, String>,
    pub types: Arena<Type, String>,
    /// The `type` items that those spellings need.
    pub aliases: String,
    /// The fields or cases of each type.
    pub members: Arena<Type, Vec<String>>,
    /// How many items bear each name.
    item_counts: FxHashMap<&'a str, u32>,
    /// The same for the items and the current function's locals, where that differs.
    local_counts: FxHashMap<&'a str, u32>,
    locals: Arena<LocalId, String>,
    label_counts: FxHashMap<Cow<'a, str>, u32>,
    labels: FxHashMap<StringId, String>,
}

impl<'a> Names<'a> {
    pub fn new(program: &'a Program) -> Names<'a> {
        let type_versions = version::of_types(program);
        let version = version::lowest(program, &type_versions);
        let mut item_counts: FxHashMap<&str, u32> = built_ins(version).iter().map(|op| (op.spelling(), 1)).collect();
        let mut claim = |name: &'a str| spell(name, item_counts.entry(name).or_default(), version);
        let functions = program.functions.items().iter().map(|function| claim(&function.name)).collect();
        let globals = program.globals.items().iter().map(|global| claim(&global.name)).collect();
        let (types, aliases) = spell_types(program, &type_versions, version);
        let members = program.types.forms().map(|(ty, _)| {
            let mut counts = FxHashMap::<&str, u32>::default();
            let members = program.types.members(ty).iter();
            members.map(|member| spell(&member.name, counts.entry(&member.name).or_default(), version)).collect()
        });
        let (members, locals) = (members.collect(), Arena::filled(program.locals.len(), String::new()));
        let (local_counts, label_counts, labels) = Default::default();
        Names {
            program,
            version,
            functions,
            globals,
            types,
            aliases,
            members,
            item_counts,
            local_counts,
            locals,
            label_counts,
            labels,
        }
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
            self.locals[local] = spell(name, count, self.version);
        }
        &self.locals[local]
    }

    /// A label, without its `@`.
    pub fn label(&mut self, label: StringId) -> &str {
        self.labels.entry(label).or_insert_with(|| {
            let name = String::from_utf8_lossy(&self.program.strings[label]);
            spell(&name, self.label_counts.entry(name.clone()).or_default(), self.version)
        })
    }
}

/// The spelling of each type, and the `type` items that those need.
fn spell_types(program: &Program, versions: &Arena<Type, Version>, version: Version) -> (Arena<Type, String>, String) {
    let mut counts: FxHashMap<String, u32> = BUILT_IN_TYPES.iter().map(|&(name, ..)| (name.to_owned(), 1)).collect();
    let mut claim = |name: &str| spell(name, counts.entry(name.to_owned()).or_default(), version);
    let (mut types, mut aliases, mut alias_count) = (Arena::<Type, String>::default(), String::new(), 0);
    for (ty, form) in program.types.forms() {
        let spelling = match form.definition() {
            Some(definition) => claim(&definition.name),
            // The program never uses it, or else the version would be higher.
            None if versions[ty] > version => String::new(),
            None => match form.spell(|part| types[part].clone()) {
                short if short.len() <= LONGEST_TYPE => short,
                long => {
                    alias_count += 1;
                    let alias = claim(&format!("T{alias_count}"));
                    _ = writeln!(aliases, "type {alias} = {long}");
                    alias
                }
            },
        };
        types.push(spelling);
    }
    (types, aliases)
}

/// Spells one more bearer of a name: `x`, then `x#2`.
fn spell(name: &str, count: &mut u32, version: Version) -> String {
    *count += 1;
    let is_word = name.chars().all(is_name_character) && !name.starts_with(|first: char| first.is_ascii_digit());
    let is_reserved = Keyword::of(name.as_bytes(), version).is_some() || (name == "_" && version > Version::One);
    let stem = if is_word && !is_reserved { name.to_owned() } else { quote(name.as_bytes(), '`') };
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

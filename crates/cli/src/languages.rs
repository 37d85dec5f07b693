//! The languages of this command, by name and by ending.
//!
//! SSA is not in the list, since it has no front end. Only a [`Compiler`] can read it.

use std::path::Path;

use quintet::Compiler;
use quintet::lang::{self, Language};
use quintet::source::{Code, codes};
use quintet::stages::ssa::format;

use crate::command;
use crate::failure::Failure;

/// The name and the ending of core's text form.
const CORE: &str = "qir";
/// The name and the ending of SSA's.
pub const SSA: &str = "ssa";

/// Those that the command was given, and core.
pub fn all() -> &'static [&'static dyn Language] {
    &command::current().languages
}

pub fn core() -> &'static dyn Language {
    lang::by_name(CORE).expect("core is built in")
}

/// Those that people write programs in: all but core, unless there is no other.
pub fn own() -> impl Iterator<Item = &'static dyn Language> {
    all().iter().copied().filter(|language| language.name() != CORE || all().len() == 1)
}

/// The command's own language, if it has just one.
pub fn sole() -> Option<&'static dyn Language> {
    own().next().filter(|_| own().count() == 1)
}

/// Whether help is to speak of dsl's entries.
pub fn has_dsl() -> bool {
    by_name("dsl").is_some()
}

pub fn by_name(name: &str) -> Option<&'static dyn Language> {
    all().iter().copied().find(|language| language.name().eq_ignore_ascii_case(name))
}

pub fn by_ending(ending: &str) -> Option<&'static dyn Language> {
    all().iter().copied().find(|language| language.endings().iter().any(|own| own.eq_ignore_ascii_case(ending)))
}

/// All that `--lang` takes, between commas.
pub fn names() -> String {
    Vec::from_iter(all().iter().map(|language| language.name()).chain([SSA])).join(", ")
}

pub fn compiler_for_name(name: &str) -> Result<Compiler<'static>, Failure> {
    let unknown =
        || Failure::Call(format!("unknown language `{}`: the languages are {}", name.escape_debug(), names()));
    by_name(name).map(Compiler::new).or_else(|| compiler_for_ssa(name)).ok_or_else(unknown)
}

/// The compiler that a file's ending names.
pub fn compiler_for_path(path: &Path) -> Option<Compiler<'static>> {
    let ending = path.extension()?.to_str()?;
    by_ending(ending).map(Compiler::new).or_else(|| compiler_for_ssa(ending))
}

fn compiler_for_ssa(word: &str) -> Option<Compiler<'static>> {
    if word.eq_ignore_ascii_case(SSA) { Compiler::for_language(SSA).ok() } else { None }
}

/// Every code that a message of this command can have.
pub fn codes() -> impl Iterator<Item = &'static Code> {
    all().iter().flat_map(|language| language.codes()).chain(codes::ALL).chain(format::codes::ALL).copied()
}

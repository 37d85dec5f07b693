//! The names by which debuggers, profilers and listings show symbols.

use quintet_source::Arena;
use quintet_ssa::ir::{Function, FunctionId, Module, Origin};
use rustc_hash::FxHashMap;

use super::link::Symbol;

/// A printable name for every symbol. The program's functions keep the source's, and a second of a name gets `.2`.
pub struct Names(Arena<FunctionId, String>);

impl Names {
    pub fn new(module: &Module) -> Names {
        let mut counts = FxHashMap::default();
        let name = |function: &Function| {
            let prefix = if function.origin == Origin::Runtime { "runtime." } else { "" };
            let name = prefix.to_owned() + &printable(&function.name);
            match *counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => name,
                count => format!("{name}.{count}"),
            }
        };
        Names(module.functions.items().iter().map(name).collect())
    }

    pub fn of(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Function(function) => self.0[function].clone(),
            Symbol::System(system) => format!("system.{system:?}").to_lowercase(),
            Symbol::Support(name) => name.to_owned(),
        }
    }
}

/// The name with nothing in it that would end a string or a line, or steer a terminal.
pub fn printable(name: &str) -> String {
    // Unlike `\` and the quotes, which are harmless, all else that `escape_debug` touches is invisible.
    let escape = |c: char| if c.is_ascii_graphic() { c.to_string() } else { c.escape_debug().to_string() };
    if name.is_empty() { "anonymous".to_owned() } else { name.chars().map(escape).collect() }
}

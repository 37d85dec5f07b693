//! A whole program in SSA form.

use quintet_core::Place;
use quintet_source::{Arena, Id, Span, id};
use rustc_hash::FxHashMap;

use super::{Function, High, Imported, Type};

id! {
    /// A function of a [`Module`].
    pub struct FunctionId;
}
id! {
    /// A global of a [`Module`].
    pub struct GlobalId;
}
id! {
    /// A function that the host supplies.
    pub struct ImportId;
}
id! {
    /// A string literal.
    pub struct StringId;
}
id! {
    /// The name of a variable in the source.
    pub struct Name;
}

/// A whole program.
///
/// When it reaches a back end it holds the runtime too, and nothing that it does not use. Every function is then of
/// modest size, and has the invariants that the [verifier](crate::verify()) lists.
#[derive(Clone, Debug, Default)]
pub struct Module {
    /// How far it has come, which says what operations it may hold.
    pub phase: Phase,
    /// Every function.
    pub functions: Arena<FunctionId, Function>,
    /// What a run calls: a function of the program's arguments, which gives the exit status or nothing. From `roots`
    /// on it has the form of an [`Export`] and gives the status; standalone, it ignores its argument.
    pub entry: Option<FunctionId>,
    /// From `roots` on: how many integers the entry reads.
    pub entry_arity: usize,
    /// A sentence on the entry's arguments, for when they are wrong.
    pub usage: Box<str>,
    /// What else a host may call.
    pub exports: Vec<Export>,
    /// What the host must supply, whether or not it is called.
    pub imports: Arena<ImportId, Import>,
    /// From `overlaps` until `memoise`: the functions that are to remember their results. They count as called.
    pub overlaps: Option<Vec<Overlap>>,
    /// Every global.
    pub globals: Arena<GlobalId, Global>,
    /// Every string literal.
    pub strings: Arena<StringId, Box<[u8]>>,
    /// The names of the source's variables.
    pub names: Arena<Name, Box<str>>,
    /// What each span stands for that is [in another file](Span::elsewhere).
    pub places: FxHashMap<Span, Place>,
    /// The first bytes of a fresh [context](crate::system).
    pub data: Vec<u8>,
    /// The size of a context, a multiple of 16. Past [`data`](Self::data) it starts as zeros.
    pub context_size: usize,
    /// The offset in the context of each literal and global, in order, for listings.
    pub addresses: Vec<(i32, High)>,
    /// Whether another thread may change the stack limit, so that every check must read it anew.
    pub interruptible: bool,
}

/// How far a module has come. Each operation's [row](super::Row::phases) says in which phases it may stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    /// As `lower` leaves it. No operation reaches raw memory, so this is the form that people may write.
    Safe,
    /// From `prepare` on, while the optimiser works. Objects are values, and nothing counts their owners.
    #[default]
    High,
    /// From `count` on. Counts are explicit, so no instruction on an object can be merged, moved or dropped.
    Counted,
    /// From `expand` on. An object is an address. Only globals and literals still have names in place of addresses.
    Expanded,
    /// From `place` on: what a back end takes.
    Placed,
}

/// A function whose recursive calls may overlap.
#[derive(Clone, Copy, Debug)]
pub struct Overlap {
    /// The function, which the optimiser goes on to reshape.
    pub function: FunctionId,
    /// A copy that keeps all its recursive calls.
    pub body: FunctionId,
}

impl StringId {
    /// The empty string, which every module has first. It is the empty array too.
    pub fn empty() -> StringId {
        StringId::new(0)
    }
}

impl Module {
    /// The functions that are called from outside.
    pub fn roots(&self) -> impl Iterator<Item = FunctionId> {
        let exports = self.exports.iter().map(|export| export.function);
        let overlaps = self.overlaps.iter().flatten().flat_map(|overlap| [overlap.function, overlap.body]);
        self.entry.into_iter().chain(exports).chain(overlaps)
    }

    /// The entry and the exports, to point them at other functions.
    pub fn ways_in_mut(&mut self) -> impl Iterator<Item = &mut FunctionId> {
        self.entry.iter_mut().chain(self.exports.iter_mut().map(|export| &mut export.function))
    }

    /// The literal or the global that starts at an offset in the context, once they are placed.
    pub fn at_address(&self, offset: i32) -> Option<High> {
        let index = self.addresses.binary_search_by_key(&offset, |&(offset, _)| offset).ok()?;
        Some(self.addresses[index].1)
    }

    /// How a call names an import.
    pub fn imported(&self, id: ImportId) -> Imported {
        Imported { id, is_pure: self.imports[id].is_pure, has_result: self.imports[id].result.is_some() }
    }

    /// Adds a string literal.
    pub fn add_string(&mut self, bytes: impl AsRef<[u8]>) -> StringId {
        self.strings.push(bytes.as_ref().into())
    }

    /// Adds a global of this many raw words.
    pub fn add_words(&mut self, name: &str, words: usize) -> GlobalId {
        self.globals.push(Global { name: name.into(), ty: Type::Int, size: words * 8, is_raw: true })
    }

    /// Lends out a function to change, while the rest of the module can be read and added to.
    pub fn edit<T>(&mut self, id: FunctionId, edit: impl FnOnce(&mut Function, &mut Module) -> T) -> T {
        let mut function = std::mem::take(&mut self.functions[id]);
        let result = edit(&mut function, self);
        self.functions[id] = function;
        result
    }
}

/// A function that a host may call.
///
/// From `roots` on it takes just one word, the address of [its arguments](crate::system), and compiled code never calls
/// it. If its result is one integer it gives that, and else the address of its results, which last until it runs again.
#[derive(Clone, Debug)]
pub struct Export {
    /// Its name in the source.
    pub name: Box<str>,
    /// What it takes.
    pub params: Vec<Foreign>,
    /// What it gives.
    pub results: Vec<Foreign>,
    /// The function.
    pub function: FunctionId,
}

impl Export {
    /// One that takes so many integers, and gives one.
    pub fn of_integers(name: &str, arity: usize, function: FunctionId) -> Export {
        Export { name: name.into(), params: vec![Foreign::Int; arity], results: vec![Foreign::Int], function }
    }
}

/// A function that the host supplies.
#[derive(Clone, Debug)]
pub struct Import {
    /// What the host calls it: any text, and unique.
    pub name: Box<str>,
    /// What it takes.
    pub params: Vec<Foreign>,
    /// What it gives, if anything.
    pub result: Option<Foreign>,
    /// Whether a call may be merged with an equal one, moved or dropped.
    pub is_pure: bool,
}

/// What can be passed to the host, or come back from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    /// An integer.
    Int,
    /// A float.
    Float,
    /// A truth value. A back end turns all but 0 into 1, both ways.
    Bool,
    /// A string.
    String,
    /// An array of integers, which only an export takes.
    Ints,
    /// An array of floats, which only an export takes.
    Floats,
}

impl Foreign {
    /// The type of the value that holds it.
    pub fn ty(self) -> Type {
        match self {
            Foreign::Int | Foreign::Bool => Type::Int,
            Foreign::Float => Type::Float,
            Foreign::String | Foreign::Ints | Foreign::Floats => Type::Object,
        }
    }
}

/// Memory that lasts for the whole run. It starts as zeros, or as the empty string if it holds an object.
#[derive(Clone, Debug)]
pub struct Global {
    /// Any text, and not always unique.
    pub name: Box<str>,
    /// What its first word holds.
    pub ty: Type,
    /// Whether it is only reached through its address, and is no variable.
    pub is_raw: bool,
    /// Its size in bytes.
    pub size: usize,
}

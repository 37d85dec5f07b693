//! A whole program in SSA form.

use quintet_source::{Arena, Id, id};

use super::{Function, Type};

id! {
    /// A function of a [`Module`].
    pub struct FunctionId;
}
id! {
    /// A global of a [`Module`].
    pub struct GlobalId;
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
/// modest size, its flow graph is reducible, and its blocks are all reachable and numbered in reverse postorder.
#[derive(Clone, Debug, Default)]
pub struct Module {
    /// Every function.
    pub functions: Arena<FunctionId, Function>,
    /// What a run calls. For a back end it has the form of an [`Export`] and gives the exit status; standalone, it
    /// ignores its argument.
    pub entry: Option<FunctionId>,
    /// How many integers the entry takes.
    pub entry_arity: usize,
    /// What else a host may call.
    pub exports: Vec<Export>,
    /// Functions that a later pass has plans for. They count as called.
    pub reserved: Vec<FunctionId>,
    /// Every global.
    pub globals: Arena<GlobalId, Global>,
    /// Every string literal.
    pub strings: Arena<StringId, Box<[u8]>>,
    /// The names of the source's variables.
    pub names: Arena<Name, Box<str>>,
    /// The first bytes of a fresh [context](crate::system).
    pub data: Vec<u8>,
    /// The size of a context, a multiple of 16. Past [`data`](Self::data) it starts as zeros.
    pub context_size: usize,
    /// Whether another thread may change the stack limit, so that every check must read it anew.
    pub interruptible: bool,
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
        self.entry.into_iter().chain(exports).chain(self.reserved.iter().copied())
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
/// For a back end it takes one word, the address of its arguments, and gives one. Compiled code never calls it.
#[derive(Clone, Debug)]
pub struct Export {
    /// Its name in the source.
    pub name: Box<str>,
    /// How many integers it reads at that address.
    pub arity: usize,
    /// The function.
    pub function: FunctionId,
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

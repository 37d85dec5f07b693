//! Names as small integers, and what each means in nested scopes.

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Arena, Id, Span, id};

id! {
    /// A name's text, as an index into [`Symbols`]. Equal texts are equal symbols.
    pub struct Symbol;
}

/// A name where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name {
    /// Its text.
    pub symbol: Symbol,
    /// Its place.
    pub span: Span,
}

/// The distinct names of a source. Index it with a [`Symbol`] for the text.
#[derive(Clone, Debug, Default)]
pub struct Symbols<'s> {
    texts: Arena<Symbol, &'s str>,
    /// Most names fit in a word, which is hashed and compared in one step.
    short: FxHashMap<u64, Symbol>,
    long: FxHashMap<&'s str, Symbol>,
}

/// A short text as a number that no other text has: its bytes, after a 1 that marks their start.
#[inline]
fn packed(text: &str) -> Option<u64> {
    (text.len() < size_of::<u64>()).then(|| text.bytes().fold(1, |word, byte| word << 8 | u64::from(byte)))
}

impl<'s> Symbols<'s> {
    /// A table with room for about so many names.
    pub fn with_capacity(names: usize) -> Self {
        let short = FxHashMap::with_capacity_and_hasher(names / 2, FxBuildHasher);
        let long = FxHashMap::with_capacity_and_hasher(names / 2, FxBuildHasher);
        Symbols { texts: Arena::with_capacity(names), short, long }
    }

    /// The symbol of a text, new if the text is.
    #[inline]
    pub fn intern(&mut self, text: &'s str) -> Symbol {
        self.get(text).unwrap_or_else(|| self.add(text))
    }

    #[cold]
    fn add(&mut self, text: &'s str) -> Symbol {
        let symbol = self.texts.push(text);
        match packed(text) {
            Some(word) => self.short.insert(word, symbol),
            None => self.long.insert(text, symbol),
        };
        symbol
    }

    /// The symbol of a text, if it has one.
    #[inline]
    pub fn get(&self, text: &str) -> Option<Symbol> {
        match packed(text) {
            Some(word) => self.short.get(&word).copied(),
            None => self.get_long(text),
        }
    }

    #[inline(never)]
    fn get_long(&self, text: &str) -> Option<Symbol> {
        self.long.get(text).copied()
    }

    /// A symbol's text, which outlives this table.
    #[inline]
    pub fn text(&self, symbol: Symbol) -> &'s str {
        self.texts[symbol]
    }

    /// A table with a copy of `item` for each symbol.
    pub fn table<T: Clone>(&self, item: T) -> Arena<Symbol, T> {
        Arena::filled(self.texts.len(), item)
    }
}

impl std::ops::Index<Symbol> for Symbols<'_> {
    type Output = str;

    #[inline]
    fn index(&self, symbol: Symbol) -> &str {
        self.texts[symbol]
    }
}

/// What each symbol means at one point of a walk through nested scopes. No step costs more for deeper nesting.
#[derive(Clone, Debug)]
pub struct Scopes<T> {
    /// For each symbol, its place in `bindings`.
    innermost: Vec<Option<u32>>,
    bindings: Vec<Binding<T>>,
    /// Where each open scope starts in `bindings`.
    starts: Vec<u32>,
}

#[derive(Clone, Debug)]
struct Binding<T> {
    symbol: Symbol,
    meaning: T,
    shadowed: Option<u32>,
}

impl<T> Default for Scopes<T> {
    fn default() -> Self {
        Scopes { innermost: Vec::new(), bindings: Vec::new(), starts: Vec::new() }
    }
}

impl<T: Copy> Scopes<T> {
    /// Opens a scope inside the current one.
    pub fn enter(&mut self) {
        self.starts.push(self.bindings.len() as u32);
    }

    /// Closes the current scope, and forgets what it declared.
    pub fn leave(&mut self) {
        let start = self.starts.pop().unwrap_or(0) as usize;
        for binding in self.bindings[start..].iter().rev() {
            self.innermost[binding.symbol.index()] = binding.shadowed;
        }
        self.bindings.truncate(start);
    }

    /// Gives a symbol a meaning in the current scope, and returns the one that this same scope gave it before.
    pub fn declare(&mut self, symbol: Symbol, meaning: T) -> Option<T> {
        if self.innermost.len() <= symbol.index() {
            self.innermost.resize(symbol.index() + 1, None);
        }
        let shadowed = self.innermost[symbol.index()].replace(self.bindings.len() as u32);
        self.bindings.push(Binding { symbol, meaning, shadowed });
        let start = self.starts.last().copied().unwrap_or(0);
        shadowed.filter(|&at| at >= start).map(|at| self.bindings[at as usize].meaning)
    }

    /// A symbol's innermost meaning.
    #[inline]
    pub fn get(&self, symbol: Symbol) -> Option<T> {
        let at = (*self.innermost.get(symbol.index())?)?;
        Some(self.bindings[at as usize].meaning)
    }

    /// The symbols that have a meaning, the latest first.
    pub fn visible(&self) -> impl Iterator<Item = Symbol> {
        self.bindings.iter().rev().map(|binding| binding.symbol)
    }
}

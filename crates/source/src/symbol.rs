//! Names as small integers, and what each means in nested scopes.

use rustc_hash::FxHashMap;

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
    symbols: FxHashMap<&'s str, Symbol>,
}

impl<'s> Symbols<'s> {
    /// The symbol of a text, new if the text is.
    #[inline]
    pub fn intern(&mut self, text: &'s str) -> Symbol {
        *self.symbols.entry(text).or_insert_with(|| self.texts.push(text))
    }

    /// The symbol of a text, if it has one.
    pub fn get(&self, text: &str) -> Option<Symbol> {
        self.symbols.get(text).copied()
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
        let start = self.starts.pop().unwrap_or(0);
        for binding in self.bindings.drain(start as usize..).rev() {
            self.innermost[binding.symbol.index()] = binding.shadowed;
        }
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

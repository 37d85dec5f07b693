//! Types, interned twice over: as they were written, for messages, and by structure, for comparing.
//!
//! Nothing here walks a whole type, so an alias that doubles in size sixty times costs sixty entries.

use quintet_source::{Arena, Id, List, Lists, Span};
use rustc_hash::FxHashMap;

/// A type as it was written: an index into [`Types`], which is greater than the indices of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(u32);

impl Type {
    /// The type of what has been reported as wrong. It agrees with every type, and swallows any type made from it.
    pub const ERROR: Type = Type(0);
    pub const INT: Type = Type(1);
    pub const BOOL: Type = Type(2);
    pub const UNIT: Type = Type(3);
}

impl Id for Type {
    fn new(index: usize) -> Self {
        Type(index as u32)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub enum TypeKind {
    Error,
    Int,
    Bool,
    Unit,
    Tuple(List<Type>),
    /// Functions are curried. `apart` tells `[a] [b] c` from `[a b] c`, which matters only to the reader.
    Function {
        param: Type,
        result: Type,
        apart: bool,
    },
    /// The target is never itself an alias.
    Alias {
        name: Span,
        target: Type,
    },
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    kind: TypeKind,
    canonical: Type,
    holds_function: bool,
}

/// The types of one file.
#[derive(Debug)]
pub struct Types {
    entries: Arena<Type, Entry>,
    fields: Lists<Type>,
    tuples: FxHashMap<Box<[Type]>, Type>,
    functions: FxHashMap<(Type, Type, bool), Type>,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Types {
            entries: Arena::default(),
            fields: Lists::default(),
            tuples: FxHashMap::default(),
            functions: FxHashMap::default(),
        };
        for kind in [TypeKind::Error, TypeKind::Int, TypeKind::Bool, TypeKind::Unit] {
            types.push(kind, None, false);
        }
        types
    }
}

/// Making types.
impl Types {
    /// `a * b * …`.
    pub fn tuple(&mut self, fields: &[Type]) -> Type {
        if fields.contains(&Type::ERROR) {
            return Type::ERROR;
        }
        if let Some(&known) = self.tuples.get(fields) {
            return known;
        }
        let plain: Vec<Type> = fields.iter().map(|&field| self.canonical(field)).collect();
        let canonical = (plain != fields).then(|| self.tuple(&plain));
        let holds_function = fields.iter().any(|&field| self.holds_function(field));
        let kind = TypeKind::Tuple(self.fields.push(fields.iter().copied()));
        let ty = self.push(kind, canonical, holds_function);
        self.tuples.insert(fields.into(), ty);
        ty
    }

    /// `[params] result`, which is `result` itself when there is no parameter.
    pub fn function(&mut self, params: impl DoubleEndedIterator<Item = Type>, result: Type) -> Type {
        let mut apart = matches!(self.entries[result].kind, TypeKind::Function { .. });
        params.rfold(result, |result, param| self.arrow(param, result, std::mem::take(&mut apart)))
    }

    /// Another name for `target`.
    pub fn alias(&mut self, name: Span, target: Type) -> Type {
        if target == Type::ERROR {
            return Type::ERROR;
        }
        let kind = TypeKind::Alias { name, target: self.unaliased(target) };
        self.push(kind, Some(self.canonical(target)), self.holds_function(target))
    }

    fn arrow(&mut self, param: Type, result: Type, apart: bool) -> Type {
        if param == Type::ERROR || result == Type::ERROR {
            return Type::ERROR;
        }
        if let Some(&known) = self.functions.get(&(param, result, apart)) {
            return known;
        }
        let plain = (self.canonical(param), self.canonical(result), false);
        let canonical = (plain != (param, result, apart)).then(|| self.arrow(plain.0, plain.1, false));
        let ty = self.push(TypeKind::Function { param, result, apart }, canonical, true);
        self.functions.insert((param, result, apart), ty);
        ty
    }

    fn push(&mut self, kind: TypeKind, canonical: Option<Type>, holds_function: bool) -> Type {
        let canonical = canonical.unwrap_or(self.entries.next_id());
        self.entries.push(Entry { kind, canonical, holds_function })
    }
}

/// Asking about types.
impl Types {
    /// Every type, each after its parts.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Type> + ExactSizeIterator + use<> {
        self.entries.ids()
    }

    /// The one type that stands for all of this structure. Its parts are canonical too.
    pub fn canonical(&self, ty: Type) -> Type {
        self.entries[ty].canonical
    }

    /// Whether a value of one type may stand where the other is wanted.
    pub fn agree(&self, left: Type, right: Type) -> bool {
        left == right || self.canonical(left) == self.canonical(right) || left == Type::ERROR || right == Type::ERROR
    }

    pub fn holds_function(&self, ty: Type) -> bool {
        self.entries[ty].holds_function
    }

    /// The type without its outermost name.
    pub fn unaliased(&self, ty: Type) -> Type {
        match self.entries[ty].kind {
            TypeKind::Alias { target, .. } => target,
            _ => ty,
        }
    }

    /// The fields of a tuple. Other types have none.
    pub fn fields(&self, ty: Type) -> &[Type] {
        match self.entries[self.unaliased(ty)].kind {
            TypeKind::Tuple(fields) => &self.fields[fields],
            _ => &[],
        }
    }

    /// A function's first parameter, and the type that remains once it is given.
    pub fn applied(&self, ty: Type) -> Option<(Type, Type)> {
        match self.entries[self.unaliased(ty)].kind {
            TypeKind::Function { param, result, .. } => Some((param, result)),
            _ => None,
        }
    }

    /// The type of each argument that a value can be given, in order.
    pub fn params(&self, ty: Type) -> impl Iterator<Item = Type> {
        std::iter::successors(self.applied(ty), |&(_, rest)| self.applied(rest)).map(|(param, _)| param)
    }

    /// The type that remains after `count` arguments.
    pub fn after(&self, ty: Type, count: usize) -> Type {
        (0..count).fold(ty, |ty, _| self.applied(ty).map_or(Type::ERROR, |(_, rest)| rest))
    }

    /// The type as its author wrote it in `text`, cut short if it is long.
    pub fn show(&self, ty: Type, text: &str) -> String {
        let mut writer = Writer { types: self, text, out: String::new() };
        if writer.ty(ty).is_none() {
            writer.out.push('…');
        }
        writer.out
    }
}

/// Writes a type. Each method gives `None` once there is no more room, which also bounds the recursion.
struct Writer<'a> {
    types: &'a Types,
    text: &'a str,
    out: String,
}

impl Writer<'_> {
    const ROOM: usize = 100;

    fn ty(&mut self, ty: Type) -> Option<()> {
        match self.types.entries[ty].kind {
            TypeKind::Error => self.word("?"),
            TypeKind::Int => self.word("int"),
            TypeKind::Bool => self.word("bool"),
            TypeKind::Unit => self.word("()"),
            TypeKind::Alias { name, .. } => self.word(&self.text[name.range()]),
            TypeKind::Tuple(fields) => self.types.fields[fields].iter().enumerate().try_for_each(|(index, &field)| {
                self.word(if index == 0 { "" } else { " * " })?;
                self.part(field)
            }),
            TypeKind::Function { .. } => self.function(ty),
        }
    }

    fn function(&mut self, mut ty: Type) -> Option<()> {
        let mut separator = "[";
        while let TypeKind::Function { param, result, apart } = self.types.entries[ty].kind {
            self.word(separator)?;
            self.part(param)?;
            separator = if apart { "] [" } else { " " };
            ty = result;
        }
        self.word("] ")?;
        self.part(ty)
    }

    fn part(&mut self, ty: Type) -> Option<()> {
        if !matches!(self.types.entries[ty].kind, TypeKind::Tuple(_)) {
            return self.ty(ty);
        }
        self.word("(")?;
        self.ty(ty)?;
        self.word(")")
    }

    fn word(&mut self, word: &str) -> Option<()> {
        (self.out.len() < Self::ROOM).then(|| self.out.push_str(word))
    }
}

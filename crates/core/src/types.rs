//! Core's types, interned so that equal types are equal ids.

use quintet_source::{Arena, Id};
use rustc_hash::FxHashMap;

/// A type, as an index into [`Types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(u32);

impl Type {
    /// The type of an expression that never gives a value. It may stand where any type is wanted.
    pub const NEVER: Type = Type(0);
    /// The empty tuple.
    pub const UNIT: Type = Type(1);
    /// A 64-bit two's complement integer.
    pub const INT: Type = Type(2);
    /// `true` or `false`.
    pub const BOOL: Type = Type(3);
    /// An immutable string of bytes.
    pub const STRING: Type = Type(4);
    /// A reference to a mutable array of integers, whose length is fixed.
    pub const ARRAY: Type = Type(5);
}

impl Id for Type {
    fn new(index: usize) -> Self {
        Type(index as u32)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a [`Type`] stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    /// [`Type::NEVER`].
    Never,
    /// [`Type::INT`].
    Int,
    /// [`Type::BOOL`].
    Bool,
    /// [`Type::STRING`].
    String,
    /// [`Type::ARRAY`].
    Array,
    /// A tuple with these fields.
    Tuple(Box<[Type]>),
    /// A function value, which takes all its arguments at once.
    Function {
        /// What it takes.
        params: Box<[Type]>,
        /// What it gives.
        result: Type,
    },
}

impl TypeKind {
    /// The types that this one is made of.
    pub fn parts(&self) -> impl Iterator<Item = Type> {
        let (list, last) = match self {
            TypeKind::Tuple(fields) => (&fields[..], None),
            TypeKind::Function { params, result } => (&params[..], Some(*result)),
            _ => (&[][..], None),
        };
        list.iter().copied().chain(last)
    }

    /// How the text form writes this type, given how it writes the parts.
    pub(crate) fn spell(&self, mut part: impl FnMut(Type) -> String) -> String {
        let mut list = |types: &[Type]| types.iter().map(|&ty| part(ty)).collect::<Vec<_>>().join(", ");
        match self {
            TypeKind::Never => "never".to_owned(),
            TypeKind::Int => "int".to_owned(),
            TypeKind::Bool => "bool".to_owned(),
            TypeKind::String => "string".to_owned(),
            TypeKind::Array => "array".to_owned(),
            TypeKind::Tuple(fields) if fields.len() == 1 => format!("({},)", list(fields)),
            TypeKind::Tuple(fields) => format!("({})", list(fields)),
            TypeKind::Function { params, result } => format!("fn({}) -> {}", list(params), list(&[*result])),
        }
    }
}

/// The types of one program. A type comes after the types that it is made of.
#[derive(Clone, Debug)]
pub struct Types {
    kinds: Arena<Type, TypeKind>,
    interned: FxHashMap<TypeKind, Type>,
}

impl Types {
    /// The type of that kind.
    pub fn intern(&mut self, kind: TypeKind) -> Type {
        *self.interned.entry(kind).or_insert_with_key(|kind| self.kinds.push(kind.clone()))
    }

    /// The fields of a tuple type. Other types have none.
    pub fn fields(&self, ty: Type) -> &[Type] {
        match &self[ty] {
            TypeKind::Tuple(fields) => fields,
            _ => &[],
        }
    }

    /// A type as the text form writes it, cut short with `…` if it is too long for a message.
    pub fn describe(&self, ty: Type) -> String {
        fn within(types: &Types, ty: Type, budget: &mut usize) -> String {
            *budget = budget.saturating_sub(1);
            if *budget == 0 {
                return "…".to_owned();
            }
            // Each part takes some of the budget, so the last of these is already `…`.
            let first = |parts: &[Type]| parts[..parts.len().min(*budget)].into();
            let shortened = match &types[ty] {
                TypeKind::Tuple(fields) if fields.len() > 1 && *budget == 1 => return "(…)".to_owned(),
                TypeKind::Tuple(fields) => TypeKind::Tuple(first(fields)),
                TypeKind::Function { params, result } => TypeKind::Function { params: first(params), result: *result },
                other => other.clone(),
            };
            shortened.spell(|part| within(types, part, budget))
        }
        within(self, ty, &mut 24)
    }

    /// Every type, each after its parts.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Type, &TypeKind)> {
        self.kinds.iter()
    }
}

impl Default for Types {
    fn default() -> Self {
        use TypeKind::{Array, Bool, Int, Never, String, Tuple};
        let mut types = Types { kinds: Arena::default(), interned: FxHashMap::default() };
        for kind in [Never, Tuple(Box::new([])), Int, Bool, String, Array] {
            types.intern(kind);
        }
        types
    }
}

impl std::ops::Index<Type> for Types {
    type Output = TypeKind;

    fn index(&self, ty: Type) -> &TypeKind {
        &self.kinds[ty]
    }
}

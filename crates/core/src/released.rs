//! The view of types that knows only version 1 of core. Hosts match [`TypeKind`] exhaustively, so it cannot grow.
//!
//! The compiler itself uses [`Form`].

use crate::{Form, Type, Types};

/// What a [`Type`] of version 1 stands for. [`Types::form`] knows every type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    /// [`Type::NEVER`], or a type that this view lacks, such as `float` or a struct.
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

    pub(crate) fn from(form: &Form) -> TypeKind {
        match form {
            Form::Int => TypeKind::Int,
            Form::Bool => TypeKind::Bool,
            Form::String => TypeKind::String,
            Form::Array(Type::INT) => TypeKind::Array,
            Form::Tuple(fields) => TypeKind::Tuple(fields.clone()),
            Form::Function { params, result } => TypeKind::Function { params: params.clone(), result: *result },
            _ => TypeKind::Never,
        }
    }
}

impl Types {
    /// The type of that kind.
    pub fn intern(&mut self, kind: TypeKind) -> Type {
        self.of(match kind {
            TypeKind::Never => Form::Never,
            TypeKind::Int => Form::Int,
            TypeKind::Bool => Form::Bool,
            TypeKind::String => Form::String,
            TypeKind::Array => Form::Array(Type::INT),
            TypeKind::Tuple(fields) => Form::Tuple(fields),
            TypeKind::Function { params, result } => Form::Function { params, result },
        })
    }

    /// Every type, each after its parts.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Type, &TypeKind)> {
        self.kinds.iter()
    }
}

impl std::ops::Index<Type> for Types {
    type Output = TypeKind;

    fn index(&self, ty: Type) -> &TypeKind {
        &self.kinds[ty]
    }
}

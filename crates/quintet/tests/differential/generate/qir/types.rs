//! The types of a generated program.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use super::{list, tuple};

/// A [full](Length::Full) array has at least this many items, unless the program is risky, and at most twice as many.
pub const LEAST_LENGTH: usize = 8;
/// The struct that every program of version 2 has. Its one field is an integer.
pub const CELL: Type = Type::Struct(0);

/// A type of core. A struct or an enum is the index of its definition.
#[derive(Clone, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Float,
    Text,
    Bytes(Length),
    Array(Rc<Type>, Length),
    Tuple(Rc<[Type]>),
    Function(Rc<[Type]>, Rc<Type>),
    Struct(usize),
    Enum(usize),
}

/// What the generator knows of an array's length. Core does not tell the two apart.
#[derive(Clone, Copy, PartialEq)]
pub enum Length {
    /// A small index needs no test.
    Full,
    /// It may be empty.
    Any,
}

/// A struct or an enum. The fields are called `m0`, `m1` and so on, and the cases `C0`, `C1`.
#[derive(Clone, Default)]
pub struct Definition {
    /// The types of each case's values. A struct has its fields as its one case.
    pub cases: Vec<Vec<Type>>,
    /// A case that can be made without another value of this type.
    pub base: usize,
}

/// One way from a value to a value that it holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    Part(usize),
    Field(usize),
    Item(Length),
    Payload { case: usize, index: usize },
    Call,
}

#[derive(Default)]
pub struct Types {
    pub definitions: Vec<Definition>,
    /// What most variables and parameters have. They are few, so that values often meet.
    pub common: Vec<Type>,
}

impl Type {
    pub fn unit() -> Type {
        Type::Tuple(Rc::new([]))
    }

    /// The array of version 1.
    pub fn table() -> Type {
        Type::Array(Rc::new(Type::Int), Length::Full)
    }

    /// Whether it can stand where `wanted` is.
    pub fn fits(&self, wanted: &Type) -> bool {
        match (self, wanted) {
            (Type::Array(item, _), Type::Array(other, Length::Any)) => item == other,
            (Type::Bytes(_), Type::Bytes(Length::Any)) => true,
            _ => self == wanted,
        }
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Type::Int | Type::Bool | Type::Float)
    }

    pub fn has_identity(&self) -> bool {
        matches!(self, Type::Bytes(_) | Type::Array(..) | Type::Struct(_))
    }

    /// Whether a global of this type is safe to use before it is assigned.
    pub fn may_be_zero(&self) -> bool {
        match self {
            Type::Tuple(parts) => parts.iter().all(Type::may_be_zero),
            Type::Bytes(length) | Type::Array(_, length) => *length == Length::Any,
            _ => self.is_scalar() || *self == Type::Text,
        }
    }
}

impl Types {
    /// All that a value of this type leads to in one step.
    pub fn steps(&self, ty: &Type) -> Vec<(Step, Type)> {
        let numbered = |types: &[Type], step: &dyn Fn(usize) -> Step| {
            Vec::from_iter(types.iter().enumerate().map(|(index, ty)| (step(index), ty.clone())))
        };
        match ty {
            Type::Int | Type::Bool | Type::Float | Type::Text => Vec::new(),
            Type::Bytes(length) => vec![(Step::Item(*length), Type::Int)],
            Type::Array(item, length) => vec![(Step::Item(*length), Type::clone(item))],
            Type::Tuple(parts) => numbered(parts, &Step::Part),
            Type::Function(_, result) => vec![(Step::Call, Type::clone(result))],
            Type::Struct(id) => numbered(&self.definitions[*id].cases[0], &Step::Field),
            Type::Enum(id) => {
                let cases = self.definitions[*id].cases.iter().enumerate();
                cases.flat_map(|(case, types)| numbered(types, &|index| Step::Payload { case, index })).collect()
            }
        }
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Type::Int => write!(out, "int"),
            Type::Bool => write!(out, "bool"),
            Type::Float => write!(out, "float"),
            Type::Text => write!(out, "string"),
            Type::Bytes(_) => write!(out, "bytes"),
            Type::Array(item, _) => write!(out, "array<{item}>"),
            Type::Tuple(parts) => write!(out, "{}", tuple(parts)),
            Type::Function(params, result) => write!(out, "fn({}) -> {result}", list(params.iter())),
            Type::Struct(id) => write!(out, "S{id}"),
            Type::Enum(id) => write!(out, "E{id}"),
        }
    }
}

/// A case of an enum, with its values or its patterns.
pub fn case_of<T: ToString>(ty: &Type, case: usize, values: &[T]) -> String {
    format!("{ty}::{}", bare_case(case, values))
}

/// A case as its enum declares it.
pub fn bare_case<T: ToString>(case: usize, values: &[T]) -> String {
    if values.is_empty() { format!("C{case}") } else { format!("C{case}({})", list(values.iter().map(T::to_string))) }
}

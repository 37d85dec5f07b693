//! What passes between a program and its host.

mod words;

use std::fmt;

pub use self::words::{HostCall, Word, Words};
use crate::{Form, FunctionId, Program, Type, Types};

/// A value that passes between a host and a program.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// `()`.
    Unit,
    /// An `int`.
    Int(i64),
    /// A `float`.
    Float(f64),
    /// A `bool`.
    Bool(bool),
    /// A `string`. If a program's is not UTF-8, each wrong sequence becomes U+FFFD.
    String(String),
    /// A tuple of one or more.
    Tuple(Vec<Value>),
    /// An argument that becomes a new `array<int>`.
    Ints(Vec<i64>),
    /// An argument that becomes a new `array<float>`.
    Floats(Vec<f64>),
}

/// The type of a [`Value`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueType {
    /// [`Value::Unit`].
    Unit,
    /// [`Value::Int`].
    Int,
    /// [`Value::Float`].
    Float,
    /// [`Value::Bool`].
    Bool,
    /// [`Value::String`].
    String,
    /// [`Value::Tuple`], with these fields.
    Tuple(Vec<ValueType>),
    /// [`Value::Ints`].
    Ints,
    /// [`Value::Floats`].
    Floats,
    /// Any of these, as a language with dynamic types has. In core it is an enum with a case for each: one with no value
    /// for `()`, and otherwise with just an `int`, a `float`, a `bool` or a `string`.
    OneOf(Vec<ValueType>),
}

/// The name and the types of a function that a host supplies or calls.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature {
    /// Its name.
    pub name: String,
    /// What it takes.
    pub params: Vec<ValueType>,
    /// What it gives.
    pub result: ValueType,
}

impl Signature {
    /// A signature.
    pub fn new(name: &str, params: impl IntoIterator<Item = ValueType>, result: ValueType) -> Signature {
        Signature { name: name.to_owned(), params: params.into_iter().collect(), result }
    }

    /// Whether it takes only `int`s, and gives one.
    pub fn is_of_integers(&self) -> bool {
        self.params.iter().chain([&self.result]).all(|ty| *ty == ValueType::Int)
    }
}

impl Program {
    /// A function's signature, if all that it takes can come from a host and what it gives can go to one.
    pub fn signature(&self, function: FunctionId) -> Option<Signature> {
        let function = &self.functions[function];
        let params = function.params.iter().map(|&param| self.types.value_type(self.locals[param].ty));
        let result = self.types.value_type(function.result).filter(|result| !result.holds_slice())?;
        Some(Signature::new(&function.name, params.collect::<Option<Vec<_>>>()?, result))
    }
}

impl Types {
    /// A type that passes is spelt with at most this many, itself included. So no tuple that passes is on the heap.
    pub const MOST_PASSING_PARTS: usize = 32;

    /// What a host sees of a type, if its values can pass.
    pub fn value_type(&self, ty: Type) -> Option<ValueType> {
        self.value_type_within(ty, &mut { Types::MOST_PASSING_PARTS })
    }

    fn value_type_within(&self, ty: Type, budget: &mut usize) -> Option<ValueType> {
        *budget = budget.checked_sub(1)?;
        Some(match self.form(ty) {
            Form::Array(Type::INT) => ValueType::Ints,
            Form::Array(Type::FLOAT) => ValueType::Floats,
            Form::Tuple(fields) if !fields.is_empty() => {
                ValueType::Tuple(fields.iter().map(|&ty| self.value_type_within(ty, budget)).collect::<Option<_>>()?)
            }
            Form::Enum(definition) if !definition.members.is_empty() => {
                let mut choices = Vec::new();
                for case in &definition.members {
                    let choice = match case.types[..] {
                        [] => Some(ValueType::Unit),
                        [only] if only != Type::UNIT => ValueType::simple(only),
                        _ => None,
                    };
                    choices.push(choice.filter(|choice| !choices.contains(choice))?);
                }
                ValueType::OneOf(choices)
            }
            _ => ValueType::simple(ty)?,
        })
    }
}

const SIMPLE: [(ValueType, Type); 5] = [
    (ValueType::Unit, Type::UNIT),
    (ValueType::Int, Type::INT),
    (ValueType::Float, Type::FLOAT),
    (ValueType::Bool, Type::BOOL),
    (ValueType::String, Type::STRING),
];

impl ValueType {
    fn simple(ty: Type) -> Option<ValueType> {
        SIMPLE.into_iter().find(|simple| simple.1 == ty).map(|simple| simple.0)
    }

    /// Core's type, if this is `()`, `int`, `float`, `bool` or `string`. A host's own functions have no others.
    pub fn as_simple(&self) -> Option<Type> {
        SIMPLE.into_iter().find(|simple| simple.0 == *self).map(|simple| simple.1)
    }

    /// Whether every value of that type is one of this type.
    pub fn includes(&self, other: &ValueType) -> bool {
        match (self, other) {
            (ValueType::OneOf(choices), _) if choices.contains(other) => true,
            (ValueType::Tuple(fields), ValueType::Tuple(others)) if fields.len() == others.len() => {
                fields.iter().zip(others).all(|(field, other)| field.includes(other))
            }
            _ => self == other,
        }
    }

    fn holds_slice(&self) -> bool {
        match self {
            ValueType::Tuple(fields) => fields.iter().any(ValueType::holds_slice),
            _ => matches!(self, ValueType::Ints | ValueType::Floats),
        }
    }
}

impl Value {
    /// Its type.
    pub fn ty(&self) -> ValueType {
        match self {
            Value::Unit => ValueType::Unit,
            Value::Int(_) => ValueType::Int,
            Value::Float(_) => ValueType::Float,
            Value::Bool(_) => ValueType::Bool,
            Value::String(_) => ValueType::String,
            Value::Tuple(fields) => ValueType::Tuple(fields.iter().map(Value::ty).collect()),
            Value::Ints(_) => ValueType::Ints,
            Value::Floats(_) => ValueType::Floats,
        }
    }
}

/// As core spells it.
impl fmt::Display for ValueType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            ValueType::Unit => f.write_str("()"),
            ValueType::Int => f.write_str("int"),
            ValueType::Float => f.write_str("float"),
            ValueType::Bool => f.write_str("bool"),
            ValueType::String => f.write_str("string"),
            ValueType::Tuple(fields) if fields.len() == 1 => write!(f, "({},)", fields[0]),
            ValueType::Tuple(fields) => write!(f, "({})", joined(fields, ", ")),
            ValueType::Ints => f.write_str("array<int>"),
            ValueType::Floats => f.write_str("array<float>"),
            ValueType::OneOf(choices) => f.write_str(&joined(choices, " | ")),
        }
    }
}

/// As in `scale(float, int) -> float`.
impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}({})", self.name.escape_debug(), joined(&self.params, ", "))?;
        if self.result == ValueType::Unit { Ok(()) } else { write!(f, " -> {}", self.result) }
    }
}

fn joined(types: &[ValueType], between: &str) -> String {
    Vec::from_iter(types.iter().map(ValueType::to_string)).join(between)
}

//! What a value holds.
//!
//! Two separate questions are asked of a type. A back end asks for its [`Class`], and the passes that count references
//! ask for its [`Ownership`]. Every answer is an exhaustive `match` in this file, so a new type cannot be given one by
//! default.

/// What a value holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// An integer, a truth value or a raw address.
    Int,
    /// An IEEE 754 number of 64 bits.
    Float,
    /// The address of a string, an array, a record, a struct or a case.
    Object,
}

/// The kind of register that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// One of 64 bits, for integers and addresses.
    Word,
    /// One for floats.
    Float,
}

/// What must be done when a value is copied or dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ownership {
    /// Nothing.
    Plain,
    /// The owners of its object are counted.
    Counted,
}

impl Type {
    /// The kind of register that holds it.
    pub fn class(self) -> Class {
        match self {
            Type::Int | Type::Object => Class::Word,
            Type::Float => Class::Float,
        }
    }

    /// What must be done when it is copied or dropped.
    pub fn ownership(self) -> Ownership {
        match self {
            Type::Int | Type::Float => Ownership::Plain,
            Type::Object => Ownership::Counted,
        }
    }

    /// Whether the owners of its object are counted.
    pub fn is_counted(self) -> bool {
        match self.ownership() {
            Ownership::Plain => false,
            Ownership::Counted => true,
        }
    }

    /// Whether the laws of wrapping arithmetic hold for it. A type that is not counted need not be an integer.
    pub fn is_integer(self) -> bool {
        match self {
            Type::Int => true,
            Type::Float | Type::Object => false,
        }
    }

    /// How a listing spells it.
    pub fn name(self) -> &'static str {
        match self {
            Type::Int => "int",
            Type::Float => "float",
            Type::Object => "object",
        }
    }
}

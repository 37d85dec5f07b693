//! Sets of types, and what each operator makes of them.

use std::ops::{BitOr, BitOrAssign};

use crate::fnc::ast::{BinaryOp, UnaryOp};

/// The types that a value may have. The empty set is for what never gives a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Types(u8);

impl Types {
    pub const NONE: Types = Types(0);
    pub const INT: Types = Types(1);
    pub const BOOL: Types = Types(2);
    pub const STRING: Types = Types(4);
    /// What a variable holds until it is assigned. No value has it.
    pub const UNSET: Types = Types(8);
    /// Every value.
    pub const ANY: Types = Types(Types::INT.0 | Types::BOOL.0 | Types::STRING.0);
    /// What arithmetic may accept.
    pub const NUMERIC: Types = Types(Types::INT.0 | Types::STRING.0);

    /// The types of values, one at a time.
    pub const EACH: [Types; 3] = [Types::INT, Types::BOOL, Types::STRING];
    /// How many sets there are.
    pub const COUNT: u8 = 16;

    /// The set as a number below [`Types::COUNT`]. For a single type, that is its tag at run time.
    pub const fn bits(self) -> u8 {
        self.0
    }

    /// The set with these [`bits`](Self::bits).
    pub const fn from_bits(bits: u8) -> Types {
        Types(bits)
    }

    /// Whether the two sets share a type.
    pub fn meets(self, other: Types) -> bool {
        self.0 & other.0 != 0
    }

    /// The types of the values, if there is one.
    pub fn assigned(self) -> Types {
        Types(self.0 & !Types::UNSET.0)
    }

    /// Whether a value needs a tag to tell its type.
    pub fn is_mixed(self) -> bool {
        self.assigned().0.count_ones() > 1
    }

    /// What the operator gives when it succeeds: nothing, if it cannot.
    pub fn unary(op: UnaryOp, operand: Types) -> Types {
        match op {
            UnaryOp::Not => Types::BOOL.when(operand.meets(Types::BOOL)),
            UnaryOp::Minus | UnaryOp::Plus => Types::INT.when(operand.meets(Types::NUMERIC)),
        }
    }

    /// What the operator gives when it succeeds: nothing, if it cannot.
    pub fn binary(op: BinaryOp, left: Types, right: Types) -> Types {
        use BinaryOp::*;
        let both = |types| left.meets(types) && right.meets(types);
        let evaluated = left != Types::NONE && right != Types::NONE;
        match op {
            Add => {
                Types::INT.when(both(Types::INT)) | Types::STRING.when(evaluated && (left | right).meets(Types::STRING))
            }
            Subtract | Multiply | Divide => Types::INT.when(both(Types::NUMERIC)),
            Equal | NotEqual => Types::BOOL.when(evaluated),
            Less | LessOrEqual | Greater | GreaterOrEqual => Types::BOOL.when(both(Types::NUMERIC)),
            And | Or => Types::BOOL.when(left.meets(Types::BOOL)),
        }
    }

    /// The set as a hover shows it: `integer | string`.
    pub fn name(self) -> &'static str {
        [
            "never",
            "integer",
            "boolean",
            "integer | boolean",
            "string",
            "integer | string",
            "boolean | string",
            "integer | boolean | string",
        ][usize::from(self.assigned().0)]
    }

    /// The set as a sentence has it: `an integer or a string`.
    pub fn phrase(self) -> &'static str {
        [
            "no value",
            "an integer",
            "a boolean",
            "an integer or a boolean",
            "a string",
            "an integer or a string",
            "a boolean or a string",
            "a value of any type",
        ][usize::from(self.assigned().0)]
    }

    fn when(self, condition: bool) -> Types {
        if condition { self } else { Types::NONE }
    }
}

impl BitOr for Types {
    type Output = Types;

    fn bitor(self, other: Types) -> Types {
        Types(self.0 | other.0)
    }
}

impl BitOrAssign for Types {
    fn bitor_assign(&mut self, other: Types) {
        self.0 |= other.0;
    }
}

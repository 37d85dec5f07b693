//! The built-in operations.

use crate::Type;

/// A built-in operation. Its operands are evaluated first, left to right, and it fails at its expression's span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `(int, int) -> int`, wrapping.
    Add,
    /// `(int, int) -> int`, wrapping.
    Sub,
    /// `(int, int) -> int`, wrapping.
    Mul,
    /// `(int, int) -> int`, toward zero and wrapping. Fails with `division by zero`.
    Div,
    /// `(int, int) -> int`, with the dividend's sign. Fails with `division by zero`.
    Rem,
    /// `(int, int) -> int` bit by bit, or `(bool, bool) -> bool`.
    And,
    /// `(int, int) -> int` bit by bit, or `(bool, bool) -> bool`.
    Or,
    /// `(int, int) -> int` bit by bit, or `(bool, bool) -> bool`.
    Xor,
    /// `(int, int) -> int`: shifts left, by the count modulo 64.
    Shl,
    /// `(int, int) -> int`: shifts right and copies the sign, by the count modulo 64.
    Shr,
    /// `(int, int) -> int`: shifts right and fills with zeros, by the count modulo 64.
    ShrUnsigned,
    /// `(int) -> int`, wrapping.
    Neg,
    /// `(bool) -> bool`.
    Not,
    /// Two `int`s, `bool`s or `string`s, giving `bool`.
    Eq,
    /// Two `int`s, `bool`s or `string`s, giving `bool`.
    Ne,
    /// Two `int`s, or two `string`s byte by byte, giving `bool`.
    Lt,
    /// Two `int`s, or two `string`s byte by byte, giving `bool`.
    Le,
    /// Two `int`s, or two `string`s byte by byte, giving `bool`.
    Gt,
    /// Two `int`s, or two `string`s byte by byte, giving `bool`.
    Ge,
    /// `(int, int) -> bool`: less than, with both read as unsigned.
    Below,
    /// `(bool) -> int`: 1 or 0.
    ToInt,
    /// `(int) -> string`: in decimal.
    ToString,
    /// `(string) -> (bool, int)`: whether the string, less the spaces and tabs around it, is an optional sign and
    /// digits that fit; and that integer, or 0.
    ParseInt,
    /// `(string, string) -> string`.
    Concat,
    /// `(string) -> int` in bytes, or `(array) -> int`.
    Length,
    /// `(int) -> array`: that many zeros. Fails with `array length is negative`.
    NewArray,
    /// `(array, int) -> int`, or the byte `(string, int) -> int`. Fails with `index out of bounds`.
    Get,
    /// `(array, int, int) -> ()`: stores the last operand at the index. Fails with `index out of bounds`.
    Set,
    /// `(string) -> ()`, or `(int) -> ()` in decimal. Adds no newline.
    Print,
    /// `(int) -> ()`: writes the low 8 bits as one byte.
    PrintByte,
    /// `() -> string`: the next line without its end; empty at the end of input.
    ReadLine,
    /// `() -> int`: the next word, split at ASCII white space (9 to 13, and 32); the byte that ends it is left unread.
    /// Fails with `expected an integer`.
    ReadInt,
    /// `() -> int`: the next byte, or -1 at the end of input.
    ///
    /// As for the other two, the input has lost a leading byte-order mark and the CR of each CRLF.
    ReadByte,
}

impl Op {
    /// What it gives, unless that is a tuple or the type of its operands.
    pub(crate) fn fixed_result(self) -> Option<Type> {
        use Op::*;
        Some(match self {
            And | Or | Xor | ParseInt => return None,
            Add | Sub | Mul | Div | Rem | Shl | Shr | ShrUnsigned | Neg => Type::INT,
            ToInt | Length | Get | ReadInt | ReadByte => Type::INT,
            Not | Eq | Ne | Lt | Le | Gt | Ge | Below => Type::BOOL,
            ToString | Concat | ReadLine => Type::STRING,
            NewArray => Type::ARRAY,
            Set | Print | PrintByte => Type::UNIT,
        })
    }

    /// What an operation from two `int`s to an `int` gives, unless it divides by zero.
    pub(crate) fn on_integers(self, a: i64, b: i64) -> Option<i64> {
        Some(match self {
            Op::Div | Op::Rem if b == 0 => return None,
            Op::Add => a.wrapping_add(b),
            Op::Sub => a.wrapping_sub(b),
            Op::Mul => a.wrapping_mul(b),
            Op::Div => a.wrapping_div(b),
            Op::Rem => a.wrapping_rem(b),
            Op::And => a & b,
            Op::Or => a | b,
            Op::Xor => a ^ b,
            Op::Shl => a.wrapping_shl(b as u32),
            Op::Shr => a.wrapping_shr(b as u32),
            Op::ShrUnsigned => (a as u64).wrapping_shr(b as u32) as i64,
            _ => unreachable!("{self:?} is not arithmetic"),
        })
    }

    /// How the text form writes it: an operator's sign, or a built-in function's name.
    pub fn spelling(self) -> &'static str {
        match self {
            Op::Add => "+",
            Op::Sub | Op::Neg => "-",
            Op::Mul => "*",
            Op::Div => "/",
            Op::Rem => "%",
            Op::And => "&",
            Op::Or => "|",
            Op::Xor => "^",
            Op::Shl => "<<",
            Op::Shr => ">>",
            Op::ShrUnsigned => ">>>",
            Op::Not => "!",
            Op::Eq => "==",
            Op::Ne => "!=",
            Op::Lt => "<",
            Op::Le => "<=",
            Op::Gt => ">",
            Op::Ge => ">=",
            Op::Below => "below",
            Op::ToInt => "to_int",
            Op::ToString => "to_string",
            Op::ParseInt => "parse_int",
            Op::Concat => "concat",
            Op::Length => "length",
            Op::NewArray => "new_array",
            Op::Get => "get",
            Op::Set => "set",
            Op::Print => "print",
            Op::PrintByte => "print_byte",
            Op::ReadLine => "read_line",
            Op::ReadInt => "read_int",
            Op::ReadByte => "read_byte",
        }
    }
}

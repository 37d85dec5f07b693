//! The built-in operations.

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

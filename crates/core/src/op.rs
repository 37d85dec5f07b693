//! The built-in operations.

/// A built-in operation. Its operands are evaluated first, left to right, and it fails at its expression's span.
///
/// The last few are [constructs](crate::Construct), which only the [builder](crate::Builder)'s own methods make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `(int, int) -> int`, wrapping, or `(float, float) -> float`.
    Add,
    /// `(int, int) -> int`, wrapping, or `(float, float) -> float`.
    Sub,
    /// `(int, int) -> int`, wrapping, or `(float, float) -> float`.
    Mul,
    /// `(int, int) -> int`, toward zero and wrapping, which fails with `division by zero`. Or `(float, float) -> float`.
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
    /// `(int) -> int`, wrapping, or `(float) -> float`.
    Neg,
    /// `(bool) -> bool`.
    Not,
    /// Two `int`s, `float`s, `bool`s or `string`s, or two arrays, `bytes` or structs by identity, giving `bool`.
    Eq,
    /// Two `int`s, `float`s, `bool`s or `string`s, or two arrays, `bytes` or structs by identity, giving `bool`.
    Ne,
    /// Two `int`s or `float`s, or two `string`s byte by byte, giving `bool`.
    Lt,
    /// Two `int`s or `float`s, or two `string`s byte by byte, giving `bool`.
    Le,
    /// Two `int`s or `float`s, or two `string`s byte by byte, giving `bool`.
    Gt,
    /// Two `int`s or `float`s, or two `string`s byte by byte, giving `bool`.
    Ge,
    /// `(int, int) -> bool`: less than, with both read as unsigned.
    Below,
    /// `(bool) -> int`: 1 or 0. Or `(float) -> int`: toward zero, saturating, and 0 for a NaN.
    ToInt,
    /// `(int) -> string` in decimal, `(float) -> string` with the fewest digits that read back, or `(bytes) -> string`.
    ToString,
    /// `(string) -> (bool, int)`: whether the string, less the spaces and tabs around it, is an optional sign and
    /// digits that fit; and that integer, or 0.
    ParseInt,
    /// `(string, string) -> string`.
    Concat,
    /// `(string) -> int`, `(bytes) -> int` or `(array<T>) -> int`.
    Length,
    /// `(int) -> array`: that many zeros. Or `(int, T) -> array<T>`: that many times the value. Fails with
    /// `array length is negative`.
    NewArray,
    /// `(array<T>, int) -> T`, or the byte of a `string` or of `bytes`. Fails with `index out of bounds`.
    Get,
    /// `(array<T>, int, T) -> ()`, or `(bytes, int, int) -> ()`: stores the last operand at the index. Fails with
    /// `index out of bounds`.
    Set,
    /// Writes a `string`, or an `int` or a `float` as [`ToString`](Op::ToString) spells it. Adds no newline.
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
    /// `(int) -> float`: the nearest.
    ToFloat,
    /// `(float) -> int`: its bits, and `0x7ff8_0000_0000_0000` for every NaN.
    ToBits,
    /// `(int) -> float`: the one with these bits.
    FromBits,
    /// `(float) -> float`, exact.
    Sqrt,
    /// `(float) -> float`, exact.
    Abs,
    /// `(float) -> float`, exact.
    Floor,
    /// `(float) -> float`, exact.
    Ceil,
    /// `(float) -> float`, within one unit in the last place.
    Sin,
    /// `(float) -> float`, within one unit in the last place.
    Cos,
    /// `(float) -> float`, within one unit in the last place.
    Atan,
    /// `(float) -> float`, within one unit in the last place.
    Exp,
    /// `(float) -> float`, within one unit in the last place.
    Log,
    /// `(float, int) -> string`: with that many digits after the point. Fails with `digits out of range` outside 0 to 1,100.
    ToFixed,
    /// `(string) -> (bool, float)`: as [`ParseInt`](Op::ParseInt), for what Rust's `parse::<f64>` takes.
    ParseFloat,
    /// `(int) -> bytes`: that many zeros. Fails with `array length is negative`.
    NewBytes,
    /// `(string, int, int) -> string`: from the first index up to the second. Fails with `index out of bounds`.
    Substring,
    /// `(int) -> string`: the low 8 bits as one byte.
    FromByte,
    /// `() -> int`: as [`ReadByte`](Op::ReadByte), but it drops no byte-order mark and no CR.
    ReadRaw,
    /// `(int) -> never`: ends the run, with the low 8 bits as its status.
    Exit,
    /// [`Construct::Float`](crate::Construct::Float).
    Float,
    /// [`Construct::New`](crate::Construct::New).
    New,
    /// [`Construct::GetField`](crate::Construct::GetField).
    GetField,
    /// [`Construct::SetField`](crate::Construct::SetField).
    SetField,
    /// [`Construct::Case`](crate::Construct::Case).
    Case,
    /// [`Construct::Match`](crate::Construct::Match).
    Match,
    /// One [arm](crate::MatchArm) of a [`Match`](Op::Match).
    Arm,
    /// The first value of one of an arm's locals.
    Payload,
    /// [`Construct::Labelled`](crate::Construct::Labelled).
    Label,
    /// [`Construct::Break`](crate::Construct::Break).
    BreakTo,
    /// [`Construct::Continue`](crate::Construct::Continue).
    ContinueTo,
    /// [`Construct::At`](crate::Construct::At).
    At,
    /// [`Construct::Import`](crate::Construct::Import).
    Import,
}

impl Op {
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
            Op::ToFloat => "to_float",
            Op::ToBits => "to_bits",
            Op::FromBits => "from_bits",
            Op::Sqrt => "sqrt",
            Op::Abs => "abs",
            Op::Floor => "floor",
            Op::Ceil => "ceil",
            Op::Sin => "sin",
            Op::Cos => "cos",
            Op::Atan => "atan",
            Op::Exp => "exp",
            Op::Log => "log",
            Op::ToFixed => "to_fixed",
            Op::ParseFloat => "parse_float",
            Op::NewBytes => "new_bytes",
            Op::Substring => "substring",
            Op::FromByte => "from_byte",
            Op::ReadRaw => "read_raw",
            Op::Exit => "exit",
            Op::Float => "float",
            Op::New => "new",
            Op::GetField => ".",
            Op::SetField => "=",
            Op::Case => "::",
            Op::Match => "match",
            Op::Arm => "=>",
            Op::Payload => "_",
            Op::Label => "@",
            Op::BreakTo => "break",
            Op::ContinueTo => "continue",
            Op::At => "at",
            Op::Import => "import",
        }
    }
}

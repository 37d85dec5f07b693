//! A module as it was written in either form: with names in place of indices, and a span for every part.

use std::borrow::Cow;

use quintet_source::{Diagnostic, Position, Span};

use super::{Reading, VERSION, codes};
use crate::ir::{Foreign, Op, Phase, Type, bits_of};

#[derive(Default)]
pub struct Document<'s> {
    /// The file that the places of its instructions lie in.
    pub source: Option<String>,
    pub phase: Option<(Phase, Span)>,
    pub is_interruptible: bool,
    pub entry: Option<Word<'s>>,
    pub usage: Option<String>,
    /// The name that a host knows, and the function.
    pub exports: Vec<(Word<'s>, Word<'s>)>,
    /// A function, and its plain copy.
    pub overlaps: Vec<(Word<'s>, Word<'s>)>,
    pub imports: Vec<Import<'s>>,
    pub globals: Vec<Global<'s>>,
    pub functions: Vec<Function<'s>>,
}

pub struct Word<'s> {
    pub text: Cow<'s, str>,
    pub span: Span,
}

pub struct Import<'s> {
    pub name: Word<'s>,
    pub params: Vec<Foreign>,
    pub result: Option<Foreign>,
    pub is_pure: bool,
}

pub struct Global<'s> {
    pub name: Word<'s>,
    pub storage: Storage,
}

pub enum Storage {
    Variable(Type),
    /// This many bytes of raw memory.
    Raw(u32),
}

pub struct Function<'s> {
    pub name: Word<'s>,
    pub results: Vec<Type>,
    pub flags: Vec<Word<'s>>,
    pub locals: Vec<Type>,
    /// At least one. The parameters of the first are the function's.
    pub blocks: Vec<Block<'s>>,
}

pub struct Block<'s> {
    pub label: Option<Word<'s>>,
    pub params: Vec<Binding<'s>>,
    pub is_cold: bool,
    pub instructions: Vec<Instruction<'s>>,
    pub exit: Exit<'s>,
}

/// The definition of a value.
pub struct Binding<'s> {
    pub name: Word<'s>,
    pub ty: Option<Type>,
}

pub struct Instruction<'s> {
    pub results: Vec<Binding<'s>>,
    pub operation: Operation<'s>,
    pub site: Site,
}

pub struct Operation<'s> {
    /// As `spelling` lists it, with nothing yet in the place of its subjects.
    pub op: Op,
    /// What belongs to the operation itself, in the order of [`subjects::of`](super::subjects::of).
    pub subjects: Vec<Operand<'s>>,
    pub args: Vec<Operand<'s>>,
}

pub struct Exit<'s> {
    pub kind: ExitKind<'s>,
    pub site: Site,
}

pub enum ExitKind<'s> {
    Jump(Edge<'s>),
    Branch(Operand<'s>, [Edge<'s>; 2]),
    /// The value, the table and the edges.
    Switch(Operand<'s>, Vec<u32>, Vec<Edge<'s>>),
    Return(Vec<Operand<'s>>),
    /// The operation is a call.
    TailCall(Operation<'s>),
    Unreachable,
}

pub struct Edge<'s> {
    pub label: Word<'s>,
    pub args: Vec<Operand<'s>>,
}

/// Where an instruction or an exit is written, and where it says that it came from.
pub struct Site {
    pub span: Span,
    pub provenance: Option<Provenance>,
}

pub struct Provenance {
    /// Unless it is the module's source.
    pub file: Option<String>,
    pub position: Position,
}

pub enum Operand<'s> {
    Name(Word<'s>),
    Integer(i64),
    /// Its bits.
    Float(u64),
    String(Vec<u8>),
    BareCase(u32),
    GlobalAddress(Word<'s>),
    FunctionAddress(Word<'s>),
    /// What `spelling::MARKERS` lists.
    Marker(Op),
}

pub fn syntax_error(span: Span, message: impl AsRef<str>) -> Box<Diagnostic> {
    Diagnostic::new(codes::SYNTAX, span, message).into()
}

/// Looks a word up in a table of `spelling`. `what` has no article.
pub fn look_up<T>(word: &Word, what: &str, table: impl Iterator<Item = (&'static str, T)> + Clone) -> Reading<T> {
    let found = table.clone().find(|(name, _)| *name == word.text);
    found.map(|(_, meaning)| meaning).ok_or_else(|| {
        let error = Diagnostic::new(codes::SYNTAX, word.span, format!("there is no {what} `{}`", word.text));
        error.did_you_mean(&word.text, table.map(|(name, _)| name)).into()
    })
}

/// The integer that these digits spell, if `T` can hold it.
pub fn integer<T: TryFrom<i64>>(digits: &str, span: Span) -> Reading<T> {
    let Ok(integer) = digits.parse::<i64>() else {
        let error = Diagnostic::new(codes::SYNTAX, span, "this is no signed integer of 64 bits");
        return Err(error.note("arithmetic wraps, so a pass that works out a result must wrap it too").into());
    };
    T::try_from(integer).map_err(|_| syntax_error(span, "this number is out of range"))
}

/// The bits of the float that is nearest to these digits. Only `inf` and its like give an infinity.
pub fn float(digits: &str, span: Span) -> Reading<u64> {
    let float: f64 = digits.parse().map_err(|_| syntax_error(span, "this is no float"))?;
    if float.is_infinite() && digits.contains(|character: char| character.is_ascii_digit()) {
        return Err(syntax_error(span, "this number is too large for a float")
            .help("infinity is written `inf`")
            .into());
    }
    Ok(bits_of(float))
}

pub fn check_version(version: i64, span: Span) -> Reading<()> {
    if version == VERSION {
        return Ok(());
    }
    let message = format!("this is version {version} of SSA, and this quintet reads version {VERSION}");
    Err(Diagnostic::new(codes::VERSION, span, message).into())
}

//! What each built-in operation takes and gives.

use crate::{Form, Op, Type, Types, Version};

/// What one operand may be.
#[derive(Clone, Copy, PartialEq)]
enum Param {
    Is(Type),
    AnyArray,
    /// What has an identity: an array, bytes or a struct.
    AnyReference,
    AnyValue,
    /// The type of the first operand.
    Same,
    /// The items of the first operand.
    Item,
}

/// One list of operands that an operation accepts.
#[derive(Clone, Copy)]
pub struct Overload {
    params: &'static [Param],
    /// The first version of core that has it.
    pub since: Version,
}

/// How the type of an operation's result is found.
pub enum Gives {
    Just(Type),
    /// Whether it succeeded, and a value of this type.
    Pair(Type),
    ArrayOf(Type),
}

impl Op {
    /// What it gives for operands of these types. It has an answer for wrong ones too, so that one mistake is one message.
    #[inline]
    pub(crate) fn gives(self, types: &Types, mut operands: impl Iterator<Item = Type>) -> Gives {
        use Op::*;
        Gives::Just(match self {
            Add | Sub | Mul | Div | Neg if operands.any(|ty| ty == Type::FLOAT) => Type::FLOAT,
            Add | Sub | Mul | Div | Neg | Rem | Shl | Shr | ShrUnsigned => Type::INT,
            And | Or | Xor => operands.find(|&ty| ty != Type::NEVER).unwrap_or(Type::NEVER),
            Get => match operands.next().map(|ty| types.form(ty)) {
                Some(&Form::Array(item)) => item,
                _ => Type::INT,
            },
            NewArray => match operands.nth(1) {
                Some(Type::NEVER) => Type::NEVER,
                item => return Gives::ArrayOf(item.unwrap_or(Type::INT)),
            },
            ParseInt => return Gives::Pair(Type::INT),
            ParseFloat => return Gives::Pair(Type::FLOAT),
            ToInt | Length | ReadInt | ReadByte | ReadRaw | ToBits => Type::INT,
            Not | Eq | Ne | Lt | Le | Gt | Ge | Below => Type::BOOL,
            ToFloat | FromBits | Sqrt | Abs | Floor | Ceil | Sin | Cos | Atan | Exp | Log => Type::FLOAT,
            ToString | Concat | ReadLine | ToFixed | Substring | FromByte => Type::STRING,
            NewBytes => Type::BYTES,
            Set | Print | PrintByte => Type::UNIT,
            Exit => Type::NEVER,
            Float | New | GetField | SetField | Case | Match | Arm | Payload => Type::NEVER,
            Label | BreakTo | ContinueTo | At | Import => Type::NEVER,
        })
    }

    /// The first of its overloads that accepts operands of these types.
    pub(crate) fn overload(self, types: &Types, operands: &[Type]) -> Option<Overload> {
        self.overloads().find(|overload| overload.accepts(types, operands))
    }

    /// All that it accepts, the older first.
    pub(crate) fn overloads(self) -> impl Iterator<Item = Overload> {
        let since = |since| move |&params| Overload { params, since };
        let (old, new) = params_by_version(self);
        old.iter().map(since(Version::One)).chain(new.iter().map(since(Version::Two)))
    }
}

type Lists = &'static [&'static [Param]];

/// What an operation accepts in version 1, and what version 2 adds.
fn params_by_version(op: Op) -> (Lists, Lists) {
    use {Op::*, Param::*};
    const INT: Param = Is(Type::INT);
    const BOOL: Param = Is(Type::BOOL);
    const FLOAT: Param = Is(Type::FLOAT);
    const STRING: Param = Is(Type::STRING);
    const BYTES: Param = Is(Type::BYTES);
    const ARRAY: Param = Is(Type::ARRAY);
    match op {
        Add | Sub | Mul | Div => (&[&[INT, INT]], &[&[FLOAT, FLOAT]]),
        Rem | Shl | Shr | ShrUnsigned | Below => (&[&[INT, INT]], &[]),
        And | Or | Xor => (&[&[INT, INT], &[BOOL, BOOL]], &[]),
        Eq | Ne => (&[&[INT, INT], &[BOOL, BOOL], &[STRING, STRING]], &[&[FLOAT, FLOAT], &[AnyReference, Same]]),
        Lt | Le | Gt | Ge => (&[&[INT, INT], &[STRING, STRING]], &[&[FLOAT, FLOAT]]),
        Neg => (&[&[INT]], &[&[FLOAT]]),
        Not => (&[&[BOOL]], &[]),
        ToInt => (&[&[BOOL]], &[&[FLOAT]]),
        ToString => (&[&[INT]], &[&[FLOAT], &[BYTES]]),
        ParseInt => (&[&[STRING]], &[]),
        Concat => (&[&[STRING, STRING]], &[]),
        Length => (&[&[STRING], &[ARRAY]], &[&[AnyArray], &[BYTES]]),
        NewArray => (&[&[INT]], &[&[INT, AnyValue]]),
        Get => (&[&[ARRAY, INT], &[STRING, INT]], &[&[AnyArray, INT], &[BYTES, INT]]),
        Set => (&[&[ARRAY, INT, INT]], &[&[AnyArray, INT, Item], &[BYTES, INT, INT]]),
        Print => (&[&[STRING], &[INT]], &[&[FLOAT]]),
        PrintByte => (&[&[INT]], &[]),
        ReadLine | ReadInt | ReadByte => (&[&[]], &[]),

        ToFloat | FromBits | NewBytes | FromByte | Exit => (&[], &[&[INT]]),
        ToBits | Sqrt | Abs | Floor | Ceil | Sin | Cos | Atan | Exp | Log => (&[], &[&[FLOAT]]),
        ToFixed => (&[], &[&[FLOAT, INT]]),
        ParseFloat => (&[], &[&[STRING]]),
        Substring => (&[], &[&[STRING, INT, INT]]),
        ReadRaw => (&[], &[&[]]),

        Float | New | GetField | SetField | Case | Match | Arm | Payload => (&[], &[]),
        Label | BreakTo | ContinueTo | At | Import => (&[], &[]),
    }
}

impl Overload {
    fn accepts(self, types: &Types, operands: &[Type]) -> bool {
        let is_reference = |ty| matches!(types.form(ty), Form::Array(_) | Form::Bytes | Form::Struct(_));
        let fits = |(&param, &ty): (&Param, &Type)| match param {
            _ if ty == Type::NEVER => true,
            Param::Is(wanted) => ty == wanted,
            Param::AnyArray => matches!(types.form(ty), Form::Array(_)),
            Param::AnyReference => is_reference(ty),
            Param::AnyValue => true,
            Param::Same => ty == operands[0] || operands[0] == Type::NEVER && is_reference(ty),
            Param::Item => operands[0] == Type::NEVER || *types.form(operands[0]) == Form::Array(ty),
        };
        self.params.len() == operands.len() && self.params.iter().zip(operands).all(fits)
    }

    /// Whether it is only the case for integers of one that version 2 has for every array.
    pub fn is_for_integer_arrays(self) -> bool {
        self.params.contains(&Param::Is(Type::ARRAY))
    }

    /// The overload, for a message.
    pub fn describe(self, types: &Types) -> String {
        let param = |param: &Param| match *param {
            Param::Is(ty) => types.describe(ty),
            Param::AnyArray => "array<T>".to_owned(),
            Param::AnyValue | Param::Item | Param::AnyReference | Param::Same => "T".to_owned(),
        };
        match self.params {
            [Param::AnyReference, Param::Same] => "two arrays, `bytes` or structs of one type".to_owned(),
            params => format!("`({})`", params.iter().map(param).collect::<Vec<_>>().join(", ")),
        }
    }
}

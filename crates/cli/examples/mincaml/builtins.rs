//! The built-in functions: their types, and the core that a call of each becomes.

use quintet::core::{Builder, ExprId, FunctionId, Op, Type};
use quintet::source::Span;

use super::types::Shape::{self, Array, Bool, Float, Int, Unit, Unknown};
use super::types::{TypeId, Types};

pub struct Builtin {
    pub name: &'static str,
    /// The parameters and then the result. `Unknown` is the item of `Array`.
    signature: &'static [Shape],
    /// What a call does, or comes down to.
    op: Op,
}

const fn builtin(name: &'static str, signature: &'static [Shape], op: Op) -> Builtin {
    Builtin { name, signature, op }
}

pub const BUILTINS: &[Builtin] = &[
    builtin("not", &[Bool, Bool], Op::Not),
    builtin("Array.make", &[Int, Unknown, Array], Op::NewArray),
    builtin("Array.create", &[Int, Unknown, Array], Op::NewArray),
    builtin("print_int", &[Int, Unit], Op::Print),
    builtin("print_byte", &[Int, Unit], Op::PrintByte),
    builtin("print_newline", &[Unit, Unit], Op::PrintByte),
    builtin("read_int", &[Unit, Int], Op::ReadInt),
    builtin("read_float", &[Unit, Float], Op::ParseFloat),
    builtin("float_of_int", &[Int, Float], Op::ToFloat),
    builtin("int_of_float", &[Float, Int], Op::ToInt),
    builtin("truncate", &[Float, Int], Op::ToInt),
    builtin("abs_float", &[Float, Float], Op::Abs),
    builtin("sqrt", &[Float, Float], Op::Sqrt),
    builtin("floor", &[Float, Float], Op::Floor),
    builtin("sin", &[Float, Float], Op::Sin),
    builtin("cos", &[Float, Float], Op::Cos),
    builtin("atan", &[Float, Float], Op::Atan),
];

impl Builtin {
    /// Its type at one use. Each is a new copy, so `Array.make` can have another item at each.
    pub fn instantiate(&self, types: &mut Types, place: Span) -> TypeId {
        let item = types.plain(Unknown, place);
        let parts = self.signature.iter().map(|&shape| match shape {
            Unknown => item,
            Array => types.add(Array, vec![item], place),
            _ => types.plain(shape, place),
        });
        let parts = parts.collect();
        types.add(Shape::Function, parts, place)
    }

    /// A call, whose run-time errors point at `place`. `reader` keeps [`word_reader`], once a call has needed it.
    pub fn call(&self, core: &mut Builder, reader: &mut Option<FunctionId>, args: &[ExprId], place: Span) -> ExprId {
        let value = match self.name {
            "print_newline" => {
                let newline = core.int(b'\n'.into());
                core.op(self.op, &[newline], place)
            }
            "read_int" => core.op(self.op, &[], place),
            "read_float" => {
                let reader = *reader.get_or_insert_with(|| word_reader(core));
                read_float(core, reader, place)
            }
            _ => return core.op(self.op, args, place),
        };
        // The argument is `()`, but working it out may have effects.
        core.block(&[args[0], value])
    }
}

/// `{ let parsed = parse_float(read_word()); if parsed.0 { parsed.1 } else { fail "…" } }`
fn read_float(core: &mut Builder, reader: FunctionId, place: Span) -> ExprId {
    let word = core.call(reader, &[], place);
    let pair = core.op(Op::ParseFloat, &[word], place);
    let parsed = core.local("parsed", core.type_of(pair));
    let pairs = [core.get(parsed), core.get(parsed)];
    let (is_float, value) = (core.field(pairs[0], 0), core.field(pairs[1], 1));
    let message = core.string("expected a float as the next word of the input");
    let failure = core.fail(message, place);
    let steps = [core.bind(parsed, pair), core.if_else(is_float, value, failure, place)];
    core.block(&steps)
}

/// Core can read an integer but not a word, so this function is built from bytes:
///
/// ```text
/// fn read_word() -> string {
///     let word = "";
///     loop {
///         let byte = read_byte();
///         if byte > ' ' { word = concat(word, from_byte(byte)) } else if (byte < 0) | (word != "") { return word }
///     }
/// }
/// ```
fn word_reader(core: &mut Builder) -> FunctionId {
    let nowhere = Span::NONE;
    let (word, byte) = (core.local("word", Type::STRING), core.local("byte", Type::INT));
    let [is_in_word, is_at_end] = [(Op::Gt, b' '), (Op::Lt, 0)].map(|(op, bound)| {
        let operands = [core.get(byte), core.int(bound.into())];
        core.op(op, &operands, nowhere)
    });

    let code = core.get(byte);
    let operands = [core.get(word), core.op(Op::FromByte, &[code], nowhere)];
    let longer = core.op(Op::Concat, &operands, nowhere);
    let append = core.set(word, longer);

    let operands = [core.get(word), core.string("")];
    let has_word = core.op(Op::Ne, &operands, nowhere);
    let (is_done, result) = (core.op(Op::Or, &[is_at_end, has_word], nowhere), core.get(word));
    let leave = core.return_(result, nowhere);
    let otherwise = core.if_then(is_done, leave, nowhere);

    let read = core.op(Op::ReadByte, &[], nowhere);
    let steps = [core.bind(byte, read), core.if_else(is_in_word, append, otherwise, nowhere)];
    let (empty, pass) = (core.string(""), core.block(&steps));
    let steps = [core.bind(word, empty), core.endless_loop(pass, nowhere)];
    let (function, body) = (core.function("read_word", &[], Type::STRING, nowhere), core.block(&steps));
    core.define(function, body);
    function
}

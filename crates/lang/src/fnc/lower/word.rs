//! The core function that shows, in a type error, a string that spells no integer.
//!
//! It follows the rule of [`quote`](quintet_core::interpreter::quote). Core cannot take a string apart into strings, so
//! the quotation is put together from one literal for each character.

use std::ops::Range;

use quintet_core::interpreter::QUOTED_BYTES;
use quintet_core::{Builder, ExprId, FunctionId, LocalId, Op, Type};
use quintet_source::Span;

/// Defines this function. It joins the whole message, so that each operator that can fail needs only one call.
///
/// ```text
/// fn quote_word(before: string, word: string, after: string) -> string {
///     let text = concat(before, if length(word) == 0 { " (it is empty; …" } else { " (`" });
///     let index = 0;
///     while (index < length(word)) & (index < QUOTED_BYTES) {
///         text = concat(text, show_byte(get(word, index)));
///         index += 1;
///     }
///     concat(concat(text, if index == 0 { ")" } else if index < length(word) { "`...)" } else { "`)" }), after)
/// }
/// ```
pub fn define(builder: &mut Builder) -> FunctionId {
    let [before, word, after, text] = ["before", "word", "after", "text"].map(|name| builder.local(name, Type::STRING));
    let index = builder.local("index", Type::INT);

    let zero = builder.int(0);
    let bind_index = builder.bind(index, zero);
    let is_filled = has_more(builder, word, index);
    let [filled, empty] = [" (`", " (it is empty; perhaps the input has ended"].map(|it| builder.string(it));
    let pieces = [builder.get(before), builder.if_else(is_filled, filled, empty, Span::NONE)];
    let opening = builder.op(Op::Concat, &pieces, Span::NONE);
    let bind_text = builder.bind(text, opening);

    let copying = copy_bytes(builder, word, text, index);

    let (is_empty, is_clipped) = (with_constant(builder, Op::Eq, index, 0), has_more(builder, word, index));
    let [empty, clipped, whole] = [")", "`...)", "`)"].map(|closing| builder.string(closing));
    let filled = builder.if_else(is_clipped, clipped, whole, Span::NONE);
    let pieces = [builder.get(text), builder.if_else(is_empty, empty, filled, Span::NONE)];
    let pieces = [builder.op(Op::Concat, &pieces, Span::NONE), builder.get(after)];
    let result = builder.op(Op::Concat, &pieces, Span::NONE);

    let body = builder.block(&[bind_index, bind_text, copying, result]);
    function(builder, "quote_word", &[before, word, after], body)
}

/// The `while` loop of `quote_word`.
fn copy_bytes(builder: &mut Builder, word: LocalId, text: LocalId, index: LocalId) -> ExprId {
    let show_byte = define_show_byte(builder);
    let tests = [has_more(builder, word, index), with_constant(builder, Op::Lt, index, QUOTED_BYTES as i64)];
    let goes_on = builder.op(Op::And, &tests, Span::NONE);
    let place = [builder.get(word), builder.get(index)];
    let byte = builder.op(Op::Get, &place, Span::NONE);
    let pieces = [builder.get(text), builder.call(show_byte, &[byte], Span::NONE)];
    let (longer, next) = (builder.op(Op::Concat, &pieces, Span::NONE), with_constant(builder, Op::Add, index, 1));
    let steps = [builder.set(text, longer), builder.set(index, next)];
    let steps = builder.block(&steps);
    builder.while_(goes_on, steps, Span::NONE)
}

fn has_more(builder: &mut Builder, word: LocalId, index: LocalId) -> ExprId {
    let word = builder.get(word);
    let operands = [builder.get(index), builder.op(Op::Length, &[word], Span::NONE)];
    builder.op(Op::Lt, &operands, Span::NONE)
}

/// Defines `(int) -> string`: a plain character as it is, and any other byte as `\xNN`.
fn define_show_byte(builder: &mut Builder) -> FunctionId {
    let code = builder.local("code", Type::INT);
    let search = pick_character(builder, code, b' '..b'~' + 1);
    let character = function(builder, "character", &[code], search);

    let byte = builder.local("byte", Type::INT);
    let mut escape = builder.string("\\x");
    for (op, constant) in [(Op::Div, 16), (Op::Rem, 16)] {
        let place = [builder.string("0123456789ABCDEF"), with_constant(builder, op, byte, constant)];
        let digit = builder.op(Op::Get, &place, Span::NONE);
        let pieces = [escape, builder.call(character, &[digit], Span::NONE)];
        escape = builder.op(Op::Concat, &pieces, Span::NONE);
    }
    let mut is_plain = with_constant(builder, Op::Ne, byte, b'\\'.into());
    for (op, bound) in [(Op::Ge, b' '), (Op::Le, b'~')] {
        let tests = [is_plain, with_constant(builder, op, byte, bound.into())];
        is_plain = builder.op(Op::And, &tests, Span::NONE);
    }
    let argument = builder.get(byte);
    let plain = builder.call(character, &[argument], Span::NONE);
    let body = builder.if_else(is_plain, plain, escape, Span::NONE);
    function(builder, "show_byte", &[byte], body)
}

/// The literal for a code in that range, by binary search. That compiles faster than a test for each.
fn pick_character(builder: &mut Builder, code: LocalId, Range { start, end }: Range<u8>) -> ExprId {
    if end - start == 1 {
        return builder.string([start]);
    }
    let middle = start.midpoint(end);
    let is_low = with_constant(builder, Op::Lt, code, middle.into());
    let [low, high] = [start..middle, middle..end].map(|half| pick_character(builder, code, half));
    builder.if_else(is_low, low, high, Span::NONE)
}

fn function(builder: &mut Builder, name: &str, parameters: &[LocalId], body: ExprId) -> FunctionId {
    let function = builder.function(name, parameters, Type::STRING, Span::NONE);
    builder.define(function, body);
    function
}

fn with_constant(builder: &mut Builder, op: Op, local: LocalId, constant: i64) -> ExprId {
    let operands = [builder.get(local), builder.int(constant)];
    builder.op(op, &operands, Span::NONE)
}

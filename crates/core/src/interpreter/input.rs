//! Reads lines and integers.

use std::rc::Rc;

use quintet_source::Span;

use super::Stop;
use super::console::Console;
use super::heap::{Heap, Object};
use super::quote::{QUOTED_BYTES, quote};
use super::text::Text;

pub fn read_line(console: &mut Console, heap: &Rc<Heap>) -> Result<Text, Stop> {
    let mut line = Object::new(heap, 0)?;
    while let Some(byte) = console.read_if(|_| true)?.filter(|&byte| byte != b'\n') {
        line.grow(1)?;
        line.items.get_mut().push(byte);
    }
    Ok(line.into())
}

pub fn read_int(console: &mut Console, span: Span) -> Result<i64, Stop> {
    let is_space = |byte| matches!(byte, 9..=13 | b' ');
    while console.read_if(is_space)?.is_some() {}
    let mut word = Vec::from_iter(console.read_if(|byte| byte == b'+' || byte == b'-')?);
    let sign = if word == b"-" { -1 } else { 1 };
    let (mut value, mut has_digits) = (Some(0i64), false);
    // A bad word is read only as far as the error quotes it, since it may never end.
    while (value.is_some() || word.len() <= QUOTED_BYTES)
        && let Some(byte) = console.read_if(|byte| !is_space(byte))?
    {
        if word.len() <= QUOTED_BYTES {
            word.push(byte);
        }
        let digit = char::from(byte).to_digit(10).map(|digit| sign * i64::from(digit));
        value = value.and_then(|value| value.checked_mul(10)?.checked_add(digit?));
        has_digits = true;
    }
    match value {
        Some(value) if has_digits => Ok(value),
        _ if word.is_empty() => Err(Stop::error("expected an integer, but the input has ended", span)),
        _ => Err(Stop::error(&format!("expected an integer, but got {}", quote(&word)), span)),
    }
}

//! What each built-in operation does.

use std::rc::Rc;

use quintet_source::Span;

use super::Stop;
use super::array::Packed;
use super::console::Console;
use super::input::{read_int, read_line};
use super::machine::Machine;
use super::math::Math;
use super::parse;
use super::text::Text;
use super::value::{Record, Value};
use crate::Op;

/// What `to_bits` gives for every NaN.
const NAN_BITS: i64 = 0x7ff8_0000_0000_0000;
/// The most digits that `to_fixed` writes after the point.
const MOST_DIGITS: usize = 1100;

impl Machine {
    /// Takes an operation's operands off the stack, and gives its result.
    pub fn apply(&mut self, op: Op, span: Span, console: &mut Console) -> Result<Value, Stop> {
        let out_of_bounds = || Stop::error("index out of bounds", span);
        let length = |len| usize::try_from(len).map_err(|_| Stop::error("array length is negative", span));
        let index_into = |items: &Value, index| {
            usize::try_from(index).ok().filter(|&index| index < items.length()).ok_or_else(out_of_bounds)
        };
        Ok(match op {
            Op::Neg => match self.pop() {
                Value::Float(value) => Value::Float(-value),
                integer => Value::Int(integer.int().wrapping_neg()),
            },
            Op::Not => Value::Bool(matches!(self.pop(), Value::Bool(false))),
            Op::ToInt => Value::Int(match self.pop() {
                Value::Float(value) => value as i64,
                boolean => matches!(boolean, Value::Bool(true)).into(),
            }),

            Op::ToFloat => Value::Float(self.pop_int() as f64),
            Op::ToBits => {
                let value = self.pop_float();
                Value::Int(if value.is_nan() { NAN_BITS } else { value.to_bits() as i64 })
            }
            Op::FromBits => Value::Float(f64::from_bits(self.pop_int() as u64)),
            Op::Sqrt => Value::Float(self.pop_float().sqrt()),
            Op::Abs => Value::Float(self.pop_float().abs()),
            Op::Floor => Value::Float(self.pop_float().floor()),
            Op::Ceil => Value::Float(self.pop_float().ceil()),
            Op::Sin | Op::Cos | Op::Atan | Op::Exp | Op::Log => {
                let argument = self.pop();
                let math = match &mut self.math {
                    Some(math) => math,
                    none => none.insert(Box::new(Math::new()?)),
                };
                math.apply(op, argument, console)?
            }

            Op::ToString => spell(&self.pop(), |bytes| self.string(bytes))?,
            Op::ToFixed => {
                let (digits, value) = (self.pop_int(), self.pop_float());
                let digits = usize::try_from(digits).ok().filter(|&digits| digits <= MOST_DIGITS);
                let digits = digits.ok_or_else(|| Stop::error("digits out of range", span))?;
                self.string(format!("{value:.digits$}").as_bytes())?
            }
            Op::ParseInt => self.parse(|text| text.parse().ok(), Value::Int)?,
            Op::ParseFloat => self.parse(parse::float, Value::Float)?,
            Op::Concat => {
                let right = self.pop_text();
                Value::String(self.pop_text().concat(&right)?)
            }
            Op::Substring => {
                let (end, start, text) = (self.pop_int(), self.pop_int(), self.pop_text());
                let (Ok(start), Ok(end)) = (usize::try_from(start), usize::try_from(end)) else {
                    return Err(out_of_bounds());
                };
                self.string(text.bytes().get(start..end).ok_or_else(out_of_bounds)?)?
            }
            Op::FromByte => {
                let byte = self.pop_int() as u8;
                self.string(&[byte])?
            }

            Op::NewArray => {
                let (item, len) = (self.pop(), self.pop_int());
                Value::new_array(&self.heap, length(len)?, item)?
            }
            Op::NewBytes => {
                let len = self.pop_int();
                Value::new_bytes(&self.heap, length(len)?)?
            }
            Op::Length => Value::Int(self.pop().length() as i64),
            Op::Get => {
                let (index, items) = (self.pop_int(), self.pop());
                items.get(index_into(&items, index)?)
            }
            Op::Set => {
                let (item, index, items) = (self.pop(), self.pop_int(), self.pop());
                items.set(index_into(&items, index)?, item)?;
                Value::Unit
            }

            Op::Print => {
                spell(&self.pop(), |bytes| console.write(bytes))?;
                Value::Unit
            }
            Op::PrintByte => {
                console.write(&[self.pop_int() as u8])?;
                Value::Unit
            }
            Op::ReadLine => Value::String(read_line(console, &self.heap)?),
            Op::ReadInt => Value::Int(read_int(console, span)?),
            Op::ReadByte => Value::Int(console.read_if(|_| true)?.map_or(-1, i64::from)),
            Op::ReadRaw => Value::Int(console.read_raw()?.map_or(-1, i64::from)),
            Op::Exit => return Err(Stop::Exit(self.pop_int() as u8)),

            _ => {
                let right = self.pop();
                binary(op, self.pop(), right).ok_or_else(|| Stop::error("division by zero", span))?
            }
        })
    }

    fn string(&self, bytes: &[u8]) -> Result<Value, Stop> {
        Text::new(&self.heap, &[bytes]).map(Value::String)
    }

    /// Whether the string on the stack spells a number, and that number or zero.
    fn parse<T: Default>(&mut self, read: fn(&str) -> Option<T>, wrap: fn(T) -> Value) -> Result<Value, Stop> {
        let text = self.pop_text();
        let number = str::from_utf8(&text.bytes()).ok().and_then(|text| read(text.trim_matches([' ', '\t'])));
        let fields = [Value::Bool(number.is_some()), wrap(number.unwrap_or_default())];
        Record::new(&self.heap, fields.into_iter()).map(Value::Record)
    }
}

/// Hands on a value as `print` and `to_string` write it.
fn spell<T>(value: &Value, take: impl FnOnce(&[u8]) -> T) -> T {
    match value {
        Value::Int(value) => take(value.to_string().as_bytes()),
        Value::Float(value) => take(format!("{value:?}").as_bytes()),
        Value::String(text) => take(&text.bytes()),
        Value::Packed(packed) => match &**packed {
            Packed::Bytes(bytes) => take(&bytes.items.borrow()),
            _ => unreachable!("the checker saw no array"),
        },
        _ => unreachable!("the checker saw a number, a string or bytes"),
    }
}

/// Arithmetic, logic and comparison. Gives nothing for a division by zero.
fn binary(op: Op, left: Value, right: Value) -> Option<Value> {
    let ordering = match (op, left, right) {
        (Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge, Value::Int(a), Value::Int(b)) => a.cmp(&b),
        (Op::Below, Value::Int(a), Value::Int(b)) => (a as u64).cmp(&(b as u64)),
        (_, Value::Int(a), Value::Int(b)) => return op.on_integers(a, b).map(Value::Int),
        (_, Value::Float(a), Value::Float(b)) => return Some(on_floats(op, a, b)),
        (Op::And, Value::Bool(a), Value::Bool(b)) => return Some(Value::Bool(a & b)),
        (Op::Or, Value::Bool(a), Value::Bool(b)) => return Some(Value::Bool(a | b)),
        (_, Value::Bool(a), Value::Bool(b)) => a.cmp(&b),
        (_, Value::String(a), Value::String(b)) => a.bytes().cmp(&b.bytes()),
        (_, Value::Packed(a), Value::Packed(b)) => Rc::as_ptr(&a).cmp(&Rc::as_ptr(&b)),
        (_, Value::Record(a), Value::Record(b)) => Rc::as_ptr(&a).cmp(&Rc::as_ptr(&b)),
        _ => unreachable!("the checker saw two operands of one type"),
    };
    Some(Value::Bool(match op {
        Op::Eq => ordering.is_eq(),
        Op::Ne | Op::Xor => ordering.is_ne(),
        Op::Lt | Op::Below => ordering.is_lt(),
        Op::Le => ordering.is_le(),
        Op::Gt => ordering.is_gt(),
        Op::Ge => ordering.is_ge(),
        _ => unreachable!("{op:?} does not compare"),
    }))
}

fn on_floats(op: Op, a: f64, b: f64) -> Value {
    match op {
        Op::Add => Value::Float(a + b),
        Op::Sub => Value::Float(a - b),
        Op::Mul => Value::Float(a * b),
        Op::Div => Value::Float(a / b),
        Op::Eq => Value::Bool(a == b),
        Op::Ne => Value::Bool(a != b),
        Op::Lt => Value::Bool(a < b),
        Op::Le => Value::Bool(a <= b),
        Op::Gt => Value::Bool(a > b),
        Op::Ge => Value::Bool(a >= b),
        _ => unreachable!("{op:?} does not take two floats"),
    }
}

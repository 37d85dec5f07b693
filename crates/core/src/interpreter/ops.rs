//! What each built-in operation does.

use std::rc::Rc;

use quintet_source::Span;

use super::Stop;
use super::machine::Machine;
use super::quote::{QUOTED_BYTES, quote};
use super::value::{Object, Record, Text, Value};
use crate::Op;

impl Machine<'_> {
    /// Takes an operation's operands off the stack, and gives its result.
    pub fn apply(&mut self, op: Op, span: Span) -> Result<Value, Stop> {
        let out_of_bounds = || Stop::error("index out of bounds", span);
        Ok(match op {
            Op::Neg => Value::Int(self.pop_int().wrapping_neg()),
            Op::Not => Value::Bool(matches!(self.pop(), Value::Bool(false))),
            Op::ToInt => Value::Int(matches!(self.pop(), Value::Bool(true)).into()),
            Op::ToString => {
                let digits = self.pop_int().to_string();
                Value::String(Text::new(&self.heap, &[digits.as_bytes()])?)
            }
            Op::ParseInt => {
                let text = self.pop_text();
                let value =
                    str::from_utf8(&text.bytes()).ok().and_then(|text| text.trim_matches([' ', '\t']).parse().ok());
                let fields = [Value::Bool(value.is_some()), Value::Int(value.unwrap_or(0))];
                Value::Tuple(Record::new(&self.heap, fields.into_iter())?)
            }
            Op::Concat => {
                let right = self.pop_text();
                Value::String(self.pop_text().concat(&right)?)
            }
            Op::Length => Value::Int(match self.pop() {
                Value::String(text) => text.bytes().len() as i64,
                array => items(array).items.borrow().len() as i64,
            }),
            Op::NewArray => {
                let len = usize::try_from(self.pop_int()).map_err(|_| Stop::error("array length is negative", span))?;
                let mut array = Object::new(&self.heap, len)?;
                array.items.get_mut().resize(len, 0);
                Value::Array(Rc::new(array))
            }
            Op::Get => {
                let index = self.pop_int() as usize;
                let item = match self.pop() {
                    Value::String(text) => text.bytes().get(index).map(|&byte| byte.into()),
                    array => items(array).items.borrow().get(index).copied(),
                };
                Value::Int(item.ok_or_else(out_of_bounds)?)
            }
            Op::Set => {
                let (item, index) = (self.pop_int(), self.pop_int() as usize);
                *items(self.pop()).items.borrow_mut().get_mut(index).ok_or_else(out_of_bounds)? = item;
                Value::Unit
            }
            Op::Print => {
                match self.pop() {
                    Value::Int(value) => self.console.write(value.to_string().as_bytes())?,
                    Value::String(text) => self.console.write(&text.bytes())?,
                    _ => unreachable!("the checker saw an integer or a string"),
                }
                Value::Unit
            }
            Op::PrintByte => {
                let byte = self.pop_int() as u8;
                self.console.write(&[byte])?;
                Value::Unit
            }
            Op::ReadLine => Value::String(self.read_line()?),
            Op::ReadInt => Value::Int(self.read_int(span)?),
            Op::ReadByte => Value::Int(self.console.read_if(|_| true)?.map_or(-1, i64::from)),
            _ => {
                let right = self.pop();
                binary(op, self.pop(), right).ok_or_else(|| Stop::error("division by zero", span))?
            }
        })
    }

    fn read_line(&mut self) -> Result<Text, Stop> {
        let mut line = Object::new(&self.heap, 0)?;
        while let Some(byte) = self.console.read_if(|_| true)?.filter(|&byte| byte != b'\n') {
            line.grow(1)?;
            line.items.get_mut().push(byte);
        }
        Ok(line.into())
    }

    fn read_int(&mut self, span: Span) -> Result<i64, Stop> {
        let is_space = |byte| matches!(byte, 9..=13 | b' ');
        while self.console.read_if(is_space)?.is_some() {}
        let mut word = Vec::from_iter(self.console.read_if(|byte| byte == b'+' || byte == b'-')?);
        let sign = if word == b"-" { -1 } else { 1 };
        let (mut value, mut has_digits) = (Some(0i64), false);
        // A bad word is read only as far as the error quotes it, since it may never end.
        while (value.is_some() || word.len() <= QUOTED_BYTES)
            && let Some(byte) = self.console.read_if(|byte| !is_space(byte))?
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
}

fn items(array: Value) -> Rc<Object<i64>> {
    let Value::Array(array) = array else { unreachable!("the checker saw an array") };
    array
}

/// Arithmetic, logic and comparison. Gives nothing for a division by zero.
fn binary(op: Op, left: Value, right: Value) -> Option<Value> {
    let ordering = match (op, left, right) {
        (Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge, Value::Int(a), Value::Int(b)) => a.cmp(&b),
        (Op::Below, Value::Int(a), Value::Int(b)) => (a as u64).cmp(&(b as u64)),
        (_, Value::Int(a), Value::Int(b)) => return op.on_integers(a, b).map(Value::Int),
        (Op::And, Value::Bool(a), Value::Bool(b)) => return Some(Value::Bool(a & b)),
        (Op::Or, Value::Bool(a), Value::Bool(b)) => return Some(Value::Bool(a | b)),
        (_, Value::Bool(a), Value::Bool(b)) => a.cmp(&b),
        (_, Value::String(a), Value::String(b)) => a.bytes().cmp(&b.bytes()),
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

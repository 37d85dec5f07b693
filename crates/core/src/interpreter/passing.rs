//! Values on their way between a host and the machine.

use std::rc::Rc;
use std::sync::Arc;

use quintet_source::Span;

use super::Stop;
use super::heap::Heap;
use super::text::Text;
use super::value::{Record, Value};
use crate::{HostCall, Signature, ValueType, Word, Words};

/// A [`Word`] that owns its bytes.
pub enum Part {
    Number(Word<'static>),
    Text(Vec<u8>),
}

impl Part {
    pub fn as_word(&self) -> Word<'_> {
        match self {
            Part::Number(word) => *word,
            Part::Text(bytes) => Word::Text(bytes),
        }
    }
}

/// Takes the words of a value from the front.
pub fn take_in(heap: &Rc<Heap>, ty: &ValueType, words: &mut &[Word]) -> Result<Value, Stop> {
    Ok(match ty {
        ValueType::Unit => Value::Unit,
        ValueType::Tuple(fields) => {
            let fields = fields.iter().map(|field| take_in(heap, field, words)).collect::<Result<Vec<_>, _>>()?;
            Value::Record(Record::new(heap, fields.into_iter())?)
        }
        ValueType::OneOf(choices) => {
            let (index, word) = Word::take_choice(choices, words);
            let value = word.map(|word| take_in(heap, &choices[index], &mut &[word][..])).transpose()?;
            Value::Case(index as u32, value.map(|value| Record::new(heap, [value].into_iter())).transpose()?)
        }
        _ => match Word::take(words) {
            Word::Int(truth) if *ty == ValueType::Bool => Value::Bool(truth != 0),
            Word::Int(integer) => Value::Int(integer),
            Word::Float(float) => Value::Float(float),
            Word::Text(bytes) => Value::String(Text::new(heap, &[bytes])?),
            Word::Ints(items) => array(heap, items, Value::Int)?,
            Word::Floats(items) => array(heap, items, Value::Float)?,
        },
    })
}

fn array<T: Copy + Default>(heap: &Rc<Heap>, items: &[T], wrap: fn(T) -> Value) -> Result<Value, Stop> {
    let array = Value::new_array(heap, items.len(), wrap(T::default()))?;
    items.iter().enumerate().try_for_each(|(index, &item)| array.set(index, wrap(item)))?;
    Ok(array)
}

/// Adds the words of a value.
pub fn give_out(value: Value, ty: &ValueType, parts: &mut Vec<Part>) {
    match (value, ty) {
        (Value::Int(integer), _) => parts.push(Part::Number(Word::Int(integer))),
        (Value::Bool(truth), _) => parts.push(Part::Number(Word::Int(truth.into()))),
        (Value::Float(float), _) => parts.push(Part::Number(Word::Float(float))),
        (Value::String(text), _) => parts.push(Part::Text(text.bytes().to_vec())),
        (Value::Case(index, values), ValueType::OneOf(choices)) => {
            let (start, choice) = (parts.len(), &choices[index as usize]);
            parts.extend(Word::of_choice(index as usize, None).map(Part::Number));
            if let Some((values, place)) = values.zip(choice.place_in_choice()) {
                give_out(values.values()[0].clone(), choice, parts);
                parts.swap_remove(start + place);
            }
        }
        (tuple, ValueType::Tuple(fields)) => {
            fields.iter().enumerate().for_each(|(index, field)| give_out(tuple.get(index), field, parts));
        }
        _ => {}
    }
}

/// A function that the host supplies.
pub struct Import {
    pub signature: Signature,
    pub is_pure: bool,
    pub function: Option<Arc<HostCall>>,
}

impl Import {
    pub fn call(&self, heap: &Rc<Heap>, args: Vec<Value>, span: Span) -> Result<Value, Stop> {
        let Signature { name, params, result } = &self.signature;
        let unmet = || Stop::error(&format!("nothing supplies the import `{name}`"), Span::NONE);
        let (mut parts, mut text) = (Vec::new(), Vec::new());
        args.into_iter().zip(params).for_each(|(arg, ty)| give_out(arg, ty, &mut parts));
        let args = Words::from_iter(parts.iter().map(Part::as_word));
        let bits = self.function.as_ref().ok_or_else(unmet)?(&args, &mut text);
        let bits = bits.map_err(|message| Stop::Error { message, span })?;
        let word = match result {
            ValueType::Float => Word::Float(f64::from_bits(bits as u64)),
            ValueType::String => Word::Text(&text),
            _ => Word::Int(bits),
        };
        take_in(heap, result, &mut &[word][..])
    }
}

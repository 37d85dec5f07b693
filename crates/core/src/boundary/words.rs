//! The flat form in which both engines take and give values. It borrows, so a call need not allocate.
//!
//! | type | its words |
//! |---|---|
//! | `()` | none |
//! | `bool` | 1 or 0 |
//! | a tuple | those of its fields, in a row |
//! | one of several types | the index of the choice, and then an integer, a float and a string, of which it uses one at most |

use std::borrow::Cow;

use smallvec::SmallVec;

use super::{Value, ValueType};

/// One part of a value.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Word<'a> {
    Int(i64),
    Float(f64),
    Text(&'a [u8]),
    Ints(&'a [i64]),
    Floats(&'a [f64]),
}

/// The words of a few values, or of four choices. To move it is slow, so it is filled in place.
#[doc(hidden)]
pub type Words<'a> = SmallVec<[Word<'a>; 16]>;

/// A function of the host, as an engine calls it. It gives its result's bits or a message, and appends a string to the
/// empty buffer.
#[doc(hidden)]
pub type HostCall = dyn Fn(&[Word], &mut Vec<u8>) -> Result<i64, String> + Send + Sync;

/// These panic on a word of another kind, which the types that were checked rule out.
impl<'a> Word<'a> {
    #[inline]
    pub fn int(self) -> i64 {
        let Word::Int(integer) = self else { unreachable!("an integer was passed") };
        integer
    }

    #[inline]
    pub fn float(self) -> f64 {
        let Word::Float(float) = self else { unreachable!("a float was passed") };
        float
    }

    #[inline]
    pub fn as_bytes(self) -> &'a [u8] {
        let Word::Text(text) = self else { unreachable!("a string was passed") };
        text
    }

    /// Each sequence that is not UTF-8 becomes U+FFFD.
    #[inline]
    #[allow(unsafe_code)]
    pub fn as_str(self) -> Cow<'a, str> {
        let text = self.as_bytes();
        if is_ascii(text) {
            // SAFETY: ASCII is UTF-8.
            return Cow::Borrowed(unsafe { str::from_utf8_unchecked(text) });
        }
        // The strict test is the faster one.
        str::from_utf8(text).map_or_else(|_| String::from_utf8_lossy(text), Cow::Borrowed)
    }
}

/// Eight bytes at a time, as compiled code has just written them. The test for UTF-8 would be a tenth of a call with
/// a short string.
#[inline]
fn is_ascii(text: &[u8]) -> bool {
    let is_plain = |bytes: &[u8; 8]| u64::from_ne_bytes(*bytes) & 0x8080_8080_8080_8080 == 0;
    match text.last_chunk() {
        Some(last) => text.as_chunks().0.iter().all(is_plain) && is_plain(last),
        None => text.iter().all(u8::is_ascii),
    }
}

#[doc(hidden)]
impl ValueType {
    /// Takes the words of a value of this type from the front, and adds them as those of a type that
    /// [includes](Self::includes) it.
    pub fn widen<'a>(&self, wider: &ValueType, from: &mut &[Word<'a>], to: &mut Words<'a>) {
        match (self, wider) {
            (ValueType::Tuple(fields), ValueType::Tuple(wider)) => {
                fields.iter().zip(wider).for_each(|(field, wider)| field.widen(wider, from, to));
            }
            (_, ValueType::OneOf(choices)) => {
                let index = choices.iter().position(|choice| choice == self).expect("it is one of them");
                let words = Word::of_choice(index, self.place_in_choice().map(|_| Word::take(from)));
                words.into_iter().for_each(|word| to.push(word));
            }
            (ValueType::Unit, _) => {}
            _ => to.push(Word::take(from)),
        }
    }

    /// The other way round: it adds the words of the value as it is, and gives its own type.
    pub fn narrow<'a>(&self, from: &mut &[Word<'a>], to: &mut Words<'a>) -> ValueType {
        match self {
            ValueType::Tuple(fields) => return ValueType::Tuple(fields.iter().map(|it| it.narrow(from, to)).collect()),
            ValueType::OneOf(choices) => {
                let (index, word) = Word::take_choice(choices, from);
                word.into_iter().for_each(|word| to.push(word));
                return choices[index].clone();
            }
            ValueType::Unit => {}
            _ => to.push(Word::take(from)),
        }
        self.clone()
    }
}

#[doc(hidden)]
impl Value {
    /// Adds its words.
    pub fn write<'a>(&'a self, words: &mut Words<'a>) {
        match self {
            Value::Tuple(fields) => fields.iter().for_each(|field| field.write(words)),
            Value::Unit => {}
            &Value::Int(integer) => words.push(Word::Int(integer)),
            &Value::Float(float) => words.push(Word::Float(float)),
            &Value::Bool(truth) => words.push(Word::Int(truth.into())),
            Value::String(text) => words.push(Word::Text(text.as_bytes())),
            Value::Ints(items) => words.push(Word::Ints(items)),
            Value::Floats(items) => words.push(Word::Floats(items)),
        }
    }

    /// Takes the words of a value from the front. Its type has no choices.
    pub fn read(ty: &ValueType, words: &mut &[Word]) -> Value {
        match ty {
            ValueType::Unit => Value::Unit,
            ValueType::Tuple(fields) => Value::Tuple(fields.iter().map(|field| Value::read(field, words)).collect()),
            _ => match Word::take(words) {
                Word::Int(truth) if *ty == ValueType::Bool => Value::Bool(truth != 0),
                Word::Int(integer) => Value::Int(integer),
                Word::Float(float) => Value::Float(float),
                word @ Word::Text(_) => Value::String(word.as_str().into_owned()),
                Word::Ints(items) => Value::Ints(items.to_vec()),
                Word::Floats(items) => Value::Floats(items.to_vec()),
            },
        }
    }
}

impl<'a> Word<'a> {
    /// Takes the first word.
    #[inline]
    pub fn take(words: &mut &[Word<'a>]) -> Word<'a> {
        *words.split_off_first().expect("a word was passed")
    }

    /// The words of the choice of this index, which has one word or none.
    pub fn of_choice(index: usize, word: Option<Word<'a>>) -> [Word<'a>; 4] {
        let mut words = [Word::Int(index as i64), Word::Int(0), Word::Float(0.0), Word::Text(&[])];
        match word {
            Some(word @ Word::Int(_)) => words[1] = word,
            Some(word @ Word::Float(_)) => words[2] = word,
            Some(word) => words[3] = word,
            None => {}
        }
        words
    }

    /// Takes the words of a choice, and gives its index and the word that it uses.
    pub fn take_choice(choices: &[ValueType], words: &mut &[Word<'a>]) -> (usize, Option<Word<'a>>) {
        let all = [(); 4].map(|()| Word::take(words));
        let index = all[0].int() as usize;
        (index, choices[index].place_in_choice().map(|place| all[place]))
    }
}

impl ValueType {
    /// Which of a choice's four words holds a value of this type, if it has one.
    #[doc(hidden)]
    pub fn place_in_choice(&self) -> Option<usize> {
        match self {
            ValueType::Int | ValueType::Bool => Some(1),
            ValueType::Float => Some(2),
            ValueType::String => Some(3),
            _ => None,
        }
    }
}

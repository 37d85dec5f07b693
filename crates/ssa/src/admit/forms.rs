//! What can be known of a shape, and how two pieces of such knowledge go together.

use std::collections::BTreeMap;

use quintet_source::id;

id! {
    /// What some values hold.
    pub struct Shape;
}

/// What is known of a shape.
#[derive(Default)]
pub enum Form {
    /// Some object.
    #[default]
    Object,
    Int,
    Float,
    /// A string, bytes or an array.
    Sequence,
    /// A struct or an array.
    Container,
    Text,
    Bytes,
    /// The words of something that have been seen, and how many there are if that is known.
    Words {
        of: Holder,
        seen: BTreeMap<u32, Shape>,
        count: Option<u32>,
    },
    /// The [words](Holder::Case) for each tag that has been seen. Their count is known just if some case has that tag.
    Enum(BTreeMap<u32, Shape>),
    /// What a call passes after the closure itself, and what it gets.
    Closure {
        params: Vec<Shape>,
        results: Vec<Shape>,
    },
}

/// What has a row of words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Record,
    Struct,
    /// Each item of an array.
    Array,
    /// A case with this tag. No value has this shape, which is only a part of an enum's.
    Case(u32),
}

impl Form {
    /// Just these words.
    pub fn all(of: Holder, words: &[Shape]) -> Form {
        Form::Words { of, seen: (0..).zip(words.iter().copied()).collect(), count: Some(words.len() as u32) }
    }

    /// This word, and perhaps others.
    pub fn one(of: Holder, index: u32, word: Shape, count: Option<u32>) -> Form {
        Form::Words { of, seen: [(index, word)].into(), count }
    }

    /// Whether one value can have both forms, if their parts agree too.
    pub fn agrees_with(&self, other: &Form) -> bool {
        use Form::*;
        let (exact, vague) = if self.detail() >= other.detail() { (self, other) } else { (other, self) };
        match (exact, vague) {
            (Int, Int) | (Float, Float) | (Text, Text) | (Bytes, Bytes) | (Enum(_), Enum(_)) => true,
            (Int | Float, _) => false,
            (_, Object) | (Sequence | Container, Sequence | Container) => true,
            (Text | Bytes | Words { of: Holder::Array, .. }, Sequence) => true,
            (Words { of: Holder::Struct | Holder::Array, .. }, Container) => true,
            (Words { of, seen, count }, Words { of: other_of, seen: other_seen, count: other_count }) => {
                let fewest = fewest_words(seen).max(fewest_words(other_seen));
                let counts_agree = count.zip(*other_count).is_none_or(|(one, other)| one == other);
                of == other_of && counts_agree && count.or(*other_count).is_none_or(|count| fewest <= count)
            }
            (Closure { params, results }, Closure { params: other_params, results: other_results }) => {
                params.len() == other_params.len() && results.len() == other_results.len()
            }
            _ => false,
        }
    }

    /// Takes in a form that agrees and has no more [detail](Self::detail). Adds the pairs of their parts to `pending`.
    pub fn absorb(&mut self, other: Form, pending: &mut Vec<(Shape, Shape)>) {
        use Form::*;
        let mut merge = |parts: &mut BTreeMap<u32, Shape>, others: BTreeMap<u32, Shape>| {
            pending.extend(others.into_iter().map(|(key, other)| (*parts.entry(key).or_insert(other), other)));
        };
        match (&mut *self, other) {
            (Sequence, Container) | (Container, Sequence) => {
                *self = Words { of: Holder::Array, seen: BTreeMap::new(), count: None };
            }
            (Words { seen, count, .. }, Words { seen: others, count: other_count, .. }) => {
                *count = count.or(other_count);
                merge(seen, others);
            }
            (Enum(cases), Enum(others)) => merge(cases, others),
            (Closure { params, results }, Closure { params: other_params, results: other_results }) => {
                pending.extend(params.iter().copied().zip(other_params));
                pending.extend(results.iter().copied().zip(other_results));
            }
            _ => {}
        }
    }

    /// Of two forms that agree, the one with more of this has less to learn from the other.
    pub fn detail(&self) -> usize {
        match self {
            Form::Object => 0,
            Form::Sequence | Form::Container => 1,
            Form::Int | Form::Float | Form::Text | Form::Bytes | Form::Closure { .. } => 2,
            Form::Words { seen: parts, .. } | Form::Enum(parts) => 2 + parts.len(),
        }
    }

    /// The shapes of what an object of this form holds. A closure's form does not say what it has captured.
    pub fn parts(&self) -> impl Iterator<Item = Shape> {
        let parts = match self {
            Form::Words { seen: parts, .. } | Form::Enum(parts) => Some(parts),
            _ => None,
        };
        parts.into_iter().flat_map(BTreeMap::values).copied()
    }

    pub fn describe(&self) -> String {
        let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        match self {
            Form::Object => "an object".to_owned(),
            Form::Int => "an integer".to_owned(),
            Form::Float => "a float".to_owned(),
            Form::Sequence => "a string, bytes or an array".to_owned(),
            Form::Container => "a struct or an array".to_owned(),
            Form::Text => "a string".to_owned(),
            Form::Bytes => "bytes".to_owned(),
            Form::Enum(_) => "a case".to_owned(),
            Form::Words { of, seen, count } => {
                let words = |noun| match *count {
                    Some(count) => counted(count as usize, noun),
                    None => format!("at least {}", counted(fewest_words(seen) as usize, noun)),
                };
                match of {
                    Holder::Record => format!("a record of {}", words("field")),
                    Holder::Struct => format!("a struct of {}", words("field")),
                    Holder::Array if count.is_none() => "an array".to_owned(),
                    Holder::Array => format!("an array whose items have {}", words("word")),
                    Holder::Case(tag) => format!("a `case {tag}` of {}", words("value")),
                }
            }
            Form::Closure { params, results } => {
                format!("a closure of {} and {}", counted(params.len(), "argument"), counted(results.len(), "result"))
            }
        }
    }
}

fn fewest_words(seen: &BTreeMap<u32, Shape>) -> u32 {
    seen.last_key_value().map_or(0, |(&last, _)| last + 1)
}

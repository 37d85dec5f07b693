//! Shapes, and their unification by union-find.
//!
//! Two shapes are joined before their parts are, so a shape may hold itself, as that of a linked list does.
//! Cost: almost linear, since each step joins two classes and drops the parts of the smaller.

use std::collections::BTreeMap;
use std::mem::{swap, take};

use quintet_source::{Arena, Diagnostic, Span, id};

use crate::format::{Reading, codes};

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
    /// A string or an array.
    Sequence,
    Text,
    Array,
    /// The fields that have been seen, and how many there are if all have.
    Record {
        fields: BTreeMap<usize, Shape>,
        count: Option<usize>,
    },
    /// What a call passes after the closure itself, and what it gets.
    Closure {
        params: Vec<Shape>,
        results: Vec<Shape>,
    },
}

#[derive(Default)]
pub struct Shapes {
    classes: Arena<Shape, Class>,
}

/// Only `parent` means anything once a class has been joined to another.
struct Class {
    parent: Shape,
    size: u32,
    form: Form,
    /// The instruction that showed the form.
    witness: Span,
    /// Whether the empty string can stand in for an object of this shape.
    may_be_empty: bool,
}

impl Shapes {
    pub fn add(&mut self, form: Form, witness: Span) -> Shape {
        self.classes.push(Class { parent: self.classes.next_id(), size: 1, form, witness, may_be_empty: false })
    }

    pub fn allow_empty(&mut self, shape: Shape) {
        let root = self.root(shape);
        self.classes[root].may_be_empty = true;
    }

    pub fn may_be_empty(&self, shape: Shape) -> bool {
        self.classes[self.root(shape)].may_be_empty
    }

    /// The smaller class always goes under the larger, so the way up is short.
    fn root(&self, mut shape: Shape) -> Shape {
        while self.classes[shape].parent != shape {
            shape = self.classes[shape].parent;
        }
        shape
    }

    /// Makes two shapes one, as the instruction at `span` demands.
    pub fn unify(&mut self, found: Shape, wanted: Shape, span: Span) -> Reading<()> {
        let mut pending = vec![(found, wanted)];
        while let Some((found, wanted)) = pending.pop() {
            let (found, wanted) = (self.root(found), self.root(wanted));
            if found == wanted {
                continue;
            }
            if !self.classes[found].form.agrees_with(&self.classes[wanted].form) {
                return Err(self.clash(found, wanted, span).into());
            }
            self.join(found, wanted, &mut pending);
        }
        Ok(())
    }

    /// Joins two classes whose forms agree, and adds the pairs of their parts to `pending`.
    fn join(&mut self, mut exact: Shape, mut vague: Shape, pending: &mut Vec<(Shape, Shape)>) {
        if self.classes[exact].form.detail() < self.classes[vague].form.detail() {
            swap(&mut exact, &mut vague);
        }
        let mut form = take(&mut self.classes[exact].form);
        match (&mut form, take(&mut self.classes[vague].form)) {
            (Form::Record { fields, count }, Form::Record { fields: others, count: other_count }) => {
                *count = count.or(other_count);
                pending.extend(others.into_iter().map(|(index, other)| (*fields.entry(index).or_insert(other), other)));
            }
            (Form::Closure { params, results }, Form::Closure { params: other_params, results: other_results }) => {
                pending.extend(params.iter().copied().zip(other_params));
                pending.extend(results.iter().copied().zip(other_results));
            }
            _ => {}
        }
        let (first, second) = (&self.classes[exact], &self.classes[vague]);
        let (root, child) = if first.size >= second.size { (exact, vague) } else { (vague, exact) };
        let may_be_empty = first.may_be_empty || second.may_be_empty;
        self.classes[root] =
            Class { parent: root, size: first.size + second.size, form, witness: first.witness, may_be_empty };
        self.classes[child].parent = root;
    }

    fn clash(&self, found: Shape, wanted: Shape, span: Span) -> Diagnostic {
        let (found, wanted) = (&self.classes[found], &self.classes[wanted]);
        let message = format!("this takes {} for {}", found.form.describe(), wanted.form.describe());
        let mut error = Diagnostic::new(codes::SHAPE, span, message);
        for class in [found, wanted].into_iter().filter(|class| ![span, Span::NONE].contains(&class.witness)) {
            error = error.also(class.witness, format!("this has {}", class.form.describe()));
        }
        error
    }
}

impl Form {
    /// A record with just these fields.
    pub fn record(fields: Vec<Shape>) -> Form {
        Form::Record { count: Some(fields.len()), fields: fields.into_iter().enumerate().collect() }
    }

    /// Whether one value can have both forms, if their parts agree too.
    fn agrees_with(&self, other: &Form) -> bool {
        use Form::*;
        match (self, other) {
            (Int, Int) | (Text, Text) | (Array, Array) => true,
            (Int, _) | (_, Int) => false,
            (Object, _) | (_, Object) => true,
            (Sequence, Sequence | Text | Array) | (Text | Array, Sequence) => true,
            (Record { fields, count }, Record { fields: other_fields, count: other_count }) => {
                let fit = |fields, count: &Option<usize>| count.is_none_or(|count| fewest_fields(fields) <= count);
                fit(fields, other_count) && fit(other_fields, count)
            }
            (Closure { params, results }, Closure { params: other_params, results: other_results }) => {
                params.len() == other_params.len() && results.len() == other_results.len()
            }
            _ => false,
        }
    }

    /// Of two forms that agree, the one with more of this says all that the other does, but for its parts.
    fn detail(&self) -> usize {
        match self {
            Form::Object => 0,
            Form::Sequence => 1,
            Form::Int | Form::Text | Form::Array | Form::Closure { .. } => 2,
            Form::Record { fields, .. } => 2 + fields.len(),
        }
    }

    fn describe(&self) -> String {
        let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        match self {
            Form::Object => "an object".to_owned(),
            Form::Int => "an integer".to_owned(),
            Form::Sequence => "a string or an array".to_owned(),
            Form::Text => "a string".to_owned(),
            Form::Array => "an array".to_owned(),
            Form::Record { count: Some(count), .. } => format!("a record of {}", counted(*count, "field")),
            Form::Record { fields, .. } => format!("a record of at least {}", counted(fewest_fields(fields), "field")),
            Form::Closure { params, results } => {
                format!("a closure of {} and {}", counted(params.len(), "argument"), counted(results.len(), "result"))
            }
        }
    }
}

fn fewest_fields(fields: &BTreeMap<usize, Shape>) -> usize {
    fields.last_key_value().map_or(0, |(&last, _)| last + 1)
}

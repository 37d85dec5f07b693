//! Shapes, and their unification by union-find.
//!
//! Two shapes are joined before their parts are, so a shape may hold itself, as that of a linked list does.
//! Cost: almost linear, since each step joins two classes and drops the parts of the smaller.

use std::mem::{swap, take};

use quintet_source::{Arena, Diagnostic, Span};

use super::forms::{Form, Shape};
use crate::format::{Reading, codes};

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

    pub fn form(&self, shape: Shape) -> &Form {
        &self.classes[self.root(shape)].form
    }

    /// The form of each shape in turn. Only a [root](Self::root)'s says anything.
    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        self.classes.items().iter().map(|class| &class.form)
    }

    /// The shape that stands for all that are one with this. The smaller class always goes under the larger, so the
    /// way up is short.
    pub fn root(&self, mut shape: Shape) -> Shape {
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
        form.absorb(take(&mut self.classes[vague].form), pending);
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

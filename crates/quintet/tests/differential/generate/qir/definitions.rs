//! Draws a program's structs and enums, which refer to themselves and to each other.
//!
//! Every type has a finite value. What must be filled in to make one holds only earlier definitions, and enums that
//! have a bare case. The other cases, arrays that may be empty, and functions may name any definition.

use std::rc::Rc;

use super::types::{CELL, Definition, Length, Type, bare_case};
use super::{Dialect, Qir, list};

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Struct,
    /// An enum with a bare case and a few others, such as a list or an option.
    Optional,
    OnlyBare,
    OneCase,
    /// An enum whose cases all have values.
    NoneBare,
    ManyCases,
}

/// The definitions that a type may name.
#[derive(Clone, Copy)]
struct Names<'a> {
    /// Those of which a value can be made already.
    ready: &'a [Type],
    all: &'a [Type],
}

impl Qir<'_> {
    pub fn define_types(&mut self) {
        use Shape::*;
        let mut shapes = self.dice().pick(&[&[][..], &[Struct], &[Struct, Optional], &[Struct, Optional]]).to_vec();
        shapes.extend(self.parts(0, 2, |this| {
            this.dice().pick(&[OnlyBare, Struct, Struct, Struct, Optional, Optional, OneCase, NoneBare, ManyCases])
        }));
        let named = |(shape, id): (&Shape, usize)| if *shape == Struct { Type::Struct(id) } else { Type::Enum(id) };
        let all = Vec::from_iter(shapes.iter().zip(1..).map(named));
        self.define(&CELL, Definition { cases: vec![vec![Type::Int]], base: 0 });
        for (index, &shape) in shapes.iter().enumerate() {
            let is_ready = |&other: &usize| other < index || matches!(shapes[other], Optional | OnlyBare | ManyCases);
            let ready = Vec::from_iter((0..all.len()).filter(is_ready).map(|other| all[other].clone()));
            let definition = self.part(|this| this.definition_of(shape, Names { ready: &ready, all: &all }));
            self.define(&all[index], definition);
        }

        let others = self.parts(1, 3, |this| this.any_type(Names { ready: &all, all: &all }, 2));
        let mut floats = vec![Type::Float; self.dice().pick(&[1, 1, 1, 2, 6])];
        floats.extend(self.dice().chance(20).then(|| Type::Array(Rc::new(Type::Float), Length::Full)));
        let held = Vec::from_iter(all.iter().flat_map(|ty| self.types.steps(ty)).map(|(_, held)| held));
        let held = self.dice().pick_recent(held.into_iter().filter(|ty| !ty.is_scalar()));
        self.types.common = [vec![Type::Int], floats, others, Vec::from_iter(held), all.clone(), all].concat();
    }

    /// A type for a variable or a parameter.
    pub fn common_type(&mut self) -> Type {
        self.state.dice.pick(&self.types.common)
    }

    fn define(&mut self, ty: &Type, definition: Definition) {
        let text = if let Type::Struct(_) = ty {
            let fields = definition.cases[0].iter().enumerate().map(|(index, ty)| format!("m{index}: {ty}"));
            format!("struct {ty} {{ {} }}", list(fields))
        } else {
            let cases = definition.cases.iter().enumerate().map(|(case, types)| bare_case(case, types));
            format!("enum {ty} {{ {} }}", list(cases))
        };
        self.items.add(&ty.to_string(), text);
        self.types.definitions.push(definition);
    }

    fn definition_of(&mut self, shape: Shape, names: Names) -> Definition {
        let members = |this: &mut Self, names: Names, most| this.parts(1, most, |this| this.any_type(names, 2));
        let free = Names { ready: names.all, ..names };
        let base = match shape {
            Shape::Struct => {
                let most = self.dice().pick(&[2, 2, 3, 3, 3, 4, 5, 14]);
                let mut fields = if self.dice().chance(4) { Vec::new() } else { members(self, names, most) };
                if !fields.is_empty() && self.dice().chance(60) {
                    fields.insert(self.dice().between(0, fields.len()), self.link_type(names));
                }
                fields
            }
            Shape::OneCase | Shape::NoneBare => members(self, names, 3),
            Shape::Optional | Shape::OnlyBare | Shape::ManyCases => Vec::new(),
        };
        let mut cases = match shape {
            Shape::Struct | Shape::OneCase => Vec::new(),
            Shape::OnlyBare => vec![Vec::new(); self.dice().between(0, 6)],
            Shape::Optional | Shape::NoneBare => self.parts(1, 3, |this| {
                let mut types = this.parts(0, 2, |this| this.any_type(free, 1));
                types.insert(this.dice().between(0, types.len()), this.dice().pick(names.all));
                types
            }),
            Shape::ManyCases => {
                let mut cases = vec![Vec::new(); self.dice().pick(&[6, 9, 17, 70, 300])];
                for _ in 0..4 {
                    let case = self.dice().between(0, cases.len() - 1);
                    cases[case] = members(self, free, 2);
                }
                cases
            }
        };
        let place = self.dice().between(0, cases.len());
        cases.insert(place, base);
        Definition { cases, base: place }
    }

    /// A type through which a struct may come to hold itself.
    fn link_type(&mut self, names: Names) -> Type {
        let structs = names.all.iter().filter(|ty| matches!(ty, Type::Struct(_)));
        let target = Rc::new(self.dice().pick_recent(structs).cloned().unwrap_or(CELL));
        let enums = names.ready.iter().filter(|ty| matches!(ty, Type::Enum(_)));
        match (self.dice().between(0, 4), self.dice().pick_recent(enums)) {
            (0..=2, Some(ty)) => ty.clone(),
            (0 | 1 | 3, _) => Type::Array(target, Length::Any),
            _ => Type::Function(Rc::new([]), self.dice().pick(&[Rc::new(Type::Int), target])),
        }
    }

    fn any_type(&mut self, names: Names, depth: usize) -> Type {
        let (nests, free) = (usize::from(depth > 0), Names { ready: names.all, ..names });
        let inner = |this: &mut Self, names: Names| this.part(|this| this.any_type(names, depth - 1));
        let length = self.dice().pick(&[Length::Full, Length::Any]);
        let weights = [8, 8, 2, 3, 2, 1, 1, 12, 8 * nests, 4 * nests, 4 * nests, usize::from(depth > 1)];
        match self.dice().weighted(&weights) {
            0 => Type::Int,
            1 => Type::Float,
            2 => Type::Bool,
            3 => Type::Text,
            4 => Type::Bytes(length),
            5 => Type::unit(),
            6 => CELL,
            7 => self.dice().pick_recent(names.ready).cloned().unwrap_or(CELL),
            8 => Type::Array(Rc::new(inner(self, if length == Length::Any { free } else { names })), length),
            9 => Type::Tuple((0..self.dice().pick(&[2, 2, 2, 3, 4, 1])).map(|_| inner(self, names)).collect()),
            10 => {
                let params = self.parts(0, 2, |this| this.any_type(free, 0));
                Type::Function(params.into(), Rc::new(inner(self, free)))
            }
            _ => self.wide_tuple(names),
        }
    }

    /// A tuple of about 32 words, which is where it stops being flat.
    fn wide_tuple(&mut self, names: Names) -> Type {
        let mut parts = vec![self.dice().pick(&[Type::Int, Type::Float]); self.dice().pick(&[33, 32, 34, 31, 40])];
        for _ in 0..self.dice().between(0, 4) {
            let index = self.dice().between(0, parts.len() - 1);
            parts[index] = self.any_type(names, 0);
        }
        if self.dice().chance(40) {
            let tail = parts.split_off(self.dice().pick(&[1, 16, 29]));
            parts.push(Type::Tuple(tail.into()));
        }
        Type::Tuple(parts.into())
    }
}

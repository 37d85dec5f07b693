//! Lowers reads of globals and assignments to them.

use quintet_core::{self as core, Form};
use quintet_source::{Span, stack};
use rustc_hash::FxHashMap;

use super::Unit;
use super::body::Body;
use crate::ir::{Binary, Global, GlobalId, High, Module, StringId, Type, Value, Values};

/// What a global of core has become.
#[derive(Clone)]
pub struct Lowered {
    /// A global of the module for each word.
    words: Vec<GlobalId>,
    /// If it starts with no value: one more, which is 0 until it has one, and what a read says until then.
    flag: Option<(GlobalId, StringId)>,
}

impl Unit<'_> {
    fn global(&mut self, module: &mut Module, source: core::GlobalId) -> Lowered {
        let core::Global { name, ty } = &self.program.globals[source];
        let lowered = self.globals.entry(source).or_insert_with(|| {
            let mut add =
                |name: String, ty| module.globals.push(Global { name: name.into(), ty, size: 8, is_raw: false });
            let words = self.layouts.words(*ty);
            let name_of = |word: usize| if words.len() == 1 { name.to_string() } else { format!("{name}.{word}") };
            let words = words.iter().enumerate().map(|(word, &ty)| add(name_of(word), ty)).collect();
            let flag = (!self.has_zero[*ty]).then(|| add(format!("{name}.is_set"), Type::Int));
            Lowered { words, flag: flag.map(|flag| (flag, module.add_string(format!("`{name}` has no value")))) }
        });
        lowered.clone()
    }
}

impl Body<'_, '_> {
    pub fn set_global(&mut self, global: core::GlobalId, words: &[Value]) {
        let lowered = self.unit.global(self.module, global);
        for (&global, &word) in lowered.words.iter().zip(words) {
            self.at.op(High::SetGlobal(global), &[word]);
        }
        if let Some((flag, _)) = lowered.flag {
            let yes = self.at.constant(1);
            self.at.op(High::SetGlobal(flag), &[yes]);
        }
    }

    pub fn get_global(&mut self, global: core::GlobalId, span: Span) -> Values {
        let lowered = self.unit.global(self.module, global);
        if let Some((flag, message)) = lowered.flag {
            let is_set = self.at.op(High::GetGlobal(flag), &[]);
            self.blame(span).op(High::Require(message), &[is_set]);
        }
        let read = |&global: &GlobalId| self.at.typed(High::GetGlobal(global), &[], self.module.globals[global].ty);
        let mut words: Values = lowered.words.iter().map(read).collect();
        if lowered.flag.is_none() {
            self.replace_unset_boxes(self.unit.program.globals[global].ty, &mut words);
        }
        words
    }

    /// A global's objects start as the empty string, which for a tuple on the heap stands for one of zeros.
    fn replace_unset_boxes(&mut self, ty: core::Type, words: &mut [Value]) {
        let Form::Tuple(fields) = self.unit.program.types.form(ty) else { return };
        if self.unit.layouts.is_boxed(ty) {
            let empty = self.at.function.zero(Type::Object);
            let is_unset = self.at.binary(Binary::Eq, words[0], empty);
            let (join, merged) = self.at.block_with(&[Type::Object]);
            let is_set = self.at.branch(is_unset);
            let zero = self.zero(ty, &mut FxHashMap::default());
            self.at.jump(join, &zero);
            self.at.block = is_set;
            self.at.jump(join, words);
            (self.at.block, words[0]) = (join, merged[0]);
        } else if words.iter().any(|&word| self.at.function[word].ty.is_counted()) {
            for (index, &field) in fields.iter().enumerate() {
                let words = &mut words[self.unit.layouts.row(ty).range(index)];
                stack::grow(|| self.replace_unset_boxes(field, words));
            }
        }
    }

    fn zero(&mut self, ty: core::Type, made: &mut FxHashMap<core::Type, Values>) -> Values {
        if let Some(zero) = made.get(&ty) {
            return zero.clone();
        }
        let zero = match self.unit.program.types.form(ty) {
            Form::Tuple(fields) => {
                let words = fields.iter().flat_map(|&field| stack::grow(|| self.zero(field, made))).collect();
                self.tuple(ty, words)
            }
            _ => self.unit.layouts.words(ty).iter().map(|&word| self.at.function.zero(word)).collect(),
        };
        made.entry(ty).or_insert(zero).clone()
    }
}

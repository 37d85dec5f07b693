//! Expands the calls of imports.

use quintet_source::Id;

use super::Expander;
use crate::Environment;
use crate::edit::Cursor;
use crate::ir::{Binary, Foreign, Imported, Op, Routine, Type, Value, Values};
use crate::runtime::object;
use crate::system::System;

impl Expander<'_, '_> {
    /// Gives the result, if there is one. What the host prints must come after what the program has.
    pub fn call_import(&mut self, at: &mut Cursor, imported: Imported, args: &[Value]) -> Values {
        if !imported.is_pure {
            self.call(at, Routine::FlushIfNeeded, &[], &[]);
        }
        let words = as_plain_words(at, args);
        let result = self.module.imports[imported.id].result;
        if let Environment::Standalone { .. } = self.options.environment {
            return at.multiple(Op::Import(imported), &words, result.map(Foreign::ty).as_slice());
        }

        let area = at.address_of(self.module.add_words("host", words.len().max(2)));
        at.store(area, 0, &words);
        let operands = [at.constant(imported.id.index() as i64), area, self.site(at, at.span)];
        at.op(Op::System(System::CallHost), &operands);
        match result {
            Some(Foreign::String) => {
                let bytes = at.load_all(area, 0, &[Type::Int; 2]);
                self.call(at, Routine::CopyString, &bytes, &[Type::Object])
            }
            _ => at.load_all(area, 0, result.map(Foreign::ty).as_slice()),
        }
    }
}

/// Values as a host takes them: a string is the address of its bytes, and their number.
fn as_plain_words(at: &mut Cursor, values: &[Value]) -> Values {
    let mut words = Values::new();
    for &value in values {
        if at.function[value].ty.is_counted() {
            words.extend([
                at.binary(Binary::Add, value, object::ITEMS as i64 * 8),
                at.load(value, object::LENGTH, Type::Int),
            ]);
        } else {
            words.push(value);
        }
    }
    words
}

//! What an operation names or holds besides its operands: a function, an index, a tag and the like.
//!
//! `spelling` lists each operation *blank*, with a placeholder for each of these. A reader fills them in.

use quintet_source::Id;
use smallvec::{SmallVec, smallvec};

use crate::ir::{FunctionId, GlobalId, High, ImportId, Imported, Item, Op, Slot, StringId, Type};

pub const BLANK_SLOT: Slot = Slot { index: 0, ty: Type::Int };
pub const BLANK_ITEM: Item = Item { width: 1, word: 0, ty: Type::Int };

pub fn blank_import() -> Imported {
    Imported { id: ImportId::new(0), is_pure: false, has_result: false }
}

#[derive(Clone, Copy)]
pub enum Subject {
    Function(FunctionId),
    Global(GlobalId),
    Import(Imported),
    Index(u32),
    Tag(u32),
    /// Which word of an array's item.
    Word(u8),
    /// How many words the item has.
    Width(u8),
    Offset(i32),
    Message(StringId),
}

impl Subject {
    /// What JSON calls it.
    pub fn key(self) -> &'static str {
        match self {
            Subject::Function(_) => "function",
            Subject::Global(_) => "global",
            Subject::Import(_) => "import",
            Subject::Index(_) => "index",
            Subject::Tag(_) => "tag",
            Subject::Word(_) => "word",
            Subject::Width(_) => "width",
            Subject::Offset(_) => "offset",
            Subject::Message(_) => "message",
        }
    }

    fn blank(self) -> Subject {
        match self {
            Subject::Function(_) => Subject::Function(FunctionId::new(0)),
            Subject::Global(_) => Subject::Global(GlobalId::new(0)),
            Subject::Import(_) => Subject::Import(blank_import()),
            Subject::Index(_) => Subject::Index(0),
            Subject::Tag(_) => Subject::Tag(0),
            Subject::Word(_) => Subject::Word(BLANK_ITEM.word),
            Subject::Width(_) => Subject::Width(BLANK_ITEM.width),
            Subject::Offset(_) => Subject::Offset(0),
            Subject::Message(_) => Subject::Message(StringId::empty()),
        }
    }
}

/// An operation's subjects, in the order in which a document has them.
pub fn of(op: Op) -> SmallVec<[Subject; 2]> {
    use High::*;
    match op {
        Op::High(GetGlobal(id) | Frozen(id) | SetGlobal(id)) => smallvec![Subject::Global(id)],
        Op::High(GetLocal(index) | SetLocal(index) | Field(index)) => smallvec![Subject::Index(index)],
        Op::High(GetField(slot) | SetField(slot)) => smallvec![Subject::Index(slot.index)],
        Op::High(GetItem(item) | SetItem(item)) => smallvec![Subject::Word(item.word), Subject::Width(item.width)],
        Op::High(Case(tag)) => smallvec![Subject::Tag(tag)],
        Op::High(Payload { tag, index }) => smallvec![Subject::Index(index), Subject::Tag(tag)],
        Op::High(Require(message)) => smallvec![Subject::Message(message)],
        Op::Load(_, offset) | Op::Store(_, offset) => smallvec![Subject::Offset(offset)],
        Op::Import(imported) => smallvec![Subject::Import(imported)],
        _ => op.function().map(Subject::Function).into_iter().collect(),
    }
}

/// The operation with another subject in place of the one of that kind.
pub fn with(mut op: Op, subject: Subject) -> Op {
    use High::*;
    match (&mut op, subject) {
        (Op::High(GetGlobal(id) | Frozen(id) | SetGlobal(id)), Subject::Global(new)) => *id = new,
        (Op::High(GetLocal(index) | SetLocal(index) | Field(index)), Subject::Index(new)) => *index = new,
        (Op::High(GetField(slot) | SetField(slot)), Subject::Index(new)) => slot.index = new,
        (Op::High(GetItem(item) | SetItem(item)), Subject::Word(new)) => item.word = new,
        (Op::High(GetItem(item) | SetItem(item)), Subject::Width(new)) => item.width = new,
        (Op::High(Case(tag) | Payload { tag, .. }), Subject::Tag(new)) => *tag = new,
        (Op::High(Payload { index, .. }), Subject::Index(new)) => *index = new,
        (Op::High(Require(message)), Subject::Message(new)) => *message = new,
        (Op::Load(_, offset) | Op::Store(_, offset), Subject::Offset(new)) => *offset = new,
        (Op::Import(imported), Subject::Import(new)) => *imported = new,
        (op, Subject::Function(new)) => *op.function_mut().expect("it names a function") = new,
        _ => unreachable!("an operation was given the wrong kind of subject"),
    }
    op
}

/// The operation with this many results, if it is one that can have any number.
pub fn with_count(mut op: Op, results: u32) -> Op {
    if let Op::Call(_, count) | Op::High(High::Open(count) | High::Power(count)) = &mut op {
        *count = results;
    }
    op
}

/// The operation for a word of this type, if it is one that reads or writes a field or an item.
pub fn with_type(mut op: Op, ty: Type) -> Op {
    match &mut op {
        Op::High(High::GetField(slot) | High::SetField(slot)) => slot.ty = ty,
        Op::High(High::GetItem(item) | High::SetItem(item)) => item.ty = ty,
        _ => {}
    }
    op
}

/// The operation as `spelling` lists it.
pub fn blank(op: Op) -> Op {
    of(op).into_iter().map(Subject::blank).fold(with_type(with_count(op, 0), Type::Int), with)
}

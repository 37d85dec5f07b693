//! Turns the high operations into loads, stores, branches and calls of the runtime, which it links in.
//!
//! ```text
//!     require d else "division by zero"           if d goto b1 else b2
//!     x = field 0 of r                    =>  b1: x = word[r + 24]
//!                                             b2: call fail_at("division by zero", here); unreachable
//! ```
//!
//! Known as lowering to a low-level IR. Integer globals and literals are left for `place`. Sound because `runtime/object`
//! and the runtime agree on the layout. Cost: linear.

mod host;
mod objects;

use quintet_source::{Id, Source, Span};
use rustc_hash::FxHashMap;

use self::objects::Word;
use crate::context::Context;
use crate::edit::{Aliases, Cursor, compact, rewrite};
use crate::ir::{
    Binary, BlockId, Callee, Edge, Exit, Function, FunctionId, GlobalId, High, Module, Op, Phase, Routine, Slot,
    StringId, Type, Value, Values,
};
use crate::runtime::{Linker, object};
use crate::{Environment, Options};

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    // `split` comes back for its frames, when imports have had their turn.
    let is_first = std::mem::replace(&mut module.phase, Phase::Expanded) != Phase::Expanded;
    let options = context.options;
    let linker = context.linker(module);
    let mut bare_closures = FxHashMap::default();
    // Linking adds functions, which need expanding too.
    let mut next = 0;
    while next < module.functions.len() {
        module.edit(FunctionId::new(next), |function, module| {
            let (aliases, failures) = Default::default();
            Expander { module, linker, options, is_first, bare_closures: &mut bare_closures, aliases, failures }
                .function(function);
        });
        next += 1;
    }
    true
}

struct Expander<'a, 'b> {
    module: &'a mut Module,
    linker: &'a mut Linker<'b>,
    options: &'a Options<'a>,
    is_first: bool,
    /// The one record of each closure that captures nothing.
    bare_closures: &'a mut FxHashMap<FunctionId, GlobalId>,
    aliases: Aliases,
    /// The blocks of this function that report an error.
    failures: FxHashMap<(StringId, Span), BlockId>,
}

impl Expander<'_, '_> {
    fn function(mut self, function: &mut Function) {
        let is_high = |op| matches!(op, Op::High(_) | Op::Import(_) | Op::Call(Callee::Closure, _));
        let calls_closure = function.calls().any(|call| call.callee == Callee::Closure);
        if !calls_closure && !function.instructions().any(|inst| is_high(inst.op)) {
            return;
        }
        for block in function.blocks.ids() {
            let mut at = rewrite(function, block, |at, value| self.instruction(at, value));
            if let Exit::TailCall(Callee::Closure, args) = &at.function[at.block].exit {
                let args = args.clone();
                let args = with_code(&mut at, args);
                at.exit(Exit::TailCall(Callee::Address, args));
            }
        }
        self.aliases.apply(function);
        compact(function);
    }

    fn instruction(&mut self, at: &mut Cursor, value: Value) {
        let (args, ty) = (at.function[value].args.clone(), at.function[value].ty);
        match at.function[value].op {
            Op::Result(_) if self.aliases.replaces(value) => return,
            Op::Call(Callee::Closure, results) => {
                at.function[value].args = with_code(at, args);
                at.function[value].op = Op::Call(Callee::Address, results);
            }
            Op::High(High::Routine(routine)) => {
                let (callee, args) = self.link(at, routine, &args);
                (at.function[value].op, at.function[value].args) =
                    (Op::Call(callee, Op::from(routine).result_count() as u32), args);
                // Its error's position is an operand by now, so a call that names none can still have a place.
                if at.span == Span::NONE {
                    at.function[value].span = at.function.span;
                }
            }
            Op::High(High::Field(index)) => {
                return self.replace(at, value, |_, at| at.load(args[0], object::FIELDS + index as usize, ty));
            }
            Op::High(High::GetGlobal(global)) if self.module.globals[global].ty.is_counted() => {
                return self.replace(at, value, |_, at| load_object(at, global));
            }
            Op::High(High::SetGlobal(global)) if self.module.globals[global].ty.is_counted() => {
                let old = load_object(at, global);
                store_object(at, global, args[0]);
                self.call(at, Routine::Release, &[old], &[]);
                return;
            }
            Op::High(High::Require(message)) => return self.require(at, args[0], message),
            Op::High(High::Record(code)) => return self.replace(at, value, |this, at| this.record(at, code, &args)),
            Op::High(High::Open(_)) => {
                let fields = self.open(at, args[0], &at.function.types_of(at.function.results_of(value)));
                return self.aliases.set_results(at.function, value, &fields);
            }
            Op::High(High::Struct) => return self.replace(at, value, |this, at| this.cell(at, 0, &args)),
            Op::High(High::Case(tag)) => return self.replace(at, value, |this, at| this.cell(at, tag, &args)),
            Op::High(High::Tag) => return self.replace(at, value, |this, at| this.tag(at, args[0])),
            Op::High(High::Payload { index, .. } | High::GetField(Slot { index, .. })) => {
                return self.replace(at, value, |this, at| this.cell_field(at, args[0], index).load(at, ty));
            }
            Op::High(High::SetField(slot)) => {
                let word = self.cell_field(at, args[0], slot.index);
                return self.assign(at, word, args[1], slot.ty);
            }
            Op::High(High::NewArray) => {
                return self.replace(at, value, |this, at| this.new_array(at, args[0], &args[1..]));
            }
            Op::High(High::GetItem(item)) => {
                return self.replace(at, value, |_, at| Word::of_item(at, args[0], args[1], item).load(at, ty));
            }
            Op::High(High::SetItem(item)) => {
                let word = Word::of_item(at, args[0], args[1], item);
                return self.assign(at, word, args[2], item.ty);
            }
            Op::Import(imported) if self.is_first => {
                let results = self.call_import(at, imported, &args);
                return self.aliases.set_results(at.function, value, &results);
            }
            Op::High(High::Power(dimension)) => {
                let vector = self.power(at, dimension as usize, args[0], &args[1..]);
                return self.aliases.set_results(at.function, value, &vector);
            }
            // What is left here by mistake, the verifier finds: its row does not allow the next phase.
            _ => {}
        }
        at.place(value);
    }

    fn replace(&mut self, at: &mut Cursor, value: Value, make: impl FnOnce(&mut Self, &mut Cursor) -> Value) {
        let replacement = make(self, at);
        self.aliases.set(at.function, value, replacement);
    }

    fn link(&mut self, at: &mut Cursor, routine: Routine, args: &[Value]) -> (Callee, Values) {
        let mut args = Values::from_slice(args);
        if routine.takes_site() {
            args.push(self.site(at, at.span));
        }
        (Callee::Direct(self.linker.link(self.module, routine)), args)
    }

    /// The word by which the runtime names a place. `process.qir` has its forms.
    fn site(&mut self, at: &mut Cursor, span: Span) -> Value {
        let (high, low) = match self.options.environment {
            Environment::Standalone { .. } if let Some(place) = self.module.places.get(&span) => {
                let file = Source::new(&place.file, "").shown_name();
                let spelt = self.module.add_string(format!("{file}:{}:{}", place.line, place.column));
                let spelt = at.unplaced(High::String(spelt));
                return at.binary(Binary::Sub, 0, spelt);
            }
            Environment::Standalone { locate, .. } if span != Span::NONE => match locate(span) {
                (line, _) if line > i32::MAX as u32 => (u32::MAX, u32::MAX),
                position => position,
            },
            _ => (span.start, span.end),
        };
        at.unplaced(Op::Site((u64::from(high) << 32 | u64::from(low)) as i64))
    }

    fn call(&mut self, at: &mut Cursor, routine: Routine, args: &[Value], results: &[Type]) -> Values {
        let (callee, args) = self.link(at, routine, args);
        at.call(callee, &args, results)
    }

    fn require(&mut self, at: &mut Cursor, test: Value, message: StringId) {
        // A check that names no place in its error still belongs to the source of its test.
        let places = [at.span, at.function[test].span];
        let place = places.into_iter().find(|&span| span != Span::NONE).unwrap_or(at.function.span);
        let blamed = at.span;
        let failure = self.failures.get(&(message, blamed)).copied().unwrap_or_else(|| {
            let mut failing = Cursor { block: at.function.add_block(), function: at.function, span: place };
            let args = [failing.unplaced(High::String(message)), self.site(&mut failing, blamed)];
            failing.call(Callee::Direct(self.linker.link(self.module, Routine::Fail)), &args, &[]);
            failing.exit(Exit::Unreachable);
            self.failures.insert((message, blamed), failing.block);
            failing.block
        });
        let next = at.function.add_block();
        at.span = place;
        at.exit(Exit::Branch(test, [Edge::new(next, &[]), Edge::new(failure, &[])]));
        at.block = next;
    }

    /// The runtime works on the vector and the matrix in memory, and needs as much again beside them.
    fn power(&mut self, at: &mut Cursor, dimension: usize, count: Value, words: &[Value]) -> Values {
        let address = at.address_of(self.module.add_words("matrix", 2 * words.len()));
        at.store(address, 0, words);
        let operands = [address, at.constant(dimension as i64), count];
        self.call(at, Routine::ApplyMatrix, &operands, &[]);
        at.load_all(address, 0, &vec![Type::Int; dimension])
    }
}

/// A global holds an object as its distance from the empty string, so that it can start as zeros.
fn load_object(at: &mut Cursor, global: GlobalId) -> Value {
    let address = at.address_of(global);
    let empty = at.unplaced(High::String(StringId::empty()));
    let distance = at.load(address, 0, Type::Int);
    at.typed(Binary::Add, &[empty, distance], Type::Object)
}

fn store_object(at: &mut Cursor, global: GlobalId, object: Value) {
    let address = at.address_of(global);
    let empty = at.unplaced(High::String(StringId::empty()));
    let distance = at.binary(Binary::Sub, object, empty);
    at.store(address, 0, &[distance]);
}

/// The operands of a call of a closure, with its code in front.
fn with_code(at: &mut Cursor, mut args: Values) -> Values {
    args.insert(0, at.load(args[0], object::CODE, Type::Int));
    args
}

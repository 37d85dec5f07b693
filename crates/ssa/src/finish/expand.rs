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

use quintet_source::{Id, Span};
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::edit::{Aliases, Cursor, compact, rewrite};
use crate::ir::{
    Binary, BlockId, Callee, Edge, Exit, Function, FunctionId, GlobalId, High, Module, Op, Phase, Routine, StringId,
    Type, Value, Values,
};
use crate::runtime::{Linker, object};
use crate::{Environment, Options};

pub fn run(module: &mut Module, context: &mut Context) -> bool {
    module.phase = Phase::Expanded;
    let options = context.options;
    let linker = context.linker(module);
    let mut bare_closures = FxHashMap::default();
    // Linking adds functions, which need expanding too.
    let mut next = 0;
    while next < module.functions.len() {
        module.edit(FunctionId::new(next), |function, module| {
            let (aliases, failures) = Default::default();
            Expander { module, linker, options, bare_closures: &mut bare_closures, aliases, failures }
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
    /// The one record of each closure that captures nothing.
    bare_closures: &'a mut FxHashMap<FunctionId, GlobalId>,
    aliases: Aliases,
    /// The blocks of this function that report an error.
    failures: FxHashMap<(StringId, Span), BlockId>,
}

impl Expander<'_, '_> {
    fn function(mut self, function: &mut Function) {
        let is_high = |op| matches!(op, Op::High(_) | Op::Call(Callee::Closure, _));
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
        let args = at.function[value].args.clone();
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
                let field = at.load(args[0], object::FIELDS + index as usize, at.function[value].ty);
                return self.aliases.set(at.function, value, field);
            }
            Op::High(High::GetGlobal(global)) if self.module.globals[global].ty.is_counted() => {
                let object = load_object(at, global);
                return self.aliases.set(at.function, value, object);
            }
            Op::High(High::SetGlobal(global)) if self.module.globals[global].ty.is_counted() => {
                let old = load_object(at, global);
                store_object(at, global, args[0]);
                self.call(at, Routine::Release, &[old], &[]);
                return;
            }
            Op::High(High::Require(message)) => return self.require(at, args[0], message),
            Op::High(High::Record(code)) => {
                let record = self.record(at, code, &args);
                return self.aliases.set(at.function, value, record);
            }
            Op::High(High::Open(_)) => {
                let fields = self.open(at, args[0], &at.function.types_of(at.function.results_of(value)));
                return self.aliases.set_results(at.function, value, &fields);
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

    fn link(&mut self, at: &mut Cursor, routine: Routine, args: &[Value]) -> (Callee, Values) {
        let mut args = Values::from_slice(args);
        if routine.takes_site() {
            let (high, low) = match self.options.environment {
                Environment::Standalone { locate, .. } if at.span != Span::NONE => locate(at.span),
                _ => (at.span.start, at.span.end),
            };
            args.push(at.unplaced(Op::Site((u64::from(high) << 32 | u64::from(low)) as i64)));
        }
        (Callee::Direct(self.linker.link(self.module, routine)), args)
    }

    fn call(&mut self, at: &mut Cursor, routine: Routine, args: &[Value], results: &[Type]) -> Values {
        let (callee, args) = self.link(at, routine, args);
        at.call(callee, &args, results)
    }

    fn require(&mut self, at: &mut Cursor, test: Value, message: StringId) {
        // A check that names no place in its error still belongs to the source of its test.
        let places = [at.span, at.function[test].span];
        let place = places.into_iter().find(|&span| span != Span::NONE).unwrap_or(at.function.span);
        let failure = self.failures.get(&(message, at.span)).copied().unwrap_or_else(|| {
            let text = at.unplaced(High::String(message));
            let (fail, args) = self.link(at, Routine::Fail, &[text]);
            let mut failing = Cursor { block: at.function.add_block(), function: at.function, span: place };
            failing.call(fail, &args, &[]);
            failing.exit(Exit::Unreachable);
            self.failures.insert((message, at.span), failing.block);
            failing.block
        });
        let next = at.function.add_block();
        at.span = place;
        at.exit(Exit::Branch(test, [Edge::new(next, &[]), Edge::new(failure, &[])]));
        at.block = next;
    }

    fn record(&mut self, at: &mut Cursor, code: Option<FunctionId>, fields: &[Value]) -> Value {
        let record = match code {
            // Filling it in at each use is cheaper than a relocation on every target.
            Some(code) if fields.is_empty() => {
                let global =
                    *self.bare_closures.entry(code).or_insert_with(|| self.module.add_words("closure", object::FIELDS));
                let address = at.address_of(global);
                let count = at.constant(object::IMMORTAL);
                at.store(address, object::COUNT, &[count]);
                address
            }
            _ => {
                let objects = fields.iter().filter(|&&field| at.function[field].ty.is_counted()).count();
                let shape = [record_bytes(at, fields.len()), at.constant(objects as i64)];
                self.call(at, Routine::NewRecord, &shape, &[Type::Object])[0]
            }
        };
        let code: Values = code.iter().map(|&code| at.unplaced(Op::FunctionAddress(code))).collect();
        at.store(record, object::CODE, &code);
        at.store(record, object::FIELDS, fields);
        record
    }

    /// The runtime works on the vector and the matrix in memory, and needs as much again beside them.
    fn power(&mut self, at: &mut Cursor, dimension: usize, count: Value, words: &[Value]) -> Values {
        let address = at.address_of(self.module.add_words("matrix", 2 * words.len()));
        at.store(address, 0, words);
        let operands = [address, at.constant(dimension as i64), count];
        self.call(at, Routine::ApplyMatrix, &operands, &[]);
        at.load_all(address, 0, &vec![Type::Int; dimension])
    }

    /// The record's last owner inherits its fields. Any other has to count them.
    fn open(&mut self, at: &mut Cursor, record: Value, types: &[Type]) -> Values {
        let fields = at.load_all(record, object::FIELDS, types);
        let count = at.load(record, object::COUNT, Type::Int);
        let others = at.binary(Binary::Add, count, -1);
        let join = at.function.add_block();
        let alone = at.branch(others);
        at.store(record, object::COUNT, &[others]);
        for (&field, _) in fields.iter().zip(types).filter(|(_, ty)| ty.is_counted()) {
            self.call(at, Routine::Retain, &[field], &[]);
        }
        at.jump(join, &[]);

        at.block = alone;
        let bytes = record_bytes(at, fields.len());
        self.call(at, Routine::FreeRecord, &[record, bytes], &[]);
        at.jump(join, &[]);
        at.block = join;
        fields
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

fn record_bytes(at: &mut Cursor, fields: usize) -> Value {
    at.constant((object::FIELDS + fields) as i64 * 8)
}

/// The operands of a call of a closure, with its code in front.
fn with_code(at: &mut Cursor, mut args: Values) -> Values {
    args.insert(0, at.load(args[0], object::CODE, Type::Int));
    args
}

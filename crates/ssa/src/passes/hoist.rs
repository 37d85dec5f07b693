//! Moves what is the same in every iteration out of a loop.
//!
//! ```text
//! b1(i):                              k = a * b
//!     k = a * b               =>  b1(i):
//!     print(i + k); …                 print(i + k); …
//! ```
//!
//! Known as loop-invariant code motion.
//!
//! Sound because plain arithmetic may run early from anywhere. What may fail or take long moves only from the very start
//! of an iteration, where it was going to run anyway, and only if no effect comes before it.
//!
//! Cost: linear, since a value leaves a bounded number of loops.

use std::mem::take;

use quintet_source::Arena;

use crate::analysis::{Cfg, Loops, homes};
use crate::context::Context;
use crate::edit::{Cursor, add_preheader};
use crate::ir::{Binary, BlockId, Function, FunctionId, High, Op, Value};

/// How many loops an instruction may leave at once. Leaving more gains little, since the outer ones run least.
const MOST_LOOPS_LEFT: usize = 4;

pub fn run(function: &mut Function, _: FunctionId, context: &mut Context) -> bool {
    if !function.has_loops() {
        return false;
    }
    let cfg = Cfg::new(function);
    let mut preheaders = Arena::filled(function.blocks.len(), function.entry());
    for &header in cfg.order().iter().filter(|&&block| cfg.is_loop_header(block)) {
        preheaders[header] = add_preheader(function, &cfg, header);
    }
    let cfg = Cfg::new(function);
    let mut hoister = Hoister { loops: Loops::new(function, &cfg), homes: homes(function), preheaders };

    let mut has_calls = Arena::filled(function.blocks.len(), false);
    for call in function.calls() {
        let mut around = hoister.loops.innermost(call.block);
        while let Some(header) = around.filter(|&header| !std::mem::replace(&mut has_calls[header], true)) {
            around = hoister.loops.innermost(hoister.preheaders[header]);
        }
    }

    for &block in cfg.order() {
        let Some(calls) = hoister.loops.innermost(block).map(|header| has_calls[header]) else { continue };
        let mut is_start = cfg.is_loop_header(block);
        for value in take(&mut function[block].body) {
            let inst = &function[value];
            let effects = context.summaries.of(function[value].op);
            let to = match inst.op {
                Op::Result(_) => hoister.homes[inst.args[0]],
                // Hoisted, it would be kept on the stack across the loop's calls. Adding again costs no more than loading it.
                Op::Binary(Binary::Add) if calls && function.as_const(inst.args[1]).is_some() => block,
                _ if function.is_speculable(value) || matches!(inst.op, Op::High(High::Frozen(_))) => {
                    hoister.regroup(function, block, value);
                    hoister.destination(function, block, value, MOST_LOOPS_LEFT)
                }
                // Objects stay. One that was made before the loop would have a second owner in it, and could not grow in place.
                _ if is_start
                    && effects.is_pure()
                    && function.results_of(value).all(|result| !function[result].ty.is_counted()) =>
                {
                    hoister.destination(function, block, value, 1)
                }
                _ => block,
            };
            is_start &= to != block || effects.is_droppable();
            hoister.homes[value] = to;
            function[to].body.push(value);
        }
    }
    context.tidy(function);
    true
}

struct Hoister {
    loops: Loops,
    homes: Arena<Value, BlockId>,
    preheaders: Arena<BlockId, BlockId>,
}

impl Hoister {
    fn is_invariant(&self, header: BlockId, value: Value) -> bool {
        // A definition dominates its use, so one that is in the loop at all is at least as deep.
        let home = self.homes[value];
        self.loops.depth(home) < self.loops.depth(header) || !self.loops.contains(header, home)
    }

    /// The outermost preheader that an instruction can move to, or its own block.
    fn destination(&self, function: &Function, mut block: BlockId, value: Value, most_loops: usize) -> BlockId {
        for _ in 0..most_loops {
            match self.loops.innermost(block) {
                Some(header) if function[value].args.iter().all(|&arg| self.is_invariant(header, arg)) => {
                    block = self.preheaders[header]
                }
                _ => break,
            }
        }
        block
    }

    /// Turns `x + a == b` into `x == b - a`, where only `x` changes in the loop.
    fn regroup(&mut self, function: &mut Function, block: BlockId, value: Value) {
        let (Op::Binary(Binary::Eq | Binary::Ne), Some(header)) = (function[value].op, self.loops.innermost(block))
        else {
            return;
        };
        let is_fixed = |value: Value| self.is_invariant(header, value) && function.as_const(value).is_none();
        let both_ways = |(a, b): (Value, Value)| [(a, b), (b, a)];
        let found = both_ways((function[value].args[0], function[value].args[1])).into_iter().find_map(|(sum, b)| {
            let (x, a) = both_ways(function.as_binary(sum, Binary::Add)?).into_iter().find(|&(_, a)| is_fixed(a))?;
            is_fixed(b).then_some((x, a, b))
        });
        if let Some((x, a, b)) = found {
            let difference = Cursor::new(function, self.preheaders[header]).binary(Binary::Sub, b, a);
            self.homes.push(self.preheaders[header]);
            function[value].args.copy_from_slice(&[x, difference]);
        }
    }
}

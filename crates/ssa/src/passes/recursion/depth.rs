//! Makes sure that endless recursion still ends in `stack overflow` once it has become a loop. There are two ways.
//!
//! - *Counted*: the loop counts the frames that the recursion would have pushed, and fails when the stack would be full.
//! - *Windowed*: that count takes a register, and a recursion that branches has none to spare. But if every iteration
//!   moves some parameter in the same direction, that parameter is a count already. The loop then runs only while the
//!   parameter lies between 0 and the number of frames that fit on the stack. Outside that window, a plain copy of the
//!   function makes real calls. `ranges` mostly finds that the window needs checking only on the way in.

use quintet_source::{Arena, Span};
use rustc_hash::FxHashSet;

use crate::analysis::recursion::Recursion;
use crate::analysis::{Cfg, Dominators, Loops, Range};
use crate::context::Context;
use crate::edit::{Cursor, inline_calls};
use crate::ir::{Binary, BlockId, Callee, Exit, Function, FunctionId, High, Module, StringId, Value, Values};

/// The bytes of stack that one call is taken to need. No real frame is smaller, so the loop never reports an overflow
/// sooner than the recursion would have.
const SMALLEST_FRAME: u64 = 16;

#[derive(Clone, Copy)]
pub enum Depth {
    Counted {
        frames: i64,
        message: StringId,
    },
    /// The function has been given its check, and calls `deeper` where that fails.
    Windowed {
        deeper: FunctionId,
    },
}

impl Depth {
    /// By counting frames.
    pub fn counted(module: &mut Module, context: &Context) -> Depth {
        Depth::Counted { frames: most_frames(context), message: module.add_string("stack overflow") }
    }

    /// Guards a function whose `last_calls` are to become a loop.
    pub fn guard(
        module: &mut Module,
        (id, function): (FunctionId, &mut Function),
        last_calls: &[Value],
        takes_sum: bool,
        context: &Context,
    ) -> Depth {
        let branches = function.count_calls_of(id) > last_calls.len();
        let Some(param) = branches.then(|| steady_param(function, id, last_calls)).flatten() else {
            return Depth::counted(module, context);
        };
        let deeper = module.functions.push(plain_copy(function, id, takes_sum, context));
        let block = last_restartable(function, id, context);
        let mut args = Values::from_slice(function.params());
        if takes_sum {
            *args.last_mut().expect("it takes a sum") = function.constant(0);
        }

        let (body, exit) = (std::mem::take(&mut function[block].body), std::mem::take(&mut function[block].exit));
        let mut at = Cursor::new(function, block);
        let is_inside = at.binary(Binary::Below, args[param], most_frames(context));
        let outside = at.branch(is_inside);
        at.function[at.block].body = body;
        at.exit(exit);
        at.block = outside;
        at.function[outside].cold = true;
        at.exit(Exit::TailCall(Callee::Direct(deeper), args));
        Depth::Windowed { deeper }
    }

    /// What the count of frames starts at.
    pub fn frames(self) -> i64 {
        if let Depth::Counted { frames, .. } = self { frames } else { 0 }
    }

    /// Counts one more frame.
    pub fn descend(self, at: &mut Cursor, frames_left: Value) -> Value {
        let Depth::Counted { message, .. } = self else { return frames_left };
        let frames_left = at.binary(Binary::Add, frames_left, -1);
        Cursor { function: at.function, block: at.block, span: Span::NONE }.op(High::Require(message), &[frames_left]);
        frames_left
    }
}

fn most_frames(context: &Context) -> i64 {
    (context.options.max_stack / SMALLEST_FRAME).max(1) as i64
}

/// A copy of the function that stays a recursion. It is marked cold, so that no pass reshapes it.
fn plain_copy(function: &Function, id: FunctionId, takes_sum: bool, context: &Context) -> Function {
    let (mut copy, args) = function.empty_copy(format!("{}.deeper", function.name));
    let mut at = Cursor::at_entry(&mut copy);
    let mut results = at.call(Callee::Direct(id), &args, &function.results);
    if takes_sum {
        results[0] = at.binary(Binary::Add, results[0], args[args.len() - 1]);
    }
    at.exit(Exit::Return(results));
    inline_calls(&mut copy, |_, _| Some(function));
    context.tidy(&mut copy);
    Function { cold: true, ..copy }
}

/// The last block before all recursive calls at whose start nothing has happened that could not be done again.
fn last_restartable(function: &Function, id: FunctionId, context: &Context) -> BlockId {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(function, &cfg);
    let loops = Loops::new(function, &cfg);
    let has_effect = |&value: &Value| !context.summaries.of(function[value].op).is_droppable();
    let mut is_after_effect = Arena::filled(function.blocks.len(), false);
    let mut pending: Vec<BlockId> =
        function.blocks.ids().filter(|&id| function[id].body.iter().any(has_effect)).collect();
    while let Some(block) = pending.pop() {
        let next = function[block].exit.edges().iter().map(|edge| edge.to);
        pending.extend(next.filter(|&next| !std::mem::replace(&mut is_after_effect[next], true)));
    }
    let callers = function.calls().filter(|call| call.callee == Callee::Direct(id)).map(|call| call.block);
    let mut block = dominators.last_outside_loops(&loops, callers).unwrap_or(function.entry());
    while is_after_effect[block] || loops.depth(block) > 0 {
        block = dominators.parent(block);
    }
    block
}

/// A parameter that each of these calls moves, and all in the same direction.
fn steady_param(function: &Function, id: FunctionId, calls: &[Value]) -> Option<usize> {
    let recursion = Recursion::new(function, id);
    let calls: FxHashSet<&Value> = calls.iter().collect();
    let chosen = recursion.calls.iter().filter(|call| call.site.value.is_some_and(|value| calls.contains(&value)));
    (0..function.params().len()).find(|&param| {
        let deltas = chosen.clone().map(|call| call.deltas[param]).reduce(Range::union);
        deltas.is_some_and(|deltas| deltas.truth() == Some(true))
    })
}

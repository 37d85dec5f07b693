//! Every pass: its name, what it does, and its function. Then why some must come before others.

use crate::context::Context;
use crate::ir::{Function, FunctionId, Module};
use crate::{Level, finish, passes, prepare};

/// A step of the pipeline.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    /// What `--passes`, `--skip`, `--after` and an [`Observer`](crate::Observer) call it.
    pub name: &'static str,
    /// What it does, in one sentence.
    pub about: &'static str,
    /// Whether a user may move it or leave it out.
    pub role: Role,
    /// The lowest level at which it runs without being asked for.
    pub level: Level,
    pub(super) run: Run,
}

/// What a user may do with a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It may be left out, moved or repeated.
    Optimising,
    /// It may be left out. Where it runs, it has a fixed place among the required passes.
    Polishing,
    /// A back end needs it, so it runs at every level.
    Required,
}

/// A pass's function, which says whether it changed anything. It finds every function in order, and leaves it so.
#[derive(Clone, Copy, Debug)]
pub(super) enum Run {
    /// `lower` makes the module, and so is not given one.
    Lower,
    Module(fn(&mut Module, &mut Context) -> bool),
    Function(fn(&mut Function, FunctionId, &mut Context) -> bool),
}

const fn pass(name: &'static str, role: Role, level: Level, run: Run, about: &'static str) -> Pass {
    Pass { name, about, role, level, run }
}

/// Every pass, in the order in which each first runs.
#[rustfmt::skip]
pub const PASSES: &[Pass] = {
    use {Level::*, Role::*, Run::*};
    &[
    pass("lower", Required, O0, Lower,
        "Turns core into blocks of instructions, with a new name for each assignment."),
    pass("prepare", Required, O0, Module(prepare::run),
        "Gives memory to the tables that the source asks for, and to the variables of a crowded function."),
    pass("tidy", Optimising, O1, Module(passes::tidy::run),
        "Folds constants, merges equal computations, straightens jumps and drops dead code."),
    pass("evaluate", Optimising, O1, Module(passes::evaluate::run),
        "Works out the short, pure calls whose arguments are constants."),
    pass("parameters", Optimising, O1, Module(passes::parameters::run),
        "Removes parameters that are always the same constant, or never used."),
    pass("tables", Optimising, O1, Module(passes::tables::run),
        "Replaces a chain of tests that picks a constant by a look-up."),
    pass("tail-loops", Optimising, O1, Function(passes::tail_loops::run),
        "Turns a function's tail calls of itself into a loop."),
    pass("inline", Optimising, O1, Module(passes::inline::run),
        "Replaces calls of small functions by their bodies."),
    pass("specialise", Optimising, O1, Module(passes::specialise::run),
        "Copies a function for the function value or the divisor that it is passed."),
    pass("globals", Optimising, O1, Module(passes::globals::run),
        "Finds the globals that are assigned once, or never read."),
    pass("ranges", Optimising, O1, Function(passes::ranges::run),
        "Works out the range of each integer, to decide tests and to make divisions cheaper."),
    pass("selects", Optimising, O1, Function(passes::selects::run),
        "Replaces short branches by computing both sides and picking one."),
    pass("thread", Optimising, O1, Function(passes::thread::run),
        "Sends a path straight past a test whose answer it already knows."),
    pass("overlaps", Optimising, O2, Module(passes::memoise::find),
        "Keeps a plain copy of each function that may gain by remembering its results."),
    pass("unfold", Optimising, O1, Function(passes::unfold::run),
        "Inlines a recurrence into itself until its equal calls meet and merge."),
    pass("leaves", Optimising, O1, Module(passes::leaves::run),
        "Writes out the last levels of a recursion that counts toward its base case."),
    pass("accumulate", Optimising, O1, Module(passes::accumulate::run),
        "Turns recursion that only adds or multiplies afterwards into a loop."),
    pass("retrace", Optimising, O1, Module(passes::retrace::run),
        "Turns recursion whose frames can be worked out again into a loop down and a loop back up."),
    pass("self-inline", Optimising, O1, Module(passes::self_inline::run),
        "Inlines a recursive function into itself, and its base cases into its calls."),
    pass("promote", Optimising, O1, Function(passes::promote::run),
        "Keeps globals in registers while a loop runs."),
    pass("rotate", Optimising, O1, Function(passes::rotate::run),
        "Moves a loop's test from its top to its bottom."),
    pass("idle", Optimising, O1, Function(passes::idle::run),
        "Skips the rest of a counted loop once its iterations do nothing but count."),
    pass("unswitch", Optimising, O1, Function(passes::unswitch::run),
        "Tests once before a loop what never changes in it, and makes a copy of the loop for each answer."),
    pass("hoist", Optimising, O1, Function(passes::hoist::run),
        "Moves what does not change in a loop out of it."),
    pass("formulas", Optimising, O2, Function(passes::formulas::run),
        "Replaces the iterations of a loop whose updates are polynomial or linear by a matrix power."),
    pass("memoise", Optimising, O2, Module(passes::memoise::run),
        "Lets pure functions whose recursion may overlap remember their results."),
    pass("unroll", Optimising, O1, Module(passes::unroll::run),
        "Copies the body of a small loop, so that it goes round less often or not at all."),
    pass("strings", Optimising, O1, Module(passes::strings::run),
        "Prints and appends pieces one by one, without joining them first."),
    pass("roots", Required, O0, Module(finish::roots::run),
        "Adds the functions through which a run starts: they fetch its arguments and flush its output."),
    pass("prune", Required, O0, Module(finish::prune::run),
        "Drops the functions that nothing calls."),
    pass("stack-checks", Required, O0, Module(finish::stack_checks::run),
        "Checks the stack before calls that can go deep."),
    pass("count", Required, O0, Module(finish::count::run),
        "Counts the owners of objects, so that each is freed after its last use."),
    pass("expand", Required, O0, Module(finish::expand::run),
        "Turns objects, checks, input and output into loads, stores and calls of the runtime."),
    pass("inline-runtime", Polishing, O1, Module(passes::inline::run_on_runtime),
        "Inlines the runtime's fast paths where they run often."),
    pass("divisions", Polishing, O1, Function(finish::divisions::run),
        "Turns division by a constant into multiplication, and lets a remainder share a quotient."),
    pass("schedule", Polishing, O1, Function(finish::schedule::run),
        "Moves each computation down to where it is needed."),
    pass("signatures", Required, O0, Module(finish::signatures::run),
        "Passes the arguments and results that do not fit in registers through memory."),
    pass("split", Required, O0, Module(finish::split::run),
        "Cuts huge functions into pieces, so that compile time stays linear."),
    pass("layout", Required, O0, Module(finish::layout::run),
        "Moves rare paths out of line, and picks the way out of each branch that comes next in memory."),
    pass("place", Required, O0, Module(finish::place::run),
        "Gives globals and strings their addresses."),
    ]
};

/// Other names that a pass answers to. Scripts rely on them.
const OTHER_NAMES: &[(&str, &str)] = &[("signs", "unswitch")];

impl Pass {
    /// The pass of that name.
    pub fn named(name: &str) -> Option<&'static Pass> {
        let name = OTHER_NAMES.iter().find(|other| other.0 == name).map_or(name, |other| other.1);
        PASSES.iter().find(|pass| pass.name == name)
    }
}

/// Which pass must have run before which, and why. A debug build checks the pipeline against this.
///
/// Among the optimising passes this only decides how fast the result is: each is right on any input. Among the others
/// it decides whether the result is right, which is why a user cannot move them.
#[rustfmt::skip]
pub(super) const ORDER: &[(&str, &str, &str)] = &[
    ("tidy", "evaluate", "a call's arguments must have been folded to constants"),
    ("tables", "inline", "a chain of tests is too large to inline until it is a look-up"),
    ("tail-loops", "inline", "a function that calls itself is not inlined"),
    ("inline", "specialise", "a closure is known only in the function that makes it"),
    ("globals", "overlaps", "a function that reads a global is pure only once that is frozen"),
    ("ranges", "selects", "a test that has become a select no longer bounds the values after it"),
    ("overlaps", "unfold", "a table needs every recursive call, and the passes from here on remove some"),
    ("unfold", "leaves", "merging equal calls gains more, and `leaves` would hide that they are equal"),
    ("leaves", "accumulate", "it counts recursive calls, and one of them is about to become a loop"),
    ("accumulate", "retrace", "one loop is better than two"),
    ("retrace", "self-inline", "it wants a single recursive call"),
    ("self-inline", "promote", "each call that remains makes the globals go back to memory"),
    ("thread", "idle", "it would take a path that no run can take for an idle one"),
    ("promote", "idle", "a path that assigns to a global is not idle"),
    ("rotate", "hoist", "only after a loop's first test is it certain that its body runs"),
    ("promote", "formulas", "a formula is made of a loop's parameters, not of globals"),
    ("unswitch", "formulas", "a loop with a branch inside has no formula"),
    ("hoist", "formulas", "a check that does not change would count as an effect of the loop"),
    ("formulas", "unroll", "an unrolled loop has several tests, and so no formula"),
    ("overlaps", "memoise", "it uses the plain copies"),
    ("roots", "prune", "it may inline the entry, which nothing then calls"),
    ("roots", "stack-checks", "the first calls of a run need checks too"),
    ("stack-checks", "expand", "a check is a `require`"),
    ("count", "expand", "an object cannot be told from an address afterwards"),
    ("expand", "inline-runtime", "it links the runtime"),
    ("inline-runtime", "divisions", "the runtime divides too, and tidying would undo a shared quotient"),
    ("divisions", "schedule", "it uses the ranges that hold where a division stands"),
    ("signatures", "split", "the pieces give the same results as the whole, by tail calls"),
    ("split", "layout", "it adds branches"),
    ("split", "place", "it may link more of the runtime, with globals of its own"),
];

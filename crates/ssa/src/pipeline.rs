//! The order of the passes.

use quintet_core::Program;
use quintet_source::Span;

use crate::analysis::{CallGraph, Summaries};
use crate::ir::{Function, FunctionId, Module};
use crate::runtime::{self, Linker};
use crate::{Level, Observer, Options, Remark, finish, lower, passes, verify};

/// Compiles a program that has passed core's checker to what a back end takes.
pub fn compile(program: &Program, options: &Options, observer: &mut dyn Observer) -> Module {
    let context = Context { options, observer, summaries: Summaries::default(), has_recursion: false, pass: "" };
    let mut pipeline = Pipeline { module: Module::default(), context };
    pipeline.run("lower", |module, _| *module = lower::lower(program, options));
    if options.level >= Level::O1 {
        pipeline.optimise();
    }
    pipeline.finish();
    pipeline.module
}

struct Pipeline<'a> {
    module: Module,
    context: Context<'a>,
}

impl Pipeline<'_> {
    fn optimise(&mut self) {
        let changes_growth = self.context.options.level >= Level::O2;

        self.run("tidy", passes::tidy::run);
        self.run("evaluate", passes::evaluate::run);
        self.run("parameters", passes::parameters::run);
        self.run("tables", passes::tables::run);
        self.each(&[("tail-loops", passes::tail_loops::run)]);
        self.run("inline", passes::inline::run);
        for _ in 0..3 {
            if !self.run("specialise", passes::specialise::run) {
                break;
            }
            self.run("inline", passes::inline::run);
        }
        self.run("globals", passes::globals::run);
        self.run("parameters", passes::parameters::run);

        self.each(&[
            ("ranges", passes::ranges::run),
            ("selects", passes::selects::run_on_smallest),
            ("thread", passes::thread::run),
        ]);

        let overlapping = changes_growth.then(|| self.run("overlaps", passes::memoise::find));
        self.each(&[("unfold", passes::unfold::run)]);
        self.run("leaves", passes::leaves::run);
        if self.run("accumulate", passes::accumulate::run) | self.run("retrace", passes::retrace::run) {
            self.run("inline", passes::inline::run);
        }
        self.run("self-inline", passes::self_inline::run);

        self.each(&[
            ("promote", passes::promote::run),
            ("rotate", passes::rotate::run),
            ("signs", passes::signs::run),
            ("ranges", passes::ranges::run_again),
            ("idle", passes::idle::run),
            ("selects", passes::selects::run),
            ("hoist", passes::hoist::run),
        ]);
        if let Some(overlapping) = overlapping {
            self.run("formulas", passes::formulas::run);
            self.run("memoise", |module, context| passes::memoise::run(module, context, overlapping));
        }
        self.run("unroll", passes::unroll::run);
        self.run("strings", passes::strings::run);
    }

    /// Makes explicit all that a back end must not have to know.
    fn finish(&mut self) {
        let options = self.context.options;
        self.run("prune", |module, _| finish::prune::run(module));
        // From here on, no call is pure: each one takes over the objects that it is passed.
        self.context.summaries = Summaries::default();
        self.run("stack-checks", |module, _| finish::stack_checks::run(module));
        self.run("count", |module, _| finish::count::run(module));
        let runtime = runtime::parse(&self.module);
        let mut linker = Linker::new(&runtime, options);
        self.run("expand", |module, _| finish::expand::run(module, &mut linker, options));
        if options.level >= Level::O1 {
            self.run("inline-runtime", passes::inline::run_on_runtime);
            self.each(&[("schedule", finish::schedule::run)]);
        }
        self.run("signatures", |module, _| finish::signatures::run(module));
        if self.run("split", |module, _| finish::split::run(module)) {
            self.run("expand", |module, _| finish::expand::run(module, &mut linker, options));
        }
        self.run("prune", |module, _| finish::prune::run(module));
        self.run("place", |module, _| finish::place::run(module, options));
    }

    fn run<T>(&mut self, name: &'static str, pass: impl FnOnce(&mut Module, &mut Context) -> T) -> T {
        debug_assert!(PASSES.iter().any(|pass| pass.name == name), "`{name}` is not described");
        self.context.pass = name;
        let outcome = pass(&mut self.module, &mut self.context);
        if cfg!(debug_assertions)
            && let Err(fault) = verify(&self.module)
        {
            panic!("after `{name}`, {fault}");
        }
        self.context.observer.after(name, &self.module);
        outcome
    }

    /// Runs passes on each function, and tidies it after those that change it. Unless someone is watching, a function
    /// goes through them all while it is in the cache.
    fn each(&mut self, passes: &[(&'static str, FunctionPass)]) {
        let together = if self.context.observer.wants_each_pass() { 1 } else { passes.len() };
        for passes in passes.chunks(together) {
            self.run(passes[passes.len() - 1].0, |module, context| {
                for (id, function) in module.functions.ids().zip(module.functions.items_mut()) {
                    for &(name, pass) in passes {
                        context.pass = name;
                        if pass(function, id, context) {
                            context.tidy(function);
                        }
                    }
                }
            });
        }
    }
}

/// Says whether it has left the function untidy.
type FunctionPass = fn(&mut Function, FunctionId, &mut Context) -> bool;

/// What every pass can ask and tell.
pub struct Context<'a> {
    pub options: &'a Options<'a>,
    pub summaries: Summaries,
    /// Whether any function can come to call itself.
    pub has_recursion: bool,
    observer: &'a mut dyn Observer,
    pass: &'static str,
}

impl Context<'_> {
    /// Finds the call graph and the effects anew, and empties the functions that nothing calls any more.
    pub fn analyse(&mut self, module: &mut Module) -> CallGraph {
        let graph = CallGraph::new(module);
        for id in module.functions.ids().filter(|&id| !graph.is_reached(id)) {
            module.functions[id].clear();
        }
        self.summaries = Summaries::new(module, &graph);
        self.has_recursion = graph.bottom_up().any(|id| graph.is_recursive(id));
        graph
    }

    /// Tries a step on each recursive function, callees first, and says whether it changed any.
    pub fn each_recursive(
        &mut self,
        module: &mut Module,
        step: impl Fn(&mut Module, &mut Context, &CallGraph, FunctionId) -> bool,
    ) -> bool {
        if !self.has_recursion {
            return false;
        }
        let (graph, mut changed) = (self.analyse(module), false);
        for id in graph.bottom_up().filter(|&id| graph.is_recursive(id)) {
            changed |= step(module, self, &graph, id);
        }
        changed
    }

    pub fn tidy(&self, function: &mut Function) {
        passes::tidy::function(function, &self.summaries);
    }

    /// Repeats a step while it changes something, tidying in between. Says whether the function is left untidy.
    pub fn repeat(&self, most: usize, function: &mut Function, step: impl Fn(&mut Function) -> bool) -> bool {
        (0..most).all(|round| {
            if round > 0 {
                self.tidy(function);
            }
            step(function)
        })
    }

    pub fn remark(&mut self, span: Span, message: impl FnOnce() -> String) {
        if self.observer.wants_remarks() && span != Span::NONE {
            self.observer.remark(Remark { pass: self.pass, span, message: message() });
        }
    }
}

/// A pass, for people to read about.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    /// What an [`Observer`] is told.
    pub name: &'static str,
    /// What it does, in one sentence.
    pub about: &'static str,
}

const fn pass(name: &'static str, about: &'static str) -> Pass {
    Pass { name, about }
}

/// Every pass, in the order in which each first runs.
pub const PASSES: &[Pass] = &[
    pass("lower", "Turns core into blocks of instructions, with a new name for each assignment."),
    pass("tidy", "Folds constants, merges equal computations, straightens jumps and drops dead code."),
    pass("evaluate", "Works out the short, pure calls whose arguments are constants."),
    pass("parameters", "Removes parameters that are always the same constant, or never used."),
    pass("tables", "Replaces a chain of tests that picks a constant by a look-up."),
    pass("tail-loops", "Turns a function's tail calls of itself into a loop."),
    pass("inline", "Replaces calls of small functions by their bodies."),
    pass("specialise", "Copies a function for the function value or the divisor that it is passed."),
    pass("globals", "Finds the globals that are assigned once, or never read."),
    pass("ranges", "Works out the range of each integer, to decide tests and to make divisions cheaper."),
    pass("selects", "Replaces short branches by computing both sides and picking one."),
    pass("thread", "Sends a path straight past a test whose answer it already knows."),
    pass("overlaps", "Keeps a plain copy of each function that may gain by remembering its results."),
    pass("unfold", "Inlines a recurrence into itself until its equal calls meet and merge."),
    pass("leaves", "Writes out the last levels of a recursion that counts down."),
    pass("accumulate", "Turns recursion that only adds or multiplies afterwards into a loop."),
    pass("retrace", "Turns recursion whose frames can be worked out again into a loop down and a loop back up."),
    pass("self-inline", "Inlines a recursive function into itself, and its base cases into its calls."),
    pass("promote", "Keeps globals in registers while a loop runs."),
    pass("rotate", "Moves a loop's test from its top to its bottom."),
    pass("signs", "Copies a loop that divides, so that the usual copy need not allow for negative numbers."),
    pass("idle", "Leaves a counted loop once its passes have stopped changing anything."),
    pass("hoist", "Moves what does not change in a loop out of it."),
    pass("formulas", "Replaces the passes of a loop whose updates are polynomial or linear by a matrix power."),
    pass("memoise", "Lets pure functions whose recursion may overlap remember their results."),
    pass("unroll", "Copies the body of a small loop, so that it goes round less often or not at all."),
    pass("strings", "Prints and appends pieces one by one, without joining them first."),
    pass("prune", "Drops the functions that nothing calls."),
    pass("stack-checks", "Checks the stack before calls that can go deep."),
    pass("count", "Counts the owners of strings and closures, so that each is freed after its last use."),
    pass("expand", "Turns objects, checks, input and output into loads, stores and calls of the runtime."),
    pass("inline-runtime", "Inlines the runtime's fast paths where they run often."),
    pass("schedule", "Moves each computation down to where it is needed."),
    pass("signatures", "Passes the arguments and results that do not fit in registers through memory."),
    pass("split", "Cuts huge functions into pieces, so that compile time stays linear."),
    pass("place", "Gives globals and strings their addresses, and moves rare paths out of line."),
];

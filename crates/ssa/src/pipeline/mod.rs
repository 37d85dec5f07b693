//! The order of the passes. `table` lists them, and says why the order is this.

mod table;

use std::cell::OnceCell;

use quintet_core::Program;
use quintet_source::visits;

use self::table::{ORDER, Run};
pub use self::table::{PASSES, Pass, Role};
use crate::context::Context;
use crate::ir::{FunctionId, Module};
use crate::{Level, Observer, Options, Selection, lower, verify};

/// Each round lets `specialise` see through one more function that passes a closure on, for one more walk of the module.
const SPECIALISING_ROUNDS: usize = 3;
/// Each round takes one more test out of a loop, and doubles the copies of it.
const UNSWITCHING_ROUNDS: usize = 3;
/// How many loops deep a nest can become one formula. Only the functions that changed go round again.
const FORMULA_ROUNDS: usize = 6;

/// Compiles a program that has passed core's checker to what a back end takes.
pub fn compile(program: &Program, options: &Options, observer: &mut dyn Observer) -> Module {
    compile_lowered(lower::lower(program, options), options, observer)
}

/// Does the rest of [`compile`], for a module as `lower` leaves it.
pub(crate) fn compile_lowered(module: Module, options: &Options, observer: &mut dyn Observer) -> Module {
    let runtime = OnceCell::new();
    let mut pipeline = Pipeline { module, context: Context::new(options, observer, &runtime), reached: Vec::new() };
    pipeline.run("lower");
    pipeline.run("prepare");
    match options.passes {
        Selection::Only(names) => pipeline.optimise_with(names),
        Selection::AllBut(_) if options.level >= Level::O1 => pipeline.optimise(),
        Selection::AllBut(_) => {}
    }
    pipeline.finish();
    pipeline.module
}

/// Runs one pass alone, on a module that passes the verifier and is in a phase that the pass takes. This is for tests.
pub fn run_alone(pass: &Pass, module: Module, options: &Options, observer: &mut dyn Observer) -> Module {
    let runtime = OnceCell::new();
    let mut pipeline = Pipeline { module, context: Context::new(options, observer, &runtime), reached: Vec::new() };
    if pass.role == Role::Optimising {
        pipeline.context.analyse(&mut pipeline.module);
    }
    pipeline.apply(&[pass], pipeline.module.functions.ids().collect());
    pipeline.module
}

struct Pipeline<'a> {
    module: Module,
    context: Context<'a>,
    /// In a debug build, the passes whose turn has come so far, whether or not they were switched on.
    reached: Vec<&'static str>,
}

impl Pipeline<'_> {
    fn optimise(&mut self) {
        // The whole program: what is constant, what is called, and by whom.
        self.run("tidy");
        self.run("evaluate");
        self.run("parameters");
        self.run("tables");
        self.run("tail-loops");
        self.run("inline");
        for _ in 0..SPECIALISING_ROUNDS {
            if !self.run("specialise") {
                break;
            }
            self.run("inline");
        }
        self.run("globals");
        self.run("parameters");
        self.context.is_early = true;
        self.run_together(&["ranges", "selects", "thread"]);
        self.context.is_early = false;

        // Recursion.
        self.run("overlaps");
        self.run("unfold");
        self.run("leaves");
        if self.run("accumulate") | self.run("retrace") {
            self.run("inline");
        }
        self.run("self-inline");

        // Loops.
        let may_repeat = |&id: &FunctionId| self.context.has_recursion || self.module.functions[id].has_loops();
        let repeating: Vec<FunctionId> = self.module.functions.ids().filter(may_repeat).collect();
        self.run_on(&["promote", "rotate", "ranges", "idle"], repeating.clone());
        self.unswitch(repeating.clone());
        self.run_together(&["selects", "hoist"]);
        self.close_loops(repeating);
        self.run("memoise");
        self.run("unroll");
        self.run("strings");
    }

    fn unswitch(&mut self, mut functions: Vec<FunctionId>) {
        for _ in 0..UNSWITCHING_ROUNDS {
            functions = self.run_on(&["unswitch"], functions);
            if functions.is_empty() {
                break;
            }
            self.run_on(&["ranges"], functions.clone());
        }
    }

    /// Once a loop has become a formula, the loop around it may follow.
    fn close_loops(&mut self, mut functions: Vec<FunctionId>) {
        for _ in 0..FORMULA_ROUNDS {
            functions = self.run_on(&["formulas"], functions);
            if functions.is_empty() {
                break;
            }
            self.run_on(&["ranges", "hoist"], functions.clone());
            self.unswitch(functions.clone());
        }
    }

    /// Runs a user's own list of passes.
    fn optimise_with(&mut self, names: &[&str]) {
        for pass in names.iter().filter_map(|name| Pass::named(name)).filter(|pass| pass.role == Role::Optimising) {
            self.context.analyse(&mut self.module);
            self.apply(&[pass], self.module.functions.ids().collect());
        }
    }

    /// Makes explicit all that a back end must not have to know.
    fn finish(&mut self) {
        self.run("roots");
        self.run("prune");
        self.run("stack-checks");
        self.run("count");
        self.run("expand");
        self.run("inline-runtime");
        self.run_together(&["divisions", "schedule"]);
        self.run("signatures");
        self.run("split");
        self.run("prune");
        self.run("layout");
        self.run("place");
    }
}

/// How a pass is run.
impl Pipeline<'_> {
    /// Runs a pass unless the level or the user has switched it off, and says whether it changed anything.
    fn run(&mut self, name: &str) -> bool {
        !self.run_on(&[name], self.module.functions.ids().collect()).is_empty()
    }

    fn run_together(&mut self, names: &[&str]) {
        self.run_on(names, self.module.functions.ids().collect());
    }

    /// Gives the functions that changed. Unless someone is watching, each goes through all the passes while it is in
    /// the cache.
    fn run_on(&mut self, names: &[&str], functions: Vec<FunctionId>) -> Vec<FunctionId> {
        let mut passes: Vec<&Pass> = names.iter().map(|name| Pass::named(name).expect("it is in the table")).collect();
        passes.iter().for_each(|pass| self.check_order(pass.name));
        passes.retain(|pass| self.is_switched_on(pass));
        let together = if self.context.observer.wants_each_pass() { 1 } else { passes.len().max(1) };
        let mut changed = Vec::new();
        for passes in passes.chunks(together) {
            changed.extend(self.apply(passes, functions.clone()));
        }
        changed
    }

    fn is_switched_on(&self, pass: &Pass) -> bool {
        let Options { level, passes, .. } = *self.context.options;
        let is_in_level = level >= pass.level || matches!(passes, Selection::Only(_));
        pass.role == Role::Required || is_in_level && passes.allows(pass.name)
    }

    fn check_order(&mut self, name: &'static str) {
        if !cfg!(debug_assertions) {
            return;
        }
        for (earlier, _, why) in ORDER.iter().filter(|rule| rule.1 == name) {
            assert!(self.reached.contains(earlier), "`{earlier}` must come before `{name}`: {why}");
        }
        self.reached.push(name);
    }

    /// Runs one pass on the module, or several on each of these functions. Gives those that may have changed.
    fn apply(&mut self, passes: &[&Pass], mut functions: Vec<FunctionId>) -> Vec<FunctionId> {
        let (module, context) = (&mut self.module, &mut self.context);
        let last = passes[passes.len() - 1];
        context.pass = last.name;
        match last.run {
            Run::Lower => {}
            Run::Module(run) => {
                if !run(module, context) {
                    functions.clear();
                }
            }
            Run::Function(_) => functions.retain(|&id| {
                passes.iter().fold(false, |changed, pass| {
                    let Run::Function(run) = pass.run else { unreachable!("`{}` needs the whole module", pass.name) };
                    context.pass = pass.name;
                    run(&mut module.functions[id], id, context) || changed
                })
            }),
        }
        if cfg!(debug_assertions)
            && let Err(fault) = visits::uncounted(|| verify(module))
        {
            panic!("after `{}`, in `{}`, {fault}", last.name, module.functions[fault.function].name);
        }
        context.observer.after(last.name, module);
        functions
    }
}

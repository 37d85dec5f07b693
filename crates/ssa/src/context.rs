//! What every pass can ask and tell. It knows no pass: they all depend on it, and `pipeline` on them.

use std::cell::OnceCell;

use quintet_source::Span;

use crate::analysis::{CallGraph, Summaries};
use crate::ir::{Function, FunctionId, Module};
use crate::runtime::{self, Linker};
use crate::{Observer, Options, Remark, tidy};

/// What lasts from one pass to the next, besides the module.
pub struct Context<'a> {
    pub options: &'a Options<'a>,
    /// The effects of each function, as [`analyse`](Self::analyse) last found them.
    pub summaries: Summaries,
    /// Whether any function can come to call itself.
    pub has_recursion: bool,
    /// Whether the passes that reshape loops and recursion are yet to come, so that others should leave them room.
    pub is_early: bool,
    pub observer: &'a mut dyn Observer,
    /// The name of the pass that is running.
    pub pass: &'static str,
    /// Whether the user has left `tidy` switched on.
    simplifies: bool,
    runtime: &'a OnceCell<quintet_core::Program>,
    linker: Option<Linker<'a>>,
}

impl<'a> Context<'a> {
    /// `runtime` is an empty cell, to hold the runtime's source once it is needed.
    pub fn new(
        options: &'a Options<'a>,
        observer: &'a mut dyn Observer,
        runtime: &'a OnceCell<quintet_core::Program>,
    ) -> Context<'a> {
        Context {
            options,
            summaries: Summaries::default(),
            has_recursion: false,
            is_early: false,
            observer,
            pass: "",
            simplifies: options.passes.allows("tidy"),
            runtime,
            linker: None,
        }
    }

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
        let graph = self.analyse(module);
        let mut changed = false;
        for id in graph.bottom_up().filter(|&id| graph.is_recursive(id)) {
            changed |= step(module, self, &graph, id);
        }
        changed
    }

    /// Puts a function that has been changed back in order, and simplifies it unless `tidy` is switched off.
    pub fn tidy(&self, function: &mut Function) {
        if self.simplifies { tidy::simplify(function, &self.summaries) } else { tidy::put_in_order(function) }
    }

    /// Repeats a step while it changes something, at most so many times, and tidies in between.
    pub fn repeat(
        &mut self,
        most: usize,
        function: &mut Function,
        step: fn(&mut Function, &mut Context) -> bool,
    ) -> bool {
        let mut rounds = 0;
        while rounds < most && step(function, self) {
            self.tidy(function);
            rounds += 1;
        }
        rounds > 0
    }

    /// Tells the user what the running pass did at a place in the source.
    pub fn remark(&mut self, span: Span, message: impl FnOnce() -> String) {
        if self.observer.wants_remarks() && span != Span::NONE {
            self.observer.remark(Remark { pass: self.pass, span, message: message() });
        }
    }

    /// What brings the runtime's functions into the module. The first call reads as much of the runtime as that needs.
    pub fn linker(&mut self, module: &Module) -> &mut Linker<'a> {
        let runtime = self.runtime;
        let options = self.options;
        self.linker.get_or_insert_with(|| Linker::new(runtime.get_or_init(|| runtime::parse(module)), options))
    }
}

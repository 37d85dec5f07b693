//! Gives a function's values the variables that hold them, for targets that have variables and not registers.
//!
//! Values that are never alive together share one, because an unoptimising C compiler or WebAssembly engine gives each
//! variable a place in the frame. This is Poletto and Sarkar's linear scan, with as many registers as it asks for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use quintet_source::{Arena, Id, id};
use quintet_ssa::analysis::Cfg;
use quintet_ssa::ir::{Block, BlockId, Class, Edge, Exit, Function, Inst, Name, Op, Value};
use rustc_hash::FxHashMap;

id! {
    /// A variable. A function's parameters arrive in the first ones.
    pub struct Variable;
}

/// Which values of one class may share a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    /// Those with the same name in the source, or none.
    ByName,
    /// Any.
    Freely,
}

/// The variables of one function.
pub struct Variables<'a> {
    function: &'a Function,
    /// How many operands that matter are each value.
    uses: Arena<Value, u32>,
    homes: Arena<Value, Option<Variable>>,
    /// The source's name for the first value in each.
    pub names: Arena<Variable, Option<Name>>,
    /// What each can hold.
    pub classes: Arena<Variable, Class>,
}

impl<'a> Variables<'a> {
    /// The variables of `function`.
    pub fn new(function: &'a Function, cfg: &Cfg, sharing: Sharing) -> Self {
        let (uses, homes) = (count_uses(function, cfg), Arena::filled(function.values.len(), None));
        let mut variables = Variables { function, uses, homes, names: Arena::default(), classes: Arena::default() };
        let pool_of =
            |Inst { ty, name, .. }: &Inst| (ty.class() == Class::Float, name.filter(|_| sharing == Sharing::ByName));
        let mut pools: FxHashMap<_, BinaryHeap<Reverse<(u32, Variable)>>> = FxHashMap::default();
        for Lifetime { value, start, end } in variables.lifetimes(cfg) {
            let pool = pools.entry(pool_of(&function[value])).or_default();
            let is_free = start > 0 && pool.peek().is_some_and(|&Reverse((busy_until, _))| busy_until <= start);
            let reused = if is_free { pool.pop().map(|Reverse((_, variable))| variable) } else { None };
            let variable = reused.unwrap_or_else(|| {
                variables.classes.push(function[value].ty.class());
                variables.names.push(function[value].name)
            });
            pool.push(Reverse((end, variable)));
            variables.homes[value] = Some(variable);
        }
        variables
    }

    /// The variable that holds a value. One that is unplaced, is never used or is a [test](Self::test_of) has none.
    pub fn home(&self, value: Value) -> Option<Variable> {
        self.homes[value].filter(|_| self.uses[value] > 0)
    }

    /// The instructions to write out for a block. Each sets the variables of all its results.
    pub fn instructions(&self, block: &'a Block) -> impl Iterator<Item = Value> + use<'a, '_> {
        let test = self.test_of(block);
        block.body.iter().copied().filter(move |&value| match self.function[value].op {
            Op::Result(_) => false,
            op => has_effect(op) || (self.uses[value] > 0 && Some(value) != test),
        })
    }

    /// The comparison that ends a block, if only its branch uses it. It is written as part of the branch.
    pub fn test_of(&self, block: &Block) -> Option<Value> {
        let Exit::Branch(test, _) = block.exit else { return None };
        let compares = match self.function[test].op {
            Op::Binary(binary) => binary.is_comparison(),
            Op::Float(float) => float.is_comparison(),
            _ => false,
        };
        (compares && self.uses[test] == 1 && block.body.last() == Some(&test)).then_some(test)
    }

    /// The assignments that an edge makes, all at once.
    pub fn moves(&self, edge: &Edge) -> Vec<(Variable, Value)> {
        let pairs = self.function[edge.to].params.iter().zip(&edge.args);
        let moves = pairs.filter_map(|(&param, &arg)| Some((self.home(param)?, arg)));
        moves.filter(|&(variable, arg)| self.home(arg) != Some(variable)).collect()
    }

    /// The lifetimes of the parameters, which start at 0, and then of all else that needs a variable, by their starts.
    fn lifetimes(&self, cfg: &Cfg) -> Vec<Lifetime> {
        let function = self.function;
        let mut lifetimes = Vec::new();
        let mut last_use: Arena<Value, u32> = Arena::filled(function.values.len(), 0);
        let mut starts: Arena<BlockId, u32> = Arena::filled(function.blocks.len(), 0);
        let mut loops = Vec::new();
        let mut now = 0;
        for &id in cfg.order() {
            let block = &function[id];
            starts[id] = now;
            let mut define = |value: Value, start: u32| {
                if start == 0 || self.uses[value] > 0 {
                    lifetimes.push(Lifetime { value, start, end: start });
                }
            };
            block.params.iter().for_each(|&param| define(param, now));
            for value in self.instructions(block) {
                now += 1;
                function[value].args.iter().for_each(|&arg| last_use[arg] = now);
                function.results_of(value).for_each(|result| define(result, now));
            }
            now += 1;
            let compared = self.test_of(block).into_iter().flat_map(|test| function[test].args.iter().copied());
            compared.chain(block.exit.operands()).for_each(|operand| last_use[operand] = now);
            let back_edges = block.exit.edges().iter().filter(|edge| cfg.is_back_edge(id, edge.to));
            loops.extend(back_edges.map(|edge| (starts[edge.to], now)));
            now += 1;
        }

        // What is alive where a loop starts stays alive to the loop's end.
        loops.sort_unstable();
        for lifetime in &mut lifetimes {
            lifetime.end = lifetime.end.max(last_use[lifetime.value]);
            for &(head, end) in &loops[loops.partition_point(|&(head, _)| head <= lifetime.start)..] {
                if head > lifetime.end {
                    break;
                }
                lifetime.end = lifetime.end.max(end);
            }
        }
        lifetimes
    }
}

/// When a value is made and when it is last needed, counted in instructions.
struct Lifetime {
    value: Value,
    start: u32,
    end: u32,
}

/// Counts only the uses that lead to an effect or an exit: C compilers warn of a variable that is set to no purpose.
fn count_uses(function: &Function, cfg: &Cfg) -> Arena<Value, u32> {
    let mut used = Vec::new();
    let mut sources: Arena<Value, Vec<Value>> = Arena::filled(function.values.len(), Vec::new());
    for block in cfg.order().iter().map(|&block| &function[block]) {
        let effects = block.body.iter().filter(|&&value| has_effect(function[value].op));
        used.extend(effects.flat_map(|&value| &function[value].args));
        match &block.exit {
            Exit::Branch(test, _) | Exit::Switch(test, _) => used.push(*test),
            Exit::Return(values) | Exit::TailCall(_, values) => used.extend(values),
            Exit::Jump(_) | Exit::Unreachable => {}
        }
        for edge in block.exit.edges() {
            function[edge.to].params.iter().zip(&edge.args).for_each(|(&param, &arg)| sources[param].push(arg));
        }
    }

    let mut uses: Arena<Value, u32> = Arena::filled(function.values.len(), 0);
    while let Some(value) = used.pop() {
        uses[value] += 1;
        if uses[value] == 1 && !has_effect(function[value].op) {
            used.extend(function[value].args.iter().chain(&sources[value]));
        }
    }
    uses
}

fn has_effect(op: Op) -> bool {
    !op.row().effects.is_droppable()
}

impl Variable {
    /// Its number, from 0.
    pub fn number(self) -> u32 {
        self.index() as u32
    }
}

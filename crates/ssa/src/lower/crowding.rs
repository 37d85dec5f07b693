//! Keeps in memory the locals that would cost too much as values.
//!
//! An assignment costs an argument on every edge that ends each `if`, `match`, loop and labelled
//! block around it. So `n` arms that each assign
//! another variable cost `n²`, and so do `n` levels of nesting. No ordinary function comes near the budget for that.

use std::ops::Range;

use quintet_core::{Construct, ExprId, ExprKind, LocalId, Program, StringId};
use quintet_source::stack;
use rustc_hash::FxHashMap;

use super::Unit;
use crate::edit::{Cursor, tracking_budget};
use crate::ir::{Function, High, Value, Values};

/// A local that costs no more edges than this for each assignment always stays a value, which makes faster code.
const FAIR_COST: usize = 4;
/// A program with fewer expressions cannot pass the budget by much, so it is spared the walk.
const SMALL_PROGRAM: usize = 1000;

/// The locals of one function that live in memory. Usually there are none.
#[derive(Default)]
pub struct InMemory {
    /// Where the words of each are among the [function's locals](Function::locals).
    places: FxHashMap<LocalId, Range<u32>>,
}

impl InMemory {
    /// Chooses them, and declares them in the function.
    pub fn new(unit: &Unit, body: ExprId, function: &mut Function) -> InMemory {
        let declare = |local: LocalId| {
            let first = function.locals.len() as u32;
            function.locals.extend(unit.layouts.words(unit.program.locals[local].ty));
            (local, first..function.locals.len() as u32)
        };
        InMemory { places: crowded_out(unit.program, body).into_iter().map(declare).collect() }
    }

    pub fn holds(&self, local: LocalId) -> bool {
        self.places.contains_key(&local)
    }

    /// Reads a local, if it is here.
    pub fn get(&self, at: &mut Cursor, local: LocalId) -> Option<Values> {
        let places = self.places.get(&local)?.clone();
        Some(places.map(|place| at.typed(High::GetLocal(place), &[], at.function.locals[place as usize])).collect())
    }

    /// Assigns to a local if it is here, and says whether it is.
    pub fn set(&self, at: &mut Cursor, local: LocalId, words: &[Value]) -> bool {
        let Some(places) = self.places.get(&local) else { return false };
        places.clone().zip(words).for_each(|(place, &word)| _ = at.op(High::SetLocal(place), &[word]));
        true
    }
}

fn crowded_out(program: &Program, body: ExprId) -> Vec<LocalId> {
    if program.exprs.len() < SMALL_PROGRAM {
        return Vec::new();
    }
    let mut walk = Walk::default();
    walk.expr(program, body, None);
    let costs = costs(&walk.events);
    if costs.values().map(|cost| cost.edges).sum::<usize>() <= tracking_budget(walk.size) {
        return Vec::new();
    }
    let dear = costs.into_iter().filter(|(_, cost)| cost.edges > FAIR_COST * cost.assignments);
    let mut locals: Vec<LocalId> = dear.map(|(local, _)| local).collect();
    locals.sort_unstable();
    locals
}

enum Event {
    /// A construct starts, which ends in this many edges.
    Open(usize),
    Close,
    Declare(LocalId),
    Assign(LocalId),
}

#[derive(Default)]
struct Walk {
    events: Vec<Event>,
    size: usize,
    /// The event that opens what each label in scope stands on.
    labels: FxHashMap<StringId, usize>,
}

impl Walk {
    /// `in_loop` is the event that opened the innermost loop.
    fn expr(&mut self, program: &Program, expr: ExprId, mut in_loop: Option<usize>) {
        self.size += 1;
        let kind = program.exprs[expr].kind;
        let mut hidden_label = None;
        let edges = match (kind, program.construct(expr)) {
            (ExprKind::If(arms, _), _) => Some(arms.len() + 1),
            (_, Some(Construct::Match { arms, .. })) => Some(arms.len()),
            (ExprKind::Loop(_), _) => {
                in_loop = Some(self.events.len());
                Some(2)
            }
            (_, Some(Construct::Labelled { label, .. })) => {
                hidden_label = self.labels.insert(label, self.events.len()).map(|opening| (label, opening));
                Some(1)
            }
            (ExprKind::Break | ExprKind::Continue, _) => self.add_edge(in_loop),
            (_, Some(Construct::Break(label) | Construct::Continue(label))) => {
                self.add_edge(self.labels.get(&label).copied())
            }
            _ => None,
        };
        self.events.extend(edges.map(Event::Open));
        stack::grow(|| program.for_each_child(expr, |child| self.expr(program, child, in_loop)));
        self.labels.extend(hidden_label);
        self.events.extend(match kind {
            _ if edges.is_some() => Some(Event::Close),
            // Before any `if` or loop, a local is as old as a parameter.
            ExprKind::Let(local, _) if !self.events.is_empty() => Some(Event::Declare(local)),
            ExprKind::SetLocal(local, _) => Some(Event::Assign(local)),
            _ => None,
        });
    }

    /// Counts a jump to what an event has opened. The jump itself opens nothing.
    fn add_edge(&mut self, opening: Option<usize>) -> Option<usize> {
        if let Event::Open(edges) = &mut self.events[opening?] {
            *edges += 1;
        }
        None
    }
}

#[derive(Default)]
struct Cost {
    edges: usize,
    assignments: usize,
    /// When it was declared or last assigned. What was open then has no more to pay for it.
    paid_until: usize,
}

fn costs(events: &[Event]) -> FxHashMap<LocalId, Cost> {
    let mut costs: FxHashMap<LocalId, Cost> = FxHashMap::default();
    // When each open construct began, and its edges together with those of all around it. The first is the function.
    let mut open = vec![(0, 0)];
    for (now, event) in (1..).zip(events) {
        let edges_here = open[open.len() - 1].1;
        match *event {
            Event::Open(edges) => open.push((now, edges_here + edges)),
            Event::Close => _ = open.pop(),
            Event::Declare(local) => costs.entry(local).or_default().paid_until = now,
            Event::Assign(local) => {
                let cost = costs.entry(local).or_default();
                let paid = open[open.partition_point(|&(began, _)| began <= cost.paid_until) - 1].1;
                *cost =
                    Cost { edges: cost.edges + edges_here - paid, assignments: cost.assignments + 1, paid_until: now };
            }
        }
    }
    costs
}

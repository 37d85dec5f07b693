//! Skips the rest of a counted loop once an iteration does nothing but count.
//!
//! ```text
//! b1(i, x):                             b1(i, x):
//!     if i < n goto b2 else b5              if i < n goto b2 else b5
//! b2: if x < 100 goto b3 else b4(x)     b2: if x < 100 goto b3 else b6
//! b3: …; goto b4(y)                =>   b3: …; goto b1(i + 1, y)
//! b4(z): goto b1(i + 1, z)              b6: goto b1(n, x)
//! ```
//!
//! That is how a language without `break` writes one. Known as final value replacement, here for one path of a loop.
//!
//! Sound because, if an iteration has no effect and changes nothing but counters, and only one of its tests looks at
//! them, then the next iteration takes the same path, and so on until that test turns. So the path may add all those
//! steps at once.
//!
//! Cost: linear, since only so many paths of each loop are tried.

use crate::analysis::induction::{Induction, Polynomial, Trips, Turn};
use crate::analysis::{Cfg, Loops};
use crate::context::Context;
use crate::edit::{Copier, Cursor, Moment, localise, split_edge};
use crate::ir::{BlockId, Exit, Function, FunctionId, Value};

/// How many instructions an idle path may hold, its exits included. Up to this many are copied.
const LONGEST_PATH: usize = 32;
/// How many blocks are visited in search of one path. Each `if` in a row doubles the paths, so this allows about four.
const MOST_VISITS: usize = 48;
/// A loop with more variables than this is passed over, since following each is work for every path.
const MOST_PARAMS: usize = 64;
/// How many loops of a function change in one round. Each adds parameters to the blocks after it, until the next `tidy`.
const MOST_LOOPS: usize = 16;
/// A round finds one path in each loop, and `if a && b { … }` has two. Each round tidies the function once more.
const ROUNDS: usize = 3;

pub fn run(function: &mut Function, _: FunctionId, context: &mut Context) -> bool {
    function.has_loops() && context.repeat(ROUNDS, function, skip_in_each_loop)
}

fn skip_in_each_loop(function: &mut Function, context: &mut Context) -> bool {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    let headers = loops.headers().iter().filter(|&&header| function[header].params.len() <= MOST_PARAMS);
    let paths: Vec<Vec<Turn>> =
        headers.filter_map(|&header| find_path(function, &loops, header)).take(MOST_LOOPS).collect();

    // Other paths join an idle one. From there on it needs blocks of its own.
    let own_length =
        |path: &[Turn]| 1 + path[1..].iter().take_while(|turn| cfg.predecessors(turn.0).len() == 1).count();
    let shared = paths.iter().flat_map(|path| &path[own_length(path)..]).map(|&(block, _)| block);
    if paths.is_empty() || !localise(function, &cfg, shared) {
        return false;
    }
    for mut path in paths {
        for place in own_length(&path)..path.len() {
            path[place].0 = copy_target(function, path[place - 1]);
        }
        if let Some(counting) = Counting::new(function, &path) {
            context
                .remark(function[counting.tester].span, || "this loop ends once it has nothing left to do".to_owned());
            counting.skip(function, &path);
        }
    }
    true
}

/// An idle path round a loop, found by trying each branch both ways.
fn find_path(function: &Function, loops: &Loops, header: BlockId) -> Option<Vec<Turn>> {
    let is_harmless =
        |block: BlockId| function[block].body.iter().all(|&value| function[value].op.row().effects.is_pure());
    let mut pending: Vec<(Vec<Turn>, BlockId, usize)> = vec![(Vec::new(), header, 0)];
    for _ in 0..MOST_VISITS {
        let (path, block, length) = pending.pop()?;
        let length = length + function[block].size();
        if length > LONGEST_PATH || loops.innermost(block) != Some(header) || !is_harmless(block) {
            continue;
        }
        for (index, edge) in function[block].exit.edges().iter().enumerate() {
            let path = [&path[..], &[(block, index)]].concat();
            if edge.to != header {
                pending.push((path, edge.to, length));
            } else if Counting::new(function, &path).is_some() {
                return Some(path);
            }
        }
    }
    None
}

/// Gives an edge its own copy of the block that it leads to.
fn copy_target(function: &mut Function, (from, index): Turn) -> BlockId {
    let edge = function[from].exit.edges()[index].clone();
    let copy = split_edge(function, from, index);
    Copier::follow(&mut Cursor::new(function, copy), &edge);
    copy
}

/// All that an idle path does.
struct Counting {
    /// What it adds to each of the loop's parameters.
    steps: Vec<Polynomial>,
    /// The block of the one test that looks at the counters, and how long that test holds.
    tester: BlockId,
    trips: Trips,
}

impl Counting {
    fn new(function: &Function, path: &[Turn]) -> Option<Counting> {
        let test_of = |&(block, index): &Turn| match function[block].exit {
            Exit::Branch(test, _) => Some((block, test, index == 0)),
            _ => None,
        };
        // A loop with a single test has only one path, and is for `formulas`.
        if path.iter().filter_map(test_of).count() < 2 {
            return None;
        }
        let induction = Induction::along(function, path);
        let mut varying = path.iter().filter_map(test_of).filter(|&(_, test, _)| induction.varies(test));
        let (Some((tester, test, truth)), None) = (varying.next(), varying.next()) else { return None };
        // A check of a counter could fail in one of the iterations that are skipped, and a switch on one go elsewhere.
        let may_be_skipped = |&value: &Value| !induction.varies(value) || function.is_speculable(value);
        let may_turn = |&(block, _): &Turn| matches!(function[block].exit, Exit::Switch(on, _) if induction.varies(on));
        if !path.iter().flat_map(|&(block, _)| &function[block].body).all(may_be_skipped) || path.iter().any(may_turn) {
            return None;
        }
        Some(Counting { steps: induction.steps()?, tester, trips: Trips::new(&induction, test, truth)? })
    }

    /// Makes the path's last edge start the first iteration that may take another.
    fn skip(&self, function: &mut Function, path: &[Turn]) {
        let (latch, index) = path[path.len() - 1];
        let back = function[latch].exit.edges()[index].clone();
        let next = Moment { params: function[back.to].params.clone(), values: back.args };
        let mut at = Cursor { block: split_edge(function, latch, index), span: function[self.tester].span, function };
        let count = next.emit_distance(&mut at, &self.trips).emit_count(&mut at);
        let last = next.emit_later(&mut at, &self.steps, count);
        at.jump(back.to, &last);
    }
}

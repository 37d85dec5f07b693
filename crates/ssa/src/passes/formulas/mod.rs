//! Skips to the last pass of a loop that has no effects and whose updates are polynomial or linear.
//!
//! Such an update is a matrix (see `recurrence`), and many passes are its power modulo 2^64. The loop itself stays, and
//! runs the last pass, so whatever else it computes is right. With a constant count the power is taken here, and the
//! loop around may follow; otherwise the runtime takes it, when the count is large enough to pay.
//!
//! Needs: rotated loops, invariants hoisted. Cost: bounded by a constant for each loop.

mod polynomial;
mod recurrence;
mod trips;

use self::polynomial::Polynomial;
use self::recurrence::{LinearMap, Recurrence};
use self::trips::Trips;
use super::{hoist, ranges};
use crate::analysis::Cfg;
use crate::edit::{Cursor, split_edge};
use crate::ir::{Binary, BlockId, Exit, Function, Module, Routine, Type, Value, Values};
use crate::pipeline::Context;

/// How many loops deep a nest can be closed.
const ROUNDS: usize = 6;
const LARGEST_BODY: usize = 300;

pub fn run(module: &mut Module, context: &mut Context) {
    for id in module.functions.ids() {
        module.edit(id, |function, module| {
            for _ in 0..ROUNDS {
                if !function.has_loops() || !skip_in_loops(function, module, context) {
                    break;
                }
                for pass in [ranges::run, hoist::run] {
                    if pass(function, id, context) {
                        context.tidy(function);
                    }
                }
            }
        });
    }
}

/// A loop that may have a formula.
struct Found {
    header: BlockId,
    preheader: BlockId,
    /// Which edge of the header goes back.
    back: usize,
    trips: Trips,
}

impl Found {
    fn recurrence<'a>(&self, function: &'a Function) -> Recurrence<'a> {
        Recurrence::new(function, self.header, &function[self.header].exit.edges()[self.back])
    }

    /// A polynomial's value on the first pass.
    fn emit_at_start(&self, at: &mut Cursor, polynomial: &Polynomial, start: &[Value]) -> Option<Value> {
        let params = &at.function[self.header].params;
        let first =
            |variable| params.iter().position(|&param| param == variable).map_or(variable, |index| start[index]);
        let value =
            |value| at.function.as_const(value).map_or_else(|| Polynomial::variable(value), Polynomial::constant);
        Some(polynomial.substitute(|variable| Some(value(first(variable))))?.emit(at))
    }

    fn emit_count(&self, at: &mut Cursor, start: &[Value]) -> Option<Value> {
        let (left, right) =
            (self.emit_at_start(at, &self.trips.left, start)?, self.emit_at_start(at, &self.trips.right, start)?);
        Some(self.trips.emit(at, left, right))
    }
}

/// Says whether a loop is gone for good, so that the one around it may follow.
fn skip_in_loops(function: &mut Function, module: &mut Module, context: &mut Context) -> bool {
    let loops: Vec<_> = function.blocks.ids().filter_map(|block| Some((block, examine(function, block)?))).collect();
    if loops.is_empty() {
        return false;
    }
    let (cfg, mut is_any_closed) = (Cfg::new(function), false);
    for (header, (back, trips)) in loops {
        // The entrance, then the loop's own edge.
        let &[from, latch] = cfg.predecessors(header) else { continue };
        let Some(entrance) = function[from].exit.edges().iter().position(|edge| edge.to == header && latch == header)
        else {
            continue;
        };
        let found = Found { header, preheader: split_edge(function, from, entrance), back, trips };
        let is_closed = skip_constant_count(function, &found).or_else(|| skip_even_steps(function, &found)).is_some();
        if is_closed || skip_at_run_time(function, &found, module).is_some() {
            context.remark(function[header].span, || "this loop became a formula".to_owned());
        }
        is_any_closed |= is_closed;
    }
    context.tidy(function);
    is_any_closed
}

/// The back edge and the trips of a block that is a counted loop of plain arithmetic.
fn examine(function: &Function, block: BlockId) -> Option<(usize, Trips)> {
    let (body, Exit::Branch(test, edges)) = (&function[block].body, &function[block].exit) else { return None };
    let back = edges.iter().position(|edge| edge.to == block).filter(|&back| edges[1 - back].to != block)?;
    let holds_integers = function[block].params.iter().all(|&param| function[param].ty == Type::Int);
    (holds_integers && body.len() <= LARGEST_BODY && body.iter().all(|&value| function.is_speculable(value)))
        .then_some(())?;
    Some((back, Trips::new(function, &Recurrence::new(function, block, &edges[back]), *test, back == 0)?))
}

fn skip_constant_count(function: &mut Function, found: &Found) -> Option<()> {
    let (start, pass_cost) =
        (function[found.preheader].exit.edges()[0].args.clone(), function[found.header].body.len() + 1);
    let mut at = Cursor::new(function, found.preheader);
    let count = found.emit_count(&mut at, &start)?;
    let count = at.function.as_const(count).filter(|&count| count != 0)? as u64;
    let LinearMap { basis, matrix } = found.recurrence(at.function).linearise(|_| true)?;
    let power = power(matrix.iter().map(Polynomial::as_constant).collect::<Option<_>>()?, basis.len(), count);

    let mut formulas = vec![Polynomial::default(); start.len()];
    for (column, formula) in formulas.iter_mut().enumerate() {
        basis
            .iter()
            .enumerate()
            .for_each(|(row, monomial)| formula.add_term(power[row * basis.len() + column], monomial.clone()));
    }
    let cost: usize = formulas.iter().flat_map(Polynomial::terms).map(|(_, monomial)| monomial.len()).sum();
    (cost as u64 <= count.saturating_mul(2 * pass_cost as u64)).then_some(())?;
    let state: Option<Values> = formulas.iter().map(|formula| found.emit_at_start(&mut at, formula, &start)).collect();
    at.jump(found.header, &state?);
    Some(())
}

/// Where every pass adds the same to each parameter, any count is a factor, and the loop around may follow.
fn skip_even_steps(function: &mut Function, found: &Found) -> Option<()> {
    let (count, recurrence) = (found.trips.exact()?, found.recurrence(function));
    let last = |&param: &Value| {
        let step = recurrence.step(&Polynomial::variable(param))?;
        (recurrence.step(&step)?.as_constant() == Some(0)).then_some(())?;
        Polynomial::variable(param).plus(1, &step.times(&count)?)
    };
    let formulas: Vec<Polynomial> = recurrence.params.iter().map(last).collect::<Option<_>>()?;
    let start = function[found.preheader].exit.edges()[0].args.clone();
    let mut at = Cursor::new(function, found.preheader);
    let state: Option<Values> = formulas.iter().map(|formula| found.emit_at_start(&mut at, formula, &start)).collect();
    at.jump(found.header, &state?);
    function[found.header].exit = Exit::Jump(function[found.header].exit.edges()[1 - found.back].clone());
    Some(())
}

fn power(mut matrix: Vec<i64>, dimension: usize, mut exponent: u64) -> Vec<i64> {
    let cells = 0..dimension * dimension;
    let product = |a: &[i64], b: &[i64]| -> Vec<i64> {
        let cell = |row: usize, column: usize| {
            (0..dimension)
                .fold(0i64, |sum, k| sum.wrapping_add(a[row * dimension + k].wrapping_mul(b[k * dimension + column])))
        };
        cells.clone().map(|index| cell(index / dimension, index % dimension)).collect()
    };
    let mut result: Vec<i64> = cells.clone().map(|index| (index / dimension == index % dimension).into()).collect();
    while exponent != 0 {
        if exponent & 1 == 1 {
            result = product(&result, &matrix);
        }
        (matrix, exponent) = (product(&matrix, &matrix), exponent >> 1);
    }
    result
}

fn skip_at_run_time(function: &mut Function, found: &Found, module: &mut Module) -> Option<()> {
    let recurrence = found.recurrence(function);
    let LinearMap { basis, matrix } = recurrence.linearise(|variable| recurrence.params.contains(&variable))?;
    let (start, dimension) = (function[found.preheader].exit.edges()[0].args.clone(), basis.len());
    let mut at = Cursor::new(function, found.preheader);
    let count = found.emit_count(&mut at, &start)?;
    let row = basis.into_iter().map(|monomial| Polynomial::term(1, monomial));

    // About as many passes as the power costs cycles.
    let is_long = at.binary(Binary::Below, 64 * (dimension as i64 + 1).pow(3), count);
    let (entrance, short) = (at.block, at.branch(is_long));
    let Some(words) =
        row.chain(matrix).map(|cell| found.emit_at_start(&mut at, &cell, &start)).collect::<Option<Vec<_>>>()
    else {
        at.block = entrance;
        at.jump(found.header, &start);
        return None;
    };
    let (address, dimension) =
        (at.address_of(module.add_words("matrix", 2 * words.len())), at.constant(dimension as i64));
    at.store(address, 0, &words);
    at.op(Routine::ApplyMatrix, &[address, dimension, count]);
    let state = at.load_all(address, 0, &vec![Type::Int; start.len()]);
    at.jump(found.header, &state);
    at.block = short;
    at.jump(found.header, &start);
    Some(())
}

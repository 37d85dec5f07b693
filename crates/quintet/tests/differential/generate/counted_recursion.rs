//! Recursion whose bound and step may be known only at run time.
//!
//! Each kind is a recursive function, and a second one that starts it with numbers for which it ends soon. Only that
//! second one can be called from elsewhere.

use super::closed_form;
use super::count::{Count, compare, holds, near_an_edge, negated};
use super::recursion::Recursive;

/// About how many operations one call runs.
const CALL_COST: usize = 15;
/// How many calls a tree may make.
const MOST_CALLS: usize = 300;

/// One call that follows a [`Count`]: a loop that may go idle or have a formula, or recursion with work on the way back.
pub fn linear<G: Recursive>(generator: &mut G) -> String {
    let wanted = generator.dice().pick(&[9, 20, 20, 70]);
    let count = generator.part(|generator| Count::plan(generator, wanted));
    let name = generator.state().name("f");
    let params = ["i", "n", "k", "x", "x"].map(|prefix| generator.state().name(prefix));
    let [counter, bound, step, left, sum] = &params;

    let definition = generator.definition(&name, &params, |generator| {
        let own_step = if generator.dice().chance(50) { step.clone() } else { generator.literal(count.step) };
        let next = generator.either_order(counter, "+", &own_step);
        let next_bound = generator.with_literal(bound, "+", count.bound_step);
        let call = |generator: &mut G, left: &str, sum: &str| {
            generator.call(&name, &[&next, &next_bound, step, left, sum].map(str::to_owned))
        };
        let update = closed_form::update(generator, sum, &params[3..], counter);
        let goes_on = match generator.dice().weighted(&[2, 4, 3]) {
            0 => {
                let call = call(generator, left, &update);
                generator.tail_calling(call)
            }
            1 => {
                let (less, has_work) = (generator.with_literal(left, "-", 1), compare(generator, left, ">", "0"));
                let [busy, idle] = [call(generator, &less, &update), call(generator, left, sum)];
                let [busy, idle] = [busy, idle].map(|call| generator.tail_calling(call));
                generator.branching(&has_work, &busy, &idle)
            }
            _ => {
                let moved = closed_form::update(generator, left, &params[2..3], step);
                let result = call(generator, &moved, sum);
                let scaled = generator.with_literal(&result, "*", 31);
                let mixed = generator.either_order(&scaled, "-", &update);
                let whole = generator.with_literal(&mixed, "/", 3);
                generator.only_giving(whole)
            }
        };
        let last = generator.either_order(sum, "-", counter);
        let last = generator.only_giving(last);
        let (tested, limit) = if count.tests_last { (&next, &next_bound) } else { (counter, bound) };
        let truth = generator.dice().chance(50);
        let test = count.test(generator, tested, limit, truth);
        if truth { generator.branching(&test, &goes_on, &last) } else { generator.branching(&test, &last, &goes_on) }
    });
    let work = generator.dice().between(0, 9) as i64;
    definition + "\n" + &starter(generator, &name, &[count.first, count.bound, count.step, work], count.trips + 1)
}

/// Several calls that move a counter toward a constant, a parameter, or a global that is assigned once.
pub fn tree(generator: &mut impl Recursive) -> String {
    let name = generator.state().name("f");
    let params = ["i", "n", "x"].map(|prefix| generator.state().name(prefix));
    let [counter, limit, value] = &params;
    let edge = match generator.dice().weighted(&[2, 2, 1]) {
        0 => near_an_edge(generator.dice()),
        1 => generator.dice().pick(&[i64::MAX, i64::MIN, i64::MAX - 1, i64::MIN + 1]),
        // Beyond these, `leaves` does not trust a sum not to wrap.
        _ => generator.dice().pick(&[1 << 61, -1 << 61]) + generator.dice().pick(&[0, -1, 1, -3, 3]),
    };
    let (base, bound) = match (generator.dice().between(0, 3), generator.state().frozen.clone()) {
        (0, _) => (generator.literal(edge), edge),
        (1 | 2, Some(frozen)) => frozen,
        _ => (limit.clone(), edge),
    };
    let tree = generator.part(|generator| Tree::plan(generator, bound));

    let definition = generator.definition(&name, &params, |generator| {
        let calls = Vec::from_iter(tree.steps.iter().map(|&step| {
            let next = generator.with_literal(counter, "+", step);
            let other = generator.part(|generator| closed_form::update(generator, value, &params[2..], counter));
            generator.call(&name, &[next, limit.clone(), other])
        }));
        let whole = calls.into_iter().reduce(|whole, call| {
            let sign = generator.dice().pick(&["+", "+", "-", "*"]);
            generator.either_order(&whole, sign, &call)
        });
        let mut body = generator.only_giving(whole.expect("a tree makes calls"));
        for &(sign, offset) in &tree.base_cases {
            let (bound, result) = (generator.with_literal(&base, "+", offset), generator.atom());
            let result = generator.either_order(value, "-", &result);
            let result = generator.only_giving(result);
            body = if generator.dice().chance(30) {
                let test = compare(generator, counter, negated(sign), &bound);
                generator.branching(&test, &body, &result)
            } else {
                let test = compare(generator, counter, sign, &bound);
                generator.branching(&test, &result, &body)
            };
        }
        body
    });
    definition + "\n" + &starter(generator, &name, &[tree.first, bound], tree.calls)
}

/// Recursion that is deep and also branches, so that its results are remembered, whether or not they come again.
pub fn deep(generator: &mut impl Recursive) -> String {
    let name = generator.state().name("f");
    let params = ["i", "x"].map(|prefix| generator.state().name(prefix));
    let [counter, value] = &params;
    let definition = generator.definition(&name, &params, |generator| {
        let (next, rest) = (generator.with_literal(counter, "-", 1), generator.remainder(counter, "3"));
        let (shallow, other) = (generator.with_literal(&rest, "-", 1), generator.dice().pick(&[value, counter]));
        let (long, short) =
            (generator.call(&name, &[next, value.clone()]), generator.call(&name, &[shallow, other.clone()]));
        let scaled = generator.with_literal(&long, "*", 3);
        let whole = generator.either_order(&scaled, "-", &short);
        let (test, last) = (compare(generator, counter, "<", "1"), generator.either_order(value, "+", counter));
        let [last, whole] = [last, whole].map(|value| generator.only_giving(value));
        generator.branching(&test, &last, &whole)
    });
    let depth = generator.dice().pick(&[40, 150, 150, 700]);
    definition + "\n" + &starter(generator, &name, &[depth as i64], 3 * depth)
}

/// A function of one integer that passes `callee` these numbers, and then that integer.
fn starter(generator: &mut impl Recursive, callee: &str, numbers: &[i64], calls: usize) -> String {
    generator.helper(1, calls * CALL_COST, |generator, _, params| {
        let mut args = Vec::from_iter(numbers.iter().map(|&number| generator.perhaps_hidden(number)));
        args.push(params[0].clone());
        let call = generator.call(callee, &args);
        generator.only_giving(call)
    })
}

/// How a tree of calls counts.
struct Tree {
    first: i64,
    /// What each call adds to the counter.
    steps: Vec<i64>,
    /// The recursion stops where the counter compares so with the bound plus an offset.
    base_cases: Vec<(&'static str, i64)>,
    calls: usize,
}

impl Tree {
    fn plan(generator: &mut impl Recursive, bound: i64) -> Tree {
        let dice = generator.dice();
        // Near an end of the integers, many trees step over all their base cases.
        for _ in 0..20 {
            let direction = dice.pick(&[-1, 1]);
            let steps =
                Vec::from_iter((0..dice.pick(&[2, 2, 2, 3])).map(|_| direction * dice.pick(&[1, 1, 1, 2, 2, 3, 4, 5])));
            let signs = if direction > 0 { [">=", ">", "=="] } else { ["<=", "<", "=="] };
            let base_cases = (0..dice.between(1, 3)).map(|_| (dice.pick(&signs), dice.pick(&[0, 0, 1, -1, 2, -3])));
            let base_cases = base_cases.collect();
            let first = bound.wrapping_sub(direction * (dice.between(0, 13) as i64 - 1));
            let mut tree = Tree { first, steps, base_cases, calls: 0 };
            if tree.ends(bound) {
                return tree;
            }
        }
        Tree { first: bound, steps: vec![1, 2], base_cases: vec![(">=", 0)], calls: 1 }
    }

    /// Counts the calls, and says whether they are few enough.
    fn ends(&mut self, bound: i64) -> bool {
        let mut pending = vec![self.first];
        while let Some(counter) = pending.pop() {
            self.calls += 1;
            if self.calls > MOST_CALLS {
                return false;
            }
            if !self.base_cases.iter().any(|&(sign, offset)| holds(counter, sign, bound.wrapping_add(offset))) {
                pending.extend(self.steps.iter().map(|&step| counter.wrapping_add(step)));
            }
        }
        true
    }
}

//! Counters that move toward a bound, for loops and for recursion.
//!
//! A count is drawn at random and then run here, with wrapping, and is kept only if it ends soon. So it may step over
//! its bound, wrap round, or never start. The program gets the numbers as constants, or hidden from the optimiser.

use super::dialect::Dialect;
use super::dice::Dice;

/// How many counts are drawn before a plain one has to do.
const TRIES: usize = 20;

/// `counter sign bound` holds for `trips` iterations, each of which adds a step to both sides.
pub struct Count {
    pub first: i64,
    pub step: i64,
    pub bound: i64,
    pub bound_step: i64,
    sign: &'static str,
    is_unsigned: bool,
    /// Whether the first iteration runs without a test.
    pub tests_last: bool,
    pub trips: usize,
}

impl Count {
    /// A count of at most a few more than `wanted` iterations.
    pub fn plan<G: Dialect>(generator: &mut G, wanted: usize) -> Count {
        let dice = generator.dice();
        let draw = if dice.chance(20) { Count::draw_wrapping } else { Count::draw };
        let found = (0..TRIES).find_map(|_| draw(dice, wanted, G::HAS_UNSIGNED).run(wanted + 3));
        found.unwrap_or_else(|| Count::up_to(wanted))
    }

    /// From 0, by ones.
    pub fn up_to(trips: usize) -> Count {
        let bound = trips as i64;
        Count { first: 0, step: 1, bound, bound_step: 0, sign: "<", is_unsigned: false, tests_last: false, trips }
    }

    fn draw(dice: &mut Dice, wanted: usize, has_unsigned: bool) -> Count {
        let direction = dice.pick(&[1, -1]);
        let stride: i64 = match dice.weighted(&[6, 4, 2]) {
            0 => 1,
            1 => dice.pick(&[2, 2, 3, 4, 6, 7]),
            _ => dice.pick(&[1 << 32, (1 << 48) + 1, (1 << 61) + 1, 3 << 60, 1 << 62, i64::MAX, i64::MIN, 0]),
        };
        let step = stride.wrapping_mul(direction);
        let bound_step = if dice.chance(15) { dice.pick(&[-1, -2, 1]) * direction } else { 0 };
        let sign = match direction {
            _ if dice.chance(12) => dice.pick(&["<", "<=", ">", ">=", "=="]),
            1 => dice.pick(&["<", "<=", "!="]),
            _ => dice.pick(&[">", ">=", "!="]),
        };
        let is_unsigned = has_unsigned && !matches!(sign, "==" | "!=") && dice.chance(40);

        let trips = if dice.chance(15) { dice.between(0, 2) } else { wanted };
        let [travel, bound_travel] = [step, bound_step].map(|step| step.wrapping_mul(trips as i64));
        let anchor = near_an_edge(dice);
        let first = if dice.chance(30) { anchor } else { anchor.wrapping_sub(travel) };
        let slack = if dice.chance(50) { dice.pick(&[1, 1, 2, 3, -1]) * direction } else { 0 };
        let meeting = first.wrapping_add(travel).wrapping_sub(slack);
        let bound = if dice.chance(12) { near_an_edge(dice) } else { meeting.wrapping_sub(bound_travel) };
        Count { first, step, bound, bound_step, sign, is_unsigned, tests_last: dice.chance(30), trips }
    }

    /// A count in which a side passes an end of the integers, or of the unsigned ones.
    fn draw_wrapping(dice: &mut Dice, wanted: usize, has_unsigned: bool) -> Count {
        let (direction, signs) = dice.pick(&[(1, ["<", "<="]), (-1, [">", ">="])]);
        let is_unsigned = has_unsigned && dice.chance(40);
        let end = if is_unsigned && dice.chance(50) { 0 } else { i64::MIN };
        let before_the_end = |distance: i64| end.wrapping_sub(direction * distance);
        let half = wanted as i64 / 2;
        let (first, stride, bound, bound_stride) = match dice.between(0, 2) {
            // The counter may leap over all that lies beyond the bound, and go round again.
            0 => {
                let stride = i64::MAX / dice.between(2, 7) as i64 - dice.between(0, 1 << 30) as i64 * (1 << 26);
                (near_an_edge(dice), stride, before_the_end(stride / dice.pick(&[2, 3, 5])), 0)
            }
            // The bound runs away, and wraps before the counter has caught up.
            1 => (before_the_end(6 * half + 9), 2, before_the_end(half), 1),
            // The end lies between the two.
            _ => (before_the_end(half), 1, before_the_end(-half), 0),
        };
        let (step, bound_step) = (direction * stride, direction * bound_stride);
        Count {
            first,
            step,
            bound,
            bound_step,
            sign: dice.pick(&signs),
            is_unsigned,
            tests_last: dice.chance(30),
            trips: 0,
        }
    }

    /// The count with its true number of iterations, unless that is above `most`.
    fn run(self, most: usize) -> Option<Count> {
        // Flipping the top bit turns the unsigned order into the signed one.
        let flip = if self.is_unsigned { i64::MIN } else { 0 };
        let trips = (usize::from(self.tests_last)..=most).find(|&iteration| {
            let bound = self.bound.wrapping_add(self.bound_step.wrapping_mul(iteration as i64));
            !holds(self.at(iteration) ^ flip, self.sign, bound ^ flip)
        })?;
        Some(Count { trips, ..self })
    }

    /// The counter after so many iterations.
    pub fn at(&self, iteration: usize) -> i64 {
        self.first.wrapping_add(self.step.wrapping_mul(iteration as i64))
    }

    /// A test whose truth is `goes_on` for as long as the count goes on.
    pub fn test(&self, generator: &mut impl Dialect, counter: &str, bound: &str, goes_on: bool) -> String {
        let sign = if goes_on { self.sign } else { negated(self.sign) };
        match sign {
            "<" if self.is_unsigned => format!("below({counter}, {bound})"),
            ">" if self.is_unsigned => format!("below({bound}, {counter})"),
            "<=" if self.is_unsigned => format!("(!below({bound}, {counter}))"),
            ">=" if self.is_unsigned => format!("(!below({counter}, {bound}))"),
            _ => compare(generator, counter, sign, bound),
        }
    }
}

/// An integer near 0, near an end of the integers, or anywhere.
pub fn near_an_edge(dice: &mut Dice) -> i64 {
    let edge = match dice.weighted(&[5, 4, 2]) {
        0 => 0,
        1 => dice.pick(&[i64::MAX, i64::MIN]),
        _ => dice.integer(),
    };
    edge.wrapping_add(dice.pick(&[0, 0, 0, 0, 1, -1, 2, -2, 5, -5]))
}

/// A comparison, written either way round.
pub fn compare(generator: &mut impl Dialect, left: &str, sign: &str, right: &str) -> String {
    if !generator.dice().chance(35) {
        return generator.binary(left, sign, right);
    }
    let mirrored = match sign {
        "<" => ">",
        "<=" => ">=",
        ">" => "<",
        ">=" => "<=",
        same => same,
    };
    generator.binary(right, mirrored, left)
}

/// The sign of the opposite comparison.
pub fn negated(sign: &str) -> &'static str {
    match sign {
        "<" => ">=",
        "<=" => ">",
        ">" => "<=",
        ">=" => "<",
        "==" => "!=",
        _ => "==",
    }
}

/// Whether a comparison is true.
pub fn holds(left: i64, sign: &str, right: i64) -> bool {
    match sign {
        "<" => left < right,
        "<=" => left <= right,
        ">" => left > right,
        ">=" => left >= right,
        "==" => left == right,
        _ => left != right,
    }
}

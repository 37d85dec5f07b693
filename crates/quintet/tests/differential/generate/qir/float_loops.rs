//! Loops and recursion that add floats up, or that a float brings to an end.
//!
//! A float counter is run here first, as an integer one is. It may be absorbed, overflow, or become a NaN on the way.

use super::functions::Function;
use super::scope::{Access, Variable, typed};
use super::types::Type;
use super::{Dialect, Qir, braces, lines};

/// How many counts are drawn before a plain one has to do.
const TRIES: usize = 20;

/// A test of a counter and a bound, and what it means.
type Test = (&'static str, fn(f64, f64) -> bool);

#[allow(clippy::neg_cmp_op_on_partial_ord, reason = "these are the tests that differ for a NaN")]
const TESTS: [Test; 7] = [
    ("{} < {bound}", |counter, bound| counter < bound),
    ("{} <= {bound}", |counter, bound| counter <= bound),
    ("{} > {bound}", |counter, bound| counter > bound),
    ("{bound} <= {}", |counter, bound| bound <= counter),
    ("{} != {bound}", |counter, bound| counter != bound),
    ("!({} >= {bound})", |counter, bound| !(counter >= bound)),
    ("!({} < {bound})", |counter, bound| !(counter < bound)),
];

/// The test holds for `trips` iterations, each of which applies the sign and the step to the counter.
struct FloatCount {
    first: f64,
    sign: &'static str,
    step: f64,
    bound: f64,
    test: Test,
    trips: usize,
}

impl FloatCount {
    fn next(&self, counter: f64) -> f64 {
        match self.sign {
            "+" => counter + self.step,
            "-" => counter - self.step,
            "*" => counter * self.step,
            _ => counter / self.step,
        }
    }

    fn counters(&self) -> impl Iterator<Item = f64> {
        std::iter::successors(Some(self.first), |&counter| Some(self.next(counter)))
    }

    fn test(&self, counter: &str, bound: &str) -> String {
        self.test.0.replace("{bound}", bound).replace("{}", counter)
    }
}

impl Qir<'_> {
    fn float_count(&mut self, most: usize) -> FloatCount {
        let plain = FloatCount { first: 0.0, sign: "+", step: 1.0, bound: 1.0, test: TESTS[0], trips: 1 };
        let mut draw = |_| {
            let (sign, test) = (self.dice().pick(&["+", "+", "-", "*", "/"]), self.dice().pick(&TESTS));
            let mut count = FloatCount { first: self.some_float(), step: self.some_float(), sign, test, ..plain };
            let last = count.counters().nth(self.dice().between(0, most))?;
            count.bound = self.dice().pick(&[last, last, last.round(), last.next_up(), last.next_down()]);
            let trips = count.counters().take(most + 2).position(|counter| !test.1(counter, count.bound))?;
            (trips > 0 || self.dice().chance(10)).then_some(FloatCount { trips, ..count })
        };
        (0..TRIES).find_map(&mut draw).unwrap_or(plain)
    }

    /// A sum or a product of floats, in a loop that an integer or a float counts.
    pub fn float_loop(&mut self) -> String {
        let (sum, first) = (self.state.name("d"), self.float_atom());
        self.declare(&sum, &Type::Float);
        let updates = |this: &mut Self| this.parts(1, 2, |this| format!("{sum} = {};", this.float_update(&sum)));
        let repeated = if self.dice().chance(50) {
            let most = self.state.passes();
            let count = self.part(|this| this.float_count(most));
            let [start, step, bound] = [count.first, count.step, count.bound].map(|it| self.perhaps_hidden_float(it));
            let [counter, by, limit] = ["i", "k", "k"].map(|prefix| self.state.name(prefix));
            self.scope.variables.push(Variable { is_fixed: true, ..Variable::new(&counter, &Type::Float) });
            // A bare `continue` would skip the step, so it comes first.
            let mut body = vec![format!("{counter} {}= {by};", count.sign)];
            body.extend(self.repeated(count.trips.max(1), updates));
            let start = format!("let ({counter}, {by}, {limit}) = ({start}, {step}, {bound});");
            format!("{start}\nwhile {} {}", count.test(&counter, &limit), braces(&body))
        } else {
            self.some_loop(updates)
        };
        let seen = self.observed(&sum, &Type::Float);
        lines(&[format!("let {sum} = {first};"), repeated, self.emit(&seen)])
    }

    /// What would have a closed form, or could be regrouped, if it were over integers.
    pub fn float_update(&mut self, sum: &str) -> String {
        let depth = usize::from(self.dice().chance(30));
        let (term, sign) = (self.value(&Type::Float, depth), self.dice().pick(&["+", "+", "+", "-", "*", "/"]));
        let scaled = if self.dice().chance(25) { format!("({sum} * {})", self.float_atom()) } else { sum.to_owned() };
        self.either_order(&scaled, sign, &term)
    }

    /// Recursion that a float counts, and a function that starts it.
    pub fn float_recursion(&mut self) {
        let count = self.part(|this| this.float_count(20));
        let [name, starter, counter, limit, sum] = ["h", "h", "i", "n", "x"].map(|prefix| self.state.name(prefix));
        let float = |name: &str| Variable { is_fixed: true, ..Variable::new(name, &Type::Float) };
        let params = [float(&counter), float(&limit), float(&sum)];
        self.scope = self.open(&params, Access::Nothing);
        let next = format!("{counter} {} {}", count.sign, self.float_literal(count.step));
        let (goes_on, cost) = self.costed(|this| {
            this.repeated(count.trips + 1, |this| match this.dice().weighted(&[1, 1, 2]) {
                0 => format!("become {name}({next}, {limit}, {})", this.float_update(&sum)),
                1 => format!("{name}({next}, {limit}, {})", this.float_update(&sum)),
                _ => this.float_update(&format!("{name}({next}, {limit}, {sum})")),
            })
        });
        let body = format!("if {} {{ {goes_on} }} else {{ {sum} }}", count.test(&counter, &limit));
        self.items.add(&name, format!("fn {name}({}) -> float {}", typed(&params), braces(&[body])));

        self.scope = self.open(&[Variable::counter("n"), float("x")], Access::Nothing);
        let [first, bound] = [count.first, count.bound].map(|value| self.perhaps_hidden_float(value));
        self.items.add(&starter, format!("fn {starter}(n: int, x: float) -> float {{ {name}({first}, {bound}, x) }}"));
        let params = vec![Type::Int, Type::Float];
        self.functions.push(Function { name: starter, params, result: Type::Float, cost, recursion: None });
    }
}

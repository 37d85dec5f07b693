//! Counted loops over variables of their own: those that go idle, have a formula, or test what never changes.
//!
//! The variables around such a loop are only read, so they are its invariants.

use super::closed_form::{self, ClosedForm};
use super::count::{Count, compare};
use super::dialect::Dialect;
use super::{divisions, lines};

/// About how many operations one statement of a body runs.
const STATEMENT_COST: usize = 10;

/// What a language needs to write a loop's head.
pub struct Head {
    /// Holds while the loop goes on.
    pub test: String,
    pub tests_last: bool,
    /// How often it goes round, for a loop that counts by itself.
    pub trips: usize,
}

/// A language with variables and loops.
pub trait Imperative: Dialect {
    fn define(&mut self, name: &str, value: &str) -> String;

    fn show(&mut self, value: &str) -> String;

    fn repeat(&mut self, head: Head, body: Vec<String>) -> String;

    fn choose(&mut self, test: &str, yes: &[String], no: &[String]) -> String;

    /// A new variable, or a field that stands in for one, to be [defined](Self::define).
    fn place(&mut self, prefix: &str) -> String {
        self.state().name(prefix)
    }

    fn set(&mut self, name: &str, value: &str) -> String {
        format!("{name} = {value};")
    }

    /// A statement that leaves the loop, if the language has one.
    fn leave(&mut self) -> Option<String> {
        None
    }
}

/// What a loop's statements are drawn from.
#[derive(Clone, Copy)]
enum Theme {
    EvenSteps,
    Formula,
    Idle,
    Invariants,
    Anything,
}

/// A loop whose body is being written.
struct Loop {
    count: Count,
    counter: String,
    /// What the body may assign to.
    names: Vec<String>,
    /// The statements before the loop.
    before: Vec<String>,
    /// The variables that are printed after it.
    shown: Vec<String>,
    /// Whether it is inside another. Then it prints nothing, so that the whole nest may become a formula.
    is_inner: bool,
}

/// A loop of any theme, with the statements that start its variables and print them.
pub fn counted_loop(generator: &mut impl Imperative) -> String {
    let theme = generator.dice().pick(&[
        Theme::EvenSteps,
        Theme::Formula,
        Theme::Idle,
        Theme::Idle,
        Theme::Invariants,
        Theme::Anything,
    ]);
    // A short loop with a constant count is only unrolled.
    let wanted = (generator.state().passes() + 8).min(generator.state().affordable(4 * STATEMENT_COST));
    let mut this = Loop::new(generator, wanted);
    for _ in 0..generator.dice().between(1, 3) {
        let first = generator.part(Dialect::atom);
        let name = this.variable(generator, &first);
        this.names.push(name);
    }
    let trips = this.count.trips.max(1);
    let mut body = generator.repeated(trips, |generator| generator.parts(1, 3, |it| this.statement(it, theme, 2)));
    body.extend(generator.part(|generator| generator.state().dares(25).then(|| this.failure(generator))));
    this.finish(generator, body)
}

/// A loop that runs long enough for a formula to take over at run time.
pub fn long_loop(generator: &mut impl Imperative) -> String {
    let ClosedForm { passes, counter, variables } = ClosedForm::plan(generator);
    let mut this = Loop { counter, ..Loop::new(generator, passes) };
    let mut body = Vec::new();
    for variable in variables {
        this.before.push(generator.define(&variable.name, &variable.first));
        body.push(generator.set(&variable.name, &variable.next));
        this.shown.push(variable.name.clone());
        this.names.push(variable.name);
    }
    this.finish(generator, body)
}

impl Loop {
    fn new(generator: &mut impl Imperative, wanted: usize) -> Loop {
        let count = generator.part(|generator| Count::plan(generator, wanted));
        Loop {
            count,
            counter: generator.place("i"),
            names: Vec::new(),
            before: Vec::new(),
            shown: Vec::new(),
            is_inner: false,
        }
    }

    /// Declares a variable before the loop, and prints it after.
    fn variable(&mut self, generator: &mut impl Imperative, first: &str) -> String {
        let name = generator.place("x");
        self.before.push(generator.define(&name, first));
        self.shown.push(name.clone());
        name
    }

    /// A variable with this value, which the optimiser may or may not know.
    fn holding(&mut self, generator: &mut impl Imperative, value: i64) -> String {
        let (name, value) = (generator.place("k"), generator.perhaps_hidden(value));
        self.before.push(generator.define(&name, &value));
        name
    }

    /// Adds the counting to a body, and gives the loop with all that stands around it.
    fn finish(mut self, generator: &mut impl Imperative, mut body: Vec<String>) -> String {
        let (counter, first) = (self.counter.clone(), generator.perhaps_hidden(self.count.first));
        self.before.push(generator.define(&counter, &first));
        let bound = self.holding(generator, self.count.bound);
        let mut advance = Vec::new();
        for (name, step) in [(&counter, self.count.step), (&bound, self.count.bound_step)] {
            if step != 0 || name == &counter {
                let (sign, step) = generator.dice().pick(&[("+", step), ("-", step.wrapping_neg())]);
                let step =
                    if generator.dice().chance(25) { self.holding(generator, step) } else { generator.literal(step) };
                let next = generator.binary(name, sign, &step);
                advance.push(generator.set(name, &next));
            }
        }
        if self.count.trips > 1 && !self.is_inner && generator.dice().chance(20) {
            // A second entrance, one iteration on. What it prints keeps it from becoming a select.
            let (test, shown) = (generator.comparison(0), generator.show(&counter));
            self.before.push(generator.choose(&test, &[shown, lines(&advance)], &[]));
        }
        body.insert(generator.dice().between(0, body.len()), lines(&advance));

        let test = self.count.test(generator, &counter, &bound, true);
        let head = Head { test, tests_last: self.count.tests_last, trips: self.count.trips };
        let mut statements = self.before;
        statements.push(generator.repeat(head, body));
        for name in self.shown.iter().chain([&counter]).filter(|_| !self.is_inner) {
            statements.extend(generator.part(|it| it.dice().chance(85).then(|| it.show(name))));
        }
        lines(&statements)
    }

    fn statement(&mut self, generator: &mut impl Imperative, theme: Theme, depth: usize) -> String {
        generator.state().spend(STATEMENT_COST);
        let nests = usize::from(depth > 0);
        let weights = match theme {
            Theme::EvenSteps => [4, 0, 0, 0, 0, 0, 0, 0, nests],
            Theme::Formula => [3, 6, 0, nests, 0, 0, 0, 0, 3 * nests],
            Theme::Idle => [1, 0, 8 * nests, nests, nests, 0, 0, 1, 0],
            Theme::Invariants => [1, 1, 0, 6 * nests, 0, 4, 6, 1, 0],
            Theme::Anything => [1, 2, 2 * nests, 2 * nests, 3 * nests, 1, 1, 3, nests],
        };
        let target = generator.dice().pick(&self.names);
        match generator.dice().weighted(&weights) {
            0 => {
                let step = generator.atom();
                add(generator, &target, &step)
            }
            1 => {
                let next = closed_form::update(generator, &target, &self.names, &self.counter);
                generator.set(&target, &next)
            }
            2 => self.settling(generator, depth - 1),
            3 => {
                let test = generator.comparison(0);
                self.branch(generator, &test, theme, depth - 1)
            }
            4 => {
                let test = self.test_of_counter(generator);
                self.branch(generator, &test, theme, depth - 1)
            }
            5 => self.digits(generator, &target),
            6 => self.invariant_division(generator, &target),
            7 => self.interruption(generator, &target),
            _ => self.inner_loop(generator, theme, depth - 1),
        }
    }

    fn branch(&mut self, generator: &mut impl Imperative, test: &str, theme: Theme, depth: usize) -> String {
        let yes = generator.parts(1, 2, |generator| self.statement(generator, theme, depth));
        let no = generator.parts(0, 1, |generator| self.statement(generator, theme, depth));
        generator.choose(test, &yes, &no)
    }

    /// Work that stops for good after some iterations. From then on the loop is idle.
    fn settling(&mut self, generator: &mut impl Imperative, depth: usize) -> String {
        let iterations = generator.dice().between(0, self.count.trips.min(12)) as i64;
        let first = generator.perhaps_hidden(iterations);
        let left = self.variable(generator, &first);
        let mut work = generator.parts(0, 2, |generator| self.statement(generator, Theme::Anything, depth));
        let next = match generator.dice().chance(50) {
            true => generator.with_literal(&left, "/", 2),
            false => generator.with_literal(&left, "-", 1),
        };
        work.push(generator.set(&left, &next));
        if generator.dice().chance(25) {
            let test =
                if generator.dice().chance(50) { self.test_of_counter(generator) } else { generator.comparison(0) };
            work = vec![generator.choose(&test, &work, &[])];
        }
        let rest = generator.parts(0, 1, |generator| self.statement(generator, Theme::Idle, 0));
        let sign = generator.dice().pick(&[">", "!="]);
        let test = compare(generator, &left, sign, "0");
        generator.choose(&test, &work, &rest)
    }

    /// A value that the counter has at some time.
    fn on_the_way(&mut self, generator: &mut impl Imperative) -> String {
        let iteration = generator.dice().between(0, self.count.trips);
        self.holding(generator, self.count.at(iteration))
    }

    fn test_of_counter(&mut self, generator: &mut impl Imperative) -> String {
        let (value, sign) = (self.on_the_way(generator), generator.dice().pick(&["<", "<=", ">", ">=", "==", "!="]));
        compare(generator, &self.counter, sign, &value)
    }

    /// Divides a variable that keeps its sign, or that only nearly does.
    fn digits(&mut self, generator: &mut impl Imperative, target: &str) -> String {
        let first = divisions::operand(generator);
        let first = generator.hidden(first);
        let (number, base) = (self.variable(generator, &first), generator.dice().pick(&["2", "3", "8", "10", "1000"]));
        let digit = generator.remainder(&number, base);
        let rest = generator.binary(&number, "/", base);
        let next = match generator.dice().weighted(&[3, 2, 2]) {
            0 => rest,
            1 => {
                let (sign, constant) = (generator.dice().pick(&["+", "-", "*"]), generator.constant());
                generator.binary(&rest, sign, &constant)
            }
            _ => {
                let product = generator.with_literal(&digit, "*", 48_271);
                generator.either_order(&product, "+", &rest)
            }
        };
        lines(&[add(generator, target, &digit), generator.set(&number, &next)])
    }

    /// A division that may move out of the loop, and so away from the tests that bound its operands.
    fn invariant_division(&mut self, generator: &mut impl Imperative, target: &str) -> String {
        let top = divisions::top(generator);
        let [dividend, divisor] = [(); 2].map(|()| {
            let value = divisions::operand_for(generator, top);
            self.holding(generator, value)
        });
        let results = divisions::results(generator, &dividend, &divisor);
        let sum = add(generator, target, &results);
        let guards = divisions::guards(generator, &dividend, &divisor, top);
        guards.iter().fold(sum, |inner, test| generator.choose(test, &[inner], &[]))
    }

    /// A division whose result is not used, and that fails in one iteration.
    fn failure(&mut self, generator: &mut impl Imperative) -> String {
        let (value, unused) = (self.on_the_way(generator), generator.state().name("x"));
        let gap = generator.binary(&self.counter, "-", &value);
        let quotient = generator.binary("1", "/", &gap);
        generator.define(&unused, &quotient)
    }

    /// A way out, or output, which no formula may skip.
    fn interruption(&mut self, generator: &mut impl Imperative, target: &str) -> String {
        let test = if generator.dice().chance(50) { self.test_of_counter(generator) } else { generator.comparison(0) };
        let action = generator.leave().filter(|_| generator.dice().chance(70));
        let action = action.unwrap_or_else(|| generator.show(target));
        generator.choose(&test, &[action], &[])
    }

    /// A loop over the same variables.
    fn inner_loop(&mut self, generator: &mut impl Imperative, theme: Theme, depth: usize) -> String {
        let wanted = generator.dice().between(2, 30).min(generator.state().affordable(4 * STATEMENT_COST));
        let mut inner = Loop { names: self.names.clone(), is_inner: true, ..Loop::new(generator, wanted) };
        let mut body = generator.repeated(inner.count.trips.max(1), |generator| {
            generator.parts(1, 2, |generator| inner.statement(generator, theme, depth))
        });
        if generator.dice().chance(40) {
            let target = generator.dice().pick(&self.names);
            body.push(add(generator, &target, &self.counter));
        }
        inner.finish(generator, body)
    }
}

fn add(generator: &mut impl Imperative, target: &str, value: &str) -> String {
    let sum = generator.either_order(target, "+", value);
    generator.set(target, &sum)
}

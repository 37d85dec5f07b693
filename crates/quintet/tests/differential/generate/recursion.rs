//! Recursion that ends: the first argument moves toward a base case by fixed steps.

use super::dialect::{Callable, Dialect};
use super::{counted_recursion, divisions};

/// How a function, or a group that call each other, recurses.
#[derive(Clone)]
pub struct Recursion {
    /// How far each recursive call moves the first argument.
    steps: Vec<usize>,
    /// The first argument at which it stops.
    base: i64,
    /// 1 if the argument falls toward the base, -1 if it rises.
    direction: i64,
    /// Whether it stops only at the base itself, and not beyond it.
    is_exact: bool,
    /// Whether its last parameter is a divisor, which it passes on unchanged.
    pub takes_divisor: bool,
}

impl Recursion {
    /// Any kind.
    pub fn plan(generator: &mut impl Dialect) -> Recursion {
        let dice = generator.dice();
        let steps: &[&[usize]] = &[&[1], &[1], &[1], &[2], &[1, 2], &[1, 2], &[2, 1], &[1, 1], &[1, 2, 3], &[3, 1]];
        let steps = dice.pick(steps).to_vec();
        let direction = dice.pick(&[1, 1, 1, -1]);
        let base = dice.pick(&[0, 0, 0, 1, 1, 2, -3, 1 << 31, (i64::MIN + 3) * direction]);
        Recursion { is_exact: steps == [1] && dice.chance(40), takes_divisor: dice.chance(20), steps, base, direction }
    }

    /// One call, down to 0.
    pub fn countdown() -> Recursion {
        Recursion { steps: vec![1], base: 0, direction: 1, is_exact: false, takes_divisor: false }
    }

    /// How many recursive calls one level may make.
    pub fn calls(&self) -> usize {
        self.steps.len()
    }

    /// A first argument for which there is time, given the cost of one level.
    pub fn start(&self, generator: &mut impl Dialect, cost: usize) -> String {
        let (wanted, most_calls) =
            (generator.state().passes() * self.steps.len(), generator.state().affordable(2 * cost));
        let mut calls = vec![1];
        while calls.len() <= wanted {
            let next = 1 + self.steps.iter().map(|&step| calls[calls.len().saturating_sub(step)]).sum::<usize>();
            if next > most_calls {
                break;
            }
            calls.push(next);
        }
        let depth = calls.len() - 1;
        generator.state().spend(cost * calls[depth]);
        if depth < 2 || generator.dice().chance(30) {
            return generator.literal(self.base + self.direction * depth as i64);
        }
        // Beyond a base at the end of the integers lies the other end.
        let spread = if self.is_exact || self.base.abs() > 1 << 62 {
            depth / 2
        } else {
            generator.dice().pick(&[depth.div_ceil(4), depth / 2, depth])
        };
        let (offset, middle) = (generator.small(spread), self.base + self.direction * (depth - spread) as i64);
        if middle == 0 { offset } else { generator.with_literal(&offset, "+", middle) }
    }

    /// A test of the first parameter, and whether it holds in the base case or in the other.
    pub fn test(&self, generator: &mut impl Dialect, measure: &str) -> (String, bool) {
        let stops = !generator.dice().chance(30);
        let (sign, bound) = match (self.is_exact, self.direction > 0, stops) {
            (true, _, true) => ("==", self.base),
            (true, _, false) => ("!=", self.base),
            (false, true, true) => generator.dice().pick(&[("<", self.base + 1), ("<=", self.base)]),
            (false, true, false) => (">", self.base),
            (false, false, true) => (">=", self.base),
            (false, false, false) => ("<", self.base),
        };
        (generator.with_literal(measure, sign, bound), stops)
    }

    /// The first argument of the recursive call with this index.
    pub fn next(&self, generator: &mut impl Dialect, measure: &str, index: usize) -> String {
        generator.with_literal(measure, if self.direction > 0 { "-" } else { "+" }, self.steps[index] as i64)
    }

    /// An expression that makes the recursive calls, each to one of the `group`.
    pub fn step<G: Dialect>(&self, generator: &mut G, group: &[String], params: &[String]) -> String {
        let usual = generator.dice().pick(&["+", "+", "*", "-"]);
        let combine = |generator: &mut G, one: &str, other: &str| {
            let sign = if generator.dice().chance(20) { generator.dice().pick(&["+", "-", "*"]) } else { usual };
            generator.either_order(one, sign, other)
        };
        let mut whole = self.call(generator, group, params, 0);
        if let Some(divisor) = params.last().filter(|_| self.takes_divisor) {
            let dividend = generator.unknown();
            let rest = generator.remainder(&dividend, divisor);
            whole = combine(generator, &whole, &rest);
        }
        for index in 1..self.steps.len() {
            if generator.dice().chance(25) {
                let between = generator.integer(2);
                whole = combine(generator, &whole, &between);
            }
            let call = self.call(generator, group, params, index);
            whole = combine(generator, &whole, &call);
        }
        for _ in 0..generator.dice().pick(&[0, 0, 1, 1, 1, 2]) {
            whole = if generator.dice().chance(10) {
                let divisor = generator.divisor(0);
                generator.binary(&whole, "/", &divisor)
            } else {
                let depth = generator.dice().between(0, 2);
                let term = generator.integer(depth);
                combine(generator, &whole, &term)
            };
        }
        whole
    }

    fn call(&self, generator: &mut impl Dialect, group: &[String], params: &[String], index: usize) -> String {
        let mut args = vec![self.next(generator, &params[0], index)];
        for param in &params[1..] {
            args.push(generator.part(|generator| match generator.dice().weighted(&[5, 2, 2, 2, 2]) {
                0 => param.clone(),
                1 => generator.with_literal(param, "-", 1),
                2 => generator.dice().pick(params),
                3 => generator.update(param),
                _ => generator.integer(1),
            }));
        }
        if self.takes_divisor {
            args[params.len() - 1].clone_from(&params[params.len() - 1]);
        }
        let callee = generator.dice().pick(group);
        generator.call(&callee, &args)
    }
}

/// A language with functions from integers to an integer.
pub trait Recursive: Dialect {
    /// Whether `/` is a division, and not something that stands in for one.
    const DIVIDES: bool = true;

    /// A function's definition. Its body is made with the parameters visible, and nothing may assign to the first.
    fn definition(&mut self, name: &str, params: &[String], body: impl FnOnce(&mut Self) -> String) -> String;

    /// A body that gives an expression's value. It may do more, and even give another.
    fn giving(&mut self, value: String) -> String;

    /// A body that does nothing else, for where ending depends on the value.
    fn only_giving(&self, value: String) -> String {
        format!("return {value};")
    }

    /// A body that only makes a call, which takes no stack if the language can say so.
    fn tail_calling(&mut self, call: String) -> String {
        self.only_giving(call)
    }

    /// A body that is one of two.
    fn branching(&mut self, test: &str, yes: &str, no: &str) -> String;

    /// The definitions of a helper, or of functions that call each other. They can be called from now on.
    fn integer_functions(&mut self) -> String {
        let divides = usize::from(Self::DIVIDES);
        match self.dice().weighted(&[10, 2, divides, 1, 1, 6, 4, 1, divides]) {
            1 => return self.helper(1, 10, |this, _, params| this.table(params)),
            2 => return self.helper(2, 600, Self::digit_loop),
            3 => return self.helper(2, 1500, Self::nested_calls),
            4 => return self.helper(2, 3000, Self::rows),
            5 => return counted_recursion::linear(self),
            6 => return counted_recursion::tree(self),
            7 => return counted_recursion::deep(self),
            8 => return self.helper(2, 20, |this, _, params| this.guarded_division(params)),
            _ => {}
        }
        let recursion = self.dice().chance(65).then(|| Recursion::plan(self));
        let count = if recursion.is_some() { self.dice().pick(&[1, 1, 1, 2, 3]) } else { 1 };
        let group = Vec::from_iter((0..count).map(|_| self.state().name("f")));
        let arity =
            self.arity().max(recursion.as_ref().map_or(0, |recursion| 1 + usize::from(recursion.takes_divisor)));
        let params = Vec::from_iter((0..arity).map(|_| self.state().name("p")));
        let (mut text, mut cost) = (String::new(), 0);
        for name in &group {
            let body = |this: &mut Self| this.integer_body(recursion.as_ref(), &group, &params);
            let (definition, own_cost) = self.costed(|this| this.part(|this| this.definition(name, &params, body)));
            text += &(definition + "\n");
            cost = cost.max(own_cost + arity);
        }
        // Listed twice, it is called with two divisors, so that neither can simply take the parameter's place.
        let again = recursion.as_ref().filter(|recursion| recursion.takes_divisor).map(|_| group[0].clone());
        let names = group.into_iter().chain(again);
        let callables = names.map(|name| Callable { name, arity, cost, recursion: recursion.clone() });
        self.state().functions.extend(callables);
        text
    }

    /// A recursive function for a run to start in, and arguments for which it ends soon.
    fn recursive_entry(&mut self, name: &str) -> (String, Vec<i64>) {
        let (recursion, arity) = (Recursion::plan(self), self.dice().between(2, 3));
        let params = Vec::from_iter((0..arity).map(|_| self.state().name("p")));
        let body = |this: &mut Self| this.integer_body(Some(&recursion), &[name.to_owned()], &params);
        let (definition, cost) = self.costed(|this| this.definition(name, &params, body));
        let depth = self.dice().between(1, if cost < 100 { 7 } else { 3 }) as i64;
        let mut arguments = vec![recursion.base + recursion.direction * depth];
        arguments.resize_with(arity, || self.dice().integer() | 1);
        (definition + "\n", arguments)
    }

    /// A function that ends soon whatever it is passed.
    fn helper(&mut self, arity: usize, cost: usize, body: impl FnOnce(&mut Self, &str, &[String]) -> String) -> String {
        let name = self.state().name("f");
        let params = Vec::from_iter((0..arity).map(|_| self.state().name("p")));
        let definition = self.definition(&name, &params, |this| body(this, &name, &params));
        self.state().functions.push(Callable { name, arity, cost, recursion: None });
        definition + "\n"
    }

    /// Tests that pick a constant by the parameter, or by what is left of it.
    fn table(&mut self, params: &[String]) -> String {
        let (subject, least) = match self.dice().weighted(&[3, 2, 1]) {
            0 => (self.remainder(&params[0], "7"), -4),
            1 => (params[0].clone(), self.dice().pick(&[-3, 0, 1])),
            _ => (params[0].clone(), self.dice().pick(&[i64::MIN + 1, i64::MAX - 8])),
        };
        let entry = |this: &mut Self| {
            let constant = this.constant();
            this.giving(constant)
        };
        let mut body = entry(self);
        for _ in 0..self.dice().between(3, 7) {
            let (sign, bound) = (self.dice().pick(&["==", "==", "<", "<=", ">", "!="]), self.dice().between(0, 8));
            let (test, entry) = (self.with_literal(&subject, sign, least + bound as i64), entry(self));
            body =
                if sign == "!=" { self.branching(&test, &body, &entry) } else { self.branching(&test, &entry, &body) };
        }
        body
    }

    /// Divides the parameters behind tests that bound them, and again where one of those fails.
    fn guarded_division(&mut self, params: &[String]) -> String {
        let (dividend, divisor) = (&params[0], &params[1]);
        let results = divisions::results(self, dividend, divisor);
        let mut body = self.only_giving(results);
        let top = divisions::top(self);
        for test in divisions::guards(self, dividend, divisor, top) {
            let other = if self.dice().chance(50) { divisions::results(self, dividend, divisor) } else { self.atom() };
            let other = self.only_giving(other);
            body = self.branching(&test, &body, &other);
        }
        let (is_zero, same) = (self.with_literal(divisor, "==", 0), self.only_giving(dividend.clone()));
        self.branching(&is_zero, &same, &body)
    }

    /// Folds the digits of the first parameter into the second.
    fn digit_loop(&mut self, name: &str, params: &[String]) -> String {
        let base = self.dice().pick(&["2", "3", "10", "16", "1000"]);
        let (rest, digit) = (self.binary(&params[0], "/", base), self.remainder(&params[0], base));
        let scaled = self.with_literal(&params[1], "*", 7);
        let folded = self.either_order(&scaled, "+", &digit);
        let (is_done, next) = (self.with_literal(&params[0], "==", 0), self.call(name, &[rest, folded]));
        let (last, next) = (self.giving(params[1].clone()), self.giving(next));
        self.branching(&is_done, &last, &next)
    }

    /// Climbs to a bound, and tests its own result or calls itself on it, as McCarthy's 91 function does.
    fn nested_calls(&mut self, name: &str, params: &[String]) -> String {
        let (bound, fall) = (self.dice().pick(&[3, 10, 100]), self.dice().between(0, 3) as i64);
        let (rise, step) = (fall + self.dice().between(1, 3) as i64, self.dice().between(0, 2) as i64);
        let args = [self.with_literal(&params[0], "+", rise), self.with_literal(&params[1], "+", step)];
        let (inner, other) = (self.call(name, &args), self.dice().pick(params));
        let climb = if self.dice().chance(50) {
            let outer = self.call(name, &[inner, other]);
            self.only_giving(outer)
        } else {
            let test = self.either_order(&inner, "<", &other);
            let [yes, no] = args.map(|arg| self.giving(arg));
            self.branching(&test, &yes, &no)
        };
        let [is_above, is_far] =
            [(">", bound), ("<", bound - 30)].map(|(sign, to)| self.with_literal(&params[0], sign, to));
        let (less, same) = (self.with_literal(&params[0], "-", fall), self.giving(params[1].clone()));
        let (less, rest) = (self.only_giving(less), self.branching(&is_far, &same, &climb));
        self.branching(&is_above, &less, &rest)
    }

    /// Counts as coin change does: one call lowers the first parameter, and the other the second.
    fn rows(&mut self, name: &str, params: &[String]) -> String {
        let (base, step) = (self.dice().pick(&[-1, 0, 0, 1]), self.dice().pick(&[1, 1, 2]));
        let (less, lower) = (self.with_literal(&params[0], "-", 2), self.with_literal(&params[1], "-", step));
        let (along, down) = (self.call(name, &[less, params[1].clone()]), self.call(name, &[params[0].clone(), lower]));
        let sign = self.dice().pick(&["+", "+", "-"]);
        let both = self.either_order(&along, sign, &down);
        let mut body = self.giving(both);
        for (param, sign, bound) in [(1, "<", base + 1), (0, "<", 0), (1, ">", 4), (0, ">", 8)] {
            let (test, value) = (self.with_literal(&params[param], sign, bound), self.integer(0));
            let value = self.giving(value);
            body = self.branching(&test, &value, &body);
        }
        body
    }

    fn integer_body(&mut self, recursion: Option<&Recursion>, group: &[String], params: &[String]) -> String {
        let plain = |this: &mut Self, depth: usize| {
            let value = this.integer(depth);
            this.giving(value)
        };
        let arm = |this: &mut Self, recurses: bool| match recursion.filter(|_| recurses) {
            Some(recursion) => {
                let step = this.part(|this| recursion.step(this, group, params));
                this.giving(step)
            }
            None => plain(this, 2),
        };
        let mut body = arm(self, true);
        for _ in 0..self.dice().pick(&[0, 0, 0, 1, 1, 2]) {
            let (test, recurses) = (self.comparison(1), self.dice().chance(70));
            let other = arm(self, recurses);
            body = self.branching(&test, &other, &body);
        }
        let Some(recursion) = recursion else { return body };
        let depth = self.dice().between(0, 1);
        match (recursion.test(self, &params[0]), plain(self, depth)) {
            ((test, true), base) => self.branching(&test, &base, &body),
            ((test, false), base) => self.branching(&test, &body, &base),
        }
    }
}

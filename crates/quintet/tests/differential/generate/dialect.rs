//! What all generators share: integer expressions, and an account of running time.

use super::dice::Dice;
use super::divisions;
use super::recursion::Recursion;

/// About how many operations a program may run, and one call of a function without its recursion.
const PROGRAM_BUDGET: usize = 60_000;
const FUNCTION_BUDGET: usize = 2_000;

/// What a generator knows, whatever its language.
pub struct State {
    pub dice: Dice,
    /// Whether the program may do things that can fail.
    pub is_risky: bool,
    /// The functions from integers to an integer that can be called here.
    pub functions: Vec<Callable>,
    /// A global that is assigned once and that all functions see, with its value.
    pub frozen: Option<(String, i64)>,
    /// How often the code being written runs in one call of its function.
    pub repeats: usize,
    /// How many more operations that function may run.
    budget: usize,
    names: usize,
}

/// A function from integers to an integer.
#[derive(Clone)]
pub struct Callable {
    pub name: String,
    pub arity: usize,
    /// The operations of one call, less its recursion.
    pub cost: usize,
    /// How it recurses on its first argument.
    pub recursion: Option<Recursion>,
}

impl State {
    pub fn new(mut dice: Dice) -> State {
        let is_risky = dice.chance(38);
        State { dice, is_risky, functions: Vec::new(), frozen: None, repeats: 1, budget: PROGRAM_BUDGET, names: 0 }
    }

    /// A new name. It is all letters, and no keyword.
    pub fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        let letters = self.names.to_string().into_bytes().into_iter().map(|digit| char::from(digit - b'0' + b'a'));
        format!("{prefix}_{}", String::from_iter(letters))
    }

    /// Whether to do something that can fail.
    pub fn dares(&mut self, percent: usize) -> bool {
        self.dice.chance(percent) && self.is_risky
    }

    /// How many times there is time to do something of this cost here.
    pub fn affordable(&self, cost: usize) -> usize {
        self.budget / self.repeats / cost.max(1)
    }

    /// Accounts for doing it once.
    pub fn spend(&mut self, cost: usize) {
        self.budget = self.budget.saturating_sub(cost * self.repeats);
    }

    /// How many passes a loop may make: few, or several hundred.
    pub fn passes(&mut self) -> usize {
        let (low, high) = self.dice.pick(&[(1, 4), (2, 9), (2, 9), (7, 40), (100, 600)]);
        self.dice.between(low, high).min(self.affordable(25)).max(1)
    }
}

/// A language's generator. It says how things are spelt, and gets the shared expressions in return.
pub trait Dialect: Sized {
    /// Whether it has core's `below`.
    const HAS_UNSIGNED: bool = false;

    fn state(&mut self) -> &mut State;

    /// A visible variable that holds an integer.
    fn variable(&mut self) -> Option<String>;

    /// An integer expression of a kind that only this language has.
    fn special(&mut self, depth: usize) -> String;

    /// Arithmetic or a comparison, with the sign that C gives it.
    fn binary(&mut self, left: &str, sign: &str, right: &str) -> String {
        format!("({left} {sign} {right})")
    }

    fn call(&mut self, name: &str, args: &[String]) -> String {
        format!("{name}({})", args.join(", "))
    }

    fn literal(&mut self, value: i64) -> String {
        match value {
            0.. => value.to_string(),
            i64::MIN => self.binary(&i64::MAX.to_string(), "+", "1"),
            _ => self.binary("0", "-", &(-value).to_string()),
        }
    }

    /// A value that is nearer to 0 than the divisor is.
    fn remainder(&mut self, dividend: &str, divisor: &str) -> String {
        let quotient = self.binary(dividend, "/", divisor);
        let whole = self.either_order(&quotient, "*", divisor);
        self.binary(dividend, "-", &whole)
    }

    /// An expression that is always 0, for a reason that the optimiser does not know: `n * (n + 1)` is even.
    fn hidden_zero(&mut self) -> String {
        let number = self.unknown();
        let next = self.with_literal(&number, "+", 1);
        let even = self.binary(&number, "*", &next);
        let zero = self.remainder(&even, "2");
        // The factor decides how much the optimiser knows of its range.
        let factor = self.dice().pick(&[i64::MAX, i64::MAX, 1000, 1]);
        self.with_literal(&zero, "*", factor)
    }

    fn dice(&mut self) -> &mut Dice {
        &mut self.state().dice
    }

    /// Makes something that the shrinker can prune.
    fn part<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.dice().enter();
        let made = make(self);
        self.dice().leave(outer);
        made
    }

    /// Makes from `low` to `high` parts.
    fn parts<T>(&mut self, low: usize, high: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.dice().between(low, high)).map(|_| self.part(&mut make)).collect()
    }

    /// Makes code that runs this many times.
    fn repeated<T>(&mut self, times: usize, make: impl FnOnce(&mut Self) -> T) -> T {
        self.state().repeats *= times;
        let made = make(self);
        self.state().repeats /= times;
        made
    }

    /// Makes the body of a function, and gives its cost too.
    fn costed<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> (T, usize) {
        let state = self.state();
        let outer = (std::mem::replace(&mut state.repeats, 1), std::mem::replace(&mut state.budget, FUNCTION_BUDGET));
        let made = make(self);
        let state = self.state();
        let cost = FUNCTION_BUDGET - state.budget + 3;
        (state.repeats, state.budget) = outer;
        (made, cost)
    }

    /// An integer expression.
    fn integer(&mut self, depth: usize) -> String {
        self.part(|this| {
            this.state().spend(2);
            let Some(depth) = depth.checked_sub(1) else { return this.atom() };
            match this.dice().weighted(&[4, 8, 3, 2, 2, 2, 6, 1, 6]) {
                0 => this.atom(),
                1 => {
                    let (left, right) = (this.integer(depth), this.integer(depth));
                    let sign = this.dice().pick(&["+", "+", "-", "*"]);
                    this.binary(&left, sign, &right)
                }
                2 => {
                    let (dividend, divisor) = (this.integer(depth), this.divisor(depth));
                    this.binary(&dividend, "/", &divisor)
                }
                3 => {
                    let (dividend, divisor) = this.repeated(2, |this| (this.integer(depth / 2), this.divisor(0)));
                    this.remainder(&dividend, &divisor)
                }
                4 => this.twice(depth),
                5 => this.folded_constants(depth),
                6 => this.known_call(depth).unwrap_or_else(|| this.special(depth)),
                7 => divisions::of_bounded_operands(this),
                _ => this.special(depth),
            }
        })
    }

    /// A variable or a constant.
    fn atom(&mut self) -> String {
        if self.dice().chance(70) { self.unknown() } else { self.constant() }
    }

    /// A variable, if there is one.
    fn unknown(&mut self) -> String {
        self.variable().unwrap_or_else(|| self.constant())
    }

    fn constant(&mut self) -> String {
        let value = self.dice().integer();
        self.literal(value)
    }

    /// This very value, in a form that the optimiser may not see through.
    fn hidden(&mut self, value: i64) -> String {
        let zero = self.hidden_zero();
        self.with_literal(&zero, "+", value)
    }

    fn perhaps_hidden(&mut self, value: i64) -> String {
        self.part(|this| if this.dice().chance(60) { this.hidden(value) } else { this.literal(value) })
    }

    /// A value from `-bound` to `bound` that the optimiser may not know.
    fn small(&mut self, bound: usize) -> String {
        let value = self.unknown();
        self.remainder(&value, &(bound + 1).to_string())
    }

    /// A value that is not 0, unless the program is risky.
    fn divisor(&mut self, depth: usize) -> String {
        if self.state().dares(30) {
            return if self.dice().chance(50) { self.small(2) } else { self.integer(depth) };
        }
        match self.dice().weighted(&[6, 3, 1, 2, 2]) {
            0 => {
                let value = self.dice().integer();
                self.literal(if value == 0 { 3 } else { value })
            }
            1 => {
                let power = 1i64 << self.dice().pick(&[1, 2, 3, 8, 31, 32, 62]);
                let sign = self.dice().pick(&[1, 1, 1, -1]);
                self.literal(sign * power)
            }
            2 => self.literal(-1),
            3 => {
                let (bound, sign) = (self.dice().pick(&[1, 6, 1000, (1 << 31) - 1]), self.dice().pick(&["+", "-"]));
                let small = self.small(bound);
                self.with_literal(&small, sign, bound as i64 + 1)
            }
            _ => {
                let (value, sign) = (self.integer(depth), self.dice().pick(&["+", "-"]));
                let even = self.with_literal(&value, "*", 2);
                self.with_literal(&even, sign, 1)
            }
        }
    }

    /// A comparison of integers.
    fn comparison(&mut self, depth: usize) -> String {
        let sign = self.dice().pick(&["<", "<", ">", "<=", ">=", "==", "!="]);
        let (left, right) = match self.dice().weighted(&[4, 4, 2, 2, 2]) {
            0 => (self.unknown(), self.constant()),
            1 => (self.integer(depth), self.integer(depth)),
            2 => (self.unknown(), self.unknown()),
            3 => {
                // The ends of a known range.
                let bound = self.dice().pick(&[1, 2, 3, 7, 9]);
                let edge = bound as i64 * self.dice().pick(&[0, 0, 1, -1]);
                (self.small(bound), self.literal(edge))
            }
            _ => {
                // The answer depends on whether the left side wraps.
                let (value, other, sign) = (self.unknown(), self.constant(), self.dice().pick(&["+", "-", "*"]));
                (self.binary(&value, sign, &other), if self.dice().chance(50) { value } else { self.constant() })
            }
        };
        self.either_order(&left, sign, &right)
    }

    /// A test, and an expression that is worth guarding with it. A risky program's test may let a 0 through.
    fn guarded(&mut self, depth: usize) -> (String, String) {
        let (dividend, divisor) = (self.integer(depth), self.unknown());
        if self.dice().chance(40) {
            // The test bounds the dividend.
            let (bound, sign, by) = (self.constant(), self.dice().pick(&[">", ">=", "<", "<="]), self.divisor(0));
            let bound = if self.dice().chance(50) { bound } else { self.small_literal() };
            let value =
                if self.dice().chance(50) { self.binary(&divisor, "/", &by) } else { self.remainder(&divisor, &by) };
            return (self.binary(&divisor, sign, &bound), value);
        }
        let (sign, bound) = match self.state().dares(40) {
            true => self.dice().pick(&[(">=", 0), (">", -1), ("<", 1), ("!=", 1), ("<=", 0)]),
            false => self.dice().pick(&[("!=", 0), (">", 0), ("<", 0), (">=", 1), ("<=", -1), (">", 5), ("<", -1)]),
        };
        (self.with_literal(&divisor, sign, bound), self.binary(&dividend, "/", &divisor))
    }

    /// A new value for `target` that is linear or polynomial in the variables.
    fn update(&mut self, target: &str) -> String {
        let mut sum = match self.dice().weighted(&[6, 2, 1]) {
            0 => target.to_owned(),
            1 => {
                let factor = self.atom();
                self.either_order(target, "*", &factor)
            }
            _ => self.unknown(),
        };
        for _ in 0..self.dice().between(1, 2) {
            let factors = self.dice().pick(&[1, 1, 1, 2, 2, 3]);
            let factors = self.parts(factors, factors, Self::atom);
            self.state().spend(2 * factors.len());
            let term = factors.into_iter().reduce(|product, factor| self.binary(&product, "*", &factor));
            let (term, adds) = (term.unwrap_or_default(), self.dice().chance(75));
            sum = if adds { self.either_order(&sum, "+", &term) } else { self.binary(&sum, "-", &term) };
        }
        sum
    }

    /// One expression in two places.
    fn twice(&mut self, depth: usize) -> String {
        let same = self.repeated(2, |this| this.known_call(depth / 2).unwrap_or_else(|| this.integer(depth)));
        let signs = [(); 2].map(|()| self.dice().pick(&["+", "-", "*"]));
        let other = self.integer(depth);
        let first = if self.dice().chance(70) { self.either_order(&same, signs[0], &other) } else { same.clone() };
        self.either_order(&first, signs[1], &same)
    }

    /// Two operations with constants in a row, which invite the optimiser to combine them.
    fn folded_constants(&mut self, depth: usize) -> String {
        let (mut value, mut constant) = (self.integer(depth), self.divisor(0));
        for _ in 0..2 {
            let sign = self.dice().pick(&["+", "-", "*", "/"]);
            value = if sign == "/" {
                self.binary(&value, sign, &constant)
            } else {
                self.either_order(&value, sign, &constant)
            };
            if self.dice().chance(60) {
                constant = self.divisor(0);
            }
        }
        value
    }

    /// A call of one of the [`State::functions`], if there is time for one.
    fn known_call(&mut self, depth: usize) -> Option<String> {
        let state = self.state();
        let cheap = Vec::from_iter(state.functions.iter().filter(|callee| state.affordable(callee.cost) > 0).cloned());
        let callee = state.dice.pick_recent(cheap)?;
        Some(self.call_of(&callee, depth))
    }

    /// A call of each of the [`State::functions`], or nothing in its place.
    fn call_each(&mut self, statement: impl Fn(&str) -> String) -> Vec<String> {
        let call = |this: &mut Self, callee| {
            if this.dice().chance(75) { statement(&this.call_of(&callee, 1)) } else { String::new() }
        };
        self.state().functions.clone().into_iter().map(|callee| self.part(|this| call(this, callee))).collect()
    }

    fn call_of(&mut self, callee: &Callable, depth: usize) -> String {
        let mut args = Vec::from_iter(callee.recursion.as_ref().map(|recursion| recursion.start(self, callee.cost)));
        self.state().spend(callee.cost);
        args.resize_with(callee.arity, || self.integer(if callee.arity > 4 { 0 } else { depth }));
        if callee.recursion.as_ref().is_some_and(|recursion| recursion.takes_divisor) {
            args[callee.arity - 1] = self.divisor(0);
        }
        self.call(&callee.name, &args)
    }

    /// How many statements the main function has: now and then so many that it is cut into pieces.
    fn length(&mut self, fewest: usize, most: usize) -> usize {
        if self.dice().chance(1) { 500 } else { self.dice().between(fewest, most) }
    }

    /// How many parameters a function has: now and then more than registers hold.
    fn arity(&mut self) -> usize {
        if self.dice().chance(7) { self.dice().between(6, 16) } else { self.dice().between(0, 3) }
    }

    fn small_literal(&mut self) -> String {
        let value = self.dice().pick(&[0, 1, -1, 2]);
        self.literal(value)
    }

    fn with_literal(&mut self, left: &str, sign: &str, right: i64) -> String {
        let right = self.literal(right);
        self.binary(left, sign, &right)
    }

    fn either_order(&mut self, one: &str, sign: &str, other: &str) -> String {
        if self.dice().chance(40) { self.binary(other, sign, one) } else { self.binary(one, sign, other) }
    }
}

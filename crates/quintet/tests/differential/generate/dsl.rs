//! dsl programs: recursive functions, with a `main` that takes arguments and mixes their results.

use super::dialect::{Dialect, State};
use super::recursion::Recursive;
use super::{Program, braces};

/// What dsl has no syntax for. A program gets those that it calls.
const HELPERS: [(&str, &str); 3] = [
    ("clamp(", "clamp(a, k) { if a < k { return pick(same(0 - k) < a, a, 1 - k) } else { return k - 1 } }\n"),
    ("same(", "same(a) { return a }\n"),
    ("pick(", "pick(c, a, b) { if c { return a } else { return b } }\n"),
];

pub fn program(state: &mut State) -> Program {
    let mut generator = Dsl { state, params: Vec::new() };
    let mut source = generator.parts(1, 4, Dsl::integer_functions).concat();
    let (main, arguments) =
        if generator.dice().chance(12) { generator.recursive_entry("main") } else { generator.main() };
    source += &main;
    for (call, definition) in HELPERS {
        if source.contains(call) {
            source += definition;
        }
    }
    Program { source, arguments, ..Program::default() }
}

struct Dsl<'a> {
    state: &'a mut State,
    params: Vec<String>,
}

impl Dsl<'_> {
    /// A `main` that calls the other functions, and its arguments.
    fn main(&mut self) -> (String, Vec<i64>) {
        let arguments = self.parts(1, 3, |this| this.dice().integer());
        let params = Vec::from_iter(arguments.iter().map(|_| self.state.name("a")));
        let definition = self.definition("main", &params, |this| {
            let (calls, first) = (this.call_each(str::to_owned), this.integer(3));
            let sum =
                calls.iter().filter(|call| !call.is_empty()).fold(first, |sum, call| this.binary(call, "-", &sum));
            format!("return {sum}")
        });
        (definition + "\n", arguments)
    }
}

impl Dialect for Dsl<'_> {
    fn state(&mut self) -> &mut State {
        self.state
    }

    fn variable(&mut self) -> Option<String> {
        self.state.dice.pick_recent(&self.params).cloned()
    }

    fn special(&mut self, depth: usize) -> String {
        let test = self.comparison(depth);
        if self.dice().chance(40) {
            return test;
        }
        let args = [test, self.integer(depth), self.integer(depth)];
        self.call("pick", &args)
    }

    /// Only `+`, `-` and `<` exist. They stand in for `*` and `/`, and make up the other comparisons.
    fn binary(&mut self, left: &str, sign: &str, right: &str) -> String {
        let (left, right) = (term(left), term(right));
        match sign {
            "+" | "*" => format!("{left} + {right}"),
            "-" | "/" | "!=" => format!("{left} - {right}"),
            "<" => format!("{left} < {right}"),
            ">" => format!("{right} < {left}"),
            "<=" => format!("same({right} < {left}) < 1"),
            ">=" => format!("1 - same({left} < {right})"),
            _ => format!("pick({left} - {right}, 0, 1)"),
        }
    }

    /// `n + n - 1` is odd, and so is not 0.
    fn hidden_zero(&mut self) -> String {
        let number = self.unknown();
        let even = self.binary(&number, "+", &number);
        format!("pick({}, 0, {number})", self.with_literal(&even, "-", 1))
    }

    fn remainder(&mut self, dividend: &str, divisor: &str) -> String {
        format!("clamp({dividend}, {divisor})")
    }
}

impl Recursive for Dsl<'_> {
    const DIVIDES: bool = false;

    fn definition(&mut self, name: &str, params: &[String], body: impl FnOnce(&mut Self) -> String) -> String {
        self.params = params.to_vec();
        let memo = if self.dice().chance(15) { " [memo]" } else { "" };
        format!("{name}({}){memo} {}", params.join(", "), braces(&[body(self)]))
    }

    /// A `return` does not leave, so one may be overridden, always or sometimes.
    fn giving(&mut self, value: String) -> String {
        self.part(|this| match this.dice().weighted(&[12, 1, 1]) {
            0 => format!("return {value}"),
            1 => format!("return {};\nreturn {value}", this.integer(2)),
            _ => format!("return {value};\nif {} {{ return {} }} else {{ }}", this.comparison(1), this.integer(1)),
        })
    }

    fn only_giving(&self, value: String) -> String {
        format!("return {value}")
    }

    fn branching(&mut self, test: &str, yes: &str, no: &str) -> String {
        format!("if {test} {} else {}", braces(&[yes.to_owned()]), braces(&[no.to_owned()]))
    }
}

/// An expression as an operand, which may have no operator outside brackets.
fn term(expression: &str) -> String {
    let mut depth = 0;
    let has_operator = expression.chars().any(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0 && c == ' '
    });
    if has_operator { format!("same({expression})") } else { expression.to_owned() }
}

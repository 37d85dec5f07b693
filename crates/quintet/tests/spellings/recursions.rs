//! Recursions `f(count, x)`, which give `x` once the count has run out.

use crate::{Program, assert_all_alike};

const N: i64 = 14;

#[test]
fn a_recurrence_whose_calls_meet() {
    for steps in [(1, 2), (1, 3)] {
        let kernel = Add(&Recur(steps.0, &X), &Recur(steps.1, &X));
        assert_all_alike(&spellings(kernel), N, ("was unfolded", 1));
        assert_all_alike(&spellings(kernel), N, ("remembers its results", 1));
    }
}

#[test]
fn a_tree_whose_calls_differ() {
    for steps in [(1, 1), (1, 2), (1, 3), (2, 4)] {
        let kernel = Add(&Recur(steps.0, &Add(&X, &X)), &Recur(steps.1, &Sub(&Left, &X)));
        assert_all_alike(&spellings(kernel), N, ("last levels", 1));
    }
}

#[test]
fn a_sum() {
    assert_all_alike(&spellings(Add(&Left, &Recur(1, &X))), N, ("a recursive call of `f` became a loop", 1));
}

#[test]
fn frames_that_can_be_worked_out_again() {
    assert_all_alike(&spellings(Less(&Left, &Add(&Recur(1, &X), &X))), N, ("became two loops", 1));
}

/// Keeps to what dsl has.
#[derive(Clone, Copy)]
enum Expr<'a> {
    X,
    /// How much of the count is left.
    Left,
    Add(&'a Expr<'a>, &'a Expr<'a>),
    Sub(&'a Expr<'a>, &'a Expr<'a>),
    /// 1 or 0.
    Less(&'a Expr<'a>, &'a Expr<'a>),
    /// A call that uses up so much of the count, with its `x`.
    Recur(i64, &'a Expr<'a>),
}
use Expr::{Add, Left, Less, Recur, Sub, X};

/// How the count is spelt. The function is `f(i, n, x)`, and `n` is passed on as it is.
#[derive(Clone, Copy)]
struct Counter {
    counts_up: bool,
    /// Two operands and the comparison between them.
    test: [&'static str; 3],
    /// Whether that holds in the base case, or else in all others.
    means_done: bool,
}

const COUNTERS: &[Counter] = &[
    Counter { counts_up: false, test: ["i", "<", "1"], means_done: true },
    Counter { counts_up: false, test: ["0", ">=", "i"], means_done: true },
    Counter { counts_up: false, test: ["0", "<", "i"], means_done: false },
    Counter { counts_up: true, test: ["i", "<", "n"], means_done: false },
    Counter { counts_up: true, test: ["i", ">=", "n"], means_done: true },
    Counter { counts_up: true, test: ["n", "<=", "i"], means_done: true },
];

fn spellings(kernel: Expr) -> Vec<Program> {
    let mut programs = Vec::new();
    for language in ["qir", "fnc", "lama", "dsl"] {
        for &counter in COUNTERS.iter().filter(|counter| language != "dsl" || counter.test[1] == "<") {
            programs.extend([false, true].map(|has_helper| Writer { language, counter, has_helper }.program(kernel)));
        }
    }
    programs
}

struct Writer {
    language: &'static str,
    counter: Counter,
    /// Whether `f` calls itself by way of another function.
    has_helper: bool,
}

impl Writer {
    fn program(&self, kernel: Expr) -> Program {
        let Counter { counts_up, test, means_done } = self.counter;
        let (test, deeper) = (test.join(" "), self.expr(kernel));
        let (yes, no) = if means_done { ("x", &*deeper) } else { (&*deeper, "x") };
        let (forward, start) =
            (self.call("f", &["i", "n", "x"]), self.call("f", &[if counts_up { "0" } else { "n" }, "n", "n"]));
        let text = match self.language {
            "qir" => format!(
                "quintet-core 1
                fn add(a: int, b: int) -> int {{ a + b }} fn sub(a: int, b: int) -> int {{ a - b }}
                fn less(a: int, b: int) -> int {{ to_int(a < b) }}
                fn g(i: int, n: int, x: int) -> int {{ {forward} }}
                fn f(i: int, n: int, x: int) -> int {{ if {test} {{ {yes} }} else {{ {no} }} }}
                entry fn main(n: int) {{ print({start}); }}"
            ),
            "fnc" => format!(
                "function add(a, b) return a + b; function sub(a, b) return a - b;
                function less(a, b) {{ if (a < b) return 1; return 0; }}
                function g(i, n, x) return {forward};
                function f(i, n, x) {{ if ({test}) return {yes}; return {no}; }}
                input line; var n = +line; echo {start};"
            ),
            "lama" => format!(
                "define add (a: int) (b: int) : int = a + b\ndefine sub (a: int) (b: int) : int = a - b
                define less (a: int) (b: int) : int = if a < b then 1 else 0
                define g (i: int) (n: int) (x: int) : int = {forward}
                define f (i: int) (n: int) (x: int) : int = if {test} then {yes} else {no}
                define main : () = let n = read in print_int {start}"
            ),
            _ => format!(
                "add(a, b) {{ return a + b }} sub(a, b) {{ return a - b }} less(a, b) {{ return a < b }}
                g(i, n, x) {{ return {forward} }}
                f(i, n, x) {{ if {test} {{ return {yes} }} else {{ return {no} }} }}
                main(n) {{ return {start} }}"
            ),
        };
        Program { language: self.language, text }
    }

    fn expr(&self, expr: Expr) -> String {
        let binary = |name, left: &Expr, right: &Expr| self.call(name, &[&self.expr(*left), &self.expr(*right)]);
        match expr {
            X => "x".to_owned(),
            Left if self.counter.counts_up => self.call("sub", &["n", "i"]),
            Left => "i".to_owned(),
            Add(left, right) => binary("add", left, right),
            Sub(left, right) => binary("sub", left, right),
            Less(left, right) => binary("less", left, right),
            Recur(step, x) => {
                let next = self.call(if self.counter.counts_up { "add" } else { "sub" }, &["i", &step.to_string()]);
                self.call(if self.has_helper { "g" } else { "f" }, &[&next, "n", &self.expr(*x)])
            }
        }
    }

    fn call(&self, name: &str, args: &[&str]) -> String {
        if self.language == "lama" {
            format!("({name} {})", args.join(" "))
        } else {
            format!("{name}({})", args.join(", "))
        }
    }
}

//! Counted loops over the variables `a`, `b` and `c`, which start at 1.

use crate::{Program, assert_all_alike};

/// The count of the outermost loop. nx has no input, so there it is a constant.
const N: i64 = 300;

#[test]
fn a_loop_that_falls_idle() {
    let body = [When("a < 100", "a", "a * 3 + 1")];
    assert_all_alike(&spellings(&[Loop("n", &body)]), N, ("nothing left to do", 1));
}

#[test]
fn a_loop_that_falls_idle_by_a_flag() {
    let body = [When("c > 0", "a", "a * a / 7 + 5"), When("a > 1000", "c", "0")];
    assert_all_alike(&spellings(&[Loop("n", &body)]), N, ("nothing left to do", 1));
}

#[test]
fn a_polynomial_sum() {
    let body = [Set("b", "b + 1"), Set("a", "a + 3 * b * b - 5 * b + 7")];
    assert_all_alike(&spellings(&[Loop("n", &body)]), N, ("became a formula", 1));
}

#[test]
fn a_long_linear_recurrence() {
    let body = [Set("c", "a * 5 + b * 7 + 1"), Set("a", "b * 3 - c * 11 + 2"), Set("b", "c * 13 + a * 17 + 3")];
    assert_all_alike(&spellings(&[Loop("n", &body)]), N, ("became a formula", 1));
}

#[test]
fn a_nest_of_sums() {
    let inner = [Set("a", "a + b")];
    assert_all_alike(&spellings(&[Loop("n", &[Set("b", "b + 2"), Loop("n", &inner)])]), N, ("became a formula", 2));
}

#[test]
fn a_sum_under_a_test_that_never_changes() {
    let body = [Set("b", "b + 1"), When("n > 5", "a", "a + b")];
    assert_all_alike(&spellings(&[Loop("n", &body)]), N, ("became a formula", 1));
}

#[test]
fn a_short_inner_loop() {
    let digits = [Set("a", "a + c - c / 10 * 10"), Set("c", "c / 10")];
    let body = [Set("b", "b * 31 + 7"), Set("c", "b"), Loop("6", &digits)];
    assert_all_alike(&spellings(&[Loop("n", &body)]), N, ("unrolled completely", 1));
}

/// Its expressions keep to what all the languages spell alike.
#[derive(Clone, Copy)]
enum Statement<'a> {
    Set(&'a str, &'a str),
    /// An assignment under a test.
    When(&'a str, &'a str, &'a str),
    /// A body that runs so many times, which is at least once.
    Loop(&'a str, &'a [Statement<'a>]),
}
use Statement::{Loop, Set, When};

/// How a counter is spelt. `$` stands for the count, and `#` for the counter.
#[derive(Clone, Copy)]
struct Counter {
    start: &'static str,
    test: &'static str,
    next: &'static str,
}

const COUNTERS: &[Counter] = &[
    Counter { start: "0", test: "# < $", next: "# + 1" },
    Counter { start: "0", test: "$ > #", next: "1 + #" },
    Counter { start: "1", test: "# <= $", next: "# + 1" },
    Counter { start: "0", test: "# != $", next: "# + 1" },
    Counter { start: "$", test: "# > 0", next: "# - 1" },
    Counter { start: "$", test: "1 <= #", next: "# - 1" },
    Counter { start: "$", test: "0 != #", next: "# - 1" },
    Counter { start: "0", test: "$ - # > 0", next: "# + 1" },
];

/// The ways in which a loop is built round its counter.
#[derive(Clone, Copy)]
enum Form {
    TestAtTop(Counter),
    TestAtBottom(Counter),
    /// The test and the step are calls.
    Helpers(Counter),
    TailCall(Counter),
    FncWhile(Counter),
    /// With this heading.
    FncFor(&'static str),
    Lama(Counter),
    Nx,
}

fn spellings(kernel: &[Statement]) -> Vec<Program> {
    let with_counter = [Form::TestAtTop, Form::TestAtBottom, Form::Helpers, Form::TailCall, Form::FncWhile, Form::Lama];
    let forms = with_counter.into_iter().flat_map(|form| COUNTERS.iter().copied().map(form));
    let others = [Form::FncFor("# = 1 to $"), Form::FncFor("# = $ to 1 step -1"), Form::Nx];
    forms.chain(others).map(|form| Writer { form, functions: String::new(), loops: 0 }.program(kernel)).collect()
}

struct Writer {
    form: Form,
    /// What has to stand before the main program.
    functions: String,
    loops: usize,
}

impl Writer {
    fn program(mut self, kernel: &[Statement]) -> Program {
        let (body, functions) = (self.statements(kernel), self.functions);
        let (language, text) = match self.form {
            Form::FncWhile(_) | Form::FncFor(_) => {
                ("fnc", format!("input line; var n = +line; var a = 1; var b = 1; var c = 1;\n{body}\necho a + b + c;"))
            }
            Form::Lama(_) => (
                "lama",
                format!(
                    "{functions}define main : () = let n = read in let a, b, c = 1, 1, 1 in {body} print_int (a + b + c)"
                ),
            ),
            Form::Nx => ("nx", format!("let n be {N}; let a be 1; let b be 1; let c be 1;\n{body}\nprint a + b + c;")),
            _ => (
                "qir",
                format!(
                    "quintet-core 1\n{functions}entry fn main(n: int) {{ let (a, b, c) = (1, 1, 1); {body} print(a + b + c); }}"
                ),
            ),
        };
        Program { language, text }
    }

    fn statements(&mut self, statements: &[Statement]) -> String {
        Vec::from_iter(statements.iter().map(|&statement| self.statement(statement))).join(" ")
    }

    fn statement(&mut self, statement: Statement) -> String {
        match (statement, self.form) {
            (Set(name, value), Form::Lama(_)) => format!("let {name} = {value} in"),
            (Set(name, value), Form::Nx) => format!("set {name} to {value};"),
            (Set(name, value), _) => format!("{name} = {value};"),
            (When(test, name, value), Form::Lama(_)) => format!("let {name} = if {test} then {value} else {name} in"),
            (When(test, name, value), Form::Nx) => format!("rep {test} {{ set {name} to {value}; }}"),
            (When(test, name, value), _) => format!("if ({test}) {{ {name} = {value}; }}"),
            (Loop(count, body), _) => {
                let body = self.statements(body);
                self.loops += 1;
                let spell = |text: String| text.replace('$', count).replace('#', &format!("i{}", self.loops));
                let (function, statement) = self.form.template(&body, self.loops);
                self.functions += &spell(function);
                spell(statement)
            }
        }
    }
}

impl Form {
    /// The functions that the loop of this number needs, and the loop itself.
    fn template(self, body: &str, number: usize) -> (String, String) {
        let alone = |statement| (String::new(), statement);
        match self {
            Form::TestAtTop(Counter { start, test, next }) => {
                alone(format!("let # = {start}; while {test} {{ {body} # = {next}; }}"))
            }
            Form::TestAtBottom(Counter { start, test, next }) => {
                alone(format!("let # = {start}; loop {{ {body} # = {next}; if !({test}) {{ break; }} }}"))
            }
            Form::Helpers(Counter { start, test, next }) => (
                format!(
                    "fn more{number}(#: int, n: int) -> bool {{ {test} }}\nfn next{number}(#: int) -> int {{ {next} }}\n"
                ),
                format!("let # = {start}; while more{number}(#, n) {{ {body} # = next{number}(#); }}"),
            ),
            Form::TailCall(Counter { start, test, next }) => (
                format!(
                    "fn go{number}(#: int, n: int, a: int, b: int, c: int) -> (int, int, int) {{
                        if {test} {{ {body} become go{number}({next}, n, a, b, c) }} else {{ (a, b, c) }}
                    }}\n"
                ),
                format!("let all = go{number}({start}, n, a, b, c); a = all.0; b = all.1; c = all.2;"),
            ),
            Form::FncWhile(Counter { start, test, next }) => {
                alone(format!("var # = {start}; while ({test}) {{ {body} # = {next}; }}"))
            }
            Form::FncFor(heading) => alone(format!("for ({heading}) {{ {body} }}")),
            Form::Lama(Counter { start, test, next }) => (
                format!(
                    "define go{number} (#: int) (n: int) (a: int) (b: int) (c: int) : int * int * int =
                        if {test} then ({body} go{number} ({next}) n a b c) else (a, b, c)\n"
                ),
                format!("let a, b, c = go{number} {start} n a b c in"),
            ),
            Form::Nx => alone(format!("rep $ {{ {body} }}")),
        }
    }
}

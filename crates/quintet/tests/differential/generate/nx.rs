//! nx programs: nested `rep`s, as loops and as `if`s, over a few variables.

use super::closed_form::ClosedForm;
use super::dialect::{Dialect, State};
use super::loops::{self, Head, Imperative};
use super::{Program, braces, lines};

pub fn program(state: &mut State) -> Program {
    let mut generator = Nx { state, variables: Vec::new() };
    let mut statements = generator.parts(2, 5, Nx::unknown_variable);
    statements.extend(generator.parts(2, 7, |this| this.statement(3)));
    statements.extend(generator.part(|this| this.dice().chance(30).then(|| this.long_rep())));
    for variable in generator.variables.clone() {
        statements.extend(generator.part(|this| this.dice().chance(85)).then(|| format!("print {variable};")));
    }
    Program { source: lines(&statements), ..Program::default() }
}

struct Nx<'a> {
    state: &'a mut State,
    variables: Vec<String>,
}

impl Nx<'_> {
    fn statement(&mut self, depth: usize) -> String {
        let (target, nests) = (self.unknown(), usize::from(depth > 0));
        match self.dice().weighted(&[1, 4, 4, 3, 3, 2, 4 * nests, 5 * nests, 2 * nests, 3 * nests, 3 * nests]) {
            0 => String::new(),
            1 => format!("set {target} to {};", self.integer(3)),
            2 => format!("{target} be {};", self.update(&target)),
            3 => self.declaration(),
            4 => format!("print {};", self.integer(2)),
            5 => {
                let (test, value) = self.guarded(1);
                format!("rep {test} {{ {target} be {value}; }}")
            }
            6 => {
                let test = if self.dice().chance(20) { format!("?{}", self.unknown()) } else { self.test(1) };
                format!("rep {test} {}", self.block(|this| this.statement(depth - 1)))
            }
            7 => self.rep(|this| this.statement(depth - 1)),
            8 => {
                let test = self.test(0);
                let count = self.state.passes();
                let pass = self.repeated(count, |this| this.block(|this| this.statement(depth - 1)));
                format!("rep {count} {{ rep {test} {pass} }}")
            }
            9 => loops::counted_loop(self),
            _ => self.rep(|this| this.algebra(depth - 1)),
        }
    }

    /// A statement of a loop that may have a closed form.
    fn algebra(&mut self, depth: usize) -> String {
        let target = self.unknown();
        match self.dice().weighted(&[1, 8, 4, 2, 2 * usize::from(depth > 0)]) {
            0 => String::new(),
            1 => format!("{target} be {};", self.update(&target)),
            2 => format!("{target} be {target} + {};", self.constant()),
            3 => {
                let (saved, other) = (self.state.name("t"), self.unknown());
                format!("let {saved} be {};\n{target} be {other};\n{other} be {saved};", self.update(&target))
            }
            _ => self.rep(|this| this.algebra(depth - 1)),
        }
    }

    fn rep(&mut self, statement: impl FnMut(&mut Self) -> String) -> String {
        let passes = self.state.passes();
        let count = match self.dice().weighted(&[5, 1, 2, 4]) {
            0 => passes.to_string(),
            1 => format!("-{passes}"),
            2 => self.dice().pick(&["0", "1", "-1"]).to_owned(),
            _ => self.small(passes),
        };
        format!("rep {count} {}", self.repeated(passes, |this| this.block(statement)))
    }

    fn long_rep(&mut self) -> String {
        let ClosedForm { passes, counter, variables } = ClosedForm::plan(self);
        let (offset, sign) = (self.small(9), self.dice().pick(&["+", "-"]));
        let mut body = Vec::from_iter(variables.iter().map(|each| format!("{} be {};", each.name, each.next)));
        body.insert(self.dice().between(0, body.len()), format!("{counter} be {counter} + {};", self.constant()));
        let mut statements = vec![format!("let {counter} be {};", self.atom())];
        statements.extend(variables.iter().map(|each| format!("let {} be {};", each.name, each.first)));
        statements.push(format!("rep {offset} {sign} {passes} {}", braces(&body)));
        self.variables.extend(variables.into_iter().map(|each| each.name));
        lines(&statements)
    }

    /// nx has no input, so a loop that the optimiser cannot see through makes a value unknown.
    fn unknown_variable(&mut self) -> String {
        let (name, first, passes) = (self.state.name("v"), self.constant(), self.dice().between(40, 70));
        self.variables.push(name.clone());
        let declaration = format!("let {name} be {first};");
        if !self.dice().chance(65) {
            return declaration;
        }
        let (modulus, offset) = (self.dice().pick(&["2", "7", "1000", "4294967311"]), self.constant());
        let last = if self.dice().chance(25) { name.clone() } else { self.remainder(&name, modulus) };
        format!(
            "{declaration}\nrep {passes} {{ {name} be {name} * 31 + {name} / 3 - 17; }}\n{name} be {last} + {offset};"
        )
    }

    fn declaration(&mut self) -> String {
        let (name, value) = (self.state.name("v"), self.integer(2));
        self.variables.push(name.clone());
        format!("let {name} be {value};")
    }

    fn block(&mut self, statement: impl FnMut(&mut Self) -> String) -> String {
        let outer = self.variables.len();
        let statements = self.parts(1, 4, statement);
        self.variables.truncate(outer);
        braces(&statements)
    }

    /// An expression that is 1 or 0.
    fn test(&mut self, depth: usize) -> String {
        let (left, right) = match self.dice().weighted(&[6, 2, 1, 1]) {
            0 => return self.comparison(depth),
            1 => (self.comparison(depth), self.integer(depth)),
            2 => return format!("(!{})", self.integer(depth)),
            _ => {
                let (test, value) = self.guarded(depth);
                return self.binary(&test, "&", &value);
            }
        };
        let sign = self.dice().pick(&["&", "|"]);
        self.either_order(&left, sign, &right)
    }
}

impl Imperative for Nx<'_> {
    fn define(&mut self, name: &str, value: &str) -> String {
        format!("let {name} be {value};")
    }

    fn set(&mut self, name: &str, value: &str) -> String {
        format!("{name} be {value};")
    }

    fn show(&mut self, value: &str) -> String {
        format!("print {value};")
    }

    fn repeat(&mut self, head: Head, body: Vec<String>) -> String {
        format!("rep {} {}", self.perhaps_hidden(head.trips as i64), braces(&body))
    }

    fn choose(&mut self, test: &str, yes: &[String], no: &[String]) -> String {
        if no.is_empty() {
            return format!("rep {test} {}", braces(yes));
        }
        let answer = self.state.name("t");
        format!("let {answer} be {test};\nrep {answer} {}\nrep !{answer} {}", braces(yes), braces(no))
    }
}

impl Dialect for Nx<'_> {
    fn state(&mut self) -> &mut State {
        self.state
    }

    fn variable(&mut self) -> Option<String> {
        self.state.dice.pick_recent(&self.variables).cloned()
    }

    fn special(&mut self, depth: usize) -> String {
        if self.dice().chance(50) {
            return self.test(depth);
        }
        if self.dice().chance(25) {
            let (number, sign) = (self.unknown(), self.dice().pick(&["*", "=", "<", ">"]));
            let other = if sign == "*" { &number } else { self.dice().pick(&["0", "1", "(-1)"]) };
            let (left, right) = (format!("?{number}"), other.to_owned());
            let (left, right) = if self.dice().chance(50) { (left, right) } else { (right, left) };
            return self.binary(&left, sign, &right);
        }
        format!("({}{})", self.dice().pick(&["-", "?", "+"]), self.integer(depth))
    }

    fn binary(&mut self, left: &str, sign: &str, right: &str) -> String {
        match sign {
            "==" => format!("({left} = {right})"),
            "!=" => format!("(!({left} = {right}))"),
            "<=" => format!("(!({left} > {right}))"),
            ">=" => format!("(!({left} < {right}))"),
            _ => format!("({left} {sign} {right})"),
        }
    }
}

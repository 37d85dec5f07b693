//! calc programs: one expression, which tries the folding of constants.

use super::Program;
use super::dialect::{Dialect, State};

pub fn program(state: &mut State) -> Program {
    let mut generator = Calc { state };
    let terms = generator.parts(2, 5, |this| this.integer(4));
    Program { source: format!("(+ {})\n", terms.join("\n   ")), ..Program::default() }
}

struct Calc<'a> {
    state: &'a mut State,
}

impl Dialect for Calc<'_> {
    fn state(&mut self) -> &mut State {
        self.state
    }

    fn variable(&mut self) -> Option<String> {
        None
    }

    fn special(&mut self, depth: usize) -> String {
        let sign = self.dice().pick(&["+", "-", "*", "/", "%"]);
        let first = self.integer(depth);
        let rest = self.parts(1, 3, |this| if "/%".contains(sign) { this.divisor(depth) } else { this.integer(depth) });
        self.binary(&first, sign, &rest.join(" "))
    }

    fn binary(&mut self, left: &str, sign: &str, right: &str) -> String {
        format!("({sign} {left} {right})")
    }

    fn remainder(&mut self, dividend: &str, divisor: &str) -> String {
        self.binary(dividend, "%", divisor)
    }
}

//! Floats, with the special values and the shapes that tempt an optimiser to treat them as real numbers.

use super::types::Type;
use super::{Dialect, Qir, braces};

const TWO_TO_53: f64 = 9_007_199_254_740_992.0;
const TWO_TO_63: f64 = 9_223_372_036_854_775_808.0;
const SIGNS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];
/// About how many operations `sin` and its like run.
const FUNCTION_COST: usize = 150;

/// Each `x` and each `y` is one operand, and each `c` one constant. For real numbers, all of these are simpler.
#[rustfmt::skip]
const TEMPTATIONS: &[&str] = &[
    "x + 0.0", "0.0 + x", "x - 0.0", "0.0 - x", "x + -0.0", "-0.0 - x", "x * 1.0", "x * 0.0", "x * -1.0", "x * 2.0",
    "x / 1.0", "x / -1.0", "0.0 / x", "x - x", "x / x", "x + -x", "-(-x)", "-(x - y)", "-x + y", "-x * -y", "x + y - y",
    "x * y / y", "x + c + c", "x + c - c", "c + x + 1.0", "x * c * c", "x * c / c", "x / c", "1.0 / (1.0 / x)",
    "x * y + c", "c - x * y", "x * c + y * c", "x + x + x", "sqrt(x * x)", "sqrt(x) * sqrt(x)", "abs(-x)", "abs(x * x)",
    "abs(sqrt(x))", "-floor(-x)", "ceil(floor(x))", "floor(x + 0.5)", "to_float(to_int(x))", "from_bits(to_bits(x))",
    "from_bits(to_bits(x) ^ 1 << 63)", "from_bits(to_bits(-x) >>> 1)", "if x < y { x } else { y }",
    "if x > y { x } else { y }", "if x < 0.0 { -x } else { x }", "if x == 0.0 { 0.0 } else { x }",
    "if x == y { y } else { x }", "if x != 0.0 { 1.0 } else { 1.0 / x }", "if x == x { y } else { c }",
    "if x < y { 1.0 } else if x >= y { 2.0 } else { 3.0 }", "if x <= y { if y <= x { x } else { c } } else { y }",
];

/// The same for comparisons.
#[rustfmt::skip]
const TEMPTING_TESTS: &[&str] = &[
    "x == x", "x != x", "x <= x", "x < x", "!(x < y)", "!(x <= y)", "!(x > y)", "!(x >= y)", "!(x == y)", "!(x < c)",
    "x < y || x >= y", "x < y || x > y", "x <= y && x >= y", "(x < y) == (y <= x)", "x - y == 0.0", "x + 1.0 > x",
    "x * x >= 0.0", "abs(x) >= 0.0", "abs(x) < 0.0", "-x < -y", "x <= 1.0 / 0.0", "x > -1.0 / 0.0", "x == -x",
    "to_bits(x) == to_bits(y)", "to_bits(x) < 0", "to_bits(abs(x)) >= 0", "to_int(x) < to_int(y)", "floor(x) <= x",
];

/// The floats on whose every pair a shape is tried.
const SPECIAL_COUNT: usize = 10;
const SPECIAL: &str = "fn special(n: int) -> float {
  match n {
    0 => 0.0, 1 => -0.0, 2 => 0.0 / 0.0, 3 => 1.0 / 0.0, 4 => -1.0 / 0.0,
    5 => 0.1, 6 => -49.0, 7 => 5e-324, 8 => 9007199254740992.0, _ => -1e308,
  }
}";

impl Qir<'_> {
    pub fn float(&mut self, depth: usize) -> String {
        let operand = |this: &mut Self| this.value(&Type::Float, depth);
        let extra = 5 * usize::from(self.extras.mathematics);
        match self.state.dice.weighted(&[1, 8, 8, 3, 3, extra, 2 * usize::from(self.extras.decimals)]) {
            1 => format!("({} {} {})", operand(self), self.dice().pick(&["+", "-", "*", "/"]), operand(self)),
            2 => self.filled_in(TEMPTATIONS, depth),
            3 => format!("{}({})", self.dice().pick(&["-", "abs", "sqrt", "floor", "ceil"]), operand(self)),
            4 => format!("{}({})", self.dice().pick(&["to_float", "to_float", "from_bits"]), self.integer(depth)),
            5 if self.affords(FUNCTION_COST) => self.transcendental(depth),
            6 if self.affords_decimals() => format!("parse_float({}).1", self.numeral()),
            _ => self.float_atom(),
        }
    }

    pub fn transcendental(&mut self, depth: usize) -> String {
        format!("{}({})", self.dice().pick(&["sin", "cos", "atan", "exp", "log"]), self.value(&Type::Float, depth))
    }

    pub fn float_comparison(&mut self, depth: usize) -> String {
        if self.dice().chance(50) {
            return self.filled_in(TEMPTING_TESTS, depth);
        }
        let (left, right) = (self.value(&Type::Float, depth), self.value(&Type::Float, 0));
        format!("({}({left} {} {right}))", self.dice().pick(&["", "!"]), self.dice().pick(&SIGNS))
    }

    /// Tries some shapes on every pair of special floats. Most are wrongly simplified for only one or two of them.
    pub fn float_trial(&mut self) -> String {
        self.items.add("special", SPECIAL.to_owned());
        let (pairs, constant) = (self.hidden((SPECIAL_COUNT * SPECIAL_COUNT) as i64), self.some_float());
        let operands = format!("special(left / {SPECIAL_COUNT}), special(left % {SPECIAL_COUNT})");
        let mut body = vec![format!("left -= 1;\nlet (x, y, c) = ({operands}, {});", self.float_literal(constant))];
        body.extend(self.parts(3, 8, |this| match this.dice().between(0, 9) {
            0 => String::new(),
            1..=6 => format!("sum = sum * 31 + to_bits({}) % 1000000007;", this.dice().pick(TEMPTATIONS)),
            7 => format!("sum = sum * 31 + to_int({});", this.dice().pick(TEMPTING_TESTS)),
            _ => format!("if {} {{ sum = sum * 31 + left; }}", this.dice().pick(TEMPTING_TESTS)),
        }));
        let repeated = format!("while left > 0 {}", braces(&body));
        braces(&[format!("let (left, sum) = ({pairs}, 0);"), repeated, "print(sum); print_byte(10);".to_owned()])
    }

    /// One of the shapes, with operands that are often special.
    fn filled_in(&mut self, shapes: &[&str], depth: usize) -> String {
        self.state.spend(6);
        let operand = |this: &mut Self, depth| {
            if !this.dice().chance(35) {
                return this.value(&Type::Float, depth);
            }
            let special = this.dice().pick(&[0.0, -0.0, -0.0, f64::NAN, f64::NAN, f64::INFINITY, f64::NEG_INFINITY]);
            this.hidden_float(special)
        };
        let shape = self.dice().pick(shapes);
        let mut start = format!("let x = {};", operand(self, depth));
        let has = |word| shape.split(|c: char| !c.is_ascii_alphabetic()).any(|found| found == word);
        if has("y") {
            start += &format!(" let y = {};", operand(self, 0));
        }
        if has("c") {
            let constant = self.some_float();
            start += &format!(" let c = {};", self.float_literal(constant));
        }
        format!("({{ {start} {shape} }})")
    }

    /// A variable or a constant, which the optimiser may not know.
    pub fn float_atom(&mut self) -> String {
        let is_wanted = self.dice().chance(65);
        if let Some(variable) = self.visible(|ty| is_wanted && *ty == Type::Float) {
            return variable.name;
        }
        if self.dice().chance(20) {
            return format!("to_float({})", self.unknown());
        }
        let value = self.some_float();
        self.perhaps_hidden_float(value)
    }

    pub fn some_float(&mut self) -> f64 {
        let dice = self.dice();
        let magnitude = match dice.weighted(&[8, 5, 3, 1, 2, 2, 2]) {
            0 => dice.pick(&[1.0, 2.0, 0.5, 3.0, 1.5, 2.5, 4.0, 10.0, 49.0, 0.25]),
            1 => dice.pick(&[0.1, 0.2, 0.3, 1.0 / 3.0, 1e-7, 1e15, 1e16, 1e22, 1e23, 0.499_999_999_999_999_94]),
            2 => 0.0,
            3 => dice.pick(&[f64::INFINITY, f64::NAN]),
            4 => dice.pick(&[5e-324, 1.5e-323, f64::MIN_POSITIVE, f64::MIN_POSITIVE / 2.0, 1e-200, 1e200, f64::MAX]),
            5 => {
                let edge = dice.pick(&[TWO_TO_53, TWO_TO_63, TWO_TO_53 / 2.0, 2.0 * TWO_TO_63, 2_147_483_648.0, 1.0]);
                dice.pick(&[edge, edge.next_down(), edge.next_up()])
            }
            _ => dice.integer() as f64 / dice.pick(&[1.0, 7.0, 1000.0]),
        };
        if dice.chance(30) { -magnitude } else { magnitude }
    }

    pub fn float_literal(&mut self, value: f64) -> String {
        match value {
            _ if value.is_nan() => self.dice().pick(&["(0.0 / 0.0)", "(-(0.0 / 0.0))", "from_bits(-1)"]).to_owned(),
            _ if value.is_infinite() => format!("({:?} / 0.0)", value.signum()),
            _ if value.is_sign_negative() => format!("({value:?})"),
            _ => format!("{value:?}"),
        }
    }

    pub fn perhaps_hidden_float(&mut self, value: f64) -> String {
        self.part(|this| if this.dice().chance(40) { this.hidden_float(value) } else { this.float_literal(value) })
    }

    /// This very value, in a form that the optimiser may not see through. A NaN has any sign and payload.
    fn hidden_float(&mut self, value: f64) -> String {
        let nan = self.dice().pick(&[0x7ff8 << 48, -1, 0x7ff0 << 48 | 1]);
        format!("from_bits({})", self.hidden(if value.is_nan() { nan } else { value.to_bits() as i64 }))
    }
}

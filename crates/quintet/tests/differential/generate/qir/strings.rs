//! The built-in functions of version 2 that take or give text, and the input that they read.

use super::types::{Length, Type};
use super::{Dialect, Qir};

/// About how many operations it takes to print or parse a float.
const DECIMAL_COST: usize = 400;
const LITERALS: [&str; 5] = ["\"\"", "\"a\"", "\"text\"", "\"\\0\\xFF\\u{e9}\"", "\"a string that is not so short\""];
#[rustfmt::skip]
const NUMERALS: &[&str] = &[
    "1", "-0", "+.5", "5.", " 2.5\\t", "1e400", "-1e-400", "4.9e-324", "2.47e-324", "9007199254740993", "1E+2", "inf",
    "-Infinity", "nan", "", ".", "1e", "0x10", "1_0", "1.5 x", "0.1000000000000000055511151231257827",
];

impl Qir<'_> {
    /// The input with what the cooked reads drop and `read_raw` keeps.
    pub fn roughened(&mut self, input: &str) -> String {
        let mut rough = self.dice().pick(&["", "", "\u{feff}", "\u{feff}", "\r\n", "\u{feff}\u{feff}"]).to_owned();
        for line in input.lines() {
            rough += line;
            rough += self.dice().pick(&["\n", "\n", "\r\n", "\r\n", "\r\r\n", "\r", " "]);
        }
        rough
    }

    /// Prints what some built-in functions give that expressions seldom reach.
    pub fn rare_built_ins(&mut self) -> Vec<String> {
        let mut values = Vec::new();
        let mut add = |this: &mut Self, is_wanted: bool, most, make: &dyn Fn(&mut Self) -> String| {
            let made = this.parts(0, most * usize::from(is_wanted), |this| this.dice().chance(90).then(|| make(this)));
            values.extend(made.into_iter().flatten());
        };
        let (decimals, mathematics, reads) = (self.extras.decimals, self.extras.mathematics, self.dice().chance(20));
        add(self, decimals, 3, &|this| this.decimal(1, 5));
        add(self, decimals, 2, &|this| format!("to_bits(parse_float({}).1)", this.numeral()));
        add(self, mathematics, 6, &|this| format!("to_bits({})", this.transcendental(0)));
        add(self, true, 1, &|this| format!("to_int({})", this.float_atom()));
        add(self, reads, 9, &|this| match this.state.dares(15) {
            true => "read_int()".to_owned(),
            false => this.dice().pick(&["read_raw()", "read_raw()", "read_byte()", "read_line()"]).to_owned(),
        });
        values.iter().map(|value| format!("print({value}); print_byte(10);")).collect()
    }

    /// Whether the program turns floats into text or back, and has time for that here.
    pub fn affords_decimals(&mut self) -> bool {
        self.extras.decimals && self.affords(DECIMAL_COST)
    }

    /// At most one stored string goes into it, so that no loop doubles its length.
    pub fn string(&mut self, depth: usize) -> String {
        match self.dice().weighted(&[3, 2, 3]) {
            0 => self.short_string(depth),
            1 => format!("concat({}, {})", self.value(&Type::Text, depth), self.short_string(0)),
            _ => self.substring(depth, 5),
        }
    }

    fn short_string(&mut self, depth: usize) -> String {
        let decimals = 6 * usize::from(self.extras.decimals);
        match self.state.dice.weighted(&[2, 2, 2, 1, decimals, usize::from(self.is_open())]) {
            1 => format!("from_byte({})", self.integer(depth)),
            2 => format!("to_string({})", self.value(&Type::Bytes(Length::Any), depth)),
            3 => format!("to_string({})", self.atom()),
            4 if self.affords_decimals() => self.decimal(depth, 5),
            5 => "read_line()".to_owned(),
            _ => self.dice().pick(&LITERALS).to_owned(),
        }
    }

    /// A part of a string. So many times in a hundred, a risky program's may be out of bounds.
    fn substring(&mut self, depth: usize, percent: usize) -> String {
        let (text, some) = (self.value(&Type::Text, depth), format!("({} >>> 1) % (length(s) + 1)", self.unknown()));
        let (from, to) = match self.state.dares(percent) {
            true => self.dice().pick(&[("-1", "0"), ("1", "0"), ("0", "length(s) + 1"), ("1", "2"), ("1 << 63", "1")]),
            false => self.dice().pick(&[("0", "length(s)"), ("0", &some), (&some, "length(s)"), (&some, &some)]),
        };
        format!("({{ let s = {text}; substring(s, {from}, {to}) }})")
    }

    /// A float as text. So many times in a hundred, a risky program may ask for too many digits or too few.
    fn decimal(&mut self, depth: usize, percent: usize) -> String {
        let float = self.value(&Type::Float, depth);
        let digits = match self.state.dares(percent) {
            true => self.dice().pick(&[-1, 1101, 1 << 32, i64::MIN]),
            false if self.dice().chance(50) => return format!("to_string({float})"),
            false if self.dice().chance(10) && self.affords(20 * DECIMAL_COST) => 1100,
            false => self.dice().pick(&[0, 1, 2, 6, 17, 30]),
        };
        format!("to_fixed({float}, {})", self.perhaps_hidden(digits))
    }

    /// A string that may be a float.
    pub fn numeral(&mut self) -> String {
        if self.dice().chance(40) { self.short_string(0) } else { format!("\"{}\"", self.dice().pick(NUMERALS)) }
    }

    /// An integer that comes from a string, from bytes or from the input.
    pub fn integer_of_text(&mut self, depth: usize) -> String {
        let decimals = usize::from(self.extras.decimals);
        match self.state.dice.weighted(&[2, 2, 1, 8 * usize::from(self.is_open()), decimals]) {
            1 => format!("get(concat({}, \"ab\"), {} & 1)", self.value(&Type::Text, depth), self.atom()),
            2 => format!("to_int({} <= {})", self.value(&Type::Text, depth), self.value(&Type::Text, 0)),
            3 => self
                .dice()
                .pick(&["read_raw()", "read_raw()", "read_byte()", "(read_raw() * 256 + read_byte())"])
                .to_owned(),
            4 if self.affords_decimals() => format!("to_int(parse_float({}).0)", self.numeral()),
            _ => format!("length({})", self.value(&Type::Text, depth)),
        }
    }

    /// Something that can fail, or that reads, and whose result is dropped.
    pub fn unused_result(&mut self) -> String {
        let (ty, fails) = (self.common_type(), self.state.dares(30));
        let [length, index] = [[2, -1], [1, 2]].map(|choice| self.perhaps_hidden(choice[usize::from(fails)]));
        let unused = match self.state.dice.weighted(&[2, 2, 2, 1, 1, 2, 3 * usize::from(self.extras.decimals), 2]) {
            1 => format!("new_array({length}, {})", self.value(&ty, 1)),
            2 => format!("get(new_array(2, {}), {index})", self.value(&ty, 0)),
            3 => format!("new_bytes({length})"),
            4 => format!("set(new_bytes(2), {index}, {})", self.atom()),
            5 => self.substring(0, 30),
            6 if self.affords_decimals() => self.decimal(0, 30),
            7 => self.integer_of_text(0),
            _ => self.value(&ty, 1),
        };
        if self.dice().chance(40) { format!("{} {{ {unused}; }}", self.elsewhere()) } else { unused + ";" }
    }
}

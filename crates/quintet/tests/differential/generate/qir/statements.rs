//! Statements over what version 1 has: integers, arrays of them, and strings.

use super::scope::{Access, Variable};
use super::types::{LEAST_LENGTH, Type};
use super::{Dialect, Qir, braces};
use crate::generate::loops;

impl Qir<'_> {
    /// A statement of any version that the program has.
    pub fn statement(&mut self, depth: usize) -> String {
        if self.scope.access == Access::Nothing || self.has_data && self.dice().chance(65) {
            return self.data_statement(depth);
        }
        let (nests, prints) = (usize::from(depth > 0), usize::from(self.scope.access == Access::Everything));
        let [target, array, text] = [Type::Int, Type::table(), Type::Text].map(|ty| self.named(&ty));
        let weights = [1, 4, 3, 3, 3 * prints, 5, 2, 2, 4 * nests, 2 * prints, 1, 4 * nests * prints, 3 * nests];
        match self.dice().weighted(&weights) {
            0 => String::new(),
            1 => self.declaration(),
            2 => format!("{target} = {};", self.update(&target)),
            3 => format!("{target} {}= {};", self.dice().pick(&["", "+", "^", "|", "&", "<<", ">>"]), self.integer(2)),
            4 => format!("print({}); print_byte(10);", self.integer(3)),
            5 => format!("set({array}, {}, {});", self.index(&array), self.integer(2)),
            6 => format!("{array} = {};", self.array()),
            7 => format!("{text} = {};", self.text()),
            8 => format!("if {} {} else {}", self.comparison(1), self.block(depth - 1), self.block(depth - 1)),
            9 if self.state.dares(10) => format!("if {} {{ fail \"\"; }}", self.comparison(1)),
            9 => format!("print({});", self.text()),
            10 => {
                let (first, step) = (self.atom(), self.atom());
                let both = format!("let (one, other) = (tally({first}), tally({first}));");
                format!("{{ {both} {target} = one({step}) * 3 + one({step}) * 5 + other({step}); }}")
            }
            11 => loops::counted_loop(self),
            _ => self.counted_loop(depth - 1, &array),
        }
    }

    fn declaration(&mut self) -> String {
        let (name, (value, ty)) = match self.dice().weighted(&[4, 2, 1]) {
            0 => (self.state.name("v"), (self.integer(2), Type::Int)),
            1 => (self.state.name("r"), (self.array(), Type::table())),
            _ => (self.state.name("s"), (self.text(), Type::Text)),
        };
        self.declare(&name, &ty);
        format!("let {name} = {value};")
    }

    fn counted_loop(&mut self, depth: usize, array: &str) -> String {
        let (counter, passes, over_array) = (self.state.name("i"), self.state.passes(), self.dice().chance(35));
        let bound = if self.dice().chance(50) { self.small(passes) } else { passes.to_string() };
        let (bound, passes) = if over_array { (format!("length({array})"), 2 * LEAST_LENGTH) } else { (bound, passes) };
        self.scope.variables.push(Variable::counter(&counter));
        let mut body = vec![format!("{counter} += 1;")];
        self.repeated(passes, |this| {
            if over_array {
                let offset = if this.state.dares(30) { this.dice().pick(&[0, 2]) } else { 1 };
                body.push(format!("set({array}, {counter} - {offset}, {});", this.integer(2)));
            }
            if this.dice().chance(35) {
                body.push(format!("if {} {{ {}; }}", this.comparison(1), this.dice().pick(&["break", "continue"])));
            }
            body.push(this.block(depth));
        });
        let limit = if over_array { bound.clone() } else { format!("{counter}_end") };
        format!("let {counter}_end = {bound};\nlet {counter} = 0;\nwhile {counter} < {limit} {}", braces(&body))
    }

    pub fn block(&mut self, depth: usize) -> String {
        braces(&self.scoped(|this| this.parts(1, 3, |this| this.statement(depth))))
    }

    /// A new array, or another name for an old one.
    fn array(&mut self) -> String {
        match self.dice().weighted(&[2, 2, 2, 2, 1]) {
            0 => self.named(&Type::table()),
            1 => format!("new_array({})", self.dice().between(LEAST_LENGTH, 2 * LEAST_LENGTH)),
            2 if self.state.dares(30) => format!("new_array({})", self.small(LEAST_LENGTH)),
            2 => format!("new_array({LEAST_LENGTH} + ({} & 7))", self.integer(1)),
            3 => format!("filled({})", self.dice().pick(&["1", "total"])),
            _ => format!("(if {} {{ {} }} else {{ table }})", self.comparison(1), self.named(&Type::table())),
        }
    }

    fn index(&mut self, array: &str) -> String {
        match self.dice().weighted(&[3, 3, 1, 1]) {
            _ if self.state.dares(10) => self.small(2 * LEAST_LENGTH),
            0 => self.dice().between(0, 2).to_string(),
            1 => format!("({} & {})", self.integer(1), LEAST_LENGTH - 1),
            2 => format!("({} >>> 61)", self.integer(1)),
            _ => format!("(({} >>> 1) % length({array}))", self.atom()),
        }
    }

    /// At most one stored string goes into it, so that no loop doubles its length.
    fn text(&mut self) -> String {
        let stored = self.named(&Type::Text);
        let literal = self.dice().pick(&["\"\"", "\"\"", "\"-\""]);
        match self.state.dice.weighted(&[1, 3, 1, 1, 1, 2, 1, 1, usize::from(self.scope.access == Access::Everything)])
        {
            0 => stored,
            1 => format!("concat({stored}, to_string({}))", self.integer(1)),
            2 => format!("concat({literal}, {stored})"),
            3 => format!("concat({stored}, {literal})"),
            4 => format!("to_string({})", self.integer(1)),
            5 => literal.to_owned(),
            6 => format!("concat({literal}, \"\")"),
            7 => format!("(if {} {{ {stored} }} else {{ {literal} }})", self.comparison(0)),
            _ => "read_line()".to_owned(),
        }
    }

    fn named(&mut self, ty: &Type) -> String {
        self.assignable(|other| other == ty).expect("a global has each type of version 1").name
    }

    /// An integer that comes from memory or the input, or that changes something on the way.
    pub fn effect(&mut self, depth: usize) -> String {
        let [target, array, text] = [Type::Int, Type::table(), Type::Text].map(|ty| self.named(&ty));
        let text = if self.dice().chance(20) { "\"\"".to_owned() } else { text };
        let is_open = usize::from(self.scope.access == Access::Everything);
        match self.dice().weighted(&[6, 1, 1, 1, is_open, 1, 1, is_open, 3]) {
            0 => format!("get({array}, {})", self.index(&array)),
            1 => format!("length({})", self.dice().pick(&[array, text])),
            2 if self.state.dares(20) => format!("get({text}, 0)"),
            2 => format!("get(concat({text}, \"ab\"), {} & 1)", self.atom()),
            3 => format!("parse_int({text}).1"),
            4 => if self.state.dares(40) { "read_int()" } else { "read_byte()" }.to_owned(),
            5 => {
                let (other, sign) = (self.named(&Type::Text), self.dice().pick(&["==", "!=", "<", ">="]));
                format!("to_int({})", self.either_order(&text, sign, &other))
            }
            6 => format!("bump({array}, {})", self.atom()),
            7 => format!("shared({})", self.atom()),
            _ => format!("({{ {target} = {}; {} }})", self.integer(depth), self.integer(depth)),
        }
    }
}

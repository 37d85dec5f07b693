//! Programs in core's text form, for what only core has: bit operations, arrays, bytes, and statements in expressions.

use super::closed_form::ClosedForm;
use super::dialect::{Dialect, State};
use super::recursion::Recursive;
use super::{Program, braces, lines};

/// Every array has at least this many elements, unless the program is risky.
const LEAST_LENGTH: usize = 8;

/// Globals, so that every function has something of each type.
const HEADER: &str = "quintet-core 1\nglobal total: int\nglobal table: array\nglobal text: string\n";

pub fn program(state: &mut State) -> Program {
    let mut generator = Qir { state, variables: Vec::new(), has_effects: false };
    let functions = generator.parts(0, 3, Qir::integer_functions).concat();
    let arguments = generator.parts(1, 3, |this| this.dice().integer());
    let input = generator.parts(1, 6, |this| format!("{}\n", this.dice().integer())).concat();

    let params = Vec::from_iter(arguments.iter().map(|_| generator.state.name("a")));
    generator.open(&params, true);
    let mut body = vec![format!("table = new_array({LEAST_LENGTH});")];
    let length = generator.length(3, 8);
    body.extend(generator.parts(length, length, |this| this.statement(2)));
    body.extend(generator.part(|this| this.dice().chance(35).then(|| this.long_loop())));
    body.extend(generator.call_each(|call| format!("print({call}); print_byte(10);")));
    for (name, kind) in generator.variables.clone() {
        body.extend(generator.part(|this| this.dice().chance(85)).then(|| match kind {
            Kind::Array => format!("let at = 0; while at < length({name}) {{ print(get({name}, at)); at += 1; }}"),
            _ => format!("print({name}); print_byte(10);"),
        }));
    }
    let main = format!("entry fn main({}) {}", typed(&params), braces(&body));
    Program { source: lines(&[HEADER.to_owned(), functions, main]), input, arguments }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Integer,
    /// An integer that nothing may assign to.
    Counter,
    Array,
    Text,
}

struct Qir<'a> {
    state: &'a mut State,
    variables: Vec<(String, Kind)>,
    /// Whether the function being written sees the globals and has statements.
    has_effects: bool,
}

impl Qir<'_> {
    /// Starts a function.
    fn open(&mut self, params: &[String], has_effects: bool) {
        let globals = [("total", Kind::Integer), ("table", Kind::Array), ("text", Kind::Text)];
        self.has_effects = has_effects;
        self.variables = globals.into_iter().filter(|_| has_effects).map(|(name, kind)| (name.into(), kind)).collect();
        self.variables.extend(params.iter().map(|param| (param.clone(), Kind::Counter)));
    }

    fn statement(&mut self, depth: usize) -> String {
        let nests = usize::from(depth > 0);
        let [target, array, text] = [Kind::Integer, Kind::Array, Kind::Text].map(|kind| self.named(kind));
        match self.dice().weighted(&[1, 4, 3, 3, 3, 5, 2, 2, 4 * nests, 5 * nests]) {
            0 => String::new(),
            1 => self.declaration(),
            2 => format!("{target} = {};", self.update(&target)),
            3 => format!("{target} {}= {};", self.dice().pick(&["", "+", "^", "|", "&", "<<", ">>"]), self.integer(2)),
            4 => format!("print({}); print_byte(10);", self.integer(3)),
            5 => format!("set({array}, {}, {});", self.index(&array), self.integer(2)),
            6 => format!("{array} = {};", self.array()),
            7 => format!("{text} = {};", self.text()),
            8 => format!("if {} {} else {}", self.comparison(1), self.block(depth - 1), self.block(depth - 1)),
            _ => self.counted_loop(depth - 1, &array),
        }
    }

    fn declaration(&mut self) -> String {
        let (name, (value, kind)) = match self.dice().weighted(&[4, 2, 1]) {
            0 => (self.state.name("v"), (self.integer(2), Kind::Integer)),
            1 => (self.state.name("r"), (self.array(), Kind::Array)),
            _ => (self.state.name("s"), (self.text(), Kind::Text)),
        };
        self.variables.push((name.clone(), kind));
        format!("let {name} = {value};")
    }

    fn counted_loop(&mut self, depth: usize, array: &str) -> String {
        let (counter, passes, over_array) = (self.state.name("i"), self.state.passes(), self.dice().chance(35));
        let bound = if self.dice().chance(50) { self.small(passes) } else { passes.to_string() };
        let (bound, passes) = if over_array { (format!("length({array})"), 2 * LEAST_LENGTH) } else { (bound, passes) };
        self.variables.push((counter.clone(), Kind::Counter));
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

    /// Its counter may start anywhere, take steps of any size, and end at a bound of the integers.
    fn long_loop(&mut self) -> String {
        let ClosedForm { passes, counter, variables } = ClosedForm::plan(self);
        let stride = self.dice().pick(&[1, 1, 2, 3, 7, 1 << 32, (1 << 48) + 1]);
        let (rises, is_exact) = (self.dice().chance(50), self.dice().chance(25));
        let step: i64 = if rises { stride } else { -stride };
        // The counter's last value, which is the first that fails the test.
        let last = match self.dice().weighted(&[3, 2, 2]) {
            0 => self.dice().between(0, 9) as i64,
            1 => [i64::MIN, i64::MAX][usize::from(rises)],
            _ => self.dice().integer() / 2,
        };
        let (slack, near) = (self.dice().between(0, 6) as i64 % stride * step.signum(), step.signum());
        let test = match self.dice().chance(50) {
            _ if is_exact => format!("{counter} != {}", self.literal(last)),
            true => format!("{counter} {} {}", if rises { "<" } else { ">" }, self.literal(last - slack)),
            false => format!("{} {} {counter}", self.literal(last - slack - near), if rises { ">=" } else { "<=" }),
        };
        let (count, step) = (format!("({passes} + {})", self.small(9)), self.literal(step));
        let mut statements = vec![format!("let {counter} = {} - {count} * {step};", self.literal(last))];
        statements.extend(variables.iter().map(|each| format!("let {} = {};", each.name, each.first)));
        let mut body = Vec::from_iter(variables.iter().map(|each| format!("{} = {};", each.name, each.next)));
        body.insert(self.dice().between(0, body.len()), format!("{counter} += {step};"));
        statements.push(format!("while {test} {}", braces(&body)));
        let names = variables.into_iter().map(|each| each.name).chain([counter]);
        self.variables.extend(names.map(|name| (name, Kind::Counter)));
        lines(&statements)
    }

    fn block(&mut self, depth: usize) -> String {
        let outer = self.variables.len();
        let statements = self.parts(1, 3, |this| this.statement(depth));
        self.variables.truncate(outer);
        braces(&statements)
    }

    /// A new array, or another name for an old one.
    fn array(&mut self) -> String {
        match self.dice().weighted(&[2, 2, 2, 1]) {
            0 => self.named(Kind::Array),
            1 => format!("new_array({})", self.dice().between(LEAST_LENGTH, 2 * LEAST_LENGTH)),
            2 if self.state.dares(30) => format!("new_array({})", self.small(LEAST_LENGTH)),
            2 => format!("new_array({LEAST_LENGTH} + ({} & 7))", self.integer(1)),
            _ => format!("(if {} {{ {} }} else {{ table }})", self.comparison(1), self.named(Kind::Array)),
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
        let stored = self.named(Kind::Text);
        match self.dice().weighted(&[1, 3, 1, 1, 1]) {
            0 => stored,
            1 => format!("concat({stored}, to_string({}))", self.integer(1)),
            2 => format!("concat(\"-\", {stored})"),
            3 => format!("to_string({})", self.integer(1)),
            _ => "read_line()".to_owned(),
        }
    }

    fn named(&mut self, kind: Kind) -> String {
        let names = self.variables.iter().filter(|variable| variable.1 == kind);
        self.state.dice.pick_recent(names).expect("a global has each kind").0.clone()
    }

    /// An integer that comes from memory or the input, or that changes something on the way.
    fn effect(&mut self, depth: usize) -> String {
        let [target, array, text] = [Kind::Integer, Kind::Array, Kind::Text].map(|kind| self.named(kind));
        match self.dice().weighted(&[6, 1, 1, 1, 1, 3]) {
            0 => format!("get({array}, {})", self.index(&array)),
            1 => format!("length({})", self.dice().pick(&[array, text])),
            2 => format!("get(concat({text}, \"ab\"), {} & 1)", self.atom()),
            3 => format!("parse_int({text}).1"),
            4 => if self.state.dares(40) { "read_int()" } else { "read_byte()" }.to_owned(),
            _ => format!("({{ {target} = {}; {} }})", self.integer(depth), self.integer(depth)),
        }
    }
}

fn typed(params: &[String]) -> String {
    Vec::from_iter(params.iter().map(|param| format!("{param}: int"))).join(", ")
}

impl Dialect for Qir<'_> {
    fn state(&mut self) -> &mut State {
        self.state
    }

    fn variable(&mut self) -> Option<String> {
        let integers = self.variables.iter().filter(|(_, kind)| matches!(kind, Kind::Integer | Kind::Counter));
        self.state.dice.pick_recent(integers).map(|(name, _)| name.clone())
    }

    fn special(&mut self, depth: usize) -> String {
        match self.state.dice.weighted(&[5, 5, 2, 1, 1, 2, 2, 5 * usize::from(self.has_effects)]) {
            0 => {
                format!("({} {} {})", self.integer(depth), self.dice().pick(&["&", "&", "|", "^"]), self.integer(depth))
            }
            1 => {
                let count = self.dice().pick(&[1, 2, 3, 31, 32, 33, 62, 63, 64, 65, 0]);
                let count = if self.dice().chance(25) { self.integer(depth) } else { count.to_string() };
                format!("({} {} {count})", self.integer(depth), self.dice().pick(&["<<", ">>", ">>>"]))
            }
            2 => format!("to_int({})", self.comparison(depth)),
            3 => format!("to_int(below({}, {}))", self.integer(depth), self.integer(depth)),
            4 => format!("(-{})", self.integer(depth)),
            5 => format!("(if {} {{ {} }} else {{ {} }})", self.comparison(depth), self.integer(depth), self.atom()),
            6 => {
                let (test, value) = self.guarded(depth);
                format!("(if {test} {{ {value} }} else {{ {} }})", self.atom())
            }
            _ => self.effect(depth),
        }
    }

    fn literal(&mut self, value: i64) -> String {
        if value < 0 { format!("({value})") } else { value.to_string() }
    }

    fn remainder(&mut self, dividend: &str, divisor: &str) -> String {
        self.binary(dividend, "%", divisor)
    }
}

impl Recursive for Qir<'_> {
    fn definition(&mut self, name: &str, params: &[String], body: impl FnOnce(&mut Self) -> String) -> String {
        let (has_effects, memo) = (self.dice().chance(50), if self.dice().chance(10) { "memo " } else { "" });
        self.open(params, has_effects);
        format!("{memo}fn {name}({}) -> int {}", typed(params), braces(&[body(self)]))
    }

    fn giving(&mut self, value: String) -> String {
        let before = self.part(|this| (this.has_effects && this.dice().chance(40)).then(|| this.block(1)));
        let is_call = value.starts_with("f_");
        let keyword = if is_call && self.dice().chance(50) { "become" } else { "return" };
        lines(&[before.unwrap_or_default(), format!("{keyword} {value};")])
    }

    fn branching(&mut self, test: &str, yes: &str, no: &str) -> String {
        format!("if {test} {}\n{no}", braces(&[yes.to_owned()]))
    }
}

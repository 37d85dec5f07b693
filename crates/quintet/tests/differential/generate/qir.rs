//! Programs in core's text form, for what only core has: bit operations, arrays, bytes, and statements in expressions.

use super::count::near_an_edge;
use super::dialect::{Dialect, State};
use super::loops::{self, Head, Imperative};
use super::recursion::Recursive;
use super::{Program, braces, lines};

/// Every array has at least this many elements, unless the program is risky.
const LEAST_LENGTH: usize = 8;
/// The optimiser takes two globals to overlap when they are declared this far apart.
const SHARING_DISTANCE: usize = 24;

/// Globals, so that every function has something of each type.
const HEADER: &str = "quintet-core 1\nglobal total: int\nglobal table: array\nglobal text: string\n";
/// Variables that hide those globals, for a function that touches only what is its own.
const OWN_VARIABLES: &str = "let total = 0;\nlet table = new_array(8);\nlet text = \"\";";

/// Functions that make, change or give out arrays. A program gets those that it calls.
const HELPERS: [(&str, &str); 4] = [
    ("filled(", "fn filled(n: int) -> array { let own = new_array(8); set(own, n & 7, n); own }"),
    ("shared(", "fn shared(n: int) -> int { let own = new_array(8); table = own; set(own, n & 1, n); get(own, 0) }"),
    ("tally(", "fn tally(n: int) -> fn(int) -> int { let own = new_array(1); set(own, 0, n); closure bump(own) }"),
    ("bump(", "fn bump(items: array, n: int) -> int { set(items, 0, get(items, 0) + n); get(items, 0) }"),
];

pub fn program(state: &mut State) -> Program {
    let mut generator = Qir { state, variables: Vec::new(), globals: Vec::new(), access: Access::Nothing };
    let input = generator.parts(1, 6, Qir::input_line).concat();
    let (functions, arguments) = if generator.dice().chance(6) {
        let (entry, arguments) = generator.recursive_entry("main");
        (format!("entry {entry}"), arguments)
    } else {
        generator.functions_and_main()
    };
    let mut source = lines(&[HEADER.to_owned(), functions]);
    for (call, definition) in HELPERS {
        if source.contains(call) {
            source += &format!("{definition}\n");
        }
    }
    Program { source, input, arguments, ..Program::default() }
}

/// What a function may touch.
#[derive(Clone, Copy, PartialEq)]
enum Access {
    /// It has no statements.
    Nothing,
    /// Arrays and strings that it makes itself, so it is still pure.
    Own,
    /// Also the globals, the input and the output.
    Everything,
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
    /// The integer globals that functions use, besides `total`.
    globals: Vec<(String, Kind)>,
    /// That of the function being written.
    access: Access,
}

impl Qir<'_> {
    fn input_line(&mut self) -> String {
        if self.dice().chance(15) { "\n".to_owned() } else { format!("{}\n", self.dice().integer()) }
    }

    /// The declarations of a program whose entry calls its other functions, and its arguments.
    fn functions_and_main(&mut self) -> (String, Vec<i64>) {
        let mut items = Vec::from_iter(self.part(|this| this.dice().chance(20).then(|| this.many_globals())));
        items.push("global limit: int\nglobal argument: int\nglobal rounds: int".to_owned());
        let limit = near_an_edge(self.dice());
        self.state.frozen = Some(("limit".to_owned(), limit));
        self.globals.push(("argument".to_owned(), Kind::Counter));
        items.extend(self.parts(0, 3, Qir::integer_functions));

        let arguments = self.parts(1, 3, |this| this.dice().integer());
        let params = Vec::from_iter(arguments.iter().map(|_| self.state.name("a")));
        self.open(&params, Access::Everything);
        let mut body = vec![format!("limit = {};\nargument = {};", self.hidden(limit), params[0])];
        body.push(format!("table = new_array({LEAST_LENGTH});"));
        let (length, reenters) = (self.length(3, 7), self.part(|this| this.dice().chance(10)));
        body.extend(
            self.repeated(1 + usize::from(reenters), |this| this.parts(length, length, |this| this.statement(2))),
        );
        if reenters {
            // Then `argument` is assigned in one place, but twice.
            let args = Vec::from_iter(params.iter().map(|param| format!("{param} + 1"))).join(", ");
            body.insert(self.dice().between(2, body.len()), format!("if rounds < 1 {{ rounds += 1; main({args}); }}"));
        } else {
            body.extend(self.part(|this| this.dice().chance(30).then(|| loops::long_loop(this))));
        }
        body.extend(self.call_each(|call| format!("print({call}); print_byte(10);")));
        for (name, kind) in self.variables.clone() {
            body.extend(self.part(|this| this.dice().chance(85)).then(|| match kind {
                Kind::Array => format!("let at = 0; while at < length({name}) {{ print(get({name}, at)); at += 1; }}"),
                _ => format!("print({name}); print_byte(10);"),
            }));
        }
        items.push(format!("entry fn main({}) {}", typed(&params), braces(&body)));
        (lines(&items), arguments)
    }

    /// Declares more globals than the optimiser tells apart, and puts to use some that it confuses.
    fn many_globals(&mut self) -> String {
        let names = Vec::from_iter((0..2 * SHARING_DISTANCE).map(|_| self.state.name("g")));
        for _ in 0..2 {
            let place = self.dice().between(0, SHARING_DISTANCE - 1);
            self.globals.extend([place, place + SHARING_DISTANCE].map(|place| (names[place].clone(), Kind::Integer)));
        }
        String::from_iter(names.iter().map(|name| format!("global {name}: int; ")))
    }

    /// Starts a function.
    fn open(&mut self, params: &[String], access: Access) {
        self.access = access;
        self.variables = if access == Access::Everything { self.globals.clone() } else { Vec::new() };
        if access != Access::Nothing {
            let each_kind = [("total", Kind::Integer), ("table", Kind::Array), ("text", Kind::Text)];
            self.variables.extend(each_kind.map(|(name, kind)| (name.to_owned(), kind)));
        }
        self.variables.extend(params.iter().map(|param| (param.clone(), Kind::Counter)));
    }

    fn statement(&mut self, depth: usize) -> String {
        let (nests, prints) = (usize::from(depth > 0), usize::from(self.access == Access::Everything));
        let [target, array, text] = [Kind::Integer, Kind::Array, Kind::Text].map(|kind| self.named(kind));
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

    fn block(&mut self, depth: usize) -> String {
        let outer = self.variables.len();
        let statements = self.parts(1, 3, |this| this.statement(depth));
        self.variables.truncate(outer);
        braces(&statements)
    }

    /// A new array, or another name for an old one.
    fn array(&mut self) -> String {
        match self.dice().weighted(&[2, 2, 2, 2, 1]) {
            0 => self.named(Kind::Array),
            1 => format!("new_array({})", self.dice().between(LEAST_LENGTH, 2 * LEAST_LENGTH)),
            2 if self.state.dares(30) => format!("new_array({})", self.small(LEAST_LENGTH)),
            2 => format!("new_array({LEAST_LENGTH} + ({} & 7))", self.integer(1)),
            3 => format!("filled({})", self.dice().pick(&["1", "total"])),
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
        let literal = self.dice().pick(&["\"\"", "\"\"", "\"-\""]);
        match self.state.dice.weighted(&[1, 3, 1, 1, 1, 2, 1, 1, usize::from(self.access == Access::Everything)]) {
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

    fn named(&mut self, kind: Kind) -> String {
        let names = self.variables.iter().filter(|variable| variable.1 == kind);
        self.state.dice.pick_recent(names).expect("a global has each kind").0.clone()
    }

    /// An integer that comes from memory or the input, or that changes something on the way.
    fn effect(&mut self, depth: usize) -> String {
        let [target, array, text] = [Kind::Integer, Kind::Array, Kind::Text].map(|kind| self.named(kind));
        let text = if self.dice().chance(20) { "\"\"".to_owned() } else { text };
        let is_open = usize::from(self.access == Access::Everything);
        match self.dice().weighted(&[6, 1, 1, 1, is_open, 1, 1, is_open, 3]) {
            0 => format!("get({array}, {})", self.index(&array)),
            1 => format!("length({})", self.dice().pick(&[array, text])),
            2 if self.state.dares(20) => format!("get({text}, 0)"),
            2 => format!("get(concat({text}, \"ab\"), {} & 1)", self.atom()),
            3 => format!("parse_int({text}).1"),
            4 => if self.state.dares(40) { "read_int()" } else { "read_byte()" }.to_owned(),
            5 => {
                let (other, sign) = (self.named(Kind::Text), self.dice().pick(&["==", "!=", "<", ">="]));
                format!("to_int({})", self.either_order(&text, sign, &other))
            }
            6 => format!("bump({array}, {})", self.atom()),
            7 => format!("shared({})", self.atom()),
            _ => format!("({{ {target} = {}; {} }})", self.integer(depth), self.integer(depth)),
        }
    }
}

fn typed(params: &[String]) -> String {
    Vec::from_iter(params.iter().map(|param| format!("{param}: int"))).join(", ")
}

impl Dialect for Qir<'_> {
    const HAS_UNSIGNED: bool = true;

    fn state(&mut self) -> &mut State {
        self.state
    }

    fn variable(&mut self) -> Option<String> {
        let integers = self.variables.iter().filter(|(_, kind)| matches!(kind, Kind::Integer | Kind::Counter));
        self.state.dice.pick_recent(integers).map(|(name, _)| name.clone())
    }

    fn special(&mut self, depth: usize) -> String {
        match self.state.dice.weighted(&[5, 5, 2, 1, 1, 2, 2, 5 * usize::from(self.access != Access::Nothing)]) {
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

impl Imperative for Qir<'_> {
    fn define(&mut self, name: &str, value: &str) -> String {
        format!("let {name} = {value};")
    }

    fn show(&mut self, value: &str) -> String {
        format!("print({value}); print_byte(10);")
    }

    fn repeat(&mut self, head: Head, mut body: Vec<String>) -> String {
        if !head.tests_last {
            return format!("while {} {}", head.test, braces(&body));
        }
        body.push(format!("if !{} {{ break; }}", head.test));
        format!("loop {}", braces(&body))
    }

    fn choose(&mut self, test: &str, yes: &[String], no: &[String]) -> String {
        format!("if {test} {} else {}", braces(yes), braces(no))
    }

    fn leave(&mut self) -> Option<String> {
        Some("break;".to_owned())
    }
}

impl Recursive for Qir<'_> {
    fn definition(&mut self, name: &str, params: &[String], body: impl FnOnce(&mut Self) -> String) -> String {
        let access =
            self.dice().pick(&[Access::Nothing, Access::Nothing, Access::Own, Access::Everything, Access::Everything]);
        let memo = if self.dice().chance(if name == "main" { 40 } else { 10 }) { "memo " } else { "" };
        self.open(params, access);
        let start = match access {
            Access::Own => {
                let (index, value) = (self.dice().between(0, 2), self.atom());
                format!("{OWN_VARIABLES}\nset(table, {index}, {value});")
            }
            Access::Everything if name == "main" => format!("table = new_array({LEAST_LENGTH});"),
            _ => String::new(),
        };
        format!("{memo}fn {name}({}) -> int {}", typed(params), braces(&[start, body(self)]))
    }

    fn giving(&mut self, value: String) -> String {
        let before =
            self.part(|this| (this.access != Access::Nothing && this.dice().chance(40)).then(|| this.block(1)));
        let is_call = value.starts_with("f_");
        let keyword = if is_call && self.dice().chance(50) { "become" } else { "return" };
        lines(&[before.unwrap_or_default(), format!("{keyword} {value};")])
    }

    fn tail_calling(&mut self, call: String) -> String {
        format!("{} {call};", self.dice().pick(&["become", "become", "return"]))
    }

    fn branching(&mut self, test: &str, yes: &str, no: &str) -> String {
        format!("if {test} {}\n{no}", braces(&[yes.to_owned()]))
    }
}

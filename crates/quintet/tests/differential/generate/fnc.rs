//! fnc programs: globals, nested functions, loops, strings, and variables that change type.
//!
//! A string that is stored is built from at most one other, so that no loop doubles its length.

use super::count::near_an_edge;
use super::dialect::{Dialect, State};
use super::loops::{self, Head, Imperative};
use super::recursion::Recursive;
use super::{Program, braces, lines};

pub fn program(state: &mut State) -> Program {
    let mut generator = Fnc { state, variables: Vec::new(), procedures: Vec::new(), result: None };
    let (mut statements, mut input): (Vec<_>, String) = generator.parts(1, 3, Fnc::input).into_iter().unzip();
    input += &generator.parts(0, 4, |this| format!("{}\n", this.dice().pick(&TEXTS))).concat();
    statements.extend(generator.part(|this| this.dice().chance(50).then(|| this.frozen())));
    statements.extend(generator.parts(1, 3, Fnc::declaration));
    statements.extend(generator.parts(0, 3, |this| this.function(2)));
    let length = generator.length(2, 6);
    statements.extend(generator.parts(length, length, |this| this.statement(2)));
    statements.extend(generator.part(|this| this.dice().chance(6).then(|| loops::long_loop(this))));
    statements.extend(generator.call_each(|call| format!("echo {call} + \"\\n\";")));
    for callee in generator.procedures.clone() {
        let call = generator.part(|this| this.dice().chance(75).then(|| this.call_procedure(&callee, 1)));
        statements.extend(call.map(|call| format!("echo {call} + \"\\n\";")));
    }
    for Variable { name, .. } in generator.variables.clone() {
        statements.extend(generator.part(|this| this.dice().chance(80)).then(|| format!("echo {name} + \"\\n\";")));
    }
    Program { source: lines(&statements), input, ..Program::default() }
}

const TEXTS: [&str; 12] = [
    "",
    "a",
    "b",
    "ab",
    "é",
    "0",
    "-7",
    " 12 ",
    "true",
    "9223372036854775808",
    "eight ch",
    "a text of more than 24 bytes",
];

/// What an expression is sure to give.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Integer,
    Boolean,
    Text,
    /// An integer, or a string that spells one.
    Numeric,
    Any,
}

#[derive(Clone)]
struct Variable {
    name: String,
    kind: Kind,
    /// Whether a loop or a recursion counts with it.
    is_counter: bool,
}

/// A function over any kinds.
#[derive(Clone)]
struct Procedure {
    name: String,
    params: Vec<Kind>,
    result: Kind,
    cost: usize,
}

struct Fnc<'a> {
    state: &'a mut State,
    variables: Vec<Variable>,
    procedures: Vec<Procedure>,
    /// What the function being written gives.
    result: Option<Kind>,
}

impl Fnc<'_> {
    fn statement(&mut self, depth: usize) -> String {
        let (nests, returns) = (usize::from(depth > 0), usize::from(self.result.is_some()));
        let weights = [1, 6, 4, 3, 3, 3, 2, 2, 1, 2 * returns, 4 * nests, 3 * nests, 2 * nests, 3 * nests, 3, nests];
        match self.dice().weighted(&weights) {
            0 => String::new(),
            1 => {
                let kind = self.kind();
                self.assign(kind, |this, _| this.value(kind, 2))
            }
            2 => self.assign(Kind::Integer, Self::update),
            3 => self.assign(Kind::Text, |this, target| format!("{target} + {}", this.piece(1))),
            4 => format!("echo {} + {} + \"\\n\";", self.value(Kind::Text, 1), self.value(Kind::Any, 2)),
            5 => self.declaration(),
            6 => self.procedure_call(None, 1).or_else(|| self.known_call(1)).map_or(String::new(), |call| call + ";"),
            7 => {
                let (test, value) = self.guarded(1);
                format!("if ({test}) {{ {} }}", self.assign(Kind::Integer, |_, _| value))
            }
            8 => self.oddity(),
            9 => format!("if ({}) return {};", self.boolean(1), self.value(self.result.unwrap_or(Kind::Any), 1)),
            10 => {
                let (test, yes) = (self.boolean(2), self.block(depth - 1));
                let no =
                    if self.dice().chance(60) { format!(" else {}", self.block(depth - 1)) } else { String::new() };
                format!("if ({test}) {yes}{no}")
            }
            11 => self.for_loop(depth - 1),
            12 => self.while_loop(depth - 1),
            13 => loops::counted_loop(self),
            14 => format!("echo {};", self.value(Kind::Text, 1)),
            _ => self.function(depth - 1),
        }
    }

    /// Input, a variable that changes type between two uses, or one that may have no value.
    fn oddity(&mut self) -> String {
        let name = self.state.name("v");
        if self.state.dares(50) {
            let (test, value) = (self.boolean(1), self.value(Kind::Any, 1));
            return format!("var {name};\nif ({test}) {name} = {value};\necho {name};");
        }
        if self.dice().chance(40) {
            return self.target(Kind::Text).map_or(String::new(), |target| format!("input {target};"));
        }
        let (first, test, second) = (self.integer(1), self.boolean(1), self.value(Kind::Any, 1));
        let text = format!("{name} = {first};\n{name} = {name} + {name};\nif ({test}) {name} = {second};");
        self.declare(&name, Kind::Any, false);
        text
    }

    fn for_loop(&mut self, depth: usize) -> String {
        let (counter, passes) = (self.state.name("i"), self.state.passes());
        let head = if self.dice().chance(50) {
            // Constant bounds anywhere, and a step of any size.
            let (first, step) = (self.dice().integer(), self.dice().integer());
            let step = if step == 0 && !self.state.dares(50) { 1 } else { step };
            let reach = i128::from(step) * passes as i128 - i128::from(self.dice().pick(&[0, 1]) * step.signum());
            let last = (i128::from(first) + reach).clamp(i64::MIN.into(), i64::MAX.into()) as i64;
            format!("{} to {} step {}", self.literal(first), self.literal(last), self.literal(step))
        } else if self.dice().chance(50) {
            format!("{} to {}", self.small_literal(), self.small(passes))
        } else {
            // Unknown bounds, which may touch the ends of the integers.
            let spread = passes / 2;
            let middle = self.dice().pick(&[0, 0, i64::MAX - spread as i64, i64::MIN + spread as i64, 1 << 31]);
            let [first, last] = [(); 2].map(|()| {
                let offset = self.small(spread);
                self.with_literal(&offset, "+", middle)
            });
            format!("{first} to {last} step {}", self.divisor(0))
        };
        self.scoped(|this| {
            this.declare(&counter, Kind::Integer, false);
            format!("for ({counter} = {head}) {}", this.repeated(passes + 1, |this| this.loop_body(depth)))
        })
    }

    fn while_loop(&mut self, depth: usize) -> String {
        let (counter, passes) = (self.state.name("i"), self.state.passes());
        let bound = if self.dice().chance(50) { self.small(passes) } else { passes.to_string() };
        let (first, mut test, next) = match self.dice().weighted(&[3, 3, 1, 1]) {
            0 => ("0".to_owned(), format!("{counter} < {passes}"), "+ 1"),
            1 => (bound, format!("{counter} > 0"), "- 1"),
            2 => (bound, format!("{counter} != 0"), "/ 2"),
            _ => (format!("{} - {passes}", i64::MAX), format!("{counter} > 0"), "+ 1"),
        };
        self.declare(&counter, Kind::Integer, true);
        let body = self.repeated(passes + 1, |this| {
            if this.dice().chance(20) {
                test = format!("{test} && {}", this.boolean(1));
            }
            this.loop_body(depth)
        });
        format!("{counter} = {first};\nwhile {test} {}", braces(&[body, format!("{counter} = {counter} {next};")]))
    }

    /// Any block, or one that may have a closed form.
    fn loop_body(&mut self, depth: usize) -> String {
        match self.dice().chance(30) {
            true => braces(&self.parts(1, 3, |this| this.assign(Kind::Integer, Self::update))),
            false => self.block(depth),
        }
    }

    fn function(&mut self, depth: usize) -> String {
        if self.dice().chance(50) {
            return self.integer_functions();
        }
        let (name, result, arity) = (self.state.name("f"), self.kind(), self.arity());
        let params = self.parts(arity, arity, |this| (this.state.name("p"), this.kind()));
        let (body, cost) = self.costed(|this| {
            this.function_body(result, |this| {
                params.iter().for_each(|(name, kind)| this.declare(name, *kind, false));
                let mut statements = this.parts(0, 4, |this| this.statement(depth));
                statements.push(format!("return {};", this.value(result, 2)));
                statements
            })
        });
        let (names, params): (Vec<_>, _) = params.into_iter().unzip();
        let text = format!("function {name}({}) {body}", names.join(", "));
        self.procedures.push(Procedure { name, params, result, cost });
        text
    }

    fn function_body(&mut self, result: Kind, statements: impl FnOnce(&mut Self) -> Vec<String>) -> String {
        let outer = self.result.replace(result);
        let body = braces(&self.scoped(statements));
        self.result = outer;
        body
    }

    fn block(&mut self, depth: usize) -> String {
        braces(&self.scoped(|this| this.parts(1, 3, |this| this.statement(depth))))
    }

    fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.variables.len(), self.procedures.len(), self.state.functions.len());
        let made = make(self);
        self.variables.truncate(outer.0);
        self.procedures.truncate(outer.1);
        self.state.functions.truncate(outer.2);
        made
    }

    /// Statements that read an integer, and the line that they read.
    fn input(&mut self) -> (String, String) {
        let (line, name) = (self.state.name("s"), self.state.name("v"));
        self.declare(&line, Kind::Numeric, false);
        self.declare(&name, Kind::Integer, false);
        (format!("input {line};\n{name} = +{line};"), format!("{}\n", self.dice().integer()))
    }

    /// Declares the program's [`State::frozen`].
    fn frozen(&mut self) -> String {
        let (name, value) = (self.state.name("g"), near_an_edge(self.dice()));
        self.state.frozen = Some((name.clone(), value));
        format!("{name} = {};", self.hidden(value))
    }

    fn declaration(&mut self) -> String {
        let (name, kind) = (self.state.name("v"), self.kind());
        let text = format!("{}{name} = {};", self.dice().pick(&["", "var "]), self.value(kind, 2));
        self.declare(&name, kind, false);
        text
    }

    fn declare(&mut self, name: &str, kind: Kind, is_counter: bool) {
        self.variables.push(Variable { name: name.to_owned(), kind, is_counter });
    }

    fn assign(&mut self, kind: Kind, value: impl FnOnce(&mut Self, &str) -> String) -> String {
        self.target(kind).map_or(String::new(), |target| format!("{target} = {};", value(self, &target)))
    }

    fn target(&mut self, kind: Kind) -> Option<String> {
        let targets = self.variables.iter().filter(|variable| variable.kind == kind && !variable.is_counter);
        self.state.dice.pick_recent(targets).map(|variable| variable.name.clone())
    }

    fn kind(&mut self) -> Kind {
        [Kind::Integer, Kind::Text, Kind::Any, Kind::Boolean, Kind::Numeric][self.dice().weighted(&[5, 4, 2, 1, 1])]
    }

    fn value(&mut self, kind: Kind, depth: usize) -> String {
        self.part(|this| {
            this.state.spend(3);
            if let Some(stored) = this.dice().chance(45).then(|| this.stored(kind, depth)).flatten() {
                return stored;
            }
            match kind {
                Kind::Integer => this.integer(depth),
                Kind::Boolean => this.boolean(depth),
                Kind::Text => this.text(depth),
                Kind::Numeric if this.state.dares(15) => this.piece(0),
                Kind::Numeric if this.dice().chance(50) => format!("(\"\" + {})", this.integer(depth)),
                Kind::Numeric => this.integer(depth),
                Kind::Any => {
                    let kind = this.kind();
                    this.value(kind, depth)
                }
            }
        })
    }

    /// A variable or a call.
    fn stored(&mut self, kind: Kind, depth: usize) -> Option<String> {
        let call = (depth > 0 && self.dice().chance(50)).then(|| self.procedure_call(Some(kind), depth - 1));
        call.flatten().or_else(|| self.target(kind))
    }

    fn procedure_call(&mut self, result: Option<Kind>, depth: usize) -> Option<String> {
        let fit = self.procedures.iter().filter(|callee| result.is_none_or(|result| callee.result == result));
        let cheap = Vec::from_iter(fit.filter(|callee| self.state.affordable(callee.cost) > 0));
        let callee = self.state.dice.pick_recent(cheap)?.clone();
        Some(self.call_procedure(&callee, depth))
    }

    fn call_procedure(&mut self, callee: &Procedure, depth: usize) -> String {
        self.state.spend(callee.cost);
        let args = Vec::from_iter(callee.params.iter().map(|&kind| self.value(kind, depth)));
        self.call(&callee.name, &args)
    }

    fn text(&mut self, depth: usize) -> String {
        let literal = format!("\"{}\"", if self.dice().chance(75) { self.dice().pick(&TEXTS) } else { "" });
        let Some(depth) = depth.checked_sub(1) else { return literal };
        let (long, short) = match self.dice().weighted(&[2, 5, 2]) {
            0 => return literal,
            1 => (self.value(Kind::Text, depth), self.piece(depth)),
            _ => (self.value(Kind::Any, depth), literal),
        };
        if self.state.repeats == 1 && self.result.is_none() && self.dice().chance(25) {
            return format!("({long} + {short} + {})", self.value(Kind::Text, 0));
        }
        self.either_order(&long, "+", &short)
    }

    /// Something short to join to a string.
    fn piece(&mut self, depth: usize) -> String {
        match self.dice().weighted(&[4, 4, 1]) {
            0 => self.text(0),
            1 => self.integer(depth),
            _ => self.boolean(depth),
        }
    }

    fn boolean(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.dice().pick(&["true", "false"]).to_owned() };
        let (left, right, signs): (_, _, &[&str]) = match self.dice().weighted(&[9, 1, 3, 2, 2, 1]) {
            0 => return self.comparison(depth),
            1 => return format!("(!{})", self.value(Kind::Boolean, depth + 1)),
            2 => (Kind::Boolean, Kind::Boolean, &["&&", "||"]),
            3 => (Kind::Text, Kind::Text, &["<", "<=", ">", ">=", "==", "!="]),
            4 if self.state.dares(30) => (Kind::Any, Kind::Any, &["<", "&&", "||"]),
            4 => (Kind::Any, Kind::Any, &["==", "!="]),
            _ => (Kind::Numeric, Kind::Integer, &["<", ">=", "==", "!="]),
        };
        let (left, right, sign) = (self.value(left, depth), self.value(right, depth), self.dice().pick(signs));
        self.either_order(&left, sign, &right)
    }
}

impl Dialect for Fnc<'_> {
    fn state(&mut self) -> &mut State {
        self.state
    }

    fn variable(&mut self) -> Option<String> {
        let integers = self.variables.iter().filter(|variable| variable.kind == Kind::Integer);
        self.state.dice.pick_recent(integers).map(|variable| variable.name.clone())
    }

    fn special(&mut self, depth: usize) -> String {
        if let Some(call) = self.dice().chance(70).then(|| self.procedure_call(Some(Kind::Integer), depth)).flatten() {
            return call;
        }
        let kind = if self.state.dares(10) { Kind::Any } else { self.dice().pick(&[Kind::Integer, Kind::Numeric]) };
        let operand = self.value(kind, depth);
        if self.dice().chance(50) {
            return format!("({}{operand})", self.dice().pick(&["-", "+"]));
        }
        let (other, sign) = (self.integer(depth), self.dice().pick(&["-", "*"]));
        self.either_order(&operand, sign, &other)
    }
}

impl Imperative for Fnc<'_> {
    fn define(&mut self, name: &str, value: &str) -> String {
        format!("var {name} = {value};")
    }

    fn show(&mut self, value: &str) -> String {
        format!("echo {value} + \"\\n\";")
    }

    fn repeat(&mut self, head: Head, mut body: Vec<String>) -> String {
        let name = self.state.name("t");
        if self.dice().chance(30) {
            let step = self.dice().pick(&[1, -1, 2, -3]);
            let (first, travel) = (near_an_edge(self.dice()), step * (head.trips as i64 - 1));
            let (first, last) =
                first.checked_add(travel).map_or((first.wrapping_sub(travel), first), |last| (first, last));
            let [first, last, step] = [first, last, step].map(|value| self.perhaps_hidden(value));
            return format!("for ({name} = {first} to {last} step {step}) {}", braces(&body));
        }
        if !head.tests_last {
            return format!("while {} {}", head.test, braces(&body));
        }
        body.push(format!("{name} = {};", head.test));
        format!("var {name} = true;\nwhile ({name}) {}", braces(&body))
    }

    fn choose(&mut self, test: &str, yes: &[String], no: &[String]) -> String {
        format!("if ({test}) {} else {}", braces(yes), braces(no))
    }
}

impl Recursive for Fnc<'_> {
    fn definition(&mut self, name: &str, params: &[String], body: impl FnOnce(&mut Self) -> String) -> String {
        let body = self.function_body(Kind::Integer, |this| {
            params.iter().enumerate().for_each(|(index, param)| this.declare(param, Kind::Integer, index == 0));
            if this.dice().chance(50) {
                // Without the variables around it, the function may well be pure.
                let outer = this.variables.len() - params.len();
                let hidden = Vec::from_iter(this.variables.drain(..outer));
                let body = body(this);
                this.variables.splice(..0, hidden);
                return vec![body];
            }
            vec![body(this)]
        });
        format!("function {name}({}) {body}", params.join(", "))
    }

    fn giving(&mut self, value: String) -> String {
        match self.part(|this| this.dice().weighted(&[8, 1, 1])) {
            0 => format!("return {value};"),
            1 => format!("{}\nreturn {value};", self.part(|this| this.block(0))),
            _ => format!("var result = {value};\n{}\nreturn result;", self.part(|this| this.block(0))),
        }
    }

    fn branching(&mut self, test: &str, yes: &str, no: &str) -> String {
        format!("if ({test}) {}\n{no}", braces(&[yes.to_owned()]))
    }
}

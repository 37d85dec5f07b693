//! How core spells the expressions, loops and recursions that all generators share, and where new data enters them.

use super::scope::{Access, Variable, typed};
use super::types::{CELL, LEAST_LENGTH, Type};
use super::{Dialect, Qir, State, braces, lines};
use crate::generate::loops::{Head, Imperative};
use crate::generate::recursion::Recursive;

/// Variables that hide the globals of version 1, for a function that touches only what is its own.
const OWN_VARIABLES: &str = "let total = 0;\nlet table = new_array(8);\nlet text = \"\";";
/// Follows the name of a loop's variable that lives in a [`CELL`].
const CELL_FIELD: &str = ".m0";

impl Dialect for Qir<'_> {
    const HAS_UNSIGNED: bool = true;

    fn state(&mut self) -> &mut State {
        self.state
    }

    fn variable(&mut self) -> Option<String> {
        if self.has_data
            && self.dice().chance(25)
            && let Some(field) = self.steady(&Type::Int)
        {
            return Some(field);
        }
        self.visible(|ty| *ty == Type::Int).map(|variable| variable.name)
    }

    fn special(&mut self, depth: usize) -> String {
        if self.has_data && self.dice().chance(45) {
            return self.data_integer(depth);
        }
        match self.state.dice.weighted(&[5, 5, 2, 1, 1, 2, 2, 5 * usize::from(self.scope.access != Access::Nothing)]) {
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
    fn place(&mut self, prefix: &str) -> String {
        let name = self.state.name(prefix);
        if self.has_data && self.dice().chance(20) { name + CELL_FIELD } else { name }
    }

    fn define(&mut self, place: &str, value: &str) -> String {
        let Some(name) = place.strip_suffix(CELL_FIELD) else { return format!("let {place} = {value};") };
        // Whatever decides when the loop ends has a cell to itself.
        let may_share = name.starts_with('x') && self.dice().chance(50);
        match self.visible(|ty| may_share && *ty == CELL) {
            Some(other) => format!("let {name} = {};\n{place} = {value};", other.name),
            None => format!("let {name} = new {CELL} {{ m0: {value} }};"),
        }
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
        let params = Vec::from_iter(params.iter().map(|param| Variable::counter(param)));
        self.scope = self.open(&params, access);
        let start = match access {
            Access::Own => {
                let (index, value) = (self.dice().between(0, 2), self.atom());
                format!("{OWN_VARIABLES}\nset(table, {index}, {value});")
            }
            Access::Everything if name == "main" => format!("table = new_array({LEAST_LENGTH});"),
            _ => String::new(),
        };
        let data = if self.has_data { lines(&self.cheap_declarations(1)) } else { String::new() };
        format!("{memo}fn {name}({}) -> int {}", typed(&params), braces(&[start, data, body(self)]))
    }

    fn giving(&mut self, value: String) -> String {
        let before =
            self.part(|this| (this.scope.access != Access::Nothing && this.dice().chance(40)).then(|| this.block(1)));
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

//! Loops and blocks with labels, the ways out of them, and `at`.

use super::scope::{Enclosure, Variable};
use super::types::Type;
use super::{Dialect, Qir, braces};

/// So few that one often hides another.
const LABELS: [&str; 3] = ["@a", "@b", "@total"];
const FILES: [&str; 4] = ["a.tig", "b.tig", "dir/größe 1.cl", "100%s \\\"q\\\" ??/ \\\\.lox"];

impl Qir<'_> {
    /// A statement that holds others.
    pub fn control(&mut self, depth: usize) -> String {
        match self.dice().weighted(&[2, 4, 4, 3, 2, 2]) {
            0 => format!("if {} {} else {}", self.condition(1), self.block(depth), self.block(depth)),
            1 => self.any_match(&Type::unit(), &mut |this| braces(&[this.part(|this| this.statement(depth))])),
            2 => self.some_loop(|this| this.interrupted(depth)),
            3 => {
                let label = self.dice().pick(&LABELS);
                let enclosure = Enclosure { label: Some(label), is_loop: false };
                format!("{label}: {}", braces(&self.enclosed(enclosure, |this| this.interrupted(depth))))
            }
            4 => self.state_machine(depth),
            _ => format!("{} {}", self.elsewhere(), self.block(depth)),
        }
    }

    /// Statements with a way out among them.
    fn interrupted(&mut self, depth: usize) -> Vec<String> {
        let mut body = self.parts(0, 2, |this| this.statement(depth));
        body.push(self.part(Qir::interruption));
        body.push(self.part(|this| this.statement(depth)));
        body
    }

    fn enclosed<T>(&mut self, enclosure: Enclosure, make: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.enclosures.push(enclosure);
        let made = self.scoped(make);
        self.scope.enclosures.pop();
        made
    }

    /// A loop that makes as many passes as there is time for, or fewer.
    pub fn some_loop(&mut self, body: impl FnOnce(&mut Self) -> Vec<String>) -> String {
        let passes = self.state.passes();
        let bound = self.perhaps_hidden(passes as i64);
        let name = self.state.name("k");
        format!("let {name} = {bound};\n{}", self.loop_to(&name, passes, |this, _| body(this)))
    }

    /// A loop whose body is given its counter, which runs from 1 to the bound.
    pub fn loop_to(&mut self, bound: &str, passes: usize, body: impl FnOnce(&mut Self, &str) -> Vec<String>) -> String {
        let counter = self.state.name("i");
        let label = self.dice().chance(60).then(|| self.dice().pick(&LABELS));
        let mut body = self.enclosed(Enclosure { label, is_loop: true }, |this| {
            this.scope.variables.push(Variable::counter(&counter));
            this.repeated(passes, |this| body(this, &counter))
        });
        // The counter moves first, so that `continue` cannot skip it.
        body.insert(0, format!("{counter} += 1;"));
        let mut head = format!("while {counter} < {bound}");
        if self.dice().chance(30) {
            body.insert(0, format!("if {counter} >= {bound} {{ break {}; }}", label.unwrap_or_default()));
            head = "loop".to_owned();
        }
        let label = label.map(|label| format!("{label}: ")).unwrap_or_default();
        format!("let {counter} = 0;\n{label}{head} {}", braces(&body))
    }

    /// A statement that may leave.
    pub fn interruption(&mut self) -> String {
        self.jump().map_or_else(String::new, |jump| format!("if {} {{ {jump}; }}", self.condition(0)))
    }

    /// An expression that leaves, if there is anywhere to go.
    pub fn jump(&mut self) -> Option<String> {
        let is_enclosed = usize::from(!self.scope.enclosures.is_empty());
        let returns = usize::from(self.scope.result.is_some());
        if self.state.dares(6) {
            let stop = if self.dice().chance(30) { format!("exit({})", self.atom()) } else { "fail \"no\"".to_owned() };
            return Some(format!("{} {{ {stop} }}", self.elsewhere()));
        }
        match (self.dice().weighted(&[1, 12 * is_enclosed, 3 * returns, 2 * returns]), self.scope.result.clone()) {
            (1, _) => Some(self.break_or_continue()),
            (2, Some(result)) => Some(format!("return {}", self.at_hand(&result))),
            (3, Some(result)) => self.data_call(|ty| *ty == result, 0).map(|(call, _)| format!("become {call}")),
            _ => None,
        }
    }

    fn break_or_continue(&mut self) -> String {
        let enclosures = &self.scope.enclosures;
        let is_in_loop = enclosures.iter().any(|enclosure| enclosure.is_loop);
        let is_bare = is_in_loop && self.state.dice.chance(25);
        let label = self.state.dice.pick(enclosures).label.filter(|_| !is_bare);
        let innermost = enclosures.iter().rfind(|enclosure| enclosure.label == label);
        let continues = (label.is_none() || innermost.is_some_and(|it| it.is_loop)) && self.state.dice.chance(50);
        format!("{} {}", if continues { "continue" } else { "break" }, label.unwrap_or_default())
    }

    /// What stands before a block that names another place.
    pub fn elsewhere(&mut self) -> String {
        let file = self.dice().pick(&FILES);
        let [line, column] = [(); 2].map(|()| self.dice().pick(&[1, 2, 3, 12, 70_000, i32::MAX]));
        format!("at \"{file}\":{line}:{column}")
    }
}

//! The tree as the explorer and the formatter see it.

use quintet::lang::{Gap, Layout, Outline};
use quintet::source::{List, Span};

use super::{Command, Tree};

impl Tree {
    pub(super) fn describe(&self, outline: &mut Outline, commands: List<(Command, Span)>) {
        for &(command, span) in &self.lists[commands] {
            match command {
                Command::Add(amount) => outline.leaf(format!("add {amount}"), span),
                Command::Move(cells) => outline.leaf(format!("move {cells}"), span),
                Command::Write => outline.leaf("write", span),
                Command::Read => outline.leaf("read", span),
                Command::Loop(body) => outline.node("loop", span, |outline| self.describe(outline, body)),
            }
        }
    }

    /// Commands fill each line. A loop that does not fit on one has its body indented.
    pub(super) fn lay_out(&self, layout: &mut Layout, commands: List<(Command, Span)>) {
        layout.fill(|layout| {
            for (index, &(command, _)) in self.lists[commands].iter().enumerate() {
                if index > 0 {
                    layout.gap(Gap::TightOrBreak);
                }
                match command {
                    Command::Add(run) | Command::Move(run) => (0..run.abs()).for_each(|_| _ = layout.token()),
                    Command::Write | Command::Read => _ = layout.token(),
                    Command::Loop(body) => _ = layout.brackets(|layout| self.lay_out(layout, body)),
                }
            }
        });
    }
}

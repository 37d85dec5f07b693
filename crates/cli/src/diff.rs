//! Shows how a text would change, as a unified diff on standard output.

use std::io::{self, IsTerminal};
use std::time::Duration;

use similar::{Algorithm, TextDiff};

use crate::failure::Failure;
use crate::terminal;

/// Finding a short diff can take quadratic time. After this long the rest is shown as removed and added whole.
const PATIENCE: Duration = Duration::from_secs(1);

pub fn show(name: &str, old: &str, new: &str) -> Result<(), Failure> {
    let lines = TextDiff::configure().algorithm(Algorithm::Patience).timeout(PATIENCE).diff_lines(old, new);
    let name = terminal::printable(name);
    let mut diff = lines.unified_diff().header(&name, &name).to_string();
    // Anywhere else it stays exact, for `patch`.
    if io::stdout().is_terminal() {
        diff = terminal::printable(&diff);
        if terminal::allows_colour() {
            diff = diff.lines().map(coloured).collect();
        }
    }
    terminal::print(diff.as_bytes())
}

fn coloured(line: &str) -> String {
    let colour = match line.as_bytes() {
        [b'-', ..] => 31,
        [b'+', ..] => 32,
        [b'@', ..] => 36,
        _ => return format!("{line}\n"),
    };
    format!("\x1b[{colour}m{line}\x1b[0m\n")
}

//! Standard output and standard error, neither of which may make the compiler panic.

use std::env;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;

use crate::failure::Failure;
use crate::streams;

/// Writes to standard output. If the reader has gone away, that is no failure.
pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut output = streams::output();
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::file("write", Path::new("<stdout>"), error))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error, if it can.
pub fn tell(text: &str) {
    _ = streams::errors().write_all(text.as_bytes());
}

/// Whether messages should have colour.
pub fn wants_colour() -> bool {
    io::stderr().is_terminal() && allows_colour()
}

/// Whether a terminal may be sent colour.
pub fn allows_colour() -> bool {
    env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|value| value != "dumb")
}

/// Text in which nothing but a line's end can command a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if character.is_control() && character != '\n' {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

//! Shows how a file would change, as a unified diff on standard output.

use std::io::{self, IsTerminal};
use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffOp, DiffTag};

use crate::failure::Failure;
use crate::terminal;

/// Finding a short diff can take quadratic time. After this long the rest is shown as removed and added whole.
const PATIENCE: Duration = Duration::from_secs(1);

/// How many unchanged lines stand on each side of a change, as in `diff -u`.
const CONTEXT: usize = 3;

/// A file's content, before or after the change.
pub struct Version<'a> {
    /// For a person to read.
    pub text: &'a str,
    /// For `patch` and `git apply`, which compare each line with the file, byte by byte.
    pub bytes: &'a [u8],
}

pub fn show(path: &Path, old: Version, new: Version) -> Result<(), Failure> {
    if !io::stdout().is_terminal() {
        return terminal::print(&unified(&header_name(path), old.bytes, new.bytes));
    }
    let diff = unified(path.as_os_str().as_encoded_bytes(), old.text.as_bytes(), new.text.as_bytes());
    let mut diff = terminal::printable(&String::from_utf8_lossy(&diff));
    if terminal::allows_colour() {
        diff = diff.lines().map(coloured).collect();
    }
    terminal::print(diff.as_bytes())
}

/// `similar` finds the changes. Its own printer also ends a line at a lone CR, which `patch` does not.
fn unified(name: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let [old, new] = [old, new].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
    let steps = similar::capture_diff_slices_deadline(Algorithm::Patience, &old, &new, Some(Instant::now() + PATIENCE));

    let mut diff = [b"--- ", name, b"\n+++ ", name, b"\n"].concat();
    for hunk in similar::group_diff_ops(steps, CONTEXT) {
        diff.extend(
            format!("@@ -{} +{} @@\n", extent(&hunk, DiffOp::old_range), extent(&hunk, DiffOp::new_range)).bytes(),
        );
        for step in hunk {
            if step.tag() == DiffTag::Equal {
                add_lines(&mut diff, b' ', &old[step.old_range()]);
            } else {
                add_lines(&mut diff, b'-', &old[step.old_range()]);
                add_lines(&mut diff, b'+', &new[step.new_range()]);
            }
        }
    }
    diff
}

/// The first line and the number of lines that a hunk has on one side. Only an empty file has none.
fn extent(hunk: &[DiffOp], side: fn(&DiffOp) -> Range<usize>) -> String {
    let first = hunk.iter().map(side).find(|lines| !lines.is_empty()).map_or(0, |lines| lines.start + 1);
    let count: usize = hunk.iter().map(|step| side(step).len()).sum();
    if count == 1 { first.to_string() } else { format!("{first},{count}") }
}

fn add_lines(diff: &mut Vec<u8>, sign: u8, lines: &[&[u8]]) {
    for line in lines {
        diff.push(sign);
        diff.extend(*line);
        if !line.ends_with(b"\n") {
            diff.extend(b"\n\\ No newline at end of file\n");
        }
    }
}

/// The path as both `patch -p0` and `git apply -p0` take it. They refuse an absolute one, and git refuses `./` too.
fn header_name(path: &Path) -> Vec<u8> {
    let here = std::env::current_dir().and_then(std::fs::canonicalize).unwrap_or_default();
    let resolved = std::fs::canonicalize(path).unwrap_or_default();
    // Links are resolved too, as neither tool patches a file through one.
    let name = match resolved.strip_prefix(&here) {
        Ok(inside) if inside.is_relative() && inside.file_name().is_some() => {
            let parts: Vec<&[u8]> = inside.components().map(|part| part.as_os_str().as_encoded_bytes()).collect();
            parts.join(&b'/')
        }
        _ => path.as_os_str().as_encoded_bytes().to_vec(),
    };
    let is_special = |byte: u8| byte.is_ascii_control() || matches!(byte, b'"' | b'\\');
    if name.iter().copied().any(is_special) || name.trim_ascii() != name {
        let escape = |&byte: &u8| if is_special(byte) { format!("\\{byte:03o}").into_bytes() } else { vec![byte] };
        [b'"'].into_iter().chain(name.iter().flat_map(escape)).chain([b'"']).collect()
    } else if name.contains(&b' ') {
        // Without a tab after it, a name ends at its first space.
        [&name[..], b"\t"].concat()
    } else {
        name
    }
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

//! Applying the diff of `fmt --check` does what `fmt` does.

use std::process::Command;

use crate::{Desk, has_tool};

/// Formats these files once with `fmt`, and once through each tool.
fn assert_applies(files: &[(String, Vec<u8>)], path: &str) {
    let after = |line: &str| {
        let desk = Desk::with(&[]);
        files.iter().for_each(|(name, bytes)| desk.write(name, bytes));
        let mut shell = Command::new("sh");
        shell.args(["-c", line, env!("CARGO_BIN_EXE_quintet")]).current_dir(desk.0.path());
        let outcome = shell.env("GIT_CEILING_DIRECTORIES", desk.0.path().parent().unwrap()).output().unwrap();
        assert!(outcome.status.success(), "{line}: {outcome:?}");
        files.iter().map(|(name, _)| desk.read(name)).collect::<Vec<_>>()
    };
    let formatted = after(&format!(r#""$0" fmt {path}"#));
    for (tool, options) in [("patch", "--binary --force --fuzz 0 -p0"), ("git", "apply -p0")] {
        if has_tool(tool) {
            let patched = after(&format!(r#""$0" fmt --check {path} | {tool} {options}"#));
            for (((name, before), formatted), patched) in files.iter().zip(&formatted).zip(patched) {
                assert!(before != formatted && patched == *formatted, "{tool} on {name:?}");
            }
        }
    }
}

#[test]
fn in_every_encoding_and_with_every_line_end() {
    let mut files = Vec::new();
    for ends in [["\n", "\n"], ["\r\n", "\r\n"], ["\r", "\r"], ["\r\n", "\n"], ["\n", "\r"]] {
        for (mark, last) in [("", ""), ("", ends[0]), ("\u{feff}", ends[1]), ("", "\x1a")] {
            let text =
                format!("{mark}echo  \"é\";{}{}echo  3;{last}", ends[0], format!("echo 2;{}", ends[1]).repeat(9));
            let encoded: [Vec<u8>; 4] = [
                text.clone().into(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().filter_map(|c| u8::try_from(c).ok()).collect(),
            ];
            for bytes in encoded {
                files.push((format!("{}.fnc", files.len()), bytes));
            }
        }
    }
    assert_applies(&files, ".");
}

#[test]
fn under_every_name() {
    let names =
        ["a b", "two  spaces/in it", " first", "tab\t", "line\nend", "\"quoted\"", "back\\slash", "é", "-x", "d/e/f"];
    let files = names.map(|name| (format!("{name}.nx"), b"print  1;\n".to_vec()));
    for path in [".", "./*", r#""$PWD""#] {
        assert_applies(&files, path);
    }
}

/// Where lines repeat, a change can be told in many ways.
#[test]
fn wherever_lines_come_and_go() {
    let lines = ["print 1;\n", "\n", "print 1;print 1;\n", "print\n1;\n"];
    let text = |number: usize| (0..5).map(|place| lines[number >> (2 * place) & 3]).collect::<String>();
    let file = |number| (format!("{number}.nx"), format!("{}{}\n\n", text(number), text(number * 7)).into_bytes());
    let mut files: Vec<_> = (0..1024).step_by(5).map(file).collect();
    files.push(("blank.nx".to_owned(), b"\n\n".to_vec()));
    assert_applies(&files, ".");
}

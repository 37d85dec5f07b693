//! `quintet fmt`, and what it does to files.

use std::fs;
use std::io::Write;
use std::time::SystemTime;

use crate::{Desk, finish};

const MESSY: &str = "echo\"café\n\";// é\nx=1;";
const NEAT: &str = "echo \"café\n\"; // é\nx = 1;\n";

#[test]
fn files_keep_their_encoding_and_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().filter_map(|c| u8::try_from(c).ok()).collect(),
    ];
    let desk = Desk::with(&[]);
    for encode in encodings {
        for (mark, line_end) in [("", "\n"), ("", "\r\n"), ("\u{feff}", "\r\n"), ("\u{feff}", "\r")] {
            let saved = |text: &str| encode(&(mark.to_owned() + &text.replace('\n', line_end)));
            desk.write("a.fnc", saved(MESSY));
            let outcome = desk.call("fmt a.fnc");
            assert_eq!((outcome.status, &*outcome.output, &*outcome.errors), (0, "", ""));
            assert_eq!(desk.read("a.fnc"), saved(NEAT));
        }
    }
    assert_eq!(fs::read_dir(desk.0.path()).unwrap().count(), 1);
}

#[test]
fn a_formatted_file_is_not_touched() {
    let desk = Desk::with(&[("a.fnc", NEAT)]);
    let path = desk.0.path().join("a.fnc");
    fs::File::options().write(true).open(&path).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    for line in ["fmt a.fnc", "fmt --check a.fnc"] {
        let outcome = desk.call(line);
        assert_eq!((outcome.status, &*outcome.output), (0, ""));
    }
    assert_eq!(path.metadata().unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
}

#[cfg(unix)]
#[test]
fn permissions_and_links_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let desk = Desk::with(&[("script", MESSY)]);
    let [script, link] = ["script", "link.fnc"].map(|name| desk.0.path().join(name));
    fs::set_permissions(&script, fs::Permissions::from_mode(0o764)).unwrap();
    symlink("script", &link).unwrap();
    assert_eq!(desk.call("fmt link.fnc").status, 0);
    assert_eq!(desk.read("script"), NEAT.as_bytes());
    assert!(link.is_symlink());
    assert_eq!(script.metadata().unwrap().permissions().mode() & 0o777, 0o764);
}

#[test]
fn a_read_only_file_is_left_alone() {
    let desk = Desk::with(&[("a.fnc", MESSY)]);
    let path = desk.0.path().join("a.fnc");
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    let outcome = desk.call("fmt a.fnc");
    assert_eq!((outcome.status, &*outcome.errors), (2, "error: cannot write `a.fnc`: it is read-only\n"));
    assert_eq!(desk.read("a.fnc"), MESSY.as_bytes());
}

#[test]
fn check_shows_a_diff_and_writes_nothing() {
    let desk = Desk::with(&[("a.nx", "print 1;\nprint  2;\n")]);
    let outcome = desk.call("fmt a.nx --check");
    assert_eq!(outcome.status, 1);
    assert_eq!(outcome.output, "--- a.nx\n+++ a.nx\n@@ -1,2 +1,2 @@\n print 1;\n-print  2;\n+print 2;\n");
    assert_eq!(desk.read("a.nx"), b"print 1;\nprint  2;\n");
}

#[test]
fn a_source_that_is_no_file_goes_to_standard_output() {
    let desk = Desk::with(&[]);
    assert_eq!(desk.call("fmt --lang calc -e (*6~7)").output, "(* 6 7)\n");
    for text in [MESSY, NEAT] {
        let mut child = desk.start("fmt --lang fnc -");
        child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        let outcome = finish(child);
        assert_eq!((outcome.status, &*outcome.output), (0, NEAT));
    }
}

#[test]
fn one_failure_does_not_stop_the_other_files() {
    let desk = Desk::with(&[
        ("broken.nx", "print  1"),
        ("unknown_name.nx", "print  y;"),
        ("core.qir", "quintet-core 2 enum E{A}"),
    ]);
    let outcome = desk.call("fmt --message-format short broken.nx unknown_name.nx");
    assert_eq!((outcome.status, &*outcome.errors), (1, "broken.nx:1:9: error[E0011]: missing `;`\n"));
    assert_eq!(desk.read("broken.nx"), b"print  1");
    assert_eq!(desk.read("unknown_name.nx"), b"print y;\n");

    desk.write("last.fnc", MESSY);
    let outcome = desk.call("fmt absent.nx core.qir last.fnc");
    assert_eq!(outcome.status, 2);
    assert!(outcome.errors.starts_with("error: cannot read `absent.nx`"));
    assert_eq!(desk.read("core.qir"), b"quintet-core 2\nenum E { A }\n");
    assert_eq!(desk.read("last.fnc"), NEAT.as_bytes());
}

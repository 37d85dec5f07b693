//! The warnings that guess at what was meant: where they speak, and where a right program keeps them quiet.

use quintet_lang::{LANGUAGES, analyse, by_name, format};
use quintet_source::Source;

const GUESSES: [&str; 3] = ["W0405", "W0406", "W0501"];

fn count(language: &str, code: &str, text: &str) -> usize {
    let source = Source::new("test", text);
    let (_, diagnostics) = analyse(by_name(language).unwrap(), &source);
    assert!(!diagnostics.has_errors(), "{text}\n{}", diagnostics.short(&source));
    diagnostics.iter().filter(|diagnostic| diagnostic.code.id == code).count()
}

#[test]
fn input_that_is_added_to_an_integer_is_warned_of() {
    for text in [
        "input n; echo 1 + n;",
        "input n; copy = n; echo 2 * 3 + copy;",
        "t = 0; input n; while (n != \"\") { t = t + n; input n; } echo t;",
        "n = 0; input a; if (a == 1) input n; echo n + 1;",
        "function ask() { input line; return line; } t = 0; t = t + ask(); echo t;",
        "t = 0; function add(n) t = t + n; input line; add(line); echo t;",
        "var n; function ask() input n; ask(); echo n + 1;",
        "input a; input b; echo (a + b) / 2;",
        "input a; input b; echo a + b - 1;",
    ] {
        assert_eq!(count("fnc", "W0405", text), 1, "{text}");
    }
}

#[test]
fn input_that_is_converted_or_joined_on_purpose_is_not() {
    for text in [
        "t = 0; input n; t = t + +n; echo t;",
        "t = 0; input n; n = +n; echo t + n;",
        "all = \"\"; for (i = 1 to 3) { input n; all = all + n; } echo all;",
        "input first; input last; echo first + last; for (i = 1 to 3) echo first + i + last;",
        "input name; echo name + \" \" + 1; echo \"\" + name + 1; echo 1 + \": \" + name;",
        "function plus(a, b) return a + b; input n; echo plus(1, 2); echo plus(\"x\", n);",
        "input n; echo n * 2 + 1; echo n - 1 + 2;",
    ] {
        assert_eq!(count("fnc", "W0405", text), 0, "{text}");
    }
}

#[test]
fn only_a_statement_in_line_with_an_indented_body_is_warned_of() {
    for (text, warnings) in [
        ("if (true)\n  echo 1;\n  echo 2;", 1),
        ("if (true) echo 0; else\n\techo 1;\n\techo 2;", 1),
        ("if (true)\n  echo 1;\necho 2;", 0),
        ("if (true)\necho 1;\necho 2;", 0),
        ("{\n  if (true) echo 1;\n  echo 2;\n}", 0),
        ("if (true)\n  if (false) echo 1;\n  else echo 2;", 0),
    ] {
        assert_eq!(count("fnc", "W0406", text), warnings, "{text}");
    }
}

#[test]
fn only_an_else_that_its_indentation_contradicts_is_warned_of() {
    for (body, warnings) in [
        ("if c then a else ();\na", 1),
        ("if c then a\nelse a;\na;\na", 1),
        ("if c then\n  a\nelse\n  a;\n  a;\na", 1),
        ("if c then a\nelse if c then a\nelse (); (* done *)\n\nlet _ = 1 in a", 1),
        ("(if c then a else ();\n a)", 1),
        ("if c then a else\nif c then a else ();\na", 1),
        ("a; if c then a else ();\na", 1),
        ("print_int (\n  if c then 1 else 2\n  + 3)", 1),
        ("(if c then a else ());\na", 0),
        ("if c then () else\na;\na", 0),
        ("if c then ()\nelse (* go on *)\nlet _ = 1 in\na;\na", 0),
        ("if c then () else let _ = 1 in\na;\na", 0),
        ("if c then a\nelse if c then a else\na;\na", 0),
        ("if c then () else\n  a;\n  a", 0),
        ("if c then () else a;\n                  a", 0),
        ("if c then () else a; a", 0),
    ] {
        let text =
            format!("define c : bool = true define a : () = () define main : () =\n{body}").replace('\n', "\n  ");
        assert_eq!(count("lama", "W0501", &text), warnings, "{text}");
        let formatted = format(by_name("lama").unwrap(), &Source::new("test", text)).unwrap();
        assert_eq!(count("lama", "W0501", &formatted), 0, "{formatted}");
    }
}

#[test]
fn no_example_is_suspected() {
    for &language in LANGUAGES {
        for (path, source) in crate::sources("../../examples", language) {
            let (_, diagnostics) = analyse(language, &source);
            assert!(diagnostics.iter().all(|it| !GUESSES.contains(&it.code.id)), "{}", path.display());
        }
    }
}

//! Each kind of wrong SSA beside its message. To accept a change, test with `INSTA_UPDATE=always`.

use quintet::source::Example;
use quintet::stages::ssa::format::codes;
use quintet::{Error, Report};

use crate::ssa;

fn refusal(text: &str) -> Option<Report> {
    match ssa().compile("t.ssa", text) {
        Ok(_) => None,
        Err(Error::Compile(report)) => Some(report),
        Err(error) => panic!("{text}\n{error}"),
    }
}

/// A case in `mistakes.txt` is a paragraph. One that is indented is the body of a function.
#[test]
fn each_mistake_gets_its_message() {
    let mut snapshot = String::new();
    for case in include_str!("mistakes.txt").trim_end().split("\n\n") {
        let text = match case.chars().next() {
            Some(' ') => format!("quintet-ssa 1\nfunction f(n, s: object) {{\n{case}\n}}"),
            Some('[') => {
                let function = format!(r#"{{"name": "f", "blocks":{}{case}}}"#, '\n');
                format!(r#"{{"format": "quintet-ssa", "version": 1, "functions": [{function}]}}"#)
            }
            _ => case.to_owned(),
        };
        let report = refusal(&text).unwrap_or_else(|| panic!("this was accepted:\n{text}"));
        snapshot += &format!("{case}\n\n{report}\n\n========\n");
    }
    insta::with_settings!({ snapshot_path => "", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("mistakes", snapshot);
    });
}

#[test]
fn each_wrong_example_gets_its_code_and_each_right_one_nothing() {
    for code in codes::ALL {
        let Example { wrong, right, .. } = code.example.as_ref().unwrap();
        assert_eq!(refusal(wrong).unwrap().iter().next().unwrap().1.code.id, code.id, "{wrong}");
        assert!(refusal(right).is_none(), "{right}");
    }
    assert!(quintet::stages::codes().is_sorted_by(|first, second| first.id != second.id));
}

#[test]
fn empty_and_oversized_input_is_refused() {
    let wide = format!("quintet-ssa 1\nfunction f() -> {} {{\ntail call f()\n}}", ["int"; 129].join(", "));
    assert!(refusal(&wide).unwrap().to_string().contains("at most 128 results"));
    let within = |body: String| refusal(&format!("quintet-ssa 1\nfunction f(n) {{\n{body}\nb:\nreturn\n}}"));
    let edges = format!("switch n [{}] else b", ["never: b"; 4097].join(", "));
    assert!(within(edges).unwrap().to_string().contains("at most 4096 entries"));
    let fields = format!("p = struct [{}]\ngoto b", vec!["n"; 640_001].join(","));
    assert!(within(fields).unwrap().to_string().contains("at most 640000 words"));
    assert!(refusal("").unwrap().to_string().contains("there is no SSA here"));
    assert!(refusal(&"[".repeat(1_000_000)).unwrap().to_string().contains("nests more than"));
}

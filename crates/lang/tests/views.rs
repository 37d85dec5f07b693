//! What tools get from an analysis: tokens, the tree, names, fixes and entries.

use quintet_lang::{Entry, analyse, by_ending, by_name, list_tokens};
use quintet_source::Source;

/// For each use of a name, in order: its column and its definition's.
fn uses(language: &str, text: &str) -> Vec<(u32, u32)> {
    let source = Source::new("test", text);
    let names = analyse(by_name(language).unwrap(), &source).0.names();
    let column = |offset| source.position(offset).column;
    let mut uses: Vec<_> = (names.references.iter())
        .map(|used| (column(used.span.start), column(names.definitions[names.at(used.span.end).unwrap()].span.start)))
        .collect();
    uses.sort();
    uses
}

#[test]
fn names_refer_to_their_definitions_despite_errors() {
    assert_eq!(uses("dsl", "f(f) { return g(f) } g(f) { return f(f) + y }"), [(15, 22), (17, 3), (36, 1), (38, 24)]);
    assert_eq!(uses("nx", "let a be 1; rep a { let a be a; a be 2 } out a;"), [(17, 5), (30, 5), (33, 25), (46, 5)]);
}

#[test]
fn tokens_and_trees_print_with_their_places() {
    let source = Source::new("test", "out -1 # one\n  + 2;");
    let (analysis, _) = analyse(by_ending("NX").unwrap(), &source);
    let words = |text: String| {
        text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect::<Vec<_>>()
    };
    assert_eq!(
        words(list_tokens(&analysis.tokens(), &source)),
        [
            "1:1 name out",
            "1:5 operator -",
            "1:6 integer 1",
            "1:8 comment # one",
            "2:3 operator +",
            "2:5 integer 2",
            "2:6 punctuation ;"
        ]
    );
    let outline = analysis.outline();
    assert_eq!(
        words(outline.print(&source)),
        ["1:1 print", "1:5 chain", "1:5 minus", "1:6 integer 1", "2:3 add", "2:5 integer 2"]
    );
    assert_eq!(outline.nodes().iter().map(|node| node.depth).collect::<Vec<_>>(), [0, 1, 2, 3, 2, 3]);
}

#[test]
fn following_the_fixes_gives_the_program_that_was_meant() {
    for (language, wrong, meant) in [
        ("calc", "(× -2 (-3) (mod 0x10 3)", "(* (- 0 2) (- 0 3) (% 16 3))"),
        ("dsl", "def f(n: int) { if(n > 1) { retrun -N } }", "f(n) { if 1 < n { return 0 - n } else { } }"),
        (
            "fnc",
            "let n = 1; whlie (n <> 3) n++; if n = 3 echo 'x'",
            r#"var n = 1; while (n != 3) n = n + 1; if (n == 3) echo "x";"#,
        ),
        ("nx", "n = 1; n++; if n == 2 { pirnt n }", "let n be 1; set n to n + 1; rep n = 2 { print n; }"),
    ] {
        let mut source = Source::new("test", wrong);
        for _ in 0..10 {
            let diagnostics = analyse(by_name(language).unwrap(), &source).1;
            let Some(fix) = diagnostics.iter().find_map(|diagnostic| diagnostic.fixes.first()) else { break };
            let mut text = source.text().to_owned();
            fix.edits.iter().rev().for_each(|(span, replacement)| text.replace_range(span.range(), replacement));
            source = Source::new("test", text);
        }
        assert_eq!(source.text(), meant);
    }
}

#[test]
fn a_dsl_entry_is_the_named_function_or_main_or_the_only_one() {
    let run = |text: &str, entry| {
        let source = Source::new("test", text);
        let program = analyse(by_name("dsl").unwrap(), &source).0.lower(entry).map_err(|wrong| wrong.0)?;
        Ok::<_, String>(quintet_core::interpreter::capture(&program, &[], b"").0)
    };
    let two = "one() { return 1 } two() { return 2 }";
    assert_eq!(run("only() { return 5 }", Entry::Default).unwrap(), "5\n");
    assert_eq!(run("f() { } main() { return 3 }", Entry::Default).unwrap(), "3\n");
    assert_eq!(run(two, Entry::Named("two")).unwrap(), "2\n");
    assert_eq!(run(two, Entry::Optional).unwrap(), "");
    assert!(run(two, Entry::Default).unwrap_err().ends_with("one, two"));
    assert!(run(two, Entry::Named("Two")).unwrap_err().contains("did you mean `two`?"));
    assert!(run("", Entry::Default).unwrap_err().contains("no function"));
}

//! Commands for the Brainfuck example, which has tokens, an outline and a layout, but no names.

use crate::desk::{Desk, providers};

const LETTER: &str = "++++++++ [ >++++++++<- ] >+.";

fn brainfuck() -> Desk {
    Desk::new("bf", &[("letter.b", LETTER), ("notes.txt", "+ +")])
}

pub fn brainfuck_runs_and_builds() {
    let desk = brainfuck();
    assert_eq!(desk.output("run letter.b", ""), "A");
    assert_eq!(desk.output("run -e ,+.", "a"), "b");
    assert_eq!(desk.failure(70, "run -e <+", ""), "<command line>:1:2: error: index out of bounds\n");
    desk.output("build letter.b --target wasm", "");
    assert!(desk.read("letter.wasm").starts_with("\0asm"));
}

pub fn tokens_and_tree_are_shown() {
    let desk = brainfuck();
    assert_eq!(desk.output("emit tokens -", "+ up"), "   1:1    operator     +\n   1:3    comment      up\n");
    assert_eq!(desk.output("emit ast -", "+[--]"), "   1:1    add 1\n   1:2    loop\n   1:3      add -2\n");
    // An empty program is not a missing hook.
    assert_eq!(desk.output("emit tokens -", "") + &desk.output("emit ast -", ""), "");
    let data = desk.explore("");
    assert_eq!([&data["hasTokens"], &data["hasTree"]], [true, true]);
}

pub fn sources_are_formatted() {
    let desk = brainfuck();
    desk.output("fmt .", "");
    assert_eq!(desk.read("letter.b"), "++++++++[>++++++++<-]>+.\n");
    assert_eq!(desk.read("notes.txt"), "+ +");
    assert_eq!(desk.output("fmt -", "+[ - down\n]"), "+\n[\n  - down\n]\n");
}

pub fn own_codes_are_explained() {
    assert!(brainfuck().output("explain w9001", "").starts_with("A loop with no command in it"));
}

pub fn the_server_announces_what_there_is() {
    let (answer, diagnostics) = brainfuck().serve("file:///a.b", "+[]");
    assert_eq!(providers(&answer), ["documentFormatting", "semanticTokens"]);
    assert_eq!([&diagnostics[0]["source"], &diagnostics[0]["code"]], ["bf", "W9001"]);
}

pub fn two_languages_have_no_default() {
    let desk = Desk::new("pair", &[("letter.nx", LETTER), ("letter.b", LETTER)]);
    assert_eq!(desk.output("run letter.b", ""), "A");
    assert!(desk.failure(2, "run -", "").ends_with("pass `--lang` and one of brainfuck, nx, qir, ssa\n"));
    assert!(desk.failure(2, "repl", "").contains("--lang <NAME>"));
    assert!(desk.failure(2, "repl --lang brainfuck", "").ends_with("these can: nx\n"));
    assert!(desk.failure(1, "check letter.nx", "").contains("pass `--lang brainfuck`"));
}

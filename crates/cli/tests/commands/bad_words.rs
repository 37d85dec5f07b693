//! A word that is no integer is quoted alike, wherever it comes from and whatever runs the program.
#![cfg(target_os = "linux")]

use crate::surroundings::{ALL, each};

/// Words, and how each is shown.
fn words() -> Vec<(Vec<u8>, String)> {
    let clipped = |start: &str, rest: &str| ([start, rest].concat().into_bytes(), format!("`{start}`..."));
    let whole = |word: &str| (word.as_bytes().to_vec(), format!("`{word}`"));
    let signs: String = ('!'..='~').filter(|&sign| sign != '\\').collect();
    vec![
        whole("1,000"),
        whole("+"),
        whole("9223372036854775808"),
        whole(&signs[..32]),
        whole(&signs[32..64]),
        whole(&signs[64..]),
        clipped(&"x".repeat(32), "y"),
        // It is found to be bad only after the buffer that held its start has been filled again.
        clipped(&format!("+{}", "0".repeat(31)), &("0".repeat(70_000) + "x")),
        ("\u{2212}5\\\x1b[0m\x7f".into(), r"`\xE2\x88\x925\x5C\x1B[0m\x7F`".into()),
    ]
}

#[test]
fn read_quotes_the_word_or_says_that_the_input_has_ended() {
    for program in each(ALL, ("sum.lama", "define main : () = print_int (read + read)"), "") {
        let fails = |input: &[u8], end: &str| {
            program.desk.write("input", input);
            program
                .call("PROGRAM <input")
                .fails(70, &format!("sum.lama:1:38: error: expected an integer, but {end}\n"));
        };
        for (word, shown) in words() {
            fails(&[b"1 ", &word[..], b"\r\n3"].concat(), &format!("got {shown}"));
        }
        fails(&[&[b' '; 65_532][..], b"1 23\xff4"].concat(), r"got `23\xFF4`");
        fails(b"1", "the input has ended");
        fails(b"1 \n", "the input has ended");
        let endless = program.call("{ echo 1; cat /dev/zero; } 2>&- | PROGRAM");
        endless.fails(70, &format!("but got `{}`...\n", r"\x00".repeat(32)));
    }
}

#[test]
fn arithmetic_in_fnc_quotes_each_string_that_is_at_fault() {
    for program in each(ALL, ("product.fnc", "input a; input b; echo a * b; input c; echo -c;"), "") {
        let fails = |input: &[u8], end: &str| {
            program.desk.write("input", input);
            program.call("PROGRAM <input").fails(70, &format!("but got {end}\n"));
        };
        for (word, shown) in words() {
            fails(&[b"2\n3\n", &word[..]].concat(), &format!("a string that spells no integer ({shown})"));
        }
        fails(b"2\n3 4\n", "a string and a string that spells no integer (`3 4`)");
        fails(b"2\n3\n", "a string that spells no integer (it is empty; perhaps the input has ended)");
    }
}

#[test]
fn a_bad_argument_is_quoted() {
    let usage = "this program takes 2 arguments, decimal integers of 64 bits: a b\n";
    for program in each(ALL, ("sum.dsl", "sum(a, b) { return a + b }"), "") {
        for (word, shown) in words() {
            program.desk.write("word", word);
            program.call(r#"PROGRAM 1 "$(cat word)""#).fails(2, &format!("error: bad argument {shown}: {usage}"));
        }
        program.call("PROGRAM 1,2").fails(2, &format!("error: bad argument `1,2`: {usage}"));
        program.call("PROGRAM 1 2 3").fails(2, &format!("error: {usage}"));
    }
    for program in each(ALL, ("one.calc", "1"), "") {
        program.call("PROGRAM x").fails(2, "error: this program takes no arguments\n");
    }
}

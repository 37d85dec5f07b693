//! A language from outside gets a REPL, with the public interface alone.
//!
//! An entry of `sums` is `SUM`, `let NAME SUM` or `def NAME WORD`, with spaces between words. A sum is words, in any
//! brackets, which are added or joined. `many` in place of `let` keeps the words apart. `fail` is a run-time error.

use std::env;
use std::io::Write;
use std::process::{Command, Stdio};

use quintet::core::{Builder, ExprId, Op, Program, Type};
use quintet::lang::prompt::{Earlier, Handover, Item, Prompt, Reading};
use quintet::lang::{Analysis, DefinitionKind, Language};
use quintet::source::{Diagnostic, Diagnostics, Source, Span, Token, TokenClass, codes};

use super::{ENGINES, finish};

struct Sums;

impl Language for Sums {
    fn name(&self) -> &'static str {
        "sums"
    }

    fn analyse<'s>(&self, _: &'s Source, _: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        unreachable!("the prompt does not analyse files")
    }

    fn prompt(&self) -> Option<&dyn Prompt> {
        Some(self)
    }
}

impl Prompt for Sums {
    fn read(&self, entry: &Source, _: &Earlier, _: &mut Diagnostics) -> Reading {
        let words = words(entry);
        let mut reading =
            Reading::new(words.iter().map(|&(_, span)| Token { class: TokenClass::Name, span }).collect());
        if let [("def", _), (_, name), _] = words[..] {
            reading.items.push(Item::new(DefinitionKind::Constant, name, entry.span()));
            reading.has_code = false;
        }
        reading
    }

    fn translate(&self, source: &Source, earlier: &Earlier, diagnostics: &mut Diagnostics) -> Option<Program> {
        let words = words(source);
        let (entry, definitions) = words.split_at(words.iter().position(|it| it.0 == "def").unwrap_or(words.len()));
        let (keyword, name, terms) = match entry {
            [(keyword @ ("let" | "many"), _), (name, _), terms @ ..] => (*keyword, Some(*name), terms),
            terms => ("", None, terms),
        };
        let mut builder = Builder::new();
        let (handover, mut values) = (Handover::of(&mut builder), Vec::new());
        for &word in terms.iter().filter(|word| !["(", ")"].contains(&word.0)) {
            let (word, span) = definitions.chunks_exact(3).find(|it| it[1].0 == word.0).map_or(word, |it| it[2]);
            match term(word, span, earlier, &mut builder) {
                Some(value) => values.push(value),
                None => diagnostics.report(Diagnostic::new(codes::UNKNOWN_NAME, span, format!("what is `{word}`?"))),
            }
        }
        let value = if keyword == "many" {
            let parts = Vec::from_iter(values.into_iter().map(|value| handover.part(&mut builder, value)));
            builder.block(&parts)
        } else {
            values.into_iter().reduce(|sum, next| {
                let op = if builder.type_of(sum) == Type::STRING { Op::Concat } else { Op::Add };
                builder.op(op, &[sum, next], Span::NONE)
            })?
        };
        let body = match name {
            Some(name) => handover.keep(&mut builder, name, value),
            None => handover.show(&mut builder, value),
        };
        let main = builder.function("main", &[], Type::UNIT, Span::NONE);
        builder.define(main, body);
        Some(builder.finish(Some(main)))
    }
}

fn words(source: &Source) -> Vec<(&str, Span)> {
    let offset = |word: &str| (word.as_ptr().addr() - source.text().as_ptr().addr()) as u32;
    let words = source.text().split_whitespace();
    words.map(|word| (word, Span::new(offset(word), offset(word) + word.len() as u32))).collect()
}

fn term(word: &str, span: Span, earlier: &Earlier, builder: &mut Builder) -> Option<ExprId> {
    if let Some(text) = word.strip_prefix('\'') {
        Some(builder.string(text))
    } else if let Ok(integer) = word.parse() {
        Some(builder.int(integer))
    } else if let Ok(float) = word.parse() {
        Some(builder.float(float))
    } else if let Ok(truth) = word.parse() {
        Some(builder.bool(truth))
    } else if word == "fail" {
        let message = builder.string("it failed");
        Some(builder.fail(message, span))
    } else {
        earlier.value(word)?.constant(builder)
    }
}

/// A command takes its process over, so this test starts itself again to be one.
#[test]
fn a_language_from_outside_has_a_prompt() {
    const WORDS: &str = "SUMS_COMMAND_LINE";
    if let Ok(line) = env::var(WORDS) {
        quintet_cli::Command::new("adder").language(&Sums).start(line.split(' ').map(Into::into).collect(), false);
    }
    let input = "let n 40\nlet n ( n\n1 )\ndef one 1\nn one\nlet x 0.1\nx 0.2\nlet s 'a\nlet s s 'b\ns\nlet t true\nt\n\
        def it n\nlet n 7\nit\nmany n 1 fail\nn\nonr\nmany m n x s t\n:list";
    for engine in ENGINES {
        let mut command = Command::new(env::current_exe().unwrap());
        command.args(["--exact", "own_prompt::a_language_from_outside_has_a_prompt", "--quiet", "--nocapture"]);
        command.env(WORDS, format!("adder repl --lang sums --engine {engine} --message-format short"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let outcome = finish(child);
        let output = outcome.output.trim_start().trim_start_matches("running 1 test\n");
        assert_eq!((outcome.status, output), (0, "42\n0.30000000000000004\nab\ntrue\n7\n7\n"), "{}", outcome.errors);
        let messages = "<stdin>:16:10: error: it failed\n<stdin>:18:1: error[E0020]: what is `onr`?\n";
        let listing = "def one 1\ndef it n\nm = (7, 0.1, \"ab\", true)\nn = 7\ns = \"ab\"\nt = true\nx = 0.1\n";
        assert_eq!(outcome.errors, [messages, listing].concat());
    }
}

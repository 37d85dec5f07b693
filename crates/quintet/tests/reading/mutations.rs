//! Damages SSA at random, and runs whatever is still accepted. It must not panic, raise a signal or fail the memory
//! audit, and the optimiser must not change what it does.
//!
//! The seed is fixed. For a longer search: `PROPTEST_CASES=100000 PROPTEST_RNG_SEED=7 cargo test -p quintet --test reading mutations`.

use std::cell::Cell;
use std::io::Cursor;
use std::sync::Arc;
use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use quintet::source::Source;
use quintet::stages::ssa::admit;
use quintet::stages::ssa::format::{self, Form};
use quintet::stages::ssa::ir::{Binary, Function, Module, Op, Type};
use quintet::{Error, Level};

use crate::{programs, ssa, watch};

/// Longer programs take more time to compile, and are no likelier to go wrong.
const LONGEST_SEED: usize = 6000;
/// A mutant that loops for ever is stopped after this long. Nothing is asked of a run that is stopped.
const PATIENCE: Duration = Duration::from_millis(50);
const NOISE: &[&str] = &[
    "\"\"",
    "0",
    "-1",
    "-9223372036854775808",
    "4294967296",
    "object",
    "int",
    "float",
    "NaN",
    "case 0",
    "\n",
    ",",
    "(",
    "]",
    "\"",
    "\\",
    "é",
];

#[derive(Clone, Debug)]
enum Edit {
    DeleteLine,
    /// Swaps this line with the next.
    SwapLines,
    /// Puts another line in this one's place.
    ReplaceLine(Index),
    /// Puts a word of its sort from a line nearby in the place of a word, which often leaves a valid program.
    ReplaceWord(Index, Index),
    Garble(Index, Index),
}

fn edit() -> impl Strategy<Value = (Index, Edit)> {
    let kind = prop_oneof![
        2 => Just(Edit::DeleteLine),
        2 => Just(Edit::SwapLines),
        1 => any::<Index>().prop_map(Edit::ReplaceLine),
        8 => any::<(Index, Index)>().prop_map(|(word, other)| Edit::ReplaceWord(word, other)),
        3 => any::<(Index, Index)>().prop_map(|(word, noise)| Edit::Garble(word, noise)),
    ];
    (any::<Index>(), kind)
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', ',', ':', '(', ')', '[', ']', '{', '}'])
        .flat_map(|word| word.split("->"))
        .filter(|word| !word.is_empty() && *word != "=")
}

/// Numbers, values, labels, signs and other words.
fn sort_of(word: &str) -> (bool, bool, bool, bool) {
    let is_numbered = word.trim_end_matches('"').ends_with(|last: char| last.is_ascii_digit());
    (word.parse::<i64>().is_ok(), word.contains(['%', '.']), is_numbered, word.contains(char::is_alphanumeric))
}

fn apply(text: &str, (place, edit): &(Index, Edit)) -> String {
    let mut lines = Vec::from_iter(text.lines().map(str::to_owned));
    let at = place.index(lines.len() - 1);
    let line = lines[at].clone();
    let own_words = Vec::from_iter(words(&line));
    let replace = |word: &str, new: &str| {
        let start = word.as_ptr().addr() - line.as_ptr().addr();
        [&line[..start], new, &line[start + word.len()..]].concat()
    };
    match edit {
        Edit::DeleteLine => _ = lines.remove(at),
        Edit::SwapLines => lines.swap(at, at + 1),
        Edit::ReplaceLine(other) => lines[at] = other.get(&lines).clone(),
        _ if own_words.is_empty() => {}
        Edit::ReplaceWord(word, other) => {
            // Most of a line is fixed by the grammar, and its end least so.
            let word = *word.get(&own_words[own_words.len() / 2..]);
            let nearby = lines[at.saturating_sub(12)..=at].iter().flat_map(|line| words(line));
            let others = Vec::from_iter(nearby.filter(|other| sort_of(other) == sort_of(word)));
            lines[at] = replace(word, others[other.index(others.len())]);
        }
        Edit::Garble(word, noise) => {
            lines[at] = replace(own_words[word.index(own_words.len())], NOISE[noise.index(NOISE.len())])
        }
    }
    lines.join("\n")
}

/// The output and the ending of a run, unless it met a limit, since those depend on the level.
fn outcome(text: &str, level: Level, arity: usize) -> Option<(Vec<u8>, Result<u8, String>)> {
    let compiler = ssa().level(level).audit_memory(true).cancellable(true).max_heap(1 << 24).max_stack(1 << 20);
    let mut runner = compiler.compile("mutant.ssa", text).unwrap().runner().unwrap();
    let _deadline = runner.canceller().unwrap().cancel_after(PATIENCE).unwrap();
    let mut output = Cursor::new([0; 1 << 14]);
    let ending = match runner.run(&vec![5; arity], &b" 7\n3\n4 5\n"[..], &mut output) {
        Ok(status) => Ok(status),
        Err(Error::Cancelled) => return None,
        Err(Error::Run(error)) => {
            assert!(!error.message().contains("memory audit"), "{error}");
            if ["stack overflow", "out of memory", "cannot write"].iter().any(|it| error.message().starts_with(it)) {
                return None;
            }
            Err(error.message().to_owned())
        }
        Err(error) => panic!("{error}"),
    };
    Some((output.get_ref()[..output.position() as usize].to_vec(), ending))
}

/// Whether two objects are the same one may depend on the level.
fn compares_objects(module: &Module) -> bool {
    let does = |function: &Function| {
        let mut tests = function.instructions().filter(|inst| matches!(inst.op, Op::Binary(Binary::Eq | Binary::Ne)));
        tests.any(|test| function[test.args[0]].ty == Type::Object && !function[test.args[1]].op.is_unplaced())
    };
    module.functions.items().iter().any(does)
}

/// Says whether the text was accepted and run.
fn check(text: &str) -> bool {
    let source = Arc::new(Source::new("mutant.ssa", text));
    let admitted = match admit(&source) {
        Ok(admitted) => admitted,
        Err(mistake) => {
            assert!(source.text().get(mistake.primary.span.range()).is_some(), "{mistake:?}");
            assert!(mistake.render(&source, false).contains("mutant.ssa:"));
            return false;
        }
    };
    let module = admitted.module();
    let Some(entry) = module.entry else { return false };
    let outcomes = [Level::O0, Level::O2].map(|level| outcome(text, level, module.functions[entry].params().len()));
    if let [Some(plain), Some(optimised)] = outcomes {
        assert!(plain == optimised || compares_objects(module), "{plain:?} became {optimised:?}");
    }
    true
}

fn seeds() -> Vec<String> {
    let mut seeds = Vec::new();
    for (compiler, source) in programs() {
        watch(&compiler, &source, Level::O0, |pass, module| {
            if pass == "lower" && module.to_text(false).len() <= LONGEST_SEED {
                seeds.push(module.to_text(false));
            }
            // These have the most to go wrong in, so each gets as many turns as all the examples.
            if pass == "lower" && ["everything.ssa", "data.ssa", "data.qir"].contains(&source.name()) {
                seeds.extend(vec![format::write(module, Form::Json, false, None); 4]);
                seeds.extend(vec![module.to_text(false); 12]);
            }
        });
    }
    seeds
}

#[test]
fn damaged_ssa_is_refused_or_runs_safely() {
    let seeds = seeds();
    let mut config = Config { failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let (cases, accepted) = (config.cases, Cell::new(0));
    let mutants = (any::<Index>(), prop::collection::vec(edit(), 1..3))
        .prop_map(|(seed, edits)| edits.iter().fold(seed.get(&seeds).clone(), |text, edit| apply(&text, edit)));
    let result = TestRunner::new(config).run(&mutants, |mutant| {
        accepted.set(accepted.get() + u32::from(!seeds.iter().any(|seed| seed.trim_end() == mutant) && check(&mutant)));
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{}", failure.to_string().replace("\\n", "\n")));
    assert!(accepted.get() > cases / 20, "only {} of {cases} mutants were run", accepted.get());
}

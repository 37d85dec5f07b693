//! Runs one program in several ways, and says where one differs from the interpreter.

use quintet::source::Source;
use quintet::stages::ssa::Selection;
use quintet::stages::ssa::format::Form;
use quintet::stages::{Goal, translate};
use quintet::{Compiler, Engine, Error, Level};

use crate::generate::Program;
use crate::{built, cycles, read_back};

const LEVELS: [Level; 3] = [Level::O0, Level::O1, Level::O2];

/// What a comparison found.
pub enum Verdict {
    /// Every way agrees, on a run-time error if it `fails`.
    Same { fails: bool, makes_a_cycle: bool },
    /// The `kind` of a difference lasts while its program is shrunk.
    Different { kind: String, detail: String },
}

/// All that can be seen of a run.
#[derive(PartialEq)]
pub struct Outcome {
    pub output: Vec<u8>,
    /// What goes to standard error, which names an error's file, line and column.
    pub errors: String,
    /// Nothing if a signal ended it, or it did not start.
    pub status: Option<i32>,
}

/// Compares each mode with the interpreter, and tells `starting` what is next. Modes with `|` between them take turns
/// from seed to seed. A mode that is not itself a level has the level that the seed picks.
pub fn compare(language: &str, seed: u64, program: &Program, modes: &str, starting: &dyn Fn(&str)) -> Verdict {
    let compiler = Compiler::for_language(language).unwrap();
    let source = || Source::new(format!("find.{language}"), program.source.as_str());
    starting("the interpreter");
    let expected = run(&compiler.clone().engine(Engine::Interpreter), source(), program);
    if expected.status.is_none() {
        return Verdict::Different { kind: "the program is not valid".to_owned(), detail: expected.errors };
    }

    let audits = seed % 5 < 2;
    // Each mode keeps its turn for a seed of each level.
    let round = seed as usize / LEVELS.len();
    for turns in modes.split(',') {
        let turns = Vec::from_iter(turns.split('|'));
        let mode = turns[round % turns.len()];
        let named = LEVELS.into_iter().find(|level| format!("{level:?}") == mode);
        let level = match (named, LEVELS[seed as usize % LEVELS.len()]) {
            (Some(level), _) => level,
            // There is nothing to skip at `-O0`.
            (None, Level::O0) if mode == "skip" => Level::O2,
            (None, level) => level,
        };
        let label = if named.is_some() { mode.to_owned() } else { format!("{mode} at {level:?}") };
        let compiler = compiler.clone().level(level);
        let audited = compiler.clone().audit_memory(audits);
        starting(&label);
        let with_fuel = (mode == "fuel").then(|| compiler.clone().fuel(fuel_for(seed)));
        let fuelled = with_fuel.clone().map(|compiler| run(&compiler.engine(Engine::Interpreter), source(), program));
        let expected = fuelled.as_ref().unwrap_or(&expected);
        let found = match mode {
            _ if let Some(compiler) = &with_fuel => run(compiler, source(), program),
            "O0" | "O1" | "O2" => run(&compiler, source(), program),
            "audit" => run(&compiler.audit_memory(true), source(), program),
            "cancellable" => run(&compiler.cancellable(true), source(), program),
            "passes" => run(&audited.passes(Selection::Only(&program.passes)), source(), program),
            "skip" => run(&audited.passes(Selection::AllBut(&program.skipped)), source(), program),
            "ssa" => {
                let form = if seed.is_multiple_of(2) { Form::Text } else { Form::Json };
                let printed = read_back::lowered(&compiler, source(), form);
                run(&Compiler::for_language("ssa").unwrap().level(level).audit_memory(audits), printed, program)
            }
            "core" => {
                let printed = read_back::core(&compiler, source());
                let found = run(&Compiler::for_language("qir").unwrap().engine(Engine::Interpreter), printed, program);
                Outcome { errors: read_back::placed_as(&found.errors, &expected.errors, source().name()), ..found }
            }
            target => built::run(&compiler, target, source(), program),
        };
        if found != *expected {
            return Verdict::Different { kind: format!("{label} differs"), detail: describe(expected, &found) };
        }
    }
    starting("the search for a cycle");
    let makes_a_cycle = language == "qir" && cycles::are_made(&compiler, source(), program);
    Verdict::Same { fails: !expected.errors.is_empty(), makes_a_cycle }
}

/// From a few steps to more than most programs take.
fn fuel_for(seed: u64) -> u64 {
    (2 << (seed % 16)) + seed % 101
}

/// Runs a program in this process. The fuel that it used, if any is counted, follows its output.
fn run(compiler: &Compiler, source: Source, program: &Program) -> Outcome {
    let mut output = Vec::new();
    let ending = translate(compiler, source, Goal::Run, &mut ()).and_then(|product| {
        let mut runner = product.into_program().runner()?;
        let ending = runner.run(&program.arguments, program.input.as_bytes(), &mut output);
        output.extend(runner.fuel_used().iter().flat_map(|used| format!("[{used} steps]").into_bytes()));
        ending
    });
    match ending {
        Ok(status) => Outcome { output, errors: String::new(), status: Some(status.into()) },
        Err(error) => {
            Outcome { output, errors: format!("{error}\n"), status: matches!(error, Error::Run(_)).then_some(70) }
        }
    }
}

/// Both outcomes, from a little before the first byte of output that differs.
fn describe(expected: &Outcome, found: &Outcome) -> String {
    let shared = expected.output.iter().zip(&found.output).take_while(|(one, other)| one == other).count();
    let start = shared.saturating_sub(40);
    let show = |Outcome { output, errors, status }: &Outcome| {
        let excerpt = output[start..output.len().min(shared + 80)].escape_ascii();
        format!("status {status:?}, errors {errors:?}, output from byte {start} \"{excerpt}\"")
    };
    format!("expected: {}\nfound:    {}", show(expected), show(found))
}

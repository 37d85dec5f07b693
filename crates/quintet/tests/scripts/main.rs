//! dsl, fnc and lama as a host's scripts: they call its functions, and it calls theirs.

mod dsl;
mod fnc;
mod fnc_calls;
mod lama;

use std::fmt::Debug;
use std::io::empty;
use std::sync::{Arc, Mutex};

use quintet::source::{Diagnostics, Source};
use quintet::{Compiler, Engine, Error, Level, Program};

/// A compiled source, and what it has told its host.
struct Script {
    program: Program,
    log: Log,
}

#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    /// Adds an entry, and gives how many there are.
    fn add(&self, entry: impl ToString) -> i64 {
        let mut entries = self.0.lock().unwrap();
        entries.push(entry.to_string());
        entries.len() as i64
    }

    fn take(&self) -> String {
        std::mem::take(&mut *self.0.lock().unwrap()).join(" ")
    }
}

/// A host with a function of each kind.
fn host(language: &str, log: &Log) -> Compiler<'static> {
    let [note, say, tick] = [(); 3].map(|()| log.clone());
    (Compiler::for_language(language).unwrap())
        .host_function("note", move |number: i64| _ = note.add(number))
        .host_function("say", move |text: &str| _ = say.add(text))
        .host_function("tick", move || tick.add("tick"))
        .host_function("minus", |left: i64, right: i64| left - right)
        .host_function("is_even", |number: i64| number % 2 == 0)
        .host_function("choose", |first: bool, one: i64, other: i64| if first { one } else { other })
        .host_function("shout", |text: &str| text.to_uppercase())
        .host_function("root", |number: f64| number.sqrt())
        .host_function("share", |whole: i64, parts: i64| whole.checked_div(parts).ok_or("nobody to share with"))
}

/// The source as plain and as optimised machine code, and for the interpreter.
fn scripts(language: &str, text: &str) -> [Script; 3] {
    let ways = [(Engine::default(), Level::O0), (Engine::default(), Level::O2), (Engine::Interpreter, Level::O2)];
    ways.map(|(engine, level)| {
        let log = Log::default();
        let compiled = host(language, &log).engine(engine).level(level).compile("script", text);
        Script { program: compiled.unwrap_or_else(|error| panic!("{error}")), log }
    })
}

impl Script {
    fn output(&self) -> Result<String, Error> {
        let mut output = Vec::new();
        self.program.run(&[], empty(), &mut output)?;
        Ok(String::from_utf8(output).unwrap())
    }

    fn signatures(&self) -> Vec<String> {
        self.program.signatures().map(ToString::to_string).collect()
    }
}

/// Asserts what a run prints, and what it tells the host.
#[track_caller]
fn assert_run(language: &str, text: &str, output: &str, log: &str) {
    for script in scripts(language, text) {
        assert_eq!((&*script.output().unwrap(), &*script.log.take()), (output, log));
    }
}

/// Asserts how a run fails, and what it has told the host by then.
#[track_caller]
fn assert_failure(language: &str, text: &str, error: &str, log: &str) {
    for script in scripts(language, text) {
        assert_eq!((&*failure(script.output()), &*script.log.take()), (error, log));
    }
}

/// A run-time error, as `LINE:COLUMN message`.
#[track_caller]
fn failure<T: Debug>(outcome: Result<T, Error>) -> String {
    let Err(Error::Run(error)) = outcome else { panic!("{outcome:?}") };
    let position = error.position().expect("the error has a position");
    format!("{}:{} {}", position.line, position.column, error.message())
}

/// Each error or warning, as `LINE:COLUMN CODE message; help`.
fn diagnostics(language: &str, text: &str) -> Vec<String> {
    let report = match host(language, &Log::default()).engine(Engine::Interpreter).compile("script", text) {
        Ok(program) => program.warnings().clone(),
        Err(Error::Compile(report)) => report,
        Err(other) => panic!("{other}"),
    };
    let lines = report.iter().map(|(position, it)| {
        let helps = String::from_iter(it.helps.iter().map(|help| format!("; {help}")));
        format!("{}:{} {} {}{helps}", position.line, position.column, it.code.id, it.message)
    });
    lines.collect()
}

#[test]
fn only_the_functions_that_are_called_are_imported_and_each_once() {
    use quintet::core::{Signature, ValueType};
    let functions = ["used", "unused", "hidden"].map(|name| Signature::new(name, [ValueType::Int], ValueType::Int));
    for (language, text) in [
        ("dsl", "hidden(unused) { return used(used(unused)) } main() { return hidden(1) }"),
        ("fnc", "function hidden(unused) return used(used(unused)); echo hidden(1);"),
        ("lama", "define hidden (unused: int) : int = let f = used in used (f unused) define main : int = hidden 1"),
    ] {
        let (language, source) = (quintet::lang::by_name(language).unwrap(), Source::new("script", text));
        let analysis = language.analyse_for_host(&source, &functions, &mut Diagnostics::new());
        let core = analysis.lower(quintet::lang::Entry::Default).unwrap();
        let imports = core.functions.iter().filter(|&(id, _)| core.is_imported(id));
        assert_eq!(Vec::from_iter(imports.map(|(_, function)| &*function.name)), ["used"], "{text}");
    }
}

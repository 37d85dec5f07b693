//! Runs the comparisons in a second process, since wrong machine code may crash or never end.
//!
//! The worker is this same test binary. It reads one case a line, and answers each with one line.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{env, panic, thread};

use crate::compare::{Verdict, compare};
use crate::generate::{Part, generate};

/// The kind of a difference where there is no answer.
pub const HANG: &str = "no end";
/// Thousands of times what a program needs.
const PATIENCE: Duration = Duration::from_secs(60);
/// Set in a worker's environment, to the modes that it compares.
const WORKER_MODES: &str = "QUINTET_WORKER_MODES";
/// Tells the worker's lines from those of the test harness, and parts their fields.
const MARK: char = '\u{1f}';

/// Names a program.
pub struct Case {
    pub language: String,
    pub seed: u64,
    pub pruned: Vec<Part>,
}

/// The process that judges.
pub struct Worker {
    modes: String,
    process: Child,
    lines: Receiver<String>,
}

impl Worker {
    pub fn start(modes: &str) -> Worker {
        let mut command = Command::new(env::current_exe().unwrap());
        command.args(["work", "--exact", "--ignored", "--nocapture"]).env(WORKER_MODES, modes);
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (output, (sender, lines)) = (BufReader::new(process.stdout.take().unwrap()), mpsc::channel());
        thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Worker { modes: modes.to_owned(), process, lines }
    }

    /// Compares the ways of running one program. A worker that dies or hangs is replaced.
    pub fn judge(&mut self, case: &Case) -> Verdict {
        let pruned = String::from_iter(case.pruned.iter().map(|part| format!(" {part}")));
        let request = format!("{} {}{pruned}\n", case.language, case.seed);
        self.process.stdin.as_mut().unwrap().write_all(request.as_bytes()).unwrap();
        let mut stage = String::new();
        let (kind, detail) = loop {
            match self.lines.recv_timeout(PATIENCE) {
                Ok(line) => match Vec::from_iter(line.split(MARK))[1..] {
                    ["stage", name] => stage = name.to_owned(),
                    ["same", fails, cycle] => {
                        return Verdict::Same { fails: fails == "true", makes_a_cycle: cycle == "true" };
                    }
                    ["different", kind, ref lines @ ..] => {
                        return Verdict::Different { kind: kind.to_owned(), detail: lines.join("\n") };
                    }
                    ["panic", place, ref lines @ ..] => break (format!("{stage} panics at {place}"), lines.join("\n")),
                    _ => {}
                },
                Err(RecvTimeoutError::Timeout) => break (HANG.to_owned(), stage),
                Err(RecvTimeoutError::Disconnected) => {
                    break (format!("{stage} crashes"), self.process.wait().unwrap().to_string());
                }
            }
        };
        *self = Worker::start(&self.modes);
        Verdict::Different { kind, detail }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

/// Answers cases until the input ends.
pub fn serve() {
    let Ok(modes) = env::var(WORKER_MODES) else { return };
    panic::set_hook(Box::new(|panic| {
        answer(&["panic", &panic.location().unwrap().to_string(), panic.payload_as_str().unwrap_or("")]);
    }));
    for line in io::stdin().lines().map(Result::unwrap) {
        let (language, numbers) = line.split_once(' ').unwrap();
        let numbers = Vec::from_iter(numbers.split(' ').map(|number| number.parse::<u64>().unwrap()));
        let (program, _) = generate(language, numbers[0], &numbers[1..]);
        match compare(language, numbers[0], &program, &modes, &|stage| answer(&["stage", stage])) {
            Verdict::Same { fails, makes_a_cycle } => answer(&["same", &fails.to_string(), &makes_a_cycle.to_string()]),
            Verdict::Different { kind, detail } => answer(&["different", &kind, &detail]),
        }
    }
}

fn answer(fields: &[&str]) {
    let lines = fields.iter().flat_map(|field| field.lines());
    println!("{}", String::from_iter(lines.map(|line| format!("{MARK}{line}"))));
}

//! The four jobs that every engine does.

use std::hint::black_box;

/// How many calls make a turn.
pub const CALLS: i64 = 100_000;

/// What a script gives to the host's `upper`, and what it must get.
pub const LOWER: &str = "a line of some thirty letters";
pub const UPPER: &str = "A LINE OF SOME THIRTY LETTERS";

/// What the host gives to a script's `same`, in turn.
const TEXTS: [&str; 4] = ["north", "the second door", LOWER, "and one that is longer than any of the other three"];

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

#[derive(Clone, Copy, PartialEq)]
pub enum Job {
    /// Rust calls the script's `gap` in a loop.
    In,
    /// The script's `out` calls the host's [`distance`] in a loop.
    Out,
    /// Rust calls the script's `same` in a loop.
    StringIn,
    /// The script's `string_out` calls the host's `upper` in a loop.
    StringOut,
}

impl Job {
    pub const ALL: [Job; 4] = [Job::In, Job::Out, Job::StringIn, Job::StringOut];

    pub fn name(self) -> &'static str {
        match self {
            Job::In => "into the script",
            Job::Out => "out to the host",
            Job::StringIn => "a string in and back",
            Job::StringOut => "a string out and back",
        }
    }
}

/// One way in which an engine does a job.
pub struct Way {
    pub job: Job,
    /// What tells it from the engine's other ways.
    pub note: &'static str,
    /// Makes the calls of a turn, and counts the right results.
    pub all_calls: Box<dyn FnMut() -> i64>,
}

impl Way {
    pub fn new(job: Job, all_calls: impl FnMut() -> i64 + 'static) -> Way {
        Way { job, note: "", all_calls: Box::new(all_calls) }
    }

    pub fn of_gap(mut gap: impl FnMut(i64, i64) -> i64 + 'static) -> Way {
        Way::new(Job::In, move || count(|a| gap(black_box(a), black_box(CALLS / 2)) == distance(a, CALLS / 2)))
    }

    /// `comes_back` says whether the script has given the text back.
    pub fn of_same(mut comes_back: impl FnMut(&str) -> bool + 'static) -> Way {
        Way::new(Job::StringIn, move || count(|call| comes_back(black_box(TEXTS[call as usize % TEXTS.len()]))))
    }

    pub fn noted(self, note: &'static str) -> Way {
        Way { note, ..self }
    }
}

pub fn distance(a: i64, b: i64) -> i64 {
    (a - b).abs()
}

fn count(mut is_right: impl FnMut(i64) -> bool) -> i64 {
    (0..CALLS).map(|call| i64::from(is_right(call))).sum()
}

//! The cost of calls between Rust and a script, beside mlua, Rhai and Roto. `docs/embedding.md` has the method.
//!
//! The exit status is 1 if any call of static types costs more than half of mlua's.

mod engines;
mod work;

use std::process::ExitCode;

use cpu_time::ThreadTime;

use crate::work::{CALLS, Job, Outcome, Way};

const TURNS: usize = 41;
const MOST_OVER_MLUA: f64 = 0.5;

/// A way to do a job, with the nanoseconds that a call took in each turn so far.
struct Contender {
    way: Way,
    times: Vec<f64>,
}

impl Contender {
    fn take_turn(&mut self) {
        let start = ThreadTime::now();
        let right = (self.way.all_calls)();
        self.times.push(start.elapsed().as_nanos() as f64 / CALLS as f64);
        assert_eq!(right, CALLS, "a wrong result for {} ({})", self.way.job.name(), self.way.note);
    }

    fn time(&self) -> f64 {
        median(self.times.clone())
    }

    fn ratio_to(&self, other: &Contender) -> f64 {
        median(self.times.iter().zip(&other.times).map(|(own, other)| own / other).collect())
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn fastest(engine: &[Contender], job: Job) -> &Contender {
    let ways = engine.iter().filter(|contender| contender.way.job == job);
    ways.min_by(|a, b| a.time().total_cmp(&b.time())).expect("each engine does each job")
}

fn main() -> Outcome<ExitCode> {
    let engines = [engines::quintet()?, engines::mlua()?, engines::rhai()?, engines::roto()?];
    let mut engines = engines.map(|ways| Vec::from_iter(ways.into_iter().map(|way| Contender { way, times: vec![] })));
    for _ in 0..TURNS {
        for job in Job::ALL {
            engines.iter_mut().flatten().filter(|contender| contender.way.job == job).for_each(Contender::take_turn);
        }
    }

    let [ours, peers @ ..] = &engines;
    let mut is_met = true;
    println!("| ns a call | quintet | mlua | Rhai | Roto | over mlua | over Roto |\n|---|--:|--:|--:|--:|--:|--:|");
    for own in ours {
        let [mlua, rhai, roto] = peers.each_ref().map(|peer| fastest(peer, own.way.job));
        let times = [own, mlua, rhai, roto].map(|contender| format!("{:.1}", contender.time())).join(" | ");
        let (over_mlua, over_roto) = (own.ratio_to(mlua), own.ratio_to(roto));
        let comma = if own.way.note.is_empty() { "" } else { ", " };
        println!("| {}{comma}{} | {times} | {over_mlua:.2} | {over_roto:.2} |", own.way.job.name(), own.way.note);
        is_met &= own.way.note == engines::DYNAMIC || over_mlua <= MOST_OVER_MLUA;
    }
    Ok(if is_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

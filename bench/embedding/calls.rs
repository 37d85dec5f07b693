//! The cost of one call from Rust into a script, beside Rhai and mlua. `docs/embedding.md` has the method.
//!
//! The exit status is 1 if a call costs more than a fifth of Rhai's, or more than mlua's.

use std::error::Error;
use std::hint::black_box;
use std::process::ExitCode;

use cpu_time::ThreadTime;

const TURNS: usize = 41;
const CALLS: i64 = 100_000;

const DSL: &str = "gap(a, b) { if a < b { return b - a } else { return a - b } }";
const LAMA: &str = "define gap (a : int) (b : int) : int = if a < b then b - a else a - b";
const RHAI: &str = "fn gap(a, b) { if a < b { b - a } else { a - b } }";
const LUA: &str = "return function(a, b) if a < b then return b - a else return a - b end end";

/// One way to call `gap`, with the nanoseconds that a call took in each turn so far.
struct Contender {
    name: &'static str,
    all_calls: Box<dyn FnMut() -> i64>,
    times: Vec<f64>,
}

impl Contender {
    fn new(name: &'static str, mut gap: impl FnMut(i64, i64) -> i64 + 'static) -> Contender {
        let all_calls = move || (0..CALLS).map(|a| gap(black_box(a), black_box(CALLS / 2))).sum();
        Contender { name, all_calls: Box::new(all_calls), times: Vec::new() }
    }

    fn take_turn(&mut self) {
        let start = ThreadTime::now();
        let sum = (self.all_calls)();
        self.times.push(start.elapsed().as_nanos() as f64 / CALLS as f64);
        assert_eq!(sum, CALLS * CALLS / 4, "{} gave a wrong result", self.name);
    }

    fn ratio_to(&self, other: &Contender) -> f64 {
        median(self.times.iter().zip(&other.times).map(|(own, other)| own / other).collect())
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn quintet(name: &'static str, language: &str, text: &str, cancellable: bool) -> Result<Contender, Box<dyn Error>> {
    let program = quintet::Compiler::for_language(language)?.cancellable(cancellable).compile("gap", text)?;
    let mut gap = program.function("gap")?;
    Ok(Contender::new(name, move |a, b| gap.call([a, b]).unwrap()))
}

fn rhai() -> Result<Contender, Box<dyn Error>> {
    let (engine, mut scope) = (rhai::Engine::new(), rhai::Scope::new());
    let ast = engine.compile(RHAI)?;
    Ok(Contender::new("Rhai", move |a, b| {
        // By default, each call would first run the script's top level.
        let options = rhai::CallFnOptions::new().eval_ast(false);
        engine.call_fn_with_options(options, &mut scope, &ast, "gap", (a, b)).unwrap()
    }))
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let lua = mlua::Lua::new();
    let gap: mlua::Function = lua.load(LUA).eval()?;
    let mut contenders = [
        quintet("quintet, `dsl`", "dsl", DSL, false)?,
        quintet("quintet, `lama`", "lama", LAMA, false)?,
        quintet("quintet, `lama`, cancellable", "lama", LAMA, true)?,
        Contender::new("mlua, Lua 5.4", move |a, b| gap.call((a, b)).unwrap()),
        rhai()?,
    ];
    for _ in 0..TURNS {
        contenders.iter_mut().for_each(Contender::take_turn);
    }

    let [ours @ .., mlua, rhai] = &contenders;
    println!("| called through | ns a call | over mlua | over Rhai |\n|---|--:|--:|--:|");
    for it in &contenders {
        let time = median(it.times.clone());
        println!("| {} | {time:.1} | {:.2} | {:.3} |", it.name, it.ratio_to(mlua), it.ratio_to(rhai));
    }
    let is_met = ours.iter().all(|it| it.ratio_to(mlua) <= 1.0 && it.ratio_to(rhai) <= 0.2);
    Ok(if is_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

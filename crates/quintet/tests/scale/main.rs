//! Large and awkward programs give the right answer, for work in proportion to their size.
//!
//! Work is counted in bytes allocated and in items of arenas looked at, which no other load on the machine can change.

mod meter;
mod tally;

use quintet::source::Source;
use quintet::stages::ssa::ir::Module;
use quintet::stages::{Goal, Stage, Target, translate};
use quintet::{Compiler, Engine, Level};

use crate::tally::Tally;

/// What a step may look at for each link, beyond its share. Some only have work to do from a certain size on. At the
/// quick test's size, a scan of all earlier links looks at 500.
const SPARE_VISITS: usize = 100;
/// The same for `split`, which does nothing at all for a function that is not huge. No shape needs more than 710.
const VISITS_TO_SPLIT: usize = 1000;

/// One line of `shapes.txt`.
struct Shape {
    language: &'static str,
    is_nested: bool,
    name: &'static str,
    /// Whether it stands for its kind in the quick tests.
    is_sample: bool,
    template: &'static str,
}

fn shapes() -> impl Iterator<Item = Shape> {
    let lines = include_str!("shapes.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| {
        let (head, template) = line.split_once(": ").unwrap();
        let [language, kind, name] = head.split(' ').collect::<Vec<_>>()[..] else { panic!("{head}") };
        Shape { language, is_nested: kind == "nested", name, is_sample: name.ends_with('!'), template }
    })
}

impl Shape {
    fn text(&self, size: usize) -> String {
        let template = self.template.replace("$n", &size.to_string());
        let mut parts = template.split("<<");
        let mut text = parts.next().unwrap().to_owned();
        for part in parts {
            let (repeated, rest) = part.split_once(">>").unwrap();
            text.extend((1..=size).map(|i| repeated.replace("$i", &i.to_string()).replace("$p", &(i - 1).to_string())));
            text += rest;
        }
        text
    }

    fn compiler(&self) -> Compiler<'static> {
        println!("{} {}", self.language, self.name);
        Compiler::for_language(self.language).unwrap()
    }

    fn assert_agrees_with_the_interpreter(&self, size: usize, levels: &[Level]) {
        let run = |compiler: Compiler| {
            let product = translate(&compiler, Source::new("shape", self.text(size)), Goal::Run, &mut ());
            let (args, mut output) = (&[1][..usize::from(self.language == "dsl")], Vec::new());
            (product.unwrap().into_program().run(args, &b"1\n"[..], &mut output).unwrap(), output)
        };
        let expected = run(self.compiler().engine(Engine::Interpreter));
        for &level in levels {
            assert!(run(self.compiler().level(level).audit_memory(true)) == expected, "wrong at {level:?}");
        }
    }

    fn assert_is_linear(&self, size: usize, goal: Goal) {
        self.assert_is_linear_with(size, goal, |_, _| {});
    }

    /// Four times the size would be sixteen times the work if that were quadratic.
    fn assert_is_linear_with(&self, size: usize, goal: Goal, extra: fn(&str, &Module)) {
        let [(small_bytes, small_visits), (bytes, visits)] = [size / 4, size].map(|size| {
            let (compiler, source, mut tally) =
                (self.compiler(), Source::new("shape", self.text(size)), Tally::new(extra));
            let bytes = meter::bytes_allocated(|| drop(translate(&compiler, source, goal, &mut tally).unwrap()));
            (bytes, tally.visits)
        });
        assert!(bytes < 7 * small_bytes, "{small_bytes} bytes, then {bytes}, for {goal:?}");
        for (step, large) in visits {
            let small = small_visits.get(step).copied().unwrap_or(0);
            let allowance = size * if step == "split" { VISITS_TO_SPLIT } else { SPARE_VISITS };
            assert!(large <= 7 * small + allowance, "too many visits in `{step}`: {small}, then {large}, for {goal:?}");
        }
    }
}

#[test]
fn every_shape_is_a_program() {
    for shape in shapes() {
        translate(&shape.compiler(), Source::new("shape", shape.text(3)), Goal::Check, &mut ()).unwrap();
    }
}

#[test]
fn crowded_functions_give_the_right_answer() {
    shapes()
        .filter(|shape| shape.is_sample)
        .for_each(|shape| shape.assert_agrees_with_the_interpreter(250, &[Level::O2]));
}

#[test]
fn work_grows_in_proportion() {
    for shape in shapes().filter(|shape| shape.is_sample) {
        shape.assert_is_linear(1000, Goal::Build(Target::Wasm));
    }
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "too many visits in `lower`")]
fn a_quadratic_scan_is_caught_though_it_allocates_nothing() {
    /// Counts the uses of each value by looking through its whole function.
    fn careless(pass: &str, module: &Module) {
        for function in module.functions.items().iter().filter(|_| pass == "lower") {
            for value in function.values.ids() {
                std::hint::black_box(function.instructions().filter(|inst| inst.args.contains(&value)).count());
            }
        }
    }
    let template = "quintet-core 1 entry fn main(x: int) { <<x = x * x + $i; >>print(x); }";
    let shape = Shape { language: "qir", is_nested: false, name: "squares", is_sample: false, template };
    shape.assert_is_linear_with(400, Goal::Module, careless);
}

/// Two long chains of tests that meet at every rung, which only SSA can spell. Each meeting's dominator is the entry.
#[test]
fn a_ladder_has_its_dominators_found_quickly() {
    let template = "quintet-ssa 1\nentry main\nfunction main(t) {\nif t goto a0 else c0\n\
        <<a$p:\nx$p = next_byte()\nif x$p goto j$p else a$i\nc$p:\ny$p = next_byte()\nif y$p goto j$p else c$i\n\
        j$p:\nprint_integer($p)\nreturn\n>>a$n:\nreturn\nc$n:\nreturn\n}\n";
    let shape = Shape { language: "ssa", is_nested: false, name: "ladder", is_sample: false, template };
    shape.assert_is_linear(1000, Goal::Show { stage: Stage::Ssa, runtime: false });
}

/// A loop that is cut in two goes back to an earlier piece in every iteration.
#[test]
fn short_loops_stay_whole_in_a_huge_function() {
    let shape = shapes().find(|shape| shape.name == "linear-loops").unwrap();
    for level in [Level::O0, Level::O1] {
        let (source, goal) = (Source::new("shape", shape.text(1000)), Goal::Show { stage: Stage::Ssa, runtime: false });
        let listing = translate(&shape.compiler().level(level), source, goal, &mut ()).unwrap().into_bytes();
        let listing = String::from_utf8(listing).unwrap();
        let number = |rest: &str| rest.split_once('(').unwrap().0.parse::<usize>().unwrap();
        let pieces = Vec::from_iter(listing.split("function main.part").skip(1));
        assert!(pieces.len() > 1);
        for piece in pieces {
            let own_text = piece.split_once("\n}").unwrap().0;
            let goes_on = own_text.split("tail call main.part").skip(1).all(|call| number(call) > number(piece));
            assert!(goes_on, "piece {} goes back, at {level:?}", number(piece));
        }
    }
}

#[test]
fn deep_nesting_fits_a_small_stack() {
    for shape in shapes().filter(|shape| matches!(shape.name, "tuples" | "elses")) {
        shape.assert_agrees_with_the_interpreter(9000, &[Level::O0]);
    }
}

#[test]
#[ignore = "every shape at the manual's sizes, which is long even with --release"]
fn long() {
    let wanted = std::env::var("QUINTET_SHAPES").unwrap_or_default();
    let chosen_size = std::env::var("QUINTET_SIZE").ok().map(|size| size.parse().expect("QUINTET_SIZE"));
    for shape in shapes().filter(|shape| format!("{} {}", shape.language, shape.name).contains(&wanted)) {
        let size = chosen_size.unwrap_or(if shape.is_nested { 9000 } else { 200_000 });
        let stages =
            [Stage::Tokens, Stage::Ast, Stage::Core, Stage::Ssa].map(|stage| Goal::Show { stage, runtime: false });
        for goal in stages.into_iter().chain([Target::Wasm, Target::C].map(Goal::Build)) {
            shape.assert_is_linear(size, goal);
        }
        shape.assert_agrees_with_the_interpreter(size, &[Level::O0, Level::O1, Level::O2]);
    }
}

//! Loops that have a closed form, and that run long enough for the compiled program to use it.

use super::dialect::Dialect;

/// A counter, and a few variables that are linear in each other and polynomial in the counter. All are new.
pub struct ClosedForm {
    /// Roughly how many passes to make. The runtime takes a matrix's power only for thousands.
    pub passes: usize,
    pub counter: String,
    pub variables: Vec<Variable>,
}

pub struct Variable {
    pub name: String,
    pub first: String,
    pub next: String,
}

impl ClosedForm {
    pub fn plan(generator: &mut impl Dialect) -> ClosedForm {
        let (count, counter) = (generator.dice().pick(&[1, 1, 2, 2, 3]), generator.state().name("i"));
        let names = Vec::from_iter((0..count).map(|_| generator.state().name("x")));
        let variables = names.iter().map(|name| Variable {
            name: name.clone(),
            first: generator.part(Dialect::atom),
            next: generator.part(|generator| update(generator, name, &names, &counter)),
        });
        let variables = variables.collect();
        ClosedForm { passes: generator.dice().pick(&[10, 4100, 8010, 14_000, 23_000]), counter, variables }
    }
}

/// A next value for `target` that is linear in the `names` and polynomial in the counter.
pub fn update(generator: &mut impl Dialect, target: &str, names: &[String], counter: &str) -> String {
    let mut sum = if generator.dice().chance(20) { generator.dice().pick(names) } else { target.to_owned() };
    for _ in 0..generator.dice().between(1, 2) {
        let mut term = match generator.dice().weighted(&[4, 4, 2, 2]) {
            0 => counter.to_owned(),
            1 => generator.dice().pick(names),
            2 => generator.binary(counter, "*", counter),
            _ => generator.atom(),
        };
        if generator.dice().chance(50) {
            let factor = generator.atom();
            term = generator.either_order(&term, "*", &factor);
        }
        let sign = generator.dice().pick(&["+", "+", "-"]);
        sum = generator.either_order(&sum, sign, &term);
    }
    sum
}

//! Printing, parsing and the five functions, against Rust's own. Each case is a line of input and a line of output.

mod dice;
mod numbers;
mod texts;

use quintet::{Compiler, Engine, Level};

use dice::Dice;

/// How many cases are run at the highest level.
const MANY: usize = 1_000_000;

/// How many are run in every way.
const FEW: usize = 2_000;

/// An operation of core, and the cases to try it on.
struct Trial {
    /// Statements that read one case, and print its result.
    statements: String,
    cases: Vec<String>,
}

impl Trial {
    /// Prints an expression in the float `x`.
    fn of_floats(expression: &str, floats: &[f64]) -> Trial {
        let statements = format!("let x = from_bits(read_int()); print({expression});");
        Trial { statements, cases: floats.iter().map(|x| x.to_bits().cast_signed().to_string()).collect() }
    }

    /// The result of each case. A sample must give the same in the interpreter and at the other levels.
    fn results(&self) -> Vec<String> {
        let compiler = Compiler::for_language("qir").unwrap();
        let results = self.run(compiler.clone().level(Level::O2), 1);
        let step = self.cases.len().div_ceil(FEW) | 1;
        let others = [
            ("the interpreter", compiler.clone().engine(Engine::Interpreter)),
            ("-O0", compiler.clone().level(Level::O0).audit_memory(true)),
            ("-O1", compiler.level(Level::O1)),
        ];
        for (name, other) in others {
            for (index, result) in self.run(other, step).iter().enumerate() {
                assert_eq!(*result, results[index * step], "{name} and -O2 differ on {:?}", self.cases[index * step]);
            }
        }
        results
    }

    fn run(&self, compiler: Compiler, step: usize) -> Vec<String> {
        let statements = &self.statements;
        let text = format!(
            "quintet-core 2
            entry fn main(left: int) {{ while left > 0 {{ {statements} print_byte(10); left -= 1; }} }}"
        );
        let cases: Vec<&str> = self.cases.iter().step_by(step).map(String::as_str).collect();
        let (program, mut output) = (compiler.compile("floats.qir", text).unwrap(), Vec::new());
        assert_eq!(program.run(&[cases.len() as i64], cases.join("\n").as_bytes(), &mut output).unwrap(), 0);
        let results: Vec<String> = String::from_utf8(output).unwrap().lines().map(str::to_owned).collect();
        assert_eq!(results.len(), cases.len());
        results
    }
}

/// The bits that `to_bits` gives.
fn bits_of(x: f64) -> i64 {
    if x.is_nan() { 0x7ff8_0000_0000_0000 } else { x.to_bits().cast_signed() }
}

/// The given cases, and then drawn ones until there are enough.
fn filled<T>(mut cases: Vec<T>, seed: u64, draw: impl Fn(&mut Dice) -> T) -> Vec<T> {
    let mut dice = Dice::new(seed);
    cases.resize_with(MANY, || draw(&mut dice));
    cases
}

#[test]
fn printing_gives_the_fewest_digits() {
    let floats = filled(numbers::edges(), 1, numbers::any);
    for (x, result) in floats.iter().zip(Trial::of_floats("x", &floats).results()) {
        assert_eq!(result, format!("{x:?}"));
    }
}

#[test]
fn a_float_is_appended_to_a_string_of_any_length() {
    let floats = numbers::edges();
    let joined = "concat(concat(to_fixed(1.0, to_bits(x) & 63), to_string(x)), to_string(-x))";
    for (&x, result) in floats.iter().zip(Trial::of_floats(joined, &floats).results()) {
        assert_eq!(result, format!("{:.*}{x:?}{:?}", bits_of(x) as usize & 63, 1.0, -x));
    }
}

#[test]
fn fixed_digits_are_exact() {
    let edges = numbers::edges().into_iter().zip([0, 1, 2, 17, 324, 325, 1074].into_iter().cycle());
    let longest = [f64::MAX, f64::MIN, 5e-324, -0.0, f64::NAN].map(|x| (x, 1100));
    let cases = filled(edges.chain(longest).collect(), 2, numbers::with_digits);
    let trial = Trial {
        statements: "print(to_fixed(from_bits(read_int()), read_int()));".to_owned(),
        cases: cases.iter().map(|&(x, digits)| format!("{} {digits}", bits_of(x))).collect(),
    };
    for ((x, digits), result) in cases.into_iter().zip(trial.results()) {
        assert_eq!(result, format!("{x:.digits$}"), "{digits} digits of {x:?}");
    }
}

fn parsing(cases: Vec<String>) -> Trial {
    let statements = r#"let (is_float, x) = parse_float(read_line());
        print(to_int(is_float)); print(" "); print(to_bits(x));"#;
    Trial { statements: statements.to_owned(), cases }
}

#[test]
fn parsing_rounds_correctly() {
    let trial = parsing(filled(texts::edges(), 3, texts::any));
    for (text, result) in trial.cases.iter().zip(trial.results()) {
        let expected = text.trim_matches([' ', '\t']).parse().map_or("0 0".to_owned(), |x| format!("1 {}", bits_of(x)));
        assert_eq!(result, expected, "{text:?}");
    }
}

/// Rust stops reading an exponent at about 65,536, so it is no judge of these.
#[test]
fn an_exponent_makes_up_for_millions_of_digits() {
    let zeros = "0".repeat(3_000_000);
    let (cases, expected): (Vec<String>, Vec<f64>) = [
        (format!("0.{zeros}15e3000001"), 1.5),
        (format!("15{zeros}e-3000001"), 1.5),
        (format!("1e{zeros}2"), 100.0),
        (format!("1e1{zeros}"), f64::INFINITY),
        (format!("1{zeros}e-1{zeros}"), 0.0),
        (format!("9007199254740993.{zeros}"), 9007199254740992.0),
        (format!("9007199254740993{zeros}1e-3000001"), 9007199254740994.0),
    ]
    .into_iter()
    .unzip();
    let expected: Vec<String> = expected.into_iter().map(|x| format!("1 {}", bits_of(x))).collect();
    assert_eq!(parsing(cases).results(), expected);
}

/// Two results that are each within one unit of the truth are equal or neighbours. Most are the nearest, and so equal.
fn compare_function(name: &str, rusts: fn(f64) -> f64, floats: &[f64]) {
    let mut unequal = 0;
    for (&x, result) in floats.iter().zip(Trial::of_floats(&format!("to_bits({name}(x))"), floats).results()) {
        let (ours, expected) = (f64::from_bits(result.parse::<i64>().unwrap().cast_unsigned()), rusts(x));
        let allowed = u64::from(expected.is_finite() && x.is_finite() && x != 0.0 && x != 1.0);
        assert!(bits_of(ours).abs_diff(bits_of(expected)) <= allowed, "{name}({x:?}) is {expected:?}, not {ours:?}");
        unequal += usize::from(bits_of(ours) != bits_of(expected));
    }
    assert!(unequal < floats.len() / 20, "{unequal} results of {name} differ");
}

#[test]
fn sine_is_within_one_unit() {
    compare_function("sin", f64::sin, &filled(numbers::edges(), 4, numbers::angle));
}

#[test]
fn cosine_is_within_one_unit() {
    compare_function("cos", f64::cos, &filled(numbers::edges(), 5, numbers::angle));
}

/// Rust is no judge of these either: on Linux, it is eight units off for the first.
#[test]
fn angles_next_to_a_multiple_of_a_quarter_turn_keep_every_bit() {
    let angles: Vec<f64> = numbers::NEAR_QUARTER_TURNS.iter().map(|row| row[0]).collect();
    for (expression, column) in [("sin(x)", 1), ("-sin(-x)", 1), ("cos(x)", 2), ("cos(-x)", 2)] {
        let expected: Vec<String> =
            numbers::NEAR_QUARTER_TURNS.iter().map(|row| format!("{:?}", row[column])).collect();
        assert_eq!(Trial::of_floats(expression, &angles).results(), expected, "{expression}");
    }
}

#[test]
fn arctangent_is_within_one_unit() {
    compare_function("atan", f64::atan, &filled(numbers::edges(), 6, numbers::slope));
}

#[test]
fn exponential_is_within_one_unit() {
    compare_function("exp", f64::exp, &filled(numbers::edges(), 7, numbers::exponent));
}

#[test]
fn logarithm_is_within_one_unit() {
    compare_function("log", f64::ln, &filled(numbers::edges(), 8, numbers::magnitude));
}

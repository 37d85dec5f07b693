//! The page for what core's version 2 adds.

use crate::browser::Browser;
use crate::examples::check_graphs;

const SHAPES: &str = r#"quintet-core 2
enum Shape { Dot, Circle(float), Square(float), Strip(int), Ring(float, float), Blot }
fn area(shape: Shape) -> float {
    match shape {
        Shape::Dot => 0.0,
        Shape::Circle(r) => 3.0 * r * r,
        Shape::Square(side) => side * side,
        Shape::Strip(n) =>
            at "strips.tig":2:1 { to_float(10 / n) },
        Shape::Ring(a, b) => a - b,
        Shape::Blot => exit(3),
    }
}
entry fn main(n: int) {
    let shapes = new_array(2, Shape::Strip(n));
    set(shapes, 1, Shape::Circle(1.5));
    print(area(get(shapes, n & 1)));
}
"#;

#[test]
fn code_from_another_file_points_at_its_at() {
    let Some(mut browser) = Browser::start() else { return };
    assert_eq!(browser.explore("shapes.qir", SHAPES), 0);
    for view in ["SSA", "CLIF", "Assembly", "C"] {
        browser.show(view);
        assert!(!browser.texts(".row[data-line='9']").is_empty(), "{view}");
    }
    check_graphs(&mut browser, "shapes.qir");

    assert!(browser.run("1", "").starts_with("Ended with status 0"));
    assert_eq!(browser.text("#output"), "6.75");
    assert!(browser.run("0", "").starts_with("Ended with status 70"));
    assert_eq!(browser.text("#output"), "strips.tig:2:1: error: division by zero\n");
    assert_eq!(browser.text(".line .exact, .line.near"), "");
}

#[test]
fn a_program_with_imports_has_no_machine_code_and_does_not_run() {
    let Some(mut browser) = Browser::start() else { return };
    let text = "quintet-core 2\nimport fn name() -> string;\nentry fn main() { print(name()); }";
    assert_eq!(browser.explore("greet.qir", text), 0);
    assert_eq!(browser.texts("#tabs button"), ["Tokens", "Tree", "Core", "Passes", "Graph", "SSA", "C", "Run"]);
    browser.show("Run");
    assert!(browser.text(".notice").contains("imports"));
}

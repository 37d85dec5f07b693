//! What fnc's type inference finds, as seen in core and on hover.

use quintet_core::{Program, Type};
use quintet_lang::{Entry, analyse, by_name};
use quintet_source::Source;

fn lower(text: &str) -> Program {
    let source = Source::new("test", text);
    let (analysis, diagnostics) = analyse(by_name("fnc").unwrap(), &source);
    assert!(!diagnostics.has_errors(), "{}", diagnostics.short(&source));
    analysis.lower(Entry::Default).unwrap()
}

/// How the locals and then the globals whose names start with `n` are stored.
fn storage(text: &str) -> String {
    let program = lower(text);
    let locals = program.locals.items().iter().map(|local| ("", &local.name, local.ty));
    let globals = program.globals.items().iter().map(|global| ("global ", &global.name, global.ty));
    let slots = locals.chain(globals).filter(|(_, name, _)| name.starts_with('n')).map(|(place, name, ty)| match ty {
        _ if name.ends_with("_has_value") => format!("{place}flag"),
        Type::INT => format!("{place}int"),
        Type::BOOL => format!("{place}bool"),
        Type::STRING => format!("{place}string"),
        _ => format!("{place}tagged"),
    });
    slots.collect::<Vec<_>>().join(", ")
}

#[test]
fn a_variable_with_one_type_at_each_read_has_no_tag() {
    assert_eq!(storage("input n; n = +n; while (n > 0) n = n - 1;"), "int, string");
    assert_eq!(storage("input n; for (i = 1 to 3) { n = i; echo n; }"), "int");
    assert_eq!(storage(r#"function f(n) { if (n < 0) { n = "no"; return 0; } return n; } echo f(1);"#), "int");
    assert_eq!(storage(r#"n = 0; for (i = 1 to 3) { echo n; n = "later"; }"#), "tagged");
}

#[test]
fn a_variable_has_a_flag_only_if_a_read_may_find_no_value() {
    assert_eq!(storage("input a; var n; if (a == 1) n = 1; else n = 2; echo n;"), "int");
    assert_eq!(storage("input a; var n; if (a == 1) n = 1; echo n;"), "int, flag");
    assert_eq!(storage("function f() echo n; f(); n = 1; f();"), "global int, global flag");
}

#[test]
fn a_function_sees_only_what_a_variable_holds_at_calls_that_reach_it() {
    let functions = "function ask() echo \"?\"; function show() echo n; function outer() show();";
    assert_eq!(storage(&format!("{functions} ask(); input n; ask(); n = +n; outer();")), "global int, global string");
    assert_eq!(storage(&format!("{functions} input n; outer(); n = +n; outer();")), "global tagged");
}

#[test]
fn a_function_has_a_copy_for_each_way_of_calling_it() {
    assert_eq!(storage(r#"function twice(n) return n + n; echo twice(1) + twice("a") + twice(2);"#), "int, string");
}

#[test]
fn only_a_function_that_can_be_re_entered_saves_its_captured_variables() {
    let functions = |call: &str| {
        let text = format!("function f(n) {{ function g() echo n; g(); if (n > 0) {call} }} f(2);");
        lower(&text).functions.items().iter().filter(|function| &*function.name == "f").count()
    };
    assert_eq!((functions("g();"), functions("f(n - 1);")), (1, 2));
}

#[test]
fn hover_shows_the_inferred_types() {
    let source =
        Source::new("test", "function sign(n) { if (n < 0) return \"-\"; } input a; a = +a; var b = sign(a) == 0;");
    let names = analyse(by_name("fnc").unwrap(), &source).0.names();
    let details: Vec<&str> = names.definitions.items().iter().map(|definition| &*definition.detail).collect();
    assert_eq!(
        details,
        ["a: integer | string", "b: boolean", "n: integer", "function sign(n: integer): integer | string"]
    );
}

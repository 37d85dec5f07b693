//! Imports, with a host in JavaScript and one in C.

use std::collections::BTreeSet;

use quintet_backend::{c, wasm};
use quintet_source::Id;
use quintet_ssa::ir::{Callee, Exit, Foreign, Import, ImportId, Module, Op, Type};

use crate::sketch::{SCRATCH, Sketch, module};
use crate::tools::{COMPILERS, build_c, run_c, run_wasm, words};

fn import(name: &str, params: &[Foreign], result: Option<Foreign>) -> Import {
    Import { name: name.into(), params: params.into(), result, is_pure: false }
}

/// A module with these imports, which calls each that has arguments listed, and writes what it gives.
fn calling(imports: Vec<Import>, calls: &[(usize, Vec<Op>)]) -> Module {
    let declared = Module { imports: imports.into_iter().collect(), ..Module::default() };
    let mut main = Sketch::new("main", 1, 1);
    for (index, args) in calls {
        let (id, args) = (ImportId::new(*index), Vec::from_iter(args.iter().map(|&arg| main.unplaced(arg))));
        let ty = declared.imports[id].result.map(Foreign::ty);
        let result = main.typed(Op::Import(declared.imported(id)), &args, ty.unwrap_or(Type::Int));
        ty.into_iter().for_each(|_| main.emit(result));
    }
    let data = [&[0; SCRATCH as usize + 8][..], b"abc"].concat();
    Module { imports: declared.imports, data, ..module([main.succeed()]) }
}

/// Every type both ways, names that the C library has too, and an import that is never called.
fn sample() -> (Module, Vec<i64>) {
    use Foreign::*;
    let imports = vec![
        import("mix", &[Int, String, Float, Bool], Some(Float)),
        import("never_called", &[], None),
        import("log", &[String], None),
        import("data", &[], Some(Int)),
        import("is_odd", &[Int], Some(Bool)),
        import("sin", &[Float], Some(Float)),
    ];
    let (text, float) = (Op::Context(SCRATCH + 8), |float: f64| Op::FloatConst(float.to_bits()));
    let calls = [
        (0, vec![Op::Const(-1 << 40), text, Op::Const(3), float(0.25), Op::Const(1 << 32)]),
        (2, vec![text, Op::Const(2)]),
        (3, vec![]),
        (4, vec![Op::Const(-3)]),
        (4, vec![Op::Const(4)]),
        (5, vec![float(0.0)]),
    ];
    let mixed = (-1i64 << 40) as f64 + f64::from(b'c') + 0.25 + 1.0;
    (calling(imports, &calls), vec![mixed.to_bits() as i64, -i64::from(b'b'), 1, 0, 7f64.to_bits() as i64])
}

const JAVASCRIPT_HOST: &str = "
    let logged = 0;
    export default last => ({
        mix: (integer, address, length, float, truth) => Number(integer) + last(address, length) + float + truth,
        never_called() {},
        log(address, length) { logged = last(address, length); },
        data: () => BigInt(-logged),
        is_odd: integer => Number(integer % 2n) * 2,
        sin: float => float + 7,
    });";

const C_HOST: &str = "
    #include <stdbool.h>
    #include <stddef.h>
    #include <stdint.h>
    static int64_t logged;
    double mix(int64_t i, const char *text, size_t length, double x, bool b) { return (double)i + text[length - 1] + x + b; }
    void never_called(void) {}
    void log(const char *text, size_t length) { logged = text[length - 1]; }
    int64_t data(void) { return -logged; }
    bool is_odd(int64_t i) { return i % 2; }
    double sin(double x) { return x + 7; }
";

#[test]
fn a_javascript_host_supplies_imports() {
    let (module, expected) = sample();
    assert_eq!(wasm::check(&module), Ok(()));
    let Some(output) = run_wasm(&module, Some(JAVASCRIPT_HOST)) else { return };
    assert_eq!(words(&output.stdout), expected);

    let output = run_wasm(&module, Some(&JAVASCRIPT_HOST.replace("never_called", "other"))).unwrap();
    assert!(output.stdout.is_empty() && String::from_utf8_lossy(&output.stderr).contains("never_called"));
}

#[test]
fn a_c_host_supplies_imports() {
    let (module, expected) = sample();
    assert_eq!(c::check(&module), Ok(()));
    for compiler in COMPILERS {
        let Some(output) = run_c(&module, compiler, Some(C_HOST)) else { continue };
        assert_eq!(words(&output.stdout), expected, "{compiler:?}");

        let (_, build) = build_c(&module, compiler, Some(&C_HOST.replace("never_called", "other"))).unwrap();
        assert!(String::from_utf8_lossy(&build.stderr).contains("never_called"), "{compiler:?}");
    }
}

#[test]
fn every_name_in_a_c_file_can_be_imported_or_is_refused() {
    let fixed = [
        include_str!("../../src/c/floats.h"),
        include_str!("../../src/c/control_group.c"),
        &c::compile(&sample().0, None),
        "SHARE_OF_GROUP OWN_GROUPS HIERARCHIES abs abort printf random sleep time isnan signbit EOF ENOENT FILE delta_t",
    ]
    .join(" ");
    let is_accepted = |name: &&str| c::check(&calling(vec![import(name, &[], None)], &[])).is_ok();
    let names = fixed.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(is_accepted);
    let names: Vec<&str> = names.collect::<BTreeSet<_>>().into_iter().collect();
    assert!(["word", "result", "main_f0", "sin_i5", "HELPER", "printf"].iter().all(|name| names.contains(name)));

    let imports = names.iter().map(|name| import(name, &[], Some(Foreign::Int))).collect();
    let mut module = calling(imports, &Vec::from_iter((0..names.len()).map(|index| (index, vec![]))));
    // This brings in the text for floats, and that for control groups.
    let mut extra = Sketch::new("main", 1, 1);
    extra.float(1.0);
    let has_room = extra.op(Op::StackHasRoom, &[]);
    let exit = Exit::TailCall(Callee::Direct(module.entry.unwrap()), [has_room][..].into());
    module.entry = Some(module.functions.push(extra.finish(exit)));

    let host = names.iter().enumerate().map(|(index, name)| format!("long long {name}(void) {{ return {index}; }}\n"));
    let host = String::from_iter(host);
    for compiler in COMPILERS {
        let Some(output) = run_c(&module, compiler, Some(&host)) else { continue };
        assert_eq!(words(&output.stdout), Vec::from_iter(0..names.len() as i64), "{compiler:?}");
    }
}

#[test]
fn a_refusal_names_the_import_and_the_reason() {
    let with = |import: Import| calling(vec![import], &[]);
    let text = with(import("name", &[], Some(Foreign::String)));
    assert_eq!(wasm::check(&text).unwrap_err(), "the target `wasm` cannot import `name`: it gives a `string`");
    assert_eq!(c::check(&text).unwrap_err(), "the target `c` cannot import `name`: it gives a `string`");
    assert!(wasm::check(&with(import("wide", &[Foreign::String; 501], None))).unwrap_err().contains("`wide`"));

    let reasons = [
        (&["", "a-b", "1st", "é"][..], "no identifier"),
        (&["int", "bool", "while"], "keyword"),
        (&["_start", "int8_t", "INT64_MAX"], "reserves"),
        (&["main", "write", "malloc"], "needs that name"),
    ];
    for (names, reason) in reasons {
        for name in names {
            let module = with(import(name, &[], None));
            let message = c::check(&module).unwrap_err();
            assert!(message.contains(&format!("`{name}`")) && message.contains(reason), "{message}");
            assert_eq!(wasm::check(&module), Ok(()));
        }
    }
}

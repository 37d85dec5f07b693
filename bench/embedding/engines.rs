//! The same script and host in each engine. Where a peer has several ordinary ways, all run and the fastest counts.

use std::rc::Rc;

use mlua::{BorrowedStr, Function, Lua, LuaString};
use quintet::Compiler;
use rhai::{CallFnOptions, FuncArgs, ImmutableString, Scope};
use roto::RotoString;

use crate::work::{CALLS, Job, LOWER, Outcome, UPPER, Way, distance};

/// The note of the one way of ours that is known to miss the target: each value is wrapped in an enum, on the heap.
pub const DYNAMIC: &str = "with `fnc`'s dynamic types";

const DSL: &str = "gap(a, b) { if a < b { return b - a } else { return a - b } }";

const FNC: &str = "function gap(a, b) { if (a < b) return b - a; else return a - b; }";

const CORE: &str = "quintet-core 2
    import fn distance(a: int, b: int) -> int;
    import fn upper(text: string) -> string;
    export fn gap(a: int, b: int) -> int { if a < b { b - a } else { a - b } }
    export fn same(text: string) -> string { text }
    export fn out(n: int) -> int {
        let right = 0; let i = 0;
        while i < n { if distance(i, n) == n - i { right += 1; } i += 1; }
        right
    }
    export fn string_out(n: int, text: string, wanted: string) -> int {
        let right = 0; let i = 0;
        while i < n { if upper(text) == wanted { right += 1; } i += 1; }
        right
    }";

const LUA: &str = "
    local distance, upper = distance, upper
    function gap(a, b) if a < b then return b - a else return a - b end end
    function same(text) return text end
    function out(n)
        local right = 0
        for i = 0, n - 1 do if distance(i, n) == n - i then right = right + 1 end end
        return right
    end
    function string_out(n, text, wanted)
        local right = 0
        for i = 1, n do if upper(text) == wanted then right = right + 1 end end
        return right
    end";

const RHAI: &str = "
    fn gap(a, b) { if a < b { b - a } else { a - b } }
    fn same(text) { text }
    fn out(n) {
        let right = 0;
        for i in 0..n { if distance(i, n) == n - i { right += 1; } }
        right
    }
    fn string_out(n, text, wanted) {
        let right = 0;
        for i in 0..n { if upper(text) == wanted { right += 1; } }
        right
    }";

const ROTO: &str = "
    fn gap(a: i64, b: i64) -> i64 { if a < b { b - a } else { a - b } }
    fn same(text: String) -> String { text }
    fn out(n: i64) -> i64 {
        let right: i64 = 0; let i: i64 = 0;
        while i < n { if distance(i, n) == n - i { right = right + 1; } i = i + 1; }
        right
    }
    fn string_out(n: i64, text: String, wanted: String) -> i64 {
        let right: i64 = 0; let i: i64 = 0;
        while i < n { if upper(text) == wanted { right = right + 1; } i = i + 1; }
        right
    }";

pub fn quintet() -> Outcome<Vec<Way>> {
    let compiler = Compiler::for_language("qir")?
        .host_function("distance", distance)
        .host_function("upper", |text: &str| text.to_ascii_uppercase());
    let typed_gap = |compiler: Compiler, text| -> Outcome<Way> {
        let program = compiler.compile("calls", text)?;
        let (mut instance, gap) = (program.instance()?, program.export::<(i64, i64), i64>("gap")?);
        Ok(Way::of_gap(move |a, b| instance.call(&gap, (a, b)).unwrap()))
    };
    let mut gap = quintet::compile("dsl", DSL)?.function("gap")?;

    let program = compiler.compile("calls.qir", CORE)?;
    let out = program.export::<i64, i64>("out")?;
    let same = program.export::<&str, String>("same")?;
    let string_out = program.export::<(i64, &str, &str), i64>("string_out")?;
    let (mut first, mut second, mut third) = (program.instance()?, program.instance()?, program.instance()?);
    Ok(vec![
        typed_gap(compiler.clone(), CORE)?,
        typed_gap(compiler.fuel(1000).cancellable(true), CORE)?.noted("with fuel and cancellable"),
        Way::of_gap(move |a, b| gap.call([a, b]).unwrap()).noted("as a `Function<2>`"),
        typed_gap(Compiler::for_language("fnc")?, FNC)?.noted(DYNAMIC),
        Way::new(Job::Out, move || first.call(&out, CALLS).unwrap()),
        Way::of_same(move |text| second.call(&same, text).unwrap() == text),
        Way::new(Job::StringOut, move || third.call(&string_out, (CALLS, LOWER, UPPER)).unwrap()),
    ])
}

pub fn mlua() -> Outcome<Vec<Way>> {
    // A function works only for as long as its state lives.
    let lua: &Lua = Box::leak(Box::new(Lua::new()));
    let globals = lua.globals();
    globals.set("distance", lua.create_function(|_, (a, b)| Ok(distance(a, b)))?)?;
    let load = |upper: Function, name: &str| {
        globals.set("upper", upper)?;
        lua.load(LUA).exec()?;
        globals.get::<Function>(name)
    };
    let borrowing = lua.create_function(|_, text: BorrowedStr| Ok(text.to_ascii_uppercase()))?;
    let owning = lua.create_function(|_, mut text: String| {
        text.make_ascii_uppercase();
        Ok(text)
    })?;
    let string_out =
        |function: Function| Way::new(Job::StringOut, move || function.call((CALLS, LOWER, UPPER)).unwrap());
    let (borrowing, owning) = (load(borrowing, "string_out")?, load(owning, "string_out")?);
    let (gap, out, same): (Function, Function, Function) =
        (globals.get("gap")?, globals.get("out")?, globals.get("same")?);
    let same_again = same.clone();
    Ok(vec![
        Way::of_gap(move |a, b| gap.call((a, b)).unwrap()),
        Way::new(Job::Out, move || out.call(CALLS).unwrap()),
        Way::of_same(move |text| same.call::<String>(text).unwrap() == text).noted("as a `String`"),
        Way::of_same(move |text| same_again.call::<LuaString>(text).unwrap() == text).noted("as a `LuaString`"),
        string_out(borrowing).noted("as a `BorrowedStr`"),
        string_out(owning).noted("as a `String`"),
    ])
}

pub fn rhai() -> Outcome<Vec<Way>> {
    fn function<A: FuncArgs, R: Clone + 'static>(
        script: &Rc<(rhai::Engine, rhai::AST)>,
        name: &'static str,
    ) -> impl FnMut(A) -> R + use<A, R> {
        let (script, mut scope) = (script.clone(), Scope::new());
        move |args| {
            // By default, each call would first run the script's top level.
            let options = CallFnOptions::new().eval_ast(false);
            script.0.call_fn_with_options(options, &mut scope, &script.1, name, args).unwrap()
        }
    }

    let mut engine = rhai::Engine::new();
    engine.register_fn("distance", distance).register_fn("upper", |text: &str| text.to_ascii_uppercase());
    let ast = engine.compile(RHAI)?;
    let script = Rc::new((engine, ast));
    let mut gap = function(&script, "gap");
    let mut out = function(&script, "out");
    let mut same = function::<(ImmutableString,), ImmutableString>(&script, "same");
    let mut string_out = function(&script, "string_out");
    Ok(vec![
        Way::of_gap(move |a, b| gap((a, b))),
        Way::new(Job::Out, move || out((CALLS,))),
        Way::of_same(move |text| same((text.into(),)) == text),
        Way::new(Job::StringOut, move || string_out((CALLS, LOWER, UPPER))),
    ])
}

pub fn roto() -> Outcome<Vec<Way>> {
    let host = roto::library! {
        fn distance(a: i64, b: i64) -> i64 {
            crate::work::distance(a, b)
        }

        fn upper(text: RotoString) -> RotoString {
            text.to_ascii_uppercase().into()
        }
    };
    let runtime = roto::Runtime::from_lib(host).map_err(text_of)?;
    let mut package = roto::FileTree::test_file("calls.roto", ROTO, 0).compile(&runtime).map_err(text_of)?;
    let gap = package.get_function::<fn(i64, i64) -> i64>("gap").map_err(text_of)?;
    let out = package.get_function::<fn(i64) -> i64>("out").map_err(text_of)?;
    let same = package.get_function::<fn(RotoString) -> RotoString>("same").map_err(text_of)?;
    let string_out = package.get_function::<fn(i64, RotoString, RotoString) -> i64>("string_out").map_err(text_of)?;
    Ok(vec![
        Way::of_gap(move |a, b| gap.call(a, b)),
        Way::new(Job::Out, move || out.call(CALLS)),
        Way::of_same(move |text| &*same.call(text.into()) == text),
        Way::new(Job::StringOut, move || string_out.call(CALLS, LOWER.into(), UPPER.into())),
    ])
}

fn text_of(error: impl std::fmt::Display) -> String {
    error.to_string()
}

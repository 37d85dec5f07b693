//! `quintet::core` as a host could use it before core had a version 2. Most of the test is that this compiles: it
//! names every variant and every field of the closed types, so none may come or go. Never change it to make it pass.

use quintet::core::{
    Arm, Builder, Callee, Expr, ExprId, ExprKind, Function, Global, Local, Mistake, MistakeKind, Op, Program, Type,
    TypeKind, Types, check, text,
};
use quintet::lang::{Analysis, Entry, Language, WrongEntry};
use quintet::source::{Arena, Diagnostics, Lists, Source, Span};
use quintet::{Compiler, Engine};

fn spell(types: &Types, ty: Type) -> String {
    let list = |parts: &[Type]| Vec::from_iter(parts.iter().map(|&part| spell(types, part))).join(" ");
    match &types[ty] {
        TypeKind::Never => "never".to_owned(),
        TypeKind::Int => "int".to_owned(),
        TypeKind::Bool => "bool".to_owned(),
        TypeKind::String => "string".to_owned(),
        TypeKind::Array => "array".to_owned(),
        TypeKind::Tuple(fields) => format!("[{}]", list(fields)),
        TypeKind::Function { params, result } => format!("[{}]{}", list(params), spell(types, *result)),
    }
}

/// The expression in prefix form.
fn outline(program: &Program, expr: ExprId) -> String {
    let Program { entry: _, functions, globals, locals, types: _, strings, exprs, lists, arms } = program;
    let function = |id| {
        let Function { name, span: _, params: _, result: _, body: _, memo: _, exported: _ } = &functions[id];
        name.to_string()
    };
    let local = |id| {
        let Local { name, ty: _ } = &locals[id];
        name.to_string()
    };
    let global = |id| {
        let Global { name, ty: _ } = &globals[id];
        name.to_string()
    };
    let callee = |callee| match callee {
        Callee::Function(id) => function(id),
        Callee::Value(_) => "*".to_owned(),
    };
    let Expr { kind, ty: _, span: _ } = exprs[expr];
    let mut words = vec![match kind {
        ExprKind::Int(value) => value.to_string(),
        ExprKind::Bool(value) => value.to_string(),
        ExprKind::String(string) => format!("'{}'", strings[string].escape_ascii()),
        ExprKind::Local(id) => local(id),
        ExprKind::Global(id) => global(id),
        ExprKind::Let(id, _) => format!("let:{}", local(id)),
        ExprKind::SetLocal(id, _) => format!("set:{}", local(id)),
        ExprKind::SetGlobal(id, _) => format!("set:{}", global(id)),
        ExprKind::Op(op, _) => op.spelling().to_owned(),
        ExprKind::Tuple(fields) => format!("tuple:{}", lists[fields].len()),
        ExprKind::Field(_, index) => format!("field:{index}"),
        ExprKind::Block(_) => "block".to_owned(),
        ExprKind::If(list, _) => {
            let Arm { test: _, body: _ } = arms[list][0];
            "if".to_owned()
        }
        ExprKind::Loop(_) => "loop".to_owned(),
        ExprKind::Break => "break".to_owned(),
        ExprKind::Continue => "continue".to_owned(),
        ExprKind::Return(_) => "return".to_owned(),
        ExprKind::Call(called, _) => format!("call:{}", callee(called)),
        ExprKind::TailCall(called, _) => format!("become:{}", callee(called)),
        ExprKind::Closure(id, _) => format!("closure:{}", function(id)),
        ExprKind::Fail(_) => "fail".to_owned(),
    }];
    program.for_each_child(expr, |child| words.push(outline(program, child)));
    if words.len() == 1 { words.remove(0) } else { format!("({})", words.join(" ")) }
}

#[test]
fn a_program_can_be_taken_apart() {
    let program = text::parse(
        r#"quintet-core 1
        global g: (int, bool)
        fn f(n: int, s: string, a: array) -> never {
            let h = closure f(n);
            loop { if g.1 { break } else { continue } }
            g = (1, true);
            n = -n;
            if true { return f(n, "x", a) } else { become h(s, a) }
        }
        fn stop() -> never { fail "no" }"#,
    )
    .unwrap();
    let outlines = program.functions.items().iter().map(|function| outline(&program, function.body.unwrap()));
    let all = Vec::from_iter(outlines).join(" ");
    for part in [
        "(let:h (closure:f n))",
        "(if (field:1 g)",
        "(set:g (tuple:2 1 true))",
        "(set:n (- n))",
        "(return (call:f n 'x' a))",
        "(become:* h s a)",
        "(fail 'no')",
    ] {
        assert!(all.contains(part), "{part} is not in {all}");
    }
    let types = Vec::from_iter(program.locals.items().iter().map(|local| spell(&program.types, local.ty)));
    assert_eq!(types, ["int", "string", "array", "[string array]never"]);
}

#[test]
fn types_are_interned_by_their_kind() {
    let mut types = Types::default();
    let unit = TypeKind::Tuple(Box::new([]));
    let kinds = [TypeKind::Never, unit, TypeKind::Int, TypeKind::Bool, TypeKind::String, TypeKind::Array];
    let constants = [Type::NEVER, Type::UNIT, Type::INT, Type::BOOL, Type::STRING, Type::ARRAY];
    assert!(types.iter().take(6).eq(constants.into_iter().zip(&kinds)));
    assert_eq!(kinds.map(|kind| types.intern(kind)), constants);

    let kind = TypeKind::Function { params: Box::new([Type::ARRAY]), result: Type::BOOL };
    let function = types.intern(kind.clone());
    assert_eq!((&types[function], &*types.describe(function)), (&kind, "fn(array) -> bool"));
    assert!(kind.parts().eq([Type::ARRAY, Type::BOOL]));
}

/// A front end that has no use for the builder.
#[derive(Clone, Copy)]
struct Literal;

impl Language for Literal {
    fn name(&self) -> &'static str {
        "literal"
    }

    fn analyse<'s>(&self, _: &'s Source, _: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        Box::new(Literal)
    }
}

impl Analysis for Literal {
    /// `entry fn main(n: int) -> int { if true { n - g } else { 0 } }`
    fn lower(&self, _: Entry) -> Result<Program, WrongEntry> {
        let span = Span::NONE;
        let (mut functions, mut globals, mut locals, mut exprs) =
            (Arena::default(), Arena::default(), Arena::default(), Arena::default());
        let (mut lists, mut arms) = (Lists::default(), Lists::default());
        let n = locals.push(Local { name: "n".into(), ty: Type::INT });
        let g = globals.push(Global { name: "g".into(), ty: Type::INT });
        let mut expr = |kind, ty| exprs.push(Expr { kind, ty, span });
        let operands = lists.push([expr(ExprKind::Local(n), Type::INT), expr(ExprKind::Global(g), Type::INT)]);
        let (test, body) = (expr(ExprKind::Bool(true), Type::BOOL), expr(ExprKind::Op(Op::Sub, operands), Type::INT));
        let otherwise = expr(ExprKind::Int(0), Type::INT);
        let body = Some(expr(ExprKind::If(arms.push([Arm { test, body }]), otherwise), Type::INT));
        let (name, params, result) = ("main".into(), [n].into(), Type::INT);
        let entry = Some(functions.push(Function { name, span, params, result, body, memo: false, exported: false }));
        let (types, strings) = (Types::default(), Arena::default());
        Ok(Program { entry, functions, globals, locals, types, strings, exprs, lists, arms })
    }
}

#[test]
fn a_program_can_be_written_out_field_by_field() {
    assert!(text::print(&Literal.lower(Entry::Default).unwrap()).starts_with("quintet-core 1\n"));
    for engine in [Engine::Machine, Engine::Interpreter] {
        let program = Compiler::new(&Literal).engine(engine).compile("any", "").unwrap();
        assert_eq!(program.run(&[42], std::io::empty(), std::io::sink()).unwrap(), 42);
    }
}

#[test]
fn mistakes_have_their_kinds() {
    let rank = |Mistake { kind, span: _, message: _ }: Mistake| match kind {
        MistakeKind::Syntax => 0,
        MistakeKind::Name => 1,
        MistakeKind::Type => 2,
        MistakeKind::Jump => 3,
        MistakeKind::Declaration => 4,
        MistakeKind::MissingBody => 5,
        MistakeKind::Malformed => 6,
    };
    let texts = ["fn", "fn f() { x }", "fn f() { 1 }", "fn f() { break }", "global g: fn()"];
    let ranks = texts.map(|text| rank(text::parse(&format!("quintet-core 1 {text}")).unwrap_err().remove(0)));
    assert_eq!(ranks, [0, 1, 2, 3, 4]);

    let mut builder = Builder::new();
    builder.function("f", &[], Type::UNIT, Span::NONE);
    let lacking = Mistake { kind: MistakeKind::MissingBody, span: Span::NONE, message: "`f` has no body".to_owned() };
    assert_eq!(check(&builder.finish(None)), Err(vec![lacking]));
}

#[test]
fn operations_keep_their_numbers() {
    use Op::*;
    let arithmetic = [Add, Sub, Mul, Div, Rem, And, Or, Xor, Shl, Shr, ShrUnsigned, Neg, Not];
    let comparisons = [Eq, Ne, Lt, Le, Gt, Ge, Below];
    let data = [ToInt, ToString, ParseInt, Concat, Length, NewArray, Get, Set];
    let streams = [Print, PrintByte, ReadLine, ReadInt, ReadByte];
    let numbers = [&arithmetic[..], &comparisons, &data, &streams].concat().into_iter().map(|op| op as u8);
    assert!(numbers.eq(0..33));
}

/// A field of another kind can take one of these away without a word.
#[test]
fn what_a_host_holds_keeps_its_automatic_traits() {
    fn has_them_all<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    has_them_all::<quintet::Program>();
    has_them_all::<quintet::Runner>();
    has_them_all::<quintet::Function<1>>();
    has_them_all::<quintet::Error>();
    has_them_all::<quintet::core::Program>();
    has_them_all::<quintet::core::Builder>();
}

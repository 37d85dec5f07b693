//! All of version 2, made with the public builder.

use quintet::core::{self, Builder, ExprId, MatchArm, Member, Op, Place, Type};
use quintet::lang::{Analysis, Entry, Language, WrongEntry};
use quintet::source::{Diagnostics, Source, Span};
use quintet::{Compiler, Error, Program, Target};

use crate::{compilers, in_every_way};

const NOWHERE: Span = Span::NONE;

/// A front end whose one program is an entry with the statements that a function builds.
#[derive(Clone, Copy)]
struct Built(fn(&mut Builder) -> Vec<ExprId>);

impl Language for Built {
    fn name(&self) -> &'static str {
        "built"
    }

    fn analyse<'s>(&self, _: &'s Source, _: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        Box::new(*self)
    }
}

impl Analysis for Built {
    fn lower(&self, _: Entry) -> Result<core::Program, WrongEntry> {
        let mut core = Builder::new();
        let mut steps = self.0(&mut core);
        steps.push(core.unit());
        let (main, body) = (core.function("main", &[], Type::UNIT, NOWHERE), core.block(&steps));
        core.define(main, body);
        Ok(core.finish(Some(main)))
    }
}

impl Built {
    /// Checks the lines that it prints and how it ends, in every way. Its text form must do the same.
    #[track_caller]
    fn gives(self, lines: &str, ending: Result<u8, &str>) {
        let text = core::text::print(&self.lower(Entry::Default).unwrap());
        let built = in_every_way(Compiler::new(&self)).map(|compiler| compiler.compile("built", "").unwrap());
        let reread = compilers().map(|compiler| compiler.compile("built", &text).unwrap());
        let run = |program: Program| {
            let mut output = Vec::new();
            let ending = program.run(&[], &b"\r\n"[..], &mut output).map_err(|error| error.to_string());
            (Vec::from_iter(String::from_utf8(output).unwrap().lines()).join(" "), ending)
        };
        for program in built.into_iter().chain(reread) {
            assert_eq!(run(program), (lines.to_owned(), ending.map_err(str::to_owned)), "{text}");
        }
    }
}

/// An operation, whose operands may use the builder.
macro_rules! op {
    ($core:ident, $op:ident $(, $operand:expr)*) => {{
        let operands = [$($operand),*];
        $core.op(Op::$op, &operands, NOWHERE)
    }};
}

fn say(core: &mut Builder, values: impl IntoIterator<Item = ExprId>) -> Vec<ExprId> {
    values.into_iter().map(|value| core.print_line(value, NOWHERE)).collect()
}

#[test]
fn floats() {
    Built(|core| {
        let values = [
            op!(core, Add, core.float(0.1), core.float(0.2)),
            op!(core, Div, op!(core, Neg, core.float(1.0)), op!(core, ToFloat, core.int(0))),
            op!(core, ToInt, op!(core, Lt, core.float(f64::NAN), core.float(0.0))),
            op!(core, ToInt, op!(core, Sqrt, op!(core, Abs, core.float(-10.0)))),
            op!(core, Sub, op!(core, Floor, core.float(-1.5)), op!(core, Ceil, core.float(1.5))),
            op!(core, ToBits, op!(core, FromBits, core.int(-1))),
            op!(core, ToString, core.float(1e16)),
            op!(core, ToFixed, op!(core, Sin, core.float(1.0)), core.int(4)),
            op!(core, ToFixed, op!(core, Cos, core.float(1.0)), core.int(4)),
            op!(core, ToFixed, op!(core, Atan, core.float(1.0)), core.int(4)),
            op!(core, ToFixed, op!(core, Exp, core.float(1.0)), core.int(4)),
            op!(core, ToFixed, op!(core, Log, core.float(2.0)), core.int(4)),
        ];
        let parsed = op!(core, ParseFloat, core.string(" 2.5e-7"));
        let parsed = core.field(parsed, 1);
        say(core, values.into_iter().chain([parsed]))
    })
    .gives(
        "0.30000000000000004 -inf 0 3 -4.0 9221120237041090560 1e16 0.8415 0.5403 0.7854 2.7183 0.6931 2.5e-7",
        Ok(0),
    );
}

#[test]
fn arrays_bytes_and_streams() {
    Built(|core| {
        let pair = core.tuple_type([Type::INT, Type::FLOAT]);
        let array = core.array_type(pair);
        let (pairs, bytes) = (core.local("pairs", array), core.global("bytes", Type::BYTES));
        let [first, second] = [1.5, 2.5].map(|float| {
            let fields = [core.int(1), core.float(float)];
            core.tuple(&fields)
        });
        let (new_pairs, new_bytes) = (op!(core, NewArray, core.int(2), first), op!(core, NewBytes, core.int(2)));
        let mut steps = vec![
            core.bind(pairs, new_pairs),
            core.set_global(bytes, new_bytes, NOWHERE),
            op!(core, Set, core.get(pairs), core.int(1), second),
            op!(core, Set, core.get_global(bytes, NOWHERE), core.int(1), core.int(256 + 65)),
        ];
        let item = op!(core, Get, core.get(pairs), core.int(1));
        let values = [
            core.field(item, 1),
            op!(core, Substring, op!(core, ToString, core.get_global(bytes, NOWHERE)), core.int(1), core.int(2)),
            op!(core, FromByte, core.int(66)),
            op!(core, ReadRaw),
        ];
        steps.extend(say(core, values));
        steps.push(op!(core, Exit, op!(core, Length, core.get(pairs))));
        steps
    })
    .gives("2.5 A B 13", Ok(2));
}

#[test]
fn a_struct_that_holds_itself_through_an_enum() {
    Built(|core| {
        let (node, link) = (core.struct_type("Node", NOWHERE), core.enum_type("Link", NOWHERE));
        core.define_members(node, [Member::field("size", Type::FLOAT, NOWHERE), Member::field("next", link, NOWHERE)]);
        core.define_members(link, [Member::case("End", [], NOWHERE), Member::case("To", [node], NOWHERE)]);

        let (ring, next) = (core.local("ring", node), core.local("next", node));
        let fields = [(1, core.case(link, 0, &[], NOWHERE)), (0, core.float(0.5))];
        let new = core.new_struct(node, &fields, NOWHERE);
        let [target, held, subject] = [(); 3].map(|()| core.get(ring));
        let knot = core.case(link, 1, &[held], NOWHERE);
        let steps = [core.bind(ring, new), core.set_field(target, 1, knot, NOWHERE)];

        let found = core.get(next);
        let values =
            [core.get_field(found, 0, NOWHERE), op!(core, ToInt, op!(core, Eq, core.get(next), core.get(ring)))];
        let said = say(core, values);
        let arms = [MatchArm::case(1, &[next], core.block(&said), NOWHERE), MatchArm::otherwise(core.unit(), NOWHERE)];
        let subject = core.get_field(subject, 1, NOWHERE);
        [&steps[..], &[core.match_(subject, &arms, NOWHERE)]].concat()
    })
    .gives("0.5 1", Ok(0));
}

#[test]
fn labels_and_a_match_on_integers() {
    Built(|core| {
        let (n, zero) = (core.local("n", Type::INT), core.int(0));
        let arms = [
            MatchArm::integers([1, 4], core.continue_to("count", NOWHERE), NOWHERE),
            MatchArm::integers([3], core.break_to("pass", NOWHERE), NOWHERE),
            MatchArm::integers([6], core.break_to("count", NOWHERE), NOWHERE),
            MatchArm::otherwise(core.get(n), NOWHERE),
        ];
        let (subject, next, dot) = (core.get(n), op!(core, Add, core.get(n), core.int(1)), core.string("."));
        let chosen = core.match_(subject, &arms, NOWHERE);
        let said = core.print_line(chosen, NOWHERE);
        let pass = [core.set(n, next), core.labelled("pass", said, NOWHERE), core.print_line(dot, NOWHERE)];
        let pass = core.block(&pass);
        let count = core.loop_(pass, NOWHERE);
        vec![core.bind(n, zero), core.labelled("count", count, NOWHERE)]
    })
    .gives("2 . . 5 .", Ok(0));
}

#[test]
fn a_global_with_no_value_read_in_another_file() {
    Built(|core| {
        let action = core.function_type([], Type::UNIT);
        let hook = core.global("hook", action);
        let read = core.get_global(hook, NOWHERE);
        vec![core.at(&Place::new("a.tig", 12, 5), read, NOWHERE)]
    })
    .gives("", Err("a.tig:12:5: error: `hook` has no value"));
}

#[test]
fn imports() {
    let language = Built(|core| {
        let (angle, text) = (core.local("angle", Type::FLOAT), core.local("text", Type::STRING));
        let tangent = core.import_pure("tangent", &[angle], Type::FLOAT, NOWHERE);
        let show = core.import("show", &[text], Type::UNIT, NOWHERE);
        let one = core.float(1.0);
        let shown = op!(core, ToString, core.call(tangent, &[one], NOWHERE));
        vec![core.call(show, &[shown], NOWHERE)]
    });
    for compiler in in_every_way(Compiler::new(&language)) {
        let refusal = compiler.compile("built", "");
        assert!(matches!(refusal, Err(Error::Usage(message)) if message.contains("`tangent`, `show`")));
        let file = String::from_utf8(compiler.build("built", "", Target::C).unwrap()).unwrap();
        assert!(file.contains("tangent(") && file.contains("show("));
    }
}

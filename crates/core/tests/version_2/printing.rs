//! Whatever passes the checker prints as text that means the same.

use quintet_core::{Builder, ExprId, MatchArm, Member, Op, Place, Program, Type, text};
use quintet_source::Span;

use crate::{output_of, parse};

const NONE: Span = Span::NONE;

/// A program whose entry prints each of these values.
fn printing(values: impl FnOnce(&mut Builder) -> Vec<ExprId>) -> Program {
    let mut core = Builder::new();
    let steps: Vec<ExprId> = values(&mut core).into_iter().map(|value| core.print_line(value, NONE)).collect();
    let (main, body) = (core.function("main", &[], Type::UNIT, NONE), core.block(&steps));
    core.define(main, body);
    core.finish(Some(main))
}

#[test]
fn printed_text_reads_back_as_itself() {
    let printed = r#"quintet-core 2

struct Node {
    weight: float,
    next: array<Link>,
}

enum Link {
    End,
    To(Node, bytes),
}

import pure fn scale(x: float) -> float;

fn follow(link: Link, n: int) -> float {
    @outer: while n > 0 {
        @inner: {
            match n {
                -1 | 2 => break @inner,
                _ => continue @outer,
            }
        }
    }
    match link {
        Link::End => new Node { weight: -1.5e-7, next: new_array(1, Link::End) }.weight,
        Link::To(node, #1) => at "a.tig":3:4 {
            node.weight = -scale(1e16);
            node.weight
        },
    }
}
"#;
    assert_eq!(text::print(&text::parse(printed).unwrap()), printed);
}

#[test]
fn the_version_is_the_lowest_that_holds_the_program() {
    for (items, version) in [
        ("type Unused = (float, float, float, float, float, float, float, float, float, float)", 1),
        ("fn f(a: array<int>) -> int { let _ = 1; get(a, 0) }", 1),
        ("fn f(a: array) -> bool { a == a }", 2),
        ("fn f() { new_array(1, 0); }", 2),
        ("fn f() { let x: bytes = return; }", 2),
        ("fn f(g: fn(float)) {}", 2),
        ("fn f() { exit(0) }", 2),
        ("fn f() { @a: {} }", 2),
        ("global g: (int, fn())", 2),
        ("import fn f();", 2),
        ("enum E {}", 2),
    ] {
        let printed = text::print(&parse(items));
        assert!(printed.starts_with(&format!("quintet-core {version}\n")), "{printed}");
        assert!(text::parse(&printed).is_ok(), "{printed}");
    }
}

#[test]
fn every_float_reads_back() {
    let floats = [-0.0, f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, -5e-324, 0.1];
    let negated = |core: &mut Builder, value| {
        let literal = core.float(value);
        core.op(Op::Neg, &[literal], NONE)
    };
    let program = printing(|core| floats.iter().map(|&value| negated(core, value)).collect());
    assert_eq!(output_of(&program), floats.map(|value| format!("{:?}\n", -value)).concat());
}

#[test]
fn any_text_can_name_anything() {
    let names =
        ["", "_", "new", "match", "at", "int", "float", "array", "sqrt", "from_bits", "T1", "a b", "a#2", "1", "`"];
    for name in names {
        let program = printing(|core| {
            let (first, second) = (core.struct_type(name, NONE), core.enum_type(name, NONE));
            let long = core.tuple_type([first; 40]);
            core.define_members(first, [Type::INT, Type::FLOAT].map(|ty| Member::field(name, ty, NONE)));
            core.define_members(second, [long, first].map(|ty| Member::case(name, [ty], NONE)));
            core.global(name, second);

            let (param, found) = (core.local(name, second), core.local(name, first));
            let function = core.function(name, &[param], Type::FLOAT, NONE);
            let (subject, object) = (core.get(param), core.get(found));
            let field = core.get_field(object, 1, NONE);
            let root = core.op(Op::Sqrt, &[field], NONE);
            let arms = [MatchArm::case(1, &[found], root, NONE), MatchArm::otherwise(core.float(f64::NAN), NONE)];
            let choice = core.match_(subject, &arms, NONE);
            let leave = core.break_to(name, NONE);
            let other = core.labelled(&format!("{name}#2"), leave, NONE);
            let pass = core.loop_(other, NONE);
            let steps = [core.labelled(name, pass, NONE), core.at(&Place::new(name, 0, 0), choice, NONE)];
            let body = core.block(&steps);
            core.define(function, body);

            let fields = [(1, core.float(9.0)), (0, core.int(1))];
            let made = core.new_struct(first, &fields, NONE);
            let case = core.case(second, 1, &[made], NONE);
            vec![core.call(function, &[case], NONE)]
        });
        assert_eq!(output_of(&program), "3.0\n", "{name}");
    }
}

#[test]
fn a_let_may_stand_where_no_scope_follows() {
    let program = printing(|core| {
        let lone = |core: &mut Builder| {
            let (local, value) = (core.local("x", Type::FLOAT), core.float(1.0));
            core.bind(local, value)
        };
        let (in_arm, in_label, in_place, zero) = (lone(core), lone(core), lone(core), core.int(0));
        let steps = [
            core.match_(zero, &[MatchArm::otherwise(in_arm, NONE)], NONE),
            core.labelled("a", in_label, NONE),
            core.at(&Place::new("f", 1, 1), in_place, NONE),
            core.int(-1),
        ];
        vec![core.block(&steps)]
    });
    assert_eq!(output_of(&program), "-1\n");
}

#[test]
fn code_that_is_never_reached_keeps_its_types() {
    let program = printing(|core| {
        // Written plainly, this loop would be endless, the tuple would never be made, and `-` would give an `int`.
        let pass = core.unit();
        let fields = [core.loop_(pass, NONE), core.float(1.0)];
        let tuple = core.tuple(&fields);
        let after_loop = core.field(tuple, 1);

        let (message, local, body) = (core.string(""), core.local("x", Type::BYTES), core.float(1.0));
        let subject = core.fail(message, NONE);
        let after_failure = core.match_(subject, &[MatchArm::case(7, &[local], body, NONE)], NONE);

        let guarded = |value| {
            let (test, body, otherwise) = (core.bool(false), core.op(Op::Neg, &[value], NONE), core.float(2.0));
            core.if_else(test, body, otherwise, NONE)
        };
        [after_loop, after_failure].map(guarded).to_vec()
    });
    assert_eq!(output_of(&program), "2.0\n2.0\n");
}

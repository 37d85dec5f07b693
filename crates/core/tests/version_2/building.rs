//! A builder refuses nothing, so the checker must: whatever it lets pass can be run and printed.

use quintet_core::{
    Builder, ExprId, MatchArm, Member, MistakeKind, Op, Place, Program, Type, check, interpreter, text,
};
use quintet_source::{Id, Span};

const NONE: Span = Span::NONE;

/// A builder that has `struct P { x: int, y: string }` and `enum E { A(int), B(string), C }`.
struct Kit {
    core: Builder,
    p: Type,
    e: Type,
}

impl Kit {
    fn new() -> Kit {
        let mut core = Builder::new();
        let (p, e) = (core.struct_type("P", NONE), core.enum_type("E", NONE));
        core.define_members(p, [Member::field("x", Type::INT, NONE), Member::field("y", Type::STRING, NONE)]);
        let cases = [("A", &[Type::INT][..]), ("B", &[Type::STRING]), ("C", &[])];
        core.define_members(e, cases.map(|(name, values)| Member::case(name, values.iter().copied(), NONE)));
        Kit { core, p, e }
    }

    fn a_struct(&mut self) -> ExprId {
        let fields = [(0, self.core.int(1)), (1, self.core.string("y"))];
        self.core.new_struct(self.p, &fields, NONE)
    }

    fn a_case(&mut self) -> ExprId {
        let value = self.core.int(1);
        self.core.case(self.e, 0, &[value], NONE)
    }

    fn leave(&mut self) -> ExprId {
        let unit = self.core.unit();
        self.core.return_(unit, NONE)
    }

    /// An arm for these keys, with a local of each of these types.
    fn arm(&mut self, keys: &[i64], locals: &[Type]) -> MatchArm {
        let mut arm = MatchArm::integers(keys.iter().copied(), self.core.unit(), NONE);
        arm.locals = locals.iter().map(|&ty| self.core.local("", ty)).collect();
        arm
    }

    /// A `match` on an `E` with that arm, and then `_`.
    fn match_with(&mut self, keys: &[i64], locals: &[Type]) -> ExprId {
        let (subject, arms) = (self.a_case(), [self.arm(keys, locals), self.arm(&[], &[])]);
        self.core.match_(subject, &arms, NONE)
    }

    fn finish(mut self, step: ExprId) -> Program {
        let steps = [step, self.core.unit()];
        let (main, body) = (self.core.function("main", &[], Type::UNIT, NONE), self.core.block(&steps));
        self.core.define(main, body);
        self.core.finish(Some(main))
    }
}

fn refusal(step: impl FnOnce(&mut Kit) -> ExprId) -> MistakeKind {
    let mut kit = Kit::new();
    let step = step(&mut kit);
    check(&kit.finish(step)).expect_err("the program is wrong")[0].kind
}

#[test]
fn structs_and_cases_need_their_own_members() {
    for fields in [&[0][..], &[0, 0], &[0, 2], &[1, 0], &[0, 1, 2]] {
        let new = |kit: &mut Kit| {
            let values = [kit.core.int(1), kit.core.string(""), kit.core.int(2)];
            kit.core.new_struct(kit.p, &fields.iter().copied().zip(values).collect::<Vec<_>>(), NONE)
        };
        assert_eq!(refusal(new), MistakeKind::Type, "{fields:?}");
    }
    assert_eq!(refusal(|kit| kit.core.new_struct(kit.e, &[], NONE)), MistakeKind::Type);
    assert_eq!(refusal(|kit| kit.core.new_struct(Type::new(99), &[], NONE)), MistakeKind::Malformed);
    assert_eq!(refusal(|kit| kit.core.case(kit.p, 0, &[], NONE)), MistakeKind::Type);
    for case in [0, 3, usize::MAX] {
        assert_eq!(refusal(|kit| kit.core.case(kit.e, case, &[], NONE)), MistakeKind::Type);
    }
    for (object, field) in [(Kit::a_struct as fn(&mut Kit) -> ExprId, 2), (Kit::a_case, 0)] {
        let read = |kit: &mut Kit| {
            let object = object(kit);
            kit.core.get_field(object, field, NONE)
        };
        assert_eq!(refusal(read), MistakeKind::Type);
    }
    let write = |kit: &mut Kit| {
        let (object, value) = (kit.a_struct(), kit.core.int(8));
        kit.core.set_field(object, 1, value, NONE)
    };
    assert_eq!(refusal(write), MistakeKind::Type);
}

#[test]
fn an_arm_sees_only_its_own_cases_values() {
    let (int, string) = (Type::INT, Type::STRING);
    let wrong: [(&[i64], &[Type]); 7] =
        [(&[0], &[string]), (&[0], &[]), (&[2], &[int]), (&[0, 1], &[int]), (&[3], &[]), (&[-1], &[]), (&[], &[int])];
    for (keys, locals) in wrong {
        assert_eq!(refusal(|kit| kit.match_with(keys, locals)), MistakeKind::Type, "{keys:?}");
    }
    let leaked = |kit: &mut Kit| {
        let (subject, first) = (kit.a_case(), kit.arm(&[0], &[int]));
        let read = kit.core.get(first.locals[0]);
        let other = MatchArm::otherwise(kit.core.op(Op::Print, &[read], NONE), NONE);
        kit.core.match_(subject, &[first, other], NONE)
    };
    assert_eq!(refusal(leaked), MistakeKind::Name);
}

#[test]
fn labels_places_and_declarations_are_checked() {
    assert_eq!(refusal(|kit| kit.core.break_to("a", NONE)), MistakeKind::Jump);
    let not_endless = |kit: &mut Kit| {
        let leave = kit.core.break_to("a", NONE);
        let inner = kit.core.endless_loop(leave, NONE);
        let outer = kit.core.endless_loop(inner, NONE);
        kit.core.labelled("a", outer, NONE)
    };
    assert_eq!(refusal(not_endless), MistakeKind::Type);
    let declarations: [fn(&mut Kit); 5] = [
        |kit| _ = kit.core.array_type(Type::NEVER),
        |kit| kit.core.define_members(kit.p, [Member::case("x", [], NONE)]),
        |kit| kit.core.define_members(kit.e, [Member::case("A", [Type::NEVER], NONE)]),
        |kit| _ = kit.core.import("f", &[], kit.p, NONE),
        |kit| (0..2).for_each(|_| _ = kit.core.import("f", &[], Type::INT, NONE)),
    ];
    for declare in declarations {
        let declaring = |kit: &mut Kit| {
            declare(kit);
            kit.core.unit()
        };
        assert_eq!(refusal(declaring), MistakeKind::Declaration);
    }
    let far = |kit: &mut Kit| {
        let body = kit.core.unit();
        kit.core.at(&Place::new("f", u32::MAX, 1), body, NONE)
    };
    assert_eq!(refusal(far), MistakeKind::Declaration);
}

/// Every construct over every list of up to three of some operands, as only a misuse of `Builder::op` makes them.
#[test]
fn operations_that_are_put_together_by_hand_are_refused_or_sound() {
    use Op::*;
    let operands: [fn(&mut Kit) -> ExprId; 10] = [
        |kit| kit.core.int(0),
        |kit| kit.core.int(-1),
        |kit| kit.core.bool(true),
        |kit| kit.core.string(b"\xff"),
        Kit::a_struct,
        Kit::a_case,
        Kit::leave,
        |kit| kit.core.op(Payload, &[], NONE),
        |kit| {
            let body = kit.leave();
            kit.core.op(Arm, &[body], NONE)
        },
        |kit| {
            let (local, payload) = (kit.core.local("", Type::STRING), kit.core.op(Payload, &[], NONE));
            let parts = [kit.core.int(0), kit.core.bind(local, payload), kit.leave()];
            kit.core.op(Arm, &parts, NONE)
        },
    ];
    let mut accepted = Vec::new();
    for op in [Float, New, GetField, SetField, Case, Match, Arm, Payload, Label, BreakTo, ContinueTo, At, Import] {
        for (length, choice) in (0..=3).flat_map(|length| (0..10usize.pow(length)).map(move |choice| (length, choice)))
        {
            let mut kit = Kit::new();
            let chosen: Vec<ExprId> =
                (0..length).map(|place| operands[choice / 10usize.pow(place) % 10](&mut kit)).collect();
            let step = kit.core.op(op, &chosen, NONE);
            let program = kit.finish(step);
            if check(&program).is_ok() {
                assert_eq!(interpreter::capture(&program, &[], b"").1, Ok(0));
                assert_eq!(crate::output_of(&program), "", "{}", text::print(&program));
                accepted.push(op);
            }
        }
    }
    // `op` says that a construct never gives a value, which holds of these when their operands leave the function.
    accepted.dedup();
    assert_eq!(accepted, [GetField, Match]);
}

//! The WebAssembly and C back ends, on hand-made SSA that no front end gives reliably.

mod cases;
mod imports;
mod sketch;
mod tools;

use quintet_ssa::ir::{Binary, Callee, Division, Edge, Exit, Op, Width};
use quintet_ssa::system::System;

use sketch::{SCRATCH, Sketch, module};
use tools::{COMPILERS, expect_everywhere, expect_in_c, expect_in_wasm, run_c, run_wasm};

cases::test_each_with!(expect_everywhere);

#[test]
fn any_status_ends_a_run() {
    for status in [0, 1, 125, 126, 255] {
        let module = sketch::exiting(status);
        let outputs = [run_wasm(&module, None), run_c(&module, COMPILERS[0], None)];
        outputs.into_iter().flatten().for_each(|output| assert_eq!(output.status.code(), Some(status)));
    }
}

#[test]
fn operations_agree_with_rust_on_constants_and_variables() {
    use Binary::*;
    const EDGES: [i64; 6] = [0, 2, -1, 65, i64::MIN, i64::MAX];
    let binaries =
        [Add, Sub, Mul, MulHigh, MulHighUnsigned, And, Or, Xor, Shl, Shr, ShrUnsigned, Eq, Ne, Lt, Le, Below, BelowEq];
    let (mut main, mut expected) = (Sketch::new("main", 1, 1), Vec::new());
    let operands = EDGES.map(|edge| (edge, main.int(edge), main.opaque(edge)));
    for (a, constant_a, variable_a) in operands {
        let mut cases = vec![
            (Op::Copy, vec![variable_a], a),
            (Op::LeadingZeros, vec![variable_a], a.leading_zeros().into()),
            (Op::TrailingZeros, vec![variable_a], a.trailing_zeros().into()),
        ];
        for (b, constant_b, variable_b) in operands {
            for args in [vec![constant_a, constant_b], vec![variable_a, variable_b]] {
                cases.extend(binaries.map(|binary| (binary.into(), args.clone(), binary.apply(a, b))));
                cases.push((Op::Select, vec![args[0], args[1], variable_a], if a != 0 { b } else { a }));
                for division in [Division::Signed, Division::Unsigned, Division::Narrow] {
                    let Some((quotient, remainder)) = division.apply(a, b) else { continue };
                    cases.push((Op::Quotient(division), args.clone(), quotient));
                    cases.push((Op::Remainder(division), args.clone(), remainder));
                }
            }
        }
        for (op, args, result) in cases {
            let value = main.op(op, &args);
            main.emit(value);
            expected.push(result);
        }
    }
    expect_everywhere(&module([main.succeed()]), &expected);
}

#[test]
fn an_edge_assigns_all_its_parameters_at_once() {
    let mut main = Sketch::new("*/ ??/ \"main\" é", 1, 1);
    let ((head, params), (after, _)) = (main.block(5), main.block(0));
    let args = [1, 2, 3, 4, 5].map(|first| main.int(first));
    main.leave(Exit::Jump(Edge::new(head, &args)), head);
    let [a, b, c, d, count] = params[..] else { unreachable!() };
    let count = main.with_int(Binary::Sub, count, 1);
    main.leave(Exit::Branch(count, [Edge::new(head, &[b, c, a, a, count]), Edge::new(after, &[])]), after);
    [a, b, c, d].into_iter().for_each(|value| main.emit(value));
    expect_everywhere(&module([main.succeed()]), &[2, 3, 1, 1]);
}

#[test]
fn tail_calls_take_no_stack_and_keep_every_result() {
    let mut main = Sketch::new("main", 1, 1);
    let args = [main.int(3_000_000), main.int(0)];
    let results = main.call(Callee::Direct(sketch::function(1)), &args, 2);
    results.into_iter().for_each(|result| main.emit(result));

    let mut down = Sketch::new("step", 2, 2);
    let [count, total] = down.params();
    let done = down.unless(count);
    let args = [down.unplaced(Op::FunctionAddress(sketch::function(2))), down.with_int(Binary::Sub, count, 1), total];
    down.leave(Exit::TailCall(Callee::Address, args[..].into()), done);
    let seven = down.int(7);

    let mut up = Sketch::new("step", 2, 2);
    let [left, sum] = up.params();
    let args = [left, up.with_int(Binary::Add, sum, 2)];
    let up = up.finish(Exit::TailCall(Callee::Direct(sketch::function(1)), args[..].into()));
    let functions = [main.succeed(), down.finish(Exit::Return([seven, total][..].into())), up];
    expect_everywhere(&module(functions), &[7, 6_000_000]);
}

#[test]
fn recursion_in_c_goes_deep_and_then_meets_the_limit() {
    let mut main = Sketch::new("main", 1, 1);
    for depth in [10_000_000, -1] {
        let depth = main.int(depth);
        let reached = main.call(Callee::Direct(sketch::function(1)), &[depth], 1)[0];
        main.emit(reached);
    }

    let mut deep = Sketch::new("deep", 1, 1);
    let [depth] = deep.params();
    let has_room = deep.op(Op::StackHasRoom, &[]);
    let overflow = deep.unless(has_room);
    let bottom = deep.unless(depth);
    let less = deep.with_int(Binary::Sub, depth, 1);
    let below = deep.call(Callee::Direct(sketch::function(1)), &[less], 1)[0];
    let sum = deep.with_int(Binary::Add, below, 1);
    deep.leave(Exit::Return([sum][..].into()), bottom);
    deep.leave(Exit::Return([depth][..].into()), overflow);
    let (mark, status) = (deep.int(-70), deep.int(0));
    deep.emit(mark);
    deep.op(Op::System(System::Exit), &[status]);
    expect_in_c(&module([main.succeed(), deep.finish(Exit::Unreachable)]), &[10_000_000, -70]);
}

#[test]
fn data_keeps_every_byte() {
    let bytes: Vec<u8> = (0..=255).chain(*b"??/\x001\\*/").collect();
    let mut main = Sketch::new("main", 1, 1);
    let end = main.unplaced(Op::Context(SCRATCH + 8 + bytes.len() as i32));
    for offset in (-(bytes.len() as i32)..0).step_by(8) {
        let word = main.op(Op::Load(Width::Word, offset), &[end]);
        main.emit(word);
    }
    let mut module = module([main.succeed()]);
    module.data = [&[0; SCRATCH as usize + 8], &bytes[..]].concat();
    expect_everywhere(&module, &tools::words(&bytes));
}

#[test]
fn writing_survives_memory_that_grows_to_its_end() {
    const PIECE: i64 = 16 << 20;
    let mut main = Sketch::new("main", 1, 1);
    let (head, _) = main.block(0);
    main.leave(Exit::Jump(Edge::new(head, &[])), head);
    let args = [main.int(PIECE), main.int(1), main.int(8)];
    let piece = main.op(Op::System(System::Map), &args[..1]);
    let full = main.unless(piece);
    main.op(Op::Store(Width::Byte, 0), &[piece, args[2]]);
    for _ in 0..20 {
        main.op(Op::System(System::Write), &[args[1], piece, args[2]]);
    }
    main.leave(Exit::Jump(Edge::new(head, &[])), full);
    expect_in_wasm(&module([main.succeed()]), &[8; 255 * 20]);
}

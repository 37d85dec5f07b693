//! Modules with floats and switches that every back end must run, each with the words that it writes.

use quintet_ssa::ir::{Binary, Callee, Edge, Exit, Float, Function, Module, NAN_BITS, Op, Switch, Type, Value, Width};
use quintet_ssa::system::{MAX_PARAMS, MAX_RESULTS};

use crate::sketch::{SCRATCH, Sketch, function, module};

pub type Case = (Module, Vec<i64>);

/// Where the data of a module starts.
const DATA: i32 = SCRATCH + 8;

fn bits(float: f64) -> i64 {
    float.to_bits() as i64
}

/// Zeros, halves, the ends of each range, and NaNs, with both signs.
fn hard_floats() -> Vec<i64> {
    let [whole, wide] = [52, 63].map(|power| 2f64.powi(power));
    let small = [0.0, 5e-324, f64::MIN_POSITIVE, 0.1, 0.5f64.next_down(), 0.5, 0.7, 1.0, 1.5, 2.5, 3.0];
    let large = [whole - 0.5, whole, whole + 1.0, wide.next_down(), wide, wide.next_up(), f64::MAX, f64::INFINITY];
    let nans = [NAN_BITS as i64, bits(f64::INFINITY) + 1];
    small.into_iter().chain(large).map(bits).chain(nans).flat_map(|bits| [bits, bits ^ i64::MIN]).collect()
}

/// Runs the code that `write` writes once for each row of words, which it is given the address of.
fn for_each_row<const WIDTH: usize>(rows: &[[i64; WIDTH]], write: impl FnOnce(&mut Sketch, Value)) -> Module {
    let data =
        [vec![0; DATA as usize], rows.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect()].concat();
    let mut main = Sketch::new("main", 1, 1);
    let ((head, params), (after, _)) = (main.block(1), main.block(0));
    let [start, end] = [DATA, data.len() as i32].map(|offset| main.unplaced(Op::Context(offset)));
    main.leave(Exit::Jump(Edge::new(head, &[start])), head);
    write(&mut main, params[0]);
    let next = main.with_int(Binary::Add, params[0], 8 * WIDTH as i64);
    let has_more = main.op(Binary::Below.into(), &[next, end]);
    main.leave(Exit::Branch(has_more, [Edge::new(head, &[next]), Edge::new(after, &[])]), after);
    Module { context_size: data.len().next_multiple_of(16), data, ..module([main.succeed()]) }
}

/// Every operation on one operand, for hard floats and for many others.
pub fn unary_floats() -> Case {
    use Float::*;
    const ALL: [Float; 9] = [Neg, Abs, Sqrt, Floor, Ceil, FromInt, ToInt, FromBits, ToBits];
    let spread = (0..2000i64).map(|index| index.wrapping_mul(0x1e37_79b9_7f4a_7c15) >> (index % 4 * 4));
    let near_one = (-200..200).map(|index| bits(f64::from(index) / 7.0));
    let rows = Vec::from_iter(hard_floats().into_iter().chain(spread).chain(near_one).map(|word| [word]));
    let module = for_each_row(&rows, |main, row| {
        for float in ALL {
            let ty = if matches!(float, FromInt | FromBits) { Type::Int } else { Type::Float };
            let operand = main.typed(Op::Load(Width::Word, 0), &[row], ty);
            let result = main.op(float.into(), &[operand]);
            main.show(result);
        }
    });
    (module, rows.iter().flat_map(|&[word]| ALL.map(|float| float.apply(word, 0))).collect())
}

/// Every operation on two, with each comparison as a value, in a select, and in a branch that is laid out either way.
pub fn binary_floats() -> Case {
    use Float::*;
    const ALL: [Float; 8] = [Add, Sub, Mul, Div, Eq, Ne, Lt, Le];
    let floats = hard_floats();
    let rows = Vec::from_iter(floats.iter().flat_map(|&a| floats.iter().map(move |&b| [a, b])));
    let module = for_each_row(&rows, |main, row| {
        let args = [0, 8].map(|offset| main.typed(Op::Load(Width::Word, offset), &[row], Type::Float));
        let (one, zero) = (main.int(1), main.int(0));
        for float in ALL {
            let result = main.op(float.into(), &args);
            main.show(result);
            if !float.is_comparison() {
                continue;
            }
            let chosen = main.op(Op::Select, &[result, one, zero]);
            main.emit(chosen);
            for prefers_first in [false, true] {
                let (test, (join, params)) = (main.op(float.into(), &args), main.block(1));
                main.present().prefers_first = prefers_first;
                main.leave(Exit::Branch(test, [Edge::new(join, &[one]), Edge::new(join, &[zero])]), join);
                main.emit(params[0]);
            }
        }
    });
    let answers =
        |[a, b]: [i64; 2]| ALL.map(|float| vec![float.apply(a, b); if float.is_comparison() { 4 } else { 1 }]);
    (module, rows.into_iter().flat_map(answers).flatten().collect())
}

/// Constants on either side of an operation, and in memory.
pub fn float_constants() -> Case {
    let (mut main, mut expected) = (Sketch::new("main", 1, 1), Vec::new());
    let three = main.int(3);
    let three = main.op(Float::FromInt.into(), &[three]);
    for word in hard_floats().into_iter().chain([bits(999_999.996_093_75), 0x1234_5678]) {
        let constant = main.unplaced(Op::FloatConst(word as u64));
        for float in [Float::Mul, Float::Div, Float::Lt] {
            for args in [[constant, three], [three, constant], [constant, constant]] {
                let result = main.op(float.into(), &args);
                main.show(result);
                let [a, b] = args.map(|arg| if arg == three { bits(3.0) } else { word });
                expected.push(float.apply(a, b));
            }
        }
        main.emit(constant);
        expected.push(word);
    }
    (module([main.succeed()]), expected)
}

/// Pairs of operations that a C compiler would like to fuse, on operands for which that changes the answer.
pub fn unfused() -> Case {
    let rows = [[0.1, 10.0, -1.0], [5e-324, 1.0, 5e-324], [f64::MAX, 1.0, -f64::MAX]];
    let module = for_each_row(&rows.map(|row| row.map(bits)), |main, row| {
        let [a, b, c] = [0, 8, 16].map(|offset| main.typed(Op::Load(Width::Word, offset), &[row], Type::Float));
        let two = main.float(2.0);
        for (float, args) in [(Float::Mul, [a, b]), (Float::Div, [a, two]), (Float::Add, [a, a])] {
            let first = main.op(float.into(), &args);
            let second = main.op(Float::Add.into(), &[first, c]);
            main.show(second);
        }
    });
    (module, rows.iter().flat_map(|&[a, b, c]| [a * b + c, a / 2.0 + c, a + a + c]).map(bits).collect())
}

/// The most arguments and results in several mixes, through a call and a tail call of each kind.
pub fn mixed_calls() -> Case {
    let (mut main, mut others, mut expected) = (Sketch::new("main", 1, 1), Vec::<Function>::new(), Vec::new());
    for floats in [0xfff, 0x000, 0x555, 0xaaa, 0x03f, 0xfc0, 0xffe, 0x001] {
        let is_float = |index: usize| floats >> index & 1 == 1;
        let params = Vec::from_iter((0..MAX_PARAMS).map(|index| if is_float(index) { Type::Float } else { Type::Int }));
        let results = &params[MAX_PARAMS - MAX_RESULTS..];
        let [by_address, by_name, last] = [1, 2, 3].map(|index| function(others.len() + index));

        let (mut sketch, mut args) = Sketch::of_types("by_address", &params, results);
        args.insert(0, sketch.unplaced(Op::FunctionAddress(by_name)));
        others.push(sketch.finish(Exit::TailCall(Callee::Address, args.into())));
        let (sketch, args) = Sketch::of_types("by_name", &params, results);
        others.push(sketch.finish(Exit::TailCall(Callee::Direct(last), args.into())));
        let (mut sketch, args) = Sketch::of_types("last", &params, results);
        args.iter().for_each(|&arg| sketch.emit(arg));
        others.push(sketch.finish(Exit::Return(args[MAX_PARAMS - MAX_RESULTS..].into())));

        let words = Vec::from_iter((0..MAX_PARAMS).map(|index| bits(index as f64 + 0.1)));
        let constant = |(index, &word)| if is_float(index) { Op::FloatConst(word as u64) } else { Op::Const(word) };
        let args = Vec::from_iter(words.iter().enumerate().map(constant).map(|op| main.unplaced(op)));
        let address = main.unplaced(Op::FunctionAddress(by_address));
        for (callee, args) in
            [(Callee::Direct(by_address), args.clone()), (Callee::Address, [vec![address], args].concat())]
        {
            main.call_for(callee, &args, results).into_iter().for_each(|result| main.emit(result));
            expected.extend(words.iter().chain(&words[MAX_PARAMS - MAX_RESULTS..]));
        }
    }
    (module([main.succeed()].into_iter().chain(others)), expected)
}

/// More live floats than registers, across a detour that calls a function which needs as many.
pub fn floats_across_a_detour() -> Case {
    const COUNT: i64 = 40;
    let around_a_call = |mut sketch: Sketch, first: i64, callee: Option<usize>| {
        let integers = Vec::from_iter((first..first + COUNT).map(|integer| sketch.opaque(integer)));
        let floats = Vec::from_iter(integers.iter().map(|&integer| sketch.op(Float::FromInt.into(), &[integer])));
        callee.into_iter().for_each(|callee| _ = sketch.call(Callee::Direct(function(callee)), &[], 0));
        let sum = floats.into_iter().rev().reduce(|sum, float| sketch.op(Float::Add.into(), &[sum, float]));
        sketch.emit(sum.unwrap());
        sketch
    };
    let main = around_a_call(Sketch::new("main", 1, 1), 0, Some(1)).succeed();
    let mut detour = Sketch::new("detour", 0, 0);
    detour.call(Callee::Direct(function(2)), &[], 0);
    let mut detour = detour.finish(Exit::Return(Default::default()));
    detour.is_detour = true;
    let busy = around_a_call(Sketch::new("busy", 0, 0), 1000, None).finish(Exit::Return(Default::default()));
    let sum = |first: i64| bits((first..first + COUNT).sum::<i64>() as f64);
    (module([main, detour, busy]), vec![sum(1000), sum(0)])
}

/// Tables from none to 4,096 entries. Of their edges, some pass arguments to one block and some have their own.
pub fn switches() -> Case {
    let far = [i64::MIN, -1, 1 << 32, (1 << 32) + 1, 1 << 31, i64::MAX];
    let rows = Vec::from_iter((0..4100).chain(far).map(|value| [value]));
    // How many entries and edges each has, and what it keeps of the value.
    let shapes = [(0, 1, -1), (1, 1, -1), (3, 7, -1), (9, 4, 0xffff_ffff), (4096, 5, -1), (4096, 4097, -1)];
    let table = |entries: u32, edges: u32| Vec::from_iter((0..entries).map(|entry| (entry * 3 + 1) % edges));
    let module = for_each_row(&rows, |main, row| {
        for (entries, count, mask) in shapes {
            let value = main.op(Op::Load(Width::Word, 0), &[row]);
            let value = main.with_int(Binary::And, value, mask);
            let (join, params) = main.block_of(&[Type::Float]);
            let exits = Vec::from_iter((0..count).map(|edge| Edge::new(join, &[main.float(edge.into())])));
            let own = Vec::from_iter((0..count).map(|edge| (edge % 2 == 1).then(|| main.block(0).0)));
            let edges = own.iter().zip(&exits).map(|(own, exit)| own.map_or(exit.clone(), |to| Edge::new(to, &[])));
            let mut exit =
                Exit::Switch(value, Box::new(Switch { table: table(entries, count), edges: edges.collect() }));
            for (block, edge) in own.into_iter().zip(exits).filter_map(|(block, edge)| Some((block?, edge))) {
                main.leave(std::mem::replace(&mut exit, Exit::Jump(edge)), block);
            }
            main.leave(exit, join);
            main.emit(params[0]);
        }
    });
    let tables = shapes.map(|(entries, edges, mask)| (table(entries, edges), edges - 1, mask));
    let taken = |[value]: [i64; 1]| {
        tables.each_ref().map(|(table, last, mask)| bits((*table.get((value & mask) as usize).unwrap_or(last)).into()))
    };
    (module, rows.into_iter().flat_map(taken).collect())
}

/// A loop whose switch goes back by two edges, one of which swaps two floats.
pub fn switch_as_a_loop() -> Case {
    let mut main = Sketch::new("main", 1, 1);
    let ((head, params), (after, _)) = (main.block_of(&[Type::Int, Type::Float, Type::Float]), main.block(0));
    let args = [main.int(0), main.float(1.5), main.float(-2.0)];
    main.leave(Exit::Jump(Edge::new(head, &args)), head);
    let [step, a, b] = params[..] else { unreachable!() };
    main.emit(a);
    let (next, sum) = (main.with_int(Binary::Add, step, 1), main.op(Float::Add.into(), &[a, b]));
    let edges = vec![Edge::new(head, &[next, b, a]), Edge::new(head, &[next, sum, b]), Edge::new(after, &[])];
    main.leave(Exit::Switch(step, Box::new(Switch { table: vec![0, 1, 1, 0], edges })), after);
    main.emit(b);
    (module([main.succeed()]), [1.5, -2.0, -0.5, 1.0, 1.5, 1.0].map(bits).into())
}

/// A test for each case, which hands it to a function.
macro_rules! test_each_with {
    ($expect:path) => {
        crate::cases::test_each_with!($expect: unary_floats binary_floats float_constants unfused mixed_calls
            floats_across_a_detour switches switch_as_a_loop);
    };
    ($expect:path: $($case:ident)*) => {
        $(#[test]
        fn $case() {
            let (module, expected) = crate::cases::$case();
            $expect(&module, &expected);
        })*
    };
}
pub(crate) use test_each_with;

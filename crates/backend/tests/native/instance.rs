//! Running in memory: state, stops, streams and threads.

use std::io::{self, ErrorKind, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use quintet_backend::native::Stop;
use quintet_source::Span;
use quintet_ssa::Level;
use quintet_ssa::ir::{Binary, Callee, Edge, Exit, Module, Op, Width};
use quintet_ssa::system::{MAX_PARAMS, MAX_RESULTS, System, WRITE_CLOSED, WRITE_FAILED};

use crate::sketch::{SCRATCH, Sketch, function};
use crate::{call, copy_input, descend, hosted, instantiate};

/// Adds its argument to a word of the context that starts as 100, and gives the sum. Aborts on 0.
fn counter() -> Module {
    let mut main = Sketch::new("main", 1, 1);
    let (step, place) = (main.argument(0), main.unplaced(Op::Context(SCRATCH)));
    let on_zero = main.unless(step);
    let count = main.op(Op::Load(Width::Word, 0), &[place]);
    let count = main.op(Binary::Add.into(), &[count, step]);
    main.op(Op::Store(Width::Word, 0), &[place, count]);
    main.leave(Exit::Return([count][..].into()), on_zero);
    let args = [main.int(3 << 32 | 5), main.unplaced(Op::Context(SCRATCH + 8)), main.int(4)];
    main.system(System::Abort, &args);
    let data = [&[0; SCRATCH as usize][..], &100i64.to_le_bytes(), b"zero"].concat();
    Module { data, ..hosted(1, [main.finish(Exit::Unreachable)]) }
}

#[test]
fn state_lasts_until_an_error_a_run_or_a_reset() {
    let mut instance = instantiate(&counter(), Level::O1);
    assert_eq!([1, 2].map(|step| call(&mut instance, &[step])), [Ok(101), Ok(103)]);
    assert_eq!(call(&mut instance, &[0]), Err(Stop::Abort { span: Span::new(3, 5), message: "zero".into() }));
    assert_eq!(instance.run(&[4], &mut io::empty(), &mut io::sink()), Ok(104));
    assert_eq!(call(&mut instance, &[5]), Ok(105));
    instance.reset();
    assert_eq!(std::thread::spawn(move || call(&mut instance, &[6])).join().unwrap(), Ok(106));
}

#[test]
#[should_panic = "the wrong number of arguments"]
fn a_run_with_too_few_arguments_does_not_start() {
    _ = instantiate(&counter(), Level::O1).run(&[], &mut io::empty(), &mut io::sink());
}

#[test]
fn mapped_memory_is_zeroed_and_a_refusal_is_zero() {
    let mut main = Sketch::new("main", 1, 1);
    let size = main.argument(0);
    let address = main.system(System::Map, &[size]);
    let refused = main.unless(address);
    let end = main.op(Binary::Add.into(), &[address, size]);
    let last = main.op(Op::Load(Width::Byte, -1), &[end]);
    main.leave(Exit::Return([last][..].into()), refused);
    let status = main.int(9);
    main.system(System::Exit, &[status]);
    let mut instance = instantiate(&hosted(1, [main.finish(Exit::Unreachable)]), Level::O1);
    let outcomes = [1 << 16, 8 << 20, 1 << 62].map(|size| call(&mut instance, &[size]));
    assert_eq!(outcomes, [Ok(0), Ok(0), Err(Stop::Exit(9))]);
}

#[test]
fn recursion_fills_the_stack_with_small_frames() {
    for level in [Level::O0, Level::O1] {
        let mut main = Sketch::new("main", 1, 1);
        let zero = main.int(0);
        let main = main.finish(Exit::TailCall(Callee::Direct(function(1)), [zero][..].into()));
        let depth = call(&mut instantiate(&hosted(0, [main, descend()]), level), &[]).unwrap();
        assert!((100_000..=(4 << 20) / 16).contains(&depth), "{depth}");
    }
}

#[test]
fn the_widest_signatures_pass_through_an_indirect_tail_call() {
    let mut main = Sketch::new("main", 1, 1);
    let results = main.call(Callee::Direct(function(1)), &[], MAX_RESULTS as u32);
    results.into_iter().for_each(|result| main.emit(result));
    let mut forward = Sketch::new("forward", 0, MAX_RESULTS);
    let mut args = vec![forward.unplaced(Op::FunctionAddress(function(2)))];
    args.extend((0..MAX_PARAMS as i64).map(|index| forward.int(index)));
    let last = Sketch::new("last", MAX_PARAMS, MAX_RESULTS);
    let results = last.params::<MAX_PARAMS>()[MAX_PARAMS - MAX_RESULTS..].into();
    let functions = [
        main.succeed(),
        forward.finish(Exit::TailCall(Callee::Address, args.into())),
        last.finish(Exit::Return(results)),
    ];

    let (module, mut output) = (hosted(0, functions), Vec::new());
    instantiate(&module, Level::O1).run(&[], &mut io::empty(), &mut output).unwrap();
    let expected: Vec<_> = (MAX_PARAMS - MAX_RESULTS..MAX_PARAMS).flat_map(usize::to_le_bytes).collect();
    assert_eq!(output, expected);
    #[cfg(target_os = "linux")]
    for mut program in crate::executable::commands(&module) {
        assert_eq!(program.output().unwrap().stdout, expected);
    }
}

#[test]
fn another_thread_stops_an_endless_loop() {
    let mut main = Sketch::new("main", 1, 1);
    let (goes_on, (again, _)) = (main.argument(0), main.block(0));
    main.leave(Exit::Jump(Edge::new(again, &[])), again);
    let has_room = main.op(Op::StackHasRoom, &[]);
    let stopped = main.unless(has_room);
    let done = main.unless(goes_on);
    main.leave(Exit::Jump(Edge::new(again, &[])), done);
    main.leave(Exit::Return([goes_on][..].into()), stopped);
    let args = [main.int(1 << 32 | 2), main.unplaced(Op::Context(SCRATCH)), main.int(0)];
    main.system(System::Abort, &args);
    let module = Module { interruptible: true, ..hosted(1, [main.finish(Exit::Unreachable)]) };

    let mut instance = instantiate(&module, Level::O1);
    let interrupter = instance.interrupter();
    std::thread::scope(|scope| {
        scope.spawn(|| interrupter.interrupt());
        assert_eq!(call(&mut instance, &[1]), Err(Stop::Interrupted(Span::new(1, 2))));
    });
    assert_eq!(call(&mut instance, &[0]), Ok(0));
    interrupter.interrupt();
    interrupter.withdraw();
    assert_eq!(call(&mut instance, &[0]), Ok(0));
}

/// A stream that fails in each of these ways, from the last, before it works.
struct Faulty<Stream>(Vec<ErrorKind>, Stream);

impl<Stream: Read> Read for Faulty<Stream> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.pop().map_or_else(|| self.1.read(buffer), |kind| Err(kind.into()))
    }
}

impl<Stream: Write> Write for Faulty<Stream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.pop().map_or_else(|| self.1.write(bytes), |kind| Err(kind.into()))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}

#[test]
fn streams_are_retried_and_their_failures_told_apart() {
    let mut instance = instantiate(&hosted(0, [copy_input()]), Level::O1);
    let passing = vec![ErrorKind::Interrupted, ErrorKind::WouldBlock];
    let mut output = Faulty(passing.clone(), io::BufWriter::new(Vec::new()));
    assert_eq!(instance.run(&[], &mut Faulty(passing, &b"abc"[..]), &mut output), Ok(0));
    assert_eq!(output.1.get_ref(), b"abc");

    for (kind, answer) in [(ErrorKind::BrokenPipe, WRITE_CLOSED), (ErrorKind::StorageFull, WRITE_FAILED)] {
        assert_eq!(instance.run(&[], &mut &b"a"[..], &mut Faulty(vec![kind], io::sink())), Ok(answer));
    }
}

#[test]
fn a_panic_in_a_stream_reaches_the_caller() {
    struct Panicking;
    impl Read for Panicking {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            std::panic::resume_unwind(Box::new(7))
        }
    }
    let mut instance = instantiate(&hosted(0, [copy_input()]), Level::O1);
    let panic = catch_unwind(AssertUnwindSafe(|| instance.run(&[], &mut Panicking, &mut io::sink()))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&7));
    assert_eq!(call(&mut instance, &[]), Ok(0));
}

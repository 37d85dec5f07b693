//! Panics and cancellations in the middle of a call.

use std::io::{empty, sink};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use quintet::{Canceller, Error, Value};

use crate::{compiled, core};

const SCRIPT: &str = r#"import fn visit(n: int, text: string) -> string;
global total: int
fn down(depth: int, n: int) -> string {
    let held = to_string(new_bytes(2000));
    if depth == 0 { visit(n, held) } else { substring(concat(down(depth - 1, n), held), 0, 2) }
}
export fn deep(n: int) -> string { total += 1; down(100, n) }
export fn forever(n: int) { total += 1; loop { visit(n, ""); } }
export fn total_so_far() -> int { total }
entry fn main(n: int) { deep(n); }"#;

#[test]
fn a_panic_reaches_the_caller_and_harms_nothing() {
    let compiler = core().fuel(1000).host_function("visit", |n: i64, _: &str| match n {
        0 => "ok",
        _ => resume_unwind(Box::new(n)),
    });
    for program in compiled(&compiler, SCRIPT) {
        let (mut instance, mut bystander) = (program.instance().unwrap(), program.instance().unwrap());
        let (deep, total) =
            (program.export::<i64, String>("deep").unwrap(), program.export::<(), i64>("total_so_far").unwrap());
        bystander.call(&deep, 0).unwrap();
        // Were the strings in the abandoned frames kept, these would pass the heap's limit.
        for n in 1..20 {
            let panic = catch_unwind(AssertUnwindSafe(|| instance.call(&deep, n))).unwrap_err();
            assert_eq!(panic.downcast_ref(), Some(&n));
            assert_eq!(instance.call(&total, ()).unwrap(), 0);
            assert_eq!(instance.call(&deep, 0).unwrap(), "ok");
            assert_eq!(instance.fuel_used(), Some(102));
        }
        assert_eq!(bystander.call(&total, ()).unwrap(), 1);

        assert!(catch_unwind(|| program.run(&[1], empty(), sink())).is_err());
        let mut runner = program.runner().unwrap();
        assert!(catch_unwind(AssertUnwindSafe(|| runner.run(&[1], empty(), sink()))).is_err());
        assert_eq!(runner.run(&[0], empty(), sink()).unwrap(), 0);
    }
}

#[test]
fn a_call_is_cancelled_by_a_deadline_or_from_a_closure() {
    let slot = Arc::new(Mutex::new(None::<Canceller>));
    let own = slot.clone();
    let compiler = core().cancellable(true).host_function("visit", move |n: i64, _: &str| {
        if n == 1 {
            own.lock().unwrap().as_ref().unwrap().cancel();
        }
        "ok"
    });
    for program in compiled(&compiler, SCRIPT) {
        let (mut instance, forever) = (program.instance().unwrap(), program.export::<i64, ()>("forever").unwrap());
        let canceller = instance.canceller().unwrap();
        *slot.lock().unwrap() = Some(canceller.clone());
        assert!(matches!(instance.call(&forever, 1), Err(Error::Cancelled)));
        assert_eq!(instance.call_by_name("deep", &[Value::Int(0)]).unwrap(), Value::String("ok".into()));
        assert_eq!(instance.call_by_name("total_so_far", &[]).unwrap(), Value::Int(1));

        let deadline = canceller.cancel_after(Duration::from_millis(2)).unwrap();
        assert!(matches!(instance.call(&forever, 0), Err(Error::Cancelled)));
        drop(deadline);
        assert_eq!(instance.call_by_name("total_so_far", &[]).unwrap(), Value::Int(0));
    }
}

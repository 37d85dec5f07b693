//! A shop keeps its pricing rules in a script, and trusts the script with nothing.
//!
//! Run it with `cargo run -p quintet --example embed`.

use std::io::{self, Write};
use std::time::Duration;

use quintet::{Compiler, Error};

const RULES: &str = "
define discount (items : int) : int = if items < 10 then 0 else if items < 100 then 5 else 15
define total (price : int) (items : int) : int = price * items * (100 - discount items) / 100
define share (bill : int) (people : int) : int = bill / people
define haggle (offer : int) : int = if offer == 0 then 0 else haggle (offer * offer * 2 + 1)
";

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn main() -> Outcome {
    show(&mut io::stdout())
}

fn show(output: &mut impl Write) -> Outcome {
    let compiler = Compiler::for_language("lama")?.max_heap(16 << 20).max_stack(1 << 20).cancellable(true);
    let rules = compiler.compile("rules.lama", RULES)?;

    // Look a function up once, and call it as often as you like.
    let mut total = rules.function("total")?;
    for items in [1, 10, 100] {
        writeln!(output, "{items} at 200 cost {}", total.call([200, items])?)?;
    }

    // An error is a value, and the function works afterwards.
    let mut share = rules.function("share")?;
    for people in [0, 4] {
        match share.call([1900, people]) {
            Ok(each) => writeln!(output, "{people} people pay {each} each")?,
            Err(error) => writeln!(output, "{error}")?,
        }
    }

    // A deadline stops a script that would never end.
    let mut haggle = rules.function("haggle")?;
    let _deadline = haggle.canceller()?.cancel_after(Duration::from_millis(20))?;
    if let Err(Error::Cancelled) = haggle.call([1]) {
        writeln!(output, "haggling took too long")?;
    }
    Ok(())
}

#[test]
fn prints_the_bill() {
    let mut output = Vec::new();
    show(&mut output).unwrap();
    let expected = "1 at 200 cost 200\n10 at 200 cost 1900\n100 at 200 cost 17000\n\
        rules.lama:4:55: error: division by zero\n4 people pay 475 each\nhaggling took too long\n";
    assert_eq!(String::from_utf8(output).unwrap(), expected);
}

//! Version 2 of core: its text, its printer, and what the checker makes of a builder's mistakes.

mod building;
mod limits;
mod mistakes;
mod printing;
mod reading;

use quintet_core::{Program, interpreter, text};

fn parse(items: &str) -> Program {
    text::parse(&format!("quintet-core 2\n{items}")).unwrap_or_else(|mistakes| panic!("{mistakes:?}"))
}

/// The program's output, which must survive being printed and read again, twice over.
fn output_of(program: &Program) -> String {
    assert_eq!(quintet_core::check(program), Ok(()));
    let (output, result) = interpreter::capture(program, &[], b"");
    assert_eq!(result, Ok(0));
    let mut printed = text::print(program);
    for _ in 0..2 {
        let reread = text::parse(&printed).unwrap_or_else(|mistakes| panic!("{mistakes:?} in:\n{printed}"));
        assert_eq!(interpreter::capture(&reread, &[], b""), (output.clone(), Ok(0)), "of:\n{printed}");
        printed = text::print(&reread);
    }
    output
}

fn output(items: &str) -> String {
    output_of(&parse(items))
}

//! A program's globals and heap, for as many calls as a host likes.
#![allow(unsafe_code)]

use std::rc::Rc;

use super::console::{Console, ReadAhead};
use super::heap::Heap;
use super::machine::Machine;
use super::{Host, Stop, passing};
use crate::{FunctionId, Program, Signature, Word, Words};

/// A [checked](crate::check) program with its state. After a call has failed, it is of no more use.
pub struct Session {
    /// Only gone while it is dropped.
    machine: Option<Machine>,
    heap: Rc<Heap>,
    read_ahead: ReadAhead,
}

// SAFETY: its `Rc`s and cells are all its own. What goes in or comes out is copied, so they move with it, all together.
unsafe impl Send for Session {}

impl Session {
    /// Fresh globals. The host's limits and imports hold from now on, and so does whether it counts fuel.
    pub fn new(program: &Program, host: &Host) -> Result<Session, Stop> {
        let heap = Heap::new(host.max_heap);
        let machine = Machine::new(program, heap.clone(), host.max_stack, host.imports, host.fuel.is_some())?;
        Ok(Session { machine: Some(machine), heap, read_ahead: ReadAhead::default() })
    }

    /// Calls a function of that program with the words of its arguments, and lends those of its result.
    ///
    /// # Panics
    /// If the signature is not the function's, or the words do not fit it.
    pub fn call<T>(
        &mut self,
        (function, signature): (FunctionId, &Signature),
        mut args: &[Word],
        host: Host,
        take: impl FnOnce(&[Word]) -> T,
    ) -> Result<T, Stop> {
        let (machine, fuel) = (self.machine.as_mut().expect("it is not being dropped"), host.fuel);
        machine.fuel = fuel.map_or(0, |fuel| fuel.get());
        let args = signature.params.iter().map(|ty| passing::take_in(&self.heap, ty, &mut args));
        let args = args.collect::<Result<Vec<_>, _>>()?;
        let mut console = Console::new(host, std::mem::take(&mut self.read_ahead));
        let result = machine.run(function, args, &mut console);
        fuel.inspect(|fuel| fuel.set(machine.fuel));
        console.flush()?;
        self.read_ahead = console.into_read_ahead();

        let mut parts = Vec::new();
        passing::give_out(result?, &signature.result, &mut parts);
        Ok(take(&Words::from_iter(parts.iter().map(passing::Part::as_word))))
    }

    /// Frees all that it has, and says whether a cycle was ever among that.
    pub(super) fn end(&mut self) -> bool {
        self.machine = None;
        let made_a_cycle = self.heap.collector.finish();
        debug_assert!(Rc::strong_count(&self.heap) == 1 || std::thread::panicking(), "an object has outlived its run");
        made_a_cycle
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.end();
    }
}

//! Stops a run from another thread, at once or at a deadline.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use quintet_backend::native::Interrupter;

use crate::Error;

/// Stops a [`Runner`](crate::Runner) or a [`Function`](crate::Function), whatever loop or recursion it is in.
///
/// It cannot break into a `read` or a `write` of the host's that blocks.
///
/// ```
/// use quintet::{Compiler, Error};
///
/// let compiler = Compiler::for_language("dsl")?.cancellable(true);
/// let mut spin = compiler.compile("spin.dsl", "spin(n) { return spin(n + 1) }")?.function("spin")?;
/// let canceller = spin.canceller()?;
/// std::thread::spawn(move || canceller.cancel());
/// assert!(matches!(spin.call([0]), Err(Error::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Canceller(pub(crate) Switch);

#[derive(Clone, Debug)]
pub(crate) enum Switch {
    Machine(Interrupter),
    Interpreted(Arc<AtomicBool>),
}

impl Canceller {
    /// Ends the present call with [`Error::Cancelled`]. If there is none, or it returns first, a later one ends so.
    pub fn cancel(&self) {
        match &self.0 {
            Switch::Machine(interrupter) => interrupter.interrupt(),
            Switch::Interpreted(cancelled) => cancelled.store(true, Ordering::Relaxed),
        }
    }

    /// Takes back a cancellation that no call has noticed.
    pub fn withdraw(&self) {
        match &self.0 {
            Switch::Machine(interrupter) => interrupter.withdraw(),
            Switch::Interpreted(cancelled) => cancelled.store(false, Ordering::Relaxed),
        }
    }

    /// Cancels once this time has passed, unless the [`Deadline`] is dropped first. A thread does the waiting.
    pub fn cancel_after(&self, time: Duration) -> Result<Deadline, Error> {
        let (wake, woken) = mpsc::channel();
        let canceller = self.clone();
        let timer = thread::Builder::new().spawn(move || {
            if woken.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
                canceller.cancel();
                _ = woken.recv();
                canceller.withdraw();
            }
        });
        let timer = timer.map_err(|error| Error::Usage(format!("cannot start a thread for the deadline: {error}")))?;
        Ok(Deadline { wake, timer: Some(timer) })
    }
}

/// A cancellation to come. Once it is dropped, it affects no call.
///
/// ```
/// use std::{io, time::Duration};
///
/// let compiler = quintet::Compiler::for_language("fnc")?.cancellable(true);
/// let mut runner = compiler.compile("forever.fnc", "while (true) { }")?.runner()?;
/// let _deadline = runner.canceller()?.cancel_after(Duration::from_millis(10))?;
/// assert!(matches!(runner.run(&[], io::empty(), io::sink()), Err(quintet::Error::Cancelled)));
/// # Ok::<(), quintet::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "dropping a deadline lifts it"]
pub struct Deadline {
    wake: Sender<()>,
    timer: Option<JoinHandle<()>>,
}

impl Drop for Deadline {
    fn drop(&mut self) {
        _ = self.wake.send(());
        _ = self.timer.take().map(JoinHandle::join);
    }
}

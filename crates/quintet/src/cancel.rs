//! Stops a run from another thread, at once or at a deadline.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use quintet_backend::native::Interrupter;

use crate::Error;

/// Stops a [`Runner`](crate::Runner), a [`Function`](crate::Function) or an [`Instance`](crate::Instance), whatever loop
/// or recursion it is in.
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
pub struct Canceller {
    switch: Switch,
    reasons: Arc<Mutex<Reasons>>,
}

/// What running code looks at. It is on while there are [`Reasons`].
#[derive(Clone, Debug)]
pub(crate) enum Switch {
    Machine(Interrupter),
    Interpreted(Arc<AtomicBool>),
}

#[derive(Debug, Default)]
struct Reasons {
    is_requested: bool,
    passed_deadlines: usize,
}

impl Canceller {
    pub(crate) fn new(switch: Switch) -> Canceller {
        Canceller { switch, reasons: Arc::default() }
    }

    /// Ends the present call with [`Error::Cancelled`]. If there is none, or it returns first, a later one ends so.
    pub fn cancel(&self) {
        self.update(|reasons| reasons.is_requested = true);
    }

    /// Takes back a [`cancel`](Self::cancel) that no call has noticed.
    pub fn withdraw(&self) {
        self.update(|reasons| reasons.is_requested = false);
    }

    /// Cancels every call from when this time has passed until the [`Deadline`] is dropped. A thread does the waiting.
    pub fn cancel_after(&self, time: Duration) -> Result<Deadline, Error> {
        /// Ample for waiting. A thread that is given no size looks for one in the environment.
        const TIMER_STACK: usize = 256 << 10;
        let (wake, woken) = mpsc::channel();
        let canceller = self.clone();
        let timer = thread::Builder::new().stack_size(TIMER_STACK).spawn(move || {
            if woken.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
                canceller.update(|reasons| reasons.passed_deadlines += 1);
                _ = woken.recv();
                canceller.update(|reasons| reasons.passed_deadlines -= 1);
            }
        });
        let timer = timer.map_err(|error| Error::Usage(format!("cannot start a thread for the deadline: {error}")))?;
        Ok(Deadline { wake, timer: Some(timer) })
    }

    fn update(&self, change: impl FnOnce(&mut Reasons)) {
        let mut reasons = self.reasons.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut reasons);
        match (&self.switch, reasons.is_requested || reasons.passed_deadlines > 0) {
            (Switch::Machine(interrupter), true) => interrupter.interrupt(),
            (Switch::Machine(interrupter), false) => interrupter.withdraw(),
            (Switch::Interpreted(cancelled), is_on) => cancelled.store(is_on, Ordering::Relaxed),
        }
    }
}

/// A time after which calls are cancelled. Once it is dropped, it affects no call.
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

//! Ctrl-C, while no line is being edited.

use std::sync::{Mutex, MutexGuard, PoisonError};

use quintet::Canceller;

use crate::failure::Failure;

/// What a shell reports for a program that Ctrl-C has ended.
pub const STATUS: u8 = 130;

enum Activity {
    Waiting,
    Compiling,
    Running(Canceller),
    Interrupted,
}

static ACTIVITY: Mutex<Activity> = Mutex::new(Activity::Waiting);

fn activity() -> MutexGuard<'static, Activity> {
    ACTIVITY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on Ctrl-C stops the present entry. If that leaves nothing to stop, and no person to type `:quit`, it ends
/// the process.
pub fn listen(is_interactive: bool) -> Result<(), Failure> {
    let handler = move || {
        let mut activity = activity();
        match &*activity {
            Activity::Waiting | Activity::Interrupted if is_interactive => return,
            Activity::Waiting | Activity::Interrupted => std::process::exit(STATUS.into()),
            Activity::Compiling => {}
            Activity::Running(canceller) => canceller.cancel(),
        }
        *activity = Activity::Interrupted;
    };
    ctrlc::set_handler(handler).map_err(|error| Failure::Call(format!("cannot listen for Ctrl-C: {error}")))
}

/// Lasts as long as an entry is under way.
pub struct Watch(());

impl Watch {
    pub fn start() -> Watch {
        *activity() = Activity::Compiling;
        Watch(())
    }

    /// Lets Ctrl-C cancel the entry's run. Gives `false` if it has been pressed already.
    pub fn arm(&self, canceller: Canceller) -> bool {
        let mut activity = activity();
        let may_run = matches!(*activity, Activity::Compiling);
        if may_run {
            *activity = Activity::Running(canceller);
        }
        may_run
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        *activity() = Activity::Waiting;
    }
}

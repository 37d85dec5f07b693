//! Frees the cycles that counting references cannot, by trial deletion.
//!
//! A new record refers only to older ones, so every cycle passes through a record that was assigned another: a
//! suspect. A collection counts the references among all that the suspects reach. A record that has more than those is
//! held from outside, so it lives, with all that it reaches. The rest is garbage. No roots need be known.

use std::cell::{Cell, RefCell};
use std::collections::TryReserveError;
use std::rc::{Rc, Weak};

use super::Stop;
use super::value::{Record, Value};

/// What a collection has found out about a record.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// Nothing, as between collections.
    Unseen,
    /// It has this many references from the records under trial.
    Held(u32),
    Live,
}

#[derive(Default)]
pub struct Collector {
    suspects: RefCell<Vec<Weak<Record>>>,
    has_freed: Cell<bool>,
}

impl Collector {
    pub fn suspect(&self, record: &Rc<Record>) -> Result<(), Stop> {
        let mut suspects = self.suspects.borrow_mut();
        if suspects.len() == suspects.capacity() {
            forget_the_freed(&mut suspects);
            let room = suspects.len() + 1;
            suspects.try_reserve(room).map_err(|_| Stop::out_of_memory())?;
        }
        suspects.push(Rc::downgrade(record));
        Ok(())
    }

    /// Frees every record that only cycles keep alive, unless the system lacks the memory to tell which those are.
    pub fn collect(&self) {
        let mut on_trial = Vec::new();
        let is_judged = self.gather(&mut on_trial).and_then(|()| mark_the_live(&on_trial)).is_ok();
        for record in &on_trial {
            if record.mark.replace(Mark::Unseen) != Mark::Live && is_judged {
                self.free(record);
            }
        }
    }

    /// Frees what is left once a run has let go of all its values, and says whether the run made a cycle.
    pub fn finish(&self) -> bool {
        self.suspects.take().iter().filter_map(Weak::upgrade).for_each(|record| self.free(&record));
        self.has_freed.get()
    }

    fn free(&self, record: &Record) {
        record.empty();
        self.has_freed.set(true);
    }

    /// Lists the suspects and all that they reach, and counts the references among them.
    fn gather(&self, on_trial: &mut Vec<Rc<Record>>) -> Result<(), TryReserveError> {
        let mut suspects = self.suspects.borrow_mut();
        forget_the_freed(&mut suspects);
        on_trial.try_reserve(suspects.len())?;
        on_trial.extend(suspects.iter().filter_map(Weak::upgrade).inspect(|record| record.mark.set(Mark::Held(0))));

        let mut next = 0;
        while let Some(holder) = on_trial.get(next).cloned() {
            for record in holder.values().iter().filter_map(Value::record) {
                if let Mark::Held(count) = record.mark.get() {
                    record.mark.set(Mark::Held(count.saturating_add(1)));
                } else {
                    on_trial.try_reserve(1)?;
                    on_trial.push(record.clone());
                    record.mark.set(Mark::Held(1));
                }
            }
            next += 1;
        }
        Ok(())
    }
}

fn mark_the_live(on_trial: &[Rc<Record>]) -> Result<(), TryReserveError> {
    // The list itself has one reference to each.
    let is_held_from_outside = |record: &&Rc<Record>| match record.mark.get() {
        Mark::Held(count) => Rc::strong_count(record) - 1 > count as usize,
        _ => unreachable!("each record under trial has been counted"),
    };
    let mut pending = Vec::new();
    pending.try_reserve_exact(on_trial.len())?;
    pending.extend(on_trial.iter().filter(is_held_from_outside).cloned());
    pending.iter().for_each(|record| record.mark.set(Mark::Live));
    while let Some(holder) = pending.pop() {
        for record in holder.values().iter().filter_map(Value::record) {
            if record.mark.replace(Mark::Live) != Mark::Live {
                pending.push(record.clone());
            }
        }
    }
    Ok(())
}

fn forget_the_freed(suspects: &mut Vec<Weak<Record>>) {
    suspects.retain(|suspect| suspect.strong_count() > 0);
}

//! The gate between SSA that anyone may have written and the pipeline. What passes it cannot reach raw memory, raise a
//! signal or upset the counts of its objects.
//!
//! `lower` gets that from core's checker. Here it rests on five steps:
//!
//! | step | what holds after it |
//! |---|---|
//! | the verifier, for [`Phase::Safe`] | no operation takes an address, and no value is taken for one of another type |
//! | `limits` | nothing has a size or a form that the passes do not expect |
//! | `shapes` | an object is only used as what it is, unless it is the empty string |
//! | `guards` | whatever relies on a check has one before it, the check for the empty string included |
//! | `suspects` | the collector hears of every assignment that may close a cycle |
//!
//! Only an assignment to a struct or an array can close a cycle of objects, since no other object that holds one can
//! change once it is made.

mod facts;
mod findings;
mod flags;
mod forms;
mod guards;
mod limits;
mod shapes;
mod suspects;
mod tags;
mod unify;
mod uses;

use std::sync::Arc;

use quintet_source::{Diagnostic, Source, Span};

use crate::analysis::Cfg;
use crate::edit::{Cursor, compact};
use crate::format::{self, Places, Reading, codes};
use crate::ir::{Function, Module, Phase, Routine};
use crate::pipeline::compile_lowered;
use crate::{Observer, Options};

/// A module that is as safe to compile as one that `lower` made.
#[derive(Debug)]
pub struct Admitted {
    module: Module,
    places: Places,
}

/// Reads SSA in either form, checks it, and adds the run-time checks that it lacks.
pub fn admit(source: &Arc<Source>) -> Reading<Admitted> {
    let mut document = format::parse(source)?;
    // The optimiser's work is taken too, as long as it has used nothing that a user may not.
    if let Some((phase, span)) = document.phase.take()
        && phase > Phase::High
    {
        let error = refusal(span, "SSA cannot be read back once the compiler has begun to manage its memory");
        return Err(error.help("print it earlier, with `quintet emit ssa --after lower`").into());
    }
    limits::check_first(&document)?;
    let (mut module, places) = format::resolve(&document, source)?;
    // The pipeline looks for overlapping calls by itself, and a wrong copy would be trusted.
    module.overlaps = None;
    limits::check(&module)?;
    let findings = shapes::check(&module)?;
    guards::insert(&mut module, &findings);
    Ok(Admitted { module, places })
}

impl Admitted {
    /// The module, in [`Phase::Safe`].
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// The places that its run-time errors name.
    pub fn places(&self) -> &Places {
        &self.places
    }

    /// Compiles it to what a back end takes, as [`compile`](crate::compile) does a program in core.
    pub fn compile(mut self, options: &Options, observer: &mut dyn Observer) -> Module {
        if options.fuel.is_some() {
            self.module.functions.items_mut().iter_mut().for_each(burn_fuel);
        }
        compile_lowered(self.module, options, observer)
    }
}

/// Counts a step where a function starts and at the top of each loop, as `lower` does.
fn burn_fuel(function: &mut Function) {
    let cfg = Cfg::new(function);
    for block in function.blocks.ids().filter(|&block| block == cfg.order()[0] || cfg.is_loop_header(block)) {
        Cursor::new(function, block).op(Routine::Burn, &[]);
        function[block].body.rotate_right(1);
    }
    compact(function);
}

fn refusal(span: Span, message: impl AsRef<str>) -> Diagnostic {
    Diagnostic::new(codes::REFUSED, span, message)
}

//! Refuses a program whose imports nothing can supply.

use crate::Error;
use crate::stages::{Goal, Stage, Target};

/// How many imports a message names.
const MOST_NAMED: usize = 8;

/// Only WebAssembly and C have a host that can supply an import, so a run and machine code must do without.
pub fn check<'a>(names: impl Iterator<Item = &'a str>, goal: Goal) -> Result<(), Error> {
    match goal {
        Goal::Run | Goal::Embed | Goal::Build(Target::Linux(_)) => {}
        Goal::Show { stage: Stage::Clif | Stage::Asm, .. } => {}
        _ => return Ok(()),
    }
    let mut names: Vec<String> = names.take(MOST_NAMED + 1).map(|name| format!("`{}`", name.escape_debug())).collect();
    if let Some(more) = names.get_mut(MOST_NAMED) {
        *more = "and more".to_owned();
    }
    let imports = match &names[..] {
        [] => return Ok(()),
        [name] => format!("the import {name}"),
        _ => format!("the imports {}", names.join(", ")),
    };
    Err(Error::Usage(format!("nothing supplies {imports}: only the targets `wasm` and `c` can have imports")))
}

//! Finds the host's function for each of a program's imports.

use std::panic::AssertUnwindSafe;

use quintet_core::{Signature, ValueType};
use quintet_ssa::ir::{Foreign, Import};

use crate::Error;
use crate::host::{Host, Supplied};
use crate::stages::{Goal, Stage, Target};

/// How many imports a message names.
const MOST_NAMED: usize = 8;

/// The functions that a program in memory is to call. WebAssembly and C get theirs later, and an executable can have none.
pub fn supply(imports: &[Signature], host: &Host, goal: Goal) -> Result<Supplied, Error> {
    let host = match goal {
        Goal::Run | Goal::Embed => host,
        Goal::Build(Target::Linux(_)) | Goal::Show { stage: Stage::Clif | Stage::Asm, .. } => &Host::default(),
        _ => return Ok(Supplied::default()),
    };
    let missing = Vec::from_iter(imports.iter().filter(|import| host.find(&import.name).is_none()));
    if !missing.is_empty() {
        return Err(Error::Usage(nothing_supplies(&missing, host)));
    }
    let supplied = imports.iter().filter_map(|import| Some((import, host.find(&import.name)?)));
    let calls = supplied.map(|(import, (signature, call))| match signature == import {
        true => Ok(call.clone()),
        false => Err(Error::Usage(format!("the program imports `{import}`, but the host has `{signature}`"))),
    });
    calls.collect::<Result<_, _>>().map(AssertUnwindSafe)
}

fn nothing_supplies(missing: &[&Signature], host: &Host) -> String {
    let mut names: Vec<String> =
        missing.iter().take(MOST_NAMED + 1).map(|import| format!("`{}`", import.name.escape_debug())).collect();
    if let Some(more) = names.get_mut(MOST_NAMED) {
        *more = "and more".to_owned();
    }
    let known = host.signatures.iter().map(|signature| &*signature.name);
    let hint = match quintet_source::closest(&missing[0].name, known) {
        Some(near) => format!("; the host has `{}`", near.escape_debug()),
        None if host.signatures.is_empty() => ": only a host in Rust and the targets `wasm` and `c` can".to_owned(),
        None => String::new(),
    };
    format!("nothing supplies the import{} {}{hint}", if names.len() == 1 { "" } else { "s" }, names.join(", "))
}

pub fn of_core(core: &quintet_core::Program) -> Vec<Signature> {
    core.functions.ids().filter(|&id| core.is_imported(id)).filter_map(|id| core.signature(id)).collect()
}

pub fn of_ssa(import: &Import) -> Signature {
    let value_type = |foreign: &Foreign| match foreign {
        Foreign::Int => ValueType::Int,
        Foreign::Float => ValueType::Float,
        Foreign::Bool => ValueType::Bool,
        Foreign::String => ValueType::String,
        Foreign::Ints => ValueType::Ints,
        Foreign::Floats => ValueType::Floats,
    };
    let result = import.result.as_ref().map_or(ValueType::Unit, value_type);
    Signature::new(&import.name, import.params.iter().map(value_type), result)
}

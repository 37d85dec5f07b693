//! Prints the lines that come before a module's globals and functions.

use super::print::{commas, quoted};
use crate::format::spelling::{self, foreign_name};
use crate::format::{FORMAT, Names, Places, VERSION};
use crate::ir::{Import, Module, Phase};

pub fn header(module: &Module, names: &Names, places: Option<&Places>) -> String {
    let mut lines = vec![format!("{FORMAT} {VERSION}")];
    lines.extend(places.map(|places| format!("source {}", quoted(places.file()))));
    if module.phase != Phase::Safe {
        lines.push(format!("phase {}", spelling::phase_name(module.phase)));
    }
    if module.interruptible {
        lines.push("interruptible".to_owned());
    }
    if let Some(entry) = module.entry {
        lines.push(format!("entry {}", names.functions[entry]));
        // Later, `roots` has put it into the code.
        if module.phase <= Phase::High && !module.functions[entry].params().is_empty() {
            lines.push(format!("usage {}", quoted(&*module.usage)));
        }
    }
    lines.extend(module.imports.items().iter().map(import));
    for export in &module.exports {
        lines.push(format!("export {} = {}", quoted(&*export.name), names.functions[export.function]));
    }
    for overlap in module.overlaps.iter().flatten() {
        lines.push(format!("overlap {} = {}", names.functions[overlap.function], names.functions[overlap.body]));
    }
    lines.join("\n") + "\n"
}

fn import(import: &Import) -> String {
    let pure = if import.is_pure { " pure" } else { "" };
    let params = commas(import.params.iter().map(|&param| foreign_name(param).to_owned()));
    let result = import.result.map(|result| format!(" -> {}", foreign_name(result))).unwrap_or_default();
    format!("import{pure} {}({params}){result}", quoted(&*import.name))
}

//! The explorer: one web page that shows every stage of a compilation.
//!
//! A [`Recorder`] watches the pipeline and keeps a bounded part of each stage as JSON, whose form `web/data.js`
//! describes. The scripts in `web/` make all that is seen from that.

mod diff;
mod fingerprint;
mod front;
mod history;
mod listing;
mod numbering;
mod page;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use quintet::lang::{Analysis, Language};
use quintet::stages::Watcher;
use quintet::stages::backend::native::{self, Architecture, Cpu, Listings};
use quintet::stages::backend::{c, wasm};
use quintet::stages::ssa::ir::{FunctionId, Module};
use quintet::stages::ssa::{Observer, Remark, format};
use quintet::{Level, Report, core};
use serde_json::{Value, json};

use crate::failure::Failure;
use history::History;

pub struct Recorder {
    level: Level,
    data: Value,
    history: History,
    /// The names of the entry's parameters, if there is an entry.
    parameters: Option<Vec<String>>,
}

impl Recorder {
    pub fn new(level: Level) -> Recorder {
        let data = json!({ "version": env!("CARGO_PKG_VERSION"), "level": format!("-{level:?}"), "stages": {} });
        Recorder { level, data, history: History::default(), parameters: None }
    }

    /// Adds the finished module, and what each back end makes of it.
    pub fn back_ends(&mut self, module: &Module) -> Result<(), Failure> {
        let ssa = format::Listings::new(module);
        let list = |id| Ok(listing::with_edges(&Vec::from_iter(ssa.plain(id)), &module.functions[id]));
        self.add_stage("ssa", module, list)?;
        if let Some(architecture) = Architecture::HOST {
            let target = native::Target { architecture, cpu: Cpu::Native };
            let listings = Listings::new(module, self.level, target).map_err(internal)?;
            self.add_stage("clif", module, |id| Ok(listing::plain(&listings.clif(id))))?;
            self.add_stage("asm", module, |id| Ok(listing::plain(&listings.assembly(id).map_err(internal)?)))?;
        }
        if let Some(parameters) = self.parameters.take() {
            let listings = c::listings(module);
            self.add_stage("c", module, |id| Ok(listing::plain(&listings[id])))?;
            let wasm = BASE64_STANDARD.encode(wasm::compile(module));
            self.data["run"] = json!({ "parameters": parameters, "wasm": wasm });
        }
        self.data["history"] = std::mem::take(&mut self.history).into_json();
        Ok(())
    }

    pub fn into_page(self) -> String {
        page::assemble(&self.data)
    }

    fn add_stage(
        &mut self,
        name: &str,
        module: &Module,
        list: impl Fn(FunctionId) -> Result<listing::Listing, Failure>,
    ) -> Result<(), Failure> {
        self.data["stages"][name] = listing::stage(module, list)?;
        Ok(())
    }
}

fn internal(error: native::Error) -> Failure {
    Failure::Internal(error.to_string())
}

impl Watcher for Recorder {
    fn analysed(&mut self, language: &dyn Language, analysis: &dyn Analysis, report: &Report) {
        self.data["file"] = json!(report.source().name());
        self.data["language"] = json!(language.name());
        self.data["source"] = front::source(report.source(), analysis);
        self.data["messages"] = front::messages(report);
        self.data["tree"] = front::tree(&analysis.outline());
    }

    fn lowered(&mut self, core: &core::Program) {
        self.data["stages"]["core"] = front::core(core);
        let names = |entry| core.functions[entry].params.iter().map(|&param| core.locals[param].name.to_string());
        self.parameters = core.entry.map(|entry| names(entry).collect());
    }
}

impl Observer for Recorder {
    fn after(&mut self, pass: &'static str, module: &Module) {
        self.history.record(pass, module);
    }

    fn wants_remarks(&self) -> bool {
        true
    }

    fn remark(&mut self, remark: Remark) {
        self.history.remark(remark);
    }
}

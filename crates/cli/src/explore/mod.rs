//! The explorer: one web page that shows every stage of a compilation.
//!
//! A [`Recorder`] watches the pipeline and keeps a bounded part of each stage as JSON, whose form `web/data.js`
//! describes. The scripts in `web/` make all that is seen from that.

mod at_blocks;
mod diff;
mod fingerprint;
mod front;
mod history;
mod listing;
mod numbering;
mod page;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use quintet::lang::{Analysis, Hooks, Language};
use quintet::stages::Watcher;
use quintet::stages::backend::native::{self, Architecture, Cpu, Listings};
use quintet::stages::backend::{c, wasm};
use quintet::stages::ssa::ir::{FunctionId, Line, Module};
use quintet::stages::ssa::{Observer, Remark, format};
use quintet::{Level, Report, core};
use serde_json::{Value, json};

use crate::command;
use crate::failure::Failure;
use at_blocks::AtBlocks;
use history::History;

pub struct Recorder {
    level: Level,
    data: Value,
    history: History,
    at_blocks: AtBlocks,
    /// The names of the entry's parameters, if there is an entry.
    parameters: Option<Vec<String>>,
}

impl Recorder {
    pub fn new(level: Level) -> Recorder {
        let data = json!({
            "command": command::name(), "version": command::version(), "level": format!("-{level:?}"), "stages": {},
        });
        Recorder { level, data, history: History::default(), at_blocks: AtBlocks::default(), parameters: None }
    }

    /// Adds the finished module, and what each back end makes of it.
    pub fn back_ends(&mut self, module: &Module) -> Result<(), Failure> {
        let (ssa, at_blocks) = (format::Listings::new(module), std::mem::take(&mut self.at_blocks));
        let plain = |lines: Vec<Line>| listing::plain(&at_blocks.lines(lines));
        // Neither machine code nor the page has a host that could supply an import.
        let has_imports = !module.imports.is_empty();
        self.data["hasImports"] = json!(has_imports);

        let list = |id| Ok(listing::with_edges(&at_blocks.lines(ssa.plain(id)), &module.functions[id]));
        self.add_stage("ssa", module, list)?;
        if let Some(architecture) = Architecture::HOST.filter(|_| !has_imports) {
            let target = native::Target { architecture, cpu: Cpu::Native };
            let listings = Listings::new(module, self.level, target).map_err(internal)?;
            self.add_stage("clif", module, |id| Ok(plain(listings.clif(id))))?;
            self.add_stage("asm", module, |id| Ok(plain(listings.assembly(id).map_err(internal)?)))?;
        }
        if let Some(parameters) = self.parameters.take() {
            let listings = c::listings(module);
            self.add_stage("c", module, |id| Ok(plain(listings[id].clone())))?;
            if !has_imports {
                let wasm = BASE64_STANDARD.encode(wasm::compile(module));
                self.data["run"] = json!({ "parameters": parameters, "wasm": wasm });
            }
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
        self.data["shownFile"] = json!(report.source().shown_name());
        self.data["language"] = json!(language.name());
        self.data["source"] = front::source(report.source(), analysis);
        self.data["messages"] = front::messages(report);
        self.data["tree"] = front::tree(&analysis.outline());
        let hooks = Hooks::of(language);
        self.data["hasTokens"] = json!(hooks.tokens || self.data["source"]["tokens"] != json!([]));
        self.data["hasTree"] = json!(hooks.outline || self.data["tree"]["nodes"] != json!([]));
    }

    fn lowered(&mut self, core: &core::Program) {
        self.data["stages"]["core"] = front::core(core);
        self.at_blocks = AtBlocks::of(core);
        let names = |entry| core.functions[entry].params.iter().map(|&param| core.locals[param].name.to_string());
        self.parameters = core.entry.map(|entry| names(entry).collect());
    }
}

impl Observer for Recorder {
    fn after(&mut self, pass: &'static str, module: &Module) {
        self.history.record(pass, module, &self.at_blocks);
    }

    fn wants_remarks(&self) -> bool {
        true
    }

    fn remark(&mut self, remark: Remark) {
        self.history.remark(Remark { span: self.at_blocks.span(remark.span), ..remark });
    }
}

//! The pipeline, with a view of each stage. This is for our own tools, and may change in any release.
//!
//! ```
//! use quintet::stages::{Goal, Stage, translate};
//!
//! let source = quintet::source::Source::new("sum.calc", "(+ 1 2)");
//! let goal = Goal::Show { stage: Stage::Core, runtime: false };
//! let core = translate(&quintet::Compiler::for_language("calc")?, source, goal, &mut ())?.into_bytes();
//! assert!(core.starts_with(b"quintet-core 1"));
//! # Ok::<(), quintet::Error>(())
//! ```

use std::sync::Arc;

use quintet_backend::native::{self, Architecture, Cpu, Listings};
use quintet_backend::{c, wasm};
use quintet_core::{Signature, ValueType};
use quintet_lang::{Analysis, Entry, Language};
use quintet_source::{Code, Diagnostics, Source, Span};
use quintet_ssa::format::{self, Form, Places};
use quintet_ssa::ir::{Export, FunctionId, Line, Module, Origin};
use quintet_ssa::{Environment, Level, Observer, Options};
pub use {quintet_backend as backend, quintet_ssa as ssa};

pub use crate::elsewhere::at_blocks;
use crate::program::{Body, Checked};
use crate::{Compiler, Engine, Error, Program, Report, elsewhere, imports};

/// Takes a source as far as the goal.
pub fn translate(compiler: &Compiler, source: Source, goal: Goal, watcher: &mut dyn Watcher) -> Result<Product, Error> {
    let source = Arc::new(source);
    let text = |text: String| Ok(Product::Bytes(text.into_bytes()));
    if compiler.reads_ssa {
        return read_back(compiler, source, goal, watcher);
    }

    // The front end: text to tokens to a checked tree.
    let language = compiler.language.hosted().filter(|_| goal == Goal::Embed).unwrap_or(compiler.language);
    let (analysis, diagnostics) = match goal {
        Goal::Embed => quintet_lang::analyse_for_host(compiler.language, &source, &compiler.host.signatures),
        _ => quintet_lang::analyse(language, &source),
    };
    let report = Report { source: source.clone(), diagnostics };
    watcher.finished("analyse");
    watcher.analysed(language, &*analysis, &report);
    if report.diagnostics.has_errors() {
        return Err(Error::Compile(report));
    }
    watcher.warned(&report);
    match goal {
        Goal::Check => return text(String::new()),
        Goal::Show { stage: Stage::Tokens, .. } => return text(quintet_lang::list_tokens(&analysis.tokens(), &source)),
        Goal::Show { stage: Stage::Ast, .. } => return text(analysis.outline().print(&source)),
        _ => {}
    }

    // Core. Anyone may write a front end, so what it makes is checked before it can become machine code.
    let entry = compiler.entry.map_or(if goal.needs_entry() { Entry::Default } else { Entry::Optional }, Entry::Named);
    let core = analysis.lower(entry).map_err(|wrong| Error::Usage(wrong.0))?;
    drop(analysis);
    quintet_core::check(&core).map_err(|mistakes| blame_front_end(&source, &mistakes))?;
    if goal.needs_entry() && core.entry.is_none() {
        return Err(Error::Usage("the program has nowhere to start".to_owned()));
    }
    let supplied = imports::supply(&imports::of_core(&core), &compiler.host, goal)?;
    watcher.finished("core");
    watcher.lowered(&core);
    if let Goal::Show { stage: Stage::Core, .. } = goal {
        return text(quintet_core::text::print(&core));
    }

    let is_exported = |&id: &quintet_core::FunctionId| goal == Goal::Embed && core.functions[id].exported;
    let exported = Vec::from_iter(core.functions.ids().filter(is_exported));
    let checked = Checked {
        warnings: report,
        places: elsewhere::places(&core, source),
        arity: core.entry.map(|entry| core.functions[entry].params.len()),
        exports: exported.iter().filter_map(|&id| core.signature(id)).collect(),
        supplied,
    };
    if matches!(goal, Goal::Run | Goal::Embed) && compiler.engine == Engine::Interpreter {
        let (usage, body) = (core.usage(), Body::Interpreted { core: Box::new(core), exports: exported });
        return Ok(Product::Program(Program::new(compiler, checked, usage, body)));
    }
    generate(compiler, checked, goal, watcher, |options, observer| quintet_ssa::compile(&core, options, observer))
}

/// Does what [`translate`] does, for a source that is SSA.
fn read_back(
    compiler: &Compiler,
    source: Arc<Source>,
    goal: Goal,
    watcher: &mut dyn Watcher,
) -> Result<Product, Error> {
    let refuse = |why: &str| Err(Error::Usage(why.to_owned()));
    match goal {
        Goal::Show { stage: Stage::Tokens | Stage::Ast | Stage::Core, .. } => {
            return refuse("SSA comes after that stage, so only `ssa` and the later stages can be shown");
        }
        Goal::Module => {
            return refuse("the explorer starts from a source language; for SSA, use `emit ssa --after PASS`");
        }
        Goal::Run | Goal::Embed if compiler.engine == Engine::Interpreter => {
            return refuse("the interpreter runs core, which comes before SSA: SSA runs only as machine code");
        }
        _ => {}
    }

    let mut report = Report { source, diagnostics: Diagnostics::new() };
    let admitted = match quintet_ssa::admit(&report.source) {
        Ok(admitted) => admitted,
        Err(mistake) => {
            report.diagnostics.report(*mistake);
            return Err(Error::Compile(report));
        }
    };
    watcher.finished("read");
    watcher.warned(&report);
    if goal == Goal::Check {
        return Ok(Product::Bytes(Vec::new()));
    }

    let module = admitted.module();
    let arity = module.entry.map(|entry| module.functions[entry].params().len());
    if let Some(name) = compiler.entry {
        return refuse(&format!("cannot start at `{name}`: SSA names its own `entry`"));
    }
    if goal.needs_entry() && arity.is_none() {
        return refuse("the program has nowhere to start: its SSA names no `entry`");
    }
    let imports = Vec::from_iter(module.imports.items().iter().map(imports::of_ssa));
    let of_integers = |it: &Export| Signature::new(&it.name, vec![ValueType::Int; it.params.len()], ValueType::Int);
    let checked = Checked {
        warnings: report,
        places: admitted.places().clone(),
        arity,
        exports: module.exports.iter().filter(|_| goal == Goal::Embed).map(of_integers).collect(),
        supplied: imports::supply(&imports, &compiler.host, goal)?,
    };
    generate(compiler, checked, goal, watcher, |options, observer| admitted.compile(options, observer))
}

/// The second half of the pipeline. `compile` gives the program's finished module.
fn generate(
    compiler: &Compiler,
    checked: Checked,
    goal: Goal,
    watcher: &mut dyn Watcher,
    compile: impl FnOnce(&Options, &mut dyn Observer) -> Module,
) -> Result<Product, Error> {
    let text = |text: String| Product::Bytes(text.into_bytes());
    let (source, places, arity) = (checked.warnings.source.clone(), checked.places.clone(), checked.arity);
    let native_error = |error| Error::native(&source, error);

    // SSA: optimised, and joined with the runtime.
    watcher.located(&places);
    // The runtime takes all ones for no place.
    let locate = |span: Span| places.position(span).map_or((u32::MAX, u32::MAX), |it| (it.line, it.column));
    let file = places.file();
    let environment = if goal.is_standalone() || goal == Goal::Module && arity.is_some() {
        Environment::Standalone { file: &file, locate: &locate }
    } else {
        Environment::Hosted { exports: goal == Goal::Embed || arity.is_none(), interruptible: compiler.cancellable }
    };
    let &Compiler { level, passes, max_heap, max_stack, fuel, audit_memory: audit, .. } = compiler;
    let max_stack = max_stack.unwrap_or(Options::default().max_stack);
    let options = Options { level, passes, environment, max_heap, max_stack, fuel, audit };
    let module = compile(&options, watcher);
    watcher.finished("ssa");

    // A back end.
    let product = match goal {
        Goal::Show { stage, runtime } => text(show(&module, &places, level, stage, runtime).map_err(native_error)?),
        Goal::Module => Product::Module(Box::new(module)),
        Goal::Build(Target::C) => {
            c::check(&module).map_err(Error::Usage)?;
            text(c::compile(&module, compiler.max_stack))
        }
        Goal::Build(Target::Wasm) => {
            wasm::check(&module).map_err(Error::Usage)?;
            Product::Bytes(wasm::compile(&module))
        }
        Goal::Build(Target::Linux(target)) => {
            Product::Bytes(native::executable(&module, level, target, compiler.max_stack).map_err(native_error)?)
        }
        _ => {
            // SAFETY: the module is as `quintet_ssa` finished it for a host, from a program that was checked.
            #[allow(unsafe_code)]
            let code = unsafe { native::Code::compile(&module, level) }.map_err(native_error)?;
            Product::Program(Program::new(compiler, checked, module.usage.into(), Body::Machine(Arc::new(code))))
        }
    };
    watcher.finished("back end");
    Ok(product)
}

/// What to make of a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Nothing but its errors and warnings.
    Check,
    /// One stage as text.
    Show {
        /// Which.
        stage: Stage,
        /// Whether to show the runtime's functions too.
        runtime: bool,
    },
    /// A [`Program`] to run from its start.
    Run,
    /// A [`Program`] whose functions can also be called, and which need not have a start.
    Embed,
    /// The bytes of a program that runs without quintet.
    Build(Target),
    /// What the back ends take: a whole program if the source has a start, and else its functions for a host.
    Module,
}

impl Goal {
    fn is_standalone(self) -> bool {
        matches!(self, Goal::Build(_) | Goal::Show { stage: Stage::C, .. })
    }

    fn needs_entry(self) -> bool {
        self == Goal::Run || self.is_standalone()
    }
}

/// A form that a program passes through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The source's words and signs.
    Tokens,
    /// The syntax tree.
    Ast,
    /// Core, in its text form.
    Core,
    /// SSA, as a back end gets it.
    Ssa,
    /// The same as JSON.
    SsaJson,
    /// What Cranelift is given.
    Clif,
    /// Machine code for this machine.
    Asm,
    /// What the C back end writes.
    C,
}

/// What a built program runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// Linux, as a static executable.
    Linux(native::Target),
    /// A WASI preview 1 host.
    Wasm,
    /// Any POSIX system with a C11 compiler.
    C,
}

/// What a [`Goal`] gives.
#[derive(Debug)]
pub enum Product {
    /// For [`Goal::Run`] and [`Goal::Embed`].
    Program(Program),
    /// For [`Goal::Module`].
    Module(Box<Module>),
    /// For the others.
    Bytes(Vec<u8>),
}

impl Product {
    /// The program. Panics if the goal was not one.
    pub fn into_program(self) -> Program {
        let Product::Program(program) = self else { panic!("the goal was not a program") };
        program
    }

    /// The bytes. Panics if the goal was a program or a module.
    pub fn into_bytes(self) -> Vec<u8> {
        let Product::Bytes(bytes) = self else { panic!("the goal was not bytes") };
        bytes
    }
}

/// Watches the whole pipeline, as an [`Observer`] watches the optimiser. `()` ignores everything.
pub trait Watcher: Observer {
    /// The front end has read the source, which may have errors.
    fn analysed(&mut self, _language: &dyn Language, _analysis: &dyn Analysis, _report: &Report) {}

    /// The source has no errors, and these warnings, if any.
    fn warned(&mut self, _warnings: &Report) {}

    /// The program is in core, and has passed its checker.
    fn lowered(&mut self, _core: &quintet_core::Program) {}

    /// The passes are about to start, and this says what places their spans stand for.
    fn located(&mut self, _places: &Places) {}

    /// A part of the pipeline has finished.
    fn finished(&mut self, _part: &'static str) {}
}

impl Watcher for () {}

/// Every diagnostic code, in order.
pub fn codes() -> Vec<&'static Code> {
    [quintet_lang::codes(), format::codes::ALL.to_vec()].concat()
}

fn blame_front_end(source: &Arc<Source>, mistakes: &[quintet_core::Mistake]) -> Error {
    let mut diagnostics = Diagnostics::new();
    for mistake in mistakes {
        diagnostics.error(|| quintet_lang::diagnose(mistake).note("the fault is in the core that the front end made"));
    }
    Error::Compile(Report { source: source.clone(), diagnostics })
}

/// A stage from SSA on, function by function.
fn show(module: &Module, places: &Places, level: Level, stage: Stage, runtime: bool) -> Result<String, native::Error> {
    let join = |listing: &dyn Fn(FunctionId) -> Result<Vec<Line>, native::Error>| {
        let shown = module.functions.ids().filter(|&id| runtime || module.functions[id].origin == Origin::Program);
        let texts = shown.map(|id| Ok(listing(id)?.into_iter().map(|line| line.text + "\n").collect::<String>()));
        Ok(texts.collect::<Result<Vec<_>, _>>()?.join("\n"))
    };
    match stage {
        Stage::Clif | Stage::Asm => {
            let architecture = Architecture::HOST.ok_or(native::Error::UnsupportedHost)?;
            let listings = Listings::new(module, level, native::Target { architecture, cpu: Cpu::Native })?;
            join(&|id| if stage == Stage::Clif { Ok(listings.clif(id)) } else { listings.assembly(id) })
        }
        Stage::C => {
            let listings = c::listings(module);
            join(&|id| Ok(listings[id].clone()))
        }
        Stage::SsaJson => Ok(format::write(module, Form::Json, runtime, Some(places))),
        _ => Ok(format::write(module, Form::Text, runtime, Some(places))),
    }
}

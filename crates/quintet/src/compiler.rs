//! The settings with which a source is compiled.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use quintet_backend::native::{self, Architecture, Cpu};
use quintet_lang::{LANGUAGES, Language};
use quintet_source::{Source, stack};
use quintet_ssa::{Level, Options, Selection};

use crate::host::Host;
use crate::ssa_language::Ssa;
use crate::stages::{self, Goal, Product};
use crate::{Error, HostFunction, Program};

/// Compiles a text in the built-in language of this name, with the default settings.
///
/// ```
/// let mut output = Vec::new();
/// quintet::compile("calc", "(* 6 7)")?.run(&[], std::io::empty(), &mut output)?;
/// assert_eq!(output, b"42\n");
/// # Ok::<(), quintet::Error>(())
/// ```
pub fn compile(language: &str, text: &str) -> Result<Program, Error> {
    Compiler::for_language(language)?.compile("<source>", text)
}

/// A language, and how to compile it.
///
/// ```
/// let compiler = quintet::Compiler::for_language("dsl")?.max_stack(1 << 20);
/// let program = compiler.compile("down.dsl", "down(n) { return 1 + down(n + 1) }")?;
/// let error = program.function("down")?.call([0]).unwrap_err();
/// assert_eq!(error.to_string(), "down.dsl: error: stack overflow");
/// # Ok::<(), quintet::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Compiler<'a> {
    pub(crate) language: &'a dyn Language,
    /// Whether the source is SSA, so that it has no front end.
    pub(crate) reads_ssa: bool,
    pub(crate) entry: Option<&'a str>,
    pub(crate) level: Level,
    pub(crate) passes: Selection<'a>,
    pub(crate) engine: Engine,
    pub(crate) max_heap: u64,
    pub(crate) max_stack: Option<u64>,
    pub(crate) cancellable: bool,
    pub(crate) fuel: Option<u64>,
    pub(crate) host: Host,
    pub(crate) audit_memory: bool,
}

/// What runs a [`Program`].
///
/// ```
/// use quintet::{Compiler, Engine};
///
/// let compiler = Compiler::for_language("dsl")?.engine(Engine::Interpreter);
/// let program = compiler.compile("next.dsl", "next(n) { return n + 1 }")?;
/// assert_eq!(program.function("next")?.call([1])?, 2);
/// # Ok::<(), quintet::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Machine code, compiled in memory.
    #[default]
    Machine,
    /// The reference interpreter. It is far slower, and starts each call of a [`Function`](crate::Function) afresh, but
    /// needs no executable memory.
    Interpreter,
}

/// What a program from [`Compiler::build`] runs on. Any machine can build for any target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Linux on any x86-64 processor, as a static executable.
    X86_64Linux,
    /// Linux on any aarch64 processor, as a static executable.
    Aarch64Linux,
    /// A WASI preview 1 host, as a WebAssembly command.
    Wasm,
    /// Any POSIX system, as one file of C11.
    C,
}

impl<'a> Compiler<'a> {
    /// A compiler for any language, your own included.
    pub fn new(language: &'a dyn Language) -> Compiler<'a> {
        let Options { level, passes, max_heap, audit, .. } = Options::default();
        let engine = Engine::default();
        Compiler {
            language,
            reads_ssa: false,
            entry: None,
            level,
            passes,
            engine,
            max_heap,
            max_stack: None,
            cancellable: false,
            fuel: None,
            host: Host::default(),
            audit_memory: audit,
        }
    }

    /// A compiler for the built-in language of this name: `calc`, `dsl`, `nx`, `fnc`, `fnc-table`, `lama`, `qir` or
    /// `ssa`.
    pub fn for_language(name: &str) -> Result<Compiler<'a>, Error> {
        quintet_lang::by_name(name).map(Compiler::new).or_else(|| Compiler::for_ssa(name)).ok_or_else(|| {
            let names = Compiler::language_names();
            Error::Usage(format!("unknown language `{}`: the languages are {names}", name.escape_debug()))
        })
    }

    /// A compiler for the built-in language whose files have this ending, in any case and without the dot.
    #[doc(hidden)]
    pub fn for_ending(ending: &str) -> Option<Compiler<'a>> {
        quintet_lang::by_ending(ending).map(Compiler::new).or_else(|| Compiler::for_ssa(ending))
    }

    /// A compiler for SSA, if `word` is its name, which is also its ending.
    fn for_ssa(word: &str) -> Option<Compiler<'a>> {
        word.eq_ignore_ascii_case(Ssa.name()).then(|| Compiler { reads_ssa: true, ..Compiler::new(&Ssa) })
    }

    /// The names that [`for_language`](Self::for_language) takes, between commas.
    #[doc(hidden)]
    pub fn language_names() -> String {
        Vec::from_iter(LANGUAGES.iter().map(|language| language.name()).chain([Ssa.name()])).join(", ")
    }

    /// The language that it compiles.
    pub fn language(&self) -> &'a dyn Language {
        self.language
    }

    /// Names the `dsl` function at which [`Program::run`] starts.
    pub fn entry(self, name: impl Into<Option<&'a str>>) -> Self {
        Compiler { entry: name.into(), ..self }
    }

    /// Sets how hard to optimise. The default is [`Level::O2`].
    pub fn level(self, level: Level) -> Self {
        Compiler { level, ..self }
    }

    /// Sets which passes run, by the names in [`PASSES`](quintet_ssa::PASSES). Any other name is passed over.
    #[doc(hidden)]
    pub fn passes(self, passes: Selection<'a>) -> Self {
        Compiler { passes, ..self }
    }

    /// Sets what runs the program. The default is [`Engine::Machine`].
    pub fn engine(self, engine: Engine) -> Self {
        Compiler { engine, ..self }
    }

    /// Sets the bytes of heap past which a run fails with `out of memory`. The default is 4 GiB.
    pub fn max_heap(self, bytes: u64) -> Self {
        Compiler { max_heap: bytes, ..self }
    }

    /// Sets the bytes of stack past which a run fails with `stack overflow`. They are only reserved until
    /// recursion uses them. The default is 2 GiB, or half of a Linux control group's limit on memory if that is less.
    pub fn max_stack(self, bytes: u64) -> Self {
        Compiler { max_stack: Some(bytes), ..self }
    }

    /// Lets a [`Canceller`](crate::Canceller) stop the program, at the cost of one test in each pass of a loop.
    pub fn cancellable(self, cancellable: bool) -> Self {
        Compiler { cancellable, ..self }
    }

    /// Bounds the steps of each run or call. A step is a call of one of the program's functions, or a pass of a loop.
    /// They are counted alike by every engine, level and machine, and only if this is set.
    ///
    /// ```
    /// let compiler = quintet::Compiler::for_language("dsl")?.fuel(1000);
    /// let program = compiler.compile("spin.dsl", "main() { return main() }")?;
    /// let mut runner = program.runner()?;
    /// let Err(quintet::Error::Run(error)) = runner.run(&[], std::io::empty(), std::io::sink()) else { panic!() };
    /// assert!(error.is_out_of_fuel());
    /// assert_eq!(runner.fuel_used(), Some(1000));
    /// # Ok::<(), quintet::Error>(())
    /// ```
    pub fn fuel(self, steps: impl Into<Option<u64>>) -> Self {
        Compiler { fuel: steps.into(), ..self }
    }

    /// Gives programs a function. Core declares it with `import fn`; in `dsl`, `fnc` and `lama` it is one more built-in.
    ///
    /// Its types are those of the [closure](HostFunction). If it gives an `Err`, the program has a run-time error with
    /// that message, at the call. It runs on the stack of whoever called the program, and may panic.
    ///
    /// ```
    /// let text = "quintet-core 2  import fn shout(text: string) -> string;  entry fn main() { print(shout(\"hi\")); }";
    /// let compiler = quintet::Compiler::for_language("qir")?.host_function("shout", |text: &str| text.to_uppercase());
    /// let mut output = Vec::new();
    /// compiler.compile("shout.qir", text)?.run(&[], std::io::empty(), &mut output)?;
    /// assert_eq!(output, b"HI");
    /// # Ok::<(), quintet::Error>(())
    /// ```
    pub fn host_function<Types>(mut self, name: &str, closure: impl HostFunction<Types>) -> Self {
        self.host.add(name, closure);
        self
    }

    /// Makes machine code check its own reference counts, and fail on a leak or a double free. This tests quintet.
    #[doc(hidden)]
    pub fn audit_memory(self, audit_memory: bool) -> Self {
        Compiler { audit_memory, ..self }
    }

    /// Compiles a text, or a file's bytes in any encoding that quintet reads. Errors call it `name`.
    pub fn compile(&self, name: &str, text: impl AsRef<[u8]>) -> Result<Program, Error> {
        self.translate(name, text.as_ref(), Goal::Embed).map(Product::into_program)
    }

    /// Compiles a text as [`compile`](Self::compile) does, to the bytes of a program that runs without quintet.
    ///
    /// The level, the entry, the fuel and the limits on heap and stack apply. Warnings are dropped.
    ///
    /// ```
    /// let module = quintet::Compiler::for_language("nx")?.build("one.nx", "print 1;", quintet::Target::Wasm)?;
    /// assert!(module.starts_with(b"\0asm"));
    /// # Ok::<(), quintet::Error>(())
    /// ```
    pub fn build(&self, name: &str, text: impl AsRef<[u8]>, target: Target) -> Result<Vec<u8>, Error> {
        let linux = |architecture| stages::Target::Linux(native::Target { architecture, cpu: Cpu::Baseline });
        let target = match target {
            Target::X86_64Linux => linux(Architecture::X86_64),
            Target::Aarch64Linux => linux(Architecture::Aarch64),
            Target::Wasm => stages::Target::Wasm,
            Target::C => stages::Target::C,
        };
        self.translate(name, text.as_ref(), Goal::Build(target)).map(Product::into_bytes)
    }

    /// Runs the pipeline so that neither a panic in it nor its need of stack can harm the host.
    fn translate(&self, name: &str, text: &[u8], goal: Goal) -> Result<Product, Error> {
        let translate = || stages::translate(self, Source::decode(name, text.to_vec()), goal, &mut ());
        catch_unwind(AssertUnwindSafe(|| stack::with_ample(translate))).unwrap_or_else(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(Error::Internal(message.unwrap_or("a panic").to_owned()))
        })
    }
}

impl fmt::Debug for Compiler<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct("Compiler");
        fields.field("language", &self.language.name()).field("level", &self.level).finish_non_exhaustive()
    }
}

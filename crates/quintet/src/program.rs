//! A compiled program, which is immutable and so can be shared.

use std::ffi::OsString;
use std::fmt;
use std::io::{Read, Write};
use std::sync::Arc;

use quintet_backend::native::{self, Code};
use quintet_core::FunctionId;
use quintet_core::interpreter::quote;
use quintet_lang::checks::counted;
use quintet_ssa::format::Places;
use quintet_ssa::ir::Module;

use crate::{Compiler, Error, Function, Report, Runner};

/// A compiled program.
///
/// Threads can share it, and a clone is cheap. Its machine code is freed with the last clone, [`Runner`] and
/// [`Function`].
///
/// ```
/// let program = quintet::compile("fnc", r#"input name; echo "Hello, " + name;"#)?;
/// std::thread::scope(|threads| {
///     for name in ["Ada", "Alan"] {
///         let program = &program;
///         threads.spawn(move || {
///             let mut output = Vec::new();
///             program.run(&[], name.as_bytes(), &mut output).unwrap();
///             assert_eq!(output, format!("Hello, {name}").as_bytes());
///         });
///     }
/// });
/// # Ok::<(), quintet::Error>(())
/// ```
#[derive(Clone)]
pub struct Program(pub(crate) Arc<Compiled>);

pub(crate) struct Compiled {
    pub warnings: Report,
    pub places: Places,
    pub body: Body,
    /// How many arguments the entry takes, if there is one.
    pub arity: Option<usize>,
    pub usage: String,
    /// The name and arity of each export, in the body's order.
    exports: Vec<(Box<str>, usize)>,
    pub max_heap: u64,
    pub max_stack: u64,
    pub cancellable: bool,
}

pub(crate) enum Body {
    Machine(Arc<Code>),
    Interpreted { core: Box<quintet_core::Program>, exports: Vec<FunctionId> },
}

/// The fields of [`Compiled`] that say what a host can call.
struct Interface {
    arity: Option<usize>,
    usage: String,
    exports: Vec<(Box<str>, usize)>,
}

impl Program {
    /// A program in machine code, which was made from this module.
    pub(crate) fn compiled(
        compiler: &Compiler,
        warnings: Report,
        places: Places,
        arity: Option<usize>,
        code: Code,
        module: Module,
    ) -> Program {
        let exports = module.exports.into_iter().map(|export| (export.name, export.arity)).collect();
        let interface = Interface { arity, usage: module.usage.into(), exports };
        Program::new(compiler, warnings, places, interface, Body::Machine(Arc::new(code)))
    }

    pub(crate) fn interpreted(
        compiler: &Compiler,
        warnings: Report,
        places: Places,
        core: quintet_core::Program,
    ) -> Program {
        let exported = core.functions.iter().filter(|(_, function)| function.exported);
        let (ids, exports) = exported.map(|(id, it)| (id, (it.name.clone(), it.params.len()))).unzip();
        let arity = core.entry.map(|entry| core.functions[entry].params.len());
        let interface = Interface { arity, usage: core.usage(), exports };
        Program::new(compiler, warnings, places, interface, Body::Interpreted { core: Box::new(core), exports: ids })
    }

    fn new(compiler: &Compiler, warnings: Report, places: Places, interface: Interface, body: Body) -> Program {
        let Interface { arity, usage, exports } = interface;
        let &Compiler { max_heap, max_stack, cancellable, .. } = compiler;
        let max_stack = max_stack.unwrap_or_else(native::default_stack);
        Program(Arc::new(Compiled { warnings, places, body, arity, usage, exports, max_heap, max_stack, cancellable }))
    }

    /// Runs the program from its start, and gives its exit status. Only `dsl`, `qir` and `ssa` take arguments.
    ///
    /// The output is buffered, and flushed before a read and at the end. If it fails with `BrokenPipe`, the program
    /// ends with status 0.
    pub fn run(&self, args: &[i64], input: impl Read, output: impl Write) -> Result<u8, Error> {
        self.runner()?.run(args, input, output)
    }

    /// Sets up a stack and a heap, for many runs or for one that can be cancelled.
    pub fn runner(&self) -> Result<Runner, Error> {
        Runner::new(self.clone(), false)
    }

    /// The same, for an output that a person is watching: it is also flushed at the end of each line.
    pub fn interactive_runner(&self) -> Result<Runner, Error> {
        Runner::new(self.clone(), true)
    }

    /// Looks up a function of `N` integers: any function of `dsl`, one of `lama` from `int`s to an `int`, or an
    /// `export fn` of `qir`.
    pub fn function<const N: usize>(&self, name: &str) -> Result<Function<N>, Error> {
        let Some(export) = self.functions().position(|(own, _)| own == name) else {
            let meant = quintet_source::closest(name, self.functions().map(|(name, _)| name));
            let hint = meant.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
            return Err(Error::Usage(format!("the program has no function `{name}` that a host can call{hint}")));
        };
        match self.0.exports[export] {
            (_, arity) if arity == N => Ok(Function { runner: self.runner()?, export }),
            (_, arity) => Err(Error::Usage(format!("`{name}` takes {}, not {N}", counted(arity, "argument")))),
        }
    }

    /// The name of each function that [`function`](Self::function) can find, and how many arguments it takes.
    pub fn functions(&self) -> impl Iterator<Item = (&str, usize)> {
        self.0.exports.iter().map(|(name, arity)| (&**name, *arity))
    }

    /// A sentence on the arguments that [`run`](Self::run) takes.
    pub fn usage(&self) -> &str {
        &self.0.usage
    }

    /// The integers that the words of a command line spell, or the complaint that a built program would make.
    #[doc(hidden)]
    pub fn parse_arguments(&self, words: &[OsString]) -> Result<Vec<i64>, Error> {
        let complain = |word: &OsString| match self.0.arity {
            Some(0) => self.usage().to_owned(),
            _ => format!("bad argument {}: {}", quote(word.as_encoded_bytes()), self.usage()),
        };
        let parse = |word: &OsString| {
            word.to_str().and_then(|text| text.parse().ok()).ok_or_else(|| Error::Usage(complain(word)))
        };
        words.iter().map(parse).collect()
    }

    /// What the compiler warned of.
    pub fn warnings(&self) -> &Report {
        &self.0.warnings
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Program").field("source", &self.0.warnings.source.name()).finish_non_exhaustive()
    }
}

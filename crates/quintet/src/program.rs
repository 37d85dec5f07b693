//! A compiled program, which is immutable and so can be shared.

use std::ffi::OsString;
use std::fmt;
use std::io::{Read, Write};
use std::sync::Arc;

use quintet_backend::native::{self, Code};
use quintet_core::interpreter::quote;
use quintet_core::{FunctionId, Signature};
use quintet_lang::checks::counted;
use quintet_ssa::format::Places;

use crate::host::Supplied;
use crate::{Argument, Compiler, Error, Export, Function, Instance, Report, Returned, Runner};

/// A compiled program.
///
/// Threads can share it, and a clone is cheap. Its machine code is freed with the last clone, and the last
/// [`Runner`], [`Function`], [`Instance`] and [`Export`].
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
    /// In the body's order.
    pub exports: Vec<Signature>,
    pub supplied: Supplied,
    pub fuel: Option<u64>,
    pub max_heap: u64,
    pub max_stack: u64,
    pub cancellable: bool,
}

pub(crate) enum Body {
    Machine(Arc<Code>),
    Interpreted { core: Box<quintet_core::Program>, exports: Vec<FunctionId> },
}

/// What is known of a program that has passed core's checker, or that SSA has admitted.
pub(crate) struct Checked {
    pub warnings: Report,
    pub places: Places,
    /// How many arguments its entry takes, if it has one.
    pub arity: Option<usize>,
    /// What a host may call.
    pub exports: Vec<Signature>,
    /// What it may call of the host.
    pub supplied: Supplied,
}

impl Program {
    pub(crate) fn new(compiler: &Compiler, checked: Checked, usage: String, body: Body) -> Program {
        let Checked { warnings, places, arity, exports, supplied } = checked;
        let &Compiler { max_heap, max_stack, cancellable, fuel, .. } = compiler;
        let max_stack = max_stack.unwrap_or_else(native::default_stack);
        Program(Arc::new(Compiled {
            warnings,
            places,
            body,
            arity,
            usage,
            exports,
            supplied,
            fuel,
            max_heap,
            max_stack,
            cancellable,
        }))
    }

    #[inline]
    pub(crate) fn is(&self, other: &Program) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The index and the signature of the export of this name.
    pub(crate) fn find_export(&self, name: &str) -> Result<(usize, &Signature), Error> {
        self.0.exports.iter().enumerate().find(|(_, own)| own.name == name).ok_or_else(|| {
            let meant = quintet_source::closest(name, self.signatures().map(|own| &*own.name));
            let hint = meant.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
            Error::Usage(format!("the program has no function `{name}` that a host can call{hint}"))
        })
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
        let (export, own) = self.find_export(name)?;
        match own.params.len() {
            _ if !own.is_of_integers() => Err(Error::Usage(format!(
                "the program has no function `{name}` of integers: it has `{own}`, which `export` can look up"
            ))),
            arity if arity == N => Ok(Function { runner: self.runner()?, export }),
            arity => Err(Error::Usage(format!("`{name}` takes {}, not {N}", counted(arity, "argument")))),
        }
    }

    /// The name of each function that [`function`](Self::function) can find, and how many arguments it takes.
    pub fn functions(&self) -> impl Iterator<Item = (&str, usize)> {
        self.signatures().filter(|own| own.is_of_integers()).map(|own| (&*own.name, own.params.len()))
    }

    /// Sets up globals, a stack and a heap, for calls of any of the program's functions.
    pub fn instance(&self) -> Result<Instance, Error> {
        Instance::new(self.clone())
    }

    /// Looks up a function for an [`Instance`] to call, and checks that it takes an `A` and gives an `R`.
    pub fn export<A: Argument, R: Returned>(&self, name: &str) -> Result<Export<A, R>, Error> {
        Export::find(self, name)
    }

    /// The name and the types of each function that a host can call.
    pub fn signatures(&self) -> impl Iterator<Item = &Signature> {
        self.0.exports.iter()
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

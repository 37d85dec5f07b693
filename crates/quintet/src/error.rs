//! All that can go wrong, as values.

use std::fmt;
use std::sync::Arc;

use quintet_backend::native;
use quintet_source::{Diagnostic, Diagnostics, Position, Source, Span};
use quintet_ssa::format::Places;

/// Why a source did not compile, or a program gave no result.
///
/// ```
/// use quintet::{Error, Position};
///
/// let program = quintet::compile("nx", "let zero be 0;\nprint 1 / zero;")?;
/// let Err(Error::Run(error)) = program.run(&[], std::io::empty(), std::io::sink()) else { panic!() };
/// assert_eq!(error.message(), "division by zero");
/// assert_eq!(error.position(), Some(Position { line: 2, column: 9 }));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// The source has errors.
    Compile(Report),
    /// The program met a run-time error.
    Run(RunError),
    /// A [`Canceller`](crate::Canceller) stopped the program.
    Cancelled,
    /// What was asked cannot be done: there is no such language or function, say, or the arguments do not fit.
    Usage(String),
    /// A fault in quintet.
    Internal(String),
    /// A function gave no result, because it called core's `exit` with this status.
    Exit(u8),
}

impl Error {
    pub(crate) fn run(source: &Source, span: Span, message: impl Into<String>) -> Error {
        let position = span.is_in_source().then(|| source.position(span.start));
        Error::Run(RunError { file: source.shown_name(), position, message: message.into(), is_out_of_fuel: false })
    }

    /// A run-time error whose span may stand for a place in another file.
    pub(crate) fn run_at(places: &Places, span: Span, message: String) -> Error {
        Error::Run(RunError {
            file: places.file_of(span),
            position: places.position(span),
            message,
            is_out_of_fuel: false,
        })
    }

    /// A run-time error that knows whether the fuel that was left, if any was counted, is the cause.
    pub(crate) fn with_fuel(mut self, left: Option<i64>) -> Error {
        if let Error::Run(error) = &mut self {
            error.is_out_of_fuel = left.is_some_and(|left| left < 0);
        }
        self
    }

    pub(crate) fn native(source: &Source, error: native::Error) -> Error {
        match error {
            native::Error::Memory(_) => Error::run(source, Span::NONE, "out of memory"),
            native::Error::NotExecutable(_) => {
                Error::run(source, Span::NONE, format!("{error}; the interpreter does not: use `--engine interp`"))
            }
            native::Error::Internal(cause) => Error::Internal(cause),
            _ => Error::Usage(error.to_string()),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Compile(report) => report.fmt(f),
            Error::Run(error) => error.fmt(f),
            Error::Cancelled => f.write_str("the run was cancelled"),
            Error::Exit(status) => write!(f, "the function called `exit`, with status {status}"),
            Error::Usage(message) => f.write_str(message),
            Error::Internal(cause) => write!(f, "internal error in quintet: {cause}"),
        }
    }
}

impl std::error::Error for Error {}

/// The errors and warnings of one source. It displays as the command line shows them.
///
/// ```
/// let Err(quintet::Error::Compile(report)) = quintet::compile("nx", "print 1;\nprint x;") else { panic!() };
/// let (position, diagnostic) = report.iter().next().unwrap();
/// assert_eq!((position.line, position.column, diagnostic.code.id), (2, 7, "E0020"));
/// assert!(report.to_string().contains("2 | print x;"));
/// ```
#[derive(Clone)]
pub struct Report {
    pub(crate) source: Arc<Source>,
    pub(crate) diagnostics: Diagnostics,
}

impl Report {
    /// Each error and warning in order, with the place where it starts.
    pub fn iter(&self) -> impl Iterator<Item = (Position, &Diagnostic)> {
        self.diagnostics.iter().map(|diagnostic| (self.source.position(diagnostic.primary.span.start), diagnostic))
    }

    /// The same without places, to render in other ways.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The source that their spans point into.
    pub fn source(&self) -> &Source {
        &self.source
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.diagnostics.render(&self.source, false).trim_end())
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.diagnostics.iter().map(|diagnostic| diagnostic.short(&self.source))).finish()
    }
}

impl std::error::Error for Report {}

/// A run-time error. It displays as `FILE:LINE:COLUMN: error: MESSAGE`. [`Error`] has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunError {
    file: String,
    position: Option<Position>,
    message: String,
    is_out_of_fuel: bool,
}

impl RunError {
    /// Whether the run wanted more steps than its [fuel](crate::Compiler::fuel).
    pub fn is_out_of_fuel(&self) -> bool {
        self.is_out_of_fuel
    }

    /// What went wrong, such as `division by zero`.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the file, as it is displayed: the source's own, or the one that a core `at` names.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Where in that file. A stack overflow, a lack of memory and a failed write have no place.
    pub fn position(&self) -> Option<Position> {
        self.position
    }
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some(Position { line, column }) = self.position {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": error: {}", self.message)
    }
}

impl std::error::Error for RunError {}

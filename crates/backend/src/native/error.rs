//! Why machine code could not be made or run.

use std::{fmt, io};

use quintet_ssa::ir::Module;

use super::names::printable;

/// Why machine code could not be made or run.
#[derive(Debug)]
pub enum Error {
    /// There is no code generator for this machine's processor.
    UnsupportedHost,
    /// This machine's processor features were asked for, with another family as the target.
    ForeignCpu,
    /// The code is larger than the processor's calls can span.
    TooLarge,
    /// The program has an import of this name, and machine code has no host to supply it.
    Import(Box<str>),
    /// The system refused memory.
    Memory(io::Error),
    /// The system does not let this process make memory executable.
    NotExecutable(io::Error),
    /// A fault in the compiler.
    Internal(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::UnsupportedHost => f.write_str("machine code needs an x86-64 or aarch64 processor"),
            Error::ForeignCpu => f.write_str("the native processor is not of the target's family"),
            Error::TooLarge => f.write_str("the program's machine code is too large for the target"),
            Error::Import(name) => {
                write!(
                    f,
                    "nothing supplies the import `{}`: only the targets `wasm` and `c` have imports",
                    printable(name)
                )
            }
            Error::Memory(cause) => write!(f, "out of memory: {cause}"),
            Error::NotExecutable(cause) => {
                write!(f, "the system refuses executable memory ({}), which machine code needs", cause.kind())
            }
            Error::Internal(cause) => write!(f, "internal error in the code generator: {cause}"),
        }
    }
}

impl std::error::Error for Error {}

/// Refuses a module that has an import, whether or not it is called.
pub(super) fn refuse_imports(module: &Module) -> Result<(), Error> {
    module.imports.items().first().map_or(Ok(()), |import| Err(Error::Import(import.name.clone())))
}

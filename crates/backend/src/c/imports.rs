//! The program's imports, which are `extern` functions.
//!
//! They are declared before all else, and called through pointers. A macro then renames whatever else has an import's
//! name, in the system's headers or in this file. So a host may have a `log` or a `data` of its own.

use std::fmt::Write;

use quintet_source::{Arena, Id};
use quintet_ssa::ir::{Foreign, Import, ImportId, Module};
use rustc_hash::FxHashSet;

use super::spelling;
use crate::imports::check_each;

/// Those of C up to C23 and of its GNU dialect, and the macros that this dialect has from the start.
const KEYWORDS: &str = "alignas alignof asm auto bool break case char const constexpr continue default defined do double \
    else enum extern false float for goto i386 if inline int linux long nullptr register restrict return short signed \
    sizeof static static_assert struct switch thread_local true typedef typeof typeof_unqual union unix unsigned void \
    volatile while";

/// What the file takes from the C library, and what that library or a C compiler uses on its behalf. A host's function
/// of such a name would be linked in its place.
const NEEDED: &str = "alloca bcmp calloc close environ errno exit free getrlimit isatty main malloc memcmp memcpy memmove \
    memset open poll pthread_attr_init pthread_attr_setstacksize pthread_create pthread_join read realloc signal stderr \
    stdin stdout strchr strchrnul strcspn strlen strstr strtoull write \
    max_align_t offsetof ptrdiff_t size_t ssize_t wchar_t \
    DBL_MANT_DIG DBL_MAX EAGAIN EINTR EPIPE EWOULDBLOCK FLT_EVAL_METHOD NULL O_RDONLY POLLIN POLLOUT RLIMIT_AS RLIMIT_DATA \
    RLIM_INFINITY SIGPIPE SIGXFSZ SIG_IGN STDERR_FILENO STDIN_FILENO STDOUT_FILENO";

/// Refuses a module with an import that C cannot have. The message names it.
pub fn check(module: &Module) -> Result<(), String> {
    check_each(module, "c", |Import { name, .. }| {
        let is_among = |list: &str| list.split(' ').any(|word| word == &**name);
        let starts_well = name.starts_with(|c: char| !c.is_ascii_digit());
        let objection = if !starts_well || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            "that is no identifier in C"
        } else if is_among(KEYWORDS) {
            "that is a keyword in C"
        } else if is_reserved(name) {
            "C reserves that name"
        } else if is_among(NEEDED) {
            "the C file needs that name for itself"
        } else {
            return None;
        };
        Some(objection.to_owned())
    })
}

/// Whether a name is the compiler's, or one of the kinds that `<stdint.h>` defines.
fn is_reserved(name: &str) -> bool {
    let is_like = |starts: &[&str], ends: &[&str]| {
        starts.iter().any(|start| name.starts_with(start)) && ends.iter().any(|end| name.ends_with(end))
    };
    let limits = ["INT", "UINT", "PTRDIFF_", "SIG_ATOMIC_", "SIZE_", "WCHAR_", "WINT_"];
    name.starts_with('_') || is_like(&["int", "uint"], &["_t"]) || is_like(&limits, &["_MIN", "_MAX", "_WIDTH", "_C"])
}

/// The identifier of the pointer to each import, which is itself no import's name.
pub fn pointers(module: &Module) -> Arena<ImportId, String> {
    identifiers(module, 'i')
}

/// The start of a file with imports. `rest` is all that follows it.
pub fn declare(module: &Module, rest: &str) -> String {
    let mut text = String::from(include_str!("imports.h"));
    let imports = module.imports.items();
    for import in imports {
        _ = writeln!(text, "extern {};", declaration(import, &import.name));
    }

    text += "\n/* Through these, a C compiler cannot take an import for the library's function of the same name,\n";
    text += "   and the linker reports one that is missing even if it is never called. */\n";
    for (import, pointer) in imports.iter().zip(pointers(module).items()) {
        let pointer = declaration(import, &format!("(*const volatile {pointer})"));
        _ = writeln!(text, "{pointer} = {};", import.name);
    }

    text += "\n/* From here on, their names are free for other uses. */\n";
    let macros: FxHashSet<&str> = rest.lines().filter_map(macro_in).collect();
    for (import, other) in imports.iter().zip(identifiers(module, 'o').items()) {
        if !macros.contains(&*import.name) {
            _ = writeln!(text, "#define {} {other}", import.name);
        }
    }
    text + "\n"
}

/// The macro that a line defines or asks about.
fn macro_in(line: &str) -> Option<&str> {
    line.strip_prefix("#define ").or_else(|| line.strip_prefix("#ifdef "))?.split(' ').next()
}

fn identifiers(module: &Module, mark: char) -> Arena<ImportId, String> {
    let taken: FxHashSet<&str> = module.imports.items().iter().map(|import| &*import.name).collect();
    let identifier = |(id, import): (ImportId, &Import)| {
        let mut identifier = format!("{}_{mark}{}", spelling::stem(&import.name), id.index());
        while taken.contains(&*identifier) {
            identifier.push('_');
        }
        identifier
    };
    module.imports.iter().map(identifier).collect()
}

fn declaration(import: &Import, declarator: &str) -> String {
    let ty = |foreign: &Foreign| match foreign {
        Foreign::Int => "int64_t",
        Foreign::Float => "double",
        Foreign::Bool => "bool",
        Foreign::String | Foreign::Ints | Foreign::Floats => "const char *, size_t",
    };
    let params = import.params.iter().map(ty).chain(import.params.is_empty().then_some("void"));
    format!("{} {}", import.result.as_ref().map_or("void", ty), spelling::call(declarator, params.map(str::to_owned)))
}

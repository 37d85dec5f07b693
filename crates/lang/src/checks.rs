//! Checks and messages that several languages share, so that a mistake reads the same in all of them.
//!
//! A `what` is the kind of thing named: "variable", "function", "parameter" and so on.

use quintet_source::{Diagnostic, Diagnostics, Span, codes};

/// The error for a name that means nothing here, with the visible name that it may be a slip for.
pub fn unknown<'a>(what: &str, name: &str, span: Span, visible: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    Diagnostic::new(codes::UNKNOWN_NAME, span, format!("unknown {what} `{name}`")).did_you_mean(name, visible)
}

/// The error for a second definition of a name.
pub fn repeated(what: &str, name: &str, span: Span, first: Span) -> Diagnostic {
    Diagnostic::new(codes::REPEATED_DEFINITION, span, format!("the {what} `{name}` is defined twice"))
        .label("defined again")
        .also(first, "first defined here")
}

/// The error for a call with too few or too many arguments.
pub fn argument_count(name: &str, call: Span, given: usize, definition: Span, wanted: usize) -> Diagnostic {
    let message = format!("`{name}` takes {}, but gets {given}", counted(wanted, "argument"));
    Diagnostic::new(codes::ARGUMENT_COUNT, call, message).also(definition, "defined here")
}

/// Warns that nothing reads a name, unless it starts with `_`.
pub fn unused(what: &str, name: &str, span: Span, diagnostics: &mut Diagnostics) {
    if !name.starts_with('_') {
        diagnostics.warn(|| {
            Diagnostic::new(codes::UNUSED, span, format!("the {what} `{name}` is never used"))
                .help(format!("if that is meant, call it `_{name}`"))
        });
    }
}

/// Warns that an operator always divides by zero.
pub fn division_by_zero(operator: Span, divisor: Span, diagnostics: &mut Diagnostics) {
    diagnostics.warn(|| {
        Diagnostic::new(codes::DIVISION_BY_ZERO, operator, "this always divides by zero").also(divisor, "this is 0")
    });
}

/// Whether another language reads its input with this word.
pub(crate) fn is_foreign_input(word: &str) -> bool {
    const WORDS: &[&str] = &[
        "read", "readln", "readline", "readint", "input", "rawinput", "scan", "scanf", "cin", "stdin", "get", "gets",
        "getchar", "getline", "getint", "nextint", "prompt",
    ];
    WORDS.contains(&&*word.to_ascii_lowercase().replace('_', ""))
}

/// The edits that put parentheses around a span, for a diagnostic's fix.
pub fn parenthesise(span: Span) -> [(Span, String); 2] {
    [(span.before(), "(".to_owned()), (span.after(), ")".to_owned())]
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The ways through a piece of a function, for finding a function that cannot end without calling itself.
///
/// A walk gives each piece its `Paths`, and joins them with [`then`](Self::then) and [`or`](Self::or).
#[derive(Clone, Copy, Debug)]
pub struct Paths {
    /// Whether some way reaches the end of the piece without the call.
    passes: bool,
    /// Whether some way leaves the function without the call.
    leaves: bool,
    /// A call at which some way stops.
    call: Option<Span>,
}

impl Paths {
    /// A piece that neither calls the function nor leaves it.
    pub const PLAIN: Paths = Paths { passes: true, leaves: false, call: None };
    /// A piece that leaves the function.
    pub const RETURN: Paths = Paths { passes: false, leaves: true, call: None };

    /// A call of the function by itself.
    #[inline]
    pub fn self_call(span: Span) -> Paths {
        Paths { passes: false, leaves: false, call: Some(span) }
    }

    /// This piece and then another.
    #[inline]
    pub fn then(self, next: Paths) -> Paths {
        if self.passes { Paths { passes: next.passes, ..self.or(next) } } else { self }
    }

    /// This piece or another. One that may be skipped is `piece.or(Paths::PLAIN)`.
    #[inline]
    pub fn or(self, other: Paths) -> Paths {
        Paths { passes: self.passes | other.passes, leaves: self.leaves | other.leaves, call: self.call.or(other.call) }
    }

    /// The call that a function with this body cannot avoid, if there is one.
    #[inline]
    pub fn unavoidable_call(self) -> Option<Span> {
        self.call.filter(|_| !self.passes && !self.leaves)
    }

    /// Warns if the function with this body, named at `span`, cannot end without calling itself.
    #[inline]
    pub fn warn_if_endless(self, name: &str, span: Span, diagnostics: &mut Diagnostics) {
        if let Some(call) = self.unavoidable_call() {
            diagnostics.warn(|| endless_recursion(name, span, call).help("add a case that ends without this call"));
        }
    }
}

/// The warning for a function, named at `span`, that cannot avoid a call of itself.
pub fn endless_recursion(name: &str, span: Span, call: Span) -> Diagnostic {
    Diagnostic::new(codes::ENDLESS_RECURSION, span, format!("`{name}` cannot end without calling itself"))
        .also(call, "it calls itself here")
}

//! What a front end is: the two traits over which the compiler and every tool are written.

use std::fmt;

use quintet_core::{Program, Signature};
use quintet_source::{Code, Diagnostics, Source, Token};

use crate::prompt::Prompt;
use crate::{Layout, Names, Outline};

/// A language. Run one over a source with [`analyse`](crate::analyse).
///
/// The required methods, here and in [`Analysis`], are enough to check, run and build programs. Each of the others is a
/// hook that adds a tool, or a part of one.
pub trait Language: Sync {
    /// What `--lang` calls it.
    fn name(&self) -> &'static str;

    /// Parses and checks a source, whatever it holds, and reports what is wrong.
    fn analyse<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Box<dyn Analysis + 's>;

    /// Parses a source and says how its tokens go on lines, for [`format`](crate::format()). It reports only syntax
    /// errors, and gives nothing after one. A language that never gives a layout cannot be formatted.
    fn layout<'s>(&self, _source: &'s Source, _diagnostics: &mut Diagnostics) -> Option<Layout<'s>> {
        None
    }

    /// The language as it is for a host that calls the source's functions, if that differs: it may need no start.
    fn hosted(&self) -> Option<&dyn Language> {
        None
    }

    /// Analyses a source for a host that supplies these functions. A language that can call them treats them as further
    /// built-in ones, and lowers a call with [`import_signature`](quintet_core::Builder::import_signature).
    ///
    /// By default it knows none of them, and analyses the source as [`hosted`](Self::hosted) says.
    fn analyse_for_host<'s>(
        &self,
        source: &'s Source,
        _functions: &'s [Signature],
        diagnostics: &mut Diagnostics,
    ) -> Box<dyn Analysis + 's> {
        match self.hosted() {
            Some(hosted) => hosted.analyse(source, diagnostics),
            None => self.analyse(source, diagnostics),
        }
    }

    /// The endings of its files, in lower case and without the dot.
    fn endings(&self) -> &'static [&'static str] {
        &[]
    }

    /// The words that an editor offers besides names.
    fn keywords(&self) -> &'static [&'static str] {
        &[]
    }

    /// Its own diagnostic codes, for `explain`. One that has the number of a shared code replaces its explanation.
    fn codes(&self) -> &'static [&'static Code] {
        &[]
    }

    /// What it is like at a prompt, if it can be used at one.
    fn prompt(&self) -> Option<&dyn Prompt> {
        None
    }
}

/// What a [`Language`] made of one source. Each view is built when it is asked for, so checking pays for none.
///
/// All but [`lower`](Self::lower) also work on a source with errors.
pub trait Analysis {
    /// The program in core. Only to be called when there was no error.
    fn lower(&self, entry: Entry) -> Result<Program, WrongEntry>;

    /// Every token in order, comments included: for `emit tokens`, and colours in the explorer and in editors.
    fn tokens(&self) -> Vec<Token> {
        Vec::new()
    }

    /// The syntax tree, for `emit ast` and the explorer.
    fn outline(&self) -> Outline {
        Outline::missing()
    }

    /// What is defined, and what each use of a name refers to. With [`tokens`](Self::tokens), an editor can then go to a
    /// definition, find its uses, rename it, complete it and show its type.
    fn names(&self) -> Names {
        Names { is_missing: true, ..Names::default() }
    }
}

/// Where a run starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Entry<'a> {
    /// Where the language says.
    #[default]
    Default,
    /// At the function of this name.
    Named(&'a str),
    /// Where the language says, or nowhere if that is unclear: a host calls the exported functions.
    Optional,
}

impl Entry<'_> {
    /// Refuses a named entry, for a language whose programs have one start.
    pub fn unnamed(self, language: &str) -> Result<(), WrongEntry> {
        match self {
            Entry::Named(name) => {
                Err(WrongEntry(format!("cannot start at `{name}`: {language} programs have one start")))
            }
            Entry::Default | Entry::Optional => Ok(()),
        }
    }
}

impl<'a> From<Option<&'a str>> for Entry<'a> {
    fn from(name: Option<&'a str>) -> Self {
        name.map_or(Entry::Default, Entry::Named)
    }
}

/// Why a program cannot start at the [`Entry`] that was asked for. The call is at fault, not the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrongEntry(pub String);

impl fmt::Display for WrongEntry {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WrongEntry {}

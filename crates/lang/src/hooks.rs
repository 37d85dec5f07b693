//! Finds out which hooks a language has, so that it need not list them.

use quintet_source::{Diagnostics, Source};

use crate::Language;

/// Which of the optional methods of [`Language`] and [`Analysis`](crate::Analysis) a language implements.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hooks {
    pub tokens: bool,
    pub outline: bool,
    pub names: bool,
    pub layout: bool,
}

impl Hooks {
    /// Tries each hook on a small source.
    pub fn of(language: &dyn Language) -> Hooks {
        let empty = Source::new("", "");
        let analysis = language.analyse(&empty, &mut Diagnostics::new());
        let mut syntax_errors = Diagnostics::new();
        let layout = language.layout(&empty, &mut syntax_errors).is_some() || syntax_errors.has_errors();
        Hooks {
            tokens: has_tokens(language),
            outline: !analysis.outline().is_missing,
            names: !analysis.names().is_missing,
            layout,
        }
    }
}

/// An empty list of tokens bears no mark of being the default. But any lexer finds some token among all of ASCII.
fn has_tokens(language: &dyn Language) -> bool {
    let sample = Source::new("", String::from_iter((' '..='~').flat_map(|character| [character, '\n'])));
    !language.analyse(&sample, &mut Diagnostics::new()).tokens().is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_the_built_in_languages_only_calc_lacks_one() {
        for &language in crate::LANGUAGES {
            let expected = Hooks { tokens: true, outline: true, names: language.name() != "calc", layout: true };
            assert_eq!(Hooks::of(language), expected, "{}", language.name());
        }
    }
}

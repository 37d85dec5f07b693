//! The errors for names that are unknown or defined twice, with a guess at what was meant.

use quintet_source::{Diagnostic, Diagnostics};

use super::Resolver;
use crate::checks;
use crate::fnc::ast::NameId;

const READ: &str = "to read a line: `input name;`";

impl Resolver<'_, '_> {
    #[cold]
    pub fn repeated(&mut self, what: &str, name: NameId, first: NameId, help: &str) {
        let (ast, text) = (self.ast, self.ast.text(name));
        if !text.is_empty() {
            self.diagnostics
                .error(|| checks::repeated(what, text, ast.names[name].span, ast.names[first].span).help(help));
        }
    }

    /// Whether an unknown name deserves an error: it is the first such in its function, and no syntax error explains
    /// it.
    fn is_news(&mut self, name: NameId) -> bool {
        let symbol = self.ast.names[name].symbol;
        self.reported.len() < Diagnostics::LIMIT
            && !self.ast.skipped.contains(&symbol)
            && self.reported.insert((self.function, symbol))
    }

    #[cold]
    pub fn unknown_variable(&mut self, name: NameId) {
        if !self.is_news(name) {
            return;
        }
        let (ast, text) = (self.ast, self.ast.text(name));
        let unknown =
            |visible: &mut dyn Iterator<Item = &str>| checks::unknown("variable", text, ast.names[name].span, visible);
        let symbol = ast.names[name].symbol;
        let error = if self.functions.get(symbol).is_some() || self.resolution.supplied.contains_key(&symbol) {
            unknown(&mut std::iter::empty())
                .label("this is a function")
                .help(format!("functions are not values: call it, as in `{text}(...)`"))
        } else if matches!(text, "null" | "nil" | "None" | "NULL" | "undefined") {
            unknown(&mut std::iter::empty())
                .help(r#"every value is an integer, a boolean or a string: use 0, `false` or """#)
        } else if checks::is_foreign_input(text) {
            unknown(&mut std::iter::empty()).help(READ)
        } else {
            unknown(&mut self.variables.visible().map(|symbol| ast.symbols.text(symbol)).chain(["true", "false"]))
        };
        self.unknown.push((name, error));
    }

    /// Reports the unknown variables, each with the nearest one of its name that is out of sight.
    pub fn report_unknown_variables(&mut self) {
        let ast = self.ast;
        for (name, error) in std::mem::take(&mut self.unknown) {
            let (used, text) = (ast.names[name], ast.text(name));
            let declared =
                self.resolution.variables.items().iter().map(|variable| (ast.names[variable.declaration], variable));
            let namesake = declared
                .filter(|(name, _)| name.symbol == used.symbol)
                .min_by_key(|(name, _)| name.span.start.abs_diff(used.span.start));
            let Some((declaration, variable)) = namesake else {
                self.diagnostics.report(error);
                continue;
            };
            if self.lacks_bracket {
                continue;
            }
            let (scope, error) =
                (ast.scopes[variable.scope].span, Diagnostic { helps: vec![], fixes: vec![], ..error });
            self.diagnostics.report(if scope.range().contains(&used.span.range().start) {
                error
                    .also(declaration.span, "visible only after this statement")
                    .help(format!("give `{text}` a value in an earlier statement"))
            } else {
                error
                    .also(declaration.span, "this one exists only inside its own body or block")
                    .help(format!("to share it, declare it earlier and further out: `var {text};`"))
            });
        }
    }

    #[cold]
    pub fn unknown_function(&mut self, name: NameId) {
        if !self.is_news(name) {
            return;
        }
        let (ast, text, span) = (self.ast, self.ast.text(name), self.ast.names[name].span);
        let defined = self.functions.visible().map(|symbol| ast.symbols.text(symbol));
        let supplied = self.host.iter().map(|signature| &*signature.name);
        let error = checks::unknown("function", text, span, defined.chain(supplied));
        let elsewhere = ast.functions.items().iter().find(|function| ast.text(function.name) == text);
        self.diagnostics.report(match (text, elsewhere) {
            (_, Some(_)) if self.lacks_bracket => return,
            (_, Some(function)) => {
                error.also(ast.names[function.name].span, "this one is visible only in the scope around it")
            }
            _ if !error.helps.is_empty() => error,
            _ if is_foreign_output(text) => error.help(r#"to write a line: `echo value + "\n";`"#),
            _ if checks::is_foreign_input(text) => error.help(READ),
            ("int" | "parseInt" | "Number" | "atoi" | "int_of_string", _) => {
                error.help("`+text` makes an integer of a string")
            }
            ("str" | "String" | "string_of_int", _) => error.help(r#"`"" + value` makes a string of anything"#),
            ("not", _) => error.fix("write `!`", span, "!"),
            _ if self.variables.get(ast.names[name].symbol).is_some() => {
                error.label("this is a variable").help("to multiply, write `*`")
            }
            _ if self.host.is_empty() => error.note("no function is built in"),
            _ => error,
        });
    }
}

/// Whether another language writes its output with this word.
pub fn is_foreign_output(word: &str) -> bool {
    word.starts_with("print") || matches!(word, "puts" | "cout" | "console" | "System" | "write" | "writeln" | "alert")
}

//! Explains what people write who come from C, Python, JavaScript or OCaml.
//!
//! Where the intention is plain, the parser goes on as if it had been written in fnc, so that nothing else is reported.

use quintet_source::{Diagnostic, Open, Span, TokenClass, TokenKind, closest, codes as shared};

use super::operators::{INPUT, NO_ARRAYS};
use super::{Grammar, Start};
use crate::checks::parenthesise;
use crate::fnc::ast::{ExprId, NameId, StatementKind};
use crate::fnc::check::is_foreign_output;
use crate::fnc::codes;
use crate::fnc::lexer::Kind;

const DECLARATIONS: &[&str] = &[
    "let", "const", "val", "auto", "int", "long", "char", "bool", "boolean", "string", "String", "float", "double",
    "void",
];

const NO_FRACTIONS: &str = "there are no fractions, so `7 / 2` is 3: count in a smaller unit, such as hundredths";

/// The start of a statement.
impl<'s> Grammar<'_, 's> {
    /// Whether a call comes next, with its `;` or with nothing else on its line.
    pub fn at_call_statement(&self) -> bool {
        self.parser.at(Kind::Name)
            && self.after_arguments().is_some_and(|ahead| match self.parser.nth(ahead) {
                Kind::Semicolon | Kind::End => true,
                Kind::OpenBrace => false,
                _ => self.between(ahead).contains('\n'),
            })
    }

    /// If parentheses follow the next token, how far ahead is the token after them, or the end of the statement.
    pub fn after_arguments(&self) -> Option<usize> {
        if self.parser.nth(1) != Kind::OpenParen {
            return None;
        }
        let mut depth = 0;
        (1..).find(|&ahead| {
            let is_past = depth == 0 && ahead > 1;
            let kind = self.parser.nth(ahead);
            depth += i32::from(kind == Kind::OpenParen) - i32::from(kind == Kind::CloseParen);
            is_past || matches!(kind, Kind::Semicolon | Kind::OpenBrace | Kind::End)
        })
    }

    /// Reports a statement that starts like none of fnc's, and tells how to read it.
    #[cold]
    pub fn unusual_start(&mut self) -> Start {
        let (span, word) = (self.parser.span(), self.parser.text());
        let error = match (self.parser.peek(), self.parser.nth(1)) {
            (Kind::Name, _) => return self.unusual_word(span, word),
            (keyword, Kind::Assign) if keyword.class() == TokenClass::Keyword => {
                Diagnostic::new(codes::BAD_NAME, span, format!("`{word}` is reserved, so it cannot be a name"))
                    .help("choose another name")
            }
            (Kind::Else, _) => {
                let error = Diagnostic::new(codes::STRAY_ELSE, span, "this `else` belongs to no `if`");
                self.parser.report(error.help("if the `if` has more than one statement, put them in `{ }`"));
                while self.parser.eat(Kind::Else) {}
                return self.start();
            }
            (Kind::Semicolon, _) => {
                let error = Diagnostic::new(shared::SYNTAX, span, "this `;` ends no statement");
                self.parser.report(if self.is_empty_body() {
                    error.help("remove it if the next statement is the body; for an empty body, write `{ }`")
                } else {
                    error.fix("remove it", span, "")
                });
                while self.parser.nth(1) == Kind::Semicolon {
                    self.parser.bump();
                }
                return Start::Nothing;
            }
            (Kind::Integer | Kind::Text | Kind::OpenParen | Kind::Minus | Kind::True | Kind::False, _) => {
                self.bare_value()
            }
            _ => self.parser.unexpected("a statement"),
        };
        self.parser.error(error);
        Start::Nothing
    }

    /// The error for a value in place of a statement. It may lack `echo`, `return`, `if` or `while`.
    fn bare_value(&self) -> Diagnostic {
        const ECHO: &str = "to show a value, write `echo` before it";
        let error = self.parser.unexpected("a statement");
        if self.is_in_function {
            error.help(format!("{ECHO}; to give it as the result, write `return`"))
        } else if matches!(self.parser.peek(), Kind::OpenParen | Kind::True | Kind::False) {
            error.help(format!("{ECHO}; to test it, write `if` or `while`"))
        } else {
            error.fix(ECHO, self.parser.span().before(), "echo ")
        }
    }

    /// Whether the `;` that comes next stands for a body, and the next line is not indented as if that were the body.
    fn is_empty_body(&self) -> bool {
        let source = self.parser.source();
        let is_body = matches!(source.slice(self.parser.previous()), ")" | "else");
        let next = source.indentation_before(self.parser.nth_span(1));
        is_body && next.is_some_and(|next| next <= source.indentation(self.parser.previous().start))
    }

    fn unusual_word(&mut self, span: Span, word: &str) -> Start {
        let (second, third) = (self.parser.nth(1), self.parser.nth(2));
        let foreign = Diagnostic::new(codes::FOREIGN_STATEMENT, span, format!("there is no `{word}` in fnc"));
        let declares = DECLARATIONS.contains(&word) && second == Kind::Name;
        let (start, error) = match word {
            _ if self.at_foreign_assignment() => return Start::Assignment,
            "def" | "fn" | "fun" | "func" => (Start::Function, foreign.fix("write `function`", span, "function")),
            "float" | "double" if declares => {
                (if third == Kind::OpenParen { Start::Function } else { Start::Var }, foreign.help(NO_FRACTIONS))
            }
            _ if declares && third == Kind::OpenParen => {
                (Start::Function, foreign.fix("a function starts with `function`, and has no type", span, "function"))
            }
            _ if declares => (Start::Var, foreign.fix("write `var`: a variable can hold any value", span, "var")),
            _ if is_foreign_output(word) => (Start::Nothing, foreign.help(r#"to write a line: `echo value + "\n";`"#)),
            "read" | "cin" | "scanf" => (Start::Nothing, foreign.help("to read a line: `input name;`")),
            "break" | "continue" => (
                Start::Nothing,
                foreign.help("use `while` with a condition, or put the loop in a function and `return`"),
            ),
            "do" | "loop" | "repeat" => {
                (Start::Nothing, foreign.help("the loops are `while (...)` and `for (i = 1 to n)`"))
            }
            "switch" | "match" => (Start::Nothing, foreign.help("write `if (...) ... else if (...) ... else ...`")),
            "import" | "using" | "open" => (Start::Nothing, foreign.help("a program is one file, with no library")),
            _ => self.unknown_word(span, word),
        };
        match start {
            Start::Call => {}
            Start::Nothing => self.parser.error(error),
            _ => self.parser.report(error),
        }
        start
    }

    fn unknown_word(&self, span: Span, word: &str) -> (Start, Diagnostic) {
        let error = Diagnostic::new(shared::SYNTAX, span, format!("`{word}` does not start a statement"));
        let second = self.parser.nth(1);
        let meant = closest(word, Start::KEYWORDS.map(|(keyword, _)| keyword));
        match meant.zip(meant.and_then(Start::of_keyword)) {
            Some((meant, start)) if second != Kind::Semicolon || start == Start::Return => {
                (start, error.fix(format!("did you mean `{meant}`?"), span, meant))
            }
            _ if second == Kind::OpenParen && self.at_definition() => (
                Start::Nothing,
                error.fix("to define a function, write `function` before it", span.before(), "function "),
            ),
            _ if second == Kind::OpenParen => (Start::Call, error),
            _ if second == Kind::OpenSquare => (Start::Nothing, error.note(NO_ARRAYS)),
            _ => (
                Start::Nothing,
                error.help(format!("assign with `{word} = ...;`, call with `{word}(...);`, or show it with `echo`")),
            ),
        }
    }

    /// Whether `name(a, b) {` comes next.
    fn at_definition(&self) -> bool {
        let close = (2..).find(|&ahead| !matches!(self.parser.nth(ahead), Kind::Name | Kind::Comma)).unwrap_or(0);
        self.parser.nth(close) == Kind::CloseParen && self.parser.nth(close + 1) == Kind::OpenBrace
    }

    fn at_foreign_assignment(&self) -> bool {
        use Kind::*;
        matches!(
            (self.parser.nth(1), self.parser.nth(2)),
            (Equal, _)
                | (Plus, Plus)
                | (Minus | Less, Minus)
                | (Plus | Minus | Star | Slash | Percent | Colon | Dot, Assign)
        )
    }

    /// Reports what stands after a variable in place of `=`.
    #[cold]
    pub fn foreign_assignment(&mut self, name: NameId) -> ExprId {
        let is_single = self.parser.at(Kind::Equal);
        let span = self.parser.span().to(self.parser.nth_span(usize::from(!is_single)));
        let (sign, operator, name) = (self.parser.source().slice(span), self.parser.text(), self.name_text(name));
        let error = Diagnostic::new(codes::NO_SUCH_OPERATOR, span, format!("there is no `{sign}` in fnc"));
        self.parser.error(match (self.parser.peek(), self.parser.nth(1)) {
            (Kind::Equal, _) => Diagnostic::new(codes::NO_SUCH_OPERATOR, span, "`==` compares, and does not assign")
                .fix("write `=`", span, "="),
            (Kind::Colon | Kind::Less, _) => error.fix("assign with `=`", span, "="),
            (Kind::Percent, _) => error.help(format!("write `{name} = {name} - {name} / (divisor) * (divisor);`")),
            (Kind::Dot, _) => error.help(format!(r#"write `{name} = "" + {name} + (...);`"#)),
            (_, Kind::Assign) => error.help(format!("write `{name} = {name} {operator} (...);`")),
            _ => error.fix(format!("write `{name} = {name} {operator} 1;`"), span, format!(" = {name} {operator} 1")),
        });
        self.missing_expr()
    }

    fn name_text(&self, name: NameId) -> &'s str {
        self.parser.source().slice(self.ast.names[name].span)
    }

    /// The text just before the token that is `ahead` tokens past the next.
    fn between(&self, ahead: usize) -> &'s str {
        self.parser.source().slice(self.parser.nth_span(ahead - 1).after().to(self.parser.nth_span(ahead).before()))
    }
}

/// The rest of a statement.
impl Grammar<'_, '_> {
    #[cold]
    pub fn explain_input(&mut self) -> StatementKind {
        self.parser.error(self.parser.unexpected("the name of a variable").help(INPUT));
        StatementKind::Error
    }

    pub fn explain_echo_list(&mut self) {
        if self.parser.at(Kind::Comma) {
            let error = self.parser.unexpected("`;`").note("`echo` takes one value");
            self.parser.error(error.help(r#"join the values with `+`, as in `echo a + " " + b;`"#));
        }
    }

    pub fn explain_var_list(&mut self) {
        if self.parser.at(Kind::Comma) {
            self.parser.error(self.parser.unexpected("`;`").help("give each variable a `var` statement of its own"));
        }
    }

    /// Reports a value or a name that follows an item of a list whose `)` is still to come.
    pub fn explain_missing_comma(&mut self, open: Open) {
        if matches!(self.parser.peek(), Kind::Name | Kind::Integer | Kind::Text)
            && self.parser.inside(open)
            && !self.parser.starts_line()
        {
            let place = self.parser.previous().after();
            self.parser.error(self.parser.unexpected("`,` or `)`").fix("put a `,` between the two", place, ","));
        }
    }

    /// Passes over a type before a parameter.
    pub fn skip_type(&mut self) {
        if self.parser.nth(1) == Kind::Name && DECLARATIONS.contains(&self.parser.text()) {
            let span = self.parser.bump();
            self.report_type(span.to(self.parser.span().before()));
        }
    }

    /// Passes over `: type` after a name.
    pub fn skip_annotation(&mut self) {
        if self.parser.at(Kind::Colon) && self.parser.nth(1) == Kind::Name {
            let span = self.parser.bump().to(self.parser.bump());
            self.report_type(span);
        }
    }

    fn report_type(&mut self, span: Span) {
        let error = Diagnostic::new(codes::FOREIGN_STATEMENT, span, "types are not written in fnc");
        self.parser.report(match self.parser.source().slice(span).trim_start_matches(':').trim() {
            "float" | "double" => error.help(NO_FRACTIONS),
            _ => error.fix("remove it: a variable can hold any value", span, ""),
        });
    }

    /// Passes over `var`, `let` or a type before the variable of a `for`, and reports it unless the head is C's anyway.
    pub fn skip_loop_declaration(&mut self) {
        if self.parser.nth(1) == Kind::Name
            && (self.parser.at_word("var") || DECLARATIONS.contains(&self.parser.text()))
        {
            let span = self.parser.bump().to(self.parser.span().before());
            let mut head =
                (0..).map(|ahead| self.parser.nth(ahead)).take(16).take_while(|&kind| kind != Kind::CloseParen);
            if self.parser.nth(1) == Kind::Assign && !head.any(|kind| kind == Kind::Semicolon) {
                let error = Diagnostic::new(codes::MALFORMED_HEAD, span, "a `for` declares its variable by itself");
                self.parser.report(error.fix("remove this", span, ""));
            }
        }
    }

    #[cold]
    pub fn explain_range(&mut self, variable: NameId, expected: &str) {
        let name = Some(self.name_text(variable)).filter(|name| !name.is_empty()).unwrap_or("i");
        let error = Diagnostic { code: codes::MALFORMED_HEAD, ..self.parser.unexpected(expected) };
        let error = if self.parser.at_word("downto") {
            error.help(format!("count down with `for ({name} = 10 to 1 step -1)`"))
        } else {
            error.help(format!("write `for ({name} = first to last)`, which includes `last`; `step 2` may follow"))
        };
        self.parser.error(error);
    }

    /// Reports a head, from `first` up to here, that has no parentheses.
    #[cold]
    pub fn missing_parentheses(&mut self, what: &str, first: Span) {
        let span = self.parser.since(first);
        let error = Diagnostic::new(codes::MALFORMED_HEAD, span, format!("{what} needs parentheses around all of it"));
        let edits = parenthesise(span);
        self.parser.report(error.fix_all(format!("write `({})`", self.parser.source().slice(span)), edits));
        if self.at_body_marker() {
            self.parser.bump();
        }
    }

    /// Reports a head that goes on after its closing parenthesis, as in `if (a) && (b)`.
    pub fn explain_longer_head(&mut self, what: &str, first: Span) {
        if self.operator().is_some() {
            while self.operator().is_some() {
                self.parser.bump();
                self.unary();
            }
            self.missing_parentheses(what, first);
        }
    }

    /// Passes over Python's `:`, OCaml's `then` or `do`, or a `;`, between a head and its body.
    pub fn skip_body_marker(&mut self) {
        if self.at_body_marker() || self.parser.at(Kind::Semicolon) && self.parser.nth(1) == Kind::OpenBrace {
            let (span, marker) = (self.parser.span(), self.parser.text());
            let error = Diagnostic::new(codes::MALFORMED_HEAD, span, format!("no `{marker}` comes before a body"));
            self.parser.report(error.fix("remove it; a body is one statement, or several in `{ }`", span, ""));
            self.parser.bump();
        }
    }

    fn at_body_marker(&self) -> bool {
        let is_word = self.parser.at_word("then") || self.parser.at_word("do");
        self.parser.at(Kind::Colon) || is_word && !matches!(self.parser.nth(1), Kind::Assign | Kind::OpenParen)
    }

    /// Takes an `else` that is misspelt, or that has a `;` before it.
    pub fn eat_unusual_else(&mut self) -> bool {
        let (span, word) = (self.parser.span(), self.parser.text());
        let error = match (self.parser.peek(), self.parser.nth(1)) {
            (Kind::Semicolon, Kind::Else) => {
                self.parser.bump();
                Diagnostic::new(codes::STRAY_ELSE, span, "this `;` parts the `else` from its `if`").fix(
                    "remove it",
                    span,
                    "",
                )
            }
            (Kind::Name, Kind::OpenBrace | Kind::If | Kind::Echo) if closest(word, ["else"]).is_some() => {
                self.parser.unexpected("`else` or a statement").did_you_mean(word, ["else"])
            }
            _ => return false,
        };
        self.parser.report(error);
        self.parser.bump();
        true
    }

    /// Whether another language's `else if` comes next, which is then reported.
    pub fn at_foreign_else_if(&mut self) -> bool {
        let (span, word) = (self.parser.span(), self.parser.text());
        let found = matches!(word, "elif" | "elsif" | "elseif")
            && !matches!(self.parser.nth(self.after_arguments().unwrap_or(1)), Kind::Assign | Kind::Semicolon);
        if found {
            let error = Diagnostic::new(codes::FOREIGN_STATEMENT, span, format!("there is no `{word}` in fnc"));
            self.parser.report(error.fix("write `else if`", span, "else if"));
        }
        found
    }
}

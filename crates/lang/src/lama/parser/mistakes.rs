//! Explains syntax errors, and keeps each from causing others.
//!
//! A line's end means nothing in lama, so a forgotten `in` or `then` shows only lines later, after what followed has
//! been read as arguments. The layout tells where the word belonged.

use quintet_source::{
    Diagnostic, Diagnostics, List, Name, Source, Span, Symbols, TokenClass, TokenKind, Tokens, closest, codes as shared,
};

use super::{Grammar, operators};
use crate::checks::counted;
use crate::lama::ast::{Ast, ExprId, ExprKind, Param, PatternId, TypeExprId, TypeExprKind};
use crate::lama::lexer::Kind;
use crate::lama::{codes, habits};

/// Tells the checker what the syntax errors may have hidden or distorted.
pub fn contain(ast: &mut Ast, source: &Source, tokens: &Tokens<Kind>, symbols: &Symbols, diagnostics: &Diagnostics) {
    let ends_the_parse =
        |error: &Diagnostic| error.code == shared::TOO_DEEP || source.slice(error.primary.span) == "(*";
    ast.doubtful = symbols.table(diagnostics.iter().any(ends_the_parse));
    if !diagnostics.has_errors() {
        return;
    }
    // The first words of a line that is not indented may be another language's definition, or a broken one of ours.
    let mut is_heading = false;
    for (kind, span) in tokens.iter() {
        is_heading = (is_heading || is_at_margin(source, span)) && kind.class() != TokenClass::Punctuation;
        if is_heading && let Some(symbol) = symbols.get(source.slice(span)) {
            ast.doubtful[symbol] = true;
        }
    }
    for error in diagnostics.iter().filter(|error| [shared::UNCLOSED, shared::UNOPENED].contains(&error.code)) {
        let culprit = ast.definitions.iter().rfind(|(_, definition)| definition.span.start < error.primary.span.start);
        if let Some((id, definition)) = culprit {
            ast.definitions[id].body = ast.spoil(definition.body);
        }
    }
}

fn is_at_margin(source: &Source, span: Span) -> bool {
    span.start == 0 || source.text().as_bytes()[span.start as usize - 1] == b'\n'
}

/// Items and types.
impl Grammar<'_, '_> {
    #[cold]
    pub(super) fn not_an_item(&mut self) {
        let (span, text) = (self.parser.span(), self.parser.text());
        let error = self.parser.unexpected("`define`, `defop` or `type`");
        let error = match self.foreign_item(span) {
            Some(error) => error,
            None if habits::is_comment(text) => self.unknown_operator(),
            None if self.parser.nth(1) == Kind::OpenParen || self.parser.nth(1) == Kind::Integer => {
                error.help("code stands inside a definition, and a run starts at `define main : () = ...`")
            }
            None => error.help(habits::DEFINITION_FORM),
        };
        self.parser.error(error);
    }

    /// The error for a word that was meant to start an item.
    fn foreign_item(&self, span: Span) -> Option<Diagnostic> {
        let word = self.parser.source().slice(span);
        let error = Diagnostic::new(codes::FUNCTION_DEFINITION, span, format!("no definition starts with `{word}`"));
        match word {
            "let" => Some(error.help(habits::DEFINITION_FORM).note("`let` is for values inside a definition")),
            "def" | "fn" | "fun" | "func" | "function" => Some(error.help(habits::DEFINITION_FORM)),
            _ => {
                let meant = closest(word, ["define", "defop", "type"])?;
                Some(Diagnostic { code: shared::SYNTAX, ..error }.did_you_mean(word, [meant]))
            }
        }
    }

    /// The same, for a word at the start of this line that has been read as part of the definition above.
    fn foreign_item_on_this_line(&self) -> Option<Diagnostic> {
        let source = self.parser.source();
        let line = source.line_span(source.position(self.parser.span().start).line);
        let word = source.slice(line).bytes().take_while(u8::is_ascii_alphabetic).count() as u32;
        let is_top_level = self.bracket.is_none() && line.start + word < self.parser.span().start;
        let span = Span::new(line.start, line.start + word);
        if is_top_level && Kind::of_word(source.slice(span)) == Kind::Name { self.foreign_item(span) } else { None }
    }

    #[cold]
    pub(super) fn wrong_operand_count(&mut self, name: Name, count: usize) {
        let message = format!("an operator takes 2 parameters, but this one has {count}");
        let error = Diagnostic::new(codes::OPERATOR_DEFINITION, name.span, message);
        self.parser.error(error.help(format!("for a function of {}, use `define`", counted(count, "parameter"))));
    }

    #[cold]
    pub(super) fn params_after_commas(&mut self, params: &mut Vec<Param>) {
        let mut commas = Vec::new();
        while self.parser.at(Kind::Comma) && !self.parser.is_lost() {
            commas.push((self.parser.bump().to(self.parser.span().before()), ") (".to_owned()));
            params.extend(self.param());
        }
        if let Some(&(first, _)) = commas.first() {
            let comma = Span::new(first.start, first.start + 1);
            let error = Diagnostic::new(codes::FUNCTION_DEFINITION, comma, "each parameter has its own brackets");
            self.parser.error(error.fix_all("write them as in `(a: int) (b: int)`", commas));
        }
    }

    #[cold]
    pub(super) fn untyped_param(&mut self, span: Span) {
        let (name, next) = (self.parser.source().slice(span), self.parser.text());
        let error = if self.parser.at(Kind::Name) && matches!(name, "int" | "bool") {
            let (both, cure) = (span.to(self.parser.span()), format!("{next}: {name}"));
            Diagnostic::new(codes::FUNCTION_DEFINITION, both, "a parameter's type comes after its name").fix(
                format!("write `({cure})`"),
                both,
                cure,
            )
        } else {
            let ty = if self.parser.at(Kind::Name) && next.len() > 2 { next } else { "int" };
            Diagnostic::new(codes::FUNCTION_DEFINITION, span, format!("the parameter `{name}` needs `:` and a type"))
                .help(format!("write it as in `({name}: {ty})`"))
        };
        self.parser.error(error);
    }

    #[cold]
    pub(super) fn missing_result(&mut self, name: Name) {
        let (span, name) = (self.parser.span(), self.parser.source().slice(name.span));
        if self.at_signs("->") || self.at_signs("::") {
            let error = self.parser.unexpected("`:`");
            self.parser.report(error.fix("the type of the result follows a `:`", span, ":"));
            self.parser.bump();
        } else if self.parser.at(Kind::Name) && !matches!(self.parser.text(), "int" | "bool") {
            let param = self.parser.bump();
            self.untyped_param(param);
        } else if self.parser.at(Kind::Equal) || self.at_signs(":=") {
            let (place, message) =
                (self.parser.previous().after(), format!("`{name}` does not say what type it gives"));
            let example = if name == "main" { "()" } else { "int" };
            let help = format!("add `:` and the type before the `=`, as in `: {example} =`");
            self.parser.error(Diagnostic::new(codes::FUNCTION_DEFINITION, place, message).help(help));
        } else {
            self.parser.error(self.parser.unexpected("a parameter or `:`").help(habits::DEFINITION_FORM));
        }
    }

    #[cold]
    pub(super) fn missing_equal(&mut self) {
        let (span, text) = (self.parser.span(), self.parser.text());
        let error = self.parser.unexpected("`=`");
        self.parser.error(match self.parser.peek() {
            Kind::Signs if text == "=-" => error.help("there is no unary `-`: write `= (0 - 5)` for minus five"),
            Kind::Signs | Kind::EqualEqual => error.fix("write `=`", span, "="),
            Kind::OpenBrace => error.help("the body follows an `=`, with no braces around it"),
            _ if self.parser.starts_line() => {
                let place = self.parser.previous().after();
                Diagnostic::new(shared::SYNTAX, place, "missing `=`").fix("add `=` here", place, " =")
            }
            _ => error,
        });
    }

    /// `first -> … -> result`.
    #[cold]
    pub(super) fn arrows(&mut self, first: TypeExprId) -> TypeExprId {
        let (start, arrow, source) = (self.ast.types[first].span, self.parser.span(), self.parser.source());
        let (mut params, mut result) = (Vec::new(), first);
        while self.at_signs("->") {
            self.parser.bump();
            params.push(std::mem::replace(&mut result, self.product()));
        }
        let written = |&ty: &TypeExprId| match self.ast.types[ty].kind {
            TypeExprKind::Tuple(_) => format!("({})", source.slice(self.ast.types[ty].span)),
            _ => source.slice(self.ast.types[ty].span).to_owned(),
        };
        let cure = format!("[{}] {}", params.iter().map(written).collect::<Vec<_>>().join(" "), written(&result));
        let error = Diagnostic::new(codes::ARROW_TYPE, arrow, "a function's type has no `->`");
        self.parser.report(error.fix(format!("write `{cure}`"), self.parser.since(start), cure));
        let params = self.ast.type_lists.push(params);
        self.type_expr(TypeExprKind::Function { params, result }, start)
    }

    pub(super) fn comma_in_type(&mut self, help: &str, replacement: &str) {
        if self.parser.at(Kind::Comma) {
            let span = self.parser.span();
            self.parser.error(Diagnostic::new(shared::SYNTAX, span, "a type has no commas").fix(
                help,
                span,
                replacement,
            ));
        }
    }

    #[cold]
    pub(super) fn operator_as_name(&mut self, help: &str) {
        let (text, source) = (self.parser.text(), self.parser.source());
        let message = format!("`{text}` is an operator, so it cannot be used as a name");
        let mut error = Diagnostic::new(codes::OPERATOR_AS_NAME, self.parser.span(), message).help(help);
        if !self.parser.is_lost() {
            let mut pairs = self.tokens.iter().zip(self.tokens.iter().skip(1));
            if let Some((_, (_, span))) =
                pairs.find(|&((kind, _), (_, at))| kind == Kind::Defop && source.slice(at) == text)
            {
                error = error.also(span, "this makes it one in the whole file");
            }
        }
        self.parser.error(error);
    }
}

/// `let`, `if` and `;`.
impl Grammar<'_, '_> {
    /// A whole expression has been read, and what comes next neither continues nor ends it.
    #[cold]
    pub(super) fn stray(&mut self, expected: &str) {
        if self.parser.is_lost() {
            return;
        }
        let (span, text, source) = (self.parser.span(), self.parser.text(), self.parser.source());
        let error = self.parser.unexpected(expected);
        let error = match self.parser.peek() {
            _ if let Some(error) = self.foreign_item_on_this_line() => error,
            Kind::Let if self.follows_indented_line() => return self.not_an_item(),
            Kind::Let | Kind::If if self.parser.starts_line() => {
                let place = self.parser.previous().after();
                Diagnostic::new(shared::MISSING_SEMICOLON, place, "missing `;`").fix("add `;` here", place, ";")
            }
            Kind::Let | Kind::If => error.help(format!("put the `{text}` in brackets to pass it, or a `;` before it")),
            Kind::In => error.note("no `let` is waiting for it"),
            Kind::Then | Kind::Else => error.note("no `if` is waiting for it"),
            Kind::Colon => error.note("only parameters and definitions state their types"),
            _ if let Some(help) = habits::bracket(source.slice(span)) => error.help(help),
            _ => error,
        };
        self.parser.error(error);
    }

    /// Whether the next token is at the margin although the line before it is indented or starts an item.
    fn follows_indented_line(&self) -> bool {
        let source = self.parser.source();
        let line = source.slice(source.line_span(source.position(self.parser.previous().start).line));
        is_at_margin(source, self.parser.span()) && (line.starts_with(char::is_whitespace) || line.starts_with("def"))
    }

    /// Gives whether an expression follows after all.
    #[cold]
    pub(super) fn trailing_semicolon(&mut self, first: Span) -> bool {
        while self.parser.eat(Kind::Semicolon) {}
        let is_last = self.at_expression_end();
        let span = self.parser.since(if is_last { first } else { first.after() });
        let error = Diagnostic::new(codes::TRAILING_SEMICOLON, span, "no expression follows this `;`");
        self.parser.report(error.fix("remove it: `;` stands only between expressions", span, ""));
        !is_last
    }

    #[cold]
    pub(super) fn malformed_let(&mut self, keyword: Span, pattern: PatternId) {
        let span = self.ast.patterns[pattern].span;
        let is_function = matches!(self.parser.peek(), Kind::Name | Kind::OpenParen) && !self.parser.starts_line();
        let error = match self.parser.source().slice(span) {
            "mut" if is_function => Diagnostic::new(shared::SYNTAX, span, "no value is mutable")
                .help("remove `mut`: a later `let` can reuse the name"),
            name if is_function && !self.parser.at_word("be") => {
                let (cause, note) = match name {
                    "rec" => (keyword.to(span), "a definition can call itself without `rec`"),
                    _ => (keyword.to(self.parser.span()), "pass it whatever it needs from here as arguments"),
                };
                Diagnostic::new(codes::FUNCTION_DEFINITION, cause, "`let` cannot define a function")
                    .help("move it to the top level: `define name (parameter: type) : type = body`")
                    .note(note)
            }
            _ => {
                self.annotated_pattern();
                return self.missing_equal();
            }
        };
        self.parser.error(error);
    }

    pub(super) fn annotated_pattern(&mut self) {
        if self.parser.at(Kind::Colon) {
            let (end, colon) = (self.parser.previous().after(), self.parser.bump());
            self.ty();
            let error = Diagnostic::new(shared::SYNTAX, self.parser.since(colon), "a `let` states no type");
            self.parser.error(error.fix("remove it: the value decides the type", self.parser.since(end), ""));
        }
    }

    #[cold]
    pub(super) fn missing_in(&mut self, keyword: Span, value: ExprId) {
        if self.parser.is_lost() {
            return;
        }
        let source = self.parser.source();
        let line = source.slice(source.line_span(source.position(keyword.start).line));
        let indentation = line.len() - line.trim_start().len();
        let outdented = self.line_break(value, |next| next <= indentation);
        let semicolon = self.tokens_since(value).find(|&(kind, _)| kind == Kind::Semicolon);
        let last = match outdented {
            Some(last) if last != self.parser.previous() || semicolon.is_none() => last,
            _ if !self.at_expression_end() => return self.stray("`in`"),
            _ => semicolon.map_or(self.parser.previous(), |(_, span)| span),
        };
        let error = |place| {
            Diagnostic::new(codes::MISSING_IN, place, "missing `in`")
                .also(keyword, "this `let` needs one after its value")
        };
        self.parser.error(match source.slice(last) {
            ";" => error(last).fix("write `in` in place of this `;`", last, " in"),
            _ => error(last.after()).fix("add `in` here", last.after(), " in"),
        });
    }

    #[cold]
    pub(super) fn missing_then(&mut self, keyword: Span, test: ExprId) {
        if self.parser.is_lost() {
            return;
        }
        let error =
            |place| Diagnostic::new(codes::INCOMPLETE_IF, place, "missing `then`").also(keyword, "for this `if`");
        let span = self.parser.span();
        let error = match self.line_break(test, |_| true) {
            _ if let Some(error) = self.misspelt("then", test) => error,
            _ if self.parser.at(Kind::Colon) => error(span).fix("write `then` in place of the `:`", span, " then"),
            Some(last) if !self.parser.at(Kind::OpenBrace) => {
                error(last.after()).fix("add `then` here", last.after(), " then")
            }
            _ => error(span).help("write `if test then a else b`"),
        };
        self.parser.error(error);
    }

    #[cold]
    pub(super) fn missing_else(&mut self, keyword: Span, body: ExprId) {
        if self.parser.is_lost() {
            return;
        }
        let error = match self.misspelt("else", body) {
            Some(error) => error,
            None if !self.at_expression_end() => return self.stray("`else`"),
            None => Diagnostic::new(codes::INCOMPLETE_IF, keyword, "this `if` has no `else`")
                .also(self.parser.previous().after(), "its `then` branch ends here")
                .help("an `if` gives a value either way: add `else ()` if there is nothing to do"),
        };
        self.parser.error(error);
    }

    /// The error for a name in `expr` that was meant to be this keyword.
    fn misspelt(&self, keyword: &str, expr: ExprId) -> Option<Diagnostic> {
        self.tokens_since(expr).filter(|&(kind, _)| kind == Kind::Name).find_map(|(_, span)| {
            let word = self.parser.source().slice(span);
            let is_else_if = keyword == "else" && matches!(word, "elif" | "elsif" | "elseif");
            let cure = if is_else_if { "else if" } else { closest(word, [keyword])? };
            let error = Diagnostic::new(codes::INCOMPLETE_IF, span, format!("expected `{keyword}`, found `{word}`"));
            Some(error.fix(format!("write `{cure}`"), span, cure))
        })
    }

    /// The last token of the first line of `expr` after which comes a line whose indentation passes the test.
    fn line_break(&self, expr: ExprId, test: impl Fn(usize) -> bool) -> Option<Span> {
        let spans: Vec<Span> = self.tokens_since(expr).map(|(_, span)| span).chain([self.parser.span()]).collect();
        let breaks = |pair: &&[Span]| {
            let gap = self.parser.source().slice(pair[0].after().to(pair[1].before()));
            gap.rsplit_once('\n').is_some_and(|(_, indentation)| test(indentation.len()))
        };
        spans.windows(2).find(breaks).map(|pair| pair[0])
    }

    /// The tokens that have been taken, from the first of `expr` on.
    fn tokens_since(&self, expr: ExprId) -> impl Iterator<Item = (Kind, Span)> {
        let taken = self.parser.since(self.ast.exprs[expr].span);
        let tokens = self.tokens.iter().skip_while(move |(_, span)| span.start < taken.start);
        tokens.take_while(move |(_, span)| span.end <= taken.end)
    }
}

/// Operators and operands.
impl Grammar<'_, '_> {
    /// An operator that has no level comes after `first`. Without one, nothing around it can be grouped.
    #[cold]
    pub(super) fn unknown_operators(&mut self, first: ExprId) -> ExprId {
        let mut operands = vec![first];
        while matches!(self.parser.peek(), Kind::Signs | Kind::Equal | Kind::Name) && !self.parser.is_lost() {
            let (is_equal, text) = (self.parser.at(Kind::Equal), self.parser.text());
            if self.parser.at(Kind::Name) && !self.at_named_operator() {
                break;
            }
            if let Some(error) = self.foreign_construct(first).or_else(|| self.foreign_item_on_this_line()) {
                self.parser.error(error);
            } else if habits::is_comment(text) || matches!(text, "->" | "=>" | "?" | "++") && !self.is_reported(text) {
                self.parser.error(self.unknown_operator());
            } else if !is_equal && self.operators.fixities.insert(text, None).is_none() {
                self.parser.report(self.unknown_operator());
            }
            let sign = self.parser.bump();
            operands.push(self.known_operators());
            if is_equal {
                self.equal_sign(sign, first);
            }
        }
        if operands.len() == 1 {
            return first;
        }
        let operands = self.ast.lists.push(operands);
        self.finish_expr(ExprKind::Error(operands), self.ast.exprs[first].span)
    }

    fn is_reported(&self, operator: &str) -> bool {
        self.operators.fixities.contains_key(operator)
    }

    fn unknown_operator(&self) -> Diagnostic {
        let (span, text) = (self.parser.span(), self.parser.text());
        let error = Diagnostic::new(codes::UNKNOWN_OPERATOR, span, format!("unknown operator `{text}`"));
        match (habits::operator(text), text.strip_suffix('-')) {
            (Some(advice), _) => advice.give(error),
            (None, Some(sign)) if !sign.is_empty() => {
                error.help(format!("signs that touch are one operator, and none is unary: write `{sign} (0 - 5)`"))
            }
            (None, _) => error.help(format!("define it with `defop {text} left 2 (a: int) (b: int) : int = ...`")),
        }
    }

    /// The error for an expression that starts with another language's keyword.
    fn foreign_construct(&self, expr: ExprId) -> Option<Diagnostic> {
        let ExprKind::Apply { head, .. } = self.ast.exprs[expr].kind else { return None };
        let span = self.ast.exprs[head].span;
        let word = self.parser.source().slice(span);
        let help = habits::construct(word)?;
        Some(Diagnostic::new(shared::SYNTAX, span, format!("no expression starts with `{word}`")).help(help))
    }

    fn equal_sign(&mut self, sign: Span, left: ExprId) {
        let is_assignment = matches!(self.ast.exprs[left].kind, ExprKind::Name(_)) && self.parser.at(Kind::Semicolon);
        if is_assignment {
            let name = self.parser.source().slice(self.ast.exprs[left].span);
            let edits =
                [(self.ast.exprs[left].span.before(), "let ".to_owned()), (self.parser.span(), " in".to_owned())];
            let error = Diagnostic::new(codes::UNKNOWN_OPERATOR, sign, "there is no assignment");
            self.parser.error(error.fix_all(format!("bind the name anew: `let {name} = ... in`"), edits));
        } else {
            let error = Diagnostic::new(codes::UNKNOWN_OPERATOR, sign, "`=` does not compare");
            self.parser.report(error.fix("write `==`", sign, "=="));
        }
    }

    #[cold]
    pub(super) fn not_an_operand(&mut self) -> ExprId {
        let (kind, span, text) = (self.parser.peek(), self.parser.span(), self.parser.text());
        let error = self.parser.unexpected("an expression");
        match kind {
            _ if self.parser.is_lost() => {}
            _ if matches!(text, "-" | "+" | "!" | "~") => return self.unary(),
            Kind::Name => self.operator_as_name(&format!("put it between its operands: `a {text} b`")),
            Kind::Signs if habits::is_comment(text) => self.parser.error(self.unknown_operator()),
            _ if let Some(help) = habits::bracket(text) => self.parser.error(error.help(help)),
            _ if kind == Kind::Signs || operators::built_in(kind).is_some() => {
                self.parser.error(error.help("an operator needs an operand on each side, and is no value itself"));
            }
            _ if self.at_item() && self.parser.starts_line() => {
                let last = self.parser.previous();
                let message = format!("an expression must follow this `{}`", self.parser.source().slice(last));
                self.parser.error(Diagnostic::new(shared::SYNTAX, last, message));
            }
            _ if kind.class() == TokenClass::Keyword && !self.at_expression_end() => {
                self.parser.error(error.note(format!("`{text}` is reserved, so it cannot be a name")));
            }
            _ => self.parser.error(error),
        }
        self.finish_expr(ExprKind::Error(List::EMPTY), span)
    }

    fn unary(&mut self) -> ExprId {
        let (text, sign) = (self.parser.text(), self.parser.bump());
        let error = Diagnostic::new(codes::UNARY_OPERATOR, sign, format!("there is no unary `{text}`"));
        let operand =
            matches!(self.parser.peek(), Kind::Name | Kind::Integer | Kind::OpenParen | Kind::True | Kind::False)
                .then(|| self.operand());
        let written = operand.map_or("x", |operand| self.parser.source().slice(self.ast.exprs[operand].span));
        let cure = match text {
            "!" => format!("({written} == false)"),
            "+" => written.to_owned(),
            _ => format!("(0 - {written})"),
        };
        let help = format!("write `{cure}`");
        match operand {
            Some(_) => self.parser.report(error.fix(help, self.parser.since(sign), cure)),
            None => self.parser.error(error.help(help)),
        }
        let operands = self.ast.lists.push(operand);
        self.finish_expr(ExprKind::Error(operands), sign)
    }
}

//! Mistakes in the headings of definitions, and in types.

use quintet_source::{Diagnostic, Name, Span, TokenKind, closest, codes as shared};

use super::is_at_margin;
use crate::checks::counted;
use crate::lama::ast::{Param, TypeExprId, TypeExprKind};
use crate::lama::lexer::Kind;
use crate::lama::parser::Grammar;
use crate::lama::{codes, habits};

impl Grammar<'_, '_> {
    #[cold]
    pub fn not_an_item(&mut self) {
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
            "data" | "datatype" | "enum" => Some(error.note("lama has no variants").help(habits::NO_VARIANTS)),
            "struct" | "record" | "class" => Some(error.note("lama has no records").help(habits::NO_RECORDS)),
            _ => {
                let meant = closest(word, ["define", "defop", "type"])?;
                Some(Diagnostic { code: shared::SYNTAX, ..error }.did_you_mean(word, [meant]))
            }
        }
    }

    /// The same, for a word at the start of this line that has been read as part of the definition above.
    pub fn foreign_item_on_this_line(&self) -> Option<Diagnostic> {
        let source = self.parser.source();
        let line = source.line_span(source.position(self.parser.span().start).line);
        let word = source.slice(line).split(|c: char| !c.is_alphanumeric() && c != '_').next()?;
        let span = Span::new(line.start, line.start + word.len() as u32);
        if word.is_empty() || span.end > self.parser.span().start || Kind::of_word(word) != Kind::Name {
            return None;
        }
        let is_heading = matches!(self.parser.text(), ":" | "::" | "=") && self.leaves_an_item(span);
        self.foreign_item(span).or_else(|| {
            let error = Diagnostic::new(codes::FUNCTION_DEFINITION, span, "a definition starts with `define`");
            is_heading.then(|| error.help(habits::DEFINITION_FORM))
        })
    }

    /// Whether a token is at the margin, although the last line with text in it is indented or holds a whole item.
    pub fn leaves_an_item(&self, token: Span) -> bool {
        let source = self.parser.source();
        let above = source.text()[..token.start as usize].trim_end();
        let line = above.rsplit_once('\n').map_or(above, |(_, line)| line);
        let is_whole_item = line.starts_with("def") && !line.ends_with('=');
        is_at_margin(source, token) && (line.starts_with(char::is_whitespace) || is_whole_item)
    }

    /// `()` has been read where a parameter may stand.
    #[cold]
    pub fn unit_param(&mut self, span: Span) {
        let error = Diagnostic::new(codes::FUNCTION_DEFINITION, span, "`()` is not a parameter");
        if self.parser.at(Kind::Equal) {
            self.parser.error(error.fix("to make it the type of the result, write `: ()`", span, ": ()"));
        } else {
            self.parser.report(error.fix("remove it: a definition with no parameters has no brackets", span, ""));
        }
    }

    #[cold]
    pub fn wrong_operand_count(&mut self, name: Name, count: usize) {
        let message = format!("an operator takes 2 parameters, but this one has {count}");
        let error = Diagnostic::new(codes::OPERATOR_DEFINITION, name.span, message);
        self.parser.error(error.help(format!("for a function of {}, use `define`", counted(count, "parameter"))));
    }

    #[cold]
    pub fn params_after_commas(&mut self, params: &mut Vec<Param>) {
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
    pub fn untyped_param(&mut self, span: Span) {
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
    pub fn missing_result(&mut self, name: Name) {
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
    pub fn missing_equal(&mut self) {
        let (span, text) = (self.parser.span(), self.parser.text());
        let error = self.parser.unexpected("`=`");
        self.parser.error(match self.parser.peek() {
            Kind::Signs if text == "=-" => error.help("there is no unary `-`: write `= (0 - 5)` for minus five"),
            _ if matches!(text, "==" | ":=" | "::=" | "<-" | "->" | "=>") => error.fix("write `=`", span, "="),
            Kind::Signs if matches!(text, "+=" | "-=" | "*=" | "/=") => {
                error.help(format!("write the whole value: `let name = name {} (...) in`", &text[..1]))
            }
            Kind::Signs if text.starts_with('=') => {
                error.help("signs that touch are one operator: put a space after `=`")
            }
            Kind::OpenBrace => error.help("the body follows an `=`, with no braces around it"),
            _ if self.parser.starts_line() => {
                let place = self.parser.previous().after();
                Diagnostic::new(shared::SYNTAX, place, "missing `=`").fix("add `=` here", place, " =")
            }
            _ => error,
        });
    }

    /// Reports a variant or a record, if one comes next as what an alias names.
    pub fn foreign_type(&mut self) {
        let is_end =
            |kind| matches!(kind, Kind::Define | Kind::Defop | Kind::Type | Kind::Equal | Kind::Let | Kind::End);
        let length = (0..).take_while(|&ahead| !is_end(self.parser.nth(ahead))).count();
        let text = |ahead| self.parser.source().slice(self.parser.nth_span(ahead));
        let has_payload = self.parser.at(Kind::Name) && text(1) == "of";
        let (message, help) = if self.parser.at(Kind::OpenBrace) {
            ("lama has no records", habits::NO_RECORDS)
        } else if has_payload || (0..length).any(|ahead| text(ahead) == "|") {
            ("lama has no variants", habits::NO_VARIANTS)
        } else {
            return;
        };
        let span = self.parser.span().to(self.parser.nth_span(length - 1));
        self.parser.error(Diagnostic::new(codes::FOREIGN_TYPE, span, message).help(help));
    }

    /// `first -> … -> result`.
    #[cold]
    pub fn arrows(&mut self, first: TypeExprId) -> TypeExprId {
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

    pub fn comma_in_type(&mut self, help: &str, replacement: &str) {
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
    pub fn operator_as_name(&mut self, help: &str) {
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

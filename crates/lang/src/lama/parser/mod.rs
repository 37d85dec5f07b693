//! lama's grammar: the items of a file, and types. Expressions are in [`expressions`].

mod entry;
mod expressions;
mod mistakes;
mod operators;

use quintet_source::{Diagnostic, Diagnostics, List, Name, Open, Parser, Source, Span, Symbols, Tokens};

use super::ast::{Alias, Ast, Definition, ExprId, Fixity, Link, Param, Step, TypeExpr, TypeExprId, TypeExprKind};
use super::codes;
use super::lexer::Kind;
use operators::Operators;

pub fn parse<'s>(source: &'s Source, tokens: &Tokens<Kind>, diagnostics: &mut Diagnostics) -> (Ast, Symbols<'s>) {
    parse_with(source, tokens, Operators::find(source, tokens), false, diagnostics)
}

/// Parses what was entered at a prompt. `is_operator` tells which tokens to take for operators defined elsewhere.
pub fn parse_entry<'s>(
    source: &'s Source,
    tokens: &Tokens<Kind>,
    is_operator: &dyn Fn(Kind, &str) -> bool,
    diagnostics: &mut Diagnostics,
) -> (Ast, Symbols<'s>) {
    let mut operators = Operators::find(source, tokens);
    for (kind, span) in tokens.iter().filter(|&(kind, span)| is_operator(kind, source.slice(span))) {
        operators.add(kind, source.slice(span), None);
    }
    parse_with(source, tokens, operators, true, diagnostics)
}

fn parse_with<'s>(
    source: &'s Source,
    tokens: &Tokens<Kind>,
    operators: Operators<'s>,
    is_entry: bool,
    diagnostics: &mut Diagnostics,
) -> (Ast, Symbols<'s>) {
    let parser = Parser::new(source, tokens, diagnostics);
    let mut grammar = Grammar {
        ast: Ast::with_room_for(parser.size_hint()),
        parser,
        tokens,
        operators,
        bracket: None,
        keyword_depth: 0,
        pending_exprs: Vec::new(),
        pending_links: Vec::new(),
        pending_steps: Vec::new(),
    };
    if is_entry {
        grammar.entry()
    } else {
        grammar.file()
    }
    let (mut ast, symbols) = (grammar.ast, grammar.parser.finish());
    mistakes::contain(&mut ast, source, tokens, &symbols, diagnostics);
    (ast, symbols)
}

struct Grammar<'a, 's> {
    parser: Parser<'a, 's, Kind>,
    tokens: &'a Tokens<Kind>,
    operators: Operators<'s>,
    ast: Ast,
    /// The innermost bracket around the expression that is being read.
    bracket: Option<Open>,
    /// How many `let`s and `if`s it is inside, counting from that bracket.
    keyword_depth: u32,
    /// These three hold the items of the lists that are still open.
    pending_exprs: Vec<ExprId>,
    pending_links: Vec<Link>,
    pending_steps: Vec<Step>,
}

/// Items.
impl Grammar<'_, '_> {
    /// file = { alias | define | defop }
    fn file(&mut self) {
        while !self.parser.at(Kind::End) {
            match self.parser.peek() {
                Kind::Type => self.alias(),
                Kind::Define => self.define(),
                Kind::Defop => self.defop(),
                _ => self.not_an_item(),
            }
            self.skip_to_item();
        }
    }

    fn skip_to_item(&mut self) {
        if self.parser.is_lost() {
            while !self.at_item() {
                self.parser.skip();
            }
            self.parser.recover(|_| true);
        }
    }

    /// Whether the next item, or the end, is here. A `type` that starts no alias is more likely meant as a name.
    fn at_item(&self) -> bool {
        match self.parser.peek() {
            Kind::Define | Kind::Defop | Kind::End => true,
            Kind::Type => self.parser.nth(1) == Kind::Name && self.parser.nth(2) == Kind::Equal,
            _ => false,
        }
    }

    /// alias = "type" name "=" type
    fn alias(&mut self) {
        let keyword = self.parser.bump();
        let Some(name) = self.name() else { return };
        let first_part = self.ast.types.next_id();
        self.parser.expect(Kind::Equal);
        self.foreign_type();
        let mut target = self.ty();
        if !self.at_item() && !self.parser.starts_line() {
            let error = self.parser.unexpected("`*` or the next definition");
            self.parser.error(error.note("a type is a name, `()`, a tuple `a * b`, or a function `[a b] c`"));
            target = self.type_expr(TypeExprKind::Error, self.parser.span());
        }
        self.ast.aliases.push(Alias { name, first_part, target, span: self.parser.since(keyword) });
    }

    /// define = "define" name { param } ":" type "=" expr
    fn define(&mut self) {
        let keyword = self.parser.bump();
        if self.parser.at_word("rec") && self.parser.nth(1) == Kind::Name {
            let rec = self.parser.bump();
            let error = Diagnostic::new(codes::FUNCTION_DEFINITION, rec, "every definition can call itself already");
            self.parser.report(error.fix("remove `rec`", rec.to(self.parser.span().before()), ""));
        }
        if let Some(name) = self.name() {
            self.definition(keyword, name, None);
        }
    }

    /// { param } ":" type "=" expr
    fn definition(&mut self, keyword: Span, name: Name, fixity: Option<Fixity>) {
        let params = self.params();
        if fixity.is_some() && params.len() != 2 {
            self.wrong_operand_count(name, params.len());
        }
        if !self.parser.eat(Kind::Colon) {
            self.missing_result(name);
        }
        let mut result = self.ty();
        if !self.parser.eat(Kind::Equal) {
            self.missing_equal();
            result = self.type_expr(TypeExprKind::Error, self.ast.types[result].span);
        }
        let mut body = self.expr();
        if !self.at_item() {
            self.stray("an operator, `;` or the next definition");
        }
        if self.parser.is_lost() {
            body = self.ast.spoil_ending(body);
        }
        self.ast.definitions.push(Definition { name, fixity, params, result, body, span: self.parser.since(keyword) });
    }

    /// { "(" name ":" type ")" }
    fn params(&mut self) -> List<Param> {
        let mut params = Vec::new();
        while self.parser.at(Kind::OpenParen) && !self.parser.is_lost() {
            let Some(open) = self.parser.open(Kind::OpenParen) else { break };
            if self.parser.at(Kind::CloseParen) {
                let span = self.parser.close(open);
                self.unit_param(span);
                continue;
            }
            params.extend(self.param());
            self.params_after_commas(&mut params);
            self.parser.close(open);
        }
        self.ast.params.push(params)
    }

    /// name ":" type
    fn param(&mut self) -> Option<Param> {
        let name = self.name()?;
        if !self.parser.eat(Kind::Colon) {
            self.untyped_param(name.span);
        }
        Some(Param { variable: self.ast.variables.push(name), ty: self.ty() })
    }

    /// A name that is no operator.
    fn name(&mut self) -> Option<Name> {
        if self.parser.at(Kind::Name) && self.at_named_operator() {
            self.operator_as_name("give this another name");
            return None;
        }
        self.parser.name()
    }
}

/// Types.
impl Grammar<'_, '_> {
    /// type = arrow { "*" arrow }
    fn ty(&mut self) -> TypeExprId {
        let first = self.product();
        if self.at_signs("->") { self.arrows(first) } else { first }
    }

    fn product(&mut self) -> TypeExprId {
        let (start, first) = (self.parser.span(), self.arrow());
        if !self.parser.at(Kind::Star) {
            return first;
        }
        let mut fields = vec![first];
        while self.parser.eat(Kind::Star) {
            fields.push(self.arrow());
        }
        let fields = self.ast.type_lists.push(fields);
        self.type_expr(TypeExprKind::Tuple(fields), start)
    }

    /// arrow = "[" { type } "]" arrow | name | "(" ")" | "(" type ")"
    fn arrow(&mut self) -> TypeExprId {
        let start = self.parser.span();
        let kind = match self.parser.peek() {
            _ if self.parser.is_lost() => TypeExprKind::Error,
            Kind::Name => self.name().map_or(TypeExprKind::Error, |name| TypeExprKind::Name(name.symbol)),
            Kind::OpenBracket => self.nested(Self::function_type),
            Kind::OpenParen => self.nested(Self::bracketed_type),
            _ => {
                self.parser.expected("a type");
                TypeExprKind::Error
            }
        };
        self.type_expr(kind, start)
    }

    fn function_type(&mut self) -> TypeExprKind {
        let Some(open) = self.parser.open(Kind::OpenBracket) else { return TypeExprKind::Error };
        let mut params = Vec::new();
        while matches!(self.parser.peek(), Kind::Name | Kind::OpenBracket | Kind::OpenParen) && !self.parser.is_lost() {
            params.push(self.ty());
            self.comma_in_type("put only spaces between the parameters' types", "");
        }
        self.parser.close(open);
        if !matches!(self.parser.peek(), Kind::Name | Kind::OpenBracket | Kind::OpenParen) {
            let error = self.parser.unexpected("the type of the function's result");
            self.parser.error(error.note("square brackets make a function's type, such as `[int] bool`, not a list's"));
        }
        TypeExprKind::Function { params: self.ast.type_lists.push(params), result: self.arrow() }
    }

    fn bracketed_type(&mut self) -> TypeExprKind {
        let Some(open) = self.parser.open(Kind::OpenParen) else { return TypeExprKind::Error };
        let kind = if self.parser.at(Kind::CloseParen) { TypeExprKind::Unit } else { TypeExprKind::Parens(self.ty()) };
        self.comma_in_type("a tuple's type has `*` between its fields", " *");
        self.parser.close(open);
        if self.parser.is_lost() { TypeExprKind::Error } else { kind }
    }

    fn type_expr(&mut self, kind: TypeExprKind, start: Span) -> TypeExprId {
        self.ast.types.push(TypeExpr { kind, span: self.parser.since(start) })
    }
}

impl Grammar<'_, '_> {
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        Parser::nested(self, |this| &mut this.parser, parse)
    }

    fn at_signs(&self, signs: &str) -> bool {
        self.parser.at(Kind::Signs) && self.parser.text() == signs
    }
}

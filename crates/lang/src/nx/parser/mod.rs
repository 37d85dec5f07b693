//! nx's grammar.

mod conditions;
mod entry;
mod mistakes;

use quintet_source::{Diagnostics, Parser, Source, Span, Tokens};

use super::ast::{Ast, Block, Expr, ExprId, ExprKind, Link, MentionId, Operator, Prefix, Statement, StatementKind};
use super::lexer::Kind;

pub fn parse<'s>(source: &'s Source, tokens: &Tokens<Kind>, diagnostics: &mut Diagnostics) -> Ast<'s> {
    parse_by(Parser::new(source, tokens, diagnostics), Grammar::statement)
}

/// Parses what was entered at a prompt.
pub fn parse_entry<'s>(source: &'s Source, tokens: &Tokens<Kind>, diagnostics: &mut Diagnostics) -> Ast<'s> {
    parse_by(Parser::new(source, tokens, diagnostics), Grammar::statement_or_expression)
}

fn parse_by<'a, 's>(parser: Parser<'a, 's, Kind>, statement: impl Fn(&mut Grammar<'a, 's>)) -> Ast<'s> {
    let mut grammar =
        Grammar { parser, ast: Ast::default(), statements: Vec::new(), links: Vec::new(), misused: Vec::new() };
    let program = grammar.program(statement);
    Ast { program, symbols: grammar.parser.finish(), ..grammar.ast }
}

struct Grammar<'a, 's> {
    parser: Parser<'a, 's, Kind>,
    ast: Ast<'s>,
    /// The items of the blocks and chains that are still open.
    statements: Vec<Statement>,
    links: Vec<Link>,
    /// The keywords that were reported for naming a variable. Their uses are no further mistakes.
    misused: Vec<Kind>,
}

/// Statements.
impl Grammar<'_, '_> {
    /// program = { statement }
    fn program(&mut self, statement: impl Fn(&mut Self)) -> Block {
        while !self.parser.at(Kind::End) {
            statement(self);
        }
        self.finish_block(0, self.parser.source().span())
    }

    /// block = "{" { statement } "}"
    fn block(&mut self) -> Block {
        let (start, first) = (self.parser.span(), self.statements.len());
        if !self.parser.at(Kind::OpenBrace) {
            self.not_a_block();
        }
        if let Some(open) = self.parser.open(Kind::OpenBrace) {
            self.parser.recover(|_| true);
            self.nested(|this| {
                while this.parser.inside(open) {
                    this.statement();
                }
            });
            self.parser.close(open);
        }
        self.parser.recover(|_| true);
        self.finish_block(first, self.parser.since(start))
    }

    fn finish_block(&mut self, first: usize, span: Span) -> Block {
        Block { statements: self.ast.statements.push_from(&mut self.statements, first), span }
    }

    /// statement = "let" name "be" expr ";" | "set" name "to" expr ";" | name "be" expr ";"
    ///           | ( "print" | "out" ) expr ";" | "rep" expr block
    fn statement(&mut self) {
        let start = self.parser.span();
        let kind = match self.parser.peek() {
            Kind::Name if self.parser.nth(1) == Kind::Be => self.binding(Kind::Be, StatementKind::Set),
            keyword @ (Kind::Let | Kind::Set | Kind::Print | Kind::Rep) => self.keyword_statement(keyword),
            Kind::Name if self.parser.at_word("out") => self.keyword_statement(Kind::Print),
            _ => self.not_a_statement(),
        };
        self.statements.push(Statement { kind, span: self.parser.since(start) });
    }

    /// A statement whose first token is this keyword, or stands for it.
    fn keyword_statement(&mut self, keyword: Kind) -> StatementKind {
        self.parser.bump();
        match keyword {
            Kind::Let => self.binding(Kind::Be, StatementKind::Let),
            Kind::Set => self.binding(Kind::To, StatementKind::Set),
            Kind::Rep => StatementKind::Rep(self.expr(), self.block()),
            _ => {
                let value = self.expr();
                self.semicolon();
                StatementKind::Print(value)
            }
        }
    }

    /// name ( "be" | "to" ) expr ";"
    fn binding(&mut self, joiner: Kind, make: fn(MentionId, ExprId) -> StatementKind) -> StatementKind {
        let target = if self.parser.at(Kind::Name) { self.mention() } else { self.not_a_target() };
        let value = (self.parser.eat(joiner) || self.wrong_joiner(joiner)).then(|| self.expr());
        self.semicolon();
        target.zip(value).map_or(StatementKind::Error(target), |(target, value)| make(target, value))
    }

    #[inline]
    fn semicolon(&mut self) {
        if self.parser.is_lost() || !self.parser.eat(Kind::Semicolon) {
            self.not_a_semicolon();
        }
    }

    #[inline]
    fn mention(&mut self) -> Option<MentionId> {
        self.parser.name().map(|name| self.ast.mentions.push(name))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        Parser::nested(self, |this| &mut this.parser, parse)
    }
}

/// Expressions.
impl Grammar<'_, '_> {
    /// expr = sent { ( "&" | "|" ) sent }
    fn expr(&mut self) -> ExprId {
        let expr = self.chain(Self::sent, |kind| match kind {
            Kind::And => Some(Operator::And),
            Kind::Or => Some(Operator::Or),
            _ => None,
        });
        if !matches!(self.parser.peek(), Kind::Semicolon | Kind::CloseParen | Kind::OpenBrace) {
            self.foreign_operator(expr);
        }
        expr
    }

    /// sent = comp { ( "=" | "<" | ">" ) comp }
    fn sent(&mut self) -> ExprId {
        self.chain(Self::comp, |kind| match kind {
            Kind::Equal => Some(Operator::Equal),
            Kind::Less => Some(Operator::Less),
            Kind::Greater => Some(Operator::Greater),
            _ => None,
        })
    }

    /// comp = term { ( "+" | "-" ) term }
    fn comp(&mut self) -> ExprId {
        self.chain(Self::term, |kind| match kind {
            Kind::Plus => Some(Operator::Add),
            Kind::Minus => Some(Operator::Subtract),
            _ => None,
        })
    }

    /// term = fact { ( "*" | "/" ) fact }
    fn term(&mut self) -> ExprId {
        self.chain(Self::fact, |kind| match kind {
            Kind::Star => Some(Operator::Multiply),
            Kind::Slash => Some(Operator::Divide),
            _ => None,
        })
    }

    /// operand { operator operand }
    #[inline]
    fn chain(&mut self, operand: impl Fn(&mut Self) -> ExprId, operator: impl Fn(Kind) -> Option<Operator>) -> ExprId {
        let start = self.parser.span();
        let (left, first) = (operand(self), self.links.len());
        while let Some(operator) = operator(self.parser.peek()) {
            let link = Link { operator, sign: self.parser.bump(), operand: operand(self) };
            self.links.push(link);
        }
        if self.links.len() == first {
            return left;
        }
        let links = self.ast.links.push_from(&mut self.links, first);
        self.finish_expr(ExprKind::Chain(left, links), start)
    }

    /// fact = [ "?" | "!" | "+" | "-" ] prim
    fn fact(&mut self) -> ExprId {
        let Some(prefix) = self.prefix() else { return self.prim() };
        let start = self.parser.bump();
        let operand = self.prim();
        self.finish_expr(ExprKind::Prefix(prefix, operand), start)
    }

    fn prefix(&self) -> Option<Prefix> {
        match self.parser.peek() {
            Kind::Sign => Some(Prefix::Sign),
            Kind::Not => Some(Prefix::Not),
            Kind::Plus => Some(Prefix::Plus),
            Kind::Minus => Some(Prefix::Minus),
            _ => None,
        }
    }

    /// prim = integer | name | "(" expr ")"
    fn prim(&mut self) -> ExprId {
        let start = self.parser.span();
        let kind = match self.parser.peek() {
            Kind::Integer => self.parser.integer().map(ExprKind::Integer),
            Kind::Name if self.parser.nth(1) != Kind::OpenParen => self.mention().map(ExprKind::Variable),
            Kind::OpenParen => return self.nested(Self::parenthesised),
            _ => {
                self.not_a_prim();
                None
            }
        };
        self.finish_expr(kind.unwrap_or(ExprKind::Error), start)
    }

    /// "(" expr ")"
    fn parenthesised(&mut self) -> ExprId {
        let open = self.parser.open(Kind::OpenParen);
        let inner = self.expr();
        if let Some(open) = open {
            self.parser.close(open);
        }
        inner
    }

    #[inline]
    fn finish_expr(&mut self, kind: ExprKind, start: Span) -> ExprId {
        self.ast.exprs.push(Expr { kind, span: self.parser.since(start) })
    }
}

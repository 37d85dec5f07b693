//! dsl's grammar.

mod entry;
mod missing_else;
mod mistakes;

use quintet_source::{Diagnostics, List, Name, Parser, Source, Span, Tokens};

pub use self::entry::BARE_EXPRESSION;
use self::mistakes::{at_head, comma, has_argument, parameter};
use super::ast::{Ast, Block, Expr, ExprId, ExprKind, Function, Operator, Statement, StatementKind};
use super::lexer::Kind;

pub fn parse<'s>(source: &'s Source, tokens: &Tokens<Kind>, diagnostics: &mut Diagnostics) -> Ast<'s> {
    parse_by(Parser::new(source, tokens, diagnostics), Grammar::program)
}

/// Parses what was entered at a prompt.
pub fn parse_entry<'s>(source: &'s Source, tokens: &Tokens<Kind>, diagnostics: &mut Diagnostics) -> Ast<'s> {
    parse_by(Parser::new(source, tokens, diagnostics), Grammar::entry)
}

fn parse_by<'a, 's>(parser: Parser<'a, 's, Kind>, rule: impl FnOnce(&mut Grammar<'a, 's>)) -> Ast<'s> {
    let ast = Ast::with_room_for(parser.size_hint());
    let mut grammar = Grammar { parser, ast, statements: Vec::new(), arguments: Vec::new() };
    rule(&mut grammar);
    Ast { symbols: grammar.parser.finish(), ..grammar.ast }
}

struct Grammar<'a, 's> {
    parser: Parser<'a, 's, Kind>,
    ast: Ast<'s>,
    /// The items of the blocks and calls that are still open.
    statements: Vec<Statement>,
    arguments: Vec<ExprId>,
}

impl Grammar<'_, '_> {
    /// program = { function }
    fn program(&mut self) {
        while !self.parser.at(Kind::End) {
            if at_call(&self.parser) && !has_argument(&self.parser) {
                self.function();
            } else {
                self.not_a_function();
            }
            self.parser.recover(at_head);
        }
    }

    /// function = name "(" [ name { "," name } ] ")" [ "[" "memo" "]" ] block
    fn function(&mut self) {
        let Some(name) = self.parser.name() else { return };
        let parameters = if self.parser.at(Kind::OpenParen) { self.parameters() } else { List::EMPTY };
        let has_sound_head = !self.parser.is_lost();
        let is_memo = self.parser.at(Kind::OpenBracket) && self.memo();
        let body = if self.parser.at(Kind::OpenBrace) { Some(self.block()) } else { self.not_a_body() };
        let Some(body) = body else { return };
        let span = self.parser.since(name.span);
        self.ast.functions.push(Function { name, parameters, has_sound_head, is_memo, body, span });
    }

    /// "(" [ name { "," name } ] ")"
    fn parameters(&mut self) -> List<Name> {
        let Some(open) = self.parser.open(Kind::OpenParen) else { return List::EMPTY };
        let mut more = self.parser.inside(open);
        let parameters = self.ast.parameters.push(std::iter::from_fn(|| {
            let name = more.then(|| parameter(&mut self.parser))??;
            more = comma(&mut self.parser);
            Some(name)
        }));
        self.parser.close(open);
        parameters
    }

    /// "[" "memo" "]"
    fn memo(&mut self) -> bool {
        let Some(open) = self.parser.open(Kind::OpenBracket) else { return false };
        let is_memo = self.parser.at_word("memo");
        if is_memo {
            self.parser.bump();
        } else {
            self.parser.error(self.parser.unexpected("`memo`").did_you_mean(self.parser.text(), ["memo"]));
        }
        self.parser.close(open);
        is_memo
    }

    /// block = "{" [ statement { ";" statement } [ ";" ] ] "}"
    fn block(&mut self) -> Block {
        let (start, first) = (self.parser.span(), self.statements.len());
        if let Some(open) = self.parser.open(Kind::OpenBrace) {
            self.parser.recover(|_| true);
            self.nested(|this| {
                while this.parser.inside(open) {
                    let statement = this.statement();
                    this.statements.push(statement);
                    if this.parser.inside(open) || this.parser.is_lost() {
                        this.separator(statement);
                    }
                }
            });
            self.parser.close(open);
        }
        self.finish_block(first, start)
    }

    fn finish_block(&mut self, first: usize, start: Span) -> Block {
        let always_returns = self.statements[first..].iter().any(Statement::always_returns);
        let statements = self.ast.statements.push_from(&mut self.statements, first);
        Block { statements, always_returns, span: self.parser.since(start) }
    }

    /// statement = "if" expression block "else" block | "return" expression
    fn statement(&mut self) -> Statement {
        let start = self.parser.span();
        let kind = match self.parser.peek() {
            keyword @ (Kind::If | Kind::Return) => {
                self.parser.bump();
                self.after_keyword(keyword)
            }
            _ => self.not_a_statement(),
        };
        Statement { kind, span: self.parser.since(start) }
    }

    fn after_keyword(&mut self, keyword: Kind) -> StatementKind {
        if keyword == Kind::Return {
            return StatementKind::Return(self.expression());
        }
        let test = self.expression();
        self.skip_to_block();
        let then = self.branch();
        let otherwise = if self.parser.eat(Kind::Else) { self.branch() } else { self.no_else(then) };
        StatementKind::If { test, then, otherwise }
    }

    fn branch(&mut self) -> Block {
        if self.parser.at(Kind::OpenBrace) { self.block() } else { self.unbraced_branch() }
    }

    /// expression = term [ ( "+" | "-" | "<" ) term ]
    fn expression(&mut self) -> ExprId {
        let start = self.parser.span();
        let mut expr = self.term();
        if let Some(operator) = self.operator() {
            let sign = self.parser.bump();
            let kind = ExprKind::Binary(expr, operator, sign, self.term());
            expr = self.ast.exprs.push(Expr { kind, span: self.parser.since(start) });
        }
        if self.at_any_operator() {
            self.wrong_operator(expr);
        }
        expr
    }

    fn operator(&self) -> Option<Operator> {
        match self.parser.peek() {
            Kind::Plus => Some(Operator::Add),
            Kind::Minus => Some(Operator::Subtract),
            Kind::Less => Some(Operator::Less),
            _ => None,
        }
    }

    /// term = integer | name | call
    fn term(&mut self) -> ExprId {
        let start = self.parser.span();
        let kind = match self.parser.peek() {
            Kind::Integer => self.parser.integer().map_or(ExprKind::Error, ExprKind::Integer),
            Kind::Name if at_call(&self.parser) => self.nested(Self::call).unwrap_or(ExprKind::Error),
            Kind::Name => self.parser.name().map_or(ExprKind::Error, |name| ExprKind::Name(name.symbol)),
            _ => self.nested(Self::not_a_term),
        };
        self.ast.exprs.push(Expr { kind, span: self.parser.since(start) })
    }

    /// call = name "(" [ expression { "," expression } ] ")"
    fn call(&mut self) -> Option<ExprKind> {
        let (name, open) = (self.parser.name()?, self.parser.open(Kind::OpenParen)?);
        let first = self.arguments.len();
        let mut more = self.parser.inside(open);
        while more {
            let argument = self.expression();
            self.arguments.push(argument);
            more = comma(&mut self.parser);
        }
        self.parser.close(open);
        let arguments = self.ast.arguments.push_from(&mut self.arguments, first);
        (!self.parser.is_lost()).then_some(ExprKind::Call(name, arguments))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        Parser::nested(self, |this| &mut this.parser, parse)
    }
}

/// Whether a name and `(` come next: a call, or the head of a function.
fn at_call(parser: &Parser<Kind>) -> bool {
    parser.at(Kind::Name) && parser.nth(1) == Kind::OpenParen
}

//! fnc's grammar: statements here, and expressions in [`expr`]. What is no fnc is explained in [`habits`] and
//! [`operators`].

mod entry;
mod expr;
mod habits;
mod indentation;
mod operators;

use quintet_source::{Diagnostic, Diagnostics, List, Open, Parser, Source, Span, Tokens};
use smallvec::SmallVec;

pub use self::expr::Precedence;
use super::ast::{Arm, Ast, Bound, ExprId, Function, Link, NameId, Range, Scope, ScopeId, Statement, StatementKind};
use super::codes;
use super::lexer::Kind;

pub fn parse<'s>(
    source: &'s Source,
    tokens: &Tokens<Kind>,
    precedence: Precedence,
    diagnostics: &mut Diagnostics,
) -> Ast<'s> {
    parse_by(Parser::new(source, tokens, diagnostics), precedence, Grammar::statement)
}

/// Parses what was entered at a prompt.
pub fn parse_entry<'s>(
    source: &'s Source,
    tokens: &Tokens<Kind>,
    precedence: Precedence,
    diagnostics: &mut Diagnostics,
) -> Ast<'s> {
    parse_by(Parser::new(source, tokens, diagnostics), precedence, Grammar::statement_or_expression)
}

fn parse_by<'a, 's>(
    parser: Parser<'a, 's, Kind>,
    precedence: Precedence,
    statement: impl Fn(&mut Grammar<'a, 's>),
) -> Ast<'s> {
    let (source, tokens) = (parser.source(), parser.size_hint());
    let mut grammar = Grammar {
        parser,
        precedence,
        ast: Ast::with_room_for(tokens),
        statements: Vec::new(),
        arms: Vec::new(),
        links: Vec::new(),
        arguments: Vec::new(),
        skipped: Vec::new(),
        is_in_function: false,
    };
    grammar.program(statement);
    let symbols = grammar.parser.finish();
    let words =
        grammar.skipped.iter().flat_map(|&span| source.slice(span).split(|c: char| !c.is_alphanumeric() && c != '_'));
    Ast { skipped: words.filter_map(|word| symbols.get(word)).collect(), symbols, ..grammar.ast }
}

struct Grammar<'a, 's> {
    parser: Parser<'a, 's, Kind>,
    precedence: Precedence,
    ast: Ast<'s>,
    // The items of the lists that are still open.
    statements: Vec<Statement>,
    arms: Vec<Arm>,
    links: Vec<Link>,
    arguments: Vec<ExprId>,
    /// What was passed over after syntax errors.
    skipped: Vec<Span>,
    is_in_function: bool,
}

/// What the first tokens of a statement say that it is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    Function,
    If,
    While,
    For,
    Block,
    Echo,
    Input,
    Return,
    Var,
    Assignment,
    Call,
    /// A mistake, which has been reported.
    Nothing,
}

impl Start {
    const KEYWORDS: [(&str, Start); 8] = [
        ("var", Start::Var),
        ("return", Start::Return),
        ("for", Start::For),
        ("while", Start::While),
        ("function", Start::Function),
        ("if", Start::If),
        ("echo", Start::Echo),
        ("input", Start::Input),
    ];

    fn of_keyword(word: &str) -> Option<Start> {
        Start::KEYWORDS.iter().find(|(keyword, _)| *keyword == word).map(|&(_, start)| start)
    }
}

impl Grammar<'_, '_> {
    /// program = { statement }
    fn program(&mut self, statement: impl Fn(&mut Self)) {
        while !self.parser.at(Kind::End) {
            if self.parser.at_closer() {
                self.parser.expected("a statement");
                self.parser.bump();
            } else {
                statement(self);
            }
        }
        let body = self.scope(0, Span::new(0, self.parser.source().text().len() as u32));
        let name = self.missing_name();
        self.ast.functions.push(Function { name, parameters: List::EMPTY, body });
    }

    /// Adds a statement to the innermost open scope.
    fn statement(&mut self) {
        let first = self.parser.span();
        let kind = match self.start() {
            Start::Function => self.function(),
            Start::If => self.if_statement(),
            Start::While => self.while_loop(),
            Start::For => self.for_loop(),
            Start::Block => StatementKind::Block(self.body()),
            start => {
                let kind = self.simple_statement(start);
                self.end_statement(first);
                kind
            }
        };
        self.statements.push(Statement { kind, span: self.parser.since(first) });
    }

    fn start(&mut self) -> Start {
        let start = match (self.parser.peek(), self.parser.nth(1)) {
            (Kind::Name, Kind::Assign) => Some(Start::Assignment),
            (Kind::OpenBrace, _) => Some(Start::Block),
            (_, Kind::Assign) => None,
            _ => Start::of_keyword(self.parser.text()).or_else(|| self.at_call_statement().then_some(Start::Call)),
        };
        start.unwrap_or_else(|| self.unusual_start())
    }

    /// "echo" expr | "input" name | "return" [ expr ] | "var" name [ "=" expr ] | name "=" expr | call
    fn simple_statement(&mut self, start: Start) -> StatementKind {
        match start {
            Start::Assignment => {
                let name = self.name();
                let value = if self.parser.eat(Kind::Assign) { self.expr() } else { self.foreign_assignment(name) };
                StatementKind::Assign(name, value)
            }
            Start::Call => StatementKind::Call(self.unary()),
            Start::Nothing => StatementKind::Error,
            _ => {
                self.parser.bump();
                self.after_keyword(start)
            }
        }
    }

    fn after_keyword(&mut self, start: Start) -> StatementKind {
        match start {
            Start::Echo => {
                let value = self.expr();
                self.explain_echo_list();
                StatementKind::Echo(value)
            }
            Start::Input if self.parser.at(Kind::Name) => StatementKind::Input(self.name()),
            Start::Input => self.explain_input(),
            Start::Return => {
                let is_bare = self.parser.at(Kind::Semicolon) || self.parser.at_closer();
                StatementKind::Return((!is_bare).then(|| self.expr()))
            }
            _ => {
                let name = self.name();
                self.skip_annotation();
                let value = self.parser.eat(Kind::Assign).then(|| self.expr());
                self.explain_var_list();
                StatementKind::Var(name, value)
            }
        }
    }

    /// Takes the `;` of the statement that began at `first`, and recovers from any error in it.
    fn end_statement(&mut self, first: Span) {
        if !self.parser.is_lost() && self.parser.eat(Kind::Semicolon) {
            return;
        }
        if !self.parser.is_lost() {
            let is_next =
                starts_statement(&self.parser) || self.parser.at(Kind::Name) && self.parser.nth(1) == Kind::Assign;
            if is_next || self.parser.at_closer() || self.parser.starts_line() {
                return self.parser.missing_semicolon();
            }
            self.parser.expected("`;`");
        }
        if self.parser.span() == first {
            self.parser.skip();
        }
        let starts_line =
            |parser: &Parser<Kind>| (parser.at(Kind::Name) || starts_statement(parser)) && parser.starts_line();
        self.parser.recover(|parser| parser.at(Kind::Semicolon) || starts_line(parser));
        self.parser.eat(Kind::Semicolon);
        self.skipped.push(self.parser.since(first));
    }

    /// "function" name "(" [ name { "," name } ] ")" statement
    fn function(&mut self) -> StatementKind {
        let keyword = self.parser.bump();
        if self.parser.at(Kind::Name) && Start::of_keyword(self.parser.text()).is_some() {
            let error = Diagnostic::new(
                codes::BAD_NAME,
                self.parser.span(),
                format!("`{}` cannot name a function", self.parser.text()),
            );
            self.parser.report(error.note("at the start of a statement it is a keyword"));
        }
        let name = self.name();
        let mut parameters = SmallVec::<[NameId; 8]>::new();
        if let Some(open) = self.parser.open(Kind::OpenParen) {
            while self.parser.inside(open) && (parameters.is_empty() || self.parser.eat(Kind::Comma)) {
                self.skip_type();
                parameters.push(self.name());
                self.skip_annotation();
            }
            self.explain_missing_comma(open);
            self.close(open);
        }
        let parameters = self.ast.parameters.push(parameters);
        let is_whole = !self.parser.is_lost() && self.parser.source().slice(self.parser.previous()) == ")";
        let was_in_function = std::mem::replace(&mut self.is_in_function, true);
        let body = self.body_after_head();
        self.is_in_function = was_in_function;
        if !is_whole {
            self.skipped.push(keyword.before().to(self.ast.scopes[body].span.before()));
        }
        StatementKind::Function(self.ast.functions.push(Function { name, parameters, body }))
    }

    /// "if" "(" expr ")" statement [ "else" statement ]
    fn if_statement(&mut self) -> StatementKind {
        let first = self.arms.len();
        let otherwise = loop {
            self.parser.bump();
            let condition = self.parenthesised("the condition of an `if`", Self::expr);
            let body = self.body_after_head();
            self.arms.push(Arm { condition, body });
            if !self.parser.eat(Kind::Else) && !self.eat_unusual_else() {
                if self.at_foreign_else_if() {
                    continue;
                }
                break None;
            }
            if !self.parser.at(Kind::If) {
                break Some(self.body_after_head());
            }
        };
        StatementKind::If(self.ast.arms.push_from(&mut self.arms, first), otherwise)
    }

    /// "while" expr statement
    fn while_loop(&mut self) -> StatementKind {
        self.parser.bump();
        let condition = self.chain(0);
        // Otherwise a word such as `and` may start the body, as the name of a function.
        if self.parser.nth(1) != Kind::OpenParen {
            self.explain_operator();
        }
        StatementKind::While(condition, self.body_after_head())
    }

    /// "for" "(" range ")" statement
    fn for_loop(&mut self) -> StatementKind {
        let keyword = self.parser.bump();
        let range = self.parenthesised("the head of a `for`", |grammar| grammar.range(keyword));
        StatementKind::For(self.ast.ranges.push(range), self.body_after_head())
    }

    /// range = name "=" expr "to" expr [ "step" expr ]
    fn range(&mut self, keyword: Span) -> Range {
        self.skip_loop_declaration();
        let variable = self.name();
        if !self.parser.eat(Kind::Assign) {
            self.explain_range(variable, "`=`");
        }
        let first = self.bound("for", keyword);
        let to = self.parser.span();
        if self.parser.at_word("to") {
            self.parser.bump();
        } else {
            self.explain_range(variable, "`to`");
        }
        let last = self.bound("to", to);
        let step = self.parser.at_word("step").then(|| self.parser.bump()).map(|span| self.bound("step", span));
        Range { variable, first, last, step }
    }

    fn bound(&mut self, keyword: &'static str, span: Span) -> Bound {
        Bound { keyword, span, value: if self.parser.is_lost() { self.missing_expr() } else { self.expr() } }
    }

    /// "(" inside ")", which is read even without its parentheses.
    fn parenthesised<T>(&mut self, what: &str, inside: impl FnOnce(&mut Self) -> T) -> T {
        let first = self.parser.span();
        let open = if self.parser.at(Kind::OpenParen) { self.parser.open(Kind::OpenParen) } else { None };
        let parsed = inside(self);
        match open {
            Some(open) => {
                self.close(open);
                self.explain_longer_head(what, first);
            }
            None => self.missing_parentheses(what, first),
        }
        parsed
    }

    /// Takes a closing bracket, and notes what had to be skipped on the way.
    fn close(&mut self, open: Open) {
        let is_clean = self.parser.at_closer() && !self.parser.is_lost();
        let span = self.parser.close(open);
        if !is_clean && self.skipped.len() < Diagnostics::LIMIT {
            self.skipped.push(span);
        }
    }

    /// The body of a function, a branch or a loop, whatever went wrong before it.
    fn body_after_head(&mut self) -> ScopeId {
        if self.parser.is_lost() {
            let is_after_bracket = self.parser.source().slice(self.parser.previous()) == ")";
            self.parser.recover(|parser| is_after_bracket || starts_statement(parser) || parser.starts_line());
            self.parser.eat(Kind::Colon);
        }
        self.skip_body_marker();
        self.body()
    }

    /// "{" { statement } "}" | statement
    fn body(&mut self) -> ScopeId {
        let (first, head, start) = (self.statements.len(), self.parser.previous(), self.parser.span());
        self.nested(|grammar| {
            if grammar.parser.at(Kind::OpenBrace)
                && let Some(open) = grammar.parser.open(Kind::OpenBrace)
            {
                while grammar.parser.inside(open) {
                    grammar.statement();
                }
                grammar.parser.close(open);
                grammar.parser.recover(|_| true);
            } else if grammar.parser.at_closer() {
                grammar.parser.expected("a statement");
            } else {
                grammar.statement();
                grammar.warn_of_longer_body(head, start);
            }
        });
        self.scope(first, self.parser.since(start))
    }

    /// A scope of the statements from the `first` on.
    fn scope(&mut self, first: usize, span: Span) -> ScopeId {
        let statements = self.ast.statements.push_from(&mut self.statements, first);
        self.ast.scopes.push(Scope { statements, span })
    }

    #[inline]
    fn name(&mut self) -> NameId {
        match self.parser.name() {
            Some(name) => self.ast.names.push(name),
            None => self.missing_name(),
        }
    }

    /// The empty name, of which the checker says nothing.
    #[cold]
    fn missing_name(&mut self) -> NameId {
        let name = self.parser.name_at(self.parser.span().before());
        self.ast.names.push(name)
    }
}

/// Whether the next token is one that only starts or continues a statement.
fn starts_statement(parser: &Parser<Kind>) -> bool {
    parser.at(Kind::OpenBrace) || parser.at(Kind::Else) || Start::of_keyword(parser.text()).is_some()
}

//! From tokens to a tree, by recursive descent: each production is a function, which has it as its comment.
//!
//! After a mistake the kit's parser is *lost*, and reports nothing until [`Reader::sequence`] finds the next step.

use quintet::source::{Arena, Diagnostic, Diagnostics, Name, Parser, Source, Span, Tokens};

use super::ast::{Ast, Expr, ExprId, ExprKind, Item, Operator, Pattern, Step, VariableId};
use super::lexer::Kind;
use super::{codes, habits};

const STARTS_ARGUMENT: [Kind; 6] = [Kind::Open, Kind::Name, Kind::Integer, Kind::Float, Kind::True, Kind::False];

pub fn parse<'s>(source: &'s Source, tokens: &Tokens<Kind>, diagnostics: &mut Diagnostics) -> Ast<'s> {
    let parser = Parser::new(source, tokens, diagnostics);
    let mut reader = Reader { parser, exprs: Arena::default(), variables: Arena::default(), has_skipped: false };
    let program = reader.sequence(Kind::End);
    Ast { source, symbols: reader.parser.finish(), exprs: reader.exprs, variables: reader.variables, program }
}

struct Reader<'a, 's> {
    parser: Parser<'a, 's, Kind>,
    exprs: Arena<ExprId, Expr>,
    variables: Arena<VariableId, Name>,
    /// Whether recovery has passed over tokens. Then an `in` or an `else` may have lost its partner, and is not blamed.
    has_skipped: bool,
}

impl<'s> Reader<'_, 's> {
    /// `sequence = { binding | expr ";" } expr [ ";" ]`
    ///
    /// `end` is the keyword that should follow, or [`Kind::End`] if only a closing bracket or the file's end may.
    fn sequence(&mut self, end: Kind) -> ExprId {
        let is_over = |parser: &Parser<Kind>| {
            parser.at_closer() || end != Kind::End && matches!(parser.peek(), Kind::In | Kind::Then | Kind::Else)
        };
        let start = self.parser.span();
        let mut steps = Vec::new();
        let last = loop {
            while self.parser.at(Kind::Let) {
                steps.push(self.binding());
            }
            let value = self.expr();
            match self.parser.peek() {
                Kind::Let if end == Kind::End => self.parser.missing_semicolon(),
                next if next == Kind::Semicolon || next == Kind::Let || is_over(&self.parser) => {}
                Kind::In | Kind::Then | Kind::Else if self.has_skipped => {
                    self.parser.bump();
                    steps.push(Step::Do(value));
                    continue;
                }
                _ => self.expected("an operator or `;`"),
            }
            let was_lost = self.parser.is_lost();
            self.has_skipped |= was_lost;
            self.parser.recover(|parser| parser.at(Kind::Semicolon) || parser.at(Kind::Let) || parser.at(end));
            let has_semicolon = self.parser.eat(Kind::Semicolon);
            let resumes = self.parser.at(Kind::Let) && (was_lost || end == Kind::End);
            if resumes || has_semicolon && !is_over(&self.parser) {
                steps.push(Step::Do(value));
            } else if steps.is_empty() && !has_semicolon {
                return value;
            } else {
                break value;
            }
        };
        let next = if self.parser.at(Kind::End) { self.parser.source().span().end } else { self.parser.span().start };
        self.add(start, ExprKind::Block(steps, last, next + 1))
    }

    /// `binding = "let" pattern "=" sequence "in"`
    fn binding(&mut self) -> Step {
        let keyword = self.parser.bump();
        let pattern = self.pattern(keyword);
        self.expect(Kind::Equal);
        let value = self.nested(|this| this.sequence(Kind::In));
        if !self.parser.eat(Kind::In) && !self.has_skipped {
            let place = self.parser.previous().after();
            let error = Diagnostic::new(codes::MALFORMED_LET, place, "missing `in`").also(keyword, "for this `let`");
            let error = error.help("a program is one expression, so each `let` goes on with `in` and what uses it");
            if self.parser.at(Kind::Let) { self.parser.report(error) } else { self.parser.error(error) }
        }
        Step::Let(pattern, value, self.parser.since(keyword))
    }

    /// `pattern = variable | "(" variable "," variable { "," variable } ")" | "rec" variable variable { variable }`
    fn pattern(&mut self, keyword: Span) -> Pattern {
        let malformed = |span, message| Diagnostic::new(codes::MALFORMED_LET, span, message);
        if !self.at_variable() && self.parser.at(Kind::Open) {
            let open = self.parser.open(Kind::Open).expect("a bracket comes next");
            let mut parts = vec![self.variable()];
            while self.parser.eat(Kind::Comma) || parts.len() == 1 && self.parser.expect(Kind::Comma) {
                parts.push(self.variable());
            }
            self.parser.close(open);
            return Pattern::Tuple(parts);
        }
        let is_recursive = self.parser.eat(Kind::Rec);
        let name = self.variable();
        let mut params = Vec::new();
        while self.at_variable() {
            params.push(self.variable());
        }
        let next = self.parser.span();
        if self.parser.at(Kind::Comma) {
            self.parser.error(malformed(next, "a tuple of names needs brackets").help("write `let (a, b) = ... in`"));
        } else if self.parser.at(Kind::Open) {
            let help = "write `let rec f x y = ...`, with no types; take a tuple apart with `let (a, b) = x in`";
            self.parser.error(malformed(next, "a parameter is a plain name").help(help));
        } else if is_recursive && params.is_empty() {
            let error = malformed(self.variables[name].span, "`let rec` defines a function, which needs a parameter");
            self.parser.report(error.help("add one, such as `_`, or remove `rec`"));
        } else if !is_recursive && !params.is_empty() && self.parser.at(Kind::Equal) {
            let error = malformed(keyword, "a function is defined with `let rec`");
            self.parser.report(error.fix("add `rec`, even if it does not call itself", keyword.after(), " rec"));
        }
        if params.is_empty() { Pattern::Variable(name) } else { Pattern::Function(name, params) }
    }

    fn at_variable(&self) -> bool {
        self.parser.at(Kind::Name) || self.parser.at(Kind::Open) && self.parser.nth(1) == Kind::Close
    }

    fn eat_unit(&mut self) -> bool {
        self.parser.nth(1) == Kind::Close && self.parser.eat(Kind::Open) && self.parser.eat(Kind::Close)
    }

    /// `variable = name | "(" ")"`
    fn variable(&mut self) -> VariableId {
        let start = self.parser.span();
        let mut text = "_";
        if !self.at_variable() {
            self.expected("a name");
        } else if self.eat_unit() {
            text = "()";
        } else {
            text = self.take_text();
            if text.starts_with(char::is_uppercase) {
                self.parser.report(Diagnostic::new(codes::MALFORMED_LET, start, "a name starts with a small letter"));
            }
        }
        let symbol = self.parser.symbols().intern(text);
        self.variables.push(Name { symbol, span: self.parser.since(start) })
    }

    /// `expr = chain { "," chain }`
    fn expr(&mut self) -> ExprId {
        let start = self.parser.span();
        let first = self.chain(1);
        if !self.parser.at(Kind::Comma) {
            return first;
        }
        let mut fields = vec![first];
        while self.parser.eat(Kind::Comma) {
            fields.push(self.chain(1));
        }
        self.add(start, ExprKind::Tuple(fields))
    }

    /// `chain = operand { operator operand }`, by precedence climbing: it takes operators that bind at least so tightly.
    fn chain(&mut self, loosest: u8) -> ExprId {
        let start = self.parser.span();
        let mut left = self.operand();
        while self.operator().precedence() >= loosest {
            let precedence = self.operator().precedence();
            let mut links = Vec::new();
            while self.operator().precedence() == precedence {
                let operator = self.operator();
                self.parser.bump();
                links.push((operator, self.chain(precedence + 1)));
            }
            left = self.add(start, ExprKind::Chain(left, links));
        }
        left
    }

    /// `operand = binding sequence | conditional | negation | simple "." "(" sequence ")" "<-" expr | simple { simple }`
    ///
    /// As in OCaml, a `let`, an `if` or a `<-` takes all that it can to its right, wherever it stands.
    fn operand(&mut self) -> ExprId {
        let start = self.parser.span();
        let head = match self.parser.peek() {
            Kind::Let => return self.nested(|this| this.sequence(Kind::In)),
            Kind::If => return self.nested(Self::conditional),
            Kind::Minus | Kind::MinusDot => return self.nested(Self::negation),
            _ => self.simple(),
        };
        if let ExprKind::Get(item) = self.exprs[head].kind
            && self.parser.eat(Kind::Store)
        {
            let value = self.nested(Self::expr);
            return self.add(start, ExprKind::Set(item, value));
        }
        let mut args = Vec::new();
        while STARTS_ARGUMENT.contains(&self.parser.peek()) {
            args.push(self.simple());
        }
        if args.is_empty() { head } else { self.add(start, ExprKind::Call(head, args)) }
    }

    /// `conditional = "if" sequence "then" expr "else" ( conditional | expr )`
    fn conditional(&mut self) -> ExprId {
        let start = self.parser.span();
        let mut arms = Vec::new();
        while self.parser.at(Kind::If) {
            let keyword = self.parser.bump();
            let test = self.sequence(Kind::Then);
            self.expect(Kind::Then);
            arms.push((test, self.expr()));
            if let Kind::Semicolon | Kind::In | Kind::Close | Kind::End = self.parser.peek() {
                self.parser.error(habits::missing_else(keyword, self.parser.previous().after()));
            }
            self.expect(Kind::Else);
        }
        let otherwise = self.expr();
        self.add(start, ExprKind::If(arms, otherwise))
    }

    /// `negation = ( "-" | "-." ) operand`
    fn negation(&mut self) -> ExprId {
        let sign = self.operator();
        self.parser.bump();
        let operand = self.operand();
        let kind = if self.is_float_literal(operand) { Kind::MinusDot } else { sign.kind };
        self.add(sign.span, ExprKind::Negate(Operator { kind, ..sign }, operand))
    }

    /// As in OCaml, brackets and minus signs around a literal leave it one.
    fn is_float_literal(&self, mut expr: ExprId) -> bool {
        while let ExprKind::Brackets(inner) | ExprKind::Negate(_, inner) = self.exprs[expr].kind {
            expr = inner;
        }
        matches!(self.exprs[expr].kind, ExprKind::Float(_))
    }

    /// `simple = atom { "." "(" sequence ")" }`
    fn simple(&mut self) -> ExprId {
        let start = self.parser.span();
        let mut array = self.atom();
        while self.parser.at(Kind::Dot) {
            let dot = self.parser.bump();
            let index = self.bracketed();
            array = self.add(start, ExprKind::Get(Item { array, dot, index }));
        }
        array
    }

    /// `atom = "(" [ sequence ] ")" | "true" | "false" | integer | float | name`
    fn atom(&mut self) -> ExprId {
        let start = self.parser.span();
        let kind = match self.parser.peek() {
            _ if self.eat_unit() => ExprKind::Unit,
            Kind::Open => ExprKind::Brackets(self.bracketed()),
            Kind::Float => ExprKind::Float(self.take_text().parse().expect("the lexer has checked its form")),
            Kind::Integer => self.parser.integer().map_or(ExprKind::Error, ExprKind::Int),
            Kind::Name => self.parser.name().map_or(ExprKind::Error, |name| ExprKind::Name(name.symbol)),
            _ if self.parser.eat(Kind::True) => ExprKind::Bool(true),
            _ if self.parser.eat(Kind::False) => ExprKind::Bool(false),
            _ => {
                self.expected("an expression");
                ExprKind::Error
            }
        };
        self.add(start, kind)
    }

    /// `"(" sequence ")"`
    fn bracketed(&mut self) -> ExprId {
        let Some(open) = self.parser.open(Kind::Open) else { return self.add(self.parser.span(), ExprKind::Error) };
        // The scanner has paired the brackets. If this one has no partner, it is to blame for an `in` that comes early.
        let inner = self.nested(|this| this.sequence(if open.is_closed() { Kind::End } else { Kind::In }));
        self.has_skipped |= !open.is_closed();
        self.parser.close(open);
        inner
    }

    /// The next token, as the operator that it may be.
    fn operator(&self) -> Operator {
        Operator { kind: self.parser.peek(), span: self.parser.span() }
    }

    /// Goes round every recursive call: it makes room on the stack, and refuses more than 10,000 levels.
    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        Parser::nested(self, |this| &mut this.parser, parse)
    }

    /// A node that reaches from `start` to the last token taken.
    fn add(&mut self, start: Span, kind: ExprKind) -> ExprId {
        self.exprs.push(Expr { kind, span: self.parser.since(start) })
    }

    fn take_text(&mut self) -> &'s str {
        self.parser.source().slice(self.parser.bump())
    }

    fn expect(&mut self, kind: Kind) {
        if self.parser.at(Kind::Foreign) { self.expected("") } else { _ = self.parser.expect(kind) }
    }

    fn expected(&mut self, what: &str) {
        let error = self.parser.unexpected(what);
        match self.parser.peek() {
            Kind::Foreign => self.parser.error(habits::foreign(self.parser.text(), self.parser.span())),
            Kind::Store => self.parser.error(error.help("only `array.(index)` can be assigned to; is a `;` missing?")),
            Kind::If => self.parser.error(error.help("put a `;` before it, or brackets around it")),
            _ => self.parser.error(error),
        }
    }
}

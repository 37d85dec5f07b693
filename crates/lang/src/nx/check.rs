//! Resolves nx's variables, and warns of unread ones and of division by a constant zero.

use quintet_source::{Arena, Diagnostic, Diagnostics, Name, Scopes, Span, codes, id, stack};

use super::ast::{Ast, Block, ExprId, ExprKind, Link, MentionId, Operator, Prefix, StatementKind};
use crate::checks;

id! {
    pub struct VariableId;
}

/// What the names mean.
pub struct Resolution {
    pub variables: Arena<VariableId, Variable>,
    pub meanings: Arena<MentionId, Option<VariableId>>,
}

pub struct Variable {
    pub name: Name,
    /// Its `let`.
    pub declaration: Span,
    /// From the end of its `let` to the end of its block.
    pub visible: Span,
    is_read: bool,
}

pub fn check(ast: &Ast, diagnostics: &mut Diagnostics) -> Resolution {
    let resolution = Resolution { variables: Arena::default(), meanings: Arena::filled(ast.mentions.len(), None) };
    let mut checker = Checker { ast, resolution, scopes: Scopes::default(), declaring: None, diagnostics };
    checker.block(ast.program);
    let resolution = checker.resolution;
    for Variable { name, .. } in resolution.variables.items().iter().filter(|variable| !variable.is_read) {
        checks::unused("variable", &ast.symbols[name.symbol], name.span, diagnostics);
    }
    resolution
}

/// The error for a word that reads input elsewhere.
pub fn no_input(word: Span) -> Diagnostic {
    Diagnostic::new(codes::UNKNOWN_NAME, word, "nx has no input")
        .help("write the number in the program, as in `let n be 10;`")
}

struct Checker<'a> {
    ast: &'a Ast<'a>,
    resolution: Resolution,
    /// A name that a reported statement may have meant to declare has no variable.
    scopes: Scopes<Option<VariableId>>,
    /// The `let` whose value is being checked.
    declaring: Option<MentionId>,
    diagnostics: &'a mut Diagnostics,
}

impl Checker<'_> {
    fn block(&mut self, block: Block) {
        self.scopes.enter();
        for statement in &self.ast.statements[block.statements] {
            match statement.kind {
                StatementKind::Let(mention, value) => {
                    self.declaring = Some(mention);
                    self.expr(value);
                    self.declaring = None;
                    self.declare(mention, statement.span, block);
                }
                StatementKind::Set(mention, value) => {
                    self.expr(value);
                    if self.resolve(mention, true).is_none() {
                        self.tolerate(mention);
                    }
                }
                StatementKind::Print(value) => _ = self.expr(value),
                StatementKind::Rep(count, body) => {
                    self.expr(count);
                    stack::grow(|| self.block(body));
                }
                StatementKind::Error(target) => target.into_iter().for_each(|mention| self.tolerate(mention)),
            }
        }
        self.scopes.leave();
    }

    fn declare(&mut self, mention: MentionId, declaration: Span, block: Block) {
        let (name, visible) = (self.ast.mentions[mention], declaration.after().to(block.span));
        let variable = self.resolution.variables.push(Variable { name, declaration, visible, is_read: false });
        self.resolution.meanings[mention] = Some(variable);
        if let Some(Some(first)) = self.scopes.declare(name.symbol, Some(variable)) {
            self.diagnostics.error(|| {
                let text = &self.ast.symbols[name.symbol];
                checks::repeated("variable", text, name.span, self.resolution.variables[first].name.span)
                    .help(format!("to change it, write `set {text} to ...;`"))
            });
        }
    }

    /// Lets the rest of the block use a name about which enough has been said.
    fn tolerate(&mut self, mention: MentionId) {
        let symbol = self.ast.mentions[mention].symbol;
        if self.scopes.get(symbol).is_none() {
            self.scopes.declare(symbol, None);
        }
    }

    #[inline]
    fn resolve(&mut self, mention: MentionId, is_target: bool) -> Option<VariableId> {
        let name = self.ast.mentions[mention];
        let meaning = self.scopes.get(name.symbol);
        if meaning.is_none() && !self.diagnostics.is_full() {
            self.diagnostics.report(self.unknown(name, is_target));
        }
        self.resolution.meanings[mention] = meaning.flatten();
        meaning.flatten()
    }

    #[cold]
    fn unknown(&self, Name { symbol, span }: Name, is_target: bool) -> Diagnostic {
        let symbols = &self.ast.symbols;
        let text = &symbols[symbol];
        let plain = checks::unknown("variable", text, span, []);
        if self.declaring.is_some_and(|mention| self.ast.mentions[mention].symbol == symbol) {
            return plain.note("a variable exists from the statement after its `let`");
        }
        if let Some(gone) = self.resolution.variables.items().iter().rfind(|variable| variable.name.symbol == symbol) {
            return plain
                .also(gone.name.span, "this one ends with its block")
                .help(format!("declare it before the `rep`, and change it inside with `set {text} to ...;`"));
        }
        if !is_target && checks::is_foreign_input(text) {
            return no_input(span);
        }
        let error = plain.did_you_mean(text, self.scopes.visible().map(|visible| &symbols[visible]));
        match text {
            _ if !error.helps.is_empty() => error,
            "true" | "True" => error.fix("write `1`", span, "1"),
            "false" | "False" => error.fix("write `0`", span, "0"),
            _ if is_target => error.help(format!("to declare it, write `let {text} be ...;`")),
            _ => error.help(format!("declare it first: `let {text} be ...;`")),
        }
    }

    /// Gives the value, if it is a constant.
    fn expr(&mut self, id: ExprId) -> Option<i64> {
        match self.ast.exprs[id].kind {
            ExprKind::Integer(value) => Some(value),
            ExprKind::Variable(mention) => {
                let variable = self.resolve(mention, false)?;
                self.resolution.variables[variable].is_read = true;
                None
            }
            ExprKind::Prefix(prefix, operand) => stack::grow(|| self.expr(operand)).map(|value| match prefix {
                Prefix::Sign => value.signum(),
                Prefix::Not => i64::from(value == 0),
                Prefix::Plus => value,
                Prefix::Minus => value.wrapping_neg(),
            }),
            ExprKind::Chain(first, links) => stack::grow(|| {
                let first = self.expr(first);
                self.ast.links[links].iter().fold(first, |left, link| self.link(left, link))
            }),
            ExprKind::Error => None,
        }
    }

    fn link(&mut self, left: Option<i64>, link: &Link) -> Option<i64> {
        let right = self.expr(link.operand)?;
        if link.operator == Operator::Divide && right == 0 {
            checks::division_by_zero(link.sign, self.ast.exprs[link.operand].span, self.diagnostics);
            return None;
        }
        let left = left?;
        Some(match link.operator {
            Operator::And => i64::from(left != 0 && right != 0),
            Operator::Or => i64::from(left != 0 || right != 0),
            Operator::Equal => i64::from(left == right),
            Operator::Less => i64::from(left < right),
            Operator::Greater => i64::from(left > right),
            Operator::Add => left.wrapping_add(right),
            Operator::Subtract => left.wrapping_sub(right),
            Operator::Multiply => left.wrapping_mul(right),
            Operator::Divide => left.wrapping_div(right),
        })
    }
}

//! What lama's grammar gains at a prompt.

use quintet_source::{List, Name, Span};

use super::Grammar;
use crate::lama::ast::{Bare, Definition, Expr, ExprId, ExprKind, Step, TypeExprKind};
use crate::lama::lexer::Kind;

impl Grammar<'_, '_> {
    /// entry = [ expr | "let" pattern "=" expr ] file
    ///
    /// The code becomes a definition that has no name and states no type.
    pub(super) fn entry(&mut self) {
        let is_in_entry = |kind: &Kind| !matches!(kind, Kind::Define | Kind::Defop | Kind::Type | Kind::Let);
        // `def f (x: int) : int = x` is better explained as a definition.
        let is_heading = matches!(self.parser.text(), "def" | "fn" | "fun" | "func" | "function")
            && self.parser.nth(1) == Kind::Name
            && self.tokens.iter().map(|(kind, _)| kind).take_while(is_in_entry).any(|kind| kind == Kind::Equal);
        if !self.at_item() && !is_heading {
            let start = self.parser.span();
            let (body, binds) = if self.parser.at(Kind::Let) { self.binding() } else { (self.expr(), false) };
            if !self.at_item() {
                self.stray("an operator, `;` or the end of the entry");
            }
            self.skip_to_item();
            let name = Name { symbol: self.parser.symbols().intern("_"), span: start.before() };
            let (result, span) = (self.type_expr(TypeExprKind::Error, start), self.parser.since(start));
            let definition = Definition { name, fixity: None, params: List::EMPTY, result, body, span };
            self.ast.bare = Some(Bare { definition: self.ast.definitions.push(definition), binds });
        }
        self.file();
    }

    /// A `let`, and whether it has no `in`. Then it gives the tuple of its variables.
    fn binding(&mut self) -> (ExprId, bool) {
        let (keyword, pattern, value) = self.let_head();
        let binds = self.at_item();
        let last = if binds {
            let whole = self.ast.patterns[pattern].span;
            let bound = self.ast.variables.items().iter().filter(|name| name.span.start < whole.end);
            let names: Vec<Expr> =
                bound.map(|name| Expr { kind: ExprKind::Name(name.symbol), span: name.span }).collect();
            let names: Vec<ExprId> = names.into_iter().map(|name| self.ast.exprs.push(name)).collect();
            let kind = if names.is_empty() { ExprKind::Unit } else { ExprKind::Tuple(self.ast.lists.push(names)) };
            self.ast.exprs.push(Expr { kind, span: Span::NONE })
        } else {
            if !self.parser.eat(Kind::In) {
                self.missing_in(keyword, value);
            }
            self.expr()
        };
        let steps = self.ast.steps.push([Step::Let { keyword, pattern, value }]);
        (self.finish_expr(ExprKind::Block { steps, last }, keyword), binds)
    }
}

//! Warns of unused names, recursion that cannot end, and division by zero.

use quintet_source::{Arena, Diagnostic, codes, stack};

use super::{Checker, Meaning};
use crate::checks::{self, Paths};
use crate::lama::ast::{AliasId, Definition, DefinitionId, ExprId, ExprKind, Link, Operator, Step};

impl Checker<'_> {
    pub(super) fn warn_of_unused_names(&mut self) {
        let (ast, symbols) = (self.ast, self.symbols);
        let mut is_alias_used: Arena<AliasId, bool> = Arena::filled(ast.aliases.len(), false);
        for alias in ast.types.items().iter().filter_map(|ty| self.checked.alias_named_by(ty)) {
            is_alias_used[alias] = true;
        }
        for (_, alias) in ast.aliases.iter().filter(|&(id, _)| !is_alias_used[id]) {
            checks::unused("type", &symbols[alias.name.symbol], alias.name.span, self.diagnostics);
        }
        for (id, definition) in ast.definitions.iter() {
            let (name, span) = (&symbols[definition.name.symbol], definition.name.span);
            if !self.is_definition_used[id] && name.starts_with(char::is_alphabetic) {
                checks::unused(definition.noun(), name, span, self.diagnostics);
            } else if !self.is_definition_used[id] && !name.starts_with('_') {
                self.diagnostics
                    .warn(|| Diagnostic::new(codes::UNUSED, span, format!("the operator `{name}` is never used")));
            }
            for param in &ast.params[definition.params] {
                if !std::mem::replace(&mut self.is_variable_used[param.variable], true) {
                    let name = ast.variables[param.variable];
                    checks::unused("parameter", &symbols[name.symbol], name.span, self.diagnostics);
                }
            }
        }
        for (_, name) in ast.variables.iter().filter(|&(id, _)| !self.is_variable_used[id]) {
            checks::unused("variable", &symbols[name.symbol], name.span, self.diagnostics);
        }
    }

    pub(super) fn warn_if_zero(&mut self, division: &Link) {
        if let ExprKind::Integer(0) = self.ast.exprs[self.ast.unbracketed(division.operand)].kind {
            checks::division_by_zero(division.span, self.ast.exprs[division.operand].span, self.diagnostics);
        }
    }

    pub(super) fn warn_if_endless(&mut self, id: DefinitionId, definition: &Definition) {
        let name = definition.name;
        self.paths(definition.body, id).warn_if_endless(&self.symbols[name.symbol], name.span, self.diagnostics);
    }

    /// The ways through an expression in the body of `own`.
    fn paths(&self, expr: ExprId, own: DefinitionId) -> Paths {
        let (ast, definition) = (self.ast, &self.ast.definitions[own]);
        let in_turn =
            |exprs: &[ExprId]| exprs.iter().fold(Paths::PLAIN, |so_far, &next| so_far.then(self.paths(next, own)));
        let call = |head: ExprId, given: usize| {
            let runs =
                self.checked.meanings[head] == Some(Meaning::Definition(own)) && given >= definition.params.len();
            if runs { Paths::self_call(ast.exprs[expr].span) } else { Paths::PLAIN }
        };
        stack::grow(|| match ast.exprs[expr].kind {
            ExprKind::Integer(_) | ExprKind::Boolean(_) | ExprKind::Unit | ExprKind::Error(_) => Paths::PLAIN,
            ExprKind::Name(_) => call(expr, 0),
            ExprKind::Parens(inner) => self.paths(inner, own),
            ExprKind::Tuple(fields) => in_turn(&ast.lists[fields]),
            ExprKind::Apply { head, args } => {
                self.paths(head, own).then(in_turn(&ast.lists[args])).then(call(head, args.len()))
            }
            ExprKind::Chain { first, links, .. } => {
                ast.links[links].iter().fold(self.paths(first, own), |left, link| match link.operator {
                    Operator::And | Operator::Or => left,
                    Operator::Defined(symbol) if symbol == definition.name.symbol => {
                        left.then(Paths::self_call(link.span))
                    }
                    _ => left.then(self.paths(link.operand, own)),
                })
            }
            ExprKind::Block { steps, last } => {
                ast.steps[steps].iter().rfold(self.paths(last, own), |rest, &step| match step {
                    Step::Let { value, .. } | Step::Drop(value) => self.paths(value, own).then(rest),
                    Step::Branch { test, body, .. } => self.paths(test, own).then(self.paths(body, own).or(rest)),
                })
            }
        })
    }
}

//! A lama program as tools see it.

use quintet_source::{Arena, Id, Source, Span, Token, TokenClass, stack};

use super::ast::{self, Ast, Expr, ExprId, ExprKind, Operator, PatternId, PatternKind, Step, TypeExprKind, VariableId};
use super::check::{Builtin, Checked, Meaning};
use super::types::Types;
use crate::{Definition, DefinitionId, DefinitionKind, Names, Namespace, Outline, Reference};

pub struct Describer<'a> {
    pub source: &'a Source,
    pub ast: &'a Ast,
    pub checked: &'a Checked,
}

/// Tokens and the syntax tree.
impl Describer<'_> {
    /// The tokens, with the `left` or `right` of each `defop` classed as a keyword.
    pub fn tokens(&self, mut tokens: Vec<Token>) -> Vec<Token> {
        for operator in self.ast.definitions.items().iter().filter(|definition| definition.fixity.is_some()) {
            let after = tokens.partition_point(|token| token.span.start < operator.name.span.end);
            if let Some(grouping) = tokens[after..].iter_mut().find(|token| token.class == TokenClass::Name) {
                grouping.class = TokenClass::Keyword;
            }
        }
        tokens
    }

    pub fn outline(&self) -> Outline {
        let mut outline = Outline::default();
        let mut aliases = self.ast.aliases.items().iter().peekable();
        for definition in self.ast.definitions.items() {
            while let Some(alias) = aliases.next_if(|alias| alias.span.start < definition.span.start) {
                self.alias(&mut outline, alias);
            }
            self.definition(&mut outline, definition);
        }
        aliases.for_each(|alias| self.alias(&mut outline, alias));
        outline
    }

    fn alias(&self, outline: &mut Outline, alias: &ast::Alias) {
        outline
            .node(format!("type {}", self.text(alias.name.span)), alias.span, |outline| self.ty(outline, alias.target));
    }

    fn definition(&self, outline: &mut Outline, definition: &ast::Definition) {
        outline.node(self.title(definition), definition.span, |outline| {
            for param in &self.ast.params[definition.params] {
                let name = self.ast.variables[param.variable].span;
                let span = name.to(self.ast.types[param.ty].span);
                outline.node(format!("parameter {}", self.text(name)), span, |outline| self.ty(outline, param.ty));
            }
            let result = definition.result;
            outline.node("result", self.ast.types[result].span, |outline| self.ty(outline, result));
            self.expr(outline, definition.body);
        });
    }

    fn title(&self, definition: &ast::Definition) -> String {
        let name = self.text(definition.name.span);
        match definition.fixity {
            Some(fixity) => format!("defop {name} {} {}", fixity.grouping.word(), fixity.level),
            None => format!("define {name}"),
        }
    }

    fn ty(&self, outline: &mut Outline, id: ast::TypeExprId) {
        let ast::TypeExpr { kind, span } = self.ast.types[id];
        let all = |outline: &mut Outline, list| self.ast.type_lists[list].iter().for_each(|&ty| self.ty(outline, ty));
        match kind {
            TypeExprKind::Name(_) => outline.leaf(format!("type {}", self.text(span)), span),
            TypeExprKind::Unit => outline.leaf("type ()", span),
            TypeExprKind::Parens(inner) => stack::grow(|| self.ty(outline, inner)),
            TypeExprKind::Tuple(fields) => outline.node("tuple type", span, |outline| all(outline, fields)),
            TypeExprKind::Function { params, result } => outline.node("function type", span, |outline| {
                all(outline, params);
                self.ty(outline, result);
            }),
            TypeExprKind::Error => outline.leaf("error", span),
        }
    }

    fn expr(&self, outline: &mut Outline, id: ExprId) {
        let Expr { kind, span } = self.ast.exprs[self.ast.unbracketed(id)];
        let all = |outline: &mut Outline, list| self.ast.lists[list].iter().for_each(|&expr| self.expr(outline, expr));
        match kind {
            ExprKind::Integer(value) => outline.leaf(format!("integer {value}"), span),
            ExprKind::Boolean(value) => outline.leaf(format!("boolean {value}"), span),
            ExprKind::Unit | ExprKind::Parens(_) => outline.leaf("unit", span),
            ExprKind::Name(_) => outline.leaf(format!("name {}", self.text(span)), span),
            ExprKind::Tuple(fields) => outline.node("tuple", span, |outline| all(outline, fields)),
            ExprKind::Apply { head, args } => outline.node("apply", span, |outline| {
                self.expr(outline, head);
                all(outline, args);
            }),
            ExprKind::Chain { first, links, grouping } => {
                outline.node(format!("operators, from the {}", grouping.word()), span, |outline| {
                    self.expr(outline, first);
                    for link in &self.ast.links[links] {
                        outline.leaf(format!("operator {}", self.text(link.span)), link.span);
                        self.expr(outline, link.operand);
                    }
                });
            }
            ExprKind::Block { steps, last } => outline.node("block", span, |outline| {
                self.ast.steps[steps].iter().for_each(|&step| self.step(outline, step));
                self.expr(outline, last);
            }),
            ExprKind::Error(pieces) => outline.node("error", span, |outline| all(outline, pieces)),
        }
    }

    fn step(&self, outline: &mut Outline, step: Step) {
        let span = |expr| self.ast.exprs[expr].span;
        match step {
            Step::Let { keyword, pattern, value } => outline.node("let", keyword.to(span(value)), |outline| {
                self.pattern(outline, pattern);
                self.expr(outline, value);
            }),
            Step::Branch { keyword, test, body } => outline.node("if", keyword.to(span(body)), |outline| {
                self.expr(outline, test);
                outline.node("then", span(body), |outline| self.expr(outline, body));
            }),
            Step::Drop(expr) => outline.node("drop", span(expr), |outline| self.expr(outline, expr)),
        }
    }

    fn pattern(&self, outline: &mut Outline, id: PatternId) {
        let ast::Pattern { kind, span } = self.ast.patterns[id];
        match kind {
            PatternKind::Variable(_) | PatternKind::Wildcard => {
                outline.leaf(format!("pattern {}", self.text(span)), span)
            }
            PatternKind::Unit => outline.leaf("pattern ()", span),
            PatternKind::Parens(inner) => stack::grow(|| self.pattern(outline, inner)),
            PatternKind::Tuple(parts) => outline.node("tuple pattern", span, |outline| {
                self.ast.parts[parts].iter().for_each(|&part| self.pattern(outline, part));
            }),
        }
    }

    fn text(&self, span: Span) -> &str {
        self.source.slice(span)
    }
}

/// Names.
impl Describer<'_> {
    pub fn names(&self) -> Names {
        let (ast, file) = (self.ast, self.source.span());
        let mut names = Names::default();
        let mut define = |kind, span: Span, extent, visible, detail| {
            let namespace = if kind == DefinitionKind::Type { Namespace::Types } else { Namespace::Values };
            let definition = Definition::new(self.text(span), kind, span, visible, detail);
            names.definitions.push(Definition { namespace, extent, ..definition })
        };
        let aliases: Arena<ast::AliasId, DefinitionId> = (ast.aliases.items().iter())
            .map(|alias| define(DefinitionKind::Type, alias.name.span, alias.span, file, self.words(alias.span)))
            .collect();
        let definitions: Arena<ast::DefinitionId, DefinitionId> = (ast.definitions.items().iter())
            .map(|item| {
                let kind = if item.fixity.is_some() { DefinitionKind::Operator } else { DefinitionKind::Function };
                let heading = self.words(item.span.to(ast.types[item.result].span));
                define(kind, item.name.span, item.span, file, heading)
            })
            .collect();
        let variables: Arena<VariableId, DefinitionId> = (self.variable_scopes().iter())
            .map(|(id, &(kind, visible))| {
                let (span, ty) = (ast.variables[id].span, self.checked.variable_types[id]);
                let detail = format!("{}: {}", self.text(span), self.checked.types.show(ty, self.source.text()));
                define(kind, span, span, visible, detail)
            })
            .collect();
        let builtins = Builtin::ALL.map(|builtin| names.definitions.push(builtin_definition(builtin, file)));
        let [int, bool] = ["int", "bool"].map(|name| {
            let definition = Definition::new(name, DefinitionKind::Type, Span::NONE, file, format!("type {name}"));
            names.definitions.push(Definition { namespace: Namespace::Types, ..definition })
        });

        let mut refer = |span, definition| names.references.push(Reference::new(span, definition));
        for (id, expr) in ast.exprs.iter() {
            match (self.checked.meanings[id], expr.kind) {
                (Some(Meaning::Variable(id)), _) => refer(expr.span, variables[id]),
                (Some(Meaning::Definition(id)), _) => refer(expr.span, definitions[id]),
                (Some(Meaning::Builtin(builtin)), _) => refer(expr.span, builtins[builtin as usize]),
                (None, ExprKind::Chain { links, .. }) => {
                    for link in &ast.links[links] {
                        if let Operator::Defined(symbol) = link.operator
                            && let Some(&id) = self.checked.operators.get(&symbol)
                        {
                            refer(link.span, definitions[id]);
                        }
                    }
                }
                (Some(Meaning::Supplied(_)) | None, _) => {}
            }
        }
        for ty in ast.types.items() {
            match (self.checked.alias_named_by(ty), ty.kind) {
                (Some(id), _) => refer(ty.span, aliases[id]),
                (None, TypeExprKind::Name(_)) if self.text(ty.span) == "int" => refer(ty.span, int),
                (None, TypeExprKind::Name(_)) if self.text(ty.span) == "bool" => refer(ty.span, bool),
                (None, _) => {}
            }
        }
        names
    }

    /// The kind of each variable, and where it can be used.
    fn variable_scopes(&self) -> Arena<VariableId, (DefinitionKind, Span)> {
        let ast = self.ast;
        let mut scopes = Arena::filled(ast.variables.len(), (DefinitionKind::Variable, Span::default()));
        for definition in ast.definitions.items() {
            let visible = ast.types[definition.result].span.after().to(self.reach(definition.span));
            for param in &ast.params[definition.params] {
                scopes[param.variable] = (DefinitionKind::Parameter, visible);
            }
        }
        for expr in ast.exprs.items() {
            let ExprKind::Block { steps, .. } = expr.kind else { continue };
            for &step in &ast.steps[steps] {
                let Step::Let { pattern, value, .. } = step else { continue };
                // Variables are numbered in the order of the source.
                let Span { start, end } = ast.patterns[pattern].span;
                let [first, after] =
                    [start, end].map(|at| ast.variables.items().partition_point(|name| name.span.start < at));
                for index in first..after {
                    scopes[VariableId::new(index)].1 = ast.exprs[value].span.after().to(self.reach(expr.span));
                }
            }
        }
        scopes
    }

    /// A scope that ends with its definition goes on to the next item, over anything that a syntax error left unread.
    fn reach(&self, scope: Span) -> Span {
        let (definitions, aliases) = (self.ast.definitions.items(), self.ast.aliases.items());
        let (before, after) = definitions.split_at(definitions.partition_point(|item| item.span.start < scope.end));
        if before.last().is_none_or(|own| own.span.end != scope.end) {
            return scope;
        }
        let alias = aliases.get(aliases.partition_point(|item| item.span.start < scope.end));
        let next = [after.first().map(|item| item.span), alias.map(|item| item.span)].into_iter().flatten().min();
        Span::new(scope.start, next.map_or(self.source.span().end, |next| next.start))
    }

    /// A piece of the source on one line.
    fn words(&self, span: Span) -> String {
        self.text(span).split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

fn builtin_definition(builtin: Builtin, visible: Span) -> Definition {
    let (name, mut types) = (builtin.name(), Types::default());
    let ty = builtin.ty(&mut types);
    let detail = format!("{name}: {}", types.show(ty, ""));
    Definition::new(name, DefinitionKind::Function, Span::NONE, visible, detail)
}

//! Gives every written type its meaning, taking the aliases in the order in which they depend on each other.

use quintet_source::{Arena, Diagnostic, Id, Name, Span, Symbol};

use super::{Checker, redefined_builtin};
use crate::checks;
use crate::lama::ast::{Alias, AliasId, TypeExpr, TypeExprId, TypeExprKind};
use crate::lama::types::Type;
use crate::lama::{codes, habits};

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    Started,
    Done(Type),
}

impl Checker<'_> {
    pub(super) fn resolve_types(&mut self) {
        for (id, alias) in self.ast.aliases.iter() {
            self.declare_alias(id, alias.name);
        }
        let mut states = Arena::filled(self.ast.aliases.len(), State::Waiting);
        for id in self.ast.aliases.ids() {
            if states[id] == State::Waiting {
                self.resolve_alias(id, &mut states);
            }
        }
        for id in self.ast.types.ids() {
            if self.written_types[id].is_none() {
                self.written_types[id] = Some(self.resolve_part(id, &states));
            }
        }
    }

    fn declare_alias(&mut self, id: AliasId, Name { symbol, span }: Name) {
        match self.symbols.text(symbol) {
            "_" => {}
            name @ ("int" | "bool") => self.diagnostics.error(|| redefined_builtin(name, span)),
            name => {
                let first = *self.checked.aliases.entry(symbol).or_insert(id);
                if first != id {
                    self.diagnostics.error(|| checks::repeated("type", name, span, self.ast.aliases[first].name.span));
                }
            }
        }
    }

    /// A depth-first walk with a stack of its own, since a chain of aliases may be as long as the file.
    fn resolve_alias(&mut self, root: AliasId, states: &mut Arena<AliasId, State>) {
        let mut path = vec![(root, self.ast.aliases[root].first_part)];
        while let Some((id, part)) = path.pop() {
            let Alias { name, target, .. } = self.ast.aliases[id];
            states[id] = State::Started;
            if let Some(needed) = self.checked.alias_named_by(&self.ast.types[part]) {
                if states[needed] == State::Waiting {
                    path.extend([(id, part), (needed, self.ast.aliases[needed].first_part)]);
                    continue;
                } else if states[needed] == State::Started {
                    self.report(|this| this.cycle(needed, id, this.ast.types[part].span));
                }
            }
            let ty = self.resolve_part(part, states);
            self.written_types[part] = Some(ty);
            if part == target {
                states[id] = State::Done(self.checked.types.alias(name.span, ty));
            } else {
                path.push((id, TypeExprId::new(part.index() + 1)));
            }
        }
    }

    /// The meaning of a written type whose parts have theirs.
    fn resolve_part(&mut self, id: TypeExprId, states: &Arena<AliasId, State>) -> Type {
        let TypeExpr { kind, span } = self.ast.types[id];
        let alias = self.checked.alias_named_by(&self.ast.types[id]);
        let list = |list| self.ast.type_lists[list].iter().map(|&ty| self.written(ty)).collect::<Vec<Type>>();
        match kind {
            TypeExprKind::Name(symbol) => match (self.symbols.text(symbol), alias.map(|id| states[id])) {
                ("int", _) => Type::INT,
                ("bool", _) => Type::BOOL,
                (_, Some(State::Done(ty))) => ty,
                (_, Some(_)) => Type::ERROR,
                (_, None) => {
                    if !self.ast.doubtful[symbol] {
                        self.report(|this| this.unknown_type(symbol, span));
                    }
                    Type::ERROR
                }
            },
            TypeExprKind::Unit => Type::UNIT,
            TypeExprKind::Parens(inner) => self.written(inner),
            TypeExprKind::Tuple(fields) => {
                let fields = list(fields);
                self.checked.types.tuple(&fields)
            }
            TypeExprKind::Function { params, result } => {
                let (params, result) = (list(params), self.written(result));
                self.checked.types.function(params.into_iter(), result)
            }
            TypeExprKind::Error => Type::ERROR,
        }
    }

    fn unknown_type(&self, symbol: Symbol, span: Span) -> Diagnostic {
        let name = self.symbols.text(symbol);
        let aliases = self.ast.aliases.items().iter().map(|alias| self.symbols.text(alias.name.symbol));
        let error = checks::unknown("type", name, span, ["int", "bool"].into_iter().chain(aliases));
        match habits::ty(name) {
            _ if !error.fixes.is_empty() => error,
            Some(advice) => advice.give(error),
            None => error.help(format!("give a type this name with `type {name} = ...`")),
        }
    }

    /// `user` mentions `start` at `mention`, and `start` has led to `user`.
    fn cycle(&self, start: AliasId, user: AliasId, mention: Span) -> Diagnostic {
        let [first, last] = [start, user].map(|id| self.ast.aliases[id].name);
        let [first_name, last_name] = [first, last].map(|name| self.symbols.text(name.symbol));
        let error = Diagnostic::new(codes::TYPE_CYCLE, mention, format!("the type `{first_name}` contains itself"))
            .note("`type` only gives a name to a type, so there are no recursive types");
        if start == user { error } else { error.also(first.span, format!("`{first_name}` leads to `{last_name}`")) }
    }
}

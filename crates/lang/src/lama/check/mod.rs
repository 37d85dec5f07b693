//! Resolves names and checks types.
//!
//! Every definition states its type, so each body is checked by itself in one walk. The type that a place calls for is
//! handed down into branches and tuples, which puts an error at the smallest expression that causes it.

mod aliases;
mod expressions;
mod host;
mod mistakes;
mod warnings;

use quintet_core as core;
use quintet_source::{Arena, Diagnostic, Diagnostics, Name, Scopes, Source, Span, Symbol, Symbols, codes as shared};
use rustc_hash::FxHashMap;

use super::ast::{AliasId, Ast, Definition, DefinitionId, ExprId, TypeExpr, TypeExprId, TypeExprKind, VariableId};
use super::codes;
use super::types::{Type, Types};
use crate::checks;
use expressions::{Expected, Reason};
pub use host::{Supplied, SuppliedId};

pub fn check(source: &Source, ast: &Ast, symbols: &Symbols, is_hosted: bool, diagnostics: &mut Diagnostics) -> Checked {
    check_with(source, ast, symbols, is_hosted, &[], diagnostics)
}

/// Checks a file for a host that supplies these functions, and calls with more types than `int`.
pub fn check_for_host(
    source: &Source,
    ast: &Ast,
    symbols: &Symbols,
    host: &[core::Signature],
    diagnostics: &mut Diagnostics,
) -> Checked {
    Checked { exports_all: true, ..check_with(source, ast, symbols, true, host, diagnostics) }
}

fn check_with(
    source: &Source,
    ast: &Ast,
    symbols: &Symbols,
    is_hosted: bool,
    host: &[core::Signature],
    diagnostics: &mut Diagnostics,
) -> Checked {
    // A syntax error may have swallowed `main`.
    let needs_main = !is_hosted && !diagnostics.has_errors();
    let mut checker = Checker {
        source,
        ast,
        symbols,
        host,
        diagnostics,
        checked: Checked {
            expr_types: Arena::filled(ast.exprs.len(), Type::ERROR),
            meanings: Arena::filled(ast.exprs.len(), None),
            variable_types: Arena::filled(ast.variables.len(), Type::ERROR),
            ..Checked::default()
        },
        written_types: Arena::filled(ast.types.len(), None),
        scopes: Scopes::default(),
        current: None,
        is_variable_used: Arena::filled(ast.variables.len(), false),
        is_definition_used: Arena::filled(ast.definitions.len(), is_hosted),
        mentions_itself: false,
        is_silent: false,
        last_mismatch: None,
        reported_in: symbols.table(None),
    };
    checker.resolve_types();
    checker.declare_definitions();
    checker.find_main(needs_main);
    for (id, definition) in ast.definitions.iter() {
        checker.body(id, definition);
    }
    checker.warn_of_unused_names();
    checker.checked
}

/// What the checker has learnt about a file.
#[derive(Default)]
pub struct Checked {
    pub types: Types,
    pub expr_types: Arena<ExprId, Type>,
    /// What each expression that is a name refers to.
    pub meanings: Arena<ExprId, Option<Meaning>>,
    pub variable_types: Arena<VariableId, Type>,
    pub signatures: Arena<DefinitionId, Signature>,
    aliases: FxHashMap<Symbol, AliasId>,
    pub operators: FxHashMap<Symbol, DefinitionId>,
    pub main: Option<DefinitionId>,
    pub supplied: Arena<SuppliedId, Supplied>,
    /// Whether a host can call every definition whose types pass, and not only those of `int`s.
    pub exports_all: bool,
}

#[derive(Clone, Copy)]
pub struct Signature {
    /// The type of the definition's name.
    pub whole: Type,
    /// The type of its body.
    pub result: Type,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Variable(VariableId),
    Definition(DefinitionId),
    Builtin(Builtin),
    Supplied(SuppliedId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Builtin {
    Read,
    PrintInt,
    PrintBool,
}

impl Builtin {
    pub const ALL: [Builtin; 3] = [Builtin::Read, Builtin::PrintInt, Builtin::PrintBool];

    pub fn name(self) -> &'static str {
        match self {
            Builtin::Read => "read",
            Builtin::PrintInt => "print_int",
            Builtin::PrintBool => "print_bool",
        }
    }

    pub fn params(self) -> &'static [Type] {
        match self {
            Builtin::Read => &[],
            Builtin::PrintInt => &[Type::INT],
            Builtin::PrintBool => &[Type::BOOL],
        }
    }

    pub fn result(self) -> Type {
        if self == Builtin::Read { Type::INT } else { Type::UNIT }
    }

    pub fn ty(self, types: &mut Types) -> Type {
        types.function(self.params().iter().copied(), self.result())
    }
}

impl Checked {
    pub fn alias_named_by(&self, ty: &TypeExpr) -> Option<AliasId> {
        match ty.kind {
            TypeExprKind::Name(symbol) => self.aliases.get(&symbol).copied(),
            _ => None,
        }
    }

    /// How many parameters the function has that an expression names; 0 for a variable or any other expression.
    pub fn parameter_count(&self, ast: &Ast, expr: ExprId) -> usize {
        match self.meanings[expr] {
            Some(Meaning::Definition(id)) => ast.definitions[id].params.len(),
            Some(Meaning::Builtin(builtin)) => builtin.params().len(),
            Some(Meaning::Supplied(id)) => self.supplied[id].params.len(),
            Some(Meaning::Variable(_)) | None => 0,
        }
    }
}

struct Checker<'a> {
    source: &'a Source,
    ast: &'a Ast,
    symbols: &'a Symbols<'a>,
    host: &'a [core::Signature],
    diagnostics: &'a mut Diagnostics,
    checked: Checked,
    written_types: Arena<TypeExprId, Option<Type>>,
    scopes: Scopes<Meaning>,
    /// The definition whose body is being checked.
    current: Option<DefinitionId>,
    is_variable_used: Arena<VariableId, bool>,
    is_definition_used: Arena<DefinitionId, bool>,
    mentions_itself: bool,
    /// Set inside what a syntax error may have distorted, and after another language's keyword.
    is_silent: bool,
    /// Two branches or operands that are wrong in the same way are one mistake.
    last_mismatch: Option<(Reason, Type)>,
    /// An unknown name is reported once for each definition that uses it.
    reported_in: Arena<Symbol, Option<DefinitionId>>,
}

impl Checker<'_> {
    fn declare_definitions(&mut self) {
        self.declare_supplied();
        for builtin in Builtin::ALL {
            if let Some(symbol) = self.symbols.get(builtin.name()) {
                self.scopes.declare(symbol, Meaning::Builtin(builtin));
            }
        }
        for (id, definition) in self.ast.definitions.iter() {
            let params = &self.ast.params[definition.params];
            for param in params {
                self.checked.variable_types[param.variable] = self.written(param.ty);
            }
            let result = self.written(definition.result);
            let param_types = params.iter().map(|param| self.checked.variable_types[param.variable]);
            let whole = self.checked.types.function(param_types, result);
            self.checked.signatures.push(Signature { whole, result });
            self.declare_definition(id, definition);
        }
    }

    fn declare_definition(&mut self, id: DefinitionId, definition: &Definition) {
        let Name { symbol, span } = definition.name;
        let name = self.symbols.text(symbol);
        match self.scopes.get(symbol) {
            _ if name == "_" => {}
            Some(Meaning::Definition(first)) => {
                let first = self.ast.definitions[first].name.span;
                self.diagnostics.error(|| checks::repeated(definition.noun(), name, span, first));
            }
            Some(Meaning::Builtin(_)) => self.diagnostics.error(|| redefined_builtin(name, span)),
            _ => {
                self.scopes.declare(symbol, Meaning::Definition(id));
                if definition.fixity.is_some() {
                    self.checked.operators.insert(symbol, id);
                }
            }
        }
    }

    fn find_main(&mut self, needs_main: bool) {
        let Some(Meaning::Definition(id)) = self.symbols.get("main").and_then(|main| self.scopes.get(main)) else {
            if needs_main {
                self.diagnostics.report(self.no_main());
            }
            return;
        };
        self.checked.main = Some(id);
        self.is_definition_used[id] = true;
        let (main, Signature { whole, result }) = (&self.ast.definitions[id], self.checked.signatures[id]);
        if whole == Type::ERROR {
            return;
        }
        if let Some(first) = self.ast.params[main.params].first() {
            let span = self.ast.variables[first.variable].span;
            let error = Diagnostic::new(codes::MAIN, span, "`main` cannot have parameters");
            self.diagnostics.report(error.help("get its input with `read`: `let n = read in ...`"));
        } else if ![Type::UNIT, Type::INT].contains(&self.checked.types.canonical(result)) {
            let message = format!("`main` must give `()` or `int`, not `{}`", self.show(result));
            let error = Diagnostic::new(codes::MAIN, self.ast.types[main.result].span, message);
            self.diagnostics.report(error.help("show results with `print_int` or `print_bool`, which give `()`"));
        }
    }

    fn no_main(&self) -> Diagnostic {
        let names = || self.ast.definitions.items().iter().map(|definition| definition.name);
        let similar = quintet_source::closest("main", names().map(|name| self.symbols.text(name.symbol)));
        let error = |span| Diagnostic::new(codes::MAIN, span, "this file has no `main`");
        match names().find(|name| Some(self.symbols.text(name.symbol)) == similar) {
            Some(Name { span, .. }) => error(span).fix("did you mean `main`?", span, "main"),
            None => error(self.ast.definitions.items().last().map_or(Span::default(), |last| last.span.after()))
                .help("a run starts there: add `define main : () = ...`"),
        }
    }

    fn body(&mut self, id: DefinitionId, definition: &Definition) {
        (self.current, self.mentions_itself, self.is_silent) = (Some(id), false, false);
        self.scopes.enter();
        for param in &self.ast.params[definition.params] {
            if self.symbols.text(self.ast.variables[param.variable].symbol) != "_" {
                self.declare_variable(param.variable, "parameter", definition.span);
            }
        }
        if self.ast.bare.is_some_and(|bare| bare.definition == id) {
            let found = self.expr(definition.body, None);
            self.checked.signatures[id] = Signature { whole: found, result: found };
        } else {
            self.expr(definition.body, Some(Expected::new(self.checked.signatures[id].result, Reason::Result(id))));
        }
        self.scopes.leave();
        if self.mentions_itself {
            self.warn_if_endless(id, definition);
        }
    }

    /// No other variable in `group`, a pattern or a definition's heading, may have the same name.
    fn declare_variable(&mut self, variable: VariableId, noun: &str, group: Span) {
        let Name { symbol, span } = self.ast.variables[variable];
        if let Some(Meaning::Variable(earlier)) = self.scopes.declare(symbol, Meaning::Variable(variable)) {
            let first = self.ast.variables[earlier].span;
            if first.start >= group.start {
                self.report(|this| checks::repeated(noun, this.symbols.text(symbol), span, first));
            }
        }
    }

    fn written(&self, ty: TypeExprId) -> Type {
        self.written_types[ty].unwrap_or(Type::ERROR)
    }

    fn show(&self, ty: Type) -> String {
        self.checked.types.show(ty, self.source.text())
    }

    fn is_reporting(&self) -> bool {
        !self.is_silent && !self.diagnostics.is_full()
    }

    #[cold]
    fn report(&mut self, make: impl FnOnce(&Self) -> Diagnostic) {
        if self.is_reporting() {
            self.diagnostics.report(make(self));
        }
    }
}

pub fn redefined_builtin(name: &str, span: Span) -> Diagnostic {
    Diagnostic::new(shared::REPEATED_DEFINITION, span, format!("`{name}` is built in")).help("choose another name")
}

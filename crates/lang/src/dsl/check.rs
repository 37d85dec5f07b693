//! Resolves dsl's names, counts arguments, and warns of results and parameters that go to waste.

use quintet_core::Signature;
use quintet_source::{Arena, Diagnostic, Diagnostics, List, Name, Scopes, Span, Symbol, stack};
use rustc_hash::FxHashMap;

use super::ast::{Ast, Block, Expr, ExprId, ExprKind, Fate, FunctionId, StatementKind};
use super::{codes, host};
use crate::checks::{self, Paths};

pub const NO_INPUT: &str = "dsl has no input: the parameters of `main` get their values from the command line";

/// What the names mean.
pub struct Resolution {
    pub functions: Arena<Symbol, Option<FunctionId>>,
    /// The host's functions that the source names, and does not define itself.
    pub supplied: FxHashMap<Symbol, Signature>,
    /// For each expression that names a parameter, its place in the list of the function around.
    pub parameters: Arena<ExprId, Option<u32>>,
}

pub fn check(ast: &Ast, diagnostics: &mut Diagnostics) -> Resolution {
    check_for_host(ast, &[], diagnostics)
}

/// The same, where a host supplies these functions.
pub fn check_for_host(ast: &Ast, host: &[Signature], diagnostics: &mut Diagnostics) -> Resolution {
    let named = |signature: &Signature| Some((ast.symbols.get(&signature.name)?, signature.clone()));
    let mut resolution = Resolution {
        functions: ast.symbols.table(None),
        supplied: host.iter().filter_map(named).collect(),
        parameters: Arena::filled(ast.exprs.len(), None),
    };
    for (id, function) in ast.functions.iter() {
        let Name { symbol, span } = function.name;
        let first = *resolution.functions[symbol].get_or_insert(id);
        if first != id {
            diagnostics
                .error(|| checks::repeated("function", &ast.symbols[symbol], span, ast.functions[first].name.span));
        }
    }
    resolution.supplied.retain(|&symbol, _| resolution.functions[symbol].is_none());
    let (scopes, is_read) = (&mut Scopes::default(), &mut Vec::new());
    for current in ast.functions.ids() {
        Checker { ast, host, current, resolution: &mut resolution, scopes, is_read, diagnostics }.function();
    }
    resolution
}

struct Checker<'a> {
    ast: &'a Ast<'a>,
    host: &'a [Signature],
    current: FunctionId,
    resolution: &'a mut Resolution,
    /// Each parameter's place; none for a name that a reported statement tried to declare.
    scopes: &'a mut Scopes<Option<u32>>,
    /// For each parameter of the current function.
    is_read: &'a mut Vec<bool>,
    diagnostics: &'a mut Diagnostics,
}

impl Checker<'_> {
    fn function(&mut self) {
        let Ast { symbols, functions, .. } = self.ast;
        let function = &functions[self.current];
        let parameters = &self.ast.parameters[function.parameters];
        self.scopes.enter();
        for (place, &Name { symbol, span }) in parameters.iter().enumerate() {
            if let Some(Some(first)) = self.scopes.declare(symbol, Some(place as u32)) {
                self.diagnostics
                    .error(|| checks::repeated("parameter", &symbols[symbol], span, parameters[first as usize].span));
            }
        }
        self.is_read.clear();
        self.is_read.resize(parameters.len(), false);

        let paths = self.block(function.body, Fate::Final);
        self.scopes.leave();

        paths.warn_if_endless(&symbols[function.name.symbol], function.name.span, self.diagnostics);
        for (parameter, _) in parameters.iter().zip(&*self.is_read).filter(|(_, is_read)| !**is_read) {
            checks::unused("parameter", &symbols[parameter.symbol], parameter.span, self.diagnostics);
        }
    }

    fn block(&mut self, block: Block, fate: Fate) -> Paths {
        let mut paths = Paths::PLAIN;
        for (statement, fate) in self.ast.fates(block, fate) {
            paths = paths.then(match statement.kind {
                StatementKind::If { test, then, otherwise } => {
                    stack::grow(|| self.expr(test).then(self.block(then, fate).or(self.block(otherwise, fate))))
                }
                StatementKind::Return(value) => {
                    if let Fate::Overridden(later) = fate {
                        self.diagnostics.warn(|| overridden(statement.span, later));
                    }
                    self.expr(value)
                }
                StatementKind::Error(target) => {
                    if let Some(symbol) = target.filter(|&symbol| self.scopes.get(symbol).is_none()) {
                        self.scopes.declare(symbol, None);
                    }
                    Paths::PLAIN
                }
            });
        }
        paths
    }

    fn expr(&mut self, id: ExprId) -> Paths {
        let Expr { kind, span } = self.ast.exprs[id];
        match kind {
            ExprKind::Integer(_) | ExprKind::Error => {}
            ExprKind::Name(symbol) => match self.scopes.get(symbol) {
                Some(Some(place)) => {
                    (self.resolution.parameters[id], self.is_read[place as usize]) = (Some(place), true)
                }
                Some(None) => {}
                None => self.unknown_parameter(Name { symbol, span }),
            },
            ExprKind::Call(name, arguments) => return stack::grow(|| self.call(name, arguments, span)),
            ExprKind::Binary(left, _, _, right) => return self.expr(left).then(self.expr(right)),
        }
        Paths::PLAIN
    }

    fn call(&mut self, name: Name, arguments: List<ExprId>, span: Span) -> Paths {
        let ast = self.ast;
        let paths =
            ast.arguments[arguments].iter().fold(Paths::PLAIN, |paths, &argument| paths.then(self.expr(argument)));
        let Some(id) = self.resolution.functions[name.symbol] else {
            match self.resolution.supplied.get(&name.symbol) {
                Some(signature) => host::check_call(signature, span, arguments.len(), self.diagnostics),
                None => self.unknown_function(name),
            }
            return paths;
        };
        let callee = &ast.functions[id];
        if callee.has_sound_head && callee.parameters.len() != arguments.len() {
            let (text, wanted) = (&ast.symbols[name.symbol], callee.parameters.len());
            self.diagnostics.error(|| checks::argument_count(text, span, arguments.len(), callee.name.span, wanted));
        }
        if id == self.current { paths.then(Paths::self_call(span)) } else { paths }
    }

    #[cold]
    fn unknown_parameter(&mut self, Name { symbol, span }: Name) {
        let (symbols, function) = (&self.ast.symbols, &self.ast.functions[self.current]);
        if !function.has_sound_head {
            return;
        }
        self.diagnostics.error(|| {
            let text = &symbols[symbol];
            let error = checks::unknown("name", text, span, self.scopes.visible().map(|visible| &symbols[visible]));
            match text {
                _ if self.resolution.functions[symbol].is_some() || self.resolution.supplied.contains_key(&symbol) => {
                    error.help(format!("`{text}` is a function: call it as `{text}(...)`"))
                }
                "true" | "True" => error.fix("write `1`", span, "1"),
                "false" | "False" => error.fix("write `0`", span, "0"),
                _ if error.helps.is_empty() && checks::is_foreign_input(text) => error.note(NO_INPUT),
                _ if error.helps.is_empty() => {
                    error.also(function.name.span, format!("this function has no parameter `{text}`"))
                }
                _ => error,
            }
        });
    }

    #[cold]
    fn unknown_function(&mut self, Name { symbol, span }: Name) {
        let Ast { symbols, functions, .. } = self.ast;
        self.diagnostics.error(|| {
            let defined = functions.items().iter().map(|function| &symbols[function.name.symbol]);
            let supplied = self.host.iter().map(|signature| &*signature.name);
            let error = checks::unknown("function", &symbols[symbol], span, defined.chain(supplied));
            match self.scopes.get(symbol) {
                Some(_) => error.note("a parameter is an integer, and cannot be called"),
                None if error.helps.is_empty() && checks::is_foreign_input(&symbols[symbol]) => error.note(NO_INPUT),
                None if error.helps.is_empty() && self.host.is_empty() => error.note("dsl has no built-in functions"),
                None => error,
            }
        });
    }
}

fn overridden(statement: Span, later: Span) -> Diagnostic {
    Diagnostic::new(codes::OVERRIDDEN, statement, "this result is always overridden")
        .also(later, "this replaces it")
        .note("`return` sets the result, and does not leave the function")
        .help("to choose between results, put them in the two blocks of one `if`")
}

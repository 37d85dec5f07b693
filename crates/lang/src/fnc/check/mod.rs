//! Resolves names, and reports those that mean nothing.
//!
//! A function sees the variables of the scopes around it even if they are declared below it. So a body is resolved
//! first without the functions that it defines, and then those are, with each scope's variables all in sight.

mod mistakes;
mod resolution;

use quintet_core::Signature;
use quintet_source::codes::UNOPENED;
use quintet_source::{Arena, Diagnostic, Diagnostics, List, Lists, Scopes, Span, Symbol, stack};
use rustc_hash::FxHashSet;

pub use self::mistakes::is_foreign_output;
use self::resolution::{FunctionFacts, ScopeFacts};
pub use self::resolution::{Resolution, Role, Variable, VariableId};
use super::ast::{Ast, CallId, ExprId, ExprKind, FunctionId, NameId, ScopeId, Statement, StatementKind};
use super::{codes, host};
use crate::checks;

pub fn resolve(ast: &Ast, diagnostics: &mut Diagnostics) -> Resolution {
    resolve_for(ast, None, diagnostics)
}

/// The same, perhaps for a host. It supplies these functions, and can call those of the top level.
pub fn resolve_for(ast: &Ast, host: Option<&[Signature]>, diagnostics: &mut Diagnostics) -> Resolution {
    let named = |signature: &Signature| Some((ast.symbols.get(&signature.name)?, signature.clone()));
    let mut resolution = Resolution {
        variables: Arena::default(),
        names: Arena::filled(ast.names.len(), None),
        callees: Arena::filled(ast.calls.len(), None),
        misfits: Vec::new(),
        functions: Arena::filled(
            ast.functions.len(),
            FunctionFacts { callees: List::EMPTY, colours_read: 0, is_called: false },
        ),
        exported: Vec::new(),
        supplied: host.into_iter().flatten().filter_map(named).collect(),
        scopes: Arena::filled(ast.scopes.len(), ScopeFacts { declared: List::EMPTY, assigned: List::EMPTY }),
        variable_lists: Lists::default(),
        function_lists: Lists::default(),
    };
    if host.is_some() {
        for function in functions_in(ast, ast.functions[ast.main()].body) {
            resolution.exported.push(function);
            resolution.functions[function].is_called = true;
        }
    }
    let mut resolver = Resolver {
        ast,
        host: host.unwrap_or_default(),
        lacks_bracket: diagnostics.iter().any(|error| [UNOPENED, codes::MALFORMED_HEAD].contains(&error.code)),
        diagnostics,
        resolution,
        variables: Scopes::default(),
        functions: Scopes::default(),
        function: ast.main(),
        scope: ast.functions[ast.main()].body,
        depth: 0,
        captures: 0,
        declared: Vec::new(),
        assigned: Vec::new(),
        callees: Vec::new(),
        agenda: Vec::new(),
        unknown: Vec::new(),
        reported: FxHashSet::default(),
    };
    resolver.function(ast.main());
    resolver.report_unknown_variables();
    resolver.resolution
}

/// A step of the second walk through a body, which visits only the scopes with functions in them.
#[derive(Clone, Copy)]
enum Step {
    Enter(ScopeId),
    Leave,
}

struct Resolver<'a, 's> {
    ast: &'a Ast<'s>,
    host: &'a [Signature],
    diagnostics: &'a mut Diagnostics,
    /// Whether an opening bracket may be missing, so that the scopes are not the ones that were meant.
    lacks_bracket: bool,
    resolution: Resolution,
    variables: Scopes<VariableId>,
    functions: Scopes<FunctionId>,
    function: FunctionId,
    scope: ScopeId,
    depth: u32,
    captures: u32,
    // What the open scopes declare and assign, and what the function calls.
    declared: Vec<VariableId>,
    assigned: Vec<VariableId>,
    callees: Vec<FunctionId>,
    agenda: Vec<Step>,
    /// The errors for unknown variables, which wait until all declarations are known.
    unknown: Vec<(NameId, Diagnostic)>,
    /// The unknown names that each function has had an error for.
    reported: FxHashSet<(FunctionId, Symbol)>,
}

/// Scopes and statements.
impl Resolver<'_, '_> {
    fn function(&mut self, id: FunctionId) {
        let ast = self.ast;
        self.function = id;
        self.scope(ast.functions[id].body, &ast.parameters[ast.functions[id].parameters], Role::Parameter);
        self.resolution.functions[id].callees = self.resolution.function_lists.push(self.callees.drain(..));

        for step in std::mem::take(&mut self.agenda) {
            let Step::Enter(scope) = step else {
                self.leave();
                continue;
            };
            self.enter(scope);
            for &variable in self.resolution.declared_in(scope) {
                self.variables.declare(ast.names[self.resolution.variables[variable].declaration].symbol, variable);
            }
            functions_in(ast, scope).for_each(|inner| stack::grow(|| self.function(inner)));
        }
    }

    /// Resolves a scope, but for its functions. It starts with the variables `given`.
    fn scope(&mut self, scope: ScopeId, given: &[NameId], role: Role) {
        let (ast, outer) = (self.ast, std::mem::replace(&mut self.scope, scope));
        let (declared, assigned, steps) = (self.declared.len(), self.assigned.len(), self.agenda.len());
        self.agenda.push(Step::Enter(scope));
        let has_functions = self.enter(scope);
        self.depth += 1;
        given.iter().for_each(|&name| self.declare(name, role));
        stack::grow(|| ast.statements_of(scope).iter().for_each(|&statement| self.statement(statement)));
        self.depth -= 1;
        self.leave();
        self.scope = outer;
        if has_functions || self.agenda.len() > steps + 1 {
            self.agenda.push(Step::Leave);
        } else {
            self.agenda.pop();
        }

        let Resolution { variables, variable_lists, scopes, .. } = &mut self.resolution;
        self.assigned[assigned..].sort_unstable();
        let distinct = self.assigned[assigned..].chunk_by(VariableId::eq).map(|run| run[0]);
        let outside = variable_lists.push(distinct.filter(|&variable| variables[variable].scope != scope));
        self.assigned.truncate(assigned);
        self.assigned.extend_from_slice(&variable_lists[outside]);
        scopes[scope] =
            ScopeFacts { declared: variable_lists.push_from(&mut self.declared, declared), assigned: outside };
    }

    /// Opens a scope with its functions in sight, and tells whether it has any.
    fn enter(&mut self, scope: ScopeId) -> bool {
        let (ast, mut has_functions) = (self.ast, false);
        self.variables.enter();
        self.functions.enter();
        for function in functions_in(ast, scope) {
            has_functions = true;
            let name = ast.functions[function].name;
            if let Some(first) = self.functions.declare(ast.names[name].symbol, function) {
                self.repeated("function", name, ast.functions[first].name, "give one of them another name");
            }
        }
        has_functions
    }

    fn leave(&mut self) {
        self.variables.leave();
        self.functions.leave();
    }

    fn statement(&mut self, Statement { kind, span }: Statement) {
        let ast = self.ast;
        match kind {
            StatementKind::Function(_) | StatementKind::Error => {}
            StatementKind::Block(scope) => self.body(scope),
            StatementKind::If(arms, otherwise) => {
                for arm in &ast.arms[arms] {
                    self.expr(arm.condition);
                    self.body(arm.body);
                }
                otherwise.into_iter().for_each(|body| self.body(body));
            }
            StatementKind::While(condition, body) => {
                self.expr(condition);
                self.body(body);
            }
            StatementKind::For(range, body) => {
                ast.ranges[range].bounds().for_each(|bound| self.expr(bound.value));
                self.scope(body, &[ast.ranges[range].variable], Role::Counter);
            }
            StatementKind::Echo(expr) | StatementKind::Call(expr) | StatementKind::HandOver(_, expr) => self.expr(expr),
            StatementKind::Input(name) => self.assign(name),
            StatementKind::Assign(name, value) => {
                self.expr(value);
                self.assign(name);
            }
            StatementKind::Var(name, None) => self.declare(name, Role::Unset),
            StatementKind::Var(name, Some(value)) => {
                self.expr(value);
                self.declare(name, Role::Initialised);
            }
            StatementKind::Return(value) => {
                if self.function == ast.main() && !self.lacks_bracket {
                    let error = Diagnostic::new(codes::RETURN_OUTSIDE_FUNCTION, span, "`return` outside a function");
                    self.diagnostics
                        .report(error.help("a program ends after its last statement; show a value with `echo`"));
                }
                value.into_iter().for_each(|value| self.expr(value));
            }
        }
    }

    fn body(&mut self, scope: ScopeId) {
        self.scope(scope, &[], Role::Initialised);
    }

    /// Most expressions are names and integers, which are not worth a call.
    #[inline(always)]
    fn expr(&mut self, expr: ExprId) {
        match self.ast.exprs[expr].kind {
            ExprKind::Integer(_) => {}
            ExprKind::Variable(name) => self.read(name),
            _ => self.parts(expr),
        }
    }

    fn parts(&mut self, expr: ExprId) {
        let ast = self.ast;
        match ast.exprs[expr].kind {
            ExprKind::Integer(_)
            | ExprKind::String(_)
            | ExprKind::Boolean(_)
            | ExprKind::Variable(_)
            | ExprKind::Error => {}
            ExprKind::Group(inner) | ExprKind::Unary(_, inner) => stack::grow(|| self.expr(inner)),
            ExprKind::Chain(first, links) => {
                self.expr(first);
                for link in &ast.links[links] {
                    self.expr(link.operand);
                }
            }
            ExprKind::Call(call) => {
                stack::grow(|| {
                    ast.arguments[ast.calls[call].arguments].iter().for_each(|&argument| self.expr(argument))
                });
                self.call(call, ast.exprs[expr].span);
            }
        }
    }
}

/// Names.
impl Resolver<'_, '_> {
    fn declare(&mut self, name: NameId, role: Role) {
        let variable = self.resolution.variables.push(Variable {
            declaration: name,
            role,
            owner: self.function,
            scope: self.scope,
            depth: self.depth,
            colour: None,
            is_read: false,
            reassigned: false,
            assigned_from_afar: false,
        });
        self.resolution.names[name] = Some(variable);
        self.declared.push(variable);
        if let Some(first) = self.variables.declare(self.ast.names[name].symbol, variable) {
            let (what, help) = match role {
                Role::Parameter => ("parameter", "give one of them another name"),
                _ => ("variable", "to change its value, leave out `var`"),
            };
            self.repeated(what, name, self.resolution.variables[first].declaration, help);
        }
    }

    fn assign(&mut self, name: NameId) {
        let Some(id) = self.find(name) else { return self.declare(name, Role::Initialised) };
        let variable = &mut self.resolution.variables[id];
        variable.reassigned = true;
        if variable.is_far_from(self.function, self.depth) {
            variable.assigned_from_afar = true;
        } else {
            self.assigned.push(id);
        }
    }

    #[inline]
    fn read(&mut self, name: NameId) {
        let Some(id) = self.find(name) else { return self.unknown_variable(name) };
        let variable = &mut self.resolution.variables[id];
        variable.is_read = true;
        if let Some(colour) = variable.colour.filter(|_| variable.owner != self.function) {
            self.resolution.functions[self.function].colours_read |= 1 << colour;
        }
    }

    /// Resolves a use of a variable, which captures it if it is another function's.
    #[inline]
    fn find(&mut self, name: NameId) -> Option<VariableId> {
        let id = self.variables.get(self.ast.names[name].symbol)?;
        self.resolution.names[name] = Some(id);
        let variable = &mut self.resolution.variables[id];
        if variable.owner != self.function && !variable.is_captured() {
            variable.colour = Some((self.captures % u64::BITS) as u8);
            self.captures += 1;
        }
        Some(id)
    }

    fn call(&mut self, id: CallId, span: Span) {
        let (ast, call) = (self.ast, self.ast.calls[id]);
        let symbol = ast.names[call.name].symbol;
        let Some(callee) = self.functions.get(symbol) else {
            return match self.resolution.supplied.get(&symbol) {
                Some(_) if ast.skipped.contains(&symbol) => {}
                Some(signature) => host::check_call(signature, span, call.arguments.len(), self.diagnostics),
                None => self.unknown_function(call.name),
            };
        };
        let (given, function) = (call.arguments.len(), ast.functions[callee]);
        if given == function.parameters.len() {
            self.resolution.callees[id] = Some(callee);
            self.resolution.functions[callee].is_called |= callee != self.function;
            return self.callees.push(callee);
        }
        self.resolution.misfits.push((id, callee));
        if !ast.skipped.contains(&symbol) {
            let definition = ast.names[function.name].span;
            self.diagnostics.error(|| {
                checks::argument_count(ast.text(call.name), span, given, definition, function.parameters.len())
            });
        }
    }
}

fn functions_in<'a>(ast: &'a Ast, scope: ScopeId) -> impl Iterator<Item = FunctionId> + use<'a> {
    ast.statements_of(scope).iter().filter_map(|statement| match statement.kind {
        StatementKind::Function(function) => Some(function),
        _ => None,
    })
}

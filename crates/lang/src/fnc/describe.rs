//! An fnc program as tools see it.

use quintet_source::{Arena, Span, Token, TokenClass};

use super::ast::{Ast, Expr, ExprId, ExprKind, FunctionId, NameId, ScopeId, Statement, StatementKind};
use super::check::{Resolution, Role, VariableId};
use super::infer::{Inference, Types};
use crate::{Definition, DefinitionId, DefinitionKind, Names, Namespace, Outline, Reference};

/// The tokens, with the words that are keywords only in their places classed as such.
pub fn tokens(ast: &Ast, mut tokens: Vec<Token>) -> Vec<Token> {
    let statements = ast.all_statements().filter(|statement| {
        use StatementKind::*;
        matches!(statement.kind, Var(..) | While(..) | For(..) | Return(_))
    });
    let bounds = ast.ranges.items().iter().flat_map(|range| range.bounds());
    for span in statements.map(|statement| statement.span).chain(bounds.map(|bound| bound.span)) {
        if let Ok(at) = tokens.binary_search_by_key(&span.start, |token| token.span.start)
            && tokens[at].class == TokenClass::Name
        {
            tokens[at].class = TokenClass::Keyword;
        }
    }
    tokens
}

pub fn outline(ast: &Ast) -> Outline {
    let mut outline = Outline::default();
    statements(&mut outline, ast, ast.functions[ast.main()].body);
    outline
}

fn statements(outline: &mut Outline, ast: &Ast, scope: ScopeId) {
    ast.statements_of(scope).iter().for_each(|&each| statement(outline, ast, each));
}

fn body(outline: &mut Outline, ast: &Ast, label: &str, scope: ScopeId) {
    outline.node(label, ast.scopes[scope].span, |outline| statements(outline, ast, scope));
}

fn statement(outline: &mut Outline, ast: &Ast, Statement { kind, span }: Statement) {
    let named = |what: &str, name: NameId| format!("{what} {}", ast.text(name));
    match kind {
        StatementKind::Function(function) => {
            let function = ast.functions[function];
            outline.node(named("function", function.name), span, |outline| {
                for &parameter in &ast.parameters[function.parameters] {
                    outline.leaf(named("parameter", parameter), ast.names[parameter].span);
                }
                body(outline, ast, "body", function.body);
            });
        }
        StatementKind::If(arms, otherwise) => outline.node("if", span, |outline| {
            for arm in &ast.arms[arms] {
                expr(outline, ast, arm.condition);
                body(outline, ast, "then", arm.body);
            }
            otherwise.into_iter().for_each(|scope| body(outline, ast, "else", scope));
        }),
        StatementKind::While(condition, scope) => outline.node("while", span, |outline| {
            expr(outline, ast, condition);
            body(outline, ast, "body", scope);
        }),
        StatementKind::For(range, scope) => outline.node(named("for", ast.ranges[range].variable), span, |outline| {
            for (label, bound) in ["from", "to", "step"].into_iter().zip(ast.ranges[range].bounds()) {
                parent(outline, ast, label, ast.exprs[bound.value].span, [bound.value]);
            }
            body(outline, ast, "body", scope);
        }),
        StatementKind::Block(scope) => body(outline, ast, "block", scope),
        StatementKind::Echo(value) | StatementKind::HandOver(_, value) => parent(outline, ast, "echo", span, [value]),
        StatementKind::Input(name) => outline.leaf(named("input", name), span),
        StatementKind::Return(value) => parent(outline, ast, "return", span, value),
        StatementKind::Var(name, value) => parent(outline, ast, &named("var", name), span, value),
        StatementKind::Assign(name, value) => parent(outline, ast, &named("assign", name), span, [value]),
        StatementKind::Call(call) => expr(outline, ast, call),
        StatementKind::Error => outline.leaf("error", span),
    }
}

fn parent(outline: &mut Outline, ast: &Ast, label: &str, span: Span, children: impl IntoIterator<Item = ExprId>) {
    outline.node(label, span, |outline| children.into_iter().for_each(|child| expr(outline, ast, child)));
}

fn expr(outline: &mut Outline, ast: &Ast, id: ExprId) {
    let Expr { kind, span } = ast.exprs[id];
    match kind {
        ExprKind::Integer(value) => outline.leaf(format!("integer {value}"), span),
        ExprKind::String(string) => {
            outline.leaf(format!("string {:?}", String::from_utf8_lossy(ast.string(string))), span)
        }
        ExprKind::Boolean(value) => outline.leaf(format!("boolean {value}"), span),
        ExprKind::Variable(name) => outline.leaf(format!("variable {}", ast.text(name)), span),
        ExprKind::Call(call) => {
            let call = ast.calls[call];
            parent(
                outline,
                ast,
                &format!("call {}", ast.text(call.name)),
                span,
                ast.arguments[call.arguments].iter().copied(),
            );
        }
        ExprKind::Group(inner) => parent(outline, ast, "parentheses", span, [inner]),
        ExprKind::Unary(op, operand) => parent(outline, ast, &format!("unary {}", op.sign()), span, [operand]),
        ExprKind::Chain(first, links) => outline.node("chain", span, |outline| {
            expr(outline, ast, first);
            for link in &ast.links[links] {
                let span = Span::new(link.span.start, ast.exprs[link.operand].span.end.max(link.span.end));
                parent(outline, ast, link.op.sign(), span, [link.operand]);
            }
        }),
        ExprKind::Error => outline.leaf("error", span),
    }
}

/// The definitions, each with its inferred types: the variables in order, and then the functions.
pub fn names(ast: &Ast, resolution: &Resolution, inference: &Inference) -> Names {
    let (types, setters) = (assigned_types(ast, resolution, inference), setters(ast));
    let mut names = Names::default();
    let mut define = |definition: Definition| (!definition.name.is_empty()).then(|| names.definitions.push(definition));

    let mut variables: Arena<VariableId, Option<DefinitionId>> = Arena::default();
    for (id, variable) in resolution.variables.iter() {
        let (name, span) = (ast.text(variable.declaration), ast.names[variable.declaration].span);
        let (scope, extent) = (ast.scopes[variable.scope].span, setters[variable.declaration].unwrap_or(span));
        let kind = if variable.role == Role::Parameter { DefinitionKind::Parameter } else { DefinitionKind::Variable };
        let visible = Span::new(extent.end.max(scope.start), scope.end.max(extent.end));
        let definition = Definition::new(name, kind, span, visible, typed(name, types[id]));
        variables.push(define(Definition { extent, shared: Some(scope), ..definition }));
    }
    let mut functions: Arena<FunctionId, Option<DefinitionId>> = Arena::filled(ast.functions.len(), None);
    for (scope, &Statement { kind, span: extent }) in
        ast.scopes.ids().flat_map(|scope| ast.statements_of(scope).iter().map(move |each| (scope, each)))
    {
        if let StatementKind::Function(id) = kind {
            let (name, visible, detail) =
                (ast.functions[id].name, ast.scopes[scope].span, signature(ast, inference, id));
            let definition =
                Definition::new(ast.text(name), DefinitionKind::Function, ast.names[name].span, visible, detail);
            functions[id] = define(Definition { namespace: Namespace::Functions, extent, ..definition });
        }
    }

    let uses = resolution.names.iter().filter_map(|(name, &variable)| {
        variables[variable.filter(|&variable| resolution.variables[variable].declaration != name)?].zip(Some(name))
    });
    let fits = resolution.callees.iter().filter_map(|(call, &callee)| Some((call, callee?)));
    let calls = (fits.chain(resolution.misfits.iter().copied()))
        .filter_map(|(call, callee)| functions[callee].zip(Some(ast.calls[call].name)));
    let refer = |(definition, name): (DefinitionId, NameId)| Reference {
        span: ast.names[name].span,
        definition,
        assigns: setters[name].is_some(),
    };
    names.references = uses.chain(calls).map(refer).collect();
    names
}

/// For each name, the statement that declares or assigns it there.
fn setters(ast: &Ast) -> Arena<NameId, Option<Span>> {
    let mut setters = Arena::filled(ast.names.len(), None);
    for statement in ast.all_statements() {
        if let StatementKind::Var(name, _) | StatementKind::Assign(name, _) | StatementKind::Input(name) =
            statement.kind
        {
            setters[name] = Some(statement.span);
        }
    }
    setters
}

/// All that is ever put in each variable.
fn assigned_types(ast: &Ast, resolution: &Resolution, inference: &Inference) -> Arena<VariableId, Types> {
    let mut types = Arena::filled(resolution.variables.len(), Types::NONE);
    let mut add = |name: NameId, more| resolution.names[name].into_iter().for_each(|variable| types[variable] |= more);
    for statement in ast.all_statements() {
        match statement.kind {
            StatementKind::Input(name) => add(name, Types::STRING),
            StatementKind::For(range, _) => add(ast.ranges[range].variable, Types::INT),
            StatementKind::Var(name, Some(value)) | StatementKind::Assign(name, value) => {
                add(name, inference.types_anywhere(inference.node(value)).assigned());
            }
            StatementKind::Function(id) => parameters(ast, inference, id).for_each(|(name, types)| add(name, types)),
            _ => {}
        }
    }
    types
}

fn parameters<'a>(
    ast: &'a Ast,
    inference: &'a Inference,
    id: FunctionId,
) -> impl Iterator<Item = (NameId, Types)> + use<'a> {
    let names = ast.parameters[ast.functions[id].parameters].iter().enumerate();
    names.map(move |(index, &name)| (name, inference.types_anywhere(inference.parameter(id, index))))
}

fn signature(ast: &Ast, inference: &Inference, id: FunctionId) -> String {
    let parameters: Vec<String> =
        parameters(ast, inference, id).map(|(name, types)| typed(ast.text(name), types)).collect();
    let head = format!("function {}({})", ast.text(ast.functions[id].name), parameters.join(", "));
    typed(&head, inference.types_anywhere(inference.result(id)))
}

/// `name: types`, or the name alone where nothing is known.
fn typed(name: &str, types: Types) -> String {
    if types == Types::NONE { name.to_owned() } else { format!("{name}: {}", types.name()) }
}

//! fnc at a prompt, where an entry stands between a `var` for each earlier variable and the handover of them all.

use quintet_core::Program;
use quintet_source::{Diagnostics, Name, Source, Span, Symbol};
use rustc_hash::FxHashSet;

use super::ast::{Ast, Expr, ExprId, ExprKind, NameId, Statement, StatementKind};
use super::calls::Calls;
use super::infer::Inference;
use super::lexer::Kind;
use super::{Fnc, check, lexer, lint, lower, parser};
use crate::DefinitionKind;
use crate::prompt::{Earlier, Ending, Item, Prompt, Reading, Value, forgive_semicolons, starts_midway};

impl Prompt for Fnc {
    fn read(&self, entry: &Source, _: &Earlier, diagnostics: &mut Diagnostics) -> Reading {
        let tokens = lexer::scan(entry, diagnostics);
        let ast = parser::parse_entry(entry, &tokens, self.0, diagnostics);
        lexer::blame_only_the_quote(entry, diagnostics);
        let mut reading = Reading::new(tokens.classified());
        let statements = top_level(&ast);
        let item = |statement: &Statement| {
            let StatementKind::Function(function) = statement.kind else { return None };
            let name = ast.names[ast.functions[function].name].span;
            Some(Item { kind: DefinitionKind::Function, name, extent: statement.span })
        };
        reading.items = statements.iter().filter_map(item).collect();
        reading.has_code = reading.items.len() < statements.len();

        let is_bare = statements.last().is_some_and(|last| matches!(last.kind, StatementKind::Call(_)));
        if reading.lacks_semicolon(entry) && !is_bare {
            reading.extend(false);
        }
        // A statement without braces ends with the one that is its body.
        let last = std::iter::successors(statements.last(), |statement| {
            let body = match statement.kind {
                StatementKind::If(arms, otherwise) => otherwise.or(ast.arms[arms].last().map(|arm| arm.body))?,
                StatementKind::While(_, body) | StatementKind::For(_, body) => body,
                StatementKind::Function(function) => ast.functions[function].body,
                _ => return None,
            };
            ast.statements_of(body).last().filter(|_| !entry.slice(ast.scopes[body].span).starts_with('{'))
        });
        for (depth, statement) in last.enumerate() {
            match statement.kind {
                StatementKind::If(_, None) => reading.extend(true),
                StatementKind::Return(None) if depth > 0 && !entry.slice(statement.span).ends_with(';') => {
                    reading.ending = Ending::Incomplete;
                }
                _ => {}
            }
        }
        reading
    }

    fn translate(&self, source: &Source, earlier: &Earlier, diagnostics: &mut Diagnostics) -> Option<Program> {
        let tokens = lexer::scan(source, diagnostics);
        let mut ast = parser::parse_entry(source, &tokens, self.0, diagnostics);
        forgive_semicolons(diagnostics);
        surround(&mut ast, source, earlier);
        let resolution = check::resolve(&ast, diagnostics);
        if diagnostics.has_errors() {
            return None;
        }
        let calls = Calls::new(&resolution);
        let inference = Inference::new(&ast, &resolution, &calls);
        lint::lint(&ast, &resolution, &inference, diagnostics);
        Some(lower::lower(&ast, &resolution, &calls, &inference))
    }

    fn continues(&self, entry: &Source, line: &Source) -> bool {
        let [before, next] = [entry, line].map(|source| lexer::scan(source, &mut Diagnostics::new()));
        let words: Vec<&str> = before.iter().map(|(_, span)| entry.slice(span)).collect();
        let has_ended = matches!(words[..], [.., ";" | "}"]);
        let ends_in_target = matches!(words[..], [.., "input" | "var", _]);
        match next.iter().next() {
            Some((Kind::Else, _)) => true,
            // `input a` and `var a` end in no expression that a sign could continue.
            Some((Kind::Plus | Kind::Minus, _)) if ends_in_target => false,
            _ => !has_ended && starts_midway(line, &next.classified()),
        }
    }

    fn input_word(&self) -> Option<&'static str> {
        Some("input")
    }

    fn nesting(&self) -> &'static [(&'static str, &'static str)] {
        &[("if", "else")]
    }
}

fn top_level<'a>(ast: &'a Ast) -> &'a [Statement] {
    ast.statements_of(ast.functions[ast.main()].body)
}

/// Declares the earlier variables before the entry, and hands over its value and all variables after it.
fn surround(ast: &mut Ast, source: &Source, earlier: &Earlier) {
    let mut entry = top_level(ast).to_vec();
    let declarations = entry.iter().filter_map(|statement| match statement.kind {
        StatementKind::Var(name, None) => Some(ast.names[name].symbol),
        _ => None,
    });
    let cleared: FxHashSet<Symbol> = declarations.collect();

    let (mut statements, mut variables) = (Vec::new(), Vec::new());
    for &(name, value) in earlier.variables() {
        if let Some(symbol) = ast.symbols.get(name).filter(|symbol| !cleared.contains(symbol)) {
            statements.push(made_up(StatementKind::Var(mention(ast, symbol), literal(ast, value))));
            variables.push(symbol);
        }
    }
    let declared: FxHashSet<Symbol> = variables.iter().copied().collect();
    for statement in &mut entry {
        let (StatementKind::Var(name, _) | StatementKind::Assign(name, _) | StatementKind::Input(name)) =
            statement.kind
        else {
            continue;
        };
        variables.push(ast.names[name].symbol);
        // To declare a variable again is to give it a new value, which the functions that use it see.
        if let StatementKind::Var(name, Some(value)) = statement.kind
            && declared.contains(&ast.names[name].symbol)
        {
            statement.kind = StatementKind::Assign(name, value);
        }
    }

    let last = entry.iter_mut().rfind(|statement| !matches!(statement.kind, StatementKind::Function(_)));
    if let Some(Statement { kind, span }) = last
        && let StatementKind::Call(value) = *kind
        && !(matches!(ast.exprs[value].kind, ExprKind::Call(_)) && source.slice(*span).ends_with(';'))
    {
        *kind = hand_over(ast, Vec::new(), ExprKind::Group(value));
    }
    statements.extend(entry);

    variables.sort_unstable();
    variables.dedup();
    for symbol in variables {
        let (name, value) = (ast.symbols[symbol].as_bytes().to_vec(), ExprKind::Variable(mention(ast, symbol)));
        statements.push(made_up(hand_over(ast, name, value)));
    }
    let body = ast.functions[ast.main()].body;
    ast.scopes[body].statements = ast.statements.push(statements);
}

fn made_up(kind: StatementKind) -> Statement {
    Statement { kind, span: Span::NONE }
}

fn mention(ast: &mut Ast, symbol: Symbol) -> NameId {
    ast.names.push(Name { symbol, span: Span::NONE })
}

fn literal(ast: &mut Ast, value: &Value) -> Option<ExprId> {
    let kind = match value {
        Value::String(bytes) => ExprKind::String(ast.strings.push(ast.bytes.push(bytes.iter().copied()))),
        &Value::Int(integer) => ExprKind::Integer(integer),
        &Value::Bool(truth) => ExprKind::Boolean(truth),
        _ => return None,
    };
    Some(ast.exprs.push(Expr { kind, span: Span::NONE }))
}

/// With no name, the value is shown.
fn hand_over(ast: &mut Ast, name: Vec<u8>, kind: ExprKind) -> StatementKind {
    StatementKind::HandOver(ast.strings.push(ast.bytes.push(name)), ast.exprs.push(Expr { kind, span: Span::NONE }))
}

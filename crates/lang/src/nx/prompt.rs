//! nx at a prompt, where an entry stands between a `let` for each earlier variable and the handover of them all.

use quintet_core::Program;
use quintet_source::{Diagnostics, Name, Source, Span};
use rustc_hash::FxHashSet;

use super::ast::{Ast, Expr, ExprKind, Statement, StatementKind};
use super::{Nx, check, lexer, lower, parser};
use crate::prompt::{Earlier, Prompt, Reading, Value, forgive_semicolons, starts_midway};

impl Prompt for Nx {
    fn read(&self, entry: &Source, _: &Earlier, diagnostics: &mut Diagnostics) -> Reading {
        let tokens = lexer::scan(entry, diagnostics);
        let ast = parser::parse_entry(entry, &tokens, diagnostics);
        let mut reading = Reading::new(tokens.classified());
        let is_bare = |statement: &Statement| {
            let keyword = entry.slice(statement.span).split(|c: char| !c.is_ascii_alphabetic() && c != '_').next();
            matches!(statement.kind, StatementKind::Print(_)) && !matches!(keyword, Some("print" | "out"))
        };
        if reading.lacks_semicolon(entry) && !ast.statements[ast.program.statements].last().is_some_and(is_bare) {
            reading.extend(false);
        }
        reading
    }

    fn translate(&self, source: &Source, earlier: &Earlier, diagnostics: &mut Diagnostics) -> Option<Program> {
        let tokens = lexer::scan(source, diagnostics);
        let mut ast = parser::parse_entry(source, &tokens, diagnostics);
        forgive_semicolons(diagnostics);
        declare_earlier_variables(&mut ast, earlier);
        let resolution = check::check(&ast, diagnostics);
        (!diagnostics.has_errors()).then(|| lower::lower(&ast, &resolution, true))
    }

    fn continues(&self, _: &Source, line: &Source) -> bool {
        starts_midway(line, &lexer::scan(line, &mut Diagnostics::new()).classified())
    }
}

fn declare_earlier_variables(ast: &mut Ast, earlier: &Earlier) {
    let (mut statements, mut declared) = (Vec::new(), FxHashSet::default());
    for &(name, value) in earlier.variables() {
        if let (Some(symbol), &Value::Int(value)) = (ast.symbols.get(name), value) {
            let span = Span::NONE;
            let value = ast.exprs.push(Expr { kind: ExprKind::Integer(value), span });
            statements
                .push(Statement { kind: StatementKind::Let(ast.mentions.push(Name { symbol, span }), value), span });
            declared.insert(symbol);
        }
    }
    statements.extend(ast.statements[ast.program.statements].iter().map(|&statement| match statement.kind {
        // To declare a variable again is to give it a new value.
        StatementKind::Let(target, value) if declared.contains(&ast.mentions[target].symbol) => {
            Statement { kind: StatementKind::Set(target, value), ..statement }
        }
        _ => statement,
    }));
    ast.program.statements = ast.statements.push(statements);
}

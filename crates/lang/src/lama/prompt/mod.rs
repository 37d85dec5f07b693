//! lama at a prompt, where a `let` with no `in` makes variables. Later entries get each as a definition of its value.
//!
//! A value may hold functions, and parts that are shared many times over. [`traced`] rewrites the `let`'s program so
//! that both can be seen, [`record`] adds the code that hands them over, and [`kept`] turns that into lama.

mod kept;
mod record;
mod show;
mod traced;

use quintet_core::{self as core, Builder, Op, Program};
use quintet_source::{Diagnostic, Diagnostics, Name, Severity, Source, Span, codes as shared};
use rustc_hash::FxHashSet;

use self::kept::Copies;
use self::show::Writers;
use super::ast::{Alias, Ast, Bare, Definition, ExprKind};
use super::check::{Builtin, Checked, redefined_builtin};
use super::lexer::Kind;
use super::types::Type;
use super::{Lama, check, codes, lexer, lower, parser};
use crate::DefinitionKind;
use crate::prompt::{Earlier, Ending, Item, Prompt, Reading, Value, starts_midway};

impl Prompt for Lama {
    fn read(&self, entry: &Source, earlier: &Earlier, diagnostics: &mut Diagnostics) -> Reading {
        let tokens = lexer::scan(entry, diagnostics);
        let is_operator = |kind, text: &str| match kind {
            Kind::Name => earlier.defines(text, DefinitionKind::Operator),
            _ => kind == Kind::Signs,
        };
        let (ast, _) = parser::parse_entry(entry, &tokens, &is_operator, diagnostics);
        let mut reading = Reading::new(tokens.classified());

        let alias = |alias: &Alias| Item { kind: DefinitionKind::Type, name: alias.name.span, extent: alias.span };
        let definition = |definition: &Definition| {
            let kind = if definition.fixity.is_some() { DefinitionKind::Operator } else { DefinitionKind::Function };
            Item { kind, name: definition.name.span, extent: definition.span }
        };
        let definitions = ast.definitions.items().iter().skip(usize::from(ast.bare.is_some())).map(definition);
        reading.items = ast.aliases.items().iter().map(alias).chain(definitions).collect();
        reading.items.sort_by_key(|item| item.extent);
        reading.has_code = ast.bare.is_some();

        let mut last = reading.tokens.iter().rev().map(|token| entry.slice(token.span));
        if last.next() == Some(";") && last.next().is_some_and(|before| before != ";") {
            reading.ending = Ending::Incomplete;
        } else if !reading.items.is_empty() || ast.bare.is_some_and(|bare| bare.binds) {
            reading.extend(entry.text().trim().contains('\n'));
        }
        reading
    }

    fn translate(&self, source: &Source, earlier: &Earlier, diagnostics: &mut Diagnostics) -> Option<Program> {
        translate(source, earlier, diagnostics)
    }

    fn settle(&self, name: &str, value: Value) -> Value {
        if let Value::Parts(record) = &value { kept::define(name, record).unwrap_or(value) } else { value }
    }

    fn input_word(&self) -> Option<&'static str> {
        Some(Builtin::Read.name())
    }

    fn nesting(&self) -> &'static [(&'static str, &'static str)] {
        &[("if", "then"), ("if", "else"), ("let", "in"), ("(*", "*)")]
    }

    /// After a `let`, whose value may `read` the next line, that line's layout means nothing.
    fn continues(&self, entry: &Source, line: &Source) -> bool {
        let [before, next] = [entry, line].map(|source| lexer::scan(source, &mut Diagnostics::new()));
        let (Some((opening, start)), Some((kind, span))) = (before.iter().next(), next.iter().next()) else {
            return false;
        };
        let is_indented = line.position(span.start).column > entry.position(start.start).column;
        match kind {
            Kind::In | Kind::Then | Kind::Else | Kind::And | Kind::Or | Kind::Xor | Kind::Comma => true,
            Kind::Define | Kind::Defop | Kind::Type => false,
            _ => starts_midway(line, &next.classified()) || opening != Kind::Let && is_indented,
        }
    }

    fn is_forward_reference(&self, error: &Diagnostic, _: &Source) -> bool {
        [shared::UNKNOWN_NAME, codes::UNKNOWN_OPERATOR].contains(&error.code)
    }

    fn share_names(&self, one: DefinitionKind, other: DefinitionKind) -> bool {
        (one == DefinitionKind::Type) == (other == DefinitionKind::Type)
    }
}

/// The names that a `let` with no `in` binds, with their types, in the order of the tuple that it gives.
fn bound_variables<'s>(
    source: &'s Source,
    ast: &Ast,
    checked: &Checked,
    Bare { definition, binds }: Bare,
    diagnostics: &mut Diagnostics,
) -> Vec<(&'s str, Type)> {
    let count = match ast.exprs[ast.definitions[definition].body].kind {
        ExprKind::Block { last, .. } if binds && let ExprKind::Tuple(names) = ast.exprs[last].kind => names.len(),
        _ => 0,
    };
    let check = |(id, &Name { span, .. })| {
        let name = source.slice(span);
        if Builtin::ALL.map(Builtin::name).contains(&name) {
            diagnostics.error(|| redefined_builtin(name, span));
        }
        (name, checked.variable_types[id])
    };
    ast.variables.iter().take(count).map(check).collect()
}

/// A program that runs a bare expression, and prints its value and type.
fn show_value(text: &str, ast: &Ast, checked: &Checked, bare: Bare) -> Program {
    let lower::Lowered { mut builder, functions, .. } = lower::lower_definitions(text, ast, checked);
    let value = builder.call(functions[bare.definition], &[], Span::NONE);
    let result = builder.local("", builder.type_of(value));
    let mut steps = vec![builder.bind(result, value)];
    let mut writers = Writers::new(builder);
    let ty = checked.signatures[bare.definition].result;
    let canonical = checked.types.canonical(ty);
    if canonical != Type::UNIT {
        let shown = Some(checked.types.show(ty, text)).filter(|shown| !shown.contains(kept::MADE_UP));
        let shown = shown.unwrap_or_else(|| checked.types.show(canonical, text));
        let value = writers.builder.get(result);
        let parts = [writers.text(value), writers.builder.string(format!(" : {shown}"))];
        let line = writers.builder.op(Op::Concat, &parts, Span::NONE);
        steps.push(writers.builder.print_line(line, Span::NONE));
    }
    finish(writers.builder, &steps)
}

/// The program that starts by taking these steps.
fn finish(mut builder: Builder, steps: &[core::ExprId]) -> Program {
    let (start, body) = (builder.function("start", &[], core::Type::UNIT, Span::NONE), builder.block(steps));
    builder.define(start, body);
    builder.finish(Some(start))
}

/// The source, followed by the definitions of these variables, and where each variable's end.
fn with_variables(source: &Source, variables: &[(&str, &Value)]) -> (Source, Vec<u32>) {
    let (mut text, mut ends, mut seen) = (source.text().to_owned(), Vec::new(), FxHashSet::default());
    for (_, value) in variables {
        if let Value::Code(code) = value {
            // Several variables may need the same alias or function.
            text.extend(code.text.lines().filter(|&item| seen.insert(item)).flat_map(|item| ["\n", item]));
        }
        ends.push(text.len() as u32);
    }
    (Source::new(source.name(), text), ends)
}

/// A variable is *stale* if it holds a function that does not compile any more. It is left out, so that only an entry
/// that really uses it has an error.
fn translate(entry: &Source, earlier: &Earlier, diagnostics: &mut Diagnostics) -> Option<Program> {
    let (mut variables, mut stale) = (earlier.variables().to_vec(), Vec::new());
    loop {
        let ((source, ends), mut found) = (with_variables(entry, &variables), Diagnostics::new());
        let tokens = lexer::scan(&source, &mut found);
        let (ast, symbols) = parser::parse_entry(&source, &tokens, &|_, _| false, &mut found);
        let mut checked = check::check(&source, &ast, &symbols, true, &mut found);

        let errors = found.iter().filter(|it| it.severity() == Severity::Error).map(|error| error.primary.span.start);
        let owners = errors.filter(|&at| at > entry.span().end).map(|at| ends.partition_point(|&end| end < at));
        if let Some(owner) = owners.min().filter(|&owner| owner < variables.len()) {
            stale.push(variables.remove(owner).0);
            continue;
        }
        for diagnostic in &found {
            let name = source.text().get(diagnostic.primary.span.range()).unwrap_or_default();
            let is_stale = diagnostic.code == shared::UNKNOWN_NAME && stale.contains(&name);
            diagnostics.report(if is_stale {
                stale_variable(name, diagnostic.primary.span)
            } else {
                kept::without_aliases(diagnostic.clone())
            });
        }

        let bare = ast.bare?;
        let bound = bound_variables(&source, &ast, &checked, bare, diagnostics);
        if diagnostics.has_errors() {
            return None;
        }
        let copies = Copies::new(&source, &tokens.classified(), &ast, &checked);
        copies.prefer_originals(&mut checked);
        return Some(if bare.binds {
            record::hand_over(source.text(), &ast, &checked, &copies, &bound)
        } else {
            show_value(source.text(), &ast, &checked, bare)
        });
    }
}

fn stale_variable(name: &str, span: Span) -> Diagnostic {
    let message = format!("`{name}` holds a function that does not fit the definitions that it uses any more");
    Diagnostic::new(shared::UNKNOWN_NAME, span, message).help("give it a new value with `let`")
}

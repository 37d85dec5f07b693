//! lama at a prompt, where a `let` with no `in` makes variables. Later entries get each as a definition of its value.

use std::fmt::Write;

use quintet_core::{self as core, Builder, FunctionId, LocalId, Op, Program};
use quintet_source::{Diagnostic, Diagnostics, Name, Source, Span, codes as shared, stack};
use rustc_hash::FxHashMap;

use super::ast::{Alias, Ast, Bare, Definition, ExprKind};
use super::check::{Builtin, Checked, redefined_builtin};
use super::lexer::Kind;
use super::types::Type;
use super::{Lama, check, codes, lexer, lower, parser};
use crate::DefinitionKind;
use crate::prompt::{Ending, Handover, IsDefined, Item, Prompt, Reading, Value, starts_midway};

impl Prompt for Lama {
    fn read(&self, entry: &Source, is_defined: IsDefined, diagnostics: &mut Diagnostics) -> Reading {
        let tokens = lexer::scan(entry, diagnostics);
        let is_operator = |kind, text: &str| match kind {
            Kind::Name => is_defined(text, DefinitionKind::Operator),
            _ => kind == Kind::Signs,
        };
        let (ast, _) = parser::parse_entry(entry, &tokens, &is_operator, diagnostics);
        let mut reading = Reading::new(entry, tokens.classified(), diagnostics);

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

    fn translate(&self, source: &Source, handover: &Handover, diagnostics: &mut Diagnostics) -> Option<Program> {
        let mut text = source.text().to_owned();
        for &(name, value) in &handover.variables {
            if let Value::Written(value) = value {
                define(&mut text, name, value);
            }
        }
        let source = &Source::new(source.name(), text);
        let tokens = lexer::scan(source, diagnostics);
        let (ast, symbols) = parser::parse_entry(source, &tokens, &|_, _| false, diagnostics);
        let checked = check::check(source, &ast, &symbols, true, diagnostics);
        let bare = ast.bare?;
        let variables = bound_variables(source, &ast, &checked, bare, diagnostics);
        if diagnostics.has_errors() {
            return None;
        }

        let (mut builder, functions) = lower::lower_definitions(source.text(), &ast, &checked);
        let value = builder.call(functions[bare.definition], &[], Span::NONE);
        let result = builder.local("", builder.type_of(value));
        let mut steps = vec![builder.bind(result, value)];
        let mut writers = Writers { builder, made: FxHashMap::default() };
        for (index, name) in variables.into_iter().enumerate() {
            let text = writers.field(result, index);
            steps.push(handover.give(&mut writers.builder, name, text));
        }
        let ty = checked.signatures[bare.definition].result;
        if !bare.binds && checked.types.canonical(ty) != Type::UNIT {
            let value = writers.builder.get(result);
            let parts =
                [writers.text(value), writers.builder.string(format!(" : {}", checked.types.show(ty, source.text())))];
            let text = writers.builder.op(Op::Concat, &parts, Span::NONE);
            steps.push(handover.give(&mut writers.builder, Handover::SHOWN, text));
        }
        let mut builder = writers.builder;
        let (start, body) = (builder.function("start", &[], core::Type::UNIT, Span::NONE), builder.block(&steps));
        builder.define(start, body);
        Some(builder.finish(Some(start)))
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

/// The names that a `let` with no `in` binds, in the order of the tuple that it gives.
fn bound_variables<'s>(
    source: &'s Source,
    ast: &Ast,
    checked: &Checked,
    Bare { definition, binds }: Bare,
    diagnostics: &mut Diagnostics,
) -> Vec<&'s str> {
    let count = match ast.exprs[ast.definitions[definition].body].kind {
        ExprKind::Block { last, .. } if binds && let ExprKind::Tuple(names) = ast.exprs[last].kind => names.len(),
        _ => 0,
    };
    let check = |(id, &Name { span, .. })| {
        let (name, ty) = (source.slice(span), checked.variable_types[id]);
        if Builtin::ALL.map(Builtin::name).contains(&name) {
            diagnostics.error(|| redefined_builtin(name, span));
        } else if checked.types.holds_function(ty) {
            let error =
                Diagnostic::new(codes::FUNCTION_DEFINITION, span, "`let` cannot keep a function for later entries");
            let ty = checked.types.show(ty, source.text());
            diagnostics.report(error.help(format!("write `define {name} : {ty} = ...`, or go on with `in`")));
        }
        name
    };
    ast.variables.iter().take(count).map(check).collect()
}

/// Adds a definition of a value such as `(-1, true)`, whose text also tells its type.
fn define(text: &mut String, name: &str, value: &str) {
    let (mut ty, mut body) = (String::new(), String::new());
    for piece in value.split_inclusive(['(', ')', ',', ' ']) {
        let (word, sign) = piece.split_at(piece.trim_end_matches(['(', ')', ',', ' ']).len());
        let number = word.parse::<i64>();
        ty += if number.is_ok() {
            "int"
        } else if word.is_empty() {
            ""
        } else {
            "bool"
        };
        ty += if sign == "," { " *" } else { sign };
        match number {
            // No literal is negative, and the smallest integer's negation is too large for one.
            Ok(negative @ ..0) => body += &format!("(0 - {} - 1){sign}", -(negative + 1)),
            _ => body += piece,
        }
    }
    write!(text, "\ndefine {name} : {ty} = {body}").expect("a string takes any text");
}

/// Makes the code that turns values into text: a function for each type of tuple.
struct Writers {
    builder: Builder,
    made: FxHashMap<core::Type, FunctionId>,
}

impl Writers {
    /// The value must have no effect.
    fn text(&mut self, value: core::ExprId) -> core::ExprId {
        let (ty, builder) = (self.builder.type_of(value), &mut self.builder);
        match ty {
            core::Type::INT => builder.op(Op::ToString, &[value], Span::NONE),
            core::Type::BOOL => {
                let (yes, no) = (builder.string("true"), builder.string("false"));
                builder.if_else(value, yes, no, Span::NONE)
            }
            core::Type::UNIT => builder.string("()"),
            _ if builder.program().types.fields(ty).is_empty() => builder.string("<function>"),
            _ => {
                let writer = self.made.get(&ty).copied().unwrap_or_else(|| stack::grow(|| self.tuple_writer(ty)));
                self.builder.call(writer, &[value], Span::NONE)
            }
        }
    }

    fn field(&mut self, tuple: LocalId, index: usize) -> core::ExprId {
        let tuple = self.builder.get(tuple);
        let field = self.builder.field(tuple, index);
        self.text(field)
    }

    fn tuple_writer(&mut self, ty: core::Type) -> FunctionId {
        let (tuple, text) = (self.builder.local("tuple", ty), self.builder.local("text", core::Type::STRING));
        let writer = self.builder.function("write", &[tuple], core::Type::STRING, Span::NONE);
        let (count, opener) = (self.builder.program().types.fields(ty).len(), self.builder.string("("));
        let mut steps = vec![self.builder.bind(text, opener)];
        for index in 0..count {
            for part in [self.field(tuple, index), self.builder.string(if index + 1 < count { ", " } else { ")" })] {
                let operands = [self.builder.get(text), part];
                let longer = self.builder.op(Op::Concat, &operands, Span::NONE);
                steps.push(self.builder.set(text, longer));
            }
        }
        steps.push(self.builder.get(text));
        let body = self.builder.block(&steps);
        self.builder.define(writer, body);
        self.made.insert(ty, writer);
        writer
    }
}

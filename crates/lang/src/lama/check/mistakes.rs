//! Explains type errors and unknown names: what was wanted, what was found, and where each came from.

use quintet_source::{Diagnostic, Span, Symbol, codes as shared};

use super::expressions::{Expected, Reason, Side};
use super::{Builtin, Checker, Meaning, Supplied};
use crate::checks::{self, counted};
use crate::lama::ast::{DefinitionId, ExprId, ExprKind, Operator, PatternId, PatternKind, Step, VariableId};
use crate::lama::types::Type;
use crate::lama::{codes, habits};

/// Longer text is not quoted in a hint.
const LONGEST_QUOTE: usize = 60;

/// Wrong types.
impl Checker<'_> {
    #[cold]
    pub(super) fn mismatch(&mut self, found: Type, span: Span, expr: Option<ExprId>, expected: Expected) {
        if self.last_mismatch.replace((expected.reason, found)) == Some((expected.reason, found)) {
            return;
        }
        self.report(|this| {
            if let Some(error) = this.negative_argument(found, span, expected.reason) {
                return error;
            }
            let (wanted, got) = (this.show(expected.ty), this.show(found));
            let error = Diagnostic::new(codes::WRONG_TYPE, span, format!("expected `{wanted}`, found `{got}`"));
            let error = this.with_reason(error.label(format!("this is `{got}`")), expected);
            let error = this.with_origin(error, expr);
            let error = [expected.ty, found].into_iter().fold(error, |error, ty| this.with_expansion(error, ty));
            match this.cure(found, span, expr, expected) {
                Some(help) => error.help(help),
                None => error,
            }
        });
    }

    /// Shows where the expected type came from.
    fn with_reason(&self, error: Diagnostic, Expected { ty, reason, .. }: Expected) -> Diagnostic {
        match reason {
            Reason::Result(id) => self.with_result(error, id, "must give"),
            Reason::Argument(head, index) => match self.checked.meanings[head] {
                Some(Meaning::Definition(id)) if (index as usize) < self.ast.definitions[id].params.len() => {
                    self.with_parameter(error, id, index as usize)
                }
                _ => {
                    let function = self.show(self.checked.expr_types[head]);
                    error.also(self.ast.exprs[head].span, format!("this function is `{function}`"))
                }
            },
            Reason::Operand(Operator::Defined(symbol), _, side) => {
                self.with_parameter(error, self.checked.operators[&symbol], usize::from(side == Side::Right))
            }
            Reason::Operand(_, span, _) => error.also(span, format!("this takes two `{}`s", self.show(ty))),
            Reason::Compared { operator, left } => error
                .also(left, format!("it is compared with this `{}`", self.show(ty)))
                .note(format!("both sides of `{}` must have one type", self.source.slice(operator))),
            Reason::Condition(keyword) => error.also(keyword, "this tests a `bool`"),
            Reason::Branch(first) => {
                let label = format!("the first branch gives `{}`", self.show(self.checked.expr_types[first]));
                error.also(self.ast.exprs[self.ending(first)].span, label)
            }
        }
    }

    fn with_result(&self, error: Diagnostic, id: DefinitionId, verb: &str) -> Diagnostic {
        let definition = &self.ast.definitions[id];
        let (name, ty) = (self.source.slice(definition.name.span), self.show(self.checked.signatures[id].result));
        error.also(self.ast.types[definition.result].span, format!("`{name}` {verb} `{ty}`"))
    }

    fn with_parameter(&self, error: Diagnostic, id: DefinitionId, index: usize) -> Diagnostic {
        let definition = &self.ast.definitions[id];
        let (name, ty) = (self.source.slice(definition.name.span), self.ast.params[definition.params][index].ty);
        error.also(self.ast.types[ty].span, format!("`{name}` takes `{}` here", self.show(self.written(ty))))
    }

    /// Shows where an expression's type came from, unless that is plain from the expression.
    fn with_origin(&self, error: Diagnostic, expr: Option<ExprId>) -> Diagnostic {
        let Some(expr) = expr.map(|expr| self.ending(expr)) else { return error };
        let (head, given) = match self.ast.exprs[expr].kind {
            ExprKind::Apply { head, args } => (head, args.len()),
            ExprKind::Chain { links, .. } => {
                return match self.ast.links[links] {
                    [link] if let Operator::Defined(symbol) = link.operator => {
                        self.with_result(error, self.checked.operators[&symbol], "gives")
                    }
                    _ => error,
                };
            }
            _ => (expr, 0),
        };
        match self.checked.meanings[head] {
            Some(Meaning::Variable(variable)) => self.with_variable(error, variable),
            Some(Meaning::Definition(id)) => match &self.ast.definitions[id] {
                definition if given < definition.params.len() => {
                    let (span, count) = (definition.name.span, counted(definition.params.len(), "argument"));
                    error.also(span, format!("`{}` takes {count}", self.source.slice(span)))
                }
                _ => self.with_result(error, id, "gives"),
            },
            Some(Meaning::Builtin(builtin)) if given == builtin.params().len() => {
                error.note(format!("`{}` gives `{}`", builtin.name(), self.show(builtin.result())))
            }
            Some(Meaning::Supplied(id)) => {
                let Supplied { signature, whole, .. } = &self.checked.supplied[id];
                error.note(format!("the host supplies `{}` as `{}`", signature.name, self.show(*whole)))
            }
            _ => error,
        }
    }

    fn with_variable(&self, error: Diagnostic, variable: VariableId) -> Diagnostic {
        let (span, ty) = (self.ast.variables[variable].span, self.show(self.checked.variable_types[variable]));
        error.also(span, format!("`{}` gets the type `{ty}` here", self.source.slice(span)))
    }

    fn with_expansion(&self, error: Diagnostic, ty: Type) -> Diagnostic {
        match self.checked.types.unaliased(ty) {
            target if target == ty => error,
            target => error.note(format!("`{}` stands for `{}`", self.show(ty), self.show(target))),
        }
    }

    /// The part of an expression that is evaluated last, and gives its value.
    fn ending(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Parens(inner) | ExprKind::Block { last: inner, .. } = self.ast.exprs[expr].kind {
            expr = inner;
        }
        expr
    }

    /// What to write instead, where the mistake is a common one.
    fn cure(&self, found: Type, span: Span, expr: Option<ExprId>, expected: Expected) -> Option<String> {
        let types = &self.checked.types;
        let (got, wanted, text) = (types.canonical(found), types.canonical(expected.ty), self.quote(span));
        let rests = std::iter::successors(Some(got), |&ty| types.applied(ty).map(|(_, rest)| rest));
        if let Some(missing) = rests.take(100).position(|rest| rest == wanted) {
            return Some(format!("`{text}` is a function that still needs {}", counted(missing, "argument")));
        }
        let is_call = expr.is_some_and(|expr| matches!(self.ast.exprs[expr].kind, ExprKind::Apply { .. }));
        Some(match (got, wanted, expected.reason) {
            (Type::UNIT, ..) | (_, Type::UNIT, _) if expected.reaching_if.is_some() => {
                "`else` takes everything after it, past any `;`: put the whole `if` in brackets to end it sooner".into()
            }
            (Type::UNIT, _, Reason::Operand(..) | Reason::Compared { .. }) if is_call => {
                "a function takes its arguments before any operator does: write `f (a + b)`, not `f a + b`".into()
            }
            (Type::BOOL, _, Reason::Operand(operator, ..)) if expr.is_none() && is_ordering(operator) => {
                "comparisons do not chain: write `a < b && b < c`".into()
            }
            (Type::INT, _, Reason::Operand(Operator::Xor, ..)) => "`^` is \"exclusive or\", not a power".into(),
            (_, _, Reason::Argument(head, _)) if let Some(printer) = self.other_printer(head, got) => {
                format!("print it with `{}`", printer.name())
            }
            (Type::INT, Type::BOOL, _) => format!("an integer is not a truth value: compare it, as in `{text} != 0`"),
            (Type::BOOL, Type::INT, _) if !matches!(text, "true" | "false") => {
                format!("a truth value is not an integer: write `(if {text} then 1 else 0)`")
            }
            (Type::UNIT, _, Reason::Result(_)) => "add `;` and the result after it, or declare the type `()`".into(),
            (_, Type::UNIT, Reason::Result(_)) => "print this value, drop it with `; ()`, or declare its type".into(),
            _ if types.fields(got).contains(&wanted) => format!("take the tuple apart: `let a, b = {text} in`"),
            _ if !types.fields(got).is_empty() && !types.fields(wanted).is_empty() => {
                let counts = [got, wanted].map(|ty| types.fields(ty).len());
                (counts[0] != counts[1]).then(|| format!("this tuple has {} fields, not {}", counts[0], counts[1]))?
            }
            _ => return None,
        })
    }

    /// If `head` prints, the built-in that prints a value of this type.
    fn other_printer(&self, head: ExprId, ty: Type) -> Option<Builtin> {
        let Some(Meaning::Builtin(_)) = self.checked.meanings[head] else { return None };
        Builtin::ALL.into_iter().find(|builtin| builtin.params() == [ty])
    }

    /// `f -5` subtracts from a function.
    fn negative_argument(&self, found: Type, span: Span, reason: Reason) -> Option<Diagnostic> {
        let Reason::Operand(Operator::Subtract, sign, _) = reason else { return None };
        let rest = &self.source.text()[sign.end as usize..];
        let operand = &rest[..rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len())];
        (span.end < sign.start && !operand.is_empty() && self.checked.types.applied(found).is_some()).then(|| {
            let cure = format!("(0 - {operand})");
            Diagnostic::new(codes::UNARY_OPERATOR, sign, "there is no unary `-`")
                .label(format!("this subtracts from the function `{}`", self.quote(span)))
                .fix(format!("write `{cure}`"), Span::new(sign.start, sign.end + operand.len() as u32), cure)
        })
    }

    pub(super) fn compared_functions(&self, operator: Span, left: Span, ty: Type) -> Diagnostic {
        let error = Diagnostic::new(codes::COMPARED_FUNCTIONS, operator, "functions cannot be compared")
            .also(left, format!("this is `{}`", self.show(ty)));
        self.with_expansion(error, ty).help("give each function its arguments, and compare the results")
    }

    pub(super) fn wrong_shape(&self, pattern: PatternId, ty: Type, value: ExprId, whole: Span) -> Diagnostic {
        let (span, shown) = (self.ast.patterns[pattern].span, self.show(ty));
        let (parts, label) = match self.ast.patterns[pattern].kind {
            PatternKind::Tuple(parts) => (parts.len(), format!("this takes a tuple of {} fields", parts.len())),
            _ => (0, "this takes only `()`".to_owned()),
        };
        let value_type = if span == whole { shown.clone() } else { self.show(self.checked.expr_types[value]) };
        let error = Diagnostic::new(codes::PATTERN_SHAPE, span, format!("this pattern does not fit `{shown}`"))
            .label(label)
            .also(self.ast.exprs[value].span, format!("this is `{value_type}`"));
        self.with_expansion(self.with_origin(error, Some(value)), ty).help(match self.checked.types.fields(ty).len() {
            fields if fields > 0 && parts > 0 => format!("write {fields} parts, with `_` for any that is not needed"),
            _ => "write one name to keep the value, or `_` to drop it".to_owned(),
        })
    }

    fn quote(&self, span: Span) -> &str {
        Some(self.source.slice(span))
            .filter(|text| text.len() <= LONGEST_QUOTE && !text.contains('\n'))
            .unwrap_or("...")
    }
}

fn is_ordering(operator: Operator) -> bool {
    matches!(operator, Operator::Less | Operator::Greater | Operator::LessOrEqual | Operator::GreaterOrEqual)
}

/// Wrong applications.
impl<'a> Checker<'a> {
    /// The fields of a tuple that is the first argument of a function which wants them one by one.
    pub(super) fn bracketed_arguments(&self, function: Type, first: ExprId) -> Option<&'a [ExprId]> {
        let ExprKind::Tuple(fields) = self.ast.exprs[self.ast.unbracketed(first)].kind else { return None };
        let mut params = self.checked.types.params(function);
        let wants_tuple = !self.checked.types.fields(params.next()?).is_empty();
        (!wants_tuple && params.nth(fields.len() - 2).is_some()).then(|| &self.ast.lists[fields])
    }

    #[cold]
    pub(super) fn tuple_for_arguments(&mut self, head: ExprId, args: &[ExprId], fields: &[ExprId]) {
        self.infer_all(args);
        self.report(|this| {
            let (function, tuple) = (this.ast.exprs[head].span, this.ast.exprs[args[0]].span);
            let words = fields.iter().map(|&field| this.ast.exprs[field]).map(|field| match field.kind {
                ExprKind::Apply { .. } | ExprKind::Chain { .. } | ExprKind::Block { .. } | ExprKind::Error(_) => {
                    format!(" ({})", this.source.slice(field.span))
                }
                _ => format!(" {}", this.source.slice(field.span)),
            });
            let (name, cure) = (this.quote(function), words.collect::<String>());
            Diagnostic::new(codes::BRACKETED_ARGUMENTS, tuple, format!("`{name}` takes its arguments one by one"))
                .label("this is a single tuple")
                .fix(format!("write `{name}{cure}`"), function.after().to(tuple), cure)
        });
    }

    #[cold]
    pub(super) fn too_many_arguments(&mut self, head: ExprId, args: &[ExprId]) {
        let function = self.checked.expr_types[head];
        // An unknown name among the arguments may be another language's operator, and has been reported.
        if self.infer_all(args).contains(&Type::ERROR) || function == Type::ERROR {
            return;
        }
        self.report(|this| {
            let types = &this.checked.types;
            let wanted = types.params(function).count();
            let (function_span, extra) = (this.ast.exprs[head].span, this.ast.exprs[args[wanted]]);
            let end = this.ast.exprs[wanted.checked_sub(1).map_or(head, |last| args[last])].span.after();
            let name = this.quote(function_span);
            let is_function = |ty: Type| types.applied(ty).is_some();
            // A line break alone is no sign of a missing `;`, which would drop a value that may be wanted.
            let signs = [
                types.agree(types.after(function, wanted), Type::UNIT),
                is_function(this.checked.expr_types[args[wanted]]),
                this.source.slice(end.to(extra.span.before())).contains('\n'),
            ];
            if signs.into_iter().filter(|&sign| sign).count() > 1 {
                return Diagnostic::new(shared::MISSING_SEMICOLON, end, "missing `;`")
                    .also(extra.span, format!("without it, this is an argument of `{name}`"))
                    .fix("add `;` here", end, ";");
            }
            if wanted == 0 {
                return this.not_a_function(head, args[0]);
            }
            let message = format!("`{name}` takes {}, but gets {}", counted(wanted, "argument"), args.len());
            let last = this.ast.exprs[args[args.len() - 1]].span;
            let error = Diagnostic::new(shared::ARGUMENT_COUNT, extra.span.to(last), message)
                .label("too many")
                .also(function_span, format!("this function is `{}`", this.show(function)));
            let mut pairs = types.params(function).zip(args);
            match pairs.find(|&(param, &arg)| !is_function(param) && is_function(this.checked.expr_types[arg])) {
                Some((_, &inner)) => {
                    let call = this.ast.exprs[inner].span.to(last);
                    let edits = checks::parenthesise(call);
                    error.fix_all(format!("put the inner call in brackets: `({})`", this.quote(call)), edits)
                }
                None => error,
            }
        });
    }

    fn not_a_function(&self, head: ExprId, arg: ExprId) -> Diagnostic {
        let (span, arg_span, ty) = (self.ast.exprs[head].span, self.ast.exprs[arg].span, self.checked.expr_types[head]);
        let name = self.quote(span);
        let is_definition = matches!(self.checked.meanings[head], Some(Meaning::Definition(_) | Meaning::Builtin(_)));
        if is_definition && matches!(self.ast.exprs[arg].kind, ExprKind::Unit) {
            return Diagnostic::new(codes::BRACKETED_ARGUMENTS, arg_span, format!("`{name}` takes no arguments")).fix(
                "remove the `()`: naming it runs it",
                span.after().to(arg_span),
                "",
            );
        }
        let error = Diagnostic::new(codes::NOT_A_FUNCTION, span, format!("`{name}` is not a function"))
            .label(format!("this is `{}`", self.show(ty)))
            .also(arg_span, "so it cannot take this argument");
        self.with_origin(error, Some(head)).help("put an operator, a `,` or a `;` between the two")
    }
}

/// Unknown names.
impl Checker<'_> {
    #[cold]
    pub(super) fn unknown_name(&mut self, symbol: Symbol, span: Span) {
        if !self.is_reporting() || self.ast.doubtful[symbol] || self.reported_in[symbol] == self.current {
            return;
        }
        self.reported_in[symbol] = self.current;
        self.report(|this| {
            let name = this.symbols.text(symbol);
            let visible = this.scopes.visible().map(|symbol| this.symbols.text(symbol));
            // With any other keyword in its place, the file would not have parsed.
            let others = Builtin::ALL.map(Builtin::name).into_iter().chain(["true", "false", "and", "or", "xor"]);
            let plain = checks::unknown("name", name, span, []);
            if let Some(error) = this.out_of_scope(plain.clone(), symbol, span) {
                error
            } else if let Some(advice) = habits::value(name) {
                advice.give(plain)
            } else if this.checked.aliases.contains_key(&symbol) {
                plain.note(format!("`{name}` is a type, and a value of it is written without that name"))
            } else {
                let supplied = this.host.iter().map(|signature| &*signature.name);
                plain.did_you_mean(name, others.chain(visible).chain(supplied))
            }
        });
        self.is_silent = habits::construct(self.symbols.text(symbol)).is_some();
    }

    /// Points at a `let` in this definition that binds the name, but not for this place.
    fn out_of_scope(&self, error: Diagnostic, symbol: Symbol, span: Span) -> Option<Diagnostic> {
        let definition = self.ast.definitions[self.current?].span;
        let variables = self.ast.variables.items().iter();
        let within = |span: Span, outer: Span| outer.start <= span.start && span.end <= outer.end;
        let bound = variables.rev().find(|name| name.symbol == symbol && within(name.span, definition))?.span;
        let mut steps = self.ast.exprs.items().iter().flat_map(|expr| match expr.kind {
            ExprKind::Block { steps, .. } => &self.ast.steps[steps],
            _ => &[],
        });
        let is_own_value = steps.any(|step| {
            matches!(*step, Step::Let { pattern, value, .. }
                if within(bound, self.ast.patterns[pattern].span) && within(span, self.ast.exprs[value].span))
        });
        Some(error.also(bound, "a `let` binds it here").note(if is_own_value || span.start < bound.start {
            "the name exists only after that `let`'s `in`"
        } else {
            "that name ends with the brackets, the `then` branch or the `let` value around it"
        }))
    }
}

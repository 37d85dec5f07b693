//! The expressions of version 2 that are more than a built-in function.
//!
//! Hosts match [`ExprKind`] exhaustively and may cast an [`Op`] to an integer, so the one cannot get a variant and the
//! other cannot get a field. Each of these is therefore an operation whose details are literal operands. The builder
//! packs them and [`Program::construct`] unpacks them; nothing else needs to know how.

use quintet_source::{Id, Span};

use crate::{ExprId, ExprKind, LocalId, Op, Program, StringId};

/// An expression whose operands are not just values to work on. Its parts are evaluated left to right.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Construct<'a> {
    /// A float.
    Float(f64),
    /// Makes a struct of the expression's type, from a value for each field in the order of the definition.
    New(&'a [ExprId]),
    /// Reads a field of a struct.
    GetField {
        /// The struct.
        object: ExprId,
        /// The field's index.
        field: usize,
    },
    /// Assigns to a field of a struct.
    SetField {
        /// The struct.
        object: ExprId,
        /// The field's index.
        field: usize,
        /// What it is to hold.
        value: ExprId,
    },
    /// Makes a case of the expression's type, which is an enum.
    Case {
        /// The case's index.
        case: usize,
        /// Its values.
        values: &'a [ExprId],
    },
    /// Gives the body of the one arm that fits.
    Match {
        /// An `int` or an enum.
        subject: ExprId,
        /// Together they cover every value, and none twice. Only the last may take all that is left.
        arms: Vec<MatchArm>,
    },
    /// If the body is a [loop](ExprKind::Loop), that loop with a label. Otherwise it drops the body's value.
    Labelled {
        /// Its name. The innermost label of a name counts.
        label: StringId,
        /// What `break` leaves.
        body: ExprId,
    },
    /// Leaves what has this label.
    Break(StringId),
    /// Starts the next pass of the loop that has this label.
    Continue(StringId),
    /// Gives the body's value. Errors of the code written in it name another place than their own.
    At {
        /// The span that stands for that place. See [`Program::place`].
        place: Span,
        /// The code.
        body: ExprId,
    },
    /// The whole body of a function that the host supplies, under the function's name.
    Import {
        /// Whether a call may be merged with an equal one, moved or dropped.
        is_pure: bool,
    },
}

/// One arm of a `match`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MatchArm {
    /// The integers that it takes, or the index of its one case. With none, it takes all that is left.
    pub keys: Vec<i64>,
    /// A new local for each of the case's values, in scope in the body.
    pub locals: Vec<LocalId>,
    /// What the `match` then gives.
    pub body: ExprId,
    /// Where its pattern is written.
    pub span: Span,
}

impl MatchArm {
    /// An arm for these integers, of which there must be one or more.
    pub fn integers(keys: impl IntoIterator<Item = i64>, body: ExprId, span: Span) -> MatchArm {
        MatchArm { keys: keys.into_iter().collect(), locals: Vec::new(), body, span }
    }

    /// An arm for the case of that index, which declares a local for each of its values.
    pub fn case(case: usize, locals: &[LocalId], body: ExprId, span: Span) -> MatchArm {
        MatchArm { keys: vec![case as i64], locals: locals.to_vec(), body, span }
    }

    /// The last arm, for all that the others do not take.
    pub fn otherwise(body: ExprId, span: Span) -> MatchArm {
        MatchArm::integers([], body, span)
    }
}

/// A place in a file that the program was made from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place {
    /// The file's name.
    pub file: String,
    /// The line, up to [`Place::LAST`].
    pub line: u32,
    /// The column, up to [`Place::LAST`].
    pub column: u32,
}

impl Place {
    /// The greatest line or column.
    pub const LAST: u32 = i32::MAX as u32;

    /// That line and column of a file.
    pub fn new(file: impl Into<String>, line: u32, column: u32) -> Place {
        Place { file: file.into(), line, column }
    }
}

impl Op {
    /// Whether an expression with this operation is to be read by [`Program::construct`].
    pub fn is_construct(self) -> bool {
        use Op::*;
        matches!(self, Float | New | GetField | SetField | Case | Match | Arm | Payload)
            || matches!(self, Label | BreakTo | ContinueTo | At | Import)
    }
}

impl Program {
    /// What an expression does, if its operation [is a construct](Op::is_construct) and has the operands of one.
    pub fn construct(&self, expr: ExprId) -> Option<Construct<'_>> {
        let ExprKind::Op(op, operands) = self.exprs[expr].kind else { return None };
        Some(match (op, &self.lists[operands]) {
            (Op::Float, &[bits]) => Construct::Float(f64::from_bits(self.integer(bits)?)),
            (Op::New, fields) => Construct::New(fields),
            (Op::GetField, &[object, field]) => Construct::GetField { object, field: self.index(field)? },
            (Op::SetField, &[object, field, value]) => Construct::SetField { object, field: self.index(field)?, value },
            (Op::Case, [case, values @ ..]) => Construct::Case { case: self.index(*case)?, values },
            (Op::Match, [subject, arms @ ..]) => {
                let arms = arms.iter().map(|&arm| self.match_arm(arm)).collect::<Option<_>>()?;
                Construct::Match { subject: *subject, arms }
            }
            (Op::Label, &[label, body]) => Construct::Labelled { label: self.literal(label)?, body },
            (Op::BreakTo, &[label]) => Construct::Break(self.literal(label)?),
            (Op::ContinueTo, &[label]) => Construct::Continue(self.literal(label)?),
            (Op::At, &[_, _, _, body]) => {
                self.written_place(expr)?;
                Construct::At { place: Span::elsewhere(expr.index() as u32), body }
            }
            (Op::Import, &[purity]) => match self.exprs[purity].kind {
                ExprKind::Bool(is_pure) => Construct::Import { is_pure },
                _ => return None,
            },
            _ => return None,
        })
    }

    /// The place that a span stands for, if it is that of a [`Construct::At`].
    pub fn place(&self, span: Span) -> Option<Place> {
        let expr = ExprId::new(span.as_elsewhere()? as usize);
        self.exprs.get(expr)?;
        let (file, line, column) = self.written_place(expr)?;
        Some(Place::new(String::from_utf8_lossy(&self.strings[file]), line, column))
    }

    /// Whether the host supplies a function.
    pub fn is_imported(&self, function: crate::FunctionId) -> bool {
        self.functions[function].body.is_some_and(|body| matches!(self.exprs[body].kind, ExprKind::Op(Op::Import, _)))
    }

    fn written_place(&self, expr: ExprId) -> Option<(StringId, u32, u32)> {
        let ExprKind::Op(Op::At, operands) = self.exprs[expr].kind else { return None };
        let &[file, line, column, _] = &self.lists[operands] else { return None };
        let number = |expr| u32::try_from(self.integer(expr)?).ok();
        Some((self.literal(file)?, number(line)?, number(column)?))
    }

    /// The operands of an arm are its keys, a `let` of a payload for each local, and the body.
    fn match_arm(&self, arm: ExprId) -> Option<MatchArm> {
        let ExprKind::Op(Op::Arm, operands) = self.exprs[arm].kind else { return None };
        let (&body, pattern) = self.lists[operands].split_last()?;
        let mut arm = MatchArm::otherwise(body, self.exprs[arm].span);
        let is_payload =
            |value: ExprId| matches!(self.exprs[value].kind, ExprKind::Op(Op::Payload, none) if none.is_empty());
        for &part in pattern {
            match self.exprs[part].kind {
                ExprKind::Int(key) => arm.keys.push(key),
                ExprKind::Let(local, value) if is_payload(value) => arm.locals.push(local),
                _ => return None,
            }
        }
        Some(arm)
    }

    fn integer(&self, expr: ExprId) -> Option<u64> {
        if let ExprKind::Int(value) = self.exprs[expr].kind { Some(value as u64) } else { None }
    }

    fn index(&self, expr: ExprId) -> Option<usize> {
        self.integer(expr)?.try_into().ok()
    }

    fn literal(&self, expr: ExprId) -> Option<StringId> {
        if let ExprKind::String(string) = self.exprs[expr].kind { Some(string) } else { None }
    }
}

//! Runs of `let … in`, `…;` and `if … then … else`, kept shallow however they are mixed.

use std::collections::BTreeSet;

use quintet_core::{self as core, Arm, FunctionId, LocalId};
use quintet_source::{Span, stack};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Helper, Lowering, Position, Values};
use crate::lama::ast::{ExprId, PatternId, PatternKind, Step};

/// A block with more stages than this is laid out as a list of early exits. One with fewer reads better nested.
const MOST_NESTED_STAGES: usize = 16;

/// Statements, then the tests that follow them. The next stage is what happens when no test holds.
#[derive(Default)]
struct Stage {
    statements: Values,
    arms: SmallVec<[Arm; 2]>,
    first_if: Span,
}

impl Lowering<'_> {
    pub(super) fn block(&mut self, steps: &[Step], last: ExprId, position: Position) -> core::ExprId {
        let mut stages = Vec::new();
        let mut stage = Stage::default();
        for &step in steps {
            if !stage.arms.is_empty() && !matches!(step, Step::Branch { .. }) {
                stages.push(std::mem::take(&mut stage));
            }
            match step {
                Step::Let { pattern, value, .. } => {
                    let value = self.value(value);
                    self.bind(pattern, value, &mut stage.statements);
                }
                Step::Drop(expr) => stage.statements.push(self.value(expr)),
                Step::Branch { keyword, test, body } => {
                    if stage.arms.is_empty() {
                        stage.first_if = keyword;
                    }
                    stage.arms.push(Arm { test: self.expr(test, Position::Inner), body: self.expr(body, position) });
                }
            }
        }
        let last = self.expr(last, position);
        let last = self.stage(stage, last);
        if stages.len() > MOST_NESTED_STAGES {
            return self.early_exits(stages, last, position);
        }
        stages.into_iter().rfold(last, |rest, stage| self.stage(stage, rest))
    }

    fn stage(&mut self, stage: Stage, rest: core::ExprId) -> core::ExprId {
        let rest = if stage.arms.is_empty() { rest } else { self.core.if_chain(&stage.arms, rest, stage.first_if) };
        self.sequence(stage.statements, rest)
    }

    fn bind(&mut self, pattern: PatternId, value: core::ExprId, statements: &mut Values) {
        let ast = self.ast;
        match ast.patterns[pattern].kind {
            PatternKind::Variable(variable) => {
                let local = self.variable(variable, self.core.type_of(value));
                let binding = self.core.bind(local, value);
                statements.push(self.core.locate(binding, ast.patterns[pattern].span));
            }
            PatternKind::Wildcard | PatternKind::Unit => statements.push(value),
            PatternKind::Parens(inner) => stack::grow(|| self.bind(inner, value, statements)),
            PatternKind::Tuple(parts) => {
                let tuple = self.local_for(value, statements);
                for (index, &part) in ast.parts[parts].iter().enumerate() {
                    let tuple = self.core.get(tuple);
                    let field = self.core.field(tuple, index);
                    stack::grow(|| self.bind(part, field, statements));
                }
            }
        }
    }

    /// Puts the stages one after another. An arm returns its value, or else stores it and breaks out of a loop that
    /// runs once.
    fn early_exits(&mut self, stages: Vec<Stage>, last: core::ExprId, position: Position) -> core::ExprId {
        let span = stages[0].first_if;
        let result = (position == Position::Inner).then(|| self.core.local("", self.core.type_of(last)));
        let mut statements = Values::new();
        for mut stage in stages {
            for arm in &mut stage.arms {
                arm.body = self.exit(result, arm.body);
            }
            let go_on = self.core.unit();
            statements.extend(stage.statements);
            statements.push(self.core.if_chain(&stage.arms, go_on, stage.first_if));
        }
        let Some(result) = result else { return self.sequence(statements, last) };
        let unset = self.any_value(self.core.type_of(last));
        let exit = self.exit(Some(result), last);
        let pass = self.sequence(statements, exit);
        let whole = [self.core.bind(result, unset), self.core.loop_(pass, span), self.core.get(result)];
        self.core.block(&whole)
    }

    fn exit(&mut self, result: Option<LocalId>, value: core::ExprId) -> core::ExprId {
        let span = self.core.program().exprs[value].span;
        match result {
            Some(result) => {
                let leave = [self.core.set(result, value), self.core.break_()];
                let leave = self.core.block(&leave);
                self.core.locate(leave, span)
            }
            None if self.core.type_of(value) == core::Type::NEVER => value,
            None => self.core.return_(value, span),
        }
    }

    /// Some value of a type, for a local that is assigned before it is read. Each type within it is made only once.
    fn any_value(&mut self, ty: core::Type) -> core::ExprId {
        let (mut parts, mut pending) = (BTreeSet::new(), vec![ty]);
        while let Some(part) = pending.pop() {
            if parts.insert(part) {
                pending.extend(self.core.program().types.fields(part));
            }
        }
        let (mut statements, mut made) = (Values::new(), FxHashMap::default());
        for part in parts {
            let value = match part {
                core::Type::INT => self.core.int(0),
                core::Type::BOOL => self.core.bool(false),
                _ if let Some(function) = self.unset_function(part) => self.core.closure(function, &[], Span::NONE),
                _ => {
                    let fields: Vec<_> = self.core.program().types.fields(part).iter().map(|ty| made[ty]).collect();
                    let fields = self.get_all(&fields);
                    self.core.tuple(&fields)
                }
            };
            made.insert(part, self.local_for(value, &mut statements));
        }
        let value = self.core.get(made[&ty]);
        self.sequence(statements, value)
    }

    fn unset_function(&mut self, ty: core::Type) -> Option<FunctionId> {
        let (params, result) = self.signature(ty)?;
        let known = self.helpers.get(&Helper::Unset(ty)).copied();
        Some(known.unwrap_or_else(|| {
            self.generate(Helper::Unset(ty), ("unset", &params, result), |this, _| {
                let message = this.core.string("a function was called before it was chosen");
                this.core.fail(message, Span::NONE)
            })
        }))
    }
}

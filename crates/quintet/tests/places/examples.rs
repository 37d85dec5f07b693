//! What is promised of places, checked on every example.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use quintet::Level;
use quintet::core::{self, Construct, ExprId, ExprKind, Op, Type};
use quintet::source::Span;
use quintet::stages::backend::c;
use quintet::stages::backend::native::{Architecture, Cpu, Listings, Target};
use quintet::stages::ssa::ir::{Exit, Line};

use crate::{LEVELS, Sample, blocks, instructions, is_written};

fn examples() -> Vec<Sample> {
    let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let languages = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples"));
    let is_source = |ending: &str| quintet::lang::by_ending(ending).is_some();
    let examples: Vec<Sample> = languages
        .flat_map(|folder| entries(&folder))
        .filter(|path| path.extension().is_some_and(|ending| is_source(&ending.to_string_lossy())))
        .map(|path| Sample::new(&path.file_name().unwrap().to_string_lossy(), &fs::read_to_string(&path).unwrap()))
        .collect();
    assert!(examples.len() >= 5);
    examples
}

/// The expressions of the functions that a run can call, without those that follow one which never gives a value,
/// and without those that say that they are in another file.
fn reachable(core: &core::Program) -> Vec<ExprId> {
    let entry = core.entry.unwrap();
    let mut called = HashSet::from([entry]);
    let mut pending = Vec::from_iter(core.functions[entry].body);
    let mut found = Vec::new();
    while let Some(expr) = pending.pop() {
        found.push(expr);
        let kind = core.exprs[expr].kind;
        if let ExprKind::Call(core::Callee::Function(callee), _)
        | ExprKind::TailCall(core::Callee::Function(callee), _)
        | ExprKind::Closure(callee, _) = kind
            && called.insert(callee)
        {
            pending.extend(core.functions[callee].body);
        }
        let mut is_reached = !matches!(kind, ExprKind::Op(Op::At, _));
        core.for_each_child(expr, |part| {
            if is_reached {
                pending.push(part);
            }
            is_reached &=
                matches!(kind, ExprKind::If(..) | ExprKind::Op(Op::Match, _)) || core.exprs[part].ty != Type::NEVER;
        });
    }
    found
}

/// The spans of an expression and of all its parts.
fn spans_within(core: &core::Program, expr: ExprId) -> Vec<Span> {
    let mut spans = vec![core.exprs[expr].span];
    core.for_each_child(expr, |part| spans.extend(spans_within(core, part)));
    spans.retain(|&span| span != Span::NONE);
    spans
}

fn describe(sample: &Sample, expr: ExprId) -> String {
    let core::Expr { kind, span, .. } = sample.core.exprs[expr];
    format!("{}:{}: {kind:?}", sample.source.name(), sample.line(span))
}

/// An operation, call or jump owns an instruction with just its span. An assignment owns one with its own span or that
/// of a part, and a test owns a branch in the same way.
#[test]
fn without_optimisation_all_that_the_source_does_owns_an_instruction() {
    let mut lost = Vec::new();
    for sample in examples() {
        let (core, module) = (&sample.core, sample.finished(Level::O0));
        let exits = blocks(&module).map(|block| block.span);
        let owners: HashSet<Span> = instructions(&module).map(|inst| inst.span).chain(exits).collect();
        let branches = blocks(&module).filter(|block| matches!(block.exit, Exit::Branch(..)));
        let testers: HashSet<Span> = branches.map(|block| block.span).collect();
        let has_part_in = |spans: &HashSet<Span>, expr| spans_within(core, expr).iter().any(|it| spans.contains(it));

        for expr in reachable(core).into_iter().filter(|&expr| core.exprs[expr].span != Span::NONE) {
            let core::Expr { kind, span, .. } = core.exprs[expr];
            let is_kept = match kind {
                // These only name a value, or see it as another type.
                ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::String(_) | ExprKind::Local(_) => true,
                ExprKind::Tuple(_) | ExprKind::Field(..) | ExprKind::Block(_) | ExprKind::Op(Op::ToInt, _) => true,
                ExprKind::Op(Op::Float | Op::Arm | Op::Label | Op::At, _) => true,
                ExprKind::Op(Op::Case, _)
                    if matches!(core.construct(expr), Some(Construct::Case { values: [], .. })) =>
                {
                    true
                }
                ExprKind::Let(local, _) | ExprKind::SetLocal(local, _) => {
                    let core::Local { name, ty } = &core.locals[local];
                    name.is_empty() || *ty == Type::UNIT || has_part_in(&owners, expr)
                }
                ExprKind::If(arms, _) => core.arms[arms].iter().all(|arm| {
                    let has_own_place = core.exprs[arm.test].span != Span::NONE;
                    has_part_in(&testers, arm.test) || !has_own_place && testers.contains(&span)
                }),
                _ => owners.contains(&span),
            };
            if !is_kept {
                lost.push(describe(&sample, expr));
            }
        }
    }
    assert_eq!(lost, [""; 0]);
}

/// The optimiser may take away any computation, but not input or output that can happen. What it leaves of each must be
/// an instruction with an effect of its own: a jump that merely has the same place does not count.
#[test]
fn at_every_level_each_read_and_write_owns_an_instruction_with_an_effect() {
    let mut lost = Vec::new();
    for sample in examples() {
        let talks = |&expr: &ExprId| {
            let core::Expr { kind, span, .. } = sample.core.exprs[expr];
            let ExprKind::Op(op, _) = kind else { return false };
            span != Span::NONE && matches!(op, Op::Print | Op::PrintByte | Op::ReadLine | Op::ReadInt | Op::ReadByte)
        };
        let statements: Vec<ExprId> = reachable(&sample.core).into_iter().filter(talks).collect();
        assert!(!statements.is_empty(), "{}", sample.source.name());
        for level in LEVELS {
            let module = sample.finished(level);
            let effects = instructions(&module).filter(|inst| !inst.op.row().effects.is_droppable());
            let owners: HashSet<Span> = effects.map(|inst| inst.span).collect();
            let unowned = statements.iter().filter(|&&expr| !owners.contains(&sample.core.exprs[expr].span));
            lost.extend(unowned.map(|&expr| format!("{} at {level:?}", describe(&sample, expr))));
        }
    }
    assert_eq!(lost, [""; 0]);
}

#[test]
fn at_every_level_each_instruction_of_each_listing_has_a_place() {
    let mut unplaced = Vec::new();
    for (sample, level) in examples().iter().flat_map(|sample| LEVELS.map(|level| (sample, level))) {
        let module = sample.finished(level);
        let target = Target { architecture: Architecture::X86_64, cpu: Cpu::Baseline };
        let native = Listings::new(&module, level, target).unwrap();
        let c = c::listings(&module);
        for (id, function) in module.functions.iter().filter(|(_, function)| is_written(function)) {
            let listings = [module.listing(id), native.clif(id), native.assembly(id).unwrap(), c[id].clone()];
            let lines = listings.into_iter().flatten().filter(|line| is_instruction(line) && line.span == Span::NONE);
            let name = sample.source.name();
            unplaced.extend(lines.map(|line| format!("{name} at {level:?}, in {}: {}", function.name, line.text)));
        }
    }
    assert_eq!(unplaced, [""; 0]);
}

/// Instructions are indented. So are the declarations of CLIF and C, and what C has only to quiet its compilers.
fn is_instruction(line: &Line) -> bool {
    let Some(text) = line.text.strip_prefix("    ") else { return false };
    let is_numbered = |prefix| text.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(char::is_numeric));
    let declares = is_numbered("sig") || is_numbered("fn") || text.starts_with("word ") || text.starts_with("double ");
    !declares && !text.starts_with("(void)") && !text.ends_with("/* not reached */")
}

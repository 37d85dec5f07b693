//! Checks each instruction against its row of the table, and each exit against what it leads to.

use super::{Place, Wrong, ensure};
use crate::analysis::Cfg;
use crate::ir::{
    BlockId, Callee, Exit, Foreign, Function, FunctionId, High, Imported, Item, Kind, Module, Op, Phase, Slot, Type,
    Value, Values,
};

pub fn check(module: &Module, id: FunctionId, cfg: &Cfg) -> Result<(), Wrong> {
    let checker = Checker { module, function: &module.functions[id] };
    checker.heading()?;
    for &block in cfg.order() {
        checker.function[block].body.iter().try_for_each(|&value| checker.instruction(value))?;
        checker.exit(block)?;
    }
    Ok(())
}

struct Checker<'a> {
    module: &'a Module,
    function: &'a Function,
}

impl Checker<'_> {
    fn heading(&self) -> Result<(), Wrong> {
        let function = self.function;
        let place = Place::Heading;
        let holds_integers = function.holds_only_integers();
        let is_safe = self.module.phase == Phase::Safe;
        ensure!(is_safe || function.locals.is_empty() && !function.remembers, place, "this has not been prepared");
        ensure!(!function.remembers || holds_integers, place, "only a function of integers can remember its results");
        Ok(())
    }

    fn instruction(&self, value: Value) -> Result<(), Wrong> {
        let inst = &self.function[value];
        let place = Place::Value(value);
        let results: Values = self.function.results_of(value).collect();
        let row = inst.op.row();
        self.phase(inst.op, place)?;
        inst.args.iter().try_for_each(|&arg| self.operand(arg, place))?;

        let mut any = None;
        for (types, values, what) in [(row.operands, &inst.args, "operand"), (row.results, &results, "result")] {
            let Some(kinds) = types.kinds() else { continue };
            let given = values.iter().map(|&value| Some(self.function[value].ty)).chain(std::iter::repeat(None));
            let wanted = |(kind, given): (Kind, _)| {
                kind.ty().unwrap_or_else(|| *any.get_or_insert(Option::unwrap_or(given, Type::Int)))
            };
            let wanted: Vec<Type> = kinds.zip(given).map(wanted).collect();
            self.agree(values, &wanted, what, place)?;
        }
        let takes_words = row.operands.kinds().is_some_and(|mut kinds| kinds.any(|kind| kind == Kind::Word));
        ensure!(!takes_words || any != Some(Type::Float), place, "floats have comparisons of their own");
        self.declared(inst.op, &inst.args, &results, place)
    }

    /// Checks the types that the table leaves to what an operation names.
    fn declared(&self, op: Op, args: &[Value], results: &[Value], place: Place) -> Result<(), Wrong> {
        let variable = |ty: Type| self.agree(&[args, results].concat(), &[ty], "value", place);
        match op {
            Op::Call(callee, _) => self.call(callee, args, &self.function.types_of(results.iter().copied()), place),
            Op::High(High::GetGlobal(global) | High::Frozen(global) | High::SetGlobal(global)) => {
                let global = &self.module.globals[global];
                ensure!(!global.is_raw, place, "`{}` is raw memory, and no variable", global.name);
                let is_expanded = self.module.phase >= Phase::Expanded;
                ensure!(!(is_expanded && global.ty.is_counted()), place, "this global's object is not counted");
                variable(global.ty)
            }
            Op::High(High::GetLocal(local) | High::SetLocal(local)) => {
                ensure!((local as usize) < self.function.locals.len(), place, "the function has no such local");
                variable(self.function.locals[local as usize])
            }
            Op::High(High::Record(_) | High::Struct) => self.objects_come_first(args, place),
            Op::High(High::Case(_)) => {
                ensure!(!args.is_empty(), place, "a case with no values is a constant");
                self.objects_come_first(args, place)
            }
            Op::High(High::GetField(Slot { ty, .. })) => self.agree(results, &[ty], "result", place),
            Op::High(High::SetField(Slot { ty, .. })) => self.agree(args, &[Type::Object, ty], "operand", place),
            Op::High(High::NewArray) => {
                self.agree(args.get(..1).unwrap_or_default(), &[Type::Int], "length", place)?;
                ensure!(args.len() <= 1 + Item::WIDEST, place, "an item has at most {} words", Item::WIDEST);
                self.objects_come_first(&args[1..], place)
            }
            Op::High(High::GetItem(item) | High::SetItem(item)) => {
                let exists = item.word < item.width && usize::from(item.width) <= Item::WIDEST;
                ensure!(exists, place, "no item has such a word");
                self.agree(&[args, results].concat(), &[Type::Object, Type::Int, item.ty], "value", place)
            }
            Op::Import(imported) => self.import(imported, args, results, place),
            _ => {
                // A parameter, a result and a record's field have whatever type they say.
                let is_known = op.row().operands.kinds().is_some() || matches!(op, Op::Result(_));
                ensure!(is_known, place, "the verifier does not know the operands of {op:?}");
                Ok(())
            }
        }
    }

    fn objects_come_first(&self, fields: &[Value], place: Place) -> Result<(), Wrong> {
        let is_sorted = fields.is_sorted_by_key(|&field| !self.function[field].ty.is_counted());
        ensure!(is_sorted, place, "the objects must come before the other fields");
        Ok(())
    }

    fn import(&self, imported: Imported, args: &[Value], results: &[Value], place: Place) -> Result<(), Wrong> {
        let import = &self.module.imports[imported.id];
        ensure!(imported == self.module.imported(imported.id), place, "`{}` is declared otherwise", import.name);
        let words = |&param: &Foreign| match param {
            Foreign::String if self.module.phase >= Phase::Expanded => vec![Type::Int; 2],
            _ => vec![param.ty()],
        };
        self.agree(args, &Vec::from_iter(import.params.iter().flat_map(words)), "argument", place)?;
        self.agree(results, import.result.map(Foreign::ty).as_slice(), "result", place)
    }

    fn exit(&self, block: BlockId) -> Result<(), Wrong> {
        let exit = &self.function[block].exit;
        let place = Place::Exit(block);
        exit.operands().try_for_each(|operand| self.operand(operand, place))?;
        for edge in exit.edges() {
            let params = self.function.types_of(self.function[edge.to].params.iter().copied());
            self.agree(&edge.args, &params, "argument", place)?;
        }
        match exit {
            Exit::Branch(test, _) => self.agree(&[*test], &[Type::Int], "test", place),
            Exit::Switch(value, switch) => {
                let is_whole =
                    !switch.edges.is_empty() && switch.table.iter().all(|&to| (to as usize) < switch.edges.len());
                ensure!(is_whole, place, "this names an edge that it lacks");
                self.agree(&[*value], &[Type::Int], "value", place)
            }
            Exit::Return(values) => self.agree(values, &self.function.results, "result", place),
            Exit::TailCall(callee, args) => {
                self.phase(Op::Call(*callee, 0), place)?;
                self.call(*callee, args, &self.function.results, place)
            }
            Exit::Jump(_) | Exit::Unreachable => Ok(()),
        }
    }

    fn call(&self, callee: Callee, args: &[Value], results: &[Type], place: Place) -> Result<(), Wrong> {
        let first = args.get(..1).unwrap_or_default();
        match callee {
            Callee::Closure => self.agree(first, &[Type::Object], "closure", place),
            Callee::Address => self.agree(first, &[Type::Int], "address", place),
            Callee::Direct(callee) => {
                let callee = &self.module.functions[callee];
                self.agree(args, &callee.types_of(callee.params().iter().copied()), "argument", place)?;
                let fits = results.len() == callee.results.len()
                    && results.iter().zip(&callee.results).all(|(&given, &wanted)| self.fits(given, wanted));
                ensure!(fits, place, "`{}` gives ({}), not ({})", callee.name, names(&callee.results), names(results));
                Ok(())
            }
        }
    }

    /// An unplaced value stands in no block, so it is checked where it is used.
    fn operand(&self, value: Value, place: Place) -> Result<(), Wrong> {
        let op = self.function[value].op;
        if op.is_unplaced() { self.phase(op, place) } else { Ok(()) }
    }

    fn phase(&self, op: Op, place: Place) -> Result<(), Wrong> {
        let ((first, last), phase) = (op.row().phases, self.module.phase);
        ensure!(
            phase != Phase::Safe || first == Phase::Safe,
            place,
            "this is for the compiler alone, since it can reach raw memory"
        );
        ensure!((first..=last).contains(&phase), place, "{op:?} cannot stand in the phase {phase:?}");
        Ok(())
    }

    fn agree(&self, values: &[Value], wanted: &[Type], what: &str, place: Place) -> Result<(), Wrong> {
        let plural = if wanted.len() == 1 { "" } else { "s" };
        ensure!(
            values.len() == wanted.len(),
            place,
            "this needs {} {what}{plural}, not {}",
            wanted.len(),
            values.len()
        );
        for (number, (&value, &wanted)) in (1..).zip(values.iter().zip(wanted)) {
            let given = self.function[value].ty;
            ensure!(
                self.fits(given, wanted),
                place,
                "{what} {number} must be {}, not {}",
                with_article(wanted),
                with_article(given)
            );
        }
        Ok(())
    }

    fn fits(&self, given: Type, wanted: Type) -> bool {
        if self.module.phase >= Phase::Expanded { given.class() == wanted.class() } else { given == wanted }
    }
}

fn names(types: &[Type]) -> String {
    Vec::from_iter(types.iter().map(|ty| ty.name())).join(", ")
}

fn with_article(ty: Type) -> String {
    format!("{} {}", if ty == Type::Float { "a" } else { "an" }, ty.name())
}

//! What each instruction and exit of a function demands of the shapes of its values.

use quintet_source::{Arena, Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::forms::{Form, Holder, Shape};
use super::shapes::Inference;
use crate::format::{Reading, codes};
use crate::ir::{
    BlockId, Callee, Exit, Function, FunctionId, High, Item, Kind, Module, Op, Routine, StringId, Type, Value,
};

pub fn check(inference: &mut Inference, module: &Module, id: FunctionId) -> Reading<()> {
    let function = &module.functions[id];
    let mut body = Body::new(inference, id, function);
    for (block_id, block) in function.blocks.iter() {
        block.body.iter().try_for_each(|&value| body.instruction(value))?;
        body.exit(block_id)?;
    }
    Ok(())
}

struct Body<'a> {
    inference: &'a mut Inference,
    id: FunctionId,
    function: &'a Function,
    /// For the result of `case`, this is the shape of its words.
    values: Arena<Value, Shape>,
    locals: Vec<Shape>,
    /// The code of each value that is known to be a closure of it.
    codes: FxHashMap<Value, FunctionId>,
    /// That of the instruction or the exit being checked.
    span: Span,
}

impl<'a> Body<'a> {
    fn new(inference: &'a mut Inference, id: FunctionId, function: &'a Function) -> Body<'a> {
        let mut values: Arena<Value, Shape> = function.values.items().iter().map(|it| inference.fresh(it.ty)).collect();
        for (&param, &shape) in function.params().iter().zip(&inference.signatures[id].params) {
            values[param] = shape;
        }
        let locals = function.locals.iter().map(|&ty| inference.variable(ty)).collect();
        let codes = inference.captures.get(&id).map(|_| (function.params()[0], id)).into_iter().collect();
        Body { inference, id, function, values, locals, codes, span: function.span }
    }

    /// A literal or a case gets a new shape at each use, since it may have another each time.
    fn shape(&mut self, value: Value) -> Shape {
        match self.function[value].op {
            Op::High(High::String(string)) if string == StringId::empty() => self.inference.variable(Type::Object),
            Op::High(High::String(_)) => self.inference.shapes.add(Form::Text, self.span),
            Op::High(High::BareCase(tag)) => {
                let form = self.case(tag, Form::all(Holder::Case(tag), &[]));
                self.inference.shapes.add(form, self.span)
            }
            Op::High(High::Case(tag)) => {
                self.inference.shapes.add(Form::Enum([(tag, self.values[value])].into()), self.function[value].span)
            }
            _ => self.values[value],
        }
    }

    /// The form of an enum that has these words for this tag.
    fn case(&mut self, tag: u32, words: Form) -> Form {
        Form::Enum([(tag, self.inference.shapes.add(words, self.span))].into())
    }

    fn demand(&mut self, shape: Shape, form: Form) -> Reading<()> {
        self.inference.demand(shape, form, self.span)
    }

    fn shapes(&mut self, values: impl IntoIterator<Item = Value>) -> Vec<Shape> {
        values.into_iter().map(|value| self.shape(value)).collect()
    }

    /// The verifier has checked that there are as many of each.
    fn unify(&mut self, found: &[Shape], wanted: &[Shape]) -> Reading<()> {
        found.iter().zip(wanted).try_for_each(|(&found, &wanted)| self.inference.shapes.unify(found, wanted, self.span))
    }

    fn instruction(&mut self, value: Value) -> Reading<()> {
        let inst = &self.function[value];
        if matches!(inst.op, Op::Result(_)) {
            return Ok(());
        }
        self.span = inst.span;
        let results = self.shapes(self.function.results_of(value));
        let args = self.shapes(inst.args.iter().copied());
        match inst.op {
            Op::Copy => {
                self.codes.extend(self.codes.get(&inst.args[0]).map(|&code| (value, code)));
                self.unify(&args, &results)
            }
            Op::Call(callee, _) => self.call(callee, &inst.args, results),
            Op::High(High::GetGlobal(global) | High::Frozen(global)) => {
                if !self.inference.assigned.contains(&(self.id, value)) {
                    self.inference.shapes.allow_empty(results[0]);
                }
                self.unify(&results, &[self.inference.globals[global]])
            }
            Op::High(High::SetGlobal(global)) => self.unify(&args, &[self.inference.globals[global]]),
            Op::High(High::GetLocal(local) | High::SetLocal(local)) => {
                self.unify(&[args, results].concat(), &[self.locals[local as usize]])
            }
            Op::High(High::Record(None)) => self.demand(results[0], Form::all(Holder::Record, &args)),
            Op::High(High::Record(Some(code))) => {
                self.codes.insert(value, code);
                self.demand(self.inference.captures[&code], Form::all(Holder::Record, &args))?;
                self.unify(&results, &[self.inference.signatures[code].params[0]])
            }
            Op::High(High::Open(_)) => self.read_fields(inst.args[0], Form::all(Holder::Record, &results)),
            Op::High(High::Field(index)) => {
                self.read_fields(inst.args[0], Form::one(Holder::Record, index, results[0], None))
            }
            Op::High(High::Case(tag)) => self.demand(self.values[value], Form::all(Holder::Case(tag), &args)),
            Op::High(High::Tag) => self.read_case(inst.args[0], Form::Enum([].into())),
            Op::High(High::Payload { tag, index }) => {
                let form = self.case(tag, Form::one(Holder::Case(tag), index, results[0], None));
                self.read_case(inst.args[0], form)
            }
            Op::High(High::Struct) => self.demand(results[0], Form::all(Holder::Struct, &args)),
            Op::High(High::GetField(slot) | High::SetField(slot)) => {
                let word = self.accessed(value, &args, &results);
                self.dereference(inst.args[0], args[0], Form::one(Holder::Struct, slot.index, word, None))
            }
            Op::High(High::NewArray) => self.demand(results[0], Form::all(Holder::Array, &args[1..])),
            Op::High(
                High::GetItem(Item { word: index, width, .. }) | High::SetItem(Item { word: index, width, .. }),
            ) => {
                let word = self.accessed(value, &args, &results);
                self.demand(args[0], Form::one(Holder::Array, index.into(), word, Some(width.into())))
            }
            Op::High(High::Routine(Routine::Suspect)) => self.dereference(inst.args[0], args[0], Form::Container),
            Op::Import(_) => {
                // The only objects that the host takes or gives are strings.
                let values = inst.args.iter().copied().chain(self.function.results_of(value));
                let function = self.function;
                let mut strings = values.zip([args, results].concat()).filter(|&(it, _)| function[it].ty.is_counted());
                strings.try_for_each(|(_, shape)| self.demand(shape, Form::Text))
            }
            op => self.by_table(op, &[args, results].concat()),
        }
    }

    /// Checks the operands and then the results of an operation whose row says all about them.
    fn by_table(&mut self, op: Op, shapes: &[Shape]) -> Reading<()> {
        let row = op.row();
        let (Some(operands), Some(results)) = (row.operands.kinds(), row.results.kinds()) else {
            unreachable!("the shapes of {op:?} are not known")
        };
        for (kind, &shape) in operands.chain(results).zip(shapes) {
            let form = match kind {
                Kind::Text => Form::Text,
                Kind::Bytes => Form::Bytes,
                Kind::Sequence => Form::Sequence,
                Kind::Int | Kind::Real => continue,
                // Any two objects can be compared by their addresses.
                Kind::Word if matches!(op, Op::Binary(_)) => continue,
                _ => unreachable!("the shapes of {op:?} are not known"),
            };
            self.demand(shape, form)?;
        }
        Ok(())
    }

    /// The shape of the word that an instruction reads from a struct or an array, or else assigns there.
    fn accessed(&mut self, instruction: Value, args: &[Shape], results: &[Shape]) -> Shape {
        if let [read] = *results {
            return read;
        }
        let last = args.len() - 1;
        let stored = &self.function[self.function[instruction].args[last]];
        // A constant holds nothing that could lead back.
        if stored.ty.is_counted() && !stored.op.is_unplaced() {
            self.inference.questions.stores.push(((self.id, instruction), [args[0], args[last]]));
        }
        args[last]
    }

    fn read_fields(&mut self, record: Value, form: Form) -> Reading<()> {
        if let Some(code) = self.codes.get(&record) {
            return self.demand(self.inference.captures[code], form);
        }
        let shape = self.shape(record);
        self.dereference(record, shape, form)
    }

    fn read_case(&mut self, case: Value, form: Form) -> Reading<()> {
        let shape = self.shape(case);
        self.inference.questions.cases.push(((self.id, case), shape));
        self.dereference(case, shape, form)
    }

    /// Demands a form of an object for which the empty string must not stand in.
    fn dereference(&mut self, object: Value, shape: Shape, form: Form) -> Reading<()> {
        if !self.codes.contains_key(&object) {
            self.inference.questions.dereferenced.push(((self.id, object), shape));
        }
        self.demand(shape, form)
    }

    fn call(&mut self, callee: Callee, args: &[Value], results: Vec<Shape>) -> Reading<()> {
        let mut params = self.shapes(args.iter().copied());
        match callee {
            Callee::Direct(function) => {
                if self.inference.captures.contains_key(&function) && self.codes.get(&args[0]) != Some(&function) {
                    let message = "this calls a closure's code with what may not be its own closure";
                    let error = Diagnostic::new(codes::SHAPE, self.span, message);
                    return Err(error.help("call the closure itself, with `call closure`").into());
                }
                let signature = self.inference.signatures[function].clone();
                self.unify(&params, &signature.params)?;
                self.unify(&signature.results, &results)
            }
            Callee::Closure => {
                let closure = params.remove(0);
                self.dereference(args[0], closure, Form::Closure { params, results })
            }
            Callee::Address => unreachable!("safe SSA has no addresses"),
        }
    }

    fn exit(&mut self, block: BlockId) -> Reading<()> {
        let function = self.function;
        self.span = function[block].span;
        for edge in function[block].exit.edges() {
            let args = self.shapes(edge.args.iter().copied());
            let params = self.shapes(function[edge.to].params.iter().copied());
            self.unify(&args, &params)?;
        }
        match &function[block].exit {
            Exit::Return(values) => {
                let values = self.shapes(values.iter().copied());
                self.unify(&values, &self.inference.signatures[self.id].results.clone())
            }
            Exit::TailCall(callee, args) => {
                self.call(*callee, args, self.inference.signatures[self.id].results.clone())
            }
            Exit::Jump(_) | Exit::Branch(..) | Exit::Switch(..) | Exit::Unreachable => Ok(()),
        }
    }
}

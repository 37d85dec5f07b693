//! Checks that each object is only used as what it is: a string, an array, a record or a closure.
//!
//! This is type inference without polymorphism. Each value, global, local and result has a shape, and wherever one
//! flows into another their shapes are unified. Two things need more:
//!
//! - **The empty string has every shape**, since globals and locals start as it. As an array it has no elements, so it
//!   needs no care. Where it may stand for a record or a closure, `guards` adds a check.
//! - **Closures of one shape may have captured different things.** So captures can be read only from a value that is
//!   known to have a certain function as its code: the result of `closure f[…]`, or the first parameter of `f`. To keep
//!   the latter true, a direct call of `f` must pass it such a value.

use quintet_source::{Arena, Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::unify::{Form, Shape, Shapes};
use crate::format::{Reading, codes};
use crate::ir::{BlockId, Callee, Exit, Function, FunctionId, GlobalId, High, Kind, Module, Op, StringId, Type, Value};

/// The records and closures that may be the empty string where they are used.
pub type MayBeUnset = FxHashSet<(FunctionId, Value)>;

/// Needs: every function verified and in order.
pub fn check(module: &Module) -> Reading<MayBeUnset> {
    let mut inference = Inference::new(module);
    inference.find_codes(module)?;
    for (id, function) in module.functions.iter() {
        let mut body = Body::new(&mut inference, id, function);
        for (block_id, block) in function.blocks.iter() {
            block.body.iter().try_for_each(|&value| body.instruction(value))?;
            body.exit(block_id)?;
        }
    }
    let Inference { shapes, dereferenced, .. } = inference;
    Ok(dereferenced.into_iter().filter(|&(_, shape)| shapes.may_be_empty(shape)).map(|(value, _)| value).collect())
}

struct Inference {
    shapes: Shapes,
    /// The one shape of all integers.
    int: Shape,
    globals: Arena<GlobalId, Shape>,
    signatures: Arena<FunctionId, Signature>,
    /// For each function that is the code of a closure: what it captures, as a record.
    captures: FxHashMap<FunctionId, Shape>,
    /// The values that are opened or called, and whose code is not known.
    dereferenced: Vec<((FunctionId, Value), Shape)>,
}

#[derive(Clone)]
struct Signature {
    params: Vec<Shape>,
    results: Vec<Shape>,
}

impl Inference {
    fn new(module: &Module) -> Inference {
        let mut shapes = Shapes::default();
        let int = shapes.add(Form::Int, Span::NONE);
        let (globals, signatures, captures, dereferenced) = Default::default();
        let mut this = Inference { shapes, int, globals, signatures, captures, dereferenced };
        this.globals = module.globals.items().iter().map(|global| this.variable(global.ty)).collect();
        for function in module.functions.items() {
            let params = function.params().iter().map(|&param| this.fresh(function[param].ty)).collect();
            let results = function.results.iter().map(|&ty| this.fresh(ty)).collect();
            this.signatures.push(Signature { params, results });
        }
        this
    }

    fn fresh(&mut self, ty: Type) -> Shape {
        match ty {
            Type::Int => self.int,
            Type::Float => todo!(),
            Type::Object => self.shapes.add(Form::Object, Span::NONE),
        }
    }

    /// The shape of something that starts as 0 or as the empty string.
    fn variable(&mut self, ty: Type) -> Shape {
        let shape = self.fresh(ty);
        self.shapes.allow_empty(shape);
        shape
    }

    fn demand(&mut self, shape: Shape, form: Form, span: Span) -> Reading<()> {
        let wanted = self.shapes.add(form, span);
        self.shapes.unify(shape, wanted, span)
    }

    /// Gives the first parameter of each closure's code the shape of that closure.
    fn find_codes(&mut self, module: &Module) -> Reading<()> {
        for inst in module.functions.items().iter().flat_map(Function::instructions) {
            let Op::High(High::Record(Some(code))) = inst.op else { continue };
            if self.captures.contains_key(&code) {
                continue;
            }
            let function = &module.functions[code];
            if function.params().first().is_none_or(|&first| function[first].ty != Type::Object) {
                let message = format!("`{}` must take the closure itself first, as an object", function.name);
                return Err(Diagnostic::new(codes::SHAPE, inst.span, message)
                    .also(function.span, "defined here")
                    .into());
            }
            let Signature { mut params, results } = self.signatures[code].clone();
            let closure = params.remove(0);
            self.demand(closure, Form::Closure { params, results }, inst.span)?;
            self.captures.insert(code, self.shapes.add(Form::Object, Span::NONE));
        }
        Ok(())
    }
}

struct Body<'a> {
    inference: &'a mut Inference,
    id: FunctionId,
    function: &'a Function,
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

    /// A literal gets a new shape at each use, since the empty one may have another each time.
    fn shape(&mut self, value: Value) -> Shape {
        match self.function[value].op {
            Op::High(High::String(string)) if string == StringId::empty() => self.inference.variable(Type::Object),
            Op::High(High::String(_)) => self.inference.shapes.add(Form::Text, self.span),
            _ => self.values[value],
        }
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
            Op::High(High::GetGlobal(global) | High::Frozen(global) | High::SetGlobal(global)) => {
                self.unify(&[args, results].concat(), &[self.inference.globals[global]])
            }
            Op::High(High::GetLocal(local) | High::SetLocal(local)) => {
                self.unify(&[args, results].concat(), &[self.locals[local as usize]])
            }
            Op::High(High::Record(None)) => self.inference.demand(results[0], Form::record(args), self.span),
            Op::High(High::Record(Some(code))) => {
                self.codes.insert(value, code);
                self.inference.demand(self.inference.captures[&code], Form::record(args), self.span)?;
                self.unify(&results, &[self.inference.signatures[code].params[0]])
            }
            Op::High(High::Open(_)) => self.read_fields(inst.args[0], Form::record(results)),
            Op::High(High::Field(index)) => self
                .read_fields(inst.args[0], Form::Record { fields: [(index as usize, results[0])].into(), count: None }),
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
                Kind::Array => Form::Array,
                Kind::Sequence => Form::Sequence,
                Kind::Int => continue,
                // Any two objects can be compared by their addresses.
                Kind::Word if matches!(op, Op::Binary(_)) => continue,
                _ => unreachable!("the shapes of {op:?} are not known"),
            };
            self.inference.demand(shape, form, self.span)?;
        }
        Ok(())
    }

    fn read_fields(&mut self, record: Value, form: Form) -> Reading<()> {
        match self.codes.get(&record) {
            Some(code) => self.inference.demand(self.inference.captures[code], form, self.span),
            None => self.dereference(record, form),
        }
    }

    fn dereference(&mut self, object: Value, form: Form) -> Reading<()> {
        let shape = self.shape(object);
        if !self.codes.contains_key(&object) {
            self.inference.dereferenced.push(((self.id, object), shape));
        }
        self.inference.demand(shape, form, self.span)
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
                params.remove(0);
                self.dereference(args[0], Form::Closure { params, results })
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

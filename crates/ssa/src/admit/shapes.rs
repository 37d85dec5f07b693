//! Checks that each object is only used as what it is: a string, bytes, an array, a record, a struct, a case or a
//! closure. This file has what all functions share, and `uses` goes through each.
//!
//! This is type inference without polymorphism. Each value, global, local and result has a shape, and wherever one
//! flows into another their shapes are unified. Three things need more:
//!
//! - **The empty string has every shape**, since globals and locals start as it. As an array or as bytes it has no
//!   items, so it needs no care. Where it may stand for anything else, `guards` adds a check.
//! - **A case belongs to every enum that has such a case**, since the optimiser merges equal ones. So each use of
//!   `case …` has a shape of its own.
//! - **Closures of one shape may have captured different things.** So captures can be read only from a value that is
//!   known to have a certain function as its code: the result of `closure f[…]`, or the first parameter of `f`. To keep
//!   the latter true, a direct call of `f` must pass it such a value.

use quintet_source::{Arena, Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::findings::{Findings, Key, Questions};
use super::flags;
use super::forms::{Form, Shape};
use super::unify::Shapes;
use super::uses;
use crate::format::{Reading, codes};
use crate::ir::{Function, FunctionId, GlobalId, High, Module, Op, Type};

/// Needs: every function verified and in order.
pub fn check(module: &Module) -> Reading<Findings> {
    let mut inference = Inference::new(module);
    inference.find_codes(module)?;
    module.functions.ids().try_for_each(|id| uses::check(&mut inference, module, id))?;
    Ok(inference.questions.answer(&inference.shapes))
}

pub struct Inference {
    pub shapes: Shapes,
    /// The one shape of all integers.
    int: Shape,
    /// The one shape of all floats.
    float: Shape,
    pub globals: Arena<GlobalId, Shape>,
    /// The reads that cannot give what a global starts as.
    pub assigned: FxHashSet<Key>,
    pub signatures: Arena<FunctionId, Signature>,
    /// For each function that is the code of a closure: what it captures, as a record.
    pub captures: FxHashMap<FunctionId, Shape>,
    pub questions: Questions,
}

#[derive(Clone)]
pub struct Signature {
    pub params: Vec<Shape>,
    pub results: Vec<Shape>,
}

impl Inference {
    fn new(module: &Module) -> Inference {
        let mut shapes = Shapes::default();
        let [int, float] = [Form::Int, Form::Float].map(|form| shapes.add(form, Span::NONE));
        let (globals, signatures, captures, questions) = Default::default();
        let assigned = flags::reads_of_assigned_globals(module);
        let mut this = Inference { shapes, int, float, globals, assigned, signatures, captures, questions };
        this.globals = module.globals.items().iter().map(|global| this.fresh(global.ty)).collect();
        for function in module.functions.items() {
            let params = function.params().iter().map(|&param| this.fresh(function[param].ty)).collect();
            let results = function.results.iter().map(|&ty| this.fresh(ty)).collect();
            this.signatures.push(Signature { params, results });
        }
        this
    }

    pub fn fresh(&mut self, ty: Type) -> Shape {
        match ty {
            Type::Int => self.int,
            Type::Float => self.float,
            Type::Object => self.shapes.add(Form::Object, Span::NONE),
        }
    }

    /// The shape of something that starts as 0 or as the empty string.
    pub fn variable(&mut self, ty: Type) -> Shape {
        let shape = self.fresh(ty);
        self.shapes.allow_empty(shape);
        shape
    }

    pub fn demand(&mut self, shape: Shape, form: Form, span: Span) -> Reading<()> {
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
            let captures = self.fresh(Type::Object);
            self.captures.insert(code, captures);
            self.questions.captures.push([closure, captures]);
        }
        Ok(())
    }
}

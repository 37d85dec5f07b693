//! Functions that take and give data, and function values.

use super::paths::VALUE_COST;
use super::scope::{Access, Scope, Variable, typed};
use super::types::Type;
use super::values::DEEPEST_NESTING;
use super::{Dialect, Qir, braces, lines, list};
use crate::generate::recursion::Recursion;

/// A function that can be called with any values of its types.
#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub params: Vec<Type>,
    pub result: Type,
    /// The operations of one call, less its recursion.
    pub cost: usize,
    /// How it recurses on an integer, which comes before the `params`.
    pub recursion: Option<Recursion>,
}

/// Functions that call each other.
struct Group {
    names: Vec<String>,
    /// The parameter that brings the recursion to an end.
    measure: String,
    params: Vec<Variable>,
    result: Type,
}

impl Qir<'_> {
    /// Defines a function, or several that call each other. They can be called from now on.
    pub fn data_functions(&mut self) {
        if self.dice().chance(12) {
            return self.float_recursion();
        }
        let recursion = self.dice().chance(45).then(|| Recursion::plan(self));
        let (types, result) = self.signature();
        let count = if recursion.is_some() { self.dice().pick(&[1, 1, 1, 2]) } else { 1 };
        let group = Group {
            names: Vec::from_iter((0..count).map(|_| self.state.name("h"))),
            measure: self.state.name("p"),
            params: self.parameters(&types),
            result: result.clone(),
        };
        let measure = recursion.as_ref().map(|_| Variable::counter(&group.measure));
        let params = Vec::from_iter(measure.into_iter().chain(group.params.iter().cloned()));
        let mut cost = 0;
        for name in &group.names {
            let access = self.dice().pick(&[Access::Nothing, Access::Nothing, Access::Everything]);
            self.scope = Scope { result: Some(result.clone()), ..self.open(&params, access) };
            let (body, own_cost) = self.costed(|this| match &recursion {
                Some(recursion) => this.repeated(4, |this| this.recursive_body(recursion, &group)),
                None => this.plain_body(&group.params, &result),
            });
            self.items.add(name, format!("fn {name}({}) -> {result} {}", typed(&params), braces(&body)));
            cost = cost.max(own_cost / if recursion.is_some() { 4 } else { 1 } + params.len());
        }
        self.functions.push(Function { name: group.names[0].clone(), params: types, result, cost, recursion });
    }

    /// Parameters of which two often have one type, or more floats than registers hold, and a result.
    fn signature(&mut self) -> (Vec<Type>, Type) {
        if self.dice().chance(12) {
            let number = |this: &mut Self| this.dice().pick(&[Type::Float, Type::Float, Type::Float, Type::Int]);
            return (self.parts(8, 20, number), Type::Tuple(self.parts(2, 12, number).into()));
        }
        let mut params = self.parts(0, 3, Qir::common_type);
        if self.dice().chance(45) {
            params.extend(params.first().cloned());
        }
        let (common, param) = (self.common_type(), params.last().cloned().unwrap_or(Type::Int));
        let pair = Type::Tuple([Type::Int, common.clone()].into());
        let result = self.dice().pick(&[Type::Int, Type::Int, Type::Float, common.clone(), common, param, pair]);
        (params, result)
    }

    fn parameters(&mut self, types: &[Type]) -> Vec<Variable> {
        types.iter().map(|ty| Variable::new(&self.state.name("p"), ty)).collect()
    }

    fn plain_body(&mut self, params: &[Variable], result: &Type) -> Vec<String> {
        let seen = self.fresh(&Type::Int);
        let mut body = vec![format!("let {seen} = 0;")];
        if let Some(object) = params.iter().find(|param| param.ty.has_identity()) {
            let alike = params.iter().filter(|param| param.ty == object.ty);
            let alike = Vec::from_iter(alike.map(|param| param.name.clone()));
            body.extend(self.part(|this| this.dice().chance(50).then(|| this.reads_and_writes(&alike, &object.ty))));
        }
        body.extend(self.parts(0, 2, |this| this.statement(1)));
        let value = self.result_of(params, result);
        body.push(if *result == Type::Int { format!("return {seen} + {value};") } else { format!("return {value};") });
        body
    }

    /// A result that mostly depends on a parameter.
    fn result_of(&mut self, params: &[Variable], result: &Type) -> String {
        let param = self.dice().pick_recent(params).filter(|_| self.dice().chance(60));
        param.and_then(|param| self.derived(result, param)).unwrap_or_else(|| self.value(result, 2))
    }

    /// A value that depends on another, which it evaluates once.
    fn derived(&mut self, ty: &Type, from: &Variable) -> Option<String> {
        match ty {
            Type::Float if from.ty == Type::Float => Some(self.float_update(&from.name)),
            Type::Float => Some(format!("to_float({})", self.observed(&from.name, &from.ty))),
            Type::Int => {
                let (seen, other) = (self.observed(&from.name, &from.ty), self.integer(1));
                let sign = self.dice().pick(&["+", "+", "-", "*"]);
                Some(self.either_order(&seen, sign, &other))
            }
            _ => self.around(ty, from),
        }
    }

    fn recursive_body(&mut self, recursion: &Recursion, group: &Group) -> Vec<String> {
        let (test, stops) = recursion.test(self, &group.measure);
        let last = if self.dice().chance(60) {
            self.value(&group.result, 0)
        } else {
            self.result_of(&group.params, &group.result)
        };
        let mut body = vec![format!("if {}{test} {{ return {last}; }}", if stops { "" } else { "!" })];
        body.extend(self.parts(0, 1, |this| this.statement(0)));
        for index in 1..recursion.calls() {
            let call = self.recursive_call(recursion, group, index);
            body.push(format!("let {} = {call};", self.fresh(&group.result)));
        }
        let mut arm = |this: &mut Self| {
            let call = this.recursive_call(recursion, group, 0);
            match this.dice().weighted(&[1, 2, 4, 2]) {
                0 => call,
                1 => format!("become {call}"),
                2 => this.derived(&group.result, &Variable::new(&call, &group.result)).unwrap_or(call),
                _ => this.nested(|this| {
                    let inner = format!("let {} = {call};", this.fresh(&group.result));
                    braces(&[inner, this.meddling(), this.value(&group.result, 1)])
                }),
            }
        };
        let rest = if self.dice().chance(40) { self.any_match(&group.result, &mut arm) } else { arm(self) };
        body.push(rest);
        body
    }

    fn recursive_call(&mut self, recursion: &Recursion, group: &Group, index: usize) -> String {
        let mut args = vec![recursion.next(self, &group.measure, index)];
        for param in &group.params {
            args.push(self.part(|this| match this.dice().weighted(&[3, 4, 1, 1]) {
                0 => param.name.clone(),
                1 => this.value(&param.ty, 0),
                2 => this.derived(&param.ty, param).unwrap_or_else(|| param.name.clone()),
                _ => this.value(&param.ty, 1),
            }));
        }
        format!("{}({})", self.dice().pick(&group.names), list(args))
    }

    /// A call whose result fits, and its type, if there is time for one.
    pub fn data_call(&mut self, fits: impl Fn(&Type) -> bool, depth: usize) -> Option<(String, Type)> {
        let cheap = self.functions.iter().filter(|it| fits(&it.result) && self.state.affordable(it.cost) > 0);
        let cheap = Vec::from_iter(cheap.cloned());
        let callee = self.dice().pick_recent(cheap)?;
        Some((self.call_to(&callee, depth), callee.result))
    }

    fn call_to(&mut self, callee: &Function, depth: usize) -> String {
        let measure = callee.recursion.as_ref().map(|recursion| recursion.start(self, callee.cost));
        self.state.spend(callee.cost);
        // Its arguments make no such calls, or they would nest without end.
        let functions = std::mem::take(&mut self.functions);
        let mut args: Vec<String> = Vec::new();
        for (index, ty) in callee.params.iter().enumerate() {
            let alike = callee.params[..index].iter().position(|other| other == ty && ty.has_identity());
            args.push(match alike.filter(|_| self.dice().chance(50)) {
                Some(earlier) => args[earlier].clone(),
                None => self.value(ty, if callee.params.len() > 4 { 0 } else { depth }),
            });
        }
        self.functions = functions;
        format!("{}({})", callee.name, list(measure.into_iter().chain(args)))
    }

    /// Calls a function, and keeps, shows or drops its result.
    pub fn call_statement(&mut self) -> String {
        let Some((call, ty)) = self.data_call(|_| true, 0) else { return String::new() };
        match self.dice().weighted(&[1, 2, 2]) {
            0 => call + ";",
            1 => format!("let {} = {call};", self.fresh(&ty)),
            _ => {
                let seen = self.observed(&call, &ty);
                self.emit(&seen)
            }
        }
    }

    /// Calls each function and keeps its result. One call is often made twice, with a store between.
    pub fn call_each_over_data(&mut self) -> Vec<String> {
        let calls = |this: &mut Self, callee: &Function| {
            let call = this.call_to(callee, 0);
            let mut statements = vec![format!("let {} = {call};", this.fresh(&callee.result))];
            if this.dice().chance(40) {
                statements.extend(this.parts(0, 2, |this| this.store(0)));
                statements.push(format!("let {} = {call};", this.fresh(&callee.result)));
            }
            lines(&statements)
        };
        let functions = self.functions.clone();
        let each = |callee| self.part(|this| this.dice().chance(85).then(|| calls(this, &callee)));
        functions.into_iter().filter_map(each).collect()
    }

    /// A closure of a new function. It captures what is `held`, and perhaps more.
    pub fn function_value(&mut self, ty: &Type, held: Option<&Variable>) -> String {
        let Type::Function(params, result) = ty else { unreachable!("a `{ty}` is no function") };
        let mut captured = Vec::from_iter(held.cloned());
        captured.extend(self.parts(0, 2, |this| this.visible(|_| true)).into_iter().flatten());
        let types = Vec::from_iter(captured.iter().map(|variable| variable.ty.clone()).chain(params.iter().cloned()));
        let (name, all) = (self.state.name("h"), self.parameters(&types));
        let (bound, own) = all.split_at(captured.len());
        let body = match bound.iter().find(|variable| variable.ty == *ty) {
            // What a closure has captured is older than it, so such calls come to an end.
            Some(inner) => vec![format!("become {}({})", inner.name, list(own.iter().map(|param| &param.name)))],
            None if self.nesting >= DEEPEST_NESTING => vec![self.simplest(result)],
            None => self.closure_body(&all, result),
        };
        self.items.add(&name, format!("fn {name}({}) -> {result} {}", typed(&all), braces(&body)));
        if captured.is_empty() {
            name
        } else {
            format!("(closure {name}({}))", list(captured.iter().map(|it| &it.name)))
        }
    }

    /// It calls none of the functions that might call it.
    fn closure_body(&mut self, params: &[Variable], result: &Type) -> Vec<String> {
        let access = if self.is_open() && self.dice().chance(30) { Access::Everything } else { Access::Nothing };
        let scope = Scope { is_value: true, ..self.open(params, access) };
        let scope = std::mem::replace(&mut self.scope, scope);
        let functions = (std::mem::take(&mut self.functions), std::mem::take(&mut self.state.functions));
        let (body, _) = self.costed(|this| {
            let share = this.state.affordable(VALUE_COST);
            let body = |this: &mut Self| vec![lines(&this.parts(0, 1, Qir::meddling)), this.result_of(params, result)];
            this.repeated(share, |this| this.nested(body))
        });
        (self.scope, (self.functions, self.state.functions)) = (scope, functions);
        body
    }
}

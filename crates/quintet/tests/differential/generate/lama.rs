//! lama programs: typed expressions, whose functions are defined as the need for them arises.
//!
//! No recursion wraps a function value that it was given, but for the chains, which call it once.

use std::fmt;

use super::dialect::{Callable, Dialect, State};
use super::recursion::{Recursion, Recursive};
use super::{Program, lines};

/// Past this many definitions, new ones are made only where nothing else has the type.
const ENOUGH_DEFINITIONS: usize = 5;
/// The cost that is assumed for applying a function value.
const APPLICATION: usize = 60;

pub fn program(state: &mut State) -> Program {
    let mut generator =
        Lama { state, variables: Vec::new(), definitions: Vec::new(), source: String::new(), nesting: 0 };
    let helpers = generator.parts(0, 2, |this| match this.dice().weighted(&[6, 2, 2]) {
        0 => this.integer_functions(),
        1 => this.chain(),
        _ => this.fold(),
    });
    let mut body = generator.parts(1, 3, |this| format!("let {} = read in", this.bind(&Type::Int)));
    let words = generator.parts(body.len(), 12, |this| this.dice().integer().to_string());
    body.extend(generator.parts(2, 5, Lama::statement));
    body.extend(generator.call_each(|call| format!("print_int {call};")));
    let result = generator.dice().pick(&[Type::Unit, Type::Int]);
    body.push(generator.value(&result, 1));
    let main = format!("define main: {result} =\n  {}", lines(&body).trim_end().replace('\n', "\n  "));
    Program { source: lines(&[helpers.concat(), generator.source, main]), input: words.join(" "), ..Program::default() }
}

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Bool,
    Unit,
    Tuple(Vec<Type>),
    Function(Box<Type>, Box<Type>),
}

impl Type {
    fn function(params: &[Type], result: &Type) -> Type {
        params.iter().rfold(result.clone(), |result, param| Type::Function(param.clone().into(), result.into()))
    }

    /// The arguments that make a value of this type into one of the `wanted` type.
    fn arguments_for(&self, wanted: &Type) -> Option<Vec<Type>> {
        match self {
            _ if self == wanted => Some(Vec::new()),
            Type::Function(param, result) => Some([vec![(**param).clone()], result.arguments_for(wanted)?].concat()),
            _ => None,
        }
    }

    fn holds_function(&self) -> bool {
        match self {
            Type::Tuple(fields) => fields.iter().any(Type::holds_function),
            other => matches!(other, Type::Function(..)),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Int => f.write_str("int"),
            Type::Bool => f.write_str("bool"),
            Type::Unit => f.write_str("()"),
            Type::Tuple(fields) => write!(f, "({})", Vec::from_iter(fields.iter().map(Type::to_string)).join(" * ")),
            Type::Function(param, result) => write!(f, "[{param}] {result}"),
        }
    }
}

/// A variable or a definition.
#[derive(Clone)]
struct Binding {
    name: String,
    ty: Type,
    /// Of applying it.
    cost: usize,
    /// Whether it takes a count of passes before the arguments of its type.
    counts_down: bool,
}

struct Lama<'a> {
    state: &'a mut State,
    variables: Vec<Binding>,
    definitions: Vec<Binding>,
    /// The text of those definitions.
    source: String,
    /// How many definitions are being written, one for the sake of another.
    nesting: usize,
}

impl Lama<'_> {
    /// A line of `main`.
    fn statement(&mut self) -> String {
        match self.dice().weighted(&[1, 4, 6, 3]) {
            0 => String::new(),
            1 => format!("print_int {};", self.integer(3)),
            2 => {
                let ty = self.any_type(2);
                let (value, outer) = (self.value(&ty, 3), self.variables.len());
                let pattern = self.pattern(&ty);
                let bound = self.variables[outer..].to_vec();
                let shown =
                    Vec::from_iter(bound.iter().rev().take(3).map(|binding| self.part(|this| this.show(binding))));
                format!("let {pattern} = {value} in\n{}", shown.join("\n"))
            }
            _ => self.known_call(1).map_or(String::new(), |call| format!("print_int {call};")),
        }
    }

    /// Prints a variable, or what it gives.
    fn show(&mut self, binding: &Binding) -> String {
        for (ty, print) in [(Type::Int, "print_int"), (Type::Bool, "print_bool")] {
            if binding.ty.arguments_for(&ty).is_some() && self.dice().chance(90) {
                return format!("{print} {};", self.apply(binding, &ty, 1));
            }
        }
        String::new()
    }

    fn value(&mut self, ty: &Type, depth: usize) -> String {
        self.part(|this| match ty {
            Type::Int if !this.dice().chance(30) => this.integer(depth),
            _ if depth > 0 && this.dice().chance(60) => this.compound(ty, depth - 1),
            _ => {
                let exact = this.variables.iter().filter(|variable| variable.ty == *ty);
                let name = this.state.dice.pick_recent(exact).map(|variable| variable.name.clone());
                name.filter(|_| this.dice().chance(75)).unwrap_or_else(|| this.construct(ty, depth.saturating_sub(1)))
            }
        })
    }

    /// An expression of a form that every type has.
    fn compound(&mut self, ty: &Type, depth: usize) -> String {
        self.state.spend(3);
        match self.dice().weighted(&[3, 3, 2, 6, 3]) {
            0 => format!("(if {} then {} else {})", self.boolean(depth), self.value(ty, depth), self.value(ty, depth)),
            1 => {
                let (bound, outer) = (self.any_type(1), self.variables.len());
                let (value, pattern, body) = (self.value(&bound, depth), self.pattern(&bound), self.value(ty, depth));
                self.variables.truncate(outer);
                format!("(let {pattern} = {value} in {body})")
            }
            2 => {
                let dropped = self.dice().pick(&[Type::Unit, Type::Unit, Type::Int]);
                format!("({}; {})", self.value(&dropped, depth + 1), self.value(ty, depth))
            }
            choice => match self.callee_for(ty) {
                Some(callee) if choice == 3 || !self.has_room() => self.apply(&callee, ty, depth),
                _ if self.has_room() => self.call_new(ty, 2, depth),
                _ => self.construct(ty, depth),
            },
        }
    }

    /// Something that gives this type once it has its arguments, none of which is a function if space is short.
    fn callee_for(&mut self, ty: &Type) -> Option<Binding> {
        let is_plain = |arguments: Vec<Type>| self.has_room() || !arguments.iter().any(Type::holds_function);
        let known = self.definitions.iter().chain(&self.variables);
        let fit = known.filter(|callee| callee.ty != Type::Int && callee.ty.arguments_for(ty).is_some_and(is_plain));
        let cheap = Vec::from_iter(fit.filter(|callee| self.state.affordable(callee.cost) > 0));
        self.state.dice.pick_recent(cheap).cloned()
    }

    fn has_room(&self) -> bool {
        self.definitions.len() + 2 * self.nesting < ENOUGH_DEFINITIONS
    }

    /// An expression of the form that belongs to its type.
    fn construct(&mut self, ty: &Type, depth: usize) -> String {
        match ty {
            Type::Int => self.integer(depth),
            Type::Bool => self.boolean(depth),
            Type::Unit if self.dice().chance(70) => format!("(print_int {})", self.integer(depth)),
            Type::Unit => "()".to_owned(),
            Type::Tuple(fields) => {
                let depth = if fields.len() > 4 { 0 } else { depth };
                format!("({})", Vec::from_iter(fields.iter().map(|field| self.value(field, depth))).join(", "))
            }
            Type::Function(..) => match self.callee_for(ty) {
                Some(callee) if !self.has_room() && self.dice().chance(80) => self.apply(&callee, ty, 0),
                _ => self.call_new(ty, 2usize.saturating_sub(self.nesting), 0),
            },
        }
    }

    fn boolean(&mut self, depth: usize) -> String {
        let (ty, signs): (_, &[&str]) = match self.dice().weighted(&[6, 2 * depth.min(1), depth.min(1)]) {
            0 => return self.comparison(depth),
            1 => (Type::Bool, &["&&", "||", "^"]),
            _ => (Some(self.any_type(1)).filter(|ty| !ty.holds_function()).unwrap_or(Type::Bool), &["==", "!="]),
        };
        format!("({} {} {})", self.value(&ty, depth - 1), self.dice().pick(signs), self.value(&ty, depth - 1))
    }

    /// Gives a function arguments until it has the wanted type, all at once or in two steps.
    fn apply(&mut self, callee: &Binding, wanted: &Type, depth: usize) -> String {
        let types = callee.ty.arguments_for(wanted).unwrap_or_default();
        let mut args = Vec::from_iter(callee.counts_down.then(|| Recursion::countdown().start(self, callee.cost)));
        self.state.spend(callee.cost);
        args.extend(types.iter().map(|ty| self.value(ty, if types.len() > 4 { 0 } else { depth })));
        let (first, rest) = args.split_at(if self.dice().chance(20) { self.dice().between(0, args.len()) } else { 0 });
        let partial = self.call(&callee.name, first);
        self.call(&partial, rest)
    }

    /// Defines a function and applies it. If the wanted type is a function, the result is often a closure.
    fn call_new(&mut self, wanted: &Type, body_depth: usize, depth: usize) -> String {
        let arity = self.arity();
        let richness = usize::from(self.has_room() && body_depth > 0 && arity < 5);
        let (mut types, mut result) = (self.parts(arity, arity, |this| this.any_type(richness)), wanted);
        while let Type::Function(param, rest) = result
            && (body_depth == 0 || !self.dice().chance(20))
        {
            types.push((**param).clone());
            result = rest;
        }
        let counts_down = result == wanted && body_depth > 0 && self.dice().chance(35);
        let name = self.state.name("g");
        let ((), cost) = self.costed(|this| {
            let text = this.define(&name, &types, result, counts_down, |this, params| {
                let uses = String::from_iter(params.iter().map(|param| this.part(|this| this.try_out(param))));
                uses + &if counts_down { this.countdown(&name, params, result) } else { this.value(result, body_depth) }
            });
            this.source += &text;
        });
        let callee = Binding { name, ty: Type::function(&types, result), cost, counts_down };
        let call = self.apply(&callee, wanted, depth);
        self.definitions.push(callee);
        call
    }

    /// A `let` of what a parameter gives, if it is a function to an integer.
    fn try_out(&mut self, param: &Binding) -> String {
        let is_fit = param.ty != Type::Int && param.ty.arguments_for(&Type::Int).is_some();
        if !(is_fit && self.dice().chance(70)) {
            return String::new();
        }
        let value = self.apply(param, &Type::Int, 0);
        format!("let {} = {value} in ", self.bind(&Type::Int))
    }

    /// The body of a function that calls itself with new data, and with the function values that it has.
    fn countdown(&mut self, name: &str, params: &[Binding], result: &Type) -> String {
        let (count, base) = (&params[0].name, self.value(result, 1));
        let mut args = vec![Recursion::countdown().next(self, count, 0)];
        for param in &params[1..] {
            let alike = Vec::from_iter(params.iter().filter(|other| other.ty == param.ty));
            let is_kept = param.ty.holds_function() || !self.dice().chance(70);
            args.push(if is_kept { self.dice().pick(&alike).name.clone() } else { self.value(&param.ty, 2) });
        }
        let mut step = self.call(name, &args);
        if !result.holds_function() && self.dice().chance(40) {
            step = format!("let {} = {step} in {}", self.pattern(result), self.value(result, 2));
        }
        format!("if {count} < 1 then {base} else {step}")
    }

    /// A function that builds a chain of closures, each of which calls the next, and then calls the chain.
    fn chain(&mut self) -> String {
        let [link, build, run] = ["link", "build", "run"].map(|prefix| self.state.name(prefix));
        let (int, unary) = (Type::Int, Type::function(&[Type::Int], &Type::Int));
        let (text, cost) = self.costed(|this| {
            let links = this.define(&link, &[unary.clone(), int.clone(), int.clone()], &int, false, |this, params| {
                this.variables.remove(0);
                let (inner, other) =
                    (format!("({} {})", params[0].name, this.update(&params[2].name)), this.integer(1));
                if this.dice().chance(50) { this.either_order(&inner, "-", &other) } else { inner }
            });
            let builds = this.define(&build, std::slice::from_ref(&unary), &unary, true, |this, params| {
                this.variables.pop();
                let (count, chain, held) = (&params[0].name, &params[1].name, this.integer(1));
                match this.dice().chance(50) {
                    true => format!("if {count} < 1 then {chain} else {link} ({build} ({count} - 1) {chain}) {held}"),
                    false => format!("if {count} < 1 then {chain} else {build} ({count} - 1) ({link} {chain} {held})"),
                }
            });
            let runs = this.define(&run, std::slice::from_ref(&int), &int, true, |this, params| {
                let (count, last) = (&params[0].name, this.construct(&unary, 0));
                format!("let chain = {build} {count} {last} in chain {} - chain {}", this.integer(1), this.atom())
            });
            links + &builds + &runs
        });
        self.offer(run, 2 * cost);
        text
    }

    /// A loop that calls the function that it is passed, and a function that passes it two known ones.
    fn fold(&mut self) -> String {
        let [fold, run] = ["fold", "run"].map(|prefix| self.state.name(prefix));
        let (int, unary) = (Type::Int, Type::function(&[Type::Int], &Type::Int));
        let (text, cost) = self.costed(|this| {
            let folds = this.define(&fold, &[unary.clone(), int.clone()], &int, true, |this, params| {
                let (count, function, state) = (&params[0].name, &params[1].name, &params[2].name);
                let (item, rest) =
                    (format!("({function} {})", this.atom()), format!("{fold} ({count} - 1) {function}"));
                let step = match this.dice().chance(50) {
                    true => format!("{rest} {}", this.either_order(state, "-", &item)),
                    false => this.either_order(&format!("({rest} {state})"), "-", &item),
                };
                format!("if {count} < 1 then {state} else {step}")
            });
            let runs = this.define(&run, std::slice::from_ref(&int), &int, true, |this, params| {
                let [one, other] = [(); 2].map(|()| this.call_new(&unary, 1, 0));
                format!("{fold} {count} {one} ({fold} {count} {other} {})", this.atom(), count = params[0].name)
            });
            folds + &runs
        });
        self.offer(run, 2 * cost);
        text
    }

    /// Lets later code call a function of a count of passes and one more integer.
    fn offer(&mut self, name: String, cost: usize) {
        self.state.functions.push(Callable { name, arity: 2, cost, recursion: Some(Recursion::countdown()) });
    }

    /// A definition with new parameters of these types, after a count if it `counts_down`.
    fn define(
        &mut self,
        name: &str,
        types: &[Type],
        result: &Type,
        counts_down: bool,
        body: impl FnOnce(&mut Self, &[Binding]) -> String,
    ) -> String {
        self.apart(|this| {
            counts_down.then_some(&Type::Int).into_iter().chain(types).for_each(|ty| _ = this.bind(ty));
            let params = this.variables.clone();
            let mut opened = String::new();
            for param in params.iter().filter(|param| matches!(param.ty, Type::Tuple(_))) {
                opened += &format!("let {} = {} in ", this.pattern(&param.ty), param.name);
            }
            heading(name, &params, result) + &opened + &this.part(|this| body(this, &params)) + "\n"
        })
    }

    /// Makes a definition, in which the variables here are not visible.
    fn apart(&mut self, make: impl FnOnce(&mut Self) -> String) -> String {
        let outer = std::mem::take(&mut self.variables);
        self.nesting += 1;
        let made = make(self);
        self.nesting -= 1;
        self.variables = outer;
        made
    }

    /// A pattern, whose names are visible from now on.
    fn pattern(&mut self, ty: &Type) -> String {
        match ty {
            Type::Tuple(fields) if !self.dice().chance(20) => {
                format!("({})", Vec::from_iter(fields.iter().map(|field| self.pattern(field))).join(", "))
            }
            _ => self.bind(ty),
        }
    }

    fn bind(&mut self, ty: &Type) -> String {
        let name = self.state.name("v");
        self.variables.push(variable(&name, ty));
        name
    }

    fn any_type(&mut self, depth: usize) -> Type {
        let Some(depth) = depth.checked_sub(1) else { return Type::Int };
        let seen = self.state.dice.pick_recent(&self.variables).map(|variable| variable.ty.clone());
        match self.dice().weighted(&[10, 4, 2, 1, 5, 1, 7]) {
            0 => Type::Int,
            1 => seen.unwrap_or(Type::Int),
            2 => Type::Bool,
            3 => Type::Unit,
            4 => Type::Tuple(self.parts(2, 3, |this| this.any_type(depth))),
            5 => {
                let mut fields = vec![Type::Int; self.dice().pick(&[5, 6, 12, 31, 32, 40])];
                fields.push(self.dice().pick(&[Type::Bool, Type::function(&[Type::Int], &Type::Int)]));
                Type::Tuple(fields)
            }
            _ => Type::function(&self.parts(1, 2, |this| this.any_type(depth)), &self.any_type(depth)),
        }
    }
}

fn variable(name: &str, ty: &Type) -> Binding {
    let cost = if matches!(ty, Type::Function(..)) { APPLICATION } else { 1 };
    Binding { name: name.to_owned(), ty: ty.clone(), cost, counts_down: false }
}

fn heading(name: &str, params: &[Binding], result: &Type) -> String {
    let params = String::from_iter(params.iter().map(|param| format!(" ({}: {})", param.name, param.ty)));
    format!("define {name}{params}: {result} =\n  ")
}

impl Dialect for Lama<'_> {
    fn state(&mut self) -> &mut State {
        self.state
    }

    fn variable(&mut self) -> Option<String> {
        let integers = self.variables.iter().filter(|variable| variable.ty == Type::Int);
        self.state.dice.pick_recent(integers).map(|variable| variable.name.clone())
    }

    fn special(&mut self, depth: usize) -> String {
        if self.state.dares(4) {
            return "read".to_owned();
        }
        if self.dice().chance(15) {
            let (test, value) = self.guarded(depth);
            return format!("(if {test} then {value} else {})", self.integer(depth));
        }
        self.compound(&Type::Int, depth)
    }

    fn call(&mut self, name: &str, args: &[String]) -> String {
        if args.is_empty() { name.to_owned() } else { format!("({name} {})", args.join(" ")) }
    }
}

impl Recursive for Lama<'_> {
    fn definition(&mut self, name: &str, params: &[String], body: impl FnOnce(&mut Self) -> String) -> String {
        self.apart(|this| {
            this.variables.extend(params.iter().map(|param| variable(param, &Type::Int)));
            heading(name, &this.variables, &Type::Int) + &body(this)
        })
    }

    fn giving(&mut self, value: String) -> String {
        match self.part(|this| this.dice().weighted(&[12, 1, 1])) {
            0 => value,
            1 => format!("(print_int {}; {value})", self.integer(1)),
            _ => format!("(let result = {value} in {}; result)", self.value(&Type::Unit, 1)),
        }
    }

    fn only_giving(&self, value: String) -> String {
        value
    }

    fn branching(&mut self, test: &str, yes: &str, no: &str) -> String {
        format!("if {test} then {yes}\n  else {no}")
    }
}

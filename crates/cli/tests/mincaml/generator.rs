//! Random well-typed programs that mean the same in OCaml, with few more brackets than the grammar needs.
//!
//! Only what has type `unit` has effects, and it stands only where the order of evaluation is promised. Each integer
//! stays below 10,007, so none needs its 64th bit. Each array has three items.

#[derive(Clone, PartialEq)]
enum Type {
    Unit,
    Bool,
    Int,
    Float,
    Array(Box<Type>),
    Tuple(Vec<Type>),
    Function(Vec<Type>, Box<Type>),
}

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sequence,
    If,
    Tuple,
    Comparison,
    Sum,
    Product,
    Negation,
    Call,
    Simple,
}

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}

struct Generator {
    random: Random,
    scope: Vec<(String, Type)>,
    names: usize,
}

pub fn program(seed: u64) -> String {
    let mut generator = Generator { random: Random(seed), scope: Vec::new(), names: 0 };
    let mut text = "let rec whole x = if abs_float x < 1e6 then truncate (x *. 64.) mod 10007 else 0 in\n".to_owned();
    for _ in 0..8 {
        text += &format!("{}\n{};\n", generator.binding(3), generator.expr(&Type::Unit, 3, Level::If));
    }
    text + "print_newline ()"
}

impl Generator {
    fn ty(&mut self, depth: usize) -> Type {
        match self.random.below(if depth == 0 { 5 } else { 10 }) {
            0..=2 => Type::Int,
            3 => Type::Float,
            4 => Type::Bool,
            5 => Type::Array(Box::new(self.ty(depth - 1))),
            6 => Type::Tuple((0..2 + self.random.below(2)).map(|_| self.ty(depth - 1)).collect()),
            _ => {
                let params = (0..=self.random.below(3)).map(|_| self.ty(depth - 1)).collect();
                Type::Function(
                    params,
                    Box::new(if self.random.below(5) == 0 { Type::Unit } else { self.ty(depth - 1) }),
                )
            }
        }
    }

    fn fresh(&mut self) -> String {
        self.names += 1;
        format!("v{}{}", self.names, self.random.pick(&["", "", "'", "_a"]))
    }

    fn declare(&mut self, ty: &Type) -> String {
        let name = self.fresh();
        self.scope.push((name.clone(), ty.clone()));
        name
    }

    /// `let … in`, whose names stay in scope.
    fn binding(&mut self, depth: usize) -> String {
        let ty = self.ty(2);
        if let Type::Function(params, result) = &ty {
            let (name, text) = self.function(params, result, depth);
            self.scope.push((name, ty));
            return text;
        }
        let value = self.expr(&ty, depth, Level::Sequence);
        match &ty {
            Type::Tuple(fields) if self.random.below(2) == 0 => {
                let names: Vec<String> = fields.iter().map(|field| self.declare(field)).collect();
                format!("let ({}) = {value} in", names.join(", "))
            }
            _ => format!("let {} = {value} in", self.declare(&ty)),
        }
    }

    fn function(&mut self, params: &[Type], result: &Type, depth: usize) -> (String, String) {
        let (name, outer) = (self.fresh(), self.scope.len());
        let params: Vec<String> = params.iter().map(|param| self.declare(param)).collect();
        let text = format!("let rec {name} {} = {} in", params.join(" "), self.expr(result, depth, Level::Sequence));
        self.scope.truncate(outer);
        (name, text)
    }

    fn expr(&mut self, ty: &Type, depth: usize, needed: Level) -> String {
        let outer = self.scope.len();
        let (level, text) = self.form(ty, depth);
        self.scope.truncate(outer);
        if level < needed { format!("({text})") } else { text }
    }

    fn form(&mut self, ty: &Type, depth: usize) -> (Level, String) {
        let less = depth.saturating_sub(1);
        match self.random.below(if depth == 0 { 4 } else { 11 }) {
            0..=2 | 4 | 5 if let Some(found) = self.use_of_variable(ty, depth) => found,
            6 | 7 => (Level::Sequence, format!("{} {}", self.binding(less), self.expr(ty, less, Level::Sequence))),
            8 => {
                let test = self.expr(&Type::Bool, less, Level::Sequence);
                let [yes, no] = [(); 2].map(|()| self.expr(ty, less, Level::If));
                (Level::If, format!("if {test} then {yes} else {no}"))
            }
            // A loop, which goes round through a function inside it.
            9 if *ty != Type::Unit => {
                let (first, go) = (self.expr(ty, less, Level::Simple), self.fresh());
                let (count, value) = (self.declare(&Type::Int), self.declare(ty));
                let next = self.expr(ty, less, Level::Simple);
                let again = format!("let rec again _ = {go} ({count} -1) {next} in again ()");
                let body = format!("if {count} <= 0 then {value} else {again}");
                (Level::Sequence, format!("let rec {go} {count} {value} = {body} in {go} 2 {first}"))
            }
            _ => self.form_of(ty, depth),
        }
    }

    /// A variable, an item of one or a call of one.
    fn use_of_variable(&mut self, ty: &Type, depth: usize) -> Option<(Level, String)> {
        let gives = |(_, own): &&(String, Type)| match own {
            _ if own == ty => true,
            Type::Array(item) => **item == *ty,
            Type::Function(_, result) => **result == *ty && depth > 0,
            _ => false,
        };
        let candidates: Vec<(String, Type)> = self.scope.iter().filter(gives).cloned().collect();
        if candidates.is_empty() {
            return None;
        }
        Some(match self.random.pick(&candidates) {
            (name, own) if own == *ty => (Level::Simple, name),
            (name, Type::Function(params, _)) => {
                let args: Vec<String> = params.iter().map(|param| self.expr(param, depth - 1, Level::Simple)).collect();
                (Level::Call, format!("{name} {}", args.join(" ")))
            }
            (name, _) => (Level::Simple, format!("{name}.({})", self.random.below(3))),
        })
    }

    /// One of the forms that only this type has.
    fn form_of(&mut self, ty: &Type, depth: usize) -> (Level, String) {
        let less = depth.saturating_sub(1);
        match (ty, if depth == 0 { 0 } else { 1 + self.random.below(4) }) {
            (Type::Int, 0) => (Level::Simple, self.random.below(100).to_string()),
            (Type::Int, 1) => (Level::Negation, format!("- {}", self.expr(ty, less, Level::Negation))),
            (Type::Int, 2) => (Level::Call, format!("whole {}", self.expr(&Type::Float, less, Level::Simple))),
            (Type::Int, _) => {
                let operators = ["+", "-", "*", "/ 7 +", "mod 5 -"];
                let [first, second] = [(); 2].map(|()| self.random.pick(&operators));
                let [a, b] = [(); 2].map(|()| self.expr(ty, less, Level::Negation));
                // A `let` or an `if` may stand last with no brackets.
                let last = self.expr(ty, less, Level::Sequence);
                (Level::Product, format!("({a} {first} {b} {second} {last}) mod 10007"))
            }
            (Type::Float, 0) => (Level::Negation, self.random.pick(&["1.", "-0.25", "3e1", "-.7.5", "12.5E-2"]).into()),
            (Type::Float, 1) => (Level::Call, format!("float_of_int {}", self.expr(&Type::Int, less, Level::Simple))),
            (Type::Float, 2) => {
                let function = self.random.pick(&["sqrt", "floor", "abs_float", "-."]);
                (Level::Negation, format!("{function} {}", self.expr(ty, less, Level::Simple)))
            }
            (Type::Float, 3) => self.binary(ty, less, [Level::Sum, Level::Product], &["+.", "-."]),
            (Type::Float, _) => self.binary(ty, less, [Level::Product, Level::Negation], &["*.", "/."]),
            (Type::Bool, 0) => (Level::Simple, self.random.pick(&["true", "false"]).into()),
            (Type::Bool, 1) => (Level::Call, format!("not {}", self.expr(ty, less, Level::Simple))),
            (Type::Bool, _) => {
                let operands = self.ty(0);
                self.binary(&operands, less, [Level::Comparison, Level::Sum], &["=", "<>", "<", "<=", ">", ">="])
            }
            (Type::Array(item), _) => (Level::Call, format!("Array.make 3 {}", self.expr(item, less, Level::Simple))),
            (Type::Tuple(fields), _) => {
                let fields: Vec<String> = fields.iter().map(|it| self.expr(it, less, Level::Comparison)).collect();
                (Level::Tuple, fields.join(", "))
            }
            (Type::Function(params, result), _) => {
                let (name, text) = self.function(params, result, less);
                (Level::Sequence, format!("{text} {name}"))
            }
            (Type::Unit, 1 | 2) if let Some((array, item)) = self.array_of_data() => {
                (Level::If, format!("{array}.({}) <- {}", self.random.below(3), self.expr(&item, less, Level::If)))
            }
            (Type::Unit, _) => {
                let number = self.expr(&Type::Int, depth, Level::Simple);
                (Level::Sequence, format!("print_int {number}; print_byte 32"))
            }
        }
    }

    fn binary(&mut self, ty: &Type, depth: usize, [own, tighter]: [Level; 2], signs: &[&str]) -> (Level, String) {
        let (left, right) = (self.expr(ty, depth, own), self.expr(ty, depth, tighter));
        (own, format!("{left} {} {right}", self.random.pick(signs)))
    }

    /// An array that may be assigned to. One of functions may not, since that could tie an endless loop.
    fn array_of_data(&self) -> Option<(String, Type)> {
        fn is_data(ty: &Type) -> bool {
            match ty {
                Type::Function(..) => false,
                Type::Array(item) => is_data(item),
                Type::Tuple(fields) => fields.iter().all(is_data),
                _ => true,
            }
        }
        self.scope.iter().rev().find_map(|(name, ty)| match ty {
            Type::Array(item) if is_data(item) => Some((name.clone(), (**item).clone())),
            _ => None,
        })
    }
}

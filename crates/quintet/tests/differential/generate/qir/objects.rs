//! Statements over data: they declare it, write it through one name, and read it through another.

use super::paths::Goal;
use super::types::{Length, Step, Type};
use super::{Dialect, Qir, lines, tuple};

impl Qir<'_> {
    pub fn data_statement(&mut self, depth: usize) -> String {
        let (nests, litters) = (usize::from(depth > 0), self.extras.litter.min(1));
        let weights = [1, 5, 4, 6, 6, 4, 5, 2, 3, 2, 2, 3, 2, 2, 3 * litters, 12 * nests];
        match self.dice().weighted(&weights) {
            0 => String::new(),
            1 => self.data_declaration(),
            2 => self.assignment(2),
            3 => self.store(2),
            4 => self.show_something(),
            5 => self.aliases(),
            6 => self.tie(),
            7 => self.unused_result(),
            8 => self.call_statement(),
            9 => self.interruption(),
            10 => self.twins(),
            11 => self.float_loop(),
            12 => self.chain(),
            13 => self.sweep(),
            14 => self.garbage(),
            _ => self.control(depth - 1),
        }
    }

    /// A statement for the middle of an expression.
    pub fn meddling(&mut self) -> String {
        match self.dice().weighted(&[3, 3, 1, 1]) {
            0 => self.assignment(1),
            1 => self.store(1),
            2 => self.tie(),
            _ => self.data_statement(0),
        }
    }

    /// At most so many, and mostly that.
    pub fn cheap_declarations(&mut self, most: usize) -> Vec<String> {
        let declarations = self.parts(most, most, |this| this.dice().chance(70).then(|| this.cheap_declaration()));
        declarations.into_iter().flatten().collect()
    }

    /// Declares a new value that is made of what is at hand.
    fn cheap_declaration(&mut self) -> String {
        let ty = self.common_type();
        let value = if ty == Type::Int { self.atom() } else { self.made(&ty, 0) };
        format!("let {} = {value};", self.fresh(&ty))
    }

    fn data_declaration(&mut self) -> String {
        let ty = self.common_type();
        let value = self.value(&ty, 2);
        let pattern = self.pattern(&ty, 30);
        format!("let {pattern} = {value};")
    }

    /// Declares variables for a value. So many times in a hundred, it takes a tuple apart or binds nothing.
    pub fn pattern(&mut self, ty: &Type, percent: usize) -> String {
        match (ty, self.dice().chance(percent)) {
            (Type::Tuple(parts), true) => {
                let percent = if parts.len() > 4 { 90 } else { percent };
                tuple(&Vec::from_iter(parts.iter().map(|part| self.pattern(part, percent))))
            }
            (_, true) => "_".to_owned(),
            (_, false) => self.fresh(ty),
        }
    }

    fn assignment(&mut self, depth: usize) -> String {
        let Some(target) = self.assignable(|ty| *ty != Type::Int) else { return self.cheap_declaration() };
        format!("{} {} {};", target.name, self.assigning(&target.ty), self.value(&target.ty, depth))
    }

    /// The sign of an assignment to this type.
    fn assigning(&mut self, ty: &Type) -> &'static str {
        self.dice().pick(match ty {
            Type::Int => &["=", "=", "+=", "-=", "*=", "^=", "<<="],
            Type::Float => &["=", "=", "+=", "-=", "*=", "/="],
            _ => &["="],
        })
    }

    /// Assigns to a field or an item of any object that can be reached.
    pub fn store(&mut self, depth: usize) -> String {
        let goal = Goal { fits: &Type::has_identity, gives: Some(&Type::unit()) };
        let store = self.follow(goal, &mut |this, object, ty| match this.slot(ty) {
            Some((step, held)) => this.write(object, step, &held, |this| this.value(&held, depth)),
            None => "()".to_owned(),
        });
        store.map_or_else(String::new, |store| store + ";")
    }

    /// A field or the items of an object.
    fn slot(&mut self, ty: &Type) -> Option<(Step, Type)> {
        let steps = self.types.steps(ty);
        (!steps.is_empty()).then(|| self.dice().pick(&steps))
    }

    /// An expression that assigns to a field or an item.
    pub fn write(&mut self, object: &str, step: Step, ty: &Type, value: impl FnOnce(&mut Self) -> String) -> String {
        let value = value(self);
        match step {
            Step::Field(index) => format!("({{ {object}.m{index} {} {value}; }})", self.assigning(ty)),
            Step::Item(Length::Any) => {
                self.unless_empty(object, &Type::unit(), |_, array, index| format!("set({array}, {index}, {value})"))
            }
            _ => format!("set({object}, {}, {value})", self.item_index()),
        }
    }

    /// An integer from what a field or an item holds. An array that may be empty has an index of its own.
    fn read(&mut self, object: &str, step: Step, index: &str, ty: &Type) -> String {
        let get = |this: &mut Self, array: &str, index: &str| this.observed(&format!("get({array}, {index})"), ty);
        match step {
            Step::Field(index) => self.observed(&format!("{object}.m{index}"), ty),
            Step::Item(Length::Any) => self.unless_empty(object, &Type::Int, get),
            _ => get(self, object, index),
        }
    }

    fn show_something(&mut self) -> String {
        let ty = self.visible(|ty| *ty != Type::Int).map_or(Type::Float, |variable| variable.ty);
        let ty = self.dice().pick(&[ty.clone(), ty, Type::Float, Type::Text, Type::Bool]);
        let value = self.value(&ty, 2);
        if self.is_open() && (ty == Type::Text || ty == Type::Float && self.affords_decimals()) {
            return format!("print({value}); print_byte(10);");
        }
        let seen = self.observed(&value, &ty);
        self.emit(&seen)
    }

    /// A type of object: mostly one that a variable has.
    fn object_type(&mut self) -> Type {
        if self.dice().chance(30) {
            return Type::Array(self.common_type().into(), Length::Full);
        }
        let is_wanted = self.dice().chance(60);
        let found = self.visible(|ty| is_wanted && ty.has_identity()).map(|variable| variable.ty);
        let common = self.types.common.iter().filter(|ty| ty.has_identity());
        found.or_else(|| self.state.dice.pick_recent(common).cloned()).unwrap_or_else(Type::table)
    }

    /// Two names that may be one object.
    fn aliases(&mut self) -> String {
        let ty = self.object_type();
        let first = self.value(&ty, 1);
        let one = self.fresh(&ty);
        let second = match self.dice().weighted(&[1, 3, 3, 2]) {
            0 => one.clone(),
            1 => format!("if {} == 0 {{ {one} }} else {{ {} }}", self.hidden_zero(), self.simplest(&ty)),
            2 => self.value(&ty, 1),
            _ => format!("if {} {{ {one} }} else {{ {} }}", self.condition(0), self.value(&ty, 0)),
        };
        let other = self.fresh(&ty);
        lines(&[format!("let {one} = {first};\nlet {other} = {second};"), self.reads_and_writes(&[one, other], &ty)])
    }

    /// Two objects that one expression makes. Unless it gives an old one, they are two.
    fn twins(&mut self) -> String {
        let ty = self.object_type();
        let same = self.repeated(2, |this| match this.dice().between(0, 2) {
            0 => this.simplest(&ty),
            1 => this.made(&ty, 0),
            _ => this.data_call(|result| *result == ty, 0).map_or_else(|| this.made(&ty, 1), |(call, _)| call),
        });
        let names = [self.fresh(&ty), self.fresh(&ty)];
        let start = format!("let {} = {same};\nlet {} = {same};", names[0], names[1]);
        let compared = self
            .part(|this| this.dice().chance(50).then(|| this.emit(&format!("to_int({} == {})", names[0], names[1]))));
        lines(&[start, compared.unwrap_or_default(), self.reads_and_writes(&names, &ty)])
    }

    /// Reads and writes of one slot of some objects, with calls between them, and perhaps in a loop.
    pub fn reads_and_writes(&mut self, objects: &[String], ty: &Type) -> String {
        let Some((step, held)) = self.slot(ty) else { return String::new() };
        let index = self.item_index();
        let shown = |this: &mut Self| {
            let object = this.dice().pick(objects);
            let seen = this.read(&object, step, &index, &held);
            this.emit(&seen)
        };
        let access = |this: &mut Self| match this.dice().weighted(&[1, 4, 6, 2, 1]) {
            0 => String::new(),
            1 => shown(this),
            2 => {
                let object = this.dice().pick(objects);
                if step == Step::Item(Length::Full) && this.dice().chance(70) {
                    return format!("set({object}, {index}, {});", this.value(&held, 1));
                }
                this.write(&object, step, &held, |this| this.value(&held, 1)) + ";"
            }
            3 => this.call_statement(),
            _ => this.store(0),
        };
        let first = self.part(|this| if this.dice().chance(60) { shown(this) } else { String::new() });
        let accesses = |this: &mut Self| this.parts(2, 4, access);
        let middle = if self.dice().chance(40) { self.some_loop(accesses) } else { lines(&accesses(self)) };
        lines(&[first, middle, shown(self)])
    }

    /// Goes over all of an array, which the loop may change through another name.
    fn sweep(&mut self) -> String {
        let Some(array) = self.visible(|ty| matches!(ty, Type::Array(..) | Type::Bytes(_))) else {
            return self.cheap_declaration();
        };
        let (name, item) = (self.state.name("d"), self.types.steps(&array.ty).remove(0).1);
        let bound = format!("length({name}){}", if self.state.dares(5) { " + 1" } else { "" });
        let each = self.loop_to(&bound, 12, |this, counter| {
            let old = this.fresh(&item);
            let (new, seen) = (this.value(&item, 1), this.observed(&old, &item));
            let read = format!("let {old} = get({name}, {counter} - 1);");
            vec![read, format!("set({name}, {counter} - 1, {new});"), this.emit(&seen)]
        });
        format!("let {name} = {};\n{each}", array.name)
    }
}

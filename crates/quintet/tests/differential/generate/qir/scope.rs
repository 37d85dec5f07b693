//! What the code being written can see and may do.

use super::types::Type;
use super::{Dialect, Qir, list};

/// What a function may touch.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Access {
    /// Only its parameters and what it declares.
    #[default]
    Nothing,
    /// Also an array and a string that it makes itself, so it is still pure.
    Own,
    /// Also the globals, the input and the output.
    Everything,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    /// Whether nothing may assign to it.
    pub is_fixed: bool,
}

/// A loop or a labelled block around the code being written. It ends soon however it is left or continued.
#[derive(Clone)]
pub struct Enclosure {
    pub label: Option<&'static str>,
    pub is_loop: bool,
}

#[derive(Default)]
pub struct Scope {
    pub variables: Vec<Variable>,
    pub access: Access,
    pub enclosures: Vec<Enclosure>,
    /// What the function gives, if it may return at any point.
    pub result: Option<Type>,
    pub is_entry: bool,
    /// Whether the function is used as a value. Then it calls no other value, which might be itself.
    pub is_value: bool,
}

impl Variable {
    pub fn new(name: &str, ty: &Type) -> Variable {
        Variable { name: name.to_owned(), ty: ty.clone(), is_fixed: false }
    }

    /// An integer that nothing may assign to.
    pub fn counter(name: &str) -> Variable {
        Variable { is_fixed: true, ..Variable::new(name, &Type::Int) }
    }
}

/// A list of parameters.
pub fn typed(params: &[Variable]) -> String {
    list(params.iter().map(|param| format!("{}: {}", param.name, param.ty)))
}

impl Qir<'_> {
    /// The scope that a function starts with.
    pub fn open(&self, params: &[Variable], access: Access) -> Scope {
        let mut variables = if access == Access::Everything { self.globals.clone() } else { Vec::new() };
        if access != Access::Nothing {
            let each_type = [("total", Type::Int), ("table", Type::table()), ("text", Type::Text)];
            variables.extend(each_type.map(|(name, ty)| Variable::new(name, &ty)));
        }
        variables.extend_from_slice(params);
        Scope { variables, access, ..Scope::default() }
    }

    pub fn declare(&mut self, name: &str, ty: &Type) {
        self.scope.variables.push(Variable::new(name, ty));
    }

    /// Declares a variable with a new name.
    pub fn fresh(&mut self, ty: &Type) -> String {
        let name = self.state.name("d");
        self.declare(&name, ty);
        name
    }

    /// Makes code whose variables end with it.
    pub fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.variables.len();
        let made = make(self);
        self.scope.variables.truncate(outer);
        made
    }

    /// Makes statements that stand in an expression.
    pub fn nested<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        self.nesting += 1;
        let made = self.scoped(make);
        self.nesting -= 1;
        made
    }

    /// A variable whose type fits.
    pub fn visible(&mut self, fits: impl Fn(&Type) -> bool) -> Option<Variable> {
        self.state.dice.pick_recent(self.scope.variables.iter().filter(|variable| fits(&variable.ty))).cloned()
    }

    /// A variable whose type fits, and that may be assigned to.
    pub fn assignable(&mut self, fits: impl Fn(&Type) -> bool) -> Option<Variable> {
        let variables = self.scope.variables.iter().filter(|variable| !variable.is_fixed && fits(&variable.ty));
        self.state.dice.pick_recent(variables).cloned()
    }

    /// Whether there is time to do something of this cost here. If so, it is accounted for.
    pub fn affords(&mut self, cost: usize) -> bool {
        let has_time = self.state().affordable(cost) > 0;
        self.state().spend(cost * usize::from(has_time));
        has_time
    }

    pub fn is_open(&self) -> bool {
        self.scope.access == Access::Everything
    }
}

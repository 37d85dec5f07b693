//! Expressions of any type.

use super::scope::{Variable, typed};
use super::types::{LEAST_LENGTH, Length, Type, case_of};
use super::{Dialect, Qir, braces, list, tuple};

/// Something with more members than this has only simple ones.
const FEW_MEMBERS: usize = 5;
/// Statements stand in expressions that stand in statements, but only so deep.
pub const DEEPEST_NESTING: usize = 2;

/// A member of a new value that is given: its case, its index, and the expression.
pub type Given = Option<(usize, usize, String)>;

impl Qir<'_> {
    pub fn value(&mut self, ty: &Type, depth: usize) -> String {
        self.part(|this| {
            this.state.spend(2);
            let Some(depth) = depth.checked_sub(1) else { return this.leaf(ty) };
            let nests = usize::from(this.nesting < DEEPEST_NESTING);
            match this.dice().weighted(&[2, 16, 6, 5, 2, 2, 2 * nests, 2, 1]) {
                0 => this.leaf(ty),
                1 => this.made(ty, depth),
                2 => this.stored(ty).unwrap_or_else(|| this.made(ty, depth)),
                3 => this.data_call(|result| result.fits(ty), depth).map_or_else(|| this.made(ty, depth), |it| it.0),
                4 => {
                    let (test, yes, no) = (this.condition(depth), this.value(ty, depth), this.value(ty, 0));
                    format!("(if {test} {{ {yes} }} else {{ {no} }})")
                }
                5 => format!("({})", this.any_match(ty, &mut |this| this.value(ty, 0))),
                // What the expression around has evaluated so far may be changed, dropped or left behind.
                6 => this.nested(|this| format!("({})", braces(&[this.meddling(), this.value(ty, depth)]))),
                7 => format!("({{ {} {} }})", this.interruption(), this.value(ty, depth)),
                _ => format!("({} {{ {} }})", this.elsewhere(), this.value(ty, depth + 1)),
            }
        })
    }

    /// A value that takes few words to say.
    fn leaf(&mut self, ty: &Type) -> String {
        match self.dice().between(0, 9) {
            1..=3 => self.stored(ty),
            _ => None,
        }
        .unwrap_or_else(|| self.at_hand(ty))
    }

    /// A variable or a constant.
    pub fn at_hand(&mut self, ty: &Type) -> String {
        match ty {
            Type::Int => self.atom(),
            Type::Float => self.float_atom(),
            _ => {
                let is_wanted = self.dice().chance(85);
                self.visible(|found| is_wanted && found.fits(ty)).map_or_else(|| self.simplest(ty), |found| found.name)
            }
        }
    }

    /// A value that is computed or built here.
    pub fn made(&mut self, ty: &Type, depth: usize) -> String {
        match ty {
            Type::Int => self.integer(depth + 1),
            Type::Bool => self.condition(depth),
            Type::Float => self.float(depth),
            Type::Text => self.string(depth),
            Type::Function(..) => self.function_value(ty, None),
            _ => self.built(ty, None, depth),
        }
    }

    /// A new array, tuple, struct or case.
    pub fn built(&mut self, ty: &Type, given: Given, depth: usize) -> String {
        let members = |this: &mut Self, types: &[Type]| {
            let depth = if types.len() > FEW_MEMBERS { 0 } else { depth };
            Vec::from_iter(types.iter().enumerate().map(|(index, ty)| match &given {
                Some((_, place, value)) if *place == index => value.clone(),
                _ => this.value(ty, depth),
            }))
        };
        match ty {
            Type::Bytes(length) => format!("new_bytes({})", self.array_length(*length)),
            Type::Array(item, length) => {
                let length = self.array_length(if given.is_some() { Length::Full } else { *length });
                format!("new_array({length}, {})", members(self, &[Type::clone(item)])[0])
            }
            Type::Tuple(parts) => tuple(&members(self, parts)),
            Type::Struct(id) => {
                let types = self.types.definitions[*id].cases[0].clone();
                let mut fields = Vec::new();
                for field in labelled(members(self, &types)) {
                    fields.insert(fields.len() - self.dice().between(0, fields.len()), field);
                }
                format!("(new {ty} {{ {} }})", list(fields))
            }
            Type::Enum(id) => {
                let case = given.as_ref().map_or_else(|| self.some_case(*id), |given| given.0);
                let types = self.types.definitions[*id].cases[case].clone();
                case_of(ty, case, &members(self, &types))
            }
            _ => unreachable!("a `{ty}` has no members"),
        }
    }

    /// A case of an enum, and mostly one that has values.
    pub fn some_case(&mut self, id: usize) -> usize {
        let (cases, dice) = (&self.types.definitions[id].cases, &mut self.state.dice);
        let wants_values = dice.chance(60);
        let full = (0..cases.len()).filter(|&case| wants_values && !cases[case].is_empty());
        dice.pick_recent(full).unwrap_or_else(|| dice.between(0, cases.len() - 1))
    }

    fn array_length(&mut self, length: Length) -> String {
        self.state.spend(LEAST_LENGTH);
        let least = if length == Length::Full { LEAST_LENGTH } else { 0 };
        match self.dice().weighted(&[3, 3, 2]) {
            _ if self.state.dares(3) => self.small(LEAST_LENGTH),
            0 => least.to_string(),
            1 => (least + self.dice().between(1, 3)).to_string(),
            _ => format!("{least} + ({} & 3)", self.unknown()),
        }
    }

    /// A value that needs no variables and no dice.
    pub fn simplest(&mut self, ty: &Type) -> String {
        let members = |this: &mut Self, types: &[Type]| Vec::from_iter(types.iter().map(|ty| this.simplest(ty)));
        let from_function = |this: &mut Self, body: &dyn Fn(&mut Self) -> String| {
            this.item_for("plain", ty, |this, name| format!("fn {name}() -> {ty} {{ {} }}", body(this))) + "()"
        };
        match ty {
            Type::Int => "1".to_owned(),
            Type::Bool => "true".to_owned(),
            Type::Float => "0.5".to_owned(),
            Type::Text => "\"s\"".to_owned(),
            Type::Bytes(Length::Full) => format!("new_bytes({LEAST_LENGTH})"),
            Type::Array(item, Length::Full) => format!("new_array({LEAST_LENGTH}, {})", self.simplest(item)),
            // Only a global gives an array without an item to make it from.
            Type::Bytes(_) | Type::Array(..) => self.item_for("empty", ty, |_, name| format!("global {name}: {ty}")),
            Type::Tuple(parts) if parts.len() <= FEW_MEMBERS => tuple(&members(self, parts)),
            Type::Tuple(parts) => from_function(self, &|this| tuple(&members(this, parts))),
            Type::Function(params, result) => self.item_for("plain", ty, |this, name| {
                let params = params.iter().enumerate().map(|(index, ty)| Variable::new(&format!("p{index}"), ty));
                format!("fn {name}({}) -> {result} {{ {} }}", typed(&Vec::from_iter(params)), this.simplest(result))
            }),
            Type::Struct(id) => from_function(self, &|this| {
                let types = this.types.definitions[*id].cases[0].clone();
                format!("new {ty} {{ {} }}", list(labelled(members(this, &types))))
            }),
            Type::Enum(id) => {
                let definition = &self.types.definitions[*id];
                let (base, types) = (definition.base, definition.cases[definition.base].clone());
                case_of(ty, base, &members(self, &types))
            }
        }
    }

    /// An integer that comes from data.
    pub fn data_integer(&mut self, depth: usize) -> String {
        match self.state.dice.weighted(&[4, 5, 2, 2, 2, 2, 2, 3 * self.extras.litter]) {
            0 => self.stored(&Type::Int).unwrap_or_else(|| self.atom()),
            1 => {
                let ty = self.common_type();
                let value = self.value(&ty, depth);
                self.observed(&value, &ty)
            }
            2 => format!("{}({})", self.dice().pick(&["to_int", "to_bits"]), self.float(depth)),
            3 => format!("to_int({})", self.condition(depth)),
            4 => self.integer_of_text(depth),
            5 => self.table_of_constants(),
            6 => self.data_call(|_| true, depth).map_or_else(|| "0".to_owned(), |(call, ty)| self.observed(&call, &ty)),
            _ => "litter()".to_owned(),
        }
    }

    pub fn condition(&mut self, depth: usize) -> String {
        self.part(|this| match this.dice().weighted(&[4, 5, 3, 1, depth.min(1)]) {
            0 => this.comparison(depth.min(1)),
            1 => this.float_comparison(depth),
            2 => this.identity().unwrap_or_else(|| this.float_comparison(depth)),
            3 => this.stored(&Type::Bool).unwrap_or_else(|| this.comparison(0)),
            _ => {
                let sign = this.dice().pick(&["&&", "||", "&", "|", "^", "=="]);
                format!("({} {sign} {})", this.condition(depth - 1), this.condition(depth - 1))
            }
        })
    }

    /// Compares two objects, which may be one, or be made alike.
    fn identity(&mut self) -> Option<String> {
        let mut types = Vec::from_iter(self.scope.variables.iter().map(|variable| variable.ty.clone()));
        types.splice(..0, self.types.common.iter().cloned());
        let ty = self.dice().pick_recent(types.into_iter().filter(Type::has_identity))?;
        let left = self.leaf(&ty);
        let right = if self.dice().chance(35) { left.clone() } else { self.leaf(&ty) };
        Some(format!("({left} {} {right})", self.dice().pick(&["==", "!="])))
    }
}

/// The values of a struct's fields, each after its name.
fn labelled(values: Vec<String>) -> impl Iterator<Item = String> {
    values.into_iter().enumerate().map(|(index, value)| format!("m{index}: {value}"))
}

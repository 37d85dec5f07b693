//! Makes a program's state visible.
//!
//! A *digest* is an integer that depends on what a value holds. It shares out some fuel among the objects that it
//! follows, so it ends soon on cycles too. Its functions look pure, but read what can change.

use super::types::{Step, Type, case_of};
use super::{Dialect, Qir, braces, list};

/// About how many operations a digest runs for each unit of fuel.
const COST_OF_FUEL: usize = 10;
/// A tuple with more parts has a function of its own.
const WIDEST_IN_PLACE: usize = 4;

impl Qir<'_> {
    /// Prints all of a variable, whatever that costs.
    pub fn printed(&mut self, name: &str, ty: &Type) -> String {
        match ty {
            Type::Int | Type::Text => format!("print({name}); print_byte(10);"),
            Type::Float if self.extras.decimals => format!("print({name}); print(to_bits({name})); print_byte(10);"),
            _ if *ty == Type::table() && !self.has_data => {
                format!("let at = 0; while at < length({name}) {{ print(get({name}, at)); at += 1; }}")
            }
            _ => format!("print({}); print_byte(10);", self.digest(name, ty, "200")),
        }
    }

    /// A statement that lets an integer be seen, as far as the function can.
    pub fn emit(&mut self, integer: &str) -> String {
        let prints = self.is_open() && self.dice().chance(70);
        match self.assignable(|ty| !prints && *ty == Type::Int) {
            Some(sum) => format!("{0} = {0} * 31 + {integer};", sum.name),
            None if self.is_open() => format!("print({integer}); print_byte(10);"),
            None => format!("let {} = {integer};", self.fresh(&Type::Int)),
        }
    }

    /// An integer that depends on as much of a value as there is time for.
    pub fn observed(&mut self, value: &str, ty: &Type) -> String {
        let fuel = self.dice().pick(&[0, 0, 0, 6, 30]);
        if ty.is_scalar() {
            self.digest(value, ty, "0")
        } else if *ty == Type::Text {
            format!("length({value})")
        } else if fuel > 0 && !self.scope.is_value && self.affords(fuel * COST_OF_FUEL) {
            let name = self.state.name("d");
            format!("({{ let {name} = {value}; {} }})", self.digest(&name, ty, &fuel.to_string()))
        } else {
            self.some_scalar_of(value, ty)
        }
    }

    /// The digest of a value, which is evaluated once for each part if it is a tuple.
    fn digest(&mut self, value: &str, ty: &Type, fuel: &str) -> String {
        match ty {
            Type::Int => value.to_owned(),
            Type::Bool => format!("to_int({value})"),
            // The high bits, where floats differ most, must reach the low ones.
            Type::Float => format!("(to_bits({value}) % 1000000007)"),
            Type::Tuple(parts) if parts.len() <= WIDEST_IN_PLACE => self.digest_of_members(value, ty, fuel),
            _ => {
                let name = self.item_for("digest", ty, |this, name| {
                    let body = ["if fuel < 0 { return 1; }".to_owned(), this.digest_body(ty)];
                    format!("fn {name}(it: {ty}, fuel: int) -> int {}", braces(&body))
                });
                format!("{name}({value}, {fuel})")
            }
        }
    }

    fn digest_body(&mut self, ty: &Type) -> String {
        match ty {
            Type::Text | Type::Bytes(_) | Type::Array(..) => {
                let item = if let Type::Array(item, _) = ty { item } else { &Type::Int };
                let item = self.digest("item", item, "fuel / length(it) - 1");
                let step = format!("let item = get(it, at); sum = sum * 31 + {item}; at += 1;");
                format!("let (sum, at) = (length(it), 0);\nwhile at < length(it) && at < 40 {{ {step} }}\nsum")
            }
            Type::Function(params, result) => {
                let args = list(params.iter().map(|param| self.simplest(param)));
                format!("let result = it({args});\n{}", self.digest("result", result, "fuel / 2 - 1"))
            }
            Type::Enum(id) => {
                let cases = self.types.definitions[*id].cases.clone();
                let arms = cases.iter().enumerate().map(|(case, types)| {
                    let values = Vec::from_iter((0..types.len()).map(|index| format!("v{index}")));
                    let pattern = case_of(ty, case, &values);
                    let members = values.into_iter().zip(types.iter().cloned()).collect();
                    format!("{pattern} => {},", self.mixed(case + 2, members, "fuel"))
                });
                format!("match it {}", braces(&Vec::from_iter(arms)))
            }
            _ => self.digest_of_members("it", ty, "fuel"),
        }
    }

    /// The digest of a tuple or a struct.
    fn digest_of_members(&mut self, value: &str, ty: &Type, fuel: &str) -> String {
        let members = self.types.steps(ty).into_iter().enumerate().map(|(index, (step, ty))| match step {
            Step::Field(_) => (format!("{value}.m{index}"), ty),
            _ => (format!("{value}.{index}"), ty),
        });
        self.mixed(7, members.collect(), fuel)
    }

    /// One integer from the digests of some values, which share the fuel.
    fn mixed(&mut self, first: usize, values: Vec<(String, Type)>, fuel: &str) -> String {
        let objects = values.iter().filter(|(_, ty)| !ty.is_scalar()).count();
        let fuel = if objects > 1 { format!("({fuel}) / {objects} - 1") } else { format!("{fuel} - 1") };
        let add = |sum, (value, ty): &(String, Type)| format!("({sum} * 31 + {})", self.digest(value, ty, &fuel));
        values.iter().fold(first.to_string(), add)
    }
}

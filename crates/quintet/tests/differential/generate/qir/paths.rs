//! Ways from a variable to what it holds, through fields, items, cases and calls. Many ways lead to one object.

use super::types::{LEAST_LENGTH, Length, Step, Type, case_of};
use super::{Dialect, Qir, list};

/// The most steps in a path.
const LONGEST: usize = 3;
/// About how many operations a function runs that is used as a value.
pub const VALUE_COST: usize = 60;

/// Where a path may end.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub fits: &'a dyn Fn(&Type) -> bool,
    /// The type of the whole expression, whose simplest value stands in where a step is not there to take. Without
    /// one, the path takes only steps that are always there and have no effect.
    pub gives: Option<&'a Type>,
}

/// Makes the expression that uses the end of a path.
type Finish<'a, Generator> = &'a mut dyn FnMut(&mut Generator, &str, &Type) -> String;

impl Qir<'_> {
    /// A value of this type that some variable is or holds.
    pub fn stored(&mut self, ty: &Type) -> Option<String> {
        self.follow(Goal { fits: &|found| found.fits(ty), gives: Some(ty) }, &mut |_, end, _| end.to_owned())
    }

    /// The same, by a path that gives the same value until something is assigned.
    pub fn steady(&mut self, ty: &Type) -> Option<String> {
        let goal = Goal { fits: &|found| found == ty, gives: None };
        let start = self.start(|this, found| found != ty && this.leads(found, goal, LONGEST))?;
        Some(self.walk(&start.0, &start.1, goal, LONGEST, &mut |_, end, _| end.to_owned()))
    }

    /// Follows a path from any variable that has one.
    pub fn follow(&mut self, goal: Goal, finish: Finish<Self>) -> Option<String> {
        let start = self.start(|this, found| this.leads(found, goal, LONGEST))?;
        Some(self.walk(&start.0, &start.1, goal, LONGEST, finish))
    }

    /// Follows a path of one step or more from this value, if it has one.
    pub fn follow_from(&mut self, value: &str, ty: &Type, goal: Goal, finish: Finish<Self>) -> Option<String> {
        let steps = self.steps_toward(ty, goal, LONGEST);
        (!steps.is_empty()).then(|| self.take_one(value, ty, &steps, goal, LONGEST, finish))
    }

    /// An integer from one scalar that a value holds.
    pub fn some_scalar_of(&mut self, value: &str, ty: &Type) -> String {
        let goal = Goal { fits: &|found| found.is_scalar() || *found == Type::Text, gives: Some(&Type::Int) };
        let scalar = self.follow_from(value, ty, goal, &mut |this, end, ty| this.observed(end, ty));
        scalar.unwrap_or_else(|| format!("({{ {value}; 0 }})"))
    }

    /// An index into a [full](Length::Full) array. Two of them are often equal.
    pub fn item_index(&mut self) -> String {
        match self.dice().weighted(&[6, 4, 1]) {
            _ if self.state.dares(3) => self.small(2 * LEAST_LENGTH),
            0 => self.dice().between(0, 1).to_string(),
            1 => format!("({} & {})", self.unknown(), self.dice().pick(&[1, 1, 3, LEAST_LENGTH - 1])),
            _ => (LEAST_LENGTH - 1).to_string(),
        }
    }

    /// Uses an array that may be empty and an index into it, or else gives the simplest value of a type.
    pub fn unless_empty(
        &mut self,
        array: &str,
        ty: &Type,
        used: impl FnOnce(&mut Self, &str, &str) -> String,
    ) -> String {
        let name = self.state.name("d");
        let index = match self.dice().between(0, 2) {
            0 => "0".to_owned(),
            1 => format!("length({name}) - 1"),
            _ => format!("({} >>> 1) % length({name})", self.unknown()),
        };
        let test = if self.state.dares(5) { ">=" } else { ">" };
        let (some, none) = (used(self, &name, &index), self.simplest(ty));
        format!("({{ let {name} = {array}; if length({name}) {test} 0 {{ {some} }} else {{ {none} }} }})")
    }

    /// The name and the type of a variable whose type suits. Only the latest few and the first few are looked at.
    fn start(&mut self, suits: impl Fn(&Self, &Type) -> bool) -> Option<(String, Type)> {
        let count = self.scope.variables.len();
        let near = self.scope.variables.iter().enumerate().filter(|(index, _)| *index < 10 || index + 20 >= count);
        let suitable = Vec::from_iter(near.map(|(_, variable)| variable).filter(|variable| suits(self, &variable.ty)));
        self.state.dice.pick_recent(suitable).map(|variable| (variable.name.clone(), variable.ty.clone()))
    }

    fn leads(&self, ty: &Type, goal: Goal, length: usize) -> bool {
        (goal.fits)(ty) || length > 0 && self.types.steps(ty).iter().any(|step| self.helps(step, goal, length))
    }

    fn helps(&self, (step, next): &(Step, Type), goal: Goal, length: usize) -> bool {
        let is_allowed = match step {
            Step::Part(_) | Step::Field(_) | Step::Item(Length::Full) => true,
            Step::Item(Length::Any) | Step::Payload { .. } => goal.gives.is_some(),
            Step::Call => goal.gives.is_some() && !self.scope.is_value,
        };
        is_allowed && self.leads(next, goal, length - 1)
    }

    fn steps_toward(&self, ty: &Type, goal: Goal, length: usize) -> Vec<(Step, Type)> {
        self.types.steps(ty).into_iter().filter(|step| length > 0 && self.helps(step, goal, length)).collect()
    }

    fn walk(&mut self, value: &str, ty: &Type, goal: Goal, length: usize, finish: Finish<Self>) -> String {
        let steps = self.steps_toward(ty, goal, length);
        if steps.is_empty() || (goal.fits)(ty) && !self.dice().chance(30) {
            return finish(self, value, ty);
        }
        self.take_one(value, ty, &steps, goal, length, finish)
    }

    fn take_one(
        &mut self,
        value: &str,
        ty: &Type,
        steps: &[(Step, Type)],
        goal: Goal,
        length: usize,
        finish: Finish<Self>,
    ) -> String {
        self.state.spend(2);
        let (step, next) = self.dice().pick(steps);
        let mut go_on = |this: &mut Self, value: String| this.walk(&value, &next, goal, length - 1, finish);
        match (step, ty, goal.gives) {
            (Step::Part(index), ..) => go_on(self, format!("{value}.{index}")),
            (Step::Field(index), ..) => go_on(self, format!("{value}.m{index}")),
            (Step::Item(Length::Any), _, Some(gives)) => {
                self.unless_empty(value, gives, |this, array, index| go_on(this, format!("get({array}, {index})")))
            }
            (Step::Item(_), _, gives) => {
                let index = if gives.is_some() { self.item_index() } else { self.dice().between(0, 1).to_string() };
                go_on(self, format!("get({value}, {index})"))
            }
            (Step::Payload { case, index }, Type::Enum(id), Some(gives)) => {
                let (name, cases) = (self.state.name("d"), &self.types.definitions[*id].cases);
                let (mut patterns, is_alone) = (vec!["_"; cases[case].len()], cases.len() == 1);
                patterns[index] = &name;
                let arm = format!("{} => {}", case_of(ty, case, &patterns), go_on(self, name.clone()));
                let other = if is_alone { String::new() } else { format!(", _ => {}", self.simplest(gives)) };
                format!("(match {value} {{ {arm}{other} }})")
            }
            (Step::Call, Type::Function(params, _), _) => {
                self.state.spend(VALUE_COST);
                let args = list(params.iter().map(|param| self.at_hand(param)));
                go_on(self, format!("{value}({args})"))
            }
            _ => unreachable!("the step is one that the type has and the goal allows"),
        }
    }
}

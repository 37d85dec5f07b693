//! Objects that hold each other: chains, cycles, and enough garbage for the collector to run.

use super::paths::Goal;
use super::scope::Variable;
use super::types::{Step, Type};
use super::{Dialect, Qir, braces, lines};

/// The most new objects between one that is held and its holder.
const FARTHEST: usize = 3;
/// How many rings of garbage are dropped, and the bytes of ballast that go with each. Either way it is a few megabytes.
const HEAPS: [(usize, usize); 3] = [(400, 6000), (2000, 1200), (8000, 300)];
/// How many loops of a program may drop such a heap.
const MOST_HEAPS: usize = 3;

/// The items that make garbage, after their names. Only memory that a dead cycle holds brings a collection nearer.
const LITTER: [(&str, &str); 5] = [
    ("Litter", "struct Litter { next: Link, ballast: bytes }"),
    ("Link", "enum Link { Loose, Tied(Litter) }"),
    ("littered", "global littered: int"),
    (
        "drop_ring",
        "fn drop_ring(size: int) {
  let ring = new Litter { next: Link::Loose, ballast: new_bytes(size) };
  ring.next = Link::Tied(ring);
}",
    ),
    (
        "litter",
        "fn litter() -> int {
  littered += 1;
  let left = if littered & (littered - 1) == 0 && littered <= 16 { 400 } else { 0 };
  while left > 0 { drop_ring(4000); left -= 1; }
  littered
}",
    ),
];

impl Qir<'_> {
    /// Stores an object in itself, or in another that it may hold. Any later store may break the cycle.
    pub fn tie(&mut self) -> String {
        let is_wanted = self.dice().chance(70);
        let rings = self.ring_types();
        if let Some(object) = self.visible(|ty| is_wanted && rings.contains(ty)) {
            return self.close(&object);
        }
        let Some((start, object)) = self.new_ring_member() else { return self.store(1) };
        lines(&[start, self.close(&object)])
    }

    /// The types of the objects that can hold themselves.
    fn ring_types(&self) -> Vec<Type> {
        let types = self.types.common.iter().filter(|ty| ty.has_identity());
        types.filter(|ty| !self.steps_to_hold(ty, ty, FARTHEST).is_empty()).cloned().collect()
    }

    fn new_ring_member(&mut self) -> Option<(String, Variable)> {
        let rings = self.ring_types();
        let ty = self.dice().pick_recent(rings)?;
        let value = self.made(&ty, 0);
        let name = self.fresh(&ty);
        Some((format!("let {name} = {value};"), Variable::new(&name, &ty)))
    }

    /// Makes an object hold itself, or makes it and another hold each other.
    fn close(&mut self, object: &Variable) -> String {
        let is_pair = self.dice().chance(35);
        match self.visible(|ty| is_pair && *ty == object.ty) {
            Some(other) => lines(&[self.link(object, &other), self.link(&other, object)]),
            None => self.link(object, object),
        }
    }

    fn link(&mut self, from: &Variable, to: &Variable) -> String {
        let steps = self.steps_to_hold(&from.ty, &to.ty, FARTHEST);
        let (step, held) = self.dice().pick(&steps);
        self.write(&from.name, step, &held, |this| this.holding(&held, to, FARTHEST - 1)) + ";"
    }

    /// The steps from a new `holder` that can lead to a `held`. A closure can capture anything.
    fn steps_to_hold(&self, holder: &Type, held: &Type, distance: usize) -> Vec<(Step, Type)> {
        let can_hold = |(_, next): &(Step, Type)| {
            next == held
                || matches!(next, Type::Function(..))
                || distance > 1 && !self.steps_to_hold(next, held, distance - 1).is_empty()
        };
        let has_members = !matches!(holder, Type::Bytes(_) | Type::Function(..));
        self.types.steps(holder).into_iter().filter(|step| has_members && can_hold(step)).collect()
    }

    /// A value that is or holds `held`, where that is known to be possible. The name of `held` may be any expression.
    fn holding(&mut self, ty: &Type, held: &Variable, distance: usize) -> String {
        if *ty == held.ty {
            return held.name.clone();
        }
        self.around_within(ty, held, distance).expect("the type can hold it")
    }

    /// A new value that holds `held`, if this type can.
    pub fn around(&mut self, ty: &Type, held: &Variable) -> Option<String> {
        self.around_within(ty, held, FARTHEST)
    }

    fn around_within(&mut self, ty: &Type, held: &Variable, distance: usize) -> Option<String> {
        if let Type::Function(..) = ty {
            return Some(self.function_value(ty, Some(held)));
        }
        let steps = self.steps_to_hold(ty, &held.ty, distance);
        let (step, next) = self.dice().pick_recent(steps)?;
        let (case, index) = match step {
            Step::Part(index) | Step::Field(index) => (0, index),
            Step::Payload { case, index } => (case, index),
            Step::Item(_) | Step::Call => (0, 0),
        };
        let inner = self.holding(&next, held, distance - 1);
        Some(self.built(ty, Some((case, index, inner)), 0))
    }

    /// Builds a chain in a loop, and walks along it in another.
    pub fn chain(&mut self) -> String {
        let ty = self.common_type();
        let first = self.value(&ty, 0);
        let head = Variable::new(&self.fresh(&ty), &ty);
        let build = self.some_loop(|this| {
            let longer = this.around(&ty, &head).unwrap_or_else(|| this.value(&ty, 2));
            vec![format!("{} = {longer};", head.name)]
        });
        let cursor = self.fresh(&ty);
        let walk = self.part(|this| {
            let goal = Goal { fits: &|found| *found == ty, gives: Some(&ty) };
            let next = this.follow_from(&cursor, &ty, goal, &mut |_, end, _| end.to_owned());
            let next = next.filter(|_| this.dice().chance(80))?;
            Some(this.some_loop(|this| {
                let seen = this.observed(&cursor, &ty);
                vec![this.emit(&seen), format!("{cursor} = {next};")]
            }))
        });
        let (start, middle) = (format!("let {} = {first};", head.name), format!("let {cursor} = {};", head.name));
        lines(&[start, build, middle, walk.unwrap_or_default()])
    }

    /// Lets the program make garbage. `litter()` gives an integer, and may stand anywhere, since only its first few
    /// calls do any work.
    pub fn allow_litter(&mut self) {
        self.extras.litter = MOST_HEAPS;
        for (name, definition) in LITTER {
            self.items.add(name, definition.to_owned());
        }
    }

    /// Drops many cycles of the program's own types. They hold what is still alive, and a few are kept.
    pub fn garbage(&mut self) -> String {
        if self.extras.litter == 0 || !self.dice().chance(90) {
            return String::new();
        }
        if !self.scope.is_entry || self.state.repeats > 2 || self.ring_types().is_empty() {
            return "litter();".to_owned();
        }
        self.extras.litter -= 1;
        let (counter, (rings, ballast)) = (self.state.name("i"), self.dice().pick(&HEAPS));
        let is_value = std::mem::replace(&mut self.scope.is_value, true);
        let body = |this: &mut Self| {
            this.scope.variables.push(Variable::counter(&counter));
            let (start, ring) = this.new_ring_member().expect("a type can hold itself");
            let closed = this.close(&ring);
            let ballast = format!("drop_ring({ballast});");
            let kept =
                this.parts(0, 2, |this| format!("if {counter} % 97 == 5 {}", braces(&[this.scoped(Qir::meddling)])));
            vec![format!("{counter} += 1;"), start, closed, ballast, lines(&kept)]
        };
        // So many passes leave no time for calls, and do not count against what follows.
        let (body, _) = self.costed(|this| this.repeated(rings, |this| this.nested(body)));
        self.scope.is_value = is_value;
        format!("let {counter} = 0;\nwhile {counter} < {rings} {}", braces(&body))
    }
}

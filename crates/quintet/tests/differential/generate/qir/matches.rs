//! `match` on enums, and on integers whose keys are dense, sparse, negative or extreme.

use super::scope::Variable;
use super::types::{Type, case_of};
use super::{Dialect, Qir, braces, lines};

/// Makes the expression of one arm.
pub type Arm<'a, Generator> = &'a mut dyn FnMut(&mut Generator) -> String;

impl Qir<'_> {
    /// A `match` whose arms give a `ty`. If that is an enum, it often takes one of them apart too.
    pub fn any_match(&mut self, ty: &Type, arm: Arm<Self>) -> String {
        let common = self.types.common.iter().filter(|ty| matches!(ty, Type::Enum(_)));
        let mut subjects = Vec::from_iter(common.cloned());
        subjects.extend(matches!(ty, Type::Enum(_)).then(|| ty.clone()));
        match self.dice().pick_recent(subjects).filter(|_| self.dice().chance(70)) {
            Some(Type::Enum(id)) => self.enum_match(id, arm),
            _ => {
                let keys = self.keys(6);
                self.integer_match(&keys, arm)
            }
        }
    }

    fn enum_match(&mut self, id: usize, arm: Arm<Self>) -> String {
        let (ty, cases) = (Type::Enum(id), self.types.definitions[id].cases.clone());
        let depth = usize::from(self.dice().chance(20));
        let (subject, mut chosen) = (self.value(&ty, depth), Vec::new());
        for _ in 0..self.dice().pick(&[1, 2, 3, 4, 8]) {
            let case = self.some_case(id);
            chosen.extend((!chosen.contains(&case)).then_some(case));
        }
        let mut arms = Vec::from_iter(chosen.iter().enumerate().map(|(index, &case)| {
            self.scoped(|this| {
                let patterns = Vec::from_iter(cases[case].iter().map(|ty| this.pattern(ty, 15)));
                format!("{} => {},", case_of(&ty, case, &patterns), this.arm_or_jump(index > 0, arm))
            })
        }));
        if chosen.len() < cases.len() {
            arms.push(format!("_ => {},", self.arm_or_jump(true, arm)));
        }
        format!("match {subject} {}", braces(&arms))
    }

    fn arm_or_jump(&mut self, may_jump: bool, arm: Arm<Self>) -> String {
        self.part(|this| {
            let jump = if may_jump && this.dice().chance(15) { this.jump() } else { None };
            jump.unwrap_or_else(|| this.scoped(arm))
        })
    }

    fn integer_match(&mut self, keys: &[i64], arm: Arm<Self>) -> String {
        let (subject, mut groups) = (self.near_a_key(keys), vec![Vec::new(); keys.len()]);
        for (index, &key) in keys.iter().enumerate() {
            let group = if self.dice().chance(25) { self.dice().between(0, index) } else { index };
            groups[group].push(self.key(key));
        }
        groups.retain(|group| !group.is_empty());
        groups.push(vec!["_".to_owned()]);
        let arms = groups.iter().enumerate();
        let arms = arms.map(|(index, keys)| format!("{} => {},", keys.join(" | "), self.arm_or_jump(index > 0, arm)));
        format!("match {subject} {}", braces(&Vec::from_iter(arms)))
    }

    /// An integer from a `match` that may be long.
    pub fn table_of_constants(&mut self) -> String {
        let most = self.dice().pick(&[5, 8, 8, 24]);
        let keys = self.keys(most);
        format!("({})", self.integer_match(&keys, &mut Dialect::constant))
    }

    /// Distinct keys in runs, which may have holes, or wrap round the end of the integers.
    fn keys(&mut self, most: usize) -> Vec<i64> {
        let start = |this: &mut Self| match this.dice().weighted(&[5, 2, 2]) {
            0 => this.dice().pick(&[0, 0, 1, -1, -3, 97]),
            1 => {
                this.dice().pick(&[i64::MIN, i64::MAX - 2, i64::MAX - 5, (1 << 31) - 2, (1 << 32) - 2, -(1 << 31) - 2])
            }
            _ => this.dice().integer(),
        };
        let (mut key, leaps, mut keys) = (start(self), self.dice().pick(&[0, 0, 0, 20, 100]), Vec::new());
        for _ in 0..self.dice().between(1, most).max(self.dice().between(1, most)) {
            if !keys.contains(&key) {
                keys.insert(self.dice().between(0, keys.len()), key);
            }
            key =
                if self.dice().chance(leaps) { start(self) } else { key.wrapping_add(self.dice().pick(&[1, 1, 1, 2])) };
        }
        keys
    }

    /// One of the ways to write a key.
    fn key(&mut self, key: i64) -> String {
        match (self.dice().between(0, 9), u8::try_from(key)) {
            (9, _) => {
                let (name, (sign, value)) =
                    (self.state.name("K"), self.dice().pick(&[("", key), ("-", key.wrapping_neg())]));
                self.items.add(&name, format!("const {name} = {value}"));
                format!("{sign}{name}")
            }
            (8, _) => format!("{key:#x}"),
            (4.., Ok(letter @ b'a'..=b'z')) => format!("'{}'", char::from(letter)),
            _ => key.to_string(),
        }
    }

    /// A value that is one of the keys, is next to one, or has the low half of one.
    fn near_a_key(&mut self, keys: &[i64]) -> String {
        let key = self.dice().pick(keys);
        match self.dice().weighted(&[2, 5, 2, 1, 1]) {
            0 => self.perhaps_hidden(key),
            1 => {
                let spread = self.dice().pick(&[1, 3, keys.len()]);
                let offset = self.small(spread);
                self.with_literal(&offset, "+", key)
            }
            2 => {
                let offset = format!("({} & {})", self.unknown(), self.dice().pick(&[1, 3, 7]));
                self.with_literal(&offset, "+", keys.iter().copied().min().unwrap_or(key))
            }
            3 => {
                let miss = self.dice().pick(&[1 << 32, -1 << 32, i64::MIN, 256]);
                self.hidden(key.wrapping_add(miss))
            }
            _ => self.unknown(),
        }
    }

    /// A loop round a `match`, each of whose arms picks the next.
    pub fn state_machine(&mut self, depth: usize) -> String {
        let (keys, state) = (self.keys(6), self.state.name("q"));
        let first = self.perhaps_hidden(keys[0]);
        self.scope.variables.push(Variable::counter(&state));
        let arm = |this: &mut Self| {
            let work = this.part(|this| if this.dice().chance(40) { this.statement(depth) } else { this.emit(&state) });
            let [one, other] = [(); 2].map(|()| this.dice().pick(&keys));
            let next = match this.dice().weighted(&[4, 3, 1]) {
                0 => one.to_string(),
                1 => format!("if {} {{ {one} }} else {{ {other} }}", this.condition(0)),
                _ => format!("{state} + 1"),
            };
            braces(&[work, format!("{state} = {next};")])
        };
        let machine = self.some_loop(|this| {
            let mut patterns = Vec::from_iter(keys.iter().map(|&key| this.key(key)));
            patterns.push("_".to_owned());
            let arms = patterns.iter().enumerate();
            let arms = arms.map(|(index, key)| format!("{key} => {},", this.arm_or_jump(index > 0, &mut &arm)));
            vec![format!("match {state} {}", braces(&Vec::from_iter(arms)))]
        });
        lines(&[format!("let {state} = {first};"), machine, self.emit(&state)])
    }
}

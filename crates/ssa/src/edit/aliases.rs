//! Replaces values by others. There are no use lists: a pass notes its replacements, and one sweep makes them all.

use quintet_source::Id;

use crate::ir::{Function, Value};

/// Values that are to be replaced, each with its replacement.
#[derive(Default)]
pub struct Aliases {
    /// A forest, in which a root points at itself. Values past its end are roots.
    targets: Vec<Value>,
}

impl Aliases {
    /// Notes that `value` is `target`, which inherits its name if it has none.
    pub fn set(&mut self, function: &mut Function, value: Value, target: Value) {
        let target = self.resolve(target);
        if value.index() >= self.targets.len() {
            self.targets.extend((self.targets.len()..function.values.len()).map(Value::new));
        }
        self.targets[value.index()] = target;
        function[target].name = function[target].name.or(function[value].name);
    }

    /// Notes that an instruction's results are these values.
    pub fn set_results(&mut self, function: &mut Function, value: Value, targets: &[Value]) {
        for (result, &target) in function.results_of(value).zip(targets) {
            self.set(function, result, target);
        }
    }

    /// What stands for a value.
    #[inline]
    pub fn resolve(&mut self, mut value: Value) -> Value {
        while let Some(&parent) = self.targets.get(value.index()).filter(|&&parent| parent != value) {
            let grandparent = self.targets.get(parent.index()).copied().unwrap_or(parent);
            self.targets[value.index()] = grandparent;
            value = grandparent;
        }
        value
    }

    /// Whether a value is to be replaced.
    pub fn replaces(&self, value: Value) -> bool {
        self.targets.get(value.index()).is_some_and(|&target| target != value)
    }

    /// Makes the replacements, and says whether there were any. The old values' definitions stay.
    pub fn apply(mut self, function: &mut Function) -> bool {
        if !self.targets.is_empty() {
            for block in function.blocks.ids() {
                function.map_operands(block, |value| self.resolve(value));
            }
        }
        !self.targets.is_empty()
    }
}

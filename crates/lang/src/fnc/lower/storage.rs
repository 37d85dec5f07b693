//! Where variables live.
//!
//! A variable gets what its reads need and no more. If each read knows the type, there is a slot for each type read,
//! and paths can meet without a conversion; otherwise there is one tagged slot. Only if a read may find no value is
//! there a flag as well.
//!
//! The slots of a captured variable are globals. Functions are not values, so a nested function always belongs to the
//! latest call of its owner: it is enough that an owner which can be re-entered puts the globals back as it returns.

use quintet_core::{self as core, Type};
use quintet_source::Span;

use super::Lowering;
use super::value::Value;
use crate::fnc::ast::{FunctionId, NameId, ScopeId};
use crate::fnc::check::VariableId;
use crate::fnc::infer::{NodeId, Types};

#[derive(Clone, Copy)]
enum Slot {
    Local(core::LocalId),
    Global(core::GlobalId),
}

/// Where one variable lives.
#[derive(Clone, Copy, Default)]
pub struct Storage {
    /// All that its reads can find.
    read: Types,
    /// Whether one read can find several types.
    tagged: bool,
    /// The slots for its [`layout`](Self::layout), in order, each with what it is for.
    slots: [Option<(Slot, Types)>; 4],
}

impl Storage {
    pub fn is_read(self) -> bool {
        self.read != Types::NONE
    }

    pub fn add_read(&mut self, types: Types) {
        self.read |= types;
        self.tagged |= types.is_mixed();
    }

    /// What each slot is for. The one for [`Types::UNSET`] is the flag, which is `true` once there is a value.
    fn layout(self) -> impl Iterator<Item = Types> {
        let plain = Types::EACH.into_iter().filter(move |&types| !self.tagged && self.read.meets(types));
        let flag = self.read.meets(Types::UNSET).then_some(Types::UNSET);
        plain.chain(self.tagged.then_some(self.read.assigned())).chain(flag)
    }

    /// The slot that can hold these types, and all that it can hold. A value that has none is never read.
    fn slot(&self, types: Types) -> Option<(Slot, Types)> {
        self.slots.iter().map_while(|&slot| slot).find(|&(_, held)| held | types == held)
    }
}

impl Lowering<'_> {
    /// Gives each captured variable its globals, which all instances share.
    pub fn allocate_globals(&mut self) {
        let (inference, variables) = (self.inference, &self.resolution.variables);
        for (instance, function) in inference.instances() {
            for &(variable, node) in inference.reads(function) {
                if variables[variable].is_captured() {
                    self.storage[variable].add_read(inference.types_in(instance, node));
                }
            }
        }
        for (id, variable) in variables.iter() {
            for (index, types) in self.storage[id].layout().enumerate() {
                let (name, ty) = self.slot_name_and_type(variable.declaration, types);
                self.storage[id].slots[index] = Some((Slot::Global(self.builder.global(&name, ty)), types));
            }
            if self.storage[id].is_read() {
                self.captured[variable.owner].push(id);
            }
        }
    }

    /// Works out which slots the other variables need, in the instance being lowered.
    pub fn plan_locals(&mut self, function: FunctionId) {
        let variables = &self.resolution.variables;
        let reads = self.inference.reads(function).iter().filter(|&&(variable, _)| !variables[variable].is_captured());
        for &(variable, _) in reads.clone() {
            self.storage[variable] = Storage::default();
        }
        for &(variable, node) in reads {
            let types = self.types(node);
            self.storage[variable].add_read(types);
        }
    }

    /// Defines `wrapper` as a call of `function` that leaves the captured variables of `owner` as it found them.
    pub fn define_preserving(&mut self, wrapper: core::FunctionId, function: core::FunctionId, owner: FunctionId) {
        let core::Function { params, result, span, .. } = self.builder.program().functions[wrapper].clone();
        let slots: Vec<Slot> = self.captured[owner]
            .iter()
            .flat_map(|&id| self.storage[id].slots)
            .flatten()
            .map(|(slot, _)| slot)
            .collect();
        let body = self.block(|lowering| {
            let arguments: Vec<core::ExprId> = params.iter().map(|&param| lowering.builder.get(param)).collect();
            let call = lowering.builder.call(function, &arguments, span);
            if result == Type::NEVER {
                return call;
            }
            let mut saved = Vec::with_capacity(slots.len());
            for &slot in &slots {
                let value = lowering.load(slot, span);
                saved.push(lowering.temporary(value));
            }
            let result = lowering.temporary(call);
            for (&slot, saved) in slots.iter().zip(saved) {
                let value = lowering.builder.get(saved);
                lowering.store(slot, value, span);
            }
            lowering.builder.get(result)
        });
        self.builder.define(wrapper, body);
    }

    /// Takes the values from a scope's captured variables, which a function may read before their declarations.
    pub fn enter(&mut self, scope: ScopeId) {
        let resolution = self.resolution;
        for &variable in resolution.declared_in(scope) {
            if resolution.variables[variable].is_captured() {
                self.flag(variable, false, Span::NONE);
            }
        }
    }

    /// Declares a variable whose first value is in `local`, which becomes its slot if it can.
    pub fn adopt(&mut self, name: NameId, local: core::LocalId, types: Types) {
        let variable = self.variable(name);
        let storage = self.storage[variable];
        if !self.resolution.variables[variable].is_captured() && storage.layout().eq([types]) {
            self.storage[variable].slots[0] = Some((Slot::Local(local), types));
        } else if storage.is_read() {
            let value = Value { expr: self.builder.get(local), types };
            self.assign(name, Some(value), self.ast.names[name].span);
        }
    }

    /// Emits an assignment or a declaration.
    pub fn assign(&mut self, name: NameId, value: Option<Value>, span: Span) {
        let id = self.variable(name);
        let variable = &self.resolution.variables[id];
        if variable.declaration == name && !variable.is_captured() {
            return self.declare_locals(name, value);
        }
        let Some(value) = value else { return };
        match self.storage[id].slot(value.types) {
            Some((slot, types)) if value.types != Types::NONE => {
                let value = self.convert(value, types);
                self.store(slot, value, span);
            }
            _ => self.emit(value.expr),
        }
        self.flag(id, true, span);
    }

    fn declare_locals(&mut self, name: NameId, mut value: Option<Value>) {
        let (variable, assigned) = (self.variable(name), value.is_some());
        for (index, types) in self.storage[variable].layout().enumerate() {
            let first = match value.take_if(|value| value.types | types == types && types != Types::UNSET) {
                Some(value) => self.convert(value, types),
                None if types == Types::UNSET => self.builder.bool(assigned),
                None => self.placeholder(types),
            };
            let (name, ty) = self.slot_name_and_type(name, types);
            let local = self.builder.local(&name, ty);
            let binding = self.builder.bind(local, first);
            self.emit(binding);
            self.storage[variable].slots[index] = Some((Slot::Local(local), types));
        }
        self.pending.extend(value.map(|unread| unread.expr));
    }

    /// The value of a variable, in which inference has found `node`.
    pub fn read(&mut self, name: NameId, node: NodeId) -> Value {
        let (found, span) = (self.types(node), self.ast.names[name].span);
        let (storage, types) = (self.storage[self.variable(name)], found.assigned());
        let no_value =
            |lowering: &mut Self| lowering.fail(&format!("`{}` has no value", lowering.ast.text(name)), span);
        if found == Types::UNSET {
            return no_value(self);
        }
        let Some((slot, held)) = storage.slot(types).filter(|_| types != Types::NONE) else {
            return self.unreachable();
        };
        let stored = Value { expr: self.load(slot, span), types: held };
        let mut expr = self.convert(stored, types);
        if found.meets(Types::UNSET)
            && let Some((flag, _)) = storage.slot(Types::UNSET)
        {
            let (assigned, error) = (self.load(flag, span), no_value(self));
            expr = self.builder.if_else(assigned, expr, error.expr, span);
        }
        Value { expr, types }
    }

    /// Whether such a [`read`](Self::read) would find a value.
    pub fn has_value(&mut self, name: NameId, node: NodeId) -> core::ExprId {
        let found = self.types(node);
        match self.storage[self.variable(name)].slot(Types::UNSET) {
            Some((flag, _)) if found.meets(Types::UNSET) && found != Types::UNSET => self.load(flag, Span::NONE),
            _ => self.builder.bool(found != Types::UNSET),
        }
    }

    fn flag(&mut self, variable: VariableId, assigned: bool, span: Span) {
        if let Some((flag, _)) = self.storage[variable].slot(Types::UNSET) {
            let assigned = self.builder.bool(assigned);
            self.store(flag, assigned, span);
        }
    }

    fn slot_name_and_type(&mut self, name: NameId, types: Types) -> (String, Type) {
        let name = self.ast.text(name);
        match types {
            Types::UNSET => (format!("{name}_has_value"), Type::BOOL),
            _ => (name.to_owned(), self.core_type(types)),
        }
    }

    fn load(&mut self, slot: Slot, span: Span) -> core::ExprId {
        match slot {
            Slot::Local(local) => self.builder.get(local),
            Slot::Global(global) => self.builder.get_global(global, span),
        }
    }

    fn store(&mut self, slot: Slot, value: core::ExprId, span: Span) {
        let store = match slot {
            Slot::Local(local) => self.builder.set(local, value),
            Slot::Global(global) => self.builder.set_global(global, value, span),
        };
        self.emit(store);
    }
}

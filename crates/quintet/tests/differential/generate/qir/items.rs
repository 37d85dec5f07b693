//! Items that a program gets only if it names them, so that they go when it is pruned.

use std::collections::HashMap;

use super::Qir;
use super::types::Type;

/// Functions that make, change or give out arrays.
const HELPERS: [(&str, &str); 4] = [
    ("filled", "fn filled(n: int) -> array { let own = new_array(8); set(own, n & 7, n); own }"),
    ("shared", "fn shared(n: int) -> int { let own = new_array(8); table = own; set(own, n & 1, n); get(own, 0) }"),
    ("tally", "fn tally(n: int) -> fn(int) -> int { let own = new_array(1); set(own, 0, n); closure bump(own) }"),
    ("bump", "fn bump(items: array, n: int) -> int { set(items, 0, get(items, 0) + n); get(items, 0) }"),
];

pub struct Item {
    pub definition: String,
    /// What the entry must do for it first.
    pub start: String,
}

#[derive(Default)]
pub struct Items {
    items: Vec<Item>,
    by_name: HashMap<String, usize>,
    /// The purpose and the type of each item that there is only one of, and its name.
    for_types: Vec<(&'static str, Type, String)>,
}

impl Items {
    pub fn new() -> Items {
        let mut items = Items::default();
        for (name, definition) in HELPERS {
            items.add(name, definition.to_owned());
        }
        items
    }

    pub fn add(&mut self, name: &str, definition: String) {
        self.add_with_start(name, definition, String::new());
    }

    pub fn add_with_start(&mut self, name: &str, definition: String, start: String) {
        self.by_name.insert(name.to_owned(), self.items.len());
        self.items.push(Item { definition, start });
    }

    /// The items that some code names, and those that they name, in the order in which they were added.
    pub fn needed_by(&self, code: &str) -> impl Iterator<Item = &Item> {
        let (mut is_needed, mut pending) = (vec![false; self.items.len()], vec![code]);
        while let Some(code) = pending.pop() {
            let words = code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            for &index in words.filter_map(|word| self.by_name.get(word)) {
                if !std::mem::replace(&mut is_needed[index], true) {
                    pending.extend([self.items[index].definition.as_str(), &self.items[index].start]);
                }
            }
        }
        self.items.iter().zip(is_needed).filter_map(|(item, is_needed)| is_needed.then_some(item))
    }
}

impl Qir<'_> {
    /// The name of the one item with this purpose for a type. `define` is given that name, and must not use the dice.
    pub fn item_for(
        &mut self,
        purpose: &'static str,
        ty: &Type,
        define: impl FnOnce(&mut Self, &str) -> String,
    ) -> String {
        if let Some((.., name)) = self.items.for_types.iter().find(|known| known.0 == purpose && known.1 == *ty) {
            return name.clone();
        }
        let name = self.state.name(purpose);
        self.items.for_types.push((purpose, ty.clone(), name.clone()));
        let definition = define(self, &name);
        self.items.add(&name, definition);
        name
    }
}

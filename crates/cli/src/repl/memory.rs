//! What lasts from one entry to the next: definitions as text, and variables as values.

use std::collections::{BTreeMap, BTreeSet};

use quintet::lang::DefinitionKind;
use quintet::lang::prompt::{Prompt, Value};
use quintet::source::{Source, Span, Token, TokenClass};

use super::transcript::Origin;
use crate::terminal;

#[derive(Default)]
pub struct Memory {
    by_name: BTreeMap<String, Vec<Kept>>,
    /// How many things have been kept, those that are gone included.
    count: u64,
}

pub struct Kept {
    pub name: String,
    pub kind: DefinitionKind,
    pub content: Content,
    /// Higher for what is newer.
    pub age: u64,
}

pub enum Content {
    Definition(Passage),
    Variable(Value),
}

/// A piece of what was entered.
pub struct Passage {
    pub text: String,
    pub origin: Origin,
    /// The names, operators and keywords in it, among which are all that it needs.
    pub words: BTreeSet<String>,
}

impl Passage {
    /// A part of a source that came from `origin`, and has these tokens.
    pub fn new(source: &Source, tokens: &[Token], extent: Span, origin: Origin) -> Passage {
        let first = tokens.partition_point(|token| token.span.start < extent.start);
        let inside = tokens[first..].iter().take_while(|token| token.span.end <= extent.end);
        let words =
            inside.filter(|token| matches!(token.class, TokenClass::Name | TokenClass::Operator | TokenClass::Keyword));
        Passage {
            text: source.slice(extent).to_owned(),
            origin: origin.plus(extent.start),
            words: words.map(|token| source.slice(token.span).to_owned()).collect(),
        }
    }
}

impl Kept {
    pub fn passage(&self) -> Option<&Passage> {
        if let Content::Definition(passage) = &self.content { Some(passage) } else { None }
    }

    /// Among these are the names of all that it needs.
    fn words(&self) -> Vec<&str> {
        match &self.content {
            Content::Definition(passage) => passage.words.iter().map(String::as_str).collect(),
            Content::Variable(Value::Code(code)) => code.names.iter().map(String::as_str).collect(),
            Content::Variable(_) => Vec::new(),
        }
    }
}

impl Memory {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
    }

    pub fn all(&self) -> impl Iterator<Item = &Kept> {
        self.by_name.values().flatten()
    }

    pub fn named(&self, name: &str) -> &[Kept] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// What a new thing of this name and kind would replace.
    pub fn rival(&self, name: &str, kind: DefinitionKind, prompt: &dyn Prompt) -> Option<&Kept> {
        self.named(name).iter().find(|kept| prompt.share_names(kept.kind, kind))
    }

    pub fn keep(&mut self, name: String, kind: DefinitionKind, content: Content, prompt: &dyn Prompt) {
        self.count += 1;
        let namesakes = self.by_name.entry(name.clone()).or_default();
        namesakes.retain(|kept| !prompt.share_names(kept.kind, kind));
        namesakes.push(Kept { name, kind, content, age: self.count });
    }

    /// All that a passage may need, directly or not, other than what it replaces. The oldest comes first.
    pub fn needed_by(&self, passage: &Passage, replaced: &[&Kept]) -> Vec<&Kept> {
        let mut needed = self.reached_from(passage.words.iter().map(String::as_str), replaced);
        needed.sort_by_key(|kept| kept.age);
        needed
    }

    /// Whether a word is among these, or in anything that they may need.
    pub fn leads_to<'a>(&'a self, word: &str, words: impl Iterator<Item = &'a str> + Clone) -> bool {
        let needed = self.reached_from(words.clone(), &[]);
        words.chain(needed.into_iter().flat_map(Kept::words)).any(|other| other == word)
    }

    fn reached_from<'w>(&self, words: impl Iterator<Item = &'w str>, replaced: &[&Kept]) -> Vec<&Kept> {
        let mut seen: BTreeSet<u64> = replaced.iter().map(|kept| kept.age).collect();
        let mut pending: Vec<&Kept> = words.flat_map(|word| self.named(word)).collect();
        let mut reached = Vec::new();
        while let Some(kept) = pending.pop() {
            if seen.insert(kept.age) {
                reached.push(kept);
                pending.extend(kept.words().into_iter().flat_map(|word| self.named(word)));
            }
        }
        reached
    }

    /// The definitions in the order in which they were entered, and then the variables by name.
    pub fn listing(&self) -> String {
        let mut all: Vec<&Kept> = self.all().collect();
        all.sort_by_key(|kept| kept.passage().map_or(u64::MAX, |_| kept.age));
        let line = |kept: &Kept| match &kept.content {
            Content::Definition(passage) => terminal::printable(&passage.text.replace('\t', "  ")) + "\n",
            Content::Variable(value) => format!("{} = {value}\n", kept.name),
        };
        all.into_iter().map(line).collect()
    }
}

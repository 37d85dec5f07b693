//! What each token of a document names, also where a mistake kept the compiler from saying.

use std::collections::{HashMap, HashSet};

use quintet::lang::{DefinitionId, Names, Namespace};
use quintet::source::{Source, Span, Token, TokenClass};

#[derive(Clone, Copy)]
pub struct Meaning {
    pub definition: DefinitionId,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Defines,
    Assigns,
    Reads,
}

/// For each token, the meaning that the compiler gave it.
pub fn resolved(tokens: &[Token], names: &Names) -> Vec<Option<Meaning>> {
    let mut meanings = vec![None; tokens.len()];
    for name in names.occurrences() {
        let role = match name.assigns {
            _ if names.definitions[name.definition].span == name.span => Role::Defines,
            true => Role::Assigns,
            false => Role::Reads,
        };
        if let Ok(index) = tokens.binary_search_by_key(&name.span, |token| token.span) {
            meanings[index] = Some(Meaning { definition: name.definition, role });
        }
    }
    meanings
}

/// A word that is a keyword only in some places is taken for one wherever it names nothing.
pub fn class_keywords(source: &Source, keywords: &[&str], meanings: &[Option<Meaning>], tokens: &mut [Token]) {
    for (token, meaning) in tokens.iter_mut().zip(meanings) {
        if token.class == TokenClass::Name && meaning.is_none() && keywords.contains(&source.slice(token.span)) {
            token.class = TokenClass::Keyword;
        }
    }
}

/// Gives each name that has no meaning the innermost visible definition of its spelling. So the names in a statement
/// that the parser skipped can still be followed, and a rename does not leave them behind.
pub fn guess(source: &Source, tokens: &[Token], names: &Names, meanings: &mut [Option<Meaning>]) {
    let visible = |id: DefinitionId| names.definitions[id].visible;
    let mut waiting: Vec<DefinitionId> = names.definitions.ids().collect();
    waiting.sort_by_key(|&id| visible(id).start);
    let mut waiting = waiting.into_iter().peekable();
    let mut open: HashMap<(Namespace, &str), Vec<DefinitionId>> = HashMap::new();
    let restricted: HashSet<Span> = names.restrictions.iter().map(|&(span, _)| span).collect();

    for (index, &Token { class, span }) in tokens.iter().enumerate() {
        if meanings[index].is_some()
            || !matches!(class, TokenClass::Name | TokenClass::Operator)
            || restricted.contains(&span)
        {
            continue;
        }
        while let Some(id) = waiting.next_if(|&id| visible(id).start <= span.start) {
            let definition = &names.definitions[id];
            open.entry((definition.namespace, &definition.name)).or_default().push(id);
        }
        let is_called = tokens.get(index + 1).is_some_and(|next| source.slice(next.span) == "(");
        let likeliest = if is_called { Namespace::Functions } else { Namespace::Values };
        let found =
            [likeliest, Namespace::Values, Namespace::Functions, Namespace::Types].into_iter().find_map(|space| {
                let stack = open.get_mut(&(space, source.slice(span)))?;
                while stack.pop_if(|id| visible(*id).end <= span.start).is_some() {}
                stack.last().copied()
            });
        meanings[index] = found.map(|definition| Meaning { definition, role: Role::Reads });
    }
}

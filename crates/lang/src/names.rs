//! Name resolution as data, in the same form for every language.

use quintet_source::{Arena, Span, id};

id! {
    /// A definition in [`Names`].
    pub struct DefinitionId;
}

/// The definitions of a source, and the uses of them.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// Everything that has a name.
    pub definitions: Arena<DefinitionId, Definition>,
    /// Every use of a name that is defined, in any order.
    pub references: Vec<Reference>,
}

/// Something that has a name.
#[derive(Clone, Debug)]
pub struct Definition {
    /// The name.
    pub name: String,
    /// What it is.
    pub kind: DefinitionKind,
    /// Where the definition writes the name; [`Span::NONE`] for a built-in.
    pub span: Span,
    /// The whole definition, a function's body included; [`Span::NONE`] for a built-in.
    pub extent: Span,
    /// Where the name can be used, unless another shadows it.
    pub visible: Span,
    /// A line in the language's own notation to show on hover, such as the name with its type.
    pub detail: String,
}

/// What a [`Definition`] defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    /// A function.
    Function,
    /// A function's parameter.
    Parameter,
    /// A variable.
    Variable,
    /// A type.
    Type,
    /// An operator.
    Operator,
}

/// A use of a name.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    /// Where it is.
    pub span: Span,
    /// What it means.
    pub definition: DefinitionId,
}

impl Names {
    /// What the name at an offset defines or refers to. The offset just after a name counts as in it.
    pub fn at(&self, offset: u32) -> Option<DefinitionId> {
        let touching = self.occurrences().filter(|name| (name.span.start..=name.span.end).contains(&offset));
        touching.max_by_key(|name| name.span.start).map(|name| name.definition)
    }

    /// Every place where a defined name is written, in definitions too.
    pub fn occurrences(&self) -> impl Iterator<Item = Reference> {
        let defining =
            self.definitions.iter().map(|(definition, &Definition { span, .. })| Reference { span, definition });
        defining.filter(|name| name.span != Span::NONE).chain(self.references.iter().copied())
    }
}

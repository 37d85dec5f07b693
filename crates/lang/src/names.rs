//! Name resolution as data, in the same form for every language.

use std::cmp::Reverse;

use quintet_source::{Arena, Span, id};
use rustc_hash::FxHashSet;

id! {
    /// A definition in [`Names`].
    pub struct DefinitionId;
}

/// The definitions of a source, and the uses of them: the result of [`Analysis::names`](crate::Analysis::names).
///
/// ```
/// use quintet_lang::{Definition, DefinitionKind, Names, Reference};
/// use quintet_source::Span;
///
/// // let x = 1 in x
/// let (name, body) = (Span::new(4, 5), Span::new(13, 14));
/// let mut names = Names::default();
/// let x = names.definitions.push(Definition::new("x", DefinitionKind::Variable, name, body, "x : int".to_owned()));
/// names.references.push(Reference::new(body, x));
/// assert_eq!(names.at(13), Some(x));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// Everything that has a name.
    pub definitions: Arena<DefinitionId, Definition>,
    /// Every use of a name that is defined, in any order.
    pub references: Vec<Reference>,
    /// The names at whose places the variables, functions and types in scope cannot stand.
    #[doc(hidden)]
    pub restrictions: Vec<(Span, Only)>,
    /// Whether the language has no hook for names.
    pub(crate) is_missing: bool,
}

/// What alone can stand at some place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Only {
    /// A field or a case of this type, if the type is known. They are defined within its extent.
    MembersOf(Option<DefinitionId>),
    /// A label in scope.
    Labels,
}

/// Something that has a name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    /// The name.
    pub name: String,
    /// What it is.
    pub kind: DefinitionKind,
    /// The names that it can hide, and be hidden by.
    pub namespace: Namespace,
    /// The token in which the definition writes the name; [`Span::NONE`] for a built-in.
    pub span: Span,
    /// The whole definition, a function's body included; [`Span::NONE`] for a built-in.
    pub extent: Span,
    /// Where the name can be used, unless another shadows it.
    pub visible: Span,
    /// A function that is defined in this span can use the name too, even above where it is `visible`.
    #[doc(hidden)]
    pub shared: Option<Span>,
    /// A line in the language's own notation to show on hover, such as the name with its type.
    pub detail: String,
}

/// What a [`Definition`] defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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
    /// A constant.
    Constant,
    /// A struct's field.
    Field,
    /// An enum's case.
    Case,
    /// The label of a loop or a block.
    Label,
}

/// Definitions in different namespaces can have one name, and neither hides the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Namespace {
    /// Variables and parameters, and functions where those are values.
    Values,
    /// Functions that can only be called.
    Functions,
    /// Types.
    Types,
    /// The fields or cases of one type. They are in scope nowhere.
    Members,
    /// Labels.
    Labels,
}

/// A use of a name.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Reference {
    /// Its token.
    pub span: Span,
    /// What it means.
    pub definition: DefinitionId,
    /// Whether it gives a variable a new value.
    pub assigns: bool,
}

impl Definition {
    /// A definition in [`Namespace::Values`], whose extent is just its name. Assign to the fields to change either.
    pub fn new(name: &str, kind: DefinitionKind, span: Span, visible: Span, detail: String) -> Definition {
        let (name, namespace) = (name.to_owned(), Namespace::Values);
        Definition { name, kind, namespace, span, extent: span, visible, shared: None, detail }
    }
}

impl Reference {
    /// A use that assigns nothing.
    pub fn new(span: Span, definition: DefinitionId) -> Reference {
        Reference { span, definition, assigns: false }
    }
}

impl Names {
    /// What the name at an offset defines or refers to. The offset just after a name counts as in it.
    pub fn at(&self, offset: u32) -> Option<DefinitionId> {
        let touching = self.occurrences().filter(|name| (name.span.start..=name.span.end).contains(&offset));
        touching.max_by_key(|name| name.span.start).map(|name| name.definition)
    }

    /// What a name that starts at an offset could refer to: each definition that no other hides, the nearest first.
    #[doc(hidden)]
    pub fn in_scope(&self, offset: u32) -> Vec<DefinitionId> {
        let is_around = |span: &Span| (span.start..span.end).contains(&offset);
        let functions = self.definitions.items().iter().filter(|each| each.kind == DefinitionKind::Function);
        let function = functions.map(|each| each.extent).filter(is_around).max();
        let holds_function = |scope: &Span| is_around(scope) && function.is_some_and(|it| scope.start <= it.start);

        let mut scopes: Vec<(Span, DefinitionId)> = (self.definitions.iter())
            .filter_map(|(id, each)| {
                Some((Some(each.visible).filter(is_around).or(each.shared.filter(holds_function))?, id))
            })
            .collect();
        scopes.sort_by_key(|&(scope, id)| (Reverse(scope.start), scope.end, self.definitions[id].span));
        let mut seen = FxHashSet::default();
        let ids = scopes.into_iter().map(|(_, id)| id);
        ids.filter(|&id| seen.insert((self.definitions[id].namespace, &self.definitions[id].name))).collect()
    }

    /// What could stand in place of the name at `span`, the likeliest first.
    #[doc(hidden)]
    pub fn candidates(&self, span: Span) -> Vec<DefinitionId> {
        let only = self.restriction(span);
        if let Some(Only::MembersOf(owner)) = only {
            let extent = owner.map_or(0..0, |owner| self.definitions[owner].extent.range());
            let is_member =
                |each: &Definition| each.namespace == Namespace::Members && extent.contains(&each.span.range().start);
            return self.definitions.iter().filter(|(_, each)| is_member(each)).map(|(id, _)| id).collect();
        }
        let mut in_scope = self.in_scope(span.start);
        in_scope.retain(|&id| (self.definitions[id].namespace == Namespace::Labels) == only.is_some());
        in_scope
    }

    /// What alone can stand in place of the name at `span`, if there is such a rule.
    #[doc(hidden)]
    pub fn restriction(&self, span: Span) -> Option<Only> {
        self.restrictions.iter().find(|&&(place, _)| place == span).map(|&(_, only)| only)
    }

    /// Every place where a defined name is written, in definitions too.
    #[doc(hidden)]
    pub fn occurrences(&self) -> impl Iterator<Item = Reference> {
        let defining = self.definitions.iter().map(|(id, definition)| Reference::new(definition.span, id));
        defining.filter(|name| name.span != Span::NONE).chain(self.references.iter().copied())
    }
}

//! Core's types, interned so that equal types are equal ids.

use quintet_source::{Arena, Id, Span};
use rustc_hash::FxHashMap;

use crate::TypeKind;

/// A type, as an index into [`Types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(u32);

impl Type {
    /// The type of an expression that never gives a value. It may stand where any type is wanted.
    pub const NEVER: Type = Type(0);
    /// The empty tuple.
    pub const UNIT: Type = Type(1);
    /// A 64-bit two's complement integer.
    pub const INT: Type = Type(2);
    /// `true` or `false`.
    pub const BOOL: Type = Type(3);
    /// An immutable string of bytes.
    pub const STRING: Type = Type(4);
    /// A reference to a mutable array of integers, whose length is fixed.
    pub const ARRAY: Type = Type(5);
    /// An IEEE 754 number of 64 bits.
    pub const FLOAT: Type = Type(6);
    /// A reference to a mutable array of bytes, whose length is fixed.
    pub const BYTES: Type = Type(7);
}

impl Id for Type {
    fn new(index: usize) -> Self {
        Type(index as u32)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a [`Type`] stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// [`Type::NEVER`].
    Never,
    /// [`Type::INT`].
    Int,
    /// [`Type::BOOL`].
    Bool,
    /// [`Type::FLOAT`].
    Float,
    /// [`Type::STRING`].
    String,
    /// [`Type::BYTES`].
    Bytes,
    /// A reference to a mutable array of these items, whose length is fixed.
    Array(Type),
    /// A tuple with these fields.
    Tuple(Box<[Type]>),
    /// A function value, which takes all its arguments at once.
    Function {
        /// What it takes.
        params: Box<[Type]>,
        /// What it gives.
        result: Type,
    },
    /// A reference to mutable fields.
    Struct(Box<Definition>),
    /// One of several cases, with that case's values.
    Enum(Box<Definition>),
}

/// A struct or an enum. Each is a type of its own, whatever its name and its members.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Definition {
    /// Its name in the source: any text, and not always unique.
    pub name: Box<str>,
    /// Where the source names it.
    pub span: Span,
    /// A struct's fields or an enum's cases. Expressions name them by their index.
    pub members: Box<[Member]>,
}

/// A field of a struct, or a case of an enum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Member {
    /// Its name in the source: any text, and not always unique.
    pub name: Box<str>,
    /// Where the source names it.
    pub span: Span,
    /// The one type of a field, or the types of a case's values.
    pub types: Box<[Type]>,
}

impl Member {
    /// A field of a struct.
    pub fn field(name: &str, ty: Type, span: Span) -> Member {
        Member::case(name, [ty], span)
    }

    /// A case of an enum.
    pub fn case(name: &str, values: impl IntoIterator<Item = Type>, span: Span) -> Member {
        Member { name: name.into(), span, types: values.into_iter().collect() }
    }
}

impl Form {
    /// The types that stand in this one's spelling. They come before it in [`Types`], which a member's types need not.
    pub fn parts(&self) -> impl Iterator<Item = Type> {
        let (list, last) = match self {
            Form::Array(item) => (&[][..], Some(*item)),
            Form::Tuple(fields) => (&fields[..], None),
            Form::Function { params, result } => (&params[..], Some(*result)),
            _ => (&[][..], None),
        };
        list.iter().copied().chain(last)
    }

    /// The definition of a struct or an enum.
    pub fn definition(&self) -> Option<&Definition> {
        match self {
            Form::Struct(definition) | Form::Enum(definition) => Some(definition),
            _ => None,
        }
    }

    /// How the text form writes this type, given how it writes the parts. A struct's or an enum's name is not quoted.
    pub(crate) fn spell(&self, mut part: impl FnMut(Type) -> String) -> String {
        let mut list = |types: &[Type]| types.iter().map(|&ty| part(ty)).collect::<Vec<_>>().join(", ");
        match self {
            Form::Never => "never".to_owned(),
            Form::Int => "int".to_owned(),
            Form::Bool => "bool".to_owned(),
            Form::Float => "float".to_owned(),
            Form::String => "string".to_owned(),
            Form::Bytes => "bytes".to_owned(),
            Form::Array(Type::INT) => "array".to_owned(),
            Form::Array(item) => format!("array<{}>", list(&[*item])),
            Form::Tuple(fields) if fields.len() == 1 => format!("({},)", list(fields)),
            Form::Tuple(fields) => format!("({})", list(fields)),
            Form::Function { params, result } => format!("fn({}) -> {}", list(params), list(&[*result])),
            Form::Struct(definition) | Form::Enum(definition) => definition.name.to_string(),
        }
    }
}

/// The types of one program. A type comes after its [parts](Form::parts).
#[derive(Clone, Debug)]
pub struct Types {
    forms: Arena<Type, Form>,
    interned: FxHashMap<Form, Type>,
    /// The same types, as `released` shows them.
    pub(crate) kinds: Arena<Type, TypeKind>,
}

impl Types {
    /// What a type stands for.
    pub fn form(&self, ty: Type) -> &Form {
        &self.forms[ty]
    }

    /// Every type, each after its parts.
    pub fn forms(&self) -> impl ExactSizeIterator<Item = (Type, &Form)> {
        self.forms.iter()
    }

    /// The fields of a tuple type. Other types have none.
    pub fn fields(&self, ty: Type) -> &[Type] {
        match self.form(ty) {
            Form::Tuple(fields) => fields,
            _ => &[],
        }
    }

    /// The fields of a struct, or the cases of an enum. Other types have none.
    pub fn members(&self, ty: Type) -> &[Member] {
        self.form(ty).definition().map_or(&[], |definition| &definition.members)
    }

    /// The type of a struct's field, if there is such a field.
    pub fn field_type(&self, ty: Type, field: usize) -> Option<Type> {
        let Form::Struct(definition) = self.form(ty) else { return None };
        definition.members.get(field)?.types.first().copied()
    }

    /// For each type, whether it has a value for a global to start as: 0, `false`, empty, or a tuple of those.
    pub fn which_have_a_zero(&self) -> Arena<Type, bool> {
        let mut has_zero = Arena::<Type, bool>::default();
        for (_, form) in self.forms() {
            has_zero.push(match form {
                Form::Int | Form::Bool | Form::Float | Form::String | Form::Bytes | Form::Array(_) => true,
                Form::Tuple(fields) => fields.iter().all(|&field| has_zero[field]),
                Form::Never | Form::Function { .. } | Form::Struct(_) | Form::Enum(_) => false,
            });
        }
        has_zero
    }

    /// A type as the text form writes it, cut short with `…` if it is too long for a message.
    pub fn describe(&self, ty: Type) -> String {
        fn within(types: &Types, ty: Type, budget: &mut usize) -> String {
            *budget = budget.saturating_sub(1);
            if *budget == 0 {
                return "…".to_owned();
            }
            // Each part takes some of the budget, so the last of these is already `…`.
            let first = |parts: &[Type]| parts[..parts.len().min(*budget)].into();
            let shortened = match types.form(ty) {
                Form::Tuple(fields) if fields.len() > 1 && *budget == 1 => return "(…)".to_owned(),
                Form::Tuple(fields) => &Form::Tuple(first(fields)),
                Form::Function { params, result } => &Form::Function { params: first(params), result: *result },
                other => other,
            };
            shortened.spell(|part| within(types, part, budget))
        }
        within(self, ty, &mut 24)
    }

    /// The type of that form. A struct or an enum is a new type each time.
    pub(crate) fn of(&mut self, form: Form) -> Type {
        if let Some(&known) = self.interned.get(&form) {
            return known;
        }
        let ty = self.kinds.push(TypeKind::from(&form));
        if form.definition().is_none() {
            self.interned.insert(form.clone(), ty);
        }
        self.forms.push(form)
    }

    pub(crate) fn definition_mut(&mut self, ty: Type) -> Option<&mut Definition> {
        match &mut self.forms[ty] {
            Form::Struct(definition) | Form::Enum(definition) => Some(definition),
            _ => None,
        }
    }
}

impl Default for Types {
    fn default() -> Self {
        use Form::{Array, Bool, Bytes, Float, Int, Never, String, Tuple};
        let mut types = Types { forms: Arena::default(), interned: FxHashMap::default(), kinds: Arena::default() };
        for form in [Never, Tuple(Box::new([])), Int, Bool, String, Array(Type::INT), Float, Bytes] {
            types.of(form);
        }
        types
    }
}

//! Core's names, for tools.

use quintet_core::text::{self, Defined, Index, Named};
use quintet_core::{Construct, Form, FunctionId, LocalId, Member, Op, Program, Type};
use quintet_source::{Source, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Definition, DefinitionId, DefinitionKind, Names, Namespace, Only, Reference};

/// How many of a type's members are shown with it.
const MOST_SHOWN: usize = 12;

pub fn names(source: &Source) -> Names {
    let index = text::index(source.text());
    let params = index.program.functions.items().iter().flat_map(|function| function.params.iter().copied()).collect();
    let describer = Describer { source, index: &index, params };
    let (mut names, mut ids) = (Names::default(), FxHashMap::<Named, DefinitionId>::default());
    let mut owners = FxHashMap::<Type, DefinitionId>::default();
    for &defined in &index.definitions {
        let id = names.definitions.push(describer.definition(source.slice(defined.span), defined));
        ids.insert(defined.named, id);
        if let Named::Type(_, ty) = defined.named
            && describer.is_defined_at(ty, defined.span)
        {
            owners.insert(ty, id);
        }
    }
    for &(name, named) in &index.built_ins {
        let built_in = Defined { named, span: Span::NONE, extent: Span::NONE };
        ids.insert(named, names.definitions.push(describer.definition(name, built_in)));
    }
    names.references = (index.uses.iter())
        .filter_map(|used| {
            Some(Reference { span: used.span, definition: *ids.get(&used.named)?, assigns: used.assigns })
        })
        .collect();
    let members = index.member_places.iter().map(|(span, ty)| (*span, Only::MembersOf(owners.get(ty).copied())));
    names.restrictions = members.chain(index.label_places.iter().map(|&span| (span, Only::Labels))).collect();
    names
}

struct Describer<'a> {
    source: &'a Source,
    index: &'a Index,
    params: FxHashSet<LocalId>,
}

impl Describer<'_> {
    fn definition(&self, name: &str, Defined { named, span, extent }: Defined) -> Definition {
        use {DefinitionKind as Kind, Namespace::*};
        let (program, file) = (&self.index.program, self.source.span());
        let describe = |ty| program.types.describe(ty);
        let (kind, namespace, visible, detail) = match named {
            Named::Function(function) => (Kind::Function, Functions, file, head(program, function, name)),
            Named::Operation(op) => (Kind::Function, Functions, file, signatures(op, self.index.is_version_1)),
            Named::Local(local) => {
                let kind = if self.params.contains(&local) { Kind::Parameter } else { Kind::Variable };
                let scope = self.index.scopes.get(&local).copied().unwrap_or_default();
                (kind, Values, scope, format!("{name}: {}", describe(program.locals[local].ty)))
            }
            Named::Global(global) => {
                (Kind::Variable, Values, file, format!("global {name}: {}", describe(program.globals[global].ty)))
            }
            Named::Constant(_, value) => (Kind::Constant, Values, file, format!("const {name} = {value}")),
            Named::Type(_, ty) if self.is_defined_at(ty, span) => (Kind::Type, Types, file, body(program, ty, name)),
            Named::Type(_, ty) => (Kind::Type, Types, file, format!("type {name} = {}", describe(ty))),
            Named::BuiltInType(_) => (Kind::Type, Types, file, name.to_owned()),
            Named::Member(ty, index) => {
                let (kind, joint) = if is_struct(program, ty) { (Kind::Field, ".") } else { (Kind::Case, "::") };
                let member = member(program, ty, &program.types.members(ty)[index]);
                (kind, Members, Span::default(), format!("{}{joint}{member}", describe(ty)))
            }
            Named::Label(_) => (Kind::Label, Labels, extent, format!("@{name}")),
        };
        Definition { namespace, extent, ..Definition::new(name, kind, span, visible, detail) }
    }

    /// Whether this is the name in a struct's or an enum's own definition, and not another name for it.
    fn is_defined_at(&self, ty: Type, name: Span) -> bool {
        self.index.program.types.form(ty).definition().is_some_and(|definition| definition.span == name)
    }
}

fn head(program: &Program, id: FunctionId, name: &str) -> String {
    let function = &program.functions[id];
    let import = match function.body.and_then(|body| program.construct(body)) {
        Some(Construct::Import { is_pure: true }) => "import pure ",
        Some(Construct::Import { is_pure: false }) => "import ",
        _ => "",
    };
    let modifiers = [(program.entry == Some(id), "entry "), (function.exported, "export "), (function.memo, "memo ")];
    let modifiers: String = modifiers.into_iter().filter_map(|(applies, word)| applies.then_some(word)).collect();
    let params = function.params.iter().map(|&param| &program.locals[param]);
    let params: Vec<String> =
        params.map(|param| format!("{}: {}", param.name, program.types.describe(param.ty))).collect();
    let head = format!("{import}{modifiers}fn {name}({})", params.join(", "));
    if function.result == Type::UNIT { head } else { format!("{head} -> {}", program.types.describe(function.result)) }
}

/// A struct or an enum with its first members.
fn body(program: &Program, ty: Type, name: &str) -> String {
    let (keyword, members) = (if is_struct(program, ty) { "struct" } else { "enum" }, program.types.members(ty));
    let shown = members.iter().take(MOST_SHOWN).map(|each| member(program, ty, each));
    let shown: Vec<String> = shown.chain((members.len() > MOST_SHOWN).then(|| "…".to_owned())).collect();
    if shown.is_empty() {
        format!("{keyword} {name} {{}}")
    } else {
        format!("{keyword} {name} {{ {} }}", shown.join(", "))
    }
}

fn member(program: &Program, owner: Type, Member { name, types, .. }: &Member) -> String {
    let types = types.iter().map(|&ty| program.types.describe(ty)).collect::<Vec<_>>().join(", ");
    match is_struct(program, owner) {
        true => format!("{name}: {types}"),
        false if types.is_empty() => name.to_string(),
        false => format!("{name}({types})"),
    }
}

fn is_struct(program: &Program, ty: Type) -> bool {
    matches!(program.types.form(ty), Form::Struct(_))
}

/// A built-in function, with a line for each list of arguments that it takes.
fn signatures(op: Op, is_version_1: bool) -> String {
    use Op::*;
    let (old, new): (&[&str], &[&str]) = match op {
        Below => (&["(int, int) -> bool"], &[]),
        ToInt => (&["(bool) -> int"], &["(float) -> int"]),
        ToString => (&["(int) -> string"], &["(float) -> string", "(bytes) -> string"]),
        ParseInt => (&["(string) -> (bool, int)"], &[]),
        Concat => (&["(string, string) -> string"], &[]),
        Length => (&["(string) -> int", "(array) -> int"], &["(array<T>) -> int", "(bytes) -> int"]),
        NewArray => (&["(int) -> array"], &["(int, T) -> array<T>"]),
        Get => (&["(string, int) -> int", "(array, int) -> int"], &["(array<T>, int) -> T", "(bytes, int) -> int"]),
        Set => (&["(array, int, int)"], &["(array<T>, int, T)", "(bytes, int, int)"]),
        Print => (&["(string)", "(int)"], &["(float)"]),
        PrintByte => (&["(int)"], &[]),
        ReadLine => (&["() -> string"], &[]),
        ReadInt | ReadByte => (&["() -> int"], &[]),
        ToFloat | FromBits => (&[], &["(int) -> float"]),
        ToBits => (&[], &["(float) -> int"]),
        Sqrt | Abs | Floor | Ceil | Sin | Cos | Atan | Exp | Log => (&[], &["(float) -> float"]),
        ToFixed => (&[], &["(float, int) -> string"]),
        ParseFloat => (&[], &["(string) -> (bool, float)"]),
        NewBytes => (&[], &["(int) -> bytes"]),
        Substring => (&[], &["(string, int, int) -> string"]),
        FromByte => (&[], &["(int) -> string"]),
        ReadRaw => (&[], &["() -> int"]),
        Exit => (&[], &["(int) -> never"]),
        _ => (&["(…)"], &[]),
    };
    let lists = old.iter().chain(if is_version_1 { &[] } else { new });
    lists.map(|list| format!("fn {}{list}", op.spelling())).collect::<Vec<_>>().join("\n")
}

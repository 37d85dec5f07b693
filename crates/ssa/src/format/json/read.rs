//! Finds the parts of a module in a tree of JSON.
//!
//! A key that is missing or `null` counts as an empty list where a list belongs. Unknown keys are passed over, so that
//! a pass may leave its own notes in the tree.

use quintet_source::{Diagnostic, Position, Span};

use super::tree::{self, Data, Json};
use crate::format::document::{
    Binding, Block, Document, Edge, Exit, ExitKind, Function, Global, Import, Instruction, Operand, Operation,
    Provenance, Site, Storage, Word, check_version, float, integer, look_up, syntax_error,
};
use crate::format::spelling::{self, FOREIGN, MARKERS, PHASES, TYPES};
use crate::format::subjects::{self, Subject};
use crate::format::{FORMAT, Reading, VERSION, codes};
use crate::ir::{Op, Type};

pub fn read(text: &str) -> Reading<Document<'_>> {
    let module = tree::parse(text)?;
    let is_ssa = matches!(module.get("format")?, Some(Json { data: Data::String(format), .. }) if format == FORMAT);
    let Some(version) = module.get("version")?.filter(|_| is_ssa) else {
        let error = Diagnostic::new(codes::VERSION, module.opening(), "this JSON does not say that it is SSA");
        return Err(error.help(format!(r#"it needs `"format": "{FORMAT}"` and `"version": {VERSION}`"#)).into());
    };
    check_version(version.integer()?, version.span)?;
    Ok(Document {
        source: module.optional("source", |it| Ok(it.word()?.text.into_owned()))?,
        phase: module.optional("phase", |it| Ok((look_up(&it.word()?, "phase", PHASES.into_iter())?, it.span)))?,
        is_interruptible: module.flag("interruptible")?,
        entry: module.optional("entry", Json::word)?,
        usage: module.optional("usage", |it| Ok(it.word()?.text.into_owned()))?,
        exports: module.list("exports", |it| Ok((it.need("name")?.word()?, it.need("function")?.word()?)))?,
        overlaps: module.list("overlaps", |it| Ok((it.need("function")?.word()?, it.need("body")?.word()?)))?,
        imports: module.list("imports", import)?,
        globals: module.list("globals", global)?,
        functions: module.list("functions", function)?,
    })
}

fn import<'s>(json: &Json<'s>) -> Reading<Import<'s>> {
    let foreign = |it: &Json| look_up(&it.word()?, "type of imports", FOREIGN.into_iter());
    let (params, result) = (json.list("params", foreign)?, json.optional("result", foreign)?);
    Ok(Import { name: json.need("name")?.word()?, params, result, is_pure: json.flag("pure")? })
}

fn global<'s>(json: &Json<'s>) -> Reading<Global<'s>> {
    let storage = match json.get("bytes")? {
        Some(bytes) => Storage::Raw(bytes.integer()?),
        None => Storage::Variable(ty(json.need("type")?)?),
    };
    Ok(Global { name: json.need("name")?.word()?, storage })
}

fn function<'s>(json: &Json<'s>) -> Reading<Function<'s>> {
    let name = json.need("name")?.word()?;
    let blocks = json.list("blocks", block)?;
    if blocks.is_empty() {
        return Err(syntax_error(name.span, "a function needs at least one block in `blocks`"));
    }
    let (results, locals) = (json.list("results", ty)?, json.list("locals", ty)?);
    Ok(Function { name, results, flags: json.list("flags", Json::word)?, locals, blocks })
}

fn block<'s>(json: &Json<'s>) -> Reading<Block<'s>> {
    Ok(Block {
        label: json.optional("label", Json::word)?,
        params: json.list("params", binding)?,
        is_cold: json.flag("cold")?,
        instructions: json.list("instructions", instruction)?,
        exit: exit(json.need("exit")?)?,
    })
}

fn instruction<'s>(json: &Json<'s>) -> Reading<Instruction<'s>> {
    let op = look_up(&json.need("op")?.word()?, "operation", spelling::operations())?;
    Ok(Instruction { results: json.list("results", binding)?, operation: operation(json, op)?, site: site(json)? })
}

fn operation<'s>(json: &Json<'s>, op: Op) -> Reading<Operation<'s>> {
    let subject = |blank: Subject| {
        let given = json.need(blank.key());
        match blank {
            Subject::Function(_) | Subject::Global(_) | Subject::Import(_) => given?.word().map(Operand::Name),
            Subject::Index(_) | Subject::Tag(_) | Subject::Offset(_) => given?.integer().map(Operand::Integer),
            Subject::Word(usual) | Subject::Width(usual) => {
                given.map_or(Ok(usual.into()), Json::integer).map(Operand::Integer)
            }
            Subject::Message(_) => given?.bytes().map(Operand::String),
        }
    };
    let subjects = subjects::of(op).into_iter().map(subject).collect::<Reading<_>>()?;
    Ok(Operation { op, subjects, args: json.list("args", operand)? })
}

fn exit<'s>(json: &Json<'s>) -> Reading<Exit<'s>> {
    const TAIL_CALLS: [&str; 3] = ["tail_call", "tail_call_closure", "tail_call_address"];
    let names = ["jump", "branch", "switch", "return", "unreachable"].into_iter().chain(TAIL_CALLS);
    let name = look_up(&json.need("op")?.word()?, "exit", names.map(|name| (name, name)))?;
    let (args, targets) = (json.list("args", operand)?, json.list("targets", edge)?);
    let wrong = |needs: &str| syntax_error(json.span, format!("a `{name}` has {needs}"));
    let kind = match name {
        "jump" => {
            let target = <[Edge; 1]>::try_from(targets).ok().filter(|_| args.is_empty());
            let [target] = target.ok_or_else(|| wrong("one edge in `targets`, and no `args` of its own"))?;
            ExitKind::Jump(target)
        }
        "branch" => {
            let [test] = <[Operand; 1]>::try_from(args).map_err(|_| wrong("one test in `args`"))?;
            ExitKind::Branch(test, targets.try_into().map_err(|_| wrong("two edges in `targets`"))?)
        }
        "switch" => {
            let [value] = <[Operand; 1]>::try_from(args).map_err(|_| wrong("one value in `args`"))?;
            ExitKind::Switch(value, json.list("table", Json::integer)?, targets)
        }
        _ if !targets.is_empty() => return Err(wrong("no `targets`")),
        "return" => ExitKind::Return(args),
        "unreachable" => ExitKind::Unreachable,
        _ => ExitKind::TailCall(operation(json, spelling::operation(name.trim_start_matches("tail_")))?),
    };
    Ok(Exit { kind, site: site(json)? })
}

fn edge<'s>(json: &Json<'s>) -> Reading<Edge<'s>> {
    Ok(Edge { label: json.need("label")?.word()?, args: json.list("args", operand)? })
}

fn site(json: &Json) -> Reading<Site> {
    let provenance = |at: &Json| {
        let position = Position { line: at.need("line")?.integer()?, column: at.need("column")?.integer()? };
        Ok(Provenance { file: at.optional("file", |it| Ok(it.word()?.text.into_owned()))?, position })
    };
    Ok(Site { span: json.span, provenance: json.optional("at", provenance)? })
}

fn binding<'s>(json: &Json<'s>) -> Reading<Binding<'s>> {
    Ok(Binding { name: json.need("name")?.word()?, ty: json.optional("type", ty)? })
}

fn ty(json: &Json) -> Reading<Type> {
    look_up(&json.word()?, "type", TYPES.into_iter())
}

fn operand<'s>(json: &Json<'s>) -> Reading<Operand<'s>> {
    let wrong = || json.expected(r#"a value's name, an integer, `{"float": …}`, `{"string": …}` or `{"case": …}`"#);
    match &json.data {
        Data::String(_) => json.word().map(Operand::Name),
        Data::Number(_) => json.integer().map(Operand::Integer),
        Data::Object(members) => match &members[..] {
            [(key, value)] if key == "string" => value.bytes().map(Operand::String),
            [(key, value)] if key == "float" => value.float().map(Operand::Float),
            [(key, value)] if key == "case" => value.integer().map(Operand::BareCase),
            [(key, value)] if key == "global" => value.word().map(Operand::GlobalAddress),
            [(key, value)] if key == "function" => value.word().map(Operand::FunctionAddress),
            [(key, value)] if key == "marker" => {
                look_up(&value.word()?, "marker", MARKERS.into_iter()).map(Operand::Marker)
            }
            _ => Err(wrong()),
        },
        Data::Null | Data::Bool(_) | Data::Array(_) => Err(wrong()),
    }
}

impl<'s> Json<'s> {
    /// The value of an object's key. Of several, the last counts.
    fn get(&self, key: &str) -> Reading<Option<&Json<'s>>> {
        let Data::Object(members) = &self.data else { return Err(self.expected("an object")) };
        let value = members.iter().rfind(|member| member.0 == key).map(|member| &member.1);
        Ok(value.filter(|value| !matches!(value.data, Data::Null)))
    }

    fn need(&self, key: &str) -> Reading<&Json<'s>> {
        self.get(key)?.ok_or_else(|| syntax_error(self.opening(), format!("this object has no `{key}`")))
    }

    fn optional<T>(&self, key: &str, read: impl Fn(&Json<'s>) -> Reading<T>) -> Reading<Option<T>> {
        self.get(key)?.map(read).transpose()
    }

    fn list<T>(&self, key: &str, read: impl Fn(&Json<'s>) -> Reading<T>) -> Reading<Vec<T>> {
        match self.get(key)? {
            None => Ok(Vec::new()),
            Some(Json { data: Data::Array(items), .. }) => items.iter().map(read).collect(),
            Some(other) => Err(other.expected("a list")),
        }
    }

    fn flag(&self, key: &str) -> Reading<bool> {
        match self.get(key)? {
            None => Ok(false),
            Some(&Json { data: Data::Bool(is_set), .. }) => Ok(is_set),
            Some(other) => Err(other.expected("`true` or `false`")),
        }
    }

    /// A string. Its span leaves out the quotes, so that a fix can replace it.
    fn word(&self) -> Reading<Word<'s>> {
        let Data::String(text) = &self.data else { return Err(self.expected("a string")) };
        Ok(Word { text: text.clone(), span: Span::new(self.span.start + 1, self.span.end - 1) })
    }

    /// A string, or a list of the bytes of one that is not UTF-8.
    fn bytes(&self) -> Reading<Vec<u8>> {
        match &self.data {
            Data::Array(bytes) => bytes.iter().map(Json::integer).collect(),
            _ => Ok(self.word()?.text.as_bytes().to_vec()),
        }
    }

    fn integer<T: TryFrom<i64>>(&self) -> Reading<T> {
        let Data::Number(digits) = self.data else { return Err(self.expected("an integer")) };
        integer(digits, self.span)
    }

    /// The bits of a number, which may be in a string.
    fn float(&self) -> Reading<u64> {
        match &self.data {
            Data::Number(digits) => float(digits, self.span),
            Data::String(digits) => float(digits, self.span),
            _ => Err(self.expected("a float")),
        }
    }

    /// The bracket that opens an object or a list.
    fn opening(&self) -> Span {
        Span::new(self.span.start, self.span.start + 1)
    }

    fn expected(&self, what: &str) -> Box<Diagnostic> {
        let found = match self.data {
            Data::Null => "`null`",
            Data::Bool(_) => "a truth value",
            Data::Number(_) => "a number",
            Data::String(_) => "a string",
            Data::Array(_) => "a list",
            Data::Object(_) => "an object",
        };
        syntax_error(self.span, format!("expected {what}, found {found}"))
    }
}

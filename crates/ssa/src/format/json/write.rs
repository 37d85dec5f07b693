//! Writes SSA as JSON, in ASCII and with one instruction on a line.
//!
//! Every list is written even when it is empty, so that a pass can walk the tree without asking what is there.

use std::fmt::Write;

use quintet_source::{Id, Position, Span};

use crate::analysis::Cfg;
use crate::format::document::Provenance;
use crate::format::spelling::{self, foreign_name};
use crate::format::subjects::{self, Subject};
use crate::format::{Contents, FORMAT, Names, Places, VERSION};
use crate::ir::{BlockId, Edge, Exit, Function, FunctionId, GlobalId, High, Import, Module, Op, Type, Value};

/// A key, and its value as JSON.
type Member = (&'static str, String);

pub(in crate::format) fn write(module: &Module, contents: &Contents, places: Option<&Places>) -> String {
    let names = &Names::new(module);
    let name = |function: FunctionId| string(&names.functions[function]);
    let exports = module.exports.iter().map(|it| object([("name", string(&it.name)), ("function", name(it.function))]));
    let global = |&id: &GlobalId| {
        let global = &module.globals[id];
        let storage =
            if global.is_raw { ("bytes", global.size.to_string()) } else { ("type", string(global.ty.name())) };
        object([("name", string(&names.globals[id])), storage])
    };
    let function = |&id: &FunctionId| Writer { module, names, places, function: &module.functions[id] }.function(id);

    let mut members = vec![
        ("format", string(FORMAT)),
        ("version", VERSION.to_string()),
        ("source", places.map_or("null".to_owned(), |places| string(&places.file()))),
        ("phase", string(spelling::phase_name(module.phase))),
        ("entry", module.entry.map_or("null".to_owned(), name)),
        ("usage", string(&module.usage)),
        ("imports", tall_list(module.imports.items().iter().map(import))),
        ("exports", tall_list(exports)),
    ];
    if module.interruptible {
        members.push(("interruptible", "true".to_owned()));
    }
    if let Some(overlaps) = &module.overlaps {
        let overlaps = overlaps.iter().map(|it| object([("function", name(it.function)), ("body", name(it.body))]));
        members.push(("overlaps", tall_list(overlaps)));
    }
    members.push(("globals", tall_list(contents.globals.iter().map(global))));
    members.push(("functions", tall_list(contents.functions.iter().map(function))));
    tall_object(members) + "\n"
}

fn import(import: &Import) -> String {
    let ty = |foreign| string(foreign_name(foreign));
    object([
        ("name", string(&import.name)),
        ("params", list(import.params.iter().copied().map(ty))),
        ("result", import.result.map_or("null".to_owned(), ty)),
        ("pure", import.is_pure.to_string()),
    ])
}

struct Writer<'a> {
    module: &'a Module,
    names: &'a Names,
    places: Option<&'a Places>,
    function: &'a Function,
}

impl Writer<'_> {
    fn function(&self, id: FunctionId) -> String {
        let types = |types: &[Type]| list(types.iter().map(|ty| string(ty.name())));
        tall_object([
            ("name", string(&self.names.functions[id])),
            ("results", types(&self.function.results)),
            ("flags", list(spelling::flags_of(self.function).map(string))),
            ("locals", types(&self.function.locals)),
            ("blocks", tall_list(Cfg::new(self.function).order().iter().map(|&block| self.block(block)))),
        ])
    }

    fn block(&self, id: BlockId) -> String {
        let block = &self.function[id];
        let body = block.body.iter().filter(|&&value| !matches!(self.function[value].op, Op::Result(_)));
        let mut members = vec![("label", label(id)), ("params", self.bindings(block.params.iter().copied()))];
        if block.cold {
            members.push(("cold", "true".to_owned()));
        }
        members.push(("instructions", tall_list(body.map(|&value| self.instruction(value)))));
        members.push(("exit", self.exit(&block.exit, block.span)));
        tall_object(members)
    }

    fn instruction(&self, value: Value) -> String {
        let inst = &self.function[value];
        let mut members = vec![("op", string(spelling::name(inst.op)))];
        members.extend(self.subjects(inst.op));
        members.push(("args", self.operands(&inst.args)));
        members.push(("results", self.bindings(self.function.results_of(value))));
        members.extend(self.place(inst.span));
        object(members)
    }

    fn exit(&self, exit: &Exit, span: Span) -> String {
        let mut subjects = Vec::new();
        let (name, args): (String, &[Value]) = match exit {
            Exit::Jump(_) => ("jump".to_owned(), &[]),
            Exit::Branch(test, _) => ("branch".to_owned(), std::slice::from_ref(test)),
            Exit::Return(values) => ("return".to_owned(), values),
            Exit::TailCall(callee, args) => {
                let call = Op::Call(*callee, 0);
                subjects = self.subjects(call);
                (format!("tail_{}", spelling::name(call)), args)
            }
            Exit::Switch(value, switch) => {
                subjects.push(("table", list(switch.table.iter().map(u32::to_string))));
                ("switch".to_owned(), std::slice::from_ref(value))
            }
            Exit::Unreachable => ("unreachable".to_owned(), &[]),
        };
        let edge = |edge: &Edge| object([("label", label(edge.to)), ("args", self.operands(&edge.args))]);
        let mut members = vec![("op", string(&name))];
        members.extend(subjects);
        members.push(("args", self.operands(args)));
        members.push(("targets", list(exit.edges().iter().map(edge))));
        members.extend(self.place(span));
        object(members)
    }

    fn subjects(&self, op: Op) -> Vec<Member> {
        let value = |subject| match subject {
            Subject::Function(function) => string(&self.names.functions[function]),
            Subject::Global(global) => string(&self.names.globals[global]),
            Subject::Import(imported) => string(&self.module.imports[imported.id].name),
            Subject::Index(number) | Subject::Tag(number) => number.to_string(),
            Subject::Word(number) | Subject::Width(number) => number.to_string(),
            Subject::Offset(offset) => offset.to_string(),
            Subject::Message(message) => bytes(&self.module.strings[message]),
        };
        subjects::of(op).into_iter().map(|subject| (subject.key(), value(subject))).collect()
    }

    fn place(&self, span: Span) -> Option<Member> {
        let Provenance { file, position: Position { line, column } } = self.places?.provenance(self.module, span)?;
        let file = file.map(|file| ("file", string(&file)));
        Some(("at", object(file.into_iter().chain([("line", line.to_string()), ("column", column.to_string())]))))
    }

    fn bindings(&self, values: impl Iterator<Item = Value>) -> String {
        list(
            values
                .map(|value| object([("name", self.operand(value)), ("type", string(self.function[value].ty.name()))])),
        )
    }

    fn operands(&self, values: &[Value]) -> String {
        list(values.iter().map(|&value| self.operand(value)))
    }

    fn operand(&self, value: Value) -> String {
        let inst = &self.function[value];
        match spelling::as_written(self.module, inst.op) {
            Op::Const(constant) => constant.to_string(),
            // In a string, since JSON has no infinity or NaN, and some readers take `1.0` for an integer.
            Op::FloatConst(bits) => object([("float", string(&spelling::float(bits)))]),
            Op::High(High::BareCase(tag)) => object([("case", tag.to_string())]),
            Op::High(High::String(literal)) => object([("string", bytes(&self.module.strings[literal]))]),
            Op::High(High::GlobalAddress(global)) => object([("global", string(&self.names.globals[global]))]),
            Op::FunctionAddress(function) => object([("function", string(&self.names.functions[function]))]),
            op if op.is_unplaced() => object([("marker", string(spelling::marker(op)))]),
            _ => string(&self.names.value(inst, value.index())),
        }
    }
}

fn label(block: BlockId) -> String {
    format!("\"b{}\"", block.index())
}

/// A string if the bytes are UTF-8, and otherwise a list of them.
fn bytes(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| list(bytes.iter().map(u8::to_string)), string)
}

fn string(text: &str) -> String {
    let mut json = String::from('"');
    for unit in text.encode_utf16() {
        match u8::try_from(unit) {
            Ok(b'\n') => json += "\\n",
            Ok(byte @ (b'"' | b'\\')) => json.extend(['\\', byte.into()]),
            Ok(byte @ b' '..=b'~') => json.push(byte.into()),
            _ => _ = write!(json, "\\u{unit:04x}"),
        }
    }
    json + "\""
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

fn object(members: impl IntoIterator<Item = Member>) -> String {
    format!("{{{}}}", Vec::from_iter(members.into_iter().map(member)).join(", "))
}

/// A list with a line for each item.
fn tall_list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", indented(items))
}

/// An object with a line for each member.
fn tall_object(members: impl IntoIterator<Item = Member>) -> String {
    format!("{{{}}}", indented(members.into_iter().map(member)))
}

fn member((key, value): Member) -> String {
    format!("\"{key}\": {value}")
}

fn indented(items: impl Iterator<Item = String>) -> String {
    let lines = Vec::from_iter(items).join(",\n");
    if lines.is_empty() { lines } else { format!("\n  {}\n", lines.replace('\n', "\n  ")) }
}

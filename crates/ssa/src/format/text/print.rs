//! Prints SSA as text.

use std::fmt::{self, Write};

use quintet_source::{Id, Position, Span};

use super::header::header;
use crate::analysis::Cfg;
use crate::format::document::Provenance;
use crate::format::spelling::{self, INFIX};
use crate::format::{Contents, Form, Names, Places};
use crate::ir::{
    BlockId, Callee, Edge, Effects, Exit, Function, FunctionId, High, Inst, Item, Module, Op, Switch, Type, Value,
    Width,
};

/// The column at which an instruction's place starts, so that the places stand clear of most code.
const PLACE_COLUMN: usize = 52;

/// A line of a listing, and the source that it came from.
#[derive(Clone, Debug)]
pub struct Line {
    /// The line, without its end.
    pub text: String,
    /// The source, or [`Span::NONE`].
    pub span: Span,
}

impl Line {
    /// Stands before each value's number in a [marked listing](Listings::marked).
    pub const VALUE_MARK: char = '\u{1}';
    /// Stands before each block's number there.
    pub const BLOCK_MARK: char = '\u{2}';
}

/// Lists a module's functions one by one. Making it takes a walk over all the module's names.
pub struct Listings<'a> {
    module: &'a Module,
    names: Names,
    places: Option<&'a Places>,
}

impl<'a> Listings<'a> {
    /// The listings of this module.
    pub fn new(module: &'a Module) -> Listings<'a> {
        Listings { module, names: Names::new(module), places: None }
    }

    /// One function as text.
    pub fn plain(&self, function: FunctionId) -> impl Iterator<Item = Line> {
        self.printer(function, false).lines()
    }

    /// The same with a mark before the number of each value and block, for a tool that renumbers them. No name or
    /// string holds a mark.
    pub fn marked(&self, function: FunctionId) -> impl Iterator<Item = Line> {
        self.printer(function, true).lines()
    }

    fn printer(&self, function: FunctionId, has_marks: bool) -> Printer<'_> {
        let &Listings { module, ref names, places } = self;
        Printer { module, names, places, id: function, function: &module.functions[function], has_marks }
    }
}

impl Module {
    /// One function as text. For many, use [`Listings`].
    pub fn listing(&self, function: FunctionId) -> Vec<Line> {
        Listings::new(self).plain(function).collect()
    }

    /// The module as text without places, with the runtime's functions if `runtime` is set.
    pub fn to_text(&self, runtime: bool) -> String {
        crate::format::write(self, Form::Text, runtime, None)
    }
}

impl fmt::Display for Module {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.to_text(true))
    }
}

pub(in crate::format) fn print(module: &Module, contents: &Contents, places: Option<&Places>) -> String {
    let listings = Listings { places, ..Listings::new(module) };
    let mut text = header(module, &listings.names, places);
    if !contents.globals.is_empty() {
        text.push('\n');
    }
    for &id in &contents.globals {
        let global = &module.globals[id];
        let storage = if global.is_raw { format!("{} bytes", global.size) } else { global.ty.name().to_owned() };
        _ = writeln!(text, "global @{}: {storage}", listings.names.globals[id]);
    }
    for &id in &contents.functions {
        text.push('\n');
        listings.plain(id).for_each(|line| _ = writeln!(text, "{}", line.text));
    }
    text
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    module: &'a Module,
    names: &'a Names,
    places: Option<&'a Places>,
    id: FunctionId,
    function: &'a Function,
    has_marks: bool,
}

impl Printer<'_> {
    fn lines(self) -> impl Iterator<Item = Line> {
        let without_span = |text| Line { text, span: Span::NONE };
        let heading = Line { text: self.heading(), span: self.function.span };
        let locals = &self.function.locals;
        let locals = (!locals.is_empty()).then(|| without_span(format!("    locals {}", types(locals))));
        let order = Cfg::new(self.function).order().to_vec();
        let blocks = order.into_iter().flat_map(move |block| self.block(block));
        [heading].into_iter().chain(locals).chain(blocks).chain([without_span("}".to_owned())])
    }

    fn block(self, id: BlockId) -> impl Iterator<Item = Line> {
        let (function, block) = (self.function, &self.function[id]);
        let label = (id != function.entry()).then(|| Line { text: self.label(id), span: Span::NONE });
        let body = block.body.iter().filter(|&&value| !matches!(function[value].op, Op::Result(_)));
        let body = body.map(move |&value| Line { text: self.instruction(value), span: function[value].span });
        label.into_iter().chain(body).chain([Line { text: self.exit(&block.exit), span: block.span }])
    }

    fn number(&self, mark: char, id: impl Id) -> String {
        if self.has_marks { format!("{mark}{}", id.index()) } else { id.index().to_string() }
    }

    fn heading(&self) -> String {
        let mut text = format!("function {}({})", self.names.functions[self.id], self.params(self.function.params()));
        if !self.function.results.is_empty() {
            _ = write!(text, " -> {}", types(&self.function.results));
        }
        spelling::flags_of(self.function).for_each(|flag| _ = write!(text, " {flag}"));
        text + " {"
    }

    fn label(&self, id: BlockId) -> String {
        let block = &self.function[id];
        let params = if block.params.is_empty() { String::new() } else { format!("({})", self.params(&block.params)) };
        format!("b{}{params}:{}", self.number(Line::BLOCK_MARK, id), if block.cold { " cold" } else { "" })
    }

    fn params(&self, params: &[Value]) -> String {
        commas(params.iter().map(|&param| self.binding(param, Type::Int)))
    }

    fn binding(&self, value: Value, implied: Type) -> String {
        let ty = self.function[value].ty;
        if ty == implied { self.value(value) } else { format!("{}: {}", self.value(value), ty.name()) }
    }

    fn instruction(&self, value: Value) -> String {
        let inst = &self.function[value];
        let binding =
            |(index, result)| self.binding(result, spelling::implied_type(self.module, self.function, inst, index));
        let results = commas(self.function.results_of(value).enumerate().map(binding));
        let operation = self.operation(inst.op, &inst.args);
        let text = if results.is_empty() { format!("    {operation}") } else { format!("    {results} = {operation}") };
        let places = self.places.filter(|_| self.is_blamed(inst));
        let Some(provenance) = places.and_then(|places| places.provenance(self.module, inst.span)) else { return text };
        let Provenance { file, position: Position { line, column } } = provenance;
        let file = file.map(|file| quoted(file) + ":").unwrap_or_default();
        format!("{text:width$} at {file}{line}:{column}", width = PLACE_COLUMN - 1)
    }

    /// Whether a run-time error can name this instruction's place.
    fn is_blamed(&self, inst: &Inst) -> bool {
        match inst.op {
            Op::Call(..) => inst.args.iter().any(|&arg| matches!(self.function[arg].op, Op::Site(_))),
            op => op.row().effects.any(Effects::FAIL),
        }
    }

    fn operation(&self, op: Op, args: &[Value]) -> String {
        let arg = |index: usize| self.value(args[index]);
        let memory = |width, offset: i32| {
            let offset = if offset == 0 { String::new() } else { format!(" + {offset}") };
            format!("{}[{}{offset}]", if width == Width::Byte { "byte" } else { "word" }, arg(0))
        };
        let item = |Item { word, width, .. }| match width {
            1 => format!("{}[{}]", arg(0), arg(1)),
            _ => format!("{}[{}, word {word} of {width}]", arg(0), arg(1)),
        };
        if let Some((_, sign, _)) = INFIX.iter().find(|infix| infix.2 == op) {
            return format!("{} {sign} {}", arg(0), arg(1));
        }
        let (all, globals) = (self.values(args), &self.names.globals);
        match op {
            Op::Copy => all,
            Op::Select => format!("{} ? {} : {}", arg(0), arg(1), arg(2)),
            Op::Load(width, offset) => memory(width, offset),
            Op::Store(width, offset) => format!("{} = {}", memory(width, offset), arg(1)),
            Op::Call(callee, _) => self.call(callee, args),
            Op::Import(imported) => format!("call import {}({all})", quoted(&*self.module.imports[imported.id].name)),
            Op::High(High::GetGlobal(global)) => format!("@{}", globals[global]),
            Op::High(High::Frozen(global)) => format!("frozen @{}", globals[global]),
            Op::High(High::SetGlobal(global)) => format!("@{} = {all}", globals[global]),
            Op::High(High::GetLocal(local)) => format!("local {local}"),
            Op::High(High::SetLocal(local)) => format!("local {local} = {all}"),
            Op::High(High::Require(message)) => format!("require {all} else {}", quoted(&self.module.strings[message])),
            Op::High(High::Record(Some(code))) => format!("closure {}[{all}]", self.names.functions[code]),
            Op::High(High::Record(None)) => format!("record [{all}]"),
            Op::High(High::Open(_)) => format!("open {all}"),
            Op::High(High::Field(index)) => format!("field {index} of {all}"),
            Op::High(High::Case(tag)) => format!("case {tag} [{all}]"),
            Op::High(High::Payload { tag, index }) => format!("payload {index} of {all} as case {tag}"),
            Op::High(High::Struct) => format!("struct [{all}]"),
            Op::High(High::GetField(slot)) => format!("{all}->{}", slot.index),
            Op::High(High::SetField(slot)) => format!("{}->{} = {}", arg(0), slot.index, arg(1)),
            Op::High(High::GetItem(word)) => item(word),
            Op::High(High::SetItem(word)) => format!("{} = {}", item(word), arg(2)),
            _ => format!("{}({all})", spelling::name(op)),
        }
    }

    fn exit(&self, exit: &Exit) -> String {
        match exit {
            Exit::Jump(edge) => format!("    goto {}", self.edge(edge)),
            Exit::Branch(test, [yes, no]) => {
                format!("    if {} goto {} else {}", self.value(*test), self.edge(yes), self.edge(no))
            }
            Exit::Return(values) => format!("    return {}", self.values(values)).trim_end().to_owned(),
            Exit::TailCall(callee, args) => format!("    tail {}", self.call(*callee, args)),
            Exit::Switch(value, switch) => format!("    switch {} {}", self.value(*value), self.arms(switch)),
            Exit::Unreachable => "    unreachable".to_owned(),
        }
    }

    /// Each edge with the values that take it.
    fn arms(&self, switch: &Switch) -> String {
        let mut entries = vec![Vec::new(); switch.edges.len()];
        for (entry, &edge) in switch.table.iter().enumerate() {
            entries[edge as usize].push(entry.to_string());
        }
        let (otherwise, edges) = switch.edges.split_last().expect("a switch has an edge");
        let arms = edges.iter().zip(entries).map(|(edge, entries)| {
            let entries = if entries.is_empty() { "never".to_owned() } else { entries.join(" | ") };
            format!("{entries}: {}", self.edge(edge))
        });
        format!("[{}] else {}", commas(arms), self.edge(otherwise))
    }

    fn edge(&self, edge: &Edge) -> String {
        let args = if edge.args.is_empty() { String::new() } else { format!("({})", self.values(&edge.args)) };
        format!("b{}{args}", self.number(Line::BLOCK_MARK, edge.to))
    }

    fn call(&self, callee: Callee, args: &[Value]) -> String {
        match callee {
            Callee::Direct(function) => format!("call {}({})", self.names.functions[function], self.values(args)),
            Callee::Address => format!("call *{}({})", self.value(args[0]), self.values(&args[1..])),
            Callee::Closure => format!("call closure {}({})", self.value(args[0]), self.values(&args[1..])),
        }
    }

    fn values(&self, values: &[Value]) -> String {
        commas(values.iter().map(|&value| self.value(value)))
    }

    fn value(&self, value: Value) -> String {
        let inst = &self.function[value];
        match spelling::as_written(self.module, inst.op) {
            Op::Const(constant) => constant.to_string(),
            Op::FloatConst(bits) => spelling::float(bits),
            Op::High(High::BareCase(tag)) => format!("case {tag}"),
            Op::High(High::String(string)) => quoted(&self.module.strings[string]),
            Op::High(High::GlobalAddress(global)) => format!("&@{}", self.names.globals[global]),
            Op::FunctionAddress(function) => format!("&{}", self.names.functions[function]),
            op if op.is_unplaced() => spelling::marker(op).to_owned(),
            _ => self.names.value(inst, self.number(Line::VALUE_MARK, value)),
        }
    }
}

pub(super) fn quoted(bytes: impl AsRef<[u8]>) -> String {
    format!("\"{}\"", bytes.as_ref().escape_ascii())
}

fn types(types: &[Type]) -> String {
    commas(types.iter().map(|ty| ty.name().to_owned()))
}

pub(super) fn commas(items: impl Iterator<Item = String>) -> String {
    Vec::from_iter(items).join(", ")
}

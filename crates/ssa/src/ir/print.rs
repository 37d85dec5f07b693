//! SSA as text, for people to read.

use std::fmt::{self, Write};

use quintet_source::{Id, Span};

use super::{
    Binary, BlockId, Callee, Division, Edge, Exit, Function, FunctionId, High, Module, Op, Origin, Type, Value, Width,
};
use crate::analysis::{CallGraph, Cfg};

/// A line of a listing, and the source that it came from.
#[derive(Clone, Debug)]
pub struct Line {
    /// The line, without its end.
    pub text: String,
    /// The source, or [`Span::NONE`].
    pub span: Span,
}

impl Line {
    /// Stands before each value's number in a [marked listing](Module::marked_listing).
    pub const VALUE_MARK: char = '\u{1}';
    /// Stands before each block's number there.
    pub const BLOCK_MARK: char = '\u{2}';
}

impl Module {
    /// One function as text.
    pub fn listing(&self, function: FunctionId) -> Vec<Line> {
        Printer { module: self, function: &self.functions[function], has_marks: false }.lines().collect()
    }

    /// The same with a mark before the number of each value and block, for a tool that renumbers them. Names and
    /// strings are escaped, so they hold no mark.
    pub fn marked_listing(&self, function: FunctionId) -> impl Iterator<Item = Line> {
        Printer { module: self, function: &self.functions[function], has_marks: true }.lines()
    }

    /// The program's own functions as text, and the runtime's too if `runtime` is set.
    pub fn to_text(&self, runtime: bool) -> String {
        let (mut text, graph) = (String::new(), CallGraph::new(self));
        for (id, _) in self
            .functions
            .iter()
            .filter(|&(id, function)| graph.is_reached(id) && (runtime || function.origin == Origin::Program))
        {
            if !text.is_empty() {
                text.push('\n');
            }
            for line in self.listing(id) {
                text += &line.text;
                text.push('\n');
            }
        }
        text
    }
}

impl fmt::Display for Module {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.to_text(true))
    }
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    module: &'a Module,
    function: &'a Function,
    has_marks: bool,
}

impl Printer<'_> {
    fn lines(self) -> impl Iterator<Item = Line> {
        let heading = Line { text: self.heading(), span: self.function.span };
        let order = Cfg::new(self.function).order().to_vec();
        let blocks = order.into_iter().flat_map(move |block| self.block(block));
        [heading].into_iter().chain(blocks).chain([Line { text: "}".to_owned(), span: Span::NONE }])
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
        let mut text =
            format!("function {}({})", self.function.name.escape_debug(), self.params(self.function.params()));
        if !self.function.results.is_empty() {
            let results = self.function.results.iter().map(|&ty| if ty == Type::Int { "int" } else { "object" });
            _ = write!(text, " -> {}", commas(results));
        }
        text + " {"
    }

    fn label(&self, id: BlockId) -> String {
        let block = &self.function[id];
        let params = if block.params.is_empty() { String::new() } else { format!("({})", self.params(&block.params)) };
        format!("b{}{params}:{}", self.number(Line::BLOCK_MARK, id), if block.cold { "  // cold" } else { "" })
    }

    fn params(&self, params: &[Value]) -> String {
        let suffix = |param: Value| if self.function[param].ty == Type::Object { ": object" } else { "" };
        commas(params.iter().map(|&param| self.value(param) + suffix(param)))
    }

    fn instruction(&self, value: Value) -> String {
        let results = commas(self.function.results_of(value).map(|result| self.value(result)));
        let operation = self.operation(self.function[value].op, &self.function[value].args);
        if results.is_empty() { format!("    {operation}") } else { format!("    {results} = {operation}") }
    }

    fn operation(&self, op: Op, args: &[Value]) -> String {
        let arg = |index: usize| self.value(args[index]);
        let suffix = |division| match division {
            Division::Signed => "",
            Division::Unsigned => "u",
            Division::Narrow => "u32",
        };
        let place = |width, offset: i32| {
            let offset = if offset == 0 { String::new() } else { format!(" + {offset}") };
            format!("{}[{}{offset}]", if width == Width::Byte { "byte" } else { "word" }, arg(0))
        };
        let all = self.values(args);
        match op {
            Op::Const(constant) => constant.to_string(),
            Op::Context(offset) => format!("context+{offset}"),
            Op::FunctionAddress(function) => format!("&{}", self.name_of(function)),
            Op::Param => "parameter".to_owned(),
            Op::Result(index) => format!("{all}.{index}"),
            Op::Binary(binary) => format!("{} {} {}", arg(0), sign(binary), arg(1)),
            Op::Copy => all,
            Op::Site(_) => "here".to_owned(),
            Op::High(High::GetLocal(local)) => format!("local {local}"),
            Op::High(High::SetLocal(local)) => format!("local {local} = {all}"),
            Op::High(High::Power(_)) => format!("power({all})"),
            Op::Quotient(division) => format!("{} /{} {}", arg(0), suffix(division), arg(1)),
            Op::Remainder(division) => format!("{} %{} {}", arg(0), suffix(division), arg(1)),
            Op::LeadingZeros => format!("leading_zeros {all}"),
            Op::TrailingZeros => format!("trailing_zeros {all}"),
            Op::Select => format!("{} ? {} : {}", arg(0), arg(1), arg(2)),
            Op::Load(width, offset) => place(width, offset),
            Op::Store(width, offset) => format!("{} = {}", place(width, offset), arg(1)),
            Op::Call(callee, _) => format!("call {}", self.call(callee, args)),
            Op::System(system) => format!("system {system:?}({all})"),
            Op::StackHasRoom => "stack_has_room".to_owned(),
            Op::High(High::String(string)) => format!("\"{}\"", self.module.strings[string].escape_ascii()),
            Op::High(High::GlobalAddress(global)) => format!("&@{}", self.module.globals[global].name.escape_debug()),
            Op::High(High::GetGlobal(global)) => format!("@{}", self.module.globals[global].name.escape_debug()),
            Op::High(High::Frozen(global)) => format!("frozen {}", self.operation(High::GetGlobal(global).into(), &[])),
            Op::High(High::SetGlobal(global)) => {
                format!("{} = {all}", self.operation(High::GetGlobal(global).into(), &[]))
            }
            Op::High(High::Require(message)) => {
                format!("require {all} else {}", self.operation(High::String(message).into(), &[]))
            }
            Op::High(High::Record(Some(code))) => format!("closure {}[{all}]", self.name_of(code)),
            Op::High(High::Record(None)) => format!("record [{all}]"),
            Op::High(High::Open(_)) => format!("open {all}"),
            Op::High(High::Field(index)) => format!("field {index} of {all}"),
            Op::High(High::Routine(routine)) => format!("{}({all})", routine.name()),
        }
    }

    fn exit(&self, exit: &Exit) -> String {
        match exit {
            Exit::Jump(edge) => format!("    goto {}", self.edge(edge)),
            Exit::Branch(test, [yes, no]) => {
                format!("    if {} goto {} else {}", self.value(*test), self.edge(yes), self.edge(no))
            }
            Exit::Return(values) => format!("    return {}", self.values(values)).trim_end().to_owned(),
            Exit::TailCall(callee, args) => format!("    tail call {}", self.call(*callee, args)),
            Exit::Unreachable => "    unreachable".to_owned(),
        }
    }

    fn edge(&self, edge: &Edge) -> String {
        let args = if edge.args.is_empty() { String::new() } else { format!("({})", self.values(&edge.args)) };
        format!("b{}{args}", self.number(Line::BLOCK_MARK, edge.to))
    }

    fn call(&self, callee: Callee, args: &[Value]) -> String {
        match callee {
            Callee::Direct(function) => format!("{}({})", self.name_of(function), self.values(args)),
            Callee::Address => format!("*{}({})", self.value(args[0]), self.values(&args[1..])),
            Callee::Closure => format!("closure {}({})", self.value(args[0]), self.values(&args[1..])),
        }
    }

    fn name_of(&self, function: FunctionId) -> impl fmt::Display {
        self.module.functions[function].name.escape_debug()
    }

    fn values(&self, values: &[Value]) -> String {
        commas(values.iter().map(|&value| self.value(value)))
    }

    fn value(&self, value: Value) -> String {
        let inst = &self.function[value];
        match inst.name {
            _ if inst.op.is_unplaced() => self.operation(inst.op, &[]),
            Some(name) => {
                format!("{}.{}", self.module.names[name].escape_debug(), self.number(Line::VALUE_MARK, value))
            }
            None => format!("%{}", self.number(Line::VALUE_MARK, value)),
        }
    }
}

fn commas<T: AsRef<str>>(items: impl Iterator<Item = T>) -> String {
    items.fold(
        String::new(),
        |text, item| if text.is_empty() { text + item.as_ref() } else { text + ", " + item.as_ref() },
    )
}

fn sign(binary: Binary) -> &'static str {
    match binary {
        Binary::Add => "+",
        Binary::Sub => "-",
        Binary::Mul => "*",
        Binary::MulHigh => "*high",
        Binary::MulHighUnsigned => "*highu",
        Binary::And => "&",
        Binary::Or => "|",
        Binary::Xor => "^",
        Binary::Shl => "<<",
        Binary::Shr => ">>",
        Binary::ShrUnsigned => ">>>",
        Binary::Eq => "==",
        Binary::Ne => "!=",
        Binary::Lt => "<",
        Binary::Le => "<=",
        Binary::Below => "<u",
        Binary::BelowEq => "<=u",
    }
}

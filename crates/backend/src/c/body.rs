//! The statements of one C function: a label for each block, and `goto` between them.

use quintet_source::{Arena, Id, Span};
use quintet_ssa::analysis::Cfg;
use quintet_ssa::ir::{
    BlockId, Callee, Class, Edge, Exit, Function, FunctionId, Imported, Line, Module, Op, Origin, Switch, Value,
};
use rustc_hash::FxHashMap;

use super::calls::Calls;
use super::expression::Expressions;
use super::spelling;
use crate::variables::{Sharing, Variable, Variables};

/// A recursive function with more variables than this gives up their names for a smaller frame.
const MOST_NAMED_VARIABLES: usize = 12;
const DECLARATIONS_A_LINE: usize = 6;
const CASES_A_LINE: usize = 8;

/// The definition of one function.
pub fn translate(module: &Module, calls: &Calls, id: FunctionId) -> Vec<Line> {
    let function = &module.functions[id];
    let cfg = Cfg::new(function);
    let mut variables = Variables::new(function, &cfg, Sharing::ByName);
    let mut instructions = function.blocks.items().iter().flat_map(|block| &block.body);
    if variables.names.len() > MOST_NAMED_VARIABLES && instructions.any(|&value| function[value].op == Op::StackHasRoom)
    {
        variables = Variables::new(function, &cfg, Sharing::Freely);
    }
    let mut writer = Writer {
        module,
        calls,
        function,
        variables: &variables,
        expressions: Expressions::new(module, function, &variables),
        lines: Vec::new(),
        span: function.span,
        indent: 0,
        is_target: Arena::filled(function.blocks.len(), false),
    };
    writer.open(id);

    let mut blocks = vec![(None, std::mem::take(&mut writer.lines))];
    for (rank, &block) in cfg.order().iter().enumerate() {
        writer.block(block, cfg.order().get(rank + 1).copied());
        blocks.push((Some(block), std::mem::take(&mut writer.lines)));
    }
    let plain = |text: String| Line { text, span: Span::NONE };
    let mut lines = Vec::new();
    for (block, statements) in blocks {
        lines.extend(block.filter(|&block| writer.is_target[block]).map(|block| plain(format!("b{}:", block.index()))));
        lines.extend(statements);
    }
    // A function that only loops has no `return`, which gcc warns of.
    if function.blocks.items().iter().all(|block| !block.exit.edges().is_empty()) {
        lines.push(plain(format!("    {NOT_REACHED}")));
    }
    lines.push(plain("}".to_owned()));
    lines
}

/// This is not `abort()`, which would make C compilers warn of recursion that ends only in an error.
const NOT_REACHED: &str = "return 0; /* not reached */";

struct Writer<'a> {
    module: &'a Module,
    calls: &'a Calls,
    function: &'a Function,
    variables: &'a Variables<'a>,
    expressions: Expressions<'a>,
    lines: Vec<Line>,
    /// The source of the lines being written.
    span: Span,
    indent: usize,
    /// Whether some `goto` names each block.
    is_target: Arena<BlockId, bool>,
}

impl Writer<'_> {
    /// The heading and the declarations.
    fn open(&mut self, id: FunctionId) {
        let classes = self.variables.classes.items().iter().copied();
        let variables = Vec::from_iter(classes.zip(self.expressions.identifiers.items().to_vec()));
        let (params, locals) = variables.split_at(self.function.params().len());
        let declared = params.iter().map(|(class, param)| format!("{} {param}", spelling::type_of(*class)));
        self.line(spelling::heading(self.module, id, declared) + " {");
        (self.indent, self.span) = (1, Span::NONE);
        for class in [Class::Word, Class::Float] {
            let locals = Vec::from_iter(locals.iter().filter(|local| local.0 == class).map(|local| &*local.1));
            for row in locals.chunks(DECLARATIONS_A_LINE) {
                self.line(format!("{} {} = 0;", spelling::type_of(class), row.join(" = 0, ")));
            }
        }
        for ((_, identifier), &param) in params.iter().zip(self.function.params()) {
            if self.variables.home(param).is_none() {
                self.line(format!("(void){identifier};"));
            }
        }
    }

    fn block(&mut self, id: BlockId, next: Option<BlockId>) {
        let block = &self.function[id];
        for value in self.variables.instructions(block) {
            self.span = self.function[value].span;
            match self.function[value].op {
                Op::Call(callee, _) => self.call(value, callee),
                Op::Import(Imported { id, .. }) => {
                    let args = self.expressions.foreign(&self.module.imports[id], &self.function[value].args);
                    self.assign(Some(value), spelling::call(&self.calls.imports[id], args));
                }
                _ => self.assign(Some(value), self.expressions.operation(value)),
            }
        }
        self.span = self.variables.test_of(block).map_or(block.span, |test| self.function[test].span);
        match &block.exit {
            Exit::Jump(edge) => self.edge(edge, next),
            Exit::Branch(test, [yes, no]) => {
                let (expected, taken, other) = if Some(yes.to) == next { (false, no, yes) } else { (true, yes, no) };
                let condition = self.expressions.condition(*test, expected);
                if self.variables.moves(taken).is_empty() {
                    let goto = self.goto(taken.to);
                    self.line(format!("if ({condition}) {goto}"));
                } else {
                    self.line(format!("if ({condition}) {{"));
                    self.indent += 1;
                    self.edge(taken, None);
                    self.indent -= 1;
                    self.line("}".to_owned());
                }
                self.edge(other, next);
            }
            Exit::Switch(value, switch) => self.switch(*value, switch),
            Exit::Return(values) => {
                for (index, &value) in values.iter().enumerate().skip(1) {
                    self.line(format!("result[{index}] = {};", self.expressions.word(value)));
                }
                let first = values.first().map_or("0".to_owned(), |&value| self.expressions.word(value));
                self.line(format!("return {first};"));
            }
            Exit::TailCall(callee, args) => {
                let call = match *callee {
                    Callee::Direct(function) if !self.calls.bounces(*callee) => self.direct_call(function, args),
                    _ => format!("tail_call({})", self.pass_in_memory(*callee, args)),
                };
                self.line(format!("return {call};"));
            }
            Exit::Unreachable => self.line(NOT_REACHED.to_owned()),
        }
    }

    fn switch(&mut self, value: Value, Switch { table, edges }: &Switch) {
        let mut labels = vec![Vec::new(); edges.len()];
        for (case, &edge) in table.iter().enumerate() {
            labels[edge as usize].push(format!("case {case}:"));
        }
        labels[edges.len() - 1] = vec!["default:".to_owned()];
        // An edge that no value takes is still written, since it may be the only use of a variable. It cannot come first.
        let mut cases = Vec::from_iter(labels.iter().zip(edges));
        cases.sort_by_key(|(labels, _)| labels.is_empty());

        self.line(format!("switch ({}) {{", self.expressions.operand(value)));
        for (labels, edge) in cases {
            labels.chunks(CASES_A_LINE).for_each(|row| self.line(row.join(" ")));
            self.indent += 1;
            self.edge(edge, None);
            self.indent -= 1;
        }
        self.line("}".to_owned());
    }

    fn call(&mut self, value: Value, callee: Callee) {
        let args = &self.function[value].args;
        let call = match callee {
            Callee::Direct(function) => self.direct_call(function, args),
            _ => self.pass_in_memory(callee, args) + "()",
        };
        let mut results = self.function.results_of(value);
        self.receive(results.next(), if self.calls.bounces(callee) { format!("finish({call})") } else { call });
        for (index, result) in (1..).zip(results) {
            if self.variables.home(result).is_some() {
                self.receive(Some(result), format!("result[{index}]"));
            }
        }
        if !matches!(callee, Callee::Direct(function) if self.module.functions[function].origin == Origin::Runtime) {
            self.line("keep_frame();".to_owned());
        }
    }

    fn direct_call(&self, callee: FunctionId, args: &[Value]) -> String {
        spelling::call(&spelling::function(self.module, callee), self.expressions.operands(args))
    }

    /// Stores a call's arguments, and gives the `code` that will find them.
    fn pass_in_memory(&mut self, callee: Callee, operands: &[Value]) -> String {
        let (code, args) = match callee {
            Callee::Direct(function) => (spelling::code(self.module, function), operands),
            _ => (format!("code_at({})", self.expressions.operand(operands[0])), &operands[1..]),
        };
        for (index, &arg) in args.iter().enumerate() {
            self.line(format!("argument[{index}] = {};", self.expressions.word(arg)));
        }
        code
    }

    /// Goes along an edge, which needs no `goto` if it leads to the `next` block.
    fn edge(&mut self, edge: &Edge, next: Option<BlockId>) {
        self.assign_together(&self.variables.moves(edge));
        if Some(edge.to) != next {
            let goto = self.goto(edge.to);
            self.line(goto);
        }
    }

    /// Assigns each variable only when no other move still has to read it. What is left then is cycles.
    fn assign_together(&mut self, moves: &[(Variable, Value)]) {
        let mut sources: FxHashMap<Variable, Value> = moves.iter().copied().collect();
        let mut readers: FxHashMap<Variable, usize> = FxHashMap::default();
        for source in moves.iter().filter_map(|&(_, value)| self.variables.home(value)) {
            *readers.entry(source).or_default() += 1;
        }
        for &(first, _) in moves {
            let mut next = Some(first);
            while let Some(variable) = next.filter(|variable| readers.get(variable).is_none_or(|&count| count == 0))
                && let Some(value) = sources.remove(&variable)
            {
                self.line(format!("{} = {};", self.expressions.identifiers[variable], self.expressions.operand(value)));
                next = self.variables.home(value);
                if let Some(count) = next.and_then(|source| readers.get_mut(&source)) {
                    *count -= 1;
                }
            }
        }
        for &(first, _) in moves {
            let cycle = std::iter::successors(Some(first), |variable| self.variables.home(sources.remove(variable)?));
            let ty = spelling::type_of(self.variables.classes[first]);
            let cycle: Vec<&str> = cycle.map(|variable| self.expressions.identifiers[variable].as_str()).collect();
            // The walk ends where it began, unless that move is already made.
            if let [first, .., last, _] = cycle[..] {
                let shifts = cycle[..cycle.len() - 1].windows(2).map(|pair| format!("{} = {}; ", pair[0], pair[1]));
                self.line(format!("{{ {ty} saved = {first}; {}{last} = saved; }}", String::from_iter(shifts)));
            }
        }
    }

    fn goto(&mut self, block: BlockId) -> String {
        self.is_target[block] = true;
        format!("goto b{};", block.index())
    }

    /// Evaluates an expression, into the variable of `result` if it has one.
    fn assign(&mut self, result: Option<Value>, expression: String) {
        match result.and_then(|result| self.variables.home(result)) {
            Some(variable) => self.line(format!("{} = {expression};", self.expressions.identifiers[variable])),
            None => self.line(expression + ";"),
        }
    }

    /// The same, for an expression that gives the bits of a call's result.
    fn receive(&mut self, result: Option<Value>, bits: String) {
        let variable = result.and_then(|result| self.variables.home(result));
        let class = variable.map_or(Class::Word, |variable| self.variables.classes[variable]);
        self.assign(result, spelling::from_word(class, bits));
    }

    fn line(&mut self, text: String) {
        self.lines.push(Line { text: "    ".repeat(self.indent) + &text, span: self.span });
    }
}

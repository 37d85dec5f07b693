//! Parses the text form. Each line holds one thing, and nothing nests, so nothing here recurses.

use quintet_source::{Diagnostic, Position};

use super::scanner::Scanner;
use crate::format::document::{
    Binding, Block, Document, Edge, Exit, ExitKind, Function, Global, Instruction, Operand, Operation, Site, Storage,
    Word, check_version, look_up, syntax_error,
};
use crate::format::spelling::{self, INFIX, MARKERS, PHASES, TYPES};
use crate::format::{FORMAT, Reading, VERSION, codes};
use crate::ir::{Op, Type};

/// `module = "quintet-ssa" INTEGER declaration*`
pub fn parse(text: &str) -> Reading<Document<'_>> {
    let mut parser = Scanner::new(text);
    let start = parser;
    if !parser.eat(FORMAT) {
        let message = if parser.is_at_end() { "there is no SSA here" } else { "this does not say that it is SSA" };
        let error = Diagnostic::new(codes::VERSION, parser.next_span(), message);
        return Err(error.help(format!("its text starts with the line `{FORMAT} {VERSION}`")).into());
    }
    check_version(parser.integer()?, parser.span_from(start))?;
    parser.end_line()?;
    let mut document = Document::default();
    while !parser.is_at_end() {
        parser.declaration(&mut document)?;
        parser.end_line()?;
    }
    Ok(document)
}

impl<'s> Scanner<'s> {
    /// ```text
    /// declaration = "source" STRING | "phase" NAME | "interruptible" | "entry" NAME | "usage" STRING
    ///             | "export" STRING "=" NAME | "overlap" NAME "=" NAME | "global" global | "function" function
    /// ```
    fn declaration(&mut self, document: &mut Document<'s>) -> Reading<()> {
        let keyword = self.next_span();
        let mut is_repeated = false;
        if self.eat("function") {
            document.functions.push(self.function()?);
        } else if self.eat("global") {
            document.globals.push(self.global()?);
        } else if self.eat("source") {
            is_repeated = document.source.replace(self.text()?.text.into_owned()).is_some();
        } else if self.eat("usage") {
            is_repeated = document.usage.replace(self.text()?.text.into_owned()).is_some();
        } else if self.eat("entry") {
            is_repeated = document.entry.replace(self.name("a function")?).is_some();
        } else if self.eat("phase") {
            let name = self.name("a phase")?;
            is_repeated = document.phase.replace((look_up(&name, "phase", PHASES.into_iter())?, name.span)).is_some();
        } else if self.eat("interruptible") {
            document.is_interruptible = true;
        } else if self.eat("export") {
            let name = self.text()?;
            self.expect("=")?;
            document.exports.push((name, self.name("a function")?));
        } else if self.eat("overlap") {
            let function = self.name("a function")?;
            self.expect("=")?;
            document.overlaps.push((function, self.name("a function")?));
        } else if self.is_at(FORMAT) {
            let error = syntax_error(keyword, "a second module starts here");
            return Err(error.note("`emit ssa --after PASS` prints one each time that the pass runs").into());
        } else {
            return Err(self.expected("`function`, `global` or a line of the header"));
        }
        if is_repeated { Err(syntax_error(keyword, "a module has only one such line")) } else { Ok(()) }
    }

    /// A string that is text, not bytes.
    fn text(&mut self) -> Reading<Word<'s>> {
        let start = *self;
        let text = String::from_utf8_lossy(&self.string()?).into_owned();
        Ok(Word { text: text.into(), span: self.span_from(start) })
    }

    /// `global = "@" NAME ":" (type | INTEGER "bytes")`
    fn global(&mut self) -> Reading<Global<'s>> {
        let name = self.global_name()?;
        self.expect(":")?;
        if !self.is_at_integer() {
            return Ok(Global { name, storage: Storage::Variable(self.ty()?) });
        }
        let storage = Storage::Raw(self.integer()?);
        self.expect("bytes")?;
        Ok(Global { name, storage })
    }

    fn global_name(&mut self) -> Reading<Word<'s>> {
        self.expect("@")?;
        self.name("a global")
    }

    /// `function = NAME "(" binding,* ")" ("->" type,+)? NAME* "{" ("locals" type,+)? block (label block)* "}"`
    fn function(&mut self) -> Reading<Function<'s>> {
        let name = self.name("the function's name")?;
        let params = self.enclosed("(", Self::binding, ")")?;
        let results = if self.eat("->") { self.list(Self::ty)? } else { Vec::new() };
        let flags = std::iter::from_fn(|| self.eat_name()).collect();
        self.expect("{")?;
        self.end_line()?;
        let mut locals = Vec::new();
        if self.eat("locals") {
            locals = self.list(Self::ty)?;
            self.end_line()?;
        }
        let mut blocks = vec![self.block(None, params, false)?];
        while !self.eat("}") {
            let why = "the line before has ended its block, so a label or `}` belongs here";
            let (label, params, is_cold) = self.label().map_err(|error| error.note(why))?;
            blocks.push(self.block(Some(label), params, is_cold)?);
        }
        Ok(Function { name, results, flags, locals, blocks })
    }

    /// `label = NAME ("(" binding,* ")")? ":" "cold"?`
    fn label(&mut self) -> Reading<(Word<'s>, Vec<Binding<'s>>, bool)> {
        let label = self.name("a label")?;
        let params = if self.is_at("(") { self.enclosed("(", Self::binding, ")")? } else { Vec::new() };
        self.expect(":")?;
        let is_cold = self.eat("cold");
        self.end_line()?;
        Ok((label, params, is_cold))
    }

    /// `block = instruction* exit`
    fn block(&mut self, label: Option<Word<'s>>, params: Vec<Binding<'s>>, is_cold: bool) -> Reading<Block<'s>> {
        let mut instructions = Vec::new();
        loop {
            let start = *self;
            if let Some(kind) = self.exit()? {
                let exit = Exit { kind, site: self.site(start)? };
                return Ok(Block { label, params, is_cold, instructions, exit });
            }
            match self.instruction() {
                Ok(instruction) => instructions.push(instruction),
                Err(_) if start.is_at("}") || start.is_at_end() || { start }.label().is_ok() => {
                    let error = syntax_error(start.next_span(), "the block before this has no exit");
                    return Err(error.help("end it with `goto`, `if`, `return`, `tail call` or `unreachable`").into());
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// `exit = "goto" edge | "if" operand "goto" edge "else" edge | "return" operand,* | "tail" "call" call | "unreachable"`
    fn exit(&mut self) -> Reading<Option<ExitKind<'s>>> {
        Ok(Some(if self.eat("goto") {
            ExitKind::Jump(self.edge()?)
        } else if self.eat("if") {
            let test = self.operand()?;
            self.expect("goto")?;
            let yes = self.edge()?;
            self.expect("else")?;
            ExitKind::Branch(test, [yes, self.edge()?])
        } else if self.eat("return") {
            let gives_nothing = self.is_at_line_end() || self.is_at("at");
            ExitKind::Return(if gives_nothing { Vec::new() } else { self.list(Self::operand)? })
        } else if self.eat("tail") {
            self.expect("call")?;
            ExitKind::TailCall(self.call()?)
        } else if self.eat("unreachable") {
            ExitKind::Unreachable
        } else {
            return Ok(None);
        }))
    }

    /// `edge = NAME arguments?`
    fn edge(&mut self) -> Reading<Edge<'s>> {
        let label = self.name("a label")?;
        Ok(Edge { label, args: if self.is_at("(") { self.arguments()? } else { Vec::new() } })
    }

    /// `instruction = (binding,+ "=")? operation site`
    fn instruction(&mut self) -> Reading<Instruction<'s>> {
        let (start, mut ahead) = (*self, *self);
        let mut results = Vec::new();
        if ahead.eat_name().is_some() && [",", ":", "="].iter().any(|sign| ahead.is_at(sign)) {
            results = self.list(Self::binding)?;
            self.expect("=")?;
        }
        Ok(Instruction { results, operation: self.operation()?, site: self.site(start)? })
    }

    /// `site = ("at" INTEGER ":" INTEGER)?`, which ends the line.
    fn site(&mut self, start: Scanner) -> Reading<Site> {
        let mut site = Site { span: self.span_from(start), origin: None };
        if self.eat("at") {
            let line = self.integer()?;
            self.expect(":")?;
            site.origin = Some(Position { line, column: self.integer()? });
        }
        self.end_line()?;
        Ok(site)
    }

    /// ```text
    /// operation = "call" call | "require" operand "else" STRING | "open" operand | "field" INTEGER "of" operand
    ///           | "record" fields | "closure" NAME fields | "frozen" "@" NAME | access | NAME arguments | arithmetic
    /// ```
    fn operation(&mut self) -> Reading<Operation<'s>> {
        let mut ahead = *self;
        if self.eat("call") {
            self.call()
        } else if self.eat("require") {
            let test = self.operand()?;
            self.expect("else")?;
            Ok(operation("require", Some(Operand::String(self.string()?)), vec![test]))
        } else if self.eat("open") {
            Ok(operation("open", None, vec![self.operand()?]))
        } else if self.eat("field") {
            let index = Operand::Integer(self.integer()?);
            self.expect("of")?;
            Ok(operation("field", Some(index), vec![self.operand()?]))
        } else if self.eat("record") {
            Ok(operation("record", None, self.enclosed("[", Self::operand, "]")?))
        } else if self.eat("closure") {
            let code = Operand::Name(self.name("a function")?);
            Ok(operation("closure", Some(code), self.enclosed("[", Self::operand, "]")?))
        } else if self.eat("frozen") {
            Ok(operation("get_frozen", Some(Operand::Name(self.global_name()?)), Vec::new()))
        } else if let Some(access) = self.access()? {
            Ok(access)
        } else if let Some(name) = ahead.eat_name().filter(|_| ahead.is_at("(")) {
            *self = ahead;
            let op = look_up(&name, "operation", spelling::operations())
                .map_err(|error| error.note("a function is called with `call` before its name"))?;
            Ok(Operation { op, subject: None, args: self.arguments()? })
        } else {
            self.arithmetic()
        }
    }

    /// `access = ("@" NAME | "local" INTEGER | ("word" | "byte") "[" operand ("+" INTEGER)? "]") ("=" operand)?`
    fn access(&mut self) -> Reading<Option<Operation<'s>>> {
        let mut args = Vec::new();
        let is_byte = self.is_at("byte");
        let (read, write, subject) = if self.is_at("@") {
            ("get_global", "set_global", Operand::Name(self.global_name()?))
        } else if self.eat("local") {
            ("get_local", "set_local", Operand::Integer(self.integer()?))
        } else if self.eat("word") || self.eat("byte") {
            self.expect("[")?;
            args.push(self.operand()?);
            let offset = Operand::Integer(if self.eat("+") { self.integer()? } else { 0 });
            self.expect("]")?;
            if is_byte { ("load_byte", "store_byte", offset) } else { ("load", "store", offset) }
        } else {
            return Ok(None);
        };
        if !self.eat("=") {
            return Ok(Some(operation(read, Some(subject), args)));
        }
        args.push(self.operand()?);
        Ok(Some(operation(write, Some(subject), args)))
    }

    /// `arithmetic = operand (SIGN operand | "?" operand ":" operand)?`
    fn arithmetic(&mut self) -> Reading<Operation<'s>> {
        let mut args = vec![self.operand()?];
        let infix = INFIX.iter().filter(|(_, sign, _)| self.is_at(sign)).max_by_key(|(_, sign, _)| sign.len());
        let op = if let Some(&(_, sign, op)) = infix {
            self.expect(sign)?;
            args.push(self.operand()?);
            op
        } else if self.eat("?") {
            args.push(self.operand()?);
            self.expect(":")?;
            args.push(self.operand()?);
            Op::Select
        } else if self.is_at(">") {
            return Err(syntax_error(self.next_span(), "SSA has no `>` or `>=`")
                .help("write `a > b` as `b < a`")
                .into());
        } else {
            Op::Copy
        };
        Ok(Operation { op, subject: None, args })
    }

    /// `call = (NAME | "closure" operand | "*" operand) arguments`
    fn call(&mut self) -> Reading<Operation<'s>> {
        let mut ahead = *self;
        // A function may itself be called `closure`.
        let name = if ahead.eat("closure") && !ahead.is_at("(") {
            *self = ahead;
            "call_closure"
        } else if self.eat("*") {
            "call_address"
        } else {
            let function = Operand::Name(self.name("a function")?);
            return Ok(operation("call", Some(function), self.arguments()?));
        };
        let mut args = vec![self.operand()?];
        args.extend(self.arguments()?);
        Ok(operation(name, None, args))
    }

    /// `arguments = "(" operand,* ")"`
    fn arguments(&mut self) -> Reading<Vec<Operand<'s>>> {
        self.enclosed("(", Self::operand, ")")
    }

    /// `operand = NAME | INTEGER | STRING | "&" "@" NAME | "&" NAME | "here" | "nowhere" | "context"`
    fn operand(&mut self) -> Reading<Operand<'s>> {
        if self.is_at_integer() {
            self.integer().map(Operand::Integer)
        } else if self.is_at("\"") {
            self.string().map(Operand::String)
        } else if self.eat("&@") {
            self.name("a global").map(Operand::GlobalAddress)
        } else if self.eat("&") {
            self.name("a function").map(Operand::FunctionAddress)
        } else if let Some(&(_, op)) = MARKERS.iter().find(|(word, _)| self.eat(word)) {
            Ok(Operand::Marker(op))
        } else {
            self.name("a value").map(Operand::Name)
        }
    }

    /// `binding = NAME (":" type)?`
    fn binding(&mut self) -> Reading<Binding<'s>> {
        let name = self.name("a name for a value")?;
        Ok(Binding { name, ty: if self.eat(":") { Some(self.ty()?) } else { None } })
    }

    /// `type = "int" | "object"`
    fn ty(&mut self) -> Reading<Type> {
        look_up(&self.name("`int` or `object`")?, "type", TYPES.into_iter())
    }

    /// `item,+`
    fn list<T>(&mut self, item: fn(&mut Self) -> Reading<T>) -> Reading<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `open item,* close`
    fn enclosed<T>(&mut self, open: &str, item: fn(&mut Self) -> Reading<T>, close: &str) -> Reading<Vec<T>> {
        self.expect(open)?;
        let items = if self.is_at(close) { Vec::new() } else { self.list(item)? };
        self.expect(close)?;
        Ok(items)
    }
}

fn operation<'s>(name: &str, subject: Option<Operand<'s>>, args: Vec<Operand<'s>>) -> Operation<'s> {
    Operation { op: spelling::operation(name), subject, args }
}

//! Parses the text form. Each line holds one thing, and nothing nests, so nothing here recurses.

use quintet_source::{Diagnostic, Position, Span};

use super::scanner::Scanner;
use crate::format::document::{
    Binding, Block, Document, Edge, Exit, ExitKind, Function, Global, Import, Instruction, Provenance, Site, Storage,
    Word, check_version, look_up, syntax_error,
};
use crate::format::spelling::{FOREIGN, PHASES, TYPES};
use crate::format::{FORMAT, Reading, VERSION, codes};
use crate::ir::{Foreign, Switch, Type};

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
    ///             | "export" STRING "=" NAME | "overlap" NAME "=" NAME
    ///             | "import" import | "global" global | "function" function
    /// ```
    fn declaration(&mut self, document: &mut Document<'s>) -> Reading<()> {
        let keyword = self.next_span();
        let mut is_repeated = false;
        if self.eat("function") {
            document.functions.push(self.function()?);
        } else if self.eat("global") {
            document.globals.push(self.global()?);
        } else if self.eat("import") {
            document.imports.push(self.import()?);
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

    /// `import = "pure"? STRING "(" foreign,* ")" ("->" foreign)?`
    fn import(&mut self) -> Reading<Import<'s>> {
        let (is_pure, name) = (self.eat("pure"), self.text()?);
        let params = self.enclosed("(", Self::foreign, ")")?;
        Ok(Import { name, params, result: if self.eat("->") { Some(self.foreign()?) } else { None }, is_pure })
    }

    /// `foreign = "int" | "float" | "bool" | "string"`
    fn foreign(&mut self) -> Reading<Foreign> {
        look_up(&self.name("`int`, `float`, `bool` or `string`")?, "type of imports", FOREIGN.into_iter())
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
                    return Err(error
                        .help("end it with `goto`, `if`, `switch`, `return`, `tail call` or `unreachable`")
                        .into());
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// ```text
    /// exit = "goto" edge | "if" operand "goto" edge "else" edge | "switch" switch
    ///      | "return" operand,* | "tail" "call" call | "unreachable"
    /// ```
    fn exit(&mut self) -> Reading<Option<ExitKind<'s>>> {
        Ok(Some(if self.eat("goto") {
            ExitKind::Jump(self.edge()?)
        } else if self.eat("if") {
            let test = self.operand()?;
            self.expect("goto")?;
            let yes = self.edge()?;
            self.expect("else")?;
            ExitKind::Branch(test, [yes, self.edge()?])
        } else if self.eat("switch") {
            self.switch()?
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

    /// `switch = operand "[" arm,* "]" "else" edge`
    fn switch(&mut self) -> Reading<ExitKind<'s>> {
        let value = self.operand()?;
        let arms = self.enclosed("[", Self::arm, "]")?;
        self.expect("else")?;
        let otherwise = arms.len() as u32;
        let (mut table, mut edges) = (Vec::new(), Vec::new());
        for (entries, edge) in arms {
            for (entry, span) in entries {
                table.resize(table.len().max(entry + 1), otherwise);
                if std::mem::replace(&mut table[entry], edges.len() as u32) != otherwise {
                    return Err(syntax_error(span, "this switch has that value already"));
                }
            }
            edges.push(edge);
        }
        edges.push(self.edge()?);
        Ok(ExitKind::Switch(value, table, edges))
    }

    /// `arm = (INTEGER ("|" INTEGER)* | "never") ":" edge`
    fn arm(&mut self) -> Reading<(Vec<(usize, Span)>, Edge<'s>)> {
        let mut entries = Vec::new();
        let mut has_more = !self.eat("never");
        while has_more {
            let (start, entry) = (*self, self.integer::<i64>()?);
            let span = self.span_from(start);
            if !(0..Switch::WIDEST as i64).contains(&entry) {
                let message = format!("a switch tells apart the values from 0 to {}", Switch::WIDEST - 1);
                return Err(Diagnostic::new(codes::REFUSED, span, message).into());
            }
            entries.push((entry as usize, span));
            has_more = self.eat("|");
        }
        self.expect(":")?;
        Ok((entries, self.edge()?))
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

    /// `site = ("at" (STRING ":")? INTEGER ":" INTEGER)?`, which ends the line.
    fn site(&mut self, start: Scanner) -> Reading<Site> {
        let mut site = Site { span: self.span_from(start), provenance: None };
        if self.eat("at") {
            let mut file = None;
            if self.is_at("\"") {
                file = Some(self.text()?.text.into_owned());
                self.expect(":")?;
            }
            let line = self.integer()?;
            self.expect(":")?;
            site.provenance = Some(Provenance { file, position: Position { line, column: self.integer()? } });
        }
        self.end_line()?;
        Ok(site)
    }

    /// `binding = NAME (":" type)?`
    fn binding(&mut self) -> Reading<Binding<'s>> {
        let name = self.name("a name for a value")?;
        Ok(Binding { name, ty: if self.eat(":") { Some(self.ty()?) } else { None } })
    }

    /// `type = "int" | "float" | "object"`
    fn ty(&mut self) -> Reading<Type> {
        look_up(&self.name("`int`, `float` or `object`")?, "type", TYPES.into_iter())
    }
}

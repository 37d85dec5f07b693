//! Parses the operations and the operands of the text form.

use super::scanner::Scanner;
use crate::format::Reading;
use crate::format::document::{Operand, Operation, Word, look_up, syntax_error};
use crate::format::spelling::{self, INFIX, MARKERS};
use crate::format::subjects::BLANK_ITEM;

impl<'s> Scanner<'s> {
    /// ```text
    /// operation = "call" "import" STRING arguments | "call" call | "require" operand "else" STRING
    ///           | "record" fields | "closure" NAME fields | "struct" fields | "case" INTEGER fields
    ///           | "open" operand | "field" INTEGER "of" operand | "payload" INTEGER "of" operand "as" "case" INTEGER
    ///           | "frozen" "@" NAME | variable | NAME arguments | operand (part | arithmetic)
    /// ```
    pub(super) fn operation(&mut self) -> Reading<Operation<'s>> {
        if self.is_at_with("call", |next| next.eat("import") && next.is_at("\"")) {
            self.expect("call")?;
            self.expect("import")?;
            Ok(operation("call_import", [Operand::Name(self.text()?)], self.arguments()?))
        } else if self.eat("call") {
            self.call()
        } else if self.eat("require") {
            let test = self.operand()?;
            self.expect("else")?;
            Ok(operation("require", [Operand::String(self.string()?)], [test]))
        } else if self.eat("record") {
            Ok(operation("record", [], self.fields()?))
        } else if self.eat("closure") {
            Ok(operation("closure", [Operand::Name(self.name("a function")?)], self.fields()?))
        } else if self.eat("struct") {
            Ok(operation("struct", [], self.fields()?))
        } else if self.is_at_with("case", |next| next.index().is_ok() && next.is_at("[")) {
            self.expect("case")?;
            Ok(operation("case", [self.index()?], self.fields()?))
        } else if self.eat("open") {
            Ok(operation("open", [], [self.operand()?]))
        } else if self.eat("field") {
            let index = self.index()?;
            self.expect("of")?;
            Ok(operation("field", [index], [self.operand()?]))
        } else if self.eat("payload") {
            self.payload()
        } else if self.eat("frozen") {
            Ok(operation("get_frozen", [Operand::Name(self.global_name()?)], []))
        } else if let Some(read) = self.variable()? {
            self.maybe_assigned(read)
        } else if let Some(named) = self.named()? {
            Ok(named)
        } else {
            let first = self.operand()?;
            if self.is_at("->") || self.is_at("[") { self.part(first) } else { self.arithmetic(first) }
        }
    }

    /// Whether this word comes next, and `rest` is content with what follows it.
    fn is_at_with(&self, word: &str, rest: impl FnOnce(&mut Self) -> bool) -> bool {
        let mut ahead = *self;
        ahead.eat(word) && rest(&mut ahead)
    }

    fn payload(&mut self) -> Reading<Operation<'s>> {
        let index = self.index()?;
        self.expect("of")?;
        let case = self.operand()?;
        self.expect("as")?;
        self.expect("case")?;
        Ok(operation("payload", [index, self.index()?], [case]))
    }

    /// `NAME arguments`, if that comes next.
    fn named(&mut self) -> Reading<Option<Operation<'s>>> {
        let mut ahead = *self;
        let Some(name) = ahead.eat_name().filter(|_| ahead.is_at("(")) else { return Ok(None) };
        *self = ahead;
        let op = look_up(&name, "operation", spelling::operations())
            .map_err(|error| error.note("a function is called with `call` before its name"))?;
        Ok(Some(Operation { op, subjects: Vec::new(), args: self.arguments()? }))
    }

    /// `variable = ("@" NAME | "local" INTEGER | ("word" | "byte") "[" operand ("+" INTEGER)? "]") ("=" operand)?`
    fn variable(&mut self) -> Reading<Option<Access<'s>>> {
        let is_byte = self.is_at("byte");
        Ok(Some(if self.is_at("@") {
            Access { read: operation("get_global", [Operand::Name(self.global_name()?)], []), write: "set_global" }
        } else if self.eat("local") {
            Access { read: operation("get_local", [self.index()?], []), write: "set_local" }
        } else if self.eat("word") || self.eat("byte") {
            self.expect("[")?;
            let address = self.operand()?;
            let offset = if self.eat("+") { self.index()? } else { Operand::Integer(0) };
            self.expect("]")?;
            let (read, write) = if is_byte { ("load_byte", "store_byte") } else { ("load", "store") };
            Access { read: operation(read, [offset], [address]), write }
        } else {
            return Ok(None);
        }))
    }

    /// `part = ("->" INTEGER | "[" operand ("," "word" INTEGER "of" INTEGER)? "]") ("=" operand)?`
    fn part(&mut self, whole: Operand<'s>) -> Reading<Operation<'s>> {
        if self.eat("->") {
            let read = operation("get_field", [self.index()?], [whole]);
            return self.maybe_assigned(Access { read, write: "set_field" });
        }
        self.expect("[")?;
        let index = self.operand()?;
        let mut item = [BLANK_ITEM.word, BLANK_ITEM.width].map(|number| Operand::Integer(number.into()));
        if self.eat(",") {
            self.expect("word")?;
            let word = self.index()?;
            self.expect("of")?;
            item = [word, self.index()?];
        }
        self.expect("]")?;
        self.maybe_assigned(Access { read: operation("get_item", item, [whole, index]), write: "set_item" })
    }

    fn maybe_assigned(&mut self, Access { mut read, write }: Access<'s>) -> Reading<Operation<'s>> {
        if !self.eat("=") {
            return Ok(read);
        }
        read.args.push(self.operand()?);
        Ok(operation(write, read.subjects, read.args))
    }

    /// `arithmetic = (SIGN operand | "?" operand ":" operand)?`
    fn arithmetic(&mut self, first: Operand<'s>) -> Reading<Operation<'s>> {
        let infix = INFIX.iter().filter(|(_, sign, _)| self.is_at(sign)).max_by_key(|(_, sign, _)| sign.len());
        if let Some(&(_, sign, op)) = infix {
            self.expect(sign)?;
            Ok(Operation { op, subjects: Vec::new(), args: vec![first, self.operand()?] })
        } else if self.eat("?") {
            let yes = self.operand()?;
            self.expect(":")?;
            Ok(operation("select", [], [first, yes, self.operand()?]))
        } else if self.is_at(">") {
            Err(syntax_error(self.next_span(), "SSA has no `>` or `>=`").help("write `a > b` as `b < a`").into())
        } else {
            Ok(operation("copy", [], [first]))
        }
    }

    /// `call = (NAME | "closure" operand | "*" operand) arguments`
    pub(super) fn call(&mut self) -> Reading<Operation<'s>> {
        // A function may itself be called `closure`.
        let name = if self.is_at_with("closure", |next| !next.is_at("(")) {
            self.expect("closure")?;
            "call_closure"
        } else if self.eat("*") {
            "call_address"
        } else {
            return Ok(operation("call", [Operand::Name(self.name("a function")?)], self.arguments()?));
        };
        let mut args = vec![self.operand()?];
        args.extend(self.arguments()?);
        Ok(operation(name, [], args))
    }

    /// `arguments = "(" operand,* ")"`
    pub(super) fn arguments(&mut self) -> Reading<Vec<Operand<'s>>> {
        self.enclosed("(", Self::operand, ")")
    }

    /// `fields = "[" operand,* "]"`
    fn fields(&mut self) -> Reading<Vec<Operand<'s>>> {
        self.enclosed("[", Self::operand, "]")
    }

    /// ```text
    /// operand = NAME | INTEGER | FLOAT | STRING | "case" INTEGER
    ///         | "&" "@" NAME | "&" NAME | "here" | "nowhere" | "context"
    /// ```
    pub(super) fn operand(&mut self) -> Reading<Operand<'s>> {
        if let Some(number) = self.eat_number()? {
            Ok(number)
        } else if self.is_at("\"") {
            self.string().map(Operand::String)
        } else if self.eat("case") {
            self.integer().map(Operand::BareCase)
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

    /// An integer that is a subject.
    fn index(&mut self) -> Reading<Operand<'s>> {
        self.integer().map(Operand::Integer)
    }

    pub(super) fn global_name(&mut self) -> Reading<Word<'s>> {
        self.expect("@")?;
        self.name("a global")
    }
}

/// Something that is read, unless `=` follows.
struct Access<'s> {
    read: Operation<'s>,
    /// The name of the operation that assigns to it.
    write: &'static str,
}

fn operation<'s>(
    name: &str,
    subjects: impl Into<Vec<Operand<'s>>>,
    args: impl Into<Vec<Operand<'s>>>,
) -> Operation<'s> {
    Operation { op: spelling::operation(name), subjects: subjects.into(), args: args.into() }
}

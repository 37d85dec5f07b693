//! A front end for Urban Müller's Brainfuck. `docs/own-language.md` walks through it.

mod tools;

use quintet::core::{Builder, ExprId, LocalId, Op, Program, Type};
use quintet::lang::{Analysis, Entry, Language, Layout, Outline, WrongEntry};
use quintet::source::{
    self, Code, Diagnostic, Diagnostics, List, Lists, Open, Parser, Scanner, Source, Span, Token, Tokens,
};

const CELLS: i64 = 30_000;

pub struct Brainfuck;

impl Language for Brainfuck {
    fn name(&self) -> &'static str {
        "brainfuck"
    }

    fn analyse<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Box<dyn Analysis + 's> {
        Box::new(parse(source, diagnostics))
    }

    fn endings(&self) -> &'static [&'static str] {
        &["b", "bf"]
    }

    fn codes(&self) -> &'static [&'static Code] {
        ALL
    }

    fn layout<'s>(&self, source: &'s Source, diagnostics: &mut Diagnostics) -> Option<Layout<'s>> {
        let tree = parse(source, diagnostics);
        if diagnostics.has_errors() {
            return None;
        }
        let mut layout = Layout::new(source, tree.tokens.classified());
        tree.lay_out(&mut layout, tree.body);
        Some(layout)
    }
}

source::tokens! {
    enum Kind {
        keywords {}
        operators { Plus = "+", Minus = "-", Right = ">", Left = "<", Dot = ".", Comma = "," }
        punctuation { Open = "[", Close = "]" }
    }
}

fn scan(source: &Source, diagnostics: &mut Diagnostics) -> Tokens<Kind> {
    let is_command = |byte| b"+-><.,[]".contains(&byte);
    let mut scanner = Scanner::new(source, diagnostics);
    while let Some(byte) = scanner.start_token() {
        if is_command(byte) {
            scanner.sign();
        } else {
            scanner.skip_while(|byte| !is_command(byte) && byte != b'\n');
            scanner.push_comment();
        }
    }
    scanner.finish()
}

struct Tree {
    tokens: Tokens<Kind>,
    lists: Lists<(Command, Span)>,
    body: List<(Command, Span)>,
}

#[derive(Clone, Copy)]
enum Command {
    Add(i64),
    Move(i64),
    Write,
    Read,
    Loop(List<(Command, Span)>),
}

source::codes! {
    /// A loop with no command in it cannot change its cell, so once it starts it never ends.
    EMPTY_LOOP = "W9001"
}

fn parse(source: &Source, diagnostics: &mut Diagnostics) -> Tree {
    let tokens = scan(source, diagnostics);
    let mut reader = Reader { parser: Parser::new(source, &tokens, diagnostics), lists: Lists::default() };
    let body = reader.commands(None);
    reader.parser.finish();
    Tree { lists: reader.lists, body, tokens }
}

struct Reader<'a, 's> {
    parser: Parser<'a, 's, Kind>,
    lists: Lists<(Command, Span)>,
}

impl Reader<'_, '_> {
    /// commands = { "+" | "-" | ">" | "<" | "." | "," | repetition }
    fn commands(&mut self, open: Option<Open>) -> List<(Command, Span)> {
        let mut commands = Vec::new();
        while open.map_or(!self.parser.at(Kind::End), |open| self.parser.inside(open)) {
            let start = self.parser.span();
            let command = match self.parser.peek() {
                Kind::Plus => Command::Add(self.count(Kind::Plus)),
                Kind::Minus => Command::Add(-self.count(Kind::Minus)),
                Kind::Right => Command::Move(self.count(Kind::Right)),
                Kind::Left => Command::Move(-self.count(Kind::Left)),
                _ if self.parser.eat(Kind::Dot) => Command::Write,
                _ if self.parser.eat(Kind::Comma) => Command::Read,
                _ => Command::Loop(self.repetition(commands.is_empty() && open.is_none())),
            };
            commands.push((command, self.parser.since(start)));
        }
        self.lists.push(commands)
    }

    /// repetition = "[" commands "]"
    fn repetition(&mut self, starts_file: bool) -> List<(Command, Span)> {
        let open = self.parser.open(Kind::Open).expect("no other token is left");
        let body = Parser::nested(self, |reader| &mut reader.parser, |reader| reader.commands(Some(open)));
        let span = self.parser.close(open);
        // A loop at the very start never runs, and so is often used as a comment.
        if body.is_empty() && !starts_file {
            let warning = Diagnostic::new(EMPTY_LOOP, span, "this loop never ends once it starts");
            self.parser.report(warning.fix("to clear the cell, write `[-]`", span, "[-]"));
        }
        body
    }

    /// Takes a run of equal commands.
    fn count(&mut self, kind: Kind) -> i64 {
        (0..).take_while(|_| self.parser.eat(kind)).count() as i64
    }
}

impl Analysis for Tree {
    fn lower(&self, entry: Entry) -> Result<Program, WrongEntry> {
        entry.unnamed("Brainfuck")?;
        let mut core = Builder::new();
        let (tape, head) = (core.local("tape", Type::ARRAY), core.local("head", Type::INT));
        let (length, zero) = (core.int(CELLS), core.int(0));
        let cells = core.op(Op::NewArray, &[length], Span::NONE);
        let steps = [core.bind(tape, cells), core.bind(head, zero), self.block(&mut core, [tape, head], self.body)];
        let (main, body) = (core.function("main", &[], Type::UNIT, Span::NONE), core.block(&steps));
        core.define(main, body);
        Ok(core.finish(Some(main)))
    }

    fn tokens(&self) -> Vec<Token> {
        self.tokens.classified()
    }

    fn outline(&self) -> Outline {
        let mut outline = Outline::default();
        self.describe(&mut outline, self.body);
        outline
    }
}

impl Tree {
    fn block(&self, core: &mut Builder, locals: [LocalId; 2], commands: List<(Command, Span)>) -> ExprId {
        let steps = self.lists[commands].iter().map(|&(command, span)| self.step(core, locals, command, span));
        let steps: Vec<ExprId> = source::stack::grow(|| steps.collect());
        core.block(&steps)
    }

    fn step(&self, core: &mut Builder, [tape, head]: [LocalId; 2], command: Command, span: Span) -> ExprId {
        let apply = |core: &mut Builder, op, value, constant| {
            let operands = [value, core.int(constant)];
            core.op(op, &operands, span)
        };
        let (place, position) = ([core.get(tape), core.get(head)], core.get(head));
        let cell = core.op(Op::Get, &place, span);
        let value = match command {
            Command::Add(amount) => apply(core, Op::Add, cell, amount),
            Command::Read => core.op(Op::ReadByte, &[], span),
            Command::Write => return core.op(Op::PrintByte, &[cell], span),
            Command::Move(cells) => {
                let moved = apply(core, Op::Add, position, cells);
                return core.set(head, moved);
            }
            Command::Loop(body) => {
                let (test, body) = (core.as_bool(cell, span), self.block(core, [tape, head], body));
                return core.while_(test, body, span);
            }
        };
        let operands = [core.get(tape), position, apply(core, Op::And, value, 0xff)];
        core.op(Op::Set, &operands, span)
    }
}

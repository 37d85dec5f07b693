//! The shapes of statements and expressions.

use quintet_source::TokenClass;

use super::{Read, Reader, Shape};

/// The infix operators, from the loosest to the tightest.
const LEVELS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["==", "!=", "<", "<=", ">", ">="],
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>", ">>>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// Statements.
impl Reader<'_> {
    pub fn block(&mut self) -> Read {
        self.lines(Self::statement)
    }

    /// Reads something whose blocks open out together.
    pub fn grouped(&mut self, read: impl FnOnce(&mut Self) -> Read) -> Read {
        let first = self.pending.len();
        read(self).map(|()| self.wrap(first, Shape::Group))
    }

    /// Says whether it is simple: no `control`.
    fn statement(&mut self) -> Read<bool> {
        if self.at_control() {
            self.control()?;
            self.eat(";");
            return Ok(false);
        }
        if self.eat("let") {
            self.space().pattern()?;
            if self.eat(":") {
                self.space().ty()?;
            }
            self.space().expect("=")?.space();
        }
        self.expression()?;
        if self.next() != "}" {
            self.expect(";")?;
        }
        Ok(true)
    }

    fn pattern(&mut self) -> Read {
        if self.next() == "(" { self.parentheses(Self::pattern) } else { self.name().map(drop) }
    }

    fn at_control(&self) -> bool {
        matches!(self.next(), "{" | "@") || matches!(self.keyword(), "if" | "while" | "loop" | "match" | "at")
    }

    fn control(&mut self) -> Read {
        if self.eat("@") {
            self.name()?.expect(":")?.space();
        }
        self.grouped(|this| match this.keyword() {
            "if" => this.if_(),
            "loop" => this.token().space().block(),
            "while" => this.head()?.block(),
            "match" => this.head()?.lines(Self::case),
            "at" => {
                this.token().space().token();
                for wanted in ["a line", "a column"] {
                    this.expect(":")?.expect_class(TokenClass::Integer, wanted)?;
                }
                this.space().block()
            }
            _ => this.block(),
        })
    }

    /// A keyword, and the expression between that and a `{`.
    fn head(&mut self) -> Read<&mut Self> {
        self.token().space().expression().map(|()| self.space())
    }

    fn if_(&mut self) -> Read {
        self.head()?.block()?;
        while self.next() == "else" {
            if self.space().token().space().next() != "if" {
                return self.block();
            }
            self.head()?.block()?;
        }
        Ok(())
    }

    /// One case of a `match`, which always has a line of its own.
    fn case(&mut self) -> Read<bool> {
        if self.nth_text(1) == "::" {
            self.name()?.token().name()?.optional_parentheses(Self::pattern)?;
        } else {
            let first = self.pending.len();
            self.row(Self::constant)?;
            while self.next() == "|" {
                self.pass();
                self.row(Self::constant)?;
            }
            self.wrap(first, Shape::Chain);
        }
        self.space().expect("=>")?.space();
        if self.at_control() {
            let first = self.pending.len();
            self.control()?;
            if !self.at_case() {
                self.expression_from(first)?;
            }
        } else {
            self.expression()?;
        }
        self.eat(",");
        Ok(false)
    }

    fn constant(&mut self) -> Read {
        self.eat("-");
        self.word("a constant")
    }

    /// Whether constants and `=>` come next. If so, a `-` does not subtract.
    fn at_case(&self) -> bool {
        let mut ahead = 0;
        loop {
            ahead += usize::from(self.nth_text(ahead) == "-");
            match self.nth_text(ahead + 1) {
                "|" => ahead += 2,
                after => return after == "=>",
            }
        }
    }
}

/// Expressions.
impl Reader<'_> {
    pub fn expression(&mut self) -> Read {
        let first = self.pending.len();
        self.nested(|this| this.primary().and_then(|()| this.expression_from(first)))
    }

    /// The rest of an expression, whose start is pending from `first` on.
    fn expression_from(&mut self, first: usize) -> Read {
        self.links(first)?;
        self.infix(0)?;
        let assigns = self.at_class(TokenClass::Operator) && self.next().ends_with('=');
        if assigns { self.space().token().space().expression() } else { Ok(()) }
    }

    /// Joins the last pending shape to what follows it by operators of that level or a tighter one.
    fn infix(&mut self, floor: usize) -> Read {
        while let Some(level) = self.level().filter(|&level| level >= floor) {
            let first = self.pending.len() - 1;
            while self.level() == Some(level) {
                self.pass();
                let operand = self.pending.len();
                self.primary()?;
                self.links(operand)?;
                self.infix(level + 1)?;
            }
            self.wrap(first, Shape::Chain);
        }
        Ok(())
    }

    fn level(&self) -> Option<usize> {
        self.at_class(TokenClass::Operator).then(|| LEVELS.iter().position(|signs| signs.contains(&self.next())))?
    }

    /// Reads calls and fields, and makes one shape of them and what is pending from `first` on.
    fn links(&mut self, first: usize) -> Read {
        loop {
            match self.next() {
                "(" => self.parentheses(Self::expression)?,
                "." | "::" => self.token().word("a name or a number")?,
                _ => break,
            }
        }
        if self.pending.len() > first + 1 {
            self.wrap(first, Shape::Row);
        }
        Ok(())
    }

    /// A primary, with the signs before it.
    fn primary(&mut self) -> Read {
        loop {
            match self.next() {
                "-" | "!" => self.token(),
                "become" | "closure" => self.token().space(),
                _ => break,
            };
        }
        match self.keyword() {
            _ if self.at_control() => self.control(),
            _ if self.next() == "(" => self.parentheses(Self::expression),
            "break" | "continue" if self.nth_text(1) == "@" => self.token().space().token().name().map(drop),
            "return" if !matches!(self.nth_text(1), ";" | "}" | "," | ")") => self.token().space().expression(),
            "fail" => self.token().space().expression(),
            "new" => {
                self.token().space().name()?.space().members(|this| this.name()?.expect(":")?.space().expression())
            }
            keyword @ ("break" | "continue" | "return" | "true" | "false") => self.expect(keyword).map(drop),
            _ => self.word("an expression"),
        }
    }

    /// A name or a literal.
    fn word(&mut self, wanted: &str) -> Read {
        let literal = [TokenClass::Integer, TokenClass::String].into_iter().find(|&class| self.at_class(class));
        self.expect_class(literal.unwrap_or(TokenClass::Name), wanted).map(drop)
    }
}

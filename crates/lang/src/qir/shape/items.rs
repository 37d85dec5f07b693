//! The shapes of items and types.

use quintet_source::{Span, Token, TokenClass};

use super::{Read, Reader, Shape};

impl Reader<'_> {
    pub fn file(&mut self) -> Read {
        self.row(|this| {
            this.expect("quintet")?.expect("-")?.expect("core")?.space();
            this.expect_class(TokenClass::Integer, "a version").map(drop)
        })?;
        while !self.ahead.is_empty() {
            let first = self.pending.len();
            self.item()?;
            self.eat(";");
            self.wrap(first, Shape::Row);
        }
        Ok(())
    }

    fn item(&mut self) -> Read {
        match self.next() {
            "const" => self.token().space().name()?.space().expect("=")?.space().expression(),
            "type" => self.token().space().name()?.space().expect("=")?.space().ty(),
            "global" => self.token().space().typed_name(),
            "struct" => self.token().space().name()?.space().members(Self::typed_name),
            "enum" => self.token().space().name()?.space().members(|this| this.name()?.optional_parentheses(Self::ty)),
            _ => self.function(),
        }
    }

    fn function(&mut self) -> Read {
        let is_import = self.next() == "import";
        while matches!(self.next(), "entry" | "memo" | "export" | "import" | "pure") {
            self.token().space();
        }
        self.expect("fn")?.space().name()?.parentheses(Self::typed_name)?;
        self.result_type()?;
        if is_import { Ok(()) } else { self.space().grouped(Self::block) }
    }

    fn typed_name(&mut self) -> Read {
        self.name()?.expect(":")?.space().ty()
    }

    pub fn ty(&mut self) -> Read {
        if self.next() == "array" && self.nth_text(1) == "<" {
            self.token().token().nested(Self::ty)?;
            return self.closing_angle();
        }
        if self.eat("fn") {
            self.parentheses(Self::ty)?;
            return self.result_type();
        }
        if self.next() == "(" { self.parentheses(Self::ty) } else { self.name().map(drop) }
    }

    fn result_type(&mut self) -> Read {
        if self.next() == "->" { self.space().token().space().nested(Self::ty) } else { Ok(()) }
    }

    /// A `>`, which may be only the start of a token.
    fn closing_angle(&mut self) -> Read {
        if let Some(Token { class, span }) =
            self.nth(0).filter(|_| self.next().len() > 1 && self.next().starts_with('>'))
        {
            let parts = [Span::new(span.start + 1, span.end), Span::new(span.start, span.start + 1)];
            self.ahead.pop();
            self.ahead.extend(parts.map(|span| Token { class, span }));
        }
        self.expect(">").map(drop)
    }

    pub fn optional_parentheses(&mut self, item: fn(&mut Self) -> Read) -> Read {
        if self.next() == "(" { self.parentheses(item) } else { Ok(()) }
    }
}

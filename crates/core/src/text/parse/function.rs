//! Parses the heads of functions and imports.

use quintet_source::{Span, Symbol};

use super::item::{Body, Outline};
use super::{Parsed, Parser, mistake};
use crate::text::token::{Keyword, Kind};
use crate::text::{Dialect, Named};
use crate::{Builder, FunctionId, LocalId, MistakeKind, Type, Version};

impl Parser<'_> {
    /// `function = { "entry" | "memo" | "export" } "fn" signature block`
    pub fn function(&mut self, outline: &mut Outline) -> Parsed<(Named, Span)> {
        let is_extern = self.dialect == Dialect::Runtime && self.eat_word("extern");
        let mut modifiers = [("entry", false), ("memo", false), ("export", false)];
        while let Some((_, is_present)) = modifiers.iter_mut().find(|(word, _)| self.eat_word(word)) {
            *is_present = true;
        }
        let [is_entry, is_memo, is_exported] = modifiers.map(|(_, is_present)| is_present);
        if !self.eat(Kind::Keyword(Keyword::Fn)) {
            let wanted = match self.version {
                Version::One => "`fn`, `global`, `const` or `type`",
                Version::Two => "`fn`, `global`, `const`, `type`, `struct`, `enum` or `import`",
            };
            return self.unexpected_or_new(wanted, matches!(self.spelling(self.here()), "struct" | "enum" | "import"));
        }
        let name = self.here();
        let (function, params) = self.signature(Builder::function)?;
        if is_entry && outline.entry.replace(function).is_some() {
            return mistake(MistakeKind::Declaration, name, "a program has only one entry");
        }
        if is_memo {
            self.builder.memoise(function);
        }
        if is_exported {
            self.builder.export(function);
        }
        if !is_extern {
            let Kind::OpenBrace(close) = self.peek() else { return self.unexpected("`{`") };
            outline.bodies.push(Body { function, params, start: self.position });
            self.position = close as usize + 1;
        }
        Ok((Named::Function(function), name))
    }

    /// `import = "import" [ "pure" ] "fn" signature ";"`
    pub fn import(&mut self) -> Parsed<(Named, Span)> {
        let declare = if self.eat_word("pure") { Builder::import_pure } else { Builder::import };
        self.expect(Kind::Keyword(Keyword::Fn), "`fn`")?;
        let name = self.here();
        let (function, _) = self.signature(declare)?;
        if self.peek() != Kind::Semicolon {
            return self.unexpected("`;`, since an import has no body");
        }
        Ok((Named::Function(function), name))
    }

    /// `signature = name "(" list(name ":" type) ")" [ "->" type ]`
    fn signature(
        &mut self,
        declare: fn(&mut Builder, &str, &[LocalId], Type, Span) -> FunctionId,
    ) -> Parsed<(FunctionId, Vec<(Symbol, LocalId)>)> {
        let (symbol, name) = self.name()?;
        let span = self.since(name);
        let params = self.scoped(Self::params)?;
        let result = self.result_type()?;
        let locals: Vec<LocalId> = params.iter().map(|&(_, local)| local).collect();
        let text = self.name_text(name)?;
        let function = declare(&mut self.builder, &text, &locals, result, span);
        if self.meanings[symbol].function.replace(function).is_some() {
            return self.bad_name(name, "is defined twice");
        }
        Ok((function, params))
    }

    fn params(&mut self) -> Parsed<Vec<(Symbol, LocalId)>> {
        let mut params = Vec::new();
        self.parenthesised(|parser| {
            let (symbol, span) = parser.name()?;
            if parser.meanings[symbol].local.is_some() && parser.spelling(span) != "_" {
                return parser.bad_name(span, "is a parameter already");
            }
            parser.expect(Kind::Colon, "`:` and a type")?;
            let ty = parser.ty()?;
            let local = parser.builder.local(&parser.name_text(span)?, ty);
            parser.note_definition(Named::Local(local), span, span);
            parser.bring_into_scope(symbol, local);
            params.push((symbol, local));
            Ok(())
        })?;
        Ok(params)
    }
}

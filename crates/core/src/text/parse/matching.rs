//! Parses `match`. Whether its cases cover every value once is for the checker to say.

use quintet_source::Span;

use super::{Parsed, Parser, mistake};
use crate::text::token::Kind;
use crate::{ExprId, Form, LocalId, MatchArm, MistakeKind, Op, Type};

impl Parser<'_> {
    /// `match = "match" expression "{" list(case "=>" expression) "}"`
    pub fn match_(&mut self, span: Span) -> Parsed<ExprId> {
        let subject = self.expression()?;
        let ty = self.builder.type_of(subject);
        self.open_brace()?;
        let mut arms = Vec::new();
        while !self.eat(Kind::CloseBrace) {
            arms.push(self.scoped(|parser| parser.arm(ty))?);
        }
        Ok(self.builder.match_(subject, &arms, span))
    }

    /// One case with its expression and its comma.
    fn arm(&mut self, subject: Type) -> Parsed<MatchArm> {
        let (start, first) = (self.here(), self.pending.len());
        let (keys, locals) = self.case_pattern(subject)?;
        let span = self.since(start);
        self.expect(Kind::Gives, "`=>`")?;
        let (mut body, needs_comma) = self.arm_body()?;
        if !self.eat(Kind::Comma) && needs_comma && self.peek() != Kind::CloseBrace {
            return self.unexpected("`,` or `}`");
        }
        if self.pending.len() > first {
            self.pending.push(body);
            body = self.builder.block(&self.pending[first..]);
            self.pending.truncate(first);
        }
        Ok(MatchArm { keys, locals, body, span })
    }

    /// Also says whether a comma must follow, as it need not after a `control`.
    fn arm_body(&mut self) -> Parsed<(ExprId, bool)> {
        if !self.at_control() {
            return Ok((self.expression()?, true));
        }
        self.nested(|parser| {
            let (start, control) = (parser.here(), parser.control()?);
            if parser.at_negative_case() {
                return Ok((control, false));
            }
            let body = parser.expression_from(start, control)?;
            Ok((body, body != control))
        })
    }

    /// Whether a `-` opens the next case, rather than subtracting.
    fn at_negative_case(&self) -> bool {
        let minus = Kind::Operator(Op::Sub);
        if self.peek() != minus {
            return false;
        }
        let mut ahead = 0;
        loop {
            ahead += usize::from(self.peek_ahead(ahead) == minus);
            match (self.peek_ahead(ahead), self.peek_ahead(ahead + 1)) {
                (Kind::Integer | Kind::Character | Kind::Name(_), Kind::Operator(Op::Or)) => ahead += 2,
                (_, next) => return next == Kind::Gives,
            }
        }
    }

    /// `case = "_" | constant { "|" constant } | name "::" name [ "(" list(pattern) ")" ]`
    ///
    /// Gives the arm's keys and locals, and leaves pending the `let`s that take those apart.
    fn case_pattern(&mut self, subject: Type) -> Parsed<(Vec<i64>, Vec<LocalId>)> {
        let start = self.here();
        if self.peek_ahead(1) == Kind::Colons {
            let (ty, case) = self.case_name()?;
            self.must_fit(ty, subject, start)?;
            return Ok((vec![case as i64], self.case_locals(ty, case, start)?));
        }
        let mut keys = Vec::new();
        if !self.eat_word("_") {
            keys.push(self.case_constant()?);
            while self.eat(Kind::Operator(Op::Or)) {
                keys.push(self.case_constant()?);
            }
            self.must_fit(Type::INT, subject, start)?;
        }
        Ok((keys, Vec::new()))
    }

    /// An arm records only numbers, so that they are of the subject's type can be seen only here.
    fn must_fit(&self, case: Type, subject: Type, start: Span) -> Parsed<()> {
        let types = &self.builder.program().types;
        if case == subject || !matches!(types.form(subject), Form::Int | Form::Enum(_)) {
            return Ok(());
        }
        let [case, subject] = [case, subject].map(|ty| types.describe(ty));
        let message = format!("this is a case of `{case}`, but the `match` is on `{subject}`");
        mistake(MistakeKind::Type, start.to(self.previous()), message)
    }

    /// `[ "(" list(pattern) ")" ]`
    fn case_locals(&mut self, ty: Type, case: usize, start: Span) -> Parsed<Vec<LocalId>> {
        let mut patterns = Vec::new();
        if self.peek() == Kind::OpenParen {
            self.parenthesised(|parser| parser.pattern().map(|pattern| patterns.push(pattern)))?;
        }
        let types = &self.builder.program().types;
        let case = &types.members(ty)[case];
        let (wanted, found) = (case.types.len(), patterns.len());
        if found != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!("`{}::{}` has {wanted} value{plural}, not {found}", types.describe(ty), case.name);
            return mistake(MistakeKind::Type, start.to(self.previous()), message);
        }
        patterns.into_iter().zip(case.types.to_vec()).map(|(pattern, ty)| self.receive(pattern, ty)).collect()
    }
}

//! Checks structs, enums, `match`, labels and places.

use quintet_source::Span;
use rustc_hash::FxHashSet;

use super::body::{Checker, Target};
use super::{Mistake, MistakeKind};
use crate::{Construct, ExprId, ExprKind, Form, MatchArm, Member, Place, StringId, Type};

/// How many of the cases that a `match` lacks are named.
const MOST_NAMED: usize = 3;

impl Checker<'_> {
    /// Checks a construct's parts, and says whether it has the type that it claims.
    pub fn construct(&mut self, expr: ExprId, claimed: Type) -> bool {
        let Some(construct) = self.program.construct(expr) else {
            self.report(MistakeKind::Malformed, "this operation lacks the operands that the builder gives it");
            return true;
        };
        let ty = match construct {
            Construct::Float(_) => Type::FLOAT,
            Construct::New(fields) => return self.new_struct(claimed, fields),
            Construct::GetField { object, field } => self.struct_field(object, field).unwrap_or(Type::NEVER),
            Construct::SetField { object, field, value } => {
                match self.struct_field(object, field) {
                    Some(ty) => self.expect(value, ty),
                    None => _ = self.infer(value),
                }
                Type::UNIT
            }
            Construct::Case { case, values } => return self.case(claimed, case, values),
            Construct::Match { subject, arms } => {
                self.match_(subject, &arms, claimed);
                claimed
            }
            Construct::Labelled { label, body } => self.labelled(label, body),
            Construct::Break(label) => self.jump_to(label, true),
            Construct::Continue(label) => self.jump_to(label, false),
            Construct::At { place, body } => {
                if self.program.place(place).is_none_or(|place| place.line.max(place.column) > Place::LAST) {
                    self.report(MistakeKind::Declaration, format!("a line or a column is at most {}", Place::LAST));
                }
                self.infer(body)
            }
            Construct::Import { .. } => {
                if self.program.functions[self.function].body != Some(expr) {
                    self.report(MistakeKind::Malformed, "an import must be the whole body of a function");
                }
                self.program.functions[self.function].result
            }
        };
        ty == claimed
    }

    fn new_struct(&mut self, ty: Type, values: &[ExprId]) -> bool {
        let Form::Struct(definition) = self.program.types.form(ty) else { return false };
        if values.len() != definition.members.len() {
            self.report(MistakeKind::Type, format!("`new {}` must give each of its fields once", definition.name));
        }
        let fields = definition.members.iter().flat_map(|field| &field.types);
        values.iter().zip(fields).for_each(|(&value, &field)| self.expect(value, field));
        true
    }

    fn struct_field(&mut self, object: ExprId, field: usize) -> Option<Type> {
        let ty = self.infer(object);
        let found = self.program.types.field_type(ty, field);
        if found.is_none() && ty != Type::NEVER {
            let ty = self.program.types.describe(ty);
            self.report(MistakeKind::Type, format!("`{ty}` is not a struct with a field of the index {field}"));
        }
        found
    }

    fn case(&mut self, ty: Type, case: usize, values: &[ExprId]) -> bool {
        let Form::Enum(definition) = self.program.types.form(ty) else { return false };
        let Some(case) = definition.members.get(case) else { return false };
        self.count_values(ty, case, values.len(), self.span);
        values.iter().zip(&case.types).for_each(|(&value, &wanted)| self.expect(value, wanted));
        true
    }

    fn count_values(&mut self, ty: Type, case: &Member, found: usize, span: Span) {
        let wanted = case.types.len();
        if found != wanted {
            let (ty, plural) = (self.program.types.describe(ty), if wanted == 1 { "" } else { "s" });
            self.report_at(span, format!("`{ty}::{}` has {wanted} value{plural}, not {found}", case.name));
        }
    }

    fn match_(&mut self, subject: ExprId, arms: &[MatchArm], claimed: Type) {
        let ty = self.infer(subject);
        match self.program.types.form(ty) {
            Form::Int | Form::Enum(_) => {
                arms.iter().for_each(|arm| self.pattern(ty, arm));
                self.coverage(ty, arms);
            }
            Form::Never => {}
            _ => {
                let message = format!("`match` takes an `int` or an enum, not `{}`", self.program.types.describe(ty));
                self.report_at(self.span_of(subject), message);
            }
        }
        for arm in arms {
            arm.locals.iter().for_each(|&local| self.declare(local));
            self.expect(arm.body, claimed);
            arm.locals.iter().for_each(|&local| self.leave_scope(local));
        }
    }

    /// Checks that an arm names a case that exists, and has a fitting local for each of its values.
    fn pattern(&mut self, ty: Type, arm: &MatchArm) {
        let program = self.program;
        if ty == Type::INT || arm.keys.is_empty() {
            if !arm.locals.is_empty() {
                self.report_at(arm.span, "only a case of an enum has values to name".to_owned());
            }
            return;
        }
        let case = usize::try_from(arm.keys[0]).ok().and_then(|case| program.types.members(ty).get(case));
        let Some(case) = case.filter(|_| arm.keys.len() == 1) else {
            return self.report_at(arm.span, format!("this must name one case of `{}`", program.types.describe(ty)));
        };
        self.count_values(ty, case, arm.locals.len(), arm.span);
        for (&local, &value) in arm.locals.iter().zip(&case.types) {
            if program.locals[local].ty != value {
                let [wanted, found] = [program.locals[local].ty, value].map(|ty| program.types.describe(ty));
                self.report_at(arm.span, format!("expected `{wanted}`, found `{found}`"));
            }
        }
    }

    /// Checks that the arms take every value once.
    fn coverage(&mut self, ty: Type, arms: &[MatchArm]) {
        let types = &self.program.types;
        let name = |key: i64| match types.members(ty).get(key as usize) {
            Some(case) => format!("`{}::{}`", types.describe(ty), case.name),
            None => format!("`{key}`"),
        };
        let mut taken = FxHashSet::default();
        for (index, arm) in arms.iter().enumerate() {
            if let Some(&key) = arm.keys.iter().find(|&&key| !taken.insert(key)) {
                self.report_at(arm.span, format!("this `match` names {} twice", name(key)));
            }
            if arm.keys.is_empty() {
                if let Some(late) = arms.get(index + 1) {
                    self.report_at(late.span, "this case is never reached, since `_` stands before it".to_owned());
                }
                return;
            }
        }
        let lacking = (0..types.members(ty).len() as i64).filter(|key| !taken.contains(key));
        let mut lacking: Vec<String> = lacking.take(MOST_NAMED + 1).map(name).collect();
        if let Some(more) = lacking.get_mut(MOST_NAMED) {
            *more = "and more".to_owned();
        }
        if ty == Type::INT {
            self.report(MistakeKind::Type, "a `match` on an `int` must end with `_`");
        } else if !lacking.is_empty() {
            self.report(MistakeKind::Type, format!("this `match` lacks {}", lacking.join(", ")));
        }
    }

    fn labelled(&mut self, label: StringId, body: ExprId) -> Type {
        let is_loop = matches!(self.program.exprs[body].kind, ExprKind::Loop(_));
        let target = if is_loop { Target::Loop(self.loops.len()) } else { Target::Block };
        let hidden = self.labels.insert(label, target);
        let ty = self.infer(body);
        match hidden {
            Some(outer) => self.labels.insert(label, outer),
            None => self.labels.remove(&label),
        };
        if is_loop { ty } else { Type::UNIT }
    }

    fn jump_to(&mut self, label: StringId, leaves: bool) -> Type {
        let name = String::from_utf8_lossy(&self.program.strings[label]);
        match self.labels.get(&label) {
            Some(&Target::Loop(depth)) => self.loops[depth] |= leaves,
            Some(Target::Block) if leaves => {}
            Some(Target::Block) => {
                self.report(MistakeKind::Jump, format!("`@{name}` is a block, and has no next pass"))
            }
            None => self.report(MistakeKind::Jump, format!("nothing around this has the label `@{name}`")),
        }
        Type::NEVER
    }

    fn report_at(&mut self, span: Span, message: String) {
        let span = if span == Span::NONE { self.span } else { span };
        self.mistakes.push(Mistake::new(MistakeKind::Type, span, message));
    }
}

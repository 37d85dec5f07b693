//! The C expression for each operation. Its operands are variables and constants, so nothing nests.

use quintet_source::Arena;
use quintet_ssa::ir::{Binary, Class, Division, Float, Foreign, Function, High, Import, Module, Op, Value, Width};
use quintet_ssa::system::System;

use super::spelling;
use crate::imports::arguments;
use crate::variables::{Variable, Variables};

/// Words the values of one function.
pub struct Expressions<'a> {
    module: &'a Module,
    function: &'a Function,
    variables: &'a Variables<'a>,
    pub identifiers: Arena<Variable, String>,
}

impl<'a> Expressions<'a> {
    pub fn new(module: &'a Module, function: &'a Function, variables: &'a Variables<'a>) -> Self {
        let names = variables.names.iter();
        let identifiers = names.map(|(id, name)| spelling::variable(name.map(|name| &*module.names[name]), id));
        Expressions { module, function, variables, identifiers: identifiers.collect() }
    }

    /// What an instruction other than a call computes.
    pub fn operation(&self, value: Value) -> String {
        let args = &self.function[value].args[..];
        let helper = |name: &str| spelling::call(name, self.operands(args));
        // C compilers refuse to divide by a literal 0, even where no run does.
        let divide = |division, sign: &str, signed: &str| match division {
            _ if self.function.as_const(args[1]) == Some(0) => helper(signed),
            Division::Signed => helper(signed),
            Division::Unsigned => self.infix(args[0], sign, &self.operand(args[1])),
            Division::Narrow => {
                format!("(uint32_t){} {sign} (uint32_t){}", self.operand(args[0]), self.operand(args[1]))
            }
        };
        match self.function[value].op {
            Op::Copy => self.operand(args[0]),
            Op::Binary(binary) => self.binary(binary, args[0], args[1]),
            Op::Float(float) => self.float(float, args),
            Op::Quotient(division) => divide(division, "/", "signed_quotient"),
            Op::Remainder(division) => divide(division, "%", "signed_remainder"),
            Op::LeadingZeros => helper("leading_zeros"),
            Op::TrailingZeros => helper("trailing_zeros"),
            Op::Select => format!("{} ? {} : {}", self.operand(args[0]), self.operand(args[1]), self.operand(args[2])),
            Op::Load(width, offset) => self.access("load", self.unit(width, value), offset, args),
            Op::Store(width, offset) => self.access("store", self.unit(width, args[1]), offset, args),
            Op::System(System::Read) => helper("system_read"),
            Op::System(System::Write) => helper("system_write"),
            Op::System(System::Map) => helper("system_map"),
            Op::System(System::Unmap) => helper("system_unmap"),
            Op::System(System::Exit) => helper("system_exit"),
            Op::System(System::ArgumentCount) => helper("system_argument_count"),
            Op::System(System::Argument) => helper("system_argument"),
            Op::StackHasRoom => helper("stack_has_room"),
            op => unreachable!("{op:?} is no instruction of a standalone module"),
        }
    }

    /// Whether the truth of a branch's test is as `expected`.
    pub fn condition(&self, test: Value, expected: bool) -> String {
        let inst = &self.function[test];
        match inst.op {
            Op::Binary(comparison) if self.variables.home(test).is_none() => match comparison.negated() {
                Some(negated) if !expected && negated.is_commutative() => {
                    self.binary(negated, inst.args[0], inst.args[1])
                }
                Some(negated) if !expected => self.binary(negated, inst.args[1], inst.args[0]),
                _ => self.operation(test),
            },
            // With a NaN, the opposite of `<` is not `>=`.
            Op::Float(_) if self.variables.home(test).is_none() => {
                if expected {
                    self.operation(test)
                } else {
                    format!("!({})", self.operation(test))
                }
            }
            _ => format!("{}{}", if expected { "" } else { "!" }, self.operand(test)),
        }
    }

    /// A value that is already computed.
    pub fn operand(&self, value: Value) -> String {
        match self.function[value].op {
            Op::Const(constant) => spelling::integer(constant),
            Op::FloatConst(bits) => spelling::float(bits),
            Op::Site(site) => format!("source_place({}, {})", (site >> 32) as u32, site as u32),
            Op::Context(offset) => format!("in_context({offset}{})", self.what_lies_at(offset)),
            Op::FunctionAddress(function) => format!("address_of({})", spelling::code(self.module, function)),
            _ => self.identifiers[self.variables.home(value).expect("an operand has a variable")].clone(),
        }
    }

    /// The bits of a value that is already computed.
    pub fn word(&self, value: Value) -> String {
        match self.function[value].ty.class() {
            Class::Word => self.operand(value),
            Class::Float => format!("as_word({})", self.operand(value)),
        }
    }

    /// The operands of a call of an import, in the types that it takes.
    pub fn foreign(&self, import: &Import, args: &[Value]) -> Vec<String> {
        let convert = |(param, values): (Foreign, &[Value])| {
            let first = self.operand(values[0]);
            match param {
                Foreign::Int => format!("to_signed({first})"),
                Foreign::Float => first,
                Foreign::Bool => format!("{first} != 0"),
                Foreign::String | Foreign::Ints | Foreign::Floats => {
                    format!("(const char *)bytes_at({first}), (size_t){}", self.operand(values[1]))
                }
            }
        };
        arguments(import, args).map(convert).collect()
    }

    /// A comment that names the literal or the global at an offset in the context, if one starts there.
    fn what_lies_at(&self, offset: i32) -> String {
        match self.module.at_address(offset) {
            Some(High::String(string)) => spelling::comment(&self.module.strings[string], "\""),
            Some(High::GlobalAddress(global)) => spelling::comment(self.module.globals[global].name.as_bytes(), ""),
            _ => String::new(),
        }
    }

    /// Values that are already computed.
    pub fn operands(&self, values: &[Value]) -> impl Iterator<Item = String> {
        values.iter().map(|&value| self.operand(value))
    }

    /// Comparisons go through helpers wherever a C compiler could see their answer and warn of it.
    fn binary(&self, binary: Binary, left: Value, right: Value) -> String {
        let helper = |name: &str| spelling::call(name, self.operands(&[left, right]));
        let infix = |sign: &str| self.infix(left, sign, &self.operand(right));
        let shift = |sign: &str| match self.function.as_const(right) {
            Some(count) => self.infix(left, sign, &(count & 63).to_string()),
            None => self.infix(left, sign, &format!("({} & 63)", self.operand(right))),
        };
        match binary {
            Binary::Add => self.sum(left, right),
            Binary::Sub => infix("-"),
            Binary::Mul => infix("*"),
            Binary::MulHigh => helper("signed_high_product"),
            Binary::MulHighUnsigned => helper("high_product"),
            Binary::And => infix("&"),
            Binary::Or => infix("|"),
            Binary::Xor => infix("^"),
            Binary::Shl => shift("<<"),
            Binary::Shr => helper("signed_shift"),
            Binary::ShrUnsigned => shift(">>"),
            Binary::Eq if left != right => infix("=="),
            Binary::Ne if left != right => infix("!="),
            Binary::Lt | Binary::Ne => helper("less"),
            Binary::Le | Binary::Eq => helper("at_most"),
            Binary::Below => helper("unsigned_less"),
            Binary::BelowEq => helper("unsigned_at_most"),
        }
    }

    fn float(&self, float: Float, args: &[Value]) -> String {
        let helper = |name: &str| spelling::call(name, self.operands(args));
        let infix = |sign: &str| self.infix(args[0], sign, &self.operand(args[1]));
        match float {
            Float::Add => helper("float_add"),
            Float::Sub => helper("float_sub"),
            Float::Mul => helper("float_mul"),
            Float::Div => helper("float_div"),
            Float::Eq => infix("=="),
            Float::Ne => infix("!="),
            Float::Lt => infix("<"),
            Float::Le => infix("<="),
            Float::Neg => helper("float_neg"),
            Float::Abs => helper("float_abs"),
            Float::Sqrt => helper("float_sqrt"),
            Float::Floor => helper("float_floor"),
            Float::Ceil => helper("float_ceil"),
            Float::FromInt => helper("float_from_int"),
            Float::ToInt => helper("float_to_int"),
            Float::FromBits => helper("as_float"),
            Float::ToBits => helper("float_to_bits"),
        }
    }

    fn sum(&self, left: Value, right: Value) -> String {
        match self.function.as_const(right) {
            Some(constant) => self.plus(left, constant),
            None => self.infix(left, "+", &self.operand(right)),
        }
    }

    fn plus(&self, left: Value, constant: i64) -> String {
        let sign = if constant < 0 { "-" } else { "+" };
        self.infix(left, sign, &spelling::integer(constant.wrapping_abs()))
    }

    /// A literal on the left is cast, so that the operation is always on words.
    fn infix(&self, left: Value, sign: &str, right: &str) -> String {
        let cast = if self.function.as_const(left).is_some_and(|constant| constant >= 0) { "(word)" } else { "" };
        format!("{cast}{} {sign} {right}", self.operand(left))
    }

    /// What a load or a store of this value moves.
    fn unit(&self, width: Width, value: Value) -> &'static str {
        match (width, self.function[value].ty.class()) {
            (Width::Byte, _) => "byte",
            (Width::Word, Class::Word) => "word",
            (Width::Word, Class::Float) => "float",
        }
    }

    fn access(&self, verb: &str, unit: &str, offset: i32, args: &[Value]) -> String {
        let name = format!("{verb}_{unit}");
        let address = if offset == 0 { self.operand(args[0]) } else { self.plus(args[0], offset.into()) };
        spelling::call(&name, [address].into_iter().chain(self.operands(&args[1..])))
    }
}

//! The WebAssembly for each operation.

use quintet_ssa::ir::{Binary, Callee, Class, Division, Function, Module, Op, Value, Width};
use wasm_encoder::{BlockType, Ieee64, InstructionSink, MemArg, ValType};

use super::wasi::{CONTEXT, Support, at};
use super::{Tables, results_of, types_of};
use crate::variables::Variables;

/// Writes the straight-line code of one function.
pub struct Writer<'a> {
    pub module: &'a Module,
    pub function: &'a Function,
    pub variables: &'a Variables<'a>,
    pub tables: &'a mut Tables,
    pub code: wasm_encoder::Function,
}

impl Writer<'_> {
    /// Computes an instruction, and puts its results in their variables.
    pub fn instruction(&mut self, value: Value) {
        let inst = &self.function[value];
        let (args, numbering) = (&inst.args[..], self.tables.numbering);
        let is_float = |value: Value| self.function[value].ty.class() == Class::Float;
        match inst.op {
            Op::Binary(binary) => {
                self.binary(binary, args);
                if binary.is_comparison() {
                    self.sink().i64_extend_i32_u();
                }
            }
            Op::Float(float) => {
                self.float(float, args);
                if float.is_comparison() {
                    self.sink().i64_extend_i32_u();
                }
            }
            Op::Copy => _ = self.push(args[0]),
            Op::Quotient(Division::Signed) => self.quotient(args[0], args[1]),
            Op::Remainder(Division::Signed) => _ = self.push_all(args).i64_rem_s(),
            Op::Quotient(Division::Unsigned) => _ = self.push_all(args).i64_div_u(),
            Op::Remainder(Division::Unsigned) => _ = self.push_all(args).i64_rem_u(),
            Op::Quotient(Division::Narrow) => _ = self.push_low_halves(args).i32_div_u().i64_extend_i32_u(),
            Op::Remainder(Division::Narrow) => _ = self.push_low_halves(args).i32_rem_u().i64_extend_i32_u(),
            Op::LeadingZeros => _ = self.push_all(args).i64_clz(),
            Op::TrailingZeros => _ = self.push_all(args).i64_ctz(),
            Op::Select => {
                self.push_all(&[args[2], args[1], args[0]]).i64_eqz().select();
            }
            Op::Load(width, offset) => {
                let place = self.place(args[0], offset);
                match width {
                    Width::Byte => self.sink().i64_load8_u(place),
                    Width::Word if is_float(value) => self.sink().f64_load(place),
                    Width::Word => self.sink().i64_load(place),
                };
            }
            Op::Store(width, offset) => {
                let place = self.place(args[0], offset);
                match width {
                    Width::Byte => self.push(args[1]).i64_store8(place),
                    Width::Word if is_float(args[1]) => self.push(args[1]).f64_store(place),
                    Width::Word => self.push(args[1]).i64_store(place),
                };
            }
            Op::Call(Callee::Direct(callee), _) => _ = self.push_all(args).call(numbering.function(callee)),
            Op::Call(..) => {
                let signature = self.indirect(args, types_of(self.function, self.function.results_of(value)));
                self.sink().call_indirect(0, signature);
            }
            Op::System(system) => _ = self.push_all(args).call(numbering.support(Support::of(system))),
            Op::Import(imported) => self.call_host(imported, args),
            Op::StackHasRoom => _ = self.sink().i64_const(1),
            op => unreachable!("{op:?} is no instruction for a back end"),
        }
        for result in self.function.results_of(value).collect::<Vec<_>>().into_iter().rev() {
            match self.variables.home(result) {
                Some(variable) => self.sink().local_set(variable.number()),
                None => self.sink().drop(),
            };
        }
    }

    /// Leaves the function by a call.
    pub fn tail_call(&mut self, callee: Callee, args: &[Value]) {
        if let Callee::Direct(callee) = callee {
            let index = self.tables.numbering.function(callee);
            self.push_all(args).return_call(index);
        } else {
            let signature = self.indirect(args, results_of(self.function));
            self.sink().return_call_indirect(0, signature);
        }
    }

    /// Pushes an `i32` that says whether the truth of a branch's test is as `expected`.
    pub fn condition(&mut self, test: Value, expected: bool) {
        let inst = &self.function[test];
        let pushed = match inst.op {
            Op::Binary(comparison) if self.variables.home(test).is_none() => {
                self.binary(comparison, &inst.args);
                true
            }
            Op::Float(comparison) if self.variables.home(test).is_none() => {
                self.float(comparison, &inst.args);
                true
            }
            _ => {
                self.push(test).i64_eqz();
                false
            }
        };
        if pushed != expected {
            self.sink().i32_eqz();
        }
    }

    /// Pushes a value.
    pub fn push(&mut self, value: Value) -> InstructionSink<'_> {
        let mut sink = self.code.instructions();
        match self.function[value].op {
            Op::Const(constant) | Op::Site(constant) => sink.i64_const(constant),
            Op::FloatConst(bits) => sink.f64_const(Ieee64::new(bits)),
            Op::Context(offset) => sink.i64_const(i64::from(CONTEXT) + i64::from(offset)),
            Op::FunctionAddress(function) => sink.i64_const(self.tables.address(function).into()),
            _ => sink.local_get(self.variables.home(value).expect("an operand has a variable").number()),
        };
        sink
    }

    /// Pushes values in order.
    pub fn push_all(&mut self, values: &[Value]) -> InstructionSink<'_> {
        for &value in values {
            self.push(value);
        }
        self.sink()
    }

    /// Where the next instruction goes.
    pub fn sink(&mut self) -> InstructionSink<'_> {
        self.code.instructions()
    }

    /// A comparison leaves an `i32`.
    fn binary(&mut self, binary: Binary, args: &[Value]) {
        if matches!(binary, Binary::MulHigh | Binary::MulHighUnsigned) {
            return self.high_product(args[0], args[1], binary == Binary::MulHigh);
        }
        let mut sink = self.push_all(args);
        match binary {
            Binary::Add => sink.i64_add(),
            Binary::Sub => sink.i64_sub(),
            Binary::Mul => sink.i64_mul(),
            Binary::MulHigh | Binary::MulHighUnsigned => unreachable!("it is made of several instructions"),
            Binary::And => sink.i64_and(),
            Binary::Or => sink.i64_or(),
            Binary::Xor => sink.i64_xor(),
            Binary::Shl => sink.i64_shl(),
            Binary::Shr => sink.i64_shr_s(),
            Binary::ShrUnsigned => sink.i64_shr_u(),
            Binary::Eq => sink.i64_eq(),
            Binary::Ne => sink.i64_ne(),
            Binary::Lt => sink.i64_lt_s(),
            Binary::Le => sink.i64_le_s(),
            Binary::Below => sink.i64_lt_u(),
            Binary::BelowEq => sink.i64_le_u(),
        };
    }

    /// Pushes values in order, each cut to an `i32`.
    pub fn push_low_halves(&mut self, values: &[Value]) -> InstructionSink<'_> {
        for &value in values {
            self.push(value).i32_wrap_i64();
        }
        self.sink()
    }

    /// WebAssembly has no wide product, so this is long multiplication with digits of 32 bits.
    fn high_product(&mut self, a: Value, b: Value, is_signed: bool) {
        const LOW: i64 = 0xffff_ffff;
        let digits = |this: &mut Self, places: [i64; 2]| {
            for (value, place) in [a, b].into_iter().zip(places) {
                this.push(value).i64_const(32 * place).i64_shr_u().i64_const(LOW).i64_and();
            }
            this.sink().i64_mul();
        };
        // The second column, with the carry from the first. It is needed twice, and engines compute it once.
        let middle = |this: &mut Self| {
            digits(this, [1, 0]);
            digits(this, [0, 0]);
            this.sink().i64_const(32).i64_shr_u().i64_add();
        };
        digits(self, [1, 1]);
        middle(self);
        self.sink().i64_const(32).i64_shr_u().i64_add();
        digits(self, [0, 1]);
        middle(self);
        self.sink().i64_const(LOW).i64_and().i64_add().i64_const(32).i64_shr_u().i64_add();
        // Read as unsigned, a negative factor was 2^64 too large.
        for (factor, other) in [(a, b), (b, a)].into_iter().filter(|_| is_signed) {
            self.push(factor).i64_const(63).i64_shr_s();
            self.push(other).i64_and().i64_sub();
        }
    }

    /// `i64.div_s` traps on `MIN / -1`, so -1 negates instead.
    fn quotient(&mut self, dividend: Value, divisor: Value) {
        if self.function.as_const(divisor).is_some_and(|divisor| divisor != -1) {
            self.push_all(&[dividend, divisor]).i64_div_s();
            return;
        }
        self.push(divisor).i64_const(-1).i64_eq().if_(BlockType::Result(ValType::I64));
        self.push(dividend).i64_const(-1).i64_mul().else_();
        self.push_all(&[dividend, divisor]).i64_div_s().end();
    }

    /// Pushes the address of an access, and gives the rest of it. That part cannot be negative.
    fn place(&mut self, address: Value, offset: i32) -> MemArg {
        self.push(address).i32_wrap_i64();
        if offset < 0 {
            self.sink().i32_const(offset).i32_add();
        }
        at(offset.max(0))
    }

    /// Pushes the operands of a call to an address, and gives the callee's type.
    fn indirect(&mut self, args: &[Value], results: Vec<ValType>) -> u32 {
        self.push_all(&args[1..]);
        self.push(args[0]).i32_wrap_i64();
        self.tables.signature(types_of(self.function, args[1..].iter().copied()), results)
    }
}

//! The operations on floats.

use quintet_ssa::ir::{Float, NAN_BITS, Value};

use super::instructions::Writer;

impl Writer<'_> {
    /// A comparison leaves an `i32`.
    pub(super) fn float(&mut self, float: Float, args: &[Value]) {
        let mut sink = self.push_all(args);
        match float {
            Float::Add => sink.f64_add(),
            Float::Sub => sink.f64_sub(),
            Float::Mul => sink.f64_mul(),
            Float::Div => sink.f64_div(),
            Float::Eq => sink.f64_eq(),
            Float::Ne => sink.f64_ne(),
            Float::Lt => sink.f64_lt(),
            Float::Le => sink.f64_le(),
            Float::Neg => sink.f64_neg(),
            Float::Abs => sink.f64_abs(),
            Float::Sqrt => sink.f64_sqrt(),
            Float::Floor => sink.f64_floor(),
            Float::Ceil => sink.f64_ceil(),
            Float::FromInt => sink.f64_convert_i64_s(),
            Float::ToInt => sink.i64_trunc_sat_f64_s(),
            Float::FromBits => sink.f64_reinterpret_i64(),
            Float::ToBits => {
                sink.i64_reinterpret_f64().i64_const(NAN_BITS as i64);
                // Only a NaN differs from itself.
                sink = self.push_all(&[args[0], args[0]]);
                sink.f64_eq().select()
            }
        };
    }
}

//! Multiplication by a constant, as shifts and additions where two steps do: a multiplier takes three.

use cranelift_codegen::ir::{self, InstBuilder};

use crate::native::builder::Builder;

pub fn multiply(clif: &mut Builder, word: ir::Value, factor: i64) -> ir::Value {
    let shifted = |clif: &mut Builder, word, count: u32| match count {
        0 => word,
        _ => clif.ins().ishl_imm_u(word, i64::from(count)),
    };
    let twos = factor.trailing_zeros() % 64;
    match factor >> twos {
        1 => shifted(clif, word, twos),
        // Both families add a shifted operand in one instruction.
        odd @ (3 | 5 | 9) => {
            let most = shifted(clif, word, odd.ilog2());
            let multiple = clif.ins().iadd(word, most);
            shifted(clif, multiple, twos)
        }
        odd @ 7.. if twos == 0 && (odd as u64 + 1).is_power_of_two() => {
            let more = shifted(clif, word, odd.count_ones());
            clif.ins().isub(more, word)
        }
        _ => clif.ins().imul_imm_s(word, factor),
    }
}

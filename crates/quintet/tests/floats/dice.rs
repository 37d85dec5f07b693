//! Seeded choices.

/// SplitMix64.
pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(seed)
    }

    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let word = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        word ^ word >> 31
    }

    /// A number from `low` to `high`, both included.
    pub fn between(&mut self, low: i32, high: i32) -> i32 {
        low + (self.word() % (high - low + 1) as u64) as i32
    }

    /// A number of up to so many bits, with each length as likely as any other.
    pub fn bits(&mut self, most: i32) -> u64 {
        self.word() >> (64 - self.between(1, most))
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.word() as usize % items.len()]
    }

    /// A float spread evenly over a range.
    pub fn within(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.word() as f64 / u64::MAX as f64)
    }

    /// A float that is some steps away from this one, and often very few.
    pub fn near(&mut self, x: f64) -> f64 {
        let most = self.pick(&[2, 44]);
        let steps = self.bits(most).cast_signed() * self.pick(&[1, -1]);
        f64::from_bits(x.to_bits().wrapping_add_signed(steps))
    }
}

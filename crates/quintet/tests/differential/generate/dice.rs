//! Seeded choices, arranged so that a program can be shrunk and stay valid.
//!
//! Each *part* of a program (a statement, an operand) draws from a stream of its own. A part that is *pruned* draws
//! only zeros, which every generator takes to mean its simplest choice, and the other parts draw what they did before.

/// Names a part. It is the seed of the part's stream.
pub type Part = u64;

/// The source of a generator's choices.
pub struct Dice {
    seed: u64,
    /// The state of the current part's stream, or nothing if the part is pruned.
    stream: Option<u64>,
    pruned: Vec<Part>,
    /// The parts that were not pruned, each before those inside it.
    pub parts: Vec<Part>,
}

impl Dice {
    pub fn new(seed: u64, pruned: &[Part]) -> Dice {
        Dice { seed, stream: Some(mix(seed)), pruned: pruned.to_vec(), parts: Vec::new() }
    }

    /// Starts a part, and gives what [`leave`](Self::leave) needs.
    pub fn enter(&mut self) -> Option<u64> {
        let part = self.word();
        let inner = self.stream.and((!self.pruned.contains(&part)).then_some(part));
        self.parts.extend(inner);
        std::mem::replace(&mut self.stream, inner)
    }

    /// Ends a part.
    pub fn leave(&mut self, outer: Option<u64>) {
        self.stream = outer;
    }

    /// A number from `low` to `high`, both included.
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + (self.word() % (high - low + 1) as u64) as usize
    }

    /// True so many times in a hundred.
    pub fn chance(&mut self, percent: usize) -> bool {
        self.between(0, 99) >= 100 - percent
    }

    /// One of the items.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.between(0, items.len() - 1)].clone()
    }

    /// One of the items, if there are any, and a late one more often than an early one.
    pub fn pick_recent<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items = Vec::from_iter(items);
        let last = items.len().checked_sub(1)?;
        let reach = if self.chance(60) { last } else { last.min(2) };
        Some(items.swap_remove(last - self.between(0, reach)))
    }

    /// An index into `weights`. Each program drops some choices and favours others, so that it is dense in a few
    /// features (Groce and others, "Swarm Testing").
    pub fn weighted(&mut self, weights: &[usize]) -> usize {
        let taste = mix(weights.iter().fold(self.seed, |hash, &weight| mix(hash ^ weight as u64)));
        let factor = |index: usize| if index == 0 { 2 } else { [0, 2, 2, 6][(taste >> (2 * index) & 3) as usize] };
        let weights = weights.iter().enumerate().map(|(index, weight)| weight * factor(index));
        let draw = self.between(1, weights.clone().sum());
        let totals = weights.scan(0, |total, weight| {
            *total += weight;
            Some(*total)
        });
        totals.take_while(|&total| total < draw).count()
    }

    /// An integer: small, or near a bound or a power of two.
    pub fn integer(&mut self) -> i64 {
        let near = self.pick(&[0, 0, -1, 1, -2, 2]);
        let magnitude = match self.weighted(&[12, 4, 2, 2, 2, 1]) {
            0 => self.between(0, 9) as i64,
            1 => self.pick(&[10, 16, 17, 64, 100, 255, 256, 1000, 65_536, 1_000_003, 1_000_000_007]),
            2 => (1i64 << self.pick(&[31, 32, 62, 63])).wrapping_add(near),
            3 => i64::MAX.wrapping_add(near),
            4 => (1i64 << self.between(1, 63)).wrapping_add(near),
            _ => (self.word() >> self.between(0, 40)) as i64,
        };
        if self.chance(25) { magnitude.wrapping_neg() } else { magnitude }
    }

    fn word(&mut self) -> u64 {
        self.stream.as_mut().map_or(0, |state| {
            *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
            mix(*state)
        })
    }
}

/// The finaliser of SplitMix64.
fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

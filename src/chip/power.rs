//! What the chip holds when its supply comes good.

use fastrand::Rng;

use super::{BusWidth, Instruction, State};
use crate::time::Nanos;

/// How the supply came up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Supply {
    /// `None` is the voltage that the module is made for.
    pub millivolts: Option<i32>,
    /// From 0.2 V to the working voltage.
    pub rise: Nanos,
    /// How long it had been off.
    pub off: Nanos,
    /// Chooses the junk in whatever the reset does not set.
    pub seed: u32,
}

impl Default for Supply {
    fn default() -> Self {
        Self { millivolts: None, rise: Nanos::millis(1), off: Nanos::seconds(1), seed: 0 }
    }
}

impl Supply {
    /// The range in which the chip's logic works (page 1).
    pub const MILLIVOLTS: std::ops::RangeInclusive<i32> = 2_700..=5_500;

    /// Whether the internal reset works (figure 28).
    pub fn resets(self) -> bool {
        (Nanos::micros(100)..=Nanos::millis(10)).contains(&self.rise) && self.off >= Nanos::millis(1)
    }

    /// The registers and memories at power-on, and the half byte that a failed reset may leave.
    pub(super) fn starting_state(self) -> (State, Option<u8>) {
        let mut random = Rng::with_seed(self.seed.into());
        // Taken from whole 64-bit draws, so that every platform gets the same junk.
        let mut junk = || random.u64(..) as u8;
        let mut state = State::after_reset(std::array::from_fn(|_| junk()));
        if self.resets() {
            return (state, None);
        }
        state.ddram = std::array::from_fn(|_| junk());
        for (first, options) in [(0x20, 0x1F), (0x08, 0x07), (0x04, 0x03), (0x40, 0xBF)] {
            state.execute(Instruction::decode(first | junk() & options));
        }
        state.shift = junk() % 80;
        let mid_byte = state.function.bus == BusWidth::Four && junk() & 1 == 1;
        (state, mid_byte.then(|| junk() >> 4))
    }
}

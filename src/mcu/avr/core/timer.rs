//! One timer/counter, with its two compare units. It is brought up to date only when something needs it.

// TIFRn
const TOV: u8 = 0x01;
const OCFA: u8 = 0x02;
pub const ICF: u8 = 0x20;

/// What makes the counter go up.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Clock {
    #[default]
    None,
    /// Once in two to the power of this many cycles.
    Divided(u8),
    Pin {
        rising: bool,
    },
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Shape {
    /// Normal, or clear on compare.
    #[default]
    Plain,
    FastPwm,
    PhaseCorrect,
    PhaseAndFrequencyCorrect,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Top {
    #[default]
    Max,
    Fixed(u16),
    Ocra,
    Icr,
}

#[derive(Clone, Default)]
pub struct Timer {
    pub max: u16,
    pub clock: Clock,
    shape: Shape,
    top: Top,
    /// The COM bits of the two compare units.
    output_modes: [u8; 2],
    pub outputs: [bool; 2],
    pub count: u16,
    is_going_down: bool,
    compare: [u16; 2],
    /// What was written to the compare registers. A PWM mode takes it up once in each period.
    pub buffered: [u16; 2],
    pub capture: u16,
    /// A write to the counter stops the next compare.
    is_compare_blocked: bool,
}

impl Timer {
    pub fn up_to(max: u16) -> Self {
        Self { max, ..Self::default() }
    }

    /// Takes TCCRnA and TCCRnB, but for the clock.
    pub fn configure(&mut self, control_a: u8, control_b: u8) {
        use Shape::{FastPwm, PhaseAndFrequencyCorrect, PhaseCorrect, Plain};
        let mode = control_a & 3 | control_b >> 1 & if self.max == 0xFF { 0x04 } else { 0x0C };
        let fixed = Top::Fixed((0x80 << (mode & 3)) - 1);
        (self.shape, self.top) = match (self.max, mode) {
            (0xFF, 1) => (PhaseCorrect, Top::Max),
            (0xFF, 2) => (Plain, Top::Ocra),
            (0xFF, 3) => (FastPwm, Top::Max),
            (0xFF, 5) => (PhaseCorrect, Top::Ocra),
            (0xFF, 7) => (FastPwm, Top::Ocra),
            (0xFF, _) => (Plain, Top::Max),
            (_, 1..=3) => (PhaseCorrect, fixed),
            (_, 4) => (Plain, Top::Ocra),
            (_, 5..=7) => (FastPwm, fixed),
            (_, 8) => (PhaseAndFrequencyCorrect, Top::Icr),
            (_, 9) => (PhaseAndFrequencyCorrect, Top::Ocra),
            (_, 10) => (PhaseCorrect, Top::Icr),
            (_, 11) => (PhaseCorrect, Top::Ocra),
            (_, 12) => (Plain, Top::Icr),
            (_, 14) => (FastPwm, Top::Icr),
            (_, 15) => (FastPwm, Top::Ocra),
            _ => (Plain, Top::Max),
        };
        self.output_modes = [control_a >> 6, control_a >> 4 & 3];
        self.is_going_down &= self.has_two_slopes();
        if self.shape == Plain {
            self.compare = self.buffered;
        }
    }

    pub fn set_count(&mut self, count: u16) {
        (self.count, self.is_compare_blocked) = (count, true);
    }

    pub fn set_compare(&mut self, unit: usize, value: u16) {
        self.buffered[unit] = value;
        if self.shape == Shape::Plain {
            self.compare[unit] = value;
        }
    }

    /// The FOC bit, which acts on the output as a match would.
    pub fn force(&mut self, unit: usize) {
        if self.shape == Shape::Plain {
            self.act_on_match(unit);
        }
    }

    /// An edge on the capture pin. Gives the flag that it sets.
    pub fn capture_count(&mut self) -> u8 {
        if self.top == Top::Icr {
            return 0;
        }
        self.capture = self.count;
        ICF
    }

    /// The level that a compare unit puts on its pin, if it has taken the pin.
    pub fn output(&self, unit: usize) -> Option<bool> {
        let toggles = self.shape == Shape::Plain || unit == 0 && matches!(self.top, Top::Ocra | Top::Icr);
        (self.output_modes[unit] > 1 || self.output_modes[unit] == 1 && toggles).then_some(self.outputs[unit])
    }

    fn has_two_slopes(&self) -> bool {
        matches!(self.shape, Shape::PhaseCorrect | Shape::PhaseAndFrequencyCorrect)
    }

    fn top(&self) -> u16 {
        match self.top {
            Top::Max => self.max,
            Top::Fixed(top) => top,
            Top::Ocra => self.compare[0],
            Top::Icr => self.capture,
        }
    }

    /// How many ticks will only change the count.
    pub fn quiet_ticks(&self) -> u64 {
        let [a, b] = self.compare;
        let distance = |mark: u16| {
            if self.is_going_down { self.count.wrapping_sub(mark) } else { mark.wrapping_sub(self.count) }
        };
        let to_end = if self.is_going_down { self.count.saturating_sub(1) } else { distance(self.max) };
        distance(a).min(distance(b)).min(distance(self.top())).min(to_end).into()
    }

    /// Counts only `ticks` that are known to be quiet.
    #[inline(always)]
    pub fn count_quietly(&mut self, ticks: u64) {
        self.count = if self.is_going_down { self.count - ticks as u16 } else { self.count + ticks as u16 };
        self.is_compare_blocked &= ticks == 0;
    }

    /// Gives the flags that were set.
    pub fn advance(&mut self, mut ticks: u64) -> u8 {
        let mut flags = 0;
        loop {
            let quiet = self.quiet_ticks().min(ticks);
            self.count_quietly(quiet);
            if quiet == ticks {
                return flags;
            }
            flags |= self.tick();
            ticks -= quiet + 1;
        }
    }

    /// A flag is set as the counter leaves the value that matches.
    fn tick(&mut self) -> u8 {
        let (count, is_at_top) = (self.count, self.count == self.top() && !self.is_going_down);
        let mut flags = if is_at_top && self.top == Top::Icr { ICF } else { 0 };
        if self.has_two_slopes() && (is_at_top || self.is_going_down && count == 0) {
            self.is_going_down = is_at_top && count > 0;
            if is_at_top == (self.shape == Shape::PhaseCorrect) || count == 0 {
                self.compare = self.buffered;
            }
        }
        let is_blocked = std::mem::take(&mut self.is_compare_blocked);
        for unit in 0..2 {
            if count == self.compare[unit] && !is_blocked {
                flags |= OCFA << unit;
                self.act_on_match(unit);
            }
        }
        if self.is_going_down {
            self.count -= 1;
            return flags | if self.count == 0 { TOV } else { 0 };
        } else if count < self.max && (!is_at_top || is_blocked && self.shape == Shape::Plain) {
            self.count += 1;
            return flags;
        }
        self.count = 0;
        if self.shape == Shape::FastPwm {
            self.compare = self.buffered;
            for unit in (0..2).filter(|&unit| self.output_modes[unit] > 1) {
                self.outputs[unit] = self.output_modes[unit] == 2;
            }
        }
        flags | if count == self.max || self.shape != Shape::Plain { TOV } else { 0 }
    }

    fn act_on_match(&mut self, unit: usize) {
        self.outputs[unit] = match self.output_modes[unit] {
            0 => self.outputs[unit],
            1 => !self.outputs[unit],
            mode => (mode == 3) != self.is_going_down,
        };
    }
}

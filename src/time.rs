//! Simulated time and clock rates.

use std::fmt;
use std::ops::{Add, AddAssign, Sub};

use serde::{Deserialize, Serialize};

/// An instant or a span of simulated time. Arithmetic saturates at both ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Nanos(pub u64);

const UNITS: [(u64, &str); 4] = [(1_000_000_000, "s"), (1_000_000, "ms"), (1_000, "µs"), (1, "ns")];

impl Nanos {
    pub const ZERO: Self = Self(0);
    pub const MAX: Self = Self(u64::MAX);

    pub const fn micros(count: u64) -> Self {
        Self(count * 1_000)
    }

    pub const fn millis(count: u64) -> Self {
        Self(count * 1_000_000)
    }

    pub const fn seconds(count: u64) -> Self {
        Self(count * 1_000_000_000)
    }

    pub fn times(self, count: u64) -> Self {
        Self(self.0.saturating_mul(count))
    }

    /// Reads `4.1ms`, `4,1 ms`, `100us` and the like. The unit is required.
    pub fn parse(text: &str) -> Option<Self> {
        let units = [("ns", 0), ("us", 3), ("µs", 3), ("μs", 3), ("ms", 6), ("s", 9)];
        parse_quantity(text, &units).map(Self)
    }

    /// The time with every digit kept, for instants that three figures would not tell apart.
    pub fn exact(self) -> String {
        let (scale, unit) = self.unit();
        format!("{}\u{a0}{unit}", decimal(self.0, scale))
    }

    fn unit(self) -> (u64, &'static str) {
        UNITS.into_iter().find(|&(scale, _)| self.0 >= scale).unwrap_or((1, "ns"))
    }
}

/// Three significant figures, as datasheets give them: `37 µs`, `1.52 ms`.
impl fmt::Display for Nanos {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let step = 10u64.pow(self.0.checked_ilog10().unwrap_or(0).saturating_sub(2));
        formatter.write_str(&Self(self.0.saturating_add(step / 2) / step * step).exact())
    }
}

impl Add for Nanos {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Nanos {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Nanos {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

/// The rate of a clock; never zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hertz(u32);

impl Hertz {
    pub const fn new(count: u32) -> Self {
        assert!(count > 0);
        Self(count)
    }

    pub const fn kilo(count: u32) -> Self {
        Self::new(count * 1_000)
    }

    /// Reads `270kHz`, `4 MHz` or `32768Hz`.
    pub fn parse(text: &str) -> Option<Self> {
        let hertz = parse_quantity(text, &[("hz", 0), ("khz", 3), ("k", 3), ("mhz", 6)])?;
        u32::try_from(hertz).ok().filter(|&hertz| hertz > 0).map(Self)
    }

    /// How long `count` periods last, rounded down.
    pub fn clocks(self, count: u32) -> Nanos {
        self.periods(count.into())
    }

    pub fn periods(self, count: u64) -> Nanos {
        let rate = u64::from(self.0);
        Nanos::seconds(count / rate) + Nanos(count % rate * 1_000_000_000 / rate)
    }

    pub fn per_second(self) -> u32 {
        self.0
    }

    pub fn divided(self, by: u64) -> Self {
        Self((u64::from(self.0) / by.max(1)).max(1) as u32)
    }

    /// How many whole periods fit in `span`.
    pub fn periods_in(self, span: Nanos) -> u64 {
        let rate = u64::from(self.0);
        (span.0 / 1_000_000_000).saturating_mul(rate).saturating_add(span.0 % 1_000_000_000 * rate / 1_000_000_000)
    }

    /// What a delay of `span` at the `reference` rate becomes at this one.
    pub fn rescale(self, span: Nanos, reference: Self) -> Nanos {
        Nanos(span.0.saturating_mul(reference.0.into()) / u64::from(self.0))
    }
}

impl fmt::Display for Hertz {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scale, unit) = if self.0 >= 1_000_000 { (1_000_000, "MHz") } else { (1_000, "kHz") };
        write!(formatter, "{}\u{a0}{unit}", decimal(self.0.into(), scale))
    }
}

/// `value / scale` in full, with no trailing zeros. `scale` is a power of ten.
pub fn decimal(value: u64, scale: u64) -> String {
    let text = format!("{}.{:0width$}", value / scale, value % scale, width = scale.ilog10() as usize);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// Reads a decimal number and one of `units`, each given with its power of ten.
/// Digits below the smallest unit are rounded.
pub fn parse_quantity(text: &str, units: &[(&str, usize)]) -> Option<u64> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.find(|c: char| !matches!(c, '0'..='9' | '.' | ',')).unwrap_or(text.len()));
    let &(_, power) = units.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit.trim()))?;
    let (whole, fraction) = number.split_once(['.', ',']).unwrap_or((number, ""));
    // `1,000` is a thousand to one reader and one to another.
    let ambiguous = number.contains(',') && fraction.len() == 3 && !matches!(whole, "" | "0");
    if whole.len() + fraction.len() == 0 || ambiguous || fraction.contains(['.', ',']) {
        return None;
    }
    let padded = format!("{fraction:0<width$}", width = power + 1);
    let value: u64 = format!("0{whole}{}", &padded[..power]).parse().ok()?;
    value.checked_add(u64::from(padded.as_bytes()[power] >= b'5'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_in_every_unit_and_with_either_decimal_mark() {
        for text in ["4.1ms", "4,1 MS", "4100us", "4100 µs", "4100μs", "4100000ns", "0.0041s", ".0041s"] {
            assert_eq!(Nanos::parse(text), Some(Nanos(4_100_000)), "{text}");
        }
    }

    #[test]
    fn doubtful_times_are_refused() {
        for text in ["", "5", "ms", "-1ms", "1.2.3ms", "1,000us", "5 min", "99999999999999999999s"] {
            assert_eq!(Nanos::parse(text), None, "{text}");
        }
    }

    #[test]
    fn times_print_with_three_figures_or_in_full() {
        let shown = |nanos| Nanos(nanos).to_string().replace('\u{a0}', " ");
        assert_eq!([0, 230, 37_037, 1_518_518, 999_999].map(shown), ["0 ns", "230 ns", "37 µs", "1.52 ms", "1 ms"]);
        assert_eq!(Nanos(25_203_100).exact(), "25.2031\u{a0}ms");
    }

    #[test]
    fn a_clock_never_stands_still() {
        assert_eq!(Hertz::parse("0kHz"), None);
        assert_eq!(Hertz::parse("0.27 MHz"), Some(Hertz::kilo(270)));
    }
}

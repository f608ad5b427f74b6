//! How dark a dot is, from the voltage across the glass and the duty.

use std::fmt;

use super::Module;
use crate::chip::Lines;
use crate::time::{decimal, parse_quantity};

/// The contrast pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vo {
    Millivolts(i32),
    Open,
}

impl Vo {
    const BEST_MILLIVOLTS: i32 = 600;
    pub const BEST: Self = Self::Millivolts(Self::BEST_MILLIVOLTS);

    /// Reads `0.6V`, `600mV`, `-1.5 V` or `open`.
    pub fn parse(text: &str) -> Option<Self> {
        if text.eq_ignore_ascii_case("open") {
            return Some(Self::Open);
        }
        let (sign, size) = text.strip_prefix(['-', '−', '–']).map_or((1, text), |size| (-1, size));
        let millivolts = i32::try_from(parse_quantity(size, &[("v", 3), ("", 3), ("mv", 0)])?).ok()? * sign;
        (-6_000..=5_500).contains(&millivolts).then_some(Self::Millivolts(millivolts))
    }
}

impl fmt::Display for Vo {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Millivolts(millivolts) = *self else { return formatter.write_str("open") };
        let sign = if millivolts < 0 { "-" } else { "" };
        write!(formatter, "{sign}{}\u{a0}V", decimal(millivolts.unsigned_abs().into(), 1_000))
    }
}

/// Whether text can be read at a setting of Vo.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Legibility {
    /// Lit dots do not darken.
    Blank,
    Faint,
    Good,
    /// Unlit dots show as blocks behind the text.
    Heavy,
    /// Unlit dots are as dark as lit ones.
    Black,
}

impl Legibility {
    pub fn is_readable(self) -> bool {
        !matches!(self, Self::Blank | Self::Black)
    }
}

/// The darkness, from 0 to 1, of each kind of dot.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shades {
    pub lit: f32,
    pub unlit: f32,
    pub unscanned: f32,
}

/// With 1/5 bias a dot sees this share of the drive while another row is selected.
const BIAS: f32 = 0.2;
/// The darkening curve, in units of what an unlit dot sees at the best Vo in the glass's own mode.
/// No datasheet gives it: these values show text for a Vo of 0 to 1.5 V, as common glass does.
const HALF_DARK: f32 = 1.127;
const STEEPNESS: f32 = 19.6;

/// The RMS share of the drive on a dot that sees `selected` during its own row's slot.
fn rms(selected: f32, duty: usize) -> f32 {
    ((selected * selected + (duty - 1) as f32 * BIAS * BIAS) / duty as f32).sqrt()
}

impl Module {
    /// The voltage on VDD.
    pub fn supply_millivolts(&self) -> i32 {
        self.supply.millivolts.unwrap_or(self.spec.controller.supply_millivolts())
    }

    /// The glass sees VDD less Vo, so the best Vo follows the supply.
    pub fn best_vo(&self) -> Vo {
        Vo::Millivolts(Vo::BEST_MILLIVOLTS + self.supply_millivolts() - self.spec.controller.supply_millivolts())
    }

    /// The glass is taken to suit its number of lines, and the supply that the controller is made for.
    pub(super) fn shades(&self, duty: usize) -> Shades {
        let Vo::Millivolts(vo) = self.vo else { return Shades::default() };
        let best = self.spec.controller.supply_millivolts() - Vo::BEST_MILLIVOLTS;
        let drive = (self.supply_millivolts() - vo).max(0) as f32 / best as f32;
        let unlit = 1.0 - 2.0 * BIAS;
        let darkness = |share: f32| {
            let level = drive * share / rms(unlit, self.own_duty());
            1.0 / (1.0 + (STEEPNESS * (HALF_DARK - level)).exp())
        };
        Shades { lit: darkness(rms(1.0, duty)), unlit: darkness(rms(unlit, duty)), unscanned: darkness(BIAS) }
    }

    /// How Vo suits the glass in the mode that it is made for.
    pub fn legibility(&self) -> Legibility {
        self.shades(self.own_duty()).legibility()
    }

    fn own_duty(&self) -> usize {
        if self.geometry.lines == Lines::Two { 16 } else { 8 }
    }
}

impl Shades {
    pub fn legibility(self) -> Legibility {
        match (self.lit - self.unlit, self.unlit > 0.3) {
            (..0.08, false) => Legibility::Blank,
            (..0.08, true) => Legibility::Black,
            (..0.5, false) => Legibility::Faint,
            (..0.5, true) => Legibility::Heavy,
            _ => Legibility::Good,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dot_voltages_match_the_published_fractions() {
        let thousandths = |duty| [1.0, 0.6].map(|selected| (rms(selected, duty) * 1_000.0).round() as u32);
        assert_eq!([16, 11, 8].map(thousandths), [[316, 245], [357, 263], [400, 283]]);
    }

    #[test]
    fn lower_vo_is_darker() {
        let at = |text| Module { vo: Vo::parse(text).unwrap(), ..Module::default() }.legibility();
        use Legibility::*;
        assert_eq!(
            ["open", "5V", "2V", "1.5V", "0.6V", "0V", "-1V"].map(at),
            [Blank, Blank, Blank, Faint, Good, Heavy, Black]
        );
    }

    #[test]
    fn half_the_duty_turns_unlit_dots_into_blocks() {
        let module = Module::default();
        assert!(module.shades(16).unlit < 0.1 && module.shades(8).unlit > 0.5 && module.shades(8).unscanned < 0.01);
    }
}

//! One small rule for each kind of fault.

mod busy;
mod cgram;
mod encoding;
mod flicker;
mod host;
mod instructions;
mod nibbles;
mod replaced;
mod stale;
mod startup;
mod stray;
mod visibility;
mod waiting;
mod window;
mod wiring;

use super::log::Log;
use crate::bench::{Bench, Happening, HostState, Observation, Origin, Trace};
use crate::chip::{Event, State, Strobe};
use crate::panel::Screen;
use crate::time::Nanos;

/// The bench as it is when the findings are asked for.
pub struct Ending<'a> {
    pub screen: Screen<'a>,
    pub trace: &'a Trace,
    pub at: Nanos,
    pub resolution: Nanos,
    pub is_lit: bool,
    pub vo_origin: Origin,
    pub host: HostState,
    /// The same as `at`, if a program is still running and is to be given the benefit of the doubt.
    pub cut_at: Option<Nanos>,
}

impl<'a> Ending<'a> {
    pub fn of<O>(bench: &'a Bench<O>, host: HostState, cut_at: Option<Nanos>) -> Self {
        Self {
            screen: bench.screen(),
            trace: bench.trace(),
            at: bench.now(),
            resolution: bench.resolution(),
            is_lit: bench.socket().backlight,
            vo_origin: bench.vo_origin,
            host,
            cut_at,
        }
    }

    /// Where the run was cut, unless a fault has stood `since` so long before that it is unlikely to be undone.
    fn cut_soon_after(&self, since: Nanos) -> Option<Nanos> {
        self.cut_at.filter(|&at| at - since < Nanos::millis(1_000))
    }
}

pub trait Rule {
    /// A pulse of E, with the chip's state just after it.
    fn strobe(&mut self, _strobe: &Strobe, _state: &State, _seen: &Observation, _log: &mut Log) {}

    /// Anything but a pulse.
    fn observe(&mut self, _seen: &Observation, _log: &mut Log) {}

    /// Reports what only the end of the run can show. It may be called many times.
    fn conclude(&self, _ending: &Ending, _log: &mut Log) {}
}

macro_rules! rules {
    ($($name:ident: $rule:ty,)*) => {
        #[derive(Clone, Default)]
        pub struct Rules { $($name: $rule),* }

        impl Rule for Rules {
            fn observe(&mut self, seen: &Observation, log: &mut Log) {
                if let (Happening::Chip(Event::Strobe(strobe)), Some(chip)) = (&seen.what, &seen.socket.chip) {
                    $(self.$name.strobe(strobe, chip.state(), seen, log);)*
                    return;
                }
                if matches!(seen.what, Happening::PowerOff | Happening::Joined { .. }) {
                    // The chip forgets everything, and so do the rules.
                    *self = Self::default();
                }
                $(self.$name.observe(seen, log);)*
            }

            fn conclude(&self, ending: &Ending, log: &mut Log) {
                $(self.$name.conclude(ending, log);)*
            }
        }
    };
}

rules! {
    control_lines: wiring::ControlLines,
    electrical: wiring::Electrical,
    busy: busy::BusyTime,
    nibbles: nibbles::Nibbles,
    power_on: startup::PowerOn,
    start_sequence: startup::StartSequence,
    addresses: instructions::Addresses,
    display_off: visibility::DisplayOff,
    cleared: visibility::ClearedAtOnce,
    contrast: visibility::Contrast,
    off_screen: window::OffScreen,
    function_set: instructions::FunctionSet,
    row_order: window::RowOrder,
    left_in_cgram: cgram::LeftInCgram,
    undefined_glyph: cgram::UndefinedGlyph,
    encoding: encoding::Encoding,
    stray_code: stray::StrayCode,
    stale_text: stale::StaleText,
    flicker: flicker::Flicker,
    glyph_replaced: replaced::GlyphReplaced,
    backlight: visibility::Backlight,
    waiting: waiting::Waiting,
    host: host::HostFaults,
}

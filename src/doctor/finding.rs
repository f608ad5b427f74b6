//! A fault as the doctor reports it: where it was, how bad it is, and what it led to.

use super::{Entry, Fault};
use crate::bench::Origin;
use crate::chip::Pin;
use crate::codes::{Code, Severity};
use crate::i18n::Message;
use crate::mcu::{Program, Symptom};
use crate::time::Nanos;

/// A kind of fault, described by its first occurrence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub fault: Fault,
    pub at: Nanos,
    pub origin: Origin,
    pub is_in_library: bool,
    pub count: u32,
    /// When the run was cut, if its program was still running and may yet put this right.
    pub cut_at: Option<Nanos>,
    /// What to do about it in the program's own language.
    pub advice: Option<Message>,
    /// The rows of text that the traffic gives once the wires are mended.
    pub meant: Option<Vec<String>>,
    /// What this fault brought about.
    pub consequences: Vec<Finding>,
}

impl Finding {
    pub fn code(&self) -> Code {
        self.fault.code()
    }

    pub fn severity(&self) -> Severity {
        if self.cut_at.is_some() || self.is_excused() { Severity::Note } else { self.fault.severity() }
    }

    /// Whether it is a library's own breach of the datasheet, in which nothing was lost.
    pub fn is_excused(&self) -> bool {
        let is_breach = matches!(
            self.fault,
            Fault::Timing(_)
                | Fault::Contention { .. }
                | Fault::StaleRead { .. }
                | Fault::ThinMargin { .. }
                | Fault::InitWait { lost: false, .. }
        );
        self.is_in_library && is_breach
    }

    /// Gives it, and what it led to, the advice of the program's toolchain. Such advice is about a library's calls.
    pub fn advise(&mut self, program: &Program) {
        let byte = match self.fault {
            Fault::UndefinedGlyph { code, .. } => Some(code),
            // The entry mode that is to blame.
            Fault::OffScreen { entry: Entry::Shifting, .. } => Some(0x07),
            Fault::OffScreen { entry: Entry::Backwards, .. } => Some(0x04),
            _ => None,
        };
        let may_use_library = self.is_in_library || program.image.places.is_empty();
        self.advice = program.advise(Symptom { code: self.code(), byte }).filter(|_| may_use_library);
        self.consequences.iter_mut().for_each(|consequence| consequence.advise(program));
    }

    /// The module's pins whose wires are at fault.
    pub fn pins(&self) -> Vec<Pin> {
        let lines = match self.fault {
            Fault::LineStuck { pin, .. } => pin.mask(),
            Fault::LinesCrossed { lines } | Fault::LinesBridged { lines } | Fault::LinesSwapped { lines, .. } => lines,
            Fault::NoStrobe | Fault::EInverted { .. } => Pin::E.mask(),
            Fault::RwHigh { .. } | Fault::RwLeftHigh { .. } => Pin::Rw.mask(),
            Fault::RsOpen => Pin::Rs.mask(),
            Fault::NibbleOrder => 0xF0,
            _ => 0,
        };
        Pin::among(lines).collect()
    }

    /// This finding and its consequences.
    pub fn family(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.consequences)
    }

    /// The stretch of the waveform that shows the fault; `None` when the bus is not to blame.
    pub fn span(&self) -> Option<(Nanos, Nanos)> {
        Some(match self.fault {
            Fault::Contrast { .. }
            | Fault::LowSupply { .. }
            | Fault::FailedReset
            | Fault::NoStrobe
            | Fault::NothingSent { .. } => return None,
            Fault::Host(_) if self.code() == Code::MissingPrefix => return None,
            Fault::Timing(violation) => (violation.from.min(violation.to), violation.from.max(violation.to)),
            Fault::Busy { busy, .. } => (busy.since, self.at),
            Fault::OutOfStep { shown_at, .. } => (self.at, shown_at),
            Fault::PowerOnWait { waited, .. } | Fault::InitWait { waited, .. } | Fault::ThinMargin { waited, .. } => {
                (self.at - waited, self.at)
            }
            _ => (self.at, self.at),
        })
    }
}

//! What the doctor can find, as typed facts.

use crate::bench::{HostState, Origin};
use crate::chip::{Busy, Limit, Strobe, Task, Violation};
use crate::codes::{Code, Severity};
use crate::connector::HostFault;
use crate::i18n::Message;
use crate::mcu::{Program, Symptom};
use crate::panel::{Geometry, Legibility, Vo};
use crate::time::{Hertz, Nanos};

/// How a lost nibble showed itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    /// RS or R/W differed between the two halves of a byte.
    MixedHalves,
    /// The chip paired pulses that the host sent far apart.
    LatePartner,
    /// The run ended with half a byte waiting.
    LeftOver,
    /// The host sends whole bytes to a chip in 4-bit mode.
    WideHost,
}

/// How the data lines seem to be crossed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Swap {
    AllReversed,
    UpperReversed,
    /// The host's DB7-4 go to DB3-0.
    Halves,
    Pair(u8, u8),
    UpperShuffled,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    NoStrobe,
    /// E never fell while the module had power.
    NothingSent {
        ran_for: Nanos,
        powered: bool,
        host: HostState,
    },
    RwHigh {
        open: bool,
    },
    RsOpen,
    LinesSwapped {
        swap: Swap,
        received: u8,
        meant: u8,
    },
    FailedReset,
    /// `lost`: the chip was still resetting.
    PowerOnWait {
        waited: Nanos,
        needed: Nanos,
        lost: bool,
    },
    InitWait {
        step: u8,
        waited: Nanos,
        needed: Nanos,
        lost: bool,
    },
    OutOfStep {
        slip: Slip,
        byte: u8,
        shown_at: Nanos,
    },
    /// `unpaired`: the chip, in 8-bit mode, took the first nibble of a pair for a whole byte.
    Busy {
        strobe: Strobe,
        busy: Busy,
        unpaired: bool,
    },
    PollStuck {
        polled: Nanos,
    },
    Contention {
        lines: u8,
    },
    OneLineMode {
        geometry: Geometry,
        second_line_used: bool,
        tall_font: bool,
    },
    LateFunctionSet {
        byte: u8,
    },
    /// `unseen`: some text was never on show.
    DisplayOff {
        unseen: bool,
    },
    /// `for_second_row`: the address looks like that of row 2 without its top bit.
    LeftInCgram {
        byte: u8,
        address: u8,
        for_second_row: bool,
    },
    InvalidAddress {
        address: u8,
        became: u8,
    },
    WrongEncoding {
        meant: char,
        utf8: bool,
    },
    UndefinedGlyph {
        code: u8,
        rows_written: u8,
        rows: u8,
    },
    RowOrder {
        from_row: u8,
        to_row: u8,
        geometry: Geometry,
    },
    OffScreen {
        code: u8,
        address: u8,
        geometry: Geometry,
    },
    /// `replaced`: other text followed at once.
    ClearedAtOnce {
        shown_for: Nanos,
        replaced: bool,
    },
    StaleRead {
        byte: u8,
        address: u8,
    },
    /// `is_customary`: a capture shows the wait that the stock libraries make.
    ThinMargin {
        is_customary: bool,
        task: Task,
        waited: Nanos,
        needed: Nanos,
    },
    Contrast {
        vo: Vo,
        legibility: Legibility,
    },
    Timing(Violation),
    Host(HostFault),
    /// A wait of `waited` would be `meant` at the `usual` clock. `harmful` is the severity of what came of it.
    FastClock {
        clock: Hertz,
        usual: Hertz,
        waited: Nanos,
        meant: Nanos,
        harmful: Severity,
    },
}

impl Fault {
    pub fn code(&self) -> Code {
        match self {
            Self::Host(fault) => fault.code,
            Self::FastClock { .. } => Code::FastClock,
            Self::NoStrobe => Code::NoStrobe,
            Self::NothingSent { .. } => Code::NothingSent,
            Self::RwHigh { .. } => Code::RwHigh,
            Self::RsOpen => Code::RsOpen,
            Self::LinesSwapped { .. } => Code::DataLinesSwapped,
            Self::FailedReset => Code::FailedReset,
            Self::PowerOnWait { .. } => Code::PowerOnWait,
            Self::InitWait { .. } => Code::InitWait,
            Self::OutOfStep { .. } => Code::NibbleOutOfStep,
            Self::Busy { .. } => Code::WriteWhileBusy,
            Self::PollStuck { .. } => Code::PollStuck,
            Self::Contention { .. } => Code::BusContention,
            Self::OneLineMode { .. } => Code::OneLineMode,
            Self::LateFunctionSet { .. } => Code::LateFunctionSet,
            Self::DisplayOff { .. } => Code::DisplayOff,
            Self::LeftInCgram { .. } => Code::LeftInCgram,
            Self::InvalidAddress { .. } => Code::InvalidAddress,
            Self::WrongEncoding { .. } => Code::WrongEncoding,
            Self::UndefinedGlyph { .. } => Code::UndefinedGlyph,
            Self::RowOrder { .. } => Code::RowOrder,
            Self::OffScreen { .. } => Code::OffScreen,
            Self::ClearedAtOnce { .. } => Code::ClearedAtOnce,
            Self::StaleRead { .. } => Code::StaleRead,
            Self::ThinMargin { .. } => Code::ThinMargin,
            Self::Contrast { .. } => Code::Contrast,
            Self::Timing(violation) => match violation.limit {
                Limit::Cycle => Code::ECycle,
                Limit::PulseWidth => Code::EPulseWidth,
                Limit::AddressSetup => Code::AddressSetup,
                Limit::AddressHold => Code::AddressHold,
                Limit::DataSetup => Code::DataSetup,
                Limit::DataHold => Code::DataHold,
                Limit::ReadDelay | Limit::ReadHold => Code::ReadTooEarly,
            },
        }
    }

    /// That of its code, except in the cases here, which do less harm.
    pub fn severity(&self) -> Severity {
        match *self {
            Self::Host(ref fault) => fault.severity,
            Self::FastClock { harmful, .. } => harmful,
            Self::OneLineMode { second_line_used: false, tall_font: true, .. }
            | Self::DisplayOff { unseen: false }
            | Self::ThinMargin { is_customary: true, .. }
            | Self::ClearedAtOnce { replaced: true, .. } => Severity::Note,
            Self::ThinMargin { waited, needed, .. } if waited.times(100) >= needed.times(98) => Severity::Note,
            Self::Contrast { legibility, .. } if legibility.is_readable() => Severity::Note,
            Self::UndefinedGlyph { rows_written, rows, .. } if rows_written + 1 == rows => Severity::Note,
            Self::NothingSent { host: HostState::StillWorking, .. }
            | Self::PowerOnWait { lost: false, .. }
            | Self::InitWait { lost: false, .. }
            | Self::OneLineMode { second_line_used: false, .. } => Severity::Warning,
            _ => self.code().severity(),
        }
    }
}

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
        let byte = if let Fault::UndefinedGlyph { code, .. } = self.fault { Some(code) } else { None };
        let may_use_library = self.is_in_library || program.image.places.is_empty();
        self.advice = program.advise(Symptom { code: self.code(), byte }).filter(|_| may_use_library);
        self.consequences.iter_mut().for_each(|consequence| consequence.advise(program));
    }

    /// This finding and its consequences.
    pub fn family(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.consequences)
    }

    /// The stretch of the waveform that shows the fault; `None` when the bus is not to blame.
    pub fn span(&self) -> Option<(Nanos, Nanos)> {
        Some(match self.fault {
            Fault::Contrast { .. } | Fault::FailedReset | Fault::NoStrobe | Fault::NothingSent { .. } => return None,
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

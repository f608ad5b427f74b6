//! What the doctor can find, as typed facts.

use crate::bench::HostState;
use crate::chip::{Busy, Limit, Pin, Strobe, Task, Violation};
use crate::codes::{Code, Severity};
use crate::connector::HostFault;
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
    /// A nibble came alone, and the rest is in step without it.
    Stray,
    /// The host sends pairs, but no start-up put the chip in step with them.
    NoStartUp,
    /// The host sends pairs, and one of them is a Function set for 8 bits.
    EightBitMode,
    /// The same, but amid text, where that byte is likelier a digit.
    DigitAsInstruction,
}

/// What a line does in place of following the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stuck {
    Low,
    High,
    Open,
}

/// How a glyph came to lose its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Replacement {
    /// All eight places had just been filled.
    Ninth,
    /// All eight places had just been filled, and the address for a ninth is that of the first cell.
    PastTheEnd,
    /// It had only just been stored.
    Unused,
    /// Its code was on the panel, and was then used for the new glyph too.
    OnShow,
}

/// What the entry mode did with text that ended up out of sight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Usual,
    Backwards,
    Shifting,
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
    /// R/W was high for one nibble that the host meant to write.
    RwLeftHigh {
        nibble: u8,
    },
    RsOpen,
    LineStuck {
        pin: Pin,
        how: Stuck,
    },
    /// Here and below, `lines` is a mask of pins.
    LinesCrossed {
        lines: u16,
    },
    LinesBridged {
        lines: u16,
    },
    /// `is_harmful`: the screen would be different with E the right way up.
    EInverted {
        is_harmful: bool,
    },
    NibbleOrder,
    LowSupply {
        legibility: Legibility,
    },
    BeforeStart {
        has_glyphs: bool,
    },
    /// `drawing`: how much of each pass goes by before the text is whole again.
    Flicker {
        period: Nanos,
        drawing: Nanos,
        is_plain_to_see: bool,
    },
    /// `is_habit`: it has spoilt a number more than once.
    StaleText {
        code: u8,
        is_habit: bool,
    },
    /// `is_likely`: it is the instruction for the start of a row, and no character, or the word after it is lost.
    StrayCode {
        code: u8,
        is_likely: bool,
    },
    GlyphReplaced {
        code: u8,
        how: Replacement,
    },
    /// `was_lit`: some earlier text had the light.
    BacklightOff {
        has_backpack: bool,
        was_lit: bool,
    },
    LinesSwapped {
        swap: Swap,
        lines: u16,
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
        entry: Entry,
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
            Self::RwHigh { .. } | Self::RwLeftHigh { .. } => Code::RwHigh,
            Self::LineStuck { .. } => Code::LineStuck,
            Self::LinesCrossed { .. } => Code::LinesCrossed,
            Self::LinesBridged { .. } => Code::LinesBridged,
            Self::EInverted { .. } => Code::EInverted,
            Self::NibbleOrder => Code::NibbleOrder,
            Self::LowSupply { .. } => Code::LowSupply,
            Self::BeforeStart { .. } => Code::BeforeStart,
            Self::Flicker { .. } => Code::Flicker,
            Self::StaleText { .. } => Code::StaleText,
            Self::StrayCode { .. } => Code::StrayByte,
            Self::GlyphReplaced { .. } => Code::GlyphReplaced,
            Self::BacklightOff { .. } => Code::BacklightOff,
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
            | Self::Flicker { is_plain_to_see: false, .. }
            | Self::StaleText { is_habit: false, .. }
            | Self::StrayCode { is_likely: false, .. }
            | Self::GlyphReplaced { how: Replacement::Unused | Replacement::OnShow, .. }
            | Self::BacklightOff { was_lit: true, .. }
            | Self::LowSupply { legibility: Legibility::Good }
            | Self::ThinMargin { is_customary: true, .. }
            | Self::ClearedAtOnce { replaced: true, .. } => Severity::Note,
            Self::ThinMargin { waited, needed, .. } if waited.times(100) >= needed.times(98) => Severity::Note,
            Self::Contrast { legibility, .. } if legibility.is_readable() => Severity::Note,
            Self::UndefinedGlyph { rows_written, rows, .. } if rows_written + 1 == rows => Severity::Note,
            Self::NothingSent { host: HostState::StillWorking, .. }
            | Self::PowerOnWait { lost: false, .. }
            | Self::InitWait { lost: false, .. }
            | Self::EInverted { is_harmful: false }
            | Self::BeforeStart { has_glyphs: false }
            | Self::LowSupply { legibility: Legibility::Faint }
            | Self::OneLineMode { second_line_used: false, .. } => Severity::Warning,
            _ => self.code().severity(),
        }
    }
}

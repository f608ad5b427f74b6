//! The table of findings: each one's code, severity and category. `docs/findings.md` explains them.

use crate::i18n::has_message;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Allowed, but it may surprise.
    Note,
    /// It breaks a rule of the datasheet, or is very likely a slip.
    Warning,
    /// Something was lost or misread, or the text cannot be read.
    Error,
}

impl Severity {
    pub fn id(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// Where a fault lies. A fault can be the cause of one in a later category, and never in an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Category {
    /// Inside the processor, the script or the backpack.
    Host,
    /// In the wires or the supply.
    Wiring,
    /// Lost time and lost nibbles, which cause each other.
    Waiting,
    /// In reading the bus.
    Polling,
    /// In what ends up on the panel.
    Screen,
    /// A broken limit of the bus cycle.
    BusCycle,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tag {
    /// Wrong or missing bytes can lead to it.
    FromGarbling,
    /// It can be why a run fails on one module and not on another.
    VariesByModule,
    /// It is most often a note, so a goal that forbids it forbids the note too.
    UsuallyANote,
    /// A lesson's `quiet` lets it pass, as lessons in format 1 expect. A goal can forbid it by name.
    OutsideQuiet,
}

struct Row {
    id: &'static str,
    severity: Severity,
    category: Category,
    tags: &'static [Tag],
}

macro_rules! codes {
    ($($variant:ident $id:literal $severity:ident $category:ident [$($tag:ident),*],)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Code { $($variant),* }

        const ROWS: &[Row] = &[$(
            Row { id: $id, severity: Severity::$severity, category: Category::$category, tags: &[$(Tag::$tag),*] }
        ),*];

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }

        $(const _: () = assert!(
            has_message(concat!("doctor.title-", $id)) && has_message(concat!("doctor.avoided-", $id)),
            concat!("locales/doctor.toml needs `title-", $id, "` and `avoided-", $id, "`"),
        );)*
    };
}

// The severity is the worst that the finding can have. Within a category, a cause stands before its effects.
codes! {
    MissingPrefix     "missing-prefix"      Warning  Host      [OutsideQuiet],
    WrongAddress      "wrong-address"       Error    Host      [],
    WrongPinMap       "wrong-pin-map"       Error    Host      [],
    PinTaken          "pin-taken"           Error    Host      [],
    AnaloguePin       "analogue-pin"        Error    Host      [],
    InputPin          "input-pin"           Error    Host      [],
    OpenDrain         "open-drain"          Error    Host      [],
    TablePage         "table-page"          Error    Host      [],
    StackOverflow     "stack-overflow"      Error    Host      [],
    StackUnderflow    "stack-underflow"     Error    Host      [],
    StackInProgram    "stack-in-program"    Error    Host      [],
    OutOfRam          "out-of-ram"          Error    Host      [],
    IllegalOpcode     "illegal-opcode"      Error    Host      [],
    SerialOverrun     "serial-overrun"      Warning  Host      [],
    WatchdogReset     "watchdog-reset"      Warning  Host      [],
    FastClock         "fast-clock"          Error    Host      [],
    NotModelled       "not-modelled"        Error    Host      [UsuallyANote],
    WaitingForInput   "waiting-for-input"   Error    Host      [UsuallyANote],
    LineStuck         "line-stuck"          Error    Wiring    [],
    LinesCrossed      "lines-crossed"       Error    Wiring    [],
    LinesBridged      "lines-bridged"       Error    Wiring    [],
    EInverted         "e-inverted"          Error    Wiring    [],
    NibbleOrder       "nibble-order"        Error    Wiring    [],
    DataLinesSwapped  "data-lines-swapped"  Error    Wiring    [],
    NoStrobe          "no-strobe"           Error    Wiring    [],
    RwHigh            "rw-high"             Error    Wiring    [],
    RsOpen            "rs-open"             Error    Wiring    [],
    LowSupply         "low-supply"          Error    Wiring    [],
    FailedReset       "failed-reset"        Error    Wiring    [VariesByModule],
    PowerOnWait       "power-on-wait"       Error    Waiting   [VariesByModule],
    InitWait          "init-wait"           Error    Waiting   [VariesByModule],
    BeforeStart       "before-start"        Error    Waiting   [FromGarbling, VariesByModule, OutsideQuiet],
    NibbleOutOfStep   "nibble-out-of-step"  Error    Waiting   [FromGarbling, VariesByModule],
    WriteWhileBusy    "write-while-busy"    Error    Waiting   [FromGarbling, VariesByModule],
    PollStuck         "poll-stuck"          Error    Polling   [FromGarbling, VariesByModule],
    BusContention     "bus-contention"      Warning  Polling   [VariesByModule],
    NothingSent       "nothing-sent"        Error    Screen    [FromGarbling],
    OneLineMode       "one-line-mode"       Error    Screen    [FromGarbling],
    LateFunctionSet   "late-function-set"   Warning  Screen    [FromGarbling, VariesByModule],
    DisplayOff        "display-off"         Error    Screen    [FromGarbling],
    LeftInCgram       "left-in-cgram"       Warning  Screen    [FromGarbling],
    InvalidAddress    "invalid-address"     Warning  Screen    [FromGarbling, VariesByModule],
    WrongEncoding     "wrong-encoding"      Warning  Screen    [FromGarbling],
    GlyphReplaced     "glyph-replaced"      Warning  Screen    [FromGarbling, UsuallyANote, OutsideQuiet],
    StrayByte         "stray-code"          Warning  Screen    [FromGarbling, UsuallyANote, OutsideQuiet],
    UndefinedGlyph    "undefined-glyph"     Warning  Screen    [FromGarbling, VariesByModule],
    RowOrder          "row-order"           Warning  Screen    [FromGarbling],
    OffScreen         "off-screen"          Warning  Screen    [FromGarbling],
    Flicker           "flicker"             Warning  Screen    [FromGarbling, UsuallyANote, OutsideQuiet],
    StaleText         "stale-text"          Warning  Screen    [FromGarbling, UsuallyANote, OutsideQuiet],
    ClearedAtOnce     "cleared-at-once"     Warning  Screen    [FromGarbling],
    StaleRead         "stale-read"          Warning  Screen    [FromGarbling],
    ThinMargin        "thin-margin"         Warning  Screen    [FromGarbling],
    Contrast          "contrast"            Error    Screen    [],
    BacklightOff      "backlight-off"       Warning  Screen    [OutsideQuiet],
    EPulseWidth       "e-pulse-width"       Warning  BusCycle  [VariesByModule],
    ECycle            "e-cycle"             Warning  BusCycle  [VariesByModule],
    AddressSetup      "address-setup"       Warning  BusCycle  [VariesByModule],
    AddressHold       "address-hold"        Warning  BusCycle  [VariesByModule],
    DataSetup         "data-setup"          Warning  BusCycle  [VariesByModule],
    DataHold          "data-hold"           Warning  BusCycle  [VariesByModule],
    ReadTooEarly      "read-too-early"      Warning  BusCycle  [VariesByModule],
}

impl Code {
    pub fn parse(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.id().eq_ignore_ascii_case(id))
    }

    fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    pub fn id(self) -> &'static str {
        self.row().id
    }

    /// The worst that this finding can be. A harmless case of it may be less.
    pub fn severity(self) -> Severity {
        self.row().severity
    }

    pub fn category(self) -> Category {
        self.row().category
    }

    /// Whether wrong wires can bring it about.
    pub fn can_come_of_wiring(self) -> bool {
        self.category() != Category::Host
            && !matches!(self, Self::LowSupply | Self::FailedReset | Self::Contrast | Self::BacklightOff)
    }

    pub fn has(self, tag: Tag) -> bool {
        self.row().tags.contains(&tag)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_a_row_for_every_code() {
        let manual = include_str!("../docs/findings.md");
        let missing: Vec<_> =
            Code::ALL.iter().filter(|code| !manual.contains(&format!("| `{}` |", code.id()))).collect();
        assert!(missing.is_empty(), "docs/findings.md lacks {missing:?}");
    }
}

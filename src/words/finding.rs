//! A finding in words: where, what happened, and what to do.

use super::transfer;
use crate::bench::HostState;
use crate::chip::{Instruction, Limit, Pin, Task, Violation};
use crate::doctor::{Code, Entry, Fault, Finding, Replacement, Severity, Slip, Stuck, Swap};
use crate::i18n::{Argument, Message, hex, msg};
use crate::panel::{Legibility, Module, Vo};
use crate::time::Nanos;

/// The kind of fault, as a headline.
pub fn title(code: Code) -> Message {
    msg!(format!("doctor.title-{}", code.id()))
}

pub fn severity(severity: Severity) -> Message {
    msg!(format!("doctor.severity-{}", severity.id()))
}

/// The line and the time, as far as the fault has them. `file` is given for an included one.
pub fn place(finding: &Finding, file: Option<&str>) -> Option<Message> {
    let place = line_and_time(finding)?;
    Some(file.map_or(place.clone(), |file| msg!("doctor.in-file", file = file, place = place)))
}

fn line_and_time(finding: &Finding) -> Option<Message> {
    match (finding.origin.line(), finding.span()) {
        (Some(line), Some(_)) => Some(msg!("doctor.at-line", line = line, time = finding.at)),
        (Some(line), None) => Some(msg!("doctor.line", line = line)),
        (None, Some(_)) => Some(msg!("doctor.at-time", time = finding.at)),
        (None, None) => None,
    }
}

/// All of it in one paragraph.
pub fn full(finding: &Finding, module: &Module, file: Option<&str>) -> Message {
    let (title, account) = (title(finding.code()), explanation(finding, module));
    match place(finding, file) {
        Some(place) => msg!("doctor.placed", place = place, title = title, account = account),
        None => msg!("doctor.unplaced", title = title, account = account),
    }
}

/// The fault's account, and where the run was cut if more of it might have changed that.
pub fn explanation(finding: &Finding, module: &Module) -> Message {
    let mut account = account(&finding.fault, module);
    if let Some(advice) = finding.is_excused().then(|| msg!("doctor.in-library")).or(finding.advice.clone()) {
        account = msg!("doctor.advised", account = account, advice = advice);
    }
    match finding.cut_at {
        Some(time) => msg!("doctor.so-far", account = account, time = time),
        None => account,
    }
}

/// What happened, with the numbers, and what to do.
pub fn account(fault: &Fault, module: &Module) -> Message {
    let rom = module.spec.rom;
    match *fault {
        Fault::Host(ref fault) => fault.account.clone(),
        Fault::FastClock { clock, usual, waited, meant, .. } => {
            msg!("advice.fast-clock", clock = clock, usual = usual, waited = waited, meant = meant)
        }
        Fault::NoStrobe => msg!("doctor.no-strobe"),
        Fault::NothingSent { powered: false, .. } => msg!("doctor.nothing-sent-unpowered"),
        Fault::NothingSent { ran_for, host: HostState::Finished, .. } => msg!("doctor.nothing-sent", time = ran_for),
        Fault::NothingSent { ran_for, .. } => msg!("doctor.nothing-sent-yet", time = ran_for),
        Fault::RwHigh { open } => msg!(if open { "doctor.rw-open" } else { "doctor.rw-high" }),
        Fault::RsOpen => msg!("doctor.rs-open"),
        Fault::RwLeftHigh { nibble } => msg!("doctor.rw-left-high", nibble = format!("{nibble:X}")),
        Fault::LineStuck { pin, how } => stuck(pin, how),
        Fault::LinesCrossed { lines } => msg!("doctor.crossed", pins = pin_list(lines)),
        Fault::LinesBridged { lines } => msg!("doctor.bridged", pins = pin_list(lines)),
        Fault::EInverted { is_harmful } => {
            msg!(if is_harmful { "doctor.e-inverted" } else { "doctor.e-inverted-by-luck" })
        }
        Fault::NibbleOrder => msg!("doctor.nibble-order"),
        Fault::LowSupply { legibility } => msg!(
            if legibility == Legibility::Good { "doctor.low-supply-readable" } else { "doctor.low-supply" },
            vdd = volts(Vo::Millivolts(module.supply_millivolts())),
            vo = volts(module.best_vo()),
        ),
        Fault::BeforeStart { has_glyphs } => {
            msg!(if has_glyphs { "doctor.glyphs-before-start" } else { "doctor.text-before-start" })
        }
        Fault::Flicker { period, drawing, .. } => msg!("doctor.flicker", period = period, drawing = drawing),
        Fault::StaleText { code, .. } => msg!("doctor.stale-text", what = transfer::character(rom, code)),
        Fault::StrayCode { code: code @ ..0x80, .. } => msg!("doctor.stray-number", code = hex(code), number = code),
        Fault::StrayCode { code, .. } => msg!(
            "doctor.stray-instruction",
            code = hex(code),
            number = code,
            task = transfer::task(Task::Instruction(Instruction::decode(code))),
        ),
        Fault::GlyphReplaced { code, how } => {
            let key = match how {
                Replacement::Ninth => "doctor.ninth-glyph",
                Replacement::PastTheEnd => "doctor.glyph-past-the-end",
                Replacement::Unused => "doctor.glyph-unused",
                Replacement::OnShow => "doctor.glyph-on-show",
            };
            msg!(key, code = code)
        }
        Fault::BacklightOff { has_backpack, .. } => {
            msg!(if has_backpack { "doctor.backlight-bit" } else { "doctor.backlight-wires" })
        }
        Fault::OutOfStep { slip: Slip::Stray, byte, .. } => {
            msg!("doctor.stray-nibble", nibble = format!("{:X}", byte >> 4))
        }
        Fault::OutOfStep { slip: Slip::NoStartUp, byte, .. } => msg!("doctor.no-start-up", byte = hex(byte)),
        Fault::OutOfStep { slip: Slip::DigitAsInstruction, byte, .. } => {
            msg!("doctor.digit-as-instruction", byte = hex(byte), what = transfer::character(rom, byte))
        }
        Fault::OutOfStep { slip: Slip::EightBitMode, byte, .. } => {
            msg!("doctor.eight-bit-mode", byte = hex(byte), meant = hex(byte & !0x10))
        }
        Fault::LinesSwapped { swap, received, meant, .. } => {
            msg!("doctor.swapped", received = hex(received), meant = hex(meant), how = crossing(swap))
        }
        Fault::FailedReset => msg!("doctor.failed-reset"),
        Fault::PowerOnWait { waited, needed, lost } => {
            msg!(if lost { "doctor.power-on-lost" } else { "doctor.power-on-short" }, waited = waited, needed = needed)
        }
        Fault::InitWait { step, waited, needed, lost } => {
            msg!(
                if lost { "doctor.init-lost" } else { "doctor.init-short" },
                step = step,
                waited = waited,
                needed = needed
            )
        }
        Fault::OutOfStep { slip, byte, shown_at } => {
            let key = match slip {
                Slip::MixedHalves => "doctor.mixed-halves",
                Slip::LatePartner => "doctor.late-partner",
                Slip::LeftOver => "doctor.left-over",
                _ => "doctor.wide-host",
            };
            msg!(key, byte = hex(byte), time = shown_at)
        }
        Fault::Busy { strobe, busy, unpaired } => msg!(
            if unpaired { "doctor.busy-unpaired" } else { "doctor.busy" },
            what = transfer::phrase(&strobe, rom),
            waited = strobe.fell - busy.since,
            task = transfer::task(busy.task),
            needed = busy.until - busy.since,
        ),
        Fault::PollStuck { polled } => msg!("doctor.poll-stuck", time = polled),
        Fault::Contention { lines } => {
            let (high, low) = (Pin::Db(lines.checked_ilog2().unwrap_or(0) as u8), lines.trailing_zeros());
            msg!(
                "doctor.contention",
                lines = if lines.count_ones() == 1 { high.label().into() } else { format!("{}-{low}", high.label()) }
            )
        }
        Fault::OneLineMode { geometry, .. } => msg!("doctor.one-line-mode", panel = geometry.label()),
        Fault::LateFunctionSet { byte } => msg!("doctor.late-function-set", byte = hex(byte)),
        Fault::DisplayOff { unseen } => msg!(if unseen { "doctor.never-shown" } else { "doctor.switched-off" }),
        Fault::LeftInCgram { byte, address, for_second_row } => msg!(
            if for_second_row { "doctor.cgram-for-row" } else { "doctor.left-in-cgram" },
            what = transfer::character(rom, byte),
            address = hex(address),
        ),
        Fault::InvalidAddress { address, became } => {
            msg!("doctor.invalid-address", address = hex(address), became = hex(became))
        }
        Fault::WrongEncoding { meant, utf8 } => {
            let cure =
                rom.code(meant).map_or(msg!("doctor.draw-it"), |code| msg!("doctor.send-code", code = hex(code)));
            msg!(if utf8 { "doctor.utf8" } else { "doctor.latin1" }, meant = meant, rom = rom.label(), cure = cure)
        }
        Fault::UndefinedGlyph { code, rows_written, rows } => match (code, rows_written) {
            (b'\r' | b'\n', 0) => msg!("doctor.line-end", code = hex(code)),
            (1 | 2, 0) => msg!("doctor.undefined-or-instruction", code = hex(code)),
            (_, 0) => msg!("doctor.undefined-glyph", code = hex(code)),
            _ => msg!("doctor.partial-glyph", code = hex(code), written = rows_written, rows = rows),
        },
        Fault::RowOrder { from_row, to_row, geometry } => {
            msg!(
                "doctor.row-order",
                from = from_row + 1,
                to = to_row + 1,
                commands = geometry.line_starts().map(|address| hex(0x80 | address)).collect::<Vec<_>>().join(" ")
            )
        }
        Fault::OffScreen { code, entry: entry @ (Entry::Shifting | Entry::Backwards), .. } => msg!(
            if entry == Entry::Shifting { "doctor.shifted-out" } else { "doctor.written-backwards" },
            what = transfer::character(rom, code),
        ),
        Fault::OffScreen { code, address, geometry, .. } => msg!(
            if geometry.is_split() { "doctor.off-screen-split" } else { "doctor.off-screen" },
            what = transfer::character(rom, code),
            address = hex(address),
            panel = geometry.label(),
        ),
        Fault::ClearedAtOnce { shown_for, .. } => msg!("doctor.cleared-at-once", time = shown_for),
        Fault::StaleRead { byte, address } => msg!("doctor.stale-read", byte = hex(byte), address = hex(address)),
        Fault::ThinMargin { task, waited, needed, .. } => {
            // Three figures may not tell the two apart.
            let is_close = waited.to_string() == needed.to_string();
            let figure = |time: Nanos| {
                Argument::Figure(if is_close { Nanos(time.0 / 100 * 100).exact() } else { time.to_string() })
            };
            msg!("doctor.thin-margin", task = transfer::task(task), waited = figure(waited), needed = figure(needed))
        }
        Fault::Contrast { vo, legibility } => contrast(vo, legibility, module),
        Fault::Timing(violation) => timing(violation, module),
    }
}

/// A pin with its number on the module's header.
fn numbered(pin: Pin) -> Message {
    let number = match pin {
        Pin::Db(line) => 7 + line,
        Pin::Rs => 4,
        Pin::Rw => 5,
        Pin::E => 6,
    };
    msg!("doctor.numbered-pin", pin = pin.label(), number = number)
}

fn pin_list(lines: u16) -> Message {
    let joined =
        Pin::among(lines).map(numbered).reduce(|first, second| msg!("doctor.and", first = first, second = second));
    joined.unwrap_or(msg!("chip.plain", text = ""))
}

fn stuck(pin: Pin, how: Stuck) -> Message {
    let key = match (pin, how) {
        (_, Stuck::Open) => "doctor.stuck-open",
        (Pin::Rs, Stuck::Low) => "doctor.rs-low",
        (Pin::Rs, Stuck::High) => "doctor.rs-high",
        (_, Stuck::Low) => "doctor.stuck-low",
        (_, Stuck::High) => "doctor.stuck-high",
    };
    msg!(key, pin = numbered(pin))
}

/// Introduces the screen that was meant. A stuck or bridged line has lost bits, which can only be guessed.
pub fn meant(finding: &Finding) -> Message {
    let is_guess = matches!(finding.code(), Code::LineStuck | Code::LinesBridged);
    msg!(if is_guess { "doctor.meant-guess" } else { "doctor.meant" })
}

fn crossing(swap: Swap) -> Message {
    match swap {
        Swap::AllReversed => msg!("doctor.swap-reversed", lines = "DB7-0"),
        Swap::UpperReversed => msg!("doctor.swap-reversed", lines = "DB7-4"),
        Swap::Halves => msg!("doctor.swap-halves"),
        Swap::Pair(one, other) => msg!("doctor.swap-pair", one = one, other = other),
        Swap::UpperShuffled => msg!("doctor.swap-shuffled"),
    }
}

fn contrast(vo: Vo, legibility: Legibility, module: &Module) -> Message {
    let key = match (vo, legibility) {
        (Vo::Open, _) => "doctor.vo-open",
        (_, Legibility::Heavy | Legibility::Black) => "doctor.vo-low",
        _ => "doctor.vo-high",
    };
    msg!(key, vo = volts(vo), best = volts(module.best_vo()))
}

fn volts(level: Vo) -> Argument {
    Argument::Figure(level.to_string())
}

fn timing(violation: Violation, module: &Module) -> Message {
    let what = match (violation.measured(), violation.limit) {
        (None, _) => msg!("doctor.moved-in-pulse"),
        (Some(time), Limit::Cycle) => msg!("doctor.cycle", time = time),
        (Some(time), Limit::PulseWidth) => msg!("doctor.pulse-width", time = time),
        (Some(time), Limit::AddressSetup) => msg!("doctor.address-setup", time = time),
        (Some(time), Limit::AddressHold) => msg!("doctor.address-hold", time = time),
        (Some(time), Limit::DataSetup) => msg!("doctor.data-setup", time = time),
        (Some(time), Limit::DataHold) => msg!("doctor.data-hold", time = time),
        (Some(time), Limit::ReadDelay | Limit::ReadHold) => msg!("doctor.read-delay", time = time),
    };
    let chip = module.spec.controller.label();
    msg!("doctor.timing", what = what, chip = chip, symbol = violation.limit.symbol(), needed = violation.required)
}

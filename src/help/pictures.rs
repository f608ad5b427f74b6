//! What a faulty display can look like, and the causes of each look, likeliest first.

use super::Connection;
use super::trial::two_line_start_up;
use crate::chip::BusWidth;

#[derive(Debug, PartialEq, Eq)]
pub struct Picture {
    pub id: &'static str,
    /// The keys of its name, and of what it tells by itself.
    pub title: &'static str,
    pub about: &'static str,
    /// The first one is drawn.
    pub causes: &'static [Cause],
}

#[derive(Debug, PartialEq, Eq)]
pub struct Cause {
    pub title: &'static str,
    checks: Checks,
    /// `START4` and `START8` stand for the datasheet's start-ups.
    script: &'static str,
}

/// The keys of what to check.
#[derive(Debug, PartialEq, Eq)]
enum Checks {
    Always(&'static str),
    Direct(&'static str),
    Backpack(&'static str),
    /// With direct wiring, and with a backpack.
    Either(&'static str, &'static str),
    /// Only where bytes go in halves.
    Nibbles(&'static str),
}

impl Picture {
    /// Whether the page offers to work the fault out from the text.
    pub fn is_rubbish(&self) -> bool {
        self.id == "rubbish"
    }
}

impl Cause {
    pub fn script(&self) -> String {
        let script = self.script.replace("START4\n", &two_line_start_up(BusWidth::Four));
        script.replace("START8\n", &two_line_start_up(BusWidth::Eight)) + "\n"
    }

    /// The keys of the checks that apply, each with that of the connection that it is for, if that needs saying.
    pub fn checks(&self, connection: Connection) -> Vec<(Option<&'static str>, &'static str)> {
        let (direct, backpack) = match self.checks {
            Checks::Nibbles(_) if connection == Connection::EightWires => return Vec::new(),
            Checks::Always(check) | Checks::Nibbles(check) => return vec![(None, check)],
            Checks::Direct(check) => (Some(check), None),
            Checks::Backpack(check) => (None, Some(check)),
            Checks::Either(direct, backpack) => (Some(direct), Some(backpack)),
        };
        let checks = match connection {
            Connection::Unknown => [(Some("help.if-direct"), direct), (Some("help.if-backpack"), backpack)].to_vec(),
            Connection::Backpack => vec![(None, backpack)],
            Connection::FourWires | Connection::EightWires => vec![(None, direct)],
        };
        checks.into_iter().filter_map(|(label, check)| Some((label, check?))).collect()
    }
}

const fn cause(title: &'static str, checks: Checks, script: &'static str) -> Cause {
    Cause { title, checks, script }
}

pub static PICTURES: [Picture; 7] = [
    Picture { id: "unlit", title: "help.unlit", about: "help.unlit-about", causes: UNLIT },
    Picture { id: "blank", title: "help.blank", about: "help.blank-about", causes: BLANK },
    Picture { id: "blocks", title: "help.blocks", about: "help.blocks-about", causes: BLOCKS },
    Picture { id: "dark", title: "help.dark", about: "help.dark-about", causes: DARK },
    Picture { id: "faint", title: "help.faint", about: "help.faint-about", causes: FAINT },
    Picture { id: "half", title: "help.half", about: "help.half-about", causes: HALF },
    Picture { id: "rubbish", title: "help.rubbish", about: "help.rubbish-about", causes: RUBBISH },
];

/// Only a backpack can put the bench's backlight out.
const BACKLIGHT_OFF: &str = "backpack 0x27\nbacklight off\nSTART4\nprint \"Hello\"";

const UNLIT: &[Cause] = &[
    cause(
        "help.no-supply",
        Checks::Either("help.no-supply-direct", "help.no-supply-backpack"),
        "power off\nSTART4\nprint \"Hello\"",
    ),
    cause("help.light-off", Checks::Backpack("help.light-off-check"), BACKLIGHT_OFF),
    cause("help.no-light", Checks::Either("help.no-light-direct", "help.no-light-backpack"), BACKLIGHT_OFF),
];

const BLANK: &[Cause] = &[
    cause("help.vo-high", Checks::Either("help.vo-direct", "help.vo-backpack"), "vo 4V\nSTART4\nprint \"Hello\""),
    cause(
        "help.vo-open",
        Checks::Either("help.vo-open-direct", "help.vo-open-backpack"),
        "vo open\nSTART4\nprint \"Hello\"",
    ),
    cause("help.three-volts", Checks::Always("help.three-volts-check"), "supply 3.3V\nvo 0V\nSTART4\nprint \"Hello\""),
    cause("help.rs-low", Checks::Always("help.rs-low-check"), "wire RS ground\nSTART4\nprint \"Hello\""),
    cause(
        "help.cleared",
        Checks::Always("help.cleared-check"),
        "START4\nrepeat 20\n  print \"Hello\"\n  cmd 0x01\nend",
    ),
    cause(
        "help.display-off",
        Checks::Always("help.display-off-check"),
        "wait 50ms\ncmd 0x30\nwait 5ms\ncmd 0x30\nwait 200us\ncmd 0x30 0x38 0x08 0x01 0x06\nprint \"Hello\"",
    ),
];

const BLOCKS: &[Cause] = &[
    cause("help.rw-open", Checks::Direct("help.rw-open-check"), "wire RW open\nSTART4\nprint \"Hello\""),
    cause(
        "help.wrong-address",
        Checks::Backpack("help.wrong-address-check"),
        "backpack 0x3F\ndriver 0x27\nSTART4\nprint \"Hello\"",
    ),
    cause("help.no-i2c", Checks::Backpack("help.no-i2c-check"), "backpack 0x27\nwait 1s"),
    cause("help.other-pins", Checks::Direct("help.other-pins-check"), "wire RS swap E\nSTART4\nprint \"Hello\""),
    cause(
        "help.e-open",
        Checks::Either("help.e-open-direct", "help.e-open-backpack"),
        "wire E open\nSTART4\nprint \"Hello\"",
    ),
    cause(
        "help.low-lines",
        Checks::Direct("help.low-lines-check"),
        "wire DB4 swap DB0\nwire DB5 swap DB1\nwire DB6 swap DB2\nwire DB7 swap DB3\nSTART4\nprint \"Hello\"",
    ),
    cause(
        "help.no-start",
        Checks::Either("help.no-start-direct", "help.no-start-backpack"),
        "wait 50ms\nprint \"Hello\"",
    ),
    cause(
        "help.other-map",
        Checks::Backpack("help.other-map-check"),
        "backpack 0x27 other\ndriver 0x27 usual\nSTART4\nprint \"Hello world\"\ncmd 0x80",
    ),
];

const DARK: &[Cause] = &[
    cause("help.vo-low", Checks::Either("help.vo-low-direct", "help.vo-backpack"), "vo 0V\nSTART4\nprint \"Hello\""),
    cause(
        "help.supply-high",
        Checks::Always("help.supply-high-check"),
        "chip hd44780u-3v\nsupply 5V\nSTART4\nprint \"Hello\"",
    ),
];

const FAINT: &[Cause] = &[
    cause(
        "help.vo-bit-high",
        Checks::Either("help.vo-direct", "help.vo-backpack"),
        "vo 1.3V\nSTART4\nprint \"Hello, world!\"",
    ),
    cause("help.supply-low", Checks::Always("help.supply-low-check"), "supply 4.2V\nSTART4\nprint \"Hello, world!\""),
    cause(
        "help.one-line-glass",
        Checks::Always("help.one-line-glass-check"),
        "panel 16x1\nSTART4\nprint \"Hello, world!\"",
    ),
];

const HALF: &[Cause] = &[
    cause(
        "help.one-line-mode",
        Checks::Always("help.one-line-mode-check"),
        "vo 1.3V\nwait 50ms\ncmd 0x30\nwait 5ms\ncmd 0x30\nwait 200us\ncmd 0x30 0x30 0x08 0x01 0x06 0x0C\n\
         print \"Row 1 of 2 works\"\ncmd 0xC0\nprint \"Row 2\"",
    ),
    cause("help.no-wrap", Checks::Always("help.no-wrap-check"), "START4\nprint \"This text is too long for a row\""),
    cause(
        "help.split-row",
        Checks::Always("help.split-row-check"),
        "panel 16x1-split\nSTART4\nprint \"Sixteen letters!\"",
    ),
];

const RUBBISH: &[Cause] = &[
    cause(
        "help.data-crossed",
        Checks::Direct("help.data-crossed-check"),
        "wire DB6 swap DB7\nSTART8\nprint \"Hello, world!\"",
    ),
    cause(
        "help.data-open",
        Checks::Either("help.data-open-direct", "help.data-open-backpack"),
        "START4\nwire DB7 open\nprint \"Hello, world!\"",
    ),
    cause(
        "help.data-bridged",
        Checks::Always("help.data-bridged-check"),
        "wire DB6 bridge DB7\nSTART4\nprint \"Hello, world!\"",
    ),
    cause(
        "help.lost-nibble",
        Checks::Nibbles("help.lost-nibble-check"),
        "START4\nprint \"He\"\n# 6C 6C 6F, less the first 6\n\
         nibble 12 data\nnibble 6 data\nnibble 12 data\nnibble 6 data\nnibble 15 data",
    ),
    cause("help.utf8", Checks::Always("help.utf8-check"), "START4\nprint \"21\" 0xC2 0xB0 \"C\""),
    cause("help.line-ending", Checks::Always("help.line-ending-check"), "START4\nprint \"Hello, world!\" 0x0D 0x0A"),
    cause(
        "help.too-fast",
        Checks::Direct("help.too-fast-check"),
        "START4\npace manual\nrepeat 8\n  print \"Hello, world!\"\nend",
    ),
];

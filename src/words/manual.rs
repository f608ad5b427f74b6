//! The bus script's reference, as the page shows it. `docs/script.md` is the full manual.

/// Lines of script, and the key of what they mean.
pub type Entry = (&'static str, &'static str);

/// The key of each section's heading, and its entries.
pub const SCRIPT_MANUAL: &[(&str, &[Entry])] = &[
    (
        "manual.basics",
        &[
            ("cmd 0x01  # …", "manual.lines"),
            ("data 65\ndata 0x41\ndata 0b01000001\ndata 'A'", "manual.numbers"),
            ("cmd 0x80+7-1\ncmd 0x40+8*2\ncmd 0x80 | (1 << 6)", "manual.sums"),
        ],
    ),
    (
        "manual.sending",
        &[
            ("cmd 0x38 0x0C", "manual.cmd"),
            ("data 0x41 'B'\nprint \"Hi\" 0", "manual.data"),
            ("nibble 3\nnibble 4 data", "manual.nibble"),
            ("pins RS=1 RW=0 DB=0x41\npins E=1", "manual.pins"),
        ],
    ),
    (
        "manual.time",
        &[
            ("wait 4.1ms", "manual.wait"),
            ("pace auto\npace poll\npace manual", "manual.pace"),
            ("repeat 16\n  cmd 0x18\nend", "manual.repeat"),
        ],
    ),
    (
        "manual.reading",
        &[
            ("read\nread 4", "manual.read"),
            ("status", "manual.status"),
            ("poll", "manual.poll"),
            ("sample", "manual.sample"),
        ],
    ),
    (
        "manual.wiring",
        &[
            ("bus 8\nbus 4", "manual.bus"),
            ("wire RW ground\nwire DB3-0 open", "manual.wire"),
            ("wire DB4 swap DB7\nwire DB5 bridge DB6", "manual.wire-pair"),
            ("power off\npower on", "manual.power"),
        ],
    ),
    (
        "manual.i2c",
        &[
            ("backpack 0x27\nbackpack 0x3F other", "manual.backpack"),
            ("driver 0x3F\ndriver 0x27 other", "manual.driver"),
            ("backlight off\nbacklight on", "manual.backlight"),
            ("i2c 0x3C 0x38\ni2c read", "manual.bytes"),
        ],
    ),
    ("manual.pc", &[("board ct6811-d", "manual.board"), ("store PORTC 0x21", "manual.store")]),
    (
        "manual.module",
        &[
            ("panel 20x4", "manual.panel"),
            ("chip ks0066", "manual.chip"),
            ("rom a02", "manual.rom"),
            ("fosc 190kHz", "manual.fosc"),
            ("vo 0.6V", "manual.vo"),
            ("supply 3.3V rise=50ms", "manual.supply"),
        ],
    ),
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chip::{Controller, Rom};
    use crate::host::script::{KEYWORDS, Script, doubtful_decimals};
    use crate::i18n::Lang;
    use crate::mcu::Server;
    use crate::panel::{Geometry, Module};

    #[test]
    fn every_statement_has_an_example_and_every_example_is_sound() {
        let examples = || SCRIPT_MANUAL.iter().flat_map(|(_, entries)| *entries).map(|&(example, _)| example);
        for keyword in KEYWORDS {
            assert!(examples().flat_map(str::lines).any(|line| line.split(' ').next() == Some(keyword)), "{keyword}");
        }
        for example in examples() {
            assert!(Script::parse(example, Module::default(), &[]).is_ok(), "{example}");
            assert_eq!(doubtful_decimals(example), []);
        }
    }

    #[test]
    fn every_choice_of_module_is_listed_in_both_languages() {
        for (key, ids) in [
            ("manual.panel", Geometry::ALL.map(|geometry| geometry.id).to_vec()),
            ("manual.chip", Controller::ALL.map(Controller::id).to_vec()),
            ("manual.rom", Rom::ALL.map(Rom::id).to_vec()),
            ("manual.board", Server::boards().take(1).chain(Server::boards().last()).collect()),
        ] {
            for lang in Lang::ALL {
                assert!(ids.iter().all(|id| lang.get(key).contains(&format!("`{id}`"))), "{key}");
            }
        }
    }
}

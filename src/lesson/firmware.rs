//! A compiled program within a student's work.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::{Work, link};
use crate::i18n::{Message, msg};
use crate::mcu::{BoardChoice, Diagnostic, Program, elf};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Firmware {
    pub name: String,
    /// The `.elf` or `.hex` as it came, deflated, in URL-safe Base64.
    #[serde(with = "shared_text")]
    data: Rc<str>,
}

/// Work is copied at every change, and this may be a megabyte.
mod shared_text {
    use std::rc::Rc;

    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(text: &Rc<str>, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(text)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Rc<str>, D::Error> {
        String::deserialize(deserializer).map(Rc::from)
    }
}

impl Firmware {
    pub fn new(name: &str, bytes: &[u8]) -> Self {
        Self { name: name.into(), data: link::squeezed(bytes).into() }
    }

    /// Whether it names a source file of that name.
    pub(super) fn was_built_from(&self, name: &str) -> bool {
        let program = self.program(&Work::default(), &BoardChoice::default());
        program.is_ok_and(|program| program.image.files.iter().any(|file| file.name.eq_ignore_ascii_case(name)))
    }

    /// `work` has its sources, if the user gave any.
    pub fn program(&self, work: &Work, board: &BoardChoice) -> Result<Program, Diagnostic> {
        let damaged = || Diagnostic::new(&self.name, Diagnostic::WHOLE_FILE, msg!("firmware.damaged"));
        let bytes = link::unsqueezed(&self.data, elf::LIMIT.0).ok_or_else(damaged)?;
        let sources = if work.has_source() { work.files() } else { Vec::new() };
        Program::read_firmware(&self.name, &bytes, sources, board)
    }
}

impl Work {
    pub fn has_source(&self) -> bool {
        self.program.as_ref().is_some_and(|text| !text.is_empty())
    }

    /// This work, running `firmware`. Its files stay as the sources if it `has_new_sources`, or if the firmware was
    /// built from a file of the main one's name.
    pub(super) fn running(&self, firmware: Firmware, has_new_sources: bool) -> Result<(Self, Message), Message> {
        let bare = Self { program: Some(String::new()), includes: Default::default(), ..self.clone() };
        let program = firmware.program(&bare, &BoardChoice::default()).map_err(|error| error.message())?;
        let built_from = program.image.files.first().map(|file| file.name.clone());
        let is_namesake = built_from.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(self.main_name()));
        let (mut work, news) = if has_new_sources || is_namesake && self.has_source() {
            (self.clone(), msg!("firmware.opened-with", file = &firmware.name, source = self.main_name()))
        } else {
            let usual = program.family().compiled.as_ref().map(|compiled| (compiled.main_file)("").into());
            (Self { main_file: built_from.or(usual), ..bare }, msg!("firmware.opened", file = &firmware.name))
        };
        work.firmware = Some(firmware);
        Ok((work, news))
    }
}

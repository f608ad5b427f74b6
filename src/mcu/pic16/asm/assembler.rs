//! The passes, and the shape of a statement: label, operation and operands.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use super::directives::DIRECTIVES;
use super::encode::{self, PSEUDO};
use super::line::{is_name, pieces};
use super::preprocess::{CONTROL, Define, Macro};
use super::sections::Sections;
use super::symbols::{Kind, Symbols};
use crate::i18n::{Message, msg};
use crate::mcu::asm::errors::{Errors, Stopped};
use crate::mcu::asm::sources::{Sources, with_near_miss};
use crate::mcu::pic16::instruction::FORMS;
use crate::mcu::pic16::parts::{CONFIG_ADDRESS, Device, EEPROM_ADDRESS};
use crate::mcu::{Diagnostic, Folder, Image, SOURCE_LIMIT, SourceFile};
use crate::text::{near_miss, shortened};

/// Our own code, under the names that course programs include.
pub const LIBRARY: [(&str, &str); 4] = [
    ("BIN_BCD.INC", include_str!("library/BIN_BCD.INC")),
    ("LCD_4BIT.INC", include_str!("library/LCD_4BIT.INC")),
    ("LCD_MENS.INC", include_str!("library/LCD_MENS.INC")),
    ("RETARDOS.INC", include_str!("library/RETARDOS.INC")),
];
/// Passes before the last. Names that depend on later ones need more than one.
const MOST_TRIAL_PASSES: usize = 5;
const MOST_WARNINGS: usize = 50;

pub(super) struct Assembler<'a> {
    pub sources: Sources<'a>,
    pub symbols: Symbols,
    pub sections: Sections,
    pub image: Image,
    pub errors: Errors,
    /// How many macros and loops are open. An error inside one ends them all.
    pub open_expansions: usize,
    /// An error has ended the assembly.
    pub is_stopped: bool,
    pub defines: BTreeMap<String, Define>,
    pub macros: BTreeMap<String, Macro>,
    /// The part to assemble for when the source names none.
    pub fallback: Device,
    /// The next address of a `CBLOCK`, once there has been one.
    pub block_address: Option<i32>,
    pub in_block: bool,
    /// Names given by `EQU` to numbers that could be addresses in RAM.
    pub named_numbers: Vec<(String, u16)>,
    pub expansions: u32,
    pub ended: bool,
    /// It has a `GLOBAL`, as a module that others call does.
    pub exports_names: bool,
}

pub(super) fn keywords() -> impl Iterator<Item = &'static str> {
    FORMS
        .iter()
        .map(|form| form.mnemonic)
        .chain(PSEUDO.iter().map(|&(name, _)| name))
        .chain(DIRECTIVES.split(' '))
        .chain(CONTROL.split(' '))
}

/// Whether a word is an instruction or a directive.
pub fn is_keyword(word: &str) -> bool {
    static KEYWORDS: LazyLock<BTreeSet<&str>> = LazyLock::new(|| keywords().collect());
    KEYWORDS.contains(word.trim_start_matches('#').to_ascii_lowercase().as_str())
}

pub fn assemble(main: SourceFile, folder: &dyn Folder, fallback: Device) -> Result<Image, Diagnostic> {
    let mut assembler =
        Assembler::new(Sources::new(main, folder, &LIBRARY), Symbols::default(), Sections::default(), fallback);
    if let Err(cause) = assembler.passes() {
        assembler.fail(cause, false);
    }
    assembler.errors.into_result()?;
    Ok(Image { files: assembler.sources.files, ..assembler.image })
}

/// A line's parts. The operation is as written, and empty when there is none.
#[derive(Default)]
pub(super) struct Statement<'a> {
    pub label: Option<&'a str>,
    pub operation: &'a str,
    pub operands: &'a str,
}

impl Statement<'_> {
    /// The operation in small letters, without the `#` that some directives may have.
    pub fn keyword(&self) -> String {
        self.operation.trim_start_matches('#').trim().to_lowercase()
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let mark = text.strip_prefix('#').map_or(0, |rest| text.len() - rest.trim_start().len());
    let word = pieces(&text[mark..]).next().map_or("", |(_, piece)| piece);
    text.split_at(mark + word.len())
}

impl<'a> Assembler<'a> {
    fn new(sources: Sources<'a>, symbols: Symbols, sections: Sections, fallback: Device) -> Self {
        let (image, defines, macros, named_numbers) = Default::default();
        Self {
            sources,
            symbols,
            sections,
            image,
            defines,
            macros,
            named_numbers,
            fallback,
            block_address: None,
            in_block: false,
            errors: Errors::default(),
            open_expansions: 0,
            is_stopped: false,
            expansions: 0,
            ended: false,
            exports_names: false,
        }
    }

    /// The error is one that belongs to no single line.
    fn passes(&mut self) -> Result<(), Message> {
        SOURCE_LIMIT.check(self.sources.files[0].text.len())?;
        for _ in 0..MOST_TRIAL_PASSES {
            self.pass(false)?;
            if self.symbols.unsettled().is_none() {
                break;
            }
        }
        self.pass(true)?;
        if !self.errors.is_empty() {
            return Ok(());
        } else if self.exports_names && !self.sections.has_placed_code() {
            return Err(msg!("foreign.library-module"));
        }
        self.symbols.unsettled().map_or(Ok(()), |name| Err(msg!("asm.unsettled", name = name)))
    }

    fn pass(&mut self, last: bool) -> Result<(), Message> {
        if self.is_stopped {
            return Ok(());
        }
        self.sections = self.sections.placed(self.device())?;
        // `__CONFIG` may come before the line that names the part.
        self.fallback = self.device();
        (self.image, self.defines, self.macros, self.named_numbers) = Default::default();
        (self.block_address, self.in_block, self.expansions, self.ended) = (None, false, 0, false);
        self.sources.begin_pass();
        self.symbols.begin_pass(last);
        self.errors.begin_pass();
        self.run_file(0, 0)?;
        if self.in_block && !self.is_stopped {
            self.fail(msg!("asm.unclosed", opener = "CBLOCK", closer = "ENDC"), false);
        }
        Ok(())
    }

    /// Records an error at the line that is being assembled.
    pub fn fail(&mut self, cause: Message, is_excused: bool) {
        if let Err(Stopped) = self.errors.note(&self.sources, cause, is_excused) {
            (self.is_stopped, self.ended) = (true, true);
        }
    }

    pub fn device(&self) -> Device {
        self.image.part.map_or(self.fallback, Device::of)
    }

    pub fn warn(&mut self, cause: Message) {
        let warning = self.sources.diagnostic(cause);
        if self.image.warnings.len() < MOST_WARNINGS && !self.image.warnings.contains(&warning) {
            self.image.warnings.push(warning);
        }
    }

    pub fn value(&mut self, expression: &str) -> Result<i32, Message> {
        self.symbols.value(expression)
    }

    fn is_operation(&self, word: &str) -> bool {
        is_keyword(&word.replace(' ', "")) || self.macros.contains_key(word)
    }

    /// The first word is a label unless it is an operation, in whatever column it stands.
    pub fn split<'t>(&self, text: &'t str) -> Statement<'t> {
        let (first, rest) = first_word(text);
        let (has_colon, rest) = rest.trim_start().strip_prefix(':').map_or((false, rest), |rest| (true, rest));
        let (second, after) = first_word(rest);
        let names_something = ["equ", "set", "macro", "res", "="].iter().any(|word| word.eq_ignore_ascii_case(second));
        if self.is_operation(first) && !has_colon && !names_something || first.is_empty() {
            Statement { label: None, operation: first, operands: rest.trim() }
        } else {
            Statement { label: Some(first), operation: second, operands: after.trim() }
        }
    }

    /// Carries out a statement that is neither a macro nor control of the assembly.
    pub fn statement(&mut self, statement: &Statement, indented: bool) -> Result<(), Message> {
        let keyword = statement.keyword();
        if self.directive(&keyword, statement)? {
            return Ok(());
        }
        let known = keyword.is_empty() || is_keyword(&keyword);
        // An instruction has no third word, so one that follows shows that the first is a label.
        let has_third_word =
            statement.operands.starts_with(|first: char| first.is_alphanumeric() || "'.$".contains(first));
        let may_be_operation = indented && !has_third_word || !is_name(statement.operation);
        if let Some(label) = statement.label.filter(|label| !is_name(label) || !known && may_be_operation) {
            return Err(self.unknown_operation(label));
        } else if !known {
            // In column 1, a misspelt instruction looks like a label with a strange operation.
            let meant_first = statement
                .label
                .filter(|label| near_miss(label, keywords()).is_some() && near_miss(&keyword, keywords()).is_none());
            return Err(self.unknown_operation(meant_first.unwrap_or(statement.operation)));
        }
        if let (Some(label), true, "") = (statement.label, indented, statement.operation)
            && !self.symbols.is_used(label)
            && let Some(meant) = near_miss(label, FORMS.iter().map(|form| form.mnemonic))
        {
            self.warn(msg!("asm.did-you-mean", cause = msg!("asm.taken-as-label", name = label), meant = meant));
        }
        self.label(statement)?;
        if keyword.is_empty() { Ok(()) } else { encode::instruction(self, &keyword, statement.operands) }
    }

    fn unknown_operation(&self, word: &str) -> Message {
        let macros = self.macros.keys().map(String::as_str);
        with_near_miss(
            msg!("asm.unknown-operation", found = shortened(word)),
            word,
            macros.chain(keywords().map(|keyword| -> &str { keyword })),
        )
    }

    pub fn label(&mut self, statement: &Statement) -> Result<(), Message> {
        statement.label.map_or(Ok(()), |label| self.symbols.define(label, self.sections.here(), Kind::Label))
    }

    pub fn emit(&mut self, word: u16) -> Result<(), Message> {
        self.sources.spend(0)?;
        if self.sections.in_ram() {
            return Err(msg!("asm.code-in-ram"));
        }
        let address = self.sections.here();
        self.sections.advance(1);
        self.put(address, word)
    }

    pub fn put(&mut self, address: i32, word: u16) -> Result<(), Message> {
        if !self.symbols.strict {
            return Ok(());
        }
        let (device, shown) = (self.device(), format!("0x{address:04X}"));
        let eeprom_end = EEPROM_ADDRESS + 0x100;
        let address = u16::try_from(address)
            .ok()
            .filter(|&address| address < eeprom_end)
            .ok_or(msg!("asm.no-such-address", address = &shown))?;
        if (device.program_words()..0x2000).contains(&address)
            && self.image.cells.range(device.program_words()..0x2000).next().is_none()
        {
            self.warn(msg!(
                "asm.past-memory",
                address = &shown,
                device = device.name,
                words = u32::from(device.program_words())
            ));
        }
        if self.image.cells.insert(address, word & 0x3FFF).is_some_and(|old| address != CONFIG_ADDRESS || old != word) {
            return Err(msg!("asm.overwrites", address = shown));
        }
        self.image.places.insert(address, self.sources.place);
        Ok(())
    }
}

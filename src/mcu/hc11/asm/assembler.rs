//! The passes over an AS11 program, and its directives.

use super::encode::encode;
use super::line::{DIRECTIVES, Line, directive, is_keyword, item, items, quoted_text};
use super::symbols::{Symbols, Value, code_of};
use crate::connector::SourceLine;
use crate::i18n::{Message, msg};
use crate::mcu::asm::errors::{Errors, Stopped};
use crate::mcu::asm::expression::split_name;
use crate::mcu::asm::sources::{MOST_NESTING, Sources, typed, with_near_miss};
use crate::mcu::hc11::memory_map::{RAM, is_loadable};
use crate::mcu::hc11::opcodes::{forms, forms_of};
use crate::mcu::{Diagnostic, Folder, Image, SOURCE_LIMIT, SourceFile};
use crate::text::shortened;

const DRIVERS: [(&str, &str); 4] = [
    ("LCD_A.INC", include_str!("library/LCD_A.INC")),
    ("LCD_B.INC", include_str!("library/LCD_B.INC")),
    ("LCD_C.INC", include_str!("library/LCD_C.INC")),
    ("LCD_D.INC", include_str!("library/LCD_D.INC")),
];
const MOST_TRIAL_PASSES: usize = 8;
const MOST_WARNINGS: usize = 20;

struct Assembler<'a> {
    sources: Sources<'a>,
    symbols: Symbols,
    image: Image,
    errors: Errors,
    /// The address after each line in the last trial pass. After an error, the labels are kept in place by these.
    line_ends: Vec<i32>,
    lines_read: usize,
}

/// `LCD.INC` is the driver for `wiring`, which counts from 0 for wiring a.
pub fn assemble(main: SourceFile, folder: &dyn Folder, wiring: usize) -> Result<Image, Diagnostic> {
    let library = [&[("LCD.INC", DRIVERS[wiring].1)], &DRIVERS[..]].concat();
    let (symbols, image, errors, line_ends) = Default::default();
    let mut assembler =
        Assembler { sources: Sources::new(main, folder, &library), symbols, image, errors, line_ends, lines_read: 0 };
    let (Ok(()) | Err(Stopped)) = assembler.passes();
    assembler.errors.into_result()?;
    Ok(Image { files: assembler.sources.files, ..assembler.image })
}

fn text_bytes(text: &str) -> Result<Vec<u8>, Message> {
    text.chars().map(code_of).collect()
}

impl Assembler<'_> {
    fn passes(&mut self) -> Result<(), Stopped> {
        if let Err(cause) = SOURCE_LIMIT.check(self.sources.files[0].text.len()) {
            return self.errors.note(&self.sources, cause, false);
        }
        let mut unsettled = None;
        for pass in 0..MOST_TRIAL_PASSES {
            self.pass()?;
            unsettled = self.symbols.begin_pass();
            if unsettled.is_none() && pass > 0 {
                break;
            }
        }
        if let Some(name) = unsettled {
            return self.errors.note(&self.sources, msg!("asm.unsettled", name = name), false);
        }
        self.symbols.strict = true;
        self.pass()
    }

    fn pass(&mut self) -> Result<(), Stopped> {
        self.sources.begin_pass();
        self.errors.begin_pass();
        (self.symbols.here, self.lines_read) = (0, 0);
        self.file(0, 0)
    }

    fn file(&mut self, file: u8, depth: usize) -> Result<(), Stopped> {
        if depth > MOST_NESTING {
            return self.errors.note(&self.sources, msg!("asm.too-deep", limit = MOST_NESTING), false);
        }
        let text_of_file = self.sources.files[usize::from(file)].text.clone();
        for (line, written) in (1..).zip(text_of_file.lines()) {
            self.sources.place = SourceLine { file, line };
            let text = typed(written);
            let line = Line::split(&text, |name| self.symbols.is_used(name));
            let mut included = None;
            let outcome = self.sources.spend(written.len()).and_then(|()| self.statement(&line, &mut included));
            self.go_on_after(outcome, &line)?;
            if let Some(file) = included {
                self.file(file, depth + 1)?;
            } else if directive(line.operation) == Some("END") {
                let end = self.sources.place.line;
                self.symbols.excuses.note_end(end, text_of_file.lines().skip(end as usize));
                break;
            }
        }
        Ok(())
    }

    /// Records a line's error, if it had one, and keeps it from causing others.
    fn go_on_after(&mut self, outcome: Result<(), Message>, line: &Line) -> Result<(), Stopped> {
        let is_excused = self.symbols.excuses.end_line();
        if let Err(cause) = outcome {
            self.errors.note(&self.sources, cause, is_excused)?;
            self.symbols.excuses.add(line.label);
            self.symbols.excuses.covers_all |= directive(line.operation) == Some("INCLUDE");
        }
        if !self.symbols.strict {
            self.line_ends.truncate(self.lines_read);
            self.line_ends.push(self.symbols.here);
        } else if let Some(&end) = self.line_ends.get(self.lines_read).filter(|_| !self.errors.is_empty()) {
            self.symbols.here = end;
        }
        self.lines_read += 1;
        Ok(())
    }

    fn warn(&mut self, cause: Message) {
        if self.symbols.strict && self.image.warnings.len() < MOST_WARNINGS {
            self.image.warnings.push(self.sources.diagnostic(cause));
        }
    }

    /// An `INCLUDE` only opens its file, which it leaves in `included`.
    fn statement(&mut self, line: &Line, included: &mut Option<u8>) -> Result<(), Message> {
        let &Line { label, operation, rest } = line;
        let directive = directive(operation);
        let (list, mut comment) = items(rest);
        if directive == Some("ORG") {
            self.symbols.here = self.address(list[0])?;
        }
        match (label, directive) {
            ("", Some("EQU")) => return Err(msg!("asm.needs-a-name", directive = "EQU")),
            ("", _) => {}
            (_, Some("EQU")) => self.symbols.value(list[0]).and_then(|value| self.symbols.define(label, value))?,
            _ => self.symbols.define(label, Value { number: self.symbols.here, forward: false })?,
        }
        match directive {
            Some("ORG" | "EQU") => {}
            Some("FCB" | "DB") => list.iter().try_for_each(|one| self.datum(one))?,
            Some("FDB" | "DW") => {
                list.iter().try_for_each(|one| self.symbols.bytes(one, 2).and_then(|bytes| self.emit(&bytes)))?
            }
            Some("FCC") => return self.characters(rest),
            Some("RMB" | "DS") => self.reserve(label, list[0])?,
            Some("BSZ" | "ZMB") => self.fill("0", list[0])?,
            Some("FILL") => {
                self.fill(list[0], list.get(1).ok_or(msg!("asm.operand-count", name = "FILL", n = 2usize))?)?
            }
            Some("INCLUDE") => return self.open(rest).map(|file| *included = Some(file)),
            Some(_) => return Ok(()),
            None if operation.is_empty() => return Ok(()),
            None if forms_of(operation).is_empty() => return self.unknown_operation(line),
            None => {
                let bytes;
                (bytes, comment) = encode(forms_of(operation), rest, &mut self.symbols)?;
                self.emit(&bytes)?;
            }
        }
        if comment.starts_with(['+', '|', '&'])
            || comment.strip_prefix('-').is_some_and(|more| more.trim().parse::<u16>().is_ok())
        {
            self.warn(msg!("asm.space-in-operand", found = shortened(comment)));
        }
        Ok(())
    }

    /// The word may be a label that was indented. That shows only once every name is known, and until then it is
    /// taken for one, so that its uses are not blamed.
    fn unknown_operation(&mut self, &Line { label, operation, rest }: &Line) -> Result<(), Message> {
        let next = item(rest).0;
        let is_name =
            split_name(operation).1.is_empty() && !operation.starts_with(|first: char| first.is_ascii_digit());
        if label.is_empty() && is_name && (next.is_empty() || next == "*" || is_keyword(next)) {
            if !self.symbols.strict {
                return self.symbols.define(operation, Value { number: self.symbols.here, forward: false });
            } else if self.symbols.is_used(operation) || is_keyword(next) && !self.symbols.is_known(next) {
                return Err(msg!("asm.indented-label", name = shortened(operation)));
            }
        }
        let known = forms().iter().map(|form| form.mnemonic.as_str()).chain(DIRECTIVES);
        Err(with_near_miss(msg!("asm.unknown-operation", found = shortened(operation)), operation, known))
    }

    fn address(&mut self, expression: &str) -> Result<i32, Message> {
        let number = self.symbols.value(expression)?.number;
        if self.symbols.strict && u16::try_from(number).is_err() {
            return Err(msg!("asm.no-such-address", address = shortened(expression)));
        }
        Ok(number & 0xFFFF)
    }

    fn reserve(&mut self, label: &str, count: &str) -> Result<(), Message> {
        let (first, count) = (self.symbols.here as u16, self.address(count)?);
        if self.symbols.strict && !label.is_empty() && RAM.contains(&first) {
            let named = |offset| (if offset == 0 { label.into() } else { format!("{label}+{offset}") }, first + offset);
            self.image.variables.extend((0..count.min(16) as u16).map(named));
        }
        self.symbols.here = (self.symbols.here + count).min(0x10000);
        Ok(())
    }

    fn fill(&mut self, byte: &str, count: &str) -> Result<(), Message> {
        let bytes = self.symbols.bytes(byte, 1)?.repeat(self.address(count)? as usize);
        self.sources.spend(bytes.len())?;
        self.emit(&bytes)
    }

    fn datum(&mut self, text: &str) -> Result<(), Message> {
        let bytes = match text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).or(quoted_text(text)) {
            Some(inner) => text_bytes(inner)?,
            None => self.symbols.bytes(text, 1)?,
        };
        self.emit(&bytes)
    }

    /// The first character is the delimiter. More bytes may follow a comma.
    fn characters(&mut self, rest: &str) -> Result<(), Message> {
        let delimiter = rest.chars().next().ok_or(msg!("asm.operand-count", name = "FCC", n = 1usize))?;
        let (text, after) = rest[delimiter.len_utf8()..].split_once(delimiter).ok_or(msg!("script.unclosed-quote"))?;
        self.emit(&text_bytes(text)?)?;
        let more = after.strip_prefix(',').map(|more| items(more.trim_start()).0).unwrap_or_default();
        more.iter().try_for_each(|one| self.datum(one))
    }

    fn open(&mut self, rest: &str) -> Result<u8, Message> {
        let path = if rest.starts_with(['"', '\'', '<']) { rest[1..].split(['"', '\'', '>']).next() } else { None };
        let path = path.unwrap_or(item(rest).0);
        self.sources.open(path)?.ok_or_else(|| self.sources.missing(path))
    }

    fn emit(&mut self, bytes: &[u8]) -> Result<(), Message> {
        let start = self.symbols.here;
        self.symbols.here += bytes.len() as i32;
        for (at, &byte) in (start..).zip(bytes).filter(|_| self.symbols.strict).collect::<Vec<_>>() {
            let named = || format!("${at:04X}");
            let address = u16::try_from(at).map_err(|_| msg!("asm.no-such-address", address = named()))?;
            let follows_lost =
                address.checked_sub(1).is_some_and(|last| !is_loadable(last) && self.image.cells.contains_key(&last));
            if !is_loadable(address) && !follows_lost {
                self.warn(msg!("asm.no-memory", address = named()));
            }
            if self.image.cells.insert(address, byte.into()).is_some() {
                return Err(msg!("asm.overwrites", address = named()));
            }
            self.image.places.insert(address, self.sources.place);
        }
        Ok(())
    }
}

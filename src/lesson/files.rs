//! A program's files within a student's work.

use std::collections::BTreeMap;

use super::Work;
use super::firmware::Firmware;
use crate::i18n::{Message, msg};
use crate::mcu::{Family, Program, SourceFile, base_name, is_compiled_file, is_image, is_source};

/// What came of opening files from the user's computer.
pub struct Opened {
    pub work: Work,
    pub news: Message,
    /// Files of the last program that the new one names too. It gets them only if the user says so.
    pub left_behind: BTreeMap<String, String>,
}

/// Whether `text` has a line that includes the file `name`.
fn includes(text: &str, name: &str) -> bool {
    let lines = text.lines().map(|line| line.split(';').next().unwrap_or_default().to_lowercase());
    let names_it = |line: String| {
        let after = line.split_once("include").map_or("", |(_, after)| after);
        let path = after.trim().trim_start_matches(['<', '"', '\'']).split(['>', '"', '\'']).next().unwrap_or_default();
        let file = base_name(path.trim());
        [Some(file), file.split_whitespace().next()].contains(&Some(&name.to_lowercase()))
    };
    lines.into_iter().any(names_it)
}

fn has_ending(name: &str, ending: &str) -> bool {
    name.to_lowercase().ends_with(ending)
}

/// Whether a file is C that has the function that a program starts at.
pub(super) fn has_start(name: &str, text: &str) -> bool {
    let starts = |line: &str| {
        let words: Vec<&str> = line.split('(').next().unwrap_or_default().split_whitespace().collect();
        line.contains('(') && matches!(words[..], ["void", "setup"] | ["void" | "int", "main"] | ["main"])
    };
    !is_in_library(name) && !has_ending(name, ".h") && !has_ending(name, ".hpp") && text.lines().any(starts)
}

fn is_in_library(name: &str) -> bool {
    name.starts_with("libraries/")
}

/// The source that is no `.inc` and that no other includes; of several, the first that is plainly a program.
fn main_source(sources: &[(String, String)]) -> Option<usize> {
    let is_included = |name: &str| {
        is_in_library(name) || has_ending(name, ".inc") || sources.iter().any(|(_, text)| includes(text, name))
    };
    let candidates = sources.iter().enumerate().filter(|(_, (name, _))| !is_included(name));
    let best = candidates.min_by_key(|(_, (name, text))| {
        let is_compiled = Family::compiling(name, text).is_some();
        let (is_whole, depth) = (has_start(name, text), name.matches('/').count());
        (!is_whole, depth, !is_compiled && !is_source(text), !has_ending(name, ".asm"))
    });
    best.map(|(index, _)| index)
}

impl Work {
    pub fn main_name(&self) -> &str {
        self.main_file.as_deref().unwrap_or(Self::MAIN_FILE)
    }

    /// The main file's name with another ending.
    pub fn main_name_as(&self, ending: &str) -> String {
        with_ending(self.main_name(), ending)
    }

    /// The main file first.
    pub fn files(&self) -> Vec<SourceFile> {
        let main = (self.main_name(), self.program.as_deref().unwrap_or_default());
        let includes = self.includes.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        let file = |(name, text): (&str, &str)| SourceFile { name: name.into(), text: text.into(), built_in: false };
        [main].into_iter().chain(includes).map(file).collect()
    }

    /// Writes a file, or removes it. Names that differ only in case are one file.
    pub fn set_file(&mut self, name: String, text: Option<String>) {
        self.firmware = None;
        if name.to_lowercase() == self.main_name().to_lowercase() {
            self.rename_for(text.as_deref().unwrap_or_default());
            self.program = text;
        } else {
            self.includes.retain(|other, _| other.to_lowercase() != name.to_lowercase());
            self.includes.extend(text.map(|text| (name, text)));
        }
    }

    /// A main file whose text is replaced by another language's gets a name to suit.
    fn rename_for(&mut self, text: &str) {
        let is_named_for_compiler = is_compiled_file(self.main_name());
        match Family::compiling(self.main_name(), text).and_then(|family| family.compiled.as_ref()) {
            Some(compiled) if !is_named_for_compiler => self.main_file = Some((compiled.main_file)(text).into()),
            None if is_named_for_compiler && !text.contains('{') && is_source(text) => {
                self.main_file = Some(Self::MAIN_FILE.into());
            }
            _ => {}
        }
    }

    /// This work with an ELF file in it, and any sources that came with that.
    pub fn with_elf(&self, name: &str, bytes: &[u8], mut files: Vec<(String, String)>) -> Result<Opened, Message> {
        files.retain(|(name, _)| is_compiled_file(name));
        let has_sources = main_source(&files).is_some();
        let with_sources = if has_sources {
            Self { board: self.board.clone(), ..Self::default() }.with_files(files)?.work
        } else {
            self.clone()
        };
        let (work, news) = with_sources.running(Firmware::new(name, bytes), has_sources)?;
        Ok(Opened { work, news, left_behind: BTreeMap::new() })
    }

    /// This work with files from the user's computer in it.
    ///
    /// A new program, from a source or else from an image, starts with its own files alone. Includes that come
    /// without one join the program that is here.
    pub fn with_files(&self, files: Vec<(String, String)>) -> Result<Opened, Message> {
        let (images, mut sources): (Vec<_>, Vec<_>) = files.into_iter().partition(|(name, text)| is_image(name, text));
        let is_named_here = |name: &str| self.files().iter().any(|file| includes(&file.text, name));
        let is_compiled = self.program.as_ref().is_some_and(|text| Family::compiling(self.main_name(), text).is_some());
        let is_a_piece = |name: &str, text: &str| is_compiled && is_compiled_file(name) && !has_start(name, text);
        let joins_this_program =
            images.is_empty() && sources.iter().all(|(name, text)| is_named_here(name) || is_a_piece(name, text));
        // Firmware that came alone is waiting for its sources.
        let firmware = self.firmware.clone().filter(|_| !self.has_source() && images.is_empty());
        // Notes that came with an image are no program.
        let is_a_program = |&index: &usize| {
            let (name, text) = &sources[index];
            images.is_empty() || is_source(text) || Family::compiling(name, text).is_some()
        };
        let main = main_source(&sources).filter(|_| !joins_this_program).filter(is_a_program);
        let (name, text, news) = if let Some(index) = main {
            let (name, text) = sources.remove(index);
            (name.clone(), text, msg!("board.opened", file = name))
        } else if let Some((name, text)) = images.first() {
            let (file, choice) = (SourceFile::new(name, text), self.board.clone().unwrap_or_default());
            // If the chosen pins do not suit the image's part, the page says so beside the wiring.
            let program = Program::read_image(&file, &choice.without_pins());
            let program = program.map_err(|error| error.message())?;
            if program.family().compiled.is_some() {
                let (work, news) = self.running(Firmware::new(name, text.as_bytes()), false)?;
                return Ok(Opened { work, news, left_behind: BTreeMap::new() });
            }
            (with_ending(name, "asm"), program.disassembled(), msg!("board.disassembled", file = name))
        } else {
            let library = sources.iter().find_map(|(name, _)| name.strip_prefix("libraries/")?.split('/').next());
            let news = library
                .map_or(msg!("board.added", n = sources.len()), |name| msg!("firmware.library-added", name = name));
            let mut work = self.clone();
            sources.into_iter().for_each(|(name, text)| work.set_file(name, Some(text)));
            return Ok(Opened { work, news, left_behind: BTreeMap::new() });
        };
        // A second program of that name must not take the place of the one just chosen.
        sources.retain(|(other, _)| other.to_lowercase() != name.to_lowercase());
        let mut work = Self { program: Some(text), main_file: Some(name), ..self.clone() };
        // Libraries stay, as they do in the IDE.
        work.includes.retain(|name, _| is_in_library(name));
        sources.into_iter().for_each(|(name, text)| work.set_file(name, Some(text)));
        let is_its_source = |firmware: &Firmware| firmware.was_built_from(work.main_name());
        work.firmware = firmware.filter(is_its_source);
        let (files, mut left_behind) = (work.files(), self.includes.clone());
        left_behind.retain(|name, _| {
            let has_its_own = files.iter().any(|file| file.name.to_lowercase() == name.to_lowercase());
            !has_its_own && files.iter().any(|file| includes(&file.text, name))
        });
        Ok(Opened { work, news, left_behind })
    }
}

fn with_ending(name: &str, ending: &str) -> String {
    format!("{}.{ending}", name.rsplit_once('.').map_or(name, |(stem, _)| stem))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::i18n::Lang;
    use crate::lesson::Scenario;

    fn opened(work: &Work, files: &[(&str, &str)]) -> Result<Work, String> {
        let files = files.iter().map(|&(name, text)| (name.into(), text.into())).collect();
        work.with_files(files).map(|opened| opened.work).map_err(|error| error.plain(Lang::En))
    }

    #[test]
    fn the_main_file_is_the_one_that_nothing_includes() {
        let files = [("LIB.ASM", " nop"), ("a.inc", ""), ("old.hex", "?"), ("Go.asm", " #INCLUDE \"c:\\lib.asm\"")];
        let work = opened(&Work::default(), &files).unwrap();
        assert_eq!(work.program.as_deref(), Some(files[3].1));
        assert_eq!(work.includes.keys().collect::<Vec<_>>(), ["LIB.ASM", "a.inc"]);
    }

    #[test]
    fn an_include_alone_joins_the_program_and_replaces_its_namesake() {
        let before = opened(&Work::default(), &[("go.asm", " nop"), ("a.inc", "old")]).unwrap();
        let after = opened(&before, &[("A.INC", "new")]).unwrap();
        assert_eq!(after.files().iter().map(|file| &*file.text).collect::<Vec<_>>(), [" nop", "new"]);
    }

    #[test]
    fn a_new_program_keeps_its_name_and_gets_none_of_the_last_ones_files() {
        let first = [("one.asm", " include <my lcd.inc>"), ("My LCD.inc", " nop"), ("spare.inc", "")];
        let second = vec![("Two.txt".into(), " INCLUDE \"lib\\MY LCD.INC\" ; driver".into())];
        let Opened { work, left_behind, .. } = opened(&Work::default(), &first).unwrap().with_files(second).unwrap();
        assert_eq!(work.files().iter().map(|file| &file.name).collect::<Vec<_>>(), ["Two.txt"]);
        assert_eq!(left_behind.keys().collect::<Vec<_>>(), ["My LCD.inc"]);
    }

    #[test]
    fn a_source_that_the_program_includes_joins_it_whatever_its_ending() {
        let before = opened(&Work::default(), &[("go.asm", " include lcd.asm")]).unwrap();
        let after = opened(&before, &[("LCD.ASM", " nop")]).unwrap();
        assert_eq!(after.files().iter().map(|file| &file.name).collect::<Vec<_>>(), ["go.asm", "LCD.ASM"]);
    }

    #[test]
    fn an_image_becomes_source_with_the_same_words() {
        let image = ":020000040000FA\n:040000004130002863\n:00000001FF\n";
        let work = opened(&Work::default(), &[("GO.HEX", image)]).unwrap();
        let program = Scenario::default().program(&work).unwrap().unwrap();
        assert_eq!(program.image.cells.values().collect::<Vec<_>>(), [&0x3041, &0x2800]);
        let refusal = opened(&work, &[("GO.HEX", &image.replace("2863", "2864"))]).unwrap_err();
        assert!(refusal.contains("GO.HEX") && refusal.contains("checksum"), "{refusal}");
    }
}

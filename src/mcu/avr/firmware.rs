//! A `.hex` or an `.elf` as an image for the ATmega328P.

use std::collections::BTreeMap;

use super::core::{ERASED, FLASH_WORDS};
use super::{FAMILY, PART, identify};
use crate::connector::SourceLine;
use crate::i18n::{Message, msg};
use crate::mcu::debug_info::{Global, Shape};
use crate::mcu::elf::{Author, Elf, SourceMap};
use crate::mcu::image::Bytes;
use crate::mcu::{Diagnostic, Image, SourceFile, base_name};

pub const FLASH_BYTES: u32 = 2 * FLASH_WORDS as u32;
pub const RAM_BYTES: u32 = 2_048;
pub const EEPROM_BYTES: usize = 1_024;
/// An image has a cell for each word of flash, and from here on one for each byte of EEPROM.
pub const EEPROM_CELLS: u16 = 0x8000;
/// Where the GNU tools put each memory in their one address space.
const DATA_SPACE: u32 = 0x80_0000;
const RAM: std::ops::Range<u32> = DATA_SPACE + 0x100..DATA_SPACE + 0x100 + RAM_BYTES;
const EEPROM: u32 = 0x81_0000;
/// The first vector is enough to keep the linker's discarded code out.
const FIRST_CODE_BYTE: u64 = 4;
const AVR5: u32 = 5;

/// The words of flash. Each is two bytes, low first.
pub fn words(bytes: &Bytes) -> BTreeMap<u32, u16> {
    let mut words = BTreeMap::new();
    for (&address, &byte) in bytes.range(..DATA_SPACE) {
        let (word, shift) = (words.entry(address / 2).or_insert(ERASED), address % 2 * 8);
        *word = *word & !(0xFF << shift) | u16::from(byte) << shift;
    }
    words
}

pub fn from_hex(bytes: &Bytes) -> Result<Image, Message> {
    let is_ours = identify::check_device(&words(bytes))?;
    let part_guess = (!is_ours).then(|| msg!("avr.assumed-part"));
    Ok(Image { part_guess, ..load(bytes)? })
}

fn load(bytes: &Bytes) -> Result<Image, Message> {
    let words = words(bytes);
    if let Some((&last, _)) = words.range(FLASH_WORDS as u32..).rfind(|&(_, &word)| word != ERASED) {
        return Err(msg!("avr.too-large", size = 2 * last + 2, limit = FLASH_BYTES));
    } else if words.get(&0).is_none_or(|&word| word == ERASED) {
        return Err(msg!("avr.no-program"));
    }
    let flash = words.range(..FLASH_WORDS as u32).map(|(&address, &word)| (address as u16, word));
    let eeprom = bytes.range(EEPROM..EEPROM + EEPROM_BYTES as u32);
    let eeprom = eeprom.map(|(&address, &byte)| (EEPROM_CELLS + (address - EEPROM) as u16, byte.into()));
    Ok(Image { cells: flash.chain(eeprom).collect(), part: Some(PART), ..Image::default() })
}

pub fn to_bytes(image: &Image) -> Bytes {
    let flash = image.cells.range(..EEPROM_CELLS);
    flash.flat_map(|(&address, word)| (u32::from(address) * 2..).zip(word.to_le_bytes())).collect()
}

/// `sources` become the image's first files. The student's other files follow them, with no text.
pub fn from_elf(data: &[u8], sources: Vec<SourceFile>) -> Result<Image, Message> {
    let elf = Elf::read(data)?;
    let mut image = match identify::device_in_note(elf.section(".note.gnu.avr.deviceinfo")) {
        Some(name) if (FAMILY.find_part)(&name).is_none() => return Err(identify::other_device(&name)),
        Some(_) => load(&elf.bytes)?,
        None => from_hex(&elf.bytes)?,
    };
    if elf.flags & 0x7F != AVR5 {
        return Err(msg!("avr.other-core", number = elf.flags & 0x7F));
    }
    let variables_end = elf.symbols.get("_end").map_or(RAM.start, |end| end.start.min(EEPROM));
    if variables_end > RAM.end {
        return Err(msg!("avr.too-many-variables", size = variables_end - RAM.start, limit = RAM_BYTES));
    }
    image.files = sources;
    let data_space = u64::from(DATA_SPACE)..u64::from(RAM.end);
    match elf.debug(FIRST_CODE_BYTE..FLASH_BYTES.into(), data_space, author_of) {
        Some((map, globals)) if !map.files.is_empty() => {
            add_lines(&mut image, &map);
            image.debug.globals = globals;
        }
        found => {
            image.notes.push(msg!(if found.is_some() { "avr.no-lines" } else { "avr.damaged-lines" }));
            image.debug.globals = elf.symbols.iter().filter_map(|(name, place)| plain_global(name, place)).collect();
        }
    }
    // With no line table, a library's functions are known by their names.
    let is_display_library = |name: &str| ["LiquidCrystal", "hd44780", "3LCD"].iter().any(|word| name.contains(word));
    let functions = elf.symbols.iter().filter(|(name, bytes)| is_display_library(name) && bytes.end <= FLASH_BYTES);
    let functions = functions.filter(|_| image.places.is_empty());
    image.debug.libraries.extend(functions.map(|(_, bytes)| (bytes.start / 2) as u16..(bytes.end / 2) as u16));
    image.debug.symbols = elf.symbols;
    Ok(image)
}

/// By where the Arduino IDE, PlatformIO and our own builds keep each kind of file.
fn author_of(path: &str) -> Author {
    const CORE: [&str; 13] = [
        "/cores/",
        "/variants/",
        "/avr/include",
        "/lib/gcc/",
        "libgcc",
        "avr-libc",
        "/crt1/",
        "/usr/include/",
        "/libraries/wire/",
        "/libraries/spi/",
        "/libraries/eeprom/",
        "/libraries/softwareserial/",
        "<",
    ];
    let path = format!("/{}", path.to_lowercase());
    let (name, has) = (base_name(&path), |part: &str| path.contains(part));
    let is_in_lib = path.strip_prefix("/lib/").is_some_and(|rest| rest.contains('/'));
    let is_display_library = name.starts_with("liquidcrystal") || name.starts_with("hd44780_");
    if name.ends_with(".ino") || name.ends_with(".pde") {
        Author::Student
    } else if CORE.into_iter().any(has) || name.ends_with(".ino.cpp") {
        Author::Core
    } else if (has("/libraries/") || has("/libdeps/") || is_in_lib) && !has("/examples/") || is_display_library {
        Author::Library
    } else {
        Author::Student
    }
}

fn add_lines(image: &mut Image, map: &SourceMap) {
    let files = file_numbers(image, map);
    let (mut runs, mut function): (Vec<(_, std::ops::Range<u16>)>, _) = (Vec::new(), None);
    for (address, byte) in (0..).zip(map.code.iter().step_by(2)) {
        match image.debug.libraries.last_mut() {
            _ if !byte.is_from_library => {}
            Some(run) if run.end == address => run.end += 1,
            _ => image.debug.libraries.push(address..address + 1),
        }
        let Some(place) = byte.place else { continue };
        let line = SourceLine { file: files[place.file], line: place.line };
        image.places.insert(address, line);
        match runs.last_mut() {
            Some((last, run)) if *last == (line, place.function) && run.end == address => run.end += 1,
            _ => runs.push(((line, place.function), address..address + 1)),
        }
        if function.replace(place.function) != Some(place.function) {
            image.debug.functions.insert(address, map.functions[place.function].clone());
        }
    }
    // The compiler scatters a line, and may lift a scrap of it out of its loop. The longest piece stands for it.
    runs.sort_by_key(|(_, run)| (run.len(), std::cmp::Reverse(run.start)));
    let starts: BTreeMap<_, _> = runs.into_iter().map(|(line, run)| (line, run.start)).collect();
    image.debug.line_starts = starts.into_iter().map(|((line, _), address)| (line, address)).collect();
    for (number, file) in (0..).zip(&image.files).filter(|(_, file)| !file.text.is_empty()) {
        let last = image.places.values().filter(|place| place.file == number).map(|place| place.line).max();
        if last.is_some_and(|last| last as usize > file.text.lines().count()) && !file.text.contains("#line") {
            image.warnings.push(Diagnostic::new(&file.name, 1, msg!("avr.other-version")));
        }
    }
}

/// The number in the image of each of the map's files. With no sources, the one that has `setup` or `main` is first.
fn file_numbers(image: &mut Image, map: &SourceMap) -> Vec<u8> {
    let places = || map.code.iter().filter_map(|byte| byte.place);
    let holder = |name: &str| places().find(|place| map.functions[place.function] == name).map(|place| place.file);
    let main = holder("setup").or_else(|| holder("main")).unwrap_or_default();
    let is_file = |path: &str, file: &SourceFile| {
        format!("/{path}").to_lowercase().ends_with(&format!("/{}", file.name.to_lowercase()))
    };
    let is_main_known = image.files.iter().any(|file| is_file(&map.files[main], file));
    // A sketch may have been renamed since it was built.
    let is_renamed =
        !is_main_known && image.files.first().is_some_and(|first| map.files.iter().all(|path| !is_file(path, first)));
    if image.files.is_empty() {
        image.files.push(SourceFile::new(base_name(&map.files[main]), ""));
    }
    let number = |(index, path): (usize, &String)| {
        let matching = (0..image.files.len()).filter(|&at| is_file(path, &image.files[at]));
        let known = matching.max_by_key(|&at| image.files[at].name.len());
        let number = known.or((index == main && is_renamed).then_some(0)).unwrap_or_else(|| {
            image.files.push(SourceFile::new(base_name(path), ""));
            image.files.len() - 1
        });
        u8::try_from(number).unwrap_or(u8::MAX)
    };
    map.files.iter().enumerate().map(number).collect()
}

/// A variable that is known only by its symbol, unless it is the core's.
fn plain_global(symbol: &str, place: &std::ops::Range<u32>) -> Option<Global> {
    // C++ writes a `static` variable's name after `_ZL` and its length.
    let name = symbol.strip_prefix("_ZL").map_or(symbol, |rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    let is_cores = ["_", "timer0_", "twi_", "Serial", "Wire"].iter().any(|start| name.starts_with(start));
    let shape = match (place.end - place.start) as u16 {
        0 => return None,
        1 => Shape::Unsigned(1),
        size @ (2 | 4) => Shape::Signed(size),
        size => Shape::Bytes(size),
    };
    let name = name.split('.').next()?.into();
    (!is_cores && RAM.contains(&place.start)).then_some(Global { name, address: place.start as u16, shape })
}

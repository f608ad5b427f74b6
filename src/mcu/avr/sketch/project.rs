//! Which files a program is built from, and under which names the compiler sees them.
//!
//! The student's files are in `sketch/`, and each library that they include is in `libraries/NAME/`.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::prototypes;
use super::statements::{defines, directive, tokens};
use crate::i18n::{Message, msg};
use crate::mcu::{Board, Folder, SourceFile, base_name};
use crate::time::Hertz;

const MOST_FILES: usize = 200;
const UNO_CLOCK: Hertz = Hertz::kilo(16_000);
const JOINED: &str = "sketch/joined.ino.cpp";
const TAB_ENDINGS: [&str; 2] = ["ino", "pde"];
const UNIT_ENDINGS: [&str; 3] = ["c", "cpp", "cc"];

/// What the IDE asks of the compiler, for any language and then for C++.
pub const OPTIONS: &str = "-Os -gdwarf-4 -ffunction-sections -fdata-sections";
pub const CPP_OPTIONS: &str =
    "-std=gnu++11 -fpermissive -fno-exceptions -fno-threadsafe-statics -Wno-write-strings -Wno-narrowing";
/// The student's functions stay functions, so that the debugger can step into and out of them.
pub const OWN_OPTIONS: &str =
    "-fno-inline-small-functions -fno-inline-functions-called-once -fno-optimize-sibling-calls";
pub const ARDUINO_OPTIONS: &str = "-DARDUINO=10819 -DARDUINO_AVR_UNO -DARDUINO_ARCH_AVR";

/// The libraries that come with the core.
pub const BUNDLED: [&str; 4] = ["Wire", "SPI", "EEPROM", "SoftwareSerial"];

macro_rules! built_in {
    ($($library:literal: [$($file:literal),*]),*) => {
        &[$($((concat!("libraries/", $library, "/", $file), include_str!(concat!("library/", $file)))),*),*]
    };
}

const BUILT_IN: &[(&str, &str)] = built_in! {
    "LiquidCrystal": ["LiquidCrystal.h", "LiquidCrystal.cpp"],
    "LiquidCrystal_I2C": ["LiquidCrystal_I2C.h", "LiquidCrystal_I2C.cpp", "LCD.h"],
    "LcdCalls": ["LcdCalls.h", "LcdCalls.cpp"]
};

pub struct Project {
    /// As the student knows them, the main one first.
    pub sources: Vec<SourceFile>,
    /// By the compiler's paths.
    pub files: Vec<(String, Rc<str>)>,
    /// The paths of the files to compile, and of the folders to look for headers in.
    pub units: Vec<String>,
    pub header_folders: Vec<String>,
    /// It is linked with the Arduino core.
    pub is_arduino: bool,
    /// The clock that plain C names with `F_CPU`, and the one that it is told if it names none.
    pub own_clock: Option<Hertz>,
    pub clock: Option<Hertz>,
}

fn has_ending(name: &str, endings: &[&str]) -> bool {
    name.rsplit_once('.').is_some_and(|(_, own)| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
}

fn directives<'a>(text: &'a str, wanted: &'a str) -> impl Iterator<Item = &'a str> {
    tokens(text)
        .filter_map(|token| directive(token.text))
        .filter(move |&(name, _)| name == wanted)
        .map(|(_, rest)| rest.trim())
}

fn includes(text: &str) -> impl Iterator<Item = &str> {
    directives(text, "include").filter_map(|rest| rest.strip_prefix(['<', '"'])?.split(['>', '"']).next())
}

/// The folder of the library that a file belongs to, if it is in one.
fn library_of(path: &str) -> Option<&str> {
    let rest = path.strip_prefix("libraries/").or_else(|| path.strip_prefix("lib/"))?;
    Some(&path[..path.len() - rest.len() + rest.find('/')?])
}

fn is_program(file: &SourceFile) -> bool {
    defines(&file.text, "setup") || defines(&file.text, "main")
}

/// A name that could lead out of the build's folder, or be taken for something else, is refused.
fn check_name(name: &str) -> Result<(), Message> {
    let is_odd = name.contains(['"', '\\', ':']) || name.contains(char::is_control) || name.len() > 200;
    let leaves = name.split('/').any(|part| matches!(part, "" | "." | ".."));
    if is_odd || leaves { Err(msg!("avr.bad-name", name = crate::text::shortened(name))) } else { Ok(()) }
}

/// The main file's tabs, headers and other sources. Another program in the same folder is left out.
fn own_files(main: &SourceFile, folder: &dyn Folder) -> Result<Vec<SourceFile>, Message> {
    let is_other_program = |file: &SourceFile| is_program(main) && library_of(&file.name).is_none() && is_program(file);
    let mut files = vec![main.clone()];
    if let Some(all) = folder.whole()? {
        files.extend(all.into_iter().filter(|file| file.name != main.name && !is_other_program(file)));
        return Ok(files);
    }
    // Among unrelated files, only those that the program leads to are taken.
    let is_tab = |name: &String| has_ending(&main.name, &TAB_ENDINGS) && has_ending(name, &TAB_ENDINGS);
    let (mut wanted, mut searched): (Vec<String>, _) = (folder.names().into_iter().filter(is_tab).collect(), 0);
    while files.len() <= MOST_FILES && (searched < files.len() || !wanted.is_empty()) {
        let Some(path) = wanted.pop() else {
            for header in includes(&files[searched].text) {
                let stem = header.rsplit_once('.').map_or(header, |(stem, _)| stem);
                wanted.extend(UNIT_ENDINGS.map(|ending| format!("{stem}.{ending}")).into_iter().chain([header.into()]));
            }
            searched += 1;
            continue;
        };
        let is_new = files.iter().all(|file| !file.name.eq_ignore_ascii_case(&path));
        if let Some(file) = folder.find(&path)?.filter(|file| is_new && !is_other_program(file)) {
            let is_as_written = check_name(&path).is_ok() && base_name(&path) == file.name;
            files.push(SourceFile { name: if is_as_written { path } else { file.name.clone() }, ..file });
            files.dedup_by(|one, other| one.name == other.name);
        }
    }
    Ok(files)
}

/// Whether `#include` would find this file of a library under that name.
fn provides(file: &SourceFile, header: &str) -> bool {
    let inside = library_of(&file.name).map(|library| &file.name[library.len() + 1..]);
    inside.is_some_and(|inside| inside.strip_prefix("src/").unwrap_or(inside) == header)
}

fn library_with(header: &str, files: &[SourceFile]) -> Option<Vec<SourceFile>> {
    let library = library_of(&files.iter().find(|file| provides(file, header))?.name);
    Some(files.iter().filter(|file| library_of(&file.name) == library).cloned().collect())
}

/// Adds each library that the sources include. The student's own copy wins over ours.
fn add_libraries(sources: &mut Vec<SourceFile>, brought: &[SourceFile], folder: &dyn Folder) -> Result<(), Message> {
    let ours = |&(name, text): &(&str, &str)| SourceFile { name: name.into(), text: text.into(), built_in: true };
    let (ours, mut searched): (Vec<SourceFile>, _) = (BUILT_IN.iter().map(ours).collect(), 0);
    while searched < sources.len() && sources.len() <= MOST_FILES {
        let SourceFile { text, built_in, .. } = sources[searched].clone();
        for header in includes(&text).take(MOST_FILES) {
            if sources.iter().any(|file| base_name(&file.name).eq_ignore_ascii_case(base_name(header))) {
                continue;
            }
            let installed = if built_in { Vec::new() } else { folder.library(header)? };
            let found = [brought, &installed, &ours].into_iter().find_map(|files| library_with(header, files));
            sources.extend(found.into_iter().flatten());
        }
        searched += 1;
    }
    Ok(())
}

/// Reads `#define F_CPU 8000000UL`.
fn named_clock(text: &str) -> Option<Hertz> {
    let value = directives(text, "define").find_map(|rest| rest.strip_prefix("F_CPU"))?;
    let digits = value.split_whitespace().next()?.trim_matches(['(', ')', 'U', 'L', 'u', 'l']);
    Hertz::parse(&format!("{digits}Hz")).filter(|&clock| (Hertz::kilo(20)..=Hertz::kilo(48_000)).contains(&clock))
}

impl Project {
    pub fn gather(main: SourceFile, folder: &dyn Folder, board: &Board) -> Result<Self, Message> {
        let (brought, mut sources): (Vec<_>, Vec<_>) =
            own_files(&main, folder)?.into_iter().partition(|file| library_of(&file.name).is_some() && *file != main);
        sources[1..].sort_by_key(|file| file.name.to_lowercase());
        add_libraries(&mut sources, &brought, folder)?;
        if sources.len() > MOST_FILES {
            return Err(msg!("asm.too-many-files", limit = MOST_FILES));
        }
        sources.iter().try_for_each(|file| check_name(&file.name))?;

        let is_main_a_unit = has_ending(&main.name, &UNIT_ENDINGS)
            || defines(&main.text, "main") && !has_ending(&main.name, &TAB_ENDINGS);
        let is_tab = |file: &&SourceFile| {
            !is_main_a_unit && (**file == main || has_ending(&file.name, &TAB_ENDINGS) && !file.name.contains('/'))
        };
        let tabs: Vec<SourceFile> = sources.iter().filter(is_tab).cloned().collect();
        let path = |name: &str| match library_of(name) {
            Some(library) => format!("libraries/{}{}", base_name(library), &name[library.len()..]),
            None => format!("sketch/{name}"),
        };
        let mut files: Vec<(String, Rc<str>)> =
            sources.iter().filter(|file| !is_tab(file)).map(|file| (path(&file.name), file.text.clone())).collect();
        if !is_main_a_unit {
            files.insert(0, (JOINED.into(), prototypes::join(&tabs).into()));
        } else if !has_ending(&main.name, &UNIT_ENDINGS) {
            files[0] = ("sketch/main.c".into(), format!("#line 1 \"sketch/{}\"\n{}", main.name, main.text).into());
        }

        files.extend(aliases(&sources));

        let is_included =
            |path: &str| sources.iter().any(|file| includes(&file.text).any(|name| base_name(name) == base_name(path)));
        let is_unit = |path: &&String| has_ending(path, &UNIT_ENDINGS) && !is_included(path);
        let is_arduino = !is_main_a_unit
            || sources.iter().any(|file| includes(&file.text).any(|name| name.eq_ignore_ascii_case("Arduino.h")));
        let own_clock = sources.iter().find_map(|file| named_clock(&file.text)).filter(|_| !is_arduino);
        Ok(Self {
            units: files.iter().map(|(path, _)| path).filter(is_unit).cloned().collect(),
            header_folders: header_folders(&files),
            files,
            sources,
            is_arduino,
            own_clock,
            clock: if is_arduino { Some(UNO_CLOCK) } else { own_clock.is_none().then_some(board.clock) },
        })
    }

    /// The options for one of the units, but for those that choose the processor and find the core.
    pub fn options(&self, unit: &str) -> Vec<String> {
        let is_own = unit.starts_with("sketch/");
        let groups =
            [OPTIONS, if is_own { OWN_OPTIONS } else { "-w" }, if self.is_arduino { ARDUINO_OPTIONS } else { "" }];
        let mut options: Vec<String> = groups.join(" ").split_whitespace().map(String::from).collect();
        options.extend(self.clock.map(|clock| format!("-DF_CPU={}L", clock.per_second())));
        options.extend(self.header_folders.iter().map(|folder| format!("-I{folder}")));
        options
    }
}

/// Windows and macOS find a header whatever its case, so each other spelling gets a file that leads to it.
fn aliases(sources: &[SourceFile]) -> BTreeMap<String, Rc<str>> {
    let own = || sources.iter().filter(|file| library_of(&file.name).is_none());
    let alias = |written: &str| {
        let known = || own().map(|file| file.name.as_str()).chain(["Arduino.h"]);
        let meant =
            known().find(|name| name.eq_ignore_ascii_case(written)).filter(|_| known().all(|name| name != written))?;
        Some((format!("aliases/{written}"), format!("#include \"{meant}\"\n").into()))
    };
    own().flat_map(|file| includes(&file.text)).filter_map(alias).collect()
}

fn header_folders(files: &[(String, Rc<str>)]) -> Vec<String> {
    let mut folders: Vec<String> = Vec::new();
    for (path, _) in files {
        let root = library_of(path).or(path.split('/').next()).unwrap_or_default();
        let inner = ["src", "include", "utility"].map(|name| format!("{root}/{name}"));
        for folder in [root.to_owned()]
            .into_iter()
            .chain(inner.into_iter().filter(|inner| path.starts_with(&format!("{inner}/"))))
        {
            if !folders.contains(&folder) {
                folders.push(folder);
            }
        }
    }
    folders
}

pub fn is_c(unit: &str) -> bool {
    has_ending(unit, &["c"])
}

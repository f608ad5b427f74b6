//! Finds the machine's AVR compiler and Arduino core: Debian's, or those that come with the Arduino IDE.

use std::env;
use std::path::{Path, PathBuf};

use crate::i18n::{Message, msg};

/// The `hardware` folders of Debian's package and of the IDE's version 1.
const HARDWARE: [&str; 5] = [
    "/usr/share/arduino/hardware",
    "/usr/local/share/arduino/hardware",
    "/opt/arduino/hardware",
    "/Applications/Arduino.app/Contents/Java/hardware",
    "C:/Program Files (x86)/Arduino/hardware",
];

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// Each version that the IDE's board manager has installed of something, the latest first.
fn managed(what: &str) -> Vec<PathBuf> {
    let in_home = [".arduino15", "Library/Arduino15"].map(|folder| Some(variable("HOME")?.join(folder)));
    let others =
        [variable("ARDUINO_DIRECTORIES_DATA"), variable("LOCALAPPDATA").map(|folder| folder.join("Arduino15"))];
    let folders = others.into_iter().chain(in_home).flatten();
    let listings = folders.filter_map(|folder| folder.join("packages/arduino").join(what).read_dir().ok());
    let mut versions: Vec<PathBuf> = listings.flatten().flatten().map(|entry| entry.path()).collect();
    versions.sort_by(|one, other| other.cmp(one));
    versions
}

/// The folder of `avr-gcc`.
pub fn tools() -> Result<PathBuf, Message> {
    let on_path: Vec<PathBuf> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    let with_ide =
        managed("tools/avr-gcc").into_iter().chain(HARDWARE.map(|folder| Path::new(folder).join("tools/avr")));
    let has_compiler = |folder: &PathBuf| folder.join(format!("avr-gcc{}", env::consts::EXE_SUFFIX)).is_file();
    let found = on_path.into_iter().chain(with_ide.map(|folder| folder.join("bin"))).find(has_compiler);
    found.and_then(|folder| std::path::absolute(folder).ok()).ok_or(msg!("compiler.no-avr-gcc"))
}

/// The folder that has `cores/arduino`.
pub fn platform() -> Result<PathBuf, Message> {
    let folders =
        HARDWARE.map(|folder| Path::new(folder).join("arduino/avr")).into_iter().chain(managed("hardware/avr"));
    folders.into_iter().find(|folder| folder.join("cores/arduino/Arduino.h").is_file()).ok_or(msg!("compiler.no-core"))
}

/// Where the compiled core is kept from one build to the next.
pub fn cache() -> Option<PathBuf> {
    let usual = || variable("HOME").map(|home| home.join(".cache"));
    Some(variable("XDG_CACHE_HOME").or_else(|| variable("LOCALAPPDATA")).or_else(usual)?.join("lcd-tutor"))
}

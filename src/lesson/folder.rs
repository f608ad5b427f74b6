//! A sketch or a library that comes as a folder or a zip.

use std::io::Read;

use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive};

use super::files::has_start;
use crate::i18n::{Message, msg};
use crate::mcu::{SOURCE_LIMIT, base_name, is_compiled_file};
use crate::text::{self, SizeLimit};

pub const ZIP_LIMIT: SizeLimit = SizeLimit(32 << 20);
/// Of the sources that are taken, together. They have to fit in the browser's store.
const SOURCES_LIMIT: SizeLimit = SizeLimit(2 << 20);
const MOST_SOURCES: usize = 200;
const MOST_ENTRIES: usize = 20_000;
/// Folders that hold no part of the program.
const LEFT_OUT: [&str; 8] = ["examples", "example", "extras", "test", "tests", "docs", "build", "__macosx"];

/// Paths and texts.
type Files = Vec<(String, String)>;

/// Whether a file is one that a build could need. Its own top folder may have any name.
pub fn is_wanted(path: &str) -> bool {
    let is_left_out = |(depth, part): (usize, &str)| {
        part.starts_with('.') || depth > 0 && LEFT_OUT.contains(&part.to_lowercase().as_str())
    };
    is_compiled_file(path) && !path.starts_with("__MACOSX") && !path.split('/').enumerate().any(is_left_out)
}

/// Adds a source, unless that passes the limits.
pub fn add(files: &mut Files, path: String, bytes: &[u8]) -> Result<(), Message> {
    let about = |cause: Message| msg!("file.about", file = &path, cause = cause);
    // A library may well have an empty file.
    let text = if bytes.is_empty() { String::new() } else { text::read(bytes, SOURCE_LIMIT).map_err(about)?.text };
    files.push((path, text));
    SOURCES_LIMIT.check(files.iter().map(|(_, text)| text.len()).sum())?;
    if files.len() > MOST_SOURCES { Err(msg!("asm.too-many-files", limit = MOST_SOURCES)) } else { Ok(()) }
}

pub fn unzip(zip: &[u8]) -> Result<Files, Message> {
    ZIP_LIMIT.check(zip.len())?;
    let damaged = || msg!("firmware.damaged-zip");
    let (archive, mut files) = (ZipArchive::from_slice(zip).map_err(|_| damaged())?, Vec::new());
    for (index, header) in archive.entries().enumerate() {
        let header = header.map_err(|_| damaged())?;
        let path = String::from_utf8_lossy(header.file_path().as_ref()).replace('\\', "/");
        if index == MOST_ENTRIES {
            return Err(msg!("asm.too-many-files", limit = MOST_ENTRIES));
        } else if !is_wanted(&path) {
            continue;
        }
        let packed = archive.get_entry(header.wayfinder()).map_err(|_| damaged())?.data();
        let reader: Box<dyn Read> = match header.compression_method() {
            CompressionMethod::STORE => Box::new(packed),
            _ => Box::new(DeflateDecoder::new(packed)),
        };
        let mut bytes = Vec::new();
        reader.take(SOURCE_LIMIT.0 as u64 + 1).read_to_end(&mut bytes).map_err(|_| damaged())?;
        if bytes.len() <= SOURCE_LIMIT.0 && rawzip::crc32(&bytes) != header.crc32() {
            return Err(damaged());
        }
        add(&mut files, path, &bytes)?;
    }
    Ok(files)
}

/// The folder that a file's project starts in, with its last slash.
fn root_of(path: &str) -> &str {
    let folder = &path[..path.len() - base_name(path).len()];
    folder.strip_suffix("src/").filter(|parent| parent.is_empty() || parent.ends_with('/')).unwrap_or(folder)
}

/// Gives the files of one folder or zip, which is called `name`, the names that they have in a student's work.
/// A sketch's are relative to its folder. A library's begin `libraries/NAME/`.
pub fn arrange(name: &str, files: Files) -> Result<Files, Message> {
    let depth = |(path, _): &&(String, String)| path.matches('/').count();
    let program = files.iter().filter(|(path, text)| has_start(path, text)).min_by_key(depth);
    let header = || files.iter().filter(|(path, _)| path.contains(".h")).min_by_key(depth);
    let (first, _) = program.or_else(header).ok_or(msg!("firmware.no-sources"))?;
    let root = root_of(first).to_owned();
    let library = Some(base_name(root.trim_end_matches('/'))).filter(|own| !own.is_empty());
    let library = library.unwrap_or(name.trim_end_matches(".zip"));
    let prefix = if program.is_some() { String::new() } else { format!("libraries/{library}/") };
    let renamed = |(path, text): (String, String)| Some((format!("{prefix}{}", path.strip_prefix(&root)?), text));
    Ok(files.into_iter().filter_map(renamed).collect())
}

#[cfg(test)]
pub mod tests {
    use std::io::Write;

    use super::*;

    pub fn zip_of(files: &[(&str, &[u8])]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
        for &(name, data) in files {
            let (mut entry, config) = archive.new_file(name).start().unwrap();
            let mut writer = config.wrap(&mut entry);
            writer.write_all(data).unwrap();
            let (_, descriptor) = writer.finish().unwrap();
            entry.finish(descriptor).unwrap();
        }
        archive.finish().unwrap();
        bytes
    }

    fn names(files: &[(&str, &[u8])]) -> Vec<String> {
        arrange("Flat.zip", unzip(&zip_of(files)).unwrap()).unwrap().into_iter().map(|(name, _)| name).collect()
    }

    #[test]
    fn a_library_keeps_its_sources_and_a_sketch_its_own_folders() {
        let library: [(&str, &[u8]); 5] = [
            ("DHT-master/src/DHT.h", b"class DHT {\nvoid setup(int pin);\n};"),
            ("DHT-master/src/utility/a.c", b""),
            ("DHT-master/examples/Demo/Demo.ino", b"void setup() {}"),
            ("DHT-master/picture.png", b"\0"),
            ("__MACOSX/DHT-master/._DHT.h", b"\0"),
        ];
        assert_eq!(names(&library), ["libraries/DHT-master/src/DHT.h", "libraries/DHT-master/src/utility/a.c"]);
        assert_eq!(names(&[("a.h", b"int a;")]), ["libraries/Flat/a.h"]);
        assert_eq!(names(&[("x/Go/Go.ino", b"void setup () {}"), ("x/Go/src/a.h", b"int a;")]), ["Go.ino", "src/a.h"]);
    }

    #[test]
    fn a_zip_that_is_damaged_or_too_large_is_refused() {
        let key = |zip: &[u8]| unzip(zip).and_then(|files| arrange("a", files)).unwrap_err().key;
        let mut zip = zip_of(&[("a.h", b"int a;")]);
        assert_eq!(key(&zip[..zip.len() - 9]), "firmware.damaged-zip");
        let text = zip.windows(3).position(|bytes| bytes == b"int").unwrap();
        zip[text] = b'I';
        assert_eq!(key(&zip), "firmware.damaged-zip");
        assert_eq!(key(&zip_of(&[("a.h", &vec![b'a'; 2 << 20])])), "file.about");
        assert_eq!(key(&zip_of(&[("notes.txt", b"a")])), "firmware.no-sources");
    }
}

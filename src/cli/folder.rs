//! A program's folder on disk, and the libraries installed near it.

use std::path::{Path, PathBuf};

use super::files;
use crate::i18n::{Lang, Message, msg};
use crate::mcu::{Family, Folder, SOURCE_LIMIT, SourceFile, base_name, is_compiled_file};

/// Of files and folders, in one sketch or one library.
const MOST_ENTRIES: usize = 1_000;

/// The folder of a program, where its includes are.
pub struct Beside<'a> {
    pub folder: &'a Path,
    /// It holds this program and no other.
    pub is_whole: bool,
    pub lang: Lang,
}

impl Folder for Beside<'_> {
    /// Tries the path as written and then its last part alone, since it may be that of another computer.
    /// Nothing outside the program's own folder is read, because a marker runs other people's files.
    fn find(&self, path: &str) -> Result<Option<SourceFile>, Message> {
        let parts: Vec<&str> = path.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect();
        let entry = |folder: PathBuf, name: &&str| {
            let same = |entry: &PathBuf| {
                entry.file_name().is_some_and(|own| own.to_string_lossy().to_lowercase() == name.to_lowercase())
            };
            Some(folder.join(name))
                .filter(|exact| exact.exists() && *name != ".." && !name.contains(':'))
                .or_else(|| files::list(&folder).ok()?.into_iter().find(same))
        };
        let follow =
            |parts: &[&str]| parts.iter().try_fold(self.folder.to_owned(), entry).filter(|found| found.is_file());
        let Some(found) = follow(&parts).or_else(|| follow(&parts[parts.len().saturating_sub(1)..])) else {
            return Ok(None);
        };
        let text = files::read_text(&found, SOURCE_LIMIT, self.lang)?;
        Ok(Some(SourceFile::new(&found.file_name().unwrap_or_default().to_string_lossy(), &text)))
    }

    fn names(&self) -> Vec<String> {
        files::list(self.folder)
            .unwrap_or_default()
            .iter()
            .filter_map(|path| Some(path.file_name()?.to_string_lossy().into_owned()))
            .collect()
    }

    fn whole(&self) -> Result<Option<Vec<SourceFile>>, Message> {
        self.is_whole.then(|| self.sources(self.folder, "", &["src", "include"])).transpose()
    }

    fn library(&self, header: &str) -> Result<Vec<SourceFile>, Message> {
        let home = std::env::home_dir().unwrap_or_default();
        let nearby = ["libraries", "lib", "../libraries"].map(|name| self.folder.join(name));
        let platformio = files::list(&self.folder.join(".pio/libdeps")).unwrap_or_default();
        let sketchbooks = ["Arduino/libraries", "Documents/Arduino/libraries"].map(|name| home.join(name));
        let shelves = nearby.into_iter().chain(platformio).chain(sketchbooks);
        let mut libraries = shelves.flat_map(|shelf| files::list(&shelf).unwrap_or_default());
        let has_header = |library: &PathBuf| {
            [library.join(header), library.join("src").join(header)].iter().any(|path| path.is_file())
        };
        let Some(library) = libraries.find(has_header).filter(|_| base_name(header) == header) else {
            return Ok(Vec::new());
        };
        self.sources(&library, &format!("libraries/{}/", name_of(&library)), &["src", "utility"])
    }
}

impl Beside<'_> {
    /// The compiler's files in `root`, and at any depth in its `inner` folders. Each name begins with `prefix`.
    fn sources(&self, root: &Path, prefix: &str, inner: &[&str]) -> Result<Vec<SourceFile>, Message> {
        let (mut found, mut folders, mut seen) = (Vec::new(), vec![(root.to_owned(), prefix.to_owned())], 0);
        while let Some((folder, prefix)) = folders.pop() {
            for path in files::list(&folder)? {
                let name = name_of(&path);
                seen += 1;
                if seen > MOST_ENTRIES {
                    return Err(files::about(root, msg!("asm.too-many-files", limit = MOST_ENTRIES)));
                } else if path.is_dir() && (folder != root || inner.contains(&name.as_str())) {
                    folders.push((path, format!("{prefix}{name}/")));
                } else if path.is_file() && is_compiled_file(&name) {
                    found.push(SourceFile::new(
                        &format!("{prefix}{name}"),
                        &files::read_text(&path, SOURCE_LIMIT, self.lang)?,
                    ));
                }
            }
        }
        Ok(found)
    }

    /// The file to build a whole folder from: the one named after it, or else the first that is a program.
    pub fn main_file(&self) -> Result<SourceFile, Message> {
        let sources = self.whole()?.unwrap_or_default().into_iter();
        let starts = |file: &SourceFile| {
            ["setup", "main"]
                .iter()
                .any(|name| file.text.contains(&format!(" {name}(")) || file.text.contains(&format!(" {name} (")))
        };
        let rank = |file: &SourceFile| {
            (!is_named_after(self.folder, &file.name) || Family::compiling(&file.name, "").is_none(), !starts(file))
        };
        sources
            .min_by_key(rank)
            .filter(|file| rank(file) != (true, true))
            .ok_or_else(|| files::about(self.folder, msg!("cli.no-sketch")))
    }
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Whether a file has its folder's name, as a sketch's main file does.
pub fn is_named_after(folder: &Path, file: &str) -> bool {
    let folder = folder.canonicalize().map(|real| name_of(&real)).unwrap_or_default();
    file.rsplit_once('.').is_some_and(|(stem, _)| stem.eq_ignore_ascii_case(&folder))
}

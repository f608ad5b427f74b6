//! The built-in libraries' comments in the reader's language.
//!
//! A library is stored once, in English. `comments.txt` has each line of its comments with the Spanish under it, so
//! the code and the line numbers are the same in both languages.

use super::{SourceFile, is_compiled_file};
use crate::i18n::Lang;

/// Each comment, and its Spanish.
fn translations() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("comments.txt").split("\n\n").filter_map(|pair| pair.trim_end().split_once('\n'))
}

/// The words of a line's comment, which are the end of the line; empty if it has none.
fn comment_of<'a>(file_name: &str, line: &'a str) -> &'a str {
    let after_mark = if is_compiled_file(file_name) {
        line.split_once("//").map(|(_, words)| words)
    } else {
        line.strip_prefix('*').or(line.split_once(';').map(|(_, words)| words))
    };
    after_mark.unwrap_or_default().trim_start()
}

impl SourceFile {
    /// The file as a reader of `lang` is shown it. A user's own is never changed.
    #[must_use]
    pub fn commented_in(&self, lang: Lang) -> Self {
        if lang == Lang::En || !self.built_in {
            return self.clone();
        }
        let pairs: Vec<_> = translations().collect();
        let translated = |line: &str| {
            let comment = comment_of(&self.name, line);
            let spanish = pairs.iter().find(|&&(english, _)| english == comment).map_or(comment, |pair| pair.1);
            [&line[..line.len() - comment.len()], spanish, "\n"].concat()
        };
        Self { text: self.text.lines().map(translated).collect::<String>().into(), ..self.clone() }
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use std::collections::BTreeSet;
    use std::fs;
    use std::path::Path;

    use super::*;

    fn libraries(folder: &Path) -> Vec<SourceFile> {
        let files = |path: &Path| match path.file_name().unwrap().to_str().unwrap() {
            _ if path.is_dir() => libraries(path),
            name if folder.ends_with("library") => {
                vec![SourceFile { built_in: true, ..SourceFile::new(name, &fs::read_to_string(path).unwrap()) }]
            }
            _ => Vec::new(),
        };
        fs::read_dir(folder).unwrap().flat_map(|entry| files(&entry.unwrap().path())).collect()
    }

    fn all_libraries() -> Vec<SourceFile> {
        libraries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/mcu"))
    }

    #[test]
    fn every_comment_has_its_spanish_and_no_translation_is_left_over() {
        let files = all_libraries();
        assert!(
            files.iter().all(|file| !file.text.contains("/*")),
            "only comments to the end of a line are translated"
        );
        let comments = files.iter().flat_map(|file| file.text.lines().map(|line| comment_of(&file.name, line)));
        let comments: BTreeSet<&str> = comments.filter(|comment| !comment.is_empty()).collect();
        let translated: BTreeSet<&str> = translations().map(|(english, _)| english).collect();
        assert_eq!(comments.symmetric_difference(&translated).collect::<Vec<_>>(), Vec::<&&str>::new());
    }

    #[test]
    fn both_languages_have_the_same_code_on_the_same_lines() {
        let code = |file: &SourceFile| -> Vec<String> {
            let mark = if is_compiled_file(&file.name) { "//" } else { ";" };
            let lines = file.text.lines().map(|line| if line.starts_with('*') { "" } else { line });
            lines.map(|line| line.split(mark).next().unwrap().into()).collect()
        };
        for english in all_libraries() {
            let spanish = english.commented_in(Lang::Es);
            assert!(spanish.text != english.text && code(&spanish) == code(&english), "{}", english.name);
            let own = SourceFile { built_in: false, ..english };
            assert_eq!(own.commented_in(Lang::Es), own);
        }
    }
}

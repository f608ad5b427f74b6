//! Imports run only downward, as the table in `docs/architecture.md` draws them.
#![cfg(not(target_arch = "wasm32"))]

use std::fs;
use std::path::{Path, PathBuf};

fn source_files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| source_files(&entry.unwrap().path())).collect(),
        Err(_) => path.extension().is_some_and(|ending| ending == "rs").then(|| path.to_owned()).into_iter().collect(),
    }
}

#[test]
fn no_module_imports_from_a_row_above_its_own() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let table = manual
        .lines()
        .skip_while(|line| !line.starts_with("| Module"))
        .skip(2)
        .take_while(|line| line.starts_with('|'));
    let rows: Vec<Vec<&str>> =
        table.map(|line| line.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).collect()).collect();
    let row_of = |module: &str| {
        rows.iter().position(|row| row.contains(&module)).unwrap_or_else(|| panic!("`{module}` is not in the table"))
    };

    for file in source_files(&root.join("src")) {
        let relative = file.strip_prefix(root.join("src")).unwrap().with_extension("");
        let module = relative.iter().next().unwrap().to_str().unwrap();
        if ["lib", "bin", "testing", "fuzzing"].contains(&module) || relative.iter().any(|part| part == "tests") {
            continue;
        }
        let text = fs::read_to_string(&file).unwrap();
        let shipped = text.split("mod tests {").next().unwrap();
        for used in
            shipped.split("crate::").skip(1).filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next())
        {
            assert!(used == module || row_of(used) > row_of(module), "{} uses `{used}`", file.display());
        }
        assert!(
            module == "ui" || !["yew::", "web_sys::", "js_sys::"].iter().any(|name| shipped.contains(name)),
            "{}",
            file.display()
        );
    }
}

/// A family's module is private to `mcu`, so only its name in a word or a string could single it out.
#[test]
fn no_code_outside_a_familys_folder_names_the_family() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    // The list of families; what cannot be run, told by its dialect; the dialects that exports are written in; the
    // sketches that test a real board's wiring; and the script's examples.
    let exempt = [
        "mcu/mod.rs",
        "mcu/foreign.rs",
        "glyph/export.rs",
        "export/circuit.rs",
        "export/header.rs",
        "help/sketches.rs",
        "words/manual.rs",
    ];
    let pic16 = ["pic16", "\"pic\"", "\"pic-", "16f", "upic"];
    for (folder, names) in [
        ("pic16", &pic16[..]),
        ("hc11", &["hc11", "ct6811", "\"mc\""]),
        ("avr", &["avr", "atmega", "\"uno", "arduino-"]),
    ] {
        assert!(source.join("mcu").join(folder).is_dir());
        for file in source_files(&source) {
            let relative = file.strip_prefix(&source).unwrap();
            let is_test = ["tests", "testing", "fuzzing"].iter().any(|word| relative.to_string_lossy().contains(word));
            if is_test
                || relative.starts_with(Path::new("mcu").join(folder))
                || exempt.map(Path::new).contains(&relative)
            {
                continue;
            }
            let text = fs::read_to_string(&file).unwrap().to_lowercase();
            let code = text.split("mod tests {").next().unwrap().lines().filter(|line| !line.trim().starts_with("//"));
            for line in code {
                assert!(!names.iter().any(|name| line.contains(name)), "{}: {line}", relative.display());
            }
        }
    }
}

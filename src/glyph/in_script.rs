//! Glyph 0 as a script writes it, so that drawing on a grid can rewrite those lines.

use std::ops::Range;

use crate::chip::Register;
use crate::host::script::{Script, Statement, appended};
use crate::i18n::hex;
use crate::panel::Module;

const ROWS: usize = 8;
/// The instruction that points at the first row of glyph 0.
const FIRST_ROW: u8 = 0x40;

/// The lines of `data` after the last `cmd 0x40`, as far as the eighth row, and their bytes.
fn find(script: &str) -> Option<(Range<usize>, Vec<u8>)> {
    // `None` is a line that cannot be read alone, such as the start of a loop.
    let read = |line| Script::parse(line, Module::default(), &[]).ok().map(|(mut script, _)| script.statements.pop());
    let lines: Vec<_> = script.lines().map(read).collect();
    let selects_it = |line: &Option<Option<(u32, Statement)>>| match line {
        Some(Some((_, Statement::Write(Register::Instruction, bytes)))) => bytes.last() == Some(&FIRST_ROW),
        _ => false,
    };
    let first = lines.iter().rposition(selects_it)? + 1;
    let (mut taken, mut bytes) = (first..first, Vec::new());
    for (index, line) in lines.iter().enumerate().skip(first) {
        match line {
            _ if bytes.len() >= ROWS => break,
            Some(Some((_, Statement::Write(Register::Data, more)))) => {
                taken = if bytes.is_empty() { index } else { taken.start }..index + 1;
                bytes.extend(more);
            }
            Some(None) => {}
            Some(Some((_, Statement::Write(Register::Instruction, _)))) => break,
            // More rows may follow a wait or a loop, and these lines are then not all there is to it.
            _ => return None,
        }
    }
    Some((taken, bytes))
}

/// `None` if the script does not write them out plainly.
pub fn rows_in(script: &str) -> Option<Vec<u8>> {
    Some(find(script)?.1.into_iter().chain([0; ROWS]).take(ROWS).map(|row| row & 0x1F).collect())
}

/// `script` with `rows` in place of those that it had, or else at its end.
pub fn with_rows(script: &str, rows: &[u8]) -> String {
    let data = |bytes: &[u8]| format!("data {}", bytes.iter().copied().map(hex).collect::<Vec<_>>().join(" "));
    let Some((taken, bytes)) = find(script) else {
        return with_rows(&appended(script, &format!("\ncmd {}", hex(FIRST_ROW))), rows);
    };
    let mut lines: Vec<String> = script.lines().map(String::from).collect();
    let beyond = bytes.get(ROWS..).unwrap_or_default();
    lines.splice(taken, rows.chunks(4).chain(beyond.chunks(4)).map(data));
    lines.join("\n") + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drawing_replaces_only_the_rows_of_glyph_0() {
        let (rows, written) = ([1, 2, 3, 4, 5, 6, 7, 8], "data 0x01 0x02 0x03 0x04\ndata 0x05 0x06 0x07 0x08\n");
        for (before, after) in [
            ("print \"a\"", "print \"a\"\n\ncmd 0x40\n*"),
            ("CMD 64 # unit\n", "CMD 64 # unit\n*"),
            ("cmd 0x40\n# rows\ndata 9 9\ndata 9\ncmd 0x8A\ndata 0", "cmd 0x40\n# rows\n*cmd 0x8A\ndata 0\n"),
            ("cmd 0x40\ndata 9 9 9 9 9 9 9 9\ndata 0", "cmd 0x40\n*data 0\n"),
            ("cmd 0x40\ndata 9 9 9 9 9 9 9 9 24", "cmd 0x40\n*data 0x18\n"),
            ("cmd 0x40\nrepeat 8\ndata 9\nend", "cmd 0x40\nrepeat 8\ndata 9\nend\n\ncmd 0x40\n*"),
        ] {
            let drawn = with_rows(before, &rows);
            assert_eq!(drawn, after.replace('*', written));
            assert_eq!(rows_in(&drawn), Some(rows.to_vec()));
            assert_eq!(with_rows(&drawn, &rows), drawn);
        }
    }
}

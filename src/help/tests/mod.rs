mod pictures;
mod sketches;
mod solver;

use crate::mcu::{BoardChoice, Listed, Program, SourceFile};

fn compiled(text: &str, board: &BoardChoice) -> Program {
    Program::assemble(SourceFile::new("a.ino", text), &Listed(Vec::new()), board)
        .unwrap_or_else(|error| panic!("{}\n{text}", error.message().plain(crate::i18n::Lang::En)))
}

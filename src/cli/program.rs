//! Programs on disk: `lcd-tutor asm`, and loading one for `run`.

use std::path::{Path, PathBuf};

use super::arguments::Options;
use super::files::Input;
use super::folder::{Beside, is_named_after};
use super::{CommandResult, Printout, Status, files, say, warn};
use crate::i18n::{Lang, Message, msg};
use crate::mcu::{Assemble, Program, is_image};
use crate::mcu::{Diagnostic, Image, SOURCE_LIMIT, SourceFile, elf};
use crate::recognise::Content;

fn placed(folder: &Path, diagnostic: &Diagnostic) -> Message {
    if diagnostic.line == Diagnostic::NO_LINE {
        return msg!("cli.bad-board", cause = diagnostic.cause.clone());
    }
    let file = if folder == Path::new(".") {
        diagnostic.file.clone()
    } else {
        folder.join(&diagnostic.file).display().to_string()
    };
    if diagnostic.line == Diagnostic::WHOLE_FILE {
        return msg!("file.about", file = file, cause = diagnostic.cause.clone());
    }
    msg!(
        "file.about",
        file = format!("{file}:{}", diagnostic.line),
        cause = msg!("file.at-line", line = diagnostic.line, cause = diagnostic.cause.clone())
    )
}

/// Prints all of a program's errors but the last, which is given back for the command to end with.
fn refusal(folder: &Path, error: &Diagnostic, lang: Lang) -> Message {
    error.later.iter().fold(placed(folder, error), |earlier, next| {
        warn(&earlier, lang);
        placed(folder, next)
    })
}

/// Builds or reads a program, and puts it on the board that the options describe.
pub fn load(input: Input, options: &Options, lang: Lang, assemble: Assemble) -> Result<Program, Message> {
    let path = input.path;
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    options.board.without_pins().resolve(None).map_err(|cause| msg!("cli.bad-board", cause = cause))?;
    let loaded = if input.content() == Content::Firmware {
        Program::read_firmware(&name, &input.bytes(elf::LIMIT)?, Vec::new(), &options.board)
    } else {
        match SourceFile::new(&name, &input.text(SOURCE_LIMIT, lang)?) {
            image if is_image(&name, &image.text) => Program::read_image(&image, &options.board),
            main => assemble(main, &Beside { folder, is_whole: is_named_after(folder, &name), lang }, &options.board),
        }
    };
    report(loaded, folder, options, lang)
}

/// Builds the sketch, or the C program, that a folder holds.
pub fn load_folder(folder: &Path, options: &Options, lang: Lang) -> Result<Program, Message> {
    let beside = Beside { folder, is_whole: true, lang };
    report(Program::assemble(beside.main_file()?, &beside, &options.board), folder, options, lang)
}

fn report(
    loaded: Result<Program, Diagnostic>,
    folder: &Path,
    options: &Options,
    lang: Lang,
) -> Result<Program, Message> {
    let mut program = loaded.map_err(|error| refusal(folder, &error, lang))?;
    for warning in &program.image.warnings {
        warn(&msg!("cli.warning", text = placed(folder, warning)), lang);
    }
    program.duration = options.duration.unwrap_or(program.duration);
    Ok(program)
}

pub fn asm(path: &Path, options: &Options, lang: Lang) -> CommandResult {
    let input = Input::open(path)?;
    if !matches!(input.content(), Content::Source | Content::Image | Content::Firmware | Content::Unknown) {
        return Err(input.misplaced());
    }
    // The image may be meant for a board with more memory than ours.
    let program = load(input, options, lang, Program::build)?;
    let (image, out): (&Image, _) =
        (&program.image, options.out.clone().unwrap_or_else(|| path.with_extension(program.image_ending())));
    let inputs: Vec<PathBuf> =
        image.files.iter().map(|file| path.with_file_name(&file.name)).chain([path.to_owned()]).collect();
    files::write(&out, program.image_text().as_bytes(), &inputs)?;
    Ok(Printout { text: say(&files::about(&out, program.size()), lang) + "\n", status: Status::Fine })
}

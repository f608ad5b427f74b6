//! Builds a sketch, or plain C, as the Arduino IDE would.

mod errors;
#[cfg(not(target_arch = "wasm32"))]
mod installed;
#[cfg(not(target_arch = "wasm32"))]
mod native;
mod project;
mod prototypes;
mod sandboxed;
mod statements;

use super::firmware;
use crate::mcu::sandbox::{Outcome, Output};
use crate::mcu::{Board, Diagnostic, Folder, Image, SourceFile};
use project::Project;

/// The command uses the machine's own compiler, except to mark other people's work.
fn compile(project: &Project) -> Outcome {
    #[cfg(not(target_arch = "wasm32"))]
    if !crate::mcu::sandbox::has_runner() {
        return native::compile(project).map(std::rc::Rc::new);
    }
    sandboxed::compile(project)
}

pub fn build(main: SourceFile, folder: &dyn Folder, board: &Board) -> Result<Image, Diagnostic> {
    let name = main.name.clone();
    let at_top = |cause| Diagnostic::new(&name, 1, cause);
    let project = Project::gather(main, folder, board).map_err(at_top)?;
    let output = compile(&project).map_err(at_top)?;
    let Output { elf, log } = &*output;
    let Some(elf) = elf else { return Err(errors::refusal(log, &project.sources)) };
    let mut image = firmware::from_elf(elf, project.sources.clone()).map_err(at_top)?;
    image.warnings = errors::warnings(log, &project.sources);
    image.clock = project.own_clock;
    Ok(image)
}

//! A program on a board, ready to run.

use std::rc::Rc;

use super::board_choice::given;
use super::family::Toolchain;
use super::image::ImageFormat;
use super::{
    Board, BoardChoice, Diagnostic, FAMILIES, Family, Folder, Image, Input, Listed, Part, PortPin, Processor,
    SourceFile, Symptom, elf, foreign, is_source,
};
use crate::connector::Connector;
use crate::i18n::{Message, msg};
use crate::time::Nanos;

#[derive(Clone, Debug)]
pub struct Program {
    pub image: Rc<Image>,
    pub board: Rc<Board>,
    /// How long a run of it lasts.
    pub duration: Nanos,
    toolchain: &'static dyn Toolchain,
}

/// The type of [`Program::assemble`].
pub type Assemble = fn(SourceFile, &dyn Folder, &BoardChoice) -> Result<Program, Diagnostic>;
pub type AssembleListed = fn(SourceFile, &Listed, &BoardChoice) -> Result<Program, Diagnostic>;

/// The board for a program of `family`, which may name its part.
fn board_for(family: &'static Family, named: Option<Part>, choice: &BoardChoice) -> Result<Board, Message> {
    let board = choice.resolve(named.or_else(|| Part::find(family.boards[0].part)))?;
    if board.part.family == family { Ok(board) } else { Err(msg!("board.other-family", cpu = board.part.name)) }
}

impl Program {
    pub const USUAL_DURATION: Nanos = Nanos::seconds(2);

    /// The family that a source is built for. One that gives no sign of its own is for the board's.
    pub fn family_of(name: &str, text: &str, choice: &BoardChoice) -> &'static Family {
        let family = Family::compiling(name, text).unwrap_or_else(|| Family::of_source(text));
        // Assembly is never handed to a compiler, whatever the board.
        let suits = |board: &&Family| board.compiled.is_none() || text.contains('{') || !is_source(text);
        choice.family().filter(|board| family == FAMILIES[0] && suits(board)).unwrap_or(family)
    }

    /// A source as a program that can be run.
    pub fn assemble(main: SourceFile, folder: &dyn Folder, choice: &BoardChoice) -> Result<Self, Diagnostic> {
        let name = main.name.clone();
        Self::build(main, folder, choice)?.fitting(&name)
    }

    /// A source as a program, which may need more memory than the board has.
    pub fn build(main: SourceFile, folder: &dyn Folder, choice: &BoardChoice) -> Result<Self, Diagnostic> {
        let (name, text) = (main.name.clone(), main.text.clone());
        let family = Self::family_of_headers(&text, folder).unwrap_or_else(|| Self::family_of(&name, &text, choice));
        let at_top = |cause| Diagnostic::new(&name, 1, cause);
        let built = || {
            // The pins can be checked only once the source has named its part.
            let board = board_for(family, None, choice).or_else(|_| board_for(family, None, &choice.without_pins()));
            let board = board.map_err(Diagnostic::about_the_board)?;
            let image = family.tools().map_err(at_top)?.assemble(main, folder, &board)?;
            Self::of_image(family, image, choice).map_err(Diagnostic::about_the_board)
        };
        let is_compiled_c = |cause: &Message| family.compiled.is_some() && foreign::is_any_c(cause);
        built().map_err(|error| match foreign::source(&text).filter(|cause| !is_compiled_c(cause)) {
            Some(cause) => Diagnostic::new(&error.file, error.line, cause),
            None => error,
        })
    }

    /// C that names no processor may leave that to a header of its own.
    fn family_of_headers(text: &str, folder: &dyn Folder) -> Option<&'static Family> {
        foreign::language(text).filter(foreign::is_any_c)?;
        let included = text.lines().filter_map(|line| line.trim().strip_prefix("#include")?.split('"').nth(1));
        included.filter_map(|name| folder.find(name).ok()?).find_map(|header| Family::compiling("", &header.text))
    }

    /// An ELF file, or the text of an image. `sources` are those that the user has of it, the main one first.
    pub fn read_firmware(
        name: &str,
        data: &[u8],
        sources: Vec<SourceFile>,
        choice: &BoardChoice,
    ) -> Result<Self, Diagnostic> {
        let refused = |cause| Diagnostic::new(name, Diagnostic::WHOLE_FILE, cause);
        if elf::machine(data).is_none() {
            return Self::read_image(&SourceFile::new(name, &String::from_utf8_lossy(data)), choice);
        }
        let family = Family::of_elf(data).ok_or_else(|| refused(foreign::elf(data)))?;
        let image = family.tools().and_then(|tools| tools.read_elf(data, sources)).map_err(refused)?;
        Self::of_image(family, image, choice).map_err(Diagnostic::about_the_board)
    }

    /// The image is for the family that claims it, or else for the first that uses its format.
    pub fn read_image(file: &SourceFile, choice: &BoardChoice) -> Result<Self, Diagnostic> {
        let at_line = |(line, cause)| Diagnostic::new(&file.name, line, cause);
        let format = ImageFormat::of(&file.name, &file.text).unwrap_or(ImageFormat::IntelHex);
        let bytes = format.read(&file.text).map_err(at_line)?;
        let comments = format.comments(&file.text);
        let families = FAMILIES.into_iter().filter(|family| family.image_format == format);
        let family = families.min_by_key(|family| !family.tools().is_ok_and(|tools| tools.claims_image(&bytes)));
        let reading = |family: &'static Family| Ok((family, family.tools()?.read_image(&bytes, &comments)?));
        let (family, image) =
            family.map_or(Err(msg!("foreign.other-image")), reading).map_err(|cause| at_line((1, cause)))?;
        Self::of_image(family, image, choice).map_err(Diagnostic::about_the_board)?.fitting(&file.name)
    }

    fn of_image(family: &'static Family, mut image: Image, choice: &BoardChoice) -> Result<Self, Message> {
        let (mut board, toolchain) = (board_for(family, image.part, choice)?, family.tools()?);
        let own_clock =
            toolchain.own_clock(&image, board.part).or(image.clock.filter(|_| given(&choice.name).is_none()));
        board.clock = own_clock.filter(|_| !board.has_chosen_clock).unwrap_or(board.clock);
        if let (Some(cause), Some(main)) = (toolchain.doubt(&image, &board), image.files.first()) {
            image.warnings.push(Diagnostic::new(&main.name, 1, cause));
        }
        Ok(Self { image: Rc::new(image), board: Rc::new(board), duration: Self::USUAL_DURATION, toolchain })
    }

    /// Refuses a program that cannot all be loaded: what was left of it would fail for no reason that shows.
    fn fitting(self, main_name: &str) -> Result<Self, Diagnostic> {
        let Some((address, cause)) = self.toolchain.misfit(&self) else { return Ok(self) };
        let (file, line) = match self.image.places.get(&address) {
            Some(place) => (self.image.files[usize::from(place.file)].name.clone(), place.line),
            None => (main_name.into(), 1),
        };
        Err(Diagnostic::new(&file, line, cause))
    }

    /// The same source on another ready-made board.
    pub fn moved_to(&self, board: &str, assemble: AssembleListed) -> Option<Self> {
        let own = self.image.files.iter().skip(1).filter(|file| !file.built_in);
        let folder = Listed(own.map(|file| (file.name.as_str(), &*file.text)).collect());
        let moved = assemble(self.image.files.first()?.clone(), &folder, &BoardChoice::named(board)).ok()?;
        let board = Board { serial: self.board.serial.clone(), ..(*moved.board).clone() };
        Some(Self { board: Rc::new(board), duration: self.duration, ..moved })
    }

    #[must_use]
    pub fn lasting(self, duration: Nanos) -> Self {
        Self { duration, ..self }
    }

    pub fn family(&self) -> &'static Family {
        self.board.part.family
    }

    #[must_use]
    pub fn on(self, board: Board) -> Self {
        Self { board: Rc::new(board), ..self }
    }

    pub fn sets_its_own_clock(&self) -> bool {
        self.toolchain.own_clock(&self.image, self.board.part).is_some()
    }

    /// The processor as its power comes on.
    pub fn start(&self, module: &mut dyn Connector) -> Box<dyn Processor> {
        self.toolchain.power_on(self, module)
    }

    /// Runs it for its whole duration, with its inputs changing at the times that the board gives.
    pub fn run_through(&self, processor: &mut dyn Processor, module: &mut dyn Connector) {
        let began = module.now();
        for &(time, pin, input) in self.board.changes.iter().take_while(|&&(time, ..)| time < self.duration) {
            processor.run(began + time, &[], module);
            if self.board.buttons.contains(&pin) {
                processor.press(pin, !input.is_high(), module);
            } else {
                processor.hold(pin, input, module);
            }
        }
        processor.run(began + self.duration, &[], module);
    }

    /// For a processor's own copy, when the user moves an input while it runs.
    pub(super) fn hold(&mut self, pin: PortPin, input: Input) {
        let inputs = &mut Rc::make_mut(&mut self.board).inputs;
        inputs.retain(|&(other, _)| other != pin);
        inputs.push((pin, input));
    }

    /// How much of the processor's memory the program takes.
    pub fn size(&self) -> Message {
        self.toolchain.size(self)
    }

    pub fn advise(&self, symptom: Symptom) -> Option<Message> {
        self.toolchain.advise(symptom)
    }

    pub fn disassembled(&self) -> String {
        self.toolchain.disassemble(self)
    }

    /// The image as a programmer takes it.
    pub fn image_text(&self) -> String {
        self.family().image_format.write(&self.toolchain.image_bytes(&self.image))
    }

    pub fn image_ending(&self) -> &'static str {
        self.family().image_format.ending()
    }
}

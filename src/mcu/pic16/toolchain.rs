//! From a PIC's source or image to a running core.

use super::config::Config;
use super::core::Pic16;
use super::identify::{identify, name_in};
use super::parts::{Device, ERASED, PROGRAM_SPACE};
use super::{asm, disassemble, image};
use crate::connector::Connector;
use crate::i18n::{Message, msg};
use crate::mcu::family::{Examples, Toolchain};
use crate::mcu::image::Bytes;
use crate::mcu::{Board, Diagnostic, Folder, Image, Part, Processor, Program, SourceFile};
use crate::time::Hertz;

pub struct PicToolchain;

impl Toolchain for PicToolchain {
    fn assemble(&self, main: SourceFile, folder: &dyn Folder, board: &Board) -> Result<Image, Diagnostic> {
        let assumed = Device::of(board.part);
        let mut image = asm::assemble(main.clone(), folder, assumed)?;
        if image.part.is_some() || board.has_chosen_part {
            return Ok(image);
        }
        // A disassembly begins with its image's comment. If that names a part that we lack, the code decides.
        let comment = main.text.lines().next().and_then(|line| line.strip_prefix(';'));
        image.part_comment = comment.and_then(name_in).map(String::from);
        let _ = identify(&mut image);
        match image.part.map(Device::of).filter(|&device| device != assumed) {
            // `BANKSEL`, `PAGESEL` and the places of sections depend on the part.
            Some(device) => {
                let Image { part, part_guess, part_comment, .. } = image;
                Ok(Image { part, part_guess, part_comment, ..asm::assemble(main, folder, device)? })
            }
            None => Ok(image),
        }
    }

    fn read_image(&self, bytes: &Bytes, comments: &[&str]) -> Result<Image, Message> {
        let part_comment = comments.iter().find_map(|comment| name_in(comment)).map(String::from);
        let mut image = Image { part_comment, ..image::from_bytes(bytes)? };
        identify(&mut image)?;
        Ok(image)
    }

    fn image_bytes(&self, image: &Image) -> Bytes {
        image::to_bytes(image)
    }

    fn disassemble(&self, program: &Program) -> String {
        disassemble::disassemble(&program.image, Device::of(program.board.part))
    }

    fn size(&self, program: &Program) -> Message {
        let limit = Device::of(program.board.part).program_words();
        msg!("asm.words", n = program.image.cells.range(..PROGRAM_SPACE).count(), limit = u32::from(limit))
    }

    fn misfit(&self, program: &Program) -> Option<(u16, Message)> {
        let device = Device::of(program.board.part);
        let mut beyond = program.image.cells.range(device.program_words()..PROGRAM_SPACE);
        let (&last, _) = beyond.rfind(|&(_, &word)| word != ERASED)?;
        let (address, words) = (format!("0x{last:04X}"), u32::from(device.program_words()));
        Some((last, msg!("foreign.too-large", address = address, device = device.name, words = words)))
    }

    fn doubt(&self, image: &Image, board: &Board) -> Option<Message> {
        let (named, fitted) = (Device::of(image.part.filter(|_| image.part_guess.is_none())?), Device::of(board.part));
        (named.series != fitted.series).then(|| msg!("asm.other-device", named = named.name, fitted = fitted.name))
    }

    fn own_clock(&self, image: &Image, part: Part) -> Option<Hertz> {
        Config::of(Device::of(part), image).internal_clock()
    }

    fn power_on(&self, program: &Program, module: &mut dyn Connector) -> Box<dyn Processor> {
        Box::new(Pic16::power_on(Device::of(program.board.part), program, module))
    }

    fn examples(&self) -> Examples {
        Examples { program: include_str!("example.asm"), buttons: "RA3,RA4", where_files_are: None }
    }
}

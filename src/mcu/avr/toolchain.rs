//! From a sketch or its firmware to a running core.

use super::core::Avr;
use super::firmware::{self, EEPROM_CELLS, FLASH_BYTES};
use super::{advice, identify, sketch};
use crate::connector::Connector;
use crate::i18n::{Message, msg};
use crate::mcu::family::{Examples, Symptom, Toolchain};
use crate::mcu::image::Bytes;
use crate::mcu::{Board, Diagnostic, Folder, Image, Processor, Program, SourceFile};

pub struct AvrToolchain;

impl Toolchain for AvrToolchain {
    fn assemble(&self, main: SourceFile, folder: &dyn Folder, board: &Board) -> Result<Image, Diagnostic> {
        sketch::build(main, folder, board)
    }

    fn claims_image(&self, bytes: &Bytes) -> bool {
        identify::is_avr(&firmware::words(bytes))
    }

    fn read_image(&self, bytes: &Bytes, _: &[&str]) -> Result<Image, Message> {
        let image = firmware::from_hex(bytes)?;
        Ok(Image { notes: vec![msg!("avr.hex-has-no-lines")], ..image })
    }

    fn read_elf(&self, data: &[u8], sources: Vec<SourceFile>) -> Result<Image, Message> {
        firmware::from_elf(data, sources)
    }

    fn image_bytes(&self, image: &Image) -> Bytes {
        firmware::to_bytes(image)
    }

    fn size(&self, program: &Program) -> Message {
        msg!("avr.size", n = 2 * program.image.cells.range(..EEPROM_CELLS).count(), limit = FLASH_BYTES)
    }

    fn advise(&self, symptom: Symptom) -> Option<Message> {
        advice::for_sketch(symptom)
    }

    fn power_on(&self, program: &Program, module: &mut dyn Connector) -> Box<dyn Processor> {
        Box::new(Avr::power_on(program, module))
    }

    fn examples(&self) -> Examples {
        Examples { program: include_str!("example.ino"), buttons: "7,8", where_files_are: Some("avr.where-files-are") }
    }
}

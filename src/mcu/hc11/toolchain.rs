//! From a 68HC11's source or image to a running core.

use super::core::Hc11;
use super::memory_map::{EEPROM, RAM, REGISTER_COUNT, REGISTERS, is_loadable};
use super::{asm, disassemble};
use crate::chip::Pin;
use crate::connector::Connector;
use crate::i18n::{Message, msg};
use crate::mcu::family::{Examples, Toolchain};
use crate::mcu::image::Bytes;
use crate::mcu::{Board, Diagnostic, Folder, Image, Lead, Processor, Program, SourceFile};

pub struct Hc11Toolchain;

impl Toolchain for Hc11Toolchain {
    fn assemble(&self, main: SourceFile, folder: &dyn Folder, board: &Board) -> Result<Image, Diagnostic> {
        // Wirings a and c have four data lines, and c and d have R/W grounded.
        let wiring = 2 * usize::from(board.lead(Pin::Rw) == Lead::Ground) + usize::from(!board.is_four_bit());
        asm::assemble(main, folder, wiring)
    }

    fn read_image(&self, bytes: &Bytes, _: &[&str]) -> Result<Image, Message> {
        let cells = bytes.iter().map(|(&address, &byte)| (address as u16, byte.into())).collect();
        Ok(Image { cells, ..Image::default() })
    }

    fn image_bytes(&self, image: &Image) -> Bytes {
        image.cells.iter().map(|(&address, &byte)| (address.into(), byte as u8)).collect()
    }

    fn disassemble(&self, program: &Program) -> String {
        disassemble::disassemble(&program.image)
    }

    fn size(&self, program: &Program) -> Message {
        let count = |range| program.image.cells.range(range).count();
        let ram = msg!("asm.bytes", n = count(0..REGISTERS), limit = RAM.len());
        match count(EEPROM) {
            0 => ram,
            n => msg!("asm.and-eeprom", ram = ram, n = n, limit = EEPROM.len()),
        }
    }

    fn misfit(&self, program: &Program) -> Option<(u16, Message)> {
        // A byte for the CONFIG register is for a programmer, and 0xFF is only padding.
        let is_needed = |address, byte| !(REGISTERS..REGISTERS + REGISTER_COUNT).contains(&address) && byte != 0xFF;
        let (&lost, _) = program.image.cells.iter().find(|&(&at, &byte)| is_needed(at, byte) && !is_loadable(at))?;
        Some((lost, msg!("foreign.no-memory", address = format!("${lost:04X}"))))
    }

    fn power_on(&self, program: &Program, module: &mut dyn Connector) -> Box<dyn Processor> {
        Box::new(Hc11::power_on(program, module))
    }

    fn examples(&self) -> Examples {
        Examples { program: include_str!("example.asm"), buttons: "PA0,PA1", where_files_are: None }
    }
}

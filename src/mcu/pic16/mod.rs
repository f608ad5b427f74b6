//! The mid-range PIC16.

mod advice;
mod asm;
mod config;
mod core;
mod disassemble;
mod identify;
mod image;
mod instruction;
mod parts;
mod sweep;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod testing;
mod toolchain;

use super::family::{Family, ReadyBoard, Toolchain};
use super::image::ImageFormat;
use crate::lazy::lazy;
use parts::Device;

lazy!(static TOOLCHAIN in pic16: &'static dyn Toolchain = &toolchain::PicToolchain);

pub static FAMILY: Family = Family {
    lesson_prefix: "pic-",
    maker_prefix: "PIC",
    pin_prefix: 'R',
    pin_labels: &[],
    clocks_per_cycle: 4,
    parts: || Device::ALL.map(Device::part).into(),
    find_part: |name| Device::parse(name).map(Device::part),
    boards: &[
        ReadyBoard {
            name: "pic16f84a",
            title: "board.pic16f84a",
            part: "16F84A",
            clock: "4MHz",
            wiring: "RS=RA0,RW=RA1,E=RA2,DB4-7=RB4-7",
            has_module: true,
        },
        ReadyBoard {
            name: "pic16f876",
            title: "board.pic16f876",
            part: "16F876",
            clock: "4MHz",
            wiring: "RS=RA0,RW=RA1,E=RA2,DB4-7=RB4-7",
            has_module: true,
        },
        ReadyBoard {
            name: "pic-basic",
            title: "board.pic-basic",
            part: "16F84",
            clock: "4MHz",
            wiring: "RS=RB4,RW=GND,E=RB5,DB4-7=RA0-3",
            has_module: true,
        },
        ReadyBoard {
            name: "upic-trainer",
            title: "board.upic-trainer",
            part: "16F84",
            clock: "4MHz",
            wiring: "RS=RA0,RW=RA1,E=RA2,DB0-7=RB0-7",
            has_module: true,
        },
    ],
    keywords: KEYWORDS,
    compiled: None,
    image_format: ImageFormat::IntelHex,
    server: None,
    toolchain: &TOOLCHAIN,
};

/// A test holds these to the assembler's own.
const KEYWORDS: &str = "\
    __badram __badrom __config __idlocs __maxram __maxrom addcf adddcf addlw addwf andlw andwf b bankisel \
    banksel bc bcf bdc bnc bndc bnz bsf btfsc btfss bz call cblock clrc clrdc clrf clrw clrwdt clrz code comf \
    config constant da data db de decf decfsz define dt dw else end endc endif endm endw equ error errorlevel \
    exitm expand extern fill global goto if ifdef ifndef incf incfsz include iorlw iorwf lcall lgoto list local \
    macro messg movf movfw movlw movwf negf noexpand nolist nop option org page pagesel pageselw processor radix \
    res retfie retlw return rlf rrf set setc setdc setz skpc skpdc skpnc skpndc skpnz skpz sleep space subcf \
    subdcf sublw subtitle subwf swapf title tris tstf udata udata_ovr udata_shr undefine variable while xorlw \
    xorwf";

//! The 68HC11, as the CT6811 board has it: in bootstrap mode, with no memory outside the chip.

mod advice;
mod asm;
mod core;
mod disassemble;
mod memory_map;
mod opcodes;
mod padding;
mod ports;
mod server;
mod toolchain;

use super::family::{Family, Part, ReadyBoard, Toolchain};
use super::image::ImageFormat;
use crate::lazy::lazy;

lazy!(static TOOLCHAIN in hc11: &'static dyn Toolchain = &toolchain::Hc11Toolchain);

static PART: Part = Part {
    family: &FAMILY,
    name: "68HC11",
    ports: [0xFF, 0xFF, 0xFF, 0x3C, 0xFF],
    analogue_pins: [0; 5],
    has_serial_port: true,
    i2c_pins: None,
};

pub static FAMILY: Family = Family {
    lesson_prefix: "hc11-",
    maker_prefix: "MC",
    pin_prefix: 'P',
    pin_labels: &[],
    // The board's clock is given as the E clock.
    clocks_per_cycle: 1,
    parts: || vec![PART],
    find_part: |name| name.to_ascii_uppercase().contains("HC11").then_some(PART),
    boards: &[
        ReadyBoard {
            name: "ct6811-a",
            title: "board.ct6811-a",
            part: "68HC11",
            clock: "2MHz",
            wiring: "E=PC0,RS=PC1,RW=PC2,DB4-7=PC4-7",
            has_module: true,
        },
        ReadyBoard {
            name: "ct6811-b",
            title: "board.ct6811-b",
            part: "68HC11",
            clock: "2MHz",
            wiring: "E=PB0,RS=PB1,RW=PB2,DB0-7=PC0-7",
            has_module: true,
        },
        ReadyBoard {
            name: "ct6811-c",
            title: "board.ct6811-c",
            part: "68HC11",
            clock: "2MHz",
            wiring: "E=PC0,RS=PC1,RW=GND,DB4-7=PC4-7",
            has_module: true,
        },
        ReadyBoard {
            name: "ct6811-d",
            title: "board.ct6811-d",
            part: "68HC11",
            clock: "2MHz",
            wiring: "E=PB0,RS=PB1,RW=GND,DB0-7=PC0-7",
            has_module: true,
        },
    ],
    keywords: KEYWORDS,
    compiled: None,
    image_format: ImageFormat::SRecords,
    server: Some(&server::SERVER),
    toolchain: &TOOLCHAIN,
};

/// A test holds these to the assembler's own.
const KEYWORDS: &str = "\
    aba abx aby adca adcb adda addb addd anda andb asl asla aslb asld asr asra asrb bcc bclr bcs beq bge bgt \
    bhi bhs bita bitb ble blo bls blt bmi bne bpl bra brclr brn brset bset bsr bsz bvc bvs cba clc cli clr clra \
    clrb clv cmpa cmpb com coma comb cpd cpx cpy daa db dec deca decb des dex dey ds dw end eora eorb equ fcb \
    fcc fdb fdiv fill idiv inc inca incb include ins inx iny jmp jsr ldaa ldab ldd lds ldx ldy lsl lsla lslb \
    lsld lsr lsra lsrb lsrd mul nam name neg nega negb nop opt oraa orab org pag page psha pshb pshx pshy pula \
    pulb pulx puly rmb rol rola rolb ror rora rorb rti rts sba sbca sbcb sec sei sev spc staa stab std stop sts \
    stx sty suba subb subd swi tab tap tba test tpa tst tsta tstb tsx tsy ttl txs tys wai xgdx xgdy zmb";

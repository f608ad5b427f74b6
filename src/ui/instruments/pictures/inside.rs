//! The inside of the chip, and the way that the last byte took through it.

use yew::prelude::*;

use super::{bus, picture, shape, transfer_on_show, words};
use crate::chip::{Cell, Instruction, Outcome, Pin, Ram, State, Strobe};
use crate::i18n::{Message, hex, msg};
use crate::ui::app::use_app;
use crate::ui::widgets::{dots, keyed};
use crate::ui::workspace::{Workspace, use_workspace};

/// How far back to look for the byte in the instruction register.
const MOST_TRANSFERS: usize = 5_000;
const OUTLINE: &str = "M5 54H328V272H168V212H5z";
const WIRES: &str =
    "M165 42V66M150 84H83V102M180 84H249V102M83 142V162M249 142V162M153 182H179M249 202V222M179 242H153";
const ARROWHEADS: &str = "M79 156l4 6 4-6M245 156l4 6 4-6M173 178l6 4-6 4M245 216l4 6 4-6M159 238l-6 4 6 4";

#[derive(Clone, Copy, PartialEq)]
enum Block {
    Pins,
    InstructionRegister,
    DataRegister,
    Counter,
    Memory,
    Rom,
    Glass,
}

impl Block {
    fn middle(self) -> (i32, i32) {
        match self {
            Self::Pins => (165, 22),
            Self::InstructionRegister => (83, 122),
            Self::DataRegister => (249, 122),
            Self::Counter => (83, 182),
            Self::Memory => (249, 182),
            Self::Rom => (249, 242),
            Self::Glass => (83, 242),
        }
    }
}

/// The blocks that a transfer's byte passed, and the line that it followed.
fn route(strobe: &Strobe, reaches_glass: bool) -> (&'static [Block], &'static str) {
    use Block::*;
    match strobe.outcome {
        Outcome::Ignored(_) | Outcome::FirstHalf => (&[Pins], ""),
        Outcome::Executed(
            Instruction::Clear
            | Instruction::Home
            | Instruction::MoveCursor(_)
            | Instruction::SetCgramAddress(_)
            | Instruction::SetDdramAddress(_),
        ) => (&[Pins, InstructionRegister, Counter], "M165 22V66L150 84H83V182"),
        Outcome::Executed(_) => (&[Pins, InstructionRegister], "M165 22V66L150 84H83V122"),
        Outcome::Wrote(_) if reaches_glass => {
            (&[Pins, DataRegister, Memory, Rom, Glass], "M165 22V66L180 84H249V242H83")
        }
        Outcome::Wrote(_) => (&[Pins, DataRegister, Memory], "M165 22V66L180 84H249V182"),
        Outcome::Read { .. } => (&[Memory, DataRegister, Pins], "M249 182V84H180L165 66V22"),
        Outcome::Status => (&[Counter, Pins], "M83 182H9V22H165"),
    }
}

fn account(strobe: &Strobe, counter: Cell) -> Message {
    let (byte, counter) = (hex(strobe.byte), hex(counter.address));
    let at =
        |key: &'static str, cell: Cell| msg!(key, byte = &byte, ram = cell.ram.label(), address = hex(cell.address));
    match strobe.outcome {
        Outcome::Ignored(_) => msg!("picture.went-nowhere"),
        Outcome::FirstHalf => msg!("picture.went-half"),
        Outcome::Executed(_) => msg!("picture.went-instruction", byte = &byte, counter = counter),
        Outcome::Wrote(cell) => at("picture.went-data", cell),
        Outcome::Read { cell, .. } => at("picture.came-data", cell),
        Outcome::Status => msg!("picture.came-status", byte = &byte),
    }
}

/// Where the glass shows a cell of memory, or why it does not.
fn place_on_glass(workspace: &Workspace, state: &State, cell: Cell) -> Result<Message, Message> {
    let index = state.index(cell.address).filter(|_| cell.ram == Ram::Ddram);
    match index.and_then(|index| workspace.module().geometry.position_of(state, index)) {
        _ if !state.display.on => Err(msg!("picture.glass-off")),
        Some(place) => Ok(msg!("picture.glass-place", row = place.row + 1, column = place.column + 1)),
        None => Err(msg!("picture.glass-unseen")),
    }
}

#[component]
pub fn Inside() -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let (app, workspace) = (&app, &*workspace);
    let title = app.t("picture.inside");
    let Some(state) = workspace.state() else {
        let text = app.t("module.dark");
        return picture("inside", title, 40, text.into(), words("name", (165, 20), text));
    };
    let transfer = transfer_on_show(workspace);
    let cell = transfer.and_then(|transfer| transfer.cell()).unwrap_or(state.counter);
    let (code, glass) = (state.peek(cell).unwrap_or_default(), place_on_glass(workspace, state, cell));
    let (passed, line) = transfer.map_or((&[][..], ""), |transfer| route(&transfer.strobe, glass.is_ok()));
    let mut recent = workspace.trace().transfers_until(workspace.at()).take(MOST_TRANSFERS);
    let instruction = recent.find(|transfer| matches!(transfer.strobe.outcome, Outcome::Executed(_)));

    let block = |block: Block, name: &str, value: &str| {
        let (x, y) = block.middle();
        html! {
            <g class={passed.contains(&block).then_some("passed")}>
                { shape("part", format!("M{} {}h140v40h-140z", x - 70, y - 20)) }
                { words("name", (x, y - 9), name) }
                { words("value", (x, y + 9), value) }
            </g>
        }
    };
    let (levels, rs) = (bus(workspace), workspace.socket.pins.level(Pin::Rs));
    let is_character = cell.ram == Ram::Ddram;
    let pattern = workspace.module().spec.pattern(state, code);
    let glass = app.plain(&glass.unwrap_or_else(|why| why));
    let stored = app.plain(&msg!("picture.stored", code = hex(code), address = hex(cell.address)));
    let patterns = if is_character && code < 0x10 { "CGRAM" } else { app.t("picture.rom") };
    let looked_up = if is_character { format!("{} →\u{a0}\u{a0}", hex(code)) } else { "–".into() };
    let drawing = html! {
        <>
            { shape("outline", OUTLINE.into()) }
            { words("name", (46, 66), workspace.module().spec.controller.label()) }
            { shape("wire", [WIRES, ARROWHEADS].concat()) }
            { shape("wire route", line.into()) }
            { shape("wire lit", format!("M165 66L{} 84", if rs { 180 } else { 150 })) }
            { words("value", (214, 68), &format!("RS = {}", u8::from(rs))) }
            { words("name", (138, 93), "0") }
            { words("name", (192, 93), "1") }
            { block(Block::Pins, app.t("picture.pins"), &format!("{:04b} {:04b}", levels >> 4, levels & 0x0F)) }
            { block(
                Block::InstructionRegister,
                app.t("picture.instruction-register"),
                &instruction.map_or("–".into(), |transfer| hex(transfer.strobe.byte)),
            ) }
            { block(Block::DataRegister, app.t("picture.data-register"), &hex(state.data_register())) }
            { block(Block::Counter, app.t("picture.counter"), &hex(state.counter.address)) }
            { block(Block::Memory, if is_character { app.t("picture.ddram") } else { "CGRAM" }, &stored) }
            { block(Block::Rom, patterns, &looked_up) }
            if is_character {
                <svg x="276" y="241" width="12" height="19">{ dots(&pattern[..8]) }</svg>
            }
            { block(Block::Glass, app.t("picture.glass"), &glass) }
            if let Some(transfer) = transfer.filter(|_| !line.is_empty()) {
                // A new key sets each new byte off from the start of its line.
                { keyed(html! {
                    <g key={transfer.strobe.fell.0} class="traveller" style={format!("offset-path:path('{line}')")}>
                        { shape("", "M-14-9h28v18h-28z".into()) }
                        { words("value", (0, 0), &format!("{:02X}", transfer.strobe.byte)) }
                    </g>
                }) }
            }
        </>
    };
    let last = transfer.map_or(msg!("decoder.nothing"), |transfer| account(&transfer.strobe, state.counter));
    let chosen = app.t(if rs { "picture.rs-data" } else { "picture.rs-instruction" });
    let holds = msg!("picture.holds", ram = cell.ram.label(), stored = stored, glass = glass);
    picture("inside", title, 276, [chosen, &app.plain(&last), &app.plain(&holds)].join(" "), drawing)
}

//! Puts a program on the board that was found for it, and says what had to be assumed.

use super::Sighting;
use crate::i18n::{Message, msg};
use crate::mcu::{Board, BoardChoice, Lead, Program};

/// The program on the wiring that it was seen to drive. A board or a wiring that the user chose is never replaced.
pub fn fit(program: Program, choice: &BoardChoice, sighting: Sighting) -> Result<Program, Message> {
    if choice.has_wiring() {
        return Ok(program);
    }
    let mut board = Board::clone(&program.board);
    match sighting.leads {
        Some(leads) => board.leads = leads,
        // With no sign of a display, what the user put on a pin comes first.
        None => {
            let is_taken = |lead: &Lead| matches!(*lead, Lead::Port(pin) if program.board.has_control_on(pin));
            board.leads = board.leads.map(|lead| if is_taken(&lead) { Lead::Open } else { lead });
        }
    }
    board.check_pins()?;
    Ok(program.on(board))
}

/// Each thing about the board that neither the user nor the program said.
pub fn assumptions(program: &Program, choice: &BoardChoice, sighting: Sighting) -> Vec<Message> {
    let (board, image) = (&program.board, &program.image);
    let mut assumed = Vec::new();
    if !board.has_chosen_part {
        let is_in_doubt = image.part.is_none() && (program.family().parts)().len() > 1;
        let usual_part = is_in_doubt.then(|| msg!("board.usual-part", cpu = board.part.name));
        assumed.extend(image.part_guess.clone().or(usual_part));
    }
    if !board.has_chosen_clock && program.sets_its_own_clock() {
        assumed.push(msg!("board.own-clock", clock = board.clock));
    } else if !board.has_chosen_clock && image.clock == Some(board.clock) {
        assumed.push(msg!("board.named-clock", clock = board.clock));
    } else if !board.has_chosen_clock && choice.name.trim().is_empty() {
        assumed.push(msg!("board.usual-clock", clock = board.clock));
    }
    if !choice.has_wiring() {
        let key = match (sighting.leads, board.backpack()) {
            (None, _) => "board.no-display",
            (_, Some(_)) => "board.found-backpack",
            (_, None) => "board.found-wiring",
        };
        assumed.push(msg!(key, wiring = board.wiring()));
    }
    assumed.extend(image.notes.iter().cloned());
    if let Some(time) = sighting.first_text.filter(|&time| time > program.duration) {
        let is_clock_known = program.family().compiled.is_some();
        assumed.insert(0, msg!(if is_clock_known { "board.later-text" } else { "board.late-text" }, time = time));
    }
    assumed
}

impl Program {
    /// `choice`, with all that was guessed written into it.
    pub fn kept_board(&self, choice: &BoardChoice) -> BoardChoice {
        let (board, mut kept) = (&self.board, choice.clone());
        if !board.has_chosen_part {
            kept.cpu = board.part.name.into();
        }
        // A chosen clock would overrule the oscillator that the program sets up.
        if !board.has_chosen_clock && !self.sets_its_own_clock() {
            kept.clock = board.clock.to_string().replace('\u{a0}', " ");
        }
        if !choice.has_wiring() {
            kept.wiring = board.wiring();
        }
        kept
    }
}

impl Sighting {
    /// The wiring that the program drives, if that is not its board's.
    pub fn elsewhere(self, board: &Board) -> Option<String> {
        let leads = self.leads.filter(|&leads| leads != board.leads)?;
        Some(Board { leads, ..board.clone() }.wiring())
    }

    /// Whether `board` has every pin of it. An edit may have changed the part.
    pub fn suits(self, board: &Board) -> bool {
        self.leads.iter().flatten().all(|lead| !matches!(lead, Lead::Port(pin) if !pin.is_in(board.part.ports)))
    }
}

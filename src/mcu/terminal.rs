//! The terminal at the far end of a serial port.

use std::collections::VecDeque;

const BYTES_SHOWN: usize = 2_000;

#[derive(Clone, Default)]
pub struct Terminal {
    /// What it has still to send, and the end of what it has been sent.
    pub typed: VecDeque<u8>,
    shown: VecDeque<u8>,
    /// The program has turned the port on.
    pub is_connected: bool,
}

impl Terminal {
    pub fn show(&mut self, byte: u8) {
        if self.shown.len() == BYTES_SHOWN {
            self.shown.pop_front();
        }
        self.shown.push_back(byte);
    }

    pub fn shown(&self) -> Option<Vec<u8>> {
        self.is_connected.then(|| self.shown.iter().copied().collect())
    }
}

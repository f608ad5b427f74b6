//! The calls that have not yet returned. The stack in RAM cannot tell them from saved registers and variables.

/// A power of two. Deeper than this, each call takes the place of the one before.
const MOST_CALLS: usize = 256;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Purpose {
    Interrupt,
    Allocation,
    #[default]
    Other,
}

#[derive(Clone, Copy, Default)]
struct Frame {
    /// The address of the call.
    site: u16,
    /// The stack pointer just after it.
    sp: u16,
    /// Where the called function jumped into a library, if it has.
    tail_call: Option<u16>,
    purpose: Purpose,
}

#[derive(Clone)]
pub struct Calls {
    /// The first stands for the code that runs from reset.
    frames: [Frame; MOST_CALLS],
    depth: usize,
}

impl Default for Calls {
    fn default() -> Self {
        Self { frames: [Frame { sp: u16::MAX, ..Frame::default() }; MOST_CALLS], depth: 0 }
    }
}

impl Calls {
    #[inline(always)]
    pub fn enter(&mut self, site: u16, sp: u16) {
        self.depth += usize::from(self.depth + 1 < MOST_CALLS);
        self.frames[self.depth % MOST_CALLS] = Frame { site, sp, tail_call: None, purpose: Purpose::Other };
    }

    /// The stack pointer says which calls are over, so a `longjmp` or a made-up return address does no harm.
    #[inline(always)]
    pub fn leave(&mut self, sp: u16) {
        while self.frames[self.depth % MOST_CALLS].sp < sp {
            self.depth -= 1;
        }
    }

    #[inline(always)]
    pub fn jump(&mut self, site: u16) {
        self.frames[self.depth % MOST_CALLS].tail_call = Some(site);
    }

    #[inline(always)]
    pub fn latest(&self) -> Purpose {
        self.frames[self.depth % MOST_CALLS].purpose
    }

    pub fn mark_latest(&mut self, purpose: Purpose) {
        self.frames[self.depth].purpose = purpose;
    }

    pub fn is_in_handler(&self) -> bool {
        self.frames[..=self.depth].iter().any(|frame| frame.purpose == Purpose::Interrupt)
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The addresses of the calls, the latest first.
    pub fn sites(&self) -> impl Iterator<Item = u16> {
        self.frames[1..=self.depth].iter().rev().flat_map(|frame| frame.tail_call.into_iter().chain([frame.site]))
    }
}

//! From the chip's state to what a person sees: the glass, its contrast, and the dots.

mod contrast;
mod geometry;
mod module;
mod screen;

pub use contrast::{Legibility, Vo};
pub use geometry::{Geometry, Position};
pub use module::{Module, Setting};
pub use screen::{GLYPH_SYMBOLS, Screen, symbol};

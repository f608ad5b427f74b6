//! User glyphs: drawing them, arranging them, and carrying them to and from source code.

mod artwork;
mod export;
pub mod gallery;
mod history;
mod import;
pub mod in_script;
mod set;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

pub use artwork::Artwork;
pub use export::Format;
pub use history::GlyphHistory;
pub use import::import;
pub use set::{Edit, GlyphSet};

//! Drawn icons, on a 16 by 16 grid. They always stand beside words or carry a label.

use yew::prelude::*;

pub const TICK: &str = "M3 8.5l3.2 3.2L13 4.5";
pub const CIRCLE: &str = "M8 3a5 5 0 100 10A5 5 0 008 3z";
pub const CROSS: &str = "M4 4l8 8M12 4l-8 8";
pub const WARNING: &str = "M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1";
pub const INFO: &str = "M8 2a6 6 0 100 12A6 6 0 008 2zM8 7.5V11M8 5v.1";
pub const PLAY: &str = "M5 3l8 5-8 5z";
pub const PAUSE: &str = "M5.5 3v10M10.5 3v10";
pub const STEP_BACK: &str = "M12 3.5L6 8l6 4.5zM3.5 3.5v9";
pub const STEP_ON: &str = "M4 3.5L10 8l-6 4.5zM12.5 3.5v9";
pub const EDGE_BACK: &str = "M7 12h3V4h4M5 5L2 8l3 3";
pub const EDGE_ON: &str = "M2 12h4V4h3M11 5l3 3-3 3";
pub const PLUS: &str = "M3 8h10M8 3v10";
pub const MINUS: &str = "M3 8h10";
pub const LEFT: &str = "M13 8H3M7 4L3 8l4 4";
pub const RIGHT: &str = "M3 8h10M9 4l4 4-4 4";
pub const UP: &str = "M8 13V3M4 7l4-4 4 4";
pub const DOWN: &str = "M8 3v10M4 9l4 4 4-4";
pub const FLIP_ACROSS: &str = "M8 2v12M5.5 5L2 8l3.5 3zM10.5 5L14 8l-3.5 3z";
pub const FLIP_OVER: &str = "M2 8h12M5 5.5L8 2l3 3.5zM5 10.5L8 14l3-3.5z";
pub const UNDO: &str = "M5.5 3L2.5 6l3 3M2.5 6H10a3.5 3.5 0 010 7H7";
pub const REDO: &str = "M10.5 3l3 3-3 3M13.5 6H6a3.5 3.5 0 000 7h3";
pub const AGAIN: &str = "M3 8a5 5 0 101.5-3.6L3 6M3 2.5V6h3.5";
pub const MENU: &str = "M2.5 4h11M2.5 8h11M2.5 12h11";
pub const FOLD: &str = "M4 6l4 4 4-4";
pub const UNFOLD: &str = "M4 10l4-4 4 4";

pub fn icon(path: &'static str) -> Html {
    html!(
        <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
            <path d={path} />
        </svg>
    )
}

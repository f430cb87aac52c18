//! File handling that the `experiments` and `spline` programs share.

pub mod formats;
pub mod plot;
mod read;
mod write;

pub use read::{ReadError, line_and_column, read_text};
pub use write::write_atomically;

/// Text with its control characters replaced, which makes it safe to draw in an SVG file.
pub fn printable(text: &str) -> String {
    let allowed = |c: char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().map(|c| if allowed(c) { c } else { ' ' }).collect()
}

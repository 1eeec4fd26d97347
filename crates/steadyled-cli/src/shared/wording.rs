//! Numbers and times, as people read them.

use steadyled_wave::{Picos, SECOND};

/// A time on the chip's clock, in a column of its own.
pub fn timestamp(at: Picos) -> String {
    format!("{:7.3} s ", at as f64 / SECOND as f64)
}

/// A number and its noun, such as `1 LED` or `2 LEDs`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

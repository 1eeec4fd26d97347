//! Numbers, times and infrared messages, as people read them.

use steadyled::nec::Message;
use steadyled_wave::{Picos, SECOND};

/// A time on the chip's clock, in a column of its own.
pub fn timestamp(at: Picos) -> String {
    format!("{:7.3} s ", at as f64 / SECOND as f64)
}

/// A number and its noun, such as `1 LED` or `2 LEDs`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A message in full, without words, and by its command alone.
pub fn nec_labels(message: Message) -> [String; 3] {
    let digits = if message.is_extended() { 4 } else { 2 };
    let address = format!("{:0digits$x}", message.address());
    let command = format!("{:02x}", message.command());
    [format!("address 0x{address}, command 0x{command}"), format!("{address} {command}"), command]
}

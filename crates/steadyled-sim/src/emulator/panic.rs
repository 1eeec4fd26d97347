//! Notices a Rust panic, and lets its handler print before the run stops.

use steadyled_wave::{MILLISECOND, Picos};

use super::cpu::{Cpu, RA};
use super::peripherals::Log;
use super::{Cause, Firmware};
use crate::LogLine;

/// How long a handler may run if it neither spins nor sleeps.
const TIME_TO_PRINT: Picos = 20 * MILLISECOND;

pub(super) struct PanicWatch {
    entries: Vec<u32>,
    pub begun: Option<Panic>,
    /// The handler may go on to restart the chip.
    pub runs_on: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Panic {
    pub caller: u32,
    pub at: Picos,
    pub first_line: usize,
}

impl PanicWatch {
    pub fn new(firmware: &Firmware) -> Self {
        // Link-time optimisation may fold either into the other.
        let is_entry = |name: &str| {
            name.ends_with("rust_begin_unwind") || name == "core::panicking::panic_fmt"
        };
        let entries = firmware.symbols().iter().filter(|symbol| is_entry(&symbol.name));
        Self {
            entries: entries.map(|symbol| symbol.address).collect(),
            begun: None,
            runs_on: false,
        }
    }

    pub fn note_fetch(&mut self, cpu: &Cpu, now: Picos, log: &Log) {
        if self.begun.is_none() && self.entries.contains(&cpu.pc) {
            let caller = cpu.x[RA].wrapping_sub(2);
            self.begun = Some(Panic { caller, at: now, first_line: log.len() });
        }
    }
}

impl Panic {
    pub fn stop_at(&self) -> Picos {
        self.at + TIME_TO_PRINT
    }

    pub fn cause(&self, log: &Log, now: Picos) -> Cause {
        Cause::Panic(message(log.lines(now).get(self.first_line..).unwrap_or_default()))
    }
}

/// What a panic's handler printed, less esp-backtrace's banner, colours, addresses and stack.
pub(super) fn message(lines: &[LogLine]) -> String {
    let message: Vec<String> = lines
        .iter()
        .map(|line| line.text.replace("\x1b[31m", "").replace("\x1b[0m", ""))
        .take_while(|text| text != "Backtrace:" && !text.starts_with("STACKDUMP:"))
        .filter(|text| !text.is_empty() && !text.starts_with("====="))
        .take(8)
        .map(|text| text.replace(char::is_control, " "))
        .collect();
    let message = message.join(" ");
    message.strip_prefix("panicked at ").unwrap_or(&message).to_owned()
}

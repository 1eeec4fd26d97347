//! The findings that every kind of run makes.

use std::fmt::Display;

use steadyled_sim::LogLine;
use steadyled_wave::{Kind, MICROSECOND, Picos, Severity, Span, Waveform};

use crate::shared::{
    report::{Finding, Report},
    terminal::without_colors,
};

/// How the message of `steadyled::Error::FrameCut` begins. The log is our only view of the driver.
const FRAME_CUT: &str = "the frame was cut after";

/// Whether the line ever holds a level for as short a time as a bit does.
pub fn carries_bits(line: &Waveform) -> bool {
    line.edges().windows(2).any(|pair| pair[1] - pair[0] <= 5 * MICROSECOND)
}

pub fn stopped(cause: impl Display) -> Finding {
    Finding::new("stopped", Severity::Error, format!("The run stopped early: {cause}."))
}

pub fn no_signal(time: Picos) -> Finding {
    let message = format!(
        "The firmware drove no pin in {}. It may start later, or use an output that the \
         emulator lacks: read its log, or run it for longer with --for.",
        Span(time)
    );
    Finding::new(Kind::NoSignal.id(), Severity::Error, message)
}

pub fn not_emulated(name: String) -> Finding {
    let message = format!("The firmware uses {name}, which the emulator lacks.");
    Finding::new("not-emulated", Severity::Warning, message)
}

/// The frames that the driver gave up, going by the log.
#[derive(Default)]
pub struct FailedRefreshes {
    first: Option<String>,
    count: usize,
}

impl FailedRefreshes {
    pub fn read(&mut self, line: &LogLine) {
        if let Some(at) = line.text.find(FRAME_CUT) {
            self.first.get_or_insert_with(|| without_colors(&line.text[at..]));
            self.count += 1;
        }
    }

    pub fn add_to(&self, report: &mut Report) {
        let Some(first) = &self.first else { return };
        let finding = Finding::refresh_failed(self.count, first);
        match &mut report.channels[..] {
            [only] => only.findings.insert(0, finding),
            _ => report.findings.push(finding),
        }
    }
}

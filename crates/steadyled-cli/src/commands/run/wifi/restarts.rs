//! The device's restarts, and their causes.

use serde_json::{Value, json};
use steadyled_net::layout::Slot;
use steadyled_sim::emulator::{Reset, ResetCause};
use steadyled_wave::{Severity, Span};

use super::{journal::Latest, programs::Program};
use crate::{
    render::json::us,
    shared::{report::Finding, terminal::without_colors, wording::counted},
};

/// A restart, and the program that it ended.
pub struct Restart<'a> {
    pub reset: Reset,
    pub slot: Slot,
    pub program: &'a Program,
}

impl Restart<'_> {
    fn cause(&self) -> &'static str {
        match (&self.reset.panic, &self.reset.cause) {
            (Some(_), _) => "panic",
            (None, ResetCause::Watchdog) => "watchdog",
            (None, _) => "software",
        }
    }

    fn is_crash(&self) -> bool {
        self.cause() != "software"
    }

    pub fn describe(&self) -> String {
        let name = self.program.path.display();
        match &self.reset.panic {
            Some(message) => format!("{name} panicked: {}", without_colors(message)),
            None if self.is_crash() => format!("{name} hung until the watchdog reset the chip"),
            None if self.reset.still_joined => {
                format!("{name} restarted the chip without leaving the network")
            }
            None => format!("{name} restarted the chip"),
        }
    }
}

#[derive(Default)]
pub struct Restarts<'a> {
    count: usize,
    latest: Latest<Restart<'a>>,
    crashes: Option<Finding>,
}

impl<'a> Restarts<'a> {
    /// How many the text shows.
    const MOST_LINES: usize = 10;

    pub fn push(&mut self, restart: Restart<'a>) {
        if restart.is_crash() {
            let first = || {
                let message = format!("After {}, {}.", Span(restart.reset.at), restart.describe());
                Finding { count: 0, ..Finding::new("crashed", Severity::Error, message) }
            };
            self.crashes.get_or_insert_with(first).count += 1;
        }
        self.count += 1;
        self.latest.push(restart);
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn take_finding(&mut self) -> Option<Finding> {
        let mut finding = self.crashes.take()?;
        if finding.count > 1 {
            finding.message += &format!(" It is the first of {} crashes.", finding.count);
        }
        Some(finding)
    }

    pub fn lines(&self) -> Vec<String> {
        let line = |it: &Restart| format!("  after {}: {}", Span(it.reset.at), it.describe());
        let mut lines: Vec<_> = self.latest.iter().rev().take(Self::MOST_LINES).map(line).collect();
        let last = if self.count > lines.len() { ", and the last of them" } else { "" };
        lines.push(format!("{}{last}", counted(self.count, "restart")));
        lines.reverse();
        lines
    }

    pub fn json(&self) -> Value {
        Value::from_iter(self.latest.iter().map(|restart| {
            json!({
                "at_us": us(restart.reset.at),
                "cause": restart.cause(),
                "panic": restart.reset.panic,
                "still_joined": restart.reset.still_joined,
                "slot": restart.slot as u8,
                "elf": restart.program.path.to_string_lossy(),
            })
        }))
    }
}

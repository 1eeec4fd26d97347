//! A channel checked as an infrared remote.

use std::io::{self, Write};

use serde_json::{Value, json};
use steadyled::nec::{Code, Message};
use steadyled_wave::{Picos, SECOND, Waveform, analyze_nec};

use super::{Checked, source};
use crate::{
    render::{json, text},
    shared::{
        report::Finding,
        terminal::Terminal,
        wording::{counted, nec_labels, timestamp},
    },
};

pub struct Remote {
    line: Waveform,
    presses: Vec<Press>,
    /// With those that come before the first message.
    repeats: usize,
    inverted: bool,
    carrier_hz: Option<u64>,
    findings: Vec<Finding>,
}

/// A message, and the repeat codes after it.
struct Press {
    start: Picos,
    message: Message,
    repeats: usize,
}

impl Remote {
    pub fn new(line: Waveform) -> Self {
        let found = analyze_nec(&line);
        let mut presses: Vec<Press> = Vec::new();
        for &(start, code) in &found.codes {
            match (code, presses.last_mut()) {
                (Code::Message(message), _) => presses.push(Press { start, message, repeats: 0 }),
                (Code::Repeat, Some(press)) => press.repeats += 1,
                (Code::Repeat, None) => {}
            }
        }
        Self {
            line,
            repeats: found.codes.len() - presses.len(),
            presses,
            inverted: found.inverted,
            carrier_hz: found.carrier_period.and_then(|period| SECOND.checked_div(period)),
            findings: found.findings.into_iter().map(Finding::from).collect(),
        }
    }
}

impl Checked for Remote {
    fn line(&self) -> &Waveform {
        &self.line
    }

    fn findings(&self) -> &[Finding] {
        &self.findings
    }

    fn json(&self) -> Value {
        let messages = self.presses.iter().map(|Press { start, message, .. }| {
            json!({
                "address": message.address(),
                "command": message.command(),
                "extended": message.is_extended(),
                "start_us": json::us(*start),
            })
        });
        json!({
            "name": self.line.name(),
            "messages": Value::from_iter(messages),
            "repeats": self.repeats,
            "inverted": self.inverted,
            "carrier_hz": self.carrier_hz,
            "findings": Value::from_iter(self.findings.iter().map(json::finding)),
        })
    }

    fn write(&self, mut out: &mut dyn Write, terminal: Terminal) -> io::Result<()> {
        let messages = counted(self.presses.len(), "NEC message");
        let repeats = counted(self.repeats, "repeat code");
        let level = if self.inverted { "low" } else { "high" };
        let carrier = self.carrier_hz.map(|hz| format!(", carrier {:.1} kHz", hz as f64 / 1e3));
        let (name, carrier) = (self.line.name(), carrier.unwrap_or_default());
        let heading = format!("{name}: {messages}, {repeats} (active {level}{carrier})");
        text::heading(&mut out, &heading, terminal)?;
        for &Press { start, message, repeats } in &self.presses {
            let [in_full, ..] = nec_labels(message);
            let mut row = timestamp(start) + &in_full;
            if repeats > 0 {
                row += &format!(", {}", counted(repeats, "repeat"));
            }
            terminal.wrap(&mut out, &row, "  ")?;
        }
        source::levels_note(&self.line).map_or(Ok(()), |note| terminal.wrap(&mut out, &note, "  "))
    }
}

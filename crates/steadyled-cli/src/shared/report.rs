//! The outcome of a run, ready to be shown as text or as JSON.

use std::{fmt::Display, path::PathBuf};

use steadyled::{Arrangement, Stats};
use steadyled_sim::{LogLine, Recording};
use steadyled_wave::{Analysis, Options, Severity, Waveform, analyze};

use super::wording::counted;

/// A finding of the waveform judge, or one that only the command can make.
pub struct Finding {
    pub kind: &'static str,
    pub severity: Severity,
    pub frame: Option<usize>,
    pub pixel: Option<usize>,
    pub count: usize,
    pub message: String,
}

impl Finding {
    pub fn new(kind: &'static str, severity: Severity, message: String) -> Self {
        Self { kind, severity, frame: None, pixel: None, count: 1, message }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The driver gave up on `count` frames, the first time with this error.
    pub fn refresh_failed(count: usize, error: impl Display) -> Self {
        let message = format!("The driver gave up on {}: {error}.", counted(count, "frame"));
        Self { count, ..Self::new("refresh-failed", Severity::Error, message) }
    }
}

impl From<steadyled_wave::Finding> for Finding {
    fn from(finding: steadyled_wave::Finding) -> Self {
        let steadyled_wave::Finding { kind, severity, frame, pixel, count, message, .. } = finding;
        Self { kind: kind.id(), severity, frame, pixel, count, message }
    }
}

/// What the driver reckoned that the strip draws.
#[derive(Clone, Copy)]
pub struct Power {
    /// For the frame that draws most.
    pub estimated_ma: u32,
    pub max_ma: Option<u32>,
    /// The strips that draw it together.
    pub lanes: usize,
}

/// One pin, and the strip on it.
pub struct Channel {
    pub line: Waveform,
    pub options: Options,
    pub leds: usize,
    /// Its findings have moved to `findings`.
    pub analysis: Analysis,
    pub findings: Vec<Finding>,
    /// The driver's counters, where the driver ran in this process.
    pub driver: Option<Stats>,
    pub power: Option<Power>,
    /// How the LEDs are laid out, if not in a line.
    pub matrix: Option<&'static dyn Arrangement>,
    /// The frames before `line`, in a run too long to keep. `findings` covers them too.
    pub earlier_frames: usize,
}

impl Channel {
    pub fn new(line: Waveform, options: Options, leds: Option<usize>) -> Self {
        let options = leds.map_or(options, |leds| options.with_leds(leds));
        let mut analysis = analyze(&line, &options);
        let findings = analysis.findings.drain(..).map(Finding::from).collect();
        let leds = leds.unwrap_or(analysis.leds);
        let (driver, power, matrix) = (None, None, None);
        Self { line, options, leds, analysis, findings, driver, power, matrix, earlier_frames: 0 }
    }
}

/// What became of the device in `run --wifi`.
pub struct DeviceSummary {
    pub lines: Vec<String>,
    pub json: serde_json::Value,
}

pub struct Report {
    /// The file that ran, whose name stands before the title.
    pub file: Option<PathBuf>,
    /// What ran, and on what.
    pub title: String,
    pub channels: Vec<Channel>,
    /// Pins that carry no LED signal.
    pub raw: Vec<Waveform>,
    pub log: Vec<LogLine>,
    /// Findings that belong to no pin.
    pub findings: Vec<Finding>,
    /// With it, the run was watched as it went, so its log and its frames are not played again.
    pub device: Option<DeviceSummary>,
}

impl Report {
    pub fn new(title: String, recording: Recording, options: Options, leds: Option<usize>) -> Self {
        let Recording { pins, log, violations, .. } = recording;
        let violation = |message| Finding::new("violation", Severity::Error, message);
        Self {
            file: None,
            title,
            channels: pins.into_iter().map(|line| Channel::new(line, options, leds)).collect(),
            raw: Vec::new(),
            log,
            findings: violations.into_iter().map(violation).collect(),
            device: None,
        }
    }

    /// A report that judges no pin as an LED signal.
    pub fn raw(title: String, mut recording: Recording) -> Self {
        let raw = std::mem::take(&mut recording.pins);
        Self { raw, ..Self::new(title, recording, Options::default(), None) }
    }

    pub fn all_findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().chain(self.channels.iter().flat_map(|channel| &channel.findings))
    }

    pub fn has_error(&self) -> bool {
        self.all_findings().any(Finding::is_error)
    }
}

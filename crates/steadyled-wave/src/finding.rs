//! What the judge has to say.

/// What a [`Finding`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The line carries no pulses.
    NoSignal,
    /// A pulse, or a whole bit, is shorter or longer than the window allows.
    PulseOutOfWindow,
    /// The low between two frames is too short for every part to latch.
    ShortReset,
    /// The line rests inside a frame for so long that some parts latch.
    Pause,
    /// A frame ends inside a pixel.
    PartialPixel,
    /// A frame does not reach the last LED.
    FewerLeds,
    /// A frame stopped on a pixel boundary, and was then sent again whole.
    Resent,
    /// Part of a frame repeats what an RMT sent one ring earlier.
    ReplayedBlock,
    /// An infrared burst starts as an NEC code, and is none.
    BrokenCode,
    /// A frame lacks the header or trailer that the part needs.
    BadSettings,
    /// A lone pulse comes before a frame.
    StrayPulse,
    /// All pulses are alike and keep one pace, as a clock's do.
    PlainClock,
    /// The edges take much of a pulse's time.
    SlowEdges,
    /// The high is too low, or the low too high, for any 5 V strip.
    WeakSignal,
    /// The samples are so far apart that they miss pulses, or blur a 0 into a 1.
    SlowSampling,
}

impl Kind {
    /// The name in JSON, such as `short-reset`.
    pub const fn id(self) -> &'static str {
        match self {
            Kind::NoSignal => "no-signal",
            Kind::PulseOutOfWindow => "pulse-out-of-window",
            Kind::ShortReset => "short-reset",
            Kind::Pause => "pause",
            Kind::PartialPixel => "partial-pixel",
            Kind::FewerLeds => "fewer-leds",
            Kind::Resent => "resent",
            Kind::ReplayedBlock => "replayed-block",
            Kind::BrokenCode => "broken-code",
            Kind::BadSettings => "bad-settings",
            Kind::StrayPulse => "stray-pulse",
            Kind::PlainClock => "plain-clock",
            Kind::SlowEdges => "slow-edges",
            Kind::WeakSignal => "weak-signal",
            Kind::SlowSampling => "slow-sampling",
        }
    }
}

/// How much a [`Finding`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing, but most strips show the right colours.
    Warning,
    /// The strip may well show something else than was meant.
    Error,
}

impl Severity {
    /// The name in JSON: `warning` or `error`.
    pub const fn id(self) -> &'static str {
        match self {
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

/// One fault, however often it occurs. Frames and pixels count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What it is about.
    pub kind: Kind,
    /// How much it matters.
    pub severity: Severity,
    /// The frame in which it first occurs.
    pub frame: Option<usize>,
    /// The pixel at which it first occurs.
    pub pixel: Option<usize>,
    /// How often it occurs.
    pub count: usize,
    /// The place, the figures, the likely cause and the cure.
    pub message: String,
}

/// Tells faults apart: the kind, the severity, and a name for the variant within them.
pub(crate) type Fault = (Kind, Severity, &'static str);

/// Gathers each fault once, so that a million bad pulses make one finding.
#[derive(Default)]
pub(crate) struct Findings(Vec<(Fault, Finding)>);

impl Findings {
    /// Counts a fault at a frame and pixel. `describe` runs for its first occurrence only.
    pub fn add(
        &mut self,
        fault: Fault,
        place: Option<(usize, usize)>,
        describe: impl FnOnce() -> String,
    ) {
        if let Some((_, finding)) = self.0.iter_mut().find(|(known, _)| *known == fault) {
            finding.count += 1;
            return;
        }
        let (kind, severity, _) = fault;
        let (frame, pixel) = place.unzip();
        self.0
            .push((fault, Finding { kind, severity, frame, pixel, count: 1, message: describe() }));
    }

    pub fn has_error(&self) -> bool {
        self.0.iter().any(|(_, finding)| finding.severity == Severity::Error)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The findings with their place in the message, errors first.
    pub fn finish(self) -> Vec<Finding> {
        let mut findings: Vec<_> = self.0.into_iter().map(|(_, finding)| finding).collect();
        for finding in &mut findings {
            if let Some((frame, pixel)) = finding.frame.zip(finding.pixel) {
                let more = match finding.count {
                    1 => String::new(),
                    count => format!(" (first of {count})"),
                };
                finding.message.insert_str(0, &format!("Frame {frame}, pixel {pixel}{more}: "));
            }
        }
        findings.sort_by_key(|finding| (std::cmp::Reverse(finding.severity), finding.frame));
        findings
    }
}

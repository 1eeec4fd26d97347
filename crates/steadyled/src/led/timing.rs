//! Pulse widths: what we aim for, and what a datasheet allows.

use core::fmt;

/// One of the four pulses that make up the bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Pulse {
    /// The high part of a 0 bit.
    T0H,
    /// The low part of a 0 bit.
    T0L,
    /// The high part of a 1 bit.
    T1H,
    /// The low part of a 1 bit.
    T1L,
}

impl Pulse {
    /// All four, in the order that datasheets and [`Timing::new`] use.
    pub const ALL: [Pulse; 4] = [Pulse::T0H, Pulse::T0L, Pulse::T1H, Pulse::T1L];
}

impl fmt::Display for Pulse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["T0H", "T0L", "T1H", "T1L"][*self as usize])
    }
}

/// The pulse widths to send.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Timing {
    pulses_ns: [u32; 4],
    reset_us: u32,
}

impl Timing {
    /// How far the output may be from a custom timing: half of what datasheets usually allow.
    pub const TOLERANCE_NS: u32 = 75;

    /// A timing from the four pulse widths and the low time that ends a frame.
    pub const fn new(t0h_ns: u32, t0l_ns: u32, t1h_ns: u32, t1l_ns: u32, reset_us: u32) -> Self {
        Self { pulses_ns: [t0h_ns, t0l_ns, t1h_ns, t1l_ns], reset_us }
    }

    /// The width of one pulse.
    pub const fn ns(&self, pulse: Pulse) -> u32 {
        self.pulses_ns[pulse as usize]
    }

    /// The low time that ends a frame.
    pub const fn reset_us(&self) -> u32 {
        self.reset_us
    }

    /// The window of a timing that has no datasheet: [`Self::TOLERANCE_NS`] either way.
    pub const fn window(&self) -> Window {
        const fn around(ns: u32) -> (u32, u32) {
            let least = if ns > Timing::TOLERANCE_NS { ns - Timing::TOLERANCE_NS } else { 1 };
            (least, ns.saturating_add(Timing::TOLERANCE_NS))
        }
        let [t0h, t0l, t1h, t1l] = self.pulses_ns;
        Window::new([around(t0h), around(t0l), around(t1h), around(t1l)], 0, self.reset_us)
    }
}

/// The shortest and longest width of a pulse, both allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Limits {
    /// The shortest width.
    pub min_ns: u32,
    /// The longest width.
    pub max_ns: u32,
}

impl Limits {
    /// Whether a pulse of this width is allowed.
    pub const fn contains(&self, ns: u32) -> bool {
        self.min_ns <= ns && ns <= self.max_ns
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{} ns", self.min_ns, self.max_ns)
    }
}

/// What a datasheet allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Window {
    pulses: [Limits; 4],
    min_period_ns: u32,
    min_reset_us: u32,
}

impl Window {
    pub(crate) const fn new(ns: [(u32, u32); 4], min_period_ns: u32, min_reset_us: u32) -> Self {
        const fn limits((min_ns, max_ns): (u32, u32)) -> Limits {
            Limits { min_ns, max_ns }
        }
        let pulses = [limits(ns[0]), limits(ns[1]), limits(ns[2]), limits(ns[3])];
        Self { pulses, min_period_ns, min_reset_us }
    }

    /// The limits of one pulse.
    pub const fn limits(&self, pulse: Pulse) -> Limits {
        self.pulses[pulse as usize]
    }

    /// The shortest bit, high and low together; 0 where the datasheet gives none.
    pub const fn min_period_ns(&self) -> u32 {
        self.min_period_ns
    }

    /// The low time after which every part has latched.
    pub const fn min_reset_us(&self) -> u32 {
        self.min_reset_us
    }
}

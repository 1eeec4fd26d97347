//! Turns a timing into whole ticks that lie inside its window.

use super::{RmtConfig, RmtLayout, config::Clock};
use crate::{chip::Chip, config::StripConfig, error::ConfigError, led::Pulse};

/// The longest entry of an RMT word.
const MAX_TICKS: u64 = 0x7fff;
const MAX_DIVIDER: u16 = 256;
const HIGH: u32 = 1 << 15;
const PS_PER_SECOND: u64 = 1_000_000_000_000;

/// A strip's timing in RMT ticks.
///
/// ```
/// use steadyled::{Chip, Model, Pulse, RmtConfig, StripConfig, Ticks};
///
/// let strip = StripConfig::new(1).with_model(Model::Ws2812b);
/// let ticks = Ticks::new(Chip::Esp32c3, 80_000_000, &strip, &RmtConfig::new().with_divider(2))?;
/// assert_eq!(Pulse::ALL.map(|pulse| ticks.of(pulse)), [16, 34, 32, 18]);
/// # Ok::<(), steadyled::ConfigError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Ticks {
    divider: u16,
    pulses: [u16; 4],
    reset: u16,
    bit_ns: u32,
}

impl Ticks {
    /// The ticks that `strip` gets on an RMT whose clock runs at `source_hz`.
    ///
    /// # Errors
    ///
    /// If the divider does not exist, or its ticks cannot meet the strip's window.
    pub fn new(
        chip: Chip,
        source_hz: u32,
        strip: &StripConfig,
        rmt: &RmtConfig,
    ) -> Result<Self, ConfigError> {
        Self::on(RmtLayout::of(chip), source_hz, strip, rmt.clock)
    }

    pub(super) fn on(
        layout: &RmtLayout,
        source_hz: u32,
        strip: &StripConfig,
        clock: Clock,
    ) -> Result<Self, ConfigError> {
        let fit = |divider| Grid::checked(layout, source_hz, divider)?.fit(strip);
        match clock {
            Clock::Divider(divider) => fit(divider),
            Clock::TickRate(tick_hz) => {
                let divider = source_hz.saturating_add(tick_hz / 2).checked_div(tick_hz);
                match divider.and_then(|divider| u16::try_from(divider).ok()) {
                    Some(divider @ 1..=MAX_DIVIDER) if tick_hz <= source_hz => fit(divider),
                    _ => Err(ConfigError::TickRate { tick_hz, source_hz }),
                }
            }
            Clock::Finest => (1..=MAX_DIVIDER).find_map(|d| fit(d).ok()).map_or_else(|| fit(1), Ok),
        }
    }

    /// The divider from the RMT's clock to the ticks.
    pub fn divider(&self) -> u16 {
        self.divider
    }

    /// The ticks in one pulse.
    pub fn of(&self, pulse: Pulse) -> u16 {
        self.pulses[pulse as usize]
    }

    /// The ticks in the reset time.
    pub fn reset(&self) -> u16 {
        self.reset
    }

    /// The RMT words of a 0 bit and a 1 bit.
    pub(super) fn words(&self) -> [u32; 2] {
        let [t0h, t0l, t1h, t1l] = self.pulses.map(u32::from);
        [HIGH | t0h | t0l << 16, HIGH | t1h | t1l << 16]
    }

    /// The least time in which this many bits are sent.
    pub(super) fn bits_to_us(&self, bits: u16) -> u32 {
        (u64::from(bits) * u64::from(self.bit_ns) / 1000) as u32
    }
}

/// The pulse widths that one divider can give.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    source_hz: u64,
    divider: u16,
    /// The fewest ticks in an entry.
    pub shortest: u64,
    /// The same, before the end marker at which the RMT starts a loop again.
    pub shortest_before_loop: u64,
}

impl Grid {
    pub fn checked(layout: &RmtLayout, source_hz: u32, divider: u16) -> Result<Self, ConfigError> {
        if source_hz == 0 {
            return Err(ConfigError::SourceClock { hz: source_hz });
        }
        if !(1..=MAX_DIVIDER).contains(&divider) {
            return Err(ConfigError::Divider { divider });
        }
        let source_hz = u64::from(source_hz);
        let period_ps = PS_PER_SECOND / source_hz;
        // The manuals' limits count periods of the APB and of the RMT's clock, which may be the APB.
        let ticks_over = |apb_periods: u64, periods: u64| {
            let apb_ps = layout.apb_period_ps.map(|ps| u64::from(ps).max(period_ps));
            let floor_ps = apb_ps.map_or(0, |apb_ps| apb_periods * apb_ps + periods * period_ps);
            floor_ps / (period_ps * u64::from(divider)) + 1
        };
        Ok(Self {
            source_hz,
            divider,
            shortest: ticks_over(5, 6),
            shortest_before_loop: ticks_over(10, 19),
        })
    }

    fn fit(&self, strip: &StripConfig) -> Result<Ticks, ConfigError> {
        let [t0h, t0l] = self.fit_bit(strip, Pulse::T0H, Pulse::T0L)?;
        let [t1h, t1l] = self.fit_bit(strip, Pulse::T1H, Pulse::T1L)?;
        let reset_us = strip.timing().reset_us();
        let reset = self.at_least(reset_us.saturating_mul(1000));
        // The reset goes out as part of the last bit's low time.
        let room = MAX_TICKS - t0l.max(t1l);
        if reset > room {
            let longest_us = self.ns(room) / 1000;
            return Err(ConfigError::ResetTooLong { reset_us, tick_hz: self.hz(), longest_us });
        }
        Ok(Ticks {
            divider: self.divider,
            pulses: [t0h, t0l, t1h, t1l].map(|ticks| ticks as u16),
            reset: reset as u16,
            bit_ns: self.ns((t0h + t0l).min(t1h + t1l)),
        })
    }

    /// The high time nearest to the preset, and the low time that best keeps the bit's length.
    fn fit_bit(
        &self,
        strip: &StripConfig,
        high: Pulse,
        low: Pulse,
    ) -> Result<[u64; 2], ConfigError> {
        let (timing, window) = (strip.timing(), strip.window());
        let range = |pulse| {
            let limits = window.limits(pulse);
            let least = self.at_least(limits.min_ns).max(self.shortest);
            (least, self.at_most(limits.max_ns).min(MAX_TICKS))
        };
        let clamp = |pulse, ticks: u64, (least, most)| {
            if least <= most {
                return Ok(ticks.clamp(least, most));
            }
            let (limits, shortest_ns) = (window.limits(pulse), self.ns(self.shortest));
            Err(ConfigError::PulseOutOfWindow { pulse, limits, tick_hz: self.hz(), shortest_ns })
        };
        let (highs, lows) = (range(high), range(low));
        let shortest_bit = self.at_least(window.min_period_ns());
        let least_high = highs.0.max(shortest_bit.saturating_sub(lows.1));
        let high_ticks = clamp(high, self.nearest(timing.ns(high)), (least_high, highs.1))?;
        let bit = self.nearest(timing.ns(high).saturating_add(timing.ns(low)));
        let least_low = lows.0.max(shortest_bit.saturating_sub(high_ticks));
        Ok([high_ticks, clamp(low, bit.saturating_sub(high_ticks), (least_low, lows.1))?])
    }

    fn hz(&self) -> u32 {
        (self.source_hz / u64::from(self.divider)) as u32
    }

    /// A tick is `scale() / source_hz` nanoseconds.
    fn scale(&self) -> u64 {
        1_000_000_000 * u64::from(self.divider)
    }

    pub fn ns(&self, ticks: u64) -> u32 {
        u32::try_from(ticks * self.scale() / self.source_hz).unwrap_or(u32::MAX)
    }

    pub fn at_least(&self, ns: u32) -> u64 {
        (u64::from(ns) * self.source_hz).div_ceil(self.scale())
    }

    fn at_most(&self, ns: u32) -> u64 {
        u64::from(ns) * self.source_hz / self.scale()
    }

    pub fn nearest(&self, ns: u32) -> u64 {
        (u64::from(ns) * self.source_hz).saturating_add(self.scale() / 2) / self.scale()
    }
}

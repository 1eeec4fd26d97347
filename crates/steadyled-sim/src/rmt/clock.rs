//! From the clock source to the length of a tick.

use steadyled_wave::{Picos, SECOND};

use super::layout::Clocking;
use crate::oscillators::{RC_FAST_HZ, XTAL_HZ};
use crate::words::{bit, field};

const REF_TICK_HZ: u32 = 1_000_000;

/// The fraction bits of a [`Period`].
const FRACTION: u32 = 16;

/// A clock's period in fixed-point picoseconds, so that odd frequencies do not drift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period(u64);

impl Period {
    pub const STOPPED: Self = Self(0);

    fn of(hz: u32) -> Self {
        Self((SECOND << FRACTION).checked_div(hz.into()).unwrap_or(0))
    }

    pub fn times(self, count: u32) -> Self {
        Self(self.0.saturating_mul(count.into()))
    }

    /// The length of `cycles`, rounded down. A stopped clock takes for ever.
    pub fn span(self, cycles: u32) -> Picos {
        self.span_carrying(cycles, &mut 0)
    }

    /// The first edge after `at` of this clock, if it had one at time 0.
    pub fn next_edge_after(self, at: Picos) -> Picos {
        let period = u128::from(self.0);
        let Some(cycles) = (((u128::from(at) + 1) << FRACTION) - 1).checked_div(period) else {
            return Picos::MAX;
        };
        (((cycles + 1) * period) >> FRACTION).try_into().unwrap_or(Picos::MAX)
    }

    /// The whole number of cycles that is nearest to `span`.
    pub fn cycles_nearest(self, span: Picos) -> u64 {
        let period = u128::from(self.0);
        ((u128::from(span) << FRACTION) + period / 2).checked_div(period).unwrap_or(0) as u64
    }

    /// Like [`Self::span`], with the part of a picosecond that is left over kept in `carry`.
    #[inline]
    pub fn span_carrying(self, cycles: u32, carry: &mut u16) -> Picos {
        if self == Self::STOPPED {
            return Picos::MAX;
        }
        let exact = u128::from(self.0) * u128::from(cycles) + u128::from(*carry);
        *carry = exact as u16;
        (exact >> FRACTION).try_into().unwrap_or(Picos::MAX)
    }
}

/// The clock that reaches a channel's own divider.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    pub group: Period,
    /// Each pulse must be longer than this.
    pub pulse_floor: Picos,
    /// In continuous mode, the pulse before a first-half end marker must be longer than this.
    pub loop_floor: Picos,
}

impl Clock {
    pub fn new(clocking: Clocking, source_hz: u32, sys_conf: u32, ref_tick: bool) -> Self {
        let (apb, group) = match clocking {
            Clocking::ApbOrRefTick => {
                let group = Period::of(if ref_tick { REF_TICK_HZ } else { source_hz });
                return Self { group, pulse_floor: 0, loop_floor: 0 };
            }
            Clocking::Outside { apb_hz } => (Period::of(apb_hz), Period::of(source_hz)),
            Clocking::SysConf => (Period::of(source_hz), group_period(source_hz, sys_conf)),
        };
        let floor = |apb_cycles, cycles| apb.span(apb_cycles).saturating_add(group.span(cycles));
        Self { group, pulse_floor: floor(5, 6), loop_floor: floor(10, 19) }
    }
}

/// The source that `sys_conf` selects, divided by `num + 1 + a / b`.
fn group_period(apb_hz: u32, sys_conf: u32) -> Period {
    let hz = [0, apb_hz, RC_FAST_HZ, XTAL_HZ][field(sys_conf, 24, 2) as usize];
    let source = Period::of(if bit(sys_conf, 26) { hz } else { 0 });
    let whole = source.times(field(sys_conf, 4, 8) + 1);
    let part = source.times(field(sys_conf, 12, 6)).0.checked_div(field(sys_conf, 18, 6).into());
    Period(whole.0.saturating_add(part.unwrap_or(0)))
}

//! One power budget for several strips.

use core::{cell::Cell, fmt, panic::RefUnwindSafe, ptr};

use critical_section::Mutex;

use super::power::{milliamps, ratio};
use crate::error::ConfigError;

/// What one supply can give to all the strips that it feeds, which may run in different tasks.
///
/// ```
/// use steadyled::{Pipeline, PowerBudget};
///
/// static SUPPLY: PowerBudget = PowerBudget::new(4000);
/// let for_each_strip = Pipeline::new().with_budget(&SUPPLY);
/// ```
///
/// If the strips want more than there is, all are dimmed by the same ratio. A strip never takes
/// what another may still be showing, so one that lights up gets its share once the others have
/// refreshed: keep refreshing them all. A strip that is dropped while lit keeps what it draws.
pub struct PowerBudget {
    max_ma: u32,
    all_strips: Mutex<Cell<Demand>>,
}

/// Of one strip, or of all.
#[derive(Clone, Copy, Debug)]
struct Demand {
    leds: usize,
    idle_ua: u64,
    /// What the newest frame would draw undimmed, beyond the idle draw.
    wanted_ua: u64,
    /// The most that the LEDs may be drawing, beyond the idle draw.
    held_ua: u64,
}

impl Demand {
    const NONE: Self = Self { leds: 0, idle_ua: 0, wanted_ua: 0, held_ua: 0 };

    /// This sum, with `new` in the place of its part `old`.
    fn replacing(self, old: Self, new: Self) -> Self {
        Self {
            leds: self.leds - old.leds + new.leds,
            idle_ua: self.idle_ua - old.idle_ua + new.idle_ua,
            wanted_ua: self.wanted_ua - old.wanted_ua + new.wanted_ua,
            held_ua: self.held_ua - old.held_ua + new.held_ua,
        }
    }
}

impl PowerBudget {
    /// A budget that includes the strips' idle draw.
    pub const fn new(max_ma: u32) -> Self {
        Self { max_ma, all_strips: Mutex::new(Cell::new(Demand::NONE)) }
    }

    /// The most that its strips are estimated to draw together at this moment.
    pub fn estimated_ma(&self) -> u32 {
        let all = self.all_strips();
        milliamps(all.idle_ua + all.held_ua)
    }

    fn all_strips(&self) -> Demand {
        critical_section::with(|cs| self.all_strips.borrow(cs).get())
    }

    /// What the idle draw leaves.
    fn spare_ua(&self, all: Demand) -> u64 {
        (1000 * u64::from(self.max_ma)).saturating_sub(all.idle_ua)
    }
}

/// Two budgets are equal only if they are the same one.
impl PartialEq for PowerBudget {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self, other)
    }
}

impl Eq for PowerBudget {}

// Its sums are replaced whole.
impl RefUnwindSafe for PowerBudget {}

impl fmt::Debug for PowerBudget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PowerBudget").field("max_ma", &self.max_ma).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for PowerBudget {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "PowerBudget {{ max_ma: {=u32} }}", self.max_ma);
    }
}

/// A strip's part of a budget.
#[derive(Debug)]
pub(super) struct Share {
    budget: &'static PowerBudget,
    own: Demand,
    /// What the newest frame draws.
    newest_ua: u64,
    /// What the frame on the wire draws.
    sending_ua: Option<u64>,
}

impl Share {
    /// For a strip that draws `lit_ua` already.
    pub fn new(budget: &'static PowerBudget, lit_ua: u64) -> Self {
        let mut share = Self { budget, own: Demand::NONE, newest_ua: lit_ua, sending_ua: None };
        share.publish(Demand { wanted_ua: lit_ua, held_ua: lit_ua, ..Demand::NONE });
        share
    }

    pub fn is_of(&self, budget: &PowerBudget) -> bool {
        self.budget == budget
    }

    /// Whether `budget` covers its dark strips, with one of this size that may have a `share`.
    pub fn check(
        budget: &PowerBudget,
        share: Option<&Self>,
        leds: usize,
        idle_ua: u64,
    ) -> Result<(), ConfigError> {
        let old = share.filter(|share| share.is_of(budget)).map_or(Demand::NONE, |share| share.own);
        let all = budget.all_strips().replacing(old, Demand { leds, idle_ua, ..old });
        let (idle_ma, max_ma) = (milliamps(all.idle_ua), budget.max_ma);
        if idle_ma > max_ma {
            return Err(ConfigError::BudgetBelowIdle { leds: all.leds, idle_ma, max_ma });
        }
        Ok(())
    }

    pub fn resize(&mut self, leds: usize, idle_ua: u64) {
        self.publish(Demand { leds, idle_ua, ..self.own });
    }

    /// Sets aside as much of `wanted_ua` as is fair and free, for a new frame, and returns that.
    pub fn reserve(&mut self, wanted_ua: u64) -> u64 {
        let all = self.publish(Demand { wanted_ua, ..self.own });
        let spare_ua = self.budget.spare_ua(all);
        let fair_ua = if all.wanted_ua > spare_ua {
            wanted_ua.saturating_mul(ratio(spare_ua, all.wanted_ua).into()) >> 16
        } else {
            wanted_ua
        };
        // No other strip may come between seeing what is free and taking it.
        critical_section::with(|_| {
            let all = self.budget.all_strips();
            let others_ua = all.held_ua - self.own.held_ua;
            self.newest_ua = fair_ua.min(self.budget.spare_ua(all).saturating_sub(others_ua));
            self.publish(Demand { held_ua: self.own.held_ua.max(self.newest_ua), ..self.own });
        });
        self.newest_ua
    }

    /// The newest frame draws this much of what was reserved.
    pub fn rendered(&mut self, lit_ua: u64) {
        self.newest_ua = lit_ua;
    }

    /// The newest frame has started.
    pub fn began(&mut self) {
        self.sending_ua = Some(self.newest_ua);
    }

    /// Only a frame that went out `whole` frees what the frames before it drew.
    pub fn ended(&mut self, whole: bool) {
        if let Some(shown_ua) = self.sending_ua.take().filter(|_| whole) {
            self.publish(Demand { held_ua: shown_ua.max(self.newest_ua), ..self.own });
        }
    }

    /// Gives back all that it has.
    pub fn leave(mut self) {
        self.publish(Demand::NONE);
    }

    /// Returns the new sum of all strips.
    fn publish(&mut self, new: Demand) -> Demand {
        let old = core::mem::replace(&mut self.own, new);
        critical_section::with(|cs| {
            let all = self.budget.all_strips.borrow(cs);
            all.set(all.get().replacing(old, new));
            all.get()
        })
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        // The LEDs keep their colours.
        let left_lit = Demand { wanted_ua: self.own.held_ua, ..self.own };
        self.publish(if self.own.held_ua > 0 { left_lit } else { Demand::NONE });
    }
}

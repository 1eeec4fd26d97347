//! A stretch of time, its axis, and times as a scope shows them.

use steadyled_wave::{MICROSECOND, MILLISECOND, NANOSECOND, Picos, SECOND};

/// The time from `start` on, for `span`, which is never 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub start: Picos,
    pub span: Picos,
}

impl Window {
    pub fn end(self) -> Picos {
        self.start.saturating_add(self.span)
    }

    pub fn contains(self, at: Picos) -> bool {
        (self.start..self.end()).contains(&at)
    }

    /// Which of `columns` equal parts holds `at`: 0 before the window, and `columns` after it.
    pub fn column(self, at: Picos, columns: usize) -> usize {
        let offset = at.saturating_sub(self.start).min(self.span);
        (u128::from(offset) * columns as u128 / u128::from(self.span)) as usize
    }

    /// The first time in a column.
    pub fn time(self, column: usize, columns: usize) -> Picos {
        let offset = (u128::from(self.span) * column as u128).div_ceil(columns as u128);
        self.start.saturating_add(offset as Picos)
    }

    /// Up to `most` times that are round on the clock, with labels. Where those would be long, only
    /// the first is given in full, and the others count from it.
    pub fn ticks(self, most: usize, clock: Clock) -> Vec<(Picos, String)> {
        let least = self.span.div_ceil(most.max(1) as Picos);
        let decade = Picos::pow(10, least.ilog10());
        let steps = [1, 2, 5, 10].map(|factor| decade.saturating_mul(factor));
        let step = steps.into_iter().find(|&step| step >= least).unwrap_or(least);
        let first =
            self.start.checked_add((-clock.reading(self.start)).rem_euclid(step.into()) as Picos);
        let times = std::iter::successors(first, |at| at.checked_add(step));
        let times: Vec<Picos> = times.take_while(|&at| at < self.end()).collect();
        let short = times
            .iter()
            .all(|&at| clock.instant(at).trim_start_matches('-').len() <= "1.234 ms".len());
        let label = |at| match at - times[0] {
            offset if short || offset == 0 => clock.instant(at),
            offset => format!("+{}", instant(offset)),
        };
        times.iter().map(|&at| (at, label(at))).collect()
    }
}

/// Counts from the instrument's trigger. It holds its reading at the first sample, in picoseconds.
#[derive(Clone, Copy)]
pub struct Clock(pub i64);

impl Clock {
    fn reading(self, at: Picos) -> i128 {
        i128::from(at) + i128::from(self.0)
    }

    /// The time since the first sample at which the clock reads this; 0 if that is earlier.
    pub fn time(self, reading: i64) -> Picos {
        (i128::from(reading) - i128::from(self.0)).max(0) as Picos
    }

    pub fn instant(self, at: Picos) -> String {
        self.signed(at, instant)
    }

    pub fn rounded(self, at: Picos, digits: u32) -> String {
        self.signed(at, |size| rounded(size, digits))
    }

    fn signed(self, at: Picos, show: impl Fn(Picos) -> String) -> String {
        let reading = self.reading(at);
        let size = show(reading.unsigned_abs().try_into().unwrap_or(Picos::MAX));
        if reading < 0 { format!("-{size}") } else { size }
    }
}

/// A time with all its digits.
pub fn instant(at: Picos) -> String {
    let (unit, name) = unit_for(at);
    let digits = unit.ilog10() as usize;
    let number = format!("{}.{:0digits$}", at / unit, at % unit);
    format!("{} {name}", number.trim_end_matches('0').trim_end_matches('.'))
}

/// A duration, to `digits` significant digits.
pub fn rounded(duration: Picos, digits: u32) -> String {
    let step = Picos::pow(10, (duration.max(1).ilog10() + 1).saturating_sub(digits));
    instant(duration.saturating_add(step / 2) / step * step)
}

fn unit_for(time: Picos) -> (Picos, &'static str) {
    match time {
        0 | SECOND.. => (SECOND, "s"),
        MILLISECOND.. => (MILLISECOND, "ms"),
        MICROSECOND.. => (MICROSECOND, "us"),
        _ => (NANOSECOND, "ns"),
    }
}

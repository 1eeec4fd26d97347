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

    /// Up to `most` round times with labels. Where those would be long, only the first is given
    /// in full, and the others count from it.
    pub fn ticks(self, most: usize) -> Vec<(Picos, String)> {
        let least = self.span.div_ceil(most.max(1) as Picos);
        let decade = Picos::pow(10, least.ilog10());
        let steps = [1, 2, 5, 10].map(|factor| decade.saturating_mul(factor));
        let step = steps.into_iter().find(|&step| step >= least).unwrap_or(least);
        let numbers = self.start.div_ceil(step)..self.end().div_ceil(step);
        let times: Vec<Picos> = numbers.map(|number| number * step).collect();
        let short = times.iter().all(|&at| instant(at).len() <= "1.234 ms".len());
        let label = |at| match at - times[0] {
            offset if short || offset == 0 => instant(at),
            offset => format!("+{}", instant(offset)),
        };
        times.iter().map(|&at| (at, label(at))).collect()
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

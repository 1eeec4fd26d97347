//! The first pass: which voltages occur, and how the rows are spaced.

use super::rows::Rows;
use crate::read::analog::Histogram;
use crate::read::grid::Grid;
use crate::read::{ReadError, limits};
use crate::{MILLISECOND, Picos};

/// A column of samples may have text in this many cells, and in one of each hundred more.
const FEW_TEXTS: u64 = 2;

#[derive(Default)]
pub(super) struct Channel {
    pub histogram: Histogram,
    pub values: u64,
    /// The rows without a value that lie between two with one.
    pub gaps: u64,
    /// The rows before the first value, and since the last.
    leading: u64,
    missing: u64,
}

impl Channel {
    fn add(&mut self, volts: f32) {
        if volts.is_nan() {
            *if self.values > 0 { &mut self.missing } else { &mut self.leading } += 1;
        } else {
            self.histogram.add(volts);
            self.values += 1;
            self.gaps += std::mem::take(&mut self.missing);
        }
    }
}

pub(super) struct Survey {
    /// One for each selected channel.
    pub channels: Vec<Channel>,
    pub rows: u64,
    /// Whether any column, selected or not, has other samples than 0 and 1.
    pub analog: bool,
    pub sample_period: Picos,
    pub end: Picos,
    /// The true picoseconds between rows, when their times have too few digits to differ.
    pub respacing: Option<f64>,
}

impl Survey {
    pub fn take(mut rows: Rows, selected: &[usize]) -> Result<Self, ReadError> {
        let mut channels: Vec<_> = selected.iter().map(|_| Channel::default()).collect();
        let mut grid = Grid::new();
        let (mut shortest, mut longest) = (Picos::MAX, 0);
        let (mut last_time, mut last_volts) = (0, Vec::<f32>::new());
        let (mut analog, mut unchanged_rows, mut clash) = (false, 0_u64, None);
        while rows.advance()? {
            for (channel, &index) in channels.iter_mut().zip(selected) {
                channel.add(rows.volts[index]);
            }
            analog |=
                rows.volts.iter().any(|&volts| volts != 0.0 && volts != 1.0 && volts.is_finite());
            let step = rows.time - last_time;
            let changed = rows
                .volts
                .iter()
                .zip(&last_volts)
                .any(|(now, last): (_, &f32)| (now - last).abs() > 0.0);
            if step > 0 {
                (shortest, longest) = (shortest.min(step), longest.max(step));
                unchanged_rows += u64::from(!changed);
                grid.add(rows.time);
            } else if changed && rows.count > 1 && clash.is_none() {
                let cause = "the time is that of the row before; save the times with more digits";
                clash = Some(rows.text.error(cause));
            }
            last_time = rows.time;
            last_volts.clone_from(&rows.volts);
        }
        if rows.count == 0 {
            return Err(rows.text.error("no row has a time"));
        }
        for (channel, &index) in channels.iter().zip(selected) {
            let texts = std::mem::take(&mut rows.texts[index]);
            let are_many = texts.count > FEW_TEXTS + rows.count / 100;
            let is_for_notes = channel.values == 0 && selected.len() > 1;
            if let Some(error) = texts.first.filter(|_| are_many && !is_for_notes) {
                return Err(error);
            }
        }
        if channels.iter().all(|channel| channel.values == 0) {
            return Err(ReadError::invalid("the rows have times, but no levels or voltages"));
        }
        let clock = rows.layout.clock;
        if clock.unit_assumed && longest > 0 && shortest > MILLISECOND {
            return Err(ReadError::invalid(
                "the times have no unit and are too far apart to be seconds; \
                 name the unit in the header, as in \"Time [us]\", or give the sample rate with --rate",
            ));
        }

        let mean = last_time as f64 / (rows.count - 1).max(1) as f64;
        let respacing = match clash {
            // An oscilloscope's samples are evenly spaced, however it prints their times.
            Some(_) if analog && last_time > 0 => Some(clock.period.unwrap_or(mean)),
            Some(error) => return Err(error),
            None => None,
        };
        let even = longest < shortest.saturating_add(shortest / 2);
        let every_sample = even && (analog || unchanged_rows > 1);
        // In a list of edges, a row that is lost takes an edge with it.
        if !every_sample && !analog {
            if let Some(error) = rows.untimed.first {
                return Err(error);
            }
            channels.iter_mut().for_each(|it| it.gaps += it.leading + it.histogram.clipped());
        }
        let stated = clock.period.or(respacing);
        let sample_period = match stated {
            // An oscilloscope may save fewer points than it took at the rate that it states.
            Some(period) if every_sample && mean > period * 1.5 => round_up(mean),
            Some(period) => round_up(period),
            None if every_sample => round_up(mean),
            None if analog => longest,
            None => grid.period(),
        };
        let last =
            respacing.map_or(last_time.into(), |step| (step * (rows.count - 1) as f64) as u128);
        let end = limits::time(last.saturating_add(sample_period.into()))?;
        Ok(Self { channels, rows: rows.count, analog, sample_period, end, respacing })
    }
}

/// Rounds up, except for what is only the error of a float or of a printed time.
fn round_up(picos: f64) -> Picos {
    (picos - 0.25).ceil() as Picos
}

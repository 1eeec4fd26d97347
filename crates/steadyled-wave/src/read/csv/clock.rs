//! Where the time of a row comes from.

use super::columns::Column;
use super::labels::{self, Axis};
use super::settings::{Settings, picos_between};
use super::value::Value;
use crate::read::error::quoted;
use crate::read::number::Rate;
use crate::{MICROSECOND, MILLISECOND, NANOSECOND, SECOND};

#[derive(Clone, Copy)]
pub(super) struct Clock {
    /// The column of times or sample numbers. Without one, the rows are counted.
    pub column: Option<usize>,
    /// The picoseconds in a step of 1; negative where the times count down.
    pub unit: f64,
    /// Nothing gives the times a unit, and seconds are assumed.
    pub unit_assumed: bool,
    /// The column holds whole numbers, so a point or comma in it can only mark thousands.
    pub is_whole: bool,
    /// The picoseconds from the trigger to a time of 0, if the times count from one.
    pub offset: Option<f64>,
    /// The sample period in picoseconds, if it is stated.
    pub period: Option<f64>,
}

impl Clock {
    pub fn find(
        columns: &[Column],
        settings: &Settings,
        rate: Option<Rate>,
    ) -> Result<Self, String> {
        let period = rate.map(picos_between).or(settings.period);
        let counter = columns.iter().position(|column| column.values > 0 && column.counts());
        let counted = |column: Option<usize>, unit: f64| {
            let (is_whole, offset) = (column.is_some(), settings.start);
            Self { column, unit, unit_assumed: false, is_whole, offset, period }
        };
        let Some(at) = time_column(columns) else {
            return period.map(|period| counted(counter, period)).ok_or_else(|| {
                "the file has no time column, such as \"Time [s]\", and states no sample rate; \
                 give the rate with --rate, as in --rate 24MHz"
                    .into()
            });
        };

        let column = &columns[at];
        let odd_unit = column.axis.is_none() && column.label.ends_with([')', ']']);
        if column.axis == Some(Axis::OddTime) || odd_unit {
            let label = quoted(format!("{} {}", column.upper_label, column.label).trim());
            return Err(format!("the unit of {label} is not s, ms, us, ns or ps"));
        }
        let stated = if let Some(Axis::Time(unit)) = column.axis { unit } else { None };
        let unit = match column.first {
            Some(Value::Stamp(_) | Value::Picos(_)) => Some(1.0),
            _ => settings
                .sigrok
                .time_unit(stated)
                .or(stated.or(settings.time_unit).map(|it| it as f64)),
        };
        let unit = unit.or_else(|| unit_by_period(column, period?, rate.is_some()));
        // Owon's VDS counts its times down as it counts its rows up.
        let direction = if counter.is_some() && column.falls() { -1.0 } else { 1.0 };
        Ok(Self {
            column: Some(at),
            unit: direction * unit.unwrap_or(SECOND as f64),
            unit_assumed: unit.is_none(),
            is_whole: settings.sigrok.cuts_period,
            offset: (!settings.sigrok.wrote_it && !column.has_stamps()).then_some(0.0),
            period,
        })
    }
}

/// Whether the column at `index` holds times. A channel may be called "X" or "S".
pub(super) fn is_time(columns: &[Column], index: usize) -> bool {
    let column = &columns[index];
    let is_first = || columns[..index].iter().rev().all(|column| column.values == 0);
    let labelled = matches!(column.axis, Some(Axis::Time(_) | Axis::OddTime))
        && (column.says_time() || column.label.len() > 2 || column.rises() || is_first());
    column.values > 0
        && (labelled || matches!(column.first, Some(Value::Stamp(_) | Value::Picos(_))))
}

fn time_column(columns: &[Column]) -> Option<usize> {
    // Elapsed times are finer than a time of day beside them.
    let rank = |&at: &usize| (columns[at].has_stamps(), !columns[at].says_time());
    (0..columns.len()).filter(|&at| is_time(columns, at)).min_by_key(rank).or_else(|| {
        let filled =
            || (0..columns.len()).filter(|&at| columns[at].values > 0 && !columns[at].counts());
        let is_signal = |column: &Column| labels::channel(&column.label).1.is_some();
        filled()
            .find(|&at| columns[at].rises() && !is_signal(&columns[at]))
            .filter(|_| filled().count() > 1)
    })
}

/// The unit that makes bare times agree with the sample period. A rate that the user gave settles it.
fn unit_by_period(column: &Column, period: f64, is_given: bool) -> Option<f64> {
    let (least, most) = column.steps?;
    if least <= 0.0 || most > 1.5 * least {
        return (is_given && least >= 1.0).then_some(period);
    }
    let unit = period / least.midpoint(most);
    let usual = [1, NANOSECOND, MICROSECOND, MILLISECOND, SECOND].map(|unit| unit as f64);
    let usual = usual.into_iter().find(|usual| (unit / usual - 1.0).abs() < 0.1);
    usual.or((is_given || (least, most) == (1.0, 1.0)).then_some(unit))
}

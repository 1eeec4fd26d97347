//! Tables of samples or of edges, from logic analysers, oscilloscopes and spreadsheets.
//!
//! No maker's layout is known by name. `head` finds the rows of samples, `columns` and `settings`
//! gather what is said of them, and `clock` and `layout` decide what each column is.

mod cells;
mod clock;
mod columns;
mod head;
mod labels;
mod layout;
mod rows;
mod settings;
mod survey;
mod value;

use self::layout::{Layout, Role};
use self::rows::Rows;
use self::survey::Survey;
use super::lines::Lines;
use super::text::Text;
use super::{ReadError, ReadOptions, Source};
use crate::{Picos, Waveform};

pub(super) fn read(
    source: &mut dyn Source,
    size: u64,
    options: &ReadOptions,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<Vec<Waveform>, ReadError> {
    let layout = Layout::find(Text::new(source, &mut |_| {})?, options.rate)?;
    let selected = options.select(&layout.names)?;
    let mut first_pass = |done| progress(done, 2 * size);
    let survey = Survey::take(Rows::new(Text::new(source, &mut first_pass)?, &layout)?, &selected)?;

    let mut second_pass = |done| progress(size + done, 2 * size);
    let mut rows = Rows::new(Text::new(source, &mut second_pass)?, &layout)?;
    let analog = survey.channels.iter().filter(|channel| channel.histogram.is_analog()).count();
    let keeps_volts = options.keeps_volts(survey.rows.saturating_mul(analog as u64));
    let mut slicers: Vec<_> =
        survey.channels.iter().map(|it| it.histogram.slicer(keeps_volts)).collect();
    let mut lines = Lines::new(&layout.names, &selected);
    while rows.advance()? {
        let respaced = |step: f64| (step * (rows.count - 1) as f64).round() as Picos;
        let at = survey.respacing.map_or(rows.time, respaced).min(survey.end);
        for (line, (slicer, &channel)) in slicers.iter_mut().zip(&selected).enumerate() {
            lines.slice(line, slicer, at, rows.volts[channel])?;
        }
    }
    if rows.count != survey.rows {
        return Err(ReadError::invalid("the file changed while it was being read"));
    }

    for (line, (slicer, &index)) in slicers.into_iter().zip(&selected).enumerate() {
        let has_unit = |role: &Role| matches!(role, Role::Signal { channel, volts: Some(_) } if *channel == index);
        lines.describe(line, slicer.finish(layout.roles.iter().any(has_unit)));
        let gaps = survey.channels[line].gaps + rows.untimed.count;
        if gaps > 0 {
            let rows = if gaps == 1 { "row has" } else { "rows have" };
            lines.remark(
                line,
                format!("{gaps} {rows} no time or no value; a pulse there may be missing."),
            );
        }
        if layout.clock.unit < 0.0 {
            let remark = "The times fall as the row numbers rise; the rows are read from the top.";
            lines.remark(line, remark.into());
        }
    }
    if let Some(offset) = layout.clock.offset.filter(|_| !rows.has_base()) {
        let start = offset + rows.first_time * layout.clock.unit;
        // A logic analyser's later start counts from the start of its capture, not from a trigger.
        lines.start_at(if survey.analog { start } else { start.min(0.0) });
    }
    let mut lines = lines.finish(survey.end, survey.sample_period);
    // A column that is empty throughout is for notes, or for a channel that was off.
    let mut channels = survey.channels.iter();
    lines.retain(|_| channels.next().is_some_and(|channel| channel.values > 0));
    Ok(lines)
}

//! A line that is no LED signal: its trace and its widths, with no verdict.

use std::{
    cmp::Reverse,
    collections::BTreeMap,
    io::{self, Write},
};

use serde_json::{Value, json};
use steadyled_wave::{NANOSECOND, Picos, Span, Waveform};

use crate::shared::{
    terminal::{Style, Terminal},
    wording::counted,
};

const MOST_ROWS: usize = 8;
/// The columns of the trace that the commonest pulse takes.
const COLUMNS_A_PULSE: Picos = 5;

/// How often the line held one level for one time.
struct Width {
    high: bool,
    time: Picos,
    count: usize,
}

/// The pulses between two edges, commonest first.
fn widths(line: &Waveform) -> Vec<Width> {
    let mut counts = BTreeMap::<_, usize>::new();
    for (index, pair) in line.edges().windows(2).enumerate() {
        let high = line.starts_high() == (index % 2 == 1);
        *counts.entry((high, pair[1] - pair[0])).or_default() += 1;
    }
    let mut widths: Vec<_> =
        counts.into_iter().map(|((high, time), count)| Width { high, time, count }).collect();
    widths.sort_by_key(|width| Reverse(width.count));
    widths
}

pub fn json(line: &Waveform) -> Value {
    let widths = widths(line).into_iter().map(|Width { high, time, count }| {
        json!({ "high": high, "ns": time as f64 / NANOSECOND as f64, "count": count })
    });
    json!({ "name": line.name(), "widths": Value::from_iter(widths) })
}

pub fn write(out: &mut impl Write, line: &Waveform, terminal: Terminal) -> io::Result<()> {
    let title = format!("{}: {}", line.name(), counted(line.edges().len(), "edge"));
    writeln!(out, "{}", terminal.paint(Style::Bold, &title))?;
    let widths = widths(line);
    let Some(commonest) = widths.first() else { return Ok(()) };

    let step = commonest.time.div_ceil(COLUMNS_A_PULSE);
    for row in trace(line, step, terminal.width.min(72)) {
        writeln!(out, "{}", row.trim_end())?;
    }
    let scale =
        format!("The first edge is at {}; a column is {}.", Span(line.edges()[0]), Span(step));
    terminal.wrap(out, &scale, "")?;

    let header = format!("{:<5}{:>12}{:>8}", "level", "width", "count");
    writeln!(out, "\n{}", terminal.paint(Style::Bold, &header))?;
    for Width { high, time, count } in widths.iter().take(MOST_ROWS) {
        let level = if *high { "high" } else { "low" };
        writeln!(out, "{level:<5}{:>12}{count:>8}", Span(*time).to_string())?;
    }
    if widths.len() > MOST_ROWS {
        writeln!(out, "and {}", counted(widths.len() - MOST_ROWS, "rarer width"))?;
    }
    Ok(())
}

/// Two rows that draw the line, from just before its first edge.
fn trace(line: &Waveform, step: Picos, columns: usize) -> [String; 2] {
    const LEAD_IN: Picos = 2;
    let edges = line.edges();
    let passed = |column: Picos| {
        let at = edges[0] + column.saturating_sub(LEAD_IN) * step;
        edges.partition_point(|&edge| edge < at)
    };
    let cells = (0..columns as Picos).map(|column| {
        let (before, after) = (passed(column), passed(column + 1));
        match (after - before, line.starts_high() ^ (after % 2 == 1)) {
            (0, true) => ('─', ' '),
            (0, false) => (' ', '─'),
            (1, true) => ('┌', '┘'),
            (1, false) => ('┐', '└'),
            _ => ('┬', '┴'),
        }
    });
    <(String, String)>::from_iter(cells).into()
}

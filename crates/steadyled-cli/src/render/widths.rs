//! The measured pulse widths beside the datasheet's.

use std::io::{self, Write};

use steadyled::Pulse;
use steadyled_wave::{Analysis, Measurement, Span, Verdict};

use crate::shared::terminal::{Style, Terminal};

/// The columns that the table needs. A narrower terminal gets sentences.
const TABLE_WIDTH: usize = 70;

pub fn write(out: &mut impl Write, analysis: &Analysis, terminal: Terminal) -> io::Result<()> {
    let as_table = terminal.width >= TABLE_WIDTH;
    if as_table {
        let header = row("pulse", ["smallest", "usual", "largest"].map(Into::into), "datasheet");
        writeln!(out, "{}", terminal.paint(Style::Bold, header.trim_end()))?;
    }
    let pulses = Pulse::ALL.map(|pulse| (pulse.to_string(), analysis.pulse(pulse)));
    for (name, measurement) in pulses.into_iter().chain([("reset".into(), analysis.reset)]) {
        let window = window(measurement);
        let (cells, verdict, style) = match measurement.widths {
            Some(widths) => (
                [widths.smallest, widths.usual, widths.largest].map(|w| Span(w).to_string()),
                widths.verdict.id(),
                match widths.verdict {
                    Verdict::Inside => Style::Green,
                    Verdict::Undecided => Style::Yellow,
                    Verdict::Outside => Style::Red,
                },
            ),
            None => (["-"; 3].map(Into::into), "not seen", Style::Yellow),
        };
        if as_table {
            writeln!(out, "{}{}", row(&name, cells, &window), terminal.paint(style, verdict))?;
        } else {
            let [smallest, usual, largest] = cells;
            let text = match measurement.widths {
                None => format!("{name} {verdict}"),
                Some(_) if smallest == largest => format!("{name} {usual}, {verdict} {window}"),
                Some(_) => format!("{name} {usual} ({smallest} to {largest}), {verdict} {window}"),
            };
            terminal.wrap(out, &text, "  ")?;
        }
    }
    Ok(())
}

fn row(name: &str, [smallest, usual, largest]: [String; 3], window: &str) -> String {
    format!("{name:<6}{smallest:>11}{usual:>12}{largest:>12}   {window:<17}")
}

fn window(measurement: Measurement) -> String {
    let min = Span(measurement.min).to_string();
    match measurement.max {
        Some(max) => format!("{}-{}", min.trim_end_matches(" ns"), Span(max)),
        None => format!("{min} or more"),
    }
}

//! Each figure that our drivers must reach.

use anyhow::Result;

use super::drivers::{STALL_US, stall_text};
use crate::cost::Cache::{self, Emptied, Warm};
use crate::lab::Lab;
use crate::stalls::{self, LONGEST_US};
use crate::subject::Driver::{self, Rmt, Spi, SpiPeer};
use crate::subject::Subject;
use crate::table::table;
use crate::target::Target::{self, AtLeast, AtMost};
use crate::target::met_or_missed;

/// The measured figure, and the target with its verdict.
type Cells = Result<[String; 2]>;

/// A driver, the work, and how it is measured.
struct Row(Driver, &'static str, fn(&mut Lab, Subject) -> Cells);

const ROWS: &[Row] = &[
    Row(Rmt, "cycles per LED, warm cache", |lab, it| cycles(lab, it, Warm, 340.0)),
    Row(Rmt, "cycles per LED, cache emptied", |lab, it| cycles(lab, it, Emptied, 430.0)),
    Row(Rmt, "longest stall with every frame whole, cache emptied", |lab, it| {
        let us = lab.longest_stall_us(it, Emptied)?;
        Ok([stall_text(us), AtLeast(165.0).verdict(us as f64)])
    }),
    Row(Rmt, "instructions per LED", |lab, it| instructions(lab, it, 175.0)),
    Row(Rmt, "RAM per LED", |lab, it| ram(lab, it, 3.0)),
    Row(Rmt, "RAM per LED, double-buffered", |lab, it| ram(lab, it.doubled().unwrap_or(it), 6.0)),
    Row(Rmt, "frames a second", |lab, it| frame_rate(lab, it, 106.0)),
    Row(Rmt, "frames with wrong colours at 200 us stalls", wrong_frames),
    Row(Spi, "cycles per LED, warm cache", |lab, it| {
        let ours = lab.cost(it, Warm)?.per_led.cycles;
        let peers = lab.cost(Subject::new(SpiPeer), Warm)?.per_led.cycles;
        let verdict = met_or_missed(3.0 * ours <= peers);
        Ok([format!("{ours:.1}"), format!("at most a third of ws2812-spi's {peers:.1}: {verdict}")])
    }),
    Row(Spi, "longest stall with every frame whole, cache emptied", |lab, it| {
        let us = lab.longest_stall_us(it, Emptied)?;
        Ok([stall_text(us), format!("any: {}", met_or_missed(us == LONGEST_US))])
    }),
    Row(Spi, "instructions per LED", |lab, it| instructions(lab, it, 52.0)),
    Row(Spi, "RAM per LED", |lab, it| ram(lab, it, 15.0)),
    Row(Spi, "RAM per LED, double-buffered", |lab, it| ram(lab, it.doubled().unwrap_or(it), 27.0)),
    Row(Spi, "frames a second", |lab, it| frame_rate(lab, it, 106.0)),
    Row(Spi, "frames with wrong colours at 200 us stalls", wrong_frames),
];

pub fn report(lab: &mut Lab) -> Result<String> {
    let rows: Vec<_> = ROWS.iter().filter(|row| lab.has(row.0)).collect();
    table(&["", "work", "measured", "must reach"], rows, |&Row(driver, work, measure)| {
        let subject = Subject::new(driver);
        Ok([[driver.to_string(), work.into()], measure(lab, subject)?].concat())
    })
}

fn judged(value: f64, unit: &str, target: Target) -> Cells {
    Ok([format!("{value:.1}{unit}"), target.verdict(value)])
}

fn cycles(lab: &mut Lab, subject: Subject, cache: Cache, most: f64) -> Cells {
    judged(lab.cost(subject, cache)?.per_led.cycles, "", AtMost(most))
}

fn instructions(lab: &mut Lab, subject: Subject, most: f64) -> Cells {
    judged(lab.cost(subject, Warm)?.per_led.instructions, "", AtMost(most))
}

fn frame_rate(lab: &mut Lab, subject: Subject, least: f64) -> Cells {
    judged(lab.cost(subject, Warm)?.frames_a_second, "", AtLeast(least))
}

fn ram(lab: &mut Lab, subject: Subject, most: f64) -> Cells {
    judged(lab.ram(subject)?.per_led, " B", AtMost(most))
}

fn wrong_frames(lab: &mut Lab, subject: Subject) -> Cells {
    let stalls::Outcome { frames, wrong, .. } = stalls::outcome(&*lab.image(subject)?, STALL_US)?;
    Ok([format!("{wrong} of {frames}"), AtMost(0.0).verdict(wrong as f64)])
}

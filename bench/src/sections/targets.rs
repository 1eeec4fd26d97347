//! Each figure that our drivers must reach.

use anyhow::Result;

use super::drivers::{STALL_US, stall_text};
use crate::cost::Cache::{self, Emptied, Warm};
use crate::lab::Lab;
use crate::large_lanes;
use crate::stalls::{self, LONGEST_US};
use crate::subject::Driver::{self, Lanes, Rmt, Spi, SpiPeer};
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
    Row(Lanes, "instructions per LED, drawing included", |lab, it| instructions(lab, it, 50.0)),
    Row(Lanes, "frames a second", |lab, it| frame_rate(lab, it, 100.0)),
    Row(Lanes, "RAM per LED", |lab, it| ram(lab, it, 15.0)),
];

pub fn report(lab: &mut Lab) -> Result<String> {
    let rows: Vec<_> = ROWS.iter().filter(|row| lab.has(row.0)).collect();
    let mut cells = Vec::new();
    for &Row(driver, work, measure) in rows {
        cells.push([[driver.to_string(), work.into()], measure(lab, Subject::new(driver))?]);
    }
    if lab.has(Lanes) {
        cells.extend(large_lanes_cells(lab)?);
    }
    table(&["", "work", "measured", "must reach"], cells, |cells| Ok(cells.concat()))
}

fn large_lanes_cells(lab: &mut Lab) -> Result<[[[String; 2]; 2]; 2]> {
    let name = || format!("S3, 16 lanes of {}", large_lanes::LEDS);
    let ram = large_lanes::fit()?;
    let fits = format!("fits: {}", met_or_missed(ram.is_some()));
    let cycles = lab.cost(Subject::new(Lanes), Emptied)?.per_led.cycles;
    let work = format!("frames a second on the model, if an LED takes the C6's {cycles:.1} cycles");
    Ok([
        [[name(), "RAM, by a dry link".into()], [ram.unwrap_or("the link failed".into()), fits]],
        [[name(), work], judged(large_lanes::frames_a_second(cycles)?, "", AtLeast(30.0))?],
    ])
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

//! Each driver's figures in full.

use anyhow::Result;

use crate::cost::Cache::{Emptied, Warm};
use crate::cost::Share;
use crate::lab::Lab;
use crate::stalls::{self, LONGEST_US};
use crate::subject::Subject;
use crate::table::table;

/// The stall at which wrong colours are counted.
pub const STALL_US: u64 = 200;

/// Symbols that cost fewer cycles per LED share one row.
const LEAST_SHOWN: f64 = 0.1;

pub fn speed(lab: &mut Lab) -> Result<String> {
    let heads =
        ["", "cycles per LED", "with the cache emptied", "instructions per LED", "frames a second"];
    table(&heads, lab.subjects_and_doubled(), |subject| speed_cells(lab, subject))
}

fn speed_cells(lab: &mut Lab, subject: Subject) -> Result<Vec<String>> {
    let cost = lab.cost(subject, Warm)?;
    Ok(vec![
        subject.to_string(),
        format!("{:.1}", cost.per_led.cycles),
        format!("{:.1}", lab.cost(subject, Emptied)?.per_led.cycles),
        format!("{:.1}", cost.per_led.instructions),
        format!("{:.1}", cost.frames_a_second),
    ])
}

pub fn lanes(lab: &mut Lab) -> Result<String> {
    let heads = [
        "300 LEDs a lane",
        "cycles per LED",
        "with the cache emptied",
        "instructions per LED",
        "frames a second",
        "RAM per LED",
    ];
    let subjects = lab.subjects().into_iter().filter(|it| it.driver.lanes() > 1);
    table(&heads, subjects, |subject| {
        let ram = format!("{:.2} B", lab.ram(subject)?.per_led);
        Ok([speed_cells(lab, subject)?, vec![ram]].concat())
    })
}

pub fn length(lab: &mut Lab) -> Result<String> {
    let heads = ["", "LEDs", "cycles per LED", "against 300 LEDs", "frames a second"];
    table(&heads, lab.subjects_and_doubled(), |subject| {
        let (short, long) = (lab.cost(subject, Warm)?, lab.cost(subject.long(), Warm)?);
        let change = long.per_led.cycles / short.per_led.cycles - 1.0;
        Ok(vec![
            subject.to_string(),
            subject.long().leds.to_string(),
            format!("{:.1}", long.per_led.cycles),
            format!("{:+.1}%", 100.0 * change),
            format!("{:.1}", long.frames_a_second),
        ])
    })
}

pub fn memory(lab: &mut Lab) -> Result<String> {
    let heads = ["", "RAM per LED", "fixed RAM", "code in RAM (IRAM)"];
    table(&heads, lab.subjects_and_doubled(), |subject| {
        let ram = lab.ram(subject)?;
        Ok(vec![
            subject.to_string(),
            format!("{:.2} B", ram.per_led),
            format!("{:.0} B", ram.fixed),
            format!("{} B", lab.image(subject)?.code_bytes),
        ])
    })
}

pub fn stalls(lab: &mut Lab) -> Result<String> {
    let frames = format!("frames in 1 s at {STALL_US} us stalls");
    let heads = [
        "",
        "longest stall with every frame whole",
        "with the cache emptied",
        &frames,
        "whole",
        "wrong colours",
    ];
    table(&heads, lab.subjects_and_doubled(), |subject| {
        let outcome = stalls::outcome(&*lab.image(subject)?, STALL_US)?;
        Ok(vec![
            subject.to_string(),
            stall_text(lab.longest_stall_us(subject, Warm)?),
            stall_text(lab.longest_stall_us(subject, Emptied)?),
            outcome.frames.to_string(),
            outcome.whole.to_string(),
            outcome.wrong.to_string(),
        ])
    })
}

pub fn stall_text(us: u64) -> String {
    if us == LONGEST_US { format!("any tried, to {us} us") } else { format!("{us} us") }
}

pub fn profile(lab: &mut Lab) -> Result<String> {
    let mut tables = Vec::new();
    for subject in lab.subjects() {
        for (cache, name) in [(Warm, "warm cache"), (Emptied, "cache emptied")] {
            let cost = lab.cost(subject, cache)?;
            tables.push(profile_table(&format!("{subject}, {name}"), &cost.per_led.profile)?);
        }
    }
    if let Some(costs) = lab.known_scene_costs() {
        let profile = &costs.rainbow.per_led.profile;
        tables.push(profile_table("rainbow, with the whole pipeline", profile)?);
    }
    Ok(tables.join("\n"))
}

fn profile_table(title: &str, profile: &[Share]) -> Result<String> {
    let (shown, rest) = profile.split_at(profile.partition_point(|it| it.cycles >= LEAST_SHOWN));
    let rows = shown.chunks(1).map(|share| (share, format!("`{}`", share[0].symbol)));
    let rows = rows.chain([(rest, "the rest".into()), (profile, "all".into())]);
    table(&["cycles", "instructions", title], rows, |(shares, name)| {
        let sum = |part: fn(&Share) -> f64| format!("{:.1}", shares.iter().map(part).sum::<f64>());
        Ok(vec![sum(|it| it.cycles), sum(|it| it.instructions), name])
    })
}

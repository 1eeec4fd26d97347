//! Each driver's figures in full.

use anyhow::Result;

use crate::lab::Lab;
use crate::stalls::{self, LONGEST_US};
use crate::table::table;

/// The stall at which wrong colours are counted.
pub const STALL_US: u64 = 200;

/// Symbols that cost fewer instructions per LED share one row.
const LEAST_SHOWN: f64 = 0.1;

pub fn speed(lab: &mut Lab) -> Result<String> {
    table(&["", "instructions per LED", "frames a second"], lab.subjects_and_doubled(), |subject| {
        let cost = lab.cost(subject)?;
        Ok(vec![
            subject.to_string(),
            format!("{:.1}", cost.instructions_per_led),
            format!("{:.1}", cost.frames_a_second),
        ])
    })
}

pub fn length(lab: &mut Lab) -> Result<String> {
    let heads = ["", "LEDs", "instructions per LED", "against 300 LEDs", "frames a second"];
    table(&heads, lab.subjects_and_doubled(), |subject| {
        let (short, long) = (lab.cost(subject)?, lab.cost(subject.long())?);
        let change = long.instructions_per_led / short.instructions_per_led - 1.0;
        Ok(vec![
            subject.to_string(),
            subject.long().leds.to_string(),
            format!("{:.1}", long.instructions_per_led),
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
    let heads = ["", "longest stall with every frame whole", &frames, "whole", "wrong colours"];
    table(&heads, lab.subjects_and_doubled(), |subject| {
        let outcome = stalls::outcome(&*lab.image(subject)?, STALL_US)?;
        Ok(vec![
            subject.to_string(),
            stall_text(lab.longest_stall_us(subject)?),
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
        tables.push(profile_table(&subject.to_string(), &lab.cost(subject)?.profile)?);
    }
    if let Some(costs) = lab.known_scene_costs() {
        tables.push(profile_table("rainbow, with the whole pipeline", &costs.rainbow.profile)?);
    }
    Ok(tables.join("\n"))
}

fn profile_table(title: &str, profile: &[(String, f64)]) -> Result<String> {
    let sum = |symbols: &[(String, f64)]| symbols.iter().map(|(_, count)| count).sum();
    let (shown, rest) =
        profile.split_at(profile.partition_point(|&(_, count)| count >= LEAST_SHOWN));
    let rows = shown.iter().map(|(symbol, count)| (format!("`{symbol}`"), *count));
    let rows = rows.chain([("the rest".into(), sum(rest)), ("all".into(), sum(profile))]);
    table(&[title, "symbol"], rows, |(symbol, count)| Ok(vec![format!("{count:.1}"), symbol]))
}

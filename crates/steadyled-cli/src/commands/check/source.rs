//! What the file says of a channel beside its edges: its voltages, and the reader's remarks.

use serde_json::{Value, json};
use steadyled_wave::{MICROSECOND, NANOSECOND, Span, Volts, Waveform};

/// 0.7 times a supply of 5 V, which most datasheets ask for.
const HIGH_FOR_5_V: i32 = 3500;
const MOST_LISTED: usize = 8;

pub fn levels_note(line: &Waveform) -> Option<String> {
    let analog = line.analog()?;
    let (low, high, middle) =
        (Volts(analog.low_mv), Volts(analog.high_mv), Volts(analog.threshold_mv?));
    let edges = match analog.edge_time {
        time if time > line.sample_period() => {
            format!("take {}", Span(time / NANOSECOND * NANOSECOND))
        }
        _ => "are within a sample".into(),
    };
    Some(format!("Levels: low {low}, high {high}, parted at {middle}. Edges {edges}."))
}

/// It is no finding, since the recording does not show the strip's supply.
pub fn level_warning(line: &Waveform) -> Option<String> {
    let analog =
        line.analog().filter(|it| it.threshold_mv.is_some() && it.high_mv < HIGH_FOR_5_V)?;
    Some(format!(
        "The high of {} is too low for most 5 V strips, which need {}. It often works on the bench, \
         and flickers with a longer wire: use a level shifter such as the 74AHCT125.",
        Volts(analog.high_mv),
        Volts(HIGH_FOR_5_V)
    ))
}

/// Adds the fields that every channel of a recording has.
pub fn add_json(object: &mut Value, line: &Waveform, warning: Option<String>) {
    let volts = |millivolts: i32| f64::from(millivolts) / 1e3;
    object["levels"] = json!(line.analog().map(|analog| json!({
        "low_v": volts(analog.low_mv),
        "high_v": volts(analog.high_mv),
        "threshold_v": analog.threshold_mv.map(volts),
        "edge_ns": analog.edge_time as f64 / NANOSECOND as f64,
        "warning": warning,
    })));
    object["trigger_us"] = json!(-line.after_trigger() as f64 / MICROSECOND as f64);
    object["remarks"] = json!(line.remarks());
}

/// The bounds of a line that is taken for noise.
fn noise(line: &Waveform) -> Option<String> {
    let noise = line.analog().filter(|analog| analog.threshold_mv.is_none())?;
    Some(format!("{} to {}", Volts(noise.low_mv), Volts(noise.high_mv)))
}

pub fn skipped_json(line: &Waveform) -> Value {
    json!({ "name": line.name(), "reason": if noise(line).is_some() { "noise" } else { "no-pulse" } })
}

/// The reader's remarks, each once, and the channels that are not checked.
pub fn notes(checked: &[&Waveform], skipped: &[Waveform]) -> Vec<String> {
    let mut notes: Vec<String> = Vec::new();
    for line in checked {
        for remark in line.remarks() {
            let is_shared = checked.iter().all(|other| other.remarks().contains(remark));
            let note =
                if is_shared { remark.clone() } else { format!("{}: {remark}", line.name()) };
            notes.extend((!notes.contains(&note)).then_some(note));
        }
    }
    let noisy =
        skipped.iter().filter_map(|line| Some(format!("{} ({})", line.name(), noise(line)?)));
    let flat = skipped.iter().filter(|line| noise(line).is_none()).map(|line| line.name().into());
    notes.extend(listed("Left out as noise", noisy.collect()));
    notes.extend(listed("Left out, with no pulse", flat.collect()));
    notes
}

fn listed(what: &str, names: Vec<String>) -> Option<String> {
    let (shown, rest) = names.split_at(names.len().min(MOST_LISTED));
    let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    (!names.is_empty()).then(|| format!("{what}: {}{more}.", shown.join(", ")))
}

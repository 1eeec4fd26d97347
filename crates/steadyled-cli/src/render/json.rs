//! The report as one JSON object. Its fields are promised: add, but never change.

use std::{
    fmt::Write as _,
    io::{self, Write},
};

use serde_json::{Map, Value, json};
use steadyled::Pulse;
use steadyled_wave::{Frame, MICROSECOND, Measurement, NANOSECOND, Picos};

use super::raw;
use crate::shared::{
    report::{Channel, Finding, Report},
    terminal::is_control,
};

pub fn write(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let log = report.log.iter().map(|line| json!({ "at_us": us(line.at), "text": line.text }));
    let rest = json!({
        "findings": Value::from_iter(report.findings.iter().map(finding)),
        "log": Value::from_iter(log),
        "raw": Value::from_iter(report.raw.iter().map(raw::json)),
        "device": report.device.as_ref().map(|device| &device.json),
    });
    let channels = report.channels.iter().map(|it| (channel(it), &it.analysis.frames[..]));
    write_channels(out, channels, &rest)
}

/// Writes an object with `channels`, and then the fields of `rest`. Each channel's frames take the
/// place of its `frames` field one by one, as there may be millions.
pub fn write_channels<'a>(
    out: &mut impl Write,
    channels: impl Iterator<Item = (Value, &'a [Frame])>,
    rest: &Value,
) -> io::Result<()> {
    let comma = |index: usize| if index == 0 { "" } else { "," };
    write!(out, "{{\"channels\":[")?;
    for (index, (channel, frames)) in channels.enumerate() {
        write!(out, "{}{{", comma(index))?;
        for (index, (key, value)) in channel.as_object().into_iter().flatten().enumerate() {
            write!(out, "{}\"{key}\":", comma(index))?;
            if key == "frames" {
                write!(out, "[")?;
                for (index, it) in frames.iter().enumerate() {
                    write!(out, "{}{}", comma(index), frame(it))?;
                }
                write!(out, "]")?;
            } else {
                write!(out, "{}", escape_controls(&value.to_string()))?;
            }
        }
        write!(out, "}}")?;
    }
    write!(out, "]")?;
    for (key, value) in rest.as_object().into_iter().flatten() {
        write!(out, ",\"{key}\":{}", escape_controls(&value.to_string()))?;
    }
    writeln!(out, "}}")
}

pub fn write_object(out: &mut impl Write, object: &Value) -> io::Result<()> {
    writeln!(out, "{}", escape_controls(&object.to_string()))
}

/// JSON lets C1 codes and direction marks stand bare, but terminals obey them.
fn escape_controls(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        if is_control(c) {
            let _ = write!(escaped, "\\u{:04x}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// A channel with its `frames` empty, for [`write_channels`] to fill.
pub fn channel(channel: &Channel) -> Value {
    let analysis = &channel.analysis;
    let mut timing = Map::new();
    for pulse in Pulse::ALL {
        timing.insert(pulse.to_string().to_lowercase(), measurement(analysis.pulse(pulse)));
    }
    timing.insert("reset".into(), measurement(analysis.reset));
    json!({
        "name": channel.line.name(),
        "model": channel.options.model().id(),
        "order": channel.options.order().to_string(),
        "leds": channel.leds,
        "frames": [],
        "earlier_frames": channel.earlier_frames,
        "timing": timing,
        "findings": Value::from_iter(channel.findings.iter().map(finding)),
        "driver": channel.driver.map(|stats| json!({
            "frames": stats.frames,
            "resends": stats.resends,
            "failures": stats.failures,
            "worst_margin_us": stats.worst_margin_us,
        })),
        "power": channel.power.map(|power| json!({
            "estimated_ma": power.estimated_ma,
            "max_ma": power.max_ma,
        })),
        "matrix": channel.matrix.map(|it| json!({ "width": it.width(), "height": it.height() })),
    })
}

pub fn frame(frame: &Frame) -> Value {
    let digits = frame.bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    let hex: String = digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect();
    json!({ "start_us": us(frame.start), "bits": frame.bits, "bytes": hex, "cut": frame.cut })
}

fn measurement(measurement: Measurement) -> Value {
    let widths = measurement.widths;
    json!({
        "count": widths.map_or(0, |widths| widths.count),
        "smallest_ns": widths.map(|widths| ns(widths.smallest)),
        "usual_ns": widths.map(|widths| ns(widths.usual)),
        "largest_ns": widths.map(|widths| ns(widths.largest)),
        "min_ns": ns(measurement.min),
        "max_ns": measurement.max.map(ns),
        "verdict": widths.map(|widths| widths.verdict.id()),
    })
}

pub fn finding(finding: &Finding) -> Value {
    json!({
        "kind": finding.kind,
        "severity": finding.severity.id(),
        "message": finding.message,
        "frame": finding.frame,
        "pixel": finding.pixel,
        "count": finding.count,
    })
}

pub fn us(time: Picos) -> f64 {
    time as f64 / MICROSECOND as f64
}

fn ns(time: Picos) -> f64 {
    time as f64 / NANOSECOND as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_escaped_and_survive() {
        let text = json!("grün\x1b\x7f\u{9b}\u{202e}");
        let escaped = escape_controls(&text.to_string());
        assert_eq!(escaped, r#""grün\u001b\u007f\u009b\u202e""#);
        assert_eq!(serde_json::from_str::<Value>(&escaped).unwrap(), text);
    }
}

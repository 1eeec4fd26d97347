//! DSView's sessions (`.dsl`): a zip archive with a run of blocks for each channel, a bit a sample.

use std::collections::BTreeMap;

use super::archive::Archive;
use super::error::quoted;
use super::lines::Lines;
use super::number::Rate;
use super::{ReadError, ReadOptions, limits};
use crate::Waveform;

pub(super) fn read(
    mut archive: Archive,
    options: &ReadOptions,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<Vec<Waveform>, ReadError> {
    let header = archive.text("header")?;
    let pairs = header.lines().filter_map(|line| line.split_once('='));
    let keys: BTreeMap<_, _> = pairs.map(|(key, value)| (key.trim(), value.trim())).collect();
    let number = |key: &str| keys.get(key).and_then(|value| value.parse::<u64>().ok());
    let bad =
        |key: &str| ReadError::invalid(format!("the .dsl header has no sound {}", quoted(key)));
    if number("device mode").is_some_and(|mode| mode != 0) || archive.has("data") {
        return Err(ReadError::invalid(
            "this DSView session is an oscilloscope's, or of the first format; \
             open it in DSView, and choose File, Export, as CSV",
        ));
    }
    let rate = options.rate.or_else(|| Rate::parse(keys.get("samplerate")?));
    let rate = rate.ok_or_else(|| bad("samplerate"))?;
    let blocks = number("total blocks").ok_or_else(|| bad("total blocks"))?;
    let mut samples = number("total samples").ok_or_else(|| bad("total samples"))?;

    let probe = |(key, name): (&&str, &&str)| {
        Some((key.strip_prefix("probe")?.parse().ok()?, name.to_string()))
    };
    let probes: BTreeMap<u32, String> = keys.iter().filter_map(probe).collect();
    let (probes, names): (Vec<_>, Vec<_>) = probes.into_iter().unzip();
    let selected = options.select(&names)?;
    let (mut streams, mut total) = (Vec::new(), 0_u64);
    for &index in &selected {
        let stream = archive.members((0..blocks).map(|n| format!("L-{}/{n}", probes[index])))?;
        total = total.saturating_add(stream.bytes);
        samples = samples.min(stream.bytes.saturating_mul(8));
        streams.push(stream);
    }
    limits::UNPACKED_BYTES.check(total)?;
    if samples == 0 {
        return Err(ReadError::invalid("the capture has no samples"));
    }

    let (mut lines, mut done) = (Lines::new(&names, &selected), 0);
    for (line, stream) in streams.iter().enumerate() {
        let (mut first, mut last) = (0, 0);
        archive.unpack(stream, 1, &mut |block| {
            for &byte in block {
                // The earliest sample is the lowest bit.
                let mut changes = byte ^ (byte << 1 | last);
                while changes != 0 {
                    let bit = changes.trailing_zeros();
                    changes &= changes - 1;
                    if first + u64::from(bit) < samples {
                        lines.set(
                            line,
                            rate.time_of(first + u64::from(bit))?,
                            byte >> bit & 1 == 1,
                        )?;
                    }
                }
                (first, last) = (first + 8, byte >> 7);
            }
            done += block.len() as u64;
            progress(done, total);
            Ok(())
        })?;
    }
    let trigger = number("trigger pos").filter(|&sample| sample < samples).unwrap_or(0);
    lines.start_at(-(rate.time_of(trigger)? as f64));
    Ok(lines.finish(rate.time_of(samples)?, rate.period()))
}

//! sigrok's session files (`.sr`), as PulseView and sigrok-cli save them.

mod logic;
mod metadata;

use self::logic::Scanner;
use self::metadata::{Metadata, Probe};
use super::analog::Histogram;
use super::archive::Archive;
use super::error::quoted;
use super::lines::Lines;
use super::{ReadError, ReadOptions, limits};
use crate::Waveform;

const FLOAT_BYTES: usize = size_of::<f32>();

pub(super) fn read(
    mut archive: Archive,
    options: &ReadOptions,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<Vec<Waveform>, ReadError> {
    let version = archive.text("version")?;
    if !matches!(version.trim(), "1" | "2") {
        let version = quoted(version.trim());
        return Err(ReadError::invalid(format!(
            "the .sr format's version is {version}, not 1 or 2"
        )));
    }
    let Metadata { rate, logic_stem, unit_size, names, probes } =
        Metadata::parse(&archive.text("metadata")?, options.rate)?;
    archive.check_directory(&logic_stem)?;
    let selected = options.select(&names)?;

    let mut line_of_bit = vec![None; unit_size * 8];
    let mut analog = Vec::new();
    for (line, &index) in selected.iter().enumerate() {
        match probes[index] {
            Probe::Logic(bit) => line_of_bit[bit] = Some(line),
            Probe::Analog(n) => analog.push((line, archive.stream(&format!("analog-1-{n}"))?)),
        }
    }
    let logic = (analog.len() < selected.len()).then(|| archive.stream(&logic_stem)).transpose()?;

    let logic_bytes = logic.as_ref().map_or(0, |stream| stream.bytes);
    let analog_bytes = analog.iter().map(|(_, stream)| stream.bytes).fold(0, u64::saturating_add);
    limits::UNPACKED_BYTES.check(logic_bytes.saturating_add(analog_bytes))?;
    let mut done = 0;
    let mut advance = |block: &[u8]| {
        done += block.len() as u64;
        progress(done, logic_bytes + 2 * analog_bytes);
    };

    let mut lines = Lines::new(&names, &selected);
    let mut samples = logic_bytes / unit_size as u64;
    if let Some(stream) = logic {
        let mut scanner = Scanner::new(rate, line_of_bit);
        archive.unpack(&stream, unit_size, &mut |block| {
            advance(block);
            scanner.scan(block, &mut lines)
        })?;
    }
    for (line, stream) in analog {
        let mut histogram = Histogram::default();
        archive.unpack(&stream, FLOAT_BYTES, &mut |block| {
            advance(block);
            floats(block).for_each(|volts| histogram.add(volts));
            Ok(())
        })?;
        let keeps_volts = options.keeps_volts(analog_bytes / FLOAT_BYTES as u64);
        let (mut slicer, mut sample) = (histogram.slicer(keeps_volts), 0);
        archive.unpack(&stream, FLOAT_BYTES, &mut |block| {
            advance(block);
            for volts in floats(block) {
                lines.slice(line, &mut slicer, rate.time_of(sample)?, volts)?;
                sample += 1;
            }
            Ok(())
        })?;
        lines.describe(line, slicer.finish(false));
        samples = samples.max(sample);
    }
    if samples == 0 {
        return Err(ReadError::invalid("the capture has no samples"));
    }
    Ok(lines.finish(rate.time_of(samples)?, rate.period()))
}

fn floats(block: &[u8]) -> impl Iterator<Item = f32> {
    block.as_chunks().0.iter().copied().map(f32::from_le_bytes)
}

//! sigrok's session file, version 2: a zip of settings and raw samples.

use std::io::{self, Cursor, Write};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::{common_end, grid, merged_edges, refusal};
use crate::{Picos, SECOND, Span, Waveform};

/// The sample rates to choose from, in megahertz.
const RATES: [u64; 16] = [1, 2, 4, 5, 8, 10, 20, 25, 40, 50, 80, 100, 160, 200, 400, 1000];
/// Those of clocks whose cycle is no whole number of picoseconds, such as PARL_IO's.
const UNEVEN_RATES: [u64; 5] = [48, 60, 96, 120, 240];
/// So that a reader, which must allow for a sample of doubt, can still judge the shortest pulse.
const SAMPLES_A_PULSE: Picos = 10;
/// PulseView holds every sample in memory.
const MOST_SAMPLE_BYTES: u64 = 2_000_000_000;
const MOST_LINES: usize = 64;
/// The size that sigrok gives its own chunks.
const CHUNK_BYTES: usize = 4 << 20;

/// Writes the lines as a sigrok `.sr` file.
///
/// Sampled lines keep their sample rate. Exact ones get the lowest rate that keeps their pulses,
/// up to 1 GHz.
///
/// # Errors
///
/// Those of `out`, and [`io::ErrorKind::InvalidInput`], before anything is written, for no line,
/// more than 64, a pulse under a nanosecond, or more than 2 GB of samples.
pub fn write_sr(lines: &[Waveform], mut out: impl Write) -> io::Result<()> {
    let end = common_end(lines)?;
    if lines.len() > MOST_LINES {
        return Err(refusal(format!("a .sr file holds up to {MOST_LINES} channels; use .vcd")));
    }
    let rate = grid::recorded_rate(lines).map_or_else(|| choose_rate(lines), Ok)?;
    let (unit, total) = (lines.len().div_ceil(8), grid::nearest(end, rate));
    if total > MOST_SAMPLE_BYTES / unit as u64 {
        return Err(refusal(format!(
            "{} at {} are more than the {} GB of samples that a .sr file may hold; use .vcd, or \
             a shorter recording",
            Span(end),
            grid::rate_text(rate),
            MOST_SAMPLE_BYTES / 1_000_000_000
        )));
    }

    // A zip is patched as it grows, which `out` may not allow. Packed, the samples are small.
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    zip.start_file("version", stored)?;
    zip.write_all(b"2")?;
    zip.start_file("metadata", stored)?;
    zip.write_all(metadata(lines, rate, unit).as_bytes())?;

    let mut samples = Samples { zip, unit, chunk: Vec::new(), chunks: 0, count: 0 };
    let mut levels = lines.iter().rfold(0, |rest, line| rest << 1 | u64::from(line.starts_high()));
    for (at, line) in merged_edges(lines) {
        samples.hold(levels, grid::nearest(at, rate).max(1))?;
        levels ^= 1 << line;
    }
    // An edge at the very end needs a sample to show it.
    samples.hold(levels, total.max(samples.count + 1))?;
    samples.pack()?;
    out.write_all(samples.zip.finish()?.get_ref())?;
    out.flush()
}

fn choose_rate(lines: &[Waveform]) -> io::Result<u64> {
    let shortest = grid::widths(lines).min().unwrap_or(Picos::MAX);
    let rates = RATES.map(|megahertz| megahertz * 1_000_000);
    let suits = |step| step * SAMPLES_A_PULSE <= shortest && grid::keeps_widths(lines, step);
    let fastest = rates[rates.len() - 1];
    if shortest < SECOND / fastest {
        let shortest = Span(shortest);
        return Err(refusal(format!(
            "a pulse of {shortest} is too short for a .sr file; use .vcd"
        )));
    }
    let even = rates.into_iter().find(|&rate| rate < fastest && suits(SECOND / rate));
    let fits = |&rate: &u64| {
        SECOND / rate * SAMPLES_A_PULSE <= shortest && grid::nearly_keeps_widths(lines, rate)
    };
    let uneven = || UNEVEN_RATES.map(|megahertz| megahertz * 1_000_000).into_iter().find(fits);
    Ok(even.or_else(uneven).unwrap_or(fastest))
}

fn metadata(lines: &[Waveform], rate: u64, unit: usize) -> String {
    let (count, rate) = (lines.len(), grid::rate_text(rate));
    let probes: String = (1..)
        .zip(lines)
        .map(|(number, line)| format!("probe{number}={}\n", key_file_value(line.name())))
        .collect();
    format!(
        "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\n\
         total probes={count}\nsamplerate={rate}\ntotal analog=0\n{probes}unitsize={unit}\n"
    )
}

/// Keeps a name on its line of a GLib key file, where a backslash starts an escape.
fn key_file_value(name: &str) -> String {
    let name = if name.trim().is_empty() { "_" } else { name.trim() };
    name.replace(char::is_control, "_").replace('\\', r"\\")
}

/// Packs samples into numbered chunks.
struct Samples {
    zip: ZipWriter<Cursor<Vec<u8>>>,
    /// The bytes in a sample.
    unit: usize,
    chunk: Vec<u8>,
    chunks: usize,
    count: u64,
}

impl Samples {
    /// Repeats `levels` up to the sample numbered `until`.
    fn hold(&mut self, levels: u64, until: u64) -> io::Result<()> {
        while self.count < until {
            let room = (CHUNK_BYTES - self.chunk.len()) / self.unit;
            if room == 0 {
                self.pack()?;
                continue;
            }
            let run = (until - self.count).min(room as u64);
            self.chunk.extend(levels.to_le_bytes()[..self.unit].repeat(run as usize));
            self.count += run;
        }
        Ok(())
    }

    fn pack(&mut self) -> io::Result<()> {
        self.chunks += 1;
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .compression_level(Some(2));
        self.zip.start_file(format!("logic-1-{}", self.chunks), options)?;
        self.zip.write_all(&self.chunk)?;
        self.chunk.clear();
        Ok(())
    }
}

//! The binary export of Saleae Logic 2: a file for each channel, of edges or of volts.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use super::analog::Histogram;
use super::grid::Grid;
use super::lines::Lines;
use super::number::Rate;
use super::{ReadError, ReadOptions, Source, limits};
use crate::{Picos, SECOND, Waveform};

pub(super) const MARK: &[u8] = b"<SALEAE>";
/// How many values are read between two reports of progress.
const PROGRESS_STEP: u64 = 1 << 16;

/// The channel that Logic 2 saves under this name, as whether it is analogue and its number.
fn channel_of(file: &str) -> Option<(bool, u32)> {
    let (kind, number) = file.strip_suffix(".bin")?.rsplit_once('_')?;
    let analog = kind.ends_with("analog");
    (analog || kind.ends_with("digital")).then_some((analog, number.parse().ok()?))
}

fn name_of((analog, number): (bool, u32)) -> String {
    format!("{} {number}", if analog { "Analog" } else { "Channel" })
}

pub(super) fn read_file(
    source: &mut dyn Source,
    file_name: &str,
    options: &ReadOptions,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<Vec<Waveform>, ReadError> {
    let number = channel_of(file_name).map_or(0, |channel| channel.1);
    let names = [name_of((Export::open(source)?.analog, number))];
    let lines = Lines::new(&names, &options.select(&names)?);
    read(lines, vec![source], options, progress)
}

pub(super) fn read_folder(
    folder: &Path,
    options: &ReadOptions,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<Vec<Waveform>, ReadError> {
    let mut found = Vec::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        let channel = path.file_name().and_then(|name| channel_of(name.to_str()?));
        found.extend(channel.filter(|_| path.is_file()).map(|channel| (channel, path)));
    }
    if found.is_empty() {
        return Err(ReadError::invalid(
            "this is a folder, not a file, and has no digital_N.bin or analog_N.bin of Saleae's",
        ));
    }
    found.sort();
    let names: Vec<_> = found.iter().map(|&(channel, _)| name_of(channel)).collect();
    let selected = options.select(&names)?;
    let files = selected.iter().map(|&index| File::open(&found[index].1));
    let mut files = files.collect::<Result<Vec<_>, _>>()?;
    let sources = files.iter_mut().map(|file| file as &mut dyn Source).collect();
    read(Lines::new(&names, &selected), sources, options, progress)
}

fn read(
    mut lines: Lines,
    mut sources: Vec<&mut dyn Source>,
    options: &ReadOptions,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<Vec<Waveform>, ReadError> {
    // The work is counted in values, and volts are read twice.
    let (mut zero, mut total, mut voltages) = (f64::INFINITY, 0, 0);
    for source in &mut sources {
        let size = source.seek(io::SeekFrom::End(0))?;
        limits::FILE_BYTES.check(size)?;
        let mut export = Export::open(*source)?;
        zero = zero.min(export.run()?.begin);
        total += if export.analog { size / 2 } else { size / 8 };
        voltages += if export.analog { size / 4 } else { 0 };
    }
    let mut done = 0;
    let mut step = || {
        done += 1;
        if done % PROGRESS_STEP == 0 {
            progress(done.min(total), total);
        }
    };

    let (mut end, mut periods) = (0, Vec::new());
    for (line, source) in sources.into_iter().enumerate() {
        let export = Export::open(source)?;
        let (analog, runs) = (export.analog, export.runs);
        let (last, period) = if analog {
            let mut histogram = Histogram::default();
            export.values(zero, &mut |_, volts| {
                step();
                histogram.add(volts);
                Ok(())
            })?;
            let mut slicer = histogram.slicer(options.keeps_volts(voltages));
            let extent = Export::open(source)?.values(zero, &mut |at, volts| {
                step();
                lines.slice(line, &mut slicer, at, volts)
            })?;
            lines.describe(line, slicer.finish(true));
            extent
        } else {
            let (mut grid, mut first) = (Grid::new(), true);
            let (last, period) = export.values(zero, &mut |at, level| {
                step();
                // The first level holds from the start, and its time is no edge's.
                let at = if std::mem::take(&mut first) { 0 } else { at };
                grid.add(at);
                lines.set(line, at, level > 0.0)
            })?;
            (last, if period > 0 { period } else { grid.period() })
        };
        if runs > 1 {
            lines.remark(
                line,
                format!("The export has {runs} parts; the level is held between them."),
            );
        }
        end = end.max(last);
        periods.push(options.rate.filter(|_| !analog).map_or(period, Rate::period));
    }
    progress(total, total);
    lines.start_at(zero.min(0.0) * SECOND as f64);
    let lines = lines.finish(end, 0).into_iter().zip(periods);
    Ok(lines.map(|(line, period)| line.with_sample_period(period)).collect())
}

struct Export<'a> {
    reader: BufReader<&'a mut dyn Source>,
    /// Version 1 has several runs of samples, and states the rate of edges.
    has_runs: bool,
    analog: bool,
    runs: u64,
}

/// Samples with no gap. Times are in seconds.
struct Run {
    begin: f64,
    end: f64,
    /// 0 where it is not stated.
    period: f64,
    starts_high: bool,
    values: u64,
}

fn damaged(cause: &str) -> ReadError {
    ReadError::invalid(format!("Saleae's binary export is damaged: {cause}"))
}

impl<'a> Export<'a> {
    fn open(source: &'a mut dyn Source) -> Result<Self, ReadError> {
        source.rewind()?;
        let mut export =
            Self { reader: BufReader::new(source), has_runs: false, analog: false, runs: 1 };
        if export.bytes::<8>()? != MARK {
            return Err(damaged("a file does not start with <SALEAE>"));
        }
        let (version, kind) =
            (u32::from_le_bytes(export.bytes()?), u32::from_le_bytes(export.bytes()?));
        if version > 1 || kind > 1 {
            return Err(ReadError::invalid(
                "this is a part of a Saleae session, or a newer export than version 1; \
                 in Logic 2, choose File, Export Data, as CSV",
            ));
        }
        (export.has_runs, export.analog) = (version == 1, kind == 1);
        if export.has_runs {
            export.runs = export.whole()?;
        }
        if export.runs == 0 {
            return Err(ReadError::invalid("the capture has no samples"));
        }
        Ok(export)
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], ReadError> {
        let mut bytes = [0; N];
        match self.reader.read_exact(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Err(damaged("it is cut short"))
            }
            result => Ok(result.map(|()| bytes)?),
        }
    }

    fn whole(&mut self) -> Result<u64, ReadError> {
        self.bytes().map(u64::from_le_bytes)
    }

    fn real(&mut self) -> Result<f64, ReadError> {
        let number = f64::from_le_bytes(self.bytes()?);
        if number.is_finite() { Ok(number) } else { Err(damaged("a time is no number")) }
    }

    fn run(&mut self) -> Result<Run, ReadError> {
        if !self.analog {
            let starts_high = self.bytes::<4>()? != [0; 4];
            let rate = if self.has_runs { self.real()? } else { 0.0 };
            let period = if rate >= 1.0 { rate.recip() } else { 0.0 };
            let (begin, end, values) = (self.real()?, self.real()?, self.whole()?);
            return Ok(Run { begin, end, period, starts_high, values });
        }
        let begin = self.real()?;
        let rate = if self.has_runs {
            let _trigger = self.real()?;
            self.real()?
        } else {
            self.whole()? as f64
        };
        let (period, values) = (self.whole()? as f64 / rate, self.whole()?);
        if !(1e-12..=1.0).contains(&period) {
            return Err(damaged("its sample rate is not between 1 Hz and 1 THz"));
        }
        Ok(Run { begin, end: begin + period * values as f64, period, starts_high: false, values })
    }

    /// Hands on each voltage, or each level as 0 or 1, with its time since `zero`. Returns the end,
    /// and the longest stated sample period.
    fn values(
        mut self,
        zero: f64,
        take: &mut dyn FnMut(Picos, f32) -> Result<(), ReadError>,
    ) -> Result<(Picos, Picos), ReadError> {
        let picos = |seconds: f64| limits::time((seconds * SECOND as f64).round() as u128);
        let (mut latest, mut end, mut period) = (0, 0, 0.0_f64);
        let mut take = |seconds: f64, value: f32| {
            let at = picos(seconds - zero)?;
            if at < std::mem::replace(&mut latest, at) {
                return Err(damaged("its times go back"));
            }
            take(at, value)
        };
        for _ in 0..self.runs {
            let run = self.run()?;
            let mut high = run.starts_high;
            if !self.analog {
                take(run.begin, f32::from(high))?;
            }
            for index in 0..run.values {
                if self.analog {
                    take(run.begin + run.period * index as f64, f32::from_le_bytes(self.bytes()?))?;
                } else {
                    high = !high;
                    take(self.real()?, f32::from(high))?;
                }
            }
            (end, period) = (end.max(picos(run.end - zero)?), period.max(run.period));
        }
        if self.reader.read(&mut [0])? > 0 {
            return Err(damaged("it goes on after its last value"));
        }
        Ok((end.max(latest), picos(period)?))
    }
}

//! Reads the recordings of logic analysers and oscilloscopes.

mod analog;
mod archive;
mod csv;
mod dsview;
mod error;
mod foreign;
mod grid;
mod limits;
mod lines;
mod number;
mod saleae;
mod sigrok;
mod text;
mod vcd;

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use self::archive::Archive;
pub use self::error::ReadError;
use self::number::Rate;
use self::text::Text;
use crate::{SECOND, Waveform};

/// Reads a sample rate such as `24MHz`, `20 MSa/s` or `1e6`, in hertz.
#[doc(hidden)]
pub fn parse_rate(text: &str) -> Option<u64> {
    Rate::parse(text).map(|rate| rate.0)
}

/// What to take from a capture.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    channel: Option<String>,
    rate: Option<Rate>,
    volts: bool,
}

impl ReadOptions {
    /// Reads only the channel of this name. Case matters only where it tells two channels apart.
    #[must_use]
    pub fn with_channel(mut self, name: impl Into<String>) -> Self {
        self.channel = Some(name.into());
        self
    }

    /// Gives the sample rate, from 1 Hz to 1 THz, in place of the one that the file states or lacks.
    /// Times that have a unit stay as they are.
    #[must_use]
    pub fn with_rate(mut self, hertz: u64) -> Self {
        self.rate = Some(Rate(hertz.clamp(1, SECOND)));
        self
    }

    /// Keeps the samples of analogue channels, if there are at most 16 million in all.
    #[must_use]
    pub fn with_volts(mut self) -> Self {
        self.volts = true;
        self
    }

    fn keeps_volts(&self, samples: u64) -> bool {
        self.volts && samples <= limits::KEPT_VOLTS
    }

    /// The places in `names` of the channels to read.
    fn select(&self, names: &[String]) -> Result<Vec<usize>, ReadError> {
        if names.is_empty() {
            return Err(ReadError::invalid(
                "the capture has no channel to read; export the levels or voltages of a wire, \
                 and not a decoder's table",
            ));
        }
        let Some(wanted) = &self.channel else {
            limits::CHANNELS.check_channels(names.len() as u64, names)?;
            return Ok((0..names.len()).collect());
        };
        let exact = names.iter().position(|name| name == wanted);
        exact
            .or_else(|| names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase()))
            .map(|index| vec![index])
            .ok_or_else(|| ReadError::UnknownChannel {
                name: wanted.clone(),
                channels: names.into(),
            })
    }
}

/// Reads a sigrok `.sr`, DSView `.dsl`, VCD or CSV file, whatever its name, or a file or folder of
/// Saleae's binary export: one waveform for each channel, idle ones included, in the file's order.
/// Time 0 is the first sample.
///
/// `progress` is called now and then with the work done so far and the work in all.
pub fn read_capture(
    path: &Path,
    options: &ReadOptions,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<Vec<Waveform>, ReadError> {
    let metadata = path.metadata()?;
    if metadata.is_dir() {
        return saleae::read_folder(path, options, progress);
    }
    // Opening a named pipe would wait for a writer, and a pipe cannot be read twice.
    if !metadata.is_file() {
        return Err(ReadError::invalid("this is a pipe or a device, not a file"));
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    read_any(&mut File::open(path)?, &name, options, progress)
}

/// Reads a capture as [`read_capture`] does, from the start of `source`.
pub fn read_capture_from(
    mut source: impl Read + Seek,
    options: &ReadOptions,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<Vec<Waveform>, ReadError> {
    read_any(&mut source, "", options, progress)
}

/// Keeps the readers from being compiled once for each kind of source.
trait Source: Read + Seek {}

impl<T: Read + Seek> Source for T {}

fn read_any(
    source: &mut dyn Source,
    file_name: &str,
    options: &ReadOptions,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<Vec<Waveform>, ReadError> {
    let size = source.seek(SeekFrom::End(0))?;
    limits::FILE_BYTES.check(size)?;
    source.rewind()?;
    let mut start = Vec::new();
    source.take(32).read_to_end(&mut start)?;
    source.rewind()?;
    let read = match start[..] {
        [] => return Err(ReadError::invalid("the file is empty")),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => read_archive(source, options, progress),
        _ if start.starts_with(saleae::MARK) => {
            saleae::read_file(source, file_name, options, progress)
        }
        _ => read_text(source, size, options, progress),
    };
    // Only a file that cannot be read is taken for another format, so a mark by chance does no harm.
    read.map_err(|error| match error {
        ReadError::Invalid { .. } | ReadError::TooLarge { .. } => {
            let by_name = || foreign::by_extension(file_name.rsplit_once('.')?.1);
            // Some sessions are packed with gzip or zip, and unpacking them would not help.
            let (first, second) = (foreign::by_start(&start), by_name());
            if start.starts_with(b"\x1f\x8b") { second.or(first) } else { first.or(second) }
                .unwrap_or(error)
        }
        error => error,
    })
}

fn read_archive(
    source: &mut dyn Source,
    options: &ReadOptions,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<Vec<Waveform>, ReadError> {
    let archive = Archive::open(source)?;
    if archive.has("metadata") {
        sigrok::read(archive, options, progress)
    } else if archive.has("header") {
        dsview::read(archive, options, progress)
    } else {
        Err(foreign::by_members(|name| archive.has(name)).unwrap_or_else(|| {
            ReadError::unknown_format("it is a zip archive with no session; unpack it")
        }))
    }
}

fn read_text(
    source: &mut dyn Source,
    size: u64,
    options: &ReadOptions,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<Vec<Waveform>, ReadError> {
    if vcd::is_vcd(Text::new(source, &mut |_| {})?)? {
        vcd::read(Text::new(source, &mut |done| progress(done, size))?, options)
    } else {
        csv::read(source, size, options, progress)
    }
}

//! `--save FILE`: the recording as a file, in the format that its extension names.

use std::{
    fs::{self, File},
    io::{self, BufWriter},
    path::{Path, PathBuf},
    process,
};

use anyhow::{Result, anyhow, bail, ensure};
use clap::{
    Args,
    builder::{PathBufValueParser, TypedValueParser},
};
use steadyled_wave::{Waveform, write_sr, write_vcd};

use crate::{
    render::{
        gif,
        scope::{self, picture::Picture},
    },
    shared::report::{Channel, Report},
};

#[derive(Clone, Copy)]
enum Format {
    Vcd,
    Sr,
    Svg,
    Png,
    Gif,
}

const FORMATS: [(&str, Format); 5] = [
    ("vcd", Format::Vcd),
    ("sr", Format::Sr),
    ("svg", Format::Svg),
    ("png", Format::Png),
    ("gif", Format::Gif),
];

const GIF_NEEDS_A_STRIP: &str = "only `demo` with a strip can save a .gif";

#[derive(Args, Default)]
pub struct SaveArgs {
    /// Save the signal as .vcd or .sr, or its picture as .svg or .png; may be repeated
    #[arg(long = "save", value_name = "FILE")]
    #[arg(value_parser = PathBufValueParser::new().try_map(Target::new))]
    targets: Vec<Target>,
}

impl SaveArgs {
    pub fn is_wanted(&self) -> bool {
        !self.targets.is_empty()
    }

    pub fn refuse_gif(&self) -> Result<()> {
        let wanted = self.targets.iter().any(|target| matches!(target.format, Format::Gif));
        ensure!(!wanted, GIF_NEEDS_A_STRIP);
        Ok(())
    }

    pub fn save_report(&self, report: &Report) -> Result<()> {
        let Some(Target { path, .. }) = self.targets.first() else { return Ok(()) };
        if report.channels.is_empty() && report.raw.is_empty() {
            bail!("cannot save {}: no pin was driven", path.display());
        }
        let lines: Vec<Waveform> =
            report.channels.iter().map(|pin| &pin.line).chain(&report.raw).cloned().collect();
        self.write(&lines, || scope::picture_of(report), &report.channels)
    }

    pub fn save(&self, lines: &[Waveform], picture: impl Fn() -> Picture) -> Result<()> {
        self.refuse_gif()?;
        self.write(lines, picture, &[])
    }

    fn write(
        &self,
        lines: &[Waveform],
        picture: impl Fn() -> Picture,
        strips: &[Channel],
    ) -> Result<()> {
        self.targets.iter().try_for_each(|Target { path, format }| {
            replace(path, |file| match format {
                Format::Vcd => write_vcd(lines, file),
                Format::Sr => write_sr(lines, file),
                Format::Svg => picture().write_svg(file),
                Format::Png => picture().write_png(file),
                Format::Gif if strips.is_empty() => Err(io::Error::other(GIF_NEEDS_A_STRIP)),
                Format::Gif => gif::write(strips, BufWriter::new(file)),
            })
            // Not as a context: the encoders' errors would say their cause twice.
            .map_err(|error| anyhow!("cannot save {}: {error}", path.display()))
        })
    }
}

#[derive(Clone)]
struct Target {
    path: PathBuf,
    format: Format,
}

impl Target {
    /// Refuses what can be seen to fail before the run.
    fn new(path: PathBuf) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        let known = FORMATS.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
        let Some(&(_, format)) = known else {
            let names = FORMATS.map(|(name, _)| format!(".{name}")).join(", ");
            bail!("the extension must be one of {names}");
        };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
            bail!("there is no folder {}", folder.display());
        }
        match fs::metadata(&path) {
            Ok(old) if !old.is_file() => bail!("it exists, and is not a plain file"),
            Ok(old) if old.permissions().readonly() => bail!("the file is read-only"),
            _ => Ok(Self { path, format }),
        }
    }
}

/// Writes beside the file and renames, so that a failure leaves the old file or none.
fn replace(path: &Path, write: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    // A link stays a link.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let draft = path.with_file_name(format!(".steadyled-{}.part", process::id()));
    let file = File::create_new(&draft)?;
    let result = fs::metadata(&path)
        .map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| write(&file))
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&draft, &path));
    if result.is_err() {
        // The first error is the one to tell.
        let _ = fs::remove_file(&draft);
    }
    result
}

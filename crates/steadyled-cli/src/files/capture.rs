//! Reading the recording that a command is given.

use std::path::Path;

use anyhow::{Context, Result};
use steadyled_wave::{ReadOptions, Waveform, read_capture};

use crate::shared::progress::ProgressBar;

/// The named channel of `file`, or all of them, with a progress bar if it takes long.
pub fn read(file: &Path, channel: Option<&str>) -> Result<Vec<Waveform>> {
    let options = channel.into_iter().fold(ReadOptions::default(), ReadOptions::with_channel);
    let mut bar = ProgressBar::new("Reading");
    read_capture(file, &options, &mut |done, total| bar.update(done, total))
        .with_context(|| format!("cannot read {}", file.display()))
}

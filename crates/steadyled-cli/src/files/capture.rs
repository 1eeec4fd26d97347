//! Reading the recording that a command is given.

use std::path::Path;

use anyhow::{Context, Result};
use steadyled_wave::{ReadOptions, Waveform, read_capture};

use crate::shared::progress::ProgressBar;

/// The channels of `file`, with a progress bar if it takes long. There is at least one.
pub fn read(file: &Path, options: &ReadOptions) -> Result<Vec<Waveform>> {
    let mut bar = ProgressBar::new("Reading");
    read_capture(file, options, &mut |done, total| bar.update(done, total))
        .with_context(|| format!("cannot read {}", file.display()))
}

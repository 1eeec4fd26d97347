//! `--frame-log FILE`: every frame of a run, of which the report keeps only the last.

use std::{
    fs::File,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use anyhow::{Error, Result, anyhow};

use crate::{render::json, shared::report::Channel};

pub struct FrameLog {
    path: PathBuf,
    /// Or why it cannot be written.
    file: io::Result<BufWriter<File>>,
}

impl FrameLog {
    pub fn create(path: &Path) -> Result<Self> {
        let log = Self { path: path.into(), file: File::create(path).map(BufWriter::new) };
        log.failure().map_or(Ok(log), Err)
    }

    pub fn write(&mut self, channel: &Channel) {
        let Ok(file) = &mut self.file else { return };
        let written = channel.analysis.frames.iter().try_for_each(|frame| {
            let mut object = json::frame(frame);
            object["pin"] = channel.line.name().into();
            json::write_object(file, &object)
        });
        if let Err(error) = written.and_then(|()| file.flush()) {
            self.file = Err(error);
        }
    }

    pub fn failure(&self) -> Option<Error> {
        let error = self.file.as_ref().err()?;
        Some(anyhow!("cannot write {}: {error}", self.path.display()))
    }
}

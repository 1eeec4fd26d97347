//! Reads the ELF file to run.

use std::{fs::File, io::Read, path::Path};

use anyhow::{Context, Result, anyhow, bail};
use steadyled_sim::emulator::Firmware;

/// Eight times the largest flash, which leaves room for debug information.
const LARGEST_FILE_MIB: u64 = 128;

/// The program, and the file's bytes.
pub fn load(path: &Path) -> Result<(Firmware, Vec<u8>)> {
    let (name, limit) = (path.display(), LARGEST_FILE_MIB << 20);
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {name}"))?;
    if bytes.len() as u64 > limit {
        bail!("cannot run {name}: it is larger than {LARGEST_FILE_MIB} MiB");
    }
    let firmware = Firmware::parse(&bytes);
    Ok((firmware.map_err(|error| anyhow!("cannot run {name}: it is {error}"))?, bytes))
}

//! Reads the ELF file to run.

use std::{fs::File, io::Read, path::Path};

use steadyled_sim::emulator::Firmware;

/// Eight times the largest flash, which leaves room for debug information.
const LARGEST_FILE_MIB: u64 = 128;

/// The program, and the file's bytes.
pub fn load(path: &Path) -> Result<(Firmware, Vec<u8>), String> {
    let (name, limit) = (path.display(), LARGEST_FILE_MIB << 20);
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| format!("cannot read {name}: {error}"))?;
    if bytes.len() as u64 > limit {
        return Err(format!("cannot run {name}: it is larger than {LARGEST_FILE_MIB} MiB"));
    }
    let firmware = Firmware::parse(&bytes);
    Ok((firmware.map_err(|error| format!("cannot run {name}: it is {error}"))?, bytes))
}

//! Where things are.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

use anyhow::{Context, Result};

/// The top of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a folder of the repository")
}

/// This program's own file.
pub fn xtask() -> Result<&'static Path> {
    static XTASK: LazyLock<Option<PathBuf>> = LazyLock::new(|| env::current_exe().ok());
    XTASK.as_deref().context("cannot find xtask's own file")
}

/// The firmware's package.
pub fn firmware() -> PathBuf {
    root().join("firmware")
}

/// The finished ELF files, one folder a board.
pub fn elfs() -> PathBuf {
    root().join("target").join("firmware")
}

/// A folder of xtask's own, which may be deleted between runs.
pub fn scratch(name: &str) -> PathBuf {
    root().join("target").join("xtask").join(name)
}

/// Makes `folder`, or empties it.
pub fn make_empty(folder: &Path) -> Result<()> {
    match fs::remove_dir_all(folder) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error.into()),
        _ => Ok(fs::create_dir_all(folder)?),
    }
}

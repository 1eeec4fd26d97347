//! What a newcomer does first: install the command, and start a project.

mod installs;
mod packages;
mod project;

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::Result;

pub use self::installs::check as check_installs;
use crate::package::Package;
use crate::{host, paths};

/// Builds and runs a new project, and checks the packages against what the builds read.
pub fn check_project(package: &Package) -> Result<()> {
    let (command, folder) = (host::command()?, paths::scratch("project"));
    make_empty(&folder)?;
    let project = project::create(&command, &folder, None)?;
    let elf = project::build_beside_firmware(&project, package)?;
    project::check_blinks(&command, &elf)?;
    packages::check_complete(&[command.with_extension("d"), elf.with_extension("d")])
}

fn make_empty(folder: &Path) -> Result<()> {
    match fs::remove_dir_all(folder) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error.into()),
        _ => Ok(fs::create_dir_all(folder)?),
    }
}

//! What a newcomer does first: install the command, and start a project.

mod blinking;
mod installs;
mod packages;

use anyhow::Result;

use self::blinking::BOARD;
pub use self::installs::check as check_installs;
use crate::package::Package;
use crate::project::{BLINK, Project};
use crate::{host, wifi_lamps};

/// Builds and runs a new project, and checks the packages against what the builds read.
pub fn check_project(package: &Package) -> Result<()> {
    let (command, project) = (host::command()?, Project::beside_firmware(BLINK, BOARD)?);
    project.check_format()?;
    let elf = project.build_as_firmware(package)?;
    blinking::check(&command, &elf)?;
    let wifi = wifi_lamps::elf(BOARD, ".d");
    if !wifi.exists() {
        wifi_lamps::build(BOARD, package)?;
    }
    packages::check_complete(&[command.with_extension("d"), elf.with_extension("d"), wifi])
}

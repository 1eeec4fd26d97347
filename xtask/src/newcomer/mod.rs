//! What a newcomer does first: install the command, and start a project.

mod blinking;
mod installs;
mod packages;

use anyhow::Result;

pub use self::installs::check as check_installs;
use crate::firmware::{self, USUAL, Variant};
use crate::package::Package;
use crate::project::{BLINK, Project};
use crate::toolchain::Toolchain;
use crate::{host, wifi_lamps};

/// Builds and runs a new project and the released one, and checks the packages against what the
/// builds read.
pub fn check_project(package: &Package) -> Result<()> {
    let (command, project) = (host::command()?, Project::beside_firmware(BLINK, USUAL)?);
    project.check_format()?;
    let elf = project.build_as_firmware(package)?;
    blinking::check(&command, &elf)?;
    let (chip, variant) = (USUAL.chip(), Variant::default_for(USUAL));
    let released = package.program("test-released-blink", chip)?;
    firmware::build(&Toolchain::for_linking(chip)?.linting()?, package, &[released], variant)?;
    blinking::check(&command, &variant.elf(&released.name))?;
    let wifi = wifi_lamps::elf(USUAL, ".d");
    if !wifi.exists() {
        wifi_lamps::build(USUAL, package)?;
    }
    packages::check_complete(&[command.with_extension("d"), elf.with_extension("d"), wifi])
}

//! Whether a program fits a chip's RAM.

use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use steadyled::Chip;
use steadyled_boards::Board;

use crate::firmware::{self, OptLevel, Variant};
use crate::image::CONTROLLER;
use crate::package::{self, Package, Program};
use crate::project::{Project, WIFI};
use crate::ram::{Ram, with_commas};
use crate::toolchain::Toolchain;
use crate::xtensa;

/// The programs that must fit each Xtensa chip that has them, and the least stack of each.
const MUST_FIT: &[(&str, u64)] =
    &[("blink", 0), ("selftest", 0), (CONTROLLER, WIFI_STACK), (WIFI.name, WIFI_STACK)];
const WIFI_STACK: u64 = 24 << 10;

/// `cargo xtask fit`.
pub fn print(name: &str, variant: Variant) -> Result<()> {
    let (package, chip) = (Package::read()?, variant.board.chip());
    if name == WIFI.name {
        let Variant { pin, opt_level, min_chip_revision, .. } = variant;
        ensure!(
            pin.is_none() && opt_level == OptLevel::Speed && min_chip_revision.is_none(),
            "the wifi template is measured as it is, so it takes no option but --board"
        );
        return report(WIFI.name, chip, template_ram(variant.board, &package)?);
    }
    let program = package.program(name, chip)?;
    let ram = if chip.facts().is_xtensa() {
        let toolchain = xtensa::toolchain(chip, &package)?;
        let (mut cargo, _) = builds(&toolchain, &package, &[program], variant).remove(0);
        xtensa::build(&mut cargo, &[name])?.0.remove(0)
    } else {
        firmware::build(&Toolchain::for_linking(chip)?, &package, &[program], variant)?;
        Ram::of(&variant.elf(name))
    };
    report(name, chip, ram)
}

fn template_ram(board: Board, package: &Package) -> Result<Result<Ram>> {
    let project = Project::beside_firmware(WIFI, board)?;
    if !board.chip().facts().is_xtensa() {
        return Ok(Ram::of(&project.build_as_firmware(package)?));
    }
    let mut cargo = project.cargo_as_firmware(&xtensa::toolchain(board.chip(), package)?, package);
    Ok(xtensa::build(&mut cargo, &[WIFI.name])?.0.remove(0))
}

/// Lints every program for each board with this Xtensa chip, and fits [`MUST_FIT`] to `devkit`.
pub fn check_xtensa(devkit: Board, package: &Package) -> Result<()> {
    let chip = devkit.chip();
    let toolchain = xtensa::toolchain(chip, package)?;
    let has_wifi = chip.facts().wifi.is_some();
    let has_controller = chip.facts().wifi.as_ref().is_some_and(|wifi| wifi.controller_leds > 0);
    let is_program = |name| name != WIFI.name && (has_controller || name != CONTROLLER);
    for (name, _) in MUST_FIT.iter().filter(|row| is_program(row.0)) {
        package.program(name, chip)?;
    }
    // The board is chosen at compile time, so each can have errors of its own.
    for &board in Board::ALL.iter().filter(|board| board.chip() == chip) {
        let variant = Variant::default_for(board);
        for (mut cargo, mut names) in builds(&toolchain, package, &package.programs(chip), variant)
        {
            names.retain(|name| board == devkit && least_stack(name).is_some());
            check_build(&mut cargo, &names, chip)?;
        }
    }
    if !has_wifi {
        return Ok(());
    }
    let project = Project::beside_firmware(WIFI, devkit)?;
    check_build(&mut project.cargo_as_firmware(&toolchain, package), &[WIFI.name], chip)
}

fn check_build(cargo: &mut Command, names: &[&str], chip: Chip) -> Result<()> {
    let (rams, warnings) = xtensa::build(cargo, names)?;
    ensure!(warnings == 0, "the firmware has warnings for the {chip}");
    names.iter().zip(rams).try_for_each(|(name, ram)| report(name, chip, ram))
}

/// The cargo calls that build `programs`, each with the names of its own.
fn builds<'a>(
    toolchain: &Toolchain,
    package: &Package,
    programs: &[&'a Program],
    variant: Variant,
) -> Vec<(Command, Vec<&'a str>)> {
    let build = |selection: Vec<String>| {
        let mut cargo = firmware::cargo(toolchain, "build", package, variant);
        cargo.args(&selection);
        let names = programs.iter().map(|program| program.name.as_str());
        (cargo, names.filter(|name| selection.contains(&format!("--bin={name}"))).collect())
    };
    package::selections(programs, variant.board.chip()).into_iter().map(build).collect()
}

fn least_stack(name: &str) -> Option<u64> {
    MUST_FIT.iter().find(|row| row.0 == name).map(|row| row.1)
}

fn report(name: &str, chip: Chip, ram: Result<Ram>) -> Result<()> {
    let ram = ram.with_context(|| format!("{name} does not fit the {chip}"))?;
    match least_stack(name) {
        Some(least) if chip.facts().is_xtensa() && ram.stack < least => {
            bail!("{name} needs a stack of {} on the {chip}: {ram}", with_commas(least))
        }
        _ => println!("{name} fits the {chip}: {ram}"),
    }
    Ok(())
}

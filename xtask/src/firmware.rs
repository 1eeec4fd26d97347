//! Building, linting and documenting the firmware.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use steadyled_boards::Board;

use crate::package::{self, Package, Program};
use crate::paths;
use crate::process::Run;
use crate::revision::Revision;
use crate::toolchain::Toolchain;

/// The board for the checks that need just one.
pub const USUAL: Board = Board::from_id("esp32c3-devkit").unwrap();

#[derive(Clone, Copy, PartialEq)]
pub enum OptLevel {
    Size,
    Speed,
}

/// The choices that are compiled into a program.
#[derive(Clone, Copy)]
pub struct Variant {
    pub board: Board,
    pub pin: Option<u8>,
    pub opt_level: OptLevel,
    /// The length of a benchmark's strip.
    pub leds: Option<u16>,
    /// Whether a benchmark's strip is double-buffered.
    pub double_buffered: bool,
    /// The oldest revision of the chip that it is to start on.
    pub min_chip_revision: Option<Revision>,
}

impl Variant {
    pub fn default_for(board: Board) -> Self {
        Self {
            board,
            pin: None,
            opt_level: OptLevel::Speed,
            leds: None,
            double_buffered: false,
            min_chip_revision: None,
        }
    }

    /// Where [`build`] leaves this variant of the program `name`.
    pub fn elf(self, name: &str) -> PathBuf {
        let pin = self.pin.map(|pin| format!("-pin{pin}")).unwrap_or_default();
        let level = if self.opt_level == OptLevel::Size { "-opt-s" } else { "" };
        let leds = self.leds.map(|leds| format!("-leds{leds}")).unwrap_or_default();
        let double = if self.double_buffered { "-double" } else { "" };
        let revision = self.min_chip_revision.map(|it| format!("-rev{}", it.0)).unwrap_or_default();
        self.folder().join(format!("{name}{pin}{level}{leds}{double}{revision}"))
    }

    fn folder(self) -> PathBuf {
        paths::elfs().join(self.board.id())
    }
}

/// Links `programs`, and copies each to its [`Variant::elf`].
pub fn build(
    toolchain: &Toolchain,
    package: &Package,
    programs: &[&Program],
    variant: Variant,
) -> Result<()> {
    // Cargo writes every variant to one path, so another xtask must wait until ours is copied.
    fs::create_dir_all(&toolchain.target_dir)?;
    let lock = File::create(toolchain.target_dir.join("xtask.lock"))?;
    lock.lock()?;

    for selection in package::selections(programs, variant.board.chip()) {
        cargo(toolchain, "build", package, variant).args(selection).run()?;
    }
    fs::create_dir_all(variant.folder())?;
    let output = toolchain.target_dir.join(toolchain.triple).join("release");
    for program in programs {
        let elf = variant.elf(&program.name);
        let folder = if program.is_example { output.join("examples") } else { output.clone() };
        fs::copy(folder.join(&program.name), &elf)
            .with_context(|| format!("cannot write {}", elf.display()))?;
    }
    Ok(())
}

/// Runs clippy on the users' programs for `board`, and on our crates under them.
pub fn lint(toolchain: &Toolchain, package: &Package, board: Board) -> Result<()> {
    let mut programs = package.programs(board.chip());
    programs.retain(|program| !program.is_for_tests() && !program.is_example);
    for selection in package::selections(&programs, board.chip()) {
        linting_cargo(toolchain, "check", package, board).args(selection).run()?;
    }
    Ok(())
}

/// Runs clippy on our libraries with all their optional features, and on the samples of today's
/// manual and of the released one.
pub fn lint_ecosystem(toolchain: &Toolchain, package: &Package) -> Result<()> {
    with_ecosystem(toolchain, "check", package).args(["--workspace", "--lib", "--examples"]).run()
}

/// `cargo doc` for the libraries that build for a chip only.
pub fn document(toolchain: &Toolchain, package: &Package) -> Command {
    // With the flags of `lint`, whose checked dependencies it then reuses.
    let mut cargo = with_ecosystem(toolchain, "doc", package);
    cargo.args(["--no-deps", "--lib", "-p", package::NAME]);
    let present =
        package.own_crates.iter().filter(|it| package::CHIP_CRATES.contains(&it.as_str()));
    cargo.args(present.map(|name| format!("--package={name}")));
    cargo
}

fn with_ecosystem(toolchain: &Toolchain, action: &str, package: &Package) -> Command {
    let mut cargo = linting_cargo(toolchain, action, package, USUAL);
    cargo.arg(format!("--features={},ecosystem", USUAL.chip().id()));
    cargo
}

/// `cargo clippy` lints only workspace members, which our libraries are not. As a wrapper of every
/// compilation, clippy lints each path dependency and leaves the registry's crates alone.
fn linting_cargo(toolchain: &Toolchain, action: &str, package: &Package, board: Board) -> Command {
    let mut cargo = cargo(toolchain, action, package, Variant::default_for(board));
    cargo.env("RUSTC_WRAPPER", toolchain.program("clippy-driver"));
    cargo.arg(format!("--config=target.{}.rustflags=['-Dwarnings']", toolchain.triple));
    cargo
}

/// `cargo ACTION` on the firmware, with the choices of `variant`.
pub fn cargo(toolchain: &Toolchain, action: &str, package: &Package, variant: Variant) -> Command {
    let mut cargo = toolchain.cargo(action);
    cargo.env("STEADYLED_BOARD", variant.board.id());
    for (name, value) in [
        ("STEADYLED_PIN", variant.pin.map(u16::from)),
        ("STEADYLED_BENCH_LEDS", variant.leds),
        ("STEADYLED_BENCH_DOUBLE_BUFFERED", variant.double_buffered.then_some(1)),
    ] {
        match value {
            Some(value) => cargo.env(name, value.to_string()),
            None => cargo.env_remove(name),
        };
    }
    if let Some(revision) = variant.min_chip_revision {
        cargo.env("ESP_HAL_CONFIG_MIN_CHIP_REVISION", revision.0.to_string());
    }
    // Only our crates, and with them the final link: one build of esp-hal serves both levels.
    let level = if variant.opt_level == OptLevel::Size { "'s'" } else { "3" };
    for name in &package.own_crates {
        cargo.arg(format!("--config=profile.release.package.{name}.opt-level={level}"));
    }
    cargo
}

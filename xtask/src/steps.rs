//! The steps of `cargo xtask test`.

use std::fs;
use std::process::Command;

use anyhow::{Result, anyhow};
use steadyled::Chip;
use steadyled_boards::Board;

use crate::firmware::{self, OptLevel, Variant};
use crate::host::{self, cargo};
use crate::package::{CHIP_CRATES, Package, Program};
use crate::process::Run;
use crate::project::{ASYNC, BLINK, Project};
use crate::toolchain::Toolchain;
use crate::{api, fit, image, install, miri, newcomer, paths, wifi_lamps, xtensa};

pub struct Step {
    pub name: &'static str,
    pub about: &'static str,
    pub lane: Lane,
    /// The steps of other lanes that must have ended before it starts.
    pub needs: &'static [&'static str],
    pub run: fn() -> Result<()>,
}

/// Steps that share a build folder, or another thing that only one can use at a time.
#[derive(Clone, Copy, PartialEq)]
pub enum Lane {
    /// Every other lane waits for this one.
    First,
    Tools,
    Host,
    RiscV,
    Xtensa,
    Tests,
}

pub const STEPS: &[Step] = &[
    step("fetch", Lane::First, fetch, "crates and compilers"),
    step("plain", Lane::First, plain_tests, "`cargo test`"),
    step("tools", Lane::Tools, tools, "the outside programs that judge our output"),
    step("fmt", Lane::Tools, format, "rustfmt on all Rust code"),
    step("shell", Lane::Tools, shellcheck, "shellcheck on .ci/run"),
    step("python", Lane::Tools, ruff, "ruff on the tests' Python scripts"),
    step("web", Lane::Tools, lint_web, "tsc and eslint on the devices' web pages"),
    step("clippy", Lane::Host, clippy, "clippy on the host crates and their tests"),
    step("doc", Lane::Host, document, "rustdoc on the host crates"),
    step("miri", Lane::Host, miri::check, "Miri on the loans of buffers, if it is installed"),
    step("link", Lane::RiscV, link_emulated, "lints and links for the emulated chips"),
    step("template", Lane::RiscV, template, "links the async and wifi templates, and edits"),
    step("project", Lane::RiscV, project, "a new project blinks; the packages are whole"),
    step("riscv", Lane::RiscV, link_unemulated, "lints and links for the other RISC-V chips"),
    step("samples", Lane::RiscV, samples, "clippy and rustdoc with every feature, on a chip"),
    step("api", Lane::RiscV, api::check, "the released public API is all there"),
    step("xtensa", Lane::Xtensa, check_xtensa, "clippy and the RAM, for the Xtensa chips"),
    Step {
        needs: &["tools", "link", "template"],
        ..step("tests", Lane::Tests, ignored_tests, "the tests that `cargo test` ignores")
    },
];

/// Steps that run only when they are named.
pub const ON_REQUEST: &[Step] =
    &[step("espup", Lane::Xtensa, link_xtensa, "only if named: links for the Xtensa chips")];

const fn step(
    name: &'static str,
    lane: Lane,
    run: fn() -> Result<()>,
    about: &'static str,
) -> Step {
    Step { name, about, lane, needs: &[], run }
}

fn fetch() -> Result<()> {
    eprintln!(
        "xtask: fetching the crates in Cargo.lock and firmware/Cargo.lock, if any is missing"
    );
    cargo("fetch --locked").run()?;
    cargo("fetch --locked --manifest-path firmware/Cargo.toml").run()?;
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if !cargo(subcommand).arg("--version").succeeds() {
            install::rustup("component", component)?;
        }
    }
    let package = Package::read()?;
    for &chip in Chip::ALL {
        if chip.facts().is_xtensa() {
            xtensa::toolchain(chip, &package)?;
        } else {
            Toolchain::for_linking(chip)?;
        }
    }
    xtensa::install_tools().map(drop)
}

fn plain_tests() -> Result<()> {
    cargo("test").run()
}

fn tools() -> Result<()> {
    ["shellcheck", "sigrok-cli", "chromium"].into_iter().try_for_each(install::program)?;
    install::python()?;
    install::node_packages()
}

fn format() -> Result<()> {
    cargo("fmt --check --all").run()?;
    let others = ["firmware", "test-firmware", "fuzz"].map(String::from);
    let mut folders = others.into_iter().chain(CHIP_CRATES.map(|name| format!("crates/{name}")));
    folders.try_for_each(|it| cargo(&format!("fmt --check --manifest-path {it}/Cargo.toml")).run())
}

fn shellcheck() -> Result<()> {
    install::program("shellcheck")?;
    Command::new("shellcheck").arg(paths::root().join(".ci/run")).run()
}

fn ruff() -> Result<()> {
    let python = install::python()?;
    [&["check"][..], &["format", "--check"]].into_iter().try_for_each(|task| {
        let mut ruff = Command::new(&python);
        ruff.current_dir(paths::root()).args(["-m", "ruff"]).args(task);
        ruff.args(["--no-cache", "crates/steadyled-cli/tests/python"]).run()
    })
}

fn lint_web() -> Result<()> {
    install::node_packages()?;
    Command::new("npm").current_dir(paths::root()).args(["run", "--silent", "lint"]).run()
}

fn clippy() -> Result<()> {
    cargo("clippy --workspace --all-targets --all-features -- -D warnings").run()?;
    // Checking links nothing, so libFuzzer, which needs a C++ compiler, need not be built.
    cargo("clippy --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings")
        .env("CUSTOM_LIBFUZZER_PATH", "unused/libfuzzer.a")
        .run()
}

fn document() -> Result<()> {
    cargo(host::DOC).env("RUSTDOCFLAGS", "-Dwarnings").run()
}

fn link_emulated() -> Result<()> {
    let package = Package::read()?;
    let small = Variant { opt_level: OptLevel::Size, ..Variant::default_for(firmware::USUAL) };
    link(&package, small, Some("rainbow"))?;
    for chip in riscv_chips().filter(|&chip| package.is_emulated(chip)) {
        for board in other_boards(chip)? {
            link(&package, Variant::default_for(board), Some("blink"))?;
        }
        let variant = Variant::default_for(devkit(chip)?);
        link(&package, variant, None)?;
        image::write(&variant.elf(image::CONTROLLER))?;
    }
    Ok(())
}

fn link_unemulated() -> Result<()> {
    let package = Package::read()?;
    riscv_chips().filter(|&chip| !package.is_emulated(chip)).try_for_each(|chip| {
        link(&package, Variant::default_for(devkit(chip)?), None)?;
        Project::beside_firmware(BLINK, devkit(chip)?)?.build_as_firmware(&package).map(drop)
    })
}

/// Lints and links the program `name`, or all that the chip has, with the examples on one board.
fn link(package: &Package, variant: Variant, name: Option<&str>) -> Result<()> {
    let chip = variant.board.chip();
    // Each link takes seconds. The step `samples` compiles the examples that no test runs.
    let is_run = |program: &&Program| {
        !program.is_example || variant.board == firmware::USUAL && program.name != "wifi_settings"
    };
    let programs = match name {
        Some(name) => vec![package.program(name, chip)?],
        None => package.programs(chip).into_iter().filter(is_run).collect(),
    };
    firmware::build(&Toolchain::for_linking(chip)?.linting()?, package, &programs, variant)
}

fn template() -> Result<()> {
    let (package, board) = (Package::read()?, firmware::USUAL);
    wifi_lamps::build(board, &package)?;
    let project = Project::beside_firmware(ASYNC, board)?;
    project.check_format()?;
    fs::copy(project.build_as_firmware(&package)?, Variant::default_for(board).elf(ASYNC.name))?;
    Ok(())
}

fn project() -> Result<()> {
    newcomer::check_project(&Package::read()?)
}

fn samples() -> Result<()> {
    let package = Package::read()?;
    // The board is chosen at compile time, so each can have errors of its own.
    for chip in riscv_chips() {
        let toolchain = Toolchain::for_linking(chip)?;
        other_boards(chip)?.try_for_each(|board| firmware::lint(&toolchain, &package, board))?;
    }
    let toolchain = Toolchain::for_linking(firmware::USUAL.chip())?;
    firmware::lint_ecosystem(&toolchain, &package)?;
    firmware::document(&toolchain, &package).env("RUSTDOCFLAGS", "-Dwarnings").run()
}

fn check_xtensa() -> Result<()> {
    let package = Package::read()?;
    xtensa_chips().try_for_each(|chip| fit::check_xtensa(devkit(chip)?, &package))
}

fn link_xtensa() -> Result<()> {
    let package = Package::read()?;
    xtensa_chips().try_for_each(|chip| {
        let (toolchain, programs) = (Toolchain::for_linking(chip)?, package.programs(chip));
        firmware::build(&toolchain, &package, &programs, Variant::default_for(devkit(chip)?))
    })
}

fn ignored_tests() -> Result<()> {
    install::node_packages()?;
    // The same builds as `cargo test`'s. In doc tests, `ignore` marks what is not to be compiled.
    cargo("test --tests --no-fail-fast -- --ignored")
        .env("STEADYLED_FIRMWARE_DIR", paths::elfs())
        .env("STEADYLED_PYTHON", install::python()?)
        .run()
}

fn riscv_chips() -> impl Iterator<Item = Chip> {
    Chip::ALL.iter().copied().filter(|chip| !chip.facts().is_xtensa())
}

fn xtensa_chips() -> impl Iterator<Item = Chip> {
    Chip::ALL.iter().copied().filter(|chip| chip.facts().is_xtensa())
}

fn devkit(chip: Chip) -> Result<Board> {
    let id = format!("{}-devkit", chip.id());
    id.parse().map_err(|_| anyhow!("there is no board {id}"))
}

/// The boards with `chip` besides its DevKit.
fn other_boards(chip: Chip) -> Result<impl Iterator<Item = Board>> {
    let devkit = devkit(chip)?;
    Ok(Board::ALL.iter().copied().filter(move |&board| board.chip() == chip && board != devkit))
}

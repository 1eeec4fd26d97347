//! The steps of `cargo xtask test`.

use std::cell::OnceCell;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, anyhow};
use steadyled::Chip;
use steadyled_boards::Board;

use crate::firmware::{self, OptLevel, Variant};
use crate::host::cargo;
use crate::image;
use crate::package::{CHIP_CRATES, Package};
use crate::process::Run;
use crate::toolchain::{Toolchain, is_xtensa};
use crate::{fit, install, newcomer, paths, wifi_lamps, xtensa};

pub struct Step {
    pub name: &'static str,
    pub about: &'static str,
    run: fn(&Shared) -> Result<()>,
}

pub const STEPS: &[Step] = &[
    Step { name: "fetch", about: "crates, compilers and outside tools", run: fetch },
    Step { name: "fmt", about: "rustfmt on all Rust code", run: format },
    Step { name: "shell", about: "shellcheck on .ci/run", run: shellcheck },
    Step { name: "python", about: "ruff on the tests' Python scripts", run: ruff },
    Step { name: "web", about: "tsc and eslint on the controller's page", run: lint_web },
    Step { name: "clippy", about: "clippy on the host crates and their tests", run: clippy },
    Step { name: "riscv", about: "clippy on the firmware for the C3 and C6", run: lint_riscv },
    Step { name: "doc", about: "rustdoc, warnings denied", run: document },
    Step { name: "link", about: "links every firmware for the C3 and C6", run: link },
    Step { name: "template", about: "links the wifi template and its edits", run: template },
    Step { name: "tests", about: "all tests, on the ELFs of those two steps", run: tests },
    Step { name: "project", about: "a new project blinks; the packages are whole", run: project },
    Step { name: "xtensa", about: "clippy and the RAM, for the ESP32 and S3", run: check_xtensa },
];

/// What several steps need, found out once.
#[derive(Default)]
struct Shared {
    package: OnceCell<Package>,
}

impl Shared {
    fn package(&self) -> Result<&Package> {
        match self.package.get() {
            Some(package) => Ok(package),
            None => Package::read().map(|package| self.package.get_or_init(|| package)),
        }
    }
}

/// Runs `steps` up to the first that fails, and prints how long each took.
pub fn run(steps: &[&Step]) -> Result<()> {
    let shared = Shared::default();
    let begin = Instant::now();
    let mut summary = String::new();
    let outcome = steps.iter().try_for_each(|step| {
        eprintln!("==> {}: {}", step.name, step.about);
        let start = Instant::now();
        let outcome = (step.run)(&shared);
        let verdict = if outcome.is_ok() { "ok" } else { "FAILED" };
        let line = format!("{:<8}{:>7.1} s  {verdict}", step.name, start.elapsed().as_secs_f64());
        eprintln!("<== {line}");
        summary += &format!("{line}\n");
        outcome.with_context(|| format!("`cargo xtask test {}` failed", step.name))
    });
    eprintln!("\n{summary}{:<8}{:>7.1} s", "total", begin.elapsed().as_secs_f64());
    outcome
}

fn fetch(shared: &Shared) -> Result<()> {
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
    install_tool("shellcheck")?;
    install_tool("sigrok-cli")?;
    install_tool("chromium")?;
    install::python()?;
    install::node_packages()?;
    for &chip in Chip::ALL {
        if is_xtensa(chip) {
            xtensa::toolchain(chip, shared.package()?)?;
        } else {
            Toolchain::for_linking(chip)?;
        }
    }
    xtensa::install_tools().map(drop)
}

fn format(_: &Shared) -> Result<()> {
    cargo("fmt --check --all").run()?;
    cargo("fmt --check --manifest-path firmware/Cargo.toml").run()?;
    cargo("fmt --check --manifest-path test-firmware/Cargo.toml").run()?;
    cargo("fmt --check --manifest-path fuzz/Cargo.toml").run()?;
    CHIP_CRATES.iter().try_for_each(|name| {
        cargo(&format!("fmt --check --manifest-path crates/{name}/Cargo.toml")).run()
    })
}

fn shellcheck(_: &Shared) -> Result<()> {
    install_tool("shellcheck")?;
    Command::new("shellcheck").arg(paths::root().join(".ci/run")).run()
}

fn ruff(_: &Shared) -> Result<()> {
    let python = install::python()?;
    [&["check"][..], &["format", "--check"]].into_iter().try_for_each(|task| {
        let mut ruff = Command::new(&python);
        ruff.current_dir(paths::root()).args(["-m", "ruff"]).args(task);
        ruff.args(["--no-cache", "crates/steadyled-cli/tests/python"]).run()
    })
}

fn lint_web(_: &Shared) -> Result<()> {
    install::node_packages()?;
    Command::new("npm").current_dir(paths::root()).args(["run", "--silent", "lint"]).run()
}

/// Installs a program that is missing, from the Debian package of the same name.
fn install_tool(name: &str) -> Result<()> {
    if Command::new(name).arg("--version").succeeds() {
        return Ok(());
    }
    install::debian(&[name])
}

fn clippy(_: &Shared) -> Result<()> {
    cargo("clippy --workspace --all-targets --all-features -- -D warnings").run()?;
    // Checking links nothing, so libFuzzer, which needs a C++ compiler, need not be built.
    cargo("clippy --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings")
        .env("CUSTOM_LIBFUZZER_PATH", "unused/libfuzzer.a")
        .run()
}

fn lint_riscv(shared: &Shared) -> Result<()> {
    riscv_chips().try_for_each(|chip| lint(chip, shared.package()?))?;
    let chip = Chip::Esp32c3;
    firmware::lint_ecosystem(&Toolchain::for_linking(chip)?, shared.package()?, devkit(chip)?)
}

fn check_xtensa(shared: &Shared) -> Result<()> {
    let mut chips = Chip::ALL.iter().filter(|&&chip| is_xtensa(chip));
    chips.try_for_each(|&chip| fit::check_xtensa(devkit(chip)?, shared.package()?))
}

fn lint(chip: Chip, package: &Package) -> Result<()> {
    let toolchain = Toolchain::for_linking(chip)?;
    // The board is chosen at compile time, so each can have errors of its own.
    let mut boards = Board::ALL.iter().filter(|board| board.chip() == chip);
    boards.try_for_each(|&board| firmware::lint(&toolchain, package, board))
}

fn document(shared: &Shared) -> Result<()> {
    // Libraries only: the `steadyled` command would overwrite the pages of the `steadyled` crate.
    cargo("doc --workspace --lib --all-features --no-deps")
        .env("RUSTDOCFLAGS", "-Dwarnings")
        .run()?;
    let chip = Chip::Esp32c3;
    firmware::document(&Toolchain::for_linking(chip)?, shared.package()?, devkit(chip)?)
}

fn link(shared: &Shared) -> Result<()> {
    let package = shared.package()?;
    let chip = Chip::Esp32c3;
    let toolchain = Toolchain::for_linking(chip)?;
    let small = Variant { opt_level: OptLevel::Size, ..Variant::default_for(devkit(chip)?) };
    let waveshare = Variant::default_for(board("waveshare-c3-zero")?);
    for (name, variant) in [("blink", waveshare), ("rainbow", small)] {
        firmware::build(&toolchain, package, &[package.program(name, chip)?], variant)?;
    }
    riscv_chips().try_for_each(|chip| {
        let variant = Variant::default_for(devkit(chip)?);
        let programs = package.programs(chip);
        firmware::build(&Toolchain::for_linking(chip)?, package, &programs, variant)?;
        image::write(&variant.elf(image::CONTROLLER)).map(drop)
    })
}

fn template(shared: &Shared) -> Result<()> {
    wifi_lamps::build(devkit(Chip::Esp32c3)?, shared.package()?)
}

fn tests(_: &Shared) -> Result<()> {
    cargo("test --workspace --all-targets --no-fail-fast -- --include-ignored")
        .env("STEADYLED_FIRMWARE_DIR", paths::elfs())
        .env("STEADYLED_PYTHON", install::python()?)
        .run()?;
    // Apart, because `--include-ignored` would compile the examples that are marked `ignore`.
    cargo("test --workspace --doc").run()
}

fn project(shared: &Shared) -> Result<()> {
    newcomer::check_project(shared.package()?)
}

fn riscv_chips() -> impl Iterator<Item = Chip> {
    Chip::ALL.iter().copied().filter(|&chip| !is_xtensa(chip))
}

fn devkit(chip: Chip) -> Result<Board> {
    board(&format!("{}-devkit", chip.id()))
}

fn board(id: &str) -> Result<Board> {
    id.parse().map_err(|_| anyhow!("there is no board {id}"))
}

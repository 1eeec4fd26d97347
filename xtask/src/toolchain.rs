//! Finding, or fetching, a compiler for a chip.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, bail, ensure};
use steadyled::Chip;

use crate::process::Run;
use crate::{clippy, install, paths};

const DEBIAN_RUST: &[&str] = &["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy"];

/// Where a compiler comes from.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// The one that runs xtask.
    Rustup,
    /// Debian's packages, which have the library's source but no embedded targets.
    Debian,
    /// Espressif's fork, installed by espup.
    Espup,
}

/// A way to run cargo on the firmware for one chip.
pub struct Toolchain {
    origin: Origin,
    /// The target's name.
    pub triple: &'static str,
    /// Replaces the compiler's own description of the target.
    pub target_file: Option<PathBuf>,
    /// Cargo's target folder. Chips share it, so that the procedural macros are built once.
    pub target_dir: PathBuf,
    /// Further arguments of each cargo call.
    pub args: Vec<String>,
}

impl Toolchain {
    /// A toolchain that makes an ELF for `chip`.
    pub fn for_linking(chip: Chip) -> Result<Self> {
        let triple = chip.facts().rust_target;
        if chip.facts().is_xtensa() {
            return Self::espup(chip, triple);
        }
        let origin = choose_origin(triple)?;
        let mut this = Self::new(origin, triple);
        if origin == Origin::Debian {
            let linker = serde_json::to_string(&linker_for_debian()?)?;
            this.args.push(format!("--config=target.{triple}.linker={linker}"));
        }
        Ok(this)
    }

    /// The same, with clippy on the code that differs from chip to chip.
    pub fn linting(mut self) -> Result<Self> {
        self.args.extend(clippy::cargo_args()?);
        Ok(self)
    }

    /// Debian's toolchain, with no linker.
    pub fn debian(chip: Chip) -> Result<Self> {
        install::debian(DEBIAN_RUST)?;
        Ok(Self::new(Origin::Debian, chip.facts().rust_target))
    }

    fn espup(chip: Chip, triple: &'static str) -> Result<Self> {
        let this = Self::new(Origin::Espup, triple);
        ensure!(
            this.tool("rustc").arg("--version").succeeds(),
            "firmware for the {chip} needs Espressif's Xtensa compiler, and rustup has no `esp` \
             toolchain. Install it with `cargo install espup --locked` and `espup install`, then \
             run `. ~/export-esp.sh`"
        );
        let linker = format!("xtensa-{}-elf-gcc", chip.id());
        ensure!(
            Command::new(&linker).arg("--version").succeeds(),
            "the linker {linker} is not on PATH; espup's `. ~/export-esp.sh` puts it there"
        );
        let flags = format!("--config=target.{triple}.rustflags=['-Clink-arg=-nostartfiles']");
        Ok(Self { args: vec![flags], ..this })
    }

    fn new(origin: Origin, triple: &'static str) -> Self {
        let target_dir = paths::scratch(match origin {
            Origin::Rustup => "rustup",
            Origin::Debian => "debian",
            Origin::Espup => "espup",
        });
        Self { origin, triple, target_file: None, target_dir, args: vec![] }
    }

    /// The name or path of one of this toolchain's programs.
    pub fn program(&self, name: &str) -> PathBuf {
        match self.origin {
            Origin::Debian => Path::new("/usr/bin").join(name),
            Origin::Rustup | Origin::Espup => name.into(),
        }
    }

    /// One of this toolchain's programs, such as `rustc`.
    pub fn tool(&self, name: &str) -> Command {
        let mut command = Command::new(self.program(name));
        match self.origin {
            Origin::Rustup => {}
            Origin::Debian => {
                command.env("RUSTC", self.program("rustc")).env("RUSTDOC", self.program("rustdoc"));
            }
            Origin::Espup => {
                command = Command::new("rustup");
                command.args(["run", "esp", name]);
            }
        }
        if self.origin != Origin::Rustup {
            // `cargo run` has pointed these at the toolchain that built xtask.
            command.env_remove("CARGO").env_remove("LD_LIBRARY_PATH");
            // These two compile the standard library from its source.
            command.env("RUSTC_BOOTSTRAP", "1");
        }
        command
    }

    /// `cargo SUBCOMMAND` on the firmware, in release, for this toolchain's chip.
    pub fn cargo(&self, subcommand: &str) -> Command {
        let mut cargo = self.bare_cargo(subcommand);
        cargo.current_dir(paths::firmware()).args(["--release", "--no-default-features"]);
        cargo.arg("--target").arg(self.target_file.as_deref().unwrap_or(self.triple.as_ref()));
        cargo
    }

    /// `cargo SUBCOMMAND` for a package that chooses its own target and profile.
    pub fn bare_cargo(&self, subcommand: &str) -> Command {
        let mut cargo = self.tool("cargo");
        cargo.arg(subcommand).arg("--target-dir").arg(&self.target_dir).args(&self.args);
        if self.origin != Origin::Rustup {
            cargo.arg("-Zbuild-std=core,alloc");
        }
        // Flags meant for the host would replace those of the target.
        cargo.env_remove("RUSTFLAGS").env_remove("CARGO_ENCODED_RUSTFLAGS");
        cargo
    }
}

/// Rustup if it has or can fetch the target, else Debian, unless STEADYLED_TOOLCHAIN says which.
fn choose_origin(triple: &str) -> Result<Origin> {
    // Remembered, so that a rustup that hangs costs its time limit once.
    static RUSTUP_FAILED: AtomicBool = AtomicBool::new(false);

    let prepare_rustup =
        || if has_target(triple) { Ok(()) } else { install::rustup("target", triple) };
    let choice = env::var_os("STEADYLED_TOOLCHAIN").unwrap_or_default();
    match choice.to_str() {
        Some("rustup") => return prepare_rustup().map(|()| Origin::Rustup),
        Some("debian") => {}
        Some("") if RUSTUP_FAILED.load(Ordering::Relaxed) => {}
        Some("") => match prepare_rustup() {
            Ok(()) => return Ok(Origin::Rustup),
            Err(error) => {
                eprintln!("xtask: {error:#}; using Debian's Rust instead");
                eprintln!("xtask: STEADYLED_TOOLCHAIN=debian goes there without asking rustup");
                RUSTUP_FAILED.store(true, Ordering::Relaxed);
            }
        },
        _ => bail!("STEADYLED_TOOLCHAIN is rustup or debian, not {choice:?}"),
    }
    install::debian(DEBIAN_RUST)?;
    Ok(Origin::Debian)
}

fn has_target(triple: &str) -> bool {
    let folder = Command::new("rustc").args(["--print=target-libdir", "--target", triple]).read();
    folder.is_ok_and(|folder| Path::new(&folder).exists())
}

/// A linker for Debian's compiler, which comes without `rust-lld`: rustup's, or else LLVM's.
fn linker_for_debian() -> Result<PathBuf> {
    let libraries = Command::new("rustc").arg("--print=target-libdir").read()?;
    let rust_lld = Path::new(&libraries).with_file_name("bin").join("rust-lld");
    if rust_lld.exists() {
        return Ok(rust_lld);
    }
    let llvm = debian_llvm_version()?;
    install::debian(&[&format!("lld-{llvm}")])?;
    Ok(format!("/usr/lib/llvm-{llvm}/bin/ld.lld").into())
}

/// The major version of the LLVM in Debian's rustc.
pub fn debian_llvm_version() -> Result<String> {
    let version = Command::new("/usr/bin/rustc").arg("-vV").read()?;
    let llvm = version.split_once("LLVM version: ").and_then(|(_, rest)| rest.split('.').next());
    Ok(llvm.context("Debian's rustc does not name its LLVM version")?.into())
}

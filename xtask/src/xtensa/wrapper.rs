//! xtask as the wrapper of each rustc that cargo runs.
//!
//! One build then serves two ends. clippy reads our crates beside rustc, and a program is compiled
//! only as far as it is needed.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::copies;
use crate::{clippy, paths};

/// The folder for the IR. Only a wrapper finds this set.
pub const ROLE: &str = "XTASK_XTENSA_FOLDER";
/// The programs whose IR is wanted, with commas between them.
const PROGRAMS: &str = "XTASK_XTENSA_PROGRAMS";

pub(super) fn configure(cargo: &mut Command, folder: &Path, programs: &[&str]) -> Result<()> {
    cargo.env("RUSTC_WRAPPER", paths::xtask()?);
    cargo.env(ROLE, folder).env(PROGRAMS, programs.join(","));
    Ok(())
}

pub(super) fn ir_file(folder: &Path, program: &str) -> PathBuf {
    folder.join(format!("{program}.ll"))
}

/// The wrapper's work. Returns whether it succeeded.
pub fn wrap(command: &[OsString]) -> Result<bool> {
    let (rustc, args) = command.split_first().context("a wrapper needs a compiler to run")?;
    let (compiler, mut rustc) = (Path::new(rustc), Command::new(rustc));
    let has = |flag: &str| args.iter().any(|arg| arg == flag);

    let source = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let is_ours = source.starts_with(paths::root()) && !source.starts_with(copies::folder());
    if !clippy::is_unit(args) || has("--cap-lints") {
        return Ok(rustc.args(args).status()?.success());
    }
    if is_ours && has("--target") && !clippy::lint(compiler, args, &[])? {
        return Ok(false);
    }
    rustc.arg("--cap-lints=allow");
    match env::var("CARGO_BIN_NAME") {
        Err(_) => rustc.args(args),
        Ok(name) if env::var(PROGRAMS)?.split(',').any(|wanted| wanted == name) => {
            let ir = ir_file(env::var(ROLE)?.as_ref(), &name);
            rustc.args(args).arg(format!("--emit=llvm-ir={}", ir.display()));
            // rustc optimises the whole program only if it is to link it. So it thinks that it
            // does, while LLVM stops before it would meet the assembly.
            rustc.args(["-Clinker=true", "-Cllvm-args=-stop-after=pre-isel-intrinsic-lowering"])
        }
        Ok(_) => return Ok(true),
    };
    Ok(rustc.status()?.success())
}

//! xtask as the wrapper of each rustc that cargo runs.
//!
//! One build then serves two ends. clippy reads our crates beside rustc, not in its place, since it
//! would change the code that is measured. A program is compiled only as far as it is needed.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::sync::LazyLock;

use anyhow::{Context, Result};

use super::copies;
use crate::paths;

/// The folder for the IR. Only a wrapper finds this set.
const FOLDER: &str = "XTASK_XTENSA_FOLDER";
/// The programs whose IR is wanted, with commas between them.
const PROGRAMS: &str = "XTASK_XTENSA_PROGRAMS";

/// Asked for at the start: once a test's build has replaced the file, Linux gives no usable path.
static XTASK: LazyLock<Option<PathBuf>> = LazyLock::new(|| env::current_exe().ok());

pub(super) fn configure(cargo: &mut Command, folder: &Path, programs: &[&str]) -> Result<()> {
    cargo.env("RUSTC_WRAPPER", XTASK.as_ref().context("cannot find xtask's own file")?);
    cargo.env(FOLDER, folder).env(PROGRAMS, programs.join(","));
    Ok(())
}

pub(super) fn ir_file(folder: &Path, program: &str) -> PathBuf {
    folder.join(format!("{program}.ll"))
}

/// Does the wrapper's work, if cargo has called xtask as one.
pub fn run() -> Option<Result<ExitCode>> {
    LazyLock::force(&XTASK);
    let folder = PathBuf::from(env::var_os(FOLDER)?);
    let succeeded = compile(&folder, &env::args_os().skip(1).collect::<Vec<_>>());
    Some(succeeded.map(|succeeded| if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE }))
}

fn compile(folder: &Path, command: &[OsString]) -> Result<bool> {
    let (rustc, args) = command.split_first().context("a wrapper needs a compiler to run")?;
    let clippy = Path::new(rustc).with_file_name("clippy-driver");
    let mut rustc = Command::new(rustc);
    let has = |flag: &str| args.iter().any(|arg| arg == flag);
    let without = |flags: &'static [&str]| {
        args.iter().filter(|arg| !flags.iter().any(|flag| arg.to_string_lossy().starts_with(flag)))
    };

    let source = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let is_ours = source.starts_with(paths::root()) && !source.starts_with(copies::folder());
    // A build script's probe of the compiler has no `--json`.
    let is_unit = args.iter().any(|arg| arg.to_string_lossy().starts_with("--json="));
    if !is_unit || has("--cap-lints") {
        return Ok(rustc.args(args).status()?.success());
    }
    if is_ours && has("--target") {
        let mut clippy = Command::new(clippy);
        // Without `--json`, which would tell cargo that the crate is ready for those that use it.
        clippy.args(without(&["--emit=", "--json="]));
        let metadata = folder.join(format!("{}.rmeta", std::process::id()));
        if !clippy.arg(format!("--emit=metadata={}", metadata.display())).status()?.success() {
            return Ok(false);
        }
    }
    rustc.arg("--cap-lints=allow");
    match env::var("CARGO_BIN_NAME") {
        Err(_) => rustc.args(args),
        Ok(name) if env::var(PROGRAMS)?.split(',').any(|wanted| wanted == name) => {
            let ir = ir_file(folder, &name);
            rustc.args(args).arg(format!("--emit=llvm-ir={}", ir.display()));
            // rustc optimises the whole program only if it is to link it. So it thinks that it
            // does, while LLVM stops before it would meet the assembly.
            rustc.args(["-Clinker=true", "-Cllvm-args=-stop-after=pre-isel-intrinsic-lowering"])
        }
        Ok(_) => return Ok(true),
    };
    Ok(rustc.status()?.success())
}

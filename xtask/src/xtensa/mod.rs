//! Linting and fitting firmware for the Xtensa chips, with no Xtensa compiler.
//!
//! Upstream rustc cannot compile for Xtensa. It can compile for MIPS, whose types have the same
//! layout, with Xtensa's `cfg`s set, as long as it stops at LLVM's IR. [`dry_link`] links the
//! variables in that IR. Nothing made here can run.

mod copies;
mod dry_link;
mod references;
pub mod wrapper;

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use serde_json::{Value, json};
use steadyled::Chip;

pub use self::dry_link::install_tools;
use crate::package::Package;
use crate::paths;
use crate::ram::Ram;
use crate::toolchain::Toolchain;

/// All chips build under this name, so that `core` and most other crates are compiled once.
const TARGET: &str = "xtensa-esp32-none-elf";

/// A toolchain whose `cargo build` lints our crates, and stops short of a program's machine code.
pub fn toolchain(chip: Chip, package: &Package) -> Result<Toolchain> {
    // Debian's, because its LLVM tools can be installed beside it.
    let mut toolchain = Toolchain::debian(chip)?;
    let copies = copies::without_assembly(package, toolchain.triple)?;
    toolchain.target_file = Some(target_file()?);
    toolchain.args.extend([
        "-Zjson-target-spec".into(),
        "--config=profile.release.debug=false".into(),
        // Unlike `patch`, a path override leaves Cargo.lock as it is.
        format!("--config=paths={}", serde_json::to_string(&copies)?),
    ]);
    Ok(toolchain)
}

/// Runs `cargo`, a `build` by [`toolchain`], and links those of its programs that are in `linked`.
/// Returns the RAM that each takes, and the number of warnings.
pub fn build(cargo: &mut Command, linked: &[&str]) -> Result<(Vec<Result<Ram>>, usize)> {
    // The last build's files stay, for a look at what takes the room. Another xtask must wait.
    let lock = File::create(paths::scratch("xtensa").join("xtask.lock"))?;
    lock.lock()?;
    let folder = paths::scratch("xtensa").join("last");
    paths::make_empty(&folder)?;
    wrapper::configure(cargo, &folder, linked)?;
    cargo.env("RUSTFLAGS", r#"--cfg=target_arch="xtensa" -Aexplicit_builtin_cfgs_in_flags"#);
    let output = cargo.arg("--message-format=json").stderr(Stdio::inherit()).output()?;

    let (mut warnings, mut link_args) = (0, Vec::new());
    for event in serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>() {
        let event = event?;
        if let Some(text) = event["message"]["rendered"].as_str() {
            eprint!("{text}");
            warnings += usize::from(event["message"]["level"] == "warning");
        }
        // What a build script for the chip asks of the linker.
        if event["out_dir"].as_str().is_some_and(|folder| folder.contains(TARGET)) {
            for (flag, list) in [("-L", "linked_paths"), ("-l", "linked_libs")] {
                let values = event[list].as_array().into_iter().flatten().flat_map(Value::as_str);
                let unkinded =
                    values.map(|text| text.split_once('=').map_or(text, |parts| parts.1));
                link_args.extend(unkinded.map(|value| format!("{flag}{value}")));
            }
        }
    }
    ensure!(output.status.success(), "the firmware does not compile for Xtensa");
    let link = |name: &&str| dry_link::link(&wrapper::ir_file(&folder, name), &link_args);
    Ok((linked.iter().map(link).collect(), warnings))
}

fn target_file() -> Result<PathBuf> {
    let description = json!({
        "arch": "mips",
        "cpu": "mips32r2",
        "data-layout": "e-m:m-p:32:32-i8:8:32-i16:16:32-i64:64-n32-S64",
        "emit-debug-gdb-scripts": false,
        "features": "+soft-float,+noabicalls",
        "llvm-abiname": "o32",
        "llvm-target": "mipsel-unknown-none",
        "max-atomic-width": 32,
        "panic-strategy": "abort",
        "relocation-model": "static",
        "target-pointer-width": 32,
        "vendor": "espressif",
    });
    // Build scripts go by the file's name. Cargo goes by its date, so an equal file is left alone.
    let (folder, text) = (paths::scratch("xtensa"), description.to_string());
    let file = folder.join(format!("{TARGET}.json"));
    if fs::read_to_string(&file).ok().as_ref() != Some(&text) {
        fs::create_dir_all(folder)?;
        fs::write(&file, text)?;
    }
    Ok(file)
}

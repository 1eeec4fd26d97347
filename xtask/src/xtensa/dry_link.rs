//! Links a program's variables with esp-hal's scripts and Espressif's libraries.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use super::references;
use crate::install;
use crate::process::Run;
use crate::ram::{Ram, with_commas};
use crate::toolchain::debian_llvm_version;

/// The ESP8266's: Debian has no other for Xtensa, and it does not look at the instructions.
const LINKER: &str = "xtensa-lx106-elf-ld";
/// What the assembly that was left out would have called.
const ROOTS: [&str; 4] =
    ["main", "__level_1_interrupt", "__level_2_interrupt", "__level_3_interrupt"];

/// Installs the linker, and the LLVM that reads the IR of Debian's Rust. Returns `llc`'s name.
pub fn install_tools() -> Result<String> {
    let version = debian_llvm_version()?;
    install::debian(&[&format!("llvm-{version}"), "binutils-xtensa-lx106"])?;
    Ok(format!("llc-{version}"))
}

/// `libraries` are the linker's `-L` and `-l` arguments.
pub fn link(ir: &Path, libraries: &[String]) -> Result<Ram> {
    let [tables, object, elf] = ["tables.ll", "o", "elf"].map(|ending| ir.with_extension(ending));
    let program = fs::read_to_string(ir).context("rustc wrote no IR")?;
    fs::write(&tables, references::in_place_of_functions(&program)?)?;
    let mut llc = Command::new(install_tools()?);
    llc.args(["-mtriple=xtensa", "-filetype=obj", "-data-sections", "-o"]);
    llc.args([&object, &tables]).run()?;

    let mut linker = Command::new(LINKER);
    linker.env("LC_ALL", "C").args(["--no-relax", "--noinhibit-exec", "--gc-sections"]);
    linker.args(ROOTS.map(|root| format!("-u{root}"))).arg(&object);
    linker.arg("--start-group").args(libraries).args(["--end-group", "-Tlinkall.x", "-o"]);
    let output = linker.arg(&elf).output().with_context(|| format!("cannot start {LINKER}"))?;
    let complaints = String::from_utf8_lossy(&output.stderr);
    judge(&complaints)?;
    ensure!(elf.exists(), "it does not link:\n{complaints}");
    Ram::of(&elf)
}

/// Passes over the linker's complaints about what a dry link lacks.
fn judge(complaints: &str) -> Result<()> {
    if let Some(excess) = excess(complaints) {
        bail!("it has {} bytes too many, before any stack", with_commas(excess));
    }
    if let Some(line) = complaints.lines().find(|line| line.contains("overflowed")) {
        bail!("{}", line.trim_start_matches(LINKER).trim_start_matches(": "));
    }
    let undefined: BTreeSet<_> = (complaints.split("undefined reference to `").skip(1))
        .filter_map(|rest| Some(rest.split_once('\'')?.0))
        .filter(|name| !is_compiler_routine(name))
        .collect();
    ensure!(undefined.is_empty(), "nothing defines {}", Vec::from_iter(undefined).join(", "));
    Ok(())
}

/// The stack takes the RAM that is left, so its end then lies before its start.
fn excess(complaints: &str) -> Option<u64> {
    let (from, rest) = complaints.split_once("counter backwards (from ")?.1.split_once(" to ")?;
    let address = |hex| u64::from_str_radix(hex, 16).ok();
    address(from)?.checked_sub(address(rest.split_once(')')?.0)?)
}

/// Those like `__udivdi3` and `__floatsidf`, which rustc links by itself.
fn is_compiler_routine(name: &str) -> bool {
    let stem = name.strip_suffix(|c: char| c.is_ascii_digit()).unwrap_or(name);
    let is_arithmetic = ["si", "di", "sf", "df"].iter().any(|mode| stem.ends_with(mode));
    name.starts_with("__") && is_arithmetic || ["strlen", "bcmp"].contains(&name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_linkers_complaints_are_told_apart() {
        let verdict = |text| judge(text).err().map(|error| error.to_string());
        assert_eq!(verdict("a.o: undefined reference to `__udivdi3'"), None);
        for (complaint, reason) in [
            ("a.o: undefined reference to `__blink'", "nothing defines __blink"),
            ("cannot move location counter backwards (from 3fff0310 to 3ffe0000)", "66,320 bytes"),
            ("region `dram2_seg' overflowed by 8 bytes", "dram2_seg"),
        ] {
            assert!(verdict(complaint).unwrap().contains(reason), "{complaint}");
        }
    }
}

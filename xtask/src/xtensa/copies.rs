//! Scratch copies of the crates that have Xtensa assembly outside functions, or name its registers.
//!
//! LLVM parses such assembly even when it writes no machine code. `asm!` in a function stays.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::package::Package;
use crate::paths;

const CRATES: &[&str] = &["esp-hal", "esp-rtos", "portable-atomic", "xtensa-lx-rt"];

/// Each macro, and what goes before a call of it to take that call out.
const MACROS: &[(&str, &str)] =
    &[("global_asm!", "#[cfg(any())] "), ("naked_asm!", "loop {} #[cfg(any())] ")];

pub fn folder() -> PathBuf {
    paths::scratch("without-assembly")
}

/// The copies for the chip whose real target is `triple`. An earlier run's are kept.
pub fn without_assembly(package: &Package, triple: &str) -> Result<Vec<PathBuf>> {
    let wanted = package.outside_crates.iter().filter(|(name, _)| CRATES.contains(&name.as_str()));
    wanted.map(|(_, source)| copy_of(source, triple)).collect()
}

fn copy_of(source: &Path, triple: &str) -> Result<PathBuf> {
    let mut hasher = DefaultHasher::new();
    (source, triple, MACROS).hash(&mut hasher);
    let name = source.file_name().unwrap_or_default().display();
    let copy = folder().join(format!("{name}-{:x}", hasher.finish()));
    if !copy.exists() {
        let unfinished = copy.with_added_extension(std::process::id().to_string());
        copy_edited(source, &unfinished, triple)
            .with_context(|| format!("cannot make a scratch copy of {}", source.display()))?;
        fs::rename(unfinished, &copy)?;
    }
    Ok(copy)
}

fn copy_edited(from: &Path, to: &Path, triple: &str) -> Result<()> {
    if from.is_dir() {
        fs::create_dir_all(to)?;
        for entry in fs::read_dir(from)? {
            let name = entry?.file_name();
            copy_edited(&from.join(&name), &to.join(&name), triple)?;
        }
    } else if from.ends_with("build.rs") {
        // These scripts tell the chip by the target's name, which here is one for all.
        let real = format!("Ok::<String, std::env::VarError>({triple:?}.into())");
        fs::write(to, fs::read_to_string(from)?.replace(r#"std::env::var("TARGET")"#, &real))?;
    } else if from.extension().is_some_and(|extension| extension == "rs") {
        fs::write(to, remove_assembly(&fs::read_to_string(from)?))?;
    } else {
        fs::write(to, fs::read(from)?)?;
    }
    Ok(())
}

fn remove_assembly(source: &str) -> String {
    // portable-atomic names a register, on chips with no atomic instructions.
    let mut text = source.replace("#[unsafe(naked)]", "").replace(r#"("a14")"#, r#"("$14")"#);
    for (name, prefix) in MACROS {
        let calls: Vec<_> = text.rmatch_indices(name).map(|(at, _)| at).collect();
        for at in calls {
            let before = &text[..at];
            if !before.ends_with(|c: char| c.is_alphanumeric() || c == '_') {
                let path = before.strip_suffix("core::arch::").map(|it| it.trim_end_matches("::"));
                text.insert_str(path.unwrap_or(before).len(), prefix);
            }
        }
    }
    text
}

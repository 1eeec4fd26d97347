//! Our crates as `cargo package` makes them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::host::cargo;
use crate::paths;
use crate::process::Run;

const NOTICES: [&str; 3] = ["LICENSE-APACHE", "LICENSE-MIT", "README.md"];

/// The folders in `crates/`, each named as its crate.
pub fn names() -> Result<Vec<String>> {
    let folders = fs::read_dir(paths::root().join("crates"))?;
    folders.map(|folder| Ok(folder?.file_name().to_string_lossy().into_owned())).collect()
}

/// Checks that each package has its notices, and every file of its own that a build has read.
/// `dep_files` are cargo's lists of those, in Makefile syntax.
pub fn check_complete(dep_files: &[PathBuf]) -> Result<()> {
    let crates = paths::root().join("crates").canonicalize()?;
    let mut read = Vec::new();
    for file in dep_files {
        let rule = fs::read_to_string(file)?.replace("\\ ", "\0");
        for path in rule.split_whitespace().skip(1) {
            read.push(Path::new(&path.replace('\0', " ")).canonicalize()?);
        }
    }
    for name in names()? {
        let list = package(&name).arg("--list").read()?;
        let folder = crates.join(&name);
        let own: Vec<_> = read.iter().filter_map(|path| path.strip_prefix(&folder).ok()).collect();
        ensure!(!own.is_empty(), "no build read a file of {name}");
        for file in own.into_iter().chain(NOTICES.map(Path::new)) {
            let is_packaged = list.lines().any(|line| Path::new(line) == file);
            ensure!(is_packaged, "the package {name} lacks {}: see its `include`", file.display());
        }
    }
    let ours = [crates, paths::firmware().canonicalize()?, paths::root().join("target")];
    let root = paths::root().canonicalize()?;
    let is_stray =
        |path: &&PathBuf| path.starts_with(&root) && !ours.iter().any(|own| path.starts_with(own));
    let stray: Vec<_> = read.iter().filter(is_stray).collect();
    ensure!(stray.is_empty(), "a build read {stray:?}, which no package can hold");
    Ok(())
}

/// Packages every crate, and unpacks each as `folder/NAME`.
pub fn unpack(folder: &Path) -> Result<()> {
    for name in names()? {
        package(&name).arg("--no-verify").arg("--target-dir").arg(folder).run()?;
        let archive = format!("package/{name}-{}.crate", env!("CARGO_PKG_VERSION"));
        fs::create_dir(folder.join(&name))?;
        let mut tar = Command::new("tar");
        tar.current_dir(folder).args(["-xmzf", &archive, "--strip-components=1", "-C", &name]);
        tar.run().with_context(|| format!("cannot unpack {name}"))?;
    }
    Ok(())
}

fn package(name: &str) -> Command {
    // A lock file would need our other crates to be in a registry.
    let manifest = format!("--manifest-path crates/{name}/Cargo.toml");
    cargo(&format!("package --quiet --allow-dirty --exclude-lockfile {manifest}"))
}

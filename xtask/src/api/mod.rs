//! Whether the released public API is still there: every line of `xtask/api/released.txt` must be
//! among the lines that describe today's libraries.

mod listing;
mod signature;

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::package::{CHIP_CRATES, Package};
use crate::process::Run;
use crate::toolchain::Toolchain;
use crate::{firmware, host, paths};

/// The real rustdoc. Only a wrapper finds this set.
pub const ROLE: &str = "XTASK_RUSTDOC";

/// The `api` step.
pub fn check() -> Result<()> {
    let read = |name| fs::read_to_string(paths::root().join("xtask/api").join(name));
    let released = read("released.txt")?;
    let missing = missing(&released, &read("widened.txt")?, &lines(paths::root())?);
    ensure!(
        missing.is_empty(),
        "these released items are gone or changed:\n{}",
        missing.join("\n")
    );
    eprintln!("xtask: all {} lines of the released API hold", released.lines().count());
    Ok(())
}

/// The lines of `released` that `today` lacks. In `widened`, a line after `- ` is stood in for by
/// the next, after `+ `.
fn missing(released: &str, widened: &str, today: &BTreeSet<String>) -> Vec<String> {
    let successor = |line| {
        let mut pairs = widened.lines().zip(widened.lines().skip(1));
        pairs.find(|(old, _)| old.strip_prefix("- ") == Some(line))?.1.strip_prefix("+ ")
    };
    let wanted = released.lines().map(|line| successor(line).unwrap_or(line));
    wanted.filter(|&line| !today.contains(line)).map(String::from).collect()
}

/// The public API of the libraries in `checkout`, one fact a line.
pub fn lines(checkout: &Path) -> Result<BTreeSet<String>> {
    let (mut host_dir, mut toolchain) =
        (host::target_dir()?, Toolchain::for_linking(firmware::USUAL.chip())?);
    if checkout != paths::root() {
        // In our folders, cargo would take its crates for ours.
        (host_dir, toolchain.target_dir) = (checkout.join("target"), checkout.join("target/chip"));
    }
    let mut on_host = host::cargo(host::DOC);
    write_json(on_host.current_dir(checkout).arg("--target-dir").arg(&host_dir), "rustdoc".into())?;
    let folder = checkout.join("firmware");
    let mut on_chip = firmware::document(&toolchain, &Package::read_in(&folder)?);
    write_json(on_chip.current_dir(folder), toolchain.program("rustdoc"))?;

    let (mut lines, mut crates) = (BTreeSet::new(), Vec::new());
    for folder in fs::read_dir(checkout.join("crates"))? {
        let package = manifest(&folder?.path())?;
        let name = package["name"].as_str().context("a package has no name")?;
        let features = package["features"].as_object().into_iter().flat_map(|it| it.keys());
        let public = features.filter(|feature| !feature.starts_with("__"));
        lines.extend(public.map(|feature| format!("{name}: feature {feature}")));
        if package["targets"][0]["kind"][0] != "lib" {
            continue;
        }
        let builds = match CHIP_CRATES.contains(&name) {
            true => toolchain.target_dir.join(toolchain.triple),
            false => host_dir.clone(),
        };
        let file = builds.join(format!("doc/{}.json", name.replace('-', "_")));
        let json = fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?;
        crates.push(serde_json::from_slice(&json)?);
    }
    lines.extend(listing::of(&crates));
    Ok(lines)
}

/// What cargo knows of the package in `folder`.
fn manifest(folder: &Path) -> Result<Value> {
    let json = host::cargo("metadata --no-deps --format-version=1").current_dir(folder).read()?;
    let metadata: Value = serde_json::from_str(&json)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let own = packages.find(|it| it["name"].as_str().is_some_and(|name| folder.ends_with(name)));
    own.cloned().with_context(|| format!("{} is not named as its package", folder.display()))
}

/// Runs a `cargo doc` so that it writes JSON, which is an unstable feature of rustdoc.
fn write_json(cargo: &mut Command, rustdoc: PathBuf) -> Result<()> {
    // Set for all of cargo, RUSTC_BOOTSTRAP would rebuild the procedural macros, and then the rest.
    cargo.env("RUSTDOC", paths::xtask()?).env(ROLE, rustdoc);
    cargo.env("RUSTDOCFLAGS", "-Zunstable-options --output-format=json").arg("--quiet").run()
}

/// The work of xtask in rustdoc's place. Returns whether it succeeded.
pub fn wrap(args: &[OsString]) -> Result<bool> {
    let mut rustdoc = Command::new(env::var_os(ROLE).unwrap_or_default());
    Ok(rustdoc.env("RUSTC_BOOTSTRAP", "1").args(args).status()?.success())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lines of a crate with this source, through the real rustdoc.
    fn lines_of(source: &str) -> BTreeSet<String> {
        let file = env::temp_dir().join(format!("steadyled-api-{}.rs", std::process::id()));
        fs::write(&file, source).unwrap();
        let mut rustdoc = Command::new("rustdoc");
        rustdoc.env("RUSTC_BOOTSTRAP", "1").arg(&file).args(["--crate-name=a", "--edition=2024"]);
        let json = rustdoc.args(["-Zunstable-options", "--output-format=json", "-o-"]).read();
        fs::remove_file(file).unwrap();
        listing::of(&[serde_json::from_str(&json.unwrap()).unwrap()])
    }

    #[test]
    fn a_change_that_breaks_a_program_is_caught_and_no_other() {
        let source = "mod inner { #[derive(Clone)] pub struct Led { pub red: u8 } }
            pub use inner::Led;
            impl Led { pub const fn dim<T: Copy>(&self, by: T) -> Option<u8> { None } }
            pub struct Strip(u32);
            pub enum Order { Rgb, Grb }
            #[non_exhaustive] pub enum Error { Busy(u8) }
            pub trait Effect { fn draw(&self); }";
        let released = Vec::from_iter(lines_of(source)).join("\n");
        for (old, new, breaks) in [
            ("pub use inner::Led", "use inner::Led", true),
            ("fn dim", "fn darken", true),
            ("Option<u8>", "Option<u16>", true),
            ("&self, by", "&mut self, by", true),
            ("T: Copy", "T: Copy + Send", true),
            ("const fn", "fn", true),
            ("#[derive(Clone)]", "", true),
            ("red: u8", "red: u8, pub white: u8", true),
            ("Strip(u32)", "Strip(*mut u32)", true),
            ("Grb", "Grb, Bgr", true),
            ("Busy(u8)", "Busy(u16)", true),
            ("fn draw(&self);", "fn draw(&self); fn reset(&self);", true),
            ("inner", "moved", false),
            ("by: T", "amount: T", false),
            ("Busy(u8)", "Busy(u8), Late", false),
            ("fn draw(&self);", "fn draw(&self); fn reset(&self) {}", false),
        ] {
            let missing = missing(&released, "", &lines_of(&source.replace(old, new)));
            assert_eq!(!missing.is_empty(), breaks, "{old} to {new}: {missing:?}");
        }
    }

    #[test]
    fn a_widened_line_must_be_there_in_its_new_form() {
        let widened = "# Why.\n- a\n+ b\n";
        assert_eq!(missing("a", widened, &["b".into()].into()), [""; 0]);
        assert_eq!(missing("a", widened, &["c".into()].into()), ["b"]);
    }
}

//! Making sure that an outside tool is there. Each function says what it will install first.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::paths;
use crate::process::Run;

/// Without a route to its server, rustup may wait for ever.
const RUSTUP_LIMIT: Duration = Duration::from_secs(90);

/// Runs `rustup KIND add NAME`, where `kind` is `target` or `component`.
pub fn rustup(kind: &str, name: &str) -> Result<()> {
    eprintln!("xtask: fetching {name} with `rustup {kind} add` (at most {RUSTUP_LIMIT:?})");
    Command::new("rustup").args([kind, "add", name]).run_within(RUSTUP_LIMIT)
}

/// Installs those Debian packages that are missing. Only root installs; others get the command.
pub fn debian(packages: &[&str]) -> Result<()> {
    let missing: Vec<_> = packages.iter().copied().filter(|name| !is_installed(name)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let names = missing.join(" ");
    ensure!(
        Command::new("apt-get").arg("--version").succeeds(),
        "the Debian packages {names} are needed, and this system has no apt-get"
    );
    ensure!(
        Command::new("id").arg("-u").read()? == "0",
        "Debian packages are missing; install them with `sudo apt-get install {names}`"
    );
    eprintln!("xtask: installing the Debian packages {names} with apt-get");
    // One unreachable source fails the update, though the others may have what we need.
    if let Err(error) = apt_get().arg("update").run() {
        eprintln!("xtask: {error}; trying the package lists as they are");
    }
    apt_get()
        .args(["install", "--yes", "--no-install-recommends", "--no-remove"])
        .args(missing)
        .run()
        .with_context(|| format!("cannot install {names}"))
}

/// Installs a program that is missing, from the Debian package of the same name.
pub fn program(name: &str) -> Result<()> {
    if Command::new(name).arg("--version").succeeds() { Ok(()) } else { debian(&[name]) }
}

/// The Python of a virtual environment that has the packages of `xtask/requirements.txt`, and those
/// of `xtask/requirements-bare.txt` without their dependencies.
pub fn python() -> Result<PathBuf> {
    let [whole, bare] =
        ["xtask/requirements.txt", "xtask/requirements-bare.txt"].map(|it| paths::root().join(it));
    let (wanted, venv) = ([fs::read(&whole)?, fs::read(&bare)?].concat(), paths::scratch("venv"));
    let (python, installed) = (venv.join("bin/python"), venv.join("requirements.txt"));
    let is_current = fs::read(&installed).is_ok_and(|installed| installed == wanted);
    if is_current && Command::new(&python).arg("--version").succeeds() {
        return Ok(python);
    }
    if !Command::new("python3").args(["-c", "import ensurepip, venv"]).succeeds() {
        debian(&["python3-venv"])?;
    }
    eprintln!("xtask: installing the packages of xtask/requirements*.txt from PyPI, under target/");
    Command::new("python3").args(["-m", "venv", "--clear"]).arg(&venv).run()?;
    for (list, options) in [(whole, &[][..]), (bare, &["--no-deps"])] {
        let mut pip = Command::new(&python);
        pip.args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]).args(options);
        pip.arg("--requirement").arg(list).stdout(std::io::stderr()).run()?;
    }
    fs::write(&installed, wanted)?;
    Ok(python)
}

/// Installs the packages of `package-lock.json` in `node_modules`, and Node.js if it is missing.
pub fn node_packages() -> Result<()> {
    if !Command::new("npm").arg("--version").succeeds() {
        debian(&["nodejs", "npm"])?;
    }
    let wanted = paths::root().join("package-lock.json");
    let installed = paths::root().join("node_modules/.installed-lock.json");
    if fs::read(&installed).ok() == Some(fs::read(&wanted)?) {
        return Ok(());
    }
    eprintln!("xtask: installing the packages of package-lock.json with npm, under node_modules/");
    let mut npm = Command::new("npm");
    npm.current_dir(paths::root()).args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]);
    npm.stdout(std::io::stderr()).run()?;
    fs::copy(&wanted, &installed)?;
    Ok(())
}

fn is_installed(package: &str) -> bool {
    let mut query = Command::new("dpkg-query");
    query.args(["--show", "--showformat=${db:Status-Status}", package]);
    query.read().is_ok_and(|status| status == "installed")
}

fn apt_get() -> Command {
    let mut command = Command::new("apt-get");
    command.args(["-qq", "-o", "DPkg::Lock::Timeout=120"]).env("DEBIAN_FRONTEND", "noninteractive");
    // Standard output is kept for the ELF's path.
    command.stdout(std::io::stderr());
    command
}

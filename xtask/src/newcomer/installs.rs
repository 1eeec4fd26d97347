//! `cargo xtask installs`: installs the command from git and from the packages, and uses each.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{self, Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use super::blinking;
use super::packages;
use crate::firmware::USUAL;
use crate::host::{self, cargo};
use crate::package::CHIP_CRATES;
use crate::paths;
use crate::process::Run;
use crate::project::{BLINK, Project, WIFI};

const FREE_PORTS: &str =
    "--http-port 0 --ddp-port 0 --e131-port 0 --artnet-port 0 --wled-port 0 --ota-port 0";

pub fn check() -> Result<()> {
    let mut git = Command::new("git");
    let changes =
        git.current_dir(paths::root()).args(["status", "--porcelain", "crates"]).read()?;
    ensure!(changes.is_empty(), "an install from git would miss these; commit them:\n{changes}");
    let folder = env::temp_dir().join(format!("steadyled-installs-{}", process::id()));
    fs::create_dir(&folder)?;
    from_git(&folder.join("git"))
        .and_then(|()| from_packages(&folder.join("packages")))
        .with_context(|| format!("an install failed; its files are in {}", folder.display()))?;
    Ok(fs::remove_dir_all(folder)?)
}

/// Installs the last commit. Its new projects must find that commit by themselves, and work.
fn from_git(root: &Path) -> Result<()> {
    let url = format!("file://{}", paths::root().display());
    install(root)?.args(["--locked", "--git", &url, "steadyled-cli"]).run()?;
    let command = try_out(root)?;
    let project = Project::create(&command, root, BLINK, USUAL, &[])?;
    let manifest = fs::read_to_string(project.folder.join("Cargo.toml"))?;
    ensure!(manifest.contains("git = \"file://"), "the project does not depend on us by git");
    blinking::check(&command, &project.build()?)?;
    let elf = Project::create(&command, root, WIFI, USUAL, &[])?.build()?;
    Command::new(&command).arg("image").arg(&elf).arg(root.join("update.bin")).run()?;
    Command::new(&command)
        .arg("run")
        .arg(&elf)
        .args(["--wifi", "--for", "3s"])
        .args(FREE_PORTS.split(' '))
        .run()?;
    eprintln!("xtask: the install from git works");
    Ok(())
}

fn from_packages(root: &Path) -> Result<()> {
    let sources = root.join("sources");
    packages::unpack(&sources)?;
    let mut cargo = install(root)?;
    for name in host_crates()?.iter().filter(|&name| name != "steadyled-cli") {
        let path = serde_json::to_string(&sources.join(name))?;
        cargo.arg(format!("--config=patch.crates-io.{name}.path={path}"));
    }
    cargo.arg("--path").arg(sources.join("steadyled-cli")).run()?;
    fs::remove_dir_all(sources)?;

    let command = try_out(root)?;
    let asks = Project::create(&command, root, BLINK, USUAL, &[])
        .is_err_and(|error| error.to_string().contains("give --source"));
    ensure!(asks, "with no checkout, `steadyled new` does not ask for one");
    let checkout = paths::root().to_string_lossy();
    Project::create(&command, root, WIFI, USUAL, &["--source", &checkout])?;
    eprintln!("xtask: the install from the packages works");
    Ok(())
}

fn host_crates() -> Result<Vec<String>> {
    Ok(packages::names()?
        .into_iter()
        .filter(|name| !CHIP_CRATES.contains(&name.as_str()))
        .collect())
}

/// `cargo install` on the dependencies that the workspace has built, with our crates unoptimised.
fn install(root: &Path) -> Result<Command> {
    let mut cargo = cargo("install --debug --config=profile.dev.opt-level=1");
    cargo.arg("--config=profile.dev.debug='line-tables-only'");
    for name in host_crates()? {
        cargo.arg(format!("--config=profile.dev.package.{name}.opt-level=0"));
    }
    cargo.arg("--root").arg(root).arg("--target-dir").arg(host::target_dir()?);
    Ok(cargo)
}

/// Runs `demo`, `check` and `serve` in `root`, and returns the command's path.
fn try_out(root: &Path) -> Result<PathBuf> {
    let path = root.join("bin").join("steadyled");
    let steadyled = |args: &str| {
        let mut command = Command::new(&path);
        command.current_dir(root).args(args.split(' '));
        command
    };
    steadyled("demo rainbow --frames 3 --save rainbow.sr --save rainbow.png").read()?;
    let verdict = steadyled("check rainbow.sr").read()?;
    ensure!(verdict.contains("60 LEDs"), "`check` did not find the demo's strip:\n{verdict}");

    let mut serve = steadyled(&format!("serve {FREE_PORTS}"));
    let mut server = serve.stdout(Stdio::piped()).spawn()?;
    let served = server.stdout.as_mut().context("no output").and_then(check_page);
    server.kill()?;
    server.wait()?;
    served.map(|()| path)
}

/// Fetches the page from the address in the server's `output`.
fn check_page(output: impl Read) -> Result<()> {
    let address = BufReader::new(output)
        .lines()
        .map_while(Result::ok)
        .find_map(|line| Some(line.split_once("http://")?.1.split_once('/')?.0.to_owned()))
        .context("`serve` printed no address")?;
    for (path, file) in [
        ("", "steadyled-controller/web/lights.html"),
        ("app.js", "steadyled-controller/web/lights.js"),
        ("app.js", "steadyled-net/web/views.js"),
        ("style.css", "steadyled-net/web/style.css"),
    ] {
        let mut stream = TcpStream::connect(&address)?;
        stream.set_read_timeout(Some(Duration::from_secs(30)))?;
        write!(stream, "GET /{path} HTTP/1.1\r\nHost: {address}\r\nConnection: close\r\n\r\n")?;
        let mut answer = String::new();
        stream.read_to_string(&mut answer)?;
        let source = paths::root().join("crates").join(file);
        ensure!(answer.contains(&fs::read_to_string(source)?), "`serve` did not send {file}");
    }
    Ok(())
}

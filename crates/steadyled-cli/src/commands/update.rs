//! `steadyled update`: sends firmware to a device over its network.

use std::{
    io::{self, IsTerminal, Read},
    path::PathBuf,
    time::Duration,
};

use anyhow::{Context, Result, anyhow, bail};
use base64::{Engine, prelude::BASE64_STANDARD};
use clap::Args;
use ureq::{Agent, Body, SendBody, http::Response};

use super::help;
use crate::{
    files::elf_image,
    shared::{
        progress::ProgressBar,
        terminal::{say, warn},
    },
};

/// No ESP32 module has more flash.
const LARGEST_IMAGE: usize = 32 << 20;
const LARGEST_ANSWER: u64 = 16 << 10;

#[derive(Args)]
#[command(after_help = help::UPDATE)]
pub struct UpdateArgs {
    /// The device's name or address, with a port if that is not 80
    host: String,
    /// The ELF file that cargo built, or an image of it
    file: PathBuf,
    /// Send an ELF file even if the device could not be updated again
    #[arg(long)]
    force: bool,
    /// The admin password. Without it, you are asked at the terminal
    #[arg(
        long,
        visible_alias = "admin-password",
        env = "STEADYLED_PASSWORD",
        hide_env_values = true
    )]
    password: Option<String>,
}

pub fn run(args: &UpdateArgs) -> Result<()> {
    let image = read_image(args)?;
    let host = args.host.strip_prefix("http://").unwrap_or(&args.host).trim_end_matches('/');
    if host.is_empty() || host.contains(['/', '@', '?', '#']) {
        bail!("{} is no host; give a name or address, like lamp.local", args.host);
    }
    let authorization =
        format!("Basic {}", BASE64_STANDARD.encode(format!("admin:{}", password(args)?)));
    // The password goes to this host and no other: no proxy, and no redirect.
    let config = Agent::config_builder().proxy(None).max_redirects(0).http_status_as_error(false);
    let config = config.timeout_connect(Some(Duration::from_secs(10)));
    let agent = config.timeout_global(Some(Duration::from_secs(600))).build().new_agent();

    // A wrong password is then refused before a megabyte has been sent.
    let asked =
        agent.get(format!("http://{host}/api/settings")).header("Authorization", &authorization);
    accepted(host, asked.config().timeout_global(Some(Duration::from_secs(20))).build().call())?;

    let mut upload =
        Upload { rest: &image, total: image.len(), bar: ProgressBar::new("Uploading") };
    let request =
        agent.post(format!("http://{host}/api/update")).header("Authorization", &authorization);
    let request =
        request.content_type("application/octet-stream").header("Content-Length", image.len());
    let answer = request.send(SendBody::from_reader(&mut upload));
    drop(upload);
    accepted(host, answer)?;
    say(&format!(
        "{host} took the image ({} bytes) and restarts. It goes back to the old one unless the new one works.",
        image.len()
    ));
    Ok(())
}

fn read_image(args: &UpdateArgs) -> Result<Vec<u8>> {
    let (file, name) = (elf_image::read_file(&args.file)?, args.file.display());
    if elf_image::is_elf(&file) {
        return elf_image::for_update(&args.file, &file, args.force).map(|image| image.bytes);
    }
    elf_image::refuse_host_program(&file).with_context(|| format!("cannot use {name}"))?;
    if file.len() > LARGEST_IMAGE {
        bail!("cannot read {name}: it is over 32 MiB, so it is no firmware image");
    }
    // The device judges an image, and says what any other file is.
    if elf_image::is_image(&file) && !args.force && !elf_image::takes_updates(&file) {
        warn(&format!("{name} {}", elf_image::LAST_UPDATE));
    }
    Ok(file)
}

fn password(args: &UpdateArgs) -> Result<String> {
    match &args.password {
        Some(password) => Ok(password.clone()),
        None if io::stdin().is_terminal() => {
            rpassword::prompt_password("Admin password: ").context("cannot ask for the password")
        }
        None => bail!("give the admin password with --password, or in STEADYLED_PASSWORD"),
    }
}

/// Passes a device's success, and turns anything else into its reason.
fn accepted(host: &str, answer: Result<Response<Body>, ureq::Error>) -> Result<()> {
    let mut answer = answer.map_err(|error| anyhow!("cannot reach {host}: {error}"))?;
    let body =
        answer.body_mut().with_config().limit(LARGEST_ANSWER).read_to_vec().unwrap_or_default();
    let json: serde_json::Value = serde_json::from_slice(&body).unwrap_or_default();
    match json["error"].as_str() {
        Some(reason) => bail!("{host} refused: {reason}"),
        None if answer.status().is_success() && json.is_object() => Ok(()),
        None => bail!("{host} is no steadyled controller: it answered {}", answer.status()),
    }
}

struct Upload<'a> {
    rest: &'a [u8],
    total: usize,
    bar: ProgressBar,
}

impl Read for Upload<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bar.update((self.total - self.rest.len()) as u64, self.total as u64);
        // Small pieces keep the bar moving.
        let piece = buffer.len().min(8 << 10);
        self.rest.read(&mut buffer[..piece])
    }
}

//! `steadyled image`: writes the update image of an ELF file.

use std::{
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use clap::Args;

use super::help;
use crate::{files::elf_image, shared::terminal::say};

#[derive(Args)]
#[command(after_help = help::IMAGE)]
pub struct ImageArgs {
    /// The ELF file that cargo built
    elf: PathBuf,
    /// The file to write, such as lamp.bin. Only an earlier image is replaced
    image: PathBuf,
    /// Write it even if a device that runs it could not be updated again
    #[arg(long)]
    force: bool,
}

pub fn run(args: &ImageArgs) -> Result<()> {
    let image = elf_image::for_update(&args.elf, &elf_image::read_file(&args.elf)?, args.force)?;
    let name = args.image.display();
    if holds_something_else(&args.image) {
        bail!("{name} is there already, and is no image; choose another name");
    }
    fs::write(&args.image, &image.bytes).with_context(|| format!("cannot write {name}"))?;
    say(&format!("Wrote {name}: {} bytes, for the {}.", image.bytes.len(), image.chip));
    Ok(())
}

fn holds_something_else(path: &Path) -> bool {
    let mut start = [0];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && !elf_image::is_image(&start)
}

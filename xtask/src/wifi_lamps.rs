//! The `wifi` template's project, and the edits of it that the tests send to it as updates.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use steadyled_boards::Board;

use crate::firmware::Variant;
use crate::package::Package;
use crate::project::{Project, WIFI};

const MAIN: &str = "src/main.rs";
const ON_RMT: &str = "    let rmt = Rmt::new(p.RMT).unwrap();
    let mut strip = rmt.strip(pin, STRIP, RmtConfig::new(), pixels).unwrap();
";
const ON_SPI: &str = "    let frame = steadyled_esp::frame_buffer!(STRIP.spi_words());
    let mut strip = steadyled_esp::spi_strip(p.SPI2, p.DMA_CH0, pin, STRIP, pixels, frame).unwrap();
";

/// A link takes most of a minute. So the second version is linked once, and reads its output and
/// its fault from the two bytes after this mark, which each copy of the ELF has changed.
const MARK: &str = "the test's choice: ";
const SECOND_VERSIONS: &[(&str, &[u8; 2])] = &[
    ("-v2", b"r-"),
    ("-v2-spi", b"s-"),
    ("-panics", b"rp"),
    ("-hangs", b"rh"),
    ("-spi-panics", b"sp"),
    ("-spi-hangs", b"sh"),
];
const PAUSE: &str = "Timer::after_millis(16).await;";
const FAULTS: &str = r#"match fault {
            b'p' if millis > 2000 => panic!("this version panics"),
            b'h' if millis > 2000 => loop {
                core::hint::spin_loop();
            },
            _ => Timer::after_millis(16).await,
        }"#;

/// Where [`build`] leaves the unedited project's ELF, with `suffix` for an edited one's.
pub fn elf(board: Board, suffix: &str) -> PathBuf {
    Variant::default_for(board).elf(&format!("{}{suffix}", WIFI.name))
}

pub fn build(board: Board, package: &Package) -> Result<()> {
    let project = Project::beside_firmware(WIFI, board)?;
    project.check_format()?;
    fs::create_dir_all(elf(board, "").parent().context("an ELF is in a folder")?)?;
    let built = project.build_as_firmware(package)?;
    fs::copy(&built, elf(board, ""))?;
    // The files that it read, for the check of the packages.
    fs::copy(built.with_extension("d"), elf(board, ".d"))?;

    project.edit(MAIN, ON_RMT, ON_SPI)?;
    project.edit(MAIN, "Rmt, RmtConfig, ", "")?;
    fs::copy(project.build_as_firmware(package)?, elf(board, "-spi"))?;

    edit_to_second_version(&project)?;
    let mut file = fs::read(project.build_as_firmware(package)?)?;
    let marks = file.windows(MARK.len()).enumerate().filter(|(_, it)| *it == MARK.as_bytes());
    let marks: Vec<_> = marks.map(|(at, _)| at + MARK.len()).collect();
    ensure!(marks.len() == 1, "the second version has its mark {} times", marks.len());
    for (suffix, choice) in SECOND_VERSIONS {
        file[marks[0]..][..2].copy_from_slice(*choice);
        fs::write(elf(board, suffix), &file)?;
    }
    Ok(())
}

/// From the first version on SPI.
fn edit_to_second_version(project: &Project) -> Result<()> {
    project.edit("Cargo.toml", "version = \"0.1.0\"", "version = \"0.2.0\"")?;
    project.edit(MAIN, "12 * led", "24 * led")?;
    project.edit(MAIN, "Hsv, ", "Hsv, Rmt, RmtConfig, ")?;
    project.edit(MAIN, PAUSE, FAULTS)?;

    let main = fs::read_to_string(project.folder.join(MAIN))?;
    let the_loop = main.split_once(ON_SPI).and_then(|(_, rest)| rest.strip_suffix("}\n"));
    let the_loop = the_loop.context("the template's `main` must come last")?;
    let length = MARK.len() + 2;
    let choice = format!(
        "    static CHOICE: [u8; {length}] = *b\"{MARK}??\";
    // SAFETY: it is a static. A plain read would take the value that it has here.
    let [.., output, fault] = unsafe {{ (&raw const CHOICE).read_volatile() }};
    if output == b'r' {{\n{ON_RMT}{the_loop}    }}\n{ON_SPI}"
    );
    project.edit(MAIN, ON_SPI, &choice)
}

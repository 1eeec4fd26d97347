//! Reads from an ELF file what goes into an image.

use anyhow::{Context, Error, Result, anyhow, bail};
use object::{
    LittleEndian, Object, ObjectSection, ObjectSymbol,
    elf::SHF_ALLOC,
    read::elf::{ElfFile32, SectionHeader},
};
use steadyled::Chip;

/// Where esp-hal records what a program was built for.
const METADATA: &str = ".espressif.metadata";
const HOST_PROGRAM: &str = "it is a program for a computer, not for an ESP32; a chip's is in a \
    folder like target/riscv32imc-unknown-none-elf/";

type Elf<'a> = ElfFile32<'a, LittleEndian>;

pub struct Program<'a> {
    pub chip: Chip,
    /// The oldest revision of the chip that it runs on: the major number times 100, plus the minor.
    pub oldest_revision: u16,
    pub entry: u32,
    /// Each loaded section's address and contents, in order of address.
    pub sections: Vec<(u32, &'a [u8])>,
}

pub fn is_elf(file: &[u8]) -> bool {
    file.starts_with(b"\x7fELF")
}

/// Refuses the programs of Windows and macOS, which are no ELF files.
pub fn refuse_host_program(file: &[u8]) -> Result<()> {
    match file {
        [b'M', b'Z', ..] | [0xcf, 0xfa, 0xed, 0xfe, ..] | [0xca, 0xfe, 0xba, 0xbe, ..] => {
            bail!(HOST_PROGRAM)
        }
        _ => Ok(()),
    }
}

pub fn read(file: &[u8]) -> Result<Program<'_>> {
    check_header(file)?;
    let elf = Elf::parse(file).map_err(damaged)?;
    let mut sections = Vec::new();
    for section in elf.sections() {
        let flags = section.elf_section_header().sh_flags(LittleEndian);
        let is_loaded = flags.contains(SHF_ALLOC);
        let (address, data) = (section.address() as u32, section.data().map_err(damaged)?);
        if is_loaded && address != 0 && !data.is_empty() {
            sections.push((address, data));
        }
    }
    sections.sort_by_key(|section| section.0);
    let (chip, oldest_revision) = built_for(&elf)?;
    Ok(Program { chip, oldest_revision, entry: elf.entry() as u32, sections })
}

fn check_header(file: &[u8]) -> Result<()> {
    const RISC_V: u16 = 243;
    const XTENSA: u16 = 94;
    const EXECUTABLE: u16 = 2;

    refuse_host_program(file)?;
    if !is_elf(file) {
        bail!("it is not an ELF file");
    }
    let header: &[u8; 20] = file.first_chunk().ok_or_else(|| damaged("it has no whole header"))?;
    let half = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
    match (header[4] == 1, half(18), half(16)) {
        (true, RISC_V | XTENSA, EXECUTABLE) => Ok(()),
        (true, RISC_V | XTENSA, _) => bail!("it is an object file or library, not a program"),
        (true, ..) => bail!("it is a program for another processor, not for an ESP32"),
        (false, ..) => bail!(HOST_PROGRAM),
    }
}

/// The chip, and its oldest revision.
fn built_for(elf: &Elf<'_>) -> Result<(Chip, u16)> {
    let revision = metadata(elf, "build_info.MIN_CHIP_REVISION").unwrap_or_default();
    let named = metadata(elf, "build_info.CHIP_NAME").map(|name| (name, revision));
    let (name, revision) = named.or_else(|| built_for_without_symbols(elf)).context(
        "it does not name its chip, so it is stripped or not built on esp-hal; give the file as \
         cargo built it, or an app image (.bin)",
    )?;
    let chip = Chip::ALL.iter().find(|chip| chip.id() == name);
    let chip =
        chip.with_context(|| format!("it is for the {name}, which steadyled does not support"))?;
    Ok((*chip, revision.parse().unwrap_or(0)))
}

fn metadata<'a>(elf: &Elf<'a>, key: &str) -> Option<&'a str> {
    let symbol = elf.symbol_by_name(key)?;
    let section = elf.section_by_index(symbol.section_index()?).ok()?;
    str::from_utf8(section.data_range(symbol.address(), symbol.size()).ok()??).ok()
}

/// A stripped file keeps the values, with nothing between them: the name, then the revision.
fn built_for_without_symbols<'a>(elf: &Elf<'a>) -> Option<(&'a str, &'a str)> {
    let values = elf.section_by_name(METADATA)?.data().ok()?;
    let text = &values[values.windows(5).position(|window| window == b"esp32")?..];
    let digits = |from: usize| text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let length = match text[5..] {
        // The C61, H21 and S31, unless the 1 starts a revision such as 102.
        [b'c', b'6', b'1', ..] | [b'h', b'2', b'1', ..] | [b's', b'3', b'1', ..]
            if digits(7) != 3 =>
        {
            8
        }
        [b'a'..=b'z', b'0'..=b'9', ..] => 7,
        _ => 5,
    };
    let (name, revision) = text[..length + digits(length)].split_at(length);
    str::from_utf8(name).ok().zip(str::from_utf8(revision).ok())
}

pub fn damaged(why: impl std::fmt::Display) -> Error {
    anyhow!("it is a cut or damaged ELF file ({why})")
}

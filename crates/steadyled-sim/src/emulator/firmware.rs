//! Reads an ELF file, or says what the file is instead.

use std::fmt;
use std::sync::Arc;

use object::read::elf::ElfFile32;
use object::{LittleEndian, Object, ObjectSection, ObjectSymbol, SymbolKind};
use steadyled::Chip;

use super::layout::{ESP32C3, ESP32C6, Layout};
use super::memory::Memory;

/// Debug, defmt and metadata sections are numbered from 0, and are not loaded.
const LOWEST_ADDRESS: u32 = 0x1_0000;

/// Where the ROM of each RISC-V chip that is not emulated has `memcpy`, from ESP-IDF's linker scripts.
const OTHER_ROMS: [(u32, &str); 4] = [
    (0x4000_048c, "ESP32-C2"),
    (0x4000_04a4, "ESP32-H2"),
    (0x4000_04bc, "ESP32-C5 or ESP32-C61"),
    (0x4fc0_026c, "ESP32-P4"),
];

/// Why a file cannot be run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError {
    /// The file is not an ELF file.
    NotElf,
    /// The file is an image for flashing, which has lost its symbols.
    FlashImage,
    /// The file is an ELF file of another kind, which the text describes.
    WrongTarget(String),
    /// The file is cut short or damaged, as the text describes.
    Damaged(String),
    /// The file has no symbol table.
    Stripped,
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotElf => {
                f.write_str("not an ELF file; the emulator runs ESP32-C3 and ESP32-C6 ELF files")
            }
            Self::FlashImage => {
                f.write_str("an ESP flash image, not an ELF file; give the ELF it was made from")
            }
            Self::WrongTarget(what) => {
                write!(
                    f,
                    "{what}; the emulator runs esp-hal ELF files for the ESP32-C3 and ESP32-C6 only"
                )
            }
            Self::Damaged(why) => write!(f, "a truncated or damaged ELF file: {why}"),
            Self::Stripped => f.write_str(
                "a stripped ELF file; the emulator finds ROM routines by their symbols, \
                 so build it with `strip = false`",
            ),
        }
    }
}

impl std::error::Error for LoadError {}

/// A function, variable or label of the firmware, or a ROM routine that it may call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// The demangled name, without a hash.
    pub name: String,
    /// The first address.
    pub address: u32,
    /// The size in bytes; 0 for a label or a ROM routine.
    pub size: u32,
}

/// An ESP32-C3 or ESP32-C6 program, ready to run.
#[derive(Clone)]
pub struct Firmware {
    pub(super) layout: &'static Layout,
    pub(super) entry: u32,
    pub(super) memory: Arc<Memory>,
    symbols: Arc<[Symbol]>,
}

impl fmt::Debug for Firmware {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Firmware({}, entry {:#010x})", self.layout.chip, self.entry)
    }
}

impl Firmware {
    /// Reads the contents of an ELF file.
    ///
    /// # Errors
    /// If the bytes are not a whole, unstripped program for one of those chips. The error says
    /// what they are.
    pub fn parse(bytes: &[u8]) -> Result<Self, LoadError> {
        check_header(bytes)?;
        let elf = ElfFile32::<LittleEndian>::parse(bytes).map_err(damaged)?;
        let symbols = read_symbols(&elf);
        let memcpy = symbols.iter().find(|symbol| symbol.name == "memcpy").map(|s| s.address);
        if let Some((_, chip)) = OTHER_ROMS.iter().find(|&&(at, _)| Some(at) == memcpy) {
            return Err(wrong(format!("an ELF file for the {chip}")));
        }
        // Every program has its trap vectors in SRAM, whose addresses tell the two chips apart.
        let is_c6 = elf.sections().any(|s| ESP32C6.data_ram.contains(&(s.address() as u32)));
        let layout = if is_c6 { &ESP32C6 } else { &ESP32C3 };
        let mut memory = Memory::new(layout);
        // Sections, as espflash takes them: a segment's padding can overlap SRAM's other view.
        for section in elf.sections() {
            let (address, data) = (section.address() as u32, section.data().map_err(damaged)?);
            if address >= LOWEST_ADDRESS && !data.is_empty() && !memory.place(address, data) {
                return Err(wrong(format!(
                    "an ELF file for another RISC-V chip, with a section at {address:#010x}"
                )));
            }
        }
        let entry = elf.entry() as u32;
        if memory.fetch(entry).is_none() {
            return Err(wrong(format!("a RISC-V ELF file with no code at its entry, {entry:#x}")));
        }
        if symbols.is_empty() {
            return Err(LoadError::Stripped);
        }
        for Symbol { name, address, .. } in &symbols {
            if name == "call_start_cpu0" {
                return Err(wrong("an ESP-IDF program"));
            }
            let in_rom = layout.rom_code.contains(address);
            if name == "memcpy" && in_rom && *address != layout.rom_memcpy {
                return Err(wrong("an ELF file for the ROM of another chip"));
            }
        }
        Ok(Self { layout, entry, memory: Arc::new(memory), symbols: symbols.into() })
    }

    /// The chip that the program was linked for.
    pub fn chip(&self) -> Chip {
        self.layout.chip
    }

    /// Every symbol, in order of address.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The symbol that holds `address`, or else the label just before it.
    pub fn symbol_at(&self, address: u32) -> Option<&Symbol> {
        if address < LOWEST_ADDRESS {
            return None;
        }
        let before = &self.symbols[..self.symbols.partition_point(|s| s.address <= address)];
        // Assembly labels have no size. ROM entries are one jump each.
        let reach = if self.layout.rom_code.contains(&address) { 4 } else { 0x400 };
        match before.iter().rfind(|symbol| symbol.size > 0) {
            Some(symbol) if address - symbol.address < symbol.size => Some(symbol),
            _ => before.last().filter(|label| label.size == 0 && address - label.address < reach),
        }
    }
}

fn wrong(what: impl Into<String>) -> LoadError {
    LoadError::WrongTarget(what.into())
}

fn damaged(error: object::Error) -> LoadError {
    LoadError::Damaged(error.to_string())
}

fn check_header(bytes: &[u8]) -> Result<(), LoadError> {
    if !bytes.starts_with(b"\x7fELF") {
        // The magic byte, a segment count and a flash mode. A merged ESP32 image starts at 0x1000.
        let is_image = |at| matches!(bytes.get(at..), Some([0xe9, 1..=16, 0..=5, ..]));
        let padded = bytes.first() == Some(&0xff) && is_image(0x1000);
        return Err(if is_image(0) || padded { LoadError::FlashImage } else { LoadError::NotElf });
    }
    let Some(header) = bytes.get(..52) else {
        return Err(LoadError::Damaged(format!("{} bytes do not hold a header", bytes.len())));
    };
    let half = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
    let (is_32_bit, kind, machine) = (header[4] == 1, half(16), half(18));
    let processor = match machine {
        243 if is_32_bit && kind == 2 => return Ok(()),
        243 if is_32_bit => return Err(wrong("a RISC-V object file or library, not a program")),
        243 => "64-bit RISC-V",
        94 => "Xtensa (ESP32, ESP32-S2 or ESP32-S3)",
        3 => "x86",
        62 => "x86-64",
        40 => "Arm",
        183 => "64-bit Arm",
        _ => return Err(wrong(format!("an ELF file for machine type {machine}"))),
    };
    Err(wrong(format!("an ELF file for {processor}")))
}

fn read_symbols(elf: &ElfFile32<'_, LittleEndian>) -> Vec<Symbol> {
    let mut symbols: Vec<Symbol> = elf
        .symbols()
        .filter(|s| {
            !s.is_undefined() && !matches!(s.kind(), SymbolKind::File | SymbolKind::Section)
        })
        .filter_map(|symbol| {
            let name = symbol.name().ok()?;
            let is_assembler_mark =
                name.is_empty() || name.starts_with('$') || name.starts_with(".L");
            (!is_assembler_mark).then(|| Symbol {
                // Names reach terminals in faults and profiles.
                name: format!("{:#}", rustc_demangle::demangle(name))
                    .replace(char::is_control, "?"),
                address: symbol.address() as u32,
                size: symbol.size() as u32,
            })
        })
        .collect();
    // Of a routine's aliases the shortest comes last, where `symbol_at` finds it.
    symbols.sort_by_key(|symbol| (symbol.address, std::cmp::Reverse(symbol.name.len())));
    symbols
}

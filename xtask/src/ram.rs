//! How a linked program divides the chip's RAM.

use std::path::Path;
use std::{fmt, fs};

use anyhow::{Context, Result};
use object::read::elf::ElfFile32;
use object::{LittleEndian, Object, ObjectSection};

/// In bytes.
pub struct Ram {
    variables: u64,
    /// What the bootloader had used. It holds only what needs no first value, such as a heap.
    reclaimed: u64,
    /// All that the variables leave.
    pub stack: u64,
}

impl Ram {
    pub fn of(elf: &Path) -> Result<Self> {
        let bytes = fs::read(elf)?;
        let file = ElfFile32::<LittleEndian>::parse(&*bytes)?;
        let size = |name| file.section_by_name(name).map(|section| section.size());
        Ok(Self {
            variables: [".data", ".data.wifi", ".bss", ".noinit"].into_iter().flat_map(size).sum(),
            reclaimed: size(".dram2_uninit").unwrap_or(0),
            stack: size(".stack").context("the program has no stack")?,
        })
    }
}

impl fmt::Display for Ram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [variables, reclaimed, stack] =
            [self.variables, self.reclaimed, self.stack].map(with_commas);
        write!(f, "variables {variables} bytes, reclaimed RAM {reclaimed}, stack {stack}")
    }
}

pub fn with_commas(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", with_commas(thousands), number % 1000),
    }
}

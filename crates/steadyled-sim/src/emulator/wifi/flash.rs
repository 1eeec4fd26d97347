//! A 4 MB NOR flash, behind the ROM's routines.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use steadyled_wave::{MICROSECOND, MILLISECOND, NANOSECOND, Picos};

use crate::emulator::cpu::A0;
use crate::emulator::{Cause, Emulator, Firmware};

pub(super) const SIZE: usize = 4 << 20;
const ERASED: u8 = 0xff;
const PAGE: usize = 256;
const SECTOR: usize = 4 << 10;
const BLOCK: usize = 64 << 10;

/// Typical for a W25Q16.
const PAGE_WRITE: Picos = 700 * MICROSECOND;
const SECTOR_ERASE: Picos = 30 * MILLISECOND;
const BLOCK_ERASE: Picos = 150 * MILLISECOND;
/// On one data line at 40 MHz.
const BYTE_READ: Picos = 200 * NANOSECOND;
const COMMAND: Picos = 2 * MICROSECOND;

/// Gives how long the flash is busy, or `None` if the ROM refuses the arguments.
type Routine = fn(&mut Flash, &mut Emulator, [u32; 3]) -> Result<Option<Picos>, Cause>;

pub(super) struct Flash {
    pub bytes: Vec<u8>,
    changed_sectors: BTreeSet<usize>,
    routines: HashMap<u32, Routine>,
}

impl Flash {
    pub fn new(mut bytes: Vec<u8>) -> Self {
        bytes.resize(SIZE, ERASED);
        Self { bytes, changed_sectors: BTreeSet::new(), routines: HashMap::new() }
    }

    /// Finds the routines' addresses.
    pub fn connect(&mut self, firmware: &Firmware) {
        let symbols = firmware.symbols().iter();
        let in_rom = symbols.filter(|symbol| firmware.layout.rom_code.contains(&symbol.address));
        self.routines =
            in_rom.filter_map(|symbol| Some((symbol.address, find(&symbol.name)?))).collect();
    }

    /// Serves the routine at which the chip has stopped, if it is one of the flash's.
    pub fn serve(&mut self, chip: &mut Emulator) -> Option<Result<(), Cause>> {
        let routine = *self.routines.get(&chip.cpu.pc)?;
        let arguments = std::array::from_fn(|index| chip.cpu.x[A0 + index]);
        Some(routine(self, chip, arguments).map(|busy| {
            chip.held_until = chip.now + COMMAND + busy.unwrap_or(0);
            chip.return_with(busy.is_none().into());
        }))
    }

    pub fn take_changes(&mut self) -> Vec<Range<usize>> {
        let mut ranges = Vec::<Range<usize>>::new();
        for sector in std::mem::take(&mut self.changed_sectors) {
            match ranges.last_mut() {
                Some(last) if last.end == sector * SECTOR => last.end += SECTOR,
                _ => ranges.push(sector * SECTOR..(sector + 1) * SECTOR),
            }
        }
        ranges
    }

    fn change(&mut self, range: Range<usize>) -> &mut [u8] {
        self.changed_sectors.extend(units(&range, SECTOR));
        &mut self.bytes[range]
    }

    fn erase(&mut self, number: u32, size: usize) -> Option<()> {
        let range = within(u64::from(number) * size as u64, size as u32)?;
        self.change(range).fill(ERASED);
        Some(())
    }
}

fn find(name: &str) -> Option<Routine> {
    Some(match name.strip_prefix("esp_rom_spiflash_")? {
        "unlock" => |_, _, _| Ok(Some(0)),
        "read" => |flash, chip, [from, to, length]| {
            let Some(range) = within(from.into(), length) else { return Ok(None) };
            chip.write_bytes(to, &flash.bytes[range])?;
            Ok(Some(Picos::from(length) * BYTE_READ))
        },
        "write" => |flash, chip, [to, from, length]| {
            let range = within(to.into(), length).filter(|_| (to | length).is_multiple_of(4));
            let Some(range) = range else { return Ok(None) };
            let (data, pages) = (chip.read_bytes(from, length)?, units(&range, PAGE).len());
            // Only an erase sets bits.
            flash.change(range).iter_mut().zip(data).for_each(|(cell, byte)| *cell &= byte);
            Ok(Some(pages as Picos * PAGE_WRITE))
        },
        "erase_sector" => |flash, _, [n, ..]| Ok(flash.erase(n, SECTOR).map(|()| SECTOR_ERASE)),
        "erase_block" => |flash, _, [n, ..]| Ok(flash.erase(n, BLOCK).map(|()| BLOCK_ERASE)),
        _ => return None,
    })
}

fn within(start: u64, length: u32) -> Option<Range<usize>> {
    let end = start + u64::from(length);
    (end <= SIZE as u64).then_some(start as usize..end as usize)
}

/// The numbers of the pages or sectors that a range touches.
fn units(range: &Range<usize>, size: usize) -> Range<usize> {
    if range.is_empty() { 0..0 } else { range.start / size..range.end.div_ceil(size) }
}

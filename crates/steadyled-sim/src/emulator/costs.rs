//! What a chip spends beyond one cycle an instruction. `docs/simulation.md` gives the sources.
//!
//! esp-println masks interrupts from a line's first byte to its last.
//!
//! - UART: The ROM's routines send at 115,200 baud from a FIFO of 128 bytes. esp-println waits for
//!   it to empty after each 32 bytes, and after each piece of the line.
//! - USB: Each piece is a packet. The computer takes it at once, at 12 Mbit/s with 13 bytes of
//!   overhead. A real one may come later.
//!
//! The S3, C5 and H2 use the same code. On the S2 it also waits for the UART. On the ESP32, and on
//! the P4's UART, it waits only for room in the FIFO.

use std::ops::Range;

use steadyled_wave::{MICROSECOND, Picos};

use super::decode::Op;
use super::layout::Layout;

/// Cycles beyond the instruction's own one.
pub(super) const JUMP: u64 = 2;
const PERIPHERAL_STORE: u64 = 8 - 1;
const PERIPHERAL_LOAD: u64 = 10 - 1;
const CACHE_MISS: u64 = 338;

const LINE_BYTES: u32 = 32;
const WAYS: usize = 8;
const SETS: usize = 16 * 1024 / LINE_BYTES as usize / WAYS;
/// Flash is never mapped at the top of the address space.
const NO_LINE: u32 = u32::MAX;

/// Where esp-println's `auto` mode prints, which depends on the cable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Console {
    /// No computer is on the chip's USB port, so it prints to UART0 at 115,200 baud.
    #[default]
    Uart,
    /// A computer is on the chip's USB port, and takes each packet as fast as the cable allows.
    Usb,
}

/// A chip's costs, for [`Emulator::with_costs`](super::Emulator::with_costs): jumps, peripheral
/// accesses, misses in the flash cache, and printing. They are other people's measurements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Costs {
    empty_every: Option<Picos>,
    pub(super) console: Console,
}

impl Costs {
    /// The shortest period of [`Self::with_cache_emptied_every`]. It outlasts two misses at 80 MHz.
    pub const SHORTEST_PERIOD: Picos = 10 * MICROSECOND;

    /// With a cache that only the firmware's own code and data displace, and a UART console.
    pub fn new() -> Self {
        Self::default()
    }

    /// Empties the flash cache at each multiple of `period`, as a large program or the radio's
    /// code would. A period below [`Self::SHORTEST_PERIOD`] counts as that.
    #[must_use]
    pub fn with_cache_emptied_every(self, period: Picos) -> Self {
        Self { empty_every: Some(period.max(Self::SHORTEST_PERIOD)), ..self }
    }

    /// Chooses the console.
    #[must_use]
    pub fn with_console(self, console: Console) -> Self {
        Self { console, ..self }
    }
}

/// The costs of one run, with the state of its flash cache.
pub(super) struct Meter {
    flash: [Range<u32>; 2],
    /// Line numbers, the most recently used first.
    sets: Box<[[u32; WAYS]; SETS]>,
    empty_every: Option<Picos>,
    next_emptying: Picos,
}

impl Meter {
    pub fn new(costs: Costs, layout: &Layout) -> Self {
        Self {
            flash: [layout.flash_code.clone(), layout.flash_data.clone()],
            sets: Box::new([[NO_LINE; WAYS]; SETS]),
            empty_every: costs.empty_every,
            next_emptying: costs.empty_every.unwrap_or(Picos::MAX),
        }
    }

    /// Empties the cache if that is due, and gives the time when it next is.
    pub fn advance(&mut self, now: Picos) -> Picos {
        if let Some(period) = self.empty_every.filter(|_| now >= self.next_emptying) {
            self.sets.fill([NO_LINE; WAYS]);
            self.next_emptying = (now / period * period).saturating_add(period);
        }
        self.next_emptying
    }

    /// Reads `size` bytes through the cache, if they are in flash. Gives the cycles of the misses.
    #[inline]
    pub fn read(&mut self, address: u32, size: u32) -> u64 {
        let mut cycles = 0;
        for line in self.lines(address, size) {
            let set = &mut self.sets[line as usize % SETS];
            let way = set.iter().position(|&held| held == line);
            cycles += if way.is_none() { CACHE_MISS } else { 0 };
            if way != Some(0) {
                set.copy_within(..way.unwrap_or(WAYS - 1), 1);
                set[0] = line;
            }
        }
        cycles
    }

    /// Whether [`Self::read`] would cost nothing.
    pub fn holds(&self, address: u32, size: u32) -> bool {
        self.lines(address, size).all(|line| self.sets[line as usize % SETS].contains(&line))
    }

    #[inline]
    fn lines(&self, address: u32, size: u32) -> Range<u32> {
        let in_flash = self.flash.iter().any(|range| range.contains(&address));
        if in_flash { address / LINE_BYTES..(address + size).div_ceil(LINE_BYTES) } else { 0..0 }
    }
}

/// The bytes that `op` loads, if it does.
pub(super) fn load_size(op: Op) -> Option<u32> {
    match op {
        Op::Lb | Op::Lbu => Some(1),
        Op::Lh | Op::Lhu => Some(2),
        Op::Lw | Op::Lr | Op::Amo(_) => Some(4),
        _ => None,
    }
}

/// The cycles that `op` takes beyond its first, but for cache misses.
#[inline]
pub(super) fn extra_cycles(op: Op, jumped: bool, is_peripheral: impl FnOnce() -> bool) -> u64 {
    let access = match op {
        Op::Jump | Op::Mret => return JUMP,
        Op::Branch(_) if jumped => return JUMP,
        Op::Sb | Op::Sh | Op::Sw => PERIPHERAL_STORE,
        _ if load_size(op).is_some() => PERIPHERAL_LOAD,
        _ => return 0,
    };
    if is_peripheral() { access } else { 0 }
}

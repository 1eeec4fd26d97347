//! Maps interrupt sources to the CPU's lines, and picks the line to serve.

use super::registers::RegisterPage;
use crate::emulator::layout::Layout;

const ENABLE: u32 = 0x00;
const EDGE_TYPE: u32 = 0x04;
const CLEAR: u32 = 0x08;
const PENDING: u32 = 0x0c;
const PRIORITY: u32 = 0x10;
const THRESHOLD: u32 = 0x90;

pub(super) struct InterruptMatrix {
    layout: &'static Layout,
    /// Each source's line, and then the sources' levels.
    pub routes: RegisterPage,
    /// The four sources that software raises.
    pub software: [bool; 4],
    /// The lines that the CPU's own registers let through.
    pub unmasked: u32,
    controller: RegisterPage,
    levels: u32,
    edges: u32,
}

impl InterruptMatrix {
    pub fn new(layout: &'static Layout) -> Self {
        Self {
            layout,
            routes: RegisterPage::new(&[]),
            software: [false; 4],
            unmasked: if layout.has_mie { 0 } else { !0 },
            controller: RegisterPage::new(&[]),
            levels: 0,
            edges: 0,
        }
    }

    pub fn read_controller(&self, offset: u32) -> u32 {
        self.controller[offset]
    }

    pub fn write_controller(&mut self, offset: u32, value: u32) {
        self.controller[offset] = value;
        if offset == CLEAR {
            self.edges &= !value;
        }
    }

    /// Takes the peripherals' levels, and gives the line that asks for the CPU.
    pub fn update(&mut self, mut sources: u128) -> Option<u32> {
        for (source, raised) in (self.layout.sources.first_software..).zip(self.software) {
            sources |= u128::from(raised) << source;
        }
        let (status, words) = self.layout.sources.status;
        (0..words).for_each(|n| self.routes[status + 4 * n] = (sources >> (32 * n)) as u32);
        // Line 0 means "not connected".
        let levels = set_bits(sources)
            .fold(0, |lines, source| lines | 1 << (self.routes[4 * source] & 31))
            & self.layout.external_lines;
        let registers = &mut self.controller;
        self.edges = (self.edges | levels & !self.levels) & registers[EDGE_TYPE];
        self.levels = levels;
        registers[PENDING] = (self.edges | levels & !registers[EDGE_TYPE]) & registers[ENABLE];
        let priority = |line: u32| registers[PRIORITY + 4 * line] & 15;
        set_bits((registers[PENDING] & self.unmasked).into())
            .filter(|&line| priority(line) >= (registers[THRESHOLD] & 15).max(1))
            .max_by_key(|&line| (priority(line), std::cmp::Reverse(line)))
    }
}

fn set_bits(mut bits: u128) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(lowest)
    })
}

//! The optional profile, and the watches of handlers, the stack and critical sections.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::layout::Layout;

/// What the instruction at one address has cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Spent {
    pub instructions: u64,
    pub extra_cycles: u64,
}

#[derive(Default)]
pub(super) struct Masking {
    /// The cycle count at which the present critical section began, or last slept.
    since: Option<u64>,
    pub longest_cycles: u64,
}

impl Masking {
    /// An instruction has left interrupts enabled or not, and `began` a critical section or not.
    pub fn note(&mut self, cycles: u64, began: bool, enabled: bool, sleeps: bool) {
        if let Some(since) = self.since {
            self.longest_cycles = self.longest_cycles.max(cycles - since);
        }
        if enabled {
            self.since = None;
        } else if began || sleeps {
            self.since = Some(cycles);
        }
    }
}

pub(super) struct Observer {
    layout: &'static Layout,
    pub profile: Option<HashMap<u32, Spent>>,
    pub masking: Option<Masking>,
    pub watched: Vec<u32>,
    pub handler_entries: u64,
    /// Each address in flash or ROM, with the instruction that used it.
    pub flash_use: BTreeSet<(u32, u32)>,
    pub stack: Range<u32>,
    /// The most bytes of `stack` that were in use.
    pub peak_stack: Option<u32>,
    /// 1 in a watched handler, and more in traps that interrupt it.
    depth: u32,
}

impl Observer {
    pub fn new(layout: &'static Layout) -> Self {
        let (watched, flash_use, stack, peak_stack) = Default::default();
        Self {
            layout,
            profile: None,
            masking: None,
            watched,
            handler_entries: 0,
            flash_use,
            stack,
            peak_stack,
            depth: 0,
        }
    }

    pub fn is_on(&self) -> bool {
        self.profile.is_some() || self.masking.is_some() || !self.watched.is_empty()
    }

    pub fn in_handler(&self) -> bool {
        self.depth > 0
    }

    pub fn executed(&mut self, pc: u32, count: u64) {
        if let Some(profile) = &mut self.profile {
            profile.entry(pc).or_default().instructions += count;
        }
        if self.depth == 0 && self.watched.contains(&pc) {
            self.depth = 1;
            self.handler_entries += 1;
        }
        self.accessed(pc, pc);
    }

    pub fn waited(&mut self, pc: u32, cycles: u64) {
        if let Some(profile) = &mut self.profile {
            profile.entry(pc).or_default().extra_cycles += cycles;
        }
    }

    #[inline(always)]
    pub fn stack_at(&mut self, pointer: u32) {
        if self.stack.contains(&pointer) {
            self.peak_stack = self.peak_stack.max(Some(self.stack.end - pointer));
        }
    }

    /// The stack pointer has a new value, which may have been computed `from` the old one.
    #[inline(always)]
    pub fn stack_moved(&mut self, from: Option<u32>, to: u32) {
        let Range { start, end } = self.stack;
        if to < start && from.is_some_and(|from| self.stack.contains(&from)) {
            self.peak_stack = self.peak_stack.max(Some(end - to));
        }
        self.stack_at(to);
    }

    pub fn accessed(&mut self, address: u32, pc: u32) {
        if self.in_handler() && self.layout.is_flash_or_rom(address) {
            self.flash_use.insert((address, pc));
        }
    }

    pub fn trapped(&mut self) {
        self.depth += u32::from(self.in_handler());
    }

    pub fn returned(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }
}

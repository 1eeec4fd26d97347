//! An out channel: it walks a chain of descriptors and keeps its FIFO full.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Ram, layout::Layout};
use crate::violations::Violations;

/// How far the reading of memory runs ahead of the peripheral.
pub const FIFO_BYTES: usize = 32;

/// A bit of `out_conf1`.
const CHECK_OWNER: u32 = 1 << 12;

/// Bits of a descriptor's first word.
const OWNED_BY_DMA: u32 = 1 << 31;
const EOF: u32 = 1 << 30;

#[derive(Clone, Debug)]
struct Descriptor {
    address: u32,
    eof: bool,
    /// The part of the RAM that is still to be read.
    unread: Range<usize>,
    next: u32,
    /// A restart asked for `next` to be read again.
    relink: bool,
}

#[derive(Clone, Debug, Default)]
enum State {
    #[default]
    Parked,
    Fetch(u32),
    /// Reads this descriptor's link again, after a restart.
    Relink(u32),
    Reading(Descriptor),
}

/// An EOF descriptor whose last byte is in the FIFO.
#[derive(Clone, Copy, Debug)]
struct End {
    address: u32,
    of_chain: bool,
}

#[derive(Clone, Debug)]
pub struct Channel {
    layout: &'static Layout,
    number: usize,
    pub conf0: u32,
    pub conf1: u32,
    pub peripheral: u32,
    pub int_raw: u32,
    pub int_enable: u32,
    /// The descriptor that was fetched last, and the last one whose EOF was flagged.
    pub fetched: u32,
    pub eof_address: u32,
    state: State,
    fifo: VecDeque<(u8, Option<End>)>,
}

impl Channel {
    pub fn new(layout: &'static Layout, number: usize) -> Self {
        Self {
            layout,
            number,
            conf0: layout.conf0_at_reset,
            conf1: 0,
            peripheral: layout.peripheral_select.map_or(layout.peripheral, |_| 63),
            int_raw: 0,
            int_enable: 0,
            fetched: 0,
            eof_address: 0,
            state: State::Parked,
            fifo: VecDeque::new(),
        }
    }

    pub fn is_parked(&self) -> bool {
        matches!(self.state, State::Parked)
    }

    pub fn waiting_bytes(&self) -> usize {
        self.fifo.len()
    }

    pub fn start(&mut self, address: u32, violations: &mut Violations) {
        if !self.is_parked() || !self.fifo.is_empty() {
            self.report(violations, "was started with an earlier transfer's data, and no reset");
        }
        if self.conf0 & self.layout.conf_bits.reset == 0 {
            self.state = State::Fetch(address);
        }
    }

    pub fn restart(&mut self) {
        match &mut self.state {
            State::Parked if self.fetched != 0 => self.state = State::Relink(self.fetched),
            // The appended descriptors are found when this one ends.
            State::Reading(descriptor) => descriptor.relink = true,
            _ => {}
        }
    }

    /// Reads no more. What is in the FIFO stays.
    pub fn stop(&mut self) {
        self.state = State::Parked;
    }

    pub fn reset(&mut self) {
        self.stop();
        self.fifo.clear();
        self.fetched = 0;
    }

    /// How many bytes can be taken before a flag may rise or a descriptor be written.
    pub fn quiet_bytes(&self) -> Option<usize> {
        let end = self.fifo.iter().position(|(_, end)| end.is_some());
        let read = match &self.state {
            State::Reading(descriptor) => Some(descriptor.unread.len().saturating_sub(1)),
            State::Parked => None,
            State::Fetch(_) | State::Relink(_) => Some(0),
        };
        end.into_iter().chain(read).min()
    }

    pub fn take(&mut self) -> Option<u8> {
        let (byte, end) = self.fifo.pop_front()?;
        end.into_iter().for_each(|end| self.flag(end));
        Some(byte)
    }

    pub fn fill(&mut self, ram: &mut dyn Ram, violations: &mut Violations) {
        loop {
            let step = match &mut self.state {
                State::Parked => return,
                &mut State::Fetch(address) => self.fetch(address, ram),
                &mut State::Relink(address) => {
                    self.words(address, ram).map(|[.., next]| self.follow(next))
                }
                State::Reading(_) if self.fifo.len() == FIFO_BYTES => return,
                State::Reading(descriptor) => {
                    self.fifo.extend(descriptor.unread.next().map(|at| (ram.load(at), None)));
                    if descriptor.unread.is_empty() {
                        let descriptor = descriptor.clone();
                        self.finish(&descriptor, ram);
                    }
                    Ok(())
                }
            };
            if let Err(what) = step {
                self.state = State::Parked;
                self.int_raw |= self.layout.flags.descriptor_error;
                self.report(violations, what);
            }
        }
    }

    fn words(&self, address: u32, ram: &dyn Ram) -> Result<[u32; 3], &'static str> {
        let span = self
            .layout
            .span(address, 12, ram.size())
            .filter(|_| address.is_multiple_of(self.layout.descriptor_alignment));
        let span = span.ok_or("met a descriptor that is unaligned or outside internal RAM")?;
        let word = |at| u32::from_le_bytes(std::array::from_fn(|index| ram.load(at + index)));
        Ok([0, 4, 8].map(|offset| word(span.start + offset)))
    }

    fn fetch(&mut self, address: u32, ram: &dyn Ram) -> Result<(), &'static str> {
        let [flags, buffer, next] = self.words(address, ram)?;
        self.fetched = address;
        if self.conf1 & CHECK_OWNER != 0 && flags & OWNED_BY_DMA == 0 {
            return Err("met a descriptor that the CPU owns");
        }
        let unread = self.layout.span(buffer, flags >> 12 & 0xfff, ram.size());
        let unread = unread.ok_or("met a buffer outside internal RAM")?;
        if unread.is_empty() {
            return Err("met a descriptor of length 0");
        }
        let eof = flags & EOF != 0;
        self.state = State::Reading(Descriptor { address, eof, unread, next, relink: false });
        Ok(())
    }

    fn finish(&mut self, descriptor: &Descriptor, ram: &mut dyn Ram) {
        let &Descriptor { address, mut next, .. } = descriptor;
        if descriptor.relink {
            next = self.words(address, ram).map_or(0, |[.., next]| next);
        }
        if self.conf0 & self.layout.conf_bits.write_back != 0 {
            let owner_byte = (address - self.layout.ram.start) as usize + 3;
            ram.store(owner_byte, ram.load(owner_byte) & 0x7f);
        }
        self.int_raw |= self.layout.flags.done;
        if descriptor.eof {
            let end = End { address, of_chain: next == 0 };
            match self.fifo.back_mut() {
                Some((_, last)) if self.conf0 & self.layout.conf_bits.eof_when_taken != 0 => {
                    *last = Some(end)
                }
                _ => self.flag(end),
            }
        }
        self.follow(next);
    }

    fn follow(&mut self, next: u32) {
        self.state = if next == 0 { State::Parked } else { State::Fetch(next) };
    }

    fn flag(&mut self, end: End) {
        let flags = &self.layout.flags;
        self.int_raw |= flags.eof | if end.of_chain { flags.total_eof } else { 0 };
        self.eof_address = end.address;
    }

    fn report(&self, violations: &mut Violations, what: &str) {
        violations.report(format_args!("out channel {} {what}", self.number));
    }
}

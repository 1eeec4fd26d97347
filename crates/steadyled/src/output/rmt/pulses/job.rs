//! The interrupt handler's side of raw channels: copying between a buffer and a ring.
//!
//! Like the strips' side, it must not panic or call into flash.

use core::{ptr::NonNull, task::Waker};

use super::receiver_registers::Receiver;
use crate::output::rmt::{
    Bus,
    registers::Sender,
    ring::{END_MARKER, Ring, WORD},
};

/// The tick count of an entry. The bit above it is the level.
pub(super) const TICKS: u16 = 0x7fff;
/// Marks a ring word that the receiver has not written: no entry that it writes is this long.
const UNWRITTEN: u32 = u32::MAX;

/// The state of all raw channels. It is apart from the engine, so that strips do not pay for it.
#[derive(Debug)]
pub struct Jobs {
    pub(super) slots: [Job; 8],
    /// For a port that reaches [`Self::serve`] by pointer, so that it is linked only if it is used.
    pub entry: fn(&mut Jobs, u32) -> bool,
}

// SAFETY: each job points to a `'static` buffer that its owner leaves alone while the job runs.
unsafe impl Send for Jobs {}

impl Jobs {
    /// No job is running.
    pub const fn new(entry: fn(&mut Jobs, u32) -> bool) -> Self {
        Self { slots: [const { Job::new() }; 8], entry }
    }

    /// Handles the interrupt `flags`. Returns whether a task waits for a job that has ended.
    #[inline(always)]
    pub fn serve(&mut self, bus: impl Bus, flags: u32) -> bool {
        let (mut wake, mut channel) = (false, 0);
        while let Some(job) = self.slots.get_mut(usize::from(channel)) {
            match job.state {
                State::Sending | State::Late => job.serve_sender(Sender { bus, channel }, flags),
                State::Receiving => job.serve_receiver(Receiver { bus, channel }, flags),
                State::Idle | State::Done | State::Failed => {}
            }
            wake |= job.waker.is_some() && !job.is_running();
            channel += 1;
        }
        wake
    }

    pub(in crate::output::rmt) fn take_waker(&mut self) -> Option<Waker> {
        self.slots.iter_mut().filter(|job| !job.is_running()).find_map(|job| job.waker.take())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Idle,
    Sending,
    /// Running out its ring, after a refill that may have been late.
    Late,
    Receiving,
    Done,
    Failed,
}

/// One raw channel's transfer.
#[derive(Debug)]
pub(super) struct Job {
    pub state: State,
    entries: NonNull<[u16]>,
    /// The next entry to send or to fill.
    pub next: usize,
    /// The rounds yet to be written into the ring; `None` is for ever.
    rounds: Option<u32>,
    ring: Ring,
    /// The address of a sender's end marker, or of the next word that a receiver takes.
    cursor: u32,
    wraps: bool,
    pub waker: Option<Waker>,
}

impl Job {
    pub const fn new() -> Self {
        Self {
            state: State::Idle,
            entries: NonNull::slice_from_raw_parts(NonNull::dangling(), 0),
            next: 0,
            rounds: None,
            ring: Ring::EMPTY,
            cursor: 0,
            wraps: false,
            waker: None,
        }
    }

    #[inline(always)]
    pub fn is_running(&self) -> bool {
        matches!(self.state, State::Sending | State::Late | State::Receiving)
    }

    /// Fills the ring of a stopped channel, which is then ready to start.
    ///
    /// # Safety
    ///
    /// `entries` are not empty, and stay valid and unchanged while the job runs.
    pub unsafe fn load(
        &mut self,
        bus: impl Bus,
        ring: Ring,
        entries: NonNull<[u16]>,
        rounds: Option<u32>,
    ) {
        (self.state, self.entries, self.next, self.rounds) = (State::Sending, entries, 0, rounds);
        (self.ring, self.cursor) = (ring, ring.start);
        self.append(bus, ring.size - WORD);
    }

    /// Writes no more. The job ends when the reader meets a marker.
    pub fn run_out(&mut self) {
        self.rounds = Some(0);
    }

    /// The same guard as a strip's, but pulses cannot be sent again: a late refill is an error.
    #[inline(always)]
    fn serve_sender(&mut self, sender: Sender<impl Bus>, flags: u32) {
        let layout = sender.bus.layout();
        if flags & layout.stop_flags(sender.channel) != 0 {
            let whole = self.state == State::Sending && self.rounds == Some(0);
            let faulted = flags & layout.error_flag(sender.channel) != 0;
            self.state = if whole && !faulted { State::Done } else { State::Failed };
        } else if flags & layout.threshold_flag(sender.channel) != 0 && self.rounds != Some(0) {
            let old_marker = self.cursor;
            let unread = self.ring.distance(sender.reader(), old_marker);
            if unread < self.ring.size - WORD {
                self.append(sender.bus, self.ring.size - WORD - unread);
                let margin = self.ring.distance(sender.reader(), old_marker);
                if !self.ring.is_clear_of_marker(margin) || sender.has_stopped() {
                    (self.state, self.rounds) = (State::Late, Some(0));
                }
            }
        }
    }

    /// Fills up to `room` bytes of the ring, and replaces the old marker last.
    #[inline(always)]
    fn append(&mut self, bus: impl Bus, mut room: u32) {
        let (old_marker, first_word) = (self.cursor, self.next_word());
        loop {
            (self.cursor, room) = (self.ring.after(self.cursor), room - WORD);
            if room == 0 || self.rounds == Some(0) {
                break;
            }
            bus.write(self.cursor, self.next_word());
        }
        bus.write(self.cursor, END_MARKER);
        bus.write(old_marker, first_word);
    }

    #[inline(always)]
    fn next_word(&mut self) -> u32 {
        self.next_entry() | self.next_entry() << 16
    }

    /// After the last entry comes 0, which is an end marker in either half of a word.
    #[inline(always)]
    fn next_entry(&mut self) -> u32 {
        if self.rounds == Some(0) {
            return END_MARKER;
        }
        // SAFETY: `load`'s caller keeps the entries, and `next` stays below their number.
        let entry = unsafe { self.entries.cast::<u16>().add(self.next).read() };
        self.next += 1;
        if self.next == self.entries.len() {
            self.next = 0;
            if let Some(rounds) = &mut self.rounds {
                *rounds -= 1;
            }
        }
        entry.into()
    }

    /// Readies the ring of a stopped channel to receive.
    ///
    /// # Safety
    ///
    /// `entries` stay valid, and nothing else uses them while the job runs.
    pub unsafe fn listen(
        &mut self,
        bus: impl Bus,
        ring: Ring,
        entries: NonNull<[u16]>,
        wraps: bool,
    ) {
        (self.state, self.entries, self.next) = (State::Receiving, entries, 0);
        (self.ring, self.cursor, self.wraps) = (ring, ring.start, wraps);
        ring.fill(bus, UNWRITTEN);
    }

    #[inline(always)]
    fn serve_receiver(&mut self, receiver: Receiver<impl Bus>, flags: u32) {
        if flags & receiver.flags() == 0 {
            return;
        }
        if flags & receiver.error_flag() != 0 || !self.drain(receiver.bus) {
            self.state = State::Failed;
        } else if flags & receiver.end_flag() != 0 {
            self.state = State::Done;
        } else {
            return;
        }
        receiver.stop();
    }

    /// Takes the words that have come. Returns `false` if the buffer or the ring has overflowed.
    #[inline(always)]
    fn drain(&mut self, bus: impl Bus) -> bool {
        loop {
            let word = bus.read(self.cursor);
            let (first, second) = (word as u16, (word >> 16) as u16);
            if first == UNWRITTEN as u16 || second == UNWRITTEN as u16 {
                return true;
            }
            if self.wraps {
                // No flag shows a lap. But to reach this word again, the receiver must first have
                // written the one before it, which was marked when it was taken.
                bus.write(self.cursor, UNWRITTEN);
                if bus.read(self.ring.before(self.cursor)) != UNWRITTEN {
                    return false;
                }
            }
            if !self.keep(first) || first & TICKS != 0 && !self.keep(second) {
                return false;
            }
            self.cursor = self.ring.after(self.cursor);
            let ended = first & TICKS == 0 || second & TICKS == 0;
            if ended || !self.wraps && self.cursor == self.ring.start {
                return true;
            }
        }
    }

    /// Stores an entry, unless it is the end marker. Returns `false` if there is no room.
    #[inline(always)]
    fn keep(&mut self, entry: u16) -> bool {
        if entry & TICKS != 0 {
            if self.next == self.entries.len() {
                return false;
            }
            // SAFETY: `listen`'s caller gave up the entries, and `next` is below their number.
            unsafe { self.entries.cast::<u16>().add(self.next).write(entry) };
            self.next += 1;
        }
        true
    }
}

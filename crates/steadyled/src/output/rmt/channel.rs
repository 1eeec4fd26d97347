//! One strip's ring of RMT words, and the refills that keep it ahead of the wire.
//!
//! The ring always ends in an end marker on a pixel boundary. Most of this runs in the interrupt
//! handler, so it must not panic or call into flash.

use core::{mem::MaybeUninit, task::Waker};

use super::{
    Bus, Ticks,
    plan::Plan,
    registers::Sender,
    ring::{END_MARKER, Ring, SKEW, WORD},
    table::Table,
};
use crate::output::reach::Padded;

/// The ring space that one byte of the frame takes.
const BYTE: u32 = 8 * WORD;
/// The step of a lone RGB strip with 192 words, for which the handler has straight code.
const STRAIGHT_BYTES: u8 = 6;
/// The ring is first filled in steps of this size, between which other strips get their refills.
const FILL_STEP_BYTES: u8 = 6;
/// A quarter of the largest ring, which is also more than any pixel.
const LONGEST_STEP: usize = 16;
/// Reads of the pointer, at 25 ns or more each, that outlast seven words at 400 kHz.
const MOST_POLLS: u32 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// Stopped, after a whole frame and its reset.
    Rested,
    /// Stopped, and the line may not have been low for a full reset.
    Unrested,
    /// Stopped, after the last attempt at a frame was cut.
    Failed,
    /// Sending a frame that is whole so far.
    Sending,
    /// The reader met an end marker too early, or may have.
    Cut,
    /// Running out the ring of a frame that nobody wants any more.
    Draining,
}

/// How far [`Channel::usual_refill`] got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refill {
    Done,
    /// The step was written, and whether it was in time must be looked into.
    Late,
    NotTried,
}

/// The state of one sending channel.
#[derive(Debug)]
pub struct Channel {
    frame_end: *const u8,
    /// With the padding: so many `zeros`, before the frame's last `trailer` bytes.
    frame_len: usize,
    zeros: usize,
    trailer: u8,
    /// Bytes of the frame that are not yet in the ring; 0 when no refill is wanted.
    left: usize,
    /// With more bytes left than this, a refill may be the usual one. It is out of reach until
    /// an attempt's first interrupt, as the read pointer means nothing before the start.
    usual_above: usize,
    /// The last address from which the rest of a step can be straight code; 0 for other sizes.
    straight_until: u32,
    /// The address of the end marker.
    marker: u32,
    ring: Ring,
    words: [u32; 2],
    reset_ticks: u16,
    lead_words: u8,
    first_fill_bytes: u8,
    /// The part of them that is yet to be written.
    unfilled: u8,
    refill_bytes: u8,
    pub(super) state: State,
    /// Whether the handler must take this frame out of the gate, as no task may be waiting for it.
    pub(super) in_gate: bool,
    resends_left: u8,
    /// The least ring space, in bytes, that a refill found between the reader and the marker.
    worst_margin: u16,
    /// A refill with this margin or more sets no record, and leaves no room for another step.
    usual_margin: u16,
    /// After a cut, the bytes of the frame that may not have gone out.
    unsent: usize,
    pub(super) frames: u32,
    pub(super) resends: u32,
    pub(super) failures: u32,
    pub(super) waker: Option<Waker>,
}

impl Channel {
    pub(super) const fn new() -> Self {
        Self {
            frame_end: core::ptr::null(),
            frame_len: 0,
            zeros: 0,
            trailer: 0,
            left: 0,
            usual_above: usize::MAX,
            straight_until: 0,
            marker: 0,
            ring: Ring::EMPTY,
            words: [0; 2],
            reset_ticks: 0,
            lead_words: 0,
            first_fill_bytes: 0,
            unfilled: 0,
            refill_bytes: 0,
            state: State::Unrested,
            in_gate: false,
            resends_left: 0,
            worst_margin: u16::MAX,
            usual_margin: u16::MAX,
            unsent: 0,
            frames: 0,
            resends: 0,
            failures: 0,
            waker: None,
        }
    }

    /// Sets up a stopped channel.
    pub(super) fn configure(
        &mut self,
        sender: Sender<impl Bus>,
        ticks: &Ticks,
        plan: Plan,
        blocks: u8,
    ) {
        self.ring = Ring::of(sender.bus.layout(), sender.channel, blocks);
        (self.words, self.reset_ticks) = (ticks.words(), ticks.reset());
        self.lead_words = plan.lead as u8;
        self.first_fill_bytes = (plan.first_fill / 8) as u8;
        self.refill_bytes = (plan.threshold / 8) as u8;
        self.straight_until = match self.refill_bytes {
            STRAIGHT_BYTES => self.ring.end() - u32::from(STRAIGHT_BYTES) * BYTE,
            _ => 0,
        };
        (self.state, self.usual_margin) = (State::Unrested, u16::MAX);
        sender.configure(ticks.divider(), blocks, plan.threshold);
    }

    #[inline(always)]
    pub(super) fn is_running(&self) -> bool {
        matches!(self.state, State::Sending | State::Cut | State::Draining)
    }

    pub(super) fn sent_before_cut(&self) -> usize {
        self.frame_len.saturating_sub(self.unsent)
    }

    pub(super) fn worst_margin_words(&self) -> Option<u16> {
        (self.worst_margin != u16::MAX).then_some(self.worst_margin / WORD as u16)
    }

    /// Gives a stopped channel its next frame. [`Self::fill_step`] comes next.
    ///
    /// # Safety
    ///
    /// `frame` must not be empty, and must stay valid and unchanged until the channel has stopped
    /// or is abandoned.
    #[inline(always)]
    pub(super) unsafe fn load(
        &mut self,
        sender: Sender<impl Bus>,
        frame: Padded<'_>,
        max_resends: u8,
    ) {
        (self.frame_end, self.frame_len) = (frame.bytes.as_ptr_range().end, frame.len());
        (self.zeros, self.trailer) = (frame.zeros, frame.trailer as u8);
        self.resends_left = max_resends;
        self.begin_attempt(sender);
    }

    /// Writes a little of an attempt's start. Returns whether it is ready for [`Sender::start`].
    #[inline(always)]
    pub(super) fn fill_step(&mut self, sender: Sender<impl Bus>, table: &mut Table) -> bool {
        let bytes = if self.unfilled < FILL_STEP_BYTES { self.unfilled } else { FILL_STEP_BYTES };
        self.unfilled -= bytes;
        self.append_any(sender, table, bytes.into());
        self.unfilled == 0
    }

    /// Lets go of the frame. The reader runs on to the marker that it has.
    pub(super) fn abandon(&mut self) {
        self.left = 0;
        if self.is_running() {
            self.state = State::Draining;
        }
    }

    /// Handles the threshold interrupt.
    #[inline(never)]
    #[cfg_attr(feature = "__esp-ram", unsafe(link_section = ".rwtext.steadyled"))]
    pub(super) fn refill(&mut self, sender: Sender<impl Bus>, table: &mut Table) {
        if self.unfilled != 0 || self.left == 0 {
            return;
        }
        if self.zeros == 0 {
            self.usual_above = self.refill_bytes.into();
        }
        match self.usual_refill::<false>(sender, table) {
            Refill::Done => {}
            refill => self.careful_refill(sender, table, refill),
        }
    }

    /// One step in the middle of a frame, on time. Nearly all of a strip's CPU time is spent here, so
    /// it calls nothing, and leaves every other case to [`Self::careful_refill`].
    ///
    /// `UNASKED`, it comes before the flags are read, and clears its own. Room in the ring is reason
    /// enough for a step, and a step that was due meanwhile shows as a small margin.
    #[inline(always)]
    pub(super) fn usual_refill<const UNASKED: bool>(
        &mut self,
        sender: Sender<impl Bus>,
        table: &Table,
    ) -> Refill {
        let bytes = self.usual_above;
        if self.left <= bytes || !table.serves(sender.channel) || !self.has_room(sender, bytes) {
            return Refill::NotTried;
        }
        let (ring, old_marker) = (self.ring, self.marker);
        // SAFETY: the frame is lent while bytes are left, and has no padding if the step is usual.
        unsafe { self.append::<UNASKED>(sender, table, self.next_byte(), bytes) };
        let margin = ring.distance(sender.reader(), old_marker);
        if margin < u32::from(self.usual_margin)
            || margin >= ring.size - SKEW
            || sender.has_stopped()
        {
            return Refill::Late;
        }
        Refill::Done
    }

    /// Moves the marker on as far as the reader has made room. It goes in steps of the usual size,
    /// because after a stall the old marker is near, and one long step would replace it too late.
    #[inline(never)]
    #[cfg_attr(feature = "__esp-ram", unsafe(link_section = ".rwtext.steadyled"))]
    pub(super) fn careful_refill(
        &mut self,
        sender: Sender<impl Bus>,
        table: &mut Table,
        so_far: Refill,
    ) {
        let mut bytes = if so_far == Refill::Late { self.refill_bytes.into() } else { 0 };
        loop {
            if bytes != 0 {
                let step = bytes as u32 * BYTE;
                let old_marker =
                    self.ring.start + self.ring.distance(self.ring.start + step, self.marker);
                match self.margin_when_clear(sender, old_marker) {
                    Some(margin) => self.note_margin(margin),
                    None => self.cut(self.left + bytes),
                }
            }
            bytes = self.at_most_left(self.refill_bytes);
            if bytes == 0 || !self.has_room(sender, bytes) {
                return;
            }
            self.append_any(sender, table, bytes);
        }
    }

    /// A reader that has fetched past the marker looks like a full ring, and leaves no room.
    #[inline(always)]
    fn has_room(&self, sender: Sender<impl Bus>, bytes: usize) -> bool {
        self.ring.distance(sender.reader(), self.marker) < self.ring.size - bytes as u32 * BYTE
    }

    /// If the reader was near the old marker as that was replaced, waits the few words until it has
    /// plainly passed. If it stops instead, the frame counts as cut: a needless resend is harmless.
    #[inline(always)]
    fn margin_when_clear(&self, sender: Sender<impl Bus>, old_marker: u32) -> Option<u32> {
        let mut polls = 0;
        while polls < MOST_POLLS {
            let margin = self.ring.distance(sender.reader(), old_marker);
            // A stopped reader's pointer means nothing, so this is asked second.
            if sender.has_stopped() {
                break;
            }
            if self.ring.is_clear_of_marker(margin) {
                return Some(if polls == 0 { margin } else { 0 });
            }
            polls += 1;
        }
        None
    }

    #[inline(always)]
    fn note_margin(&mut self, margin: u32) {
        if margin < u32::from(self.worst_margin) {
            self.worst_margin = margin as u16;
        }
        // With a smaller margin than this, the ring has room for a second step.
        let two_steps = 2 * u32::from(self.refill_bytes) * BYTE;
        let caught_up = if self.ring.size > two_steps + SKEW {
            self.ring.size - two_steps
        } else {
            SKEW + WORD
        };
        let caught_up = caught_up as u16;
        self.usual_margin =
            if self.worst_margin > caught_up { self.worst_margin } else { caught_up };
    }

    /// Handles the end or error interrupt: the frame is done, is sent again, or has failed.
    /// If it is still running after this, [`Self::fill_step`] comes next.
    #[inline(always)]
    pub(super) fn stopped(&mut self, sender: Sender<impl Bus>, faulted: bool) {
        if self.state == State::Sending && (faulted || self.left > 0) {
            self.cut(if faulted { self.frame_len } else { self.left });
        }
        if self.state == State::Sending {
            self.state = State::Rested;
            self.frames = self.frames.wrapping_add(1);
        } else if self.state != State::Cut {
            self.state = State::Unrested;
        } else if self.resends_left == 0 {
            self.state = State::Failed;
            self.failures = self.failures.wrapping_add(1);
        } else {
            self.resends_left -= 1;
            self.resends = self.resends.wrapping_add(1);
            self.begin_attempt(sender);
        }
    }

    #[inline(never)]
    #[cfg_attr(feature = "__esp-ram", unsafe(link_section = ".rwtext.steadyled"))]
    fn begin_attempt(&mut self, sender: Sender<impl Bus>) {
        // T0H is known to be long enough for an entry.
        let mut low = self.words[0] & 0x7fff;
        if self.state != State::Rested {
            // The lead doubles as a reset, spread over all of its entries.
            let entries = 2 * u32::from(self.lead_words);
            let share = u32::from(self.reset_ticks).checked_div(entries).unwrap_or(0) + 1;
            low = if share > low { share } else { low };
        }
        sender.rewind();
        let lead = u32::from(self.lead_words) * WORD;
        self.marker = self.ring.start;
        while self.marker < self.ring.start + lead {
            sender.bus.write(self.marker, low | low << 16);
            self.marker += WORD;
        }
        (self.state, self.left, self.usual_above) = (State::Sending, self.frame_len, usize::MAX);
        self.unfilled = self.at_most_left(self.first_fill_bytes) as u8;
    }

    /// Appends between 1 and `self.left` bytes of any frame, padded or not.
    #[inline(never)]
    #[cfg_attr(feature = "__esp-ram", unsafe(link_section = ".rwtext.steadyled"))]
    fn append_any(&mut self, sender: Sender<impl Bus>, table: &mut Table, bytes: usize) {
        table.claim(sender.channel, self.words);
        let mut step = MaybeUninit::<[u8; LONGEST_STEP]>::uninit();
        let mut next = self.next_byte();
        if self.zeros != 0 {
            next = self.gather(step.as_mut_ptr().cast(), bytes);
        }
        // SAFETY: the frame is lent while bytes are left, and `next` is in it or is the copy.
        unsafe { self.append::<false>(sender, table, next, bytes) };
    }

    /// Where the rest of a frame without padding begins.
    #[inline(always)]
    fn next_byte(&self) -> *const u8 {
        self.frame_end.wrapping_sub(self.left)
    }

    /// Copies the next `bytes` of a padded frame to `step`, and returns that.
    #[inline(always)]
    fn gather(&self, step: *mut u8, bytes: usize) -> *const u8 {
        let (trailer, mut done) = (usize::from(self.trailer), 0);
        while done < bytes {
            let left = self.left - done;
            // SAFETY: the frame is still lent, and has `frame_len - zeros` bytes before its end. No
            // step is longer than `LONGEST_STEP`. A volatile loop never becomes a call into flash.
            unsafe {
                step.add(done).write_volatile(if left <= trailer {
                    self.frame_end.sub(left).read()
                } else if left <= trailer + self.zeros {
                    0
                } else {
                    self.frame_end.sub(left - self.zeros).read()
                });
            }
            done += 1;
        }
        step
    }

    /// Writes the next `bytes` of the frame and a new marker, and then replaces the old marker.
    /// Wherever this is held up, the reader finds whole pixels and then a marker.
    ///
    /// `UNASKED` is as for [`Self::usual_refill`].
    ///
    /// # Safety
    ///
    /// `bytes` is between 1 and `self.left`, and so many can be read at `next`.
    #[inline(always)]
    unsafe fn append<const UNASKED: bool>(
        &mut self,
        sender: Sender<impl Bus>,
        table: &Table,
        mut next: *const u8,
        bytes: usize,
    ) {
        let (bus, ring_start, ring_end) = (sender.bus, self.ring.start, self.ring.end());
        let old_marker = self.marker;
        let end = next.wrapping_add(bytes);
        // SAFETY: the caller vouches for `next..end`.
        let mut byte = unsafe { next.read() };
        self.left -= bytes;
        let is_last = !UNASKED && self.left == 0;
        if UNASKED {
            sender.clear_threshold();
        }
        let first = table.high(byte);
        bus.write(old_marker + WORD, first[1]);
        bus.write(old_marker + 2 * WORD, first[2]);
        bus.write(old_marker + 3 * WORD, first[3]);
        // Each round writes one byte's low half and the next byte's high half, as the ring wraps only
        // between the halves of a byte.
        let mut at = old_marker + 4 * WORD;
        if UNASKED && at == ring_end {
            core::hint::cold_path();
            at = ring_start;
        }
        if UNASKED && at <= self.straight_until {
            macro_rules! rounds {
                ($($index:literal)*) => {$(
                    write_half(bus, at, table.low(byte));
                    // SAFETY: as above, since `bytes` is `STRAIGHT_BYTES`.
                    byte = unsafe { next.add($index).read() };
                    write_half(bus, at + 4 * WORD, table.high(byte));
                    at += BYTE;
                )*};
            }
            rounds!(1 2 3 4 5);
            write_half(bus, at, table.low(byte));
        } else {
            if UNASKED {
                core::hint::cold_path();
            }
            loop {
                if at == ring_end {
                    core::hint::cold_path();
                    at = ring_start;
                }
                write_half(bus, at, table.low(byte));
                next = next.wrapping_add(1);
                if next == end {
                    break;
                }
                // SAFETY: as above, since `next` is before `end`.
                byte = unsafe { next.read() };
                write_half(bus, at + 4 * WORD, table.high(byte));
                at += BYTE;
            }
        }
        if is_last {
            bus.write(at + 3 * WORD, table.low(byte)[3] + (u32::from(self.reset_ticks) << 16));
        }
        self.marker = at + 4 * WORD;
        bus.write(self.marker, END_MARKER);
        bus.write(old_marker, first[0]);
    }

    #[inline(always)]
    fn cut(&mut self, unsent: usize) {
        (self.state, self.unsent, self.left, self.worst_margin) = (State::Cut, unsent, 0, 0);
    }

    #[inline(always)]
    fn at_most_left(&self, bytes: u8) -> usize {
        if usize::from(bytes) < self.left { bytes.into() } else { self.left }
    }
}

#[inline(always)]
fn write_half(bus: impl Bus, at: u32, words: &[u32; 4]) {
    bus.write(at, words[0]);
    bus.write(at + WORD, words[1]);
    bus.write(at + 2 * WORD, words[2]);
    bus.write(at + 3 * WORD, words[3]);
}

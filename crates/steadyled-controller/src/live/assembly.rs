//! Decides when the packets that have come make a whole frame.
//!
//! No protocol says how much a frame holds, and a sender may cover only part of the strip. So
//! a frame is whole when it is as large as the sender's frames usually are.

use core::{mem::take, ops::Range};

use embassy_time::{Duration, Instant};
use steadyled::Rgbw;

use super::{Frame, LiveFrames, Patch};

/// A short frame that nothing follows for this long was meant so: its sender sends only changes.
const PATIENCE: Duration = Duration::from_millis(100);
/// So many frames in a row of another size are the sender's doing, not a loss of packets: fewer if
/// they all cover the same LEDs.
const ALIKE_TO_LEARN: u8 = 6;
const UNUSUAL_TO_LEARN: u8 = 16;

/// Bytes for the strip, from a channel on. They may begin and end inside an LED.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub first_channel: usize,
    pub data: &'a [u8],
    /// For each LED: 3, or 4 with white.
    pub channels: usize,
    /// Whether the packet before it is known to be lost.
    pub follows_loss: bool,
    /// Whether it is known to be of the same frame as the packet before it, signal or not.
    pub continues: bool,
}

impl<'a> Piece<'a> {
    pub fn new(first_channel: usize, data: &'a [u8], channels: usize) -> Self {
        Self { first_channel, data, channels, follows_loss: false, continues: false }
    }

    /// The strip's universe with this `index`. Each has numbers of its own, so no loss is known.
    pub fn of_universe(index: usize, slots: &'a [u8], patch: Patch) -> Self {
        let used = patch.universe_slots();
        Self::new(index * used, &slots[..slots.len().min(used)], patch.channels)
    }

    /// The LEDs, of a strip of `leds`, whose last channel this holds.
    fn completes(&self, leds: usize) -> Range<usize> {
        let end = self.first_channel.saturating_add(self.data.len());
        (self.first_channel / self.channels).min(leds)..(end / self.channels).min(leds)
    }

    pub fn write(&self, frame: &mut Frame<&mut [u8]>) {
        let Self { first_channel, channels, .. } = *self;
        let first_led = first_channel.div_ceil(channels);
        let (head, rest) =
            self.data.split_at((first_led * channels - first_channel).min(self.data.len()));
        let (whole, tail) = rest.split_at(rest.len() - rest.len() % channels);
        self.write_singly(first_channel, head, frame);
        for (led, bytes) in (first_led..).zip(whole.chunks_exact(channels)) {
            let white = bytes.get(3).copied().unwrap_or(0);
            frame.set(led, Rgbw::new(bytes[0], bytes[1], bytes[2], white));
        }
        self.write_singly(first_channel + head.len() + whole.len(), tail, frame);
    }

    /// For the bytes of LEDs that lie partly in other pieces.
    fn write_singly(&self, first_channel: usize, data: &[u8], frame: &mut Frame<&mut [u8]>) {
        for (channel, &value) in (first_channel..).zip(data) {
            let mut led = frame.color(channel / self.channels);
            match channel % self.channels {
                0 => led.r = value,
                1 => led.g = value,
                2 => (led.b, led.w) = (value, if self.channels == 3 { 0 } else { led.w }),
                _ => led.w = value,
            }
            frame.set(channel / self.channels, led);
        }
    }
}

/// What marks the end of a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// A push, or a synchronisation packet.
    Signalled,
    /// Nothing but its size.
    Unmarked,
}

/// What is known of the size of this frame, and of the sender's others.
#[derive(Clone, Copy, Default)]
struct Sizes {
    /// The LEDs in the sender's frames, once they have differed from the strip's.
    usual: Option<usize>,
    unusual_frames: u8,
    /// The last frame's size and shape, and how many in a row had them.
    alike: ((usize, usize), u8),
    /// The LEDs in this frame so far.
    got: usize,
    /// The sum of its pieces' starts, which tells apart frames that lack different pieces.
    shape: usize,
    /// Senders go up the strip, so a piece that starts before this LED starts a frame.
    next: usize,
}

impl Sizes {
    fn usual(&self, leds: usize) -> usize {
        self.usual.map_or(leds, |usual| usual.min(leds))
    }

    /// Ends the frame, learns from its size, and tells whether it was whole.
    fn close(&mut self, leds: usize) -> bool {
        let frame @ (got, _) = (take(&mut self.got), take(&mut self.shape));
        let alike = if frame == self.alike.0 { self.alike.1.saturating_add(1) } else { 1 };
        self.alike = (frame, alike);
        self.next = 0;
        self.unusual_frames = if got == self.usual(leds) { 0 } else { self.unusual_frames + 1 };
        if alike >= ALIKE_TO_LEARN || self.unusual_frames >= UNUSUAL_TO_LEARN {
            (self.usual, self.unusual_frames) = (Some(got), 0);
        }
        got >= self.usual(leds)
    }
}

#[derive(Default)]
pub(crate) struct Assembly {
    sizes: Sizes,
    /// As they were before the last signal, which may turn out not to have ended the frame.
    before_signal: Option<Sizes>,
    unshown: bool,
    deadline: Option<Instant>,
}

impl Assembly {
    pub fn add(
        &mut self,
        piece: Piece<'_>,
        ending: Ending,
        leds: usize,
        now: Instant,
        live: &mut LiveFrames,
    ) {
        let range = piece.completes(leds);
        if let Some(sizes) = self.before_signal.take().filter(|_| piece.continues) {
            self.sizes = sizes;
        }
        if range.start < self.sizes.next {
            let whole = self.sizes.close(leds);
            if whole && self.unshown && ending == Ending::Unmarked {
                self.show(live);
            }
        } else if piece.follows_loss {
            // What came before may be the start of an older frame.
            self.sizes.got = 0;
        }
        let Sizes { got, shape, next, .. } = &mut self.sizes;
        (*got, *shape, *next) = (*got + range.len(), shape.wrapping_add(range.start), range.end);
        piece.write(&mut live.incoming(leds));
        (self.unshown, self.deadline) = (true, None);
        if ending == Ending::Unmarked {
            self.show_or_wait(self.sizes.got >= self.sizes.usual(leds), now, live);
        }
    }

    /// The sender says that the frame is over.
    pub fn signal(&mut self, leds: usize, now: Instant, live: &mut LiveFrames) {
        // Without new data, a frame that is held stays held, and its time runs on.
        if self.sizes.got > 0 || (self.unshown && self.deadline.is_none()) {
            self.before_signal = Some(self.sizes);
            let whole = self.sizes.close(leds);
            self.show_or_wait(whole, now, live);
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Stops waiting for the rest of the frame, and shows it if `protocol` still has the strip.
    pub fn flush(&mut self, protocol: &str, now: Instant, live: &mut LiveFrames) {
        let holds = live.holder(now).is_some_and(|holder| holder.protocol == protocol);
        if self.deadline.take().is_some() && holds {
            self.show(live);
        }
    }

    fn show_or_wait(&mut self, whole: bool, now: Instant, live: &mut LiveFrames) {
        if whole {
            self.show(live);
        } else {
            self.deadline = Some(now + PATIENCE);
        }
    }

    fn show(&mut self, live: &mut LiveFrames) {
        (self.unshown, self.deadline) = (false, None);
        live.present();
    }
}

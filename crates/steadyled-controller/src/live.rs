//! Frames that come from the network, and take the effect's place while they keep coming.

use core::{mem, net::IpAddr, ops::Range};

use embassy_time::{Duration, Instant};

use crate::settings::{LAST_ARTNET_UNIVERSE, LAST_UNIVERSE, Settings};

pub(crate) mod assembly;
mod frame;

pub use frame::Frame;

/// After this much silence the effect comes back.
pub const TIMEOUT: Duration = Duration::from_millis(2500);
/// The usual port of WLED's UDP protocols.
pub const WLED_PORT: u16 = 21_324;
pub(crate) const UNIVERSE_SLOTS: usize = 512;

/// Who sends the frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source {
    /// As WLED names it: "DDP", "E1.31", "Art-Net" or "UDP".
    pub protocol: &'static str,
    pub address: IpAddr,
}

/// What senders must know of the strip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Patch {
    pub leds: usize,
    /// 3, or 4 with white.
    pub channels: usize,
    pub first_universe: u16,
    pub artnet_universe: u16,
    pub universe_size: u16,
    pub first_channel: u32,
}

impl Patch {
    pub fn of(settings: &Settings) -> Self {
        Self {
            leds: settings.leds(),
            channels: if settings.has_white() { 4 } else { 3 },
            first_universe: settings.first_universe,
            artnet_universe: settings.artnet_universe,
            universe_size: settings.universe_size,
            first_channel: settings.first_channel,
        }
    }

    /// The slots that count in each universe.
    pub(crate) fn universe_slots(self) -> usize {
        if self.channels == 4 { UNIVERSE_SLOTS } else { self.universe_size.into() }
    }

    pub(crate) fn e131_universes(self) -> Range<u16> {
        self.universes(self.first_universe, LAST_UNIVERSE)
    }

    pub(crate) fn artnet_universes(self) -> Range<u16> {
        self.universes(self.artnet_universe, LAST_ARTNET_UNIVERSE)
    }

    fn universes(self, first: u16, last: u16) -> Range<u16> {
        let count = (self.leds * self.channels).div_ceil(self.universe_slots()) as u16;
        first..first.saturating_add(count).min(last + 1)
    }
}

/// One datagram, with its sender and the time it came.
#[derive(Clone, Copy, Debug)]
pub struct Arrival<'a> {
    pub bytes: &'a [u8],
    pub from: IpAddr,
    pub at: Instant,
}

/// Why a datagram was of no use, for a protocol whose parser's error is `Invalid`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Ignored<Invalid> {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error("{} from {} has the strip", .0.protocol, .0.address)]
    Busy(Source),
    #[error("it holds nothing for this strip")]
    Elsewhere,
    #[error("it is late, or a copy")]
    Stale,
}

/// One protocol's way from datagrams to frames.
pub trait Receiver {
    /// Why a datagram was of no use.
    type Ignored: core::fmt::Display;

    /// # Errors
    ///
    /// Why the datagram changed nothing.
    fn receive(
        &mut self,
        arrival: Arrival<'_>,
        patch: Patch,
        live: &mut LiveFrames,
    ) -> Result<(), Self::Ignored>;

    /// When to call [`Receiver::flush`], if no datagram comes first.
    fn deadline(&self) -> Option<Instant>;

    /// Shows the frame that was held for more data.
    fn flush(&mut self, now: Instant, live: &mut LiveFrames);
}

#[derive(Clone, Copy)]
struct Show {
    source: Source,
    heard: Instant,
    /// When the effect comes back.
    until: Instant,
}

/// A frame arrives in several packets, so it is built apart from the one that is shown.
pub struct LiveFrames<'a> {
    incoming: &'a mut [u8],
    complete: Frame<&'a mut [u8]>,
    /// How `incoming` was last written.
    is_packed: bool,
    last: Option<Show>,
    /// Whether `complete` is of this show, not of one that has ended.
    showing: bool,
    /// Whether the lights have yet to be woken.
    changed: bool,
    /// Where clients are told to send WLED's UDP protocols.
    pub wled_port: u16,
}

impl<'a> LiveFrames<'a> {
    pub fn new<const LEDS: usize>([incoming, complete]: &'a mut [[[u8; 4]; LEDS]; 2]) -> Self {
        let incoming = incoming.as_flattened_mut();
        let complete = Frame { bytes: complete.as_flattened_mut(), is_packed: false };
        Self {
            incoming,
            complete,
            is_packed: false,
            last: None,
            showing: false,
            changed: false,
            wled_port: WLED_PORT,
        }
    }

    /// The frame that is being built. It starts as the last one was.
    pub(crate) fn incoming(&mut self, leds: usize) -> Frame<&mut [u8]> {
        self.is_packed = 4 * leds > self.incoming.len();
        let bytes = (if self.is_packed { 3 } else { 4 } * leds).min(self.incoming.len());
        Frame { bytes: &mut self.incoming[..bytes], is_packed: self.is_packed }
    }

    /// Who has the strip. Others must wait, or two shows would mix in one frame. A silent sender
    /// loses it even if its last frame may stay for longer.
    pub fn holder(&self, now: Instant) -> Option<Source> {
        self.running(now).filter(|show| now < show.heard + TIMEOUT).map(|show| show.source)
    }

    fn running(&self, now: Instant) -> Option<Show> {
        self.last.filter(|show| now < show.until)
    }

    /// Gives the strip to `source`, or lets it keep it. A new show starts from black.
    pub fn hold(&mut self, source: Source, now: Instant) {
        self.hold_until(source, now, now + TIMEOUT);
    }

    /// Like [`Self::hold`], for a sender that says how long its frame stays. Tells whether the
    /// show is new.
    pub(crate) fn hold_until(&mut self, source: Source, now: Instant, until: Instant) -> bool {
        let resumes = self.running(now).is_some_and(|show| show.source == source);
        let is_new = !resumes && self.holder(now).is_none();
        if is_new {
            self.incoming.fill(0);
            self.showing = false;
        }
        self.last = Some(Show { source, heard: now, until });
        is_new
    }

    /// Whether the lights must be woken.
    pub(crate) fn take_changed(&mut self) -> bool {
        mem::take(&mut self.changed)
    }

    /// Shows what the holder has built. That does not count as hearing from it.
    pub(crate) fn present(&mut self) {
        self.complete.bytes.copy_from_slice(self.incoming);
        self.complete.is_packed = self.is_packed;
        (self.showing, self.changed) = (true, true);
    }

    /// Goes back to the effect at once.
    pub fn end(&mut self) {
        (self.last, self.changed) = (None, true);
    }

    /// The frame to show and its sender, unless that has fallen silent.
    pub fn current(&self, now: Instant) -> Option<(Frame<&[u8]>, Source)> {
        let frame = Frame { bytes: &*self.complete.bytes, is_packed: self.complete.is_packed };
        self.running(now).filter(|_| self.showing).map(|show| (frame, show.source))
    }
}

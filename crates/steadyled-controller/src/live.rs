//! Frames that come from the network, and take the effect's place while they keep coming.

use core::net::IpAddr;

use embassy_time::{Duration, Instant};
use steadyled::Rgbw;

use crate::settings::Settings;

pub(crate) mod assembly;
pub(crate) mod listener;

/// After this much silence the effect comes back.
pub const TIMEOUT: Duration = Duration::from_millis(2500);

/// Who sends the frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source {
    /// "DDP" or "E1.31".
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
}

impl Patch {
    pub fn of(settings: &Settings) -> Self {
        Self {
            leds: settings.strip.leds.into(),
            channels: if settings.strip.order.has_white() { 4 } else { 3 },
            first_universe: settings.first_universe,
        }
    }
}

/// One datagram, with where and when it came from.
#[derive(Clone, Copy, Debug)]
pub struct Arrival<'a> {
    pub bytes: &'a [u8],
    pub from: IpAddr,
    pub at: Instant,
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

/// A frame arrives in several packets, so it is built apart from the one that is shown.
pub struct LiveFrames<'a> {
    incoming: &'a mut [Rgbw],
    complete: &'a mut [Rgbw],
    /// Who builds the frames, and when it was last heard.
    last: Option<(Source, Instant)>,
    /// Whether `complete` is of this show, not of one that has ended.
    showing: bool,
    /// Whether the lights have yet to be woken.
    changed: bool,
}

impl<'a> LiveFrames<'a> {
    pub fn new<const LEDS: usize>([incoming, complete]: &'a mut [[Rgbw; LEDS]; 2]) -> Self {
        Self { incoming, complete, last: None, showing: false, changed: false }
    }

    /// The frame that is being built. It starts as the last one was.
    pub fn incoming(&mut self) -> &mut [Rgbw] {
        self.incoming
    }

    /// Who has the strip. Others must wait, or two shows would mix in one frame.
    pub fn holder(&self, now: Instant) -> Option<Source> {
        self.last.filter(|&(_, at)| now < at + TIMEOUT).map(|(source, _)| source)
    }

    /// Gives the strip to `source`, or lets it keep it. A new show starts from black.
    pub fn hold(&mut self, source: Source, now: Instant) {
        if self.holder(now).is_none() {
            self.incoming.fill(Rgbw::default());
            self.showing = false;
        }
        self.last = Some((source, now));
    }

    /// Shows what the holder has built. That does not count as hearing from it.
    pub(crate) fn present(&mut self) {
        self.complete.copy_from_slice(self.incoming);
        (self.showing, self.changed) = (true, true);
    }

    /// Goes back to the effect at once.
    pub fn end(&mut self) {
        (self.last, self.changed) = (None, true);
    }

    /// The frame to show and its sender, unless that has fallen silent.
    pub fn current(&self, now: Instant) -> Option<(&[Rgbw], Source)> {
        self.holder(now).filter(|_| self.showing).map(|source| (&*self.complete, source))
    }
}

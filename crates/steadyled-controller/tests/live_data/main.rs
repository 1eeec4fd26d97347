//! Every protocol, from bytes to frames, with the time given.

use std::net::IpAddr;

use embassy_time::Instant;
use steadyled::Rgbw;
use steadyled_controller::{
    live::{Arrival, LiveFrames, Patch, Receiver},
    settings::{MAX_LEDS, Settings},
};

mod artnet;
mod ddp;
mod e131;
mod multicast;
mod wled_udp;

const SENDER: [u8; 4] = [192, 0, 2, 1];

/// A receiver with its strip and its clock.
struct Rig<R> {
    receiver: R,
    live: LiveFrames<'static>,
    patch: Patch,
    from: IpAddr,
    ms: u64,
}

impl<R: Receiver + Default> Rig<R> {
    fn new(leds: usize, channels: usize) -> Self {
        let patch = Patch { leds, channels, ..Patch::of(&Settings::default()) };
        let live =
            LiveFrames::new(Box::leak(Box::new([[Default::default(); MAX_LEDS * 3 / 4]; 2])));
        Self { receiver: R::default(), live, patch, from: SENDER.into(), ms: 0 }
    }

    fn now(&self) -> Instant {
        Instant::from_millis(self.ms)
    }

    fn send(&mut self, bytes: &[u8]) -> Result<(), R::Ignored> {
        let arrival = Arrival { bytes, from: self.from, at: self.now() };
        self.receiver.receive(arrival, self.patch, &mut self.live)
    }

    fn wait(&mut self, ms: u64) {
        self.ms += ms;
        if let Some(deadline) = self.receiver.deadline().filter(|&at| at <= self.now()) {
            self.receiver.flush(deadline, &mut self.live);
        }
    }

    /// What the LEDs show, unless that is the effect.
    fn shown(&self) -> Option<Vec<[u8; 4]>> {
        let (frame, _) = self.live.current(self.now())?;
        Some(
            (0..self.patch.leds)
                .map(|led| frame.color(led))
                .map(|Rgbw { r, g, b, w }| [r, g, b, w])
                .collect(),
        )
    }

    /// The red levels along the strip, a run of equal ones counting once. Empty for the effect.
    fn runs(&self) -> Vec<u8> {
        let mut reds: Vec<u8> = self.shown().into_iter().flatten().map(|led| led[0]).collect();
        reds.dedup();
        reds
    }

    /// Sends 20,000 of `packet`'s, with damage in the first `header` bytes. A refused one must change
    /// nothing.
    fn count_taken_when_damaged(
        mut self,
        header: usize,
        packet: impl Fn(&mut fastrand::Rng, u32) -> Vec<u8>,
    ) -> u32 {
        let (mut rng, mut taken) = (fastrand::Rng::with_seed(3), 0);
        for count in 0..20_000 {
            let mut bytes = packet(&mut rng, count);
            mutate(&mut rng, &mut bytes, header);
            let before = self.shown();
            match self.send(&bytes) {
                Ok(()) => taken += 1,
                Err(_) => assert_eq!(self.shown(), before),
            }
            self.wait(rng.u64(..150));
        }
        taken
    }
}

/// Damages a few of the first `header` bytes, and sometimes the length.
fn mutate(rng: &mut fastrand::Rng, bytes: &mut Vec<u8>, header: usize) {
    for _ in 0..rng.usize(..3) {
        let at = rng.usize(..header.min(bytes.len()));
        bytes[at] = if rng.bool() { rng.u8(..) } else { bytes[at] ^ 1 << rng.u8(..8) };
    }
    if rng.u8(..8) == 0 {
        bytes.resize(rng.usize(..bytes.len() + 8), 0);
    }
}

//! Drives a receiver of live data.

use embassy_time::{Duration, Instant};
use steadyled_controller::{
    live::{Arrival, LiveFrames, Patch, Receiver},
    settings::MAX_LEDS,
};

/// Parts the input's datagrams.
const SEPARATOR: &[u8] = b"NEXT";

/// Feeds the input as datagrams. The byte before each gives its delay, its sender and the strip.
pub fn receive<R: Receiver + Default>(mut input: &[u8]) {
    let mut frames = [[Default::default(); MAX_LEDS * 3 / 4]; 2];
    let (mut receiver, mut live, mut now) =
        (R::default(), LiveFrames::new(&mut frames), Instant::MIN);
    while let Some((&setting, rest)) = input.split_first() {
        let end = rest.windows(SEPARATOR.len()).position(|window| window == SEPARATOR);
        let (bytes, rest) = rest.split_at(end.unwrap_or(rest.len()));
        input = rest.get(SEPARATOR.len()..).unwrap_or_default();

        let bits = |shift: u8, mask: u8| usize::from(setting >> shift & mask);
        now += Duration::from_millis([0, 25, 150, 2400][bits(0, 3)]);
        if let Some(deadline) = receiver.deadline().filter(|&at| at <= now) {
            receiver.flush(deadline, &mut live);
            assert_eq!(receiver.deadline(), None, "its task would spin");
        }
        let channels = 3 + bits(4, 1);
        let patch = Patch {
            leds: [300, 1, 171, 3 * MAX_LEDS / channels][bits(2, 3)],
            channels,
            first_universe: [1, 63_999][bits(5, 1)],
            artnet_universe: [0, 0x7fff][bits(5, 1)],
            universe_size: [510, 512][bits(6, 1)],
            first_channel: [1, 1001][bits(6, 1)],
        };
        let arrival = Arrival { bytes, from: [192, 0, 2, setting >> 7].into(), at: now };
        let shown = |live: &LiveFrames| {
            let (frame, source) = live.current(now)?;
            Some(((0..MAX_LEDS).map(|led| frame.color(led)).collect::<Vec<_>>(), source))
        };
        let before = shown(&live);
        if let Err(why) = receiver.receive(arrival, patch, &mut live) {
            assert!(!why.to_string().contains(char::is_control));
            assert!(before == shown(&live));
        }
    }
}

//! Live frames by WLED's UDP protocols: WARLS, DRGB, DRGBW, DNRGB and DNRGBW.
//!
//! A packet is the protocol's number, the seconds for which its colours stay, and the colours.

use embassy_time::{Duration, Instant};
use steadyled::Rgbw;

use crate::live::{
    Arrival, LiveFrames, Patch, Receiver, Source,
    assembly::{Assembly, Ending, Piece},
};

const PROTOCOL: &str = "UDP";
/// Seconds that stand for "until told otherwise".
const FOR_EVER: u8 = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Ignored {
    #[error("the WLED packet ends inside its header")]
    Truncated,
    #[error("WLED's UDP protocol {0} is not supported")]
    Protocol(u8),
    #[error("{} from {} has the strip", .0.protocol, .0.address)]
    Busy(Source),
    #[error("it holds nothing for this strip")]
    Elsewhere,
}

enum Colors<'a> {
    /// Each an LED's number, red, green and blue.
    Numbered(&'a [[u8; 4]]),
    /// A frame, from the first LED on.
    Whole(Piece<'a>),
    /// Perhaps only a part of one.
    Part(Piece<'a>),
}

/// The seconds, and the colours. Bytes that make no whole LED are passed over.
fn parse(bytes: &[u8]) -> Result<(u8, Colors<'_>), Ignored> {
    fn piece(first_led: u16, data: &[u8], channels: usize) -> Piece<'_> {
        let data = &data[..data.len() - data.len() % channels];
        Piece::new(usize::from(first_led) * channels, data, channels)
    }
    let &[protocol, seconds, ref rest @ ..] = bytes else { return Err(Ignored::Truncated) };
    let channels = if matches!(protocol, 3 | 5) { 4 } else { 3 };
    let colors = match (protocol, rest) {
        (1, _) => Colors::Numbered(rest.as_chunks().0),
        // A bare header keeps the show going, or ends it.
        (2 | 3, _) | (4 | 5, []) => Colors::Whole(piece(0, rest, channels)),
        (4 | 5, &[high, low, ref data @ ..]) => {
            Colors::Part(piece(u16::from_be_bytes([high, low]), data, channels))
        }
        (4 | 5, _) => return Err(Ignored::Truncated),
        _ => return Err(Ignored::Protocol(protocol)),
    };
    Ok((seconds, colors))
}

#[derive(Default)]
pub struct WledReceiver {
    assembly: Assembly,
}

impl Receiver for WledReceiver {
    type Ignored = Ignored;

    fn receive(
        &mut self,
        Arrival { bytes, from, at: now }: Arrival<'_>,
        Patch { leds, .. }: Patch,
        live: &mut LiveFrames,
    ) -> Result<(), Ignored> {
        let (seconds, colors) = parse(bytes)?;
        let source = Source { protocol: PROTOCOL, address: from };
        if let Some(holder) = live.holder(now).filter(|&holder| holder != source) {
            return Err(Ignored::Busy(holder));
        }
        let until = match seconds {
            0 => {
                live.end();
                return Ok(());
            }
            FOR_EVER => Instant::MAX,
            _ => now + Duration::from_secs(seconds.into()),
        };
        if matches!(&colors, Colors::Part(piece) if piece.first_channel >= leds * piece.channels) {
            return Err(Ignored::Elsewhere);
        }
        let is_new = live.hold_until(source, now, until);
        if is_new || !matches!(colors, Colors::Part(_)) {
            self.assembly = Assembly::default();
        }
        let strip = &mut live.incoming(leds);
        match colors {
            Colors::Numbered(changes) => {
                for &[led, r, g, b] in changes {
                    strip.set(led.into(), Rgbw::new(r, g, b, 0));
                }
            }
            Colors::Whole(piece) => piece.write(strip),
            Colors::Part(piece) => {
                self.assembly.add(piece, Ending::Unmarked, leds, now, live);
                return Ok(());
            }
        }
        live.present();
        Ok(())
    }

    fn deadline(&self) -> Option<Instant> {
        self.assembly.deadline()
    }

    fn flush(&mut self, now: Instant, live: &mut LiveFrames) {
        self.assembly.flush(PROTOCOL, now, live);
    }
}

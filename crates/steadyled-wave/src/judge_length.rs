//! Findings about the length of frames.

use crate::{Frame, Kind, Options, Severity, finding::Findings};

/// The LEDs that the longest or the shortest frame reaches, going by uncut frames where there are any.
pub(crate) fn leds_reached(frames: &[Frame], options: &Options, shortest: bool) -> usize {
    let uncut = frames.iter().filter(|frame| frame.is_complete()).map(|frame| frame.bits);
    let uncut = if shortest { uncut.min() } else { uncut.max() };
    options.pixel_at(uncut.or(frames.iter().map(|frame| frame.bits).max()).unwrap_or(0))
}

pub(crate) fn judge(frames: &[Frame], options: &Options, reached: usize, findings: &mut Findings) {
    let pixel_bits = options.pixel_bits();
    let leds = options.leds.unwrap_or(reached);
    let is_whole = |frame: &Frame| options.pixel_at(frame.bits) >= leds;
    let any_whole = frames.iter().any(is_whole);

    let mut next_whole = 0;
    for (number, frame) in frames.iter().enumerate().filter(|(_, frame)| frame.is_complete()) {
        let (pixels, spare_bits) = (options.pixel_at(frame.bits), options.spare_bits(frame));
        let place = Some((number, pixels));
        if spare_bits != 0 {
            findings.add((Kind::PartialPixel, Severity::Error, ""), place, || {
                // Another pixel size would leave whole bytes.
                let cause = match spare_bits % 8 {
                    0 => format!(
                        "it counts other channels than {}: check the model and the colour order \
                         (RGB or RGBW) on both sides",
                        options.order()
                    ),
                    _ => "a stray pulse was added or a pulse lost: look at both ends of the frame"
                        .into(),
                };
                format!(
                    "the frame ends after {spare_bits} of this pixel's {pixel_bits} bits. Either \
                     the sender was cut off, or {cause}."
                )
            });
            continue;
        }
        if is_whole(frame) {
            continue;
        }

        next_whole = next_whole.max(number);
        while frames.get(next_whole).is_some_and(|later| !is_whole(later)) {
            next_whole += 1;
        }
        let reach = || format!("the frame stops after {pixels} of {leds} LEDs");
        match frames.get(next_whole) {
            Some(whole) if whole.bytes.starts_with(&frame.bytes) => {
                findings.add((Kind::Resent, Severity::Warning, ""), place, || {
                    format!(
                        "{}, and frame {next_whole} sends it again whole, so no LED shows a wrong \
                         colour. The sender's refill was late: more buffer memory, or shorter \
                         times with interrupts off, would save the resend.",
                        reach()
                    )
                });
            }
            None if any_whole && frames.last().is_some_and(|last| agree(frame, last)) => {
                findings.add((Kind::FewerLeds, Severity::Warning, "last"), place, || {
                    format!(
                        "{}, and the recording ends before a whole frame follows. Record for \
                         longer to see whether the sender tries again.",
                        reach()
                    )
                });
            }
            _ => {
                // A sender may update only the first LEDs on purpose.
                let severity = options.leds.map_or(Severity::Warning, |_| Severity::Error);
                findings.add((Kind::FewerLeds, severity, ""), place, || {
                    format!(
                        "{} and is not sent again whole, so the others keep their old colours. \
                         Either the sender's LED count is too low, or it was interrupted and gave \
                         up: correct the count, or shorten the times with interrupts off.",
                        reach()
                    )
                });
            }
        }
    }
}

/// Whether both could be attempts at one frame.
fn agree(one: &Frame, other: &Frame) -> bool {
    let shared = one.bits.min(other.bits) / 8;
    one.bytes[..shared] == other.bytes[..shared]
}

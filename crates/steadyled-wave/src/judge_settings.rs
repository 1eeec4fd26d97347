//! Findings about the header or trailer that some parts need.

use steadyled::Model;

use crate::{Frame, Kind, Options, Severity, finding::Findings, pixel_size::roughness};

/// Whether the frame has the header or trailer of `model`; `None` if that part takes neither.
fn is_sound(model: Model, frame: &Frame) -> Option<bool> {
    let bytes = &frame.bytes[..frame.bits / 8];
    // A command, and then its complement.
    let command = |len: usize| {
        let (command, check) = bytes.get(..2 * len)?.split_at(len);
        command.iter().zip(check).all(|(byte, check)| *byte == !check).then_some(command)
    };
    Some(match model {
        Model::Tm1814 => command(4).is_some_and(|gains| gains.iter().all(|&gain| gain < 64)),
        Model::Tm1914 => matches!(command(3), Some([0xff, 0xff, 0xff | 0xfa | 0xf5])),
        Model::Sm16825 => frame.bits % 80 == 32 && bytes[bytes.len() - 1] & 0x1f == 0x1f,
        _ => return None,
    })
}

/// Whether ordinary pixels explain what looks like the settings of `model` just as well.
fn is_like_pixels(model: Model, frame: &Frame, given: &Options) -> bool {
    let framed = given.with_model(model);
    if given.model == Some(model) || framed.frame_bits() == Some(frame.bits) {
        return false;
    }
    if model.header_len() > 0 {
        // A white LED and a dark one.
        let is_plain = frame.bytes.iter().take(model.header_len()).all(|it| matches!(it, 0 | 0xff));
        return is_plain && given.inverted() != model.idles_high();
    }
    // Eight LEDs, of which the last is bright blue or white.
    let own = roughness(frame, framed.pixel_bits() / 8);
    [3, 4]
        .into_iter()
        .any(|size| frame.bits.is_multiple_of(8 * size) && roughness(frame, size) <= 2 * own)
}

/// Whether most of the frames that the recording holds whole have the settings of `model`.
pub(crate) fn are_meant_for(model: Model, frames: &[Frame], given: &Options) -> bool {
    let with_pixels = |frame: &&Frame| !frame.cut && frame.bits > 8 * model.header_len();
    let vote = |frame| match is_sound(model, frame)? {
        true => (!is_like_pixels(model, frame, given)).then_some(1),
        false => Some(-1),
    };
    frames.iter().filter(with_pixels).filter_map(vote).sum::<i64>() > 0
}

pub(crate) fn judge(frames: &[Frame], options: &Options, reached: usize, findings: &mut Findings) {
    let model = options.model();
    let (part, least_pixels, cure) = match model.header_len() {
        // A frame that stops early has a finding of its own.
        0 => ("trailer", options.leds.unwrap_or(reached), "its currents are undefined"),
        _ => ("header", 1, "the LEDs ignore the frame"),
    };
    for (number, frame) in frames.iter().enumerate().filter(|(_, frame)| !frame.cut) {
        let pixels = options.pixel_at(frame.bits);
        if pixels >= least_pixels && is_sound(model, frame) == Some(false) {
            let place = Some((number, if part == "header" { 0 } else { pixels }));
            findings.add((Kind::BadSettings, Severity::Error, ""), place, || {
                format!(
                    "the frame has no sound {part} for the {model}, so {cure}. The sender is \
                     probably set to another part, or dims the {part} as if it were pixels: choose \
                     the strip's model on both sides."
                )
            });
        }
    }
}

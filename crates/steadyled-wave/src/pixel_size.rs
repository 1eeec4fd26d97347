//! Tells the sizes of pixels apart.

use std::cmp::Ordering;

use crate::{Frame, Options};

/// How much a frame's pixels differ from their neighbours, if each has `size` bytes. It is least
/// for the right size, since neighbouring pixels tend to be alike, and neighbouring channels do not.
pub(crate) fn roughness(frame: &Frame, size: usize) -> u64 {
    let pairs = frame.bytes.iter().zip(frame.bytes.iter().skip(size));
    pairs.map(|(one, next)| u64::from(one.abs_diff(*next))).sum()
}

/// Whether the frames hold pixels of the `other` size, and whether their lengths settle that.
pub(crate) fn prefers(frames: &[Frame], usual: &Options, other: &Options) -> (bool, bool) {
    let uncut = || frames.iter().filter(|frame| !frame.cut);
    let explained = |options: &Options| {
        let exact = uncut().filter(|frame| Some(frame.bits) == options.frame_bits()).count();
        let whole = uncut().filter(|frame| options.spare_bits(frame) == 0).count();
        (exact, whole)
    };
    let roughness = |options: &Options| -> u64 {
        uncut().map(|frame| roughness(frame, options.pixel_bits() / 8)).sum()
    };
    match explained(other).cmp(&explained(usual)) {
        Ordering::Equal => (4 * roughness(other) < roughness(usual), false),
        unequal => (unequal.is_gt(), true),
    }
}

/// Whether the frames hold the pixels of `wide`, which has two whites. Such strips are rare, so one
/// frame's length is not enough, and a sixth channel must be dark and agree with the LED count.
pub(crate) fn has_two_whites(frames: &[Frame], usual: &Options, wide: &Options) -> bool {
    let uncut = || frames.iter().filter(|frame| !frame.cut);
    let (preferred, by_length) = prefers(frames, usual, wide);
    let counted = uncut().any(|frame| Some(frame.bits) == wide.frame_bits());
    let shown = match wide.order().channels() {
        5 => {
            counted
                || uncut().filter(|frame| wide.spare_bits(frame) == 0).count()
                    > usize::from(by_length)
        }
        _ => {
            counted && uncut().all(|frame| frame.bytes.iter().skip(5).step_by(6).all(|&it| it == 0))
        }
    };
    preferred && shown
}

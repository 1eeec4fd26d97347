//! Turns pulses into frames of bytes.

use std::ops::Range;

use crate::{
    Options, Picos, Waveform,
    bits::{Bit, Bits},
    stray, threshold,
};

/// The bits between two resets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The first rising edge.
    pub start: Picos,
    /// The last falling edge.
    pub end: Picos,
    /// The number of bits.
    pub bits: usize,
    /// The bits in wire order. A partial last byte is filled up with zeros.
    pub bytes: Vec<u8>,
    /// The frame lies so near the start or end of the recording that part of it may be missing.
    pub cut: bool,
    /// It is one pulse, which belongs to no frame.
    pub(crate) stray: bool,
    first_bit: usize,
}

impl Frame {
    /// Whether its length is the one that the sender meant.
    pub(crate) fn is_complete(&self) -> bool {
        !self.cut && !self.stray
    }

    fn bit_range(&self) -> Range<usize> {
        self.first_bit..self.first_bit + self.bits
    }
}

/// The frames on a line, with the default [`Options`].
pub fn frames(waveform: &Waveform) -> Vec<Frame> {
    Decoded::new(waveform, &Options::default()).frames
}

/// The frames of a line, with the pulses that they came from.
pub(crate) struct Decoded<'a> {
    pub bits: Bits<'a>,
    pub frames: Vec<Frame>,
    pub threshold: Picos,
}

impl<'a> Decoded<'a> {
    pub fn new(waveform: &'a Waveform, options: &Options) -> Self {
        let bits = Bits::new(waveform, options.inverted());
        let threshold = threshold::find(bits, options);
        let (bit_low, expected) = (options.longest_bit_low(), options.frame_bits());
        let gap = options.frame_gap().saturating_sub(bits.sample_period).max(bit_low + 1);

        let mut strays = stray::find(bits).into_iter().peekable();
        let mut frames = Vec::new();
        let mut first_bit = 0;
        let mut bytes = Vec::new();
        for (index, bit) in bits.iter().enumerate() {
            let position = index - first_bit;
            if position % 8 == 0 {
                bytes.push(0);
            }
            bytes[position / 8] |= u8::from(bit.high >= threshold) << (7 - position % 8);

            // After the last LED's bits, even a brief rest was meant as a reset.
            let complete = Some(position + 1) == expected;
            let stray = strays.next_if_eq(&index).is_some() && position == 0;
            let ended = stray || bit.low >= gap || (complete && bit.low > bit_low);
            if ended || index + 1 == bits.len() {
                let began = first_bit > 0 || bits.lead_in >= gap;
                frames.push(Frame {
                    start: bits.get(first_bit).rise,
                    end: bit.rise + bit.high,
                    bits: position + 1,
                    bytes: std::mem::take(&mut bytes),
                    cut: !(stray || complete || (began && ended)),
                    stray,
                    first_bit,
                });
                first_bit = index + 1;
            }
        }
        Self { bits, frames, threshold }
    }

    /// The pulses of one frame.
    pub fn bits_of(&self, frame: &Frame) -> impl Iterator<Item = Bit> {
        frame.bit_range().map(|index| self.bits.get(index))
    }

    /// The numbers of the frames that another follows, each with the low time between. The low
    /// after a stray pulse is no reset.
    pub fn resets(&self) -> impl Iterator<Item = (usize, Picos)> {
        let pairs = self.frames.windows(2).enumerate().filter(|(_, pair)| !pair[0].stray);
        pairs.map(|(number, pair)| (number, pair[1].start - pair[0].end))
    }
}

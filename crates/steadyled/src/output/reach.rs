//! How far down the wire LEDs may be lit, and the frames that darken those which a strip has lost.

use core::iter;

use crate::config::StripConfig;

/// A frame with `zeros` black bytes between its pixels and its trailer.
#[derive(Clone, Copy, Debug)]
pub struct Padded<'a> {
    pub bytes: &'a [u8],
    pub zeros: usize,
    pub trailer: usize,
}

impl<'a> Padded<'a> {
    #[inline(always)]
    pub const fn whole(bytes: &'a [u8]) -> Self {
        Self { bytes, zeros: 0, trailer: 0 }
    }

    #[inline(always)]
    pub const fn len(&self) -> usize {
        self.bytes.len() + self.zeros
    }

    pub fn iter(&self) -> impl Iterator<Item = u8> {
        let (pixels, trailer) = self.bytes.split_at(self.bytes.len() - self.trailer);
        pixels.iter().chain(iter::repeat_n(&0, self.zeros)).chain(trailer).copied()
    }
}

/// An output's account of the LEDs that it may have lit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    /// The longest frame whose LEDs have not been darkened since.
    bytes: usize,
    /// Whether frames are padded to that length, until one has gone out whole.
    pads: bool,
    trailer: u8,
}

impl Reach {
    /// Counts `bytes` as sent, and gives what must go out for them.
    #[inline(always)]
    pub fn pad<'a>(&mut self, bytes: &'a [u8]) -> Padded<'a> {
        self.bytes = self.bytes.max(bytes.len());
        if !self.pads {
            return Padded::whole(bytes);
        }
        core::hint::cold_path();
        let trailer = bytes.len().min(self.trailer.into());
        Padded { bytes, zeros: self.bytes - bytes.len(), trailer }
    }

    /// Notes that a frame of `len` bytes, and its padding, went out whole.
    #[inline(always)]
    pub fn sent_whole(&mut self, len: usize) {
        if self.pads {
            (self.bytes, self.pads) = (len, false);
        }
    }

    /// Has `send` darken all that may be lit, while the output is still set up for `strip`. It gets
    /// the header or trailer alone, to pad, and says whether that went out whole.
    pub fn darken(&mut self, strip: &StripConfig, send: impl FnOnce(Padded<'_>) -> bool) {
        let (model, settings) = (strip.model(), strip.settings());
        let (bytes, trailer) = (&settings[..model.settings_len()], model.trailer_len());
        let zeros = self.bytes.saturating_sub(bytes.len());
        if zeros == 0 || send(Padded { bytes, zeros, trailer }) {
            *self = Self::default();
        }
    }

    /// Goes on with `strip`, on an output that can send `most` bytes.
    pub fn follow(&mut self, strip: &StripConfig, most: usize) {
        let beyond = self.bytes.saturating_sub(strip.buffer_len());
        (self.pads, self.trailer) = (beyond > 0, strip.model().trailer_len() as u8);
        if self.pads {
            let whole_pixels = strip.buffer_len() + beyond.next_multiple_of(strip.pixel_bytes());
            self.bytes = whole_pixels.min(most);
        }
    }
}

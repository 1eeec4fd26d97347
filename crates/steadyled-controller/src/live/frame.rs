//! A live frame's colours in memory.

use steadyled::Rgbw;

use crate::color::mix_white;

/// Four bytes for each LED. A strip too long for that has no white, and takes three.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Frame<B> {
    pub(super) bytes: B,
    pub(super) is_packed: bool,
}

impl<B: AsRef<[u8]>> Frame<B> {
    /// Black past the end.
    #[inline]
    pub fn color(&self, led: usize) -> Rgbw {
        let bytes = self.bytes.as_ref();
        let [r, g, b, w] = if self.is_packed {
            bytes.as_chunks().0.get(led).map(|&[r, g, b]| [r, g, b, 0])
        } else {
            bytes.as_chunks().0.get(led).copied()
        }
        .unwrap_or_default();
        Rgbw::new(r, g, b, w)
    }
}

impl Frame<&mut [u8]> {
    /// Does nothing past the end.
    #[inline]
    pub(crate) fn set(&mut self, led: usize, color: Rgbw) {
        if !self.is_packed {
            if let Some(pixel) = self.bytes.as_chunks_mut().0.get_mut(led) {
                *pixel = [color.r, color.g, color.b, color.w];
            }
        } else if let Some(pixel) = self.bytes.as_chunks_mut().0.get_mut(led) {
            let mixed = mix_white(color);
            *pixel = [mixed.r, mixed.g, mixed.b];
        }
    }
}

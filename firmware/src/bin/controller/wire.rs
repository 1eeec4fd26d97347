//! The preview of real LEDs, which cannot be asked: the frame as it went on the wire.

use core::{cell::Cell, ptr::NonNull};

use steadyled_controller::{color::mix_white, controller::Preview};
use steadyled_esp::{AnyStrip, ColorOrder, PipelineOutput, Rgb};

/// Reads the strip's own buffer, as a copy would take 3 bytes for each LED.
#[derive(Default)]
pub struct Wire(Cell<Option<Pixels>>);

#[derive(Clone, Copy)]
struct Pixels {
    bytes: NonNull<[u8]>,
    order: ColorOrder,
    pixel_bytes: usize,
}

impl Wire {
    /// # Safety
    ///
    /// `strip` is refreshed only on the executor that has `self`.
    pub unsafe fn follow(&self, strip: &AnyStrip) {
        let (order, pixel_bytes) = (strip.config().order(), strip.config().pixel_bytes());
        let bytes = strip.output().stage().wire_address();
        self.0.set(bytes.map(|bytes| Pixels { bytes, order, pixel_bytes }));
    }
}

impl Preview for Wire {
    fn color(&self, led: usize) -> Option<Rgb> {
        let Pixels { bytes, order, pixel_bytes } = self.0.get()?;
        // SAFETY: the buffer is never freed, and the one task that writes it is not running.
        let pixel = unsafe { bytes.as_ref() }.chunks_exact(pixel_bytes).nth(led)?;
        Some(mix_white(order.read(pixel)))
    }
}

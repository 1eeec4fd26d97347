//! What the benchmarks of our outputs share.

mod work;

pub use work::{DOUBLE_BUFFERED, LEDS, pixel};

/// The strip's pin.
pub const PIN: u8 = steadyled_firmware::pin_or(4);

/// Draws and sends frames on one of our strips, for ever. As a macro, it adds no future of its own
/// to the RAM and instructions that are measured.
#[macro_export]
macro_rules! send_frames {
    ($strip:expr) => {{
        let mut strip = $strip;
        let mut frame = 0u8;
        loop {
            // The benchmark finds failures on the wire.
            let _ = strip.fill_with(|led| {
                let [r, g, b] = $crate::bench::pixel(led, frame);
                steadyled_esp::Rgb::new(r, g, b)
            });
            let _ = strip.refresh_async().await;
            frame = frame.wrapping_add(1);
        }
    }};
}

//! Macros for the `'static` buffers that an interrupt handler or DMA may go on using.

/// A `&'static mut` pixel buffer of the given number of bytes, as async refreshes need.
///
/// ```
/// use steadyled::{StripConfig, static_buffer};
///
/// const CONFIG: StripConfig = StripConfig::new(300);
/// let pixels: &'static mut [u8] = static_buffer!(CONFIG.buffer_len());
/// assert_eq!(pixels.len(), 900);
/// ```
///
/// Each use in the source stands for one buffer. If that line runs again it gives an empty buffer,
/// which a strip refuses with [`ConfigError::BufferTooSmall`](crate::ConfigError::BufferTooSmall).
#[macro_export]
macro_rules! static_buffer {
    ($bytes:expr) => {
        $crate::__buffer!(u8, $bytes)
    };
}

/// Like [`static_buffer!`], of the given number of words, for a DMA output's encoded frame.
///
/// ```
/// use steadyled::{StripConfig, frame_buffer};
///
/// const CONFIG: StripConfig = StripConfig::new(300);
/// let frame: &'static mut [u32] = frame_buffer!(CONFIG.spi_words());
/// assert_eq!(frame.len(), 931);
/// ```
#[macro_export]
macro_rules! frame_buffer {
    ($words:expr) => {
        $crate::__buffer!(u32, $words)
    };
}

/// Like [`static_buffer!`], of the given number of pulses, for a
/// [`PulseSender`](crate::PulseSender) or a [`PulseReceiver`](crate::PulseReceiver).
///
/// A pulse of over 32,767 ticks takes one place for each such part.
#[macro_export]
macro_rules! pulse_buffer {
    ($pulses:expr) => {
        $crate::__buffer!(u16, $pulses)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __buffer {
    ($item:ty, $len:expr) => {{
        // Word-aligned bytes are several times quicker to copy.
        #[repr(align(4))]
        struct Aligned([$item; $len]);
        static BUFFER: $crate::__static_cell::ConstStaticCell<Aligned> =
            $crate::__static_cell::ConstStaticCell::new(Aligned([0; $len]));
        let buffer: &'static mut [$item] = match BUFFER.try_take() {
            Some(buffer) => &mut buffer.0,
            None => &mut [],
        };
        buffer
    }};
}

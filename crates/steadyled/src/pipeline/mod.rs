//! Colour correction on the way out, so that the stored pixels stay as they were set.

mod budget;
mod channels;
mod gamma;
mod light;
mod limit;
mod output;
mod power;
mod render;
mod stage;
mod temperature;
mod white;

pub use budget::PowerBudget;
pub use gamma::Gamma;
pub use output::{Corrected, PipelineOutput};
pub(crate) use stage::Stage;

use crate::{
    color::{Rgbw, widen},
    config::StripConfig,
    led::{Depth, LedCurrent},
};

/// What happens to the pixels between the strip's buffer and the wire. By default, nothing.
///
/// The stages run in this order: gamma, colour temperature, white extraction, white balance and
/// brightness, the power limit, and dithering.
///
/// This program, on `steadyled-esp`, brightens a strip up to what a USB port can feed:
///
/// ```ignore
/// #![no_std]
/// #![no_main]
///
/// use esp_backtrace as _;
/// use esp_hal::{clock::CpuClock, delay::Delay};
/// use esp_println::println;
/// use steadyled_esp::{Gamma, Pipeline, Rgb, Rmt, RmtConfig, StripConfig, static_buffer};
///
/// esp_bootloader_esp_idf::esp_app_desc!();
///
/// const STRIP: StripConfig = StripConfig::new(60);
/// const LOOK: Pipeline = Pipeline::new().with_gamma(&Gamma::G2_2).with_max_ma(500);
///
/// #[esp_hal::main]
/// fn main() -> ! {
///     let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
///     let rmt = Rmt::new(p.RMT).unwrap();
///     let pixels = static_buffer!(STRIP.buffer_len());
///     let strip = rmt.strip(p.GPIO4, STRIP, RmtConfig::new(), pixels).unwrap();
///     // The corrected frame has a buffer of its own, so the pixels stay as they were drawn.
///     let mut strip = strip.with_pipeline(LOOK, static_buffer!(STRIP.buffer_len())).unwrap();
///     loop {
///         for level in (0..=255).step_by(15) {
///             strip.fill(Rgb::new(level, level, level)).unwrap();
///             match strip.refresh() {
///                 Ok(()) => println!("{level}: {} mA", strip.estimated_ma()),
///                 Err(error) => println!("{error}"),
///             }
///             Delay::new().delay_millis(100);
///         }
///     }
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Pipeline {
    gamma: Option<&'static Gamma>,
    brightness: u16,
    balance: Rgbw,
    kelvin: u16,
    extracts_white: bool,
    white_kelvin: Option<u16>,
    keeps_lit: bool,
    dithers: bool,
    deep_pixels: bool,
    max_ma: Option<u32>,
    budget: Option<&'static PowerBudget>,
    current: Option<LedCurrent>,
}

impl Pipeline {
    /// A pipeline that changes nothing.
    pub const fn new() -> Self {
        Self {
            gamma: None,
            brightness: u16::MAX,
            balance: Rgbw::new(255, 255, 255, 255),
            kelvin: 6500,
            extracts_white: false,
            white_kelvin: None,
            keeps_lit: false,
            dithers: false,
            deep_pixels: false,
            max_ma: None,
            budget: None,
            current: None,
        }
    }

    /// Scales the light that all channels give; 255 is full.
    #[must_use]
    pub const fn with_brightness(self, brightness: u8) -> Self {
        self.with_brightness16(widen(brightness))
    }

    /// The same in finer steps, for slow fades; 65535 is full.
    #[must_use]
    pub const fn with_brightness16(self, brightness: u16) -> Self {
        Self { brightness, ..self }
    }

    /// Treats pixels as a screen does, so that half of 255 looks half as bright.
    #[must_use]
    pub const fn with_gamma(self, gamma: &'static Gamma) -> Self {
        Self { gamma: Some(gamma), ..self }
    }

    /// Scales each channel, so that full white looks white on your strip; 255 is unchanged.
    #[must_use]
    pub const fn with_white_balance(self, balance: Rgbw) -> Self {
        Self { balance, ..self }
    }

    /// Tints like a lamp of this temperature, from 1500 to 12000 K; 6500 is unchanged.
    #[must_use]
    pub const fn with_temperature(self, kelvin: u16) -> Self {
        Self { kelvin, ..self }
    }

    /// Moves what red, green and blue have in common to the white channel, if the strip has one.
    #[must_use]
    pub const fn with_white_extraction(self, extracts_white: bool) -> Self {
        Self { extracts_white, ..self }
    }

    /// The white LED's own temperature, from 2000 to 10000 K. White extraction then moves that
    /// colour to white, in place of grey: at 3000 K, (255, 180, 107) becomes white alone.
    #[must_use]
    pub const fn with_white_led_temperature(self, kelvin: u16) -> Self {
        Self { white_kelvin: Some(if kelvin < 2000 { 2000 } else { kelvin }), ..self }
    }

    /// Keeps a pixel that is not black from going dark through gamma, brightness or a power limit:
    /// its main channels get at least one step. A brightness of 0 is still dark, and a budget that
    /// cannot feed those steps comes first.
    #[must_use]
    pub const fn with_keep_lit(self, keeps_lit: bool) -> Self {
        Self { keeps_lit, ..self }
    }

    /// Shows levels between two steps by changing between them, in a cycle of 16 frames. It needs
    /// frames to be sent all the time, and looks best at 100 a second or more.
    #[must_use]
    pub const fn with_dithering(self, dithers: bool) -> Self {
        Self { dithers, ..self }
    }

    /// Stores pixels with 16 bits a channel even on an 8-bit strip, for dithering to show. The
    /// strip's own buffer must then be twice as long.
    #[must_use]
    pub const fn with_16_bit_pixels(self, deep_pixels: bool) -> Self {
        Self { deep_pixels, ..self }
    }

    /// Dims a frame evenly if the strip would draw more than this, its idle draw included.
    ///
    /// Each frame is limited by itself. Until a cut RMT frame has been sent again, the LEDs show the
    /// start of one frame and the end of another, which can draw up to twice as much.
    #[must_use]
    pub const fn with_max_ma(self, max_ma: u32) -> Self {
        Self { max_ma: Some(max_ma), ..self }
    }

    /// Like [`with_max_ma`](Self::with_max_ma), for all the strips that have this budget together.
    /// A strip may have both limits.
    #[must_use]
    pub const fn with_budget(self, budget: &'static PowerBudget) -> Self {
        Self { budget: Some(budget), ..self }
    }

    /// Estimates with your own figures, instead of [`Model::current`](crate::Model::current).
    #[must_use]
    pub const fn with_led_current(self, current: LedCurrent) -> Self {
        Self { current: Some(current), ..self }
    }

    fn stored_depth(&self, strip: &StripConfig) -> Depth {
        if self.deep_pixels { Depth::Bits16 } else { strip.depth() }
    }
}

impl Default for Pipeline {
    fn default() -> Self {
        Self::new()
    }
}

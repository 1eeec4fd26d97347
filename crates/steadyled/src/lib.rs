//! WS2812 strips that never show a wrong colour, whatever delays the CPU.
//!
//! # The layers
//!
//! Each is a module of the source, and uses only those below it. All but `effects`, `nec` and `math`
//! export their items here, at the top.
//!
//! | Layer | Job | Start at |
//! |---|---|---|
//! | `interop` | Other crates' traits | the features |
//! | `effects`, `nec` | Animations; infrared codes | [`effects`], [`nec`] |
//! | `strip` | The pixels that a program draws on, as a line, a matrix or a wall | [`Strip`], [`Arrangement`] |
//! | `pipeline` | Brightness, gamma, dithering and the power limit | [`Pipeline`] |
//! | `output` | From bytes to pulses: RMT, SPI, lanes, and turns with the flash | [`Output`], [`FlashGate`] |
//! | `config` | One strip's length and kind | [`StripConfig`] |
//! | `error` | Why set-up or a call fails | [`ConfigError`], [`Error`] |
//! | `led`, `chip` | The tables of LED models and of chips | [`Model`], [`Chip`] |
//! | `color` | Colours in 8 and 16 bits | [`Rgb`], [`Hsv`] |
//! | `math` | Scaling, waves, easing and noise, in integers | [`math`] |
//!
//! # Where a strip comes from
//!
//! This crate knows no hardware abstraction layer. A [`Strip`] comes from `steadyled-esp` on a chip,
//! or from `steadyled-sim` on your computer, and the code that draws on it is the same for both:
//!
//! ```
//! use steadyled::{BlockingOutput, Error, Hsv, Rgb, Strip};
//!
//! fn greet(strip: &mut Strip<'_, impl BlockingOutput>) -> Result<(), Error> {
//!     strip.fill(Hsv::new(210, 255, 40))?;
//!     strip.set_pixel(0, Rgb::new(255, 0, 0))?;
//!     strip.refresh()
//! }
//! ```
#![no_std]

mod chip;
mod color;
mod config;
pub mod effects;
mod error;
mod interop;
mod led;
pub mod math;
pub mod nec;
mod output;
mod pipeline;
mod strip;

pub use chip::Chip;
pub use color::{Color, Hsv, Hsv16, Rgb, Rgb16, Rgbw, Rgbw16, Rgbww, Rgbww16};
pub use config::{Lanes, StripConfig};
pub use error::{ConfigError, Error};
#[cfg(feature = "smart-leds")]
pub use interop::smart_leds::SmartLeds;
pub use led::{
    ColorOrder, Depth, InvalidOrder, LedCurrent, Limits, Model, Pulse, Timing, UnknownModel, Window,
};
pub use output::{
    AsyncOutput, BackgroundOutput, BlockingOutput, DmaOutput, DoubleBuffered, FlashGate, Output,
    Stats,
    lanes::LanesOutput,
    rmt::{
        PulseConfig, PulsePort, PulseReceiver, PulseSender, Received, ReceiverConfig, RmtConfig,
        RmtDmaOutput, RmtOutput, RmtPort, Ticks, Unit,
    },
    spi::{SpiBusConfig, SpiBusOutput, SpiEncoding, SpiOutput},
};
pub use pipeline::{Corrected, Gamma, Pipeline, PipelineOutput, PowerBudget};
pub use strip::{
    AnyOutput, Arrangement, GroupOutput, IntoAny, Layout, Map, Rotation, Run, Strip, Tiles, View,
    Wall, WallStrip, refresh_together, refresh_together_async,
};

/// What `steadyled-esp` and `steadyled-sim` build on. It changes with them, and is no public API.
#[doc(hidden)]
pub mod port {
    pub use crate::{
        chip::{RmtLayout, facts},
        output::{
            Lent, Sealed,
            dma::WORDS_PER_DESCRIPTOR,
            lanes::LanePort,
            rmt::{Bus, Channel, Engine, Jobs, PulsePort, RmtDmaPort, RmtPort, SKEW_WORDS},
            spi::{SPI_MAX_TRANSFER, SPI_SOURCE_HZ, SpiPort},
            transfer::{Transfer, TransferPort},
        },
    };
}

#[doc(hidden)]
pub use static_cell as __static_cell;

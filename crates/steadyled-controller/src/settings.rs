//! What the owner sets up once, beside the name, the network and the password.

use steadyled::{Chip, ColorOrder, ConfigError, Model, StripConfig, port::SPI_MAX_TRANSFER};
use steadyled_boards::{Board, PinError};

mod matrix;
mod outputs;
mod record;

pub use matrix::{Corner, Grid, Matrix};
pub use outputs::{MoreOutputs, Output};

/// The longest strip on any chip.
pub const MAX_LEDS: usize = 2000;
/// The highest universe in E1.31.
pub(crate) const LAST_UNIVERSE: u16 = 63_999;

/// The longest strip that the chip's RAM has room for.
pub const fn max_leds(chip: Chip) -> usize {
    match &chip.facts().wifi {
        Some(wifi) => wifi.controller_leds,
        None => 0,
    }
}

/// The most bytes in a frame: [`max_leds`] with white. Strips of larger pixels must be shorter.
pub const fn max_frame_bytes(chip: Chip) -> usize {
    4 * max_leds(chip)
}

/// The most words in a frame for the SPI: one for each byte, and the longest reset.
pub const fn max_spi_words(chip: Chip) -> usize {
    max_frame_bytes(chip) + (SPI_MAX_TRANSFER / 4 - 4 * MAX_LEDS)
}

/// The peripheral that drives the strip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputKind {
    Spi,
    Rmt,
}

impl OutputKind {
    pub const ALL: [Self; 2] = [Self::Spi, Self::Rmt];

    /// Its name in the API and in flash.
    pub fn id(self) -> &'static str {
        match self {
            Self::Spi => "spi",
            Self::Rmt => "rmt",
        }
    }

    pub fn from_id(id: &[u8]) -> Option<Self> {
        Self::ALL.into_iter().find(|output| output.id().as_bytes() == id)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StripSettings {
    /// A change of the pin or of the output takes effect at the next restart; all else, at once.
    pub pin: u8,
    pub output: OutputKind,
    pub leds: u16,
    pub model: Model,
    pub order: ColorOrder,
    /// The power budget; 0 is none.
    pub max_ma: u32,
}

impl StripSettings {
    pub fn config(&self) -> StripConfig {
        StripConfig::new(self.leds.into()).with_model(self.model).with_order(self.order)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Whether changing the lights over HTTP needs the admin password too.
    pub lights_locked: bool,
    /// The first output, and what all share.
    pub strip: StripSettings,
    /// With any, all outputs are lanes, and `strip.output` is not used.
    pub more_outputs: MoreOutputs,
    pub matrix: Option<Matrix>,
    /// The preset to start with; 0 is none.
    pub boot_preset: u8,
    /// The E1.31 universe of the first LED.
    pub first_universe: u16,
    /// The Art-Net universe of the first LED.
    pub artnet_universe: u16,
    /// The slots that senders use of each universe, for LEDs without white: 510 or 512.
    pub universe_size: u16,
    /// The DDP channel of the first LED, counted from 1.
    pub first_channel: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum InvalidSettings {
    #[error(transparent)]
    Pin(#[from] PinError),
    #[error("GPIO{0} is the BOOT button, which is the only way to reset a forgotten password")]
    ButtonPin(u8),
    #[error("a strip of this kind can have 1 to {most} LEDs, not {leds}")]
    Length { leds: u16, most: usize },
    #[error("the dark strip draws {idle_ma} mA, which is over the budget of {max_ma} mA")]
    Budget { idle_ma: u32, max_ma: u32 },
    #[error("the first universe must be 1 to {LAST_UNIVERSE}, not {0}")]
    Universe(u16),
    #[error(transparent)]
    Strip(#[from] ConfigError),
}

/// A new device's settings. Its budget is one that a USB port can feed.
impl Default for Settings {
    fn default() -> Self {
        let model = Model::default();
        let (pin, output, order) = (Board::STRIP_PIN, OutputKind::Spi, model.order());
        Self {
            lights_locked: false,
            strip: StripSettings { pin, output, leds: 30, model, order, max_ma: 500 },
            more_outputs: MoreOutputs::NONE,
            matrix: None,
            boot_preset: 0,
            first_universe: 1,
            artnet_universe: 0,
            universe_size: 510,
            first_channel: 1,
        }
    }
}

impl Settings {
    /// Every output, in the order in which they make one long strip.
    pub fn outputs(&self) -> impl Iterator<Item = Output> + Clone {
        let StripSettings { pin, leds, order, .. } = self.strip;
        [Output { pin, leds, order }].into_iter().chain(self.more_outputs.iter().copied())
    }

    /// The LEDs of all outputs together.
    pub fn leds(&self) -> usize {
        self.outputs().map(|output| usize::from(output.leds)).sum()
    }

    /// Whether any output has white.
    pub fn has_white(&self) -> bool {
        self.outputs().any(|output| output.order.has_white())
    }

    /// The outputs as lanes, if there are several.
    pub fn lanes(&self) -> Option<steadyled::Lanes> {
        if self.more_outputs.is_empty() {
            return None;
        }
        let first = self.strip.config();
        let config = |it: Output| first.with_leds(it.leds.into()).with_order(it.order);
        let strips: heapless::Vec<_, { MoreOutputs::MOST + 1 }> =
            self.outputs().map(config).collect();
        Some(steadyled::Lanes::new(&strips))
    }

    /// All outputs as one long strip.
    pub fn strip_config(&self) -> StripConfig {
        self.lanes().map_or(self.strip.config(), |lanes| lanes.strip())
    }

    pub fn matrix(&self) -> Option<Matrix> {
        self.matrix
    }

    /// These, with the defaults in place of the parts that cannot work on `board`.
    pub(crate) fn mended(mut self, board: Board) -> Self {
        for _ in 0..2 {
            let Err(error) = self.check(board) else { break };
            log::warn!("a saved setting is not used: {error}");
            match error {
                InvalidSettings::Universe(_) => {
                    self.first_universe = Self::default().first_universe
                }
                _ => self.strip = Self::default().strip,
            }
        }
        self
    }

    /// # Errors
    ///
    /// The first thing that would keep these settings from working on `board`.
    pub fn check(&self, board: Board) -> Result<(), InvalidSettings> {
        let StripSettings { pin, leds, model, max_ma, .. } = self.strip;
        board.check_pin(pin)?;
        if pin == board.button_pin() {
            return Err(InvalidSettings::ButtonPin(pin));
        }
        let room = max_frame_bytes(board.chip()) - model.header_len() - model.trailer_len();
        let most = max_leds(board.chip()).min(room / self.strip.config().pixel_bytes());
        if !(1..=most).contains(&leds.into()) {
            return Err(InvalidSettings::Length { leds, most });
        }
        self.strip.config().check(usize::MAX)?;
        let idle_ma = (u32::from(leds) * model.current().idle_ua()).div_ceil(1000);
        if (1..idle_ma).contains(&max_ma) {
            return Err(InvalidSettings::Budget { idle_ma, max_ma });
        }
        if !(1..=LAST_UNIVERSE).contains(&self.first_universe) {
            return Err(InvalidSettings::Universe(self.first_universe));
        }
        Ok(())
    }
}

//! What the owner sets up once, beside the name, the network and the password.

use steadyled::{Chip, ColorOrder, Model, StripConfig, port::SPI_MAX_TRANSFER};
use steadyled_boards::{Board, PinError};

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

/// The most bytes in a frame: [`max_leds`] with white. Strips of 16 bits must be shorter.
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
    pub strip: StripSettings,
    /// The E1.31 universe of the first LED.
    pub first_universe: u16,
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
}

/// A new device's settings. Its budget is one that a USB port can feed.
impl Default for Settings {
    fn default() -> Self {
        let model = Model::default();
        let (pin, output, order) = (Board::STRIP_PIN, OutputKind::Spi, model.order());
        Self {
            lights_locked: false,
            strip: StripSettings { pin, output, leds: 30, model, order, max_ma: 500 },
            first_universe: 1,
        }
    }
}

impl Settings {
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
        let most = max_leds(board.chip())
            .min(max_frame_bytes(board.chip()) / self.strip.config().pixel_bytes());
        if !(1..=most).contains(&leds.into()) {
            return Err(InvalidSettings::Length { leds, most });
        }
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

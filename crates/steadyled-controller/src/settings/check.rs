//! Whether settings can work on a board.

use steadyled::{Chip, ConfigError, Lanes, StripConfig};
use steadyled_boards::{Board, PinError};

use super::{
    fields::Settings,
    limits::{
        LAST_ARTNET_UNIVERSE, LAST_UNIVERSE, longest_strip, max_frame_bytes, max_frame_words,
        max_leds, max_leds_with_white, max_outputs,
    },
    outputs::{MoreOutputs, Output},
};
use crate::presets::LAST_PRESET;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum InvalidSettings {
    #[error(transparent)]
    Pin(#[from] PinError),
    #[error("GPIO{0} is the BOOT button, which is the only way to reset a forgotten password")]
    ButtonPin(u8),
    #[error("two outputs have GPIO{0}")]
    PinTwice(u8),
    #[error("a strip of this kind can have 1 to {most} LEDs, not {leds}")]
    Length { leds: u16, most: usize },
    #[error("the {chip} can drive {most} outputs, not {outputs}")]
    Outputs { chip: Chip, outputs: usize, most: usize },
    #[error("with {outputs} outputs of this kind, each can have 1 to {most} LEDs, not {leds}")]
    LaneLength { outputs: usize, leds: u16, most: usize },
    #[error("the {chip} can drive {most} LEDs of this kind in all, not {leds}")]
    Total { chip: Chip, leds: usize, most: usize },
    #[error("these LEDs cannot go out on several outputs of the {0}")]
    NoLanes(Chip),
    #[error("the dark strip draws {idle_ma} mA, which is over the budget of {max_ma} mA")]
    Budget { idle_ma: u32, max_ma: u32 },
    #[error("the matrix must have 1 to {leds} LEDs, as the outputs do, not {width} x {height}")]
    Matrix { width: usize, height: usize, leds: usize },
    #[error("the preset at start-up must be 1 to {LAST_PRESET}, or 0 for none, not {0}")]
    BootPreset(u8),
    #[error("the first universe must be 1 to {LAST_UNIVERSE}, not {0}")]
    Universe(u16),
    #[error("the Art-Net universe must be 0 to {LAST_ARTNET_UNIVERSE}, not {0}")]
    ArtNetUniverse(u16),
    #[error("the size of a universe must be 510 or 512, not {0}")]
    UniverseSize(u16),
    #[error("the first channel must be 1 or more")]
    FirstChannel,
    #[error(transparent)]
    Strip(#[from] ConfigError),
}

impl Settings {
    /// These, with the defaults in place of the parts that cannot work on `board`.
    pub(crate) fn mended(mut self, board: Board) -> Self {
        let default = Self::default();
        while let Err(error) = self.check(board) {
            log::warn!("a saved setting is not used: {error}");
            match error {
                InvalidSettings::Matrix { .. } => self.matrix = None,
                InvalidSettings::BootPreset(_) => self.boot_preset = default.boot_preset,
                InvalidSettings::Universe(_) => self.first_universe = default.first_universe,
                InvalidSettings::ArtNetUniverse(_) => {
                    self.artnet_universe = default.artnet_universe
                }
                InvalidSettings::UniverseSize(_) => self.universe_size = default.universe_size,
                InvalidSettings::FirstChannel => self.first_channel = default.first_channel,
                // Another release may have changed the first strip alone.
                _ if !self.more_outputs.is_empty() => self.more_outputs = MoreOutputs::NONE,
                _ if self.strip != default.strip => self.strip = default.strip,
                _ => break,
            }
        }
        self
    }

    /// # Errors
    ///
    /// The first thing that would keep these settings from working on `board`.
    pub fn check(&self, board: Board) -> Result<(), InvalidSettings> {
        self.check_pins(board)?;
        match self.lanes() {
            Some(lanes) => self.check_lanes(&lanes, board.chip()),
            None => self.check_strip(board.chip()),
        }?;
        self.strip_config().check(usize::MAX)?;
        let (leds, max_ma) = (self.leds(), self.strip.max_ma);
        let idle_ma = (leds as u32 * self.strip.model.current().idle_ua()).div_ceil(1000);
        if (1..idle_ma).contains(&max_ma) {
            Err(InvalidSettings::Budget { idle_ma, max_ma })
        } else if let Some(matrix) = self.matrix.filter(|it| !(1..=leds).contains(&it.leds())) {
            Err(InvalidSettings::Matrix { width: matrix.width(), height: matrix.height(), leds })
        } else if self.boot_preset > LAST_PRESET {
            Err(InvalidSettings::BootPreset(self.boot_preset))
        } else if !(1..=LAST_UNIVERSE).contains(&self.first_universe) {
            Err(InvalidSettings::Universe(self.first_universe))
        } else if self.artnet_universe > LAST_ARTNET_UNIVERSE {
            Err(InvalidSettings::ArtNetUniverse(self.artnet_universe))
        } else if !matches!(self.universe_size, 510 | 512) {
            Err(InvalidSettings::UniverseSize(self.universe_size))
        } else if self.first_channel == 0 {
            Err(InvalidSettings::FirstChannel)
        } else {
            Ok(())
        }
    }

    fn check_pins(&self, board: Board) -> Result<(), InvalidSettings> {
        for (index, Output { pin, .. }) in self.outputs().enumerate() {
            board.check_pin(pin)?;
            if pin == board.button_pin() {
                return Err(InvalidSettings::ButtonPin(pin));
            } else if self.outputs().take(index).any(|earlier| earlier.pin == pin) {
                return Err(InvalidSettings::PinTwice(pin));
            }
        }
        Ok(())
    }

    fn check_strip(&self, chip: Chip) -> Result<(), InvalidSettings> {
        let most = most_in(4 * longest_strip(chip), self.strip.config()).min(longest_strip(chip));
        let leds = self.strip.leds;
        if (1..=most).contains(&leds.into()) {
            Ok(())
        } else {
            Err(InvalidSettings::Length { leds, most })
        }
    }

    fn check_lanes(&self, lanes: &Lanes, chip: Chip) -> Result<(), InvalidSettings> {
        let outputs = lanes.count();
        if outputs > max_outputs(chip) {
            return Err(InvalidSettings::Outputs { chip, outputs, most: max_outputs(chip) });
        }
        lanes.check()?;
        for Output { leds, order, .. } in self.outputs() {
            // A frame takes as much as if all lanes were as long as the longest.
            let fits = |leds| {
                let lane = self.strip.config().with_order(order).with_leds(leds);
                (1..=max_frame_words(chip))
                    .contains(&Lanes::repeat(lane, outputs).frame_words(chip))
            };
            if leds == 0 || !fits(leds.into()) {
                return Err(match most_that(fits, max_leds(chip)) {
                    0 => InvalidSettings::NoLanes(chip),
                    most => InvalidSettings::LaneLength { outputs, leds, most },
                });
            }
        }
        let most = if self.has_white() { max_leds_with_white(chip) } else { max_leds(chip) };
        let (leds, most) = (self.leds(), most_in(max_frame_bytes(chip), lanes.strip()).min(most));
        if leds <= most { Ok(()) } else { Err(InvalidSettings::Total { chip, leds, most }) }
    }
}

/// The most LEDs like those of `strip` that a buffer of `bytes` holds.
fn most_in(bytes: usize, strip: StripConfig) -> usize {
    most_that(|leds| strip.with_leds(leds).buffer_len() <= bytes, bytes)
}

/// The highest number up to `limit` that `fits`, as all lower ones do; or 0.
fn most_that(fits: impl Fn(usize) -> bool, limit: usize) -> usize {
    let (mut low, mut high) = (0, limit);
    while low < high {
        let middle = (low + high).div_ceil(2);
        (low, high) = if fits(middle) { (middle, high) } else { (low, middle - 1) };
    }
    low
}

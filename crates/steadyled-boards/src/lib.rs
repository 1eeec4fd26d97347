//! The boards, one table row each.
#![no_std]
#![forbid(unsafe_code)]

use core::{fmt, str::FromStr};

use steadyled::{Chip, ColorOrder, RmtConfig};

/// A development board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Board {
    id: &'static str,
    chip: Chip,
    led_pin: u8,
    led_order: ColorOrder,
    rmt_config: RmtConfig,
}

const fn devkit(id: &'static str, chip: Chip, led_pin: u8) -> Board {
    Board { id, chip, led_pin, led_order: ColorOrder::GRB, rmt_config: RmtConfig::new() }
}

const fn waveshare(id: &'static str, chip: Chip, led_pin: u8) -> Board {
    let rmt_config = RmtConfig::new().with_tick_rate_hz(10_000_000);
    Board { id, chip, led_pin, led_order: ColorOrder::RGB, rmt_config }
}

impl Board {
    /// Every board.
    pub const ALL: &[Board] = &[
        waveshare("waveshare-s3-zero", Chip::Esp32s3, 21),
        waveshare("waveshare-c3-zero", Chip::Esp32c3, 10),
        // It has no addressable LED of its own, so it uses the external strip's pin.
        devkit("esp32-devkit", Chip::Esp32, Board::STRIP_PIN),
        // Revision 1.1 has its LED on GPIO38.
        devkit("esp32s3-devkit", Chip::Esp32s3, 48),
        devkit("esp32c3-devkit", Chip::Esp32c3, 8),
        devkit("esp32c6-devkit", Chip::Esp32c6, 8),
        devkit("esp32s2-devkit", Chip::Esp32s2, 18),
        devkit("esp32c5-devkit", Chip::Esp32c5, 27),
        // It has no addressable LED either.
        devkit("esp32p4-devkit", Chip::Esp32p4, Board::STRIP_PIN),
        devkit("esp32h2-devkit", Chip::Esp32h2, 8),
    ];

    /// Where the programs expect an external strip.
    pub const STRIP_PIN: u8 = 4;

    /// The board with this [`id`](Self::id), for constants.
    pub const fn from_id(id: &str) -> Option<Board> {
        let mut index = 0;
        while index < Self::ALL.len() {
            if Self::ALL[index].id.eq_ignore_ascii_case(id) {
                return Some(Self::ALL[index]);
            }
            index += 1;
        }
        None
    }

    /// The name on command lines.
    pub const fn id(self) -> &'static str {
        self.id
    }

    /// The chip.
    pub const fn chip(self) -> Chip {
        self.chip
    }

    /// The pin of the board's own LED.
    pub const fn led_pin(self) -> u8 {
        self.led_pin
    }

    /// The pin of the BOOT button.
    pub const fn button_pin(self) -> u8 {
        self.chip.facts().pins.boot
    }

    /// The colour order of the board's own LED.
    pub const fn led_order(self) -> ColorOrder {
        self.led_order
    }

    /// The RMT settings that the programs use.
    pub const fn rmt_config(self) -> RmtConfig {
        self.rmt_config
    }

    /// What else goes wrong if `pin` drives a strip, though it can.
    pub fn pin_warning(self, pin: u8) -> Option<&'static str> {
        self.chip.facts().pins.usb.contains(&pin).then_some(
            "the strip is on a pin of the USB port, which ends the log there; to flash by cable, \
             hold BOOT while you plug it in",
        )
    }

    /// Checks that `pin` can drive a strip.
    ///
    /// # Errors
    ///
    /// If the pin is absent, is an input only, or belongs to the flash chip.
    pub const fn check_pin(self, pin: u8) -> Result<(), PinError> {
        if self.chip.facts().pins.is_output(pin) {
            Ok(())
        } else {
            Err(PinError { chip: self.chip, pin })
        }
    }
}

impl fmt::Display for Board {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id)
    }
}

impl FromStr for Board {
    type Err = UnknownBoard;

    fn from_str(id: &str) -> Result<Self, UnknownBoard> {
        Self::from_id(id).ok_or(UnknownBoard)
    }
}

/// The text is the [`Board::id`] of no board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownBoard;

impl fmt::Display for UnknownBoard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("unknown board; choose one of:")?;
        Board::ALL.iter().try_for_each(|board| write!(f, " {board}"))
    }
}

impl core::error::Error for UnknownBoard {}

/// The pin cannot drive a strip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PinError {
    chip: Chip,
    pin: u8,
}

impl fmt::Display for PinError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { chip, pin } = self;
        write!(f, "GPIO{pin} cannot drive a strip on the {chip}; its free outputs are ")?;
        let outputs = chip.facts().pins.outputs;
        for (index, range) in outputs.iter().enumerate() {
            let before = match index {
                0 => "",
                _ if index + 1 == outputs.len() => " and ",
                _ => ", ",
            };
            write!(f, "{before}{}-{}", range.start(), range.end())?;
        }
        Ok(())
    }
}

impl core::error::Error for PinError {}

//! What is measured: a driver, its buffering and a length.

use std::fmt;

use steadyled::{Chip, StripConfig, port::SPI_MAX_TRANSFER};

/// The length at which drivers are compared, and which the firmware has by default.
pub const LEDS: usize = 300;
const MANY_LEDS: usize = 3000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Driver {
    Peer,
    Rmt,
    SpiPeer,
    Spi,
    LanesPlain,
    Lanes,
    QuadLanes,
}

impl Driver {
    pub const ALL: [Self; 7] = [
        Self::Peer,
        Self::Rmt,
        Self::SpiPeer,
        Self::Spi,
        Self::LanesPlain,
        Self::Lanes,
        Self::QuadLanes,
    ];

    /// The name on the command line.
    pub fn id(self) -> &'static str {
        match self {
            Self::Peer => "peer",
            Self::Rmt => "rmt",
            Self::SpiPeer => "spi-peer",
            Self::Spi => "spi",
            Self::LanesPlain => "lanes-plain",
            Self::Lanes => "lanes",
            Self::QuadLanes => "quad-lanes",
        }
    }

    pub fn firmware(self) -> String {
        format!("bench-{}", if self == Self::QuadLanes { Self::Lanes } else { self }.id())
    }

    pub fn chip(self) -> Chip {
        if self.lanes() == 16 { Chip::Esp32c6 } else { Chip::Esp32c3 }
    }

    /// The strips that it sends at once.
    pub fn lanes(self) -> usize {
        match self {
            Self::LanesPlain | Self::Lanes => 16,
            Self::QuadLanes => 4,
            _ => 1,
        }
    }

    pub fn is_ours(self) -> bool {
        !matches!(self, Self::Peer | Self::SpiPeer | Self::LanesPlain)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Subject {
    pub driver: Driver,
    pub double_buffered: bool,
    /// Of each lane.
    pub leds: usize,
}

impl Subject {
    pub fn new(driver: Driver) -> Self {
        Self { driver, double_buffered: false, leds: LEDS }
    }

    /// The LEDs of a frame.
    pub fn all_leds(self) -> usize {
        self.driver.lanes() * self.leds
    }

    /// The same with double buffering, if the driver has it.
    pub fn doubled(self) -> Option<Self> {
        self.driver.is_ours().then_some(Self { double_buffered: true, ..self })
    }

    /// The same at the second length.
    pub fn long(self) -> Self {
        let fits_one_transfer =
            |&leds: &usize| 4 * StripConfig::new(leds).spi_words() <= SPI_MAX_TRANSFER;
        let leds = match self.driver {
            // It is built on the stack and then moved, so its buffer must fit in RAM several times.
            Driver::Peer => 1000,
            Driver::SpiPeer => 1000,
            // Not many more fit one transfer.
            Driver::LanesPlain | Driver::Lanes | Driver::QuadLanes => 50,
            Driver::Rmt => MANY_LEDS,
            Driver::Spi => (LEDS..=MANY_LEDS).rfind(fits_one_transfer).unwrap_or(MANY_LEDS),
        };
        Self { leds, ..self }
    }
}

impl fmt::Display for Driver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Peer => "esp-hal-smartled",
            Self::Rmt => "RMT",
            Self::SpiPeer => "ws2812-spi",
            Self::Spi => "SPI",
            Self::LanesPlain => "C6, 16 lanes, bit by bit",
            Self::Lanes => "C6, 16 lanes",
            Self::QuadLanes => "C3, 4 lanes",
        })
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.driver.fmt(f)?;
        f.write_str(if self.double_buffered { ", double-buffered" } else { "" })
    }
}

//! The columns of the table of chips. Code asks for these, and never for a chip by its name.

use core::ops::{Range, RangeInclusive};

use super::RmtLayout;

/// One chip's row.
#[derive(Debug)]
pub struct Facts {
    /// The name in cargo features and espflash.
    pub id: &'static str,
    /// The name for people.
    pub name: &'static str,
    /// The target that its firmware is compiled for.
    pub rust_target: &'static str,
    /// Its processor cores that run the program.
    pub cores: u8,
    /// The RAM that DMA can read.
    pub dma_ram: Range<usize>,
    /// Whether its DMA could read PSRAM, which esp-hal then wants to be told about.
    pub dma_reaches_psram: bool,
    /// The ROM's mask for a cache that stands before the RAM, and that DMA does not look into.
    pub ram_cache: Option<u32>,
    /// Its GPIOs.
    pub pins: Pins,
    /// Its RMT.
    pub rmt: RmtLayout,
    /// Its SPIs that can drive a strip.
    pub spi: Spi,
    /// Its bus for lanes, if it has one that we can drive.
    pub lanes: Option<LaneBus>,
    /// Its firmware images.
    pub image: Image,
    /// What Wi-Fi firmware needs to know, if it can run any.
    pub wifi: Option<Wifi>,
}

/// A chip's GPIOs.
#[derive(Debug)]
pub struct Pins {
    /// Those that can be outputs, and that the flash does not take.
    pub outputs: &'static [RangeInclusive<u8>],
    /// Those of its own USB port.
    pub usb: &'static [u8],
    /// The one that enters the serial loader, where boards have their BOOT button.
    pub boot: u8,
    /// Two that are no strapping, flash, USB or serial pins, and that no known board or program uses.
    pub spare: [u8; 2],
}

/// A chip's SPIs.
#[derive(Debug)]
pub struct Spi {
    /// Their clock, before their own divider.
    pub source_hz: u32,
    /// Where esp-hal gives them twice that, which is more than ESP-IDF allows: for each, the
    /// register and the bit that halve it.
    pub halvers: &'static [(u32, u8)],
    /// esp-hal's names of each one, and of its data output's signal.
    pub units: &'static [(&'static str, &'static str)],
    /// esp-hal's name of a DMA channel that the first can use.
    pub dma_channel: &'static str,
    /// Whether the end of a transfer shows in the `slave` register, and not in `dma_int_raw`.
    pub done_in_slave_register: bool,
    /// Whether esp-hal holds a wake lock while their clock runs.
    pub clock_keeps_awake: bool,
}

/// A parallel bus that DMA feeds.
#[derive(Debug)]
pub struct LaneBus {
    /// The kind of peripheral: `parl_io`, `lcd_cam`, `i2s` or `quad_spi`.
    pub kind: &'static str,
    /// The fewest lines that it is set to: 4 or 8.
    pub narrowest: u8,
    /// The most lines: 4, 8 or 16.
    pub widest: u8,
    /// The rate of its slots, before the divider.
    pub source_hz: u32,
    /// The least and the greatest whole divider.
    pub dividers: [u16; 2],
    /// The most bytes in one transfer.
    pub longest_transfer: usize,
    /// For 4, 8 and 16 lines: which of four units in memory goes out first, second, and so on. A unit
    /// has a bit for each line, and they are counted from the low end.
    pub slot_orders: [[u8; 4]; 3],
    /// Whether esp-hal holds a wake lock while its clock runs.
    pub clock_keeps_awake: bool,
}

/// What an ESP-IDF app image must know of a chip.
#[derive(Debug)]
pub struct Image {
    /// The chip's number in the header.
    pub chip_id: u16,
    /// The addresses at which it sees the flash: for data, and for code.
    pub flash_windows: [Range<u32>; 2],
    /// Whether its bootloader misses a page of which a segment takes only the first bytes.
    pub misses_short_tails: bool,
}

/// What Wi-Fi firmware needs to know of a chip.
#[derive(Debug)]
pub struct Wifi {
    /// The heap's part in the RAM that the bootloader has left, and the rest of it. esp-radio's
    /// manual asks for 100 KiB in all.
    pub heap_kib: [usize; 2],
    /// Whether the heap also holds the web server's buffers, as the other RAM has no room for them.
    pub web_buffers_in_heap: bool,
    /// The LEDs, on all outputs, that the controller has RAM for; 0 if the controller does not fit.
    pub controller_leds: usize,
    /// The register that gives the first entry in the cache's table of pages.
    pub page_table: u32,
    /// The register that chooses the entry, if one must.
    pub page_index: Option<u32>,
}

impl Facts {
    /// Whether it has an Xtensa processor, which needs Espressif's compiler. All others have RISC-V.
    pub const fn is_xtensa(&self) -> bool {
        matches!(self.rust_target.as_bytes(), [b'x', b't', b'e', b'n', b's', b'a', ..])
    }
}

impl Pins {
    /// Whether `pin` can drive a strip.
    pub const fn is_output(&self, pin: u8) -> bool {
        let mut rest = self.outputs;
        while let [range, later @ ..] = rest {
            if *range.start() <= pin && pin <= *range.end() {
                return true;
            }
            rest = later;
        }
        false
    }
}

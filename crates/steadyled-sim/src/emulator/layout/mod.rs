//! What differs between the chips: memories, peripheral addresses, and signal and source numbers.

mod esp32c3;
mod esp32c6;

use std::ops::Range;

use steadyled::Chip;

pub(super) use self::{esp32c3::ESP32C3, esp32c6::ESP32C6};
use crate::registers::Bits;

/// What answers at a block of peripheral addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Device {
    /// With the temperature sensor.
    Adc,
    AnalogBus,
    FlashBus,
    Gdma,
    Gpio,
    I2c,
    /// Enables and priorities of the CPU's lines. The C6 calls it the PLIC.
    InterruptController,
    InterruptMatrix,
    IoMux,
    Ledc,
    Rmt,
    Rng,
    ParlIo,
    Rtc,
    SoftwareInterrupts,
    Spi,
    /// Clocks and resets. The C6 calls it PCR.
    System,
    Systimer,
    TimerGroup(usize),
    Uart(usize),
    UsbSerial,
    /// The RTC's.
    Watchdog,
    /// Plain memory, which is all that start-up code needs of it.
    Housekeeping,
    /// Plain memory, and reported as missing.
    Unmodelled,
}

pub(super) struct Block {
    pub name: &'static str,
    pub base: u32,
    pub size: u32,
    pub device: Device,
}

/// Source numbers in the interrupt matrix.
pub(super) struct Sources {
    pub gpio: u32,
    pub adc: u32,
    pub i2c: u32,
    pub ledc: u32,
    pub uart: [u32; 2],
    pub usb_serial: u32,
    pub rmt: u32,
    pub spi: u32,
    pub first_dma: u32,
    pub timer_group: [u32; 2],
    pub first_systimer: u32,
    pub first_software: u32,
    /// The offset of the registers that show the sources' levels, and how many there are.
    pub status: (u32, u32),
}

pub(super) struct Pads {
    pub count: u32,
    /// Function 1 is GPIO on every pad, and function 0 on these.
    pub gpio_at_function_0: u32,
    pub mux_reset_value: u32,
    /// The width of the pin number in a matrix input's register. Its two flags follow.
    pub input_select_bits: u32,
    /// The pin number that stands for a high level. Any other that is no pin is low.
    pub always_high: u32,
}

/// The low-power registers that do more than hold a value, by address.
pub(super) struct LowPower {
    pub latch_time: Bits,
    /// The low word. The high word follows.
    pub time: u32,
    pub resets: &'static [Bits],
    pub sleep: Bits,
    /// The switches of features that have no model.
    pub unmodelled: &'static [(Bits, &'static str)],
    pub reset_values: &'static [(u32, u32)],
}

pub(super) struct AdcWiring {
    /// By unit, each channel's pin.
    pub pins: [&'static [u32]; 2],
    /// By attenuation, the millivolts at which Espressif calibrates a chip, and the nominal reading.
    pub gains: [(u32, u32); 4],
    /// The address and the word that mark the chip as calibrated. Its corrections are all zero.
    pub calibration_efuse: (u32, u32),
}

#[derive(Clone, Copy)]
pub(super) struct LedcRegisters {
    /// The width of a timer's resolution. Its divider follows.
    pub resolution_bits: u32,
    /// The offset of the first channel's fade, and the distance to the next.
    pub fade: (u32, u32),
    /// The lowest bits of a fade's number of steps, and of the PWM periods in each.
    pub steps_at: u32,
    pub periods_at: u32,
}

pub(super) struct ParlIoWiring {
    /// The GPIO matrix signal of its first data line.
    pub first_signal: u32,
    pub interrupt: u32,
}

/// By address.
pub(super) struct FlashRegisters {
    /// SPI1's command, and the first word of its data.
    pub command: u32,
    pub data: u32,
    /// The register that chooses the MMU's entry, if the entries share an address.
    pub mmu_index: Option<u32>,
    /// The bits that mark an entry as in use.
    pub mmu_valid: u32,
}

/// By offset.
pub(super) struct UartRegisters {
    /// The request to take over new settings, which clears itself.
    pub update: Bits,
    pub reset_values: &'static [(u32, u32)],
}

pub(super) struct Layout {
    pub chip: Chip,
    /// Whether the CPU has the A extension.
    pub atomics: bool,
    /// Whether `mie` and `mideleg` mask the interrupt lines.
    pub has_mie: bool,
    /// The CPU's lines that the matrix can reach.
    pub external_lines: u32,
    /// SRAM on the data bus.
    pub data_ram: Range<u32>,
    /// The same SRAM on the instruction bus. The C6 has one range for both, as for flash.
    pub code_ram: Range<u32>,
    pub rtc_ram: Range<u32>,
    pub flash_code: Range<u32>,
    pub flash_data: Range<u32>,
    pub rom_code: Range<u32>,
    pub rom_data: Range<u32>,
    /// The stack that the bootloader hands over.
    pub boot_stack: u32,
    /// Tells this chip's ROM from that of a chip with a like memory map.
    pub rom_memcpy: u32,
    /// The GPIO matrix signal of each RMT transmit channel.
    pub rmt_signals: &'static [u32],
    /// The GPIO matrix signal of each RMT receive channel.
    pub rmt_input_signals: &'static [u32],
    /// The GPIO matrix signals of SPI2's D, which is MOSI, and of its Q, WP and HD.
    pub spi_signals: [u32; 4],
    pub parl_io: Option<ParlIoWiring>,
    /// The pad and the IO_MUX function that carry MOSI past the matrix.
    pub mosi_direct: (u32, u32),
    pub pads: Pads,
    pub adc: AdcWiring,
    pub ledc: LedcRegisters,
    pub low_power: LowPower,
    pub flash: FlashRegisters,
    /// The two words of eFuses that hold the MAC address.
    pub mac_efuses: u32,
    pub uart: UartRegisters,
    /// The fast RC oscillator, as it reaches a timer group's calibration.
    pub calibrated_rc_fast_hz: u64,
    pub sources: Sources,
    /// The first block that holds an address answers.
    pub blocks: &'static [Block],
}

impl Layout {
    pub fn block_at(&self, address: u32) -> Option<&'static Block> {
        self.blocks.iter().find(|block| address.wrapping_sub(block.base) < block.size)
    }

    pub fn is_flash_or_rom(&self, address: u32) -> bool {
        [&self.flash_code, &self.flash_data, &self.rom_code, &self.rom_data]
            .iter()
            .any(|range| range.contains(&address))
    }
}

const fn word(name: &'static str, base: u32, device: Device) -> Block {
    Block { name, base, size: 4, device }
}

const fn page(name: &'static str, base: u32, device: Device) -> Block {
    Block { name, base, size: 0x1000, device }
}

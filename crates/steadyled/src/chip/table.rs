//! Every chip's facts, from its technical reference manual, its datasheet and ESP-IDF.

use core::fmt;

use super::{
    RmtLayout,
    facts::{Facts, Image, LaneBus, Pins, Spi, Wifi},
};

macro_rules! chips {
    ($($(#[$doc:meta])* $chip:ident => $facts:ident,)*) => {
        /// A supported member of the ESP32 family.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        pub enum Chip {
            $($(#[$doc])* $chip,)*
        }

        impl Chip {
            /// Every supported chip.
            pub const ALL: &[Chip] = &[$(Chip::$chip),*];

            #[doc(hidden)]
            #[inline(always)]
            pub const fn facts(self) -> &'static Facts {
                // esp-hal would put the table of a `match` in RAM.
                const FACTS: &[&Facts] = &[$(&$facts),*];
                FACTS[self as usize]
            }

            /// Apart from the facts, so that an error's text does not link those of every chip.
            const NAMES: &[&str] = &[$($facts.name),*];
        }
    };
}

// New chips go last, so that the others keep their numbers.
chips! {
    /// The original ESP32.
    Esp32 => ESP32,
    /// The ESP32-S3.
    Esp32s3 => ESP32S3,
    /// The ESP32-C3.
    Esp32c3 => ESP32C3,
    /// The ESP32-C6.
    Esp32c6 => ESP32C6,
    /// The ESP32-S2.
    Esp32s2 => ESP32S2,
    /// The ESP32-C5.
    Esp32c5 => ESP32C5,
    /// The ESP32-H2.
    Esp32h2 => ESP32H2,
    /// The ESP32-P4.
    Esp32p4 => ESP32P4,
}

impl Chip {
    /// The name in cargo features and espflash, such as `esp32c3`.
    pub const fn id(self) -> &'static str {
        self.facts().id
    }
}

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize])
    }
}

const ESP32: Facts = Facts {
    id: "esp32",
    name: "ESP32",
    rust_target: "xtensa-esp32-none-elf",
    cores: 2,
    dma_ram: 0x3ffa_e000..0x4000_0000,
    dma_reaches_psram: false,
    ram_cache: None,
    pins: Pins {
        outputs: &[0..=5, 12..=19, 21..=23, 25..=27, 32..=33],
        usb: &[],
        boot: 0,
        spare: [18, 19],
    },
    rmt: RmtLayout {
        chip: Chip::Esp32,
        classic: true,
        source_hz: 80_000_000,
        has_stop: false,
        has_group_start: false,
        carrier_adds_one: false,
        resets_divider_to_start: false,
        base: 0x3ff5_6000,
        ram: 0x800,
        senders: 8,
        blocks: 8,
        block_words: 64,
        conf: 0x20,
        status: 0x60,
        pointer_shift: 12,
        pointer_mask: 0x3ff,
        state_shift: 24,
        threshold_bit: 24,
        int_raw: 0xa0,
        tx_lim: 0xd0,
        sys_conf: 0xf0,
        carrier_duty: 0xb0,
        rx_conf: 0x20,
        // Its receivers have no threshold.
        rx_lim: 0,
        rx_blocks_shift: 24,
        rx_end_bit: 1,
        apb_period_ps: None,
        dma_channel: None,
        clock_keeps_awake: true,
    },
    spi: Spi {
        source_hz: 80_000_000,
        halvers: &[],
        units: &[("SPI2", "HSPID"), ("SPI3", "VSPID")],
        dma_channel: "DMA_SPI2",
        done_in_slave_register: true,
        clock_keeps_awake: true,
    },
    lanes: Some(LaneBus {
        kind: "i2s",
        narrowest: 8,
        widest: 16,
        // Half of 160 MHz. The unit's own divider is half of ours, and at least 2.
        source_hz: 80_000_000,
        dividers: [4, 255],
        longest_transfer: usize::MAX,
        slot_orders: [[0, 1, 2, 3], [2, 3, 0, 1], [1, 0, 3, 2]],
        clock_keeps_awake: false,
    }),
    image: Image {
        chip_id: 0,
        flash_windows: [0x3f40_0000..0x3f80_0000, 0x400d_0000..0x4040_0000],
        misses_short_tails: true,
    },
    wifi: Some(Wifi {
        heap_kib: [96, 0],
        web_buffers_in_heap: false,
        controller_leds: 1000,
        page_table: 0x3ff1_0000,
        page_index: None,
    }),
};

const ESP32S3: Facts = Facts {
    id: "esp32s3",
    name: "ESP32-S3",
    rust_target: "xtensa-esp32s3-none-elf",
    cores: 2,
    dma_ram: 0x3fc8_8000..0x3fd0_0000,
    dma_reaches_psram: true,
    ram_cache: None,
    pins: Pins { outputs: &[0..=21, 33..=48], usb: &[19, 20], boot: 0, spare: [7, 8] },
    rmt: RmtLayout {
        chip: Chip::Esp32s3,
        classic: false,
        source_hz: 80_000_000,
        has_stop: true,
        has_group_start: true,
        carrier_adds_one: true,
        resets_divider_to_start: false,
        base: 0x6001_6000,
        ram: 0x800,
        senders: 4,
        blocks: 8,
        block_words: 48,
        conf: 0x20,
        status: 0x50,
        pointer_shift: 0,
        pointer_mask: 0x3ff,
        state_shift: 22,
        threshold_bit: 8,
        int_raw: 0x70,
        tx_lim: 0xa0,
        sys_conf: 0xc0,
        carrier_duty: 0x80,
        rx_conf: 0x30,
        rx_lim: 0xb0,
        rx_blocks_shift: 24,
        rx_end_bit: 16,
        apb_period_ps: Some(12_500),
        dma_channel: Some(3),
        clock_keeps_awake: true,
    },
    spi: Spi {
        source_hz: 80_000_000,
        halvers: &[],
        units: &[("SPI2", "FSPID"), ("SPI3", "SPI3_D")],
        dma_channel: "DMA_CH0",
        done_in_slave_register: false,
        clock_keeps_awake: true,
    },
    lanes: Some(LaneBus {
        kind: "lcd_cam",
        narrowest: 8,
        widest: 16,
        // Half of 160 MHz: an erratum rules out a slot of one cycle.
        source_hz: 80_000_000,
        dividers: [2, 256],
        longest_transfer: usize::MAX,
        slot_orders: [[0, 1, 2, 3]; 3],
        clock_keeps_awake: true,
    }),
    image: Image {
        chip_id: 9,
        flash_windows: [0x3c00_0000..0x3e00_0000, 0x4200_0000..0x4400_0000],
        misses_short_tails: false,
    },
    wifi: Some(Wifi {
        heap_kib: [72, 28],
        web_buffers_in_heap: false,
        controller_leds: 4096,
        page_table: 0x600c_5000,
        page_index: None,
    }),
};

const ESP32C3: Facts = Facts {
    id: "esp32c3",
    name: "ESP32-C3",
    rust_target: "riscv32imc-unknown-none-elf",
    cores: 1,
    dma_ram: 0x3fc8_0000..0x3fce_0000,
    dma_reaches_psram: false,
    ram_cache: None,
    pins: Pins { outputs: &[0..=10, 18..=21], usb: &[18, 19], boot: 9, spare: [3, 1] },
    rmt: RmtLayout {
        chip: Chip::Esp32c3,
        classic: false,
        source_hz: 80_000_000,
        has_stop: true,
        has_group_start: true,
        carrier_adds_one: true,
        resets_divider_to_start: false,
        base: 0x6001_6000,
        ram: 0x400,
        senders: 2,
        blocks: 4,
        block_words: 48,
        conf: 0x10,
        status: 0x28,
        pointer_shift: 0,
        pointer_mask: 0x1ff,
        state_shift: 9,
        threshold_bit: 8,
        int_raw: 0x38,
        tx_lim: 0x58,
        sys_conf: 0x68,
        carrier_duty: 0x48,
        rx_conf: 0x18,
        rx_lim: 0x60,
        rx_blocks_shift: 23,
        rx_end_bit: 2,
        apb_period_ps: Some(12_500),
        dma_channel: None,
        clock_keeps_awake: true,
    },
    spi: Spi {
        source_hz: 80_000_000,
        halvers: &[],
        units: &[("SPI2", "FSPID")],
        dma_channel: "DMA_CH0",
        done_in_slave_register: false,
        clock_keeps_awake: true,
    },
    lanes: Some(LaneBus {
        kind: "quad_spi",
        narrowest: 4,
        widest: 4,
        source_hz: 80_000_000,
        dividers: [2, 1024],
        longest_transfer: 32_736,
        slot_orders: [[1, 0, 3, 2]; 3],
        clock_keeps_awake: true,
    }),
    image: Image {
        chip_id: 5,
        flash_windows: [0x3c00_0000..0x3c80_0000, 0x4200_0000..0x4280_0000],
        misses_short_tails: false,
    },
    wifi: Some(Wifi {
        heap_kib: [64, 36],
        web_buffers_in_heap: false,
        controller_leds: 2000,
        page_table: 0x600c_5000,
        page_index: None,
    }),
};

const PARL_IO: LaneBus = LaneBus {
    kind: "parl_io",
    // It can have 4 lines, but the manual and ESP-IDF differ on which half of a byte goes first.
    narrowest: 8,
    widest: 16,
    source_hz: 240_000_000,
    // The bus's clock is at most 40 MHz.
    dividers: [6, 1024],
    longest_transfer: 65_535,
    slot_orders: [[0, 1, 2, 3]; 3],
    clock_keeps_awake: true,
};

const ESP32C6: Facts = Facts {
    id: "esp32c6",
    name: "ESP32-C6",
    rust_target: "riscv32imac-unknown-none-elf",
    cores: 1,
    dma_ram: 0x4080_0000..0x4088_0000,
    dma_reaches_psram: false,
    ram_cache: None,
    pins: Pins { outputs: &[0..=23], usb: &[12, 13], boot: 9, spare: [3, 1] },
    rmt: RmtLayout {
        chip: Chip::Esp32c6,
        base: 0x6000_6000,
        apb_period_ps: Some(25_000),
        ..ESP32C3.rmt
    },
    spi: ESP32C3.spi,
    lanes: Some(PARL_IO),
    image: Image {
        chip_id: 13,
        flash_windows: [0x4200_0000..0x4280_0000, 0x4280_0000..0x4300_0000],
        misses_short_tails: false,
    },
    wifi: Some(Wifi {
        heap_kib: [64, 36],
        web_buffers_in_heap: false,
        controller_leds: 4096,
        page_table: 0x6000_237c,
        page_index: Some(0x6000_2380),
    }),
};

const ESP32S2: Facts = Facts {
    id: "esp32s2",
    name: "ESP32-S2",
    rust_target: "xtensa-esp32s2-none-elf",
    cores: 1,
    dma_ram: 0x3ffb_0000..0x4000_0000,
    dma_reaches_psram: true,
    ram_cache: None,
    pins: Pins { outputs: &[0..=21, 33..=45], usb: &[19, 20], boot: 0, spare: [7, 8] },
    rmt: RmtLayout {
        chip: Chip::Esp32s2,
        classic: true,
        source_hz: 80_000_000,
        has_stop: true,
        has_group_start: true,
        carrier_adds_one: true,
        resets_divider_to_start: false,
        base: 0x3f41_6000,
        ram: 0x400,
        senders: 4,
        blocks: 4,
        block_words: 64,
        conf: 0x10,
        status: 0x30,
        pointer_shift: 10,
        pointer_mask: 0x1ff,
        state_shift: 20,
        threshold_bit: 12,
        int_raw: 0x50,
        tx_lim: 0x70,
        sys_conf: 0x80,
        carrier_duty: 0x60,
        rx_conf: 0x10,
        // Its receivers have no threshold.
        rx_lim: 0,
        rx_blocks_shift: 24,
        rx_end_bit: 1,
        apb_period_ps: None,
        dma_channel: None,
        clock_keeps_awake: true,
    },
    spi: Spi {
        source_hz: 80_000_000,
        halvers: &[],
        units: &[("SPI2", "FSPID"), ("SPI3", "SPI3_D")],
        dma_channel: "DMA_SPI2",
        done_in_slave_register: true,
        clock_keeps_awake: true,
    },
    // esp-hal has no driver for the parallel mode of its I2S.
    lanes: None,
    image: Image {
        chip_id: 2,
        flash_windows: [0x3f00_0000..0x3f3f_0000, 0x4008_0000..0x4080_0000],
        misses_short_tails: false,
    },
    wifi: Some(Wifi {
        heap_kib: [135, 0],
        web_buffers_in_heap: true,
        controller_leds: 0,
        page_table: 0x6180_1200,
        page_index: None,
    }),
};

const ESP32C5: Facts = Facts {
    id: "esp32c5",
    name: "ESP32-C5",
    rust_target: "riscv32imac-unknown-none-elf",
    cores: 1,
    dma_ram: 0x4080_0000..0x4086_0000,
    dma_reaches_psram: true,
    ram_cache: None,
    pins: Pins { outputs: &[0..=14, 23..=28], usb: &[13, 14], boot: 28, spare: [23, 24] },
    rmt: RmtLayout {
        chip: Chip::Esp32c5,
        clock_keeps_awake: false,
        resets_divider_to_start: true,
        ..ESP32C6.rmt
    },
    spi: Spi { halvers: &[(0x6009_60c8, 12)], clock_keeps_awake: false, ..ESP32C3.spi },
    lanes: Some(LaneBus { widest: 8, clock_keeps_awake: false, ..PARL_IO }),
    image: Image {
        chip_id: 23,
        flash_windows: [0x4200_0000..0x4400_0000, 0x4200_0000..0x4400_0000],
        misses_short_tails: false,
    },
    wifi: Some(Wifi {
        heap_kib: [64, 36],
        web_buffers_in_heap: false,
        controller_leds: 1000,
        page_table: 0x6000_237c,
        page_index: Some(0x6000_2380),
    }),
};

const ESP32H2: Facts = Facts {
    id: "esp32h2",
    name: "ESP32-H2",
    rust_target: "riscv32imac-unknown-none-elf",
    cores: 1,
    dma_ram: 0x4080_0000..0x4085_0000,
    dma_reaches_psram: false,
    ram_cache: None,
    pins: Pins { outputs: &[0..=5, 8..=14, 22..=27], usb: &[26, 27], boot: 9, spare: [10, 11] },
    rmt: RmtLayout {
        chip: Chip::Esp32h2,
        source_hz: 32_000_000,
        base: 0x6000_7000,
        apb_period_ps: Some(31_250),
        ..ESP32C3.rmt
    },
    spi: Spi { source_hz: 48_000_000, ..ESP32C3.spi },
    lanes: Some(LaneBus { widest: 8, source_hz: 96_000_000, dividers: [3, 1024], ..PARL_IO }),
    image: Image {
        chip_id: 16,
        flash_windows: [0x4200_0000..0x4280_0000, 0x4280_0000..0x4300_0000],
        misses_short_tails: false,
    },
    wifi: None,
};

const ESP32P4: Facts = Facts {
    id: "esp32p4",
    name: "ESP32-P4",
    rust_target: "riscv32imafc-unknown-none-elf",
    cores: 2,
    dma_ram: 0x4ff0_0000..0x4ffc_0000,
    dma_reaches_psram: true,
    ram_cache: Some(1 << 4),
    pins: Pins { outputs: &[0..=54], usb: &[24, 25], boot: 35, spare: [20, 21] },
    rmt: RmtLayout {
        chip: Chip::Esp32p4,
        base: 0x500a_2000,
        apb_period_ps: Some(10_000),
        // Channel 3 has DMA, but of another design than the one that `steadyled-esp` sets up.
        dma_channel: None,
        ..ESP32S3.rmt
    },
    spi: Spi {
        source_hz: 80_000_000,
        halvers: &[(0x500e_6080, 12), (0x500e_6084, 8)],
        units: &[("SPI2", "SPI2_D"), ("SPI3", "SPI3_D")],
        dma_channel: "DMA_AXI_CH0",
        done_in_slave_register: false,
        clock_keeps_awake: false,
    },
    // esp-hal has no driver for its PARL_IO.
    lanes: None,
    image: Image {
        chip_id: 18,
        flash_windows: [0x4000_0000..0x4400_0000, 0x4000_0000..0x4400_0000],
        misses_short_tails: false,
    },
    wifi: None,
};

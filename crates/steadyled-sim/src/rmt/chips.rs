//! Each chip's RMT, from its manual and ESP-IDF's headers.

use steadyled::Chip;

use super::layout::{
    Bank, Clocking, Design, Layout, Loops, ReceiveBanks, Role, StatusBits, TwoWay, bank,
};

pub fn layout_of(chip: Chip) -> &'static Layout {
    match chip {
        Chip::Esp32 => &ESP32,
        Chip::Esp32s2 => &ESP32S2,
        Chip::Esp32s3 => &ESP32S3,
        Chip::Esp32c3 => &ESP32C3,
        Chip::Esp32c5 => &ESP32C5,
        Chip::Esp32c6 => &ESP32C6,
        Chip::Esp32h2 => &ESP32H2,
        Chip::Esp32p4 => &ESP32P4,
        unknown => unimplemented!("the {unknown} has no model of its RMT"),
    }
}

const ESP32: Layout = Layout {
    base: 0x3FF5_6000,
    tx_channels: 8,
    blocks: 8,
    block_words: 64,
    ram: 0x800,
    config: bank(0x20, 8, 8),
    control: bank(0x24, 8, 8),
    status: bank(0x60, 4, 8),
    status_bits: StatusBits { pointer: 12, pointer_width: 10, state: 24, mem_empty: 29 },
    carrier_duty: bank(0xB0, 4, 8),
    limit: bank(0xD0, 4, 8),
    int_raw: 0xA0,
    system: 0xF0,
    system_at_reset: 0,
    ram_off: (0x20, 30),
    tx_sim: None,
    size_width: 4,
    source_hz: 80_000_000,
    clocking: Clocking::ApbOrRefTick,
    loops: Loops::Endless,
    loop_gap: Some(true),
    holds_overflow: Some(true),
    counts_end_marker: true,
    has_dma: false,
    design: Design::TwoWay(TwoWay {
        config_at_reset: 0x3110_0002,
        first_threshold_bit: 24,
        can_stop: false,
        full_carrier: false,
        carrier_removal: None,
    }),
    others: &[(bank(0x80, 4, 8), Role::ReadOnly, 0), (bank(0xFC, 4, 1), Role::Plain, 0x1602_2600)],
};

const ESP32S2: Layout = Layout {
    base: 0x3F41_6000,
    tx_channels: 4,
    blocks: 4,
    block_words: 64,
    ram: 0x400,
    config: bank(0x10, 8, 4),
    control: bank(0x14, 8, 4),
    status: bank(0x30, 4, 4),
    status_bits: StatusBits { pointer: 10, pointer_width: 9, state: 20, mem_empty: 25 },
    carrier_duty: bank(0x60, 4, 4),
    limit: bank(0x70, 4, 4),
    int_raw: 0x50,
    system: 0x80,
    system_at_reset: 0x4,
    ram_off: (0x80, 3),
    tx_sim: Some(0x84),
    size_width: 3,
    source_hz: 80_000_000,
    clocking: Clocking::ApbOrRefTick,
    loops: Loops::Counted,
    loop_gap: None,
    holds_overflow: None,
    counts_end_marker: true,
    has_dma: false,
    design: Design::TwoWay(TwoWay {
        config_at_reset: 0x3910_0002,
        first_threshold_bit: 12,
        can_stop: true,
        full_carrier: true,
        carrier_removal: Some(bank(0x8C, 4, 4)),
    }),
    others: &[
        (bank(0x40, 4, 4), Role::ReadOnly, 0),
        (bank(0x88, 4, 1), Role::WriteOnly, 0),
        (bank(0xFC, 4, 1), Role::Plain, 0x1907_2601),
    ],
};

const fn four_transmitters_others(date: u32) -> [(Bank, Role, u32); 3] {
    [
        (bank(0x10, 4, 4), Role::ReadOnly, 0),
        (bank(0xC8, 4, 1), Role::WriteOnly, 0),
        (bank(0xCC, 4, 1), Role::Plain, date),
    ]
}

const ESP32S3: Layout = Layout {
    base: 0x6001_6000,
    tx_channels: 4,
    blocks: 8,
    block_words: 48,
    ram: 0x800,
    config: bank(0x20, 4, 4),
    control: bank(0x20, 4, 4),
    status: bank(0x50, 4, 4),
    status_bits: StatusBits { pointer: 0, pointer_width: 10, state: 22, mem_empty: 25 },
    carrier_duty: bank(0x80, 4, 4),
    limit: bank(0xA0, 4, 4),
    int_raw: 0x70,
    system: 0xC0,
    system_at_reset: 0x0500_0010,
    ram_off: (0xC0, 2),
    tx_sim: Some(0xC4),
    size_width: 4,
    source_hz: 80_000_000,
    clocking: Clocking::SysConf,
    loops: Loops::CountedAndStopped,
    loop_gap: Some(false),
    holds_overflow: Some(false),
    counts_end_marker: true,
    has_dma: true,
    design: Design::Split(ReceiveBanks {
        config: bank(0x30, 8, 4),
        control: bank(0x34, 8, 4),
        status: bank(0x60, 4, 4),
        carrier: bank(0x90, 4, 4),
        limit: bank(0xB0, 4, 4),
        config_at_reset: 0x317F_FF02,
        size_bit: 24,
        fifo_pointer_bit: 11,
        flags: [0x1000, 0x1_0000, 0x10_0000],
    }),
    others: &four_transmitters_others(0x0210_1181),
};

const ESP32P4: Layout = Layout {
    base: 0x500A_2000,
    // ESP-IDF's. esp-hal's 100 MHz would allow pulses that are shorter still.
    clocking: Clocking::Outside { apb_hz: 90_000_000 },
    counts_end_marker: false,
    others: &four_transmitters_others(0x0220_1111),
    ..ESP32S3
};

const fn two_transmitters_others(date: u32) -> [(Bank, Role, u32); 3] {
    [
        (bank(0x08, 4, 2), Role::ReadOnly, 0),
        (bank(0x70, 4, 1), Role::WriteOnly, 0),
        (bank(0xCC, 4, 1), Role::Plain, date),
    ]
}

const ESP32C3: Layout = Layout {
    base: 0x6001_6000,
    tx_channels: 2,
    blocks: 4,
    block_words: 48,
    ram: 0x400,
    config: bank(0x10, 4, 2),
    control: bank(0x10, 4, 2),
    status: bank(0x28, 4, 2),
    status_bits: StatusBits { pointer: 0, pointer_width: 9, state: 9, mem_empty: 22 },
    carrier_duty: bank(0x48, 4, 2),
    limit: bank(0x58, 4, 2),
    int_raw: 0x38,
    system: 0x68,
    system_at_reset: 0x0500_0010,
    ram_off: (0x68, 2),
    tx_sim: Some(0x6C),
    size_width: 3,
    source_hz: 80_000_000,
    clocking: Clocking::SysConf,
    loops: Loops::Counted,
    loop_gap: Some(false),
    holds_overflow: Some(false),
    counts_end_marker: true,
    has_dma: false,
    design: Design::Split(ReceiveBanks {
        config: bank(0x18, 8, 2),
        control: bank(0x1C, 8, 2),
        status: bank(0x30, 4, 2),
        carrier: bank(0x50, 4, 2),
        limit: bank(0x60, 4, 2),
        config_at_reset: 0x30FF_FF02,
        size_bit: 23,
        fifo_pointer_bit: 12,
        flags: [0x1, 0x10, 0x100],
    }),
    others: &two_transmitters_others(0x0200_6231),
};

const ESP32C6: Layout = Layout {
    base: 0x6000_6000,
    clocking: Clocking::Outside { apb_hz: 40_000_000 },
    loops: Loops::CountedAndStopped,
    counts_end_marker: false,
    others: &two_transmitters_others(0x0210_8213),
    ..ESP32C3
};

const ESP32C5: Layout = ESP32C6;

const ESP32H2: Layout = Layout {
    base: 0x6000_7000,
    source_hz: 32_000_000,
    clocking: Clocking::Outside { apb_hz: 32_000_000 },
    ..ESP32C6
};

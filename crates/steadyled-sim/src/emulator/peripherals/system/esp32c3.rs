//! The ESP32-C3's SYSTEM block.

use steadyled_wave::Picos;

use super::{RegisterPage, Table};
use crate::oscillators::{RC_FAST_PERIOD, XTAL_PERIOD};

const CPU_PER_CONF: u32 = 0x08;
const CLK_EN0: u32 = 0x10;
const CLK_EN1: u32 = 0x14;
const RST_EN0: u32 = 0x18;
const RST_EN1: u32 = 0x1c;
const SYSCLK_CONF: u32 = 0x58;

pub(super) const TABLE: Table = Table {
    boot_values: &[
        (CPU_PER_CONF, 0x0c),
        (CLK_EN0, 0xf9c1_e06f),
        (RST_EN1, 0x1fe),
        (SYSCLK_CONF, 40 << 12 | 1 << 10),
    ],
    gates: [
        [(CLK_EN0, 9), (RST_EN0, 9)],
        [(CLK_EN0, 6), (RST_EN0, 6)],
        [(CLK_EN1, 6), (RST_EN1, 6)],
        [(CLK_EN0, 13), (RST_EN0, 13)],
        [(CLK_EN0, 15), (RST_EN0, 15)],
        [(CLK_EN0, 7), (RST_EN0, 7)],
        [(CLK_EN0, 11), (RST_EN0, 11)],
    ],
    cycle,
    sources: None,
};

fn cycle(registers: &RegisterPage) -> Picos {
    let divider = Picos::from(registers[SYSCLK_CONF] & 0x3ff) + 1;
    match (registers[SYSCLK_CONF] >> 10 & 3, registers[CPU_PER_CONF] & 3) {
        (1, 0) => 12_500,
        (1, _) => 6_250,
        (0, _) => XTAL_PERIOD * divider,
        _ => RC_FAST_PERIOD * divider,
    }
}

//! The ESP32-C6's PCR block.

use steadyled_wave::{Picos, SECOND};

use super::{LEDC_PERIODS, ParlIoCore, Power, RegisterPage, Sources, Table};
use crate::oscillators::{RC_FAST_HZ, RC_FAST_PERIOD, XTAL_HZ, XTAL_PERIOD};

const PLL_F80M_HZ: u32 = 80_000_000;
const PLL_F240M_HZ: u32 = 240_000_000;

const UART_CONF: [u32; 2] = [0x00, 0x0c];
const I2C_CONF: u32 = 0x20;
const RMT_CONF: u32 = 0x2c;
const LEDC_CONF: u32 = 0x34;
const TIMG_CONF: [u32; 2] = [0x3c, 0x48];
const PARL_IO_CONF: u32 = 0xa4;
const PARL_TX_CONF: u32 = 0xac;
const GDMA_CONF: u32 = 0xbc;
const SPI2_CONF: u32 = 0xc0;
const SYSCLK_CONF: u32 = 0x110;
const CPU_FREQ_CONF: u32 = 0x118;
/// From a peripheral's `CONF` to the register that chooses its clock.
const SOURCE: u32 = 4;
const SOURCE_ON: u32 = 1 << 22;

pub(super) const TABLE: Table = Table {
    boot_values: &[
        (UART_CONF[0], 1),
        (UART_CONF[0] + SOURCE, SOURCE_ON | 3 << 20),
        (UART_CONF[1], 1),
        (UART_CONF[1] + SOURCE, SOURCE_ON | 3 << 20),
        (RMT_CONF, 1),
        (RMT_CONF + SOURCE, SOURCE_ON | 1 << 20 | 1 << 12),
        (TIMG_CONF[0], 1),
        (TIMG_CONF[0] + SOURCE, SOURCE_ON),
        (TIMG_CONF[1], 1),
        (TIMG_CONF[1] + SOURCE, SOURCE_ON),
        (PARL_IO_CONF, 1),
        (PARL_TX_CONF, 1 << 18),
        (GDMA_CONF, 1),
        (SPI2_CONF, 1),
        (SPI2_CONF + SOURCE, SOURCE_ON),
        (SYSCLK_CONF, 40 << 24 | 1 << 16 | 2 << 8),
        (CPU_FREQ_CONF, 1 << 8),
    ],
    gates: [
        gate(RMT_CONF),
        gate(SPI2_CONF),
        gate(GDMA_CONF),
        gate(TIMG_CONF[0]),
        gate(TIMG_CONF[1]),
        gate(I2C_CONF),
        gate(LEDC_CONF),
    ],
    cycle,
    sources: Some(sources),
};

const fn gate(conf: u32) -> [(u32, u32); 2] {
    [(conf, 0), (conf, 1)]
}

fn cycle(registers: &RegisterPage) -> Picos {
    let divider = |shift: u32| Picos::from(registers[CPU_FREQ_CONF] >> shift & 0xff) + 1;
    match registers[SYSCLK_CONF] >> 16 & 3 {
        0 => XTAL_PERIOD * divider(0),
        1 if registers.bit(CPU_FREQ_CONF, 16) && divider(8) == 1 => 8_333,
        1 => 6_250 * divider(8),
        _ => RC_FAST_PERIOD * divider(0),
    }
}

fn sources(registers: &RegisterPage) -> Sources {
    let hz = |conf: u32, choices: [u32; 4]| {
        let value = registers[conf + SOURCE];
        if value & SOURCE_ON == 0 { 0 } else { choices[value as usize >> 20 & 3] }
    };
    let usual = [XTAL_HZ, PLL_F80M_HZ, RC_FAST_HZ, 0];
    // The RMT's divisor is `whole + 1 + a / b`.
    let field = |shift: u32, mask: u32| u64::from(registers[RMT_CONF + SOURCE] >> shift & mask);
    let (a, b) = if field(6, 0x3f) == 0 { (0, 1) } else { (field(0, 0x3f), field(6, 0x3f)) };
    let undivided = u64::from(hz(RMT_CONF, [0, PLL_F80M_HZ, RC_FAST_HZ, XTAL_HZ]));
    let period = |conf| SECOND.checked_div(hz(conf, usual).into()).unwrap_or(Picos::MAX);
    let i2c_source =
        if registers.bit(I2C_CONF + SOURCE, 20) { RC_FAST_PERIOD } else { XTAL_PERIOD };
    Sources {
        rmt_hz: (undivided * b / ((field(12, 0xff) + 1) * b + a)) as u32,
        spi_hz: hz(SPI2_CONF, usual),
        timer_periods: TIMG_CONF.map(period),
        i2c_period: i2c_source * Picos::from((registers[I2C_CONF + SOURCE] >> 12 & 0xff) + 1),
        ledc_period: LEDC_PERIODS[registers[LEDC_CONF + SOURCE] as usize >> 20 & 3],
        parl_io: parl_io(registers),
    }
}

fn parl_io(registers: &RegisterPage) -> (Power, ParlIoCore) {
    let [clocked, in_reset] = [0, 1].map(|bit| registers.bit(PARL_IO_CONF, bit));
    let conf = registers[PARL_TX_CONF];
    // The last is a clock from a pad.
    let source_hz = [XTAL_HZ, PLL_F240M_HZ, RC_FAST_HZ, 0][conf as usize >> 16 & 3];
    let core = ParlIoCore {
        source_hz: if registers.bit(PARL_TX_CONF, 18) { source_hz } else { 0 },
        divider: (conf & 0xffff) + 1,
        in_reset: registers.bit(PARL_TX_CONF, 19),
    };
    (Power { clocked, in_reset }, core)
}

//! Espressif's own routines: delays, clocks, the console and the analogue registers.

use steadyled_wave::{MICROSECOND, Picos, SECOND};

use super::Outcome::{self, Return, WaitUntil};
use super::{Cause, Effect, Emulator};

/// A start bit, eight bits and a stop bit, at the 115,200 baud that the ROM sets.
const UART_BYTE: Picos = 10 * SECOND / 115_200;
const UART_FIFO_BYTES: u64 = 128;

pub(super) fn find(name: &str) -> Option<Effect> {
    Some(match name {
        "ets_delay_us" | "esp_rom_delay_us" => {
            |chip, [us, ..]| Ok(WaitUntil(chip.now + u64::from(us) * MICROSECOND))
        }
        "ets_get_cpu_frequency" => |chip, _| Ok(Return(MICROSECOND / chip.cycle, 4)),
        "rtc_get_reset_reason" => |chip, _| Ok(Return(chip.rom.reset_reason, 8)),
        "software_reset" | "software_reset_cpu" => |_, _| Err(Cause::Reset),
        "uart_tx_one_char" | "uart_tx_one_char2" | "usb_uart_tx_one_char" => |chip, [byte, ..]| {
            chip.peripherals.log.push(0, chip.now, byte as u8);
            if chip.meter.is_some() {
                chip.rom.uart_idle_at = chip.rom.uart_idle_at.max(chip.now) + UART_BYTE;
            }
            Ok(until_uart_holds(chip, UART_FIFO_BYTES, 30))
        },
        // The FIFO is empty while the last byte is still on the wire.
        "uart_tx_flush" => |chip, _| Ok(until_uart_holds(chip, 1, 8)),
        "uart_tx_wait_idle" => |chip, _| Ok(until_uart_holds(chip, 0, 8)),
        // The cache holds no bytes that could be stale, and delays know the clock.
        "ets_update_cpu_frequency"
        | "ets_get_printf_channel"
        | "ets_install_uart_printf"
        | "usb_uart_tx_flush"
        | "__clear_cache"
        | "Cache_Invalidate_Addr"
        | "Cache_Invalidate_ICache_All" => |_, _| Ok(Return(0, 8)),
        "rom_i2c_readReg" => {
            |chip, [block, _, number, ..]| Ok(Return((*chip.rom.analog(block, number)).into(), 40))
        }
        "rom_i2c_writeReg" => |chip, [block, _, number, value, ..]| {
            *chip.rom.analog(block, number) = value as u8;
            Ok(Return(0, 40))
        },
        "rom_i2c_readReg_Mask" => |chip, [block, _, number, high, low, ..]| {
            Ok(Return(
                ((*chip.rom.analog(block, number) & mask(high, low)) >> (low & 7)).into(),
                50,
            ))
        },
        "rom_i2c_writeReg_Mask" => |chip, [block, _, number, high, low, value, ..]| {
            let (register, mask) = (chip.rom.analog(block, number), mask(high, low));
            *register = *register & !mask | (value as u8) << (low & 7) & mask;
            Ok(Return(0, 90))
        },
        _ => return None,
    })
}

/// Waits until only `bytes` are left to send, or else spends `cost` instructions.
fn until_uart_holds(chip: &Emulator, bytes: u64, cost: u64) -> Outcome {
    let then = chip.rom.uart_idle_at.saturating_sub(bytes * UART_BYTE);
    if then > chip.now { WaitUntil(then) } else { Return(0, cost) }
}

fn mask(high: u32, low: u32) -> u8 {
    0xff >> (7 - (high & 7)) & 0xff << (low & 7)
}

impl super::Rom {
    fn analog(&mut self, block: u32, number: u32) -> &mut u8 {
        self.analog.entry((block as u8, number as u8)).or_default()
    }
}

//! Espressif's own routines: delays, clocks, the console and the analogue registers.

use steadyled_wave::MICROSECOND;

use super::Outcome::{Return, WaitUntil};
use super::{Cause, Effect};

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
            Ok(Return(0, 30))
        },
        // The emulator has no cache, its console never fills, and its delays know the clock.
        "ets_update_cpu_frequency"
        | "ets_get_printf_channel"
        | "ets_install_uart_printf"
        | "uart_tx_flush"
        | "uart_tx_wait_idle"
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

fn mask(high: u32, low: u32) -> u8 {
    0xff >> (7 - (high & 7)) & 0xff << (low & 7)
}

impl super::Rom {
    fn analog(&mut self, block: u32, number: u32) -> &mut u8 {
        self.analog.entry((block as u8, number as u8)).or_default()
    }
}

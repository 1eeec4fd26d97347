//! The mask ROM's routines, served by symbol name.
//!
//! A routine takes effect at once, and then spends its cost at its address + 2. What is left to
//! spend is kept in `a5` to `a7`, so that it can be interrupted and switched out like real code.
//!
//! Espressif's ROM image is not used, so the costs are estimates and not measurements.

mod arithmetic;
mod chip;
mod strings;

use std::collections::HashMap;

use steadyled_wave::Picos;

use super::cpu::{A0, RA};
use super::{Cause, Emulator, Firmware};
use crate::words::{join, split};

/// Not `t0` to `t2`: start-up assembly keeps its return address there across ROM calls.
const A5: usize = 15;
const A6: usize = 16;
const A7: usize = 17;

const POWER_ON_RESET: u64 = 1;

/// The argument registers `a0` to `a7`.
type Arguments = [u32; 8];

#[derive(Clone, Copy)]
enum Routine {
    /// A function of `a1:a0` and `a3:a2`, with its cost in instructions.
    Pure(fn(u64, u64) -> u64, u64),
    Effect(Effect),
}

type Effect = fn(&mut Emulator, Arguments) -> Result<Outcome, Cause>;

enum Outcome {
    /// The value for `a1:a0`, and the cost in instructions.
    Return(u64, u64),
    WaitUntil(Picos),
}

pub(super) struct Rom {
    routines: HashMap<u32, Routine>,
    /// The analogue registers behind the internal I2C bus, by block and number.
    analog: HashMap<(u8, u8), u8>,
    pub reset_reason: u64,
    /// When the console's UART will have sent its last byte.
    uart_idle_at: Picos,
}

impl Rom {
    pub fn new(firmware: &Firmware) -> Self {
        let routines = firmware
            .symbols()
            .iter()
            .filter(|symbol| firmware.layout.rom_code.contains(&symbol.address))
            .filter_map(|symbol| {
                let name = symbol.name.as_str();
                let effect = || strings::find(name).or_else(|| chip::find(name));
                let routine = arithmetic::find(name).or_else(|| effect().map(Routine::Effect))?;
                Some((symbol.address, routine))
            });
        Self {
            routines: routines.collect(),
            analog: HashMap::new(),
            reset_reason: POWER_ON_RESET,
            uart_idle_at: 0,
        }
    }

    /// The cost of the routine at `pc`, if it is the 64-bit unsigned division.
    pub fn division_cost(firmware: &Firmware, pc: u32) -> Option<u64> {
        let is_division =
            |symbol: &&super::Symbol| symbol.address == pc && symbol.name == "__udivdi3";
        firmware.symbol_at(pc).filter(is_division).map(|_| arithmetic::DIVISION_COST)
    }
}

impl Emulator {
    /// Runs the ROM at the program counter, up to the deadline.
    pub(super) fn run_rom(&mut self) -> Result<(), Cause> {
        let entry = self.cpu.pc & !2;
        let Some(&routine) = self.rom.routines.get(&entry) else {
            return Err(self.missing_rom("routine", self.cpu.pc));
        };
        if self.cpu.pc == entry {
            self.call(routine)?;
        }
        let x = &mut self.cpu.x;
        let (amount, is_wait) = (join(x[A5], x[A6]), x[A7] != 0);
        let left =
            if is_wait { amount.saturating_sub(self.now).div_ceil(self.cycle) } else { amount };
        let spent = left.min((self.deadline - self.now).div_ceil(self.cycle));
        if !is_wait {
            [x[A5], x[A6]] = split(left - spent);
        }
        self.cpu.pc = if spent == left { x[RA] & !1 } else { entry + 2 };
        // Even an empty wait takes time, so that no chain of returns can stop the clock.
        let spent = spent.max(1);
        self.observer.executed(entry, spent);
        self.instructions += spent;
        self.now += spent * self.cycle;
        Ok(())
    }

    fn call(&mut self, routine: Routine) -> Result<(), Cause> {
        let a: Arguments = std::array::from_fn(|index| self.cpu.x[A0 + index]);
        let outcome = match routine {
            Routine::Pure(f, cost) => Outcome::Return(f(join(a[0], a[1]), join(a[2], a[3])), cost),
            Routine::Effect(effect) => effect(self, a)?,
        };
        let x = &mut self.cpu.x;
        ([x[A5], x[A6]], x[A7]) = match outcome {
            Outcome::Return(value, cost) => {
                [x[A0], x[A0 + 1]] = split(value);
                (split(cost), 0)
            }
            Outcome::WaitUntil(time) => (split(time), 1),
        };
        Ok(())
    }

    pub(super) fn missing_rom(&self, kind: &str, address: u32) -> Cause {
        Cause::MissingRom(match self.firmware.symbol_at(address) {
            Some(symbol) if symbol.address == address => format!("ROM {kind} {}", symbol.name),
            _ => format!("ROM {kind} at {address:#010x}"),
        })
    }
}

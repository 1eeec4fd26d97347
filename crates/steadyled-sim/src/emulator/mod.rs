//! An ESP32-C3 or ESP32-C6 that runs unmodified esp-hal ELF files against the peripheral models.
//!
//! [`WifiBoard`] adds a flash chip, a stand-in for the radio, and restarts.
//!
//! ```no_run
//! use steadyled_sim::emulator::{Emulator, Firmware};
//!
//! let firmware = Firmware::parse(&std::fs::read("blink.elf")?)?;
//! let mut emulator = Emulator::new(&firmware);
//! emulator.run_until(5 * steadyled_wave::SECOND)?;
//! for line in emulator.recording().log {
//!     println!("{:?}", line.text);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bytes;
mod code_cache;
mod costs;
mod cpu;
mod decode;
mod execute;
mod fast_forward;
mod fault;
mod firmware;
mod layout;
mod memory;
mod observer;
mod panic;
mod peripherals;
mod rom;
#[cfg(test)]
mod tests;
mod wifi;

use std::collections::BTreeMap;
use std::ops::Range;

use steadyled::Chip;
use steadyled_wave::{Picos, Waveform};

pub use self::costs::{Console, Costs};
pub use self::fault::{Cause, Fault};
pub use self::firmware::{Firmware, LoadError, Symbol};
pub use self::wifi::{
    Air, Counts, Faults, Interface, Network, Reset, ResetCause, Security, Usage, WifiBoard,
};
use self::{
    code_cache::CodeCache,
    costs::Meter,
    cpu::Cpu,
    fast_forward::FastForward,
    memory::Memory,
    observer::{Observer, Spent},
    panic::PanicWatch,
    peripherals::{Outside, Peripherals},
    rom::Rom,
};
use crate::rmt::Quirks;
use crate::{Recording, Stalls};

/// Leaves room to add any delay to the time.
const LATEST: Picos = Picos::MAX / 2;

/// The chip has no pin with this number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoSuchPin {
    pin: u8,
    chip: Chip,
    last: u32,
}

impl std::fmt::Display for NoSuchPin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { pin, chip, last } = self;
        write!(f, "the {chip} has no GPIO{pin}; its pins are 0 to {last}")
    }
}

impl std::error::Error for NoSuchPin {}

/// A chip that runs one [`Firmware`] from its entry point, at one instruction a cycle unless it
/// is given a chip's [`Costs`].
pub struct Emulator {
    firmware: Firmware,
    cpu: Cpu,
    memory: Memory,
    code: CodeCache,
    peripherals: Peripherals,
    rom: Rom,
    stalls: Option<Stalls>,
    meter: Option<Meter>,
    observer: Observer,
    panic: PanicWatch,
    fast_forward: FastForward,
    now: Picos,
    /// The length of a CPU cycle.
    cycle: Picos,
    /// When the inner loop must hand back to the scheduler.
    deadline: Picos,
    /// The CPU waits for the flash until then.
    held_until: Picos,
    instructions: u64,
    /// Cycles beyond one for each instruction.
    extra_cycles: u64,
    fault: Option<Fault>,
}

impl Emulator {
    /// A chip at time 0, as the bootloader leaves it.
    pub fn new(firmware: &Firmware) -> Self {
        let layout = firmware.layout;
        let peripherals = Peripherals::new(layout);
        Self {
            firmware: firmware.clone(),
            cpu: Cpu::new(firmware.entry, layout),
            memory: Memory::clone(&firmware.memory),
            code: CodeCache::new(layout),
            cycle: peripherals.system.cycle(),
            peripherals,
            rom: Rom::new(firmware),
            stalls: None,
            meter: None,
            observer: Observer::new(layout),
            panic: PanicWatch::new(firmware),
            fast_forward: FastForward::default(),
            now: 0,
            deadline: 0,
            held_until: 0,
            instructions: 0,
            extra_cycles: 0,
            fault: None,
        }
    }

    /// Freezes the CPU during each stall, at any instruction, while the peripherals run on.
    #[must_use]
    pub fn with_stalls(mut self, stalls: Stalls) -> Self {
        self.stalls = Some(stalls);
        self
    }

    /// Lets jumps, peripheral accesses, cache misses and printing take time, as on a chip. Call it
    /// before the first run.
    #[must_use]
    pub fn with_costs(mut self, costs: Costs) -> Self {
        self.meter = Some(Meter::new(costs, self.firmware.layout));
        self.peripherals.pace_usb(costs.console == Console::Usb);
        self
    }

    /// Chooses the RMT model's undocumented behaviour. Call it before the first run.
    #[must_use]
    pub fn with_quirks(mut self, quirks: Quirks) -> Self {
        self.peripherals.set_quirks(quirks);
        self
    }

    /// Drives a pin from outside, from time 0. The line's last level holds after its end.
    ///
    /// An output of the chip on that pin wins. The recording holds only the chip's outputs.
    ///
    /// # Errors
    /// If the chip has no such pin.
    pub fn with_input(mut self, pin: u8, line: Waveform) -> Result<Self, NoSuchPin> {
        self.outside(pin)?.line = Some(line);
        Ok(self)
    }

    /// Holds a button down `during` these times. Call it again for more presses.
    ///
    /// The button leads to ground, or to the supply while the pin has its pull-down on. Between
    /// presses the pin is left to its pull-up, or to [`Self::with_voltage`].
    ///
    /// # Errors
    /// If the chip has no such pin.
    pub fn with_press(mut self, pin: u8, during: Range<Picos>) -> Result<Self, NoSuchPin> {
        self.outside(pin)?.presses.push(during);
        Ok(self)
    }

    /// Puts a voltage on a pin `from` this time until that of the next voltage. The ADC measures
    /// it, and an input reads high above half of the 3.3 V supply.
    ///
    /// # Errors
    /// If the chip has no such pin.
    pub fn with_voltage(
        mut self,
        pin: u8,
        from: Picos,
        millivolts: u16,
    ) -> Result<Self, NoSuchPin> {
        self.outside(pin)?.set_voltage(from, millivolts);
        Ok(self)
    }

    fn outside(&mut self, pin: u8) -> Result<&mut Outside, NoSuchPin> {
        let layout = self.firmware.layout;
        let refusal = NoSuchPin { pin, chip: layout.chip, last: layout.pads.count - 1 };
        self.peripherals.outside(pin).ok_or(refusal)
    }

    /// Counts by address, for [`Self::profile`] and [`Self::cycle_profile`].
    #[must_use]
    pub fn with_profile(mut self) -> Self {
        self.observer.profile.get_or_insert_default();
        self
    }

    /// Watches the trap handler at address `entry`, for [`Self::flash_use_in_handlers`].
    /// Call it again to watch more handlers.
    #[must_use]
    pub fn with_handler_watch(mut self, entry: u32) -> Self {
        self.observer.watched.push(entry);
        self
    }

    /// Watches the stack at these addresses from now on, for [`Self::peak_stack`].
    #[must_use]
    pub fn with_stack_watch(mut self, stack: Range<u32>) -> Self {
        (self.observer.stack, self.observer.peak_stack) = (stack, None);
        self.observer.stack_at(self.cpu.x[cpu::SP]);
        self
    }

    /// Times critical sections from now on, for [`Self::longest_masked`].
    #[must_use]
    pub fn with_mask_watch(mut self) -> Self {
        self.observer.masking = Some(Default::default());
        self
    }

    /// Runs every instruction of every busy-wait. This is slower, and gives the same results,
    /// except that a hang is not noticed.
    #[must_use]
    pub fn without_fast_forward(mut self) -> Self {
        self.fast_forward.disable();
        self
    }

    /// Runs on until time `end`. A later call goes on from there.
    ///
    /// # Errors
    /// If the firmware crashes or needs something that the emulator lacks. The recording up to
    /// that moment is kept, and later calls give the same fault.
    pub fn run_until(&mut self, end: Picos) -> Result<(), Fault> {
        if self.fault.is_none() {
            self.fault = self.schedule(end.min(LATEST)).err().map(|cause| self.locate(cause));
            self.settle();
        }
        self.fault.clone().map_or(Ok(()), Err)
    }

    /// The time that the run has reached.
    pub fn now(&self) -> Picos {
        self.now
    }

    /// The instructions executed so far. Skipped busy-waits count in full, and ROM routines at
    /// an estimate. Time asleep or stalled does not count.
    pub fn instructions(&self) -> u64 {
        self.instructions
    }

    /// The cycles that [`Self::instructions`] took. Without [`Self::with_costs`], the same number.
    pub fn cycles(&self) -> u64 {
        self.instructions + self.extra_cycles
    }

    /// [`Self::instructions`] by symbol, largest first. Empty without [`Self::with_profile`].
    pub fn profile(&self) -> Vec<(String, u64)> {
        self.by_symbol(|spent| spent.instructions)
    }

    /// [`Self::cycles`] by symbol, largest first. Empty without [`Self::with_profile`].
    pub fn cycle_profile(&self) -> Vec<(String, u64)> {
        self.by_symbol(|spent| spent.instructions + spent.extra_cycles)
    }

    /// The longest that a critical section kept an interrupt waiting, or would have. Stalls, sleep
    /// and trap handlers do not count. It is 0 without [`Self::with_mask_watch`].
    pub fn longest_masked(&self) -> Picos {
        self.observer.masking.as_ref().map_or(0, |masking| masking.longest_cycles * self.cycle)
    }

    fn by_symbol(&self, count: fn(&Spent) -> u64) -> Vec<(String, u64)> {
        let mut totals = BTreeMap::<&str, u64>::new();
        for (&pc, spent) in self.observer.profile.iter().flatten() {
            let name = self.firmware.symbol_at(pc).map_or("(no symbol)", |symbol| &symbol.name);
            *totals.entry(name).or_default() += count(spent);
        }
        let mut rows: Vec<_> = totals.into_iter().map(|(name, n)| (name.to_owned(), n)).collect();
        rows.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        rows
    }

    /// The most bytes of the watched stack that were in use, if any were. ROM routines use none.
    /// After an overflow, it is more than the stack has.
    pub fn peak_stack(&self) -> Option<u32> {
        self.observer.peak_stack
    }

    /// The peripherals and ROM routines that the firmware has used and the emulator lacks.
    pub fn missing(&self) -> Vec<String> {
        let mut names: Vec<_> = self.peripherals.missing.iter().map(|&name| name.into()).collect();
        if let Some(Fault { cause: Cause::MissingRom(name), .. }) = &self.fault {
            names.push(name.clone());
        }
        names
    }

    /// The pins, the log and the violations so far.
    pub fn recording(&self) -> Recording {
        self.peripherals.recording(self.now)
    }

    /// Each `(address, pc)` at which flash or ROM was fetched or read between the entry of a
    /// watched handler and its `mret`.
    pub fn flash_use_in_handlers(&self) -> Vec<(u32, u32)> {
        self.observer.flash_use.iter().copied().collect()
    }

    /// How often a watched handler was entered. At 0, finding no flash use proves nothing.
    pub fn handler_entries(&self) -> u64 {
        self.observer.handler_entries
    }

    /// Alternates between the peripherals' events and the CPU's work up to the next one.
    fn schedule(&mut self, end: Picos) -> Result<(), Cause> {
        while self.now < end {
            self.run_dma();
            let mut horizon = end.min(self.peripherals.advance(self.now));
            self.cycle = self.peripherals.system.cycle();
            if let Some(bite) = self.peripherals.watchdog_bite() {
                if self.now >= bite {
                    return Err(Cause::Watchdog);
                }
                horizon = horizon.min(bite);
            }
            if self.now < self.held_until {
                self.now = self.held_until.min(horizon);
                continue;
            }
            if let Some(panic) = self.panic.begun.filter(|_| !self.panic.runs_on) {
                if self.cpu.waiting || self.now >= panic.stop_at() {
                    return Err(panic.cause(&self.peripherals.log, self.now));
                }
                horizon = horizon.min(panic.stop_at());
            }
            if let Some(stalls) = &mut self.stalls {
                let resume = stalls.resume_at(self.now);
                if resume > self.now {
                    self.now = resume.min(horizon);
                    continue;
                }
                let start = stalls.next_start(self.now).unwrap_or(Picos::MAX);
                horizon = horizon.min(start.max(self.now + 1));
            }
            if let Some(line) = self.peripherals.request {
                self.cpu.waiting = false;
                if self.cpu.interrupts_enabled() {
                    self.cpu.trap(cpu::INTERRUPT | line);
                    self.observer.trapped();
                    if self.meter.is_some() {
                        self.wait(self.cpu.pc, costs::JUMP);
                        continue;
                    }
                }
            }
            if self.cpu.waiting {
                self.now = horizon;
                continue;
            }
            if let Some(meter) = &mut self.meter {
                horizon = horizon.min(meter.advance(self.now));
            }
            self.deadline = horizon.min(self.skip_busy_wait(horizon)?);
            let observed = self.observer.is_on() || self.meter.is_some();
            if observed { self.execute::<true>()? } else { self.execute::<false>()? }
        }
        Ok(())
    }

    /// Brings the pins up to now.
    fn settle(&mut self) {
        self.run_dma();
        self.peripherals.settle(self.now);
    }

    /// Leaves a routine that was served from outside.
    fn return_with(&mut self, value: u32) {
        (self.cpu.x[cpu::A0], self.cpu.pc) = (value, self.cpu.x[cpu::RA] & !1);
    }

    fn run_dma(&mut self) {
        self.peripherals.run_dma(self.now, self.memory.sram());
    }

    /// Lets the DMA read what it would have read by now.
    #[inline(always)]
    fn before_ram_write(&mut self) {
        if self.peripherals.may_read_ram() {
            self.run_dma();
        }
    }

    fn read_register(&mut self, address: u32) -> Option<u32> {
        self.run_dma();
        self.peripherals.read(self.now, address)
    }

    fn write_register(&mut self, address: u32, value: u32) -> Result<(), Cause> {
        self.run_dma();
        self.peripherals.write(self.now, address, value)?;
        self.run_dma();
        Ok(())
    }

    fn locate(&self, cause: Cause) -> Fault {
        let left_firmware = self.memory.fetch(self.cpu.pc).is_none();
        let (cause, pc) = match self.panic.begun {
            // However the handler ends, the panic is the news.
            Some(panic) => (panic.cause(&self.peripherals.log, self.now), panic.caller),
            None if left_firmware => (cause, self.cpu.x[cpu::RA].saturating_sub(2)),
            None => (cause, self.cpu.pc),
        };
        let symbol = self.firmware.symbol_at(pc).map(|symbol| symbol.name.clone());
        Fault { cause, at: self.now, pc, symbol }
    }
}

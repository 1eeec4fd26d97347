//! A chip with its flash and its radio, across restarts.

use std::collections::BTreeSet;
use std::ops::Range;

use steadyled_wave::{Picos, SECOND, Waveform};

use super::air::{Air, Network};
use super::blob::{Blob, Context};
use super::entries::Entries;
use super::flash::{self, Flash};
use super::pins::Pins;
use crate::LogLine;
use crate::emulator::{Cause, Emulator, Fault, Firmware, LATEST, panic};

/// A locally administered address, so that it is no real device's.
const DEFAULT_MAC: [u8; 6] = [0x02, 0x00, 0x00, 0x51, 0xea, 0xd1];
/// How long a panic handler may take to reset the chip, if no watchdog will.
const TIME_TO_RESET: Picos = SECOND;
/// The lines of a panic that are kept for its message.
const PANIC_LINES: usize = 32;

/// How much of a stack or a heap was in use at its peak, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// The most that was in use.
    pub used: u32,
    /// How much there is.
    pub size: u32,
}

/// The chip has reset, and is off until the next [`WifiBoard::start`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reset {
    /// When it happened.
    pub at: Picos,
    /// What did it.
    pub cause: ResetCause,
    /// What the firmware printed, if it panicked first.
    pub panic: Option<String>,
    /// The station had not left its network.
    pub still_joined: bool,
}

/// What reset the chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResetCause {
    /// The firmware itself.
    Software,
    /// The RTC watchdog.
    Watchdog,
}

/// An [`Emulator`] with a flash chip and a stand-in for the Wi-Fi blob, which can be restarted.
///
/// The board's time, flash, pins and log go on across restarts. Its caller is the bootloader: it
/// chooses the slot, and gives the ELF file of the image there.
///
/// ```no_run
/// use steadyled_sim::emulator::{Emulator, Firmware, Network, Security, WifiBoard};
/// use steadyled_wave::MILLISECOND;
///
/// let firmware = Firmware::parse(&std::fs::read("controller.elf")?)?;
/// let home = Network::new("Home", "correct horse", -50, Security::Wpa2);
/// let mut board = WifiBoard::new(std::fs::read("flash.bin")?, vec![home]);
/// board.start(Emulator::new(&firmware), 0x1_0000);
/// while board.air().access_point().is_none() {
///     if board.run_until(board.now() + 2 * MILLISECOND)?.is_some() {
///         board.start(Emulator::new(&firmware), 0x1_0000);
///     }
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct WifiBoard {
    running: Option<Running>,
    flash: Flash,
    air: Air,
    mac: [u8; 6],
    /// Seeds the RNG of each start.
    seeds: fastrand::Rng,
    now: Picos,
    pins: Pins,
    log: Vec<LogLine>,
    /// What the last reset was, and the variables that outlast it.
    last_reset: Option<(ResetCause, Option<Variables>)>,
    /// Of the runs that have ended.
    past: Findings,
}

/// An address, and the bytes there.
type Variables = (u32, Vec<u8>);

/// From one start to its reset.
struct Running {
    chip: Emulator,
    started_at: Picos,
    entries: Entries,
    blob: Blob,
    heap_size: u32,
    panic_lines: Vec<LogLine>,
}

#[derive(Clone, Default)]
struct Findings {
    violations: BTreeSet<String>,
    missing: BTreeSet<String>,
    stack: Option<Usage>,
    heap: Option<Usage>,
}

impl WifiBoard {
    /// The bytes in the flash chip.
    pub const FLASH_SIZE: usize = flash::SIZE;

    /// A board that is off until [`Self::start`]. `flash` is cut, or filled with erased bytes, to
    /// [`Self::FLASH_SIZE`].
    pub fn new(flash: Vec<u8>, networks: Vec<Network>) -> Self {
        let board = Self {
            running: None,
            flash: Flash::new(flash),
            air: Air::new(networks),
            mac: DEFAULT_MAC,
            seeds: fastrand::Rng::with_seed(0),
            now: 0,
            pins: Pins::default(),
            log: Vec::new(),
            last_reset: None,
            past: Findings::default(),
        };
        board.with_seed(0)
    }

    /// Sets the address in the eFuses, which is the station's.
    #[must_use]
    pub fn with_mac(self, mac: [u8; 6]) -> Self {
        Self { mac, ..self }
    }

    /// Seeds the faults, and the chip's RNG, whose numbers differ from start to start.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seeds = fastrand::Rng::with_seed(seed);
        self.air.random = self.seeds.fork();
        self
    }

    /// Starts a chip that has not run yet, as if from the image at `image_offset` in the flash.
    /// The times of its stalls and inputs count from now. A chip that is running loses its power.
    pub fn start(&mut self, mut chip: Emulator, image_offset: u32) {
        self.switch_off();
        let firmware = chip.firmware.clone();
        if let Some(stack) = between(&firmware, "_stack_end", "_stack_start") {
            chip = chip.with_stack_watch(stack);
        }
        chip.panic.runs_on = true;
        chip.peripherals.set_identity(self.mac, self.seeds.u64(..));
        chip.peripherals.flash_bus.image_offset = image_offset;
        if let Some((cause, kept)) = self.last_reset.take() {
            // ESP-IDF's `soc_reset_reason_t`.
            chip.rom.reset_reason = if cause == ResetCause::Software { 0x03 } else { 0x10 };
            if let Some((address, bytes)) = kept {
                chip.memory.place(address, &bytes);
            }
        }
        self.flash.connect(&firmware);
        self.running = Some(Running {
            entries: Entries::install(&mut chip),
            chip,
            started_at: self.now,
            blob: Blob::default(),
            heap_size: heap_size(&firmware),
            panic_lines: Vec::new(),
        });
    }

    /// Runs on until time `end`, or until the chip resets. While it is off, only time passes.
    ///
    /// # Errors
    /// As [`Emulator::run_until`], and if the main stack overflows. A panic is an error only if
    /// neither the firmware nor the watchdog resets the chip after it.
    pub fn run_until(&mut self, end: Picos) -> Result<Option<Reset>, Fault> {
        let end = end.min(LATEST);
        let Some(running) = &mut self.running else {
            self.now = self.now.max(end);
            return Ok(None);
        };
        if let Some(fault) = &running.chip.fault {
            return Err(fault.clone());
        }
        let start = running.started_at;
        let stop = running.run(end.saturating_sub(start), &mut self.flash, &mut self.air).err();
        running.chip.settle();
        self.now = start + running.chip.now;
        for piece in running.chip.peripherals.take_waveforms() {
            self.pins.append(start, &piece);
        }
        self.log.extend(running.take_log(stop.is_some()));
        let panic = running.chip.panic.begun.map(|_| panic::message(&running.panic_lines));
        let cause = match stop {
            None => return Ok(None),
            Some(Cause::Reset) => ResetCause::Software,
            Some(Cause::Watchdog) => ResetCause::Watchdog,
            Some(cause) => {
                let mut fault = running.chip.locate(cause.clone());
                fault.at = self.now;
                // An overflow may be what made the firmware panic.
                let is_overflow = matches!(cause, Cause::StackOverflow { .. });
                fault.cause = panic.filter(|_| !is_overflow).map_or(cause, Cause::Panic);
                running.chip.fault = Some(fault.clone());
                return Err(fault);
            }
        };
        self.last_reset = Some((cause, running.persistent_variables()));
        let still_joined = self.air.joined().is_some();
        self.switch_off();
        Ok(Some(Reset { at: self.now, cause, panic, still_joined }))
    }

    fn switch_off(&mut self) {
        self.past = self.findings();
        self.running = None;
        self.pins.release(self.now);
        self.air.set_joined(None);
        self.air.set_access_point(None);
        self.air.dropped = None;
    }

    /// The time since the board was made.
    pub fn now(&self) -> Picos {
        self.now
    }

    /// The radio's far side.
    pub fn air(&mut self) -> &mut Air {
        &mut self.air
    }

    /// The flash's bytes. The program itself runs from its ELF file, and not from these.
    pub fn flash(&self) -> &[u8] {
        &self.flash.bytes
    }

    /// The flash's bytes, for a bootloader. [`Self::take_flash_changes`] leaves its changes out.
    pub fn flash_mut(&mut self) -> &mut [u8] {
        &mut self.flash.bytes
    }

    /// The bytes, in whole sectors, that the firmware has written or erased since the last call.
    pub fn take_flash_changes(&mut self) -> Vec<Range<usize>> {
        self.flash.take_changes()
    }

    /// The lines that the firmware has printed since the last call.
    pub fn take_log(&mut self) -> Vec<LogLine> {
        std::mem::take(&mut self.log)
    }

    /// Each pin's new edges, up to the last time that it kept its level for `rest`.
    ///
    /// With a strip's latch time or more as `rest`, a piece holds whole frames for
    /// [`VirtualStrip::watch_from`](crate::VirtualStrip::watch_from), and a frame under way is
    /// left for the next call. Times are the board's, so a piece is idle from 0 to its first edge.
    /// A reset leaves the pins low. Edges take memory until they are taken.
    pub fn take_pins(&mut self, rest: Picos) -> Vec<Waveform> {
        self.pins.take(self.now, rest)
    }

    /// As [`Recording::violations`](crate::Recording::violations), over all starts.
    pub fn violations(&self) -> Vec<String> {
        self.findings().violations.into_iter().collect()
    }

    /// As [`Emulator::missing`], over all starts.
    pub fn missing(&self) -> Vec<String> {
        self.findings().missing.into_iter().collect()
    }

    /// The main stack, in the start that had the least to spare. The blob would use more.
    pub fn peak_stack(&self) -> Option<Usage> {
        self.findings().stack
    }

    /// The heap of `esp_alloc::heap_allocator!`, in the start that had the least to spare. It is
    /// sampled while the radio is on. The blob would use much more.
    pub fn peak_heap(&self) -> Option<Usage> {
        self.findings().heap
    }

    #[cfg(test)]
    pub(super) fn chip(&self) -> &Emulator {
        &self.running.as_ref().unwrap().chip
    }

    fn findings(&self) -> Findings {
        let mut all = self.past.clone();
        if let Some(running) = &self.running {
            let tighter = |a: Option<Usage>, b: Option<Usage>| {
                let spare = |usage: &Usage| i64::from(usage.size) - i64::from(usage.used);
                a.into_iter().chain(b).min_by_key(spare)
            };
            all.violations.extend(running.chip.peripherals.violations());
            all.missing.extend(running.chip.missing());
            all.stack = tighter(all.stack, running.stack());
            all.heap = tighter(all.heap, running.heap());
        }
        all
    }
}

impl Running {
    /// Runs the chip to its own time `end`, and serves each call at which it stops.
    fn run(&mut self, end: Picos, flash: &mut Flash, air: &mut Air) -> Result<(), Cause> {
        loop {
            // In steps, so that a panic that leads nowhere is noticed in a long run too.
            let stop = self.chip.schedule(end.min(self.chip.now + TIME_TO_RESET)).err();
            if let Some(Usage { used, size }) = self.stack().filter(|s| s.used > s.size) {
                return Err(Cause::StackOverflow { used, size });
            }
            let chip = &mut self.chip;
            match stop {
                Some(cause @ (Cause::Reset | Cause::Watchdog)) => return Err(cause),
                Some(cause) => {
                    let served = flash.serve(chip).or_else(|| {
                        self.entries.serve(&mut Context { chip, air, blob: &mut self.blob })
                    });
                    served.unwrap_or(Err(cause))?;
                    // So that no chain of calls can stop the clock.
                    self.chip.now += self.chip.cycle;
                }
                None => {}
            }
            let chip = &self.chip;
            let is_over = |panic: panic::Panic| chip.now >= panic.at + TIME_TO_RESET;
            if chip.panic.begun.is_some_and(is_over) && chip.peripherals.watchdog_bite().is_none() {
                return Err(Cause::Panic(String::new()));
            } else if chip.now >= end {
                return Ok(());
            }
        }
    }

    /// The new lines, at the board's times.
    fn take_log(&mut self, with_unfinished: bool) -> Vec<LogLine> {
        let chip = &mut self.chip;
        let mut lines = chip.peripherals.log.take(with_unfinished.then_some(chip.now));
        lines.iter_mut().for_each(|line| line.at += self.started_at);
        if let Some(panic) = &mut chip.panic.begun {
            let printed = lines.iter().skip(std::mem::take(&mut panic.first_line));
            self.panic_lines.extend(printed.take(PANIC_LINES - self.panic_lines.len()).cloned());
        }
        lines
    }

    fn stack(&self) -> Option<Usage> {
        Some(Usage { used: self.chip.peak_stack()?, size: self.chip.observer.stack.len() as u32 })
    }

    fn heap(&self) -> Option<Usage> {
        let size = self.heap_size;
        Some(Usage { used: size.checked_sub(self.blob.least_free_heap?)?, size })
    }

    /// Those of esp-hal's `#[ram(unstable(rtc_fast, persistent))]`.
    fn persistent_variables(&self) -> Option<Variables> {
        let (start, end) = ("_rtc_fast_persistent_start", "_rtc_fast_persistent_end");
        let range = between(&self.chip.firmware, start, end)?;
        Some((range.start, self.chip.memory.bytes(range.start, range.len() as u32)?.to_vec()))
    }
}

fn between(firmware: &Firmware, start: &str, end: &str) -> Option<Range<u32>> {
    let address = |name| firmware.symbols().iter().find(|s| s.name == name).map(|s| s.address);
    Some(address(start)?..address(end)?)
}

/// `esp_alloc::heap_allocator!` gives each region the name of the allocator itself.
fn heap_size(firmware: &Firmware) -> u32 {
    let is_region = |name: &str| name.ends_with("::HEAP") && name != "esp_alloc::HEAP";
    let regions = firmware.symbols().iter().filter(|symbol| is_region(&symbol.name));
    regions.fold(0, |sum, symbol| sum.saturating_add(symbol.size))
}

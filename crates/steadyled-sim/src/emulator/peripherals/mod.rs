//! The peripheral bus: routes register accesses, and gathers events and interrupts.
//!
//! `docs/simulation.md` says what a program can use. In more detail:
//!
//! - Interrupts: the matrix, level and edge lines, priorities, the threshold, software interrupts;
//!   on the C6, the PLIC's registers, `mie` and `mideleg`. Not modelled: the C6's CLINT (timer and
//!   software interrupts of the core), and lines set up through INTPRI.
//! - Clocks: the CPU's source and speed; the gates and resets of the RMT, SPI2, PARL_IO and GDMA;
//!   the resets of TIMG, I2C and LEDC; on the C6, PCR's sources for all of these. Not modelled:
//!   other gates; APB is always 80 MHz on the C3 and 40 MHz on the C6; PLL start-up.
//! - SYSTIMER, TIMG, RTC: counters, alarms, clock calibration, the RTC timer; the RTC watchdog's
//!   stages, feeding, key and resets. Not modelled: the other watchdogs, the RTC watchdog's
//!   interrupt, sleep modes.
//! - SPI1, MMU: the flash's ID, for 4 MB; the MMU's first entry, which names the running slot. Not
//!   modelled: other commands and entries.
//!
//! eFuses read as zero, except for the ADC's mark of calibration, and the MAC address on a Wi-Fi
//! board.

mod adc;
mod analog_bus;
mod flash_bus;
mod gpio;
mod i2c;
mod interrupt_matrix;
mod ledc;
mod log;
mod parl_io;
mod registers;
mod rmt;
mod rtc;
mod spi;
mod system;
mod systimer;
mod timer_group;
mod uart;
mod usb_serial;
mod watchdog;

use std::collections::{BTreeSet, HashMap};

use steadyled_wave::{Picos, Waveform};

use self::{
    adc::Adc,
    analog_bus::AnalogBus,
    flash_bus::FlashBus,
    gpio::Gpio,
    i2c::I2c,
    interrupt_matrix::InterruptMatrix,
    ledc::Ledc,
    parl_io::ParlIo,
    rmt::Rmt,
    rtc::Rtc,
    spi::SpiDma,
    system::{Power, Sources, System, Unit},
    timer_group::TimerGroup,
    uart::Uart,
    usb_serial::UsbSerial,
    watchdog::Watchdog,
};
pub(super) use self::{gpio::Outside, log::Log, systimer::Systimer};
use super::Cause;
use super::layout::{Device, Layout};
use crate::Recording;
use crate::gdma::Ram;
use crate::rmt::Quirks;

/// The power of the RMT, the SPI and the GDMA, and the sources.
type Clocks = ([Power; 3], Option<Sources>);

pub(super) struct Peripherals {
    layout: &'static Layout,
    pub system: System,
    pub systimer: Systimer,
    pub log: Log,
    pub flash_bus: FlashBus,
    pub missing: BTreeSet<&'static str>,
    /// The interrupt line that asks for the CPU, as of the last [`Self::advance`].
    pub request: Option<u32>,
    /// Counts writes to unmodelled registers: firmware that makes one is not hanging on them.
    pub unmodelled_writes: u64,
    adc: Adc,
    analog_bus: AnalogBus,
    gpio: Gpio,
    i2c: I2c,
    ledc: Ledc,
    matrix: InterruptMatrix,
    parl_io: Option<ParlIo>,
    rmt: Rmt,
    rng: fastrand::Rng,
    rtc: Rtc,
    spi: SpiDma,
    timer_groups: [TimerGroup; 2],
    uarts: [Uart; 2],
    usb_serial: UsbSerial,
    watchdog: Watchdog,
    unmodelled: HashMap<u32, u32>,
    next_event: Picos,
    /// A write may have changed `next_event` or `request`.
    changed: bool,
}

impl Peripherals {
    pub fn new(layout: &'static Layout) -> Self {
        let mut gpio = Gpio::new(layout);
        let spi = SpiDma::new(layout, &mut gpio);
        let parl_io =
            layout.parl_io.as_ref().map(|wiring| ParlIo::new(layout.chip, wiring, &mut gpio));
        let mut bus = Self {
            layout,
            system: System::new(layout.chip),
            systimer: Systimer::new(),
            log: Log::default(),
            flash_bus: FlashBus::new(&layout.flash),
            missing: BTreeSet::new(),
            request: None,
            unmodelled_writes: 0,
            adc: Adc::new(&layout.adc),
            analog_bus: AnalogBus::new(),
            gpio,
            i2c: I2c::new(),
            ledc: Ledc::new(&layout.ledc),
            matrix: InterruptMatrix::new(layout),
            parl_io,
            rmt: Rmt::new(layout, Quirks::default()),
            rng: fastrand::Rng::with_seed(0),
            rtc: Rtc::new(&layout.low_power),
            spi,
            timer_groups: [TimerGroup::new(layout), TimerGroup::new(layout)],
            uarts: [Uart::new(&layout.uart), Uart::new(&layout.uart)],
            usb_serial: UsbSerial::new(),
            watchdog: Watchdog::new(),
            unmodelled: HashMap::from([layout.adc.calibration_efuse]),
            next_event: 0,
            changed: true,
        };
        bus.follow_clocks(0, None);
        bus
    }

    pub fn set_quirks(&mut self, quirks: Quirks) {
        self.spi.spi.defect = quirks.defect;
        self.rmt = Rmt::new(self.layout, quirks);
        self.follow_clocks(0, None);
    }

    /// Lets the USB port's packets take time, and says whether a computer is on it.
    pub fn pace_usb(&mut self, has_host: bool) {
        self.usb_serial.pace(has_host);
    }

    /// Burns the MAC address into the eFuses, and seeds the RNG.
    pub fn set_identity(&mut self, mac: [u8; 6], seed: u64) {
        let [a, b, low @ ..] = mac;
        let (at, high) = (self.layout.mac_efuses, u16::from_be_bytes([a, b]));
        self.unmodelled.extend([(at, u32::from_be_bytes(low)), (at + 4, high.into())]);
        self.rng.seed(seed);
    }

    /// When the RTC watchdog resets the chip, unless it is fed.
    pub fn watchdog_bite(&self) -> Option<Picos> {
        self.watchdog.bite
    }

    /// Takes the lines that the CPU's `mie` and `mideleg` let through.
    pub fn set_unmasked_lines(&mut self, lines: u32) {
        (self.matrix.unmasked, self.changed) = (lines, true);
    }

    /// What is wired to a pad, if the chip has it.
    pub fn outside(&mut self, pin: u8) -> Option<&mut Outside> {
        self.changed = true;
        self.gpio.outside(pin)
    }

    /// Lets DMA and what it feeds catch up with `now`. Call it before anything else at a new time,
    /// after a register write, and before a write to `ram` if [`Self::may_read_ram`].
    pub fn run_dma(&mut self, now: Picos, ram: &mut dyn Ram) {
        self.spi.run(now, ram);
        if let Some(parl_io) = &mut self.parl_io {
            parl_io.run(now, self.spi.dma_mut().map(|dma| (dma, ram)));
        }
    }

    #[inline(always)]
    pub fn may_read_ram(&self) -> bool {
        self.spi.is_sending() || self.parl_io.as_ref().is_some_and(ParlIo::is_sending)
    }

    /// Brings events and `request` up to `now`, and gives the time of the next event.
    pub fn advance(&mut self, now: Picos) -> Picos {
        if std::mem::take(&mut self.changed) || now >= self.next_event {
            self.feed_receivers(now);
            let timers = self.timer_groups.iter_mut().map(|group| group.advance(now));
            let next =
                timers.fold(self.systimer.advance(now), Picos::min).min(self.rmt.advance(now));
            let next = next.min(self.usb_serial.advance(now));
            let next = next.min(self.adc.advance(now)).min(self.i2c.advance(now));
            let next = next.min(self.ledc.advance(now));
            let lanes = self.parl_io.as_ref().and_then(|bus| bus.next_event(self.spi.dma()));
            let next = lanes.map_or(next, |at| at.min(next));
            self.next_event =
                next.min(self.spi.next_event()).min(self.next_input_edge(now)).max(now + 1);
            self.request = self.matrix.update(self.interrupt_sources());
        }
        self.next_event
    }

    fn feed_receivers(&mut self, now: Picos) {
        if self.gpio.is_tapped() || self.gpio.watched_pins().next().is_some() {
            self.settle(now);
        }
    }

    /// The next time at which a pad may change that a receiver or a pin interrupt listens to.
    fn next_input_edge(&self, now: Picos) -> Picos {
        let listening = (0..self.gpio.tap_count()).filter(|&tap| self.rmt.is_listening(tap));
        let heard = listening.filter_map(|tap| self.gpio.tapped_pin(tap));
        let edges = heard.chain(self.gpio.watched_pins()).flat_map(|pin| {
            let own = |signal| {
                let lane = self.parl_io.as_ref().and_then(|bus| bus.next_edge(signal));
                self.rmt.next_edge(signal).or(self.spi.next_edge(signal)).or(lane)
            };
            [self.gpio.source(pin).and_then(own), self.gpio.next_outside_change(pin, now)]
        });
        edges.flatten().min().unwrap_or(Picos::MAX)
    }

    fn interrupt_sources(&self) -> u128 {
        let numbers = &self.layout.sources;
        let mut sources = u128::from(self.rmt.interrupt()) << numbers.rmt
            | u128::from(self.spi.spi_interrupt()) << numbers.spi
            | u128::from(self.spi.dma_interrupts()) << numbers.first_dma
            | self.parl_io.as_ref().map_or(0, ParlIo::interrupt_source)
            | u128::from(self.gpio.interrupts() != 0) << numbers.gpio
            | u128::from(self.adc.interrupt()) << numbers.adc
            | u128::from(self.i2c.interrupt()) << numbers.i2c
            | u128::from(self.ledc.interrupt()) << numbers.ledc
            | u128::from(self.usb_serial.interrupt()) << numbers.usb_serial
            | u128::from(self.systimer.interrupts()) << numbers.first_systimer;
        for n in 0..2 {
            sources |= u128::from(self.uarts[n].interrupt()) << numbers.uart[n]
                | u128::from(self.timer_groups[n].interrupt()) << numbers.timer_group[n];
        }
        sources
    }

    /// The value of a register that reading leaves alone, and that only a write or an event changes.
    pub fn peek(&self, address: u32) -> Option<u32> {
        let block = self.layout.block_at(address)?;
        let offset = address - block.base;
        Some(match block.device {
            Device::Gdma | Device::Rmt | Device::Rng => return None,
            Device::Gpio if Gpio::is_input(offset) => return None,
            Device::Gpio => self.gpio.read(offset),
            Device::Adc => self.adc.read(offset),
            Device::I2c => self.i2c.peek(offset)?,
            Device::Ledc => self.ledc.read(offset),
            Device::AnalogBus => self.analog_bus.read(offset),
            Device::FlashBus => self.flash_bus.read(address),
            Device::InterruptController => self.matrix.read_controller(offset),
            Device::InterruptMatrix => self.matrix.routes[offset],
            Device::SoftwareInterrupts => self.matrix.software[offset as usize / 4].into(),
            Device::IoMux => self.gpio.read_mux(offset),
            Device::ParlIo => self.parl_io.as_ref()?.read(offset),
            Device::Rtc => self.rtc.read(address),
            Device::Spi => self.spi.read_spi(offset),
            Device::System => self.system.read(offset),
            Device::Systimer => self.systimer.read(offset),
            Device::TimerGroup(n) => self.timer_groups[n].read(offset),
            Device::Uart(n) => self.uarts[n].read(offset),
            Device::UsbSerial => self.usb_serial.read(offset),
            Device::Watchdog => self.watchdog.read(offset),
            Device::Housekeeping | Device::Unmodelled => {
                self.unmodelled.get(&address).copied().unwrap_or(0)
            }
        })
    }

    pub fn read(&mut self, now: Picos, address: u32) -> Option<u32> {
        let block = self.layout.block_at(address)?;
        let offset = address - block.base;
        match block.device {
            Device::Gdma => return Some(self.spi.read_dma(offset)),
            Device::Rmt => {
                self.feed_receivers(now);
                return Some(self.rmt.read(now, offset));
            }
            Device::I2c => return Some(self.i2c.read(offset)),
            Device::Rng => return Some(self.rng.u32(..)),
            Device::Gpio if Gpio::is_input(offset) => {
                self.settle(now);
                return Some(self.gpio.read_pads(now));
            }
            Device::Unmodelled => _ = self.missing.insert(block.name),
            _ => {}
        }
        self.peek(address)
    }

    pub fn write(&mut self, now: Picos, address: u32, value: u32) -> Result<(), Cause> {
        let block = self.layout.block_at(address).ok_or(Cause::Store(address))?;
        let offset = address - block.base;
        self.changed = true;
        match block.device {
            Device::Gdma => {
                self.spi.write_dma(offset, value);
                self.missing.extend(self.spi.missing());
            }
            Device::Gpio => {
                self.settle(now);
                self.gpio.write(now, offset, value);
                self.sense_inputs(now);
            }
            Device::Adc => {
                self.settle(now);
                self.adc.write(now, offset, value, &self.gpio);
            }
            Device::I2c => self.i2c.write(now, offset, value),
            Device::Ledc => {
                self.ledc.write(now, offset, value);
                self.missing.extend(self.ledc.missing());
            }
            Device::AnalogBus => self.analog_bus.write(offset, value),
            Device::FlashBus => {
                self.flash_bus.write(address, value);
                self.missing.extend(self.flash_bus.missing());
            }
            Device::InterruptController => self.matrix.write_controller(offset, value),
            Device::InterruptMatrix => self.matrix.routes[offset] = value,
            Device::SoftwareInterrupts => {
                self.matrix.software[offset as usize / 4] = value & 1 != 0
            }
            Device::IoMux => {
                self.settle(now);
                self.gpio.write_mux(now, offset, value);
                self.sense_inputs(now);
            }
            Device::Rmt => {
                self.feed_receivers(now);
                self.rmt.write(now, offset, value);
            }
            Device::ParlIo => {
                let parl_io = self.parl_io.as_mut().ok_or(Cause::Store(address))?;
                parl_io.write(offset, value);
                self.missing.extend(parl_io.missing());
            }
            Device::Rng => {}
            Device::Rtc => {
                self.rtc.write(now, address, value)?;
                self.missing.extend(self.rtc.missing());
            }
            Device::Spi => self.spi.write_spi(offset, value),
            Device::System => self.write_system(now, offset, value),
            Device::Systimer => self.systimer.write(now, offset, value),
            Device::TimerGroup(n) => {
                self.timer_groups[n].write(now, offset, value);
                self.missing
                    .extend(self.timer_groups[n].watchdog_enabled().then_some("TIMG watchdog"));
            }
            Device::Uart(n) => {
                if let Some(byte) = self.uarts[n].write(offset, value) {
                    self.log.push(n, now, byte);
                }
            }
            Device::UsbSerial => {
                if let Some(byte) = self.usb_serial.write(now, offset, value) {
                    self.log.push(Log::USB_PORT, now, byte);
                }
            }
            Device::Watchdog => {
                self.watchdog.write(now, offset, value);
                self.missing.extend(self.watchdog.missing());
            }
            Device::Housekeeping | Device::Unmodelled => {
                self.missing.extend((block.device == Device::Unmodelled).then_some(block.name));
                self.unmodelled.insert(address, value);
                self.unmodelled_writes += 1;
            }
        }
        Ok(())
    }

    fn write_system(&mut self, now: Picos, offset: u32, value: u32) {
        self.feed_receivers(now);
        let before = self.clocks();
        self.system.write(now, offset, value);
        self.follow_clocks(now, Some(before));
    }

    fn clocks(&self) -> Clocks {
        (
            [Unit::Rmt, Unit::Spi, Unit::Dma].map(|unit| self.system.power(unit)),
            self.system.sources(),
        )
    }

    /// Hands the peripherals each gate, reset and source that is not as it was `before`.
    fn follow_clocks(&mut self, now: Picos, before: Option<Clocks>) {
        let ([rmt, spi, dma], sources) = self.clocks();
        let (powers, old_sources) = before.unzip();
        if powers.is_none_or(|old| old[0] != rmt) {
            self.rmt.set_power(now, rmt.clocked, rmt.in_reset, &mut self.gpio);
        }
        if powers.is_none_or(|old| old[1..] != [spi, dma]) {
            self.spi.set_power(spi, dma, &mut self.gpio);
        }
        for (group, unit) in
            self.timer_groups.iter_mut().zip([Unit::TimerGroup0, Unit::TimerGroup1])
        {
            if self.system.power(unit).in_reset {
                *group = TimerGroup::new(self.layout);
            }
        }
        if self.system.power(Unit::I2c).in_reset {
            self.i2c = I2c::new();
        }
        if self.system.power(Unit::Ledc).in_reset {
            self.ledc = Ledc::new(&self.layout.ledc);
        }
        let Some(sources) = sources else { return };
        (self.i2c.source, self.ledc.source) = (Some(sources.i2c_period), Some(sources.ledc_period));
        if old_sources.flatten().is_none_or(|old| old.rmt_hz != sources.rmt_hz) {
            self.rmt.set_source(now, sources.rmt_hz, &mut self.gpio);
        }
        self.spi.set_source(sources.spi_hz);
        if let Some(parl_io) = &mut self.parl_io {
            parl_io.follow_clocks(sources.parl_io.0, sources.parl_io.1);
        }
        for (group, period) in self.timer_groups.iter_mut().zip(sources.timer_periods) {
            group.set_source(now, period);
        }
    }

    /// Brings the pads, and the receivers that hear them, up to `now`.
    pub fn settle(&mut self, now: Picos) {
        self.rmt.drive(now, &mut self.gpio);
        self.spi.drive(&mut self.gpio);
        self.parl_io.iter_mut().for_each(|bus| bus.drive(&mut self.gpio));
        self.sense_inputs(now);
    }

    fn sense_inputs(&mut self, now: Picos) {
        self.rmt.listen(now, &mut self.gpio);
        self.gpio.sense_watched(now);
    }

    pub fn recording(&self, now: Picos) -> Recording {
        Recording {
            pins: self.gpio.waveforms(now),
            log: self.log.lines(now),
            violations: self.violations().collect(),
        }
    }

    pub fn violations(&self) -> impl Iterator<Item = String> {
        let lanes = self.parl_io.iter().flat_map(ParlIo::violations);
        let outputs = self.rmt.violations().into_iter().chain(self.spi.violations()).chain(lanes);
        outputs.chain(self.gpio.floating_buttons())
    }

    /// The pins' edges since the last call, which the recording then lacks.
    pub fn take_waveforms(&mut self) -> Vec<Waveform> {
        self.gpio.take_waveforms()
    }
}

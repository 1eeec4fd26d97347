//! The pads: GPIO, the GPIO matrix's outputs and IO_MUX.
//!
//! A pin's waveform is low until the pin is first driven, and keeps its level while a peripheral
//! without a waveform has the pin. A pin that only LEDC, I2C or a UART has used is not recorded. An
//! input reads the first of these that is there: the pad's own driver, a pressed button, the
//! outside waveform, the voltage, the pull-up.

mod inputs;
mod interrupts;
mod outside;

use steadyled_wave::{Picos, Waveform};

pub(in crate::emulator) use self::outside::Outside;
use self::{inputs::Tap, interrupts::Watch};
use super::registers::RegisterPage;
use crate::emulator::layout::Layout;
use crate::line::take_recorded;

const OUT: u32 = 0x04;
const OUT_SET: u32 = 0x08;
const OUT_CLEAR: u32 = 0x0c;
const ENABLE: u32 = 0x20;
const ENABLE_SET: u32 = 0x24;
const ENABLE_CLEAR: u32 = 0x28;
const IN: u32 = 0x3c;
const STATUS: u32 = 0x44;
const STATUS_SET: u32 = 0x48;
const STATUS_CLEAR: u32 = 0x4c;
const CPU_INTERRUPTS: u32 = 0x5c;
const PIN: u32 = 0x74;
const OUT_SELECT: u32 = 0x554;
const MUX_PAD: u32 = 0x04;

/// The matrix signal that stands for the `OUT` register.
const SIMPLE_OUTPUT: u32 = 128;
const OPEN_DRAIN_BIT: u32 = 2;
const INVERT_BIT: u32 = 8;
const ENABLE_BY_REGISTER_BIT: u32 = 9;
const INVERT_ENABLE_BIT: u32 = 10;
const PULL_DOWN_BIT: u32 = 7;
const PULL_UP_BIT: u32 = 8;
const INPUT_ENABLE_BIT: u32 = 9;

pub(super) struct Gpio {
    layout: &'static Layout,
    registers: RegisterPage,
    mux: RegisterPage,
    /// The level of each matrix signal that a modelled peripheral drives.
    signals: [Option<bool>; SIMPLE_OUTPUT as usize],
    waveforms: Vec<Option<Waveform>>,
    outside: Vec<Outside>,
    /// The input of each RMT receiver.
    taps: Vec<Tap>,
    watches: Vec<Watch>,
}

impl Gpio {
    pub fn new(layout: &'static Layout) -> Self {
        let pads = &layout.pads;
        let each_pin =
            |first, value| (0..pads.count).map(|pin| (first + 4 * pin, value)).collect::<Vec<_>>();
        Self {
            layout,
            registers: RegisterPage::new(&each_pin(OUT_SELECT, SIMPLE_OUTPUT)),
            mux: RegisterPage::new(&each_pin(MUX_PAD, pads.mux_reset_value)),
            signals: [None; _],
            waveforms: vec![None; pads.count as usize],
            outside: vec![Outside::default(); pads.count as usize],
            taps: layout.rmt_input_signals.iter().copied().map(Tap::new).collect(),
            watches: Vec::new(),
        }
    }

    /// Whether the register follows the pads.
    pub fn is_input(offset: u32) -> bool {
        offset == IN
    }

    pub fn read(&self, offset: u32) -> u32 {
        if offset == CPU_INTERRUPTS { self.interrupts() } else { self.registers[offset] }
    }

    pub fn write(&mut self, now: Picos, offset: u32, value: u32) {
        match offset {
            OUT_SET => self.registers[OUT] |= value,
            OUT_CLEAR => self.registers[OUT] &= !value,
            ENABLE_SET => self.registers[ENABLE] |= value,
            ENABLE_CLEAR => self.registers[ENABLE] &= !value,
            STATUS_SET => self.registers[STATUS] |= value,
            STATUS_CLEAR => self.registers[STATUS] &= !value,
            _ => self.registers[offset] = value,
        }
        let pin = offset.wrapping_sub(PIN) / 4;
        if self.pins().contains(&pin) {
            self.follow_interrupt_type(pin, now);
        }
        self.pins().for_each(|pin| self.record(pin, now));
    }

    pub fn read_mux(&self, offset: u32) -> u32 {
        self.mux[offset]
    }

    pub fn write_mux(&mut self, now: Picos, offset: u32, value: u32) {
        self.mux[offset] = value;
        self.pins().for_each(|pin| self.record(pin, now));
    }

    pub fn set_signal(&mut self, signal: u32, at: Picos, high: bool) {
        self.sense_signal(signal, at);
        self.signals[signal as usize] = Some(high);
        for pin in self.pins() {
            if self.source(pin) == Some(signal) {
                self.record(pin, at);
            }
        }
        self.sense_signal(signal, at);
    }

    pub fn waveforms(&self, end: Picos) -> Vec<Waveform> {
        let pins = self.pins().filter(|&pin| !self.was_only_handed_over(pin));
        let mut waveforms: Vec<_> =
            pins.filter_map(|pin| self.waveforms[pin as usize].clone()).collect();
        waveforms.iter_mut().for_each(|waveform| waveform.extend_to(end));
        waveforms
    }

    /// The edges since the last call, which are then forgotten.
    pub fn take_waveforms(&mut self) -> Vec<Waveform> {
        self.waveforms.iter_mut().flatten().map(take_recorded).collect()
    }

    fn pins(&self) -> std::ops::Range<u32> {
        0..self.layout.pads.count
    }

    /// Whether a peripheral such as a UART or LEDC has the pad, which then keeps its level.
    fn has_no_waveform(&self, pin: u32) -> bool {
        self.source(pin).is_none_or(|signal| self.signals.get(signal as usize) == Some(&None))
    }

    /// Whether all that was recorded is the idle level that a driver sets before it takes the pad.
    fn was_only_handed_over(&self, pin: u32) -> bool {
        let is_idle = |line: &Waveform| line.edges().len() <= 1;
        self.has_no_waveform(pin) && self.waveforms[pin as usize].as_ref().is_some_and(is_idle)
    }

    fn record(&mut self, pin: u32, at: Picos) {
        if self.has_no_waveform(pin) {
            return;
        }
        if self.waveforms[pin as usize].is_some() || self.drive(pin).is_some() {
            let high = self.level(pin);
            self.waveforms[pin as usize]
                .get_or_insert_with(|| Waveform::new(format!("GPIO{pin}"), false))
                .set_level(at, high);
        }
    }

    /// The signal that reaches a pad, through the matrix or past it.
    pub fn source(&self, pin: u32) -> Option<u32> {
        if self.is_gpio(pin) {
            return Some(self.registers[OUT_SELECT + 4 * pin] & 0xff);
        }
        ((pin, self.function(pin)) == self.layout.mosi_direct).then_some(self.layout.spi_signals[0])
    }

    fn function(&self, pin: u32) -> u32 {
        self.mux[MUX_PAD + 4 * pin] >> 12 & 7
    }

    /// Whether IO_MUX gives the pad to the GPIO matrix.
    fn is_gpio(&self, pin: u32) -> bool {
        let function = self.function(pin);
        function == 1 || function == 0 && self.layout.pads.gpio_at_function_0 >> pin & 1 != 0
    }

    fn level(&self, pin: u32) -> bool {
        self.drive(pin).unwrap_or_else(|| self.mux.bit(MUX_PAD + 4 * pin, PULL_UP_BIT))
    }

    /// The level that the pad's driver puts out, if it is on.
    fn drive(&self, pin: u32) -> Option<bool> {
        if !self.is_gpio(pin) {
            return self.signals[self.source(pin)? as usize];
        }
        let (registers, select) = (&self.registers, OUT_SELECT + 4 * pin);
        let (high, enabled) = match registers[select] & 0xff {
            SIMPLE_OUTPUT => (registers.bit(OUT, pin), registers.bit(ENABLE, pin)),
            signal => (
                (*self.signals.get(signal as usize)?)?,
                !registers.bit(select, ENABLE_BY_REGISTER_BIT) || registers.bit(ENABLE, pin),
            ),
        };
        let high = high ^ registers.bit(select, INVERT_BIT);
        let enabled = enabled ^ registers.bit(select, INVERT_ENABLE_BIT);
        let released = high && registers.bit(PIN + 4 * pin, OPEN_DRAIN_BIT);
        (enabled && !released).then_some(high)
    }
}

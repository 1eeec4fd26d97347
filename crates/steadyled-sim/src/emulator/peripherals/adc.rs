//! The ADC's one-shot conversions, without offset, noise or curve, and the temperature sensor.

use steadyled_wave::{MICROSECOND, Picos};

use super::gpio::Gpio;
use super::registers::RegisterPage;
use crate::emulator::layout::AdcWiring;

const ONE_SHOT: u32 = 0x20;
/// By unit.
const DATA: [u32; 2] = [0x2c, 0x30];
const INT_ENA: u32 = 0x40;
const INT_RAW: u32 = 0x44;
const INT_ST: u32 = 0x48;
const INT_CLR: u32 = 0x4c;
const TEMPERATURE: u32 = 0x58;

const START: u32 = 1 << 29;
/// By unit: its choice in `ONE_SHOT`, and its interrupt.
const UNIT: [u32; 2] = [1 << 31, 1 << 30];
const FULL_SCALE: u32 = 4095;
/// The datasheets' highest rate is 100,000 samples a second.
const CONVERSION: Picos = 10 * MICROSECOND;
/// 25 °C, in the range that esp-hal assumes.
const ROOM_TEMPERATURE: u32 = 40;

pub(super) struct Adc {
    wiring: &'static AdcWiring,
    registers: RegisterPage,
    /// When the conversion under way ends, and each chosen unit's result.
    conversion: Option<(Picos, [Option<u32>; 2])>,
}

impl Adc {
    pub fn new(wiring: &'static AdcWiring) -> Self {
        let registers = RegisterPage::new(&[(ONE_SHOT, 0x1a00_0000), (TEMPERATURE, 0x0001_8000)]);
        Self { wiring, registers, conversion: None }
    }

    pub fn read(&self, offset: u32) -> u32 {
        match offset {
            INT_ST => self.registers[INT_RAW] & self.registers[INT_ENA],
            TEMPERATURE => self.registers[offset] & !0xff | ROOM_TEMPERATURE,
            _ => self.registers[offset],
        }
    }

    /// The pads must have been brought to `now`.
    pub fn write(&mut self, now: Picos, offset: u32, value: u32, gpio: &Gpio) {
        if offset == ONE_SHOT && value & !self.registers[ONE_SHOT] & START != 0 {
            let (millivolts, counts) = self.wiring.gains[value as usize >> 23 & 3];
            let convert = |unit: usize| {
                let pin = self.wiring.pins[unit].get(value as usize >> 25 & 7);
                let level = pin.map_or(0, |&pin| gpio.millivolts(pin, now).into());
                ((level * counts + millivolts / 2) / millivolts).min(FULL_SCALE)
            };
            let results = [0, 1].map(|unit| (value & UNIT[unit] != 0).then(|| convert(unit)));
            self.conversion = Some((now + CONVERSION, results));
        }
        match offset {
            INT_CLR => self.registers[INT_RAW] &= !value,
            INT_RAW => {}
            _ => self.registers[offset] = value,
        }
    }

    /// Ends the conversion if it is due, and gives its time otherwise.
    pub fn advance(&mut self, now: Picos) -> Picos {
        if let Some((_, results)) = self.conversion.take_if(|(due, _)| *due <= now) {
            for unit in 0..2 {
                if let Some(result) = results[unit] {
                    self.registers[DATA[unit]] = result;
                    self.registers[INT_RAW] |= UNIT[unit];
                }
            }
        }
        self.conversion.map_or(Picos::MAX, |(due, _)| due)
    }

    pub fn interrupt(&self) -> bool {
        self.read(INT_ST) != 0
    }
}

//! The LED PWM controller, as far as firmware waits on it: when a fade ends. It has no waveform.

use steadyled_wave::Picos;

use super::registers::RegisterPage;
use super::system::LEDC_PERIODS;
use crate::emulator::layout::LedcRegisters;

const CHANNELS: u32 = 6;
/// From one channel's registers to the next one's.
const CHANNEL: u32 = 0x14;
const CONFIG: u32 = 0x00;
const FADE: u32 = 0x0c;
const TIMERS: u32 = 0xa0;
const INT_RAW: u32 = 0xc0;
const INT_ST: u32 = 0xc4;
const INT_ENA: u32 = 0xc8;
const INT_CLR: u32 = 0xcc;
/// On a chip that chooses the clock here.
const CLOCK: u32 = 0xd0;

const UPDATE: u32 = 1 << 4;
const START_FADE: u32 = 1 << 31;
const FIRST_FADE_ENDED: u32 = 1 << 4;
const ALL_FADES_ENDED: u32 = 0x3f * FIRST_FADE_ENDED;

pub(super) struct Ledc {
    layout: &'static LedcRegisters,
    registers: RegisterPage,
    /// The period of the clock, on a chip that chooses it outside the controller.
    pub source: Option<Picos>,
    fade_ends: [Picos; CHANNELS as usize],
}

impl Ledc {
    pub fn new(layout: &'static LedcRegisters) -> Self {
        Self { layout, registers: RegisterPage::new(&[]), source: None, fade_ends: [Picos::MAX; _] }
    }

    pub fn read(&self, offset: u32) -> u32 {
        match offset {
            INT_ST => self.registers[INT_RAW] & self.registers[INT_ENA],
            _ => self.registers[offset],
        }
    }

    pub fn write(&mut self, now: Picos, offset: u32, value: u32) {
        let channel = offset / CHANNEL;
        match offset {
            INT_CLR => self.registers[INT_RAW] &= !value,
            INT_RAW => {}
            _ if channel < CHANNELS && offset % CHANNEL == CONFIG => {
                self.registers[offset] = value & !UPDATE;
                if value & UPDATE != 0 && self.registers[offset + FADE] & START_FADE != 0 {
                    self.registers[offset + FADE] &= !START_FADE;
                    self.fade_ends[channel as usize] = now.saturating_add(self.fade_time(channel));
                }
            }
            _ => self.registers[offset] = value,
        }
    }

    /// Ends the fades that are due, and gives the time of the next.
    pub fn advance(&mut self, now: Picos) -> Picos {
        for (channel, end) in self.fade_ends.iter_mut().enumerate().filter(|it| *it.1 <= now) {
            self.registers[INT_RAW] |= FIRST_FADE_ENDED << channel;
            *end = Picos::MAX;
        }
        self.fade_ends.into_iter().fold(Picos::MAX, Picos::min)
    }

    pub fn interrupt(&self) -> bool {
        self.read(INT_ST) != 0
    }

    pub fn missing(&self) -> Option<&'static str> {
        (self.registers[INT_ENA] & !ALL_FADES_ENDED != 0).then_some("LEDC's overflow interrupts")
    }

    fn fade_time(&self, channel: u32) -> Picos {
        let LedcRegisters { resolution_bits, fade: (first, stride), steps_at, periods_at } =
            *self.layout;
        let fade = self.registers[first + stride * channel];
        let periods = (fade >> steps_at & 0x3ff) * (fade >> periods_at & 0x3ff);
        let timer = self.registers[TIMERS + 8 * (self.registers[CHANNEL * channel] & 3)];
        // The divider has 8 bits of fraction.
        let ticks = u128::from(timer >> resolution_bits & 0x3ffff)
            << (timer & ((1 << resolution_bits) - 1));
        let tick = self.source.unwrap_or(LEDC_PERIODS[self.registers[CLOCK] as usize & 3]);
        let time = (ticks * u128::from(periods)).saturating_mul(tick.into()) >> 8;
        time.try_into().unwrap_or(Picos::MAX)
    }
}

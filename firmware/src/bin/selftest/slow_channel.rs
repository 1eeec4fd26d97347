//! RMT channel 1, driven by its registers so slowly that the CPU can follow each word on the pin.
//!
//! It shares no code with the driver, and puts the driver's table of registers to the test. On
//! channel 0, a read pointer that counts from the channel's own block would look the same as one
//! that counts from the start of the RAM.

use esp_hal::{
    gpio::{
        self, OutputConfig,
        interconnect::{InputSignal, OutputSignal},
    },
    peripherals::RMT,
    rom::ets_delay_us,
};
use steadyled_esp::{CHIP, Rmt, port::RmtLayout};

use crate::{
    loopback,
    table::{Text, describe, text},
};

/// Each half of a word. It leaves time for several flash cache misses.
pub const HALF_US: u32 = 200;
/// Words between threshold events.
pub const LIMIT: u32 = 20;
pub const RING_WORDS: u32 = LAYOUT.block_words as u32;

const LAYOUT: &RmtLayout = RmtLayout::of(CHIP);
const CLASSIC: bool = LAYOUT.classic;
/// Gives ticks of 1 us.
const DIVIDER: u32 = LAYOUT.source_hz / 1_000_000;
/// High, and then low.
const WORD: u32 = 1 << 15 | HALF_US | HALF_US << 16;
const POLL_US: u32 = 10;
/// The wait after an edge, for flags and the pointer to cross clock domains.
const SETTLE_US: u32 = 20;

// Channel 1's offsets and flags.
const RAM: u32 = LAYOUT.ram + 4 * RING_WORDS;
const CONF: u32 = LAYOUT.conf + if CLASSIC { 12 } else { 4 };
const STATUS: u32 = LAYOUT.status + 4;
const TX_LIM: u32 = LAYOUT.tx_lim + 4;
const INT_CLR: u32 = LAYOUT.int_raw + 12;
const REF_CNT_RST: u32 = LAYOUT.sys_conf + 8;
const END_FLAG: u32 = if CLASSIC { 1 << 3 } else { 1 << 1 };
const THRESHOLD_FLAG: u32 = 2 << LAYOUT.threshold_bit;

const START: u32 = 1;
const RESET_POINTERS: u32 = if CLASSIC { 0b11 << 3 } else { 0b11 << 1 };
/// The classic design's settings act at once.
const UPDATE: u32 = if CLASSIC { 0 } else { 1 << 24 };
/// Classic: the APB clock, and idle low. Others: one block, the divider, idle low, and wrap.
const CONTROL: u32 =
    if CLASSIC { 1 << 17 | 1 << 19 } else { 1 << 16 | DIVIDER << 8 | 1 << 6 | 1 << 4 };

/// Dropping it stops the RMT's clock, and the next user gets a reset peripheral.
pub struct SlowChannel<'d> {
    input: InputSignal<'static>,
    output: OutputSignal<'static>,
    _clock: Rmt<'d>,
}

impl<'d> SlowChannel<'d> {
    pub fn new(rmt: RMT<'d>) -> Result<Self, Text> {
        let (input, output) = loopback::ends();
        let new = Self { input, output, _clock: Rmt::new(rmt).map_err(describe)? };
        if CLASSIC {
            // `conf0` gets one block, the divider and no carrier, and `apb_conf` gets wrap.
            let (conf0, apb_conf) = (CONF - 4, LAYOUT.sys_conf);
            new.write(conf0, new.read(conf0) & !0x1f00_00ff | 1 << 24 | DIVIDER);
            new.write(apb_conf, new.read(apb_conf) | 1 << 1);
        }
        new.write(TX_LIM, LIMIT);
        new.write(CONF, CONTROL);
        new.write(CONF, CONTROL | UPDATE);
        new.output.set_output_high(false);
        new.output.apply_output_config(&OutputConfig::default());
        new.output.set_output_enable(true);
        gpio::OutputSignal::RMT_SIG_1.connect_to(&new.output);
        Ok(new)
    }

    /// Sends a ring with no end marker, and calls `visit` with the number of each half word while
    /// that is on the pin. Returns how many words went out before the line rested.
    pub fn follow(&self, most_words: u32, mut visit: impl FnMut(u32)) -> Result<u32, Text> {
        self.write(CONF, CONTROL | RESET_POINTERS);
        self.write(CONF, CONTROL);
        (0..RING_WORDS).for_each(|word| self.set_word(word, WORD));
        self.write(INT_CLR, END_FLAG | THRESHOLD_FLAG);
        if LAYOUT.resets_divider_to_start {
            self.write(REF_CNT_RST, 1 << 1);
            self.write(REF_CNT_RST, 0);
        }
        self.write(CONF, CONTROL | UPDATE);
        self.write(CONF, CONTROL | START);
        for half in 0..2 * most_words {
            let high = half % 2 == 0;
            if !self.wait_for(high) {
                return match half {
                    0 | 1 => Err(text!("GPIO{} does not follow; is it wired?", loopback::PIN)),
                    _ if high => Ok(half / 2),
                    _ => Err(text!("the line stayed high in word {}", half / 2)),
                };
            }
            ets_delay_us(SETTLE_US);
            visit(half);
            if self.input.is_input_high() != high {
                return Err(text!("a pulse of {HALF_US} us was over too soon"));
            }
        }
        Err(text!("still sending after {most_words} words, past its end marker"))
    }

    /// Puts an end marker in place of the transfer's word with this number.
    pub fn mark_end(&self, word: u32) {
        self.set_word(word, 0);
    }

    /// The read pointer, in words from the ring's start.
    pub fn pointer(&self) -> i32 {
        let absolute = self.read(STATUS) >> LAYOUT.pointer_shift & LAYOUT.pointer_mask;
        absolute as i32 - RING_WORDS as i32
    }

    pub fn has_ended(&self) -> bool {
        self.read(LAYOUT.int_raw) & END_FLAG != 0
    }

    /// Reads and clears the threshold flag.
    pub fn take_threshold(&self) -> bool {
        let flag = self.read(LAYOUT.int_raw) & THRESHOLD_FLAG;
        self.write(INT_CLR, flag);
        flag != 0
    }

    fn wait_for(&self, high: bool) -> bool {
        (0..5 * HALF_US / POLL_US).any(|_| {
            ets_delay_us(POLL_US);
            self.input.is_input_high() == high
        })
    }

    fn set_word(&self, word: u32, value: u32) {
        self.write(RAM + 4 * (word % RING_WORDS), value);
    }

    fn read(&self, offset: u32) -> u32 {
        // SAFETY: each offset is that of a word of the RMT, which `self` has borrowed.
        unsafe { ((LAYOUT.base + offset) as *const u32).read_volatile() }
    }

    fn write(&self, offset: u32, value: u32) {
        // SAFETY: as in `read`. The RMT cannot reach memory other than its own.
        unsafe { ((LAYOUT.base + offset) as *mut u32).write_volatile(value) }
    }
}

impl Drop for SlowChannel<'_> {
    fn drop(&mut self) {
        gpio::OutputSignal::GPIO.connect_to(&self.output);
    }
}

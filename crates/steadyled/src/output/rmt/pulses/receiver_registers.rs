//! The register sequences of a receiving channel.
//!
//! - Receive: Divider, idle time, blocks, filter in source cycles. `mem_owner` to the receiver,
//!   reset the pointers, `rx_en`, `conf_update`. (Manual: *Normal RX Mode*, *Wrap RX Mode*, *RX
//!   Filtering*. ESP-IDF: `rmt_receive`.)
//! - End a burst: Take the words, clear `rx_en`, `conf_update`, `mem_owner` to the CPU. (Manual:
//!   *Normal RX Mode*. ESP-IDF: `rmt_isr_handle_rx_done`.)
//! - Drop an ESP32 or S2 receiver: Part it from its pin, shorten the idle time, wait for the
//!   burst's end, reset the pointer, clear the flags. (Manual: *Receiver*. ESP-IDF:
//!   `rmt_isr_handle_rx_done`; esp-hal's `stop_rx`.)

use crate::output::rmt::{Bus, registers::Registers};

/// `ch_rx_conf1` of the later design.
mod conf1 {
    pub const ENABLE: u32 = 1 << 0;
    pub const RESET_POINTERS: u32 = 0b11 << 1;
    pub const RECEIVER_OWNS: u32 = 1 << 3;
    pub const FILTER_ENABLE: u32 = 1 << 4;
    pub const FILTER_SHIFT: u32 = 5;
    pub const WRAP: u32 = 1 << 13;
    pub const UPDATE: u32 = 1 << 15;
}

/// `conf0` and `conf1` of the classic design.
mod classic {
    /// All of `conf0` but the memory's power and clock.
    pub const CONF0_OURS: u32 = 0x3fff_ffff;
    pub const ENABLE: u32 = 1 << 1;
    pub const RESET_POINTERS: u32 = 1 << 2 | 1 << 4;
    pub const RECEIVER_OWNS: u32 = 1 << 5;
    pub const FILTER_ENABLE: u32 = 1 << 7;
    pub const FILTER_SHIFT: u32 = 8;
    pub const APB_CLOCK: u32 = 1 << 17;
    pub const IDLE: u32 = 0xffff << super::IDLE_SHIFT;
    /// In the status register, once shifted; 0 is idle.
    pub const STATE: u32 = 0b111;
    /// Reads, at 25 ns or more each, that outlast the longest filter and three of the longest ticks.
    pub const MOST_POLLS: u32 = 1024;
}

const IDLE_SHIFT: u32 = 8;

/// What a receiver's registers hold.
#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    pub divider: u16,
    pub blocks: u8,
    pub idle_ticks: u16,
    /// In cycles of the RMT's clock; 0 is off.
    pub filter: u8,
    pub wraps: bool,
}

/// One receiving channel's registers.
#[derive(Clone, Copy)]
pub(super) struct Receiver<B> {
    pub bus: B,
    pub channel: u8,
}

impl<B: Bus> Receiver<B> {
    pub fn configure(self, settings: Settings) {
        let layout = self.bus.layout();
        let conf0 = u32::from(settings.divider) & 0xff
            | u32::from(settings.idle_ticks) << IDLE_SHIFT
            | u32::from(settings.blocks) << layout.rx_blocks_shift;
        let (filter, filters) = (u32::from(settings.filter), settings.filter != 0);
        let bit = |bit: u32, on: bool| if on { bit } else { 0 };
        if layout.classic {
            self.bus.modify(self.control() - 4, classic::CONF0_OURS, conf0);
            let filter = filter << classic::FILTER_SHIFT | bit(classic::FILTER_ENABLE, filters);
            self.bus.set(self.control(), classic::APB_CLOCK | filter);
        } else {
            let half = u32::from(settings.blocks) * u32::from(layout.block_words) / 2;
            self.bus.set(layout.rx_lim + 4 * self.index(), half);
            self.bus.set(self.control() - 4, conf0);
            let filter = filter << conf1::FILTER_SHIFT | bit(conf1::FILTER_ENABLE, filters);
            self.set_control(filter | bit(conf1::WRAP, settings.wraps));
        }
    }

    /// Starts a stopped channel at the first word of its ring.
    pub fn start(self, settings: Settings) {
        let (enable, reset, owns) = self.control_bits();
        for borrowed in 1..u32::from(settings.blocks) {
            self.bus.modify(self.control() + 8 * borrowed, 0, owns);
        }
        self.bus.modify(self.control(), 0, owns | reset);
        let value = self.bus.get(self.control()) & !reset;
        self.set_control(value);
        self.bus.clear_flags(self.flags());
        let wanted =
            if settings.wraps { self.flags() } else { self.end_flag() | self.error_flag() };
        self.bus.enable_flags(wanted, true);
        if self.bus.layout().resets_divider_to_start {
            self.bus.reset_dividers(1 << self.channel);
        }
        self.set_control(value | enable);
    }

    /// Stops, and gives the memory to the CPU.
    #[inline(always)]
    pub fn stop(self) {
        let (enable, _, owns) = self.control_bits();
        self.set_control(self.bus.get(self.control()) & !enable);
        self.bus.modify(self.control(), owns, 0);
        self.bus.enable_flags(self.flags(), false);
        self.bus.clear_flags(self.flags());
    }

    /// Stops a channel whose input is steady, and leaves nothing behind for its next user.
    pub fn release(self) {
        self.stop();
        if self.bus.layout().classic {
            // A burst goes on until its idle time, and an overflow holds the error flag until a
            // pointer reset. A sender on this channel would take either for its own error.
            self.bus.modify(self.control() - 4, classic::IDLE, 1 << IDLE_SHIFT);
            let status = self.bus.layout().status + 4 * self.index();
            let state = classic::STATE << self.bus.layout().state_shift;
            (0..classic::MOST_POLLS).find(|_| self.bus.get(status) & state == 0);
            self.bus.modify(self.control(), 0, classic::RESET_POINTERS);
            self.bus.modify(self.control(), classic::RESET_POINTERS, 0);
            self.bus.clear_flags(self.flags());
        }
    }

    #[inline(always)]
    pub fn end_flag(self) -> u32 {
        let layout = self.bus.layout();
        1 << (u32::from(layout.rx_end_bit) + self.index() * if layout.classic { 3 } else { 1 })
    }

    #[inline(always)]
    pub fn error_flag(self) -> u32 {
        self.end_flag() << if self.bus.layout().classic { 1 } else { 4 }
    }

    /// End, error and threshold. Classic receivers have no threshold.
    #[inline(always)]
    pub fn flags(self) -> u32 {
        let threshold = if self.bus.layout().classic { 0 } else { self.end_flag() << 8 };
        self.end_flag() | self.error_flag() | threshold
    }

    #[inline(always)]
    fn control_bits(self) -> (u32, u32, u32) {
        if self.bus.layout().classic {
            (classic::ENABLE, classic::RESET_POINTERS, classic::RECEIVER_OWNS)
        } else {
            (conf1::ENABLE, conf1::RESET_POINTERS, conf1::RECEIVER_OWNS)
        }
    }

    #[inline(always)]
    fn set_control(self, value: u32) {
        self.bus.set(self.control(), value);
        if !self.bus.layout().classic {
            self.bus.set(self.control(), value | conf1::UPDATE);
        }
    }

    /// `conf1`, which follows `conf0`.
    #[inline(always)]
    fn control(self) -> u32 {
        self.bus.layout().rx_conf + 8 * self.index() + 4
    }

    /// The channel's place among the receivers.
    #[inline(always)]
    fn index(self) -> u32 {
        u32::from(self.channel - self.bus.layout().first_receiver())
    }
}

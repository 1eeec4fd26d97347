//! The register sequences of a sending channel.
//!
//! `CONTRIBUTING.md` names the sources. The ESP32's manual covers these in *RMT RAM*, *Clock* and
//! *Transmitter*, and neither it nor the S2 has a `conf_update` step.
//!
//! - Set up a sender: Threshold, divider, blocks, wrap, no carrier, idle level from the register;
//!   `conf_update`. On the ESP32 and S2 also the APB clock, and each block's `mem_owner` to the
//!   sender. (Manual: *Wrap TX Mode*, *Configuration Update*. ESP-IDF: `rmt_new_tx_channel`.)
//! - Start: Set and clear both pointer resets, clear the flags, fill the memory, `conf_update`,
//!   `tx_start`. (Manual: *Normal TX Mode*. ESP-IDF: `rmt_tx_do_transaction`,
//!   `rmt_ll_tx_reset_pointer`, `rmt_ll_tx_start`.)
//! - Refill: Clear the flag, and write behind the read pointer. (Manual: *Wrap TX Mode*.
//!   ESP-IDF: `rmt_tx_default_isr`.)
//! - Group start: Members and enable in `tx_sim`, reset their dividers, start each. (Manual:
//!   *Simultaneous TX Mode*. ESP-IDF: `rmt_new_sync_manager`, `rmt_sync_reset`.)
//! - Carrier: High and low counts in source cycles; on the high level, during data only. (Manual:
//!   *TX Modulation*. ESP-IDF: `rmt_tx_modulate_carrier`.)
//! - Loop: Continuous mode with an end marker and no interrupts. (Manual: *Continuous TX Mode*.
//!   ESP-IDF: `rmt_tx_do_transaction`.)
//! - Stop raw pulses: Leave continuous mode, `tx_stop`, `conf_update`. On the ESP32, fill the
//!   memory with end markers and wait for the end flag. (Manual: *Normal TX Mode*. ESP-IDF:
//!   `rmt_tx_disable`, `rmt_ll_tx_stop`.)
//!
//! The start reads the register between `conf_update` and `tx_start`, as ESP-IDF's does, so the
//! update has as long to cross into the RMT's clock. The pointer reset never writes `tx_start`
//! back, as the ESP32's manual calls that bit read-write.
//!
//! After a reset the carrier is on and wrap is off, so both are written. The S2's manual calls its
//! stop and divider-reset bits read-write, so the driver clears them. The C5's divider is reset
//! before each start, as esp-hal's `start_tx` and `start_rx` do; its manual does not ask for that.

use super::{Jobs, RmtLayout};

/// The way to the RMT's registers and memory: volatile accesses on a chip, a model on the host.
pub trait Bus: Copy {
    /// On a chip this must be an inlined constant, or the handler would read it from flash.
    fn layout(self) -> &'static RmtLayout;
    /// Reads a word. The engine passes only addresses that the layout gives.
    fn read(self, address: u32) -> u32;
    /// Writes a word. The engine passes only addresses that the layout gives.
    fn write(self, address: u32, value: u32);
    /// Calls [`Jobs::serve`].
    fn serve_jobs(self, jobs: &mut Jobs, flags: u32) -> bool;
}

/// Registers by their offset.
pub(super) trait Registers: Bus {
    #[inline(always)]
    fn get(self, offset: u32) -> u32 {
        self.read(self.layout().base + offset)
    }

    #[inline(always)]
    fn set(self, offset: u32, value: u32) {
        self.write(self.layout().base + offset, value);
    }

    #[inline(always)]
    fn modify(self, offset: u32, clear: u32, set: u32) {
        self.set(offset, self.get(offset) & !clear | set);
    }

    #[inline(always)]
    fn enable_flags(self, flags: u32, enabled: bool) {
        self.modify(self.layout().int_raw + INT_ENA, flags, if enabled { flags } else { 0 });
    }

    #[inline(always)]
    fn clear_flags(self, flags: u32) {
        self.set(self.layout().int_raw + INT_CLR, flags);
    }

    /// Resets the dividers of the channels whose bits are set.
    #[inline(always)]
    fn reset_dividers(self, channels: u32) {
        let layout = self.layout();
        self.set(layout.sys_conf + DIVIDER_RESET, channels);
        // These chips' bits are not known to clear themselves.
        if layout.classic || layout.resets_divider_to_start {
            self.set(layout.sys_conf + DIVIDER_RESET, 0);
        }
    }
}

impl<B: Bus> Registers for B {}

/// `ch_tx_conf0` of the later design.
mod conf {
    pub const START: u32 = 1 << 0;
    pub const RESET_POINTERS: u32 = 0b11 << 1;
    pub const CONTINUOUS: u32 = 1 << 3;
    pub const WRAP: u32 = 1 << 4;
    pub const IDLE_ENABLE: u32 = 1 << 6;
    pub const STOP: u32 = 1 << 7;
    pub const DIVIDER_SHIFT: u32 = 8;
    pub const BLOCKS_SHIFT: u32 = 16;
    pub const CARRIER_ON_HIGH_DATA: u32 = 0b111 << 20;
    pub const UPDATE: u32 = 1 << 24;
    /// On the ESP32-S3's channel 3 only.
    pub const DMA_ACCESS: u32 = 1 << 25;
}

/// `conf0`, `conf1` and `apb_conf` of the classic design.
mod classic {
    /// The divider, the block count and the carrier's enable, in `conf0`.
    pub const CONF0_OURS: u32 = 0x1f00_00ff;
    pub const BLOCKS_SHIFT: u32 = 24;
    pub const CARRIER_ON_HIGH: u32 = 0b11 << 28;
    pub const RESET_POINTERS: u32 = 0b11 << 3;
    pub const RECEIVER_OWNS: u32 = 1 << 5;
    pub const CONTINUOUS: u32 = 1 << 6;
    pub const APB_CLOCK: u32 = 1 << 17;
    pub const IDLE_ENABLE: u32 = 1 << 19;
    /// Where the layout says that there is one.
    pub const STOP: u32 = 1 << 20;
    pub const WRAP: u32 = 1 << 1;
}

/// `tx_sim` and `ref_cnt_rst` follow `sys_conf`, on chips with a group start.
const TX_SIM: u32 = 4;
const DIVIDER_RESET: u32 = 8;

const INT_ST: u32 = 4;
const INT_ENA: u32 = 8;
const INT_CLR: u32 = 12;

/// Reads and clears the enabled interrupt flags of all channels.
#[inline(always)]
pub(super) fn take_flags(bus: impl Bus) -> u32 {
    let flags = pending_flags(bus);
    bus.clear_flags(flags);
    flags
}

#[inline(always)]
pub(super) fn pending_flags(bus: impl Bus) -> u32 {
    bus.get(bus.layout().int_raw + INT_ST)
}

/// One sending channel's registers.
#[derive(Clone, Copy)]
pub(super) struct Sender<B> {
    pub bus: B,
    pub channel: u8,
}

impl<B: Bus> Sender<B> {
    /// Sets a stopped channel to stream from a ring of `blocks`, with no carrier, idling low.
    pub fn configure(self, divider: u16, blocks: u8, threshold: u16) {
        let layout = self.bus.layout();
        // The field's 0 stands for 256.
        let divider = u32::from(divider) & 0xff;
        if layout.classic {
            let conf0 = divider | u32::from(blocks) << classic::BLOCKS_SHIFT;
            self.bus.modify(self.control() - 4, classic::CONF0_OURS, conf0);
            self.bus.set(self.control(), classic::APB_CLOCK | classic::IDLE_ENABLE);
            for borrowed in 1..u32::from(blocks) {
                self.bus.modify(self.control() + 8 * borrowed, classic::RECEIVER_OWNS, 0);
            }
            self.bus.modify(layout.sys_conf, 0, classic::WRAP);
            self.bus.set(self.own(layout.tx_lim), threshold.into());
        } else {
            let value = divider << conf::DIVIDER_SHIFT
                | u32::from(blocks) << conf::BLOCKS_SHIFT
                | conf::WRAP
                | conf::IDLE_ENABLE;
            self.bus.set(self.own(layout.tx_lim), threshold.into());
            self.bus.set(self.control(), value);
            self.bus.set(self.control(), value | conf::UPDATE);
        }
        self.bus.clear_flags(self.flags());
        self.bus.enable_flags(self.flags(), true);
    }

    /// Like `configure`, with one block that only DMA may write, and only the end interrupt.
    /// No other driver heeds the error flag in this mode, and a false one would cut a frame.
    pub fn configure_for_dma(self, divider: u16) {
        let layout = self.bus.layout();
        self.configure(divider, 1, layout.block_words / 2);
        self.bus.enable_flags(
            layout.threshold_flag(self.channel) | layout.error_flag(self.channel),
            false,
        );
        self.bus.modify(self.control(), 0, conf::DMA_ACCESS);
    }

    /// Gives the block of a stopped channel back to the CPU.
    pub fn leave_dma(self) {
        self.bus.modify(self.control(), conf::DMA_ACCESS, 0);
        self.disable_interrupts();
    }

    /// Puts a carrier, of this many high and low clock cycles, on the high level of the data.
    pub fn set_carrier(self, [high, low]: [u16; 2]) {
        let layout = self.bus.layout();
        let less = u32::from(layout.carrier_adds_one);
        self.bus.set(
            self.own(layout.carrier_duty),
            (u32::from(high) - less) << 16 | (u32::from(low) - less),
        );
        if layout.classic {
            self.bus.modify(self.control() - 4, 0, classic::CARRIER_ON_HIGH);
        } else {
            self.bus.modify(self.control(), 0, conf::CARRIER_ON_HIGH_DATA);
        }
    }

    /// Makes an end marker start the ring again. A loop needs no refills, and so no interrupts.
    pub fn set_looping(self, looping: bool) {
        let layout = self.bus.layout();
        let bit = if layout.classic { classic::CONTINUOUS } else { conf::CONTINUOUS };
        self.bus.modify(self.control(), bit | conf::START, if looping { bit } else { 0 });
        self.bus.clear_flags(self.flags());
        self.bus.enable_flags(self.flags(), !looping);
    }

    /// Stops in the middle of a pulse, with no end interrupt. It needs a stop bit.
    pub fn force_stop(self) {
        if self.bus.layout().classic {
            self.bus.modify(self.control(), classic::CONTINUOUS | conf::START, classic::STOP);
        } else {
            self.bus.modify(self.control(), conf::CONTINUOUS, conf::STOP);
            self.bus.modify(self.control(), 0, conf::UPDATE);
        }
        self.bus.clear_flags(self.flags());
    }

    pub fn disable_interrupts(self) {
        self.bus.enable_flags(self.flags(), false);
        self.bus.clear_flags(self.flags());
    }

    #[inline(always)]
    pub fn clear_threshold(self) {
        self.bus.clear_flags(self.bus.layout().threshold_flag(self.channel));
    }

    /// Brings a stopped channel back to the first word of its ring.
    #[inline(always)]
    pub fn rewind(self) {
        let layout = self.bus.layout();
        let reset = if layout.classic { classic::RESET_POINTERS } else { conf::RESET_POINTERS };
        let stop = if layout.classic && layout.has_stop { classic::STOP } else { 0 };
        // The classic start and stop bits can read back as set, and must not be written back.
        self.bus.modify(self.control(), conf::START | stop, reset);
        // Early ESP32s can lose one of two writes in a row to an address, so this reads first.
        self.bus.modify(self.control(), conf::START | reset, 0);
        self.bus.clear_flags(self.flags());
    }

    #[inline(always)]
    pub fn start(self) {
        let layout = self.bus.layout();
        if layout.has_group_start {
            // The channel may have been in a group, and would wait for the others.
            self.bus.set(layout.sys_conf + TX_SIM, 0);
        }
        if layout.resets_divider_to_start {
            self.bus.reset_dividers(1 << self.channel);
        }
        self.trigger();
    }

    /// Starts the channels whose bits are set in `group`, at once where the chip can.
    pub fn start_group(bus: B, group: u32) {
        let layout = bus.layout();
        if layout.has_group_start {
            bus.set(layout.sys_conf + TX_SIM, group | 1 << layout.senders);
            bus.reset_dividers(group);
        }
        let members = (0..layout.senders).filter(|channel| group & 1 << channel != 0);
        members.for_each(|channel| Self { bus, channel }.trigger());
    }

    #[inline(always)]
    fn trigger(self) {
        if !self.bus.layout().classic {
            self.bus.modify(self.control(), 0, conf::UPDATE);
        }
        // Reading again gives the update as long to cross into the RMT's clock as ESP-IDF does.
        self.bus.modify(self.control(), 0, conf::START);
    }

    /// The address of the word that the channel is at. All words before it have been read.
    #[inline(always)]
    pub fn reader(self) -> u32 {
        let layout = self.bus.layout();
        let word =
            self.bus.get(self.own(layout.status)) >> layout.pointer_shift & layout.pointer_mask;
        layout.block_address(0) + 4 * word
    }

    /// Whether the channel has stopped since the handler last took its flags.
    #[inline(always)]
    pub fn has_stopped(self) -> bool {
        self.bus.get(self.bus.layout().int_raw) & self.bus.layout().stop_flags(self.channel) != 0
    }

    #[inline(always)]
    fn flags(self) -> u32 {
        self.bus.layout().stop_flags(self.channel) | self.bus.layout().threshold_flag(self.channel)
    }

    /// The register with the start bit.
    #[inline(always)]
    fn control(self) -> u32 {
        let layout = self.bus.layout();
        if layout.classic {
            layout.conf + 8 * u32::from(self.channel) + 4
        } else {
            self.own(layout.conf)
        }
    }

    /// This channel's register in an array that starts at `first`.
    #[inline(always)]
    fn own(self, first: u32) -> u32 {
        first + 4 * u32::from(self.channel)
    }
}

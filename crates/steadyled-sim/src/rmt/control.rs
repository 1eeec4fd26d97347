//! Writes that configure, start and stop a channel, and the rules that they must keep.

use super::{
    RmtModel,
    clock::{Clock, Period},
    dma,
    layout::slot,
    settings::{Settings, sync_group},
};
use crate::words::bit;

const TX_START: u32 = 1;
/// A bit of `tx_lim`.
const LOOP_COUNT_RESET: u32 = 1 << 20;

/// The other command bits of a two-way channel's `conf1`.
mod two_way {
    pub const MEM_WR_RST: u32 = 1 << 2;
    pub const MEM_RD_RST: u32 = 1 << 3;
    pub const APB_MEM_RST: u32 = 1 << 4;
    pub const MEM_OWNER: u32 = 1 << 5;
    pub const TX_STOP: u32 = 1 << 20;
}

/// The other command bits of the later chips' `tx_conf0`.
mod later {
    pub const MEM_RD_RST: u32 = 1 << 1;
    pub const APB_MEM_RST: u32 = 1 << 2;
    pub const TX_STOP: u32 = 1 << 7;
    pub const AFIFO_RST: u32 = 1 << 23;
    pub const CONF_UPDATE: u32 = 1 << 24;
}

impl RmtModel {
    pub(super) fn write_control(&mut self, channel: usize, value: u32) {
        let at = self.layout.control.slot(channel);
        let (rewind, rewind_fifo) = if self.layout.is_two_way() {
            use two_way::*;
            self.registers[at] =
                value & !(TX_START | MEM_WR_RST | MEM_RD_RST | APB_MEM_RST | TX_STOP);
            let stops = value & TX_STOP != 0 && self.layout.can_stop();
            if stops && self.transmitters[channel].is_busy() {
                self.transmitters[channel].stop(self.now, &mut self.shared);
            }
            // One write may stop the receiver and reset its pointer, or reset it and start.
            if self.receivers[channel].settings().enabled {
                self.latch_receiver(channel);
            }
            if value & MEM_WR_RST != 0 {
                self.rewind_receiver(channel);
            }
            self.settings_written(channel);
            (MEM_RD_RST, APB_MEM_RST)
        } else {
            use later::*;
            let triggers = TX_START | MEM_RD_RST | APB_MEM_RST | AFIFO_RST | CONF_UPDATE;
            self.registers[at] = value & !triggers;
            if value & CONF_UPDATE != 0 {
                self.registers[at] &= !TX_STOP;
                if value & TX_STOP != 0 && self.transmitters[channel].is_busy() {
                    self.transmitters[channel].stop(self.now, &mut self.shared);
                }
            }
            self.settings_written(channel);
            if value & CONF_UPDATE != 0 {
                self.latch(channel);
            }
            (MEM_RD_RST, APB_MEM_RST)
        };
        if value & rewind_fifo != 0 {
            self.fifo_positions[channel] = 0;
            if channel == dma::CHANNEL {
                self.feed = dma::Feed::default();
            }
        }
        if value & rewind != 0 {
            if self.transmitters[channel].is_busy() {
                self.report(channel, "had its read pointer reset during a transfer");
            }
            self.transmitters[channel].rewind();
        }
        if value & TX_START != 0 {
            self.start(channel);
            self.check_starvation();
        }
    }

    pub(super) fn write_limit(&mut self, channel: usize, value: u32) {
        self.registers[self.layout.limit.slot(channel)] = value & !LOOP_COUNT_RESET;
        if self.layout.is_two_way() {
            // Here even the same value does harm.
            if self.transmitters[channel].is_busy() {
                self.report(channel, "had tx_lim written during a transfer");
            }
            self.transmitters[channel].restart_threshold_count();
        }
        if value & LOOP_COUNT_RESET != 0 {
            self.transmitters[channel].restart_loop_count();
        }
        self.settings_written(channel);
    }

    /// Follows a change of the clock or of the wrap bit that two-way channels share.
    pub(super) fn system_changed(&mut self) {
        for channel in 0..self.transmitters.len() {
            if self.layout.is_two_way() {
                self.settings_written(channel);
            } else {
                self.apply(channel, *self.transmitters[channel].settings());
            }
        }
        for index in 0..self.receivers.len() {
            self.configure_receiver(index, *self.receivers[index].settings());
        }
    }

    pub(super) fn settings_written(&mut self, channel: usize) {
        let transmitter = &self.transmitters[channel];
        if transmitter.is_busy() {
            let (old, mut new) = (*transmitter.settings(), self.written_settings(channel));
            if old.continuous {
                // A loop wraps anyway, and another two-way channel may need the bit.
                new.shape.wrap = old.shape.wrap;
            }
            if new.threshold != old.threshold {
                self.report(channel, "had tx_lim written during a transfer");
            }
            if new.shape != old.shape {
                let what = "had its divider, mem_size, wrap or carrier changed during a transfer";
                self.report(channel, what);
            }
        }
        if self.layout.is_two_way() {
            self.latch(channel);
            self.latch_receiver(channel);
        }
    }

    pub(super) fn written_settings(&self, channel: usize) -> Settings {
        Settings::decode(self.layout, &self.registers, channel)
    }

    pub(super) fn clock_for(&self, settings: &Settings) -> Clock {
        let system = self.registers[slot(self.layout.system)];
        Clock::new(self.layout.clocking, self.source_hz, system, settings.shape.ref_tick)
    }

    pub(super) fn ram_is_off(&self) -> bool {
        let (register, at) = self.layout.ram_off;
        bit(self.registers[slot(register)], at)
    }

    pub(super) fn report(&mut self, channel: usize, what: &str) {
        self.shared.violations.report(format_args!("channel {channel} {what}"));
    }

    fn latch(&mut self, channel: usize) {
        self.apply(channel, self.written_settings(channel));
    }

    fn apply(&mut self, channel: usize, settings: Settings) {
        let clock = self.clock_for(&settings);
        if self.transmitters[channel].is_busy() && self.transmitters[channel].clock() != clock {
            self.report(channel, "had its clock changed during a transfer");
        }
        self.transmitters[channel].configure(self.now, settings, clock);
    }

    fn start(&mut self, channel: usize) {
        if self.transmitters[channel].is_busy() {
            return self.report(channel, "was started during a transfer");
        }
        self.check_settings(channel);
        self.check_window(channel);
        self.check_dma_settings(channel);
        if !self.transmitters[channel].settings().synchronised {
            return self.transmitters[channel].start(self.now, &mut self.shared);
        }
        self.transmitters[channel].arm();
        let group = sync_group(self.layout, &self.registers);
        let ready = |n: usize| !bit(group, n as u32) || self.transmitters[n].is_armed();
        if (0..self.transmitters.len()).all(ready) {
            for transmitter in self.transmitters.iter_mut().filter(|each| each.is_armed()) {
                transmitter.start(self.now, &mut self.shared);
            }
        }
    }

    fn check_settings(&mut self, channel: usize) {
        let transmitter = &self.transmitters[channel];
        let rules = [
            (
                *transmitter.settings() != self.written_settings(channel),
                "was started with settings that conf_update has not latched",
            ),
            (transmitter.clock().group == Period::STOPPED, "was started with its clock off"),
            (self.ram_is_off(), "was started with the RAM powered down"),
            (transmitter.pointer() != transmitter.window().start, "was started without mem_rd_rst"),
        ];
        for (_, what) in rules.into_iter().filter(|&(broken, _)| broken) {
            self.report(channel, what);
        }
    }

    fn check_window(&mut self, channel: usize) {
        let window = self.transmitters[channel].window();
        let blocks = window.len() / self.layout.block_words;
        let most = self.layout.blocks - channel;
        if !(1..=most).contains(&blocks) {
            self.report(channel, &format!("was started with mem_size {blocks}, not 1 to {most}"));
        }
        self.check_senders_in(&window, channel);
        self.check_receivers_in(&window, channel, None);
        if self.layout.is_two_way() {
            for block in channel..channel + blocks.min(most) {
                if self.registers[self.layout.control.slot(block)] & two_way::MEM_OWNER != 0 {
                    self.transmitters[channel].raise_error(&mut self.shared);
                    let what = format!("sends from block {block}, whose mem_owner is the receiver");
                    self.report(channel, &what);
                }
            }
        }
    }
}

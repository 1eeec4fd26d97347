//! The receivers' inputs and registers, and the rules that a program must keep for them.

use steadyled_wave::Picos;

use super::{
    RmtModel,
    clock::{Clock, Period},
    layout::{Design, slot},
    receive_settings::ReceiveSettings,
    receiver::Receiver,
};
use crate::words::bit;

/// The bits of the later chips' `rx_conf1`.
const MEM_WR_RST: u32 = 1 << 1;
const APB_MEM_RST: u32 = 1 << 2;
const MEM_OWNER_BIT: u32 = 3;
const AFIFO_RST: u32 = 1 << 14;
const CONF_UPDATE: u32 = 1 << 15;
const TWO_WAY_MEM_OWNER_BIT: u32 = 5;
/// The `state` field during a burst.
const RECEIVING: u32 = 3;

impl RmtModel {
    /// Gives a receive channel's input a level from `at` on. It is low at first.
    ///
    /// Give each channel its changes in order, and before any read, write or
    /// [`Self::advance_receivers`] at a later time. A channel that cannot receive ignores them.
    pub fn set_input(&mut self, channel: usize, at: Picos, high: bool) {
        if let Some(receiver) = self.receivers.iter_mut().find(|each| each.channel() == channel) {
            receiver.set_input(at, high, &mut self.shared);
        }
    }

    /// Lets the receivers catch up with `now`, given that they have had their inputs up to then.
    ///
    /// [`Self::advance`] leaves them behind, so that a transmitter's edges can be looped back.
    #[inline]
    pub fn advance_receivers(&mut self, now: Picos) {
        for receiver in &mut self.receivers {
            receiver.advance(now, &mut self.shared);
        }
    }

    /// Whether a change of this channel's input may lead to an interrupt flag.
    pub fn is_listening(&self, channel: usize) -> bool {
        self.receivers.iter().any(|each| each.channel() == channel && each.is_listening())
    }

    pub(super) fn write_receive_control(&mut self, index: usize, at: usize, value: u32) {
        self.registers[at] = value & !(MEM_WR_RST | APB_MEM_RST | AFIFO_RST | CONF_UPDATE);
        self.owners_written();
        let was_enabled = self.receivers[index].settings().enabled;
        let settings = ReceiveSettings::decode(self.layout, &self.registers, index);
        let latches = value & CONF_UPDATE != 0;
        // One write may stop the receiver and reset its pointer, or reset it and start.
        if latches && was_enabled {
            self.configure_receiver(index, settings);
        }
        if value & MEM_WR_RST != 0 {
            self.rewind_receiver(index);
        }
        if latches && !was_enabled {
            self.configure_receiver(index, settings);
        }
    }

    pub(super) fn rewind_receiver(&mut self, index: usize) {
        let receiver = &mut self.receivers[index];
        receiver.rewind();
        // ESP-IDF has to do this on the ESP32, whose receiver cannot be stopped first.
        if receiver.is_in_burst() && self.layout.can_stop() {
            let channel = receiver.channel();
            self.report(channel, "had its write pointer reset during a burst");
        }
    }

    /// Takes a receiver's settings from the registers.
    pub(super) fn latch_receiver(&mut self, index: usize) {
        self.owners_written();
        self.configure_receiver(
            index,
            ReceiveSettings::decode(self.layout, &self.registers, index),
        );
    }

    pub(super) fn configure_receiver(&mut self, index: usize, settings: ReceiveSettings) {
        let system = self.registers[slot(self.layout.system)];
        let clock =
            |ref_tick| Clock::new(self.layout.clocking, self.source_hz, system, ref_tick).group;
        let receiver = &mut self.receivers[index];
        let before = (receiver.tick(), receiver.window());
        let starts = settings.enabled && !receiver.settings().enabled;
        receiver.configure(settings, clock(settings.ref_tick), clock(false));
        let changed = before != (receiver.tick(), receiver.window());
        if changed && settings.enabled && receiver.is_in_burst() {
            let channel = receiver.channel();
            self.report(channel, "had its clock, divider or mem_size changed during a burst");
        }
        if starts {
            self.check_receiver(index);
        }
    }

    /// A receiver's fields of its status register.
    pub(super) fn receive_status(&self, index: usize) -> u32 {
        let receiver = &self.receivers[index];
        let (state, fifo_pointer) = match &self.layout.design {
            Design::TwoWay(_) => (self.layout.status_bits.state, None),
            Design::Split(banks) => (22, Some(banks.fifo_pointer_bit)),
        };
        let owner_error = state + 3;
        receiver.pointer() as u32
            | fifo_pointer.map_or(0, |at| (receiver.window().start as u32) << at)
            | (u32::from(receiver.is_in_burst()) * RECEIVING) << state
            | u32::from(receiver.met_wrong_owner()) << owner_error
            | u32::from(receiver.is_full()) << (owner_error + 1)
    }

    pub(super) fn held_flags(&self) -> u32 {
        self.receivers.iter().map(Receiver::held_flags).sum()
    }

    /// `mem_owner` does not wait for `conf_update`.
    fn owners_written(&mut self) {
        let (layout, registers) = (self.layout, &self.registers);
        let owned =
            |n| u32::from(bit(registers[layout.control.slot(n)], TWO_WAY_MEM_OWNER_BIT)) << n;
        for (index, receiver) in self.receivers.iter_mut().enumerate() {
            receiver.owned_blocks = match &layout.design {
                Design::Split(banks)
                    if bit(registers[banks.control.slot(index)], MEM_OWNER_BIT) =>
                {
                    u32::MAX
                }
                Design::Split(_) => 0,
                Design::TwoWay(_) => (0..layout.blocks).map(owned).sum(),
            };
        }
    }

    fn check_receiver(&mut self, index: usize) {
        let receiver = &self.receivers[index];
        let (channel, window) = (receiver.channel(), receiver.window());
        let (blocks, most) = (window.len() / self.layout.block_words, self.layout.blocks - channel);
        let owns = |block: usize| bit(receiver.owned_blocks, block as u32);
        let rules = [
            (receiver.tick() == Period::STOPPED, "with its clock off"),
            (self.ram_is_off(), "with the RAM powered down"),
            (receiver.pointer() != window.start, "without mem_wr_rst"),
            (!(channel..channel + blocks.min(most)).all(owns), "into RAM that it does not own"),
            (receiver.settings().dma, "by DMA, which is not modelled"),
            (!(1..=most).contains(&blocks), &format!("with mem_size {blocks}, not 1 to {most}")),
        ];
        for (_, how) in rules.into_iter().filter(|&(broken, _)| broken) {
            self.report(channel, &format!("was told to receive {how}"));
        }
        self.check_receivers_in(&window, channel, Some(channel));
        self.check_senders_in(&window, channel);
    }
}

//! What differs between the chips' RMTs. Offsets are bytes from the peripheral's base.

/// The registers of all chips fit in this many words.
pub const REGISTER_WORDS: usize = 64;
/// The largest RAM, in words. It is a power of two, and the ESP32's addresses wrap there.
pub const MAX_RAM_WORDS: usize = 512;

pub type RegisterWords = [u32; REGISTER_WORDS];
pub type Ram = [u32; MAX_RAM_WORDS];

/// The index in [`RegisterWords`] of a byte offset.
pub const fn slot(offset: u32) -> usize {
    offset as usize / 4
}

/// One register for each channel.
#[derive(Clone, Copy, Debug)]
pub struct Bank {
    first: u32,
    stride: u32,
    count: u32,
}

pub const fn bank(first: u32, stride: u32, count: u32) -> Bank {
    Bank { first, stride, count }
}

impl Bank {
    pub fn slot(self, channel: usize) -> usize {
        slot(self.first + self.stride * channel as u32)
    }

    fn slots(self) -> impl Iterator<Item = usize> {
        (0..self.count as usize).map(move |channel| self.slot(channel))
    }
}

/// What a register does. The number is a channel's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Absent,
    /// Keeps what is written, and has no effect until a channel reads it.
    Plain,
    ReadOnly,
    WriteOnly,
    Fifo(usize),
    /// A two-way channel's `conf0`, and the carrier duty.
    Setting(usize),
    /// The register with `tx_start` in it.
    Control(usize),
    /// The register with `rx_en` in it, of the nth receive-only channel.
    ReceiveControl(usize),
    ReceiveStatus(usize),
    Status(usize),
    Limit(usize),
    IntRaw,
    IntStatus,
    IntEnable,
    IntClear,
    System,
}

/// Where a channel's status register keeps its fields.
#[derive(Debug)]
pub struct StatusBits {
    pub pointer: u32,
    pub pointer_width: u32,
    pub state: u32,
    pub mem_empty: u32,
}

/// The registers of the channels that only receive.
#[derive(Debug)]
pub struct ReceiveBanks {
    pub config: Bank,
    pub control: Bank,
    pub status: Bank,
    pub carrier: Bank,
    pub limit: Bank,
    pub config_at_reset: u32,
    /// Where `config` keeps `mem_size`.
    pub size_bit: u32,
    /// Where the status register keeps `apb_mem_raddr`.
    pub fifo_pointer_bit: u32,
    /// The end, error and threshold bits that a channel 0 would have in the interrupt registers.
    pub flags: [u32; 3],
}

/// What differs between the chips whose channels receive with the registers that they send with.
#[derive(Debug)]
pub struct TwoWay {
    pub config_at_reset: u32,
    /// In the interrupt registers. The loop bits follow, if there are any.
    pub first_threshold_bit: usize,
    /// Whether there is a `tx_stop`, and clearing `rx_en` ends a burst.
    pub can_stop: bool,
    /// Whether the carrier has `carrier_eff_en`, and duty fields that count from 1.
    pub full_carrier: bool,
    pub carrier_removal: Option<Bank>,
}

#[derive(Debug)]
pub enum Design {
    /// Each channel sends or receives, and its settings act at once.
    TwoWay(TwoWay),
    /// The lower channels send, the upper ones receive, and settings wait for `conf_update`.
    Split(ReceiveBanks),
}

/// Where the channels' clock is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clocking {
    /// In each channel.
    ApbOrRefTick,
    /// In `sys_conf`, which divides it too.
    SysConf,
    /// In another peripheral, and apart from the bus clock.
    Outside { apb_hz: u32 },
}

/// What continuous mode can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loops {
    Endless,
    Counted,
    CountedAndStopped,
}

#[derive(Debug)]
pub struct Layout {
    pub base: u32,
    pub tx_channels: usize,
    pub blocks: usize,
    pub block_words: usize,
    pub ram: u32,
    /// The register with the divider in it. Only two-way channels have it apart from `control`.
    pub config: Bank,
    pub control: Bank,
    pub status: Bank,
    pub status_bits: StatusBits,
    pub carrier_duty: Bank,
    pub limit: Bank,
    pub int_raw: u32,
    /// `sys_conf`, or `apb_conf` with two-way channels.
    pub system: u32,
    pub system_at_reset: u32,
    /// The register and the bit that power the RAM down.
    pub ram_off: (u32, u32),
    pub tx_sim: Option<u32>,
    /// The bits of `mem_size`.
    pub size_width: u32,
    /// The fastest source, which ESP-IDF and esp-hal choose.
    pub source_hz: u32,
    pub clocking: Clocking,
    pub loops: Loops,
    /// Whether an idle tick parts two rounds of a loop. `None` leaves it to the quirks.
    pub loop_gap: Option<bool>,
    /// Whether a full receiver holds its error flag and goes on to the burst's end. Likewise.
    pub holds_overflow: Option<bool>,
    /// Whether a received end marker's word can raise the threshold event.
    pub counts_end_marker: bool,
    pub has_dma: bool,
    pub design: Design,
    /// Registers that no channel uses, with their reset values.
    pub others: &'static [(Bank, Role, u32)],
}

impl Layout {
    pub fn is_two_way(&self) -> bool {
        matches!(self.design, Design::TwoWay(_))
    }

    /// Whether a transfer or a burst can be ended before its time.
    pub fn can_stop(&self) -> bool {
        match &self.design {
            Design::TwoWay(channels) => channels.can_stop,
            Design::Split(_) => true,
        }
    }

    pub fn ram_words(&self) -> usize {
        self.blocks * self.block_words
    }

    /// A channel's end, error, threshold and loop bits in the interrupt registers.
    pub fn interrupt_bits(&self, channel: usize) -> [u32; 4] {
        match &self.design {
            Design::TwoWay(channels) => {
                let threshold = 1 << (channels.first_threshold_bit + channel);
                let looped =
                    if self.loops == Loops::Endless { 0 } else { threshold << self.blocks };
                [1 << (3 * channel), 4 << (3 * channel), threshold, looped]
            }
            Design::Split(_) => [0x1, 0x10, 0x100, 0x1000].map(|mask| mask << channel),
        }
    }

    /// The channels that can receive.
    pub fn rx_channels(&self) -> std::ops::Range<usize> {
        if self.is_two_way() { 0..self.blocks } else { self.tx_channels..self.blocks }
    }

    /// A receive channel's end, error and threshold bits in the interrupt registers.
    pub fn receive_interrupt_bits(&self, channel: usize) -> [u32; 3] {
        match &self.design {
            Design::TwoWay(_) => [2 << (3 * channel), 4 << (3 * channel), 0],
            Design::Split(banks) => banks.flags.map(|mask| mask << channel),
        }
    }

    /// Each register's role and reset value.
    pub fn register_map(&self) -> ([Role; REGISTER_WORDS], RegisterWords) {
        let mut roles = [Role::Absent; REGISTER_WORDS];
        let mut values = [0; REGISTER_WORDS];
        let mut put = |at: usize, role, value| (roles[at], values[at]) = (role, value);
        for n in 0..self.tx_channels {
            put(n, Role::Fifo(n), 0);
            if let Design::TwoWay(channels) = &self.design {
                if let Some(bank) = channels.carrier_removal {
                    put(bank.slot(n), Role::Setting(n), 0);
                }
                put(self.config.slot(n), Role::Setting(n), channels.config_at_reset);
                put(self.control.slot(n), Role::Control(n), 0x0F20);
            } else {
                put(self.control.slot(n), Role::Control(n), 0x0071_0200);
            }
            put(self.status.slot(n), Role::Status(n), 0);
            put(self.carrier_duty.slot(n), Role::Setting(n), 0x0040_0040);
            put(self.limit.slot(n), Role::Limit(n), 0x80);
        }
        if let Design::Split(banks) = &self.design {
            for n in 0..self.rx_channels().len() {
                put(banks.config.slot(n), Role::Plain, banks.config_at_reset);
                put(banks.control.slot(n), Role::ReceiveControl(n), 0x1E8);
                put(banks.status.slot(n), Role::ReceiveStatus(n), 0);
                put(banks.carrier.slot(n), Role::Plain, 0);
                put(banks.limit.slot(n), Role::Plain, 0x80);
            }
        }
        let interrupts = [Role::IntRaw, Role::IntStatus, Role::IntEnable, Role::IntClear];
        for (at, role) in (slot(self.int_raw)..).zip(interrupts) {
            put(at, role, 0);
        }
        put(slot(self.system), Role::System, self.system_at_reset);
        if let Some(tx_sim) = self.tx_sim {
            put(slot(tx_sim), Role::Plain, 0);
        }
        for &(bank, role, value) in self.others {
            bank.slots().for_each(|at| put(at, role, value));
        }
        (roles, values)
    }
}

//! A register-level model of the general DMA controller's out channels.
//!
//! It has no clock of its own: it keeps each channel's FIFO full, so memory is read at the pace at
//! which a peripheral takes bytes.
//!
//! The S2's is part of its SPI, and the ESP32's of its I2S1; neither checks owners. The P4 has two
//! controllers: AXI for the SPI, and AHB for the RMT.
//!
//! - Chains: Start, stop, restart after appending, reset, and rings.
//! - Flags: Done as a descriptor's last byte is read. EOF then too, or as that byte is taken, by
//!   `out_eof_mode`. Total EOF if no descriptor follows.
//! - Owner: Checked with `out_check_owner`, and handed back with `out_auto_wrback`.
//! - Errors: A wrong owner, a length of 0, an unaligned descriptor (4 bytes, or 8 on the P4's AXI),
//!   or a descriptor or buffer outside internal RAM parks the channel, raises the error flag and is
//!   a violation.
//!
//! A start without a reset, while an earlier transfer's data remains, is a violation too.
//!
//! It is assumed that a channel reads 32 bytes ahead and is never short of bus time, and that a
//! length of 0 is an error: the manual gives 1 to 4095. In channels, PSRAM, priorities and the
//! FIFO's byte count are not modelled. Nor is the cache before the P4's RAM: no test would notice a
//! missing write-back.

mod channel;
mod layout;
mod ram;

use std::collections::BTreeMap;
use std::ops::Range;

use steadyled::Chip;

use crate::violations::Violations;
use channel::{Channel, FIFO_BYTES};
use layout::{Controllers, Layout};
pub use ram::Ram;

/// The field of `out_link` and `in_link`, where they have it.
const ADDRESS: u32 = 0xf_ffff;

#[derive(Clone, Copy)]
enum Role {
    Conf0,
    Conf1,
    FifoStatus,
    Link,
    EofAddress,
    Fetched,
    PeripheralSelect,
    IntRaw,
    IntStatus,
    IntEnable,
    IntClear,
    InLink,
}

/// A DMA controller of one chip.
#[derive(Clone, Debug)]
pub struct GdmaModel {
    layout: &'static Layout,
    channels: Vec<Channel>,
    /// The registers that only hold what was written.
    plain: BTreeMap<u32, u32>,
    asked_to_receive: bool,
    violations: Violations,
}

impl GdmaModel {
    /// The controller that feeds SPI2, after power-on, or `None` for the ESP32's, which is another.
    pub fn new(chip: Chip) -> Option<Self> {
        Controllers::of(chip).spi.map(Self::with_layout)
    }

    /// The controller that feeds the RMT, after power-on, if the chip's RMT has DMA.
    pub fn for_rmt(chip: Chip) -> Option<Self> {
        Controllers::of(chip).rmt.map(Self::with_layout)
    }

    /// The controller that feeds the bus for lanes, after power-on, if that bus has a model.
    pub fn for_lanes(chip: Chip) -> Option<Self> {
        Controllers::of(chip).lanes.map(Self::with_layout)
    }

    fn with_layout(layout: &'static Layout) -> Self {
        let mut model = Self {
            layout,
            channels: Vec::new(),
            plain: BTreeMap::new(),
            asked_to_receive: false,
            violations: Violations::new("GDMA"),
        };
        model.reset();
        model
    }

    /// What `out_peri_sel` calls the peripheral that this controller was made for.
    pub(crate) fn peripheral(&self) -> u32 {
        self.layout.peripheral
    }

    /// Starts out channel 0 on a descriptor, for that peripheral, with the writes that esp-hal makes.
    pub(crate) fn start_channel(&mut self, descriptor: u32) {
        let (layout, out) = (self.layout, self.layout.out.of(0));
        if let Some(select) = layout.peripheral_select {
            self.write(out + select, layout.peripheral);
        }
        if let Some(register) = layout.link_address {
            self.write(register.of(0), descriptor);
        }
        self.write(out + layout.link, layout.link_bits.start | descriptor & self.address_field());
    }

    /// Resets out channel 0 likewise.
    pub(crate) fn reset_channel(&mut self) {
        let conf0 = self.layout.out.of(0) + self.layout.conf0;
        let value = self.read(conf0);
        self.write(conf0, value | self.layout.conf_bits.reset);
        self.write(conf0, value);
    }

    /// Makes out channel 0 hand back each descriptor that it has read, and interrupt.
    pub(crate) fn report_descriptors(&mut self) {
        let layout = self.layout;
        let conf0 = layout.out.of(0) + layout.conf0;
        self.write(conf0, self.read(conf0) | layout.conf_bits.write_back);
        self.write(layout.interrupts.of(0) + layout.interrupt_order[2], layout.flags.done);
    }

    /// Clears the flags of out channel 0.
    pub(crate) fn clear_flags(&mut self) {
        self.write(self.layout.interrupts.of(0) + self.layout.interrupt_order[3], !0);
    }

    /// The address from which offsets count.
    pub fn base_address(&self) -> u32 {
        self.layout.base
    }

    /// The addresses at which descriptors and buffers may lie.
    pub fn ram_addresses(&self) -> Range<u32> {
        self.layout.ram.clone()
    }

    /// A peripheral reset. The violations stay.
    pub fn reset(&mut self) {
        self.channels = (0..self.layout.channels).map(|n| Channel::new(self.layout, n)).collect();
        self.plain.clear();
    }

    /// Reads the word at a byte offset from the base address.
    pub fn read(&self, offset: u32) -> u32 {
        let plain = self.plain.get(&offset).copied().unwrap_or(0);
        let Some((number, role)) = self.role(offset) else { return plain };
        let channel = &self.channels[number];
        match role {
            Role::Conf0 => channel.conf0,
            Role::Conf1 => channel.conf1,
            Role::FifoStatus => match channel.waiting_bytes() {
                0 => self.layout.fifo_empty,
                FIFO_BYTES => self.layout.fifo_full,
                _ => 0,
            },
            Role::Link => {
                plain | if channel.is_parked() { self.layout.link_bits.parked } else { 0 }
            }
            Role::EofAddress => channel.eof_address,
            Role::Fetched => channel.fetched,
            Role::PeripheralSelect => channel.peripheral,
            Role::IntRaw => channel.int_raw,
            Role::IntStatus => channel.int_raw & channel.int_enable,
            Role::IntEnable => channel.int_enable,
            Role::IntClear | Role::InLink => plain,
        }
    }

    /// Writes the word at a byte offset from the base address. Call [`Self::fill`] next.
    pub fn write(&mut self, offset: u32, value: u32) {
        let Some((number, role)) = self.role(offset) else {
            self.plain.insert(offset, value);
            return;
        };
        let (layout, address_field) = (self.layout, self.address_field());
        let (channel, link) = (&mut self.channels[number], &layout.link_bits);
        match role {
            Role::Conf0 => {
                channel.conf0 = value;
                if value & layout.conf_bits.reset != 0 {
                    channel.reset();
                }
            }
            Role::Conf1 => channel.conf1 = value,
            Role::Link => {
                self.plain.insert(offset, value & address_field);
                if value & link.stop != 0 {
                    channel.stop();
                }
                if value & link.start != 0 {
                    let address = match layout.link_address {
                        Some(register) => {
                            self.plain.get(&register.of(number)).copied().unwrap_or(0)
                        }
                        None => layout.ram.start & !ADDRESS | value & ADDRESS,
                    };
                    channel.start(address, &mut self.violations);
                } else if value & link.restart != 0 {
                    channel.restart();
                }
            }
            Role::PeripheralSelect => channel.peripheral = value & 63,
            Role::IntEnable => channel.int_enable = value,
            Role::IntClear => channel.int_raw &= !value,
            Role::InLink => {
                self.plain.insert(offset, value & address_field);
                self.asked_to_receive |= value & link.in_start != 0;
            }
            Role::FifoStatus | Role::EofAddress | Role::Fetched => {}
            Role::IntRaw | Role::IntStatus => {}
        }
    }

    /// Lets each running channel read descriptors and data until its FIFO is full.
    pub fn fill(&mut self, ram: &mut dyn Ram) {
        self.channels.iter_mut().for_each(|channel| channel.fill(ram, &mut self.violations));
    }

    /// Gives the next byte to the peripheral with this number in `out_peri_sel`, if there is one.
    pub fn take(&mut self, peripheral: u32, ram: &mut dyn Ram) -> Option<u8> {
        let number = self.serving(peripheral)?;
        let channel = &mut self.channels[number];
        let byte = channel.take();
        channel.fill(ram, &mut self.violations);
        byte
    }

    /// Whether a byte waits for that peripheral.
    pub(crate) fn has_data(&self, peripheral: u32) -> bool {
        self.serving(peripheral).is_some()
    }

    /// How many bytes a peripheral can take without a flag rising or a descriptor being written.
    /// `None` if neither is due.
    pub fn quiet_bytes(&self, peripheral: u32) -> Option<usize> {
        self.channels[self.serving(peripheral)?].quiet_bytes()
    }

    /// One bit for each channel whose interrupt line is raised.
    pub fn interrupts(&self) -> u32 {
        let raised = |channel: &Channel| u32::from(channel.int_raw & channel.int_enable != 0);
        self.channels.iter().enumerate().map(|(number, channel)| raised(channel) << number).sum()
    }

    /// Whether an in channel was started. These are not modelled.
    pub fn asked_to_receive(&self) -> bool {
        self.asked_to_receive
    }

    /// What the program did that the manual forbids or leaves undefined, each thing once.
    pub fn violations(&self) -> &[String] {
        self.violations.list()
    }

    /// A channel keeps its selection after use, so an idle one may name the peripheral too.
    fn serving(&self, peripheral: u32) -> Option<usize> {
        let serves = |each: &Channel| each.peripheral == peripheral && each.waiting_bytes() > 0;
        self.channels.iter().position(serves)
    }

    fn address_field(&self) -> u32 {
        if self.layout.link_address.is_some() { 0 } else { ADDRESS }
    }

    fn role(&self, offset: u32) -> Option<(usize, Role)> {
        let layout = self.layout;
        (0..layout.channels).find_map(|number| {
            let (out, interrupts) = (layout.out.of(number), layout.interrupts.of(number));
            let [raw, status, enable, clear] = layout.interrupt_order.map(|at| interrupts + at);
            let roles = [
                (out + layout.conf0, Role::Conf0),
                (out + layout.fifo_status, Role::FifoStatus),
                (out + layout.link, Role::Link),
                (out + layout.eof_address, Role::EofAddress),
                (out + layout.fetched, Role::Fetched),
                (raw, Role::IntRaw),
                (status, Role::IntStatus),
                (enable, Role::IntEnable),
                (clear, Role::IntClear),
                (layout.in_link.of(number), Role::InLink),
            ];
            let conf1 = layout.conf1.map(|at| (out + at, Role::Conf1));
            let select = layout.peripheral_select.map(|at| (out + at, Role::PeripheralSelect));
            let mut roles = roles.into_iter().chain(conf1).chain(select);
            roles.find(|&(at, _)| at == offset).map(|(_, role)| (number, role))
        })
    }
}

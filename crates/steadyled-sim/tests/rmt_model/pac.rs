//! Reads and writes the model with offsets and values that the register crates compose.

use steadyled::Chip;

pub(crate) use crate::access::{load, offset, set};
use crate::rig::{Config, Flags, Rig, Status};

/// Runs `$body` with `$block` as a register block of crate `$pac`, laid over plain memory.
macro_rules! with_block {
    ($pac:ident, $block:ident => $body:expr) => {{
        // SAFETY: the block holds only integers in cells, for which zero is valid.
        let $block: &$pac::rmt::RegisterBlock = &unsafe { std::mem::zeroed() };
        $body
    }};
}

/// The same for whichever of the later chips `$chip` is. See `esp32p4.rs` for that chip.
macro_rules! with_later_block {
    ($chip:expr, $block:ident => $body:expr) => {
        match $chip {
            Chip::Esp32s3 | Chip::Esp32p4 => with_block!(esp32s3, $block => $body),
            Chip::Esp32c3 => with_block!(esp32c3, $block => $body),
            Chip::Esp32c6 => with_block!(esp32c6, $block => $body),
            Chip::Esp32c5 => with_block!(esp32c5, $block => $body),
            Chip::Esp32h2 => with_block!(esp32h2, $block => $body),
            other => panic!("{other} has no such register"),
        }
    };
}

/// The same for the chips whose channels both send and receive.
macro_rules! with_two_way_block {
    ($chip:expr, $block:ident => $body:expr) => {
        match $chip {
            Chip::Esp32 => with_block!(esp32, $block => $body),
            Chip::Esp32s2 => with_block!(esp32s2, $block => $body),
            other => panic!("{other} has no such register"),
        }
    };
}

macro_rules! with_any_block {
    ($chip:expr, $block:ident => $body:expr) => {
        match $chip {
            Chip::Esp32 => with_block!(esp32, $block => $body),
            Chip::Esp32s2 => with_block!(esp32s2, $block => $body),
            later => with_later_block!(later, $block => $body),
        }
    };
}

pub(crate) use {with_any_block, with_block, with_later_block, with_two_way_block};

impl Rig {
    pub fn mask_fifo(&mut self, on: bool) {
        match self.chip {
            Chip::Esp32 | Chip::Esp32s2 => {
                with_two_way_block!(self.chip, b => {
                    set!(self, b, b.apb_conf(), apb_fifo_mask().bit(on))
                })
            }
            chip => {
                with_later_block!(chip, b => set!(self, b, b.sys_conf(), apb_fifo_mask().bit(on)))
            }
        }
    }

    /// Sets the group clock to 80 MHz. Only the S3 and C3 have a divider here.
    pub fn undivide_group_clock(&mut self) {
        match self.chip {
            Chip::Esp32s3 => {
                with_block!(esp32s3, b => set!(self, b, b.sys_conf(), sclk_div_num().bits(0)))
            }
            Chip::Esp32c3 => {
                with_block!(esp32c3, b => set!(self, b, b.sys_conf(), sclk_div_num().bits(0)))
            }
            _ => self.model.set_source_hz(80_000_000),
        }
    }

    /// Writes the settings without `conf_update`.
    pub fn write_config(&mut self, config: Config) {
        let Config { divider, blocks, wrap, threshold, idle, continuous, carrier } = config;
        let (n, idle_high) = (self.channel, idle == Some(true));
        let (high, low) = carrier.unwrap_or((1, 1));
        with_any_block!(self.chip, b => {
            set!(self, b, b.ch_tx_lim(n), tx_lim().bits(threshold));
            set!(self, b, b.chcarrier_duty(n), carrier_high().bits(high).carrier_low().bits(low));
        });
        match self.chip {
            Chip::Esp32 | Chip::Esp32s2 => with_two_way_block!(self.chip, b => {
                set!(self, b, b.chconf0(n), div_cnt().bits(divider).mem_size().bits(blocks));
                set!(self, b, b.chconf0(n), carrier_en().bit(carrier.is_some()));
                set!(self, b, b.chconf1(n), ref_always_on().set_bit());
                set!(self, b, b.chconf1(n), tx_conti_mode().bit(continuous));
                set!(self, b, b.chconf1(n), idle_out_en().bit(idle.is_some()));
                set!(self, b, b.chconf1(n), idle_out_lv().bit(idle_high));
                set!(self, b, b.apb_conf(), mem_tx_wrap_en().bit(wrap));
                for block in (n..self.model.tx_channels()).take(blocks.into()) {
                    set!(self, b, b.chconf1(block), mem_owner().clear_bit());
                }
            }),
            chip => with_later_block!(chip, b => {
                set!(self, b, b.ch_tx_conf0(n), div_cnt().bits(divider).mem_size().bits(blocks));
                set!(self, b, b.ch_tx_conf0(n), carrier_en().bit(carrier.is_some()));
                set!(self, b, b.ch_tx_conf0(n), tx_conti_mode().bit(continuous));
                set!(self, b, b.ch_tx_conf0(n), idle_out_en().bit(idle.is_some()));
                set!(self, b, b.ch_tx_conf0(n), idle_out_lv().bit(idle_high));
                set!(self, b, b.ch_tx_conf0(n), mem_tx_wrap_en().bit(wrap));
            }),
        }
    }

    pub fn update(&mut self) {
        let n = self.channel;
        if !self.is_two_way() {
            with_later_block!(self.chip, b => {
                set!(self, b, b.ch_tx_conf0(n), conf_update().set_bit())
            });
        }
    }

    pub fn trigger(&mut self, rewind: bool, start: bool) {
        let n = self.channel;
        match self.chip {
            Chip::Esp32 | Chip::Esp32s2 => with_two_way_block!(self.chip, b => {
                set!(self, b, b.chconf1(n), mem_rd_rst().bit(rewind).tx_start().bit(start));
            }),
            chip => with_later_block!(chip, b => {
                set!(self, b, b.ch_tx_conf0(n), mem_rd_rst().bit(rewind).tx_start().bit(start));
            }),
        }
    }

    pub fn status(&mut self) -> Status {
        let n = self.channel;
        macro_rules! decode {
            ($register:expr) => {{
                let status = $register.read();
                Status {
                    pointer: status.mem_raddr_ex().bits().into(),
                    busy: status.state().bits() != 0,
                    mem_empty: status.mem_empty().bit(),
                }
            }};
        }
        match self.chip {
            Chip::Esp32 | Chip::Esp32s2 => {
                with_two_way_block!(self.chip, b => decode!(load!(self, b, b.chstatus(n))))
            }
            chip => with_later_block!(chip, b => decode!(load!(self, b, b.ch_tx_status(n)))),
        }
    }

    /// Reads the channel's raw interrupt flags, and clears them.
    pub fn take_flags(&mut self) -> Flags {
        let n = self.channel as u8;
        let (end, threshold) = with_any_block!(self.chip, b => {
            let raw = load!(self, b, b.int_raw()).read();
            set!(write self, b, b.int_clr(), ch_tx_end(n).bit(true).ch_tx_thr_event(n).bit(true));
            (raw.ch_tx_end(n).bit(), raw.ch_tx_thr_event(n).bit())
        });
        let (error, looped) = match self.chip {
            Chip::Esp32 => with_block!(esp32, b => {
                let raw = load!(self, b, b.int_raw()).read();
                set!(write self, b, b.int_clr(), ch_err(n).bit(true));
                (raw.ch_err(n).bit(), false)
            }),
            Chip::Esp32s2 => with_block!(esp32s2, b => {
                let raw = load!(self, b, b.int_raw()).read();
                set!(write self, b, b.int_clr(), ch_err(n).bit(true).ch_tx_loop(n).bit(true));
                (raw.ch_err(n).bit(), raw.ch_tx_loop(n).bit())
            }),
            chip => with_later_block!(chip, b => {
                let raw = load!(self, b, b.int_raw()).read();
                set!(write self, b, b.int_clr(), ch_tx_err(n).bit(true).ch_tx_loop(n).bit(true));
                (raw.ch_tx_err(n).bit(), raw.ch_tx_loop(n).bit())
            }),
        };
        Flags { end, threshold, error, looped }
    }
}

//! I2S1 in its LCD mode. It stops when its FIFO runs empty, and the lines keep the last word.
//!
//! esp-hal sets the mode up, but does not start transfers: it waits to see the unit busy, which
//! never ends if a stall outlasts the frame.
//!
//! The driver starts them as ESP-IDF does, and `tx_stop_en` ends them. The clock is 160 MHz,
//! divided in steps of a half and then by 4, as in NeoPixelBus; the manual asks for a bit clock
//! divider of at least 2. A word's high half goes first. The handler waits for DMA's end, the empty
//! FIFO and `tx_idle` in turn.

use core::sync::atomic::{Ordering, fence};

use esp_hal::{
    Blocking,
    gpio::{NoPin, OutputSignal},
    i2s::parallel::{I2sParallel, I2sParallelDmaChannel, TxEightBits},
    interrupt::InterruptHandler,
    peripherals::I2S1,
    rom::ets_delay_us,
    time::Rate,
};
use steadyled::ConfigError;

use crate::{chip::LANE_SIGNALS, completion::Completion, dma::Chain};

pub const LINES: usize = 16;

pub trait Dma<'d>: I2sParallelDmaChannel<'d, I2S1<'d>> {}

impl<'d, D: I2sParallelDmaChannel<'d, I2S1<'d>>> Dma<'d> for D {}

pub fn completion() -> &'static Completion {
    static COMPLETION: Completion = Completion::new(take_done);
    &COMPLETION
}

/// No interrupt marks the last word. DMA's end comes a FIFO before it, so a second one follows that.
fn take_done() -> bool {
    let i2s = I2S1::regs();
    if i2s.int_st().read().out_total_eof().bit_is_set() {
        i2s.int_clr().write(|w| w.tx_rempty().clear_bit_by_one());
        i2s.int_ena().modify(|_, w| w.out_total_eof().clear_bit().tx_rempty().set_bit());
    }
    let is_idle = || i2s.state().read().tx_idle().bit_is_set();
    let done = i2s.int_ena().read().tx_rempty().bit_is_set()
        && (i2s.int_raw().read().tx_rempty().bit_is_set() || is_idle());
    if done {
        // A word or two have left the FIFO and not the pins.
        while !is_idle() {}
        i2s.int_ena().modify(|_, w| w.tx_rempty().clear_bit());
        i2s.conf().modify(|_, w| w.tx_start().clear_bit());
    }
    done
}

pub struct Bus<'d> {
    _clock: I2sParallel<'d, Blocking>,
}

impl<'d> Bus<'d> {
    /// The unit shares its interrupt with its DMA channel, which gets the handler.
    pub fn new(bus: I2S1<'d>, dma: impl Dma<'d>, _: InterruptHandler) -> Result<Self, ConfigError> {
        let lines = TxEightBits::new(NoPin, NoPin, NoPin, NoPin, NoPin, NoPin, NoPin, NoPin);
        Ok(Self { _clock: I2sParallel::new(bus, dma, Rate::from_mhz(1), lines, NoPin) })
    }

    /// Returns the signal of each line.
    pub fn configure(&mut self, width: u8, divider: u16) -> &'static [OutputSignal] {
        let i2s = I2S1::regs();
        // A slot is one bit clock on 8 lines and two on 16, whose divider must be 2 or more. So it
        // is four cycles of the unit's clock, over which a half in that one's divider evens out.
        let (whole, halves, bit_divider) = ((divider / 2) as u8, (divider % 2) as u8, 32 / width);
        // SAFETY: the table keeps the divider within the field.
        i2s.clkm_conf().modify(|_, w| unsafe {
            w.clkm_div_num().bits(whole).clkm_div_a().bits(2).clkm_div_b().bits(halves)
        });
        // SAFETY: both numbers are the manual's.
        i2s.sample_rate_conf().modify(|_, w| unsafe {
            w.tx_bck_div_num().bits(bit_divider).tx_bits_mod().bits(width)
        });
        i2s.conf2().modify(|_, w| w.lcd_tx_wrx2_en().bit(width == 8));
        // Of its 24 outputs, 8 lines take the lowest and 16 the highest.
        if width == 8 { LANE_SIGNALS } else { &LANE_SIGNALS[8..] }
    }

    pub fn start(&mut self, chain: Chain, _bytes: usize) -> bool {
        let i2s = I2S1::regs();
        i2s.conf().modify(|_, w| w.tx_reset().set_bit().tx_fifo_reset().set_bit());
        i2s.lc_conf().modify(|_, w| w.out_rst().set_bit());
        // A shorter reset can go unnoticed by the unit's slow clock.
        ets_delay_us(1);
        i2s.conf().modify(|_, w| w.tx_reset().clear_bit().tx_fifo_reset().clear_bit());
        i2s.lc_conf().modify(|_, w| {
            w.out_rst().clear_bit().check_owner().set_bit().out_auto_wrback().set_bit()
        });
        i2s.int_clr()
            .write(|w| w.out_total_eof().clear_bit_by_one().out_dscr_err().clear_bit_by_one());
        fence(Ordering::SeqCst);
        // SAFETY: the field takes the low bits of an address in internal RAM.
        i2s.out_link().write(|w| unsafe { w.outlink_addr().bits(chain.address() as u32) });
        i2s.out_link().modify(|_, w| w.outlink_start().set_bit());
        // As long as ESP-IDF gives the first words to reach the FIFO.
        ets_delay_us(1);
        if i2s.int_raw().read().out_dscr_err().bit_is_set() {
            return false;
        }
        i2s.conf().modify(|_, w| w.tx_start().set_bit());
        // A short transfer is all in the FIFO by now, and the unit must not look idle.
        ets_delay_us(2);
        critical_section::with(|_| i2s.int_ena().modify(|_, w| w.out_total_eof().set_bit()));
        true
    }
}

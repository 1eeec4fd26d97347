//! PARL_IO. It sends a set number of bytes, and then its idle value, which is 0.
//!
//! A transfer is esp-hal's `write`. The clock's divider is written less one, as ESP-IDF does and
//! esp-hal does not.

pub use esp_hal::parl_io::ParlIoDmaChannel as Dma;
use esp_hal::{
    Blocking,
    gpio::{NoPin, OutputSignal},
    interrupt::InterruptHandler,
    parl_io::{ParlIo, ParlIoTx, ParlIoTxTransfer, TxConfig, TxEightBits},
    peripherals::{PARL_IO, PCR},
};
use steadyled::ConfigError;

use crate::{
    chip::{LANE_BUS, LANE_SIGNALS},
    completion::Completion,
    dma::Chain,
    hal_driver::{HalDriver, HalTransfer},
    idle_clock::IdleClock,
};

pub const LINES: usize = LANE_SIGNALS.len();

static CLOCK: IdleClock = IdleClock::new();

pub fn completion() -> &'static Completion {
    // esp-hal waits for the flag and clears it, so it is only masked here.
    static COMPLETION: Completion = Completion::new(|| {
        let done = PARL_IO::regs().int_st().read().tx_eof().bit_is_set();
        if done {
            listen(false);
        }
        done
    });
    &COMPLETION
}

fn listen(on: bool) {
    PARL_IO::regs().int_ena().write(|w| w.tx_eof().bit(on));
}

pub struct Bus<'d>(HalDriver<ParlIoTxTransfer<'d, Chain, Blocking>>);

impl<'d> HalTransfer for ParlIoTxTransfer<'d, Chain, Blocking> {
    type Idle = ParlIoTx<'d, Blocking>;

    fn into_idle(self) -> Self::Idle {
        self.wait().1
    }
}

impl<'d> Bus<'d> {
    pub fn new(
        bus: PARL_IO<'d>,
        dma: impl Dma<'d>,
        handler: InterruptHandler,
    ) -> Result<Self, ConfigError> {
        let wrong_clock = ConfigError::source_clock(LANE_BUS.source_hz);
        let mut bus = ParlIo::new(bus, dma).map_err(|_| wrong_clock)?;
        // A forgotten strip has left its start bit set, and only a rising edge starts a transfer.
        for held in [true, false] {
            PCR::regs().parl_io_conf().modify(|_, w| w.parl_rst_en().bit(held));
        }
        bus.set_interrupt_handler(handler);
        let sender = bus.tx.with_config(eight_lines(), NoPin, TxConfig::default());
        let sender = sender.map_err(|_| wrong_clock)?;
        if LANE_BUS.clock_keeps_awake {
            CLOCK.let_sleep();
        }
        Ok(Self(HalDriver::Idle(sender)))
    }

    /// Returns the signal of each line.
    pub fn configure(&mut self, width: u8, divider: u16) -> &'static [OutputSignal] {
        self.0 = self.0.take().map_or(HalDriver::Taken, HalDriver::Idle);
        // esp-hal sets the width as it routes pins, and routes none of these.
        #[cfg(has_sixteen_lanes)]
        if width == 16 {
            use esp_hal::parl_io::{ConfigurePins, TxSixteenBits};
            let no = NoPin;
            TxSixteenBits::new(no, no, no, no, no, no, no, no, no, no, no, no, no, no, no, no)
                .configure();
        }
        // SAFETY: any number is valid. The clock is divided by one more, which esp-hal overlooks.
        PCR::regs()
            .parl_clk_tx_conf()
            .modify(|_, w| unsafe { w.parl_clk_tx_div_num().bits(divider - 1) });
        &LANE_SIGNALS[..width.into()]
    }

    pub fn start(&mut self, chain: Chain, bytes: usize) -> bool {
        let started = self.0.start(|sender| sender.write(bytes, chain));
        listen(started);
        started
    }
}

impl Drop for Bus<'_> {
    fn drop(&mut self) {
        if LANE_BUS.clock_keeps_awake {
            CLOCK.restore();
        }
        // Waiting is what leaves the unit ready for its next owner.
        self.0.take();
    }
}

fn eight_lines() -> TxEightBits<'static> {
    TxEightBits::new(NoPin, NoPin, NoPin, NoPin, NoPin, NoPin, NoPin, NoPin)
}

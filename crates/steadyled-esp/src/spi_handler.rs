//! Each SPI's transfer-done handler, and the state that it shares with its strip.

use core::cell::UnsafeCell;

use esp_hal::{
    dma::{CHUNK_SIZE, DmaDescriptor},
    gpio::OutputSignal,
    interrupt::{InterruptHandler, Priority},
    peripherals,
};
use steadyled::port::{SPI_MAX_TRANSFER, Transfer};

use crate::{chip::CHIP, completion::Completion, idle_clock::IdleClock};

type Descriptors = [DmaDescriptor; SPI_MAX_TRANSFER.div_ceil(CHUNK_SIZE)];

/// One SPI. It is static, so that a forgotten strip leaves nothing dangling.
pub struct Unit {
    pub completion: Completion,
    pub clock: IdleClock,
    descriptors: UnsafeCell<Descriptors>,
    data_signal: OutputSignal,
    /// Its place among the chip's SPIs.
    index: usize,
    handler: extern "C" fn(),
}

// SAFETY: only the owner of the SPI touches the descriptors.
unsafe impl Sync for Unit {}

impl Unit {
    pub fn data_signal(&self) -> OutputSignal {
        self.data_signal
    }

    /// Halves the SPI's source clock on chips that need it, or leaves it as esp-hal expects it.
    pub fn set_halved(&self, halved: bool) {
        let Some(&(register, bit)) = const { CHIP.facts().spi.halvers }.get(self.index) else {
            return;
        };
        let register = register as *mut u32;
        // SAFETY: the bit is in the clock divider of this SPI, which we own. esp-hal changes the
        // register's other fields in critical sections too.
        critical_section::with(|_| unsafe {
            register
                .write_volatile(register.read_volatile() & !(1 << bit) | u32::from(halved) << bit);
        });
    }

    pub fn descriptors(&self) -> *mut Descriptors {
        self.descriptors.get()
    }

    /// The lowest priority will do: the frame and its reset are out when it runs.
    pub fn handler(&self) -> InterruptHandler {
        InterruptHandler::new(self.handler, Priority::min())
    }

    /// Returns when `done` says so. With interrupts masked, it does the handler's work itself.
    pub fn wait_until(&self, done: impl FnMut(&Transfer) -> bool) {
        self.completion.wait_until(done, || self.completion.serve());
    }
}

/// Seals [`StripSpi`](crate::StripSpi).
pub trait HasUnit {
    fn unit() -> &'static Unit;

    /// Makes the SPI send from its own buffer. A forgotten strip leaves it waiting for DMA.
    fn leave_dma();
}

macro_rules! unit {
    ($spi:ident, $signal:ident, $index:literal) => {
        impl HasUnit for peripherals::$spi<'_> {
            fn unit() -> &'static Unit {
                static UNIT: Unit = Unit {
                    completion: Completion::new(take_done),
                    clock: IdleClock::new(),
                    descriptors: UnsafeCell::new([DmaDescriptor::EMPTY; _]),
                    data_signal: OutputSignal::$signal,
                    index: $index,
                    handler,
                };

                extern "C" fn handler() {
                    UNIT.completion.serve();
                }

                fn take_done() -> bool {
                    let spi = peripherals::$spi::regs();
                    cfg_select! {
                        spi_done_in_slave_register => {
                            let done = spi.slave().read().trans_done().bit_is_set();
                            if done {
                                // Here the flag can come a little before the last bit.
                                while spi.cmd().read().usr().bit_is_set() {}
                                spi.slave().modify(|_, w| w.trans_done().clear_bit());
                            }
                        }
                        _ => {
                            let done = spi.dma_int_raw().read().trans_done().bit_is_set();
                            if done {
                                spi.dma_int_clr().write(|w| w.trans_done().clear_bit_by_one());
                            }
                        }
                    }
                    done
                }

                &UNIT
            }

            fn leave_dma() {
                let spi = peripherals::$spi::regs();
                cfg_select! {
                    spi_done_in_slave_register => spi.dma_out_link().reset(),
                    _ => {
                        spi.dma_conf()
                            .modify(|_, w| w.dma_tx_ena().clear_bit().dma_rx_ena().clear_bit());
                    }
                }
            }
        }
    };
}

crate::chip::for_each_spi!(unit);

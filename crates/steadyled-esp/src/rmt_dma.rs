//! A strip on the RMT with DMA. It is for the ESP32-S3; on the others set-up refuses it.
//!
//! A start resets the GDMA channel, turns bursts and the owner check on, and sets peripheral 9 and
//! the address. Buffers in internal RAM need no alignment and pass no cache. Compare *Accessing
//! Internal RAM* and the transmit procedure in the manual's GDMA chapter, and ESP-IDF's
//! `rmt_tx_init_dma_link`.

use esp_hal::{dma::DmaChannel, gpio::interconnect::PeripheralOutput};
use steadyled::{ConfigError, RmtConfig, RmtDmaOutput, Strip, StripConfig, port::RmtDmaPort};

use self::feeder::{Feeder, IntoFeeder};
use crate::{Rmt, RmtChannel, dma, rmt::rmt_port};

/// A strip on the RMT with DMA, with peripherals that live for `'d` and pixels that live for `'b`.
pub type RmtDmaStrip<'d, 'b> = Strip<'b, RmtDmaOutput<RmtDmaChannel<'d>>>;

/// A DMA channel for [`Rmt::dma_strip`], such as `DMA_CH0`.
pub trait StripDma<'d>: DmaChannel + IntoFeeder<'d> {}

impl<'d, D: DmaChannel + IntoFeeder<'d>> StripDma<'d> for D {}

impl<'d> Rmt<'d> {
    /// A black strip on channel 3, fed by DMA from `frame`, which needs
    /// [`StripConfig::rmt_dma_words`] words. Make it before the other strips, which then leave its
    /// memory block alone.
    ///
    /// # Errors
    ///
    /// [`ConfigError::NoRmtDma`] on all chips but the ESP32-S3. There, as [`strip`](Self::strip),
    /// or if `frame` is too short or not in internal RAM.
    // Inlined, its temporaries would take stack for as long as the caller runs.
    #[inline(never)]
    pub fn dma_strip<'b>(
        &self,
        dma: impl StripDma<'d>,
        pin: impl PeripheralOutput<'d>,
        strip: StripConfig,
        rmt: RmtConfig,
        buffer: &'b mut [u8],
        frame: &'static mut [u32],
    ) -> Result<RmtDmaStrip<'d, 'b>, ConfigError> {
        let port = RmtDmaChannel { rmt: self.channel(pin), feeder: dma.into_feeder() };
        Strip::new(RmtDmaOutput::new(port, rmt, frame)?, strip, buffer)
    }
}

/// The chip's side of an [`RmtDmaOutput`]: a pin, a share in the RMT, and a DMA channel.
pub struct RmtDmaChannel<'d> {
    rmt: RmtChannel<'d>,
    feeder: Feeder<'d>,
}

rmt_port!(RmtDmaChannel.rmt);

impl RmtDmaPort for RmtDmaChannel<'_> {
    fn reaches(&self, words: &[u32]) -> bool {
        dma::reaches(words)
    }

    unsafe fn start_dma(&mut self, words: &[u32], descriptors: &mut [[u32; 3]]) -> bool {
        // SAFETY: a descriptor is three words, and any bits are a valid one.
        let (_, descriptors, _) = unsafe { descriptors.align_to_mut() };
        self.feeder.start(dma::chain(words, descriptors).expose_provenance())
    }

    fn stop_dma(&mut self) {
        self.feeder.stop();
    }
}

/// esp-hal's DMA driver knows no RMT, so it only keeps the clock on.
#[cfg(rmt_has_dma)]
mod feeder {
    use core::sync::atomic::{Ordering, fence};

    use esp_hal::{
        Blocking,
        dma::{AhbGdmaChannel, Channel},
        peripherals::{self, DMA},
    };

    const RMT: u8 = 9;
    const NO_PERIPHERAL: u8 = 0x3f;

    pub struct Feeder<'d> {
        number: usize,
        _clock: Channel<Blocking, AhbGdmaChannel<'d>>,
    }

    pub trait IntoFeeder<'d> {
        fn into_feeder(self) -> Feeder<'d>;
    }

    macro_rules! channels {
        ($($channel:ident $number:literal)*) => {$(
            impl<'d> IntoFeeder<'d> for peripherals::$channel<'d> {
                fn into_feeder(self) -> Feeder<'d> {
                    Feeder { number: $number, _clock: Channel::new(self.into()) }
                }
            }
        )*};
    }

    channels!(DMA_CH0 0 DMA_CH1 1 DMA_CH2 2 DMA_CH3 3 DMA_CH4 4);

    impl Feeder<'_> {
        pub fn start(&mut self, first_descriptor: usize) -> bool {
            let channel = DMA::regs().ch(self.number);
            fence(Ordering::SeqCst);
            channel.out_conf0().reset();
            channel.out_conf0().modify(|_, w| w.out_rst().set_bit());
            channel.out_conf0().modify(|_, w| {
                w.out_rst().clear_bit().outdscr_burst_en().set_bit().out_data_burst_en().set_bit()
            });
            channel.out_conf1().modify(|_, w| w.out_check_owner().set_bit());
            // SAFETY: it clears the flags that are set, and no other bit.
            channel
                .out_int()
                .clr()
                .write(|w| unsafe { w.bits(channel.out_int().raw().read().bits()) });
            self.select(RMT);
            // SAFETY: the field takes the low bits of an address in internal RAM.
            channel.out_link().write(|w| unsafe { w.outlink_addr().bits(first_descriptor as u32) });
            channel.out_link().modify(|_, w| w.outlink_start().set_bit());

            // A short frame passes straight through the FIFO, and raises a flag instead.
            while channel.outfifo_status().read().outfifo_empty_l3().bit_is_set()
                && channel.out_int().raw().read().bits() == 0
            {}
            // As long as ESP-IDF gives the first words to reach the RMT.
            esp_hal::rom::ets_delay_us(1);
            channel.out_int().raw().read().out_dscr_err().bit_is_clear()
        }

        pub fn stop(&mut self) {
            DMA::regs().ch(self.number).out_link().modify(|_, w| w.outlink_stop().set_bit());
            self.select(NO_PERIPHERAL);
        }

        fn select(&self, peripheral: u8) {
            let select = DMA::regs().ch(self.number).out_peri_sel();
            // SAFETY: both numbers are the manual's.
            select.write(|w| unsafe { w.peri_out_sel().bits(peripheral) });
        }
    }
}

/// Set-up fails before this is used.
#[cfg(not(rmt_has_dma))]
mod feeder {
    use core::marker::PhantomData;

    pub struct Feeder<'d>(PhantomData<&'d ()>);

    pub trait IntoFeeder<'d>: Sized {
        fn into_feeder(self) -> Feeder<'d> {
            Feeder(PhantomData)
        }
    }

    impl<D: esp_hal::dma::DmaChannel> IntoFeeder<'_> for D {}

    impl Feeder<'_> {
        pub fn start(&mut self, _first_descriptor: usize) -> bool {
            false
        }

        pub fn stop(&mut self) {}
    }
}

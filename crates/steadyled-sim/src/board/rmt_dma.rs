//! The virtual board as the port of an RMT strip that DMA feeds.

use steadyled::{ConfigError, RmtConfig, RmtDmaOutput, Strip, StripConfig, port::RmtDmaPort};
use steadyled_wave::MICROSECOND;

use super::{VirtualBoard, VirtualChannel, dma::DmaChannel};
use crate::gdma::GdmaModel;

impl VirtualBoard {
    /// A black strip on RMT channel 3 with DMA, as `steadyled_esp::Rmt::dma_strip` makes one on a chip.
    ///
    /// # Errors
    ///
    /// The same as on a chip. `frame` is out of DMA's reach only if it is larger than the RAM.
    pub fn rmt_dma_strip<'b>(
        &self,
        pin: u8,
        strip: StripConfig,
        rmt: RmtConfig,
        buffer: &'b mut [u8],
        frame: &'static mut [u32],
    ) -> Result<Strip<'b, RmtDmaOutput<VirtualChannel<'_>>>, ConfigError> {
        let port = VirtualChannel { board: self, pin };
        Strip::new(RmtDmaOutput::new(port, rmt, frame)?, strip, buffer)
    }
}

impl VirtualChannel<'_> {
    fn with_dma<R>(&self, f: impl FnOnce(&mut DmaChannel) -> R) -> R {
        let mut hardware = self.board.hardware.borrow_mut();
        f(hardware.rmt_dma.get_or_insert_with(|| {
            let model = GdmaModel::for_rmt(self.board.chip);
            DmaChannel::new(model.expect("the driver refuses an RMT that has no DMA"))
        }))
    }
}

impl RmtDmaPort for VirtualChannel<'_> {
    fn reaches(&self, words: &[u32]) -> bool {
        self.with_dma(|dma| dma.reaches(words))
    }

    /// The chain lies in the board's own RAM, because a host's addresses do not fit a descriptor.
    unsafe fn start_dma(&mut self, words: &[u32], descriptors: &mut [[u32; 3]]) -> bool {
        if descriptors.len() < words.len().div_ceil(steadyled::port::WORDS_PER_DESCRIPTOR) {
            return false;
        }
        // SAFETY: the caller keeps `words` until the RMT has stopped, at the marker that ends them.
        self.with_dma(|dma| unsafe { dma.start(&[words]) });
        self.board.hardware.borrow_mut().spend(MICROSECOND);
        true
    }

    fn stop_dma(&mut self) {
        self.with_dma(DmaChannel::stop);
    }
}

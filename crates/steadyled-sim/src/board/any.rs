//! One type for a strip on any of the virtual board's outputs.

use steadyled::{AnyOutput, LanesOutput, RmtDmaOutput, RmtOutput, SpiOutput, Strip};

use super::{VirtualChannel, VirtualLanes, VirtualSpi};

/// A strip on any output of a board that lives for `'a`, as `steadyled_esp::AnyStrip` is on a chip.
pub type AnyStrip<'a> = Strip<'static, AnyOutput<BoardOutput<'a>>>;

steadyled::__one_of! {
    /// One of the virtual board's outputs, inside an [`AnyStrip`].
    pub enum BoardOutput<'a> {
        Rmt(RmtOutput<VirtualChannel<'a>>),
        RmtDma(RmtDmaOutput<VirtualChannel<'a>>),
        Spi(SpiOutput<VirtualSpi<'a>>),
        Lanes(LanesOutput<VirtualLanes<'a>>),
    }
}

//! One type for a strip on any of the chip's outputs.

use steadyled::{AnyOutput, LanesOutput, RmtDmaOutput, RmtOutput, SpiOutput, Strip};

use crate::{LanesChannel, RmtChannel, RmtDmaChannel, SpiChannel};

/// A strip on any output, with or without a pipeline and double buffering. [`Strip::into_any`] makes
/// one, to pass to a task or to choose the output at run time.
///
/// ```ignore
/// #[embassy_executor::task]
/// async fn glow(mut strip: AnyStrip) {
///     strip.fill(Rgb::GREEN).unwrap();
///     strip.refresh_async().await.unwrap();
/// }
/// ```
pub type AnyStrip = Strip<'static, AnyOutput<ChipOutput>>;

steadyled::__one_of! {
    /// One of the chip's outputs, inside an [`AnyStrip`].
    pub enum ChipOutput {
        Rmt(RmtOutput<RmtChannel<'static>>),
        RmtDma(RmtDmaOutput<RmtDmaChannel<'static>>),
        Spi(SpiOutput<SpiChannel<'static>>),
        Lanes(LanesOutput<LanesChannel<'static>>),
    }
}

// A strip can move to another executor or core.
const _: () = {
    const fn is_send<T: Send>() {}
    is_send::<AnyStrip>();
};

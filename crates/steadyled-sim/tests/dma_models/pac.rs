//! Reads and writes the models with offsets and values that the register crates compose.

use esp32p4::axi_dma;

pub(crate) use crate::access::{load, offset, set};

/// Runs `$body` with a chip's register blocks, laid over plain memory, and `$flags` as the
/// interrupt registers of the rig's out channel.
macro_rules! with_blocks {
    ($rig:expr, |$spi:pat_param, $dma:ident, $flags:pat_param| $body:expr) => {{
        let n = $rig.channel;
        match $rig.chip {
            Chip::Esp32s3 => with_blocks!(esp32s3::dma, $spi, $dma, $flags = $dma.ch(n).out_int(), $body),
            Chip::Esp32c3 => with_blocks!(esp32c3::dma, $spi, $dma, $flags = $dma.int_ch(n), $body),
            Chip::Esp32c5 => with_blocks!(esp32c5::dma, $spi, $dma, $flags = $dma.out_int_ch(n), $body),
            Chip::Esp32c6 => with_blocks!(esp32c6::dma, $spi, $dma, $flags = $dma.out_int_ch(n), $body),
            Chip::Esp32h2 => with_blocks!(esp32h2::dma, $spi, $dma, $flags = $dma.out_int_ch(n), $body),
            Chip::Esp32p4 if $rig.for_rmt => {
                with_blocks!(esp32p4::ahb_dma, $spi, $dma, $flags = $dma.out_int_ch(n), $body)
            }
            Chip::Esp32p4 => {
                with_blocks!(esp32p4::axi_dma, $spi, $dma, $flags = $dma.ch(n).out_int(), $body)
            }
            other => panic!("the {other} has no GDMA"),
        }
    }};
    ($pac:ident::$module:ident, $spi:pat_param, $dma:ident, $flags:pat_param = $of:expr, $body:expr) => {{
        let blocks: ($pac::spi2::RegisterBlock, $pac::$module::RegisterBlock) =
            // SAFETY: the blocks hold only integers in cells, for which zero is valid.
            unsafe { std::mem::zeroed() };
        let ($spi, $dma) = (&blocks.0, &blocks.1);
        let $flags = $of;
        $body
    }};
}

/// Gives the ESP32-P4's AXI channels the name that other controllers have for theirs.
pub trait AxiChannels {
    fn ch(&self, n: usize) -> &axi_dma::OUT_CH;
}

impl AxiChannels for axi_dma::RegisterBlock {
    fn ch(&self, n: usize) -> &axi_dma::OUT_CH {
        self.out_ch(n)
    }
}

/// Likewise for their link register.
pub trait AxiLink {
    fn out_link(&self) -> &axi_dma::out_ch::OUT_LINK1;
}

impl AxiLink for axi_dma::OUT_CH {
    fn out_link(&self) -> &axi_dma::out_ch::OUT_LINK1 {
        self.out_link1()
    }
}

/// Checks a register against its crate's reset value.
macro_rules! assert_reset {
    ($model:expr, $block:ident, $($register:expr),*) => {$(
        $register.reset();
        let found = $model.read(offset!($block, $register));
        assert_eq!(found, $register.read().bits(), stringify!($register));
    )*};
}

pub(crate) use {assert_reset, with_blocks};

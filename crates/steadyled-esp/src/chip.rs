//! What differs between the chips.

use core::ops::Range;

use esp_hal::gpio::{InputSignal, OutputSignal};
use steadyled::{Chip, port::RmtLayout};

macro_rules! chip {
    ($chip:ident, $ram:expr, $($signal:ident)*) => {
        /// The chip that the features name.
        pub const CHIP: Chip = Chip::$chip;
        pub const INTERNAL_RAM: Range<usize> = $ram;
        /// By sending channel.
        pub const RMT_OUTPUTS: &[OutputSignal] = &[$(OutputSignal::$signal),*];
        /// By receiving channel, from [`FIRST_RMT_RECEIVER`] on.
        pub const RMT_INPUTS: &[InputSignal] = &[$(InputSignal::$signal),*];
    };
}

cfg_select! {
    feature = "esp32" => {
        chip!(Esp32, 0x3ffa_e000..0x4000_0000,
            RMT_SIG_0 RMT_SIG_1 RMT_SIG_2 RMT_SIG_3 RMT_SIG_4 RMT_SIG_5 RMT_SIG_6 RMT_SIG_7);
    }
    feature = "esp32s3" => {
        chip!(Esp32s3, 0x3fc8_8000..0x3fd0_0000, RMT_SIG_0 RMT_SIG_1 RMT_SIG_2 RMT_SIG_3);
    }
    feature = "esp32c3" => {
        chip!(Esp32c3, 0x3fc8_0000..0x3fce_0000, RMT_SIG_0 RMT_SIG_1);
    }
    feature = "esp32c6" => {
        chip!(Esp32c6, 0x4080_0000..0x4088_0000, RMT_SIG_0 RMT_SIG_1);
    }
    _ => {
        compile_error!("steadyled-esp needs one of the features esp32, esp32s3, esp32c3 and esp32c6");
    }
}

pub const FIRST_RMT_RECEIVER: u8 = RmtLayout::of(CHIP).first_receiver();

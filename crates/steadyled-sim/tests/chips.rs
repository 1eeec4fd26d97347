//! `Chip` is non-exhaustive, so the compiler does not notice a chip that lacks a model. These do.

use steadyled::Chip;
use steadyled_sim::{
    VirtualBoard,
    gdma::GdmaModel,
    rmt::{Quirks, RmtModel},
    spi::SpiModel,
};

#[test]
fn each_has_a_virtual_board() {
    for &chip in Chip::ALL {
        assert_eq!(VirtualBoard::new(chip).recording().violations, [""; 0], "{chip}");
    }
}

#[test]
fn each_has_a_model_of_its_rmt() {
    for &chip in Chip::ALL {
        assert!(RmtModel::new(chip, Quirks::default()).tx_channels() > 0, "{chip}");
    }
}

#[test]
fn each_but_the_esp32_has_a_model_of_its_spi() {
    for &chip in Chip::ALL {
        assert_eq!(SpiModel::new(chip).is_some(), chip != Chip::Esp32, "{chip}");
    }
}

#[test]
fn each_has_a_model_of_the_dma_for_its_spi_and_its_lanes() {
    for &chip in Chip::ALL {
        assert_eq!(GdmaModel::new(chip).is_some(), chip != Chip::Esp32, "{chip}");
        assert_eq!(GdmaModel::for_lanes(chip).is_some(), chip.facts().lanes.is_some(), "{chip}");
    }
}

//! The flags that describe a strip.

use clap::{Args, value_parser};
use steadyled::{ColorOrder, Model};

use super::one_of;

/// The strip at the end of the wire.
#[derive(Args, Default)]
pub struct StripArgs {
    /// The number of LEDs on the strip, 1 to 10000
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=10_000))]
    pub leds: Option<u16>,
    /// The colour order on the wire, such as GRB or GRBW
    #[arg(long)]
    pub order: Option<ColorOrder>,
    /// The type of LED, which sets the timing limits and the usual colour order
    #[arg(long, ignore_case = true, value_parser = one_of(Model::ALL, |model| model.id().into()))]
    pub model: Option<Model>,
}

//! The flags that describe a strip.

use clap::{Args, value_parser};
use steadyled::{ColorOrder, Model};
use steadyled_wave::Options;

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

impl StripArgs {
    /// What the flags say of the strip. The rest is left open.
    pub fn options(&self) -> Options {
        let options = self.model.into_iter().fold(Options::default(), Options::with_model);
        let options = self.order.into_iter().fold(options, Options::with_order);
        self.leds.map(usize::from).into_iter().fold(options, Options::with_leds)
    }

    pub fn is_given(&self) -> bool {
        self.leds.is_some() || self.order.is_some() || self.model.is_some()
    }
}

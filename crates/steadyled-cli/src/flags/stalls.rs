//! `--stall` and `--every`.

use anyhow::{Result, anyhow};
use clap::Args;
use steadyled_sim::Stalls;
use steadyled_wave::{MICROSECOND, Picos, SECOND, Span};

use crate::shared::duration;

/// Times at which the CPU does nothing else, as during a flash write.
#[derive(Args, Default)]
pub struct StallArgs {
    /// Hold up the CPU as Wi-Fi would, for this long, such as 200us: up to 1s. Needs --every
    #[arg(long, value_name = "TIME", requires = "every")]
    #[arg(value_parser = |text: &str| duration::parse(text, 0..=SECOND))]
    stall: Option<Picos>,
    /// The time from the start of one stall to the start of the next, such as 5ms: 10us to 60s
    #[arg(long, value_name = "TIME", requires = "stall")]
    #[arg(value_parser = |text: &str| duration::parse(text, 10 * MICROSECOND..=60 * SECOND))]
    every: Option<Picos>,
}

impl StallArgs {
    pub fn stalls(&self) -> Result<Stalls> {
        let Some((length, every)) = self.stall.zip(self.every) else { return Ok(Stalls::none()) };
        Stalls::periodic(length, every).map_err(|_| {
            let (length, every) = (Span(length), Span(every));
            anyhow!(
                "--stall ({length}) must be shorter than --every ({every}), or the CPU never runs"
            )
        })
    }

    /// The end of a title, empty without stalls.
    pub fn describe(&self) -> String {
        self.stall.zip(self.every).map_or_else(String::new, |(length, every)| {
            format!(", stalled for {} every {}", Span(length), Span(every))
        })
    }
}

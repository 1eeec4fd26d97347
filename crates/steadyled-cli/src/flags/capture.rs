//! The flags that name a recording.

use std::path::PathBuf;

use clap::Args;
use steadyled_wave::{ReadOptions, parse_rate};

#[derive(Args)]
pub struct CaptureArgs {
    /// The recording: sigrok .sr, DSView .dsl, VCD, CSV, or a file or folder of Saleae's binary export
    #[arg(value_name = "FILE")]
    pub file: PathBuf,
    /// Take this channel only [default: every channel that changes]
    #[arg(long, value_name = "NAME")]
    channel: Option<String>,
    /// The sample rate, such as 24MHz, for a file that states none or a wrong one
    #[arg(long, value_name = "RATE", value_parser = rate)]
    rate: Option<u64>,
}

fn rate(text: &str) -> Result<u64, &'static str> {
    parse_rate(text).ok_or("write a rate from 1 Hz to 1000 GHz, such as 24MHz or 500kSa/s")
}

impl CaptureArgs {
    pub fn options(&self) -> ReadOptions {
        let options = self.channel.iter().fold(ReadOptions::default(), ReadOptions::with_channel);
        self.rate.into_iter().fold(options, ReadOptions::with_rate)
    }
}

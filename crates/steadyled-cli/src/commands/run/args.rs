//! The flags of `steadyled run`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, value_parser};
use steadyled_wave::{MILLISECOND, Options, Picos};

use super::{costs::CostArgs, input::InputArgs};
use crate::{
    commands::help,
    flags::{DeviceArgs, SaveArgs, StallArgs, StripArgs},
    shared::duration::{self, LONGEST_WIFI_RUN},
};

#[derive(Args)]
#[command(after_help = help::RUN)]
#[command(mut_group("DeviceArgs", |group| group.requires("wifi")))]
#[command(mut_group("WifiArgs", |group| group.requires("wifi")))]
pub struct RunArgs {
    /// The ELF file that `cargo build` or `cargo xtask firmware` made, not a .bin image
    #[arg(value_name = "FIRMWARE.elf")]
    pub firmware: PathBuf,
    /// The time to run, on the chip's clock: 1ms to 60s [default: 5s]. With --wifi, up to 100 days [default: until Ctrl-C]
    #[arg(long = "for", value_name = "TIME", value_parser = time)]
    pub time: Option<Picos>,
    #[command(flatten)]
    pub inputs: InputArgs,
    /// Show each pin's pulse widths, and do not judge it as an LED signal
    #[arg(long, conflicts_with = "StripArgs")]
    pub raw: bool,
    #[command(flatten)]
    pub strip: StripArgs,
    #[command(flatten)]
    pub stalls: StallArgs,
    #[command(flatten)]
    pub costs: CostArgs,
    #[command(flatten)]
    pub save: SaveArgs,
    /// Print the report as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Run in real time, with a flash, restarts and a stand-in radio that this computer's ports lead to
    #[arg(long, conflicts_with_all = ["raw", "SaveArgs"], help_heading = "With Wi-Fi")]
    pub wifi: bool,
    #[command(flatten, next_help_heading = "With Wi-Fi")]
    pub device: DeviceArgs,
    #[command(flatten)]
    pub conditions: WifiArgs,
}

/// What happens to a device with Wi-Fi.
#[derive(Args)]
pub struct WifiArgs {
    /// The ELF file of an image that an update will bring; may be repeated
    #[arg(long, value_name = "ELF")]
    pub next: Vec<PathBuf>,
    /// Run up to N times as fast as real time while nothing is talking to the device: 1 to 1000
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=1000))]
    pub speed: u32,
    /// Write every frame of the run to this file, one JSON object a line
    #[arg(long, value_name = "FILE")]
    pub frame_log: Option<PathBuf>,
    /// Print the chip's time this often, such as 10ms, so that a script can keep step with it
    #[arg(long, value_name = "TIME", value_parser = time)]
    pub tick: Option<Picos>,
    /// Ping the device this often, such as 1s
    #[arg(long, value_name = "TIME", value_parser = time)]
    pub ping: Option<Picos>,
    /// Never report every Nth frame as sent, nor those that wait when the radio stops
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub skip_tx_done: Option<u32>,
    /// Lose this share of the frames, each way: 0 to 100
    #[arg(long, value_name = "PERCENT", value_parser = value_parser!(u8).range(..=100))]
    pub lose_frames: Option<u8>,
    /// Lose the first N frames that the device sends
    #[arg(long, value_name = "N")]
    pub lose_first: Option<u32>,
    /// Throw the device off its network at this time of the run; may be repeated
    #[arg(long, value_name = "TIME", value_parser = time)]
    pub drop_network: Vec<Picos>,
    /// Refuse the device's first N tries to join
    #[arg(long, value_name = "N")]
    pub refuse_joins: Option<u32>,
    /// Seed the chip's random numbers and the losses [default: a random one]
    #[arg(long, value_name = "N")]
    pub seed: Option<u32>,
}

fn time(text: &str) -> Result<Picos> {
    duration::parse(text, MILLISECOND..=LONGEST_WIFI_RUN)
}

impl RunArgs {
    /// The end of a title: what holds up the CPU.
    pub fn describe_delays(&self) -> String {
        self.costs.describe() + &self.stalls.describe()
    }

    /// What is known of the strip. Without `--model`, it is the one that the driver assumes.
    pub fn options(&self) -> Options {
        self.strip.options().with_model(self.strip.model.unwrap_or_default())
    }
}

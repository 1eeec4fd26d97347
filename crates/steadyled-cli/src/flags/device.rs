//! The flags that `serve` and `run --wifi` share: a virtual device's flash, and its ports.

use std::{
    io,
    net::{IpAddr, Ipv4Addr, SocketAddr},
    path::PathBuf,
};

use anyhow::{Error, anyhow};
use clap::Args;
use steadyled_controller::{artnet, ddp, e131, listener::Protocol, live::WLED_PORT};
use steadyled_net::arduino_ota;

#[derive(Args)]
pub struct DeviceArgs {
    /// Keep the flash in DIR/flash.bin, so that settings and updates outlast the command
    #[arg(long, value_name = "DIR")]
    pub data: Option<PathBuf>,
    /// The address to listen on
    #[arg(long, value_name = "ADDR", default_value_t = IpAddr::V4(Ipv4Addr::LOCALHOST))]
    pub bind: IpAddr,
    /// The TCP port of the web page and the API
    #[arg(long, value_name = "N", default_value_t = 8080)]
    pub http_port: u16,
    /// The UDP port for live pixels by DDP
    #[arg(long, value_name = "N", default_value_t = ddp::PORT)]
    pub ddp_port: u16,
    /// The UDP port for live pixels by E1.31 (sACN)
    #[arg(long, value_name = "N", default_value_t = e131::PORT)]
    pub e131_port: u16,
    /// The UDP port for live pixels by Art-Net
    #[arg(long, value_name = "N", default_value_t = artnet::PORT)]
    pub artnet_port: u16,
    /// The UDP port for live pixels by WLED's WARLS, DRGB, DRGBW and DNRGB
    #[arg(long, value_name = "N", default_value_t = WLED_PORT)]
    pub wled_port: u16,
    /// The UDP port for updates by ArduinoOTA
    #[arg(long, value_name = "N", default_value_t = arduino_ota::PORT)]
    pub ota_port: u16,
    /// Start as a new device, with its set-up portal. This resets what DIR holds
    #[arg(long)]
    pub setup: bool,
}

impl DeviceArgs {
    /// A protocol's name, its flag, and the port that this chooses.
    pub fn live_port(&self, protocol: Protocol) -> (&'static str, &'static str, u16) {
        match protocol {
            Protocol::Ddp => ("DDP", "ddp", self.ddp_port),
            Protocol::E131 => ("E1.31", "e131", self.e131_port),
            Protocol::ArtNet => ("Art-Net", "artnet", self.artnet_port),
            Protocol::Wled => ("WLED UDP", "wled", self.wled_port),
        }
    }

    /// The refusal of the port that `--{flag}-port` chooses.
    pub fn cannot_listen(&self, flag: &str, port: u16, error: io::Error) -> Error {
        let address = SocketAddr::new(self.bind, port);
        anyhow!("cannot listen on {address}: {error}; see --bind and --{flag}-port")
    }
}

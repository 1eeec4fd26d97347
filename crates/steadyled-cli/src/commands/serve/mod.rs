//! `steadyled serve`: the controller's logic on this computer, with a virtual board.

mod leds;
mod sockets;

use std::{convert::Infallible, net::Ipv4Addr};

use anyhow::{Context, Error, Result, bail, ensure};
use clap::{Args, value_parser};
use embassy_futures::{
    join::join3,
    select::{Either, select},
};
use embassy_time::Instant;
use embedded_storage_async::nor_flash::NorFlash;
use steadyled_controller::{
    controller::{Buffers, Controller, NAME, VERSION},
    listener::{self, Protocol},
    settings::{LONGEST_STRIP, max_leds_with_white},
};
use steadyled_net::{
    admin::AdminSecret,
    arduino_ota,
    boot::Bootloader,
    device::{Device, Identity},
    flash::Gated,
    http,
    keeper::Keeper,
    program,
    storage::Storage,
    wifi::{self, ScriptedNetwork, ScriptedRadio},
};
use steadyled_programs::Board;
use steadyled_sim::VirtualBoard;

use self::{leds::Tally, sockets::Sockets};
use super::help;
use crate::{files::flash::FlashFile, flags::DeviceArgs, shared::terminal::say};

const BOARD: Board = Board::from_id("esp32c3-devkit").unwrap();
/// A locally administered address, so that it is no real device's.
const MAC: [u8; 6] = [0x02, 0x00, 0x00, 0x51, 0xea, 0xd1];

#[derive(Args)]
#[command(after_help = help::SERVE)]
pub struct ServeArgs {
    #[command(flatten)]
    device: DeviceArgs,
    /// Set the first output's LEDs, 1 to 2000
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=LONGEST_STRIP as i64))]
    leds: Option<u16>,
    /// Set the admin password, without which updates and settings are off
    #[arg(long, value_name = "PASSWORD")]
    admin_password: Option<String>,
    /// Put one more made-up network in range, an open one
    #[arg(long, value_name = "NAME", value_parser = network_name)]
    nearby: Option<String>,
}

fn network_name(text: &str) -> Result<String> {
    ensure!((1..=32).contains(&text.len()), "a network's name has 1 to 32 bytes");
    Ok(text.into())
}

pub fn run(args: &ServeArgs) -> Result<Infallible> {
    let admin = args.admin_password.as_deref().map(AdminSecret::new).transpose()?;
    // First, so that a port that is taken leaves no half-made flash file behind.
    let mut sockets = Sockets::bind(&args.device)?;
    let mut flash = FlashFile::open(args.device.data.as_deref(), BOARD.chip())?;
    log::set_logger(&Logger).map_err(Error::msg)?;
    log::set_max_level(log::LevelFilter::Info);

    let mut networks = ScriptedRadio::NEIGHBOURHOOD.to_vec();
    networks.extend(args.nearby.clone().map(|name| ScriptedNetwork::new(name.leak(), "", -85)));
    let mut first = Some((args, admin));
    loop {
        let run = run_until_restart(&mut flash, &mut sockets, &networks, first.take());
        futures_lite::future::block_on(run)?;
    }
}

/// One run of the device, from power-on to its restart. `first` holds what the flags ask for.
async fn run_until_restart(
    file: &mut FlashFile,
    sockets: &mut Sockets,
    networks: &[ScriptedNetwork],
    first: Option<(&ServeArgs, Option<AdminSecret>)>,
) -> Result<()> {
    let (board, tally) = (VirtualBoard::new(BOARD.chip()), Tally::default());
    let is_new = file.is_new();
    let stall = |time| {
        board.stall(time);
        tally.count_stall(time);
    };
    let mut flash = Gated::new(file.as_chip(stall), board.flash_gate());
    let slot = Bootloader::Plain.power_on(&mut flash, BOARD.chip()).await;
    let slot = slot?.context("the flash file holds no image to start")?;

    let (program, version, chip) = (NAME, VERSION, BOARD.chip());
    let device =
        Device::new(Identity { program, version, board: BOARD.id(), chip, mac: MAC, random });
    let (storage, mut buffers) = (
        Storage::open(flash, chip, slot).await,
        Box::<Buffers<{ max_leds_with_white(BOARD.chip()) }>>::default(),
    );
    let controller = Controller::new(&device, BOARD, &mut buffers);
    controller.preview.set(Some(&tally));
    program::load(&device, &controller, &storage).await;
    let mut keeper = Keeper::new(&device, &controller, &storage, Instant::now());
    if let Some((args, admin)) = first {
        apply(args, admin, is_new, &controller, &mut keeper).await?;
        sockets.announce();
    }
    say(&format!("started from ota_{}", slot as u8));

    let own = sockets.ipv4();
    let mut radio = ScriptedRadio::new(networks, own.unwrap_or(Ipv4Addr::LOCALHOST));
    // On loopback nothing is joined, so that nothing leaves this computer.
    let multicast = own.filter(|address| !address.is_loopback());
    let tcp = edge_nal_std::Stack::new();
    let [e131, artnet, wled] =
        [Protocol::E131, Protocol::ArtNet, Protocol::Wled].map(|it| sockets.live.of(it));
    controller.live.update(|live| live.wled_port = wled.address.port());
    let services = join3(
        listener::serve(&controller, &sockets.live, &e131.socket, &artnet.socket, |_| multicast),
        wifi::run(&device, &mut radio),
        arduino_ota::serve(&device, &storage, &mut sockets.ota, &tcp),
    );
    // Each restart leaks the strip's buffers, about 50 kB.
    let work = Box::pin(select(leds::run(&controller, &board, &tally), services));
    let until_restart = Box::pin(http::serve(&mut keeper, &sockets.http));
    if let Either::First(Either::First(Err(error))) = select(work, until_restart).await {
        bail!("cannot drive the strip: {error}");
    }
    let resends = controller.health.with(|health| health.stats.resends);
    say(&format!("restarting after {resends} resends, {tally}"));
    Ok(())
}

/// Saves what the flags set, as the owner would on the page.
async fn apply<'a>(
    args: &ServeArgs,
    admin: Option<AdminSecret>,
    is_new: bool,
    controller: &Controller<'a>,
    keeper: &mut Keeper<'_, Controller<'a>, impl NorFlash>,
) -> Result<()> {
    if args.device.setup {
        keeper.factory_reset().await?;
    }
    let saved = (controller.device.settings.get(), controller.settings.get());
    let (mut device, mut own) = saved.clone();
    device.admin = admin.or(device.admin);
    own.strip.leds = args.leds.unwrap_or(own.strip.leds);
    if is_new && !args.device.setup {
        // A virtual strip has no supply to protect.
        own.strip.max_ma = 0;
    }
    if !args.device.setup {
        device.network.get_or_insert_with(|| ScriptedRadio::NEIGHBOURHOOD[0].credentials());
    }
    if (&device, own) == (&saved.0, saved.1) {
        return Ok(());
    }
    own.check(BOARD)?;
    Ok(keeper.save_settings(device, own).await?)
}

fn random(bytes: &mut [u8]) {
    getrandom::fill(bytes).expect("the system gives random numbers");
}

struct Logger;

impl log::Log for Logger {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.target().starts_with("steadyled")
    }

    fn log(&self, record: &log::Record<'_>) {
        if self.enabled(record.metadata()) {
            say(&record.args().to_string());
        }
    }

    fn flush(&self) {}
}

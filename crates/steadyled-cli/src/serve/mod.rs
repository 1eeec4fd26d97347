//! `steadyled serve`: the controller's logic on this computer, with a virtual board.

pub mod flash_file;
mod leds;
mod sockets;

use std::{convert::Infallible, net::Ipv4Addr, ops::Deref};

use clap::{Args, value_parser};
use embassy_futures::{
    join::{join, join3},
    select::{Either, select},
};
use embedded_storage_async::nor_flash::NorFlash;
use steadyled_controller::{
    admin::AdminSecret,
    arduino_ota,
    boot::Bootloader,
    ddp,
    device::{Buffers, Device, Identity},
    e131,
    flash::Gated,
    http,
    settings::{MAX_LEDS, Settings},
    storage::Storage,
    wifi::{self, ScriptedRadio},
};
use steadyled_programs::Board;
use steadyled_sim::VirtualBoard;

use self::{flash_file::FlashFile, leds::Tally, sockets::Sockets};
use crate::{device_args::DeviceArgs, help, terminal::say};

const BOARD: Board = Board::from_id("esp32c3-devkit").unwrap();
/// A locally administered address, so that it is no real device's.
const MAC: [u8; 6] = [0x02, 0x00, 0x00, 0x51, 0xea, 0xd1];

#[derive(Args)]
#[command(after_help = help::SERVE)]
pub struct ServeArgs {
    #[command(flatten)]
    device: DeviceArgs,
    /// Set the number of LEDs, 1 to 2000
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MAX_LEDS as i64))]
    leds: Option<u16>,
    /// Set the admin password, without which updates and settings are off
    #[arg(long, value_name = "PASSWORD")]
    admin_password: Option<String>,
}

impl Deref for ServeArgs {
    type Target = DeviceArgs;

    fn deref(&self) -> &DeviceArgs {
        &self.device
    }
}

pub fn run(args: &ServeArgs) -> Result<Infallible, String> {
    let admin = args.admin_password.as_deref().map(AdminSecret::new).transpose();
    let admin = admin.map_err(|error| error.to_string())?;
    // First, so that a port that is taken leaves no half-made flash file behind.
    let mut sockets = Sockets::bind(args)?;
    let mut flash = FlashFile::open(args.data.as_deref(), BOARD.chip())?;
    log::set_logger(&Logger).map_err(|error| error.to_string())?;
    log::set_max_level(log::LevelFilter::Info);

    let mut first = Some((args, admin));
    loop {
        futures_lite::future::block_on(live_once(&mut flash, &mut sockets, first.take()))?;
    }
}

/// One run of the device, from power-on to its restart. `first` holds what the flags ask for.
async fn live_once(
    file: &mut FlashFile,
    sockets: &mut Sockets,
    first: Option<(&ServeArgs, Option<AdminSecret>)>,
) -> Result<(), String> {
    let (board, tally) = (VirtualBoard::new(BOARD.chip()), Tally::default());
    let is_new = file.is_new();
    let mut flash = Gated::new(file.on(&board, &tally), board.flash_gate());
    let slot = Bootloader::Plain.power_on(&mut flash, BOARD.chip()).await;
    let slot =
        slot.map_err(|error| error.to_string())?.ok_or("the flash file holds no image to start")?;

    let identity = Identity { board: BOARD, mac: MAC, random };
    let storage = Storage::open(flash, identity, slot).await;
    let (settings, state) = storage.load().await;
    // Each restart leaks these and the strip's buffers, about 70 kB.
    let device = Device::new(identity, settings, state, Box::leak(Box::new(Buffers::new())));
    if let Some((args, admin)) = first {
        apply(args, admin, is_new, &device, &storage).await?;
        sockets.announce();
    }
    say(&format!("started from ota_{}", slot as u8));

    let own = sockets.ipv4();
    let mut radio =
        ScriptedRadio::new(ScriptedRadio::NEIGHBOURHOOD, own.unwrap_or(Ipv4Addr::LOCALHOST));
    // On loopback nothing is joined, so that nothing leaves this computer.
    let multicast = own.filter(|address| !address.is_loopback());
    let live = join(
        ddp::serve(&device, &mut sockets.ddp),
        e131::serve(&device, &mut sockets.e131, |_| multicast),
    );
    let services = join3(
        http::serve(&device, &storage, &sockets.http),
        wifi::run(&device, &mut radio),
        storage.run(&device),
    );
    let tcp = edge_nal_std::Stack::new();
    let ota = arduino_ota::serve(&device, &storage, &mut sockets.ota, &tcp);
    let restart = async {
        device.restart.wait().await;
        storage.save_state(&device).await
    };
    let strip = leds::run(&device, &board, &tally);
    let work = async { select(strip, join3(live, services, ota)).await };
    match select(Box::pin(work), restart).await {
        Either::First(Either::First(Err(error))) => {
            return Err(format!("cannot drive the strip: {error}"));
        }
        Either::Second(Err(error)) => log::warn!("the state is not saved: {error}"),
        _ => {}
    }
    let resends = device.health.with(|health| health.stats.resends);
    say(&format!("restarting after {resends} resends, {tally}"));
    Ok(())
}

/// Saves what the flags set, as the owner would on the page.
async fn apply(
    args: &ServeArgs,
    admin: Option<AdminSecret>,
    is_new: bool,
    device: &Device,
    storage: &Storage<impl NorFlash>,
) -> Result<(), String> {
    if args.setup {
        storage.factory_reset(device).await.map_err(|error| error.to_string())?;
    }
    let saved = device.settings.get();
    let mut settings = Settings { admin: admin.or(saved.admin), ..saved.clone() };
    settings.strip.leds = args.leds.unwrap_or(saved.strip.leds);
    if is_new || args.setup {
        // A virtual strip has no supply to protect.
        settings.strip.max_ma = 0;
    }
    if !args.setup {
        settings.network.get_or_insert_with(|| ScriptedRadio::NEIGHBOURHOOD[0].credentials());
    }
    if settings == saved {
        return Ok(());
    }
    storage.save_settings(device, settings).await.map_err(|error| error.to_string())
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

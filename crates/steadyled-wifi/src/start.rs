//! The order in which a device starts.

use embassy_executor::Spawner;
use embassy_futures::block_on;
use esp_hal::{
    clock::CpuClock,
    efuse::{self, InterfaceMacAddress},
    peripherals::{FLASH, FROM_CPU_INTR0, RTC_TIMER, TIMG0, WIFI},
    rng::Rng,
    timer::timg::TimerGroup,
};
use esp_storage::FlashStorage;
use static_cell::StaticCell;
use steadyled_esp::{CHIP, flash_gate};
use steadyled_net::{
    boot::{self, Start},
    device::{Device, Identity},
    flash::Gated,
    image::UPDATABLE_MARK,
    program::{self, Program},
};

use crate::{
    logger,
    network::{Network, Storage},
    radio,
    system::{self, FACTS, spawn},
};

/// Starts the chip, Wi-Fi, the set-up portal and updates. It is the first line of `main`.
///
/// | Form | For a program with |
/// |---|---|
/// | `start!(spawner => wifi, p)` | nothing of its own |
/// | `start!(spawner, settings: Look => wifi, p)` | [`Settings`](crate::Settings) of the type `Look` |
/// | `start!(spawner, settings: Look, routes: ROUTES => wifi, p)` | and a slice of [`Route`](crate::Route)s; `settings` may be left out |
///
/// It declares two variables with the names after the arrow: a [`Wifi`](crate::Wifi), and esp-hal's
/// peripherals less those that it takes (`WIFI`, `FLASH`, `TIMG0`, `RTC_TIMER` and `FROM_CPU_INTR0`).
/// It calls `esp_hal::init` itself, so that an update's trial is on record before the program can
/// touch anything that might crash. The program's name and version are those in its `Cargo.toml`.
///
/// All tasks share `main`'s executor. One that does not `await` for 15 s restarts the device.
///
/// This program has settings and routes. [The crate's page](crate) has one without.
///
/// ```ignore
/// #![no_std]
/// #![no_main]
///
/// use core::fmt::Write;
///
/// use embassy_executor::Spawner;
/// use serde::{Deserialize, Serialize};
/// use steadyled_wifi::{Route, Settings};
///
/// #[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
/// struct Look {
///     brightness: u8,
///     mirrored: bool,
/// }
///
/// impl Settings for Look {
///     fn check(&self) -> Result<(), &'static str> {
///         if self.brightness > 200 { Err("the supply allows a brightness of 200") } else { Ok(()) }
///     }
/// }
///
/// const ROUTES: &[Route<Look>] = &[
///     Route::get("/level", |_, look, reply| Ok(write!(reply, "{}", look.get().brightness)?)),
///     Route::post("/level", |request, look, _| {
///         let level = request.query("to")?;
///         look.update(|look| look.brightness = level);
///         Ok(())
///     }),
/// ];
///
/// #[esp_rtos::main]
/// async fn main(spawner: Spawner) -> ! {
///     steadyled_wifi::start!(spawner, settings: Look, routes: ROUTES => wifi, _p);
///     let mut look = wifi.settings().get();
///     loop {
///         look = wifi.settings().changed_from(&look).await;
///         log::info!("the brightness is {}", look.brightness);
///     }
/// }
/// ```
#[macro_export]
macro_rules! start {
    ($spawner:expr $(, settings: $settings:ty)? $(, routes: $routes:expr)? => $wifi:ident, $p:ident) => {
        $crate::__start_program!(
            $spawner,
            $crate::port::Setup::new(env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION")),
            $crate::port::UserProgram<$crate::__first!($($settings,)? (),)>,
            |_| $crate::port::UserProgram::new($crate::__first!($($routes,)? &[],))
            => network, program, $p
        );
        let $wifi = $crate::Wifi::new(network, &program.settings);
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __first {
    ($first:tt, $($rest:tt)*) => {
        $first
    };
    (&[],) => {
        &[]
    };
}

/// Starts any `Program`, which `$make` makes of the `Device`. A task cannot be generic, so the web
/// server's is declared here.
#[doc(hidden)]
#[macro_export]
macro_rules! __start_program {
    ($spawner:expr, $setup:expr, $type:ty, $make:expr => $network:ident, $program:ident, $p:ident) => {
        let $p = $crate::port::init();
        let ($network, $program) = {
            $crate::port::esp_bootloader_esp_idf::esp_app_desc!();
            static __PROGRAM: $crate::port::static_cell::StaticCell<$type> =
                $crate::port::static_cell::StaticCell::new();

            #[::embassy_executor::task]
            async fn __serve(
                network: &'static $crate::port::Network,
                program: &'static $type,
            ) -> ! {
                $crate::port::serve(network, program).await
            }

            let taken = $crate::port::Peripherals {
                wifi: $p.WIFI,
                flash: $p.FLASH,
                timers: $p.TIMG0,
                rtc: $p.RTC_TIMER,
                interrupt: $p.FROM_CPU_INTR0,
            };
            let spawner = $spawner;
            let started = $crate::port::Started::new(spawner, taken, $setup);
            let program = &*__PROGRAM.init(($make)(started.device));
            let network = started.run(program);
            $crate::port::spawn(spawner, __serve(network, program));
            (network, program)
        };
    };
}

pub fn init() -> esp_hal::peripherals::Peripherals {
    esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()))
}

pub struct Peripherals {
    pub wifi: WIFI<'static>,
    pub flash: FLASH<'static>,
    pub timers: TIMG0<'static>,
    pub rtc: RTC_TIMER<'static>,
    pub interrupt: FROM_CPU_INTR0<'static>,
}

#[derive(Clone, Copy)]
pub struct Setup {
    pub program: &'static str,
    pub version: &'static str,
    pub board: &'static str,
    /// How many packets the radio holds while the program is busy.
    pub burst_packets: usize,
}

impl Setup {
    pub const fn new(program: &'static str, version: &'static str) -> Self {
        Self { program, version, board: CHIP.id(), burst_packets: 8 }
    }
}

/// A device that has all but its program and its radio.
pub struct Started {
    pub device: &'static Device,
    storage: &'static Storage,
    spawner: Spawner,
    wifi: WIFI<'static>,
    burst_packets: usize,
}

impl Started {
    // Its locals must not stay on the stack under `main`.
    #[inline(never)]
    pub fn new(spawner: Spawner, p: Peripherals, setup: Setup) -> Self {
        static DEVICE: StaticCell<Device> = StaticCell::new();
        static STORAGE: StaticCell<Storage> = StaticCell::new();

        let watchdog = system::start_watchdog(p.rtc);
        let (mut flash, slot) =
            (Gated::new(FlashStorage::new(p.flash), flash_gate()), system::slot());
        // A new image's trial is on record before anything else can crash.
        let start = block_on(boot::begin(&mut flash, slot));
        if start == Ok(Start::Restart) {
            esp_hal::system::software_reset();
        }
        core::hint::black_box(UPDATABLE_MARK);

        logger::start();
        let Setup { program, version, board, burst_packets } = setup;
        log::info!("{program} {version} on {board}");
        if let Err(error) = start {
            log::error!("{error}");
        }
        esp_alloc::heap_allocator!(#[esp_hal::ram(reclaimed)] size: FACTS.heap_kib[0] * 1024);
        if FACTS.heap_kib[1] > 0 {
            esp_alloc::heap_allocator!(size: FACTS.heap_kib[1] * 1024);
        }
        esp_rtos::start(TimerGroup::new(p.timers).timer0, p.interrupt);
        spawn(spawner, system::feed(watchdog));
        spawn(spawner, logger::print_between_frames());

        let mut mac = [0; 6];
        mac.copy_from_slice(efuse::interface_mac_address(InterfaceMacAddress::Station).as_bytes());
        // The generator draws on the radio's noise, and nothing asks it before the radio is on.
        let random = |bytes: &mut [u8]| Rng::new().read(bytes);
        let identity = Identity { program, version, board, chip: CHIP, mac, random };
        let device = DEVICE.init_with(|| Device::new(identity));
        let storage = STORAGE.init_with(|| block_on(Storage::open(flash, CHIP, slot)));
        Self { device, storage, spawner, wifi: p.wifi, burst_packets }
    }

    /// Loads the settings, which name the radio's country, and starts the radio.
    #[inline(never)]
    pub fn run<P: Program>(self, program: &P) -> &'static Network {
        let Self { device, storage, spawner, wifi, burst_packets } = self;
        block_on(program::load(device, program, storage));
        if let Some(warning) = program.warning() {
            log::warn!("{warning}");
        }
        // No frame is on the wire yet, and the program may hang, or take the serial port's pins.
        logger::flush();
        let radio = radio::start(wifi, device, burst_packets);
        Network::start(spawner, device, storage, radio, P::SERVICE)
    }
}

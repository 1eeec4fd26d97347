//! The tasks on the radio and on its sockets.

use core::array;

use edge_nal_embassy::{Tcp, TcpBuffers};
use embassy_executor::Spawner;
use embassy_futures::select::select;
use embassy_net::{
    Config, Ipv4Cidr, Runner, Stack, StackResources, StaticConfigV4, tcp::TcpSocket,
};
use embassy_sync::{blocking_mutex::raw::NoopRawMutex, signal::Signal};
use embassy_time::{Duration, Instant, Timer};
use esp_hal::{
    gpio::{Input, InputConfig, InputPin, Pull},
    rng::Rng,
};
use esp_radio::wifi::{Interface, WifiController};
use esp_storage::FlashStorage;
use static_cell::StaticCell;
use steadyled_esp::{flash_gate, static_buffer};
use steadyled_net::{
    arduino_ota,
    button::{self, Press},
    device::{Device, PORTAL_ADDRESS},
    flash::Gated,
    http,
    keeper::Keeper,
    mdns::{self, Services},
    portal::{dhcp, dns},
    program::Program,
    wifi::{self, Radio},
};

use crate::{
    interfaces::Interfaces,
    listener::Listener,
    logger,
    patient::Patient,
    queues,
    radio::EspRadio,
    system::{FACTS, spawn},
};

pub type Storage = steadyled_net::storage::Storage<Gated<'static, FlashStorage<'static>>>;

/// The web server's sockets on the station, with one as a backlog, and on the access point.
const STATION_WEB: usize = http::WORKERS + 1;
const PORTAL_WEB: usize = http::WORKERS;
/// Each way: a full segment on the station. The portal serves a small page, once.
const STATION_TCP_BYTES: usize = 1460;
const PORTAL_TCP_BYTES: usize = 1024;
/// For the program's own use.
const PROGRAM_SOCKETS: usize = 4;
/// Beside the web server's: DHCP, mDNS and two for ArduinoOTA; DHCP and DNS. embassy-net takes one
/// more of each stack if any crate switches on its `dns` feature.
const STATION_SOCKETS: usize = STATION_WEB + 4 + PROGRAM_SOCKETS + 1;
const PORTAL_SOCKETS: usize = PORTAL_WEB + 2 + 1;
/// For the packets that are still in the radio.
const SENDING_TIME: Duration = Duration::from_millis(200);

/// The running device.
pub struct Network {
    pub device: &'static Device,
    pub(crate) storage: &'static Storage,
    spawner: Spawner,
    interfaces: Interfaces,
    ready_to_restart: Signal<NoopRawMutex, ()>,
}

impl Network {
    /// Starts every task but the web server, which is generic. `service` is its kind for mDNS.
    // Its locals must not stay on the stack under `main`.
    #[inline(never)]
    pub(crate) fn start(
        spawner: Spawner,
        device: &'static Device,
        storage: &'static Storage,
        radio: WifiController<'static>,
        service: &'static str,
    ) -> &'static Self {
        static STATION: StaticCell<StackResources<STATION_SOCKETS>> = StaticCell::new();
        static PORTAL: StaticCell<StackResources<PORTAL_SOCKETS>> = StaticCell::new();
        static NETWORK: StaticCell<Network> = StaticCell::new();

        let seed = || u64::from(Rng::new().random()) << 32 | u64::from(Rng::new().random());
        let sockets = STATION.init_with(StackResources::new);
        let (station, runner) =
            embassy_net::new(Patient(Interface::station()), Config::default(), sockets, seed());
        spawn(spawner, run_stack(runner));
        let address = Ipv4Cidr::new(PORTAL_ADDRESS, 24);
        let fixed = StaticConfigV4 { address, gateway: None, dns_servers: Default::default() };
        let (fixed, sockets) = (Config::ipv4_static(fixed), PORTAL.init_with(StackResources::new));
        let (access_point, runner) =
            embassy_net::new(Patient(Interface::access_point()), fixed, sockets, seed());
        spawn(spawner, run_stack(runner));

        let (interfaces, ready_to_restart) =
            (Interfaces::new(station, access_point), Signal::new());
        let this = &*NETWORK.init(Self { device, storage, spawner, interfaces, ready_to_restart });
        spawn(spawner, run_radio(this, EspRadio::new(radio, device, &this.interfaces)));
        spawn(spawner, serve_arduino_ota(this));
        spawn(spawner, serve_mdns(this, service));
        spawn(spawner, serve_dhcp(&this.interfaces));
        spawn(spawner, serve_dns(&this.interfaces));
        this
    }

    pub fn stack(&self) -> Stack<'static> {
        self.interfaces.station
    }

    pub fn reset_when_held(&self, pin: impl InputPin + 'static) {
        let button = Input::new(pin, InputConfig::default().with_pull(Pull::Up));
        match watch_button(self.device, button) {
            Ok(task) => self.spawner.spawn(task),
            Err(_) => log::error!("the device has a reset button already"),
        }
    }
}

/// The web server and the keeper. It may run once.
pub async fn serve<P: Program>(network: &Network, program: &P) -> ! {
    let on_accept = |index| {
        if index >= STATION_WEB {
            network.interfaces.hear_guest();
        }
    };
    let listener = Listener::new(web_sockets(&network.interfaces), http::PORT, &on_accept);
    let mut keeper = Keeper::new(network.device, program, network.storage, Instant::now());
    http::serve(&mut keeper, &listener).await;
    network.ready_to_restart.signal(());
    // The sockets may still owe their last acknowledgements.
    core::future::pending().await
}

fn web_sockets(interfaces: &Interfaces) -> [TcpSocket<'static>; STATION_WEB + PORTAL_WEB] {
    const BYTES: usize = 2 * (STATION_WEB * STATION_TCP_BYTES + PORTAL_WEB * PORTAL_TCP_BYTES);
    let mut memory: &'static mut [u8] = if FACTS.web_buffers_in_heap {
        alloc::vec![0; BYTES].leak()
    } else {
        static_buffer!(BYTES)
    };
    array::from_fn(|index| {
        let (stack, bytes) = match index {
            ..STATION_WEB => (interfaces.station, STATION_TCP_BYTES),
            _ => (interfaces.access_point, PORTAL_TCP_BYTES),
        };
        let mut buffer = || memory.split_off_mut(..bytes).unwrap_or_default();
        TcpSocket::new(stack, buffer(), buffer())
    })
}

#[embassy_executor::task(pool_size = 2)]
async fn run_stack(mut runner: Runner<'static, Patient>) -> ! {
    runner.run().await
}

#[embassy_executor::task]
async fn run_radio(network: &'static Network, mut radio: EspRadio) -> ! {
    select(wifi::run(network.device, &mut radio), network.ready_to_restart.wait()).await;
    Timer::after(SENDING_TIME).await;
    // A router that still counts the device as joined may refuse it after the restart.
    radio.leave().await;
    // Between two frames, so that no LED gets a pulse that is cut short.
    let restart = || {
        logger::flush();
        esp_hal::system::software_reset()
    };
    flash_gate().run(restart).await
}

#[embassy_executor::task]
async fn watch_button(device: &'static Device, button: Input<'static>) -> ! {
    let tell = |press| match press {
        Press::Short => device.pressed.signal(()),
        Press::Held => device.factory_reset.signal(()),
    };
    button::watch(|| button.is_low(), tell).await
}

#[embassy_executor::task]
async fn serve_arduino_ota(network: &'static Network) -> ! {
    let (queues, buffers) = (queues!(2, 320, 256), TcpBuffers::<1, 256, 2048>::new());
    let (socket, tcp) =
        (queues.bind(network.stack(), arduino_ota::PORT), Tcp::new(network.stack(), &buffers));
    arduino_ota::serve(network.device, network.storage, socket, &tcp).await
}

#[embassy_executor::task]
async fn serve_mdns(network: &'static Network, service: &'static str) -> ! {
    let services = Services { service, http: http::PORT, arduino_ota: arduino_ota::PORT };
    let socket = queues!(4, 1536, 1024).bind(network.stack(), mdns::PORT);
    mdns::serve(network.device, socket, services).await
}

#[embassy_executor::task]
async fn serve_dhcp(net: &'static Interfaces) -> ! {
    let queues = queues!(2, 1152, 300);
    dhcp::serve(queues.bind(net.access_point, dhcp::PORT).telling(&|| net.hear_guest())).await
}

#[embassy_executor::task]
async fn serve_dns(net: &'static Interfaces) -> ! {
    let queues = queues!(12, 768, 512);
    dns::serve(queues.bind(net.access_point, dns::PORT).telling(&|| net.hear_guest())).await
}

//! The Wi-Fi controller: `steadyled-controller` on `steadyled-wifi` and a chip's pins.
#![no_std]
#![no_main]

mod strip;

use embassy_executor::Spawner;
use esp_hal::gpio::AnyPin;
use static_cell::ConstStaticCell;
use steadyled_controller::{
    controller::{Buffers, NAME, VERSION},
    ddp, e131,
    settings::{max_frame_bytes, max_leds},
};
use steadyled_firmware::BOARD;
use steadyled_wifi::{
    embassy_net::Stack,
    port::{Setup, spawn},
    queues,
};

type Controller = steadyled_controller::controller::Controller<'static>;

const LEDS: usize = max_leds(BOARD.chip());
/// The strip's universes and a synchronisation address.
const E131_GROUPS: usize = e131::most_universes(LEDS) + 1;
// One more is for mDNS. Cargo.toml sets the number.
const _: () = assert!(smoltcp::config::IFACE_MAX_MULTICAST_GROUP_COUNT > E131_GROUPS);

/// The radio holds a whole frame of E1.31 while the lights draw.
const SETUP: Setup =
    Setup { program: NAME, version: VERSION, board: BOARD.id(), burst_packets: E131_GROUPS };

#[esp_rtos::main]
async fn main(spawner: Spawner) {
    static BUFFERS: ConstStaticCell<Buffers<LEDS>> = ConstStaticCell::new(Buffers::new());

    steadyled_wifi::__start_program!(
        spawner, SETUP, Controller, |device| Controller::new(device, BOARD, BUFFERS.take())
        => network, controller, p
    );

    #[cfg(feature = "esp32")]
    let dma = p.DMA_SPI2;
    #[cfg(not(feature = "esp32"))]
    let dma = p.DMA_CH0;
    // SAFETY: the loaded settings have only a pin that the board has, and never the button's.
    let pin = unsafe { AnyPin::steal(controller.settings.get().strip.pin) };
    if let Err(error) = strip::start(spawner, controller, pin, (p.SPI2, dma), p.RMT) {
        log::error!("the strip stays dark: {error}");
    }
    // SAFETY: the only other pin in use is the strip's.
    network.reset_when_held(unsafe { AnyPin::steal(BOARD.button_pin()) });
    spawn(spawner, serve_ddp(controller, network.stack()));
    spawn(spawner, serve_e131(controller, network.stack()));
}

#[embassy_executor::task]
async fn serve_ddp(controller: &'static Controller, stack: Stack<'static>) -> ! {
    // The longest frame, and a packet that is lost to the wrap of the ring.
    const PACKETS: usize = max_frame_bytes(BOARD.chip()).div_ceil(ddp::USUAL_DATA) + 1;
    let queues = queues!(PACKETS + 1, PACKETS * ddp::LONGEST_PACKET, 0);
    ddp::serve(controller, queues.bind(stack, ddp::PORT)).await
}

#[embassy_executor::task]
async fn serve_e131(controller: &'static Controller, stack: Stack<'static>) -> ! {
    const PACKETS: usize = E131_GROUPS + 1;
    let queues = queues!(PACKETS, PACKETS * e131::LONGEST_PACKET, 0);
    e131::serve(controller, queues.bind(stack, e131::PORT), Some).await
}

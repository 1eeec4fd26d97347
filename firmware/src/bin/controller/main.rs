//! The Wi-Fi controller: `steadyled-controller` on `steadyled-wifi` and a chip's pins.
#![no_std]
#![no_main]

mod inbox;
mod wire;

use embassy_executor::Spawner;
use esp_hal::gpio::AnyPin;
use static_cell::{ConstStaticCell, StaticCell};
use steadyled_controller::{
    artnet,
    controller::{Buffers, NAME, VERSION},
    lights, listener,
    settings::{OutputKind, max_frame_bytes, max_frame_words, max_leds_with_white, most_universes},
};
use steadyled_esp::{
    AnyStrip, Pipeline, Rmt, flash_gate, frame_buffer, lanes_bus, lanes_strip, spi_strip, spi2_dma,
    static_buffer,
};
use steadyled_firmware::BOARD;
use steadyled_wifi::{
    embassy_net::Stack,
    port::{Groups, Setup, spawn},
    queues,
};

use crate::{inbox::RawInbox, wire::Wire};

type Controller = steadyled_controller::controller::Controller<'static>;

const LEDS: usize = max_leds_with_white(BOARD.chip());
const _: () = assert!(LEDS > 0, "this chip has too little RAM for the controller");
const FRAME_BYTES: usize = max_frame_bytes(BOARD.chip());
/// The strip's universes and a synchronisation address.
const E131_GROUPS: usize = most_universes(BOARD.chip()) + 1;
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

    let settings = controller.settings.get();
    // SAFETY: the loaded settings have only pins that the board has, each once, and never the
    // button's. One of the outputs below takes them.
    let pin = |number| unsafe { AnyPin::steal(number) };
    let (first, config) = (settings.strip.pin, settings.strip.config());
    let (pixels, wire) = (static_buffer!(FRAME_BYTES), static_buffer!(FRAME_BYTES));
    let frame = frame_buffer!(max_frame_words(BOARD.chip()));
    let strip = match (settings.lanes(), settings.strip.output) {
        (Some(lanes), _) => {
            let ((bus, dma), pins) = (lanes_bus!(p), settings.outputs().map(|it| pin(it.pin)));
            lanes_strip(bus, dma, pins, lanes, pixels, frame)
                .and_then(|strip| strip.with_pipeline(Pipeline::new(), wire))
                .map(|strip| strip.double_buffered().into_any())
        }
        (None, OutputKind::Spi) => {
            spi_strip(p.SPI2, spi2_dma!(p), pin(first), config, pixels, frame)
                .and_then(|strip| strip.with_pipeline(Pipeline::new(), wire))
                .map(|strip| strip.double_buffered().into_any())
        }
        (None, OutputKind::Rmt) => Rmt::new(p.RMT)
            .and_then(|rmt| rmt.strip(pin(first), config, BOARD.rmt_config(), pixels))
            .and_then(|strip| strip.with_pipeline(Pipeline::new(), wire))
            .map(|strip| strip.double_buffered().into_any()),
    };
    match strip {
        Ok(strip) => spawn(spawner, show(controller, strip)),
        Err(error) => log::error!("the strip stays dark: {error}"),
    }
    // SAFETY: the only other pins in use are the outputs'.
    network.reset_when_held(unsafe { AnyPin::steal(BOARD.button_pin()) });
    spawn(spawner, listen(controller, network.stack()));
}

#[embassy_executor::task]
async fn show(controller: &'static Controller, mut strip: AnyStrip) -> ! {
    static WIRE: StaticCell<Wire> = StaticCell::new();

    let wire = &*WIRE.init(Wire::default());
    controller.preview.set(Some(wire));
    // SAFETY: this task has the strip, and shares its executor with all that have the controller.
    lights::run(controller, &mut strip, flash_gate(), |strip| unsafe { wire.follow(strip) }).await
}

#[embassy_executor::task]
async fn listen(controller: &'static Controller, stack: Stack<'static>) -> ! {
    let replies = queues!(0, 0, artnet::REPLY_BYTES).bind(stack, artnet::PORT);
    listener::serve(controller, RawInbox::new(stack), Groups(stack), replies, Some).await
}

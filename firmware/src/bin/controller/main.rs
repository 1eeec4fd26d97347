//! The Wi-Fi controller: `steadyled-controller` on `steadyled-wifi` and a chip's pins.
#![no_std]
#![no_main]

use embassy_executor::Spawner;
use esp_hal::gpio::AnyPin;
use static_cell::ConstStaticCell;
use steadyled_controller::{
    controller::{Buffers, NAME, VERSION},
    ddp, e131, lights,
    settings::{OutputKind, max_frame_bytes, max_leds, max_spi_words},
};
use steadyled_esp::{
    AnyStrip, Pipeline, Rmt, Strip, frame_buffer, spi_strip, spi2_dma, static_buffer,
};
use steadyled_firmware::BOARD;
use steadyled_wifi::{
    embassy_net::Stack,
    port::{Setup, spawn},
    queues,
};

type Controller = steadyled_controller::controller::Controller<'static>;

const LEDS: usize = max_leds(BOARD.chip());
const _: () = assert!(LEDS > 0, "this chip has too little RAM for the controller");
const FRAME_BYTES: usize = max_frame_bytes(BOARD.chip());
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

    let settings = controller.settings.get().strip;
    // SAFETY: the loaded settings have only a pin that the board has, and never the button's.
    let (pin, config) = (unsafe { AnyPin::steal(settings.pin) }, settings.config());
    let (pixels, wire) = (static_buffer!(FRAME_BYTES), static_buffer!(FRAME_BYTES));
    let strip = match settings.output {
        OutputKind::Spi => {
            let frame = frame_buffer!(max_spi_words(BOARD.chip()));
            spi_strip(p.SPI2, spi2_dma!(p), pin, config, pixels, frame)
                .and_then(|strip| strip.with_pipeline(Pipeline::new(), wire))
                .map(Strip::into_any)
        }
        OutputKind::Rmt => Rmt::new(p.RMT)
            .and_then(|rmt| rmt.strip(pin, config, BOARD.rmt_config(), pixels))
            .and_then(|strip| strip.with_pipeline(Pipeline::new(), wire))
            .map(Strip::into_any),
    };
    match strip {
        Ok(strip) => spawn(spawner, show(controller, strip)),
        Err(error) => log::error!("the strip stays dark: {error}"),
    }
    // SAFETY: the only other pin in use is the strip's.
    network.reset_when_held(unsafe { AnyPin::steal(BOARD.button_pin()) });
    spawn(spawner, serve_ddp(controller, network.stack()));
    spawn(spawner, serve_e131(controller, network.stack()));
}

#[embassy_executor::task]
async fn show(controller: &'static Controller, mut strip: AnyStrip) -> ! {
    lights::run(controller, &mut strip, lights::as_sent).await
}

#[embassy_executor::task]
async fn serve_ddp(controller: &'static Controller, stack: Stack<'static>) -> ! {
    // The longest frame, and a packet that is lost to the wrap of the ring.
    const PACKETS: usize = FRAME_BYTES.div_ceil(ddp::USUAL_DATA) + 1;
    let queues = queues!(PACKETS + 1, PACKETS * ddp::LONGEST_PACKET, 0);
    ddp::serve(controller, queues.bind(stack, ddp::PORT)).await
}

#[embassy_executor::task]
async fn serve_e131(controller: &'static Controller, stack: Stack<'static>) -> ! {
    const PACKETS: usize = E131_GROUPS + 1;
    let queues = queues!(PACKETS, PACKETS * e131::LONGEST_PACKET, 0);
    e131::serve(controller, queues.bind(stack, e131::PORT), Some).await
}

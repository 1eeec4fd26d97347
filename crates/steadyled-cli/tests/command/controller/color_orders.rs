//! Each colour order, set over HTTP, as it shows on the wire.
//!
//! The LEDs of `steadyled serve` take on the order that is set, and so would hide a wrong one. This
//! test runs the same tasks itself, and reads the wire's bytes.

use std::{
    cell::RefCell,
    io,
    net::{SocketAddr, TcpListener, TcpStream},
};

use async_io::Async;
use edge_nal::TcpAccept;
use edge_nal_std::TcpSocket;
use embassy_futures::select::{Either4, select4};
use embassy_time::{Duration, Instant, Timer, with_timeout};
use futures_lite::{AsyncReadExt, AsyncWriteExt, future::block_on};
use serde_json::{Value, json};
use steadyled::{ColorOrder, Pipeline};
use steadyled_controller::{
    controller::{Buffers, Controller},
    lights,
};
use steadyled_net::{
    admin::AdminSecret,
    device::{Device, Identity},
    flash::{ERASED, Gated, SIZE, StrictFlash},
    http,
    keeper::Keeper,
    layout, program,
    storage::{Slot, Storage},
};
use steadyled_programs::Board;
use steadyled_sim::{VirtualBoard, VirtualStrip};
use steadyled_wave::MILLISECOND;

use crate::server::{ADMIN, PASSWORD, Response};

const BOARD: Board = Board::from_id("esp32c3-devkit").unwrap();
const LEDS: usize = 2;

struct Listener(Async<TcpListener>);

impl TcpAccept for Listener {
    type Error = io::Error;
    type Socket<'a> = TcpSocket;

    async fn accept(&self) -> io::Result<(SocketAddr, TcpSocket)> {
        self.0.accept().await.map(|(stream, peer)| (peer, TcpSocket::new(stream)))
    }
}

struct Running<'a> {
    http: SocketAddr,
    /// The last frame's bytes.
    wire: &'a RefCell<Vec<u8>>,
}

impl Running<'_> {
    async fn post(&self, path: &str, body: Value) {
        let (body, mut answer) = (body.to_string(), Vec::new());
        let request = format!(
            "POST {path} HTTP/1.1\r\n{ADMIN}\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        );
        let mut stream = Async::<TcpStream>::connect(self.http).await.unwrap();
        stream.write_all(request.as_bytes()).await.unwrap();
        stream.read_to_end(&mut answer).await.unwrap();
        Response::parse(&answer).json(200);
    }

    /// Lights one channel at a time, which must be the byte at its letter's place in `order`.
    async fn expect_order(&self, order: &str) {
        for lit in order.chars() {
            let only = |letters: &str| -> Vec<u8> {
                letters.chars().map(|c| if c == lit { 255 } else { 0 }).collect()
            };
            self.post("/json", json!({"tt": 0, "bri": 255, "seg": {"col": [only("RGBW")]}})).await;
            let seen = async {
                while *self.wire.borrow() != only(order).repeat(LEDS) {
                    Timer::after_millis(2).await;
                }
            };
            let seen = with_timeout(Duration::from_secs(60), seen).await;
            assert!(seen.is_ok(), "{lit} of {order} is {:?}", self.wire.borrow());
        }
    }
}

/// Starts a device from `flash`, and cuts its power when `test` ends.
async fn power_on(flash: &mut [u8], test: impl AsyncFnOnce(Running<'_>)) {
    let board = VirtualBoard::new(BOARD.chip());
    let flash = Gated::new(StrictFlash::new(flash), board.flash_gate());
    let (device, mut buffers) = (Device::new(Identity::LAMP), Buffers::<LEDS>::new());
    let storage = Storage::open(flash, BOARD.chip(), Slot::First).await;
    let controller = Controller::new(&device, BOARD, &mut buffers);
    program::load(&device, &controller, &storage).await;
    device.settings.update(|settings| settings.admin = AdminSecret::new(PASSWORD).ok());
    controller.settings.update(|settings| settings.strip.leds = LEDS as u16);
    let strip = controller.settings.get().strip;
    let (pin, config, buffer) = (strip.pin, strip.config(), || vec![0; 64].leak());

    let strip = board.spi_strip(pin, config, buffer(), vec![0; 1024].leak()).unwrap();
    let mut strip = strip.with_pipeline(Pipeline::new(), buffer()).unwrap();
    let wire = RefCell::new(Vec::new());
    let lights = lights::run(&controller, &mut strip, board.flash_gate(), |strip| {
        let config = strip.config();
        let leds = VirtualStrip::new(config.model(), config.order(), LEDS);
        let dark = vec![0; config.buffer_len()];
        if let Some(latch) = leds.watch_from(&dark, &board.take_line(pin)).into_iter().last() {
            wire.replace(latch.leds);
        }
    });
    let clock = async {
        loop {
            Timer::after_millis(1).await;
            board.sleep(MILLISECOND);
        }
    };
    let listener = Async::<TcpListener>::bind(([127, 0, 0, 1], 0)).unwrap();
    let running = Running { http: listener.get_ref().local_addr().unwrap(), wire: &wire };
    let listener = Listener(listener);
    let mut keeper = Keeper::new(&device, &controller, &storage, Instant::now());
    let web = Box::pin(http::serve(&mut keeper, &listener));
    let (Either4::First(()) | Either4::Second(()) | Either4::Fourth(())) =
        select4(test(running), clock, lights, web).await;
}

#[test]
fn the_wire_follows_each_order_at_once_and_after_a_restart() {
    let mut flash = vec![ERASED; SIZE];
    layout::cable_flash(&mut flash, BOARD.chip());
    assert_eq!(ColorOrder::ALL.len(), 30);
    for order in ColorOrder::ALL.iter().map(ColorOrder::to_string) {
        block_on(power_on(&mut flash, async |device| {
            device.post("/api/settings", json!({"order": order})).await;
            device.expect_order(&order).await;
        }));
        block_on(power_on(&mut flash, async |device| device.expect_order(&order).await));
    }
}

//! The interrupt handler and DMA read our buffers through raw pointers. Each test here ends such a
//! loan in the middle of a frame, and then uses or frees the buffer while time goes on.
//!
//! Miri reports a read after the loan. Without it, the tests see only what reaches the LEDs.

use std::{
    mem,
    task::{Context, Waker},
};

use steadyled::{
    AsyncOutput, Chip, Pipeline, RmtConfig, RmtOutput, SpiOutput, Strip, StripConfig,
    refresh_together_async,
};
use steadyled_sim::{AnyStrip, VirtualBoard, VirtualChannel, VirtualSpi, VirtualStrip};
use steadyled_wave::MICROSECOND;

const PIN: u8 = 4;
/// More than one block of RMT memory holds, so that the handler reads the pixels.
const CONFIG: StripConfig = StripConfig::new(4);
const ONE_BLOCK: RmtConfig = RmtConfig::new().with_blocks(1);
const SENT: u8 = 0x11;
const LATER: u8 = 0xee;

#[derive(Clone, Copy, Debug)]
enum End {
    Drop,
    Forget,
}

fn buffer() -> &'static mut [u8] {
    Box::leak(vec![0; CONFIG.buffer_len()].into())
}

fn rmt(board: &VirtualBoard, pin: u8) -> Strip<'static, RmtOutput<VirtualChannel<'_>>> {
    board.rmt_strip(pin, CONFIG, ONE_BLOCK, buffer()).unwrap()
}

fn spi(board: &VirtualBoard) -> Strip<'static, SpiOutput<VirtualSpi<'_>>> {
    board.spi_strip(PIN, CONFIG, buffer(), vec![0; CONFIG.spi_words()].leak()).unwrap()
}

/// Polls `future` once, and leaves it when the first bits are on the wire.
fn leave(board: &VirtualBoard, future: impl Future, end: End) {
    let mut future = Box::pin(future);
    let _ = future.as_mut().poll(&mut Context::from_waker(Waker::noop()));
    // The first frame comes after a reset of 300 us.
    board.sleep(310 * MICROSECOND);
    match end {
        End::Drop => drop(future),
        End::Forget => mem::forget(future),
    }
}

/// Lets every frame end, and checks that some LEDs got [`SENT`], and none anything else.
fn finish(board: &VirtualBoard, pin: u8) {
    board.sleep(1000 * MICROSECOND);
    let leds = VirtualStrip::new(CONFIG.model(), CONFIG.order(), CONFIG.leds());
    let shown: Vec<_> =
        leds.watch(&board.take_line(pin)).into_iter().flat_map(|it| it.leds).collect();
    assert!(shown.contains(&SENT) && shown.iter().all(|it| [0, SENT].contains(it)), "{shown:?}");
}

fn free(pixels: *mut [u8]) {
    // SAFETY: it is from `buffer`, which leaked a box.
    drop(unsafe { Box::from_raw(pixels) });
}

fn write_then_free(board: &VirtualBoard, mut strip: Strip<'static, impl AsyncOutput>, end: End) {
    strip.as_bytes_mut().fill(SENT);
    leave(board, strip.refresh_async(), end);
    strip.as_bytes_mut().fill(LATER);
    board.sleep(40 * MICROSECOND);
    // The strip moves, so nothing may point into it either.
    free(Box::new(strip).release());
    finish(board, PIN);
}

/// A test for each way to build a strip on `board`, with a dropped future and a forgotten one.
macro_rules! after_a_left_future {
    ($board:ident, $($name:ident: $strip:expr,)*) => {$(
        #[test]
        fn $name() {
            for end in [End::Drop, End::Forget] {
                let $board = &VirtualBoard::new(Chip::Esp32s3);
                write_then_free($board, $strip, end);
            }
        }
    )*};
}

fn corrected<O: AsyncOutput>(strip: Strip<'_, O>) -> Strip<'_, steadyled::Corrected<O>> {
    strip.with_pipeline(Pipeline::new(), buffer()).unwrap()
}

fn any(strip: AnyStrip<'_>) -> AnyStrip<'_> {
    strip
}

after_a_left_future! {
    board,
    on_rmt: rmt(board, PIN),
    on_spi: spi(board),
    with_a_pipeline: corrected(rmt(board, PIN)),
    double_buffered: rmt(board, PIN).double_buffered(buffer()).unwrap(),
    double_buffered_with_a_pipeline: corrected(rmt(board, PIN)).double_buffered(),
    any_strip: any(rmt(board, PIN).into_any()),
    any_strip_double_buffered: any(spi(board).double_buffered().into_any()),
}

#[test]
fn a_strip_changes_its_type_while_a_frame_is_sent() {
    let board = &VirtualBoard::new(Chip::Esp32c3);
    let mut strip = rmt(board, PIN).double_buffered(buffer()).unwrap();
    strip.as_bytes_mut().fill(SENT);
    strip.refresh().unwrap();
    write_then_free(board, any(strip.into_any()), End::Forget);
}

#[test]
fn a_buffer_is_freed_straight_after_a_forgotten_future() {
    let board = &VirtualBoard::new(Chip::Esp32c3);
    let mut strip = rmt(board, PIN);
    strip.as_bytes_mut().fill(SENT);
    leave(board, strip.refresh_async(), End::Forget);
    free(strip.release());
    finish(board, PIN);
}

#[test]
fn a_borrowed_buffer_ends_after_its_strip_is_forgotten() {
    let board = &VirtualBoard::new(Chip::Esp32c3);
    let mut pixels = vec![0; CONFIG.buffer_len()];
    let strip = board.rmt_strip(PIN, CONFIG, ONE_BLOCK, &mut pixels).unwrap();
    let mut strip = strip.double_buffered(buffer()).unwrap();
    strip.as_bytes_mut().fill(SENT);
    strip.refresh().unwrap();
    mem::forget(strip);
    drop(pixels);
    finish(board, PIN);
}

#[test]
fn strips_that_were_sent_together_take_their_loans_back() {
    let board = &VirtualBoard::new(Chip::Esp32c3);
    let mut strips = [rmt(board, PIN), rmt(board, PIN + 1)];
    strips.iter_mut().for_each(|strip| strip.as_bytes_mut().fill(SENT));
    leave(board, refresh_together_async(&mut strips.each_mut()), End::Forget);
    strips.into_iter().for_each(|strip| free(strip.release()));
    finish(board, PIN);
    finish(board, PIN + 1);
}

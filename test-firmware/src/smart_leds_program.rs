//! A program for smart-leds that knows no driver. Two firmwares and the host tests all run it.

use core::fmt::Debug;

use smart_leds::hsv::{Hsv, hsv2rgb};
use smart_leds::{RGB8, SmartLedsWrite, SmartLedsWriteAsync, brightness, gamma};

pub const LEDS: usize = 30;
pub const FRAMES: u8 = 3;

pub fn rainbow(frame: u8) -> impl Iterator<Item = RGB8> {
    let hues = (0..LEDS as u8).map(move |led| (led * 8).wrapping_add(frame * 50));
    brightness(gamma(hues.map(|hue| hsv2rgb(Hsv { hue, sat: 255, val: 255 }))), 127)
}

pub fn run(leds: &mut impl SmartLedsWrite<Color = RGB8, Error: Debug>, mut pause: impl FnMut()) {
    for frame in 0..FRAMES {
        leds.write(rainbow(frame)).unwrap();
        pause();
    }
}

pub async fn run_async(
    leds: &mut impl SmartLedsWriteAsync<Color = RGB8, Error: Debug>,
    mut pause: impl FnMut(),
) {
    for frame in 0..FRAMES {
        leds.write(rainbow(frame)).await.unwrap();
        pause();
    }
}

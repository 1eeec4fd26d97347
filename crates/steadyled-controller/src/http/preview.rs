//! What the LEDs show. As in WLED, white is added to the three colours.

use core::fmt::{self, Write};

use steadyled::Rgb;
use steadyled_net::{
    Failure, Reply,
    http::response::{BINARY, Rest},
};

use super::cursor::Cursor;
use crate::{controller::Controller, show::Field};

/// What fits a reply.
const MOST_PIXELS: usize = 600;

fn shown(controller: &Controller<'_>, led: usize) -> Rgb {
    controller.preview.get().and_then(|preview| preview.color(led)).unwrap_or_default()
}

/// A part for each LED.
pub fn as_json(
    controller: &Controller<'_>,
    cursor: &mut Cursor,
    out: &mut dyn Write,
) -> Result<Rest, fmt::Error> {
    let led = cursor.next_step();
    if led == 0 {
        out.write_str(r#"{"leds":["#)?;
    }
    if led >= controller.settings.with(|settings| settings.leds()) {
        return out.write_str(r#"],"n":1}"#).map(|()| Rest::Done);
    }
    let Rgb { r, g, b } = shown(controller, led);
    write!(out, r#"{}"{r:02X}{g:02X}{b:02X}""#, cursor.comma()).map(|()| Rest::More)
}

/// A WebSocket's message: `L`, 1 for a line or 2 with the width and height, and then the pixels. Of
/// too many it has every second, or third, and so on.
pub fn as_binary(controller: &Controller<'_>, reply: &mut Reply<'_>) -> Result<(), Failure> {
    let field = controller.settings.with(Field::of);
    let sides = [field.size.width, field.size.height].map(usize::from);
    let longest = if sides[1] > 1 { 255 } else { MOST_PIXELS };
    let sampled = |step| sides.map(|side| side.div_ceil(step));
    let fits =
        |[width, height]: [usize; 2]| width * height <= MOST_PIXELS && width.max(height) <= longest;
    let step = (1..).find(|&step| fits(sampled(step))).unwrap_or(1);
    let [width, height] = sampled(step);
    reply.set_content_type(BINARY);
    let head = [b'L', 2, width as u8, height as u8];
    reply.write_bytes(if sides[1] > 1 { &head } else { b"L\x01" })?;
    for y in 0..height {
        for x in 0..width {
            let led = field.led(x * step, y * step);
            let Rgb { r, g, b } = led.map_or(Rgb::BLACK, |led| shown(controller, led));
            reply.write_bytes(&[r, g, b])?;
        }
    }
    Ok(())
}

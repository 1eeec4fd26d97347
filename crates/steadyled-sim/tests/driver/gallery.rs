//! The manual's picture of the effects. With `STEADYLED_REDRAW=1`, the test draws it anew.

use std::{convert::Infallible, env, fs, io::Cursor};

use embedded_graphics::{
    mono_font::{MonoTextStyle, ascii::FONT_7X13},
    pixelcolor::Rgb888,
    prelude::*,
    primitives::Rectangle,
    text::Text,
};
use steadyled::effects::{Builtin, Params};
use steadyled::{Chip, Layout, Rgbw, RmtConfig, StripConfig};
use steadyled_sim::VirtualBoard;

use crate::support::*;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/img/effects.png");
const COLUMNS: usize = 6;
/// The LEDs along a side of a matrix, and the pixels along a side of an LED.
const SIDE: usize = 16;
const LED: usize = 8;
const MARGIN: usize = 10;
const TILE: (usize, usize) = (SIDE * LED + MARGIN, SIDE * LED + 42);
const WIDTH: usize = COLUMNS * TILE.0 + MARGIN;
const HEIGHT: usize = Builtin::ALL.len().div_ceil(COLUMNS) * TILE.1 + MARGIN;
/// A moment at which every effect has something to show.
const TIME_MS: u64 = 21_400;

struct Sheet(Vec<[u8; 3]>);

impl OriginDimensions for Sheet {
    fn size(&self) -> Size {
        Size::new(WIDTH as u32, HEIGHT as u32)
    }
}

impl DrawTarget for Sheet {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        for Pixel(at, color) in pixels {
            self.0[at.y as usize * WIDTH + at.x as usize] = [color.r(), color.g(), color.b()];
        }
        Ok(())
    }
}

fn point(x: usize, y: usize) -> Point {
    Point::new(x as i32, y as i32)
}

/// Each effect's name, under it on a matrix and on a line.
fn gallery() -> Sheet {
    let board = VirtualBoard::new(Chip::Esp32c3);
    let mut strip = rmt_strip(&board, StripConfig::new(SIDE * SIDE), RmtConfig::new());
    let mut sheet = Sheet(vec![[36; 3]; WIDTH * HEIGHT]);
    for (number, effect) in Builtin::ALL.iter().enumerate() {
        let corner = point(MARGIN + number % COLUMNS * TILE.0, MARGIN + number / COLUMNS * TILE.1);
        let (matrix, line) = (Layout::matrix(SIDE, SIDE), Layout::line(SIDE * LED / 2));
        for (layout, top, pitch, width) in [(matrix, 0, LED, LED - 1), (line, SIDE * LED + 4, 2, 2)]
        {
            strip.draw_on(layout, effect, &Params::new(), TIME_MS).unwrap();
            for led in 0..layout.leds() {
                let Rgbw { r, g, b, .. } = strip.pixel(led).unwrap();
                let at = point(led % layout.width() * pitch, top + led / layout.width() * pitch);
                let area = Rectangle::new(corner + at, Size::new(width as u32, LED as u32 - 1));
                sheet.fill_solid(&area, Rgb888::new(r, g, b)).unwrap();
            }
        }
        let style = MonoTextStyle::new(&FONT_7X13, Rgb888::WHITE);
        Text::new(effect.id(), corner + point(0, SIDE * LED + 25), style).draw(&mut sheet).unwrap();
    }
    sheet
}

#[test]
fn the_manuals_gallery_shows_the_effects_as_they_are() {
    let Sheet(drawn) = gallery();
    if env::var_os("STEADYLED_REDRAW").is_some() {
        let mut encoder =
            png::Encoder::new(fs::File::create(PATH).unwrap(), WIDTH as u32, HEIGHT as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::High);
        encoder.write_header().unwrap().write_image_data(drawn.as_flattened()).unwrap();
    }
    let mut reader = png::Decoder::new(Cursor::new(fs::read(PATH).unwrap())).read_info().unwrap();
    let mut saved = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut saved).unwrap();
    assert!(
        saved == drawn.as_flattened(),
        "run this test with STEADYLED_REDRAW=1, and look at {PATH}"
    );
}

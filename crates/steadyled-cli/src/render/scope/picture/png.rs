//! The shapes as PNG, with a font that is built in.

use std::io::{self, BufWriter, Write};

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};
use png::{BitDepth, ColorType, Encoder};

use super::{Color, Dots, Picture, Shape, WIDTH};

const SIZE: RasterHeight = RasterHeight::Size32;
pub(super) const LETTER_WIDTH: Dots = get_raster_width(FontWeight::Regular, SIZE);

impl Picture {
    pub fn write_png(&self, out: impl Write) -> io::Result<()> {
        let mut canvas = Canvas(vec![[0; 3]; WIDTH * self.height]);
        for shape in &self.shapes {
            match shape {
                Shape::Block { x, y, color } => {
                    for y in y.clone() {
                        x.clone().for_each(|x| canvas.blend(x, y, *color, u8::MAX));
                    }
                }
                Shape::Text { x, y, text, color, bold } => {
                    canvas.write(*x, *y, text, *color, *bold)
                }
            }
        }
        let mut out = BufWriter::new(out);
        let mut encoder = Encoder::new(&mut out, WIDTH as u32, self.height as u32);
        encoder.set_color(ColorType::Rgb);
        encoder.set_depth(BitDepth::Eight);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(canvas.0.as_flattened())?;
        writer.finish()?;
        out.flush()
    }
}

struct Canvas(Vec<Color>);

impl Canvas {
    fn blend(&mut self, x: Dots, y: Dots, color: Color, cover: u8) {
        let Some(dot) = self.0.get_mut(y * WIDTH + x).filter(|_| x < WIDTH) else { return };
        let cover = u16::from(cover);
        for (old, new) in dot.iter_mut().zip(color) {
            *old = ((u16::from(*old) * (255 - cover) + u16::from(new) * cover) / 255) as u8;
        }
    }

    fn write(&mut self, left: Dots, top: Dots, text: &str, color: Color, bold: bool) {
        let weight = if bold { FontWeight::Bold } else { FontWeight::Regular };
        // The font has Latin letters only.
        let glyph = |c| get_raster(c, weight, SIZE).or_else(|| get_raster('?', weight, SIZE));
        for (left, glyph) in (left..).step_by(LETTER_WIDTH).zip(text.chars().filter_map(glyph)) {
            for (y, row) in (top..).zip(glyph.rows()) {
                (left..).zip(row).for_each(|(x, &cover)| self.blend(x, y, color, cover));
            }
        }
    }
}

//! The annotated trace as a list of shapes, which becomes an SVG or a PNG file.

mod layout;
mod png;
mod svg;

use std::ops::Range;

type Color = [u8; 3];

/// Lengths are in dots: a PNG's pixels, and half of an SVG's, so that both are sharp when zoomed.
type Dots = usize;

const WIDTH: Dots = 2400;
/// All text has one size, in a font of one width.
const LETTER_WIDTH: Dots = png::LETTER_WIDTH;
const LINE_HEIGHT: Dots = 32;

pub struct Picture {
    title: String,
    height: Dots,
    /// From the back to the front.
    shapes: Vec<Shape>,
}

enum Shape {
    Block {
        x: Range<Dots>,
        y: Range<Dots>,
        color: Color,
    },
    /// `y` is the top of the line.
    Text {
        x: Dots,
        y: Dots,
        text: String,
        color: Color,
        bold: bool,
    },
}

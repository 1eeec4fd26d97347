//! The options that say where the LEDs stand.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use steadyled::{Arrangement, Layout, Tiles};

use crate::files::ledmap::{self, LONGEST_SIDE, MOST_LEDS};

#[derive(Args, Default, PartialEq)]
pub struct MatrixArgs {
    /// Draw on a matrix of this width and height, such as 16x16
    #[arg(long, value_name = "WxH", value_parser = size, conflicts_with = "leds")]
    matrix: Option<(usize, usize)>,
    /// How the wire runs through the matrix, from the top left [default: serpentine]
    #[arg(long, value_enum, value_name = "PATH", requires = "matrix")]
    wiring: Option<Wiring>,
    /// Join this many such matrices, across and down, into one picture
    #[arg(long, value_name = "WxH", value_parser = size, requires = "matrix")]
    tiles: Option<(usize, usize)>,
    /// How the wire runs from tile to tile [default: rows]
    #[arg(long, value_enum, value_name = "PATH", requires = "tiles")]
    tile_order: Option<Wiring>,
    /// Draw on the shape in this ledmap.json of WLED's
    #[arg(long, value_name = "FILE", conflicts_with_all = ["leds", "wiring", "tiles"])]
    ledmap: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Wiring {
    Rows,
    Serpentine,
    Columns,
    SerpentineColumns,
}

impl Wiring {
    fn layout(self, (width, height): (usize, usize)) -> Layout {
        match self {
            Wiring::Rows => Layout::matrix(width, height),
            Wiring::Serpentine => Layout::matrix(width, height).serpentine(),
            Wiring::Columns => Layout::matrix(height, width).transposed(),
            Wiring::SerpentineColumns => Layout::matrix(height, width).serpentine().transposed(),
        }
    }
}

impl MatrixArgs {
    /// `None` for a plain strip. It is never freed, since the process runs one demo.
    pub fn arrangement(&self) -> Result<Option<&'static dyn Arrangement>> {
        if let Some(file) = &self.ledmap {
            return Ok(Some(Box::leak(Box::new(ledmap::read(file, self.matrix)?))));
        }
        let Some(size) = self.matrix else { return Ok(None) };
        let panel = self.wiring.unwrap_or(Wiring::Serpentine).layout(size);
        let grid = self.tile_order.unwrap_or(Wiring::Rows).layout(self.tiles.unwrap_or((1, 1)));
        let tiles = Tiles::new(panel, grid);
        let (width, height) = (tiles.width(), tiles.height());
        ensure!(
            tiles.end() <= MOST_LEDS && width.max(height) <= LONGEST_SIDE,
            "a matrix has at most {MOST_LEDS} LEDs and sides of {LONGEST_SIDE}, not {width}x{height}"
        );
        Ok(Some(Box::leak(Box::new(tiles))))
    }
}

fn size(text: &str) -> Result<(usize, usize)> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=LONGEST_SIDE).contains(side));
    let size =
        text.split_once(['x', 'X']).and_then(|(width, height)| side(width).zip(side(height)));
    size.with_context(|| format!("give a width and a height of 1 to {LONGEST_SIDE}, such as 16x16"))
}

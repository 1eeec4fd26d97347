//! The LEDs as a picture: one panel, or several alike in a grid.

use steadyled::{Arrangement, Layout, Rotation, Tiles};

/// Where the wire enters, seen from the front.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Corner {
    TopLeft = 0,
    TopRight = 1,
    BottomLeft = 2,
    BottomRight = 3,
}

impl Corner {
    /// In the order of their numbers in flash.
    pub const ALL: [Self; 4] = [Self::TopLeft, Self::TopRight, Self::BottomLeft, Self::BottomRight];

    /// Its name in the API.
    pub fn id(self) -> &'static str {
        ["top-left", "top-right", "bottom-left", "bottom-right"][self as usize]
    }
}

/// The way of a wire through a grid: of LEDs in a panel, or of panels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    pub width: u16,
    pub height: u16,
    pub start: Corner,
    /// Whether the wire runs along columns.
    pub vertical: bool,
    /// Whether every second run goes backwards.
    pub serpentine: bool,
}

impl Grid {
    pub const SINGLE: Self =
        Self { width: 1, height: 1, start: Corner::TopLeft, vertical: false, serpentine: false };

    fn layout(self) -> Layout {
        let (width, height) = (self.width.into(), self.height.into());
        let layout = if self.vertical {
            Layout::matrix(height, width).transposed()
        } else {
            Layout::matrix(width, height)
        };
        let layout = if self.serpentine { layout.serpentine() } else { layout };
        match self.start {
            Corner::TopLeft => layout,
            Corner::TopRight => layout.mirrored_x(),
            Corner::BottomLeft => layout.mirrored_y(),
            Corner::BottomRight => layout.rotated(Rotation::Deg180),
        }
    }
}

/// It begins at the first LED of the first output, and may go on over the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Matrix {
    pub panel: Grid,
    pub panels: Grid,
    /// Whether the panels of every second row hang upside down.
    pub odd_rows_turned: bool,
}

impl Matrix {
    pub fn width(&self) -> usize {
        usize::from(self.panel.width) * usize::from(self.panels.width)
    }

    pub fn height(&self) -> usize {
        usize::from(self.panel.height) * usize::from(self.panels.height)
    }

    pub fn leds(&self) -> usize {
        self.width().saturating_mul(self.height())
    }

    pub fn tiles(&self) -> Tiles<'static> {
        let tiles = Tiles::new(self.panel.layout(), self.panels.layout());
        if self.odd_rows_turned { tiles.odd_rows_turned() } else { tiles }
    }

    /// The LED at `x` and `y`, counted from the top left.
    pub fn index(&self, x: usize, y: usize) -> Option<usize> {
        self.tiles().index(x, y)
    }
}

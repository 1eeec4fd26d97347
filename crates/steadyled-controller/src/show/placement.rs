//! Which LEDs show each pixel of a segment.

use steadyled::{Arrangement, Run};

use crate::{
    settings::{Matrix, Settings},
    state::{Shape, Size, Span},
};

/// The LEDs that segments share out: a matrix, or one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub size: Size,
    /// Whether there are warm and cold white LEDs.
    pub has_two_whites: bool,
    matrix: Option<Matrix>,
}

impl Field {
    /// For segments that are not meant for any one strip.
    pub const ANY: Self = Self {
        size: Size { width: u16::MAX, height: u16::MAX },
        has_two_whites: true,
        matrix: None,
    };

    pub fn of(settings: &Settings) -> Self {
        let matrix = settings.matrix;
        let sides = matrix.map_or([settings.leds(), 1], |it| [it.width(), it.height()]);
        let [width, height] = sides.map(|side| side.try_into().unwrap_or(u16::MAX));
        let has_two_whites = settings.outputs().any(|it| it.order.cold_position().is_some());
        Self { size: Size { width, height }, has_two_whites, matrix }
    }

    pub fn led(&self, x: usize, y: usize) -> Option<usize> {
        self.matrix.as_ref().map_or(Some(x), |matrix| matrix.index(x, y))
    }

    /// How many places past `at` have evenly spaced LEDs, along x or along y.
    fn even_stretch(&self, at: usize, along_y: bool, backwards: bool) -> usize {
        let Some(Matrix { panel, .. }) = self.matrix else { return usize::MAX };
        // Across a snake, long and short steps take turns.
        if panel.serpentine && panel.vertical != along_y {
            return 0;
        }
        let side = usize::from(if along_y { panel.height } else { panel.width });
        if backwards { at % side } else { side - 1 - at % side }
    }
}

/// One direction of a segment.
#[derive(Clone, Copy)]
struct Axis {
    start: usize,
    length: usize,
    /// The places that the picture has: half of them under a mirror.
    room: usize,
    group: usize,
    /// From one group to the next.
    pitch: usize,
    offset: usize,
    reversed: bool,
    mirrored: bool,
}

impl Axis {
    fn new(span: Span, shape: &Shape, offset: u16, reversed: bool, mirrored: bool) -> Self {
        let length = usize::from(span.length());
        let room = if mirrored { length.div_ceil(2) } else { length };
        Self {
            start: span.start.into(),
            length,
            room,
            group: usize::from(shape.grouping).min(room).max(1),
            pitch: usize::from(shape.grouping.max(1)) + usize::from(shape.spacing),
            offset: usize::from(offset) % length.max(1),
            reversed,
            mirrored: mirrored && length > 1,
        }
    }

    fn pixels(&self) -> usize {
        self.room.div_ceil(self.pitch)
    }

    fn copies(&self) -> usize {
        self.group << usize::from(self.mirrored)
    }

    fn place(&self, pixel: usize, copy: usize) -> Option<usize> {
        let is_image = copy >= self.group;
        let at = pixel * self.pitch + if is_image { copy - self.group } else { copy };
        let from_end = self.room.checked_sub(at + 1)?;
        let at = if self.reversed { from_end } else { at };
        // The middle LED is its own image, and must not be painted twice.
        let at = if is_image { Some(self.length - 1 - at).filter(|&it| it != at)? } else { at };
        let at = at + self.offset;
        Some(self.start + if at >= self.length { at - self.length } else { at })
    }

    /// How many places follow `place` before the offset wraps them around.
    fn ahead(&self, place: usize) -> usize {
        if self.reversed { place - self.start } else { self.start + self.length - 1 - place }
    }
}

/// A segment, as the effects see it.
pub struct Placement<'a> {
    field: &'a Field,
    x: Axis,
    y: Axis,
    transposed: bool,
}

impl<'a> Placement<'a> {
    pub fn new(field: &'a Field, shape: Shape) -> Self {
        let shape = shape.within(field.size);
        let offset = if shape.y.length() == 1 { shape.offset } else { 0 };
        Self {
            field,
            x: Axis::new(shape.x, &shape, offset, shape.reversed, shape.mirrored),
            y: Axis::new(shape.y, &shape, 0, shape.reversed_y, shape.mirrored_y),
            transposed: shape.transposed && field.size.height > 1,
        }
    }

    pub fn pixels(&self) -> usize {
        self.x.pixels() * self.y.pixels()
    }

    fn turned<T>(&self, x: T, y: T) -> (T, T) {
        if self.transposed { (y, x) } else { (x, y) }
    }
}

impl Arrangement for Placement<'_> {
    fn width(&self) -> usize {
        self.turned(&self.x, &self.y).0.pixels()
    }

    fn height(&self) -> usize {
        self.turned(&self.x, &self.y).1.pixels()
    }

    fn index(&self, x: usize, y: usize) -> Option<usize> {
        self.copy_index(x, y, 0)
    }

    fn run(&self, x: usize, y: usize) -> Run {
        let Some(first) = self.index(x, y) else { return Run::gap(1) };
        let (along, _) = self.turned(&self.x, &self.y);
        let more = along.place(x, 0).map_or(0, |place| {
            let even = self.field.even_stretch(place, self.transposed, along.reversed);
            even.min(along.ahead(place)) / along.pitch
        });
        match (more > 0).then(|| self.index(x + 1, y)).flatten() {
            Some(second) => Run::new(first, second.wrapping_sub(first) as isize, 1 + more),
            None => Run::new(first, 1, 1),
        }
    }

    fn copies(&self) -> usize {
        self.x.copies() * self.y.copies()
    }

    fn copy_index(&self, x: usize, y: usize, copy: usize) -> Option<usize> {
        let ((x, y), across) = (self.turned(x, y), self.x.copies());
        let (column, row) = if copy < across { (copy, 0) } else { (copy % across, copy / across) };
        self.field.led(self.x.place(x, column)?, self.y.place(y, row)?)
    }

    fn end(&self) -> usize {
        usize::from(self.field.size.width) * usize::from(self.field.size.height)
    }
}

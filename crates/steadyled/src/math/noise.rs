//! Smooth noise in three dimensions, made cheap to read along x.
//!
//! Each lattice point has a random height and slope. Coordinates have 16 bits of fraction, and
//! the lattice wraps with them, so that a clock that wraps leaves no seam.

use super::random::hash;

const BITS: u32 = 12;
const CELL: i32 = 1 << BITS;

/// What a plane of the lattice gives at one y and z: a straight line in x.
#[derive(Clone, Copy, Debug, Default)]
struct Line {
    height: i32,
    slope: i32,
}

impl Line {
    #[inline]
    fn at(self, x: i32) -> i32 {
        self.height + ((self.slope * x) >> BITS)
    }

    #[inline]
    fn towards(self, other: Self, weight: i32) -> Self {
        let height = between(self.height, other.height, weight);
        Self { height, slope: between(self.slope, other.slope, weight) }
    }
}

/// Smooth random hills over `x` and `y`, at one `z`, which is usually the time.
///
/// A hill is about 65536 across on each axis, and each axis wraps without a seam. Make one `Noise`
/// a frame and read it along `x`: it remembers the last hill, which neighbouring LEDs mostly share.
///
/// ```
/// use steadyled::{Error, Output, Rgb, Strip, math::Noise};
///
/// fn embers(strip: &mut Strip<'_, impl Output>, now_ms: u64) -> Result<(), Error> {
///     let mut noise = Noise::new(0, (now_ms * 40) as u32);
///     strip.fill_with(|led| Rgb::RED.scale(noise.at(led as u32 * 8000, 0)))
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Noise {
    /// The hash keys of the lattice planes on either side of z.
    keys: [u32; 2],
    z: i32,
    /// The last cell in x, and the last y.
    last: Option<(u16, u32)>,
    sides: [Line; 2],
}

#[inline]
fn split(coordinate: u32) -> (u16, i32) {
    ((coordinate >> 16) as u16, i32::from(coordinate as u16 >> (16 - BITS)))
}

#[inline]
fn between(from: i32, to: i32, weight: i32) -> i32 {
    from + (((to - from) * weight) >> BITS)
}

#[inline]
fn smooth(offset: i32) -> i32 {
    (((offset * offset) >> BITS) * (3 * CELL - 2 * offset)) >> BITS
}

impl Noise {
    /// The hills at `z`. Each `seed` gives others.
    pub fn new(seed: u32, z: u32) -> Self {
        let (cell, z) = split(z);
        let keys = [cell, cell.wrapping_add(1)].map(|cell| hash(seed, cell.into()));
        Self { keys, z, last: None, sides: Default::default() }
    }

    /// The height at a place. It is 128 on average, and seldom 0 or 255.
    #[inline]
    pub fn at(&mut self, x: u32, y: u32) -> u8 {
        (self.at16(x, y) >> 8) as u8
    }

    /// Like [`at`](Self::at), in 16 bits.
    #[inline]
    pub fn at16(&mut self, x: u32, y: u32) -> u16 {
        (0x8000 + 13 * self.signed(x, y)).clamp(0, 0xffff) as u16
    }

    /// A value around 0, mostly within 2,000 of it.
    #[inline]
    pub(crate) fn signed(&mut self, x: u32, y: u32) -> i32 {
        let (cell, x) = split(x);
        if self.last != Some((cell, y)) {
            self.enter(cell, y);
        }
        between(self.sides[0].at(x), self.sides[1].at(x - CELL), smooth(x))
    }

    #[inline(never)]
    fn enter(&mut self, cell: u16, y: u32) {
        let (before, after) = (cell.wrapping_sub(1), cell.wrapping_add(1));
        let left = if self.last == Some((before, y)) { self.sides[1] } else { self.side(cell, y) };
        let right = if self.last == Some((after, y)) { self.sides[0] } else { self.side(after, y) };
        self.sides = [left, right];
        self.last = Some((cell, y));
    }

    fn side(&self, column: u16, y: u32) -> Line {
        let (row, y) = split(y);
        let point = |key: u32, z: i32, row: u16, y: i32| {
            let bits = hash(key, u32::from(row) << 16 | u32::from(column));
            let [height, dx, dy, dz] = bits.to_le_bytes().map(|byte| i32::from(byte as i8));
            Line { height: height * 16 + ((dy * y + dz * z) >> 7), slope: dx * (CELL >> 7) }
        };
        let plane = |key: u32, z: i32| {
            point(key, z, row, y).towards(point(key, z, row.wrapping_add(1), y - CELL), smooth(y))
        };
        plane(self.keys[0], self.z).towards(plane(self.keys[1], self.z - CELL), smooth(self.z))
    }
}

//! A segment in few bytes: only what sets it apart from another. See `docs/architecture.md`.

use heapless::{String, Vec};
use steadyled::{
    Rgbw,
    effects::{Builtin, Palette},
};

use super::segment::{MOST_SEGMENTS, Segment, Shape, Span};

/// The lengths of the fields in [`spread`]. Each has a bit in the mask, and the name has the last.
const FIELDS: [usize; 15] = [1, 1, 2, 2, 4, 2, 2, 1, 1, 1, 2, 1, 4, 4, 4];
const NAMED: u16 = 1 << FIELDS.len();
const ALL_FIELDS: usize = 32;

/// The mask, the fields, and the name with its length.
pub type Packed = Vec<u8, { 2 + ALL_FIELDS + 1 + 32 }>;

fn spread(it: &Segment) -> [u8; ALL_FIELDS] {
    let Shape { x, y, reversed, mirrored, reversed_y, mirrored_y, transposed, .. } = it.shape;
    let flags =
        [it.on, it.selected, it.frozen, reversed, mirrored, reversed_y, mirrored_y, transposed];
    let mut bytes = [0; ALL_FIELDS];
    bytes[0] = it.id;
    bytes[1] = flags.iter().rfold(0, |byte, &flag| byte << 1 | u8::from(flag));
    let bounds = [x.start, x.stop, y.start, y.stop].map(u16::to_le_bytes);
    bytes[2..10].copy_from_slice(bounds.as_flattened());
    bytes[10..12].copy_from_slice(&[it.shape.grouping, it.shape.spacing]);
    bytes[12..14].copy_from_slice(&it.shape.offset.to_le_bytes());
    let look = [it.brightness, it.cct, it.effect as u8, it.speed, it.intensity, it.palette];
    bytes[14..20].copy_from_slice(&look);
    bytes[20..].copy_from_slice(it.colors.map(|c| [c.r, c.g, c.b, c.w]).as_flattened());
    bytes
}

/// An effect or a palette of a later release gives way to the default.
fn gather(bytes: [u8; ALL_FIELDS], name: String<32, u8>) -> Segment {
    let flag = |bit: u8| bytes[1] >> bit & 1 == 1;
    let word = |at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
    let color = |at: usize| Rgbw::new(bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]);
    Segment {
        id: bytes[0],
        name,
        shape: Shape {
            x: Span { start: word(2), stop: word(4) },
            y: Span { start: word(6), stop: word(8) },
            grouping: bytes[10].max(1),
            spacing: bytes[11],
            offset: word(12),
            reversed: flag(3),
            mirrored: flag(4),
            reversed_y: flag(5),
            mirrored_y: flag(6),
            transposed: flag(7),
        },
        on: flag(0),
        selected: flag(1),
        frozen: flag(2),
        brightness: bytes[14].max(1),
        cct: bytes[15],
        effect: Builtin::ALL.get(usize::from(bytes[16])).copied().unwrap_or_default(),
        speed: bytes[17],
        intensity: bytes[18],
        palette: if usize::from(bytes[19]) < Palette::ALL.len() { bytes[19] } else { 0 },
        colors: [20, 24, 28].map(color),
    }
}

fn fields() -> impl Iterator<Item = (u16, core::ops::Range<usize>)> {
    (0..).zip(FIELDS).scan(0, |end, (bit, length)| {
        *end += length;
        Some((1 << bit, *end - length..*end))
    })
}

/// What the segment after this one in a list is packed against.
pub fn successor(segment: &Segment) -> Segment {
    let x = Span { start: segment.shape.x.stop, ..segment.shape.x };
    Segment { id: segment.id + 1, shape: Shape { x, ..segment.shape }, ..segment.clone() }
}

pub fn pack(segment: &Segment, base: &Segment) -> Packed {
    let (own, base) = (spread(segment), spread(base));
    let (mut mask, mut bytes) = (0, Packed::from_iter([0, 0]));
    for (bit, field) in fields().filter(|(_, field)| own[field.clone()] != base[field.clone()]) {
        mask |= bit;
        bytes.extend(own[field].iter().copied());
    }
    if !segment.name.is_empty() {
        mask |= NAMED;
        bytes.extend([segment.name.len() as u8].into_iter().chain(segment.name.bytes()));
    }
    bytes[..2].copy_from_slice(&mask.to_le_bytes());
    bytes
}

/// Takes one segment from the start of `bytes`.
pub fn unpack(bytes: &mut &[u8], base: &Segment) -> Option<Segment> {
    let (mask, mut own) = (u16::from_le_bytes(take(bytes)?), spread(base));
    for (_, field) in fields().filter(|(bit, _)| mask & bit != 0) {
        own[field.clone()].copy_from_slice(bytes.split_off(..field.len())?);
    }
    let name = if mask & NAMED == 0 { "" } else { take_text(bytes)? };
    Some(gather(own, name.try_into().ok()?)).filter(|it| usize::from(it.id) < MOST_SEGMENTS)
}

pub fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

/// Takes a length byte and that much text.
pub fn take_text<'a>(bytes: &mut &'a [u8]) -> Option<&'a str> {
    let [length] = take(bytes)?;
    str::from_utf8(bytes.split_off(..usize::from(length))?).ok()
}

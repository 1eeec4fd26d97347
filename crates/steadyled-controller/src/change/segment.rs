//! Reads one entry of a request's `seg`.

use steadyled::{
    Rgbw,
    effects::{Builtin, Palette},
};
use steadyled_net::{Failure, http::json::Value};

use super::{
    notes::{Given, Notes, is_set},
    values,
};
use crate::{
    show::Field,
    state::{Segment, Shape, Size, Span},
};

const COLOR_FORMS: &str = "[r, g, b], [r, g, b, w], RRGGBB, RRGGBBWW or kelvin";

/// What an entry asks beyond the segment's own fields.
#[derive(Default)]
pub struct Asked<'a> {
    pub deletes: bool,
    /// Whether copies of the segment are to fill the strip.
    pub repeats: bool,
    pub sets_effect: bool,
    pub sets_frozen: bool,
    pub on: Option<Given<'a>>,
    pub brightness: Option<Given<'a>>,
    pub leds: Option<Given<'a>>,
}

/// Changes `segment`, unless the entry deletes it. A new one comes with no LEDs.
pub fn read<'a>(
    entry: Value<'a>,
    segment: &mut Segment,
    field: &Field,
    notes: &mut Notes,
) -> Asked<'a> {
    #[rustfmt::skip]
    let [
        start, stop, len, start_y, stop_y, grp, spc, of, rev, mi, rev_y, mi_y, tp, rpt,
        name, on, sel, frz, bri, cct, col, fx, sx, ix, pal, leds,
    ] = notes.pick(entry, [
        "start", "stop", "len", "startY", "stopY", "grp", "spc", "of", "rev", "mi", "rY", "mY", "tp", "rpt",
        "n", "on", "sel", "frz", "bri", "cct", "col", "fx", "sx", "ix", "pal", "i",
    ], &["id"]);

    let size = field.size;
    let mut place = |given| notes.peek(given, "0 to 65535", |it| values::up_to(it, u16::MAX));
    let [start, stop, len, start_y, stop_y] = [start, stop, len, start_y, stop_y].map(&mut place);
    let Shape { x, y, .. } = segment.shape;
    let start = start.unwrap_or(x.start);
    let stop = stop.or(len.filter(|&len| len > 0).map(|len| start.saturating_add(len)));
    if stop.is_some_and(|stop| stop <= start) {
        return Asked { deletes: true, ..Asked::default() };
    }
    let x = Span { start, stop: stop.unwrap_or(x.stop) };
    let rows = Span { start: start_y.unwrap_or(y.start), stop: stop_y.unwrap_or(y.stop) };
    let moved = Shape { x, y: if size.height > 1 { rows } else { y }, ..segment.shape };
    if moved.within(size).is_empty() {
        let Size { width, height } = size;
        notes.refuse(format_args!("a segment must have some of the {width} x {height} LEDs"));
    } else {
        notes.has_acted |= moved != segment.shape || stop.is_some();
        segment.shape = moved.open_ended(size);
    }

    let shape = &mut segment.shape;
    shape.grouping = notes.level(grp, shape.grouping).unwrap_or(shape.grouping).max(1);
    notes.set_level(spc, &mut shape.spacing);
    let length = i32::from(shape.x.within(size.width).length().max(1));
    if let Some(offset) = notes.read(of, "a number", values::integer) {
        shape.offset = offset.rem_euclid(length) as u16;
    }
    notes.set_switch(rev, &mut shape.reversed);
    notes.set_switch(mi, &mut shape.mirrored);
    for (given, slot) in
        [(rev_y, &mut shape.reversed_y), (mi_y, &mut shape.mirrored_y), (tp, &mut shape.transposed)]
    {
        match given {
            Some(given) if size.height == 1 => notes.lack(given.name),
            _ => notes.set_switch(given, slot),
        }
    }

    if let Some(name) = notes.read(name, "text", values::text) {
        segment.name = name;
    }
    // As in WLED, 0 switches off and keeps the brightness for later, and all else switches on.
    let was_on = segment.on;
    if let Some(level) = notes.level(bri, segment.brightness) {
        segment.on = level > 0;
        segment.brightness = if segment.on { level } else { segment.brightness };
    }
    segment.on = notes.switch(on, was_on).unwrap_or(segment.on);
    notes.set_switch(sel, &mut segment.selected);
    notes.set_switch(frz, &mut segment.frozen);

    if cct.is_some() && !field.has_two_whites {
        notes.lack("cct");
    } else if let Some(cct) =
        notes.read(cct, "0 to 255, or kelvin", |it| values::up_to(it, u16::MAX))
    {
        // WLED's scale runs from 1900 K in steps of 32.
        segment.cct = cct.try_into().unwrap_or((cct.saturating_sub(1900) / 32).min(255) as u8);
    }
    let colors = notes.peek(col, "an array of colours", Value::items);
    for (slot, value) in segment.colors.iter_mut().zip(colors.into_iter().flatten()) {
        let (given, old, dice) = (Given { name: "a colour in col", value }, *slot, notes.dice);
        *slot =
            notes.read(Some(given), COLOR_FORMS, |it| values::color(it, old, dice)).unwrap_or(old);
    }
    let effect = notes.choice(fx, segment.effect as u8, Builtin::ALL.len());
    segment.effect = effect.map_or(segment.effect, |at| Builtin::ALL[at]);
    let palette = notes.choice(pal, segment.palette, Palette::ALL.len());
    segment.palette = palette.map_or(segment.palette, |at| at as u8);
    notes.set_level(sx, &mut segment.speed);
    notes.set_level(ix, &mut segment.intensity);
    Asked {
        deletes: false,
        repeats: is_set(rpt),
        sets_effect: effect.is_some(),
        sets_frozen: frz.is_some() || leds.is_some(),
        on,
        brightness: bri,
        leds,
    }
}

/// Sets `pixels` from a list of colours. A number before a colour says where it goes, and two give a
/// range.
pub fn paint<'a>(list: impl Iterator<Item = Value<'a>>, pixels: &mut [Rgbw], notes: &mut Notes) {
    let (mut next, mut numbers, count) = (0, (None, None), pixels.len());
    let mut list = list.peekable();
    // As in WLED, an empty one gives a black segment to paint on.
    notes.has_acted |= list.peek().is_none();
    for item in list {
        if let Some(number) = values::integer(item).filter(|_| !item.text().starts_with('"')) {
            let number = Some(number.unsigned_abs() as usize);
            numbers = if numbers.0.is_none() { (number, None) } else { (numbers.0, number) };
            continue;
        }
        let (start, stop) = core::mem::take(&mut numbers);
        let start = start.unwrap_or(next);
        next = stop.unwrap_or(0).max(start.saturating_add(1));
        match values::color(item, Rgbw::default(), notes.dice) {
            None => notes.fail(Failure::field("a colour in i", "[r, g, b] or RRGGBB")),
            Some(_) if start >= count => {
                notes.fail(Failure::field("a place in i", format_args!("below {count}")));
            }
            Some(color) => {
                pixels[start..next.min(count)].fill(color);
                notes.has_acted = true;
            }
        }
    }
}

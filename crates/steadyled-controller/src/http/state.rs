//! The state of the lights, in the shape of WLED's JSON API.

use core::fmt::{self, Write, from_fn};

use embassy_time::Instant;
use steadyled::Rgbw;
use steadyled_net::http::{
    json::{List, Quoted},
    response::Rest,
};

use super::cursor::Cursor;
use crate::{
    controller::Controller,
    show::Field,
    state::{MOST_SEGMENTS, Segment, Shape, Span},
};

/// The strip's own fields, and then a part for each segment's id.
pub fn write(
    controller: &Controller<'_>,
    cursor: &mut Cursor,
    out: &mut dyn Write,
) -> Result<Rest, fmt::Error> {
    let Some(id) = cursor.next_step().checked_sub(1) else {
        return write_head(controller, out).map(|()| Rest::More);
    };
    if id == MOST_SEGMENTS {
        return out.write_str("]}").map(|()| Rest::Done);
    }
    controller.state.with(|state| {
        let Some(segment) = state.segment(id as u8) else { return Ok(Rest::More) };
        let (size, has_white) = controller.settings.with(|it| (Field::of(it).size, it.has_white()));
        let Shape { x, y, .. } = segment.shape.within(size);
        write!(out, r#"{}{{"id":{id},"#, cursor.comma())?;
        write_bounds(x, Some(y).filter(|_| size.height > 1), out)?;
        write!(out, r#""len":{},"#, x.length())?;
        let on = segment.on && (state.on || !state.is_undivided(size));
        write_look(segment, on, size.height > 1, &|_| has_white, out).map(|()| Rest::More)
    })
}

fn write_head(controller: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    let running = controller.running.borrow();
    let seconds_left = running.nightlight.map(|it| it.seconds_left(Instant::now()) as i32);
    controller.state.with(|state| {
        write!(
            out,
            concat!(
                r#"{{"on":{on},"bri":{bri},"transition":{transition},"ps":{ps},"pl":{pl},"#,
                r#""nl":{{"on":{nl},"dur":{dur},"mode":{mode},"tbri":{tbri},"rem":{rem}}},"#,
                r#""udpn":{{"send":false,"recv":false,"sgrp":0,"rgrp":0}},"#,
                r#""lor":{lor},"mainseg":{mainseg},"seg":["#,
            ),
            on = state.on,
            bri = state.brightness,
            transition = state.transition,
            ps = if running.preset == 0 { -1 } else { i16::from(running.preset) },
            pl = running.player.as_ref().map_or(-1, |player| i16::from(player.id())),
            nl = seconds_left.is_some(),
            dur = state.nightlight.minutes,
            mode = state.nightlight.mode as u8,
            tbri = state.nightlight.target,
            rem = seconds_left.unwrap_or(-1),
            lor = running.stream.overridden as u8,
            mainseg = state.main_segment,
        )
    })
}

/// With a comma after them.
pub fn write_bounds(x: Span, y: Option<Span>, out: &mut dyn Write) -> fmt::Result {
    write!(out, r#""start":{},"stop":{},"#, x.start, x.stop)?;
    y.map_or(Ok(()), |y| write!(out, r#""startY":{},"stopY":{},"#, y.start, y.stop))
}

/// The rest of a segment's object.
pub fn write_look(
    segment: &Segment,
    on: bool,
    is_matrix: bool,
    shows_white: &dyn Fn(Rgbw) -> bool,
    out: &mut dyn Write,
) -> fmt::Result {
    let Shape { grouping, spacing, offset, reversed, mirrored, .. } = segment.shape;
    let channels = |&color: &Rgbw| {
        let Rgbw { r, g, b, w } = color;
        List([r, g, b, w].into_iter().take(3 + usize::from(shows_white(color))))
    };
    write!(
        out,
        concat!(
            r#""grp":{grp},"spc":{spc},"of":{of},"on":{on},"frz":{frz},"bri":{bri},"cct":{cct},"#,
            r#"{name}"col":{col},"fx":{fx},"sx":{sx},"ix":{ix},"pal":{pal},"sel":{sel},"#,
            r#""rev":{rev},"mi":{mi}"#,
        ),
        grp = grouping,
        spc = spacing,
        of = offset,
        on = on,
        frz = segment.frozen,
        bri = segment.brightness,
        cct = segment.cct,
        name = from_fn(|f| match segment.name.as_str() {
            "" => Ok(()),
            name => write!(f, r#""n":{},"#, Quoted(name)),
        }),
        col = List(segment.colors.iter().map(channels)),
        fx = segment.effect as u8,
        sx = segment.speed,
        ix = segment.intensity,
        pal = segment.palette,
        sel = segment.selected,
        rev = reversed,
        mi = mirrored,
    )?;
    if is_matrix {
        let Shape { reversed_y, mirrored_y, transposed, .. } = segment.shape;
        write!(out, r#","rY":{reversed_y},"mY":{mirrored_y},"tp":{transposed}"#)?;
    }
    out.write_char('}')
}

/// The answer of `/win`.
pub fn write_xml(controller: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    let (running, has_white) =
        (controller.running.borrow(), controller.settings.with(|it| it.has_white()));
    out.write_str(r#"<?xml version="1.0" ?><vs>"#)?;
    controller.state.with(|state| {
        let (segment, nightlight) = (state.first_selected(), state.nightlight);
        let [main, second, _] = segment.colors;
        #[rustfmt::skip]
        let tags = [
            ("ac", state.level()),
            ("cl", main.r), ("cl", main.g), ("cl", main.b),
            ("cs", second.r), ("cs", second.g), ("cs", second.b),
            ("ns", 0), ("nr", 0),
            ("nl", running.nightlight.is_some().into()), ("nf", (nightlight.mode as u8).min(1)),
            ("nd", nightlight.minutes), ("nt", nightlight.target),
            ("fx", segment.effect as u8), ("sx", segment.speed), ("ix", segment.intensity),
            ("fp", segment.palette), ("ws", second.w),
            ("ps", running.preset), ("cy", running.player.is_some().into()), ("ss", segment.id),
        ];
        tags.iter().try_for_each(|(tag, value)| write!(out, "<{tag}>{value}</{tag}>"))?;
        write!(out, "<wv>{}</wv><ds>", if has_white { main.w.into() } else { -1i16 })
    })?;
    controller.device.settings.with(|settings| {
        settings.name.chars().try_for_each(|character| match character {
            '<' | '>' | '&' => write!(out, "&#{};", u32::from(character)),
            _ => out.write_char(character),
        })
    })?;
    out.write_str("</ds></vs>")
}

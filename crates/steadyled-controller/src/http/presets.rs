//! The presets, in the shape of WLED's `presets.json`.

use core::fmt::{self, Write};

use steadyled_net::http::{
    json::{List, Quoted},
    response::Rest,
};

use super::{
    cursor::Cursor,
    state::{write_bounds, write_look},
};
use crate::{
    controller::Controller,
    presets::{Content, Playlist, Preset, Scene, SceneHead},
    state::{MOST_SEGMENTS, Shape, Span},
};

/// Step 0 ends a preset and starts the next. The steps after it are that preset's own.
pub fn write(
    controller: &Controller<'_>,
    cursor: &mut Cursor,
    out: &mut dyn Write,
) -> Result<Rest, fmt::Error> {
    let presets = controller.presets.borrow();
    if let Some(step) = cursor.next_step().checked_sub(1) {
        // If another kind of preset has taken the number meanwhile, this one ends here.
        let rest = match presets.get(cursor.preset).map(|preset| preset.content) {
            Some(Content::Scene(scene)) if cursor.is_open => {
                write_segment(scene, step, cursor, out)?
            }
            Some(Content::Playlist(list)) if !cursor.is_open => write_list(list, step, out)?,
            _ => Rest::Done,
        };
        if rest == Rest::Done {
            cursor.step = 0;
        }
        return Ok(Rest::More);
    }
    out.write_str(match *cursor {
        // WLED's file always starts so.
        Cursor { preset: 0, .. } => r#"{"0":{}"#,
        Cursor { is_open: true, .. } => "]}",
        Cursor { has_item: true, .. } => "}}",
        _ => "}",
    })?;
    let later = presets.ids().filter(|&id| id > cursor.preset);
    let mut after = cursor.preset;
    let (id, Preset { name, label, content }) = loop {
        let Some(id) = later.clone().filter(|&id| id > after).min() else {
            return out.write_char('}').map(|()| Rest::Done);
        };
        match presets.get(id) {
            Some(preset) => break (id, preset),
            None => after = id,
        }
    };
    write!(out, r#","{id}":{{"n":{}"#, Quoted(name))?;
    if !label.is_empty() {
        write!(out, r#","ql":{}"#, Quoted(label))?;
    }
    *cursor = Cursor { preset: id, step: 1, ..Cursor::default() };
    match content {
        Content::Scene(scene) => {
            cursor.is_open = true;
            write_scene_head(scene.head, out)?;
        }
        Content::Playlist(Playlist { rounds, end, shuffled, .. }) => {
            // This stands for the object that the playlist leaves open.
            cursor.has_item = true;
            write!(out, r#","on":true,"playlist":{{"repeat":{rounds},"end":{end},"r":{shuffled}"#)?;
        }
        Content::Command(json) => {
            cursor.step = 0;
            for (key, value) in json.members().into_iter().flatten() {
                write!(out, ",{}:{}", key.text(), value.text())?;
            }
        }
    }
    Ok(Rest::More)
}

fn write_scene_head(head: SceneHead, out: &mut dyn Write) -> fmt::Result {
    head.on.map_or(Ok(()), |on| write!(out, r#","on":{on}"#))?;
    head.brightness.map_or(Ok(()), |level| write!(out, r#","bri":{level}"#))?;
    head.transition.map_or(Ok(()), |tenths| write!(out, r#","transition":{tenths}"#))?;
    write!(out, r#","mainseg":{},"seg":["#, head.main_segment)
}

fn write_segment(
    scene: Scene<'_>,
    id: usize,
    cursor: &mut Cursor,
    out: &mut dyn Write,
) -> Result<Rest, fmt::Error> {
    if let Some(segment) = scene.segments().find(|segment| usize::from(segment.id) == id) {
        let Shape { x, y, reversed_y, mirrored_y, transposed, .. } = segment.shape;
        let y = Some(y).filter(|&y| y != Span::WHOLE);
        write!(out, r#"{}{{"id":{id},"#, cursor.comma())?;
        if scene.head.has_bounds {
            write_bounds(x, y, out)?;
        }
        let is_matrix = y.is_some() || reversed_y || mirrored_y || transposed;
        write_look(&segment, segment.on, is_matrix, &|color| color.w > 0, out)?;
    } else if scene.head.removes_others {
        write!(out, r#"{}{{"stop":0}}"#, cursor.comma())?;
    }
    Ok(if id + 1 < MOST_SEGMENTS { Rest::More } else { Rest::Done })
}

fn write_list(list: Playlist<'_>, step: usize, out: &mut dyn Write) -> Result<Rest, fmt::Error> {
    let entries = list.entries();
    match step {
        0 => write!(out, r#","ps":{}"#, List(entries.map(|entry| entry.preset))),
        1 => write!(out, r#","dur":{}"#, List(entries.map(|entry| entry.duration))),
        _ => write!(out, r#","transition":{}"#, List(entries.map(|entry| entry.transition))),
    }?;
    Ok(if step < 2 { Rest::More } else { Rest::Done })
}

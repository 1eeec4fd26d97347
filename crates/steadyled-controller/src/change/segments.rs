//! Makes, changes and deletes the segments that a request names.

use steadyled_net::{Failure, http::json::Value, storage::StorageError};

use super::{
    draft::Draft,
    notes::Given,
    segment::{self, Asked},
    values,
};
use crate::{
    show::Placement,
    state::{MOST_SEGMENTS, Segment, Span},
};

/// What the entries have asked that bears on the whole strip.
#[derive(Default)]
pub struct Upshot<'a> {
    pub on: Option<Given<'a>>,
    pub brightness: Option<Given<'a>>,
    /// A bit for each segment that was frozen or thawed on purpose.
    pub frozen: u16,
}

/// `seg` is an array of entries, or one: for its `id`, or else for all selected segments.
pub fn apply<'a>(seg: Value<'a>, draft: &mut Draft<'_>) -> Upshot<'a> {
    let (mut upshot, first) = (Upshot::default(), draft.state.segments[0].clone());
    let (had_acted, had_several) = (draft.notes.has_acted, draft.state.segments.len() > 1);
    let id_of = |entry: Value<'_>| entry.get("id").and_then(values::integer).filter(|&id| id >= 0);
    if let Some(entries) = seg.items() {
        for (position, entry) in (0..).zip(entries) {
            apply_to(id_of(entry).unwrap_or(position), entry, draft, &mut upshot);
        }
    } else if let Some(id) = id_of(seg) {
        apply_to(id, seg, draft, &mut upshot);
    } else {
        let selected = draft.state.segments.iter().filter(|segment| segment.selected);
        let ids: heapless::Vec<u8, MOST_SEGMENTS> = selected.map(|segment| segment.id).collect();
        if ids.is_empty() {
            draft.notes.refuse("no segment is selected, so seg needs an id");
        }
        ids.into_iter().for_each(|id| apply_to(id.into(), seg, draft, &mut upshot));
    }
    if draft.state.segments.is_empty() {
        draft.notes.has_acted = had_acted || had_several;
        draft.notes.refuse("the last segment cannot be deleted");
        draft.state.put(first);
    }
    upshot
}

fn apply_to<'a>(id: i32, entry: Value<'a>, draft: &mut Draft<'_>, upshot: &mut Upshot<'a>) {
    if entry.members().is_none() {
        return draft.notes.fail(Failure::field("a segment", "a JSON object"));
    }
    let stop = entry.get("stop").and_then(values::integer);
    let known = u8::try_from(id).ok().and_then(|id| draft.state.segment(id));
    let mut segment = match (known, stop) {
        (Some(segment), _) => segment.clone(),
        // WLED's presets delete every segment that they do not have.
        (None, Some(0)) => return,
        (None, _) if id >= MOST_SEGMENTS as i32 => {
            return draft.notes.fail(Failure::field("a segment's id", "0 to 15"));
        }
        (None, None) if entry.members().is_some_and(|mut it| it.next().is_none()) => return,
        (None, None) => {
            return draft
                .notes
                .refuse(format_args!("there is no segment {id}: a new one needs a stop"));
        }
        (None, Some(_)) => {
            let mut new = Segment::new(id as u8);
            new.shape.x.stop = 0;
            new
        }
    };
    let (id, had_acted) = (segment.id, draft.notes.has_acted);
    let asked = segment::read(entry, &mut segment, &draft.field, &mut draft.notes);
    if asked.deletes {
        draft.notes.has_acted = true;
        return draft.state.segments.retain(|segment| segment.id != id);
    } else if segment.shape.is_empty() {
        draft.notes.has_acted = had_acted;
        return;
    }
    let Asked { on, brightness, leds, .. } = asked;
    (upshot.on, upshot.brightness) = (on.or(upshot.on), brightness.or(upshot.brightness));
    upshot.frozen |= u16::from(asked.sets_frozen) << id;
    if asked.sets_effect {
        draft.stop_playlist();
    }
    if let Some(list) = draft.notes.peek(leds, "an array of colours and places", Value::items) {
        let was_painted = !draft.painted.get(id).is_empty();
        match draft.painted.open(id, Placement::new(&draft.field, segment.shape).pixels()) {
            Some(pixels) => {
                segment::paint(list, pixels, &mut draft.notes);
                // One that has painted nothing must not leave the segment black.
                if draft.notes.has_acted {
                    (segment.frozen, draft.fade) = (true, Some(0));
                } else if !was_painted {
                    draft.painted.take(id);
                }
            }
            None => draft.notes.fail(StorageError::NoMemory),
        }
    }
    if asked.repeats {
        repeat(segment.clone(), draft);
    }
    draft.state.put(segment);
}

/// Fills the rest of the strip with copies, every second one reversed.
fn repeat(mut copy: Segment, draft: &mut Draft<'_>) {
    let (size, length) = (draft.field.size, copy.shape.x.length());
    copy.name.clear();
    while usize::from(copy.id) + 1 < MOST_SEGMENTS && copy.shape.x.stop < size.width {
        let start = copy.shape.x.stop;
        copy.id += 1;
        copy.shape.x = Span { start, stop: start.saturating_add(length) }.open_ended(size.width);
        copy.shape.reversed ^= true;
        draft.state.put(copy.clone());
    }
}

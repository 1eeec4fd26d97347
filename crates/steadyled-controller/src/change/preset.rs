//! Makes a preset's bytes: of the state, or of JSON from a client or a file.

use alloc::vec::Vec;

use steadyled_net::{Failure, http::json::Value};

use super::{
    notes::Notes,
    segment,
    values::{self, Dice, up_to},
};
use crate::{
    json_strings::Strings,
    presets::{
        Entry, Kind, LONGEST_COMMAND, LONGEST_LABEL, LONGEST_NAME, MOST_ENTRIES, Preset, SceneHead,
        SceneWriter, append,
    },
    show::Field,
    state::{LightState, MOST_SEGMENTS, Segment, Size, Span},
};

/// What a request says of the saving itself.
const NOT_SAVED: [&str; 11] =
    ["psave", "pdel", "bootps", "n", "ql", "o", "v", "ib", "sb", "sc", "time"];

fn is_set(json: Value<'_>, name: &str) -> bool {
    json.get(name).and_then(|value| values::switch(value, false)).unwrap_or(false)
}

fn begin(kind: Kind, id: u8, json: Value<'_>) -> Result<Vec<u8>, Failure> {
    let name = json.get("n").and_then(values::text::<LONGEST_NAME>);
    let name =
        name.unwrap_or(heapless::format!(LONGEST_NAME; u8; "Preset {id}").unwrap_or_default());
    let label = json.get("ql").and_then(values::text::<LONGEST_LABEL>).unwrap_or_default();
    Ok(Preset::begin(kind, &name, &label)?)
}

/// What a `request` with `psave` saves as preset `id`.
///
/// # Errors
///
/// Why it cannot be a preset.
pub fn of_request(
    id: u8,
    request: Value<'_>,
    state: &LightState,
    size: Size,
) -> Result<Vec<u8>, Failure> {
    if request.get("o").or(request.get("playlist")).is_some() {
        return of_json(id, request, state.transition, &mut |_, _| ());
    }
    let [has_strip, has_bounds, only_selected] = ["ib", "sb", "sc"].map(|it| is_set(request, it));
    if only_selected && !state.segments.iter().any(|it| it.selected) {
        return Err(Failure::bad_request("no segment is selected, so sc leaves nothing to save"));
    }
    let head = SceneHead {
        on: has_strip.then_some(state.on),
        brightness: has_strip.then_some(state.brightness),
        transition: has_strip.then_some(state.transition),
        main_segment: state.main_segment,
        has_bounds,
        removes_others: has_bounds && !only_selected,
    };
    let (mut bytes, mut writer) = (begin(Kind::Scene, id, request)?, SceneWriter::default());
    append(&mut bytes, &head.to_bytes())?;
    for segment in state.segments.iter().filter(|it| it.selected || !only_selected) {
        let mut segment = Segment { shape: segment.shape.within(size), ..segment.clone() };
        if !has_bounds {
            segment.shape.x = Span::WHOLE;
        }
        if !has_bounds || size.height == 1 {
            segment.shape.y = Span::WHOLE;
        }
        append(&mut bytes, &writer.pack(&segment))?;
    }
    Ok(bytes)
}

/// Preset `id` from its `json`. `transition` is for a playlist that gives none, and `amend` may change
/// each of a scene's segments.
///
/// # Errors
///
/// Why it cannot be a preset.
pub fn of_json(
    id: u8,
    json: Value<'_>,
    transition: u16,
    amend: &mut dyn FnMut(Value<'_>, &mut Segment),
) -> Result<Vec<u8>, Failure> {
    if let Some(list) = json.get("playlist").filter(|list| list.get("ps").is_some()) {
        let mut bytes = begin(Kind::Playlist, id, json)?;
        return playlist(list, transition, &mut bytes).map(|()| bytes);
    }
    let Some(head) = scene_head(json) else {
        let mut bytes = begin(Kind::Command, id, json)?;
        return command(json, &mut bytes).map(|()| bytes);
    };
    let (mut bytes, mut writer) = (begin(Kind::Scene, id, json)?, SceneWriter::default());
    append(&mut bytes, &head.to_bytes())?;
    for (id, entry) in entries(json).filter(|&(_, entry)| !is_deletion(entry)) {
        if !(0..MOST_SEGMENTS as i32).contains(&id) {
            return Err(Failure::field("a segment's id", "0 to 15"));
        }
        let mut segment = Segment::new(id as u8);
        segment::read(entry, &mut segment, &Field::ANY, &mut Notes::new(Dice(|_| ())));
        amend(entry, &mut segment);
        append(&mut bytes, &writer.pack(&segment))?;
    }
    Ok(bytes)
}

/// Those of the array `seg`, with their ids.
fn entries(json: Value<'_>) -> impl Iterator<Item = (i32, Value<'_>)> {
    let entries = (0..).zip(json.get("seg").and_then(Value::items).into_iter().flatten());
    entries.map(|(at, entry)| (entry.get("id").and_then(values::integer).unwrap_or(at), entry))
}

fn is_deletion(entry: Value<'_>) -> bool {
    entry.get("stop").and_then(values::integer) == Some(0)
}

/// JSON is a scene if it gives whole segments in fixed values, and asks for nothing else.
fn scene_head(json: Value<'_>) -> Option<SceneHead> {
    let lacks = |json: Value<'_>, names: &[&str]| names.iter().all(|it| json.get(it).is_none());
    let (mut last, mut count, mut bounded, mut deletes) = (-1, 0, 0, false);
    for (id, entry) in entries(json) {
        if is_deletion(entry) {
            deletes = true;
            continue;
        }
        let number = |name| entry.get(name).and_then(Value::integer::<u16>);
        let is_whole =
            ["bri", "fx", "sx", "ix", "pal", "grp"].into_iter().all(|it| number(it).is_some())
                && entry.get("on")?.boolean().is_some()
                && entry.get("col")?.items()?.filter(|color| color.text() != r#""r""#).count() == 3;
        (is_whole && id > last && lacks(entry, &["i", "rpt"])).then_some(())?;
        bounded += usize::from(number("start").zip(number("stop")).is_some_and(|(a, b)| a < b));
        (last, count) = (id, count + 1);
    }
    let has_bounds = bounded == count;
    let is_scene = count > 0
        && (has_bounds || bounded == 0 && !deletes)
        && lacks(json, &["win", "ps", "playlist", "np", "nl", "lor", "live", "tt"]);
    fn fixed<T>(value: Option<Value<'_>>, read: fn(Value<'_>) -> Option<T>) -> Option<Option<T>> {
        value.map_or(Some(None), |value| read(value).map(Some))
    }
    is_scene.then_some(SceneHead {
        on: fixed(json.get("on"), |it| it.boolean())?,
        brightness: fixed(json.get("bri"), |it| it.integer())?,
        transition: fixed(json.get("transition"), |it| it.integer())?,
        main_segment: json.get("mainseg").and_then(Value::integer).unwrap_or(0),
        has_bounds,
        removes_others: has_bounds && (deletes || count == MOST_SEGMENTS),
    })
}

/// Adds the members of `json` without their spaces, and with nothing that a terminal or a page could
/// act on.
fn command(json: Value<'_>, bytes: &mut Vec<u8>) -> Result<(), Failure> {
    let (start, mut separator) = (bytes.len(), "");
    let is_saved = |key: Value<'_>| key.string::<8>().is_none_or(|it| !NOT_SAVED.contains(&&*it));
    append(bytes, b"{")?;
    for (key, value) in json.members().into_iter().flatten().filter(|&(key, _)| is_saved(key)) {
        let (mut strings, texts) = (Strings::default(), [separator, key.text(), ":", value.text()]);
        for character in texts.into_iter().flat_map(str::chars) {
            if !strings.is_inside(character) && character.is_whitespace() {
                continue;
            } else if character == '<' || character.is_control() {
                let escape = heapless::format!(6; "\\u{:04x}", u32::from(character))?;
                append(bytes, escape.as_bytes())?;
            } else {
                append(bytes, character.encode_utf8(&mut [0; 4]).as_bytes())?;
            }
            if bytes.len() - start >= LONGEST_COMMAND {
                let why =
                    format_args!("a preset that is a command may have {LONGEST_COMMAND} bytes");
                return Err(Failure::new(413, why));
            }
        }
        separator = ",";
    }
    Ok(append(bytes, b"}")?)
}

/// Adds the playlist that `list` describes.
///
/// # Errors
///
/// If it has no presets, or too many.
pub fn playlist(list: Value<'_>, transition: u16, bytes: &mut Vec<u8>) -> Result<(), Failure> {
    let presets = || list.get("ps").and_then(Value::items).into_iter().flatten();
    let must = || Failure::field("a playlist's ps", format_args!("1 to {MOST_ENTRIES} presets"));
    if !(1..=MOST_ENTRIES).contains(&presets().count()) {
        return Err(must());
    }
    // As in WLED, a negative count is for ever and shuffled.
    let rounds = list.get("repeat").and_then(values::integer).unwrap_or(0);
    let end = list.get("end").and_then(|end| up_to(end, u8::MAX)).unwrap_or(0);
    append(bytes, &[rounds.clamp(0, 255) as u8, end, (is_set(list, "r") || rounds < 0).into()])?;

    // One number serves all entries, and the last of a short list serves the rest.
    let spread = |name| {
        let items = list.get(name).and_then(Value::items);
        let only = list.get(name).filter(|_| items.is_none());
        items.into_iter().flatten().chain(only).map(values::integer)
    };
    let (mut durations, mut transitions) = (spread("dur"), spread("transition"));
    let mut entry = Entry { preset: 0, duration: 100, transition };
    for preset in presets() {
        entry.preset = up_to(preset, u8::MAX).ok_or_else(must)?;
        entry.duration = durations.next().flatten().map_or(entry.duration, |it| it.max(0) as u32);
        let transition = transitions.next().flatten();
        entry.transition = transition.map_or(entry.transition, |it| it.clamp(0, 65535) as u16);
        append(bytes, &entry.to_bytes())?;
    }
    Ok(())
}

//! Turns a query of WLED's `/win` into the JSON that asks the same.

use core::fmt::{self, Write};

use heapless::{String, Vec};
use steadyled::{Hsv, Rgbw};
use steadyled_net::{Failure, Request, http::json::Quoted};

use super::{
    notes::Notes,
    values::{self, Wish},
};
use crate::{
    color::lamp,
    presets::LAST_PRESET,
    state::{LightState, MOST_SEGMENTS, Segment},
};

/// Keys whose values mean what those of a JSON field do.
const OF_STRIP: [(&str, &str); 3] = [("A", "bri"), ("SM", "mainseg"), ("LO", "lor")];
const OF_NIGHTLIGHT: [(&str, &str); 2] = [("NT", "tbri"), ("NF", "mode")];
const OF_SELECTED: [(&str, &str); 4] = [("FX", "fx"), ("SX", "sx"), ("IX", "ix"), ("FP", "pal")];
const OF_ONE_SEGMENT: [(&str, &str); 8] = [
    ("S", "start"),
    ("S2", "stop"),
    ("GP", "grp"),
    ("SP", "spc"),
    ("RV", "rev"),
    ("MI", "mi"),
    ("SB", "bri"),
    ("SV", "sel"),
];
const CHANNELS: [[&str; 4]; 2] = [["R", "G", "B", "W"], ["R2", "G2", "B2", "W2"]];
const COLORS: [&str; 3] = ["CL", "C2", "C3"];
/// All others that we know. The last two ask for less of an answer, and for no sync.
const OTHERS: [&str; 21] = [
    "T", "TT", "SS", "SW", "PL", "P1", "P2", "PS", "NP", "NL", "ND", "RB", "HU", "SA", "H2", "K",
    "K2", "SR", "SC", "IN", "NN",
];

/// No value that means anything is longer.
type Text = String<12>;

#[derive(Clone, Copy)]
struct Query<'a>(&'a [u8]);

impl<'a> Query<'a> {
    fn keys(self) -> impl Iterator<Item = &'a [u8]> {
        let pairs = self.0.split(|&byte| byte == b'&');
        pairs.filter_map(|pair| pair.split(|&byte| byte == b'=').next()).filter(|it| !it.is_empty())
    }

    fn has(self, key: &str) -> bool {
        self.keys().any(|other| other == key.as_bytes())
    }

    /// A value that cannot be read is empty, which its field then refuses.
    fn get(self, key: &str) -> Option<Text> {
        self.has(key).then(|| Request::new(self.0, &[]).query(key).unwrap_or_default())
    }

    fn long_number(self, key: &str, notes: &mut Notes) -> Option<u32> {
        let number = values::decimal(&self.get(key)?).and_then(|it| it.try_into().ok());
        if number.is_none() {
            notes.fail(Failure::field(key, "a number from 0 on"));
        }
        number
    }

    fn number(self, key: &str, notes: &mut Notes) -> Option<u16> {
        self.long_number(key, notes).map(|number| number.try_into().unwrap_or(u16::MAX))
    }

    fn is_for_one_segment(self) -> bool {
        self.has("SW") || OF_ONE_SEGMENT.iter().any(|(key, _)| self.has(key))
    }

    /// The segment that `SS` names, if it is there, or else the first that is selected.
    fn segment(self, state: &LightState) -> Option<&Segment> {
        match self.get("SS") {
            Some(id) => state.segment(values::decimal(&id)?.try_into().ok()?),
            None => Some(state.first_selected()),
        }
    }

    fn copy(self, fields: &[(&str, &str)], out: &mut dyn Write) -> fmt::Result {
        let mut given = fields.iter().filter_map(|&(key, field)| Some((field, self.get(key)?)));
        given.try_for_each(|(field, value)| write!(out, r#""{field}":{},"#, Quoted(value)))
    }

    /// 0 is off, 1 is on, and any other number toggles.
    fn switch(self, key: &str, notes: &mut Notes, out: &mut dyn Write) -> fmt::Result {
        match self.number(key, notes) {
            Some(on @ 0..=1) => write!(out, r#""on":{on},"#),
            Some(_) => out.write_str(r#""on":"t","#),
            None => Ok(()),
        }
    }
}

/// Whether the query asks for more than the state.
pub fn asks_for_anything(query: &[u8]) -> bool {
    Query(query).keys().next().is_some()
}

/// Unlike JSON's `nl`, the query starts one anew that is running, as a motion sensor needs.
pub fn starts_nightlight(query: &[u8]) -> bool {
    let query = Query(query);
    query.get("NL").map_or(query.has("ND"), |minutes| values::decimal(&minutes) > Some(0))
}

/// One of the JSON requests that a query takes.
#[derive(Clone, Copy)]
pub enum Part {
    /// For a segment that `SV=2` leaves out.
    Deselect(u8),
    /// Effect and colours reach each selected segment, though other keys are only for the first.
    Look(u8),
    Rest,
}

pub fn parts(query: &[u8], state: &LightState) -> Vec<Part, MOST_SEGMENTS> {
    let query = Query(query);
    let others = query
        .segment(state)
        .into_iter()
        .flat_map(|first| state.segments.iter().filter(move |it| it.selected && it.id != first.id));
    let part = |other: &Segment| match query.get("SV").as_deref() {
        Some("2") => Some(Part::Deselect(other.id)),
        _ => (query.is_for_one_segment() && !query.has("SS")).then_some(Part::Look(other.id)),
    };
    others.filter_map(part).chain([Part::Rest]).collect()
}

/// It is no JSON if it does not fit.
pub fn translate(query: &[u8], part: Part, state: &LightState, notes: &mut Notes) -> String<768> {
    let copied = OF_STRIP.iter().chain(&OF_NIGHTLIGHT).chain(&OF_SELECTED).chain(&OF_ONE_SEGMENT);
    let known =
        copied.map(|(key, _)| key).chain(CHANNELS.as_flattened()).chain(&COLORS).chain(&OTHERS);
    let query = Query(query);
    if let Some(key) = query.keys().find(|&key| !known.clone().any(|it| it.as_bytes() == key)) {
        notes.lack(str::from_utf8(key).unwrap_or_default());
    }
    let mut json = String::new();
    let written = match part {
        Part::Deselect(id) => write!(json, r#"{{"seg":{{"id":{id},"sel":false}}}}"#),
        Part::Look(id) => write!(json, r#"{{"seg":{{"id":{id},"#)
            .and_then(|()| write_look(query, state.first_selected(), notes, &mut json)),
        Part::Rest => write_json(query, state, notes, &mut json),
    };
    if written.is_err() {
        json.clear();
    }
    json
}

/// Each member is followed by a comma, and each object ends with one that asks for nothing.
fn write_json(
    query: Query<'_>,
    state: &LightState,
    notes: &mut Notes,
    out: &mut dyn Write,
) -> fmt::Result {
    out.write_char('{')?;
    query.copy(&OF_STRIP, out)?;
    query.switch("T", notes, out)?;
    if let Some(ms) = query.long_number("TT", notes) {
        write!(out, r#""transition":{},"#, ms.div_ceil(100))?;
    }
    if let Some(id) = query.get("PS") {
        write!(out, r#""psave":{},"ib":true,"sb":true,"#, Quoted(id))?;
    }
    match (query.get("PL"), ["P1", "P2"].map(|key| query.number(key, notes))) {
        (Some(step), [first, last]) if step.starts_with(['~', 'r']) => {
            let (first, last) = (first.unwrap_or(1), last.unwrap_or(LAST_PRESET.into()));
            write!(out, r#""ps":{},"#, Quoted(format_args!("{first}~{last}{step}")))?;
        }
        (Some(id), _) => write!(out, r#""ps":{},"#, Quoted(id))?,
        (None, [None, None]) => {}
        (None, _) => notes.refuse("P1 and P2 are not kept: send them with PL"),
    }
    for (_, field) in [("NP", "np"), ("RB", "rb")].iter().filter(|(key, _)| query.has(key)) {
        write!(out, r#""{field}":true,"#)?;
    }

    out.write_str(r#""nl":{"#)?;
    query.copy(&OF_NIGHTLIGHT, out)?;
    match query.number("NL", notes) {
        Some(0) => out.write_str(r#""on":false,"#)?,
        _ if query.has("ND") => out.write_str(r#""on":true,"#)?,
        Some(minutes) => write!(out, r#""on":true,"dur":{minutes},"#)?,
        None if query.number("T", notes).is_some() => out.write_str(r#""on":false,"#)?,
        None => {}
    }
    out.write_str(r#""rem":null},"seg":{"#)?;

    let named = query.number("SS", notes);
    let segment = query.segment(state).unwrap_or(state.first_selected());
    if named.is_some() || query.is_for_one_segment() || !segment.selected {
        write!(out, r#""id":{},"#, named.unwrap_or(segment.id.into()))?;
    }
    query.copy(&OF_ONE_SEGMENT, out)?;
    query.switch("SW", notes, out)?;
    write_look(query, segment, notes, out)
}

/// The end of the segment's object and of the request. Colours are changed from those of `first`.
fn write_look(
    query: Query<'_>,
    first: &Segment,
    notes: &mut Notes,
    out: &mut dyn Write,
) -> fmt::Result {
    query.copy(&OF_SELECTED, out)?;
    let colors = colors(query, first.colors, notes);
    if colors != [None; 3] {
        for (color, before) in colors.iter().zip([r#""col":["#, ",", ","]) {
            match color {
                Some(Rgbw { r, g, b, w }) => write!(out, "{before}[{r},{g},{b},{w}]"),
                None => write!(out, "{before}[]"),
            }?;
        }
        out.write_str("],")?;
    }
    out.write_str(r#""n":null}}"#)
}

/// The colours that the query sets.
fn colors(query: Query<'_>, old: [Rgbw; 3], notes: &mut Notes) -> [Option<Rgbw>; 3] {
    let mut new = [None; 3];
    for (slot, keys) in CHANNELS.iter().enumerate() {
        let Rgbw { r, g, b, w } = old[slot];
        let mut channels = [r, g, b, w];
        for (channel, key) in channels.iter_mut().zip(keys) {
            let Some(text) = query.get(key) else { continue };
            let Some(level) = Wish::parse(&text).and_then(|it| it.level(*channel, notes.dice))
            else {
                notes.fail(Failure::field(key, "0 to 255"));
                continue;
            };
            *channel = level;
            new[slot] = Some(Rgbw::default());
        }
        let [r, g, b, w] = channels;
        new[slot] = new[slot].and(Some(Rgbw::new(r, g, b, w)));
    }
    if let Some(hue) = query.number("HU", notes) {
        let saturation = query.number("SA", notes).unwrap_or(255).min(255) as u8;
        let degrees = ((u32::from(hue) * 360 + 0x8000) >> 16) as u16;
        new[usize::from(query.has("H2"))] = Some(Hsv::new(degrees, saturation, 255).into());
    }
    if let Some(kelvin) = query.number("K", notes) {
        new[usize::from(query.has("K2"))] = Some(lamp(kelvin.into()));
    }
    for (slot, key) in new.iter_mut().zip(COLORS) {
        let Some(text) = query.get(key) else { continue };
        // White comes first here, and last in JSON.
        match text.strip_prefix(['h', 'H', '#']).map_or(text.parse().ok(), values::hex) {
            Some(code) => {
                let [w, r, g, b] = code.to_be_bytes();
                *slot = Some(Rgbw::new(r, g, b, w));
            }
            None => notes.fail(Failure::field(key, "a number, or h and RRGGBB")),
        }
    }
    if let Some(slot) = query.get("SR") {
        new[usize::from(slot == "1")] = Some(notes.dice.color());
    }
    if query.has("SC") {
        (new[0], new[1]) = (new[1].or(Some(old[1])), new[0].or(Some(old[0])));
    }
    new
}

//! Reads the state that a WLED client posts.

use steadyled::{
    Rgbw,
    effects::{Builtin, Palette},
};
use steadyled_net::{Failure, http::json::Value};

use super::wled::index_of;
use crate::state::LightState;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LightChange {
    pub state: LightState,
    /// The length of the fade to this state alone.
    pub transition_once: Option<u16>,
    /// Whether the client wants the new state back.
    pub verbose: bool,
}

/// What `body` makes of `state`. Fields that we do not have are passed over.
///
/// # Errors
///
/// The first field whose value is wrong.
pub fn parse(body: &[u8], mut state: LightState) -> Result<LightChange, Failure> {
    let root = object(Value::parse(body)?, "the body")?;
    let segment = our_segment(root)?;
    if let Some(segment) = segment {
        set_picture(segment, &mut state)?;
    }

    // The one segment is the whole strip, so its power and brightness are the strip's. Clients set
    // its brightness to 255 to leave the strip's in charge.
    let of_segment = |name| segment.and_then(|segment| segment.get(name));
    let brightness = root.get("bri").or(of_segment("bri").filter(|v| v.integer() != Some(u8::MAX)));
    let was_on = state.on;
    if let Some(value) = brightness {
        // As in WLED, 0 switches off and keeps the brightness for later, and all else switches on.
        let brightness = level(value, "bri", state.brightness)?;
        state.on = brightness > 0;
        state.brightness = if state.on { brightness } else { state.brightness };
    }
    if let Some(value) = root.get("on").or(of_segment("on")) {
        state.on = switch(value, "on", was_on)?;
    }

    let tenths = |name| {
        let read = |value: Value| value.integer().ok_or_else(|| Failure::field(name, "0 to 65535"));
        root.get(name).map(read).transpose()
    };
    state.transition = tenths("transition")?.unwrap_or(state.transition);
    let verbose = root.get("v").and_then(Value::boolean).unwrap_or(false);
    Ok(LightChange { state, transition_once: tenths("tt")?, verbose })
}

fn object<'a>(value: Value<'a>, name: &str) -> Result<Value<'a>, Failure> {
    value.members().map(|_| value).ok_or_else(|| Failure::field(name, "a JSON object"))
}

/// The entry for segment 0. Those for others are passed over, unless they would make one.
fn our_segment(root: Value<'_>) -> Result<Option<Value<'_>>, Failure> {
    let Some(segments) = root.get("seg") else { return Ok(None) };
    let only = segments.items().is_none().then_some(segments);
    let mut ours = None;
    for (position, segment) in segments.items().into_iter().flatten().chain(only).enumerate() {
        let id = object(segment, "a segment")?.get("id").map_or(Some(position), Value::integer);
        if id.ok_or_else(|| Failure::field("id", "a segment's number"))? == 0 {
            ours = Some(segment);
        } else if segment.get("stop").and_then(Value::integer::<u32>).is_some_and(|stop| stop > 0) {
            return Err(Failure::bad_request("there is only segment 0, which is the whole strip"));
        }
    }
    Ok(ours)
}

fn set_picture(segment: Value<'_>, state: &mut LightState) -> Result<(), Failure> {
    if let Some(value) = segment.get("col") {
        let colors = value.items().ok_or_else(|| Failure::field("col", "an array of colours"))?;
        for (slot, value) in state.segments[0].colors.iter_mut().zip(colors) {
            let forms =
                "[r, g, b] or [r, g, b, w] with 0 to 255 each, or RRGGBB or RRGGBBWW in hex";
            *slot = color(value, *slot).ok_or_else(|| Failure::field("a colour in col", forms))?;
        }
    }
    if let Some(value) = segment.get("fx") {
        state.segments[0].effect = choice(value, "fx", Builtin::ALL, state.segments[0].effect)?;
    }
    if let Some(value) = segment.get("pal") {
        let palette = choice(value, "pal", Palette::ALL, state.segments[0].palette())?;
        state.segments[0].set_palette(palette);
    }
    let first = &mut state.segments[0];
    for (name, slot) in [("sx", &mut first.speed), ("ix", &mut first.intensity)] {
        if let Some(value) = segment.get(name) {
            *slot = level(value, name, *slot)?;
        }
    }
    if let Some(value) = segment.get("rev") {
        state.segments[0].shape.reversed = switch(value, "rev", state.segments[0].shape.reversed)?;
    }
    Ok(())
}

fn switch(value: Value<'_>, name: &str, old: bool) -> Result<bool, Failure> {
    let toggled = value.string::<8>().filter(|text| text == "t" || text == "toggle").map(|_| !old);
    value.boolean().or(toggled).ok_or_else(|| Failure::field(name, r#"true, false or "t""#))
}

/// A number, or one in a string, or a step from `old`: "~", "~-", "~10", "~-10".
fn number(value: Value<'_>, old: i32, fit_step: impl FnOnce(i32) -> i32) -> Option<i32> {
    let Some(text) = value.string::<8>() else { return value.integer() };
    let step = match text.strip_prefix('~') {
        None => return text.parse().ok(),
        Some("") => 1,
        Some("-") => -1,
        Some(step) => step.parse::<i16>().ok()?,
    };
    Some(fit_step(old + i32::from(step)))
}

fn level(value: Value<'_>, name: &str, old: u8) -> Result<u8, Failure> {
    number(value, old.into(), |level| level.clamp(0, 255))
        .and_then(|level| level.try_into().ok())
        .ok_or_else(|| Failure::field(name, "0 to 255"))
}

fn choice<T: Copy + PartialEq>(
    value: Value<'_>,
    name: &str,
    all: &[T],
    old: T,
) -> Result<T, Failure> {
    number(value, index_of(all, &old) as i32, |index| index.rem_euclid(all.len() as i32))
        .and_then(|index| all.get(usize::try_from(index).ok()?).copied())
        .ok_or_else(|| Failure::field(name, format_args!("0 to {}", all.len() - 1)))
}

fn color(value: Value<'_>, old: Rgbw) -> Option<Rgbw> {
    let mut channels = [0; 4];
    if value.is_null() || value.items().is_some_and(|mut items| items.next().is_none()) {
        return Some(old);
    } else if let Some(items) = value.items() {
        for (index, item) in items.enumerate() {
            *channels.get_mut(index)? = item.integer()?;
        }
    } else if value.members().is_some() {
        channels = [old.r, old.g, old.b, old.w];
        for (channel, name) in channels.iter_mut().zip(["r", "g", "b", "w"]) {
            *channel = value.get(name).map_or(Some(*channel), Value::integer)?;
        }
    } else if let Some(text) = value.string::<9>() {
        let hex = text.strip_prefix('#').unwrap_or(&text);
        let code = u32::from_str_radix(hex, 16).ok().filter(|_| !hex.starts_with('+'))?;
        channels = match hex.len() {
            6 => code << 8,
            8 => code,
            _ => return None,
        }
        .to_be_bytes();
    } else if value.integer() != Some(0u8) {
        return None;
    }
    let [r, g, b, w] = channels;
    Some(Rgbw::new(r, g, b, w))
}

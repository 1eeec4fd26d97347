//! Reads the state that a WLED client posts. Each field stands or falls alone.

use alloc::vec::Vec;

use steadyled_net::{Failure, http::json::Value};

use super::{
    draft::{Author, Draft},
    notes::{Given, is_set},
    preset, segments,
    values::{self, Way, Wish},
    win,
};
use crate::{
    presets::{LAST_PRESET, Playlist},
    running::{Nightlight, Override},
    state::NightlightMode,
};

/// They say how to save a preset, or when a client has sent its request.
const PASSED_OVER: [&str; 8] = ["n", "ql", "o", "ib", "sb", "sc", "time", "pd"];

pub fn apply(root: Value<'_>, draft: &mut Draft<'_>) {
    #[rustfmt::skip]
    let [
        verbose, on, bri, seg, transition, tt, mainseg, nl, udpn, lor, live,
        rb, psave, pdel, bootps, ps, playlist, np, query,
    ] = draft.notes.pick(root, [
        "v", "on", "bri", "seg", "transition", "tt", "mainseg", "nl", "udpn", "lor", "live",
        "rb", "psave", "pdel", "bootps", "ps", "playlist", "np", "win",
    ], &PASSED_OVER);

    if draft.author != Author::Playlist {
        let tenths = |value| values::up_to(value, u16::MAX);
        let transition = draft.notes.read(transition, "0 to 65535", tenths);
        draft.state.transition = transition.unwrap_or(draft.state.transition);
        draft.fade = draft.notes.peek(tt, "0 to 65535", tenths).or(draft.fade);
    }
    set_lights(on, bri, seg, draft);
    let is_there =
        |value| values::up_to(value, u8::MAX).filter(|&id| draft.state.segment(id).is_some());
    if let Some(id) = draft.notes.read(mainseg, "a segment's id", is_there) {
        draft.state.main_segment = id;
    }
    draft.state.fit(draft.field.size);
    if let Some(nl) = draft.notes.object(nl) {
        set_nightlight(nl, draft);
    }
    set_network(udpn, lor, live, draft);
    // A preset must neither restart the device nor change the presets: it may run at start-up.
    if draft.author == Author::Client {
        draft.verbose |= is_set(verbose);
        draft.restarts |= draft.notes.switch(rb, false).unwrap_or(false) && psave.is_none();
        edit_presets(root, [psave, pdel, bootps], draft);
    }
    if let Some(ps) = ps {
        choose_preset(ps.value, draft);
    }
    set_playlist(playlist, np, draft);
    if let Some(query) = draft.notes.peek(query, "text of at most 256 bytes", Value::string::<256>)
    {
        apply_query(query.as_bytes(), draft);
    }
}

/// A query of `/win` never asks for another, so this goes one level deep.
#[inline(never)]
pub fn apply_query(query: &[u8], draft: &mut Draft<'_>) {
    if win::starts_nightlight(query)
        && let Some(earlier) = draft.running.nightlight.take()
    {
        earlier.rewind(&mut draft.state);
    }
    for part in win::parts(query, &draft.state) {
        let json = win::translate(query, part, &draft.state, &mut draft.notes);
        match Value::parse(json.as_bytes()) {
            Ok(root) => apply(root, draft),
            Err(_) => draft.notes.refuse("the query is too long"),
        }
    }
}

fn set_lights<'a>(
    mut on: Option<Given<'a>>,
    mut bri: Option<Given<'a>>,
    seg: Option<Given<'a>>,
    draft: &mut Draft<'_>,
) {
    let was_undivided = draft.state.is_undivided(draft.field.size);
    let upshot = seg.map(|seg| segments::apply(seg.value, draft)).unwrap_or_default();
    if was_undivided && draft.state.is_undivided(draft.field.size) {
        // The segment's power and brightness are the strip's. Clients set its brightness to 255 to
        // leave the strip's in charge.
        let only = &mut draft.state.segments[0];
        (only.on, on) = (true, on.or(upshot.on));
        if bri.is_none() {
            only.brightness = u8::MAX;
            bri = upshot.brightness.filter(|it| values::integer(it.value) != Some(255));
        }
    }
    // A dimmer's step down must not light a strip that is off.
    let way = bri.filter(|_| on.is_none()).and_then(|it| Wish::of(it.value)).map(|it| it.way);
    let steps_down = matches!(way, Some(Way::By { step: ..=0, .. }));
    let old = if steps_down { draft.state.level() } else { draft.state.brightness };
    let lit = draft.notes.level(bri, old).map(|level| draft.dim(level));
    if let Some(on) = draft.notes.switch(on, draft.state.on).or(lit) {
        draft.switch(on, upshot.frozen);
    }
}

fn set_nightlight(nl: Value<'_>, draft: &mut Draft<'_>) {
    let Draft { state, notes, running, .. } = draft;
    let [on, dur, mode, fade, tbri] =
        notes.pick(nl, ["on", "dur", "mode", "fade", "tbri"], &["rem"]);
    let old = state.nightlight;
    notes.set_level(dur, &mut state.nightlight.minutes);
    notes.set_level(tbri, &mut state.nightlight.target);
    let fades = notes.switch(fade, old.mode != NightlightMode::Wait).map(usize::from);
    if let Some(mode) = notes.choice(mode, old.mode as u8, NightlightMode::ALL.len()).or(fades) {
        state.nightlight.mode = NightlightMode::ALL[mode];
    }
    let was_on = running.nightlight.is_some();
    if !notes.switch(on, was_on).unwrap_or(was_on) {
        running.nightlight = None;
    } else if !was_on || state.nightlight != old {
        running.nightlight = Some(Nightlight::start(state, draft.now));
    }
}

fn set_network(
    udpn: Option<Given<'_>>,
    lor: Option<Given<'_>>,
    live: Option<Given<'_>>,
    draft: &mut Draft<'_>,
) {
    let (notes, stream) = (&mut draft.notes, &mut draft.running.stream);
    if let Some(udpn) = notes.object(udpn) {
        for given in notes.pick(udpn, ["send", "recv", "sgrp", "rgrp"], &["nn"]) {
            let is_off = |value| values::switch(value, false).filter(|&on| !on);
            notes.read(given, "off: this device does not sync with others", is_off);
        }
    }
    if let Some(at) = notes.choice(lor, stream.overridden as u8, Override::ALL.len()) {
        stream.overridden = Override::ALL[at];
    }
    if let Some(live) = notes.switch(live, stream.is_awaited) {
        (stream.is_awaited, draft.ends_stream) = (live, !live);
    }
}

fn edit_presets(root: Value<'_>, given: [Option<Given<'_>>; 3], draft: &mut Draft<'_>) {
    let ([psave, pdel, bootps], Draft { notes, edit, .. }) = (given, &mut *draft);
    let id = |value| values::up_to(value, u8::MAX).filter(|&id| id <= LAST_PRESET);
    let mut saved_id = |given| notes.peek(given, "1 to 250", |it| id(it).filter(|&id| id > 0));
    let (save, delete) = (saved_id(psave), saved_id(pdel));
    edit.boot_preset = notes.read(bootps, "0 to 250", id).or(edit.boot_preset);
    match save.map(|id| (id, preset::of_request(id, root, &draft.state, draft.field.size))) {
        Some((id, Ok(bytes))) => {
            (draft.edit.save, draft.notes.has_acted) = (Some((id, bytes)), true)
        }
        Some((_, Err(failure))) => draft.unsaved = Some(failure),
        None => {}
    }
    match delete {
        Some(id) if draft.presets.ids().any(|other| other == id) => {
            (draft.edit.delete, draft.notes.has_acted) = (delete, true);
        }
        Some(id) => draft.notes.refuse(format_args!("there is no preset {id}")),
        None => {}
    }
}

/// Steps and random choices pass over the numbers that are not in use.
fn choose_preset(value: Value<'_>, draft: &mut Draft<'_>) {
    let Some(Wish { way, range }) = Wish::of(value) else {
        return draft.notes.fail(Failure::field("ps", "1 to 250"));
    };
    let last = i32::from(draft.running.last_preset);
    let range = range.unwrap_or(1..=LAST_PRESET.into());
    let mut ids = draft.presets.ids().map(i32::from).filter(|id| range.contains(id));
    let chosen = match way {
        // This is how a state that is no preset reads.
        Way::To(..=0) => return,
        Way::To(id) => Some(id),
        Way::By { step: 0.., .. } => ids.clone().filter(|&id| id > last).min().or(ids.min()),
        Way::By { .. } => ids.clone().filter(|&id| id < last).max().or(ids.max()),
        Way::Random => ids.nth(draft.notes.dice.below(ids.clone().count())),
    };
    match chosen.map(u8::try_from) {
        Some(Ok(id)) => draft.next_preset = Some(id),
        Some(Err(_)) => draft.notes.fail(Failure::field("ps", "1 to 250")),
        None => draft.notes.refuse("there is no preset to go to"),
    }
}

fn set_playlist(playlist: Option<Given<'_>>, np: Option<Given<'_>>, draft: &mut Draft<'_>) {
    if let Some(list) = draft.notes.object(playlist) {
        let mut bytes = Vec::new();
        if list.get("ps").and_then(Value::items).is_none_or(|mut ps| ps.next().is_none()) {
            (draft.running.player, draft.notes.has_acted) = (None, true);
        } else if let Err(failure) = preset::playlist(list, draft.state.transition, &mut bytes) {
            draft.notes.fail(failure);
        } else if let Some(playlist) = Playlist::read(&bytes) {
            draft.play(draft.edit.save.as_ref().map_or(0, |&(id, _)| id), playlist);
        }
    }
    match &mut draft.running.player {
        _ if !is_set(np) => {}
        Some(player) => {
            player.skip();
            draft.notes.has_acted = true;
        }
        None => draft.notes.refuse("no playlist is running"),
    }
}

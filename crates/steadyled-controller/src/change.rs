//! Every way in which the lights change: by a request, a preset, a timer or the button.

mod draft;
mod json;
mod notes;
pub(crate) mod preset;
mod segment;
mod segments;
pub(crate) mod values;
mod win;

pub use draft::PresetEdit;
use draft::{Author, Draft};
use embassy_time::Instant;
use notes::Notes;
use steadyled_net::{Failure, http::json::Value};
use values::Dice;
pub use win::asks_for_anything;

use crate::{
    controller::Controller,
    presets::Content,
    running::{Next, Nightlight},
    show::Field,
    state::LightState,
};

/// Presets and playlists may name each other, but only this many are followed at once.
const LONGEST_CHAIN: usize = 6;

/// What is left to do for a request that has been carried out, wholly or in part.
#[derive(Debug)]
pub struct Outcome {
    /// What is wrong with a value that could not be used.
    pub warning: Option<Failure>,
    pub edit: PresetEdit,
    pub restarts: bool,
    /// Whether the client wants the new state back.
    pub verbose: bool,
}

/// # Errors
///
/// Why none of `body` could be done, or why its preset is not saved.
pub fn by_json(controller: &Controller<'_>, body: &[u8], now: Instant) -> Result<Outcome, Failure> {
    let root = Value::parse(body)?;
    root.members().ok_or_else(|| Failure::field("the body", "a JSON object")).map(drop)?;
    change(controller, now, Cause::Someone, &mut |draft| {
        json::apply(root, draft);
        // A client that edits the state and sends it back names the preset that it read. As in WLED,
        // that does not undo the edit.
        if root.get("seg").is_some() {
            draft.next_preset.take_if(|id| *id == draft.running.preset);
        }
    })
}

/// # Errors
///
/// As [`by_json`], for a query of `/win`.
pub fn by_query(
    controller: &Controller<'_>,
    query: &[u8],
    now: Instant,
) -> Result<Outcome, Failure> {
    change(controller, now, Cause::Someone, &mut |draft| json::apply_query(query, draft))
}

/// Starts the lights from the state that was loaded: with the preset for that, or else with the
/// playlist that was running.
pub fn at_start(controller: &Controller<'_>, now: Instant) {
    let boot_preset = controller.settings.with(|settings| settings.boot_preset);
    unasked(controller, now, &mut |draft| {
        let id = draft.state.playlist;
        if boot_preset > 0 && draft.presets.get(boot_preset).is_some() {
            draft.next_preset = Some(boot_preset);
        } else if let Some(Content::Playlist(list)) = draft.presets.get(id).map(|it| it.content) {
            // Unlike choosing it, this leaves lights that were off so.
            draft.play(id, list);
        }
    });
}

/// Fits the segments to new settings, drops a playlist or a preset that is gone, and tells the clients.
pub fn after_settings(controller: &Controller<'_>, now: Instant) {
    let _ = change(controller, now, Cause::Someone, &mut |draft| {
        let is_gone = |id| id > 0 && draft.presets.get(id).is_none();
        draft.running.player.take_if(|it| is_gone(it.id()) || is_gone(it.outermost_id()));
        if is_gone(draft.running.preset) {
            draft.running.preset = 0;
        }
        draft.fade = Some(0);
    });
    controller.state.update(|_| ());
}

/// Does what the button, the nightlight, the playlist and the coming and going of live data ask for.
pub fn with_time(controller: &Controller<'_>, now: Instant) {
    let is_coming = controller.live.with(|live| live.current(now).is_some());
    if controller.running.borrow().stream.is_coming != is_coming {
        unasked(controller, now, &mut |draft| draft.running.stream.set_coming(is_coming));
    }
    if controller.device.pressed.try_take().is_some() {
        let _ = change(controller, now, Cause::Someone, &mut |draft| {
            let stream = draft.running.stream;
            let is_lit = draft.state.on || stream.has_the_leds() && is_coming && !stream.is_dark;
            draft.switch(!is_lit, 0);
        });
    }
    let is_due = {
        let running = controller.running.borrow();
        let is_on = controller.state.with(|state| state.on);
        let player = running.player.as_ref().filter(|_| is_on);
        running.nightlight.map_or(player.is_some_and(|it| it.is_due(now)), |it| it.is_due(now))
    };
    if is_due {
        unasked(controller, now, &mut step_nightlight);
    }
}

fn step_nightlight(draft: &mut Draft<'_>) {
    let Some(nightlight) = &mut draft.running.nightlight else { return };
    draft.fade = Some(Nightlight::FADE);
    if nightlight.step(&mut draft.state, draft.now) {
        draft.running.nightlight = None;
        draft.running.revision = draft.running.revision.wrapping_add(1);
        draft.switch(draft.state.on, 0);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cause {
    Someone,
    /// What the device does by itself is not saved, since it would wear out the flash.
    Device,
}

fn unasked(controller: &Controller<'_>, now: Instant, edit: &mut dyn FnMut(&mut Draft<'_>)) {
    if let Err(failure) = change(controller, now, Cause::Device, edit) {
        log::debug!("{failure}");
    }
}

fn change(
    controller: &Controller<'_>,
    now: Instant,
    cause: Cause,
    edit: &mut dyn FnMut(&mut Draft<'_>),
) -> Result<Outcome, Failure> {
    let (mut running, mut show) = (controller.running.borrow_mut(), controller.show.borrow_mut());
    let (summary, nightlight) = (running.summary(), running.nightlight);
    let (was_covered, field) = (running.stream.has_the_leds(), controller.settings.with(Field::of));
    let presets = controller.presets.borrow();
    let mut draft = Draft {
        state: controller.state.get(),
        running: &mut running,
        painted: &mut show.painted,
        presets: &presets,
        field,
        now,
        notes: Notes::new(Dice(controller.device.identity.random)),
        author: Author::Client,
        fade: None,
        next_preset: None,
        edit: PresetEdit::default(),
        unsaved: None,
        restarts: false,
        ends_stream: false,
        verbose: false,
    };
    draft.state.fit(field.size);
    edit(&mut draft);
    let preset = follow_presets(&mut draft);
    let Draft { mut state, notes, fade, edit, unsaved, restarts, ends_stream, verbose, .. } = draft;
    if ends_stream {
        controller.live.update(|live| live.end());
        running.stream.set_coming(false);
    }

    let is_new = controller.state.with(|old| {
        if let Some(earlier) = nightlight.filter(|_| cause == Cause::Someone) {
            heed_in_nightlight(earlier, &mut running.nightlight, old, &mut state, now);
        }
        running.preset = preset.unwrap_or(if *old == state { running.preset } else { 0 });
        state.playlist = running.player.as_ref().map_or(0, |player| player.outermost_id());
        let has_stopped = old.playlist > 0 && state.playlist == 0;
        let is_worth_saving = cause == Cause::Someone && *old != state || has_stopped;
        running.revision = running.revision.wrapping_add(is_worth_saving.into());
        *old != state
    });
    // What live data has hidden is nothing to fade from.
    let tenths = if was_covered { 0 } else { fade.unwrap_or(state.transition) };
    if state.on {
        // Lights that go out keep their tint.
        show.tint(running.nightlight.and_then(|it| it.kelvin(now)), tenths, now);
    }
    show.follow(&state, &field, tenths, now);
    if is_new || running.summary() != summary {
        controller.state.set(state);
    }
    unsaved.map_or(notes.verdict(), Err).map(|warning| Outcome { warning, edit, restarts, verbose })
}

/// Switching off ends a nightlight. After any other change it goes on from there.
fn heed_in_nightlight(
    earlier: Nightlight,
    nightlight: &mut Option<Nightlight>,
    old: &LightState,
    new: &mut LightState,
    now: Instant,
) {
    let color = |state: &LightState| state.first_selected().colors;
    match nightlight {
        Some(it) if *it != earlier => {}
        Some(_) if old.on && !new.on => *nightlight = None,
        Some(it) if old.level() != new.level() || color(old) != color(new) => {
            it.go_on_from(new, now)
        }
        _ => {}
    }
    match nightlight {
        _ if old.brightness != new.brightness => {}
        Some(it) if old.on == new.on => it.succeed(&earlier),
        Some(_) => {}
        None => earlier.break_off(new),
    }
}

/// Applies the preset that was asked for, and a playlist's entry if one is due. Gives the last.
fn follow_presets(draft: &mut Draft<'_>) -> Option<u8> {
    let mut applied = None;
    for _ in 0..LONGEST_CHAIN {
        if draft.author == Author::Client {
            draft.author = Author::Preset;
        }
        let Some(id) = draft.next_preset.take().or_else(|| next_in_playlist(draft)) else { break };
        let Some(preset) = draft.presets.get(id) else {
            draft.notes.refuse(format_args!("there is no preset {id}"));
            continue;
        };
        draft.stop_playlist();
        match preset.content {
            Content::Scene(scene) => draft.set_scene(scene),
            Content::Command(root) => json::apply(root, draft),
            Content::Playlist(playlist) => {
                draft.play(id, playlist);
                if draft.running.player.is_some() {
                    draft.switch(true, 0);
                }
            }
        }
        // One that only leads to others is no place to step on from.
        if draft.next_preset.is_none() && draft.author != Author::Playlist {
            draft.running.last_preset = id;
        }
        applied = Some(id);
    }
    applied
}

/// A playlist waits while the lights are off, and during a nightlight.
fn next_in_playlist(draft: &mut Draft<'_>) -> Option<u8> {
    let may_run = draft.state.on && draft.running.nightlight.is_none();
    let player = draft.running.player.as_mut().filter(|it| may_run && it.is_due(draft.now))?;
    match player.step(draft.now, |count| draft.notes.dice.below(count)) {
        Next::Entry(entry) => {
            (draft.author, draft.fade) = (Author::Playlist, Some(entry.transition));
            Some(entry.preset)
        }
        Next::End(preset) => {
            draft.running.player = None;
            Some(preset).filter(|&id| id > 0)
        }
    }
}

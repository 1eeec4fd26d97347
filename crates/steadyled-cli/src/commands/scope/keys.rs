//! What each key does.

use anyhow::{Error, Result};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::{
    render::scope::view::{
        CURSOR_NAMES,
        Direction::{Back, Forward},
        View,
    },
    shared::terminal::harmless,
};

/// The state of the keyboard dialogue.
#[derive(Default)]
pub struct Keys {
    /// The trigger that is being typed.
    typed: Option<String>,
    /// Why the last key did nothing.
    refusal: Option<Error>,
}

impl Keys {
    /// Acts on a key, and returns whether to go on.
    pub fn press(&mut self, view: &mut View<'_>, key: KeyEvent) -> bool {
        if key.modifiers.contains(KeyModifiers::CONTROL) {
            return !matches!(key.code, KeyCode::Char('c' | 'd'));
        }
        self.refusal = None;
        match (&mut self.typed, key.code) {
            (None, KeyCode::Char('q') | KeyCode::Esc) => return false,
            (None, KeyCode::Char('t')) => self.typed = Some(String::new()),
            (None, code) => self.refusal = act(view, code).err(),
            (Some(typed), KeyCode::Char(c)) => typed.push(c),
            (Some(typed), KeyCode::Backspace) => drop(typed.pop()),
            (Some(typed), KeyCode::Enter) => {
                self.refusal = typed.parse().and_then(|trigger| view.set_trigger(trigger, 0)).err();
                self.typed = None;
            }
            (Some(_), KeyCode::Esc) => self.typed = None,
            (Some(_), _) => {}
        }
        true
    }

    /// The prompt, or why the last key did nothing.
    pub fn message(&self) -> String {
        match &self.typed {
            Some(typed) => format!("Trigger: {}_", harmless(typed)),
            None => self.refusal.as_ref().map(Error::to_string).unwrap_or_default(),
        }
    }

    /// Each key, or each thing to type, and what it does.
    pub fn legend(&self, view: &View<'_>) -> Vec<(&'static str, String)> {
        let cursor = format!("move {}", CURSOR_NAMES[view.active]);
        let entries: &[(&str, &str)] = match self.typed {
            Some(_) => &[
                ("first", "any pulse"),
                ("high:650ns", "about"),
                ("high:..200ns", "up to"),
                ("low:5us..50us", "between"),
                ("Enter", "search"),
                ("Esc", "cancel"),
            ],
            None => &[
                ("q", "quit"),
                ("\u{2190} \u{2192}", "pan"),
                ("+ -", "zoom"),
                ("0", "all"),
                ("t", "trigger"),
                ("n p", "next, previous"),
                ("f F", "frame"),
                (", .", &cursor),
                ("[ ]", "move both"),
                ("Tab", "other cursor"),
                ("m", "cursor to middle"),
                ("c", "channel"),
            ],
        };
        entries.iter().map(|&(key, action)| (key, action.into())).collect()
    }
}

fn act(view: &mut View<'_>, code: KeyCode) -> Result<()> {
    match code {
        KeyCode::Left => view.pan(Back, 1),
        KeyCode::Right => view.pan(Forward, 1),
        KeyCode::PageUp => view.pan(Back, 8),
        KeyCode::PageDown => view.pan(Forward, 8),
        KeyCode::Up | KeyCode::Char('+' | '=') => view.zoom(true),
        KeyCode::Down | KeyCode::Char('-') => view.zoom(false),
        KeyCode::Char('0') => view.window = view.whole(),
        KeyCode::Home => view.set_trigger(view.trigger.clone(), 0)?,
        KeyCode::Char('n') => view.step_trigger(Forward)?,
        KeyCode::Char('p') => view.step_trigger(Back)?,
        KeyCode::Char('f') => view.step_frame(Forward)?,
        KeyCode::Char('F') => view.step_frame(Back)?,
        KeyCode::Char(',') => view.step_cursor(Back, false)?,
        KeyCode::Char('.') => view.step_cursor(Forward, false)?,
        KeyCode::Char('[') => view.step_cursor(Back, true)?,
        KeyCode::Char(']') => view.step_cursor(Forward, true)?,
        KeyCode::Tab => view.active ^= 1,
        KeyCode::Char('m') => view.fetch_cursor(),
        KeyCode::Char('c') => view.next_channel(),
        _ => {}
    }
    Ok(())
}

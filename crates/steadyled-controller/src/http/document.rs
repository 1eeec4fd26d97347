//! The JSON answers, each written in parts so that none needs a buffer of its own size.

use core::fmt::{self, Write};

use steadyled_net::http::response::Rest;

use super::{api, wled};
use crate::controller::Controller;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Document {
    Everything,
    StateAndInfo,
    State,
    Info,
    Effects,
    EffectControls,
    Palettes,
    Presets,
    Live,
    Success,
    Choices,
}

impl Document {
    /// Writes the part with this `index`.
    ///
    /// # Errors
    ///
    /// If `out` is full.
    pub fn part(
        self,
        controller: &Controller<'_>,
        index: usize,
        out: &mut dyn Write,
    ) -> Result<Rest, fmt::Error> {
        match self {
            Self::Everything => return Self::members(4, controller, index, out),
            Self::StateAndInfo => return Self::members(2, controller, index, out),
            Self::Live => return wled::live(controller, index, out),
            Self::Choices => return api::choices(controller.board.chip(), index, out),
            Self::State => wled::state(controller, out),
            Self::Info => wled::info(controller, out),
            Self::Effects => wled::effects(out),
            Self::EffectControls => wled::effect_controls(out),
            Self::Palettes => wled::palettes(out),
            // This is WLED's file when it holds no preset.
            Self::Presets => out.write_str(r#"{"0":{}}"#),
            Self::Success => out.write_str(r#"{"success":true}"#),
        }?;
        Ok(Rest::Done)
    }

    /// A part of the object that holds the first `count` members of `/json`.
    fn members(
        count: usize,
        controller: &Controller<'_>,
        index: usize,
        out: &mut dyn Write,
    ) -> Result<Rest, fmt::Error> {
        let members = [
            ("state", Self::State),
            ("info", Self::Info),
            ("effects", Self::Effects),
            ("palettes", Self::Palettes),
        ];
        let Some((name, member)) = members[..count].get(index) else {
            return out.write_char('}').map(|()| Rest::Done);
        };
        write!(out, r#"{}"{name}":"#, if index == 0 { '{' } else { ',' })?;
        member.part(controller, 0, out).map(|_| Rest::More)
    }
}

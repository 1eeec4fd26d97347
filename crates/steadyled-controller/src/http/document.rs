//! The JSON answers, each written in parts so that none needs a buffer of its own size.

use core::fmt::{self, Write};

use steadyled_net::http::{json::Quoted, response::Rest};

use super::{api, config, cursor::Cursor, info, presets, preview, state};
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
    Config,
    Success,
    Choices,
    Backup,
    Restored { restarts: bool, presets: u8, replaced: u16 },
}

/// A stretch of a document.
enum Piece {
    Text(&'static str),
    Whole(fn(&Controller<'_>, &mut dyn Write) -> fmt::Result),
    Parts(fn(&Controller<'_>, &mut Cursor, &mut dyn Write) -> Result<Rest, fmt::Error>),
}

impl Document {
    fn pieces(self) -> &'static [Piece] {
        use Piece::{Parts, Text, Whole};
        match self {
            Self::Everything => &[
                Text(r#"{"state":"#),
                Parts(state::write),
                Text(r#","info":"#),
                Whole(info::write),
                Text(r#","effects":"#),
                Whole(info::effects),
                Text(r#","palettes":"#),
                Whole(info::palettes),
                Text("}"),
            ],
            Self::StateAndInfo => &[
                Text(r#"{"state":"#),
                Parts(state::write),
                Text(r#","info":"#),
                Whole(info::write),
                Text("}"),
            ],
            Self::State => &[Parts(state::write)],
            Self::Info => &[Whole(info::write)],
            Self::Effects => &[Whole(info::effects)],
            Self::EffectControls => &[Whole(info::effect_controls)],
            Self::Palettes => &[Whole(info::palettes)],
            Self::Presets => &[Parts(presets::write)],
            Self::Live => &[Parts(preview::as_json)],
            Self::Config => &[Parts(config::write)],
            Self::Success => &[Text(r#"{"success":true}"#)],
            Self::Choices => &[Parts(choices)],
            Self::Backup => &[
                Whole(device_settings),
                Whole(own_settings),
                Text(r#"},"presets":"#),
                Parts(presets::write),
                Text("}"),
            ],
            Self::Restored { .. } => &[],
        }
    }
}

fn choices(it: &Controller<'_>, at: &mut Cursor, out: &mut dyn Write) -> Result<Rest, fmt::Error> {
    api::choices(it.board.chip(), at.next_step(), out)
}

fn device_settings(controller: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    controller.device.settings.with(|it| {
        let (name, country) = (Quoted(&it.name), Quoted(&it.country));
        write!(out, r#"{{"steadyled":1,"settings":{{"name":{name},"country":{country}"#)
    })
}

fn own_settings(controller: &Controller<'_>, out: &mut dyn Write) -> fmt::Result {
    controller.settings.with(|settings| api::settings(settings, out))
}

/// A document, and how far it has been written.
#[derive(Clone, Copy, Debug)]
pub struct Writing {
    document: Document,
    piece: u8,
    cursor: Cursor,
}

impl From<Document> for Writing {
    fn from(document: Document) -> Self {
        Self { document, piece: 0, cursor: Cursor::default() }
    }
}

impl Writing {
    /// # Errors
    ///
    /// If `out` is full.
    pub fn next_part(
        &mut self,
        controller: &Controller<'_>,
        out: &mut dyn Write,
    ) -> Result<Rest, fmt::Error> {
        if let Document::Restored { restarts, presets, replaced } = self.document {
            write!(
                out,
                r#"{{"restarting":{restarts},"presets":{presets},"replaced":{replaced}}}"#
            )?;
        }
        let rest = match self.document.pieces().get(usize::from(self.piece)) {
            None => return Ok(Rest::Done),
            Some(Piece::Text(text)) => out.write_str(text).map(|()| Rest::Done),
            Some(Piece::Whole(write)) => write(controller, out).map(|()| Rest::Done),
            Some(Piece::Parts(write)) => write(controller, &mut self.cursor, out),
        }?;
        if rest == Rest::Done {
            (self.piece, self.cursor) = (self.piece + 1, Cursor::default());
        }
        Ok(Rest::More)
    }
}

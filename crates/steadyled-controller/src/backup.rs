//! Reads a backup, or WLED's `presets.json`, as it arrives. It changes nothing.
//!
//! A file may be far longer than the heap, so it is taken apart into its members, and each preset is
//! packed as soon as it is whole.

mod wled_numbers;

use alloc::vec::Vec;

use steadyled_net::{Failure, http::json::Value};

use crate::{
    change::preset,
    json_strings::Strings,
    presets::{LAST_PRESET, Presets, append},
    state::LightState,
};

pub const LONGEST_BACKUP: u32 = 512 * 1024;
/// Of the settings, and of each preset, without indentation.
pub const LONGEST_MEMBER: usize = 12 * 1024;

/// What a file holds.
#[derive(Debug, Default)]
pub struct Backup {
    /// A JSON object. WLED's file has none.
    pub settings: Vec<u8>,
    pub presets: Presets,
    /// How many of WLED's effects and palettes have none of ours to stand for them.
    pub replaced: u16,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Place {
    #[default]
    Start,
    /// Among the members of the file's object.
    File,
    /// Among those of its `presets`.
    Presets,
    AfterPresets,
    End,
}

#[derive(Default)]
pub struct Reader {
    backup: Backup,
    place: Place,
    /// The member that is coming, after a `{`, so that a `}` makes an object of it.
    member: Vec<u8>,
    follows_comma: bool,
    depth: u8,
    strings: Strings,
    length: u32,
    /// Whether it has been seen to hold presets, if only none.
    has_presets: bool,
}

fn not_a_backup() -> Failure {
    Failure::bad_request("this is neither a backup nor WLED's presets.json")
}

impl Reader {
    /// # Errors
    ///
    /// Why the file is refused.
    pub fn push(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        for &byte in bytes {
            self.length += 1;
            if self.length > LONGEST_BACKUP {
                return Err(Failure::new(
                    413,
                    format_args!("a backup may have {LONGEST_BACKUP} bytes"),
                ));
            }
            self.take(byte)?;
        }
        Ok(())
    }

    /// # Errors
    ///
    /// Why the file is refused.
    pub fn finish(self) -> Result<Backup, Failure> {
        match self.place {
            Place::End if self.has_presets => Ok(self.backup),
            Place::Start | Place::End => Err(not_a_backup()),
            _ => Err(Failure::bad_request("the file is cut short")),
        }
    }

    fn take(&mut self, byte: u8) -> Result<(), Failure> {
        let is_text = self.strings.is_inside(byte.into());
        let is_space = !is_text && b" \t\r\n".contains(&byte);
        // An editor may have put a byte order mark first.
        let is_mark = b"\xef\xbb\xbf".get(self.length as usize - 1) == Some(&byte);
        match (self.place, byte) {
            (Place::Start, _) if is_mark => {}
            (Place::Start | Place::AfterPresets | Place::End, _) if is_space => {}
            (Place::Start, b'{') => self.begin_member(Place::File, false)?,
            (Place::AfterPresets, b',') => self.begin_member(Place::File, true)?,
            (Place::AfterPresets, b'}') => self.place = Place::End,
            (Place::Start | Place::AfterPresets | Place::End, _) => return Err(not_a_backup()),
            _ if is_text => self.keep(byte)?,
            // One space is kept where leaving it out could join two words.
            _ if is_space && !self.member.last().is_some_and(u8::is_ascii_alphanumeric) => {
                if matches!(self.member.last(), Some(b'-' | b'+' | b'.')) {
                    self.keep(byte)?;
                }
            }
            (Place::File, b'{') if self.member == br#"{"presets":"# => {
                self.has_presets = true;
                self.begin_member(Place::Presets, false)?;
            }
            (place, b',') if self.depth == 0 => {
                self.end_member(true)?;
                self.begin_member(place, true)?;
            }
            (place, b'}') if self.depth == 0 => {
                self.end_member(self.follows_comma)?;
                self.place = if place == Place::Presets { Place::AfterPresets } else { Place::End };
            }
            _ => {
                let step = i8::from(b"{[".contains(&byte)) - i8::from(b"}]".contains(&byte));
                self.depth = self.depth.checked_add_signed(step).ok_or_else(not_a_backup)?;
                self.keep(byte)?;
            }
        }
        Ok(())
    }

    fn keep(&mut self, byte: u8) -> Result<(), Failure> {
        if self.member.len() == LONGEST_MEMBER {
            return Err(Failure::new(
                413,
                format_args!("a preset may have {LONGEST_MEMBER} bytes"),
            ));
        }
        Ok(append(&mut self.member, &[byte])?)
    }

    fn begin_member(&mut self, place: Place, follows_comma: bool) -> Result<(), Failure> {
        (self.place, self.follows_comma) = (place, follows_comma);
        self.member.clear();
        self.keep(b'{')
    }

    fn end_member(&mut self, is_needed: bool) -> Result<(), Failure> {
        self.keep(b'}')?;
        let at = self.length;
        let broken =
            || Failure::bad_request(format_args!("the file is not JSON: see before byte {at}"));
        let object = Value::parse(&self.member).map_err(|_| broken())?;
        let Some(field) = object.fields().and_then(|mut fields| fields.next()) else {
            return if is_needed { Err(broken()) } else { Ok(()) };
        };
        let Backup { settings, presets, replaced } = &mut self.backup;
        match (self.place, field.name.as_str()) {
            (Place::File, "steadyled") if field.value.text() == "1" => {}
            (Place::File, "steadyled") => {
                return Err(Failure::bad_request("this backup is of a later firmware's format"));
            }
            (Place::File, "settings") => {
                settings.clear();
                append(settings, field.value.text().as_bytes())?;
            }
            (_, name) => {
                let id = name.parse().ok().filter(|&id| id <= LAST_PRESET);
                let (id, mut members) = id.zip(field.value.members()).ok_or_else(not_a_backup)?;
                self.has_presets = true;
                // WLED's file starts with an empty preset 0.
                if id > 0 && members.next().is_some() {
                    let transition = LightState::default().transition;
                    let bytes =
                        preset::of_json(id, field.value, transition, &mut |json, segment| {
                            *replaced =
                                replaced.saturating_add(wled_numbers::translate(json, segment));
                        });
                    let named = |why| Failure::bad_request(format_args!("preset {id}: {why}"));
                    *presets = presets.with(id, &bytes.map_err(named)?)?;
                }
            }
        }
        Ok(())
    }
}

//! The presets, kept in memory as they are in their file, which `docs/architecture.md` describes.

mod playlist;
mod scene;

use alloc::vec::Vec;

pub use playlist::{Entry, MOST_ENTRIES, Playlist};
pub use scene::{Scene, SceneHead, SceneWriter};
use steadyled_net::{
    http::json::Value,
    storage::{LONGEST_FILE, StorageError},
};

use crate::state::packed::{take, take_text};

/// Their ids start at 1.
pub const LAST_PRESET: u8 = 250;
pub const LONGEST_NAME: usize = 32;
pub const LONGEST_LABEL: usize = 8;
pub const LONGEST_COMMAND: usize = 1024;
const VERSION: u8 = 1;

/// The first byte of a preset.
#[derive(Clone, Copy)]
pub enum Kind {
    Scene = 0,
    Playlist = 1,
    Command = 2,
}

pub struct Preset<'a> {
    pub name: &'a str,
    /// A few characters for a button.
    pub label: &'a str,
    pub content: Content<'a>,
}

pub enum Content<'a> {
    Scene(Scene<'a>),
    Playlist(Playlist<'a>),
    /// A JSON object, as a client would post it.
    Command(Value<'a>),
}

impl<'a> Preset<'a> {
    /// The bytes that a preset's content is added to.
    ///
    /// # Errors
    ///
    /// If the heap has no room.
    pub fn begin(kind: Kind, name: &str, label: &str) -> Result<Vec<u8>, StorageError> {
        let mut bytes = Vec::new();
        append(&mut bytes, &[kind as u8])?;
        for text in [name, label] {
            append(&mut bytes, &[text.len() as u8])?;
            append(&mut bytes, text.as_bytes())?;
        }
        Ok(bytes)
    }

    fn read(mut bytes: &'a [u8]) -> Option<Self> {
        let [kind] = take(&mut bytes)?;
        let name = take_text(&mut bytes).filter(|name| name.len() <= LONGEST_NAME)?;
        let label = take_text(&mut bytes).filter(|label| label.len() <= LONGEST_LABEL)?;
        let content = match *[Kind::Scene, Kind::Playlist, Kind::Command].get(usize::from(kind))? {
            Kind::Scene => Content::Scene(Scene::read(bytes)?),
            Kind::Playlist => Content::Playlist(Playlist::read(bytes)?),
            Kind::Command if bytes.len() > LONGEST_COMMAND => return None,
            Kind::Command => {
                Content::Command(Value::parse(bytes).ok().filter(|it| it.members().is_some())?)
            }
        };
        Some(Self { name, label, content })
    }
}

/// # Errors
///
/// If the heap has no room.
pub fn append(bytes: &mut Vec<u8>, more: &[u8]) -> Result<(), StorageError> {
    bytes.try_reserve(more.len()).map_err(|_| StorageError::NoMemory)?;
    bytes.extend_from_slice(more);
    Ok(())
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Presets {
    file: Vec<u8>,
    stamp: u32,
}

impl Presets {
    /// A file of another version has none.
    pub fn new(file: Vec<u8>) -> Self {
        // FNV-1a. Clients take it for a time, so it stays in the range of one.
        let mix = |hash: u32, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        Self { stamp: file.iter().fold(0x811c_9dc5, mix) >> 2, file }
    }

    pub fn file(&self) -> &[u8] {
        &self.file
    }

    /// A number that changes with the presets.
    pub fn stamp(&self) -> u32 {
        self.stamp
    }

    fn entries(&self) -> impl Iterator<Item = (u8, &[u8])> + Clone {
        let mut rest = self.file.strip_prefix(&[VERSION]).unwrap_or_default();
        core::iter::from_fn(move || {
            let [id, low, high] = take(&mut rest)?;
            Some((id, rest.split_off(..usize::from(u16::from_le_bytes([low, high])))?))
        })
    }

    pub fn ids(&self) -> impl Iterator<Item = u8> + Clone {
        self.entries().map(|(id, _)| id).filter(|id| (1..=LAST_PRESET).contains(id))
    }

    pub fn get(&self, id: u8) -> Option<Preset<'_>> {
        Preset::read(self.entries().find(|&(other, _)| other == id)?.1)
    }

    /// These presets with `new` as number `id`, or without that number if `new` is empty. Those of
    /// a later release's kinds stay.
    ///
    /// # Errors
    ///
    /// If the file or the heap has no room.
    pub fn with(&self, id: u8, new: &[u8]) -> Result<Self, StorageError> {
        let (before, after) = (self.entries(), self.entries());
        let entries = (before.filter(|&(other, _)| other < id))
            .chain(Some((id, new)).filter(|_| !new.is_empty()))
            .chain(after.filter(|&(other, _)| other > id));
        let length = 1 + entries.clone().map(|(_, bytes)| 3 + bytes.len()).sum::<usize>();
        if length > LONGEST_FILE {
            return Err(StorageError::Full);
        }
        let mut file = Vec::new();
        file.try_reserve_exact(length).map_err(|_| StorageError::NoMemory)?;
        file.push(VERSION);
        for (id, bytes) in entries {
            file.push(id);
            file.extend_from_slice(&(bytes.len() as u16).to_le_bytes());
            file.extend_from_slice(bytes);
        }
        Ok(Self::new(file))
    }
}

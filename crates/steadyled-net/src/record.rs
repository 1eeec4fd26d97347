//! The stored form of settings and state, as `docs/architecture.md` gives it.
//!
//! A record is a version, then fields of a tag, a length and a value. A tag never changes its meaning.

use core::str::FromStr;

use heapless::Vec;

pub(crate) const VERSION: u8 = 1;
/// No release may write a longer record, since older ones could not read past it.
pub const LONGEST: usize = 504;

pub type Bytes = Vec<u8, LONGEST>;

/// Every record that any program keeps. A device may go from one program to another and back, so
/// each must know the others' records, to keep them and to reset them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    /// The device's settings, and the controller's.
    Settings = 1,
    /// The state of the controller's lights.
    State = 2,
    /// A user's program's settings: the version, then a JSON object.
    User = 3,
    /// The controller's segments 1 to 5.
    Segments1 = 4,
    /// Its segments 6 to 10.
    Segments6 = 5,
    /// Its segments 11 to 15.
    Segments11 = 6,
}

impl Key {
    pub const ALL: [Self; 6] = [
        Self::Settings,
        Self::State,
        Self::User,
        Self::Segments1,
        Self::Segments6,
        Self::Segments11,
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RecordError {
    #[error("its format is version {0}, and this firmware reads version {VERSION}")]
    Version(u8),
    #[error("it is damaged")]
    Damaged,
}

pub trait Record: Sized {
    const KEY: Key;

    /// Other tags are a later release's, or another program's.
    fn owns(tag: u8) -> bool;

    fn write_fields(&self, put: &mut impl FnMut(u8, &[u8]));

    /// Gives `None`, and changes nothing, for a tag or a value that it does not know.
    fn read_field(&mut self, tag: u8, value: &[u8]) -> Option<()>;

    /// Keeps the fields that others put into the `old` record.
    fn encode(&self, old: &[u8]) -> Bytes {
        of_fields(|mut put| {
            self.write_fields(&mut put);
            let _ = each_field(old, |tag, value| {
                if !Self::owns(tag) {
                    put(tag, value);
                }
            });
        })
    }

    /// Lays the record's fields over `self`, which holds the defaults.
    ///
    /// # Errors
    ///
    /// If it is no record of this version.
    fn decode(mut self, bytes: &[u8]) -> Result<Self, RecordError> {
        each_field(bytes, |tag, value| _ = self.read_field(tag, value))?;
        Ok(self)
    }
}

/// Two parts of one record, which one write saves together.
impl<A: Record, B: Record> Record for (A, B) {
    const KEY: Key = {
        assert!(A::KEY as u8 == B::KEY as u8);
        A::KEY
    };

    fn owns(tag: u8) -> bool {
        A::owns(tag) || B::owns(tag)
    }

    fn write_fields(&self, put: &mut impl FnMut(u8, &[u8])) {
        self.0.write_fields(put);
        self.1.write_fields(put);
    }

    fn read_field(&mut self, tag: u8, value: &[u8]) -> Option<()> {
        if A::owns(tag) { self.0.read_field(tag, value) } else { self.1.read_field(tag, value) }
    }
}

/// What follows the version.
pub(crate) fn contents(bytes: &[u8]) -> Result<&[u8], RecordError> {
    match bytes.split_first().ok_or(RecordError::Damaged)? {
        (&VERSION, rest) => Ok(rest),
        (&version, _) => Err(RecordError::Version(version)),
    }
}

/// A record of the fields that `write` puts. One that does not fit is left out, so those that must
/// stay come first.
pub fn of_fields(write: impl FnOnce(&mut dyn FnMut(u8, &[u8]))) -> Bytes {
    let mut bytes = Bytes::from_iter([VERSION]);
    write(&mut |tag, value| {
        if bytes.len() + 2 + value.len() <= LONGEST {
            bytes.extend([tag, value.len() as u8].iter().chain(value).copied());
        }
    });
    bytes
}

/// # Errors
///
/// If it is no record of this version. The fields before the damage have been visited.
pub fn each_field(bytes: &[u8], mut visit: impl FnMut(u8, &[u8])) -> Result<(), RecordError> {
    let mut rest = contents(bytes)?;
    while let [tag, length, tail @ ..] = rest {
        let value;
        (value, rest) = tail.split_at_checked((*length).into()).ok_or(RecordError::Damaged)?;
        visit(*tag, value);
    }
    if rest.is_empty() { Ok(()) } else { Err(RecordError::Damaged) }
}

/// A field that is text.
pub fn parse<T: FromStr>(value: &[u8]) -> Option<T> {
    str::from_utf8(value).ok()?.parse().ok()
}

/// A field of one byte.
pub fn byte(value: &[u8]) -> Option<u8> {
    value.try_into().ok().map(u8::from_le_bytes)
}

//! A user's settings as a JSON object, whose members are read and written one by one.

use core::fmt::{self, Write};

use heapless::String;

use super::saved::Settings;
use crate::{
    http::{
        failure::Failure,
        json::{Field, Quoted, Value},
        set_settings::NAMES,
    },
    record::{self, Bytes, RecordError},
    storage::StorageError,
};

/// What a record holds after its version.
const LONGEST: usize = record::LONGEST - 1;

type Json = String<LONGEST>;

fn to_json(settings: &impl Settings) -> Option<Json> {
    serde_json_core::to_string(settings).ok()
}

/// None, if it is no object.
fn fields(json: &[u8]) -> impl Iterator<Item = Field<'_>> {
    Value::parse(json).ok().and_then(Value::fields).into_iter().flatten()
}

fn object<'a>(fields: impl Iterator<Item = Field<'a>>) -> Option<Json> {
    let mut json = Json::try_from("{").ok()?;
    for Field { name, value } in fields {
        let comma = if json.len() > 1 { "," } else { "" };
        write!(json, "{comma}{}:{}", Quoted(name), value.text()).ok()?;
    }
    json.push('}').ok().map(|()| json)
}

/// Says at once what would otherwise show only when a setting is lost.
pub fn report_unusable<S: Settings>() {
    let Some(json) = to_json(&S::default()) else {
        return log::error!("{}", StorageError::TooLong);
    };
    if json != "null" && !json.starts_with('{') {
        log::error!(
            "the program's settings are not saved: they must be a struct with named fields"
        );
    }
    for field in fields(json.as_bytes()).filter(|field| NAMES.contains(&field.name.as_str())) {
        log::error!("no request can reach the setting `{}`: the device has one too", field.name);
    }
}

/// Each after a comma.
pub fn write_members(settings: &impl Settings, out: &mut dyn Write) -> fmt::Result {
    let json = to_json(settings).unwrap_or_default();
    let mut own = fields(json.as_bytes()).filter(|field| !NAMES.contains(&field.name.as_str()));
    own.try_for_each(|Field { name, value }| write!(out, ",{}:{}", Quoted(name), value.text()))
}

/// `settings` with one field changed.
pub fn set<S: Settings>(settings: &S, new: &Field<'_>) -> Result<S, Failure> {
    let too_long = || Failure::bad_request(StorageError::TooLong);
    let old = to_json(settings).ok_or_else(too_long)?;
    if !fields(old.as_bytes()).any(|field| field.name == new.name) {
        return Err(new.unknown());
    }
    let changed = fields(old.as_bytes())
        .map(|it| if it.name == new.name { Field { value: new.value, ..it } } else { it });
    let json = object(changed).ok_or_else(too_long)?;
    let read = serde_json_core::from_str_escaped(&json, &mut [0; LONGEST]);
    read.map(|(settings, _)| settings)
        .map_err(|_| Failure::bad_request(format_args!("{} cannot have that value", new.name)))
}

/// While there is room, it keeps those members of the `old` record that another version wrote.
pub fn encode(settings: &impl Settings, old: &[u8]) -> Option<Bytes> {
    let own = to_json(settings)?;
    let own = || fields(own.as_bytes());
    let others = fields(record::contents(old).unwrap_or_default())
        .filter(|other| own().all(|field| field.name != other.name));
    let json = object(own().chain(others)).or_else(|| object(own()))?;
    Some([record::VERSION].into_iter().chain(json.bytes()).collect())
}

pub fn decode<S: Settings>(bytes: &[u8]) -> Result<S, RecordError> {
    let json = record::contents(bytes)?;
    let load = |usable: fn(&S) -> bool| {
        let next = |old: S, field| set(&old, &field).ok().filter(usable).unwrap_or(old);
        fields(json).fold(S::default(), next)
    };
    // Fields may be right only together, so they are judged singly only if the whole fails.
    let whole = load(|_| true);
    let Err(why) = whole.check() else { return Ok(whole) };
    log::warn!("a saved setting is not used: {why}");
    Ok(load(|settings| settings.check().is_ok()))
}

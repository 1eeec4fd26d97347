//! Ways to display values as JSON.

use core::fmt::{self, Display, Write};

use serde::{Serialize, Serializer};

/// Displays its text as a JSON string.
pub struct Quoted<T>(pub T);

impl<T: Display> Display for Quoted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        write!(Escaping(f), "{}", self.0)?;
        f.write_char('"')
    }
}

struct Escaping<'a>(&'a mut dyn Write);

impl Write for Escaping<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| match c {
            '"' | '\\' => write!(self.0, "\\{c}"),
            c => write_inert(c.encode_utf8(&mut [0; 4]), self.0),
        })
    }
}

/// Displays a value of up to [`LONGEST_VALUE`] bytes as JSON.
pub struct Json<T>(pub T);

/// Displays a struct's members, each after a comma, for an object that another has begun.
pub struct Members<T>(pub T);

/// The longest is a status whose names are all control characters.
pub const LONGEST_VALUE: usize = 1024;

fn serialize(value: &impl Serialize, write: &mut dyn FnMut(&str) -> fmt::Result) -> fmt::Result {
    write(&serde_json_core::to_string::<_, LONGEST_VALUE>(value).map_err(|_| fmt::Error)?)
}

impl<T: Serialize> Display for Json<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        serialize(&self.0, &mut |json| write_inert(json, f))
    }
}

impl<T: Serialize> Display for Members<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        serialize(&self.0, &mut |json| match json
            .strip_prefix('{')
            .and_then(|it| it.strip_suffix('}'))
            .unwrap_or("")
        {
            "" => Ok(()),
            members => f.write_char(',').and_then(|()| write_inert(members, f)),
        })
    }
}

/// Neither a terminal nor a page that is handed the raw answer finds anything to act on.
fn write_inert(json: &str, out: &mut dyn Write) -> fmt::Result {
    json.chars().try_for_each(|c| match c {
        c if c.is_control() || c == '<' => write!(out, "\\u{:04x}", u32::from(c)),
        c => out.write_char(c),
    })
}

/// Serializes as the string that it displays.
pub struct AsText<T>(pub T);

impl<T: Display> Serialize for AsText<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// Displays its items as an array.
pub struct List<I>(pub I);

impl<I: Iterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('[')?;
        for (index, item) in self.0.clone().enumerate() {
            write!(f, "{}{item}", comma(index))?;
        }
        f.write_char(']')
    }
}

/// What goes before an array's item.
pub fn comma(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}

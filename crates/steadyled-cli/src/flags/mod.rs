//! The flags that several commands take.

mod capture;
mod device;
mod save;
mod stalls;
mod strip;

use clap::builder::{PossibleValuesParser, TypedValueParser};

pub use self::{
    capture::CaptureArgs, device::DeviceArgs, save::SaveArgs, stalls::StallArgs, strip::StripArgs,
};

/// A parser that lists its choices in the help and in errors.
pub fn one_of<T>(all: &'static [T], name: fn(&T) -> String) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync,
{
    PossibleValuesParser::new(all.iter().map(name)).try_map(move |text| {
        all.iter().copied().find(|item| name(item).eq_ignore_ascii_case(&text)).ok_or("unknown")
    })
}

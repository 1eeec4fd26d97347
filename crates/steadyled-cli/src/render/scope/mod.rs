//! A recording as an oscilloscope shows it: the view, and its picture.

mod infrared;
pub mod picture;
pub mod time;
pub mod trace;
pub mod trigger;
pub mod view;
pub mod volts;

use std::path::Path;

use steadyled_wave::Picos;

use self::{picture::Picture, trace::Trace, trigger::Trigger, view::View};
use crate::shared::report::Report;

/// A whole pixel of three bytes, and a little of what is on each side.
pub const PULSES_A_PICTURE: Picos = 28;

/// The picture of a run, which must have a channel. It skips the frames that only clear the strip.
pub fn picture_of(report: &Report) -> Picture {
    let strips = report.channels.iter().map(|channel| Trace::new(&channel.line, channel.options));
    let traces: Vec<_> = strips.chain(report.raw.iter().map(Trace::raw)).collect();
    let file = report.file.as_deref().map(Path::to_string_lossy).unwrap_or_default();
    let mut view = View::new(&format!("{file}{}", report.title), &traces);
    let lit = view.trace().frames().iter().find(|frame| frame.bytes.iter().any(|&byte| byte != 0));
    if view.set_trigger(Trigger::First, lit.map_or(0, |frame| frame.start)).is_ok() {
        view.fit(PULSES_A_PICTURE);
    }
    Picture::of(&view)
}

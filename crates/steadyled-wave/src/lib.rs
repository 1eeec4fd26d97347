//! Decodes, measures and judges the waveforms on an LED strip's data line.
//!
//! ```
//! use steadyled_wave::{MILLISECOND, NANOSECOND, Options, Waveform, analyze};
//!
//! let mut line = Waveform::new("GPIO4", false);
//! for bit in 0..24 {
//!     let rise = MILLISECOND + bit * 1250 * NANOSECOND;
//!     line.set_level(rise, true);
//!     line.set_level(rise + if bit < 8 { 650 } else { 300 } * NANOSECOND, false);
//! }
//! line.extend_to(2 * MILLISECOND);
//!
//! let analysis = analyze(&line, &Options::default().with_leds(1));
//! assert_eq!(analysis.frames[0].bytes, [0xff, 0, 0]);
//! assert!(analysis.findings.is_empty());
//! ```
#![forbid(unsafe_code)]

mod analog;
mod analysis;
mod bits;
mod decode;
mod finding;
mod identify;
mod infrared;
mod judge_length;
mod judge_levels;
mod judge_replay;
mod judge_settings;
mod judge_source;
mod judge_timing;
mod measure;
mod options;
mod pixel_size;
mod polarity;
mod read;
mod span;
mod stray;
mod tally;
mod threshold;
mod waveform;
mod write;

pub use analog::{Analog, Volts};
pub use analysis::{Analysis, analyze};
pub use decode::{Frame, frames};
pub use finding::{Finding, Kind, Severity};
pub use identify::{Identity, identify};
pub use infrared::{Infrared, analyze_nec};
pub use measure::{Measurement, Verdict, Widths};
pub use options::Options;
pub use read::{ReadError, ReadOptions, parse_rate, read_capture, read_capture_from};
pub use span::Span;
pub use waveform::{MICROSECOND, MILLISECOND, NANOSECOND, Picos, SECOND, Waveform};
pub use write::{write_sr, write_vcd};

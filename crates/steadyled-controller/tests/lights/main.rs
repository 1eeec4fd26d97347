//! The lights, from a request to the pixels and the flash, on a clock that the tests move.

mod backup;
mod fades;
mod presets;
mod requests;
mod rig;
mod segments;
mod timers;

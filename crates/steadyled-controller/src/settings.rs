//! What the owner sets up once, beside the name, the network and the password.

mod check;
mod fields;
mod limits;
mod matrix;
mod outputs;
mod record;

pub use check::InvalidSettings;
pub use fields::Settings;
pub(crate) use limits::{LAST_ARTNET_UNIVERSE, LAST_UNIVERSE};
pub use limits::{
    LONGEST_STRIP, MAX_LEDS, MOST_UNIVERSES, longest_strip, max_frame_bytes, max_frame_words,
    max_leds, max_leds_with_white, max_outputs, most_universes,
};
pub use matrix::{Corner, Grid, Matrix};
pub use outputs::{MoreOutputs, Output, OutputKind, StripSettings};

//! What goes on beside the state, and ends with a restart.

mod nightlight;
mod player;

pub use nightlight::Nightlight;
pub use player::{Next, Player};

#[derive(Default)]
pub struct Running {
    pub nightlight: Option<Nightlight>,
    pub player: Option<Player>,
    /// The preset that the state still is, or 0.
    pub preset: u8,
    /// The one that a step to the next or the previous starts from.
    pub last_preset: u8,
    pub stream: Stream,
    /// Counts the changes that are worth saving. A playlist's and a nightlight's steps are not.
    pub revision: u32,
}

/// How live data and the state share the LEDs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stream {
    pub is_coming: bool,
    /// Whether a client has announced one. The LEDs wait for it in the dark.
    pub is_awaited: bool,
    /// Whether the lights were switched off during this one.
    pub is_dark: bool,
    pub overridden: Override,
}

/// For how long the state is shown in place of live data. The numbers are WLED's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Override {
    #[default]
    No = 0,
    UntilItEnds = 1,
    UntilRestart = 2,
}

impl Override {
    pub const ALL: [Self; 3] = [Self::No, Self::UntilItEnds, Self::UntilRestart];
}

impl Stream {
    pub fn has_the_leds(self) -> bool {
        (self.is_coming || self.is_awaited) && self.overridden == Override::No
    }

    pub fn set_coming(&mut self, is_coming: bool) {
        if self.is_coming && !is_coming {
            self.is_dark = false;
            if self.overridden == Override::UntilItEnds {
                self.overridden = Override::No;
            }
        }
        self.is_coming = is_coming;
    }
}

impl Running {
    /// What clients are told of it, to find out whether that has changed.
    pub fn summary(&self) -> impl PartialEq + use<> {
        (self.nightlight.is_some(), self.player.as_ref().map(Player::id), self.preset, self.stream)
    }
}

//! All that the controller's tasks share.

use core::cell::RefCell;

use steadyled::{Rgb, Rgbw, Stats};
use steadyled_boards::Board;
use steadyled_net::{device::Device, shared::Shared};

use crate::{
    live::LiveFrames, presets::Presets, running::Running, settings::Settings, show::Show,
    state::LightState,
};

/// The program's name in `/api/status`.
pub const NAME: &str = "steadyled";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The lights task writes this after each frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Health {
    pub frames_a_second: u16,
    pub stats: Stats,
    pub estimated_ma: u32,
}

/// The large buffers, apart so that a shell can keep them off the stack. `LEDS` must be the
/// chip's [`max_leds`](crate::settings::max_leds).
pub struct Buffers<const LEDS: usize> {
    live: [[Rgbw; LEDS]; 2],
    shown: [Rgb; LEDS],
}

impl<const LEDS: usize> Buffers<LEDS> {
    pub const fn new() -> Self {
        Self { live: [[Rgbw::new(0, 0, 0, 0); LEDS]; 2], shown: [Rgb::BLACK; LEDS] }
    }
}

impl<const LEDS: usize> Default for Buffers<LEDS> {
    fn default() -> Self {
        Self::new()
    }
}

pub struct Controller<'a> {
    pub device: &'a Device,
    pub board: Board,
    /// These change only once they are saved.
    pub settings: Shared<Settings>,
    /// Only [`change`](crate::change) sets it. Updating it tells the WebSockets.
    pub state: Shared<LightState>,
    pub running: RefCell<Running>,
    pub show: RefCell<Show>,
    /// These change only once they are saved.
    pub presets: RefCell<Presets>,
    pub health: Shared<Health>,
    /// Updating it wakes the lights.
    pub live: Shared<LiveFrames<'a>>,
    /// What the LEDs show, in the first `settings.strip.leds` places, with white added to the colours.
    pub shown: RefCell<&'a mut [Rgb]>,
}

impl<'a> Controller<'a> {
    /// It has a new device's settings until it is loaded.
    pub fn new<const LEDS: usize>(
        device: &'a Device,
        board: Board,
        buffers: &'a mut Buffers<LEDS>,
    ) -> Self {
        Self {
            device,
            board,
            settings: Shared::new(Settings::default()),
            state: Shared::new(LightState::default()),
            running: RefCell::default(),
            show: RefCell::default(),
            presets: RefCell::default(),
            health: Shared::new(Health::default()),
            live: Shared::new(LiveFrames::new(&mut buffers.live)),
            shown: RefCell::new(&mut buffers.shown),
        }
    }
}

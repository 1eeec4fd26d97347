//! All that the controller's tasks share.

use core::cell::{Cell, RefCell};

use steadyled::{Rgb, Stats};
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

/// What the LEDs show, as the shell can tell it.
pub trait Preview {
    /// With white added to the colours.
    fn color(&self, led: usize) -> Option<Rgb>;
}

/// The large buffers, apart so that a shell can keep them off the stack. `LEDS` must be the
/// chip's [`max_leds_with_white`](crate::settings::max_leds_with_white).
pub struct Buffers<const LEDS: usize> {
    live: [[[u8; 4]; LEDS]; 2],
}

impl<const LEDS: usize> Buffers<LEDS> {
    pub const fn new() -> Self {
        Self { live: [[[0; 4]; LEDS]; 2] }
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
    pub preview: Cell<Option<&'a dyn Preview>>,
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
            preview: Cell::new(None),
        }
    }
}

//! The example programs.

use core::{fmt, str::FromStr};

use steadyled::{BlockingOutput, Error, Hsv, Rgb, Strip, StripConfig};
use steadyled_boards::Board;

/// What a program needs besides its strip.
pub trait Host {
    /// Microseconds since boot.
    fn now_us(&mut self) -> u64;

    /// Returns when [`now_us`](Self::now_us) has reached `deadline`.
    fn sleep_until_us(&mut self, deadline: u64);

    /// Prints one line.
    fn log(&mut self, line: fmt::Arguments<'_>);
}

/// An example program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Program {
    /// Clears the board's own LED, then shows red, off, green, off, for a second each.
    Blink,
    /// A moving rainbow on an external strip, at 50 frames a second.
    Rainbow,
}

const BLINK_STEPS: [(&str, Rgb); 4] =
    [("red", Rgb::RED), ("off", Rgb::BLACK), ("green", Rgb::GREEN), ("off", Rgb::BLACK)];
const RAINBOW_LEDS: usize = 60;
/// Bright enough to see, and under 500 mA for 60 LEDs, so a USB port can feed them.
const RAINBOW_VALUE: u8 = 64;
const RAINBOW_DEGREES_A_FRAME: u32 = 3;

impl Program {
    /// Every program.
    pub const ALL: &[Program] = &[Program::Blink, Program::Rainbow];

    /// The name on command lines.
    pub const fn id(self) -> &'static str {
        match self {
            Program::Blink => "blink",
            Program::Rainbow => "rainbow",
        }
    }

    /// The pin that the program drives unless told otherwise.
    pub const fn pin(self, board: Board) -> u8 {
        match self {
            Program::Blink => board.led_pin(),
            Program::Rainbow => Board::STRIP_PIN,
        }
    }

    /// The strip that the program expects unless told otherwise.
    pub const fn strip_config(self, board: Board) -> StripConfig {
        match self {
            Program::Blink => StripConfig::new(1).with_order(board.led_order()),
            Program::Rainbow => StripConfig::new(RAINBOW_LEDS),
        }
    }

    /// The time from one frame to the next.
    pub const fn frame_us(self) -> u64 {
        match self {
            Program::Blink => 1_000_000,
            Program::Rainbow => 20_000,
        }
    }

    /// Sends `frames` frames, or runs for ever.
    ///
    /// # Errors
    ///
    /// A frame that fails is logged, and the program goes on. The first such error is returned.
    pub fn run(
        self,
        strip: &mut Strip<'_, impl BlockingOutput>,
        host: &mut impl Host,
        frames: Option<u32>,
    ) -> Result<(), Error> {
        let mut outcome = Ok(());
        let mut due = host.now_us();
        let mut frame = 0_u32;
        while Some(frame) != frames {
            host.sleep_until_us(due);
            let result = match self {
                Program::Blink => blink(strip, host, frame),
                Program::Rainbow => rainbow(strip, frame),
            };
            if let Err(error) = result {
                host.log(format_args!("{error}"));
            }
            outcome = outcome.and(result);
            due = if (self, frame) == (Program::Blink, 0) {
                // Red follows the clear at once.
                host.now_us()
            } else {
                host.now_us().max(due + self.frame_us())
            };
            frame = frame.wrapping_add(1);
        }
        outcome
    }
}

fn blink(
    strip: &mut Strip<'_, impl BlockingOutput>,
    host: &mut impl Host,
    frame: u32,
) -> Result<(), Error> {
    let Some(step) = frame.checked_sub(1) else {
        let cleared = strip.clear();
        host.log(format_args!("clear"));
        return cleared;
    };
    let (name, color) = BLINK_STEPS[step as usize % BLINK_STEPS.len()];
    strip.fill(color)?;
    let shown = strip.refresh();
    host.log(format_args!("{name}"));
    shown
}

fn rainbow(strip: &mut Strip<'_, impl BlockingOutput>, frame: u32) -> Result<(), Error> {
    let (leds, shift) = (strip.leds(), (frame % 360 * RAINBOW_DEGREES_A_FRAME) as usize);
    strip.fill_with(|index| Hsv::new((index * 360 / leds + shift) as u16, 255, RAINBOW_VALUE))?;
    strip.refresh()
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id())
    }
}

impl FromStr for Program {
    type Err = UnknownProgram;

    fn from_str(id: &str) -> Result<Self, UnknownProgram> {
        Self::ALL.iter().copied().find(|program| program.id() == id).ok_or(UnknownProgram)
    }
}

/// The text is the [`Program::id`] of no program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownProgram;

impl fmt::Display for UnknownProgram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("unknown program; choose one of:")?;
        Program::ALL.iter().try_for_each(|program| write!(f, " {program}"))
    }
}

impl core::error::Error for UnknownProgram {}

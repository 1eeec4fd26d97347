//! The list of built-in effects.

use core::{fmt, str::FromStr};

use super::{Canvas, Effect, Params, moving, natural, uniform};
use crate::error::Error;

/// The effects that come with the crate. `effect as usize` is the place in [`ALL`](Self::ALL).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Builtin {
    /// One colour on every LED.
    #[default]
    Solid,
    /// Every LED on, then off.
    Blink,
    /// A test pattern of bytes that count up along the strip and in time.
    Steps,
    /// The HSV colour wheel, flowing along.
    Rainbow,
    /// A slow rise and fall of brightness.
    Breathe,
    /// One colour sweeps over another.
    Wipe,
    /// Marching dashes, like the lights of a theatre.
    Chase,
    /// A bright head with a fading tail.
    Comet,
    /// Stars that flare and fade.
    Twinkle,
    /// Rising flames.
    Fire,
    /// Clouds of colour that drift and change.
    Noise,
    /// An eye that sweeps to and fro.
    Scanner,
}

impl Builtin {
    /// Every effect. The order never changes, and new ones are added at the end.
    pub const ALL: &[Self] = &[
        Self::Solid,
        Self::Blink,
        Self::Steps,
        Self::Rainbow,
        Self::Breathe,
        Self::Wipe,
        Self::Chase,
        Self::Comet,
        Self::Twinkle,
        Self::Fire,
        Self::Noise,
        Self::Scanner,
    ];

    /// The name for command lines and files, such as `fire`.
    pub const fn id(self) -> &'static str {
        self.texts().0
    }

    /// The name for people, such as `Fire`.
    pub const fn name(self) -> &'static str {
        self.texts().1
    }

    /// What it looks like, in one line.
    pub const fn about(self) -> &'static str {
        self.texts().2
    }

    const fn texts(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Solid => ("solid", "Solid", "One colour on every LED"),
            Self::Blink => ("blink", "Blink", "Every LED on, then off"),
            Self::Steps => (
                "steps",
                "Steps",
                "A test pattern of bytes that count up along the strip and in time",
            ),
            Self::Rainbow => ("rainbow", "Rainbow", "The HSV colour wheel, flowing along"),
            Self::Breathe => ("breathe", "Breathe", "A slow rise and fall of brightness"),
            Self::Wipe => ("wipe", "Wipe", "One colour sweeps over another"),
            Self::Chase => ("chase", "Chase", "Marching dashes, like the lights of a theatre"),
            Self::Comet => ("comet", "Comet", "A bright head with a fading tail"),
            Self::Twinkle => ("twinkle", "Twinkle", "Stars that flare and fade"),
            Self::Fire => ("fire", "Fire", "Rising flames"),
            Self::Noise => ("noise", "Noise", "Clouds of colour that drift and change"),
            Self::Scanner => ("scanner", "Scanner", "An eye that sweeps to and fro"),
        }
    }
}

impl Effect for Builtin {
    fn draw(&self, canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
        let draw = match self {
            Self::Solid => uniform::solid,
            Self::Blink => uniform::blink,
            Self::Steps => moving::steps,
            Self::Rainbow => moving::rainbow,
            Self::Breathe => uniform::breathe,
            Self::Wipe => moving::wipe,
            Self::Chase => moving::chase,
            Self::Comet => moving::comet,
            Self::Twinkle => natural::twinkle,
            Self::Fire => natural::fire,
            Self::Noise => natural::noise,
            Self::Scanner => moving::scanner,
        };
        draw(canvas.with_column_as_line(), params, time_ms)
    }
}

impl fmt::Display for Builtin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id())
    }
}

/// Reads an [`id`](Builtin::id), in any case.
impl FromStr for Builtin {
    type Err = UnknownEffect;

    fn from_str(id: &str) -> Result<Self, UnknownEffect> {
        let found = Self::ALL.iter().find(|effect| effect.id().eq_ignore_ascii_case(id));
        found.copied().ok_or(UnknownEffect)
    }
}

/// The text names no built-in effect. The message lists those that there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct UnknownEffect;

impl fmt::Display for UnknownEffect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown effect; the effects are {}", Builtin::ALL[0])?;
        Builtin::ALL[1..].iter().try_for_each(|effect| write!(f, ", {effect}"))
    }
}

impl core::error::Error for UnknownEffect {}

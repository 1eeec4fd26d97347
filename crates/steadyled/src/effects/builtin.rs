//! The list of built-in effects.

use core::{fmt, str::FromStr};

use super::{
    Canvas, Controls, Effect, Params, balls, bursts,
    controls::{inked, own_colors},
    fields, moving, natural, sky, trails, uniform, waves,
};
use crate::error::Error;

macro_rules! builtins {
    ($($variant:ident: $id:literal, $name:literal, $about:literal, $draw:path, $controls:expr;)*) => {
        /// The effects that come with the crate. `effect as usize` is the place in
        /// [`ALL`](Self::ALL).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        pub enum Builtin {
            $(#[doc = concat!($about, ".")] $variant,)*
        }

        impl Builtin {
            /// Every effect. The order never changes, and new ones are added at the end.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name for command lines and files, such as `fire`.
            pub const fn id(self) -> &'static str {
                match self { $(Self::$variant => $id,)* }
            }

            /// The name for people, such as `Fire`.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What it looks like, in one line.
            pub const fn about(self) -> &'static str {
                match self { $(Self::$variant => $about,)* }
            }

            /// What a user interface should offer for it.
            pub const fn controls(self) -> Controls {
                const CONTROLS: &[Controls] = &[$($controls),*];
                CONTROLS[self as usize]
            }
        }

        impl Effect for Builtin {
            fn draw(&self, canvas: Canvas<'_>, params: &Params, time_ms: u64) -> Result<(), Error> {
                let draw = match self { $(Self::$variant => $draw,)* };
                draw(canvas.with_column_as_line(), params, time_ms)
            }
        }
    };
}

builtins! {
    Solid: "solid", "Solid", "One colour on every LED",
        uniform::solid, Controls::MAIN_COLOR;
    Blink: "blink", "Blink", "Every LED on, then off",
        uniform::blink, inked("Time on");
    Steps: "steps", "Steps", "A test pattern of bytes that count up along the strip and in time",
        moving::steps, Controls::SPEED;
    Rainbow: "rainbow", "Rainbow", "The HSV colour wheel, flowing along",
        moving::rainbow, own_colors("Hues");
    Breathe: "breathe", "Breathe", "A slow rise and fall of brightness",
        uniform::breathe, inked("Depth");
    Wipe: "wipe", "Wipe", "One colour sweeps over another",
        moving::wipe, inked("Softness").accent();
    Chase: "chase", "Chase", "Marching dashes, like the lights of a theatre",
        moving::chase, inked("Dash length").accent();
    Comet: "comet", "Comet", "A bright head with a fading tail",
        trails::comet, inked("Tail").accent();
    Twinkle: "twinkle", "Twinkle", "Stars that flare and fade",
        natural::twinkle, inked("Stars").accent();
    Fire: "fire", "Fire", "Rising flames",
        natural::fire, own_colors("Height");
    Noise: "noise", "Noise", "Clouds of colour that drift and change",
        natural::noise, own_colors("Fineness");
    Scanner: "scanner", "Scanner", "An eye that sweeps to and fro",
        trails::scanner, inked("Tail");
    ColorWaves: "colorwaves", "Colorwaves", "Soft bands of colour that stretch and roll",
        waves::color_waves, own_colors("Waves");
    Pride: "pride", "Pride", "Rainbows that fold into ever new stripes",
        waves::pride, own_colors("Stripes");
    Pacifica: "pacifica", "Pacifica", "A calm sea, with foam where its waves meet",
        waves::pacifica, own_colors("Swell");
    Running: "running", "Running", "Even waves of light that run along",
        waves::running, inked("Wave length");
    Meteor: "meteor", "Meteor", "A fireball that leaves embers behind",
        trails::meteor, inked("Tail").accent();
    Juggle: "juggle", "Juggle", "Coloured dots that weave through each other",
        trails::juggle, own_colors("Dots").background();
    Bpm: "bpm", "BPM", "Colours that pulse out from the middle, on a beat",
        waves::bpm, own_colors("Depth");
    Glitter: "glitter", "Glitter", "A rainbow with sparkles",
        natural::glitter, own_colors("Sparkles").accent();
    Candle: "candle", "Candle", "The flicker of candles",
        natural::candle, inked("Flicker");
    Balls: "balls", "Bouncing Balls", "Balls that bounce lower and lower",
        balls::balls, own_colors("Balls").background();
    Plasma: "plasma", "Plasma", "Swirls of colour that melt into each other",
        fields::plasma, own_colors("Fineness").matrix();
    Rain: "rain", "Digital Rain", "Green code that trickles down",
        sky::rain, own_colors("Drops").background().matrix();
    Metaballs: "metaballs", "Metaballs", "Glowing blobs that merge and part",
        fields::metaballs, own_colors("Size").matrix();
    Octopus: "octopus", "Octopus", "Arms that curl around the middle",
        fields::octopus, own_colors("Arms").matrix();
    Dna: "dna", "DNA", "A double helix that turns",
        fields::dna, own_colors("Twists").background().matrix();
    Ripple: "ripple", "Ripple", "Rings that spread from falling drops",
        bursts::ripple, own_colors("Drops").background().matrix();
    Fireworks: "fireworks", "Fireworks", "Rockets that rise, burst and crackle",
        bursts::fireworks, own_colors("Rockets").background().matrix();
    Aurora: "aurora", "Aurora", "Curtains of polar light",
        sky::aurora, own_colors("Height").background().matrix();
}

/// [`Solid`](Self::Solid).
impl Default for Builtin {
    fn default() -> Self {
        Self::ALL[0]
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

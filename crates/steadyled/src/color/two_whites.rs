//! Colours with a warm and a cold white.

use super::{Color, Rgbw16, mix16, narrow, widen};

color! {
    /// Red, green, blue, warm white and cold white, 8 bits each.
    ///
    /// A strip with one white shows the sum of the two. On a strip with two, the white of an
    /// [`Rgbw`](super::Rgbw) is half warm and half cold.
    Rgbww {
        r: u8 = "Red.", g: u8 = "Green.", b: u8 = "Blue.",
        warm: u8 = "Warm white.", cold: u8 = "Cold white."
    }
}
color! {
    /// Red, green, blue, warm white and cold white, 16 bits each.
    Rgbww16 {
        r: u16 = "Red.", g: u16 = "Green.", b: u16 = "Blue.",
        warm: u16 = "Warm white.", cold: u16 = "Cold white."
    }
}

/// The cold LED's part of `level`. Two whites mix evenly in reciprocal temperature.
const fn cold_part(level: u16, kelvin: u16, [warm_k, cold_k]: [u16; 2]) -> u16 {
    if kelvin <= warm_k {
        return 0;
    } else if kelvin >= cold_k {
        return level;
    }
    let part = (kelvin - warm_k) as u64 * cold_k as u64;
    let whole = (cold_k - warm_k) as u64 * kelvin as u64;
    ((level as u64 * part + whole / 2) / whole) as u16
}

macro_rules! temperatures {
    ($name:ident: $channel:ty) => {
        impl $name {
            /// White of this temperature, from LEDs of 2700 and 6500 K. Warm and cold add up to
            /// `level`, so each temperature draws the same.
            pub const fn white(level: $channel, kelvin: u16) -> Self {
                Self::white_between(level, kelvin, [2700, 6500])
            }

            /// The same, from the temperatures of your warm and cold LEDs. Beyond one of them, that
            /// LED alone is lit.
            pub const fn white_between(level: $channel, kelvin: u16, leds_k: [u16; 2]) -> Self {
                let cold = cold_part(level as u16, kelvin, leds_k) as $channel;
                Self::new(0, 0, 0, level - cold, cold)
            }
        }
    };
}

temperatures!(Rgbww: u8);
temperatures!(Rgbww16: u16);

impl Rgbww16 {
    /// Shares the white out evenly.
    #[inline]
    pub(crate) const fn sharing(Rgbw16 { r, g, b, w }: Rgbw16) -> Self {
        Self::new(r, g, b, w - w / 2, w / 2)
    }

    /// As [`mix16`], with the whites apart.
    pub(crate) fn mixed(self, to: Self, part: u32) -> Self {
        let mix = |pick: fn(Self) -> Rgbw16| mix16(pick(self), pick(to), part);
        let Rgbw16 { r, g, b, w } = mix(|it| Rgbw16::new(it.r, it.g, it.b, it.warm));
        Self::new(r, g, b, w, mix(|it| Rgbw16::new(0, 0, 0, it.cold)).w)
    }

    /// The nearest colour in 8 bits. The sum of the whites is rounded as one, unless it is over full.
    #[inline]
    pub(crate) const fn narrowed(self) -> Rgbww {
        let cold = narrow(self.cold);
        let warm = match self.warm.checked_add(self.cold) {
            Some(sum) => narrow(sum) - cold,
            None => narrow(self.warm),
        };
        Rgbww::new(narrow(self.r), narrow(self.g), narrow(self.b), warm, cold)
    }
}

impl Color for Rgbww {
    #[inline]
    fn to_rgbw16(self) -> Rgbw16 {
        self.to_rgbww16().to_rgbw16()
    }

    #[inline]
    fn to_rgbww16(self) -> Rgbww16 {
        let Self { r, g, b, warm, cold } = self;
        Rgbww16::new(widen(r), widen(g), widen(b), widen(warm), widen(cold))
    }
}

impl Color for Rgbww16 {
    #[inline]
    fn to_rgbw16(self) -> Rgbw16 {
        Rgbw16::new(self.r, self.g, self.b, self.warm.saturating_add(self.cold))
    }

    #[inline]
    fn to_rgbww16(self) -> Rgbww16 {
        self
    }
}

//! Which settings each effect heeds.

/// What a user interface should offer for a [`Builtin`](super::Builtin).
///
/// ```
/// use steadyled::effects::Builtin;
///
/// let controls = Builtin::Fire.controls();
/// assert_eq!((controls.intensity, controls.colors), (Some("Height"), [false; 3]));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Controls {
    /// Whether the speed changes it.
    pub speed: bool,
    /// A label for what the intensity changes, if anything. It has only letters and spaces.
    pub intensity: Option<&'static str>,
    /// Whether the main colour, the background and the accent change it under
    /// [`Palette::Auto`](super::Palette::Auto). [`Palette::Colors`](super::Palette::Colors) brings
    /// all three to any effect that takes a palette.
    pub colors: [bool; 3],
    /// Whether the palette changes it.
    pub palette: bool,
    /// Whether it is made for a matrix. Every effect works on both a line and a matrix.
    pub matrix: bool,
}

/// An effect that has colours of its own, unless there is a palette.
pub const fn own_colors(intensity: &'static str) -> Controls {
    Controls { intensity: Some(intensity), palette: true, ..Controls::SPEED }
}

/// An effect in the main colour, or the palette, on the background.
pub const fn inked(intensity: &'static str) -> Controls {
    Controls { colors: [true, true, false], ..own_colors(intensity) }
}

impl Controls {
    pub(super) const SPEED: Self =
        Self { speed: true, intensity: None, colors: [false; 3], palette: false, matrix: false };
    pub(super) const MAIN_COLOR: Self =
        Self { speed: false, colors: [true, false, false], ..Self::SPEED };

    pub(super) const fn background(mut self) -> Self {
        self.colors[1] = true;
        self
    }

    pub(super) const fn accent(mut self) -> Self {
        self.colors[2] = true;
        self
    }

    pub(super) const fn matrix(self) -> Self {
        Self { matrix: true, ..self }
    }
}

//! The stored forms of the types whose fields are private, or whose values need a check.

use core::{fmt, marker::PhantomData, str::FromStr};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{
    color::Rgb,
    config::StripConfig,
    effects::{Builtin, Gradient},
    error::ConfigError,
    led::{ColorOrder, Depth, Model, Pulse, Timing},
    strip::{Layout, Rotation},
};

/// Parses a name, whether or not the format can lend it.
struct Name<T>(&'static str, PhantomData<T>);

impl<T: FromStr<Err: fmt::Display>> de::Visitor<'_> for Name<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<T, E> {
        name.parse().map_err(E::custom)
    }
}

macro_rules! by_name {
    ($type:ty, $expected:literal, $name:expr) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(&$name(*self))
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_str(Name($expected, PhantomData))
            }
        }
    };
}

by_name!(Builtin, "the name of an effect", Builtin::id);
by_name!(Model, "the name of an LED model", Model::id);
by_name!(ColorOrder, "a colour order such as GRB", core::convert::identity);

/// Stores `$type` as `$form`, with a function for each way.
macro_rules! stored_as {
    ($type:ty, $form:ty, $store:expr, $load:expr) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let store: fn($type) -> $form = $store;
                store(*self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let load: fn($form) -> Result<$type, _> = $load;
                load(<$form>::deserialize(deserializer)?).map_err(de::Error::custom)
            }
        }
    };
}

stored_as!(Depth, u8, |depth| 8 * depth.bytes() as u8, |bits| match bits {
    8 => Ok(Depth::Bits8),
    16 => Ok(Depth::Bits16),
    _ => Err("a depth is 8 or 16 bits"),
});

const ROTATIONS: [Rotation; 4] =
    [Rotation::Deg0, Rotation::Deg90, Rotation::Deg180, Rotation::Deg270];

stored_as!(Rotation, u16, degrees, |wanted| {
    let rotation = ROTATIONS.into_iter().find(|&rotation| degrees(rotation) == wanted);
    rotation.ok_or("a rotation is 0, 90, 180 or 270 degrees")
});

fn degrees(rotation: Rotation) -> u16 {
    90 * rotation as u16
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Timing", expecting = "a timing", deny_unknown_fields)]
struct TimingForm {
    t0h_ns: u32,
    t0l_ns: u32,
    t1h_ns: u32,
    t1l_ns: u32,
    reset_us: u32,
}

stored_as!(Timing, TimingForm, TimingForm::of, TimingForm::load);

impl TimingForm {
    fn of(timing: Timing) -> Self {
        let [t0h_ns, t0l_ns, t1h_ns, t1l_ns] = Pulse::ALL.map(|pulse| timing.ns(pulse));
        Self { t0h_ns, t0l_ns, t1h_ns, t1l_ns, reset_us: timing.reset_us() }
    }

    fn load(self) -> Result<Timing, ConfigError> {
        let timing = Timing::new(self.t0h_ns, self.t0l_ns, self.t1h_ns, self.t1l_ns, self.reset_us);
        StripConfig::new(1).with_timing(timing).check(usize::MAX).map(|()| timing)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "StripConfig", expecting = "a strip's configuration", deny_unknown_fields)]
struct ConfigForm {
    leds: usize,
    #[serde(default)]
    model: Model,
    order: Option<ColorOrder>,
    depth: Option<Depth>,
    timing: Option<Timing>,
    #[serde(default)]
    inverted: bool,
    /// It is there only for a part that has gains, so that formats without field names can tell.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    gains: Option<Option<[u8; 5]>>,
}

impl Serialize for StripConfig {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ConfigForm::of(*self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for StripConfig {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        const FIELDS: &[&str] = &["leds", "model", "order", "depth", "timing", "inverted", "gains"];
        let form = deserializer.deserialize_struct("StripConfig", FIELDS, ConfigFields)?;
        form.load().map_err(de::Error::custom)
    }
}

struct ConfigFields;

impl<'de> de::Visitor<'de> for ConfigFields {
    type Value = ConfigForm;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a strip's configuration")
    }

    fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<ConfigForm, A::Error> {
        ConfigForm::deserialize(de::value::MapAccessDeserializer::new(map))
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<ConfigForm, A::Error> {
        let short = |fields| de::Error::invalid_length(fields, &self);
        let leds = list.next_element()?.ok_or_else(|| short(0))?;
        let model: Model = list.next_element()?.unwrap_or_default();
        Ok(ConfigForm {
            leds,
            model,
            order: list.next_element()?.ok_or_else(|| short(2))?,
            depth: list.next_element()?.ok_or_else(|| short(3))?,
            timing: list.next_element()?.ok_or_else(|| short(4))?,
            inverted: list.next_element()?.unwrap_or_default(),
            gains: if model.gain_ua(0).is_some() { list.next_element()? } else { None },
        })
    }
}

impl ConfigForm {
    fn of(config: StripConfig) -> Self {
        let StripConfig { leds, model, order, depth, inverted, gains, .. } = config;
        let gains = model.gain_ua(0).map(|_| gains);
        Self { leds, model, order, depth, timing: config.custom_timing(), inverted, gains }
    }

    fn load(self) -> Result<StripConfig, ConfigError> {
        let Self { leds, model, order, depth, timing, inverted, gains } = self;
        let mut config = StripConfig::new(leds).with_model(model).with_inverted(inverted);
        (config.order, config.depth, config.gains) = (order, depth, gains.flatten());
        let config = timing.map_or(config, |timing| config.with_timing(timing));
        config.check(usize::MAX).map(|()| config)
    }
}

/// The wiring, then a rotation, then a mirror.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename = "Layout", expecting = "a layout", deny_unknown_fields)]
struct LayoutForm {
    width: usize,
    #[serde(default = "one_row")]
    height: usize,
    #[serde(default)]
    first: usize,
    #[serde(default)]
    serpentine: bool,
    #[serde(default)]
    reversed: bool,
    #[serde(default)]
    rotation: Rotation,
    #[serde(default)]
    mirrored: bool,
}

fn one_row() -> usize {
    1
}

stored_as!(Layout, LayoutForm, LayoutForm::of, LayoutForm::load);

impl LayoutForm {
    fn of(layout: Layout) -> Self {
        let Layout { columns: width, rows: height, first, serpentine, reversed, .. } = layout;
        // Each flip and the transposition mirrors the picture once, and a rotation does not.
        let mirrored = layout.transposed ^ layout.flip_columns ^ layout.flip_rows;
        let turned = if mirrored { layout.mirrored_x() } else { layout };
        let rotation = match (turned.transposed, turned.flip_columns) {
            (false, false) => Rotation::Deg0,
            (true, true) => Rotation::Deg90,
            (false, true) => Rotation::Deg180,
            (true, false) => Rotation::Deg270,
        };
        Self { width, height, first, serpentine, reversed, rotation, mirrored }
    }

    fn load(self) -> Result<Layout, &'static str> {
        let Self { width, height, first, serpentine, reversed, rotation, mirrored } = self;
        if width.checked_mul(height).and_then(|leds| leds.checked_add(first)).is_none() {
            return Err("the layout has more LEDs than can be counted");
        }
        let wiring = Layout { first, serpentine, reversed, ..Layout::matrix(width, height) };
        let turned = wiring.rotated(rotation);
        Ok(if mirrored { turned.mirrored_x() } else { turned })
    }
}

impl Serialize for Gradient {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.colors().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Gradient {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(GradientColors)
    }
}

struct GradientColors;

impl<'de> de::Visitor<'de> for GradientColors {
    type Value = Gradient;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a list of 1 to {} colours", Gradient::MAX_COLORS)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Gradient, A::Error> {
        let (mut colors, mut count) = ([Rgb::BLACK; Gradient::MAX_COLORS], 0);
        while let Some(color) = list.next_element()? {
            if let Some(place) = colors.get_mut(count) {
                *place = color;
            }
            count += 1;
        }
        let gradient = colors.get(..count).and_then(Gradient::from_slice);
        gradient.ok_or_else(|| de::Error::invalid_length(count, &self))
    }
}

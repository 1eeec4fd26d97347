//! The forms in which WLED's clients write numbers, switches and colours.

use core::ops::RangeInclusive;

use heapless::String;
use steadyled::{Hsv, Rgbw};
use steadyled_net::http::json::Value;

use crate::color::lamp;

/// Random numbers, from a source of bytes.
#[derive(Clone, Copy)]
pub struct Dice(pub fn(&mut [u8]));

impl Dice {
    pub fn below(self, count: usize) -> usize {
        let mut bytes = [0; 4];
        self.0(&mut bytes);
        u32::from_le_bytes(bytes) as usize % count.max(1)
    }

    pub fn color(self) -> Rgbw {
        Hsv::new(self.below(360) as u16, 255, 255).into()
    }
}

/// A decimal number without its fraction. One that is too large is the largest.
pub fn decimal(text: &str) -> Option<i32> {
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let digits = whole.bytes().chain(fraction.bytes());
    if whole.is_empty() || !digits.clone().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    let count = whole.len().saturating_add_signed(exponent.parse::<i8>().ok()?.into());
    let push = |sum: i32, digit: u8| sum.saturating_mul(10).saturating_add((digit - b'0').into());
    Some(sign * digits.chain(core::iter::repeat(b'0')).take(count).fold(0, push))
}

/// A number, or one in a string.
pub fn integer(value: Value<'_>) -> Option<i32> {
    value.string::<16>().map_or_else(|| decimal(value.text()), |text| decimal(&text))
}

/// One that is not negative. Above `most` it is that.
pub fn up_to<T: TryFrom<i32> + Into<i32>>(value: Value<'_>, most: T) -> Option<T> {
    integer(value)?.min(most.into()).try_into().ok()
}

pub fn switch(value: Value<'_>, old: bool) -> Option<bool> {
    match value.string::<8>().as_deref() {
        Some("t" | "toggle") => Some(!old),
        text => text.unwrap_or(value.text()).parse().ok().or(integer(value).map(|it| it != 0)),
    }
}

/// Text, cut short to `N` bytes.
pub fn text<const N: usize>(value: Value<'_>) -> Option<String<N, u8>> {
    let (whole, mut text) = (value.string::<256>()?, String::new());
    let _ = whole.chars().try_for_each(|character| text.push(character));
    Some(text)
}

/// A number, or the way to one from the old: "~", "~-10", "w~10", "r", "1~5~", "1~5r".
pub struct Wish {
    pub way: Way,
    pub range: Option<RangeInclusive<i32>>,
}

#[derive(Clone, Copy)]
pub enum Way {
    To(i32),
    /// With `wraps`, a step from one end leads to the other.
    By {
        step: i32,
        wraps: bool,
    },
    Random,
}

impl Wish {
    pub fn of(value: Value<'_>) -> Option<Self> {
        Self::parse(value.string::<16>().as_deref().unwrap_or(value.text()))
    }

    pub fn parse(mut text: &str) -> Option<Self> {
        let mut range = None;
        if let Some((low, rest)) = text.split_once('~')
            && let Ok(low) = low.parse::<u8>()
        {
            let high;
            (high, text) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
            range = Some(low.into()..=high.parse::<u8>().ok().filter(|&high| high >= low)?.into());
        }
        let way = match text.trim_start_matches('w').strip_prefix('~') {
            None if text == "r" => Way::Random,
            None => Way::To(decimal(text)?),
            Some(step) => Way::By {
                step: match step {
                    "" => 1,
                    "-" => -1,
                    // A query's plus sign arrives as a space.
                    step => step.trim_start().parse::<i16>().ok()?.into(),
                },
                wraps: text.starts_with('w') || range.is_some(),
            },
        };
        Some(Self { way, range })
    }

    fn among(self, old: i32, all: RangeInclusive<i32>, dice: Dice) -> i32 {
        let (low, high) = self.range.unwrap_or(all).into_inner();
        match self.way {
            Way::To(number) => number,
            Way::Random => low + dice.below((high - low + 1) as usize) as i32,
            Way::By { step: 1.., wraps: true } if old >= high => low,
            Way::By { step: ..=-1, wraps: true } if old <= low => high,
            Way::By { step, .. } => (old + step).clamp(low, high),
        }
    }

    /// A level stops at its ends.
    pub fn level(self, old: u8, dice: Dice) -> Option<u8> {
        self.among(old.into(), 0..=255, dice).min(255).try_into().ok()
    }

    /// A place in a list of `count` wraps around.
    pub fn choice(self, old: u8, count: usize, dice: Dice) -> Option<u8> {
        let (old, count) = (i32::from(old), count as i32);
        let place = match self {
            Self { way: Way::By { step, .. }, range: None } => (old + step).rem_euclid(count),
            _ => self.among(old, 0..=count - 1, dice),
        };
        place.try_into().ok().filter(|_| place < count)
    }
}

pub fn hex(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

pub fn color(value: Value<'_>, old: Rgbw, dice: Dice) -> Option<Rgbw> {
    let mut channels = [0; 4];
    if value.is_null() || value.items().is_some_and(|mut items| items.next().is_none()) {
        return Some(old);
    } else if let Some(items) = value.items() {
        for (channel, item) in channels.iter_mut().zip(items) {
            *channel = integer(item)?.clamp(0, 255) as u8;
        }
    } else if value.members().is_some() {
        channels = [old.r, old.g, old.b, old.w];
        for (channel, name) in channels.iter_mut().zip(["r", "g", "b", "w"]) {
            *channel = value.get(name).map_or(Some(*channel), |it| up_to(it, u8::MAX))?;
        }
    } else if let Some(text) = value.string::<9>() {
        channels = match text.strip_prefix('#').unwrap_or(&text) {
            "r" => return Some(dice.color()),
            digits if digits.len() == 6 => hex(digits)? << 8,
            digits if digits.len() == 8 => hex(digits)?,
            _ => return None,
        }
        .to_be_bytes();
    } else if let kelvin @ 1.. = up_to(value, u16::MAX)? {
        return Some(lamp(kelvin.into()));
    }
    let [r, g, b, w] = channels;
    Some(Rgbw::new(r, g, b, w))
}

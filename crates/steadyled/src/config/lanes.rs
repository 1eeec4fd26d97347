//! Several strips that are sent side by side, and drawn on as one.

use core::ops::Range;

use super::StripConfig;
use crate::{
    error::ConfigError,
    led::{ColorOrder, LedCurrent, Model, Pulse},
};

/// Up to 16 strips, each on its own pin, that one DMA transfer sends in step. Each is a *lane*.
///
/// They have their own lengths, colour orders and gains, and share a timing, a depth and a polarity. A
/// program sees one long strip, lane after lane; [`lane`](Self::lane) gives the part that is one.
///
/// ```
/// use steadyled::{ColorOrder, Lanes, StripConfig};
///
/// const WALL: Lanes = Lanes::repeat(StripConfig::new(300), 16);
/// const SIGN: Lanes =
///     Lanes::new(&[StripConfig::new(60), StripConfig::new(24).with_order(ColorOrder::RGB)]);
/// assert_eq!((WALL.strip().leds(), SIGN.buffer_len()), (4800, 252));
/// ```
///
/// If some lanes have white and others do not, all pixels are stored with it. The others do not
/// show it, and a pipeline extracts no white for them. Parts with two whites, with no colours or with
/// settings in their frames go only beside their like, and each lane gets its own header or trailer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Lanes {
    strip: StripConfig,
    count: usize,
    /// Where each lane ends in the long strip. Those past `count` are empty.
    ends: [usize; Self::MOST],
    orders: [ColorOrder; Self::MOST],
    models: [Model; Self::MOST],
    gains: [[u8; 5]; Self::MOST],
    /// The first lane that cannot share the first one's signal.
    misfit: Option<u8>,
}

impl Lanes {
    /// The most lanes on any chip.
    pub const MOST: usize = 16;

    /// One lane for each of `strips`. Set-up refuses more than the chip has, or unlike timings.
    pub const fn new(strips: &[StripConfig]) -> Self {
        let first = if let [first, ..] = strips { *first } else { StripConfig::new(0) };
        let (mut ends, mut orders) = ([0; Self::MOST], [first.order(); Self::MOST]);
        let (mut leds, mut widest, mut misfit) = (0usize, first.order(), None);
        let (mut models, mut lane) = ([first.model(); Self::MOST], 0);
        let (mut gains, mut highest, mut gains_set) = ([first.gains(); Self::MOST], [0; 5], false);
        while lane < Self::MOST {
            if lane < strips.len() {
                let strip = &strips[lane];
                (leds, orders[lane]) = (leds.saturating_add(strip.leds()), strip.order());
                models[lane] = strip.model();
                if strip.order().channels() > widest.channels() {
                    widest = strip.order();
                }
                (gains[lane], gains_set) = (strip.gains(), gains_set || strip.gains.is_some());
                highest = higher_gains(highest, strip.gains());
                if misfit.is_none() && !share_a_signal(&first, strip) {
                    misfit = Some(lane as u8);
                }
            }
            ends[lane] = leds;
            lane += 1;
        }
        let strip = first.with_leds(leds).with_order(widest);
        // A pipeline estimates with these, so they are the highest of any lane.
        let strip = if gains_set { strip.with_gains(highest) } else { strip };
        Self { strip, count: strips.len(), ends, orders, models, gains, misfit }
    }

    /// `count` lanes that are all like `strip`.
    pub const fn repeat(strip: StripConfig, count: usize) -> Self {
        let most = if count < Self::MOST { count } else { Self::MOST };
        Self { count, ..Self::new([strip; Self::MOST].split_at(most).0) }
    }

    /// The number of lanes.
    pub const fn count(&self) -> usize {
        self.count
    }

    /// The long strip that they make.
    pub const fn strip(&self) -> StripConfig {
        self.strip
    }

    /// The bytes that the pixel buffer needs.
    pub const fn buffer_len(&self) -> usize {
        self.strip.buffer_len()
    }

    /// The lane's LEDs in the long strip. It is empty for a lane that is not there.
    pub(crate) const fn range(&self, lane: usize) -> Range<usize> {
        match lane {
            0 => 0..self.ends[0],
            1..Self::MOST => self.ends[lane - 1]..self.ends[lane],
            _ => self.strip.leds()..self.strip.leds(),
        }
    }

    pub(crate) const fn order(&self, lane: usize) -> ColorOrder {
        self.orders[lane]
    }

    /// Each lane's model, if the long strip's were `model`.
    fn models_as(&self, model: Model) -> [Model; Self::MOST] {
        self.models.map(|own| if own == self.strip.model() { model } else { own })
    }

    /// The most that an LED of any lane draws, if the long strip's model were `model`.
    pub(crate) fn current_as(&self, model: Model) -> LedCurrent {
        let currents = self.models_as(model).into_iter().map(Model::current);
        currents.fold(model.current(), LedCurrent::covering)
    }

    /// The bytes that the lane puts on its wire for each LED.
    pub(crate) const fn pixel_bytes(&self, lane: usize) -> usize {
        self.orders[lane].channels() * self.strip.depth().bytes()
    }

    /// The bytes that the lane puts on its wire.
    pub(crate) const fn wire_bytes(&self, lane: usize) -> usize {
        let range = self.range(lane);
        let pixels = (range.end - range.start).saturating_mul(self.pixel_bytes(lane));
        if pixels == 0 { 0 } else { pixels.saturating_add(self.strip.model().settings_len()) }
    }

    /// The lane's header or trailer.
    pub(crate) fn settings(&self, lane: usize) -> [u8; 8] {
        self.strip.model().settings(self.orders[lane], self.gains[lane])
    }

    /// The lane that takes longest to send.
    pub(crate) const fn longest(&self) -> usize {
        let (mut longest, mut lane) = (0, 1);
        while lane < Self::MOST {
            if self.wire_bytes(lane) > self.wire_bytes(longest) {
                longest = lane;
            }
            lane += 1;
        }
        longest
    }

    /// Whether a lane has fewer or more channels than the pixels are stored with.
    pub(crate) fn is_mixed(&self) -> bool {
        let mut orders = self.orders.iter().take(self.count);
        orders.any(|order| order.channels() != self.strip.order().channels())
    }

    /// The first `leds` of them: the last lanes get shorter, or empty.
    pub(crate) fn cut_to(mut self, leds: usize) -> Self {
        self.ends = self.ends.map(|end| end.min(leds));
        self.strip = self.strip.with_leds(self.strip.leds().min(leds));
        self
    }

    /// Checks that they can share a signal and a pixel buffer, on any chip.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), ConfigError> {
        self.reconfigured(&self.strip).map(drop)
    }

    /// These lanes after a change of the long strip. Lanes with its old order take on its new one,
    /// and all take on new gains.
    pub(crate) fn reconfigured(self, strip: &StripConfig) -> Result<Self, ConfigError> {
        if let Some(lane) = self.misfit {
            return Err(ConfigError::LanesDiffer { lane });
        } else if strip.leds() > self.strip.leds() {
            return Err(ConfigError::LongerThanLanes {
                leds: strip.leds(),
                most: self.strip.leds(),
            });
        }
        let follow = |order| if order == self.strip.order() { strip.order() } else { order };
        let orders = self.orders.map(follow);
        let differs = |&order| !go_together(strip, order);
        if let Some(lane) = orders.iter().take(self.count).position(differs) {
            return Err(ConfigError::LanesDiffer { lane: lane as u8 });
        }
        let kept = strip.gains() == self.strip.gains();
        let gains = if kept { self.gains } else { [strip.gains(); Self::MOST] };
        let models = self.models_as(strip.model());
        Ok(Self { strip: *strip, orders, models, gains, ..self.cut_to(strip.leds()) })
    }
}

const fn share_a_signal(a: &StripConfig, b: &StripConfig) -> bool {
    let mut pulses = Pulse::ALL.as_slice();
    while let [pulse, rest @ ..] = pulses {
        let (ours, theirs) = (a.window().limits(*pulse), b.window().limits(*pulse));
        if ours.min_ns != theirs.min_ns || ours.max_ns != theirs.max_ns {
            return false;
        }
        pulses = rest;
    }
    a.timing().reset_us() == b.timing().reset_us()
        && a.depth().bytes() == b.depth().bytes()
        && a.speaks_like(b)
        && go_together(a, b.order())
}

/// Whether a lane of this order can take its pixels from those of `strip`.
const fn go_together(strip: &StripConfig, order: ColorOrder) -> bool {
    let ours = strip.order();
    (ours.is_usual() && order.is_usual() && strip.model().is_plain())
        || (ours.channels() == order.channels() && ours.has_white() == order.has_white())
}

const fn higher_gains(mut ours: [u8; 5], theirs: [u8; 5]) -> [u8; 5] {
    let mut channel = 0;
    while channel < ours.len() {
        if theirs[channel] > ours[channel] {
            ours[channel] = theirs[channel];
        }
        channel += 1;
    }
    ours
}

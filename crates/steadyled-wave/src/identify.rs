//! Works out from a line what its user did not say about the strip.

use std::collections::BTreeMap;

use steadyled::{ColorOrder, Model, Pulse};

use crate::{
    NANOSECOND, Options, Picos, Verdict, Waveform, bits::Bits, decode::Decoded, judge_settings,
    measure::pulses_of, pixel_size, polarity, stray, threshold,
};

/// The strip that a line is most likely meant for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// The given options, with the polarity, model and order filled in where they were not set.
    pub options: Options,
    /// The models whose windows no width is known to leave: `Inside` or `Undecided`.
    pub suits: Vec<(Model, Verdict)>,
    /// An order with another pixel size that explains the frames' lengths equally well.
    pub other_order: Option<ColorOrder>,
}

/// Finds the polarity, the model and the pixel size of a line, where `given` leaves them open.
pub fn identify(line: &Waveform, given: &Options) -> Identity {
    let mut options =
        given.with_inverted(given.inverted.unwrap_or_else(|| polarity::is_inverted(line)));
    let bits = Bits::new(line, options.inverted());
    let shapes = Shapes::new(bits);
    let fits: Vec<_> = Model::ALL.iter().map(|&model| (model, shapes.fit(model))).collect();
    let best_for = |white: bool| {
        let rank = |&&(model, fit): &&(Model, Fit)| {
            // Nothing in a signal says that a channel has 16 bits.
            let deep = model.depth() != Model::default().depth();
            let other_size = model.order().has_white() != white;
            (deep, fit.errors, fit.warnings, other_size, fit.off_centre, rarity(model))
        };
        let plain = fits.iter().filter(|&&(model, _)| is_plain(model));
        given.model.or(plain.min_by_key(rank).map(|&(model, _)| model)).unwrap_or_default()
    };
    options = options.with_model(best_for(given.order.is_some_and(ColorOrder::has_white)));

    let frames = Decoded::new(line, &options).frames;
    let known = given.with_inverted(options.inverted());
    let has_settings = |model| judge_settings::are_meant_for(model, &frames, &known);
    let by_settings = fits.iter().find(|&&(model, _)| given.model.is_none() && has_settings(model));
    options = by_settings.map_or(options, |&(model, _)| options.with_model(model));

    let mut other_order = None;
    if given.order.is_none() && is_plain(options.model()) {
        let white = !options.order().has_white();
        let mut other = options.with_model(best_for(white));
        if other.order().has_white() != white {
            other = other.with_order(if white { ColorOrder::GRBW } else { ColorOrder::GRB });
        }
        let (switch, settled) = pixel_size::prefers(&frames, &options, &other);
        if switch {
            (options, other) = (other, options);
        }
        let divides = |bits: usize| bits.is_multiple_of(other.pixel_bits());
        let open = !settled && frames.iter().any(|frame| !frame.cut && divides(frame.bits));
        other_order = open.then(|| other.order());
    }
    if given.model.is_none() && by_settings.is_none() {
        let is_shown = |&&(model, fit): &&(Model, Fit)| {
            let wide = options.with_model(model).with_order(model.order());
            let named = given.order.map(|order| order.channels() == model.order().channels());
            model.order().cold_position().is_some()
                && model.trailer_len() == 0
                && fit.errors == 0
                && named.unwrap_or_else(|| pixel_size::has_two_whites(&frames, &options, &wide))
        };
        if let Some(&(model, _)) = fits.iter().find(is_shown) {
            (options, other_order) = (options.with_model(model), None);
            options.order = given.order;
        }
    }

    let is_understood = |model: Model| match model.header_len() + model.trailer_len() {
        0 => options.inverted() || !model.idles_high(),
        _ => has_settings(model),
    };
    let suits = fits.iter().filter(|&&(model, fit)| {
        bits.len() > 0 && fit.errors + fit.warnings == 0 && is_understood(model)
    });
    let verdict = |fit: Fit| if fit.undecided { Verdict::Undecided } else { Verdict::Inside };
    let suits = suits.map(|&(model, fit)| (model, verdict(fit))).collect();
    Identity { options, suits, other_order }
}

/// Whether pulses alone are reason to choose the part. For the others, the frames must show it.
fn is_plain(model: Model) -> bool {
    ColorOrder::ALL.contains(&model.order()) && !model.idles_high()
}

/// Among equals, the part that most strips have comes first.
fn rarity(model: Model) -> usize {
    let common = [Model::Ws2812bV5, Model::Ws2812b, Model::Sk6812Rgbw, Model::Sk6812];
    common.iter().position(|&known| known == model).unwrap_or(common.len())
}

/// How a line fits one model's window.
#[derive(Clone, Copy, Default)]
struct Fit {
    /// The widths that would be error findings.
    errors: u64,
    warnings: u64,
    /// The kinds of pulse whose mean is outside. It sees finer than a sample, but proves nothing.
    off_centre: usize,
    undecided: bool,
}

/// Each pair of a high and a low time with its count, so that a model costs no pass over the line.
struct Shapes {
    /// The last pulse of the recording has no low time.
    counts: BTreeMap<(Picos, Option<Picos>), u64>,
    sample_period: Picos,
}

impl Shapes {
    fn new(bits: Bits<'_>) -> Self {
        let mut counts = BTreeMap::new();
        let round = |width: Picos| width.saturating_add(NANOSECOND / 2) / NANOSECOND * NANOSECOND;
        // Sampled widths take few values, and must stay whole samples.
        let exact = bits.sample_period > NANOSECOND;
        let key = |width| if exact { width } else { round(width) };
        let mut strays = stray::find(bits).into_iter().peekable();
        let is_bit = |(index, _): &(usize, _)| strays.next_if_eq(index).is_none();
        for (index, bit) in bits.iter().enumerate().filter(is_bit) {
            let low = (index + 1 < bits.len()).then(|| key(bit.low));
            *counts.entry((key(bit.high), low)).or_default() += 1;
        }
        Self { counts, sample_period: bits.sample_period }
    }

    fn fit(&self, model: Model) -> Fit {
        let options = Options::default().with_model(model);
        let highs = self.counts.iter().map(|(&(high, _), &count)| (high, count));
        let threshold = threshold::among(highs, self.sample_period, &options);
        let min_period = Picos::from(model.window().min_period_ns()) * NANOSECOND;
        let gap = options.frame_gap().saturating_sub(self.sample_period);

        let mut fit = Fit::default();
        let mut sums = [(0_u128, 0_u128); 4];
        for (&(high, low), &count) in &self.counts {
            let mut judge =
                |width, limits, grave: bool| match Verdict::of(width, limits, self.sample_period) {
                    Verdict::Outside if grave => fit.errors += count,
                    Verdict::Outside => fit.warnings += count,
                    Verdict::Undecided => fit.undecided = true,
                    Verdict::Inside => {}
                };
            let mut add = |pulse: Pulse, width: Picos| {
                sums[pulse as usize].0 += u128::from(width) * u128::from(count);
                sums[pulse as usize].1 += u128::from(count);
            };
            let (high_pulse, low_pulse) = pulses_of(high >= threshold);
            judge(high, options.limits(high_pulse), true);
            add(high_pulse, high);
            match low {
                Some(low) if low <= options.longest_bit_low() => {
                    let limits = options.limits(low_pulse);
                    judge(low, limits, low < limits.0);
                    judge(high.saturating_add(low), (min_period, Picos::MAX), false);
                    add(low_pulse, low);
                }
                Some(low) if low >= gap => judge(low, (options.min_reset(), Picos::MAX), true),
                _ => {}
            }
        }
        let off_centre = |&pulse: &Pulse| {
            let ((sum, count), (min, max)) = (sums[pulse as usize], options.limits(pulse));
            sum.checked_div(count).is_some_and(|mean| mean < min.into() || mean > max.into())
        };
        Fit { off_centre: Pulse::ALL.into_iter().filter(off_centre).count(), ..fit }
    }
}

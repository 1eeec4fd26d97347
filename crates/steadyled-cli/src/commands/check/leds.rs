//! A channel checked as LED data.

use std::io::{self, Write};

use serde_json::{Value, json};
use steadyled::{Model, Pulse};
use steadyled_wave::{Identity, Kind, MICROSECOND, NANOSECOND, Span, Verdict, Waveform, identify};

use super::{Checked, source};
use crate::{
    flags::StripArgs,
    render::{json, strip, text, widths},
    shared::{
        report::{Channel, Finding},
        terminal::Terminal,
        wording::counted,
    },
};

pub struct Strip {
    channel: Channel,
    identity: Identity,
    model_given: bool,
    order_given: bool,
}

impl Strip {
    pub fn new(line: Waveform, args: &StripArgs) -> Self {
        let leds = args.leds.map(usize::from);
        let identity = identify(&line, &args.options());
        let mut channel = Channel::new(line, identity.options, leds);
        // What was measured, whatever was expected.
        channel.leds = channel.analysis.leds;
        Self {
            channel,
            identity,
            model_given: args.model.is_some(),
            order_given: args.order.is_some(),
        }
    }

    fn suited(&self, verdict: Verdict) -> impl Iterator<Item = Model> {
        self.identity.suits.iter().filter(move |(_, fit)| *fit == verdict).map(|&(model, _)| model)
    }

    fn finding(&self, kind: Kind) -> Option<&Finding> {
        self.channel.findings.iter().find(|finding| finding.kind == kind.id())
    }

    /// Why there are no colours or widths to show.
    fn unreadable(&self) -> Option<&'static str> {
        if self.channel.analysis.frames.is_empty() {
            Some("no frames")
        } else if self.finding(Kind::PlainClock).is_some_and(Finding::is_error) {
            Some("a clock or PWM, and no LED signal")
        } else {
            self.finding(Kind::SlowSampling).map(|_| "sampled too slowly to decode")
        }
    }

    fn heading(&self) -> String {
        let Channel { line, options, analysis, leds, .. } = &self.channel;
        if let Some(why) = self.unreadable() {
            return format!("{}: {why}", line.name());
        }
        let doubt = self.finding(Kind::PlainClock).map_or("", |_| "perhaps a clock; as LED data, ");
        let (leds, frames) = (counted(*leds, "LED"), counted(analysis.frames.len(), "frame"));
        let rate = analysis.frame_rate().map(|rate| format!(", {rate:.1} a second"));
        let (name, model, order) = (line.name(), options.model(), options.order());
        format!("{name}: {doubt}{leds} ({model}, {order}), {frames}{}", rate.unwrap_or_default())
    }

    /// What was assumed, and what the recording leaves open.
    fn notes(&self) -> Vec<String> {
        let options = &self.channel.options;
        let inverted = (options.inverted() != options.model().idles_high()).then(|| {
            "The line is inverted, and is judged the right way up. That is correct before an \
             inverting level shifter, and wrong at the strip itself."
                .into()
        });
        let notes = [
            source::levels_note(self.line()),
            self.infrared_hint(),
            inverted,
            self.model_note(),
            self.part_note(),
            Some(self.suits_note()),
        ];
        let doubts = [
            self.reset_note(),
            self.sampling_note(),
            self.blur_note(),
            self.order_note(),
            self.cut_note(),
        ];
        notes.into_iter().chain(doubts).flatten().collect()
    }

    fn infrared_hint(&self) -> Option<String> {
        let ones = self.channel.analysis.pulse(Pulse::T1H).widths?;
        (ones.usual > 5 * MICROSECOND).then(|| {
            "The pulses are far too long for LED data. For an infrared remote, use --protocol nec."
                .into()
        })
    }

    fn model_note(&self) -> Option<String> {
        let model = self.channel.options.model();
        let fits = self.identity.suits.iter().any(|&(suited, _)| suited == model);
        let why = if fits { "suits best" } else { "comes nearest to" };
        (!self.model_given).then(|| {
            format!("Judged as the {model}, which the signal {why}. Name your strip with --model.")
        })
    }

    /// What sets the part's signal apart from a WS2812's.
    fn part_note(&self) -> Option<String> {
        let model = self.channel.options.model();
        let bytes =
            |len: usize, what: &str| (len > 0).then(|| format!("has a {what} of {len} bytes"));
        let idles = model.idles_high().then(|| "idles high".to_string());
        let traits =
            [idles, bytes(model.header_len(), "header"), bytes(model.trailer_len(), "trailer")];
        let traits: Vec<_> = traits.into_iter().flatten().collect();
        (!traits.is_empty()).then(|| format!("The {model} {}.", traits.join(" and ")))
    }

    fn suits_note(&self) -> String {
        let list = |verdict| self.suited(verdict).map(Model::id).collect::<Vec<_>>().join(", ");
        match (&list(Verdict::Inside)[..], &list(Verdict::Undecided)[..]) {
            ("", "") => "Suits no model.".into(),
            (inside, "") => format!("Suits: {inside}."),
            ("", undecided) => format!("May suit (undecided): {undecided}."),
            (inside, undecided) => format!("Suits: {inside}. Undecided: {undecided}."),
        }
    }

    /// Choosing an older model must not hide what most often upsets a newer one.
    fn reset_note(&self) -> Option<String> {
        let (reset, newer) = (self.channel.analysis.reset, Model::Ws2812bV5);
        let needed = u64::from(newer.window().min_reset_us()) * MICROSECOND;
        let shortest = reset.widths?.smallest;
        let hidden = reset.min < needed
            && shortest.saturating_add(self.channel.line.sample_period()) < needed;
        (hidden && !self.model_given).then(|| {
            let (shortest, needed) = (Span(shortest), Span(needed));
            format!(
                "A reset of {shortest} is too short for newer parts: the {newer} needs {needed}."
            )
        })
    }

    fn sampling_note(&self) -> Option<String> {
        let Channel { line, analysis, .. } = &self.channel;
        let measurements = Pulse::ALL.map(|pulse| analysis.pulse(pulse));
        let mut widths = measurements.iter().chain([&analysis.reset]).filter_map(|it| it.widths);
        widths.any(|widths| widths.verdict == Verdict::Undecided).then(|| {
            format!(
                "A width may be off by one sample ({}), so those that near a limit are undecided, \
                 and no fault. Sample faster to settle them.",
                Span(line.sample_period())
            )
        })
    }

    /// A width takes two counts of samples. Where 0 and 1 take three in all, they may share one.
    fn blur_note(&self) -> Option<String> {
        let Channel { line, analysis, .. } = &self.channel;
        let (zeros, ones) =
            (analysis.pulse(Pulse::T0H).widths?, analysis.pulse(Pulse::T1H).widths?);
        let (spread, sample) = (ones.largest - zeros.smallest, line.sample_period());
        (spread.saturating_add(sample / 2).checked_div(sample) == Some(2)).then(|| {
            "At this sample rate a 0 and a 1 can look alike, so some colours may be misread.".into()
        })
    }

    fn order_note(&self) -> Option<String> {
        let order = self.channel.options.order();
        let bytes = order.channels();
        let size = match self.identity.other_order {
            Some(other) => format!("Pixels are read as {order}; {other} would fill the frames too"),
            None => format!("Pixels are read as {order}, of {bytes} channels"),
        };
        (!self.order_given).then(|| format!("{size}. Name your strip's order with --order."))
    }

    fn cut_note(&self) -> Option<String> {
        let frames = self.channel.analysis.frames.iter().enumerate();
        let cut = frames.filter(|(_, frame)| frame.cut);
        let cut: Vec<_> =
            cut.map(|(at, it)| format!("frame {at} ({})", counted(it.bits, "bit"))).collect();
        (!cut.is_empty()).then(|| format!("The recording may cut {}: no fault.", cut.join(" and ")))
    }
}

impl Checked for Strip {
    fn line(&self) -> &Waveform {
        &self.channel.line
    }

    fn findings(&self) -> &[Finding] {
        &self.channel.findings
    }

    fn strip(&self) -> Option<&Channel> {
        Some(&self.channel)
    }

    fn warning(&self) -> Option<String> {
        let is_for_leds = self.unreadable().is_none() && self.finding(Kind::PlainClock).is_none();
        source::level_warning(self.line()).filter(|_| is_for_leds)
    }

    fn json(&self) -> Value {
        let Channel { line, options, analysis, .. } = &self.channel;
        let ids = |verdict| Value::from_iter(self.suited(verdict).map(Model::id));
        let mut object = json::channel(&self.channel);
        object["inverted"] = json!(options.inverted());
        object["frame_rate"] = json!(analysis.frame_rate());
        object["sample_period_ns"] = json!(line.sample_period() as f64 / NANOSECOND as f64);
        object["suits"] = ids(Verdict::Inside);
        object["may_suit"] = ids(Verdict::Undecided);
        object["other_order"] = json!(self.identity.other_order.map(|order| order.to_string()));
        object
    }

    fn write(&self, mut out: &mut dyn Write, terminal: Terminal) -> io::Result<()> {
        text::heading(&mut out, &self.heading(), terminal)?;
        if self.unreadable().is_some() {
            return Ok(());
        }
        strip::write_frames(&mut out, &self.channel, terminal)?;
        writeln!(out)?;
        widths::write(&mut out, &self.channel.analysis, terminal)?;
        writeln!(out)?;
        self.notes().iter().try_for_each(|note| terminal.wrap(&mut out, note, "  "))
    }
}

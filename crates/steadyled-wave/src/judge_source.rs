//! Findings about a line that may carry no LED data at all: it is flat, noise or a clock, or
//! its samples are too few to tell.

use steadyled::Pulse;

use crate::{
    Kind, NANOSECOND, Options, Picos, SECOND, Severity, Span, Volts, Waveform, decode::Decoded,
    finding::Findings,
};

/// Fewer pulses than this are alike by chance.
const LEAST_PULSES: usize = 16;
/// The bits of 800 kHz parts and of 400 kHz ones, with room for senders that round.
const BIT_PERIODS_NS: [(Picos, Picos); 2] = [(1000, 1700), (2200, 2800)];
/// Samples at 4 MHz still decode the fastest parts.
const COARSEST_SAMPLES: Picos = 260 * NANOSECOND;
/// A period of fewer samples may be the beat of the bits against the sampling.
const LEAST_SAMPLES: Picos = 8;

pub(crate) fn no_signal(line: &Waveform, findings: &mut Findings) {
    findings.add((Kind::NoSignal, Severity::Error, ""), None, || {
        let length = Span(line.end());
        match line.analog().filter(|analog| analog.threshold_mv.is_none()) {
            Some(noise) => format!(
                "The line stays between {} and {} for {length}, with no two clear levels, so it is \
                 taken for noise. Check the probe's contact, its ground and its 1x or 10x setting, \
                 and trigger on a rising edge.",
                Volts(noise.low_mv),
                Volts(noise.high_mv)
            ),
            None => format!(
                "The line has no pulse in {length}, and ends {}. The sender probably uses another \
                 pin, or has not started: check the pin, or record for longer.",
                if line.ends_high() { "high" } else { "low" }
            ),
        }
    });
}

/// Names a clock or too slow a sampling. Either replaces the errors that it explains.
pub(crate) fn judge(decoded: &Decoded<'_>, options: &Options, findings: &mut Findings) {
    let sample = decoded.bits.sample_period;
    let period = steady_period(decoded, options);
    let is_clear = period.is_some_and(|period| period / LEAST_SAMPLES >= sample);
    if !is_clear && is_undersampled(decoded, options) {
        slow_sampling(sample, findings);
    } else if let Some(period) = period {
        clock(decoded, period, findings);
    }
}

fn is_like_a_bit(period: Picos) -> bool {
    BIT_PERIODS_NS.iter().any(|&(min, max)| (min..=max).contains(&(period / NANOSECOND)))
}

/// Whether the samples are too far apart for the part, and many bits have only a few.
fn is_undersampled(decoded: &Decoded<'_>, options: &Options) -> bool {
    let (bits, sample) = (decoded.bits, decoded.bits.sample_period);
    let shortest_bit = options.limits(Pulse::T0H).0 + options.limits(Pulse::T0L).0;
    if bits.len() < LEAST_PULSES || sample <= COARSEST_SAMPLES.max(shortest_bit / 5) {
        return false;
    }
    let thin = bits.iter().filter(|bit| (bit.high + bit.low) / LEAST_SAMPLES < sample).count();
    // A simulation's round times only seem sampled: none of its bits gains or loses a sample.
    let within_frames = decoded.frames.iter().flat_map(|it| decoded.bits_of(it).take(it.bits - 1));
    let mut periods = within_frames.map(|bit| bit.high + bit.low);
    let is_exact = periods.next().is_some_and(|first| {
        is_like_a_bit(first) && periods.all(|period| period.abs_diff(first) < sample / 2)
    });
    8 * thin >= bits.len() && !is_exact
}

fn slow_sampling(sample: Picos, findings: &mut Findings) {
    let severity = if findings.has_error() { Severity::Error } else { Severity::Warning };
    findings.clear();
    findings.add((Kind::SlowSampling, severity, ""), None, || {
        format!(
            "A sample every {} misses pulses or blurs a 0 into a 1, so neither the colours nor the \
             timing can be judged. Record at 4 MHz or more, and at 24 MHz if you can; on an \
             oscilloscope, save the whole memory and not the screen, or shorten the timebase.",
            Span(sample)
        )
    });
}

fn clock(decoded: &Decoded<'_>, period: Picos, findings: &mut Findings) {
    let bits = decoded.bits;
    let whole_frame = matches!(&decoded.frames[..], [only] if !only.cut);
    let like_bits = is_like_a_bit(period);
    if whole_frame && like_bits {
        return;
    }
    let severity = if !like_bits && findings.has_error() {
        findings.clear();
        Severity::Error
    } else {
        Severity::Warning
    };
    findings.add((Kind::PlainClock, severity, ""), None, || {
        let verdict = match severity {
            Severity::Error => "That is a clock or PWM, and no LED signal: check the channel.",
            _ => {
                "It may be a clock or PWM, and no LED signal. An all-black or all-white frame \
                 looks the same: check the channel, or record other colours with their resets."
            }
        };
        let kilohertz = SECOND as f64 / period as f64 / 1e3;
        format!("All {} pulses come at a steady {kilohertz:.1} kHz. {verdict}", bits.len())
    });
}

/// The mean period, if the pulses keep one pace from first to last and carry no data.
fn steady_period(decoded: &Decoded<'_>, options: &Options) -> Option<Picos> {
    let bits = decoded.bits;
    let last = bits.len().checked_sub(1).filter(|_| bits.len() >= LEAST_PULSES)?;
    let first = bits.get(0);
    let period = (bits.get(last).rise - first.rise) / last as Picos;
    // Samples so coarse that they blur a 0 into a 1 prove nothing.
    let slack = (period / 20).saturating_add(bits.sample_period.min(period / 8));
    let is_pwm = period > 2 * options.longest_bit_low();
    let steady = bits.iter().take(last).all(|bit| {
        (bit.high + bit.low).abs_diff(period) <= slack.saturating_add(bits.sample_period)
            && (is_pwm || bit.high.abs_diff(first.high) <= slack)
    });
    steady.then_some(period)
}

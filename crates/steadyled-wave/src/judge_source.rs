//! Findings about a line that may carry no LED data at all: it is flat, noise or a clock.

use crate::{
    Kind, NANOSECOND, Options, Picos, SECOND, Severity, Span, Volts, Waveform, decode::Decoded,
    finding::Findings,
};

/// Fewer pulses than this are alike by chance.
const LEAST_PULSES: usize = 16;
/// The bits of 800 kHz parts and of 400 kHz ones, with room for senders that round.
const BIT_PERIODS_NS: [(Picos, Picos); 2] = [(1000, 1700), (2200, 2800)];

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

/// Names a clock or PWM. Where no LED could take it, that replaces what was found of its pulses.
pub(crate) fn clock(decoded: &Decoded<'_>, options: &Options, findings: &mut Findings) {
    let Some(period) = steady_period(decoded, options) else { return };
    let bits = decoded.bits;
    let whole_frame = matches!(&decoded.frames[..], [only] if !only.cut);
    let like_bits =
        BIT_PERIODS_NS.iter().any(|&(min, max)| (min..=max).contains(&(period / NANOSECOND)));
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

//! Findings that only a recording in volts can show.

use crate::{Kind, NANOSECOND, Picos, Severity, Span, Volts, Waveform, finding::Findings};

/// Half of the shortest usual 0. With slower edges, a 0 barely reaches the high level.
const SLOWEST_EDGE: Picos = 150 * NANOSECOND;
/// The 3.15 V of the WS2812B-V5, which asks for least, less the 5 % that an oscilloscope may be off.
const LEAST_HIGH_MV: i32 = 3000;
/// 0.3 times a supply of 5 V.
const MOST_LOW_MV: i32 = 1500;

/// The time of an edge, if it is too long and the samples are close enough to show that.
pub(crate) fn slow_edge(line: &Waveform) -> Option<Picos> {
    Some(line.analog()?.edge_time).filter(|&time| time > SLOWEST_EDGE.max(line.sample_period()))
}

pub(crate) fn judge(line: &Waveform, findings: &mut Findings) {
    let Some(analog) = line.analog() else { return };
    if let Some(time) = slow_edge(line) {
        findings.add((Kind::SlowEdges, Severity::Warning, ""), None, || {
            format!(
                "An edge takes {} from 20 % to 80 % of the swing, so an LED may see other widths \
                 than these. The cause is probably a long wire, a large resistor, a level shifter \
                 made for I2C, or a probe set to 1x: drive the line with a 74AHCT125 or the like.",
                Span(time / NANOSECOND * NANOSECOND)
            )
        });
    }
    if analog.high_mv < LEAST_HIGH_MV || analog.low_mv > MOST_LOW_MV {
        findings.add((Kind::WeakSignal, Severity::Warning, ""), None, || {
            format!(
                "The line swings from {} to {}, and a 5 V strip needs a low under {} and a high of \
                 3.15 to 3.50 V, by its model. Check the probe's 1x or 10x setting and DC \
                 coupling, then the ground wire and what loads the pin.",
                Volts(analog.low_mv),
                Volts(analog.high_mv),
                Volts(MOST_LOW_MV)
            )
        });
    }
}

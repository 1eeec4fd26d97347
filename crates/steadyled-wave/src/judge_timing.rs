//! Findings about time: pulses, pauses and resets.

use steadyled::Pulse;

use crate::{
    Kind, NANOSECOND, Options, Picos, Severity, Span, Verdict, bits::Bit, decode::Decoded,
    finding::Findings, measure::pulses_of,
};

const LATE_SENDER: &str =
    "The sender was probably interrupted: give it more buffer memory or DMA, or let it resend.";
const WRONG_TIMING: &str = "The sender's timing is probably meant for another part, or its clock \
    is too coarse: choose the strip's model on both sides, or a faster clock.";
const SLOW_EDGES: &str = "The slow edges probably cause this, and not the sender's timing.";

pub(crate) fn judge(
    decoded: &Decoded<'_>,
    options: &Options,
    slow_edges: bool,
    findings: &mut Findings,
) {
    let mut judge = Judge { decoded, options, slow_edges, findings };
    judge.bits();
    judge.resets();
    judge.stuck_line();
}

struct Judge<'a> {
    decoded: &'a Decoded<'a>,
    options: &'a Options,
    slow_edges: bool,
    findings: &'a mut Findings,
}

impl Judge<'_> {
    fn outside(&self, width: Picos, limits: (Picos, Picos)) -> bool {
        Verdict::of(width, limits, self.decoded.bits.sample_period) == Verdict::Outside
    }

    fn bits(&mut self) {
        let (decoded, options) = (self.decoded, self.options);
        let bit_low = options.longest_bit_low();
        let limits = Pulse::ALL.map(|pulse| options.limits(pulse));
        let min_period = Picos::from(options.window().min_period_ns()) * NANOSECOND;
        for (number, frame) in decoded.frames.iter().enumerate() {
            for (index, bit) in decoded.bits_of(frame).enumerate() {
                if frame.stray {
                    self.stray(bit, number);
                    break;
                }
                let place = (number, options.pixel_at(index));
                let (high, low) = pulses_of(bit.high >= decoded.threshold);
                if self.outside(bit.high, limits[high as usize]) {
                    self.bad_pulse(high, bit.high, place);
                }
                if index + 1 == frame.bits {
                    break;
                }
                if self.outside(bit.low, (0, bit_low)) {
                    self.pause(bit.low, Severity::Warning, (number, options.pixel_at(index + 1)));
                } else if self.outside(bit.low, limits[low as usize]) {
                    self.bad_pulse(low, bit.low, place);
                } else if self.outside(bit.high + bit.low, (min_period, Picos::MAX)) {
                    self.short_bit(bit.high + bit.low, min_period, place);
                }
            }
        }
    }

    fn stray(&mut self, pulse: Bit, number: usize) {
        let (severity, effect) = if self.outside(pulse.low, (self.options.min_reset(), Picos::MAX))
        {
            (
                Severity::Error,
                "With no reset between, LEDs may take it for the first bit, which shifts every colour",
            )
        } else {
            (Severity::Warning, "A reset follows it, so the frame is not harmed")
        };
        self.findings.add((Kind::StrayPulse, severity, ""), Some((number, 0)), || {
            format!(
                "a stray pulse of {} is followed by {} of low. {effect}. It probably comes from \
                 setting up the pin or the peripheral: hold the line low with a pull-down resistor, \
                 and wait for a reset before sending.",
                Span(pulse.high),
                Span(pulse.low)
            )
        });
    }

    fn bad_pulse(&mut self, pulse: Pulse, width: Picos, place: (usize, usize)) {
        let options = self.options;
        let long = width > options.limits(pulse).1;
        let (severity, variant) = match (pulse, long) {
            (Pulse::T0H, _) => (Severity::Error, "T0H"),
            (Pulse::T1H, _) => (Severity::Error, "T1H"),
            // A part samples after each rising edge, so it does not mind a late one.
            (Pulse::T0L, true) => (Severity::Warning, "T0L"),
            (Pulse::T1L, true) => (Severity::Warning, "T1L"),
            (Pulse::T0L, false) => (Severity::Error, "T0L"),
            (Pulse::T1L, false) => (Severity::Error, "T1L"),
        };
        self.findings.add((Kind::PulseOutOfWindow, severity, variant), Some(place), || {
            let advice = if self.slow_edges && width <= options.longest_bit_low() {
                SLOW_EDGES
            } else if severity == Severity::Warning {
                "The sender rests between bits, which parts tolerate up to 5 us; \
                 shorten the low time to meet the datasheet."
            } else if width > options.longest_bit_low() {
                LATE_SENDER
            } else {
                WRONG_TIMING
            };
            let (who, limits) = (options.authority(), options.window().limits(pulse));
            format!("{pulse} is {}, and {who} allows {limits}. {advice}", Span(width))
        });
    }

    fn short_bit(&mut self, period: Picos, min: Picos, place: (usize, usize)) {
        let options = self.options;
        self.findings.add((Kind::PulseOutOfWindow, Severity::Warning, "bit"), Some(place), || {
            let (period, who, min) = (Span(period), options.authority(), Span(min));
            format!("a bit lasts {period}, and {who} needs {min}. {WRONG_TIMING}")
        });
    }

    fn pause(&mut self, low: Picos, severity: Severity, place: (usize, usize)) {
        let doubt = match self.options.leds {
            None => {
                " If a frame ends here, its reset is too short: give the LED count to settle that."
            }
            Some(_) => "",
        };
        self.findings.add((Kind::Pause, severity, ""), Some(place), || {
            format!(
                "the line rests for {} inside the frame. Some parts latch after 6 us, and then \
                 show the rest from the first LED on. {LATE_SENDER}{doubt}",
                Span(low)
            )
        });
    }

    fn resets(&mut self) {
        let (decoded, options) = (self.decoded, self.options);
        for (number, low) in decoded.resets() {
            if !self.outside(low, (options.min_reset(), Picos::MAX)) {
                continue;
            }
            let (before, after) = (&decoded.frames[number], &decoded.frames[number + 1]);
            if Some(before.bits + after.bits) == options.frame_bits() {
                self.pause(low, Severity::Error, (number, options.pixel_at(before.bits)));
                continue;
            }
            let place = (number, options.pixel_at(before.bits - 1));
            self.findings.add((Kind::ShortReset, Severity::Error, ""), Some(place), || {
                let (low, who, min) = (Span(low), options.authority(), Span(options.min_reset()));
                format!(
                    "the reset after it lasts {low}, and {who} needs {min}, so the next frame may \
                     pass down the strip unseen. The sender probably starts again too soon, or \
                     paused in a frame: hold the line low for {min} after each whole frame."
                )
            });
        }
    }

    /// A pulse that the recording cuts is no fault, unless it is already longer than any bit.
    fn stuck_line(&mut self) {
        let (decoded, options) = (self.decoded, self.options);
        let Some((high, last)) = decoded.bits.unfinished_high().zip(decoded.frames.last()) else {
            return;
        };
        let longest = options.longest_bit_low().max(options.limits(Pulse::T1H).1);
        if self.outside(high, (0, longest)) {
            let place = (decoded.frames.len() - 1, options.pixel_at(last.bits - 1));
            let fault = (Kind::PulseOutOfWindow, Severity::Error, "stuck");
            self.findings.add(fault, Some(place), || {
                format!(
                    "the line then stays high for the last {} of the recording. The sender's idle \
                     level is probably wrong, or it let go of the pin: keep the line low.",
                    Span(high)
                )
            });
        }
    }
}

//! A strip of LEDs that reads its data line as the real parts do.

use steadyled::{ColorOrder, Depth, Model, Pulse, Rgbww};
use steadyled_wave::{MICROSECOND, NANOSECOND, Picos, Waveform};

/// What a strip shows after the line has rested long enough.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Latch {
    /// When the LEDs changed.
    pub at: Picos,
    /// The bits since the last latch, with those that fell off the strip's end.
    pub bits: usize,
    /// What every LED shows, as bytes in wire order.
    pub leds: Vec<u8>,
    /// The header or trailer that came with these bits, on a part that takes one.
    pub settings: Vec<u8>,
}

/// A chain of LEDs. It knows nothing of the sender's frames: only pulses and rests.
///
/// The Titan parts read the line upside down, and the TM1814 and TM1914 show nothing without a
/// sound header.
#[derive(Clone, Debug)]
pub struct VirtualStrip {
    model: Model,
    order: ColorOrder,
    depth: Depth,
    leds: usize,
    /// The shortest high time that reads as a 1.
    one_from: Picos,
    latch_time: Picos,
    inverted: bool,
}

/// The shortest rest reported to latch this part, or for an unmeasured part, any part.
fn latch_time(model: Model) -> Picos {
    match model {
        Model::Ws2812 => 10_800 * NANOSECOND,
        Model::Ws2812b => 9 * MICROSECOND,
        Model::Sk6812 | Model::Sk6812Rgbw | Model::Sk6812White => 15 * MICROSECOND,
        Model::Ws2813 | Model::Ws2815 => 40 * MICROSECOND,
        Model::Pl9823 => 14 * MICROSECOND,
        _ => 6 * MICROSECOND,
    }
}

impl VirtualStrip {
    /// A dark strip of `leds` parts.
    pub fn new(model: Model, order: ColorOrder, leds: usize) -> Self {
        let window = model.window();
        let twice_ns = window.limits(Pulse::T0H).max_ns + window.limits(Pulse::T1H).min_ns;
        Self {
            model,
            order,
            depth: model.depth(),
            leds,
            one_from: Picos::from(twice_ns) * NANOSECOND / 2,
            latch_time: latch_time(model),
            inverted: false,
        }
    }

    /// Sets how long the line must rest for the LEDs to latch.
    #[must_use]
    pub fn with_latch_time(self, latch_time: Picos) -> Self {
        Self { latch_time, ..self }
    }

    /// Sets the bits in one channel.
    #[must_use]
    pub fn with_depth(self, depth: Depth) -> Self {
        Self { depth, ..self }
    }

    /// Puts an inverter between the line and the first LED.
    #[must_use]
    pub fn inverted(self, inverted: bool) -> Self {
        Self { inverted, ..self }
    }

    /// Every latch that the line causes, starting from black. Bits that no full rest follows
    /// before the recording ends are never shown.
    pub fn watch(&self, line: &Waveform) -> Vec<Latch> {
        self.watch_from(&[], line)
    }

    /// Like [`watch`](Self::watch), for LEDs that start out showing `leds`, as a [`Latch`] has them.
    pub fn watch_from(&self, leds: &[u8], line: &Waveform) -> Vec<Latch> {
        let mut chain = Chain::new(self.model, self.leds, self.pixel_bytes());
        for (register, pixel) in chain.registers.iter_mut().zip(leds.chunks(self.pixel_bytes())) {
            *register = pixel.iter().fold(0, |bits, &byte| bits << 8 | u128::from(byte));
        }
        let mut latches = Vec::new();
        let upside_down = matches!(self.model, Model::Tm1814 | Model::Tm1914 | Model::Tm1829);
        let mut high = line.starts_high() ^ self.inverted ^ upside_down;
        // A line that is high at the start has been so for longer than any bit.
        let mut rose = None;
        let edges = line.edges();
        for (index, &at) in edges.iter().enumerate() {
            high = !high;
            if high {
                rose = Some(at);
                continue;
            }
            chain.bits.push(rose.is_none_or(|rose| at - rose >= self.one_from));
            let rest = edges.get(index + 1).copied().unwrap_or(line.end()) - at;
            if rest >= self.latch_time {
                latches.extend(chain.latch(at + self.latch_time));
            }
        }
        latches
    }

    /// Each LED's red, green, blue and white; at 16 bits, their high bytes. Two whites are added up.
    pub fn colors<'a>(&self, latch: &'a Latch) -> impl Iterator<Item = [u8; 4]> + use<'a> {
        self.colors_ww(latch).map(|it| [it.r, it.g, it.b, it.warm.saturating_add(it.cold)])
    }

    /// The same with warm and cold white apart. A lone white counts as warm.
    pub fn colors_ww<'a>(&self, latch: &'a Latch) -> impl Iterator<Item = Rgbww> + use<'a> {
        let (letters, step) = (self.order.to_string(), self.depth.bytes());
        latch.leds.chunks_exact(self.pixel_bytes()).map(move |pixel| {
            let [r, g, b, warm, cold] = ['R', 'G', 'B', 'W', 'C'].map(|letter| {
                letters.match_indices(letter).map(|(at, _)| pixel[at * step]).max().unwrap_or(0)
            });
            Rgbww::new(r, g, b, warm, cold)
        })
    }

    fn pixel_bytes(&self) -> usize {
        self.order.channels() * self.depth.bytes()
    }
}

/// Each LED's shift register. An LED shifts bits in until it has a pixel's worth, and passes on
/// the rest.
struct Chain {
    model: Model,
    registers: Vec<u128>,
    pixel_bytes: usize,
    /// What has come since the last rest.
    bits: Vec<bool>,
}

fn number(bits: &[bool]) -> u128 {
    bits.iter().fold(0, |number, &one| number << 1 | u128::from(one))
}

impl Chain {
    fn new(model: Model, leds: usize, pixel_bytes: usize) -> Self {
        Self { model, registers: vec![0; leds], pixel_bytes, bits: Vec::new() }
    }

    /// The pixels' bits and the settings' bits, unless the part drops this frame.
    fn split<'a>(&self, bits: &'a [bool]) -> Option<(&'a [bool], &'a [bool])> {
        // A command, and then its complement.
        let header = |len: usize, is_known: fn(u128) -> bool| {
            let (header, pixels) = bits.split_at_checked(2 * len)?;
            let (command, check) = (number(&header[..len]), number(&header[len..]));
            (is_known(command) && command ^ check == (1 << len) - 1).then_some((pixels, header))
        };
        match self.model {
            Model::Tm1814 => header(32, |currents| currents & 0xc0c0_c0c0 == 0),
            Model::Tm1914 => header(24, |mode| matches!(mode, 0xff_ffff | 0xff_fffa | 0xff_fff5)),
            // No source says what it makes of a frame without gains. This one keeps the old ones.
            Model::Sm16825 if bits.len() % 80 == 32 => Some(bits.split_at(bits.len() - 32)),
            _ => Some((bits, &[])),
        }
    }

    fn latch(&mut self, at: Picos) -> Option<Latch> {
        let bits = std::mem::take(&mut self.bits);
        let (pixels, settings) = self.split(&bits)?;
        for (register, pixel) in self.registers.iter_mut().zip(pixels.chunks(8 * self.pixel_bytes))
        {
            let sets_current = self.model == Model::Tm1829 && pixel.starts_with(&[true; 8]);
            if !sets_current {
                *register = *register << pixel.len() | number(pixel);
            }
        }
        let mut leds = Vec::with_capacity(self.registers.len() * self.pixel_bytes);
        for register in &self.registers {
            leds.extend_from_slice(&register.to_be_bytes()[16 - self.pixel_bytes..]);
        }
        let settings = settings.chunks(8).map(|byte| number(byte) as u8).collect();
        Some(Latch { at, bits: bits.len(), leds, settings })
    }
}

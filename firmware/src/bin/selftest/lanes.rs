//! Lanes, heard by an RMT receiver on the same pin.

use core::iter;

use esp_hal::{
    gpio::{AnyPin, interconnect::InputSignal},
    peripherals::RMT,
};
use steadyled_esp::{
    CHIP, LaneBus, LaneDma, Lanes, LanesStrip, Rgb, Rmt, frame_buffer, lanes_strip, pulse_buffer,
};

use crate::{
    burst, long_strip, loopback,
    outputs::{BYTES, FINE, LEVELS, PATTERN, STRIP, hear_whole, take},
    table::{Outcome, Text, describe, text},
};

const LINES: usize = match &CHIP.facts().lanes {
    Some(bus) => bus.widest as usize,
    None => 0,
};
const WIDEST: Lanes = Lanes::repeat(STRIP, LINES);
/// It has the narrowest bus, and takes more than one descriptor.
const LONG: Lanes = Lanes::repeat(long_strip::STRIP, 1);

/// Puts every lane on the test pin, which the last one keeps.
fn looped_back<'d, 'b>(
    (bus, dma): (LaneBus<'d>, impl LaneDma<'d>),
    lanes: Lanes,
    pixels: &'b mut [u8],
    frame: &'static mut [u32],
) -> Result<(InputSignal<'static>, LanesStrip<'d, 'b>), Text> {
    let (input, _) = loopback::ends();
    // SAFETY: nothing else drives this pin, and all lanes are low while they are routed.
    let pins = iter::repeat_with(|| unsafe { AnyPin::steal(loopback::PIN) }).take(lanes.count());
    let strip = lanes_strip(bus, dma, pins, lanes, pixels, frame).map_err(describe)?;
    input.set_input_enable(true);
    Ok((input, strip))
}

/// The last line of the widest bus, while the others send the opposite bits.
pub fn last_line<'d>(rmt: RMT<'_>, bus: (LaneBus<'d>, impl LaneDma<'d>)) -> Result<Outcome, Text> {
    if LINES == 0 {
        return Ok(Outcome::Skip("not on this chip"));
    }
    let (mut pixels, frame) = ([0; WIDEST.buffer_len()], frame_buffer!(WIDEST.frame_words(CHIP)));
    let (input, mut strip) = looped_back(bus, WIDEST, &mut pixels, frame)?;
    for (lane, bytes) in (1..).zip(strip.as_bytes_mut().as_chunks_mut::<BYTES>().0) {
        for (byte, sent) in bytes.iter_mut().zip(PATTERN) {
            *byte = if lane == LINES { sent } else { !sent };
        }
    }
    let rmt = Rmt::new(rmt).map_err(describe)?;
    let receiver = rmt.pulse_receiver(input.clone(), FINE, pulse_buffer!(LEVELS));
    let (mut receiver, before) = (receiver.map_err(describe)?, input.is_input_high());
    let levels = hear_whole::<LEVELS>(&mut receiver, &mut strip)?;
    if before || input.is_input_high() {
        return Err(text!("the line is high between frames"));
    }
    burst::judge(&levels, STRIP.window(), &PATTERN[..BYTES])
}

/// A long frame, while a black one is encoded into its buffer behind DMA.
pub fn overlap<'d>(rmt: RMT<'_>, bus: (LaneBus<'d>, impl LaneDma<'d>)) -> Result<Outcome, Text> {
    if LINES == 0 {
        return Ok(Outcome::Skip("not on this chip"));
    }
    let (mut pixels, frame) = ([0; LONG.buffer_len()], frame_buffer!(LONG.frame_words(CHIP)));
    let (input, strip) = looped_back(bus, LONG, &mut pixels, frame)?;
    let encoding = strip.output().encoding();
    let bit_ns = u32::from(encoding.bits()) * 1_000_000 / (encoding.clock_hz() / 1_000);
    let (rmt, mut strip) = (Rmt::new(rmt).map_err(describe)?, strip.double_buffered());
    let buffer = pulse_buffer!(long_strip::LEVELS);
    let mut receiver =
        rmt.pulse_receiver(input, long_strip::ones_only(), buffer).map_err(describe)?;
    for frame in 0..long_strip::FRAMES {
        long_strip::draw(frame, strip.as_bytes_mut());
        receiver.listen();
        strip.refresh().and_then(|()| strip.fill(Rgb::BLACK)).map_err(describe)?;
        strip.refresh().and_then(|()| strip.flush()).map_err(describe)?;
        long_strip::judge(frame, bit_ns, &take::<{ long_strip::LEVELS }>(&mut receiver)?)?;
    }
    let (frames, leds) = (long_strip::FRAMES, LONG.strip().leds());
    Ok(Outcome::Pass(text!("{frames} frames of {leds} LEDs are whole, with the next one behind")))
}

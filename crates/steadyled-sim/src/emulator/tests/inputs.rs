//! What the RMT's first receiver, the `IN` register and a pin interrupt make of GPIO8.

use steadyled_wave::{MICROSECOND, NANOSECOND, Picos, Waveform};

use super::peripherals::{GPIO, IO_MUX, RMT, SPI2, SYSTEM, after, write};
use crate::emulator::peripherals::Peripherals;

const PAD: u32 = IO_MUX + 0x24;
const GPIO_WITH_INPUT: u32 = 1 << 12 | 1 << 9;
const OUT_SELECT: u32 = GPIO + 0x574;
const IN_SELECT: u32 = GPIO + 0x154 + 4 * 51;
const FROM_GPIO8: u32 = 1 << 6 | 8;
const RX_END: u32 = 1 << 2;
/// 400 ns high, and the end marker.
const PULSE: u32 = 1 << 15 | 32;

/// Listens with ticks of 12.5 ns and an idle time of 2 us.
fn listening(pad: u32, in_select: u32) -> Peripherals {
    after(&[
        (SYSTEM + 0x10, 1 << 9 | 1 << 6),
        (RMT + 0x68, 0x0500_0001),
        (PAD, pad),
        (IN_SELECT, in_select),
        (RMT + 0x18, 1 << 23 | 160 << 8 | 1),
        (RMT + 0x1c, 1 << 15 | 1 << 3 | 1),
    ])
}

/// Goes from event to event as a sleeping CPU does. Gives the burst's end in ns, and its first word.
fn burst(bus: &mut Peripherals, mut now: Picos) -> Option<(Picos, u32)> {
    while now != Picos::MAX {
        bus.run_dma(now, &mut vec![0; 16]);
        let next = bus.advance(now);
        if bus.read(now, RMT + 0x38)? & RX_END != 0 {
            return Some((now / NANOSECOND, bus.read(now, RMT + 0x400 + 4 * 96)?));
        }
        now = next;
    }
    None
}

fn outside_pulse() -> Waveform {
    let mut line = Waveform::new("outside", false);
    line.set_level(1000 * NANOSECOND, true);
    line.set_level(1400 * NANOSECOND, false);
    line
}

#[test]
fn an_outside_line_needs_the_pads_input_and_the_matrix() {
    for (pad, in_select, expected) in [
        (GPIO_WITH_INPUT, FROM_GPIO8, Some((3425, PULSE))),
        (GPIO_WITH_INPUT, FROM_GPIO8 | 1 << 5, Some((3425, 1 << 31 | 32))),
        (1 << 12, FROM_GPIO8, None),
        (GPIO_WITH_INPUT, 8, None),
        (GPIO_WITH_INPUT, FROM_GPIO8 + 1, None),
    ] {
        let mut bus = listening(pad, in_select);
        bus.outside(8).unwrap().line = Some(outside_pulse());
        assert_eq!(burst(&mut bus, 0), expected);
    }
}

#[test]
fn the_in_register_follows_an_outside_line() {
    let mut bus = after(&[(PAD, GPIO_WITH_INPUT | 1 << 8)]);
    assert!(bus.outside(22).is_none());
    bus.outside(8).unwrap().line = Some(outside_pulse());
    let levels =
        [999, 1000, 1400].map(|ns| bus.read(ns * NANOSECOND, GPIO + 0x3c).unwrap() >> 8 & 1);
    assert_eq!(levels, [0, 1, 0]);
}

#[test]
fn the_rmt_hears_its_own_transmitter() {
    let config = 1 << 24 | 1 << 16 | 1 << 8 | 1 << 6;
    let mut bus = listening(GPIO_WITH_INPUT, FROM_GPIO8);
    // The low time outlasts the idle time, so the burst ends before the transmitter's next event.
    let words = [(RMT + 0x400, 4000 << 16 | PULSE), (RMT + 0x404, 0)];
    write(&mut bus, 0, &[words[0], words[1], (RMT + 0x10, config), (OUT_SELECT, 51)]);
    write(&mut bus, MICROSECOND, &[(RMT + 0x10, config | 1)]);
    assert_eq!(burst(&mut bus, MICROSECOND), Some((3425, PULSE)));
}

#[test]
fn the_rmt_hears_a_gpio_output_which_beats_an_outside_line() {
    let mut bus = listening(GPIO_WITH_INPUT, FROM_GPIO8);
    bus.outside(8).unwrap().line = Some(outside_pulse());
    write(&mut bus, 0, &[(GPIO + 0x24, 1 << 8)]);
    write(&mut bus, 2000 * NANOSECOND, &[(GPIO + 0x08, 1 << 8)]);
    write(&mut bus, 2400 * NANOSECOND, &[(GPIO + 0x0c, 1 << 8)]);
    assert_eq!(burst(&mut bus, 2400 * NANOSECOND), Some((4425, PULSE)));
}

#[test]
fn the_rmt_hears_the_spi() {
    let mut bus = listening(GPIO_WITH_INPUT, FROM_GPIO8);
    // 64 bits of 100 ns from the FIFO, of which the first four are ones.
    let set_up = [(0xe8, 7), (0x08, 0), (0x0c, 7 << 12 | 3 << 6 | 7), (0x10, 1 << 27), (0x1c, 63)];
    write(&mut bus, 0, &set_up.map(|(offset, value)| (SPI2 + offset, value)));
    write(&mut bus, 0, &[(SPI2 + 0x98, 0xf0), (SPI2 + 0x9c, 0), (SPI2, 1 << 23), (OUT_SELECT, 65)]);
    bus.run_dma(MICROSECOND, &mut vec![0; 16]);
    write(&mut bus, MICROSECOND, &[(SPI2, 1 << 24)]);
    assert_eq!(burst(&mut bus, MICROSECOND), Some((3425, PULSE)));
}

const PIN: u32 = GPIO + 0x74 + 4 * 8;
const TO_CPU: u32 = 1 << 13;

/// The times in ns at which a sleeping CPU, which clears each interrupt, is woken.
fn interrupts(bus: &mut Peripherals, mut now: Picos) -> Vec<Picos> {
    let mut times = Vec::new();
    while now != Picos::MAX {
        bus.advance(now);
        if bus.peek(GPIO + 0x5c) == Some(1 << 8) {
            times.push(now / NANOSECOND);
            write(bus, now, &[(GPIO + 0x4c, 1 << 8)]);
        }
        now = bus.advance(now);
    }
    times
}

#[test]
fn a_press_goes_against_the_pull_and_fires_each_type_of_interrupt() {
    let (up, down) = (1 << 8, 1 << 7);
    for (pull, pin, expected) in [
        (up, TO_CPU | 1 << 7, &[3000][..]),
        (up, TO_CPU | 2 << 7, &[1000]),
        (up, TO_CPU | 3 << 7, &[1000, 3000]),
        // A level cannot be cleared while it lasts.
        (up, TO_CPU | 4 << 7, &[1000, 3000]),
        (up, TO_CPU | 5 << 7, &[0, 1000, 3000]),
        (up, 3 << 7, &[]),
        (down, TO_CPU | 1 << 7, &[1000]),
        (0, TO_CPU | 3 << 7, &[]),
    ] {
        let mut bus = after(&[(PAD, GPIO_WITH_INPUT | pull), (PIN, pin)]);
        bus.outside(8).unwrap().presses.push(MICROSECOND..3 * MICROSECOND);
        assert_eq!(interrupts(&mut bus, 0), expected, "pull {pull:#x}, pin {pin:#x}");
        assert_eq!(bus.violations().count(), usize::from(pull == 0));
    }
}

#[test]
fn a_pin_interrupt_hears_the_chips_own_pulse() {
    let config = 1 << 24 | 1 << 16 | 1 << 8 | 1 << 6;
    let mut bus = after(&[(SYSTEM + 0x10, 1 << 9), (RMT + 0x68, 0x0500_0001)]);
    write(
        &mut bus,
        0,
        &[(RMT + 0x400, 4000 << 16 | PULSE), (RMT + 0x404, 0), (RMT + 0x10, config)],
    );
    write(&mut bus, 0, &[(PAD, GPIO_WITH_INPUT), (OUT_SELECT, 51), (PIN, TO_CPU | 2 << 7)]);
    write(&mut bus, MICROSECOND, &[(RMT + 0x10, config | 1)]);
    assert_eq!(interrupts(&mut bus, MICROSECOND), [1400]);
}

//! The `pulses` program: bursts of a square wave, to measure with a scope.

use steadyled::{Chip, Error, PulseConfig, PulsePort, PulseSender, Unit};

use crate::{Board, Host};

/// The pin that the program drives unless told otherwise.
pub const PIN: u8 = Board::STRIP_PIN;
/// Ticks of 25 ns from an 80 MHz clock, and of 62.5 ns from the ESP32-H2's.
pub const CONFIG: PulseConfig = PulseConfig::new().with_divider(2).with_unit(Unit::Ticks);
/// The places that the sender's buffer needs. A burst fits one block, so no stall can cut it.
pub const BUFFER_LEN: usize = 80;

/// A pulse of 1.25 us is one cycle of this.
const PULSE_HZ: u32 = 800_000;
const BURST_US: u64 = 1000;

/// Sends 40 symbols of 50 ticks high and 50 low each millisecond: `bursts` times, or for ever.
///
/// # Errors
///
/// The first that the sender gives.
pub fn run(
    sender: &mut PulseSender<impl PulsePort>,
    host: &mut impl Host,
    bursts: Option<u32>,
) -> Result<(), Error> {
    send_bursts(50, sender, host, bursts)
}

/// Like [`run`], with as many ticks as make 1.25 us on `chip`.
///
/// # Errors
///
/// As [`run`].
pub fn run_on(
    chip: Chip,
    sender: &mut PulseSender<impl PulsePort>,
    host: &mut impl Host,
    bursts: Option<u32>,
) -> Result<(), Error> {
    send_bursts(chip.facts().rmt.source_hz / 2 / PULSE_HZ, sender, host, bursts)
}

fn send_bursts(
    ticks: u32,
    sender: &mut PulseSender<impl PulsePort>,
    host: &mut impl Host,
    bursts: Option<u32>,
) -> Result<(), Error> {
    let mut due = host.now_us();
    let mut sent = 0_u32;
    while Some(sent) != bursts {
        // The rest comes first, so that a recording shows the first edge.
        due = host.now_us().max(due + BURST_US);
        host.sleep_until_us(due);
        sender.send([(true, ticks), (false, ticks)].into_iter().cycle().take(BUFFER_LEN))?;
        sent = sent.wrapping_add(1);
    }
    Ok(())
}

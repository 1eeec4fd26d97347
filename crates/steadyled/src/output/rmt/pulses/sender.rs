//! Sending any list of pulses.

use core::ptr::NonNull;

use super::{
    PulseConfig, PulsePort, Slot, Unit,
    job::{State, TICKS},
};
use crate::{
    error::{ConfigError, Error},
    output::rmt::{
        Bus, RmtConfig,
        registers::Sender,
        ring::{END_MARKER, Ring},
        ticks::Grid,
    },
};

/// Sends pairs of level (`true` is high) and duration on an RMT channel.
///
/// A list that fits the channel's memory needs no CPU once it has started. A longer one is refilled
/// by the interrupt handler, and a late refill stops the line and is an error: no pulse is ever added.
/// Each call first stops what is still being sent, and so does dropping the sender.
///
/// This program, on `steadyled-esp`, sends bursts of a square wave:
///
/// ```ignore
/// #![no_std]
/// #![no_main]
///
/// use esp_backtrace as _;
/// use esp_hal::{clock::CpuClock, delay::Delay};
/// use steadyled_esp::{PulseConfig, Rmt, Unit, pulse_buffer};
///
/// esp_bootloader_esp_idf::esp_app_desc!();
///
/// /// Half of the RMT's 80 MHz gives ticks of 25 ns.
/// const TICKS: PulseConfig = PulseConfig::new().with_divider(2).with_unit(Unit::Ticks);
/// /// So few fit the RMT's own memory, and no delay of the CPU can cut the burst.
/// const PULSES: usize = 80;
///
/// #[esp_hal::main]
/// fn main() -> ! {
///     let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
///     let rmt = Rmt::new(p.RMT).unwrap();
///     let mut sender = rmt.pulse_sender(p.GPIO4, TICKS, pulse_buffer!(PULSES)).unwrap();
///     loop {
///         Delay::new().delay_millis(1);
///         // A pulse is a level, where `true` is high, and a number of ticks.
///         sender.send([(true, 50), (false, 50)].into_iter().cycle().take(PULSES)).unwrap();
///     }
/// }
/// ```
#[derive(Debug)]
pub struct PulseSender<P: PulsePort> {
    slot: Slot<P>,
    /// A `&'static mut [u16]`, kept raw because the handler reads it while this moves.
    buffer: NonNull<[u16]>,
    ring: Ring,
    grid: Grid,
    unit: Unit,
    /// The channel always idles low, and the pin is inverted to idle high.
    inverted: bool,
    rmt_loops: bool,
}

// SAFETY: `buffer` stands for a `&'static mut [u16]`, which is `Send`.
unsafe impl<P: PulsePort + Send> Send for PulseSender<P> {}

impl<P: PulsePort> PulseSender<P> {
    /// Reserves a channel and drives the pin at its idle level.
    #[doc(hidden)]
    pub fn new(
        port: P,
        config: PulseConfig,
        buffer: &'static mut [u16],
    ) -> Result<Self, ConfigError> {
        let layout = port.lock(|_, bus| bus.layout());
        let divider = config.divider_at(port.source_hz());
        let grid = Grid::checked(layout, port.source_hz(), divider)?;
        let carrier =
            config.carrier.map(|carrier| carrier_cycles(port.source_hz(), carrier)).transpose()?;
        let wanted =
            RmtConfig { channel: config.channel, ..RmtConfig::new().with_blocks(config.blocks) };
        let (channel, blocks) = port.lock(|engine, _| engine.memory.claim(layout, &wanted))?;
        let (mut slot, ring) = (Slot { port, channel, blocks }, Ring::of(layout, channel, blocks));
        slot.with_job(|_, bus| {
            let sender = Sender { bus, channel };
            sender.configure(divider, blocks, ring.words() / 4);
            if let Some(cycles) = carrier {
                sender.set_carrier(cycles);
            }
        });
        slot.port.connect(channel, config.idle_high);
        let buffer = NonNull::from_mut(buffer);
        Ok(Self {
            slot,
            buffer,
            ring,
            grid,
            unit: config.unit,
            inverted: config.idle_high,
            rmt_loops: false,
        })
    }

    /// The channel's number.
    pub fn channel(&self) -> u8 {
        self.slot.channel
    }

    /// Sends `pulses`, and returns when the last has ended. Those of no duration are left out.
    ///
    /// # Errors
    ///
    /// [`Error::PulseTooShort`] or [`Error::TooManyPulses`], with nothing sent; or [`Error::PulsesCut`].
    pub fn send(&mut self, pulses: impl IntoIterator<Item = (bool, u32)>) -> Result<(), Error> {
        self.send_repeated(pulses, 1)
    }

    /// Like [`send`](Self::send), while other tasks run. If the future is dropped, the pulses go on.
    ///
    /// # Errors
    ///
    /// As [`send`](Self::send).
    pub async fn send_async(
        &mut self,
        pulses: impl IntoIterator<Item = (bool, u32)>,
    ) -> Result<(), Error> {
        let (len, _) = self.encode(pulses)?;
        self.start(len, Some(1), false);
        self.slot.wait_async().await;
        self.outcome()
    }

    /// Sends `pulses` this many times over, with no gap.
    ///
    /// # Errors
    ///
    /// As [`send`](Self::send).
    pub fn send_repeated(
        &mut self,
        pulses: impl IntoIterator<Item = (bool, u32)>,
        times: u32,
    ) -> Result<(), Error> {
        let (len, _) = self.encode(pulses)?;
        self.start(len, Some(times), false);
        self.slot.wait();
        self.outcome()
    }

    /// Starts to send `pulses` over and over, until [`stop`](Self::stop) or the next call.
    ///
    /// The RMT itself loops a list that fits its memory. The ESP32 then rests for one tick between
    /// rounds.
    ///
    /// # Errors
    ///
    /// [`Error::PulseTooShort`] or [`Error::TooManyPulses`]. The last pulse must be a little longer
    /// than the others, for the RMT to turn round in.
    pub fn start_loop(
        &mut self,
        pulses: impl IntoIterator<Item = (bool, u32)>,
    ) -> Result<(), Error> {
        let (len, last_index) = self.encode(pulses)?;
        let fits = len <= 2 * usize::from(self.ring.words() - 1);
        // SAFETY: the buffer is ours, and no job is running.
        let last = unsafe { self.buffer.as_ref() }[..len].last().map(|entry| entry & TICKS);
        if let Some(ticks) = last.filter(|_| fits && len % 2 == 0) {
            self.check_length(last_index, ticks.into(), self.grid.shortest_before_loop)?;
        }
        self.start(len, fits.then_some(1), fits);
        Ok(())
    }

    /// Stops at once; the ESP32 ends the word that it is at first. The pin returns to its idle level.
    ///
    /// # Errors
    ///
    /// [`Error::PulsesCut`] if a late refill had already stopped a loop, or a dropped future's pulses.
    pub fn stop(&mut self) -> Result<(), Error> {
        let outcome = self.outcome();
        self.slot.with_job(|job, bus| {
            let sender = Sender { bus, channel: self.slot.channel };
            if job.is_running() {
                job.run_out();
                if !bus.layout().has_stop {
                    // It stops at the next word that it reads.
                    if self.rmt_loops {
                        sender.set_looping(false);
                    }
                    self.ring.fill(bus, END_MARKER);
                } else {
                    sender.force_stop();
                    job.state = State::Idle;
                }
            }
        });
        self.slot.wait();
        self.slot.with_job(|job, _| job.state = State::Idle);
        outcome
    }

    /// Stops, writes `pulses` into the buffer as RMT entries, and returns their number and the last
    /// pulse's index.
    fn encode(
        &mut self,
        pulses: impl IntoIterator<Item = (bool, u32)>,
    ) -> Result<(usize, usize), Error> {
        // Nobody asked how what went before has ended.
        let _ = self.stop();
        // SAFETY: the buffer is ours, and no job is running.
        let buffer = unsafe { self.buffer.as_mut() };
        let (most, mut len, mut last_index) = (buffer.len(), 0, 0);
        for (index, (high, duration)) in
            pulses.into_iter().enumerate().filter(|(_, pulse)| pulse.1 != 0)
        {
            let mut ticks = match self.unit {
                Unit::Ticks => duration.into(),
                Unit::Nanoseconds => self.grid.nearest(duration),
            };
            self.check_length(index, ticks, self.grid.shortest)?;
            last_index = index;
            // Equal parts, so that the last is not too short.
            for parts_left in (1..=ticks.div_ceil(TICKS.into())).rev() {
                let part = ticks / parts_left;
                let entry = buffer.get_mut(len).ok_or(Error::TooManyPulses { index, most })?;
                *entry = part as u16 | u16::from(high != self.inverted) << 15;
                (ticks, len) = (ticks - part, len + 1);
            }
        }
        Ok((len, last_index))
    }

    fn check_length(&self, index: usize, ticks: u64, shortest: u64) -> Result<(), Error> {
        if ticks >= shortest {
            return Ok(());
        }
        Err(Error::PulseTooShort {
            index,
            ns: self.grid.ns(ticks),
            shortest_ns: self.grid.ns(shortest),
        })
    }

    fn start(&mut self, len: usize, rounds: Option<u32>, rmt_loops: bool) {
        if len == 0 || rounds == Some(0) {
            return;
        }
        self.rmt_loops = rmt_loops;
        let entries = NonNull::slice_from_raw_parts(self.buffer.cast(), len);
        self.slot.with_job(|job, bus| {
            let sender = Sender { bus, channel: self.slot.channel };
            sender.rewind();
            sender.set_looping(rmt_loops);
            // SAFETY: the buffer is never freed, and is written only after `stop`.
            unsafe { job.load(bus, self.ring, entries, rounds) };
            sender.start();
        });
    }

    fn outcome(&mut self) -> Result<(), Error> {
        let failed = self.slot.with_job(|job, _| {
            let failed = job.state == State::Failed;
            if failed {
                job.state = State::Idle;
            }
            failed
        });
        if failed { Err(Error::PulsesCut { blocks: self.slot.blocks }) } else { Ok(()) }
    }
}

impl<P: PulsePort> Drop for PulseSender<P> {
    fn drop(&mut self) {
        let _ = self.stop();
        self.slot.port.disconnect();
        self.slot
            .with_job(|_, bus| Sender { bus, channel: self.slot.channel }.disable_interrupts());
    }
}

/// The carrier's high and low time, in cycles of the RMT's clock.
fn carrier_cycles(source_hz: u32, (hz, duty_percent): (u32, u8)) -> Result<[u16; 2], ConfigError> {
    let period = (u64::from(source_hz) + u64::from(hz) / 2).checked_div(hz.into()).unwrap_or(0);
    let high = (period * u64::from(duty_percent) + 50) / 100;
    match [high, period.saturating_sub(high)].map(u16::try_from) {
        // One cycle would be written as 0, which ESP-IDF takes for 65,536.
        [Ok(high @ 2..), Ok(low @ 2..)] => Ok([high, low]),
        _ => Err(ConfigError::Carrier { hz, duty_percent, source_hz }),
    }
}

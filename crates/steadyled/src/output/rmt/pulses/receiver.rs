//! Receiving bursts of pulses.

use core::{ptr::NonNull, slice};

use super::{
    PulsePort, ReceiverConfig, Slot, Unit,
    job::{State, TICKS},
    receiver_registers::{Receiver, Settings},
};
use crate::{
    error::{ConfigError, Error},
    output::rmt::{Bus, ring::Ring, ticks::Grid},
};

/// Receives bursts of pulses on an RMT channel.
///
/// A burst starts at the first edge after [`listen`](Self::listen), and ends when the line has not
/// changed for the idle time. The receiver then stops until it is told to listen again.
///
/// This program, on `steadyled-esp`, lets an infrared remote choose a strip's colour:
///
/// ```ignore
/// #![no_std]
/// #![no_main]
///
/// use esp_backtrace as _;
/// use esp_hal::{
///     clock::CpuClock,
///     gpio::{Input, InputConfig, Pull},
/// };
/// use esp_println::println;
/// use steadyled_esp::{
///     Hsv, ReceiverConfig, Rmt, RmtConfig, StripConfig,
///     nec::{self, Code},
///     pulse_buffer, static_buffer,
/// };
///
/// esp_bootloader_esp_idf::esp_app_desc!();
///
/// const STRIP: StripConfig = StripConfig::new(60);
/// /// The filter takes out spikes that the strip's wire induces.
/// const RECEIVER: ReceiverConfig = ReceiverConfig::new().with_filter_ns(3000);
///
/// #[esp_hal::main]
/// fn main() -> ! {
///     let p = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
///     let rmt = Rmt::new(p.RMT).unwrap();
///     // The receiver comes first, since a strip takes all of the RMT's memory that is left.
///     let eye = Input::new(p.GPIO5, InputConfig::default().with_pull(Pull::Up));
///     let mut receiver = rmt.pulse_receiver(eye, RECEIVER, pulse_buffer!(80)).unwrap();
///     let pixels = static_buffer!(STRIP.buffer_len());
///     let mut strip = rmt.strip(p.GPIO4, STRIP, RmtConfig::new(), pixels).unwrap();
///     strip.clear().unwrap();
///     loop {
///         match receiver.receive().map(|pulses| nec::decode(pulses).next()) {
///             Ok(Some(Code::Message(message))) => {
///                 println!("key {:#04x}", message.command());
///                 strip.fill(Hsv::new(30 * u16::from(message.command()), 255, 32)).unwrap();
///                 if let Err(error) = strip.refresh() {
///                     println!("{error}");
///                 }
///             }
///             // A key that is held down, or light that is no code.
///             Ok(_) => {}
///             Err(error) => println!("{error}"),
///         }
///     }
/// }
/// ```
#[derive(Debug)]
pub struct PulseReceiver<P: PulsePort> {
    slot: Slot<P>,
    /// A `&'static mut [u16]`, kept raw because the handler writes it while this moves.
    buffer: NonNull<[u16]>,
    ring: Ring,
    grid: Grid,
    unit: Unit,
    settings: Settings,
}

// SAFETY: `buffer` stands for a `&'static mut [u16]`, which is `Send`.
unsafe impl<P: PulsePort + Send> Send for PulseReceiver<P> {}

impl<P: PulsePort> PulseReceiver<P> {
    /// Reserves a channel. It does not listen yet.
    #[doc(hidden)]
    pub fn new(
        port: P,
        config: ReceiverConfig,
        buffer: &'static mut [u16],
    ) -> Result<Self, ConfigError> {
        let layout = port.lock(|_, bus| bus.layout());
        let divider = config.divider_at(port.source_hz());
        let grid = Grid::checked(layout, port.source_hz(), divider)?;
        let (idle_us, filter_ns) = (config.idle_us, config.filter_ns);
        let idle_ticks = grid.at_least(idle_us.saturating_mul(1000));
        // The longest entry is kept to mark unwritten words.
        if !(1..u64::from(TICKS)).contains(&idle_ticks) {
            let longest_us = grid.ns(u64::from(TICKS) - 1) / 1000;
            return Err(ConfigError::IdleTime { idle_us, longest_us });
        }
        let cycles = Grid::checked(layout, port.source_hz(), 1)?;
        let filter = u8::try_from(cycles.at_least(filter_ns))
            .map_err(|_| ConfigError::Filter { filter_ns, longest_ns: cycles.ns(255) })?;

        let blocks = config.blocks;
        let channel =
            port.lock(|engine, _| engine.memory.claim_receiver(layout, config.channel, blocks))?;
        let (mut slot, ring) = (Slot { port, channel, blocks }, Ring::of(layout, channel, blocks));
        // The end marker takes a place too.
        let wraps = layout.receivers_wrap() && buffer.len() >= 2 * usize::from(ring.words() - 1);
        let settings = Settings { divider, blocks, idle_ticks: idle_ticks as u16, filter, wraps };
        slot.with_job(|_, bus| Receiver { bus, channel }.configure(settings));
        slot.port.connect_input(channel);
        Ok(Self {
            slot,
            buffer: NonNull::from_mut(buffer),
            ring,
            grid,
            unit: config.unit,
            settings,
        })
    }

    /// The channel's number.
    pub fn channel(&self) -> u8 {
        self.slot.channel
    }

    /// Starts to wait for a burst, unless it waits already or holds one that has not been taken.
    pub fn listen(&mut self) {
        self.slot.with_job(|job, bus| {
            if job.state == State::Idle {
                // SAFETY: the buffer is never freed, and is read only when the job has ended.
                unsafe { job.listen(bus, self.ring, self.buffer, self.settings.wraps) };
                Receiver { bus, channel: self.slot.channel }.start(self.settings);
            }
        });
    }

    /// Listens, and takes a burst if one has ended.
    ///
    /// # Errors
    ///
    /// As [`receive`](Self::receive).
    pub fn try_receive(&mut self) -> Result<Option<Received<'_>>, Error> {
        self.listen();
        if self.slot.with_job(|job, _| job.is_running()) { Ok(None) } else { self.take().map(Some) }
    }

    /// Listens, and returns when a burst has ended, however long that takes.
    ///
    /// # Errors
    ///
    /// [`Error::ReceiveOverflow`] if the burst did not fit the buffer, or the handler came too late
    /// to empty the channel's memory. The ESP32 and S2 take only as much as that memory holds.
    pub fn receive(&mut self) -> Result<Received<'_>, Error> {
        self.listen();
        self.slot.wait();
        self.take()
    }

    /// Like [`receive`](Self::receive), while other tasks run. If the future is dropped, the
    /// receiver goes on listening, and no burst is lost.
    ///
    /// # Errors
    ///
    /// As [`receive`](Self::receive).
    pub async fn receive_async(&mut self) -> Result<Received<'_>, Error> {
        self.listen();
        self.slot.wait_async().await;
        self.take()
    }

    fn take(&mut self) -> Result<Received<'_>, Error> {
        let (state, len) = self
            .slot
            .with_job(|job, _| (core::mem::replace(&mut job.state, State::Idle), job.next));
        if state != State::Done {
            let memory = 2 * usize::from(self.ring.words());
            return Err(Error::ReceiveOverflow { buffer: self.buffer.len(), memory });
        }
        // SAFETY: the job has ended, and no other starts while the result borrows `self`.
        let entries = unsafe { &self.buffer.as_ref()[..len] }.iter();
        Ok(Received { entries, grid: self.grid, unit: self.unit })
    }
}

impl<P: PulsePort> Drop for PulseReceiver<P> {
    fn drop(&mut self) {
        self.slot.port.disconnect_input(self.slot.channel);
        self.slot.with_job(|job, bus| {
            job.state = State::Idle;
            Receiver { bus, channel: self.slot.channel }.release();
        });
    }
}

/// One burst, as pairs of level (`true` is high) and duration. The closing idle time is left out.
#[derive(Clone, Debug)]
pub struct Received<'a> {
    entries: slice::Iter<'a, u16>,
    grid: Grid,
    unit: Unit,
}

impl Iterator for Received<'_> {
    type Item = (bool, u32);

    fn next(&mut self) -> Option<(bool, u32)> {
        let entry = self.entries.next()?;
        let ticks = entry & TICKS;
        let duration = match self.unit {
            Unit::Ticks => ticks.into(),
            Unit::Nanoseconds => self.grid.ns(ticks.into()),
        };
        Some((entry & !TICKS != 0, duration))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.entries.size_hint()
    }
}

impl ExactSizeIterator for Received<'_> {}

//! The task's side of an RMT strip.

use core::{
    future::poll_fn,
    task::{Context, Poll},
};

use super::{
    Bus, Channel, Engine, RmtConfig, Ticks, channel::State, config::Clock, plan::Plan,
    registers::Sender,
};
use crate::{
    config::StripConfig,
    error::{ConfigError, Error},
    output::{
        AsyncOutput, BackgroundOutput, BlockingOutput, FlashGate, Lent, Output, Sealed, Stats,
        reach::{Padded, Reach},
    },
};

/// What a chip or the virtual board gives one RMT strip: the engine, and a pin.
///
/// Use it as a bound, for code that runs on both; only steadyled's crates implement it.
pub trait RmtPort {
    /// The way to the registers.
    #[doc(hidden)]
    type Bus: Bus;

    /// The RMT's clock, before a channel's divider.
    #[doc(hidden)]
    fn source_hz(&self) -> u32;

    /// The chip's one gate.
    #[doc(hidden)]
    fn gate(&self) -> &FlashGate;

    /// Runs `f` with the interrupt handler held off.
    #[doc(hidden)]
    fn lock<R>(&self, f: impl FnOnce(&mut Engine, Self::Bus) -> R) -> R;

    /// Returns when `done` says so. The handler must get to run even if interrupts are masked.
    #[doc(hidden)]
    fn wait_until(&self, done: impl FnMut(&Engine) -> bool);

    /// Routes the channel to the pin, without a glitch.
    #[doc(hidden)]
    fn connect(&mut self, channel: u8, inverted: bool);

    /// Leaves the pin driven at its idle level, and free of the channel.
    #[doc(hidden)]
    fn disconnect(&mut self);
}

/// Is ready when the sending `channel` has stopped, and then says whether its frame went out whole.
#[inline]
pub(super) fn poll_stopped(
    port: &impl RmtPort,
    channel: u8,
    context: &mut Context<'_>,
) -> Poll<bool> {
    // A waker's clone and drop are other people's code, which must not run under the lock.
    let mut waker = Some(context.waker().clone());
    port.lock(|engine, _| {
        let channel = &mut engine.channels[usize::from(channel)];
        if !channel.is_running() {
            return Poll::Ready(channel.state == State::Rested);
        }
        core::mem::swap(&mut channel.waker, &mut waker);
        Poll::Pending
    })
}

/// When a frame that has been loaded begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    AtOnce,
    /// At [`RmtOutput::start_group`].
    InGroup,
    /// The same, with a reset first, even if its own line has rested.
    InGroupAfterReset,
}

/// A strip's RMT channel. An interrupt handler encodes the pixels as they are sent.
#[derive(Debug)]
pub struct RmtOutput<P: RmtPort> {
    port: P,
    clock: Clock,
    max_resends: u8,
    channel: u8,
    blocks: u8,
    ticks: Ticks,
    /// See [`Plan::margin`].
    margin_words: u16,
    pixel_bytes: u8,
    header_bytes: u8,
    trailer_bytes: u8,
    reach: Reach,
    /// The length of the frame whose outcome nobody has asked for yet, or 0.
    in_flight: usize,
}

impl<P: RmtPort> RmtOutput<P> {
    /// Reserves a channel and its memory.
    #[doc(hidden)]
    pub fn new(port: P, config: RmtConfig) -> Result<Self, ConfigError> {
        let (channel, blocks) =
            port.lock(|engine, bus| engine.memory.claim(bus.layout(), &config))?;
        Ok(Self {
            port,
            clock: config.clock,
            max_resends: config.max_resends,
            channel,
            blocks,
            ticks: Ticks::default(),
            margin_words: 0,
            pixel_bytes: 1,
            header_bytes: 0,
            trailer_bytes: 0,
            reach: Reach::default(),
            in_flight: 0,
        })
    }

    /// The channel's number.
    pub fn channel(&self) -> u8 {
        self.channel
    }

    /// The memory blocks that the channel holds.
    pub fn blocks(&self) -> u8 {
        self.blocks
    }

    /// The timing in ticks.
    pub fn ticks(&self) -> Ticks {
        self.ticks
    }

    /// The time from a refill's interrupt until the ring runs out. The refill itself, and those of
    /// other strips, come out of this.
    pub fn margin_us(&self) -> u32 {
        self.ticks.bits_to_us(self.margin_words)
    }

    fn with_channel<R>(&self, f: impl FnOnce(&mut Channel) -> R) -> R {
        self.port.lock(|engine, _| f(&mut engine.channels[usize::from(self.channel)]))
    }

    fn wait(&self) {
        self.port.wait_until(|engine| !engine.channels[usize::from(self.channel)].is_running());
    }

    #[inline(always)]
    fn poll_finished(&mut self, context: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.poll_settled(context).map(|settled| if settled { Ok(()) } else { self.cut_error() })
    }

    /// In RAM, as [`Self::load`] is. An [`Error`] is large, so the caller makes it.
    #[inline(never)]
    #[cfg_attr(feature = "__esp-ram", unsafe(link_section = ".rwtext.steadyled"))]
    fn poll_settled(&mut self, context: &mut Context<'_>) -> Poll<bool> {
        poll_stopped(&self.port, self.channel, context).map(|whole| self.settle(whole))
    }

    /// Lets go of the last frame, and takes the next into the gate if that needs no waiting.
    #[inline(never)]
    #[cfg_attr(feature = "__esp-ram", unsafe(link_section = ".rwtext.steadyled"))]
    fn try_enter(&mut self) -> bool {
        !self.let_go() && self.gate().try_enter()
    }

    /// Lets the ring run out, because a forced stop could cut a pixel in two.
    fn stop(&mut self) {
        self.abandon();
        self.wait();
    }

    /// Lets go of the frame, and returns whether its ring has yet to run out.
    fn let_go(&mut self) -> bool {
        self.in_flight = 0;
        self.with_channel(|channel| {
            channel.abandon();
            channel.is_running()
        })
    }

    /// Starts the loaded channels whose bits are set in `group`.
    pub(crate) fn start_group(&self, group: u32) {
        self.port.lock(|_, bus| Sender::start_group(bus, group));
    }

    #[inline(always)]
    pub(crate) fn is_rested(&self) -> bool {
        self.with_channel(|channel| channel.state == State::Rested)
    }

    /// Like [`Self::load`], for a frame that has entered the gate and may need padding.
    ///
    /// # Safety
    ///
    /// As [`Self::load`].
    #[inline(always)]
    pub(crate) unsafe fn load_in_gate(&mut self, frame: Lent, start: Start) {
        // SAFETY: passed on to the caller.
        unsafe {
            let frame = self.reach.pad(frame.as_slice());
            self.load(frame, true, start);
        }
    }

    /// Fills the ring in steps, between which the handler can serve other strips, and starts it as
    /// `start` says. It is in RAM, because a cache miss under the lock would take as long as a step.
    ///
    /// # Safety
    ///
    /// The channel has stopped, and `frame` meets the terms of [`Channel::load`].
    #[inline(never)]
    #[cfg_attr(feature = "__esp-ram", unsafe(link_section = ".rwtext.steadyled"))]
    unsafe fn load(&mut self, frame: Padded<'_>, in_gate: bool, start: Start) {
        self.in_flight = frame.bytes.len();
        let (index, max_resends) = (self.channel, self.max_resends);
        self.port.lock(|engine, bus| {
            let channel = &mut engine.channels[usize::from(index)];
            channel.in_gate = in_gate;
            if start == Start::InGroupAfterReset {
                channel.state = State::Unrested;
            }
            // SAFETY: passed on to the caller.
            unsafe { channel.load(Sender { bus, channel: index }, frame, max_resends) };
        });
        while !self.port.lock(|engine, bus| {
            let channel = &mut engine.channels[usize::from(index)];
            let sender = Sender { bus, channel: index };
            let is_full = channel.fill_step(sender, &mut engine.table);
            if is_full && start == Start::AtOnce {
                sender.start();
            }
            is_full
        }) {}
    }

    /// Books the frame that has just stopped. If this returns `false`, [`Self::cut_error`] is due.
    #[inline(always)]
    fn settle(&mut self, whole: bool) -> bool {
        if whole && self.in_flight != 0 {
            self.reach.sent_whole(core::mem::take(&mut self.in_flight));
        }
        self.in_flight == 0
    }

    #[cold]
    #[inline(never)]
    fn cut_error(&mut self) -> Result<(), Error> {
        let bytes = core::mem::take(&mut self.in_flight);
        let [pixel_bytes, header, trailer] =
            [self.pixel_bytes, self.header_bytes, self.trailer_bytes].map(usize::from);
        let pixels = bytes.saturating_sub(header + trailer);
        let sent = self.with_channel(|channel| channel.sent_before_cut()).saturating_sub(header);
        Err(Error::FrameCut {
            leds_sent: sent.min(pixels) / pixel_bytes,
            leds: pixels.div_ceil(pixel_bytes),
            attempts: u16::from(self.max_resends) + 1,
            margin_us: self.margin_us(),
            blocks: self.blocks,
        })
    }

    /// Sends a frame that is not empty on the stopped channel, and waits for it.
    fn send_padded(&mut self, frame: Padded<'_>) -> Result<(), Error> {
        /// Ends the loan even if the wait unwinds. It also leaves the gate, so that a blocking
        /// strip's handler never has to leave RAM.
        struct Loan<'a, P: RmtPort>(&'a mut RmtOutput<P>);
        impl<P: RmtPort> Drop for Loan<'_, P> {
            fn drop(&mut self) {
                self.0.abandon();
                self.0.gate().leave();
            }
        }

        self.gate().enter();
        let loan = Loan(self);
        // SAFETY: the channel has stopped, and `loan` abandons `frame` before its borrow ends.
        unsafe { loan.0.load(frame, false, Start::AtOnce) };
        loan.0.finish()
    }
}

impl<P: RmtPort> Sealed for RmtOutput<P> {}

impl<P: RmtPort> Output for RmtOutput<P> {
    fn configure(
        &mut self,
        strip: &StripConfig,
        before: Option<&StripConfig>,
    ) -> Result<(), ConfigError> {
        let layout = self.port.lock(|_, bus| bus.layout());
        let ticks = Ticks::on(layout, self.port.source_hz(), strip, self.clock)?;
        let pixel_bytes = strip.pixel_bytes() as u8;
        let (pixel_bits, blocks) = (8 * pixel_bytes, self.blocks);
        let plan_for =
            |blocks: u8| Plan::new(u16::from(blocks) * layout.block_words, pixel_bits.into());
        let plan = plan_for(blocks).ok_or_else(|| {
            let needed = (blocks..layout.blocks).find(|&more| plan_for(more).is_some());
            let needed = needed.unwrap_or(layout.blocks);
            ConfigError::TooFewBlocks { pixel_bits, blocks, needed }
        })?;

        self.stop();
        let mut reach = self.reach;
        if let Some(before) = before
            && (ticks != self.ticks || !before.speaks_like(strip))
        {
            // If even the resends are cut, padding the next frames is the best that is left.
            reach.darken(before, |black| {
                let _ = self.send_padded(black);
                self.is_rested()
            });
        }
        reach.follow(strip, usize::MAX);
        self.reach = reach;
        self.header_bytes = strip.model().header_len() as u8;
        self.trailer_bytes = strip.model().trailer_len() as u8;
        (self.ticks, self.margin_words, self.pixel_bytes) = (ticks, plan.margin, pixel_bytes);
        self.port.lock(|engine, bus| {
            let sender = Sender { bus, channel: self.channel };
            engine.channels[usize::from(self.channel)].configure(sender, &ticks, plan, blocks);
        });
        self.port.connect(self.channel, strip.idles_high());
        Ok(())
    }

    fn abandon(&mut self) {
        self.let_go();
    }

    fn stats(&self) -> Stats {
        self.with_channel(|channel| Stats {
            frames: channel.frames,
            resends: channel.resends,
            failures: channel.failures,
            worst_margin_us: channel.worst_margin_words().map(|words| self.ticks.bits_to_us(words)),
        })
    }
}

impl<P: RmtPort> BlockingOutput for RmtOutput<P> {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.stop();
        if bytes.is_empty() {
            return Ok(());
        }
        let frame = self.reach.pad(bytes);
        self.send_padded(frame)
    }
}

impl<P: RmtPort> AsyncOutput for RmtOutput<P> {
    async unsafe fn send_async(&mut self, bytes: Lent) -> Result<(), Error> {
        if !self.try_enter() {
            core::hint::cold_path();
            poll_fn(|context| self.poll_finished(context)).await?;
            self.gate().enter_async().await;
        }
        // SAFETY: the channel has stopped, and the caller keeps `bytes` as they are.
        unsafe { self.begin(bytes) }?;
        poll_fn(|context| self.poll_finished(context)).await
    }
}

impl<P: RmtPort> BackgroundOutput for RmtOutput<P> {
    fn gate(&self) -> &FlashGate {
        self.port.gate()
    }

    #[inline]
    unsafe fn begin(&mut self, bytes: Lent) -> Result<(), Error> {
        if bytes.len() == 0 {
            core::hint::cold_path();
            self.gate().leave();
        } else {
            // SAFETY: passed on to the caller.
            unsafe { self.load_in_gate(bytes, Start::AtOnce) };
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.wait();
        if self.settle(self.is_rested()) { Ok(()) } else { self.cut_error() }
    }

    async fn finish_async(&mut self) -> Result<(), Error> {
        poll_fn(|context| self.poll_finished(context)).await
    }
}

impl<P: RmtPort> Drop for RmtOutput<P> {
    fn drop(&mut self) {
        self.stop();
        self.port.disconnect();
        drop(self.port.lock(|engine, bus| {
            Sender { bus, channel: self.channel }.disable_interrupts();
            engine.free(self.channel)
        }));
    }
}

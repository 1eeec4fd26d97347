//! All channels of one RMT, and its interrupt handler.

use super::{
    Bus, Channel, Jobs,
    channel::Refill,
    memory::Memory,
    registers::{self, Sender},
    table::Table,
};
use crate::output::FlashGate;

/// The state that a chip's strips share with the interrupt handler.
#[derive(Debug)]
pub struct Engine<C: ?Sized = [Channel]> {
    pub(super) table: Table,
    pub(super) memory: Memory,
    /// The raw channels, once one has been made.
    pub(super) jobs: Option<&'static mut Jobs>,
    /// Frames that have ended and have yet to leave the gate.
    ended: u8,
    pub(super) channels: C,
}

// SAFETY: the frames that channels point to are plain bytes that nobody changes while they are lent.
unsafe impl<const SENDERS: usize> Send for Engine<[Channel; SENDERS]> {}

impl<const SENDERS: usize> Engine<[Channel; SENDERS]> {
    /// An engine with room for at least [`RmtLayout::senders`](super::RmtLayout::senders) channels, all free.
    #[allow(clippy::new_without_default, reason = "it is built in statics only")]
    pub const fn new() -> Self {
        Self {
            table: Table::new(),
            memory: Memory::new(),
            jobs: None,
            ended: 0,
            channels: [const { Channel::new() }; SENDERS],
        }
    }
}

impl Engine {
    /// The interrupt handler. Returns whether [`announce`](Self::announce) has work to do.
    #[inline(always)]
    pub fn on_interrupt(&mut self, bus: impl Bus) -> bool {
        // The first strip gets a copy of the refill in which every address is a constant. Any other
        // flag stays set, and brings the handler back.
        let first = Sender { bus, channel: 0 };
        match self.channels.first_mut().map(|it| it.usual_refill::<true>(first, &self.table)) {
            Some(Refill::Done) => false,
            refill => self.on_any_flags(bus, refill == Some(Refill::Late)),
        }
    }

    #[inline(never)]
    #[cfg_attr(feature = "__esp-ram", unsafe(link_section = ".rwtext.steadyled"))]
    fn on_any_flags(&mut self, bus: impl Bus, first_was_late: bool) -> bool {
        if first_was_late && let Some(channel) = self.channels.first_mut() {
            channel.careful_refill(Sender { bus, channel: 0 }, &mut self.table, Refill::Late);
        }
        // A bit for each channel whose ring is being filled for a resend, one step in each round.
        let (mut wake, mut filling) = (false, 0);
        loop {
            let flags = registers::take_flags(bus);
            // Refills come first, as they have deadlines.
            let mut index = 0;
            while let Some(channel) = self.channels.get_mut(usize::from(index))
                && index < bus.layout().senders
            {
                let ours = bus.layout().threshold_flag(index) | bus.layout().stop_flags(index);
                if flags & ours == bus.layout().threshold_flag(index) {
                    channel.refill(Sender { bus, channel: index }, &mut self.table);
                }
                index += 1;
            }
            if flags & bus.layout().all_stop_flags() | filling != 0 {
                wake |= self.on_stops(bus, flags, &mut filling);
            }
            if let Some(jobs) = &mut self.jobs {
                wake |= bus.serve_jobs(jobs, flags);
            }
            if filling == 0 {
                return wake;
            }
        }
    }

    #[inline(always)]
    fn on_stops(&mut self, bus: impl Bus, flags: u32, filling: &mut u32) -> bool {
        let mut wake = false;
        let mut index = 0;
        while let Some(channel) = self.channels.get_mut(usize::from(index))
            && index < bus.layout().senders
        {
            let sender = Sender { bus, channel: index };
            if *filling & 1 << index != 0 {
                if channel.fill_step(sender, &mut self.table) {
                    sender.start();
                    *filling ^= 1 << index;
                }
            } else if flags & bus.layout().stop_flags(index) != 0 {
                channel.stopped(sender, flags & bus.layout().error_flag(index) != 0);
                if channel.is_running() {
                    *filling |= 1 << index;
                } else {
                    wake |= channel.in_gate | channel.waker.is_some();
                    self.ended += u8::from(channel.in_gate);
                    channel.in_gate = false;
                }
            }
            index += 1;
        }
        wake
    }

    /// Whether the handler has work to do.
    pub fn is_pending(bus: impl Bus) -> bool {
        registers::pending_flags(bus) != 0
    }

    /// Tells the gate and the waiting tasks of frames that have ended. That runs other people's
    /// code, so it happens outside `lock`, which must give the engine to its argument.
    pub fn announce(gate: &FlashGate, lock: impl Fn(&mut dyn FnMut(&mut Engine))) {
        loop {
            let (mut ended, mut waker) = (0, None);
            lock(&mut |engine| {
                ended = core::mem::take(&mut engine.ended);
                let mut stopped = engine.channels.iter_mut().filter(|c| !c.is_running());
                waker = stopped.find_map(|channel| channel.waker.take());
                waker = waker.take().or_else(|| engine.jobs.as_mut()?.take_waker());
            });
            (0..ended).for_each(|_| gate.leave());
            let Some(waker) = waker else { return };
            waker.wake();
        }
    }

    /// Forgets a stopped channel. Drop what this returns outside the lock, as it may hold a waker.
    #[must_use]
    pub(super) fn free(&mut self, channel: u8) -> Channel {
        self.memory.free(channel);
        core::mem::replace(&mut self.channels[usize::from(channel)], Channel::new())
    }
}

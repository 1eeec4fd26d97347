//! One transmit channel: it fetches words from RAM and turns their halves into pulses.

use std::{mem, ops::Range};

use steadyled_wave::{NANOSECOND, Picos};

use super::{
    clock::{Clock, Period},
    layout::{Layout, MAX_RAM_WORDS, Ram},
    output::{Output, Wave},
    quirks::{PointerShows, Quirks, ThresholdAt},
    settings::Settings,
};
use crate::{Defect, violations::Violations};

/// How many words [`Transmitter::next_event`] looks ahead.
const LOOK_AHEAD: u32 = 16;

/// What the channels have in common.
#[derive(Clone, Debug)]
pub struct Shared {
    pub ram: Ram,
    pub int_raw: u32,
    pub violations: Violations,
}

/// Half a word.
#[derive(Clone, Copy)]
struct Entry {
    ticks: u32,
    level: bool,
}

fn entries(word: u32) -> [Entry; 2] {
    [word, word >> 16].map(|half| Entry { ticks: half & 0x7FFF, level: half & 0x8000 != 0 })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Idle,
    /// Started, and waiting for the other channels of its group.
    Armed,
    FirstHalf,
    SecondHalf,
    /// The idle tick between two rounds of continuous mode.
    LoopGap,
}

#[derive(Clone, Debug)]
pub struct Transmitter {
    channel: usize,
    layout: &'static Layout,
    quirks: Quirks,
    end_bit: u32,
    error_bit: u32,
    threshold_bit: u32,
    loop_bit: u32,

    settings: Settings,
    clock: Clock,
    tick: Period,
    wave: Option<Wave>,

    phase: Phase,
    /// When the phase ends.
    due: Picos,
    carry: u16,
    word: u32,
    /// Positions in the window.
    send_at: usize,
    fetch_at: usize,
    /// The words fetched and not yet begun. `None` lies beyond a window that does not wrap.
    queue: [Option<u32>; Quirks::MAX_PREFETCH as usize + 1],
    /// The words begun since the pointer was reset.
    begun: usize,
    counted: u32,
    loops: u32,
    /// The width of the latest pulse in this round.
    last_pulse: Option<Picos>,
    /// The level of the latest entry, an end marker included.
    data_level: bool,
    ran_off: bool,
    pub output: Output,
}

impl Transmitter {
    pub fn new(
        layout: &'static Layout,
        channel: usize,
        quirks: Quirks,
        settings: Settings,
        clock: Clock,
    ) -> Self {
        let [end_bit, error_bit, threshold_bit, loop_bit] = layout.interrupt_bits(channel);
        let mut new = Self {
            channel,
            layout,
            quirks,
            end_bit,
            error_bit,
            threshold_bit,
            loop_bit,
            settings,
            clock,
            tick: Period::STOPPED,
            wave: None,
            phase: Phase::Idle,
            due: Picos::MAX,
            carry: 0,
            word: 0,
            send_at: 0,
            fetch_at: 0,
            queue: Default::default(),
            begun: 0,
            counted: 0,
            loops: 0,
            last_pulse: None,
            data_level: false,
            ran_off: false,
            output: Output::default(),
        };
        new.configure(0, settings, clock);
        new
    }

    /// A peripheral reset. Edges that nobody has taken yet are kept.
    pub fn reset(&mut self, now: Picos, settings: Settings, clock: Clock) {
        let output = mem::take(&mut self.output);
        *self =
            Self { output, ..Self::new(self.layout, self.channel, self.quirks, settings, clock) };
        self.drive(now);
    }

    pub fn configure(&mut self, now: Picos, settings: Settings, clock: Clock) {
        (self.settings, self.clock) = (settings, clock);
        let doubled = u32::from(self.quirks.has(Defect::WrongDivider));
        self.tick = clock.group.times(settings.shape.divider << doubled);
        self.wave = settings.shape.carrier.map(|carrier| Wave {
            high: clock.group.span(carrier.high),
            period: clock.group.span(carrier.high + carrier.low),
        });
        self.drive(now);
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn clock(&self) -> Clock {
        self.clock
    }

    pub fn is_busy(&self) -> bool {
        self.phase != Phase::Idle
    }

    pub fn is_armed(&self) -> bool {
        self.phase == Phase::Armed
    }

    pub fn ran_off(&self) -> bool {
        self.ran_off
    }

    /// The channel's words, counted from the start of the RAM.
    pub fn window(&self) -> Range<usize> {
        let start = self.channel * self.layout.block_words;
        start..start + self.settings.shape.window_words
    }

    /// The read pointer, counted from the start of the RAM.
    pub fn pointer(&self) -> usize {
        let relative = self.quirks.has(Defect::RelativePointer);
        self.position() + if relative { 0 } else { self.window().start }
    }

    fn position(&self) -> usize {
        match self.quirks.pointer_shows {
            PointerShows::Send => self.send_at,
            PointerShows::Fetch => self.fetch_at,
        }
    }

    pub fn words_begun(&self) -> usize {
        self.begun
    }

    pub fn words_fetched(&self) -> usize {
        if self.begun == 0 { 0 } else { self.begun + usize::from(self.quirks.prefetch) }
    }

    pub fn rewind(&mut self) {
        self.begun = 0;
        (self.send_at, self.fetch_at, self.ran_off) = (0, 0, false);
        if !self.quirks.has(Defect::StaleThresholdCount) {
            self.counted = 0;
        }
    }

    pub fn restart_threshold_count(&mut self) {
        self.counted = 0;
    }

    pub fn restart_loop_count(&mut self) {
        self.loops = 0;
    }

    pub fn raise_error(&self, shared: &mut Shared) {
        shared.int_raw |= self.error_bit;
    }

    pub fn arm(&mut self) {
        self.phase = Phase::Armed;
    }

    /// Begins to send from wherever the read pointer stands.
    pub fn start(&mut self, now: Picos, shared: &mut Shared) {
        (self.due, self.carry) = (now, 0);
        self.begin_round(self.position(), shared);
    }

    /// Goes idle at once, without an end interrupt.
    pub fn stop(&mut self, now: Picos, shared: &mut Shared) {
        (self.phase, self.due) = (Phase::Idle, Picos::MAX);
        if self.quirks.rewind_on_stop {
            (self.send_at, self.fetch_at) = (0, 0);
        }
        if self.quirks.stray_threshold {
            shared.int_raw |= self.threshold_bit;
        }
        self.drive(now);
    }

    /// The time before which [`Self::advance`] has nothing to do.
    pub fn quiet_until(&self) -> Picos {
        self.due.min(self.output.next_edge())
    }

    pub fn advance(&mut self, now: Picos, shared: &mut Shared) {
        while self.due <= now && self.due != Picos::MAX {
            match self.phase {
                Phase::FirstHalf => self.send(entries(self.word)[1], Phase::SecondHalf, shared),
                Phase::SecondHalf => {
                    self.count(ThresholdAt::End, shared);
                    self.send_at = self.after(self.send_at);
                    self.begin_word(shared);
                }
                Phase::LoopGap => self.begin_round(0, shared),
                Phase::Idle | Phase::Armed => break,
            }
        }
        self.output.advance(now);
    }

    /// A time before which no flag is raised, unless a register or the RAM is written.
    pub fn next_event(&self, ram: &Ram) -> Option<Picos> {
        if self.due == Picos::MAX {
            return None;
        }
        let mut ticks = match self.phase {
            Phase::FirstHalf => entries(self.word)[1].ticks,
            _ => 0,
        };
        if ticks > 0 || self.phase == Phase::SecondHalf {
            // Wherever the threshold fires, it does so as the nth word from now begins.
            let nth = self.settings.threshold.saturating_sub(self.counted).min(LOOK_AHEAD);
            let queued = &self.queue[..self.quirks.prefetch.into()];
            let positions = std::iter::successors(Some(self.fetch_at), |&at| Some(self.after(at)));
            let words = queued.iter().copied().chain(positions.map(|at| self.word_at(at, ram)));
            for word in words.take(nth.saturating_sub(1) as usize) {
                let [first, second] = entries(word.unwrap_or(0));
                if first.ticks == 0 || second.ticks == 0 {
                    ticks += first.ticks;
                    break;
                }
                ticks += first.ticks + second.ticks;
            }
        }
        Some(if ticks == 0 { self.due } else { self.due.saturating_add(self.tick.span(ticks)) })
    }

    #[inline]
    fn after(&self, position: usize) -> usize {
        let words = self.settings.shape.window_words;
        if position + 1 < words {
            position + 1
        } else if self.settings.shape.wrap || self.settings.continuous {
            0
        } else {
            words
        }
    }

    #[inline]
    fn word_at(&self, position: usize, ram: &Ram) -> Option<u32> {
        let window = self.window();
        let address = window.start + position;
        (address < window.end).then(|| ram[address % MAX_RAM_WORDS])
    }

    #[inline]
    fn fetch(&mut self, shared: &mut Shared) -> Option<u32> {
        let word = self.word_at(self.fetch_at, &shared.ram)?;
        self.fetch_at = self.after(self.fetch_at);
        self.count(ThresholdAt::Fetch, shared);
        Some(word)
    }

    #[inline]
    fn count(&mut self, moment: ThresholdAt, shared: &mut Shared) {
        if moment == self.quirks.threshold_at {
            self.counted += 1;
            if self.counted >= self.settings.threshold {
                self.counted = 0;
                let is_first = self.begun <= self.settings.threshold as usize;
                if is_first || !self.quirks.has(Defect::ThresholdOnce) {
                    shared.int_raw |= self.threshold_bit;
                }
            }
        }
    }

    fn begin_round(&mut self, position: usize, shared: &mut Shared) {
        (self.send_at, self.fetch_at, self.last_pulse) = (position, position, None);
        for place in 0..self.quirks.prefetch.into() {
            self.queue[place] = self.fetch(shared);
        }
        self.begin_word(shared);
    }

    #[inline]
    fn begin_word(&mut self, shared: &mut Shared) {
        let mut next = self.fetch(shared);
        for queued in self.queue[..self.quirks.prefetch.into()].iter_mut().rev() {
            mem::swap(queued, &mut next);
        }
        let Some(word) = next else {
            self.ran_off = true;
            self.raise_error(shared);
            return self.stop(self.due, shared);
        };
        self.word = word;
        self.begun += 1;
        self.count(ThresholdAt::Start, shared);
        self.send(entries(word)[0], Phase::FirstHalf, shared);
    }

    #[inline]
    fn send(&mut self, entry: Entry, phase: Phase, shared: &mut Shared) {
        self.data_level = entry.level;
        if entry.ticks == 0 {
            return self.meet_end_marker(phase, shared);
        }
        self.phase = phase;
        self.drive(self.due);
        let width = self.tick.span_carrying(entry.ticks, &mut self.carry);
        if width <= self.clock.pulse_floor && width != Picos::MAX {
            self.report_short("a pulse", width, self.clock.pulse_floor, shared);
        }
        self.last_pulse = Some(width);
        self.due = self.due.saturating_add(width);
    }

    #[cold]
    fn meet_end_marker(&mut self, half: Phase, shared: &mut Shared) {
        if self.quirks.has(Defect::IgnoresEndMarkers) {
            return self.send(Entry { ticks: 1, level: self.data_level }, half, shared);
        }
        if half == Phase::SecondHalf {
            self.count(ThresholdAt::End, shared);
        }
        if !self.settings.continuous {
            if !self.quirks.has(Defect::NoEndFlag) {
                shared.int_raw |= self.end_bit;
            }
            return self.stop(self.due, shared);
        }
        let floor = self.clock.loop_floor;
        if let Some(width) = self.last_pulse.filter(|&w| half == Phase::FirstHalf && w <= floor) {
            self.report_short("a loop's last pulse", width, floor, shared);
        }
        if let Some(rounds) = self.settings.loop_count {
            self.loops += 1;
            if self.loops >= rounds {
                self.loops = 0;
                shared.int_raw |= self.loop_bit;
                if self.settings.stop_after_loops {
                    return self.stop(self.due, shared);
                }
            }
        }
        // A round with no pulse in it takes a tick too, or time would stand still.
        if self.layout.loop_gap.unwrap_or(self.quirks.loop_gap) || self.last_pulse.is_none() {
            self.phase = Phase::LoopGap;
            self.drive(self.due);
            self.due = self.due.saturating_add(self.tick.span(1));
        } else {
            self.begin_round(0, shared);
        }
    }

    #[cold]
    fn report_short(&self, what: &str, width: Picos, floor: Picos, shared: &mut Shared) {
        let [width, floor] = [width, floor].map(|time| time as f64 / NANOSECOND as f64);
        shared.violations.report(format_args!(
            "channel {} sent {what} of {width} ns; at this clock it must be over {floor} ns",
            self.channel
        ));
    }

    /// Puts the present level on the output.
    #[inline]
    fn drive(&mut self, at: Picos) {
        let sending = matches!(self.phase, Phase::FirstHalf | Phase::SecondHalf);
        let level = self.settings.idle_level.filter(|_| !sending).unwrap_or(self.data_level);
        match (self.settings.shape.carrier, self.wave) {
            (Some(carrier), Some(wave))
                if level == carrier.on_level && (sending || carrier.in_idle_too) =>
            {
                self.output.modulate(at, wave);
            }
            _ => self.output.hold(at, level),
        }
    }
}

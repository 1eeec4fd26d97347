//! One receive channel: it cleans its input, samples it, and writes the widths to RAM.

use std::ops::Range;

use steadyled_wave::Picos;

use super::{
    clock::Period,
    layout::{Layout, MAX_RAM_WORDS},
    quirks::Quirks,
    receive_settings::ReceiveSettings,
    transmitter::Shared,
};

const LONGEST: u64 = 0x7FFF;
const NEVER: Picos = Picos::MAX;

/// Passes a level on once it has lasted long enough.
#[derive(Clone, Copy, Debug)]
struct Debounce {
    output: bool,
    /// When the output flips, unless the input returns first.
    due: Picos,
}

impl Debounce {
    const LOW: Self = Self { output: false, due: NEVER };

    fn follow(&mut self, input: bool, due: Picos) {
        self.due = if input == self.output { NEVER } else { due };
    }

    fn flip(&mut self) -> bool {
        *self = Self { output: !self.output, due: NEVER };
        self.output
    }
}

#[derive(Clone, Debug)]
pub struct Receiver {
    channel: usize,
    layout: &'static Layout,
    quirks: Quirks,
    end_bit: u32,
    error_bit: u32,
    threshold_bit: u32,

    settings: ReceiveSettings,
    tick: Period,
    filter_time: Picos,
    /// Whether each block of the RAM is the receiver's, as a mask.
    pub owned_blocks: u32,

    now: Picos,
    input: bool,
    filter: Debounce,
    demodulator: Debounce,
    sampler: Debounce,
    /// When the burst's latest edge was sampled. `None` between bursts.
    last_edge: Option<Picos>,
    first_half: Option<u32>,
    /// The position in the window.
    write_at: usize,
    counted: u32,
    full: bool,
    wrong_owner: bool,
}

impl Receiver {
    /// A receiver that is off, until it is configured.
    pub fn new(layout: &'static Layout, channel: usize, quirks: Quirks) -> Self {
        let [end_bit, error_bit, threshold_bit] = layout.receive_interrupt_bits(channel);
        Self {
            channel,
            layout,
            quirks,
            end_bit,
            error_bit,
            threshold_bit,
            settings: ReceiveSettings::default(),
            tick: Period::STOPPED,
            filter_time: 0,
            owned_blocks: 0,
            now: 0,
            input: false,
            filter: Debounce::LOW,
            demodulator: Debounce::LOW,
            sampler: Debounce::LOW,
            last_edge: None,
            first_half: None,
            write_at: 0,
            counted: 0,
            full: false,
            wrong_owner: false,
        }
    }

    /// A peripheral reset, which does not change the signal outside.
    pub fn reset(&mut self) {
        *self = Self {
            now: self.now,
            input: self.input,
            ..Self::new(self.layout, self.channel, self.quirks)
        };
    }

    pub fn configure(&mut self, settings: ReceiveSettings, group: Period, filter_clock: Period) {
        if !self.is_listening() {
            let settled = Debounce { output: self.input, due: NEVER };
            (self.filter, self.demodulator, self.sampler) = (settled, settled, settled);
        }
        self.settings = settings;
        self.tick = group.times(settings.divider);
        self.filter_time = settings.filter.map_or(0, |cycles| filter_clock.span(cycles));
        if !settings.enabled && self.layout.can_stop() {
            (self.last_edge, self.first_half) = (None, None);
        }
    }

    pub fn channel(&self) -> usize {
        self.channel
    }

    pub fn settings(&self) -> &ReceiveSettings {
        &self.settings
    }

    pub fn tick(&self) -> Period {
        self.tick
    }

    pub fn is_listening(&self) -> bool {
        self.settings.enabled || self.is_in_burst()
    }

    pub fn is_in_burst(&self) -> bool {
        self.last_edge.is_some()
    }

    pub fn is_full(&self) -> bool {
        self.full
    }

    pub fn met_wrong_owner(&self) -> bool {
        self.wrong_owner
    }

    /// The channel's words, counted from the start of the RAM.
    pub fn window(&self) -> Range<usize> {
        let start = self.channel * self.layout.block_words;
        start..start + self.settings.window_words
    }

    /// The next word to be written, counted from the start of the RAM.
    pub fn pointer(&self) -> usize {
        self.window().start + self.write_at
    }

    pub fn rewind(&mut self) {
        (self.write_at, self.counted, self.full, self.wrong_owner) = (0, 0, false, false);
    }

    /// The flags that clearing does not lower.
    pub fn held_flags(&self) -> u32 {
        if self.full && self.holds_overflow() { self.error_bit } else { 0 }
    }

    pub fn set_input(&mut self, at: Picos, high: bool, shared: &mut Shared) {
        self.advance(at, shared);
        if high != self.input {
            self.input = high;
            self.filter.follow(high, self.now.saturating_add(self.filter_time));
        }
    }

    /// When something next happens, if the input stays as it is.
    pub fn next_event(&self) -> Picos {
        if !self.is_listening() {
            return NEVER;
        }
        self.idle_at().min(self.sampler.due).min(self.demodulator.due).min(self.filter.due)
    }

    pub fn advance(&mut self, now: Picos, shared: &mut Shared) {
        while let at = self.next_event()
            && at <= now
            && at != NEVER
        {
            self.now = self.now.max(at);
            if at == self.idle_at() {
                self.end_burst(shared);
            } else if at == self.sampler.due {
                self.count_edge(shared);
            } else if at == self.demodulator.due {
                let level = self.demodulator.flip();
                self.sampler.follow(level, self.tick.next_edge_after(at));
            } else {
                let level = self.filter.flip();
                let gap = self.settings.carrier.filter(|carrier| carrier.on_level != level);
                let wait = gap.map_or(0, |carrier| self.tick.span(carrier.gap_ticks));
                self.demodulator.follow(level, at.saturating_add(wait));
            }
        }
        self.now = self.now.max(now);
    }

    fn holds_overflow(&self) -> bool {
        self.layout.holds_overflow.unwrap_or(self.quirks.holds_overflow)
    }

    fn idle_at(&self) -> Picos {
        let idle = |edge: Picos| edge.saturating_add(self.tick.span(self.settings.idle_ticks + 1));
        self.last_edge.map_or(NEVER, idle)
    }

    fn count_edge(&mut self, shared: &mut Shared) {
        let ended_level = !self.sampler.flip();
        if self.full && !self.holds_overflow() {
            return;
        }
        let Some(began) = self.last_edge.replace(self.now) else { return };
        let ticks = self.tick.cycles_nearest(self.now - began);
        if ticks > LONGEST {
            let channel = self.channel;
            shared
                .violations
                .report(format_args!("channel {channel} received a pulse past 15 bits"));
        }
        let entry = (ticks & LONGEST) as u32 | u32::from(ended_level) << 15;
        match self.first_half.take() {
            Some(first) => self.store(first | entry << 16, true, shared),
            None => self.first_half = Some(entry),
        }
    }

    fn end_burst(&mut self, shared: &mut Shared) {
        let marker = u32::from(self.sampler.output) << 15;
        let word = self.first_half.take().unwrap_or(marker) | marker << 16;
        self.store(word, self.layout.counts_end_marker, shared);
        // An overflow may have dropped the burst.
        if self.last_edge.take().is_some() {
            shared.int_raw |= self.end_bit;
        }
    }

    fn store(&mut self, word: u32, counts: bool, shared: &mut Shared) {
        if self.write_at >= self.settings.window_words {
            self.full = true;
            shared.int_raw |= self.error_bit;
            if !self.holds_overflow() {
                self.last_edge = None;
            }
            return;
        }
        let address = self.pointer() % MAX_RAM_WORDS;
        if self.owned_blocks >> (address / self.layout.block_words) & 1 == 0 {
            self.wrong_owner = true;
            if self.layout.is_two_way() {
                shared.int_raw |= self.error_bit;
                return;
            }
        }
        shared.ram[address] = word;
        self.write_at += 1;
        if self.settings.wrap && self.write_at == self.settings.window_words {
            self.write_at = 0;
        }
        self.counted += 1;
        if self.counted >= self.settings.threshold {
            self.counted = 0;
            shared.int_raw |= if counts { self.threshold_bit } else { 0 };
        }
    }
}

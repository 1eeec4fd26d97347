//! One channel of a model, with a clock that the test moves.

use std::ops::Range;

use steadyled::Chip;
use steadyled_sim::rmt::{Quirks, RmtModel};
use steadyled_wave::{NANOSECOND, Picos};

/// The tick of [`Config::BASIC`].
pub const TICK: Picos = 100 * NANOSECOND;
/// The length of each [`numbered`] word.
pub const WORD: Picos = 1000 * TICK;
pub const LATER_CHIPS: [Chip; 6] =
    [Chip::Esp32s3, Chip::Esp32c3, Chip::Esp32c5, Chip::Esp32c6, Chip::Esp32h2, Chip::Esp32p4];

/// A chip's RMT, from ESP-IDF's `soc_caps.h`, `rmt_ll.h` and linker scripts.
pub struct Size {
    pub senders: usize,
    pub receivers: Range<usize>,
    pub blocks: u8,
    pub block_words: usize,
    pub ram: u32,
}

pub fn size(chip: Chip) -> Size {
    let (senders, receivers, block_words, ram) = match chip {
        Chip::Esp32 => (8, 0..8, 64, 0x800),
        Chip::Esp32s2 => (4, 0..4, 64, 0x400),
        Chip::Esp32s3 | Chip::Esp32p4 => (4, 4..8, 48, 0x800),
        Chip::Esp32c3 | Chip::Esp32c5 | Chip::Esp32c6 | Chip::Esp32h2 => (2, 2..4, 48, 0x400),
        other => panic!("the tests do not know the {other}"),
    };
    Size { senders, blocks: receivers.end as u8, receivers, block_words, ram }
}

#[derive(Clone, Copy, Debug)]
pub struct Config {
    pub divider: u8,
    pub blocks: u8,
    pub wrap: bool,
    pub threshold: u16,
    pub idle: Option<bool>,
    pub continuous: bool,
    /// The duty register's high and low fields.
    pub carrier: Option<(u16, u16)>,
}

impl Config {
    pub const BASIC: Self = Self {
        divider: 8,
        blocks: 1,
        wrap: true,
        threshold: 500,
        idle: Some(false),
        continuous: false,
        carrier: None,
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flags {
    pub end: bool,
    pub threshold: bool,
    pub error: bool,
    pub looped: bool,
}

impl Flags {
    pub const NONE: Self = Self { end: false, threshold: false, error: false, looped: false };
    pub const END: Self = Self { end: true, ..Self::NONE };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub pointer: usize,
    pub busy: bool,
    pub mem_empty: bool,
}

pub fn word(first: (bool, u32), second: (bool, u32)) -> u32 {
    let entry = |(level, ticks)| u32::from(level) << 15 | ticks;
    entry(first) | entry(second) << 16
}

/// A word whose high time tells its number.
pub fn numbered(number: usize) -> u32 {
    word((true, 10 + number as u32), (false, 990 - number as u32))
}

pub struct Rig {
    pub model: RmtModel,
    pub chip: Chip,
    pub channel: usize,
    pub now: Picos,
}

impl Rig {
    /// Channel 0, straight from reset.
    pub fn bare(chip: Chip, quirks: Quirks) -> Self {
        Self { model: RmtModel::new(chip, quirks), chip, channel: 0, now: 0 }
    }

    pub fn new(chip: Chip, quirks: Quirks, channel: usize, config: Config) -> Self {
        let mut rig = Self { channel, ..Self::bare(chip, quirks) };
        rig.mask_fifo(true);
        rig.undivide_group_clock();
        rig.configure(config);
        rig
    }

    /// Each transmit channel of each chip, with default quirks.
    pub fn each(config: Config) -> impl Iterator<Item = Self> {
        Chip::ALL
            .iter()
            .flat_map(|&chip| (0..size(chip).senders).map(move |channel| (chip, channel)))
            .map(move |(chip, channel)| Self::new(chip, Quirks::default(), channel, config))
            .inspect(|rig| println!("{} channel {}", rig.chip, rig.channel))
    }

    pub fn read(&mut self, offset: u32) -> u32 {
        self.model.read(self.now, offset)
    }

    pub fn write(&mut self, offset: u32, value: u32) {
        self.model.write(self.now, offset, value);
    }

    pub fn configure(&mut self, config: Config) {
        self.write_config(config);
        self.update();
    }

    /// As esp-hal does it.
    pub fn start(&mut self) {
        self.update();
        self.trigger(true, true);
        self.update();
    }

    pub fn run_to(&mut self, now: Picos) {
        self.now = now;
        self.model.advance(now);
    }

    pub fn is_two_way(&self) -> bool {
        size(self.chip).receivers.start == 0
    }

    pub fn block_words(&self) -> usize {
        size(self.chip).block_words
    }

    pub fn window_start(&self) -> usize {
        self.channel * self.block_words()
    }

    /// Writes words from `position` in the channel's window on.
    pub fn fill(&mut self, position: usize, words: impl IntoIterator<Item = u32>) {
        let ram = size(self.chip).ram;
        for (address, word) in (self.window_start() + position..).zip(words) {
            self.write(ram + 4 * address as u32, word);
        }
    }

    pub fn fill_numbered(&mut self, blocks: usize) {
        self.fill(0, (0..blocks * self.block_words()).map(numbered));
    }

    pub fn edges(&mut self) -> Vec<(Picos, bool)> {
        let mut edges = Vec::new();
        self.model.take_edges(self.channel, |at, level| edges.push((at, level)));
        edges
    }

    /// The numbers of the [`numbered`] words whose high time is over.
    pub fn numbers_sent(&mut self) -> Vec<usize> {
        let edges = self.edges();
        edges
            .chunks_exact(2)
            .map(|pulse| ((pulse[1].0 - pulse[0].0) / TICK) as usize - 10)
            .collect()
    }

    #[track_caller]
    pub fn assert_clean(&self) {
        assert_eq!(self.model.violations(), [""; 0]);
    }

    #[track_caller]
    pub fn assert_violation(&self, part: &str) {
        let found = self.model.violations();
        assert!(found.len() == 1 && found[0].contains(part), "{part:?} is not alone in {found:?}");
    }
}

//! What the parallel buses share: bytes from DMA become one unit on the lines each clock cycle.

use steadyled_wave::{Picos, SECOND};

use crate::{
    data_lines::DataLines,
    gdma::{GdmaModel, Ram},
    violations::Violations,
};

/// One answer to each question that the sources leave open. A driver must work with all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BusQuirks {
    /// PARL_IO's unpacking bit means what ESP-IDF says, which is the opposite of the manual.
    pub unpacks_as_esp_idf: bool,
    /// LCD_CAM and I2S keep their last unit on the lines, and do not go low.
    pub holds_last_unit: bool,
}

impl BusQuirks {
    /// Every combination.
    pub fn all() -> [Self; 4] {
        [0, 1, 2, 3].map(|n| Self { unpacks_as_esp_idf: n & 1 != 0, holds_last_unit: n & 2 != 0 })
    }
}

/// A bus's registers. They act at the time of its shifter's last [`Shifter::advance`].
pub trait ParallelBus {
    /// Reads the word at a byte offset from the base address.
    fn read(&self, offset: u32) -> u32;

    /// Writes the word at a byte offset from the base address.
    fn write(&mut self, offset: u32, value: u32);

    /// Whether its interrupt line is raised.
    fn interrupt(&self) -> bool;

    /// The part that sends.
    fn shifter(&self) -> &Shifter;

    /// The same, to let time pass.
    fn shifter_mut(&mut self) -> &mut Shifter;
}

/// How a group of bytes from DMA, read as a little-endian number, is cut into units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Format {
    /// The bits in a unit.
    pub width: u32,
    /// The units in the order of sending, counted from the low end.
    pub order: &'static [u32],
}

impl Format {
    fn group_bytes(self) -> u32 {
        self.width * self.order.len() as u32 / 8
    }
}

/// A source's frequency, divided by `divisor / fraction`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Clock {
    pub source_hz: u32,
    pub divisor: u32,
    pub fraction: u32,
}

impl Clock {
    /// Divided by `n + b / a`, and then by `then`.
    pub fn fractional(source_hz: u32, [n, b, a]: [u32; 3], then: u32) -> Self {
        let (b, a) = if a == 0 { (0, 1) } else { (b, a) };
        Self { source_hz, divisor: (n * a + b) * then, fraction: a }
    }

    fn period(self) -> Option<Period> {
        let parts = u64::from(self.source_hz) * u64::from(self.fraction);
        let length = SECOND * u64::from(self.divisor);
        let whole = length.checked_div(parts).filter(|&whole| whole > 0)?;
        Some(Period { whole, rest: length % parts, parts })
    }
}

/// A cycle of `whole + rest / parts` picoseconds, so that a long frame does not drift.
#[derive(Clone, Copy, Debug)]
struct Period {
    whole: Picos,
    rest: u64,
    parts: u64,
}

#[derive(Clone, Debug)]
struct Transfer {
    format: Format,
    /// Without a length, it ends when DMA has no more.
    bytes_left: Option<u32>,
    /// When the next unit begins.
    next_at: Picos,
    /// The parts of a picosecond beyond that.
    rest: u64,
    group: u32,
    /// The group's units that have not begun.
    waiting: &'static [u32],
}

/// The sending side of a parallel bus.
#[derive(Clone, Debug)]
pub struct Shifter {
    /// The bus's lines.
    pub lines: DataLines,
    /// What `out_peri_sel` calls the peripheral.
    peripheral: u32,
    now: Picos,
    period: Option<Period>,
    /// `None` keeps the last unit.
    idle: Option<u16>,
    transfer: Option<Transfer>,
    /// Raw flags, which the peripheral shows and clears.
    pub(super) ended: bool,
    pub(super) starved: bool,
    pub(super) has_data: bool,
    violations: Violations,
}

impl Shifter {
    pub(super) fn new(name: &'static str, peripheral: u32, holds_last_unit: bool) -> Self {
        Self {
            lines: DataLines::new(0),
            peripheral,
            now: 0,
            period: None,
            idle: (!holds_last_unit).then_some(0),
            transfer: None,
            ended: false,
            starved: false,
            has_data: false,
            violations: Violations::new(name),
        }
    }

    /// Sends every unit that begins at or before `now`, as `SpiModel::advance` does.
    pub fn advance(&mut self, now: Picos, mut dma: Option<(&mut GdmaModel, &mut dyn Ram)>) {
        let before = self.now;
        self.now = now.max(before);
        if let Some(period) = self.period
            && let Some(mut transfer) = self.transfer.take()
        {
            // A clock that was off takes up where it stopped.
            transfer.next_at = transfer.next_at.max(before);
            let peripheral = self.peripheral;
            let mut take = || dma.as_mut().and_then(|(dma, ram)| dma.take(peripheral, *ram));
            while transfer.next_at <= now {
                let Some(unit) = self.next_unit(&mut transfer, &mut take) else { break };
                self.lines.set(transfer.next_at, unit);
                transfer.rest += period.rest;
                transfer.next_at += period.whole + transfer.rest / period.parts;
                transfer.rest %= period.parts;
            }
            if transfer.next_at > now {
                self.transfer = Some(transfer);
            } else {
                self.ended = true;
                self.rest(transfer.next_at);
            }
        }
        self.has_data = dma.is_some_and(|(dma, _)| dma.has_data(self.peripheral));
    }

    /// Whether a transfer is under way.
    pub fn is_busy(&self) -> bool {
        self.transfer.is_some()
    }

    /// The next time at which a flag of the bus or of `dma` may change: perhaps early, never late.
    pub fn next_event(&self, dma: Option<&GdmaModel>) -> Option<Picos> {
        let (transfer, period) = (self.transfer.as_ref()?, self.period?);
        let quiet = dma.and_then(|dma| dma.quiet_bytes(self.peripheral)).unwrap_or(0) as u32;
        let groups =
            transfer.bytes_left.unwrap_or(quiet).min(quiet) / transfer.format.group_bytes();
        let units = transfer.waiting.len() + groups as usize * transfer.format.order.len();
        Some(transfer.next_at.max(self.now) + units as Picos * period.whole)
    }

    /// The time before which no line changes, unless a register is written.
    pub fn next_edge(&self) -> Option<Picos> {
        self.period.and(self.transfer.as_ref()).map(|transfer| transfer.next_at)
    }

    /// What the program did that the manual forbids or leaves undefined, each thing once.
    pub fn violations(&self) -> &[String] {
        self.violations.list()
    }

    pub(super) fn set_clock(&mut self, clock: Clock) {
        let period = clock.period();
        let changed = self.period.zip(period).is_some_and(|(old, new)| old.whole != new.whole);
        self.check([(changed && self.is_busy(), "had its clock changed during a transfer")]);
        self.period = period;
    }

    /// Units in a second; 0 with the clock off.
    pub(super) fn hz(&self) -> u64 {
        self.period.map_or(0, |period| SECOND / period.whole)
    }

    pub(super) fn set_idle(&mut self, levels: u16) {
        self.idle = Some(levels);
        if !self.is_busy() {
            self.rest(self.now);
        }
    }

    pub(super) fn start(&mut self, format: Format, bytes: Option<u32>) {
        self.transfer = Some(Transfer {
            format,
            bytes_left: bytes,
            next_at: self.now,
            rest: 0,
            group: 0,
            waiting: &[],
        });
    }

    /// Leaves the lines as they are for so many cycles more.
    pub(super) fn delay(&mut self, cycles: u32) {
        if let Some((transfer, period)) = self.transfer.as_mut().zip(self.period) {
            transfer.next_at += Picos::from(cycles) * period.whole;
        }
    }

    /// Ends a transfer at once, with no flag.
    pub(super) fn stop(&mut self) {
        if self.transfer.take().is_some() {
            self.rest(self.now);
        }
    }

    /// Reports each rule that is broken.
    pub(super) fn check<const N: usize>(&mut self, rules: [(bool, &str); N]) {
        for (_, what) in rules.into_iter().filter(|&(broken, _)| broken) {
            self.violations.report(format_args!("{what}"));
        }
    }

    fn rest(&mut self, at: Picos) {
        if let Some(levels) = self.idle {
            self.lines.set(at, levels);
        }
    }

    fn next_unit(
        &mut self,
        transfer: &mut Transfer,
        take: &mut impl FnMut() -> Option<u8>,
    ) -> Option<u16> {
        let format = transfer.format;
        if transfer.waiting.is_empty() {
            let size = format.group_bytes();
            if let Some(left) = &mut transfer.bytes_left {
                *left = left.checked_sub(size)?;
            }
            match (0..size).map(|byte| Some(u32::from(take()?) << (8 * byte))).sum() {
                Some(group) => transfer.group = group,
                None if transfer.bytes_left.is_none() => return None,
                None => {
                    self.starved = true;
                    self.check([(true, "ran out of DMA data, and repeated its last bytes")]);
                }
            }
            transfer.waiting = format.order;
        }
        let place = transfer.waiting.split_off_first()?;
        Some((transfer.group >> (place * format.width) & ((1 << format.width) - 1)) as u16)
    }
}

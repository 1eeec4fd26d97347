//! The receivers, on each channel of each chip.

use steadyled::Chip;
use steadyled_sim::rmt::Quirks;
use steadyled_wave::{NANOSECOND, Picos};

use crate::{pac::*, rig::*};

const IDLE: u32 = 500;

#[derive(Debug, PartialEq, Eq)]
struct Seen {
    /// The write pointer, from the window's start.
    words: usize,
    end: bool,
    error: bool,
    full: bool,
}

const fn seen(words: usize, end: bool) -> Seen {
    Seen { words, end, error: false, full: false }
}

/// Each receive channel, with ticks of [`TICK`] and `blocks` blocks, not yet enabled.
fn receivers(blocks: u8) -> impl Iterator<Item = Rig> {
    receivers_with(Quirks::default(), blocks)
}

fn receivers_with(quirks: Quirks, blocks: u8) -> impl Iterator<Item = Rig> {
    Chip::ALL
        .iter()
        .flat_map(move |&chip| {
            let all = size(chip).receivers;
            (all.start..=all.end - usize::from(blocks)).map(move |channel| (chip, channel))
        })
        .map(move |(chip, channel)| {
            println!("{chip} channel {channel}");
            let mut rig = Rig { channel, ..Rig::bare(chip, quirks) };
            rig.mask_fifo(true);
            rig.undivide_group_clock();
            let (n, idle) = (rig.receiver(), IDLE as u16);
            match chip {
                Chip::Esp32 | Chip::Esp32s2 => with_two_way_block!(chip, b => {
                    set!(rig, b, b.chconf0(n), div_cnt().bits(8).idle_thres().bits(idle));
                    set!(rig, b, b.chconf0(n), mem_size().bits(blocks));
                    set!(rig, b, b.chconf1(n), ref_always_on().set_bit());
                }),
                chip => with_later_block!(chip, b => {
                    set!(rig, b, b.ch_rx_conf0(n), div_cnt().bits(8).idle_thres().bits(idle));
                    set!(rig, b, b.ch_rx_conf0(n), mem_size().bits(blocks));
                }),
            }
            rig
        })
}

fn later_receivers() -> impl Iterator<Item = Rig> {
    receivers(1).filter(|rig| !rig.is_two_way())
}

/// Sets fields of the register with `rx_en` in it, and latches them.
macro_rules! control {
    ($rig:expr, $($setters:tt)*) => {{
        let n = $rig.receiver();
        match $rig.chip {
            Chip::Esp32 | Chip::Esp32s2 => with_two_way_block!($rig.chip, b => set!($rig, b, b.chconf1(n), $($setters)*)),
            chip => with_later_block!(chip, b => {
                set!($rig, b, b.ch_rx_conf1(n), $($setters)*);
                set!($rig, b, b.ch_rx_conf1(n), conf_update().set_bit());
            }),
        }
    }};
}

impl Rig {
    /// The number by which the register crates know the channel's receiver.
    fn receiver(&self) -> usize {
        self.channel - size(self.chip).receivers.start
    }

    fn listen(&mut self) {
        control!(self, mem_wr_rst().set_bit().rx_en().set_bit());
    }

    /// Holds the input at each level for its time.
    fn hear(&mut self, pulses: impl IntoIterator<Item = (bool, Picos)>) {
        for (high, time) in pulses {
            self.model.set_input(self.channel, self.now, high);
            self.now += time;
        }
    }

    /// Pulses of these many ticks, the first of them high.
    fn hear_ticks(&mut self, ticks: impl IntoIterator<Item = u32>) {
        self.hear((0..).zip(ticks).map(|(n, ticks)| (n % 2 == 0, Picos::from(ticks) * TICK)));
    }

    /// High for 10 ticks and more, low for 20.
    fn hear_words(&mut self, words: usize) {
        self.hear_ticks((0..words as u32).flat_map(|number| [10 + number, 20]));
    }

    fn go_idle(&mut self) {
        self.now += 2 * Picos::from(IDLE) * TICK;
    }

    fn stored(&mut self, position: usize) -> u32 {
        let ram = size(self.chip).ram;
        self.read(ram + 4 * (self.window_start() + position) as u32)
    }

    fn seen(&mut self) -> Seen {
        let n = self.receiver();
        macro_rules! decode {
            ($b:ident, $status:ident, $error:ident) => {{
                let (status, raw) =
                    (load!(self, $b, $b.$status(n)).read(), load!(self, $b, $b.int_raw()).read());
                Seen {
                    words: usize::from(status.mem_waddr_ex().bits()) - self.window_start(),
                    end: raw.ch_rx_end(n as u8).bit(),
                    error: raw.$error(n as u8).bit(),
                    full: status.mem_full().bit(),
                }
            }};
        }
        match self.chip {
            Chip::Esp32 | Chip::Esp32s2 => {
                with_two_way_block!(self.chip, b => decode!(b, chstatus, ch_err))
            }
            chip => with_later_block!(chip, b => decode!(b, ch_rx_status, ch_rx_err)),
        }
    }

    fn take_threshold(&mut self) -> bool {
        let n = self.receiver() as u8;
        with_later_block!(self.chip, b => {
            let raised = load!(self, b, b.int_raw()).read().ch_rx_thr_event(n).bit();
            set!(write self, b, b.int_clr(), ch_rx_thr_event(n).bit(true));
            raised
        })
    }
}

#[test]
fn a_burst_runs_from_the_first_edge_until_a_level_outlasts_the_idle_threshold() {
    for mut rig in receivers(1) {
        rig.listen();
        rig.go_idle();
        assert_eq!(rig.model.next_event(), None);
        rig.hear_ticks([7, IDLE, 300, IDLE]);
        assert_eq!(rig.seen(), seen(1, false));
        let due = rig.model.next_event().unwrap();
        assert!(due <= rig.now + 2 * TICK);
        rig.now = due;
        assert_eq!(rig.seen(), seen(2, true));
        assert_eq!(rig.stored(0), word((true, 7), (false, IDLE)));
        assert_eq!(rig.stored(1), word((true, 300), (false, 0)));
        rig.assert_clean();
    }
}

#[test]
fn an_end_marker_in_the_first_half_takes_a_word() {
    for mut rig in receivers(1) {
        rig.listen();
        rig.hear_ticks([7, 8, 2 * IDLE]);
        assert_eq!(rig.seen(), seen(2, true));
        assert_eq!(rig.stored(1) & 0xffff, 0x8000);
    }
}

#[test]
fn the_filter_removes_pulses_shorter_than_its_threshold_in_source_cycles() {
    for mut rig in receivers(1) {
        control!(rig, rx_filter_en().set_bit().rx_filter_thres().bits(40));
        rig.listen();
        let line =
            [(true, 2000), (false, 499), (true, 501), (false, 500), (true, 1000), (false, 0)];
        rig.hear(line.map(|(high, ns)| (high, ns * NANOSECOND)));
        rig.go_idle();
        assert_eq!(rig.stored(0), word((true, 30), (false, 5)));
        assert_eq!(rig.stored(1), word((true, 10), (false, 0)));
    }
}

#[test]
fn a_window_takes_its_blocks_and_one_word_more_is_an_error() {
    for blocks in [1, 2] {
        for (extra, held) in [(0, false), (1, false), (1, true)] {
            for mut rig in receivers_with(Quirks::default().with_held_overflow(held), blocks) {
                let words = usize::from(blocks) * rig.block_words();
                rig.listen();
                rig.hear_words(words + extra);
                rig.go_idle();
                let goes_on = rig.chip == Chip::Esp32 || rig.chip == Chip::Esp32s2 && held;
                let (full, end) = (extra == 1, extra == 0 || goes_on);
                assert_eq!(rig.seen(), Seen { words, end, error: full, full });
                assert_eq!(rig.stored(0), word((true, 10), (false, 20)));
                assert_eq!(rig.stored(words - 1) & 0x7fff, 9 + words as u32);
                rig.assert_clean();
            }
        }
    }
}

#[test]
fn with_wrap_old_words_are_overwritten_and_the_threshold_repeats() {
    for mut rig in later_receivers() {
        let n = rig.receiver();
        with_later_block!(rig.chip, b => {
            set!(rig, b, b.ch_rx_lim(n), rx_lim().bits(24));
            set!(rig, b, b.ch_rx_conf1(n), mem_rx_wrap_en().set_bit());
        });
        rig.listen();
        for number in 0..50 {
            rig.hear_ticks([10 + number, 20]);
            assert_eq!(rig.take_threshold(), [24, 48].contains(&number), "word {number}");
        }
        rig.go_idle();
        assert_eq!(rig.seen(), seen(2, true));
        assert_eq!(rig.stored(0), word((true, 58), (false, 20)));
        rig.assert_clean();
    }
}

#[test]
fn rx_en_waits_for_conf_update() {
    for mut rig in later_receivers() {
        let n = rig.receiver();
        with_later_block!(rig.chip, b => set!(rig, b, b.ch_rx_conf1(n), rx_en().set_bit()));
        rig.hear_words(3);
        rig.go_idle();
        assert_eq!(rig.seen(), seen(0, false));
    }
}

#[test]
fn clearing_rx_en_ends_a_burst_but_not_on_the_esp32() {
    for mut rig in receivers(1) {
        rig.listen();
        rig.hear_words(2);
        control!(rig, rx_en().clear_bit());
        rig.hear_words(2);
        rig.go_idle();
        let expected = if rig.chip == Chip::Esp32 { seen(4, true) } else { seen(1, false) };
        assert_eq!(rig.seen(), expected);
    }
}

#[test]
fn carrier_removal_bridges_gaps_under_its_threshold() {
    for mut rig in receivers(1).filter(|rig| rig.chip != Chip::Esp32) {
        let n = rig.receiver();
        match rig.chip {
            Chip::Esp32s2 => with_block!(esp32s2, b => {
                set!(rig, b, b.ch_rx_carrier_rm(n), carrier_low_thres().bits(6));
            }),
            chip => with_later_block!(chip, b => {
                set!(rig, b, b.ch_rx_carrier_rm(n), carrier_low_thres().bits(6));
            }),
        }
        rig.listen();
        rig.hear_ticks([3, 5, 3, 5, 3, 100, 3, 5, 3, 2 * IDLE]);
        assert_eq!(rig.stored(0), word((true, 19 + 6), (false, 100 - 6)));
        assert_eq!(rig.stored(1), word((true, 11 + 6), (false, 0)));
    }
}

#[test]
fn receiving_without_the_ram_or_without_a_pointer_reset_is_a_violation() {
    for mut rig in receivers(1) {
        control!(rig, mem_owner().clear_bit());
        rig.listen();
        rig.hear_words(2);
        rig.assert_violation("does not own");
        assert_eq!(rig.seen().error, rig.is_two_way());
    }
    for mut rig in receivers(1) {
        rig.listen();
        rig.hear_words(2);
        rig.go_idle();
        control!(rig, rx_en().clear_bit());
        control!(rig, rx_en().set_bit());
        rig.assert_violation("without mem_wr_rst");
    }
}

#[test]
fn a_sender_may_not_borrow_a_listening_receivers_block() {
    for mut rig in later_receivers().filter(|rig| rig.receiver() == 0) {
        rig.listen();
        rig.channel -= 1;
        rig.configure(Config { blocks: 2, ..Config::BASIC });
        rig.start();
        rig.assert_violation("which is receiving");
    }
}

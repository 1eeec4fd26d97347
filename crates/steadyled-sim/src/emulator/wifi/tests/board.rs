//! The flash, the watchdog and restarts, driven by a program that makes a list of calls.

use steadyled_wave::{MICROSECOND, MILLISECOND, Picos, SECOND};

use crate::emulator::tests::{assembled, elf, words};
use crate::emulator::{Cause, Emulator, Firmware, ResetCause, Usage, WifiBoard};

const ROM: u32 = 0x4000_0100;
const ROUTINES: [&str; 8] = [
    "esp_rom_spiflash_read",
    "esp_rom_spiflash_write",
    "esp_rom_spiflash_erase_sector",
    "esp_rom_spiflash_erase_block",
    "software_reset",
    "ets_delay_us",
    "rtc_get_reset_reason",
    "uart_tx_one_char",
];
const RTC_RAM: u32 = 0x5000_0000;
const STACK: u32 = 0x1000;

struct Addresses {
    code: u32,
    data: u32,
    watchdog: u32,
    spi1: u32,
    mmu: u32,
    mac: u32,
    rng: u32,
}

const C3: Addresses = Addresses {
    code: 0x4038_0000,
    data: 0x3fc9_0000,
    watchdog: 0x6000_8090,
    spi1: 0x6000_2000,
    mmu: 0x600c_5000,
    mac: 0x6000_8844,
    rng: 0x6002_60b0,
};
const C6: Addresses = Addresses {
    code: 0x4080_0000,
    data: 0x4081_0000,
    watchdog: 0x600b_1c00,
    spi1: 0x6000_3000,
    mmu: 0x6000_237c,
    mac: 0x600b_0844,
    rng: 0x600b_2808,
};
/// Where the calls' buffers are, on the C3.
const BUFFER: u32 = C3.data + 0x8000;

type Call = (&'static str, [u32; 3]);

fn call(name: &'static str, argument: u32) -> Call {
    (name, [argument, 0, 0])
}

fn store(address: u32, value: u32) -> Call {
    ("store", [address, value, 0])
}

fn chip(at: &Addresses, calls: &[Call]) -> Emulator {
    let top = at.data + 0x4000;
    let mut symbols = vec![
        ("store", at.code + 4, 8),
        ("load", at.code + 12, 8),
        ("push", at.code + 20, 8),
        // The `ret` of `push`.
        ("rust_begin_unwind", at.code + 28, 4),
        ("_stack_end", top - STACK, 0),
        ("_stack_start", top, 0),
        ("_rtc_fast_persistent_start", RTC_RAM, 0),
        ("_rtc_fast_persistent_end", RTC_RAM + 4, 0),
    ];
    symbols.extend((0..).zip(ROUTINES).map(|(index, name)| (name, ROM + 4 * index, 0)));
    symbols.retain(|s| s.0 != "rust_begin_unwind" || calls.iter().any(|call| call.0 == s.0));
    let code = assembled(include_str!("../../tests/listings/script.txt"));
    let mut chip = Emulator::new(&Firmware::parse(&elf(at.code, &code, &symbols)).unwrap());
    let table = calls.iter().flat_map(|(name, [a, b, c])| {
        [symbols.iter().find(|symbol| symbol.0 == *name).unwrap().1, *a, *b, *c]
    });
    chip.memory.place(at.data, &words(&table.collect::<Vec<_>>()));
    (chip.cpu.x[2], chip.cpu.x[8]) = (top - 16, at.data);
    chip
}

fn started(at: &Addresses, calls: &[Call]) -> WifiBoard {
    let mut board = WifiBoard::new(Vec::new(), Vec::new());
    board.start(chip(at, calls), 0x1_0000);
    board
}

/// Restarts the board with these calls, and gives their results.
fn results(board: &mut WifiBoard, at: &Addresses, calls: &[Call]) -> Vec<u32> {
    board.start(chip(at, calls), 0x20_0000);
    assert_eq!(board.run_until(board.now() + SECOND), Ok(None));
    let result = |index| board.chip().memory.read(at.data + 16 * index, 4).unwrap();
    (0..calls.len() as u32).map(result).collect()
}

/// Drives GPIO2 on the C3.
fn pin(high: bool) -> [Call; 2] {
    [store(0x6000_4004, u32::from(high) << 2), store(0x6000_4020, 1 << 2)]
}

/// Sets a system reset after one second, as esp-hal does.
fn watchdog(at: &Addresses) -> [Call; 2] {
    [store(at.watchdog + 4, 136_000 / 2), store(at.watchdog, 1 << 31 | 4 << 28)]
}

fn print(text: &str) -> Vec<Call> {
    text.bytes().map(|byte| call("uart_tx_one_char", byte.into())).collect()
}

fn assert_near(time: Picos, expected: Picos) {
    assert!(time.abs_diff(expected) < 20 * MICROSECOND, "{time} is not near {expected}");
}

#[test]
fn a_write_only_clears_bits_and_an_erase_sets_its_own() {
    let mut board = WifiBoard::new(vec![0x0f; 0x3_0000], Vec::new());
    let calls = [
        store(BUFFER, 0x3355_ffaa),
        ("esp_rom_spiflash_write", [0x3000, BUFFER, 4]),
        call("esp_rom_spiflash_erase_sector", 2),
        call("esp_rom_spiflash_erase_block", 1),
        ("esp_rom_spiflash_read", [0x2ffe, BUFFER, 4]),
        call("load", BUFFER),
    ];
    assert_eq!(results(&mut board, &C3, &calls)[1..], [0, 0, 0, 0, 0x0f0a_ffff]);
    assert_eq!(board.flash()[0x3000..][..5], [0x0a, 0x0f, 0x05, 0x03, 0x0f]);
    let at = |address: usize| board.flash()[address];
    assert_eq!([0x1fff, 0xffff, 0x2_0000].map(at), [0x0f; 3]);
    assert_eq!([0x2000, 0x1_0000, 0x1_ffff, 0x3f_ffff].map(at), [0xff; 4]);
    assert_eq!(board.take_flash_changes(), [0x2000..0x4000, 0x1_0000..0x2_0000]);
    assert_eq!(board.take_flash_changes(), []);
}

#[test]
fn the_rom_refuses_what_is_misaligned_or_past_the_flash() {
    let mut board = WifiBoard::new(Vec::new(), Vec::new());
    let calls = [
        ("esp_rom_spiflash_write", [2, BUFFER, 4]),
        ("esp_rom_spiflash_write", [0, BUFFER, 3]),
        ("esp_rom_spiflash_write", [0x3f_fffc, BUFFER, 8]),
        ("esp_rom_spiflash_read", [u32::MAX, BUFFER, 4]),
        call("esp_rom_spiflash_erase_sector", 1024),
        call("esp_rom_spiflash_erase_block", 0x1_0000),
    ];
    assert_eq!(results(&mut board, &C3, &calls), [1; 6]);
    assert_eq!(board.take_flash_changes(), []);
}

#[test]
fn the_cpu_waits_for_the_flash_across_slices() {
    let erase = [call("esp_rom_spiflash_erase_sector", 0)];
    let two_pages = [("esp_rom_spiflash_write", [252, BUFFER, 8])];
    let mut board =
        started(&C3, &[&pin(true)[..], &erase, &pin(false), &two_pages, &pin(true)].concat());
    (1..50).for_each(|ms| assert_eq!(board.run_until(ms * MILLISECOND), Ok(None)));
    let edges = board.take_pins(0)[0].edges().to_vec();
    assert_near(edges[1] - edges[0], 30 * MILLISECOND);
    assert_near(edges[2] - edges[1], 1400 * MICROSECOND);
    assert!(board.chip().instructions() < 200);
}

#[test]
fn the_firmware_finds_the_flash_its_slot_and_its_address() {
    for at in [&C3, &C6] {
        let mut board = WifiBoard::new(Vec::new(), Vec::new()).with_mac([1, 2, 3, 4, 5, 6]);
        let loads = [at.spi1, at.spi1 + 0x58, at.mmu, at.mac, at.mac + 4].map(|a| call("load", a));
        let found = results(&mut board, at, &[&[store(at.spi1, 1 << 28)], &loads[..]].concat());
        assert_eq!([found[1], found[2] >> 16, found[3] & 0xff], [0, 0x16, 0x20]);
        assert_eq!(found[4..], [0x0304_0506, 0x0102]);
        assert!(board.missing().is_empty());
    }
}

#[test]
fn random_numbers_follow_the_seed_and_differ_after_a_restart() {
    let two_starts = |seed| {
        let mut board = WifiBoard::new(Vec::new(), Vec::new()).with_seed(seed);
        [0; 2].map(|_| results(&mut board, &C3, &[call("load", C3.rng)]))
    };
    assert_eq!(two_starts(1), two_starts(1));
    assert_ne!(two_starts(1)[0], two_starts(1)[1]);
    assert_ne!(two_starts(1)[0], two_starts(2)[0]);
}

#[test]
fn the_watchdog_bites_unless_it_is_fed_with_the_key() {
    for at in [&C3, &C6] {
        let (wait, feed) = (call("ets_delay_us", 400_000), store(at.watchdog + 0x14, 1 << 31));
        let (lock, off) = (store(at.watchdog + 0x18, 0), store(at.watchdog, 0));
        let bite = |calls: &[Call]| {
            let reset = started(at, &[&watchdog(at), calls].concat()).run_until(9 * SECOND);
            let reset = reset.unwrap().inspect(|r| assert_eq!(r.cause, ResetCause::Watchdog));
            reset.map(|reset| (reset.at + MILLISECOND / 2) / MILLISECOND)
        };
        assert_eq!(bite(&[]), Some(1000));
        assert_eq!(bite(&[wait, feed, wait, feed]), Some(1800));
        assert_eq!(bite(&[lock, wait, feed, off]), Some(1000));
        assert_eq!(bite(&[wait, off]), None);
        // The first stage does nothing, and the second resets.
        let second = [store(at.watchdog + 8, 136_000), store(at.watchdog, 1 << 31 | 3 << 25)];
        assert_eq!(bite(&second), Some(2000));
    }
    let without_board = chip(&C3, &watchdog(&C3)).run_until(2 * SECOND);
    assert_eq!(without_board.unwrap_err().cause, Cause::Watchdog);
}

#[test]
fn time_pins_and_log_go_on_across_a_restart() {
    let life =
        [&print("up\n")[..], &pin(true), &[call("ets_delay_us", 1000), call("software_reset", 0)]];
    let mut board = started(&C3, &life.concat());
    let reset = board.run_until(SECOND).unwrap().unwrap();
    assert_eq!((reset.cause, reset.panic), (ResetCause::Software, None));
    assert_eq!(board.run_until(5 * MILLISECOND), Ok(None));
    board.start(chip(&C3, &life.concat()), 0x1_0000);
    assert_near(board.run_until(SECOND).unwrap().unwrap().at, 6 * MILLISECOND);

    let edges = board.take_pins(0)[0].edges().to_vec();
    assert_eq!(edges.len(), 4);
    edges.iter().zip([0, 1, 5, 6]).for_each(|(&at, ms)| assert_near(at, ms * MILLISECOND));
    let log = board.take_log();
    assert_eq!(log.iter().map(|line| &line.text[..]).collect::<Vec<_>>(), ["up", "up"]);
    assert_near(log[1].at, 5 * MILLISECOND);
}

#[test]
fn the_next_start_finds_the_reset_reason_and_only_the_persistent_variables() {
    let asks = [call("rtc_get_reset_reason", 0), call("load", RTC_RAM), call("load", RTC_RAM + 4)];
    let stores = [store(RTC_RAM, 7), store(RTC_RAM + 4, 8)];
    for (end, reason) in [(&[call("software_reset", 0)][..], 3), (&watchdog(&C3), 0x10)] {
        let mut board = started(&C3, &[&stores, end].concat());
        assert!(board.run_until(2 * SECOND).unwrap().is_some());
        assert_eq!(results(&mut board, &C3, &asks), [reason, 7, 0]);
        // A start without a reset is a power cycle.
        assert_eq!(results(&mut board, &C3, &asks), [1, 0, 0]);
    }
}

#[test]
fn a_frame_under_way_is_left_for_the_next_piece() {
    let pulse = [&pin(true)[..], &pin(false), &[call("ets_delay_us", 10)]].concat();
    let frame = [pulse.repeat(8), vec![call("ets_delay_us", 300)]].concat();
    let mut board = started(&C3, &frame.repeat(3));
    let mut pieces = Vec::new();
    while board.now() < 2 * MILLISECOND {
        board.run_until(board.now() + 7 * MICROSECOND).unwrap();
        pieces.extend(board.take_pins(50 * MICROSECOND));
    }
    assert_eq!(pieces.iter().map(|piece| piece.edges().len()).collect::<Vec<_>>(), [16; 3]);
    assert!(pieces.iter().all(|piece| piece.end() - piece.edges()[15] >= 50 * MICROSECOND));
}

#[test]
fn a_panic_is_reported_with_the_reset_after_it() {
    let panic = [
        print("before\n"),
        vec![call("rust_begin_unwind", 0)],
        print("panicked at a.rs\nno\nSTACKDUMP: 42"),
    ];
    let outcome = |before: &[Call], after: &[Call]| {
        let mut board = started(&C3, &[before, &panic.concat(), after].concat());
        // Slices so short that the message is printed over several.
        let ends = (1..100).map(|us| us * MICROSECOND).chain([9 * SECOND]);
        ends.map(|end| board.run_until(end)).find_map(Result::transpose).unwrap()
    };
    let message = "a.rs no".to_owned();
    let reset = outcome(&[], &[call("ets_delay_us", 200_000), call("software_reset", 0)]).unwrap();
    assert_eq!((reset.cause, reset.panic), (ResetCause::Software, Some(message.clone())));
    let reset = outcome(&watchdog(&C3), &[]).unwrap();
    assert_eq!((reset.cause, reset.panic), (ResetCause::Watchdog, Some(message.clone())));
    assert_eq!(outcome(&[], &[]).unwrap_err().cause, Cause::Panic(message));
}

#[test]
fn the_stack_peak_outlasts_a_restart_and_an_overflow_stops_the_run() {
    let mut board = WifiBoard::new(Vec::new(), Vec::new());
    results(&mut board, &C3, &[call("push", 1000)]);
    results(&mut board, &C3, &[call("push", 100)]);
    assert_eq!(board.peak_stack(), Some(Usage { used: 1016, size: STACK }));
    board.start(chip(&C3, &[call("push", STACK)]), 0x1_0000);
    let fault = board.run_until(9 * SECOND).unwrap_err();
    assert_eq!(fault.cause, Cause::StackOverflow { used: STACK + 16, size: STACK });
    assert_eq!(board.run_until(10 * SECOND), Err(fault));
}

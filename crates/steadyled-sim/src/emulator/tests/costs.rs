//! Expected cycles are summed from the table in `docs/simulation.md`.

use steadyled_wave::{MICROSECOND, MILLISECOND, Picos};

use super::{WFI, assembled, chip_with, elf, words};
use crate::emulator::costs::Meter;
use crate::emulator::layout::ESP32C3;
use crate::emulator::{Console, Costs, Emulator, Firmware};

const FLASH: u32 = 0x4200_0000;
const TABLE: u32 = 0x3fc9_0000;
const NOP: u32 = 0x13;

fn cycles_of(address: u32, code: &[u32], costs: Costs) -> u64 {
    let file = elf(address, &words(code), &[("main", address, 4 * code.len() as u32)]);
    let mut chip = Emulator::new(&Firmware::parse(&file).unwrap()).with_costs(costs).with_profile();
    // `s0`, `s1` and `s2`: a GPIO register, RAM, and flash.
    (chip.cpu.x[8], chip.cpu.x[9], chip.cpu.x[18]) = (0x6000_4004, TABLE, FLASH + 0x1000);
    chip.run_until(MILLISECOND).unwrap();
    assert_eq!(chip.cycle_profile(), [("main".to_owned(), chip.cycles())]);
    chip.cycles()
}

#[test]
fn each_instruction_has_its_cost() {
    for (name, instruction, cycles) in [
        ("nop", NOP, 1),
        ("sw zero, 0(s0)", 0x0004_2023, 8),
        ("lw t0, 0(s0)", 0x0004_2283, 10),
        ("sw zero, 0(s1)", 0x0004_a023, 1),
        ("lw t0, 0(s1)", 0x0004_a283, 1),
        ("j 8", 0x0080_006f, 3 - 1),
        ("beqz zero, 8", 0x0000_0463, 3 - 1),
        ("bnez zero, 8", 0x0000_1463, 1),
    ] {
        // A jump skips the `nop`.
        assert_eq!(
            cycles_of(super::CODE, &[instruction, NOP, WFI], Costs::new()),
            cycles + 2,
            "{name}"
        );
    }
}

#[test]
fn each_line_of_flash_code_or_data_misses_once() {
    let load = 0x0009_2283;
    let code = [&[load; 16][..], &[WFI]].concat();
    assert_eq!(cycles_of(FLASH, &code, Costs::new()), 17 + (3 + 1) * 338);
}

#[test]
fn the_cache_drops_the_least_recently_used_of_eight_and_is_emptied_on_time() {
    let mut cache = Meter::new(Costs::new().with_cache_emptied_every(MILLISECOND), &ESP32C3);
    let line = |number: u32| FLASH + number * 2048;
    let misses = [0, 1, 2, 3, 4, 5, 6, 7, 0, 8, 0, 2, 1].map(|n| cache.read(line(n), 4) / 338);
    assert_eq!(misses, [1, 1, 1, 1, 1, 1, 1, 1, 0, 1, 0, 0, 1]);
    assert_eq!((cache.advance(MILLISECOND - 1), cache.read(line(0), 4)), (MILLISECOND, 0));
    assert_eq!((cache.advance(MILLISECOND), cache.read(line(0), 4)), (2 * MILLISECOND, 338));
    assert_eq!(cache.read(line(0) + 62, 4), 2 * 338);
}

/// When a chip that makes these calls of `script.txt` has finished.
fn time_of(calls: &[[u32; 4]], costs: Costs) -> Picos {
    let rom = [("uart_tx_one_char", 0x4000_0068, 0), ("uart_tx_flush", 0x4000_0080, 0)];
    let mut chip =
        chip_with(&assembled(include_str!("listings/script.txt")), &rom).with_costs(costs);
    chip.memory.place(TABLE, &words(calls.as_flattened()));
    chip.cpu.x[8] = TABLE;
    chip.run_until(100 * MILLISECOND).unwrap();
    chip.cycles() * chip.cycle
}

#[test]
fn the_uart_console_sends_at_115200_baud_from_a_fifo_of_128_bytes() {
    let (byte, flush) = ([0x4000_0068, 0x41, 0, 0], [0x4000_0080, 0, 0, 0]);
    let in_bytes = |calls: &[[u32; 4]]| time_of(calls, Costs::new()) / 86_805_555;
    assert_eq!(in_bytes(&[byte; 70]), 0);
    assert_eq!(in_bytes(&[&[byte; 70][..], &[flush]].concat()), 69);
    assert_eq!(in_bytes(&[byte; 200]), 200 - 128);
}

#[test]
fn the_usb_port_shows_its_host_and_is_full_while_a_packet_leaves() {
    let [fifo, conf, flags] = [0x6004_3000, 0x6004_3004, 0x6004_3008];
    for (console, start_of_frame) in [(Console::Uart, 0), (Console::Usb, 2)] {
        let chip = chip_with(&words(&[WFI]), &[]).with_costs(Costs::new().with_console(console));
        let mut bus = chip.peripherals;
        assert_eq!(bus.peek(flags).unwrap() & 2, start_of_frame);
        super::peripherals::write(&mut bus, 0, &[(fifo, 0x41), (fifo, 0x42), (conf, 1)]);
        // 15 bytes at 12 Mbit/s.
        for (now, free) in [(9 * MICROSECOND, 0), (10 * MICROSECOND, 2)] {
            bus.advance(now);
            assert_eq!(bus.peek(conf), Some(free));
        }
    }
}

use steadyled_wave::MICROSECOND;

use super::{CODE, assembled, elf};
use crate::emulator::{Emulator, Firmware, LoadError};

const MAIN: (&str, u32, u32) = ("_ZN5blink4main17h0123456789abcdefE", CODE, 8);

fn valid() -> Vec<u8> {
    elf(CODE, &assembled(include_str!("listings/interrupt.txt")), &[MAIN])
}

#[test]
fn symbols_are_demangled_and_found_by_address() {
    let firmware = Firmware::parse(&valid()).unwrap();
    assert_eq!(firmware.symbol_at(CODE + 7).unwrap().name, "blink::main");
    assert_eq!(firmware.symbol_at(CODE + 8), None);
}

#[test]
fn other_files_are_named() {
    let with_machine = |machine| [&valid()[..18], &[machine], &valid()[19..]].concat();
    let nop = [1, 0];
    for (bytes, expected) in [
        (vec![], "not an ELF"),
        (vec![0xe9, 4, 2, 0x20], "flash image"),
        (with_machine(62), "x86-64"),
        (with_machine(94), "Xtensa"),
        (elf(0x4080_0000, &nop, &[("memcpy", 0x4000_04a4, 0)]), "ESP32-H2"),
        (elf(0x4080_0000, &nop, &[("memcpy", 0x4000_04bc, 0)]), "for the ESP32-C5"),
        (elf(0x4ff4_0000, &nop, &[("memcpy", 0x4fc0_026c, 0)]), "for the ESP32-P4"),
        (elf(0x4080_0000, &nop, &[("memcpy", 0x4000_0500, 0)]), "ROM of another chip"),
        (elf(0x8000_0000, &nop, &[MAIN]), "another RISC-V chip"),
        (elf(CODE, &nop, &[("memcpy", 0x4000_048c, 0)]), "ESP32-C2"),
        (elf(CODE, &nop, &[("call_start_cpu0", CODE, 2)]), "ESP-IDF"),
        (elf(CODE, &nop, &[]), "stripped"),
    ] {
        let message = Firmware::parse(&bytes).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn every_truncation_is_reported() {
    let bytes = valid();
    for length in 4..bytes.len() {
        let result = Firmware::parse(&bytes[..length]);
        assert!(matches!(result, Err(LoadError::Damaged(_))), "{length}: {result:?}");
    }
}

#[test]
fn mutated_files_load_and_run_without_a_panic() {
    let mut rng = fastrand::Rng::with_seed(2);
    let (mut refused, mut ran) = (0, 0);
    for _ in 0..2000 {
        let mut bytes = valid();
        for _ in 0..rng.usize(1..8) {
            let at = rng.usize(..bytes.len());
            bytes[at] = [0, 0xff, rng.u8(..)][rng.usize(..3)];
        }
        match Firmware::parse(&bytes) {
            Ok(firmware) => {
                ran += u32::from(Emulator::new(&firmware).run_until(50 * MICROSECOND).is_ok())
            }
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 100 && ran > 100, "{refused} refused, {ran} ran");
}

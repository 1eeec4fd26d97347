//! esp-hal's own drivers for buttons, the ADC, I2C, LEDC and their like.

use steadyled::Chip;
use steadyled_sim::emulator::{Cause, Costs, Emulator, Firmware};
use steadyled_wave::MILLISECOND;

use crate::support::*;

/// 1 V on each of the ADC's pins, two presses of the awaited button and three of the counted one.
fn wired(firmware: &Firmware) -> Emulator {
    let chip =
        (0..4).try_fold(Emulator::new(firmware), |chip, pin| chip.with_voltage(pin, 0, 1000));
    let presses = [(9, 60, 63), (9, 70, 77), (10, 58, 59), (10, 61, 62), (10, 71, 72)];
    presses.into_iter().fold(chip.unwrap(), |chip, (pin, from, to)| {
        chip.with_press(pin, from * MILLISECOND..to * MILLISECOND).unwrap()
    })
}

#[test]
#[ignore = "run by cargo xtask test"]
fn each_driver_gets_its_answer_in_its_time() {
    for firmware in on_each_chip("test-inputs") {
        let recording = run(&mut wired(&firmware), 80 * MILLISECOND);
        let log = log(&recording);
        println!("{log:#?}");
        let values = |name: &str| -> Vec<&str> {
            log.iter().filter_map(|line| line.strip_prefix(name)?.strip_prefix(": ")).collect()
        };
        let is_c3 = firmware.chip() == Chip::Esp32c3;
        let counts = if is_c3 { 1460 } else { 1018 };
        for (name, expected, tolerance) in [
            ("raw", &[counts][..], 0),
            ("basic", &[counts], 0),
            ("line", &[1000], 1),
            ("curve", &[1000], 5),
            // A start, the address with its answer, and a stop at 100 kHz, and the driver's work.
            ("i2c time", &[130], 20),
            // On the C6, esp-hal chooses the 80 MHz source and divides as if it had APB's 40 MHz.
            ("fade", &[if is_c3 { 8000 } else { 4000 }], 100),
            ("timer", &[2000], 50),
            ("celsius", &[25], 0),
            ("held", &[3000, 7000], 50),
            ("handler", &[3], 0),
        ] {
            let found: Vec<u32> = values(name).iter().map(|it| it.parse().unwrap()).collect();
            let is_near = |(a, b): (&u32, &u32)| a.abs_diff(*b) <= tolerance;
            assert!(
                found.len() == expected.len() && found.iter().zip(expected).all(is_near),
                "{name}"
            );
        }
        // The C3 does not tell which byte it was.
        let nack =
            format!("Err(AcknowledgeCheckFailed({}))", if is_c3 { "Unknown" } else { "Address" });
        assert_eq!(["i2c write", "i2c read", "i2c async"].map(values).concat(), [nack.as_str(); 3]);
        assert_eq!(["uart", "random differs"].map(values).concat(), ["hello", "true"]);
        assert_eq!(recording.pins.iter().map(|line| line.name()).collect::<Vec<_>>(), ["GPIO8"]);
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn skipping_the_waits_changes_nothing() {
    for firmware in on_each_chip("test-inputs") {
        for costs in [None, Some(Costs::new())] {
            let start = || costs.into_iter().fold(wired(&firmware), Emulator::with_costs);
            let [fast, slow] = [start(), start().without_fast_forward()].map(|mut chip| {
                let recording = run(&mut chip, 90 * MILLISECOND);
                assert_eq!(log(&recording).last(), Some(&"done"));
                (recording.log, recording.pins, chip.instructions(), chip.cycles())
            });
            assert_eq!(fast, slow);
        }
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn deep_sleep_ends_the_run_by_name() {
    for firmware in on_each_chip("test-inputs") {
        let mut chip = wired(&firmware).with_press(10, 75 * MILLISECOND..u64::MAX).unwrap();
        assert_eq!(chip.run_until(200 * MILLISECOND).unwrap_err().cause, Cause::Sleep);
    }
}

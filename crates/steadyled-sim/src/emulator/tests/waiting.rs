use steadyled_wave::{MICROSECOND, MILLISECOND, SECOND};

use super::{assembled, chip, elf};
use crate::Stalls;
use crate::emulator::{Cause, Costs, Emulator, Firmware};

/// Checks that skipping changes nothing, and gives the share of instructions skipped. With a chip's
/// costs, the same must hold for about the same share.
fn percent_skipped(listing: &str) -> u64 {
    let code = assembled(listing);
    let in_flash = elf(0x4200_0000, &code, &[("main", 0x4200_0000, code.len() as u32)]);
    let in_flash = Firmware::parse(&in_flash).unwrap();
    let costs = Costs::new().with_cache_emptied_every(1009 * MICROSECOND);
    let with_costs = percent_skipped_on(|| Emulator::new(&in_flash).with_costs(costs));
    let without = percent_skipped_on(|| chip(listing));
    assert!(with_costs.abs_diff(without) < 20, "{with_costs} against {without}");
    without
}

fn percent_skipped_on(chip: impl Fn() -> Emulator) -> u64 {
    let start = || {
        let mut chip = chip().with_profile().with_stalls(Stalls::random(
            3,
            300 * MICROSECOND,
            2 * MILLISECOND,
        ));
        // The timer's low word wraps 5 ms into the run.
        chip.now = (1 << 32) * 62_500 - 5 * MILLISECOND;
        chip
    };
    let (mut fast, mut slow) = (start(), start().without_fast_forward());
    for _ in 0..7 {
        let end = fast.now() + 1_700 * MICROSECOND + 1;
        assert_eq!((fast.run_until(end), slow.run_until(end)), (Ok(()), Ok(())));
        assert_eq!((&fast.cpu, fast.now()), (&slow.cpu, slow.now()));
        let stack = fast.cpu.x[2] - 4;
        assert_eq!(fast.memory.read(stack, 4), slow.memory.read(stack, 4));
    }
    assert_eq!(fast.recording().pins, slow.recording().pins);
    assert_eq!(fast.observer.profile, slow.observer.profile);
    assert_eq!(fast.profile(), [("main".to_owned(), slow.instructions())]);
    assert_eq!(fast.cycles(), slow.cycles());
    100 * fast.fast_forward.skipped / fast.instructions()
}

#[test]
fn timer_loops_are_skipped_without_a_trace() {
    assert!(percent_skipped(include_str!("listings/delay.txt")) > 70);
    assert!(percent_skipped(include_str!("listings/phase.txt")) > 70);
}

#[test]
fn loops_that_remember_their_rounds_are_run_in_full() {
    assert_eq!(percent_skipped(include_str!("listings/checksum.txt")), 0);
    assert_eq!(percent_skipped(include_str!("listings/counter.txt")), 0);
}

#[test]
fn a_delay_loop_toggles_its_pin_on_time() {
    let mut chip = chip(include_str!("listings/delay.txt"));
    chip.run_until(5 * MILLISECOND).unwrap();
    let pin = &chip.recording().pins[0];
    let edges: Vec<_> = pin.edges().iter().map(|at| at / (10 * MICROSECOND)).collect();
    assert_eq!((pin.name(), edges), ("GPIO2", vec![150, 300, 450]));
}

#[test]
fn polling_an_unmodelled_register_is_a_named_hang() {
    let mut chip = chip(include_str!("listings/poll.txt"));
    let fault = chip.run_until(SECOND).unwrap_err();
    assert_eq!(fault.cause, Cause::Hang { peripheral: "TWAI0", address: 0x6002_b000 });
    assert_eq!(chip.missing(), ["TWAI0"]);
}

use steadyled_wave::{MICROSECOND, MILLISECOND};

use super::{C6_DATA, WFI, assembled, c6_with, words};
use crate::Stalls;
use crate::emulator::Cause;
use crate::emulator::decode::decode;

#[test]
fn each_operation_gives_the_old_word_and_stores_its_result() {
    // On -3 in memory and 6 in the register, which is also the destination.
    for (bits, stored) in [
        (0x08a9_252f, 6),  // amoswap.w a0, a0, (s2)
        (0x00a9_252f, 3),  // amoadd.w a0, a0, (s2)
        (0x20a9_252f, -5), // amoxor.w a0, a0, (s2)
        (0x60a9_252f, 4),  // amoand.w a0, a0, (s2)
        (0x40a9_252f, -1), // amoor.w a0, a0, (s2)
        (0x80a9_252f, -3), // amomin.w a0, a0, (s2)
        (0xa0a9_252f, 6),  // amomax.w a0, a0, (s2)
        (0xc0a9_252f, 6),  // amominu.w a0, a0, (s2)
        (0xe0a9_252f, -3), // amomaxu.w a0, a0, (s2)
    ] {
        let mut chip = c6_with(&words(&[bits, WFI]));
        chip.memory.place(C6_DATA, &(-3_i32).to_le_bytes());
        chip.cpu.x[10] = 6;
        chip.run_until(MICROSECOND).unwrap();
        let word = chip.memory.read(C6_DATA, 4).unwrap();
        assert_eq!((chip.cpu.x[10] as i32, word as i32), (-3, stored), "{bits:#x}");
    }
}

#[test]
fn a_conditional_store_needs_an_unbroken_reservation_of_its_address() {
    let mut chip = c6_with(&assembled(include_str!("listings/reservation.txt")));
    chip.run_until(MICROSECOND).unwrap();
    assert_eq!(chip.cpu.x[10..16], [1, 0, 1, 1, 1, 7]);
}

#[test]
fn misaligned_and_reserved_forms_are_refused() {
    // lr.w, sc.w and amoadd.w at (s2)
    for bits in [0x1009_252f, 0x18a9_252f, 0x00a9_252f] {
        let mut chip = c6_with(&words(&[bits]));
        chip.cpu.x[18] += 2;
        let cause = chip.run_until(MICROSECOND).unwrap_err().cause;
        assert_eq!(cause, Cause::MisalignedAtomic(C6_DATA + 2));
    }
    // lr.w with a second source, amoadd.d, and an unassigned operation.
    for bits in [0x1019_252f, 0x00a9_352f, 0x30a9_252f] {
        assert_eq!(decode(bits, 0, true), None);
    }
}

#[test]
fn a_wait_for_a_lock_is_skipped_and_an_atomic_count_is_not() {
    for (listing, is_skipped) in [
        (include_str!("listings/lock.txt"), true),
        (include_str!("listings/atomic_counter.txt"), false),
        (include_str!("listings/reserved_counter.txt"), false),
    ] {
        let stalls = || Stalls::random(3, 30 * MICROSECOND, 200 * MICROSECOND);
        let start = || c6_with(&assembled(listing)).with_stalls(stalls());
        let (mut fast, mut slow) = (start(), start().without_fast_forward());
        for end in (1..20).map(|step| step * (MILLISECOND / 7)) {
            assert_eq!((fast.run_until(end), slow.run_until(end)), (Ok(()), Ok(())));
            assert_eq!((&fast.cpu, fast.instructions()), (&slow.cpu, slow.instructions()));
            assert_eq!(fast.memory.read(C6_DATA, 4), slow.memory.read(C6_DATA, 4));
        }
        assert_eq!(fast.fast_forward.skipped > fast.instructions() / 2, is_skipped);
    }
}

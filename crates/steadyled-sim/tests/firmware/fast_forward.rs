//! Skipping busy-waits changes nothing in real firmware, with or without atomic instructions.

use steadyled_sim::{
    Stalls,
    emulator::{Costs, Emulator},
};
use steadyled_wave::{MICROSECOND, MILLISECOND};

use crate::support::*;

#[test]
#[ignore = "run by cargo xtask test"]
fn edges_and_counts_are_those_of_a_full_run() {
    for firmware in
        ["rainbow", "test-lifecycle", "test-spi", "test-lanes"].into_iter().flat_map(on_each_chip)
    {
        let stalls = || Stalls::random(5, 300 * MICROSECOND, 3 * MILLISECOND);
        for costs in [None, Some(Costs::new().with_cache_emptied_every(1009 * MICROSECOND))] {
            let start = || {
                costs
                    .into_iter()
                    .fold(Emulator::new(&firmware), Emulator::with_costs)
                    .with_stalls(stalls())
            };
            let [fast, slow] = [start(), start().without_fast_forward()].map(|mut emulator| {
                (
                    run(&mut emulator, 70 * MILLISECOND).pins,
                    emulator.instructions(),
                    emulator.cycles(),
                )
            });
            assert!(fast.0[0].edges().len() > 1000 && fast == slow);
        }
    }
}

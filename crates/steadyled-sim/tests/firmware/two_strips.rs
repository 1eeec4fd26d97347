//! Two strips at once.

use steadyled::{ColorOrder, Model};
use steadyled_sim::{
    Stalls, VirtualStrip,
    emulator::{Costs, Emulator},
};
use steadyled_wave::{MICROSECOND, MILLISECOND, Span, frames};

use crate::support::*;

#[test]
#[ignore = "run by cargo xtask test"]
fn both_keep_the_promise_under_stalls() {
    for firmware in on_each_chip("test-two-strips") {
        for longest_us in [0, 40, 400, 50_000] {
            let stalls = Stalls::random(longest_us, longest_us * MICROSECOND, MILLISECOND);
            let recording =
                run(&mut Emulator::new(&firmware).with_stalls(stalls), 600 * MILLISECOND);
            let mut cut = 0;
            for (pin, model, leds) in [(4, Model::Ws2812bV5, 50), (5, Model::Ws2812b, 80)] {
                let strip = VirtualStrip::new(model, ColorOrder::GRB, leds);
                let latches = strip.watch(line(&recording, pin));
                for latch in &latches {
                    // Pixel i of frame k is (i + k, k, pin), so each names its place and its frame.
                    for (index, [r, g, b, _]) in strip.colors(latch).enumerate() {
                        let own = r == g.wrapping_add(index as u8) && b == pin;
                        assert!(
                            own || [r, g, b] == [0; 3],
                            "pin {pin}, LED {index}, {longest_us} us"
                        );
                    }
                    cut += usize::from(latch.bits != leds * 24);
                }
                assert!(latches.iter().filter(|latch| latch.bits == leds * 24).count() > 10);
            }
            assert_eq!(cut > 0, longest_us > 0);
        }
    }
}

/// The first strip has 25 us to spare. Filling the second's 144 words at once would take 12 of them.
#[test]
#[ignore = "run by cargo xtask test"]
fn starting_a_strip_masks_interrupts_only_for_short_steps() {
    for firmware in on_each_chip("test-two-strips") {
        let mut emulator = Emulator::new(&firmware).with_costs(Costs::new());
        // Set-up and its printing are over by then.
        run(&mut emulator, 30 * MILLISECOND);
        emulator = emulator.with_mask_watch();
        let recording = run(&mut emulator, 60 * MILLISECOND);
        assert!(frames(line(&recording, 5)).len() > 10);
        let masked = emulator.longest_masked();
        println!("masked for {}", Span(masked));
        assert!((2 * MICROSECOND..5 * MICROSECOND).contains(&masked));
    }
}

/// espressif/esp-idf#10368
#[test]
#[ignore = "run by cargo xtask test"]
fn they_start_together_and_hold_the_wake_lock_during_a_frame_only() {
    for firmware in on_each_chip("test-two-strips") {
        let recording = run(&mut Emulator::new(&firmware), 30 * MILLISECOND);
        assert_eq!(log(&recording), ["awake before: false, during: true, after: false"]);
        assert_eq!(frames(line(&recording, 4))[0].start, frames(line(&recording, 5))[0].start);
    }
}

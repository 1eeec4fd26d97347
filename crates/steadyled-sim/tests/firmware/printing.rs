//! esp-println masks interrupts while it prints. `docs/troubleshooting.md` gives the ways around it.

use steadyled_sim::emulator::{Console, Costs, Emulator};
use steadyled_wave::{MICROSECOND, MILLISECOND};

use crate::support::*;

#[test]
#[ignore = "run by cargo xtask test"]
fn printing_cuts_background_frames_unless_it_waits_for_them() {
    for firmware in on_each_chip("test-printing") {
        // A line has about 70 bytes, in a dozen pieces that are each a packet on USB.
        for (console, masked_us) in [(Console::Uart, 6000..7000), (Console::Usb, 200..500)] {
            let costs = Costs::new().with_console(console);
            let mut emulator = Emulator::new(&firmware).with_costs(costs);
            emulator.run_until(2 * MILLISECOND).unwrap();
            emulator = emulator.with_mask_watch();
            let recording = run(&mut emulator, 300 * MILLISECOND);
            let masked = emulator.longest_masked() / MICROSECOND;
            let mut reports = log(&recording);
            reports.retain(|line| line.ends_with(" cut"));
            println!("{console:?}: {masked} us, {reports:?}");
            assert!(masked_us.contains(&masked));
            assert_eq!(reports.len(), 6);
            for report in reports {
                let cut = if report.contains("at once") { ": 3 cut" } else { ": 0 cut" };
                assert!(report.ends_with(cut), "{report}");
            }
        }
    }
}

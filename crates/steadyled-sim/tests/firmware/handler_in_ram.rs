//! espressif/esp-idf#9487: all that the refill handler reaches is in RAM, however it is optimised.

use steadyled_sim::{
    Stalls,
    emulator::{Emulator, Firmware},
};
use steadyled_wave::{MICROSECOND, MILLISECOND, SECOND};

use crate::support::*;

fn watching_the_handler(firmware: &Firmware) -> Emulator {
    let symbols = firmware.symbols();
    let trap = symbols.iter().find(|symbol| symbol.name.ends_with("steadyled_rmt_trap")).unwrap();
    Emulator::new(firmware).with_handler_watch(trap.address)
}

#[test]
#[ignore = "run by cargo xtask test"]
fn refills_close_calls_resends_and_failures_stay_in_ram() {
    for firmware in on_each_chip("rainbow").chain([c3_firmware("rainbow-opt-s")]) {
        let stalls = Stalls::random(1, 600 * MICROSECOND, 150 * MICROSECOND);
        let mut emulator = watching_the_handler(&firmware).with_stalls(stalls).with_profile();
        let recording = run(&mut emulator, 3 * SECOND);
        assert_eq!(emulator.flash_use_in_handlers(), [], "{firmware:?}");

        // The stalls must have taken the handler down each of its paths.
        assert!(emulator.handler_entries() > 1000);
        assert!(emulator.profile().iter().any(|(symbol, _)| symbol.ends_with("careful_refill")));
        assert!(log(&recording).iter().any(|line| line.starts_with("the frame was cut")));
    }
}

#[test]
#[ignore = "run by cargo xtask test"]
fn an_async_strip_leaves_ram_only_to_wake_its_task() {
    for firmware in on_each_chip("test-lifecycle") {
        let mut emulator = watching_the_handler(&firmware);
        run(&mut emulator, 50 * MILLISECOND);
        let uses = emulator.flash_use_in_handlers();
        let users: Vec<_> =
            uses.iter().map(|&(_, pc)| &firmware.symbol_at(pc).unwrap().name).collect();
        assert!(users.iter().any(|name| name.ends_with("::wake")), "{users:?}");
        let ours = users.iter().filter(|name| name.contains("steadyled"));
        assert!(ours.into_iter().all(|name| name.contains("wake")), "{users:?}");
    }
}

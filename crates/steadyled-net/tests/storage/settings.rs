//! Saving, wear, and stores that are not as this release left them.

use embassy_futures::block_on;
use embassy_time::Instant;
use sequential_storage::{
    cache::Cache,
    map::{MapConfig, MapStorage},
};
use steadyled::FlashGate;
use steadyled_net::{
    boot::Bootloader,
    flash::Gated,
    layout::SETTINGS,
    record::{Key, Record},
    settings::InvalidSettings,
};

use crate::rig::*;

/// A device whose settings record another release wrote.
fn with_record(record: &[u8]) -> Rig {
    let (mut rig, gate) = (Rig::new(Bootloader::Plain), FlashGate::new(|_| {}));
    rig.boot_and_crash();
    let flash = Gated::new(&mut rig.flash, &gate);
    let mut map = MapStorage::new(flash, MapConfig::new(SETTINGS), Cache::new_uncached());
    block_on(map.store_item(&mut [0; 512], &(Key::Settings as u8), &record)).unwrap();
    rig
}

#[test]
fn a_slider_costs_a_save_every_45_s_and_one_once_it_rests() {
    let mut rig = Rig::set_up(Bootloader::Plain);
    let changes = rig.flash.changes();
    rig.boot(async |_, device| {
        // Ten minutes of sliding, then ten of an app that sends the same value again and again.
        for step in 0..4800 {
            device.state().update(|state| state.brightness = (step.min(2400) % 256) as u8);
            device.step(Instant::from_millis(250 * step)).await;
        }
        device.save_settings(settings("old")).await.unwrap();
    });
    assert_eq!(rig.load().1.brightness, 96);
    // Each is an item's header, its whole words, and perhaps its last bytes.
    assert!((2 * 14..=3 * 14).contains(&(rig.flash.changes() - changes)));
}

#[test]
fn however_often_the_state_changes_a_power_cut_loses_under_a_minute_and_the_flash_is_spared() {
    for period in [1, 4, 10] {
        let mut rig = Rig::set_up(Bootloader::Plain);
        let changes = rig.flash.changes();
        rig.boot(async |_, device| {
            for second in 0..3600u16 {
                device.state().update(|state| state.transition = second - second % period);
                device.step(Instant::from_secs(second.into())).await;
            }
        });
        assert!(rig.load().1.transition > 3600 - 60, "every {period} s");
        assert!(rig.flash.changes() - changes < 3 * (20 + 3600 / 45 + 10), "every {period} s");
    }
}

#[test]
fn bad_settings_are_neither_saved_nor_used() {
    let mut rig = Rig::set_up(Bootloader::Plain);
    rig.boot(async |_, device| {
        let result = device.save_settings(settings(" ")).await;
        assert_eq!(result, Err(InvalidSettings::Name.into()));
        assert!(device.settings.get() == settings("old"));
    });
    assert!(rig.load().0 == settings("old"));
}

#[test]
fn a_factory_reset_leaves_no_password_in_the_flash() {
    let mut rig = Rig::set_up(Bootloader::Plain);
    for saves in [1, 500] {
        rig.boot(async |_, device| {
            for number in 0..saves {
                device.save_settings(settings(&number.to_string())).await.unwrap();
            }
        });
        assert!(rig.holds("correct horse"));
        rig.boot(async |_, device| device.factory_reset().await.unwrap());
        assert!(!rig.holds("correct horse"));
        assert!(rig.load() == (Settings::factory(IDENTITY.mac), State::default()));
    }
}

#[test]
fn booting_leaves_a_newer_or_damaged_record_alone() {
    let flipped = with_record(&settings("old").encode(&[])).edited(|flash| flash[0x3f_0020] ^= 1);
    for mut rig in [with_record(b"\x02later"), with_record(b"\x01\x01\x09cut"), flipped] {
        let changes = rig.flash.changes();
        rig.boot(async |_, device| {
            assert!(device.settings.get() == Settings::factory(IDENTITY.mac));
            device.step(Instant::from_secs(1000)).await;
        });
        assert_eq!(rig.flash.changes(), changes);
        rig.save(settings("new"));
        assert!(rig.load().0 == settings("new"));
    }
}

#[test]
fn a_later_releases_fields_are_passed_over_and_kept() {
    // A new field, and a country that this release does not take.
    let later = b"\x63\x06future\x0d\x02?!";
    let mut rig = with_record(&[&settings("old").encode(&[])[..], later].concat());
    assert!(rig.load().0 == settings("old"));
    rig.boot(async |_, device| {
        for number in 0..1000 {
            device.save_settings(settings(&number.to_string())).await.unwrap();
        }
    });
    assert!(rig.holds("\x63\x06future") && !rig.holds("\x0d\x02?!"));
}

#[test]
fn another_firmwares_leftovers_do_not_block_set_up() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut rig = Rig::new(Bootloader::Plain).edited(|flash| {
            for page in flash[SETTINGS.start as usize..].chunks_mut(4096) {
                match random.u64(..=seed % 5) {
                    0 => random.fill(page),
                    1 => random.fill(&mut page[..2000]),
                    2 => random.fill(&mut page[100..2000]),
                    3 => page.fill(0),
                    _ => {}
                }
            }
        });
        rig.save(settings("new"));
        let found = rig.boot(async |_, device| {
            for number in 0..1100 {
                device.state().update(|state| state.transition = number);
                assert_eq!(device.save_state().await, Ok(()), "seed {seed}");
            }
            device.reload().await
        });
        assert!(found == settings("new"), "seed {seed}");
    }
}

//! Updates, refusals and rollback.

use embassy_futures::block_on;
use embassy_time::Instant;
use md5::{Digest, Md5};
use steadyled::{Chip, FlashGate};
use steadyled_net::{
    boot::Bootloader,
    flash::{self, StrictFlash},
    image::ImageError,
    layout::{self, SLOT_SIZE, Slot},
    storage::{self, StorageError, UpdateError},
};

use crate::rig::*;

/// esp-rs/esp-hal#5346
#[test]
fn slots_alternate_from_blank_otadata_and_the_running_one_is_never_written() {
    for bootloader in BOOTLOADERS {
        let mut rig = Rig::new(bootloader);
        for (mark, running) in [(1, Slot::First), (2, Slot::Second), (3, Slot::First)] {
            let before = rig.slot(running).to_vec();
            rig.update(&image(mark)).unwrap();
            assert!(rig.slot(running) == before);
            assert!(rig.slot(running.other()).starts_with(&image(mark)));
            assert_eq!(rig.boot_and_confirm(), running.other());
        }
    }
}

#[test]
fn otadata_that_no_bootloader_has_filled_in_still_leaves_a_way_back() {
    let mut rig = Rig::new(Bootloader::Plain);
    let gate = FlashGate::new(|_| {});
    block_on(async {
        let flash = flash::Gated::new(&mut rig.flash, &gate);
        upload(&Storage::open(flash, CHIP, Slot::First).await, &image(1)).await.unwrap();
    });
    assert_eq!([rig.boot_and_crash(), rig.boot_and_crash()], [Slot::Second, Slot::First]);
}

/// esphome/esphome#11300
#[test]
fn a_good_update_stays_and_one_that_crashes_is_rolled_back() {
    for bootloader in BOOTLOADERS {
        let mut rig = Rig::set_up(bootloader);
        rig.update(&image(1)).unwrap();
        assert_eq!(rig.boot_and_confirm(), Slot::Second);
        assert_eq!([rig.boot_and_crash(), rig.boot_and_crash()], [Slot::Second; 2]);

        rig.update(&image(2)).unwrap();
        assert_eq!(rig.boot_and_crash(), Slot::First);
        assert_eq!([rig.boot_and_crash(), rig.boot_and_crash()], [Slot::Second; 2]);
        assert!(rig.load().0 == settings("old"));
    }
}

#[test]
fn only_a_bootloader_can_roll_back_an_image_that_never_reaches_our_code() {
    for (bootloader, second) in BOOTLOADERS.into_iter().zip([Slot::Second, Slot::First]) {
        let mut rig = Rig::new(bootloader);
        rig.update(&image(1)).unwrap();
        let gate = FlashGate::new(|_| {});
        let mut flash = flash::Gated::new(&mut rig.flash, &gate);
        let mut start = || block_on(bootloader.choose(&mut flash, CHIP)).unwrap();
        assert_eq!([start(), start()], [Some(Slot::Second), Some(second)]);
    }
}

#[test]
fn a_new_image_confirms_itself_once_it_has_run_and_can_be_reached() {
    let mut rig = Rig::new(Bootloader::Plain);
    rig.update(&image(1)).unwrap();
    rig.boot(async |storage, device| {
        // It cannot join the saved network, so its portal is no proof.
        let home = steadyled_net::wifi::ScriptedRadio::NEIGHBOURHOOD[0].credentials();
        device.settings.update(|settings| settings.network = Some(home));
        device.network.update(|network| network.portal = true);
        device.step(Instant::from_secs(299)).await;
        assert!(!device.restart.signaled());
        device.step(Instant::from_secs(300)).await;
        assert!(device.restart.signaled() && !storage.is_confirmed());
    });
    assert_eq!(rig.boot_and_crash(), Slot::First);

    rig.update(&image(2)).unwrap();
    rig.boot(async |storage, device| {
        device.settings.update(|settings| settings.network = None);
        device.network.update(|network| network.portal = true);
        device.step(Instant::from_secs(4)).await;
        assert_eq!(upload(storage, &image(3)).await, Err(UpdateError::Unconfirmed));
        device.step(Instant::from_secs(5)).await;
        device.step(Instant::from_secs(300)).await;
        assert!(!device.restart.signaled());
    });
    assert_eq!(rig.boot_and_crash(), Slot::Second);
}

/// wled/WLED#4929
#[test]
fn each_refusal_says_why_and_leaves_the_old_image_and_settings() {
    let changed = |at: usize, bits: u8| {
        let mut image = image(1);
        image[at] ^= bits;
        image
    };
    let slot = SLOT_SIZE as usize;
    for (file, reason) in [
        (image_of(512, Chip::Esp32c6, 1), "for esp32c6, and this device is an esp32c3"),
        ([image_of(slot, CHIP, 1), vec![0]].concat(), "too large: it has 2031617 bytes"),
        ([image(1), vec![0]].concat(), "too long: the image in it ends after 8400"),
        (image(1)[..8399].to_vec(), "cut short after 8399"),
        (image(1)[..9].to_vec(), "cut short after 9"),
        (vec![], "empty"),
        (b"\x7fELF\x01".to_vec(), "ELF"),
        (b"<html>".to_vec(), "not an ESP32 firmware"),
        (changed(32, 0x62), "merged"),
        ([vec![0xff; 4096], image(1)].concat(), "merged"),
        (vec![0xe9; flash::SIZE], "merged"),
        (changed(1, 16), "17 segments"),
        (changed(23, 1), "no SHA-256"),
        (changed(28, 1), "a segment claims"),
        (changed(5000, 1), "checksum"),
        (changed(4, 1), "SHA-256"),
        (changed(8399, 1), "SHA-256"),
    ] {
        let mut rig = Rig::set_up(Bootloader::Plain);
        let before = rig.slot(Slot::First).to_vec();
        let error = rig.update(&file).unwrap_err().to_string();
        assert!(error.contains(reason), "{reason}: {error}");
        assert_eq!(rig.boot_and_crash(), Slot::First);
        assert!(rig.slot(Slot::First) == before && rig.load().0 == settings("old"));
    }
}

#[test]
fn an_image_may_fill_the_slot() {
    let mut rig = Rig::set_up(Bootloader::Plain);
    rig.update(&image_of(SLOT_SIZE as usize, CHIP, 1)).unwrap();
    assert_eq!(rig.boot_and_confirm(), Slot::Second);
    assert!(rig.load().0 == settings("old"));
}

#[test]
fn an_upload_must_match_its_size_and_md5_and_be_the_only_one() {
    let (mut rig, image) = (Rig::new(Bootloader::Plain), image(1));
    rig.boot(async |storage, _| {
        let mut update = storage.begin_update(8400).unwrap();
        assert_eq!(storage.begin_update(8400).err(), Some(UpdateError::Busy));
        update.write(&image[..5000]).await.unwrap();
        let short = UpdateError::Incomplete { received: 5000, size: 8400 };
        assert_eq!(update.finish().await, Err(short));

        let mut update = storage.begin_update(8400).unwrap();
        update.write(&image).await.unwrap();
        assert_eq!(update.write(&[0]).await, Err(UpdateError::Overrun { size: 8400 }));
        assert_eq!(update.finish().await, Err(UpdateError::Overrun { size: 8400 }));

        for (md5, result) in
            [(Md5::digest(&image).into(), Ok(())), ([0; 16], Err(UpdateError::Md5))]
        {
            let mut update = storage.begin_update(8400).unwrap();
            update.write(&image).await.unwrap();
            assert_eq!(update.finish_with_md5(md5).await, result);
        }
    });
    // The refused upload overwrote the accepted one, so that one's switch must be gone too.
    assert_eq!(rig.boot_and_crash(), Slot::First);
}

#[test]
fn the_image_is_judged_as_it_is_in_flash() {
    /// Has a bit in the second slot that does not stay written.
    struct Worn(Vec<u8>);
    impl AsRef<[u8]> for Worn {
        fn as_ref(&self) -> &[u8] {
            &self.0
        }
    }
    impl AsMut<[u8]> for Worn {
        fn as_mut(&mut self) -> &mut [u8] {
            self.0[Slot::Second.range().start as usize + 4] |= 1;
            &mut self.0
        }
    }
    let bytes = Rig::new(Bootloader::Plain).flash.bytes().to_vec();
    let (gate, fake) = (FlashGate::new(|_| {}), StrictFlash::new(Worn(bytes)));
    let result = block_on(async {
        let flash = flash::Gated::new(fake, &gate);
        let storage = storage::Storage::open(flash, CHIP, Slot::First).await;
        let mut update = storage.begin_update(8400)?;
        update.write(&image(1)).await.unwrap();
        update.finish().await
    });
    assert_eq!(result, Err(ImageError::Hash.into()));
}

#[test]
fn after_the_bootloader_has_passed_over_a_bad_slot_only_an_accepted_image_starts_from_it() {
    let mut rig = Rig::new(Bootloader::Plain);
    rig.update(&image(1)).unwrap();
    rig.boot_and_confirm();
    let mut rig = rig.edited(|flash| flash[Slot::Second.range().start as usize + 99] ^= 1);
    rig.update(&[image(2), vec![0; 4]].concat()).unwrap_err();
    assert_eq!(rig.boot_and_crash(), Slot::First);
    rig.update(&image(2)).unwrap();
    assert_eq!(rig.boot_and_confirm(), Slot::Second);
}

#[test]
fn nothing_is_written_under_another_partition_table() {
    let mut rig = Rig::new(Bootloader::Plain);
    rig.boot_and_crash();
    let mut rig = rig.edited(|flash| flash[layout::TABLE as usize + 2 * 32 + 10] = 0x14);
    let foreign = StorageError::ForeignTable;
    rig.boot(async |storage, device| {
        assert_eq!(upload(storage, &image(1)).await, Err(foreign.into()));
        assert_eq!(device.save_settings(settings("new")).await, Err(foreign));
        assert_eq!(device.factory_reset().await, Err(foreign));
    });
    assert_eq!(rig.flash.changes(), 0);
}

#[test]
fn an_update_tells_how_far_it_is() {
    let (mut rig, image) = (Rig::new(Bootloader::Plain), image(1));
    rig.boot(async |storage, _| {
        let mut update = storage.begin_update(8400).unwrap();
        update.write(&image[..4200]).await.unwrap();
        assert_eq!(storage.update_percent(), Some(39));
        drop(update);
        assert_eq!(storage.update_percent(), None);
        upload(storage, &image).await.unwrap();
        assert_eq!(storage.update_percent(), Some(100));
    });
}

//! The power fails at every erase and write, in every way that the fake knows.

use steadyled_net::{boot::Bootloader, layout::Slot};

use crate::rig::*;

/// Devices that run from either slot, under either bootloader, with the image that they run.
fn devices() -> impl Iterator<Item = (Rig, Slot)> {
    BOOTLOADERS.into_iter().flat_map(|bootloader| {
        [1, 2].map(|updates| {
            let mut rig = Rig::set_up(bootloader);
            for _ in 0..updates {
                rig.update(&image(1)).unwrap();
                rig.boot_and_confirm();
            }
            let running = rig.boot_and_crash();
            (rig, running)
        })
    })
}

/// The device boots image 1 or 2, has its settings, and takes image 3, with a way back.
fn recovers(rig: &mut Rig, old: Slot) -> Slot {
    let slot = rig.boot_and_confirm();
    assert!(rig.slot(slot).starts_with(&image(if slot == old { 1 } else { 2 })));
    assert!(rig.load().0 == settings("old"));
    rig.update(&image(3)).unwrap();
    assert_eq!(rig.boot_and_crash(), slot.other());
    assert!(rig.slot(slot.other()).starts_with(&image(3)));
    assert_eq!(rig.boot_and_crash(), slot);
    slot
}

#[test]
fn during_an_update_its_first_start_and_its_confirmation() {
    for (rig, old) in devices() {
        let mut outcomes = Vec::new();
        let work = |rig: &mut Rig| {
            rig.try_boot(async |storage, _| upload(storage, &image(2)).await);
            rig.try_boot(async |storage, _| storage.confirm().await);
        };
        let changes = rig.cut_everywhere(work, |rig| outcomes.push(recovers(rig, old)));
        assert!(changes >= 18 && outcomes.contains(&old) && outcomes.contains(&old.other()));
    }
}

#[test]
fn during_a_rollback() {
    for (mut rig, old) in devices() {
        rig.update(&image(2)).unwrap();
        rig.boot_and_crash();
        let changes = rig.cut_everywhere(
            |rig| _ = rig.try_boot(async |_, _| {}),
            |rig| {
                // A torn erase can wipe the mark of the first trial, and so grant one more.
                rig.boot_and_crash();
                assert_eq!(recovers(rig, old), old);
            },
        );
        assert_eq!(changes, 2);
    }
}

#[test]
fn during_the_first_start_and_update_after_a_cable_flash() {
    for bootloader in BOOTLOADERS {
        Rig::new(bootloader).cut_everywhere(
            |rig| _ = rig.try_boot(async |storage, _| upload(storage, &image(2)).await),
            |rig| {
                let slot = rig.boot_and_confirm();
                rig.update(&image(3)).unwrap();
                assert_eq!(rig.boot_and_confirm(), slot.other());
            },
        );
    }
}

fn numbered(number: u16) -> (Settings, State) {
    (settings(&number.to_string()), State { transition: number, ..State::default() })
}

async fn save_state(device: &Running<'_>, number: u16) {
    device.state().update(|state| *state = numbered(number).1);
    let _ = device.save_state().await;
}

/// More than a page of saves works, and a restart finds the last.
fn saves_again(rig: &mut Rig) {
    rig.boot(async |_, device| {
        for number in 5000..5040 {
            device.save_settings(numbered(number).0).await.unwrap();
            save_state(device, number).await;
        }
    });
    assert!(rig.load() == numbered(5039));
}

/// Saves one record until the log has come round, while the other stands still. The power fails in
/// the first saves, and in those at the first and last two turns of a page.
fn cut_saves(save: impl AsyncFn(&Running, u16)) {
    let mut rig = Rig::set_up(Bootloader::Plain);
    rig.boot(async |_, device| save_state(device, 9999).await);
    let (mut turns, mut old) = (0, rig.load());
    let mut before = rig.edited(|_| {});
    for number in 0.. {
        let changes = rig.flash.changes();
        rig.boot(async |_, device| save(device, number).await);
        let (turned, new) = (rig.flash.changes() - changes > 3, rig.load());
        turns += u32::from(turned);
        assert!(new != old);
        if number < 2 || turned && matches!(turns, 1 | 15..) {
            let work = |rig: &mut Rig| {
                rig.try_boot(async |_, device| save(device, number).await);
            };
            before.cut_everywhere(work, |rig| {
                let found = rig.load();
                assert!(found == old || found == new);
                // The log repairs itself at the next save, which must not cost the other record.
                rig.boot(async |_, device| save(device, number + 1).await);
                let after = rig.load();
                assert!(after != found && (after.0 == old.0 || after.1 == old.1));
                saves_again(rig);
            });
        }
        if turns == 16 {
            assert!(rig.flash.wear()[0x3f0] > 0, "the log has not come round");
            return;
        }
        (before, old) = (rig.edited(|_| {}), new);
    }
}

#[test]
fn during_a_save_of_the_settings() {
    cut_saves(async |device, number| {
        let _ = device.save_settings(numbered(number).0).await;
    });
}

#[test]
fn during_a_save_of_the_state() {
    cut_saves(save_state);
}

#[test]
fn during_the_first_save() {
    let factory = Settings::factory(IDENTITY.mac);
    Rig::new(Bootloader::Plain).cut_everywhere(
        |rig| _ = rig.try_boot(async |_, device| device.save_settings(settings("new")).await),
        |rig| {
            assert!([factory.clone(), settings("new")].contains(&rig.load().0));
            saves_again(rig);
        },
    );
}

#[test]
fn during_a_factory_reset() {
    let mut rig = Rig::set_up(Bootloader::Plain);
    saves_again(&mut rig);
    let allowed = [rig.load().0, Settings::factory(IDENTITY.mac)];
    rig.cut_everywhere(
        |rig| _ = rig.try_boot(async |_, device| device.factory_reset().await),
        |rig| {
            assert!(allowed.contains(&rig.load().0));
            rig.save(settings("new"));
            assert!(rig.load().0 == settings("new"));
        },
    );
}

#[test]
fn during_a_save_of_the_file_and_its_wipe() {
    let file = |mark: u8| vec![mark; 1 + 2047 * usize::from(mark)];
    let load = |rig: &mut Rig| rig.boot(async |storage, _| storage.load_file().await.unwrap());
    // Another firmware has left its own data there.
    let mut rig = Rig::set_up(Bootloader::Plain)
        .edited(|flash| fastrand::Rng::with_seed(1).fill(&mut flash[0x9000..0xe000]));
    for mark in 1..=3 {
        let (old, save) = (load(&mut rig), async |storage: &Storage<'_>, _: &Running<'_>| {
            storage.save_file(&file(mark)).await
        });
        let changes = rig.cut_everywhere(
            |rig| _ = rig.try_boot(save),
            |rig| {
                assert!([&old, &file(mark)].contains(&&load(rig)));
                rig.boot(async |storage, _| storage.save_file(b"again").await.unwrap());
                assert_eq!(load(rig), b"again");
            },
        );
        assert!(changes >= 4);
        rig.boot(save).unwrap();
    }
    assert!(
        rig.boot(async |storage, _| storage.save_file(&file(4)).await)
            .unwrap_err()
            .to_string()
            .contains("full")
    );
    assert_eq!(load(&mut rig), file(3));
    rig.boot(async |_, device| device.factory_reset().await.unwrap());
    assert!(load(&mut rig).is_empty());
}

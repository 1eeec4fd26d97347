//! The fake flash, and the gate before it.

use std::{
    cell::Cell,
    pin::pin,
    task::{Context, Waker},
};

use embedded_storage::nor_flash::{NorFlash, ReadNorFlash};
use embedded_storage_async::nor_flash::NorFlash as _;
use steadyled::FlashGate;
use steadyled_net::flash::{Gated, Refused, StrictFlash, Tear};

#[test]
fn the_fake_refuses_what_a_chip_would_get_wrong() {
    let mut flash = StrictFlash::new(vec![0xff; 8192]);
    flash.write(4, &[1; 4]).unwrap();
    assert_eq!(flash.write(4, &[0; 4]), Err(Refused::NotErased(4)));
    assert_eq!(flash.write(10, &[0; 4]), Err(Refused::Misaligned(10)));
    assert_eq!(flash.read(0, &mut [0; 3]), Err(Refused::Misaligned(0)));
    assert_eq!(flash.erase(0, 100), Err(Refused::Misaligned(0)));
    assert_eq!(flash.erase(4096, 12288), Err(Refused::OutOfBounds(4096)));
    assert_eq!(flash.misuse(), Some(Refused::NotErased(4)));

    flash.cut_power_after(1, Tear::FirstHalf);
    flash.erase(0, 4096).unwrap();
    assert_eq!(flash.write(0, &[7; 4]), Err(Refused::PowerOff));
    assert_eq!(flash.erase(0, 4096), Err(Refused::PowerOff));
    assert_eq!(flash.bytes()[..5], [7, 7, 0xff, 0xff, 0xff]);
    assert_eq!(flash.wear()[..2], [1, 0]);
}

#[test]
fn each_sector_and_each_short_write_waits_for_the_frame() {
    let (gate, accesses) = (FlashGate::new(|_| {}), Cell::new(0));
    let fake = StrictFlash::with_hook(vec![0; 8192], |_, _, _| accesses.set(accesses.get() + 1));
    let mut flash = Gated::new(fake, &gate);
    let mut work = pin!(async {
        flash.erase(0, 8192).await.unwrap();
        flash.write(0, &[1; 3072]).await.unwrap();
    });
    let mut poll = || _ = work.as_mut().poll(&mut Context::from_waker(Waker::noop()));
    for done in 0..5 {
        gate.enter();
        (0..10).for_each(|_| poll());
        assert_eq!(accesses.get(), done);
        gate.leave();
        poll();
        assert_eq!(accesses.get(), done + 1);
    }
}

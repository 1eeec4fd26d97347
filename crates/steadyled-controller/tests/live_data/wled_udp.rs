use steadyled_controller::{
    live::Source,
    wled_udp::{Ignored, WledReceiver},
};

use crate::SENDER;

type Rig = crate::Rig<WledReceiver>;

const BLACK: [u8; 4] = [0; 4];

#[test]
fn each_protocol_puts_its_colours_where_wled_does() {
    for (packet, expected) in [
        (&[1, 2, 1, 10, 20, 30, 200, 9, 9, 9, 0][..], [BLACK, [10, 20, 30, 0]]),
        (&[2, 2, 1, 2, 3, 9, 9], [[1, 2, 3, 0], BLACK]),
        (&[2, 2, 1, 2, 3, 4, 5, 6, 7, 8, 9], [[1, 2, 3, 0], [4, 5, 6, 0]]),
        (&[3, 2, 1, 2, 3, 4, 5, 6, 7, 8], [[1, 2, 3, 4], [5, 6, 7, 8]]),
        (&[4, 2, 0, 1, 1, 2, 3], [BLACK, [1, 2, 3, 0]]),
        (&[5, 2, 0, 1, 1, 2, 3, 4], [BLACK, [1, 2, 3, 4]]),
    ] {
        let mut rig = Rig::new(2, 4);
        rig.send(packet).unwrap();
        rig.wait(100);
        assert_eq!(rig.shown().unwrap(), expected, "{packet:?}");
    }
}

#[test]
fn a_dnrgb_frame_of_several_packets_is_shown_whole() {
    let (mut rig, mut rng) = (Rig::new(1000, 3), fastrand::Rng::with_seed(1));
    for _ in 0..10 {
        let (bytes, before): (Vec<u8>, _) = ((0..3000).map(|_| rng.u8(..)).collect(), rig.shown());
        // LedFx and SignalRGB fill a packet with 489 LEDs.
        for (first, data) in (0u16..).step_by(489).zip(bytes.chunks(3 * 489)) {
            assert!(rig.shown() == before, "shown before its end");
            rig.send(&[&[4, 1], &first.to_be_bytes(), data].concat()).unwrap();
        }
        assert!(rig.shown().unwrap().iter().flat_map(|led| &led[..3]).eq(&bytes));
        rig.wait(25);
    }
}

#[test]
fn the_second_byte_says_how_long_the_colours_stay() {
    let mut rig = Rig::new(2, 3);
    for seconds in [1, 60] {
        rig.send(&[2, seconds, 7, 7, 7]).unwrap();
        rig.wait(1000 * u64::from(seconds) - 1);
        assert_eq!(rig.runs(), [7, 0]);
        rig.wait(1);
        assert_eq!(rig.shown(), None);
    }
    rig.send(&[2, 255, 7, 7, 7]).unwrap();
    rig.wait(1_000_000_000);
    rig.send(&[1, 255, 1, 8, 8, 8]).unwrap();
    assert_eq!(rig.runs(), [7, 8], "a change keeps the rest");
    rig.send(&[4, 0]).unwrap();
    assert_eq!(rig.shown(), None);
}

#[test]
fn colours_that_stay_for_ever_keep_no_other_sender_out() {
    let mut rig = Rig::new(2, 3);
    rig.send(&[2, 255, 1, 1, 1, 1, 1, 1]).unwrap();
    rig.from = [192, 0, 2, 2].into();
    let first = Source { protocol: "UDP", address: SENDER.into() };
    assert_eq!(rig.send(&[2, 0]), Err(Ignored::Busy(first)));
    rig.wait(2500);
    assert_eq!(rig.runs(), [1]);
    rig.send(&[2, 1, 2, 2, 2]).unwrap();
    assert_eq!(rig.runs(), [2, 0]);
}

#[test]
fn refusals_name_their_cause() {
    let mut rig = Rig::new(2, 3);
    for (bytes, why) in [
        (&[2][..], Ignored::Truncated),
        (&[4, 1, 0], Ignored::Truncated),
        (&[0, 1, 2, 3], Ignored::Protocol(0)),
        (br#"{"on":false}"#, Ignored::Protocol(b'{')),
        (&[4, 1, 0, 2, 9, 9, 9], Ignored::Elsewhere),
    ] {
        assert_eq!((rig.send(bytes), rig.shown()), (Err(why), None));
    }
}

#[test]
fn damaged_packets_do_not_panic_and_refused_ones_change_nothing() {
    let taken = Rig::new(35, 3).count_taken_when_damaged(4, |rng, _| {
        let mut bytes = vec![rng.u8(1..=5), rng.u8(..4), 0];
        bytes.extend((0..rng.usize(..200)).map(|_| rng.u8(..50)));
        bytes
    });
    assert!((8000..18_000).contains(&taken), "{taken}");
}

use steadyled_controller::{
    artnet::{ArtNetReceiver, Ignored, Invalid, Node, Packet, Poll},
    live::Source,
};

use crate::SENDER;

type Rig = crate::Rig<ArtNetReceiver>;

// As the Art-Net 4 specification lays them out.
const SYNC: &[u8] = b"Art-Net\0\x00\x52\x00\x0e\0\0";
const POLL: &[u8] = b"Art-Net\0\x00\x20\x00\x0e\0\0";

fn dmx(sequence: u8, universe: u16, slots: &[u8]) -> Vec<u8> {
    let (universe, length) = (universe.to_le_bytes(), (slots.len() as u16).to_be_bytes());
    [&b"Art-Net\0\x00\x50\x00\x0e"[..], &[sequence, 0], &universe, &length, slots].concat()
}

#[test]
fn any_strip_takes_its_leds_from_universes_of_either_size() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (channels, size, used, most) in
        [(3, 510, 510, 4096), (3, 512, 512, 4096), (4, 510, 512, 3072)]
    {
        for leds in [1, 128, 170, 171, 300, most] {
            let (mut rig, first) = (Rig::new(leds, channels), rng.u16(1..32_000));
            (rig.patch.artnet_universe, rig.patch.universe_size) = (first, size);
            let bytes: Vec<u8> = (0..leds * channels).map(|_| rng.u8(..)).collect();
            for (universe, slots) in (first..).zip(bytes.chunks(used)) {
                assert_eq!(rig.shown(), None, "shown before its end");
                let padded = [slots, &vec![0xee; 512 - slots.len()]].concat();
                rig.send(&dmx(0, universe, if rng.bool() { slots } else { &padded })).unwrap();
            }
            for other in [first - 1, first + bytes.chunks(used).len() as u16] {
                assert_eq!(rig.send(&dmx(0, other, &[0; 2])), Err(Ignored::Elsewhere));
            }
            assert!(rig.shown().unwrap().iter().flat_map(|led| &led[..channels]).eq(&bytes));
        }
    }
}

#[test]
fn frames_wait_for_artsync_until_it_has_been_missing_for_4_s() {
    let mut rig = Rig::new(10, 3);
    assert_eq!(rig.send(SYNC), Err(Ignored::Elsewhere));
    rig.send(&dmx(0, 0, &[1; 30])).unwrap();
    rig.send(SYNC).unwrap();
    rig.send(&dmx(0, 0, &[2; 30])).unwrap();
    rig.wait(400);
    rig.from = [192, 0, 2, 2].into();
    let first = Source { protocol: "Art-Net", address: SENDER.into() };
    assert_eq!(rig.send(SYNC), Err(Ignored::Busy(first)));
    assert_eq!(rig.runs(), [1]);
    rig.from = SENDER.into();
    rig.send(SYNC).unwrap();
    assert_eq!(rig.runs(), [2]);
    for (level, shown) in [(3, 2), (4, 4)] {
        rig.wait(2000);
        rig.send(&dmx(0, 0, &[level; 30])).unwrap();
        assert_eq!(rig.runs(), [shown]);
    }
}

#[test]
fn late_packets_are_dropped_across_the_wrap_and_a_sender_need_not_count() {
    let mut rig = Rig::new(1, 3);
    let steps =
        [(254, true), (1, true), (255, false), (1, true), (0, true), (250, true), (9, true)];
    for (level, (sequence, is_taken)) in (1..).zip(steps) {
        let outcome = rig.send(&dmx(sequence, 0, &[level; 4]));
        assert_eq!((outcome.is_ok(), rig.runs() == [level]), (is_taken, is_taken), "{sequence}");
    }
}

#[test]
fn a_poll_is_answered_during_a_show_unless_it_is_for_other_universes() {
    let (mut rig, other) = (Rig::new(300, 3), [192, 0, 2, 2].into());
    rig.patch.artnet_universe = 0x100;
    rig.send(&dmx(0, 0x100, &[1; 2])).unwrap();
    rig.from = other;
    let targeted = |top_and_bottom: &[u8]| [&POLL[..12], b"\x20\0", top_and_bottom].concat();
    for (poll, is_answered) in [
        (POLL.to_vec(), true),
        (targeted(b"\x02\x00\x01\x01"), true),
        (targeted(b"\x02\x00\x01\x02"), false),
        (targeted(b"\x00\xff\x00\x00"), false),
    ] {
        assert_eq!(rig.send(&poll).is_ok(), is_answered);
        assert_eq!(rig.receiver.poll.take(), is_answered.then_some(Poll(other)));
    }
}

#[test]
fn replies_name_each_universe_once_and_end_their_names() {
    let name = "Café of the garden, west".replace("garden", "gärdén").parse().unwrap();
    let (address, mac) = ([192, 0, 2, 7].into(), [2, 3, 4, 5, 6, 7]);
    let node = Node { name, address, mac, universes: 0x1fe..0x205, is_live: false };
    let mut named = Vec::new();
    for (index, reply) in (1..).zip((0..).map_while(|number| node.reply(number))) {
        assert_eq!(reply[..16], *b"Art-Net\0\x00\x21\xc0\x00\x02\x07\x36\x19");
        assert_eq!((&reply[201..207], reply[211]), (&mac[..], index));
        let text = |bytes| std::ffi::CStr::from_bytes_until_nul(bytes).unwrap().to_str().unwrap();
        assert_eq!([text(&reply[26..44]), text(&reply[44..108])], ["Café of the gär", &node.name]);
        let sub_net = u16::from(reply[18]) << 8 | u16::from(reply[19]) << 4;
        named.extend(reply[190..][..reply[173].into()].iter().map(|&it| sub_net | u16::from(it)));
    }
    assert!(named.into_iter().eq(node.universes));
}

#[test]
fn refusals_name_their_cause() {
    for (bytes, why) in [
        (&SYNC[..11], Invalid::Truncated { has: 11, needs: 12 }),
        (&dmx(0, 0, &[0; 4])[..17], Invalid::Truncated { has: 17, needs: 18 }),
        (&dmx(0, 0, &[0; 4])[..21], Invalid::Truncated { has: 21, needs: 22 }),
        (&dmx(0, 0, &[0; 514]), Invalid::Slots(514)),
        (&dmx(0, 0, &[]), Invalid::Slots(0)),
        (b"Art-Not\0\x00\x52\x00\x0e", Invalid::Name),
        (b"Art-Net\0\x00\x21\x00\x0e", Invalid::Operation(0x2100)),
    ] {
        assert_eq!(Packet::parse(bytes), Err(why));
    }
}

#[test]
fn damaged_packets_do_not_panic_and_refused_ones_change_nothing() {
    let taken = Rig::new(200, 3).count_taken_when_damaged(18, |rng, _| {
        let data = dmx(rng.u8(..), rng.u16(..2), &vec![rng.u8(..); rng.usize(1..=512)]);
        [SYNC, POLL, &data, &data][rng.usize(..4)].to_vec()
    });
    assert!((5000..15_000).contains(&taken), "{taken}");
}

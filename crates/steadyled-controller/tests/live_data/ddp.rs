use steadyled_controller::{
    ddp::{DdpReceiver, Ignored, Invalid, Packet},
    live::Source,
};

use crate::SENDER;

type Rig = crate::Rig<DdpReceiver>;

const DATA: u8 = 0x40;
const PUSH: u8 = 0x41;
const RGB: u8 = 0x0b;
/// RGB, with the bit of a vendor's own type.
const HYPERION: u8 = 0x8b;

fn packet(flags: u8, sequence: u8, kind: u8, offset: u32, data: &[u8]) -> Vec<u8> {
    let length = (data.len() as u16).to_be_bytes();
    [&[flags, sequence, kind, 1], &offset.to_be_bytes()[..], &length, data].concat()
}

/// Ten LEDs of one grey, as the `index`th piece of a frame.
fn piece(flags: u8, sequence: u8, index: u32, level: u8) -> Vec<u8> {
    packet(flags, sequence, RGB, 30 * index, &[level; 30])
}

#[test]
fn data_types_give_the_width_of_an_led() {
    let data = [1, 2, 3, 4, 5, 6, 7, 8];
    let (rgb, rgbw) = ([[1, 2, 3, 0], [4, 5, 6, 0]], [[1, 2, 3, 4], [5, 6, 7, 8]]);
    for (kind, on_rgb, on_rgbw) in [
        (0x00, rgb, rgbw),
        (0x01, rgb, rgb),
        (0x0b, rgb, rgb),
        (0x1b, rgbw, rgbw),
        (HYPERION, rgb, rgb),
        // With no type, or no size.
        (0x03, rgb, rgbw),
        (0x08, rgb, rgb),
        (0x18, rgbw, rgbw),
        // With 24 and 32 bits a pixel.
        (0x0d, rgb, rgb),
        (0x1e, rgbw, rgbw),
    ] {
        for (channels, expected) in [(3, on_rgb), (4, on_rgbw)] {
            let mut rig = Rig::new(2, channels);
            rig.send(&packet(PUSH, 0, kind, 0, &data)).unwrap();
            assert_eq!(rig.shown().unwrap(), expected, "type {kind:#x}, {channels} channels");
        }
    }
}

#[test]
fn a_timecode_is_not_taken_for_data() {
    let mut rig = Rig::new(1, 3);
    rig.send(b"\x51\x01\x0b\x01\0\0\0\0\0\x03\xde\xad\xbe\xef\x0a\x14\x1e").unwrap();
    assert_eq!(rig.shown().unwrap(), [[10, 20, 30, 0]]);
}

#[test]
fn refusals_name_their_cause() {
    for (bytes, why) in [
        (&b"\x41\0\x0b\x01\0\0\0\0\0"[..], Invalid::Truncated { has: 9, needs: 10 }),
        (b"\x41\0\x0b\x01\0\0\0\0\0\x03ab", Invalid::Truncated { has: 12, needs: 13 }),
        (b"\x51\0\x0b\x01\0\0\0\0\0\x03abc", Invalid::Truncated { has: 13, needs: 17 }),
        (b"\x81\0\x0b\x01\0\0\0\0\0\0", Invalid::Version(2)),
        (b"\x42\0\0\xfb\0\0\0\0\0\0", Invalid::NotData),
        (b"\x41\0\0\xfa\0\0\0\0\0\x02{}", Invalid::Destination(250)),
        (b"\x41\0\x0c\x01\0\0\0\0\0\0", Invalid::DataType(0x0c)),
    ] {
        assert_eq!(Packet::parse(bytes), Err(why));
    }
}

#[test]
fn a_broadcast_push_shows_what_came_before_and_takes_no_idle_strip() {
    let (mut rig, push) = (Rig::new(20, 3), packet(PUSH, 0, 0, 0, &[]));
    assert_eq!(rig.send(&push), Err(Ignored::Elsewhere));
    assert_eq!(rig.send(&packet(PUSH, 0, RGB, u32::MAX, &[1; 3])), Err(Ignored::Elsewhere));
    for level in 1..5 {
        rig.send(&piece(DATA, 0, 0, level)).unwrap();
        rig.send(&piece(DATA, 0, 1, level)).unwrap();
        rig.wait(500);
        // Until its first push, this looks like a sender that has none.
        assert_eq!(rig.runs(), [(level - 1).max(1)]);
        rig.send(&push).unwrap();
        assert_eq!(rig.runs(), [level]);
    }
}

#[test]
fn a_sender_that_never_pushes_and_covers_part_of_the_strip_is_learnt() {
    let mut rig = Rig::new(50, 3);
    for level in 1..10 {
        rig.send(&piece(DATA, 0, 0, level)).unwrap();
        assert!(rig.runs().is_empty() || rig.runs() == [level - 1, 0]);
        rig.send(&piece(DATA, 0, 1, level)).unwrap();
        assert!(level < 7 || rig.runs() == [level, 0]);
        rig.wait(25);
    }
}

#[test]
fn a_sender_of_changes_alone_is_learnt() {
    let mut rig = Rig::new(30, 3);
    for level in 1..30 {
        rig.send(&piece(PUSH, 0, u32::from(level % 3), level)).unwrap();
        assert_eq!(rig.runs().contains(&level), level >= 16);
        rig.wait(25);
    }
}

#[test]
fn a_lone_change_is_shown_and_silence_brings_the_effect_back() {
    let mut rig = Rig::new(30, 3);
    rig.send(&packet(PUSH, 0, RGB, 0, &[1; 90])).unwrap();
    rig.send(&piece(PUSH, 0, 1, 2)).unwrap();
    rig.wait(100);
    assert_eq!(rig.runs(), [1, 2, 1]);
    rig.wait(2399);
    assert!(rig.shown().is_some());
    rig.wait(1);
    assert!(rig.shown().is_none());

    rig.send(&piece(PUSH, 0, 2, 3)).unwrap();
    assert!(rig.shown().is_none(), "the old show came back");
    rig.wait(100);
    assert_eq!(rig.runs(), [0, 3]);
}

#[test]
fn a_second_sender_waits_for_the_first_to_fall_silent() {
    let mut rig = Rig::new(10, 3);
    rig.send(&piece(PUSH, 0, 0, 1)).unwrap();
    rig.from = [192, 0, 2, 2].into();
    let first = Source { protocol: "DDP", address: SENDER.into() };
    assert_eq!(rig.send(&piece(PUSH, 0, 0, 2)), Err(Ignored::Busy(first)));
    rig.wait(2500);
    rig.send(&piece(PUSH, 0, 0, 2)).unwrap();
    assert_eq!(rig.runs(), [2]);
}

#[test]
fn late_packets_and_copies_are_dropped_across_the_wrap() {
    let mut rig = Rig::new(10, 3);
    rig.send(&piece(PUSH, 1, 0, 1)).unwrap();
    for sequence in [1, 15, 12] {
        assert_eq!(rig.send(&piece(PUSH, sequence, 0, 9)), Err(Ignored::Stale));
    }
    rig.wait(25);
    rig.send(&piece(PUSH, 1, 0, 2)).unwrap();
    assert_eq!(rig.runs(), [2], "a sender need not count");
}

#[test]
fn any_cut_into_packets_gives_the_same_frames() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let (leds, channels) = (rng.usize(1..=2000), rng.usize(3..=4));
        let (pushes, counts_frames) = (rng.bool(), rng.bool());
        let (mut rig, mut count) = (Rig::new(leds, channels), 0);
        for frame in 0..3 {
            let bytes: Vec<u8> = (0..leds * channels).map(|_| rng.u8(..)).collect();
            let (size, before) = (rng.usize(1..=1440).max(leds / 10), rig.shown());
            for (index, data) in bytes.chunks(size).enumerate() {
                assert!(rig.shown() == before, "shown before its end");
                let flags = if pushes && (index + 1) * size >= bytes.len() { PUSH } else { DATA };
                count = if counts_frames { frame + 1 } else { count % 15 + 1 };
                rig.send(&packet(flags, count, 0, (index * size) as u32, data)).unwrap();
            }
            let shown = rig.shown().unwrap();
            assert!(shown.iter().flat_map(|led| &led[..channels]).eq(&bytes));
            rig.wait(25);
        }
    }
}

#[test]
fn lost_packets_never_mix_two_frames() {
    let mut rng = fastrand::Rng::with_seed(2);
    for pushes in [true, false] {
        let (mut rig, mut count, mut whole_frames) = (Rig::new(40, 3), 0, 0);
        for level in (1..=255).cycle().take(5000) {
            let mut whole = true;
            for index in 0..4 {
                count = count % 15 + 1;
                if rng.u8(..10) == 0 {
                    whole = false;
                    continue;
                }
                let flags = if pushes && index == 3 { PUSH } else { DATA };
                rig.send(&piece(flags, count, index, level)).unwrap();
                assert!(rig.runs().len() <= 1, "torn: {:?}", rig.runs());
            }
            assert!(!whole || rig.runs() == [level]);
            whole_frames += u32::from(whole);
            rig.wait(25);
        }
        assert!((3000..3600).contains(&whole_frames));
    }
}

#[test]
fn damaged_packets_do_not_panic_and_refused_ones_change_nothing() {
    let taken = Rig::new(35, 3).count_taken_when_damaged(10, |rng, _| {
        piece(DATA | rng.u8(..2), rng.u8(..16), rng.u32(..5), rng.u8(..))
    });
    assert!((5000..15_000).contains(&taken), "{taken}");
}

/// As OpenRGB sends a frame of 600 LEDs: one number for the frame, and a push in every packet.
fn openrgb(frame: u8) -> [Vec<u8>; 2] {
    [(0, 1440), (1440, 360)].map(|(at, bytes)| packet(PUSH, frame % 16, 1, at, &vec![frame; bytes]))
}

#[test]
fn a_sender_that_pushes_with_every_packet_is_shown_from_its_first_frame() {
    let mut rig = Rig::new(600, 3);
    for frame in 0..40 {
        let ([first, second], before) = (openrgb(frame), rig.runs());
        rig.send(&first).unwrap();
        assert_eq!(rig.runs(), before, "shown before its end");
        rig.send(&second).unwrap();
        assert_eq!(rig.runs(), [frame]);
        rig.wait(40);
    }
}

#[test]
fn the_halves_of_two_such_frames_are_not_joined() {
    let mut rig = Rig::new(600, 3);
    openrgb(1).iter().for_each(|packet| rig.send(packet).unwrap());
    rig.send(&openrgb(2)[0]).unwrap();
    rig.send(&openrgb(3)[1]).unwrap();
    assert_eq!(rig.runs(), [1]);
}

#[test]
fn the_first_channel_takes_the_strip_out_of_a_larger_show() {
    // xLights with Keep Channel Numbers gives a controller at channel 3001 the offset 3000.
    let mut rig = Rig::new(2, 3);
    let kept = packet(PUSH, 0, RGB, 3000, &[1, 2, 3, 4, 5, 6]);
    assert_eq!(rig.send(&kept), Err(Ignored::Elsewhere));
    rig.patch.first_channel = 3001;
    assert_eq!(rig.send(&packet(PUSH, 0, RGB, 2994, &[9; 6])), Err(Ignored::Elsewhere));
    rig.send(&kept).unwrap();
    assert_eq!(rig.shown().unwrap(), [[1, 2, 3, 0], [4, 5, 6, 0]]);
    rig.send(&packet(PUSH, 0, RGB, 2998, &[9, 9, 6, 5, 4, 3, 2, 1, 9])).unwrap();
    assert_eq!(rig.shown().unwrap(), [[6, 5, 4, 0], [3, 2, 1, 0]]);
}

#[test]
fn a_strip_too_long_for_white_adds_it_to_the_colours_even_across_packets() {
    let (mut rig, bytes) = (Rig::new(4096, 3), [10, 20, 250, 7].repeat(4096));
    for (offset, data) in (0..).step_by(1439).zip(bytes.chunks(1439)) {
        rig.send(&packet(DATA, 0, 0x1b, offset, data)).unwrap();
    }
    assert!(rig.shown().unwrap() == [[17, 27, 255, 0]; 4096]);
}

use steadyled_controller::{
    ddp::DdpReceiver,
    e131::{Data, E131Receiver, Ignored, Invalid, Packet, Synchronization},
    live::{Arrival, Receiver},
};

type Rig = crate::Rig<E131Receiver>;

const PREVIEW: u8 = 0x80;
const TERMINATED: u8 = 0x40;
const FORCE_SYNC: u8 = 0x20;

// Packets as PyPI's `sacn` makes them. The data packet's source name and slots are left out.
const DATA_HEAD: &str = "001000004153432d45312e3137000000726e00000004\
                         000102030405060708090a0b0c0d0e0f725800000002";
const DATA_TAIL: &str = "961f1a07200102720b02a100000001020100";
const SYNC: &str = "001000004153432d45312e3137000000702100000008\
                    000102030405060708090a0b0c0d0e0f700b00000001091f1a0000";

fn bytes(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

fn sacn_data(slots: [u8; 512]) -> Vec<u8> {
    [bytes(DATA_HEAD), vec![0; 64], bytes(DATA_TAIL), slots.to_vec()].concat()
}

fn sync(sequence: u8) -> Vec<u8> {
    let mut packet = bytes(SYNC);
    packet[44] = sequence;
    packet
}

/// One source's settings.
#[derive(Clone, Copy)]
pub struct Sender {
    pub cid: u8,
    pub priority: u8,
    pub sync_address: u16,
    pub options: u8,
    pub start_code: u8,
}

pub const PLAIN: Sender =
    Sender { cid: 0, priority: 100, sync_address: 0, options: 0, start_code: 0 };
pub const SYNCED: Sender = Sender { sync_address: 7962, ..PLAIN };

impl Sender {
    pub fn grey(self, universe: u16, sequence: u8, level: u8) -> Vec<u8> {
        self.slots(universe, sequence, [level; 512])
    }

    fn slots(self, universe: u16, sequence: u8, slots: [u8; 512]) -> Vec<u8> {
        let mut packet = sacn_data(slots);
        let ([s1, s0], [u1, u0]) = (self.sync_address.to_be_bytes(), universe.to_be_bytes());
        packet[108..115].copy_from_slice(&[self.priority, s1, s0, sequence, self.options, u1, u0]);
        (packet[22], packet[125]) = (self.cid, self.start_code);
        packet
    }

    /// Sends two universes, with the level as their number too.
    fn frame(self, rig: &mut Rig, level: u8) {
        (1..=2).for_each(|universe| rig.send(&self.grey(universe, level, level)).unwrap());
    }
}

#[test]
fn reads_what_sacn_writes() {
    let (cid, slots) = (std::array::from_fn(|at| at as u8), std::array::from_fn(|at| at as u8));
    let expected = Data {
        cid,
        priority: 150,
        sync_address: Some(7962),
        sequence: 7,
        preview: false,
        terminated: false,
        force_sync: true,
        universe: 258,
        start_code: 0,
        slots: &slots,
    };
    assert_eq!(Packet::parse(&sacn_data(slots)), Ok(Packet::Data(expected)));
    let expected = Synchronization { cid, sequence: 9, address: 7962 };
    assert_eq!(Packet::parse(&bytes(SYNC)), Ok(Packet::Sync(expected)));
}

#[test]
fn refusals_name_their_cause() {
    for (at, byte, why) in [
        (4, b'B', Invalid::Preamble),
        (21, 8, Invalid::Kind),
        (17, 0, Invalid::Lengths),
        (39, 0, Invalid::Lengths),
        (116, 0, Invalid::Lengths),
        (124, 2, Invalid::Lengths),
        (118, 0, Invalid::Format),
        (108, 201, Invalid::Priority(201)),
        (113, 0xfa, Invalid::Universe(64_002)),
    ] {
        let mut packet = sacn_data([0; 512]);
        packet[at] = byte;
        assert_eq!(Packet::parse(&packet), Err(why), "byte {at}");
    }
    for whole in [sacn_data([0; 512]), sync(0)] {
        for cut in 0..whole.len() {
            assert!(matches!(Packet::parse(&whole[..cut]), Err(Invalid::Truncated { .. })));
        }
    }
}

#[test]
fn a_short_universe_is_taken() {
    let mut packet = PLAIN.grey(1, 0, 5)[..132].to_vec();
    for (at, value) in [(16, 0x7074u16), (38, 0x705e), (115, 0x7011), (123, 7)] {
        packet[at..at + 2].copy_from_slice(&value.to_be_bytes());
    }
    let mut rig = Rig::new(2, 3);
    rig.send(&packet).unwrap();
    assert_eq!(rig.shown().unwrap(), [[5, 5, 5, 0]; 2]);
}

#[test]
fn any_strip_takes_170_or_128_leds_from_each_universe() {
    let mut rng = fastrand::Rng::with_seed(1);
    for leds in [1, 128, 129, 170, 171, 300, 2000] {
        for (channels, each) in [(3, 170), (4, 128)] {
            let (mut rig, mut expected) = (Rig::new(leds, channels), Vec::<u8>::new());
            let first = rng.u16(2..60_000);
            let end = first + leds.div_ceil(each) as u16;
            rig.patch.first_universe = first;
            for universe in first..end {
                assert_eq!(rig.shown(), None, "shown before its end");
                let slots = std::array::from_fn(|_| rng.u8(..));
                expected.extend(&slots[..each * channels]);
                rig.send(&PLAIN.slots(universe, 0, slots)).unwrap();
            }
            for other in [first - 1, end] {
                assert_eq!(rig.send(&PLAIN.grey(other, 0, 0)), Err(Ignored::Elsewhere(other)));
            }
            let shown = rig.shown().unwrap();
            assert!(shown.iter().flat_map(|led| &led[..channels]).eq(&expected[..leds * channels]));
        }
    }
}

#[test]
fn with_universes_of_512_slots_an_led_may_lie_in_two() {
    let (mut rig, mut rng) = (Rig::new(400, 3), fastrand::Rng::with_seed(5));
    rig.patch.universe_size = 512;
    let universes: [[u8; 512]; 3] = std::array::from_fn(|_| std::array::from_fn(|_| rng.u8(..)));
    for (universe, slots) in (1..).zip(universes) {
        assert_eq!(rig.shown(), None, "shown before its end");
        rig.send(&PLAIN.slots(universe, 0, slots)).unwrap();
    }
    let shown = rig.shown().unwrap();
    assert!(shown.iter().flat_map(|led| &led[..3]).eq(&universes.as_flattened()[..1200]));
}

#[test]
fn the_sequence_rule_drops_a_step_of_minus_19_to_0() {
    for last in [0, 10, 128, 255u8] {
        for step in -128..=127i8 {
            let mut rig = Rig::new(1, 3);
            rig.send(&PLAIN.grey(1, last, 1)).unwrap();
            let outcome = rig.send(&PLAIN.grey(1, last.wrapping_add_signed(step), 2));
            assert_eq!(outcome.is_err(), step > -20 && step <= 0, "{last} and {step}");
        }
    }
}

#[test]
fn a_lost_universe_skips_its_frame() {
    let mut rig = Rig::new(300, 3);
    PLAIN.frame(&mut rig, 1);
    for (universe, level, shown) in [(2, 2, 1), (1, 3, 1), (1, 4, 1), (2, 4, 4)] {
        rig.send(&PLAIN.grey(universe, level, level)).unwrap();
        assert_eq!(rig.runs(), [shown]);
    }
}

#[test]
fn data_waits_for_synchronisation_once_some_has_come() {
    let mut rig = Rig::new(300, 3);
    SYNCED.frame(&mut rig, 1);
    assert_eq!(rig.runs(), [1]);
    rig.send(&sync(1)).unwrap();
    SYNCED.frame(&mut rig, 2);
    rig.wait(1000);
    assert_eq!(rig.send(&sync(1)), Err(Ignored::Stale));
    let mut other_address = sync(2);
    other_address[46] += 1;
    assert_eq!(rig.send(&other_address), Err(Ignored::Elsewhere(7963)));
    assert_eq!(rig.runs(), [1]);
    rig.send(&sync(2)).unwrap();
    assert_eq!(rig.runs(), [2]);
    PLAIN.frame(&mut rig, 3);
    assert_eq!(rig.runs(), [3]);
}

#[test]
fn when_synchronisation_stops_the_source_s_option_decides() {
    for (options, expected) in [(FORCE_SYNC, [1, 1, 4, 5]), (0, [1; 4])] {
        let (mut rig, sender) = (Rig::new(300, 3), Sender { options, ..SYNCED });
        sender.frame(&mut rig, 1);
        rig.send(&sync(1)).unwrap();
        for (level, expected) in (2..).zip(expected) {
            rig.wait(1000);
            sender.frame(&mut rig, level);
            assert_eq!(rig.runs(), [expected]);
        }
        rig.send(&sync(2)).unwrap();
        assert_eq!(rig.runs(), [5]);
    }
}

#[test]
fn the_highest_priority_has_a_universe_until_it_ends_or_falls_silent() {
    let (equal, higher) = (Sender { cid: 1, ..PLAIN }, Sender { cid: 2, priority: 101, ..PLAIN });
    let mut rig = Rig::new(300, 3);
    PLAIN.frame(&mut rig, 1);
    assert_eq!(rig.send(&equal.grey(1, 9, 9)), Err(Ignored::Outranked(100)));
    higher.frame(&mut rig, 2);
    assert_eq!(rig.send(&PLAIN.grey(1, 9, 9)), Err(Ignored::Outranked(101)));
    assert_eq!(rig.runs(), [2]);

    rig.send(&Sender { options: TERMINATED, ..higher }.grey(1, 3, 9)).unwrap();
    rig.send(&PLAIN.grey(1, 4, 4)).unwrap();
    rig.wait(2499);
    assert_eq!(rig.runs(), [4, 2]);
    rig.send(&PLAIN.grey(1, 5, 5)).unwrap();
    assert_eq!(rig.send(&PLAIN.grey(2, 5, 5)), Err(Ignored::Outranked(101)));
    rig.wait(1);
    rig.send(&PLAIN.grey(2, 5, 5)).unwrap();
    assert_eq!(rig.runs(), [5]);
}

#[test]
fn only_the_source_ends_its_show_and_the_effect_is_back_at_once() {
    let (mut rig, ending) = (Rig::new(300, 3), Sender { options: TERMINATED, ..PLAIN });
    PLAIN.frame(&mut rig, 1);
    let stranger = Sender { cid: 1, priority: 200, ..ending };
    assert_eq!(rig.send(&stranger.grey(2, 2, 9)), Err(Ignored::Outranked(100)));
    rig.send(&ending.grey(1, 2, 9)).unwrap();
    assert_eq!(rig.runs(), [1]);
    rig.send(&ending.grey(2, 2, 9)).unwrap();
    assert_eq!(rig.shown(), None);
}

#[test]
fn previews_and_other_start_codes_are_not_shown_and_keep_no_show_alive() {
    let mut rig = Rig::new(1, 3);
    rig.send(&PLAIN.grey(1, 1, 1)).unwrap();
    rig.wait(2000);
    let preview = Sender { options: PREVIEW, ..PLAIN };
    assert_eq!(rig.send(&preview.grey(1, 2, 9)), Err(Ignored::Preview));
    let priorities = Sender { start_code: 0xdd, ..PLAIN };
    assert_eq!(rig.send(&priorities.grey(1, 3, 9)), Err(Ignored::StartCode(0xdd)));
    assert_eq!(rig.runs(), [1]);
    rig.wait(500);
    assert_eq!(rig.shown(), None);
}

#[test]
fn e131_and_ddp_take_turns() {
    let (mut rig, mut ddp) = (Rig::new(1, 3), DdpReceiver::default());
    let mut send_ddp = |rig: &mut Rig| {
        let bytes = b"\x41\0\x0b\x01\0\0\0\0\0\x03\x02\x02\x02";
        ddp.receive(Arrival { bytes, from: rig.from, at: rig.now() }, rig.patch, &mut rig.live)
    };
    rig.send(&PLAIN.grey(1, 1, 1)).unwrap();
    assert!(send_ddp(&mut rig).is_err());
    rig.wait(2500);
    send_ddp(&mut rig).unwrap();
    assert!(matches!(rig.send(&PLAIN.grey(1, 2, 1)), Err(Ignored::Busy(_))));
    assert_eq!(rig.runs(), [2]);
}

#[test]
fn damaged_packets_do_not_panic_and_refused_ones_change_nothing() {
    let taken = Rig::new(300, 3).count_taken_when_damaged(126, |rng, count| match rng.u16(..4) {
        0 => sync(count as u8),
        universe => SYNCED.grey(universe, count as u8, rng.u8(..)),
    });
    assert!((4000..15_000).contains(&taken), "{taken}");
}

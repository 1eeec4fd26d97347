//! The reader of WebSocket frames, on RFC 6455's examples and on seeded input.

mod properties;

use properties::{ROOM, read};
use steadyled_net::http::{Broken, websocket::Ending};

const LOST: Ending = Ending::Broken(Broken::Lost);

#[test]
fn the_rfcs_masked_frame_is_read_and_what_it_forbids_ends_the_socket() {
    let hello = b"\x81\x85\x37\xfa\x21\x3d\x7f\x9f\x4d\x51\x58";
    assert_eq!(read(hello), (vec![b"Hello".to_vec()], LOST));
    for (bytes, ending) in [
        (&b"\x88\x80\0\0\0\0"[..], Ending::NORMAL),
        (b"\x81\x05Hello", Ending::PROTOCOL_ERROR),
        (b"\x80\x80\0\0\0\0", Ending::PROTOCOL_ERROR),
        (b"\x01\x80\0\0\0\0\x81\x80\0\0\0\0", Ending::PROTOCOL_ERROR),
        (b"\x83\x80\0\0\0\0", Ending::PROTOCOL_ERROR),
        (b"\xc1\x80\0\0\0\0", Ending::PROTOCOL_ERROR),
        (b"\x89\xfe\0\x7e\0\0\0\0", Ending::PROTOCOL_ERROR),
        // These are refused before any of their payload.
        (b"\x81\xfe\x01\x2d\0\0\0\0", Ending::TOO_BIG),
        (b"\x82\xff\xff\xff\xff\xff\xff\xff\xff\xff\0\0\0\0", Ending::TOO_BIG),
    ] {
        assert_eq!(read(bytes), (vec![], ending), "{bytes:x?}");
    }
}

#[test]
fn messages_come_whole_however_they_are_cut_and_damage_never_panics() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..2000 {
        let message: Vec<u8> = (0..random.usize(1..=ROOM)).map(|_| random.u8(..)).collect();
        let (mut bytes, pieces) = (Vec::new(), message.chunks(random.usize(1..=ROOM)));
        let last = pieces.len() - 1;
        for (at, piece) in pieces.enumerate() {
            if random.u8(..4) == 0 {
                bytes.extend(b"\x89\x81\0\0\0\0p");
            }
            let (mask, length) = (random.u32(..).to_le_bytes(), piece.len() as u16);
            bytes.extend([
                u8::from(at == last) << 7 | u8::from(at == 0),
                0x80 | length.min(126) as u8,
            ]);
            bytes.extend(length.to_be_bytes().iter().filter(|_| length > 125).chain(&mask));
            bytes.extend(piece.iter().zip(mask.iter().cycle()).map(|(byte, mask)| byte ^ mask));
        }
        assert_eq!(read(&bytes), (vec![message], LOST));
        assert!(read(&bytes[..random.usize(..bytes.len())]).0.is_empty());
        let at = random.usize(..bytes.len().min(12));
        bytes[at] = random.u8(..);
        read(&bytes);
    }
}

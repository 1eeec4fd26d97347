//! What is in the flash of devices in use. No release may change the bytes in this file.

use sha2::{Digest, Sha256};
use steadyled_net::{
    boot::Bootloader,
    image::{ImageError, Verifier},
    layout,
};

use crate::rig::*;

#[test]
fn the_partition_table_is_the_csvs_and_never_changes() {
    // What ESP-IDF's gen_esp32part.py makes of firmware/partitions.csv.
    let expected = "
        aa50010200900000005000006e76730000000000000000000000000000000000
        aa50010000e00000002000006f74616461746100000000000000000000000000
        aa5000100000010000001f006f74615f30000000000000000000000000000000
        aa5000110000200000001f006f74615f31000000000000000000000000000000
        aa50010600003f000000010073657474696e6773000000000000000000000000
        ebebffffffffffffffffffffffffffff30b8ce6bb9ae7a99ef97fb4b9dd8b7f2";
    assert_eq!(layout::table()[..], hex(expected));

    let csv = concat!(env!("CARGO_MANIFEST_DIR"), "/../../firmware/partitions.csv");
    let csv = std::fs::read_to_string(csv).unwrap();
    let mut rows = Vec::new();
    for line in csv.lines().filter(|line| !line.starts_with('#')) {
        let cells: Vec<_> = line.split(',').map(str::trim).collect();
        let [name, kind, subtype, offset, size] = cells[..] else { panic!("{line}") };
        let kind = match (kind, subtype) {
            ("app", "ota_0") => [0, 0x10],
            ("app", "ota_1") => [0, 0x11],
            ("data", "ota") => [1, 0],
            ("data", "nvs") => [1, 2],
            ("data", "undefined") => [1, 6],
            _ => panic!("{line}"),
        };
        let place =
            [offset, size].map(|it| u32::from_str_radix(&it[2..], 16).unwrap().to_le_bytes());
        let name = format!("{name:\0<20}");
        rows.extend([&[0xaa, 0x50], &kind, place.as_flattened(), name.as_bytes()].concat());
    }
    assert_eq!(rows, layout::table()[..160]);
}

#[test]
fn otadata_is_what_esp_idf_reads() {
    // The sequence, a blank label, the state, and the CRC as ESP-IDF's otatool.py computes it.
    let entry =
        |sequence, state, crc| hex(&format!("{sequence} {} {state} {crc}", "ff".repeat(20)));
    let mut rig = Rig::new(Bootloader::Plain);
    rig.update(&image(1)).unwrap();
    assert_eq!(rig.flash.bytes()[0xe000..][..32], entry("01000000", "02000000", "9a984347"));
    assert_eq!(rig.flash.bytes()[0xf000..][..32], entry("02000000", "00000000", "7437f655"));
    rig.boot_and_crash();
    rig.boot_and_crash();
    assert_eq!(rig.flash.bytes()[0xf000..][..32], entry("02000000", "04000000", "7437f655"));
}

fn verify(file: &[u8], piece: usize) -> Result<(), ImageError> {
    let mut verifier = Verifier::new(CHIP);
    file.chunks(piece).try_for_each(|bytes| verifier.push(bytes))?;
    verifier.finish()
}

#[test]
fn any_whole_image_passes_in_any_pieces_and_no_damaged_one_does() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..3000 {
        let (mut file, mut checksum) = (image(0)[..24].to_vec(), 0xef);
        file[1] = random.u8(1..=16);
        for segment in 0..file[1] {
            let mut data = if segment == 0 { hex("3254cdab") } else { Vec::new() };
            data.extend((0..4 * random.usize(..9)).map(|_| random.u8(..)));
            checksum = data.iter().fold(checksum, |sum, byte| sum ^ byte);
            file.extend([random.u32(..), data.len() as u32].map(u32::to_le_bytes).concat());
            file.extend(data);
        }
        file.resize(file.len() | 15, 0);
        file.push(checksum);
        file.extend(Sha256::digest(&file));
        assert_eq!(verify(&file, random.usize(1..99)), Ok(()));

        let at = random.usize(..file.len());
        match random.u8(..3) {
            0 => file[at] ^= random.u8(1..),
            1 => file.truncate(at),
            _ => file.insert(at, random.u8(..)),
        }
        assert_eq!(verify(&file, random.usize(1..99)), Err(verify(&file, 9999).unwrap_err()));
    }
}

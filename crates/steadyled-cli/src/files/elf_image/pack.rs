//! Lays a program out as an image: a header, segments, a checksum and a SHA-256. Compares images.

use std::{collections::VecDeque, ops::Range};

use anyhow::{Context, Result, bail};
use sha2::{Digest, Sha256};
use steadyled_net::layout::SLOT_SIZE;

use super::elf::{Program, damaged};

const MAGIC: u8 = 0xe9;
const HEADER: usize = 24;
/// The header's byte that counts the segments.
const SEGMENT_COUNT: usize = 1;
const SEGMENT_HEADER: usize = 8;
const MOST_SEGMENTS: usize = 16;
/// The cache maps the flash in pages of this size, or of a fraction of it.
const PAGE: usize = 0x1_0000;
const DESCRIPTOR_MAGIC: [u8; 4] = 0xabcd_5432_u32.to_le_bytes();
const DESCRIPTOR_SIZE: usize = 256;
/// The app descriptor's field for the SHA-256 of the ELF file. Some tools leave it zero.
const ELF_HASH: Range<usize> = 144..176;

struct Segment {
    address: usize,
    data: Vec<u8>,
}

pub fn is_image(file: &[u8]) -> bool {
    file.starts_with(&[MAGIC])
}

/// `file` is the ELF file that `program` came from.
pub fn pack(program: &Program<'_>, file: &[u8]) -> Result<Vec<u8>> {
    let facts = &program.chip.facts().image;
    check_size(program.sections.iter().map(|section| section.1.len() as u64).sum())?;
    let (mapped, loaded): (Vec<_>, Vec<_>) = (program.sections.iter().copied())
        .partition(|(address, _)| facts.flash_windows.iter().any(|range| range.contains(address)));
    let (mut mapped, loaded) = (join(&mapped, true)?, join(&loaded, false)?);

    let described = mapped.iter().position(|segment| {
        segment.data.starts_with(&DESCRIPTOR_MAGIC) && segment.data.len() >= DESCRIPTOR_SIZE
    });
    let described = described.context(
        "it has no app descriptor, so the bootloader would not start it; add \
         `esp_bootloader_esp_idf::esp_app_desc!();` to the program",
    )?;
    mapped.swap(0, described);
    if mapped.len() > 2 || mapped[0].address % PAGE != HEADER + SEGMENT_HEADER {
        bail!(
            "the bootloader cannot map its code and constants; link it with esp-hal's \
             linkall.x"
        );
    }
    mapped[0].data[ELF_HASH].copy_from_slice(&Sha256::digest(file));

    let segments = arrange(mapped, loaded.into(), facts.misses_short_tails);
    if segments.len() > MOST_SEGMENTS {
        let count = segments.len();
        bail!("it has {count} segments, and the bootloader takes {MOST_SEGMENTS}");
    }
    let image = write(program, &segments);
    check_size(image.len() as u64).map(|()| image)
}

fn check_size(bytes: u64) -> Result<()> {
    if bytes > SLOT_SIZE.into() {
        bail!("it is too large: it needs {bytes} bytes, and a slot has {SLOT_SIZE}");
    }
    Ok(())
}

/// Joins neighbouring sections into segments of whole words. A page of flash is mapped as one, so
/// there the gaps within a page are filled too.
fn join(sections: &[(u32, &[u8])], is_mapped: bool) -> Result<Vec<Segment>> {
    let mut segments: Vec<Segment> = Vec::new();
    let mut end = 0_u32;
    for &(address, data) in sections {
        if address < end {
            return Err(damaged(format!("two sections overlap at {address:#x}")));
        }
        let shares_page = is_mapped && address as usize / PAGE == end as usize / PAGE;
        match segments.last_mut() {
            Some(last) if address - end < 4 || shares_page => {
                last.data.resize(address as usize - last.address, 0);
                last.data.extend(data);
            }
            _ if !address.is_multiple_of(4) => {
                bail!("its section at {address:#x} does not start on a word");
            }
            _ => segments.push(Segment { address: address as usize, data: data.into() }),
        }
        end = (address.checked_add(data.len() as u32))
            .ok_or_else(|| damaged("a section passes the last address"))?;
    }
    for segment in &mut segments {
        segment.data.resize(segment.data.len().next_multiple_of(4), 0);
    }
    Ok(segments)
}

/// The segments in the image's order. A mapped one lies at the same place in a page of the image as
/// in a page of memory, and what is loaded into RAM fills the room before it.
fn arrange(
    mapped: Vec<Segment>,
    mut loaded: VecDeque<Segment>,
    misses_short_tails: bool,
) -> Vec<Segment> {
    /// A bootloader that misses short tails leaves out a segment's last page if less than this lies in it.
    const SHORTEST_TAIL: usize = 0x24;

    let mut segments = Vec::new();
    // Where the next segment's data would start.
    let mut position = HEADER + SEGMENT_HEADER;
    for mut segment in mapped {
        while let room @ 1.. = segment.address.wrapping_sub(position) % PAGE {
            // A filler needs a header, and something in it.
            let length = if room > SEGMENT_HEADER { room } else { room + PAGE } - SEGMENT_HEADER;
            let filler = match loaded.pop_front() {
                Some(mut ram) if ram.data.len() > length => {
                    let data = ram.data.split_off(length);
                    loaded.push_front(Segment { address: ram.address + length, data });
                    ram
                }
                Some(ram) => ram,
                None => Segment { address: 0, data: vec![0; length] },
            };
            position += filler.data.len() + SEGMENT_HEADER;
            segments.push(filler);
        }
        if misses_short_tails {
            let tail = (position + segment.data.len()) % PAGE;
            segment.data.resize(segment.data.len() + SHORTEST_TAIL.saturating_sub(tail), 0);
        }
        position += segment.data.len() + SEGMENT_HEADER;
        segments.push(segment);
    }
    segments.extend(loaded);
    segments
}

fn write(program: &Program<'_>, segments: &[Segment]) -> Vec<u8> {
    const DIO_MODE: u8 = 2;
    const FOUR_MEGABYTES: u8 = 0x20;
    const NO_WRITE_PROTECT_PIN: u8 = 0xee;
    const CHECKSUM_SEED: u8 = 0xef;

    let mut image = vec![0; HEADER];
    image[..4].copy_from_slice(&[MAGIC, segments.len() as u8, DIO_MODE, FOUR_MEGABYTES]);
    image[4..8].copy_from_slice(&program.entry.to_le_bytes());
    image[8] = NO_WRITE_PROTECT_PIN;
    image[12..14].copy_from_slice(&program.chip.facts().image.chip_id.to_le_bytes());
    // On an older chip the bootloader then keeps the old image, where esp-hal would panic.
    image[15..17].copy_from_slice(&program.oldest_revision.to_le_bytes());
    image[17..19].copy_from_slice(&u16::MAX.to_le_bytes());
    // A SHA-256 follows.
    image[23] = 1;
    for Segment { address, data } in segments {
        image.extend((*address as u32).to_le_bytes());
        image.extend((data.len() as u32).to_le_bytes());
        image.extend(data);
    }
    // The checksum is the last byte of a block of 16.
    image.resize(image.len() | 15, 0);
    let data = segments.iter().flat_map(|segment| &segment.data);
    image.push(data.fold(CHECKSUM_SEED, |sum, byte| sum ^ byte));
    image.extend(Sha256::digest(&image));
    image
}

/// Whether two images load the same program, however their tools have cut and padded them.
pub fn load_the_same(one: &[u8], other: &[u8]) -> bool {
    contents(one).zip(contents(other)).is_some_and(|(one, other)| one.eq(other))
}

/// Each byte that an image loads, by address, but for zeros, which may be padding.
fn contents(image: &[u8]) -> Option<impl Iterator<Item = (u64, u8)>> {
    let (header, mut rest) = image.split_at_checked(HEADER)?;
    let mut segments = Vec::new();
    for index in 0..header[SEGMENT_COUNT] {
        let (address, after) = rest.split_first_chunk()?;
        let (length, after) = after.split_first_chunk()?;
        let (data, after) = after.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        let mut data = data.to_vec();
        if index == 0 {
            data.get_mut(ELF_HASH)?.fill(0);
        }
        segments.push((u64::from(u32::from_le_bytes(*address)), data));
        rest = after;
    }
    segments.sort_by_key(|(address, _)| *address);
    let bytes = segments.into_iter().flat_map(|(address, data)| (address..).zip(data));
    Some(bytes.filter(|&(_, byte)| byte != 0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn loaded(segments: &[(u32, &[u8])]) -> Option<Vec<(u64, u8)>> {
        let mut image = vec![0; HEADER];
        image[SEGMENT_COUNT] = segments.len() as u8;
        for (address, data) in segments {
            image.extend([*address, data.len() as u32].map(u32::to_le_bytes).as_flattened());
            image.extend(*data);
        }
        assert!(contents(&image[..image.len() - 1]).is_none());
        contents(&image).map(Iterator::collect)
    }

    #[test]
    fn cuts_padding_and_the_elf_digest_do_not_tell_images_apart() {
        let (first, mut without_digest) = ([7; 256], [7; 256]);
        without_digest[ELF_HASH].fill(0);
        let plain = loaded(&[(32, &first), (1000, &[1, 2, 3, 4, 5, 6, 7, 8])]).unwrap();
        let recut = [
            (32, &without_digest[..]),
            (1004, &[5, 6, 7, 8]),
            (0, &[0; 12]),
            (1000, &[1, 2, 3, 4]),
        ];
        assert_eq!(loaded(&recut).unwrap(), plain);
        assert_ne!(loaded(&[(32, &first), (1000, &[1, 2, 3, 4, 5, 6, 7, 0])]).unwrap(), plain);
        assert_ne!(loaded(&[(32, &first), (1004, &[1, 2, 3, 4, 5, 6, 7, 8])]).unwrap(), plain);
    }
}

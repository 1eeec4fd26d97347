//! The programs that may run, and which of them an image in the flash is.

use std::{
    ops::Range,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use steadyled_net::layout::SLOT_SIZE;
use steadyled_sim::emulator::Firmware;

use crate::{commands::run::elf, files::elf_image};

const HEADER: usize = 24;
const SEGMENT_COUNT: usize = 1;
/// In the first segment. Some tools put the ELF file's SHA-256 here, and some leave it zero.
const ELF_DIGEST: Range<usize> = 144..176;

pub struct Program {
    pub path: PathBuf,
    pub firmware: Firmware,
    pub image: Vec<u8>,
}

impl Program {
    pub fn load(path: &Path) -> Result<Self> {
        let (firmware, file) = elf::load(path)?;
        let refused = || format!("cannot flash {}", path.display());
        let image = elf_image::from_elf(&file).with_context(refused)?.bytes;
        if image.len() > SLOT_SIZE as usize {
            let length = image.len();
            bail!("{}: its image has {length} bytes, and a slot {SLOT_SIZE}", refused());
        }
        Ok(Self { path: path.into(), firmware, image })
    }

    /// Whether the slot's image loads this program, however its tool has cut and padded it.
    pub fn is_in(&self, slot: &[u8]) -> bool {
        slot.starts_with(&self.image)
            || contents(slot).zip(contents(&self.image)).is_some_and(|(one, other)| one.eq(other))
    }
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
            data.get_mut(ELF_DIGEST)?.fill(0);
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
        without_digest[ELF_DIGEST].fill(0);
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

//! ESP-IDF's app image: a header, segments, a checksum and a SHA-256.

use sha2::{Digest, Sha256};
use steadyled::Chip;

use crate::flash::ERASED;

/// In every program that can take an update, so that `steadyled update` can tell one that cannot.
pub static UPDATABLE_MARK: &[u8] = b"steadyled-net takes updates";

const MAGIC: u8 = 0xe9;
const HEADER: usize = 24;
const SEGMENT_HEADER: usize = 8;
const MOST_SEGMENTS: u8 = 16;
/// The first segment of an app starts with its description, and that with these bytes.
const APP_MAGIC: [u8; 4] = 0xabcd_5432_u32.to_le_bytes();
const CHECKSUM_SEED: u8 = 0xef;
/// The checksum is the last byte of a block of this size.
const BLOCK: u32 = 16;
const DIGEST: usize = 32;
/// The bytes that [`check_start`] needs.
pub const START: usize = HEADER + SEGMENT_HEADER + APP_MAGIC.len();
/// For refusals, with chips that we do not support.
const CHIPS: [(u16, &str); 10] = [
    (0, "esp32"),
    (2, "esp32s2"),
    (5, "esp32c3"),
    (9, "esp32s3"),
    (12, "esp32c2"),
    (13, "esp32c6"),
    (16, "esp32h2"),
    (18, "esp32p4"),
    (20, "esp32c61"),
    (23, "esp32c5"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ImageError {
    #[error("this is an ELF file, not an image; `steadyled update` takes one as it is")]
    Elf,
    #[error("this is a merged (full-flash) image or a bootloader; an update is the app alone")]
    Merged,
    #[error("this is not an ESP32 firmware image")]
    NotAnImage,
    #[error("the image is for another chip: it is for {image}, and this device is an {device}")]
    Chip { image: &'static str, device: &'static str },
    #[error("the image has no SHA-256 at its end, so it cannot be checked")]
    NoHash,
    #[error("the image is damaged: it has {0} segments, not 1 to {MOST_SEGMENTS}")]
    Segments(u8),
    #[error("the image is damaged: a segment claims a length of {0} bytes")]
    SegmentLength(u32),
    #[error("the image is cut short after {0} bytes")]
    CutShort(u32),
    #[error("the file is too long: the image in it ends after {0} bytes")]
    TooLong(u32),
    #[error("the image is damaged: its checksum and SHA-256 hash do not match")]
    Checksum,
    #[error("the image is damaged: its SHA-256 hash does not match")]
    Hash,
}

/// Checks what the first [`START`] bytes of a file can tell.
///
/// # Errors
///
/// Why this is no app for `chip`.
pub fn check_start(start: &[u8], chip: Chip) -> Result<(), ImageError> {
    match start {
        [0x7f, b'E', b'L', b'F', ..] => return Err(ImageError::Elf),
        // An ESP32's flash is blank up to its bootloader.
        [ERASED, ERASED, ERASED, ERASED, ..] => return Err(ImageError::Merged),
        [] | [MAGIC, ..] => {}
        _ => return Err(ImageError::NotAnImage),
    }
    let start: &[u8; START] =
        start.first_chunk().ok_or(ImageError::CutShort(start.len() as u32))?;
    let id = u16::from_le_bytes([start[12], start[13]]);
    let image = CHIPS.iter().find(|row| row.0 == id).map_or("an unknown chip", |row| row.1);
    if id != chip.facts().image.chip_id {
        Err(ImageError::Chip { image, device: chip.id() })
    } else if !start.ends_with(&APP_MAGIC) {
        Err(ImageError::Merged)
    } else if !(1..=MOST_SEGMENTS).contains(&start[1]) {
        Err(ImageError::Segments(start[1]))
    } else if start[23] != 1 {
        Err(ImageError::NoHash)
    } else {
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Start,
    SegmentHeader,
    Segment,
    Checksum,
    Digest,
    End,
}

/// Checks an image that comes in pieces of any size.
pub struct Verifier {
    chip: Chip,
    position: u32,
    part: Part,
    /// The bytes still to come of this part.
    left: u32,
    /// This part so far, unless it is a segment.
    held: heapless::Vec<u8, START>,
    segments_left: u8,
    checksum: u8,
    hash: Sha256,
}

impl Verifier {
    pub fn new(chip: Chip) -> Self {
        Self {
            chip,
            position: 0,
            part: Part::Start,
            left: START as u32,
            held: heapless::Vec::new(),
            segments_left: 0,
            checksum: CHECKSUM_SEED,
            hash: Sha256::new(),
        }
    }

    /// # Errors
    ///
    /// The first fault; [`ImageError::TooLong`] only after a whole, good image. Stop at any error.
    pub fn push(&mut self, mut bytes: &[u8]) -> Result<(), ImageError> {
        while !bytes.is_empty() {
            if self.part == Part::End {
                return Err(ImageError::TooLong(self.position));
            }
            let (piece, rest) = bytes.split_at(bytes.len().min(self.left as usize));
            bytes = rest;
            if self.part != Part::Digest {
                self.hash.update(piece);
            }
            if self.part == Part::Segment {
                self.checksum = xor(self.checksum, piece);
            } else {
                // No other part is longer than the start.
                let _ = self.held.extend_from_slice(piece);
            }
            self.position += piece.len() as u32;
            self.left -= piece.len() as u32;
            while self.left == 0 && self.part != Part::End {
                (self.part, self.left) = self.next_part()?;
                self.held.clear();
            }
        }
        Ok(())
    }

    /// # Errors
    ///
    /// If the image is not whole.
    pub fn finish(&self) -> Result<(), ImageError> {
        match self.part {
            Part::End => Ok(()),
            Part::Start => check_start(&self.held, self.chip),
            _ => Err(ImageError::CutShort(self.position)),
        }
    }

    /// Judges the part that has just ended.
    fn next_part(&mut self) -> Result<(Part, u32), ImageError> {
        Ok(match self.part {
            Part::Start => {
                check_start(&self.held, self.chip)?;
                self.segments_left = self.held[1];
                self.checksum = xor(self.checksum, &APP_MAGIC);
                (Part::Segment, segment_left(&self.held[HEADER..], APP_MAGIC.len() as u32)?)
            }
            Part::SegmentHeader => (Part::Segment, segment_left(&self.held, 0)?),
            Part::Segment if self.segments_left > 1 => {
                self.segments_left -= 1;
                (Part::SegmentHeader, SEGMENT_HEADER as u32)
            }
            Part::Segment => (Part::Checksum, BLOCK - self.position % BLOCK),
            Part::Checksum if self.held.last() == Some(&self.checksum) => {
                (Part::Digest, DIGEST as u32)
            }
            Part::Checksum => return Err(ImageError::Checksum),
            Part::Digest if self.hash.finalize_reset()[..] != self.held[..] => {
                return Err(ImageError::Hash);
            }
            Part::Digest | Part::End => (Part::End, 0),
        })
    }
}

/// What remains of the segment with this `header`, once `seen` bytes of it have passed.
fn segment_left(header: &[u8], seen: u32) -> Result<u32, ImageError> {
    let length = u32::from_le_bytes([header[4], header[5], header[6], header[7]]);
    // The bootloader's rule: whole words, and under 16 MiB.
    let fits = length.is_multiple_of(4) && (seen..1 << 24).contains(&length);
    if fits { Ok(length - seen) } else { Err(ImageError::SegmentLength(length)) }
}

fn xor(seed: u8, bytes: &[u8]) -> u8 {
    bytes.iter().fold(seed, |sum, byte| sum ^ byte)
}

/// Fills `image` with one that passes every check, for fakes and tests. It holds no program;
/// `mark` tells one from another.
///
/// # Panics
///
/// Unless the length is a multiple of 16, and at least 96.
#[cfg(feature = "test-doubles")]
pub fn write_minimal(image: &mut [u8], chip: Chip, mark: u8) {
    assert!(image.len() >= 96 && image.len().is_multiple_of(BLOCK as usize));
    let (body, digest) = image.split_at_mut(image.len() - DIGEST);
    let data = HEADER + SEGMENT_HEADER..body.len() - BLOCK as usize;
    body.fill(0);
    body[..2].copy_from_slice(&[MAGIC, 1]);
    body[12..14].copy_from_slice(&chip.facts().image.chip_id.to_le_bytes());
    body[23] = 1;
    body[HEADER + 4..data.start].copy_from_slice(&(data.len() as u32).to_le_bytes());
    body[data.start..START].copy_from_slice(&APP_MAGIC);
    for (index, byte) in body[START..data.end].iter_mut().enumerate() {
        *byte = mark.wrapping_add((index % 251) as u8);
    }
    body[body.len() - 1] = xor(CHECKSUM_SEED, &body[data]);
    digest.copy_from_slice(&Sha256::digest(body));
}

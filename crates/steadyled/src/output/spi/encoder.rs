//! Turns pixel bytes into SPI bytes. The patterns of the known models each have a table in flash.

use super::SpiEncoding;
use crate::output::reach::Padded;

static THREE_BITS: [u32; 256] = table(3, [1, 2]);
static FOUR_BITS: [u32; 256] = table(4, [1, 2]);
static FOUR_BITS_LONG_ONE: [u32; 256] = table(4, [1, 3]);

/// `bits` bits, of which the first `highs` are set.
const fn pattern(bits: u8, highs: u8) -> u32 {
    ((1 << highs) - 1) << (bits - highs)
}

/// The SPI bytes of each pixel byte, first byte lowest.
const fn table(bits: u8, highs: [u8; 2]) -> [u32; 256] {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        let (mut wire, mut bit) = (0, 0);
        while bit < 8 {
            wire |= pattern(bits, highs[byte >> (7 - bit) & 1]) << (32 - bits * (bit + 1));
            bit += 1;
        }
        table[byte] = wire.swap_bytes();
        byte += 1;
    }
    table
}

impl SpiEncoding {
    /// Writes `lead` low words, the bytes and the reset into `frame`, and returns that part of it.
    /// The bytes must be within the frame's [`capacity`](Self::capacity).
    pub(super) fn encode<'f>(
        &self,
        lead: usize,
        padded: Padded<'_>,
        frame: &'f mut [u32],
    ) -> &'f mut [u32] {
        let frame = &mut frame[..self.frame_words(lead, padded.len())];
        let (before, rest) = frame.split_at_mut(lead);
        let (data, reset) = rest.split_at_mut(self.data_words(padded.len()));
        before.fill(0);
        let bytes = padded.bytes;
        match (self.bits(), self.highs) {
            _ if padded.zeros != 0 => self.any_bits(padded.iter(), data),
            (4, [1, 2]) => four_bits(&FOUR_BITS, bytes, data),
            (4, [1, 3]) => four_bits(&FOUR_BITS_LONG_ONE, bytes, data),
            (3, [1, 2]) => {
                let (groups, left) = bytes.as_chunks();
                let (whole, last) = data.split_at_mut(3 * groups.len());
                three_bits(groups, whole.as_chunks_mut().0);
                self.any_bits(left.iter().copied(), last);
            }
            _ => self.any_bits(bytes.iter().copied(), data),
        }
        reset.fill(0);
        frame
    }

    fn any_bits(&self, bytes: impl Iterator<Item = u8>, data: &mut [u32]) {
        let patterns = self.highs.map(|highs| u64::from(pattern(self.bits(), highs)));
        let mut words = data.iter_mut();
        let (mut queue, mut queued) = (0_u64, 0);
        for byte in bytes {
            for bit in (0..8).rev() {
                queue = queue << self.bits() | patterns[usize::from(byte >> bit & 1)];
                queued += self.bits();
                if queued >= 32
                    && let Some(word) = words.next()
                {
                    queued -= 32;
                    *word = ((queue >> queued) as u32).to_be();
                }
            }
        }
        if let Some(word) = words.next() {
            *word = ((queue << (32 - queued)) as u32).to_be();
        }
    }
}

#[inline(never)]
fn four_bits(table: &[u32; 256], bytes: &[u8], data: &mut [u32]) {
    let ((groups, left), (rows, last)) = (bytes.as_chunks::<16>(), data.as_chunks_mut::<16>());
    for (group, row) in groups.iter().zip(rows) {
        // Written out, so that the loop costs little when optimised for size too.
        macro_rules! each {
            ($($at:literal)*) => {$( row[$at] = table[usize::from(group[$at])].to_le(); )*};
        }
        each!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    }
    for (&byte, word) in left.iter().zip(last) {
        *word = table[usize::from(byte)].to_le();
    }
}

fn three_bits(groups: &[[u8; 4]], rows: &mut [[u32; 3]]) {
    let wire = |byte: u8| THREE_BITS[usize::from(byte)];
    for (&[a, b, c, d], row) in groups.iter().zip(rows) {
        let (a, b, c, d) = (wire(a), wire(b), wire(c), wire(d));
        *row = [(a | b << 24).to_le(), (b >> 8 | c << 16).to_le(), (c >> 16 | d << 8).to_le()];
    }
}

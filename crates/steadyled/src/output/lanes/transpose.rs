//! From a byte of each lane to the bus's words for its eight bits.
//!
//! A bit's place in a few words is a number. Each step here swaps two of that number's binary
//! digits for all bits at once, until the digits that named the lane are the lowest.

/// What the four slots of a bit hold: `always | data * carriers`, in one or two words.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pattern {
    /// The slots that are high for a 0, on the lanes that are sending.
    always: [u32; 2],
    /// The lowest line of each slot that is high only for a 1.
    carriers: [u32; 2],
    /// The lanes that are sending, repeated to fill a word.
    sending: u32,
}

impl Pattern {
    /// `highs` are the high slots of a 0 and of a 1.
    pub fn new(width: usize, slot_order: [u8; 4], highs: [u8; 2], sending: u16) -> Self {
        let slots = |slots: &[u8]| slots.iter().map(|&at| 1u64 << (usize::from(at) * width)).sum();
        let [zero, one] = highs.map(usize::from);
        let (always, carriers): (u64, u64) =
            (slots(&slot_order[..zero]), slots(&slot_order[zero..one]));
        let always = always * u64::from(sending);
        // With four lines a word holds two bits.
        let always = if width == 4 { always * 0x1_0001 } else { always };
        let halves = |both: u64| [both as u32, (both >> 32) as u32];
        let sending = u32::from(sending) * (u32::MAX / ((1 << width) - 1));
        Self { always: halves(always), carriers: halves(carriers), sending }
    }

    /// Whether a bit's second word depends on the data.
    pub fn has_long_ones(&self) -> bool {
        self.carriers[1] != 0
    }

    #[inline(always)]
    fn first_word(&self, data: u32) -> u32 {
        self.always[0] | data.wrapping_mul(self.carriers[0])
    }

    #[inline(always)]
    pub fn four(&self, bytes: [u8; 4], out: &mut [u32; 4]) {
        // Byte (b1 b0), nibble b2.
        let bits = within_word(u32::from_le_bytes(bytes)) & self.sending;
        let pair = |early: u32, late: u32| {
            self.first_word(bits >> early & 0xf | (bits >> late & 0xf) << 16)
        };
        *out = [pair(28, 20), pair(12, 4), pair(24, 16), pair(8, 0)];
    }

    #[inline(always)]
    pub fn eight(&self, b: [u8; 8], out: &mut [u32; 8]) {
        let word =
            |at: usize| within_word(u32::from_le_bytes([b[at], b[at + 1], b[at + 2], b[at + 3]]));
        // Word b2, byte (b1 b0).
        let (low, high) = between_words(word(0), word(4), 4, 0x0f0f_0f0f);
        for (bits, out) in [high, low].into_iter().zip(out.as_chunks_mut().0) {
            *out = (bits & self.sending).to_be_bytes().map(|data| self.first_word(data.into()));
        }
    }

    #[inline(always)]
    pub fn sixteen<const LONG_ONES: bool>(&self, b: [u8; 16], out: &mut [u32; 16]) {
        let word = |at: usize| u32::from_le_bytes([b[at], b[at + 8], b[at + 4], b[at + 12]]);
        let (w0, w1) = between_words(word(0), word(1), 1, 0x5555_5555);
        let (w2, w3) = between_words(word(2), word(3), 1, 0x5555_5555);
        let (w0, w2) = between_words(w0, w2, 2, 0x3333_3333);
        let (w1, w3) = between_words(w1, w3, 2, 0x3333_3333);
        for (index, word) in [w3, w2, w1, w0].into_iter().enumerate() {
            // Word (b1 b0), half b2.
            let bits = swap(word, 12, 0x0000_f0f0) & self.sending;
            for (bit, data) in [(index, bits >> 16), (index + 4, bits & 0xffff)] {
                let second = if LONG_ONES { data.wrapping_mul(self.carriers[1]) } else { 0 };
                (out[2 * bit], out[2 * bit + 1]) = (self.first_word(data), self.always[1] | second);
            }
        }
    }
}

/// Swaps the byte's number with the two lowest digits of the bit's.
#[inline(always)]
fn within_word(word: u32) -> u32 {
    swap(swap(word, 7, 0x00aa_00aa), 14, 0x0000_cccc)
}

/// Swaps the bits in `mask` with those `distance` above them.
#[inline(always)]
fn swap(word: u32, distance: u32, mask: u32) -> u32 {
    let differ = (word >> distance ^ word) & mask;
    word ^ differ ^ differ << distance
}

/// Swaps the bits in `mask` of `second` with those `distance` above them in `first`.
#[inline(always)]
fn between_words(first: u32, second: u32, distance: u32, mask: u32) -> (u32, u32) {
    let differ = (first >> distance ^ second) & mask;
    (first ^ differ << distance, second ^ differ)
}

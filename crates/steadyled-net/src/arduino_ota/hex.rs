//! Hashes and nonces as the protocol has them: lower-case hexadecimal text.

use heapless::Vec;

/// The digits of up to 32 bytes.
pub(super) type Digits = Vec<u8, 64>;

pub(super) fn encode(bytes: &[u8]) -> Digits {
    let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 0x0f)]).collect()
}

/// Takes either case, and only text of exactly `N` bytes.
pub(super) fn decode<const N: usize>(text: &str) -> Option<[u8; N]> {
    if text.len() != 2 * N {
        return None;
    }
    let mut bytes = [0; N];
    for (index, digit) in text.chars().enumerate() {
        bytes[index / 2] = bytes[index / 2] << 4 | digit.to_digit(16)? as u8;
    }
    Some(bytes)
}

//! Chance without a state.

/// Random bits, which are always the same for one `key` and `number`. Not for secrets.
///
/// With an LED's index as the number, each LED has its own luck in every frame.
#[inline]
pub const fn hash(key: u32, number: u32) -> u32 {
    // The multipliers are those of MurmurHash3's finaliser.
    let bits = key ^ number.wrapping_add(1).wrapping_mul(0x9e37_79b9);
    let bits = (bits ^ (bits >> 16)).wrapping_mul(0x85eb_ca6b);
    let bits = (bits ^ (bits >> 13)).wrapping_mul(0xc2b2_ae35);
    bits ^ (bits >> 16)
}
